//! What was written against version 0.1.0, or stored with it, keeps working. Nothing in this folder
//! may be edited to make a test pass.

mod bounds;
mod examples;
mod stored;
