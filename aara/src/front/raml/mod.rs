//! RaML: parsed, type-checked, and lowered to the core language.

pub mod syntax;

pub mod typing;

pub mod lower;
