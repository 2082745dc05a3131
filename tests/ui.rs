//! Pins the messages that users see. `TRYBUILD=overwrite` rewrites them.

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
