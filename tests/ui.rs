//! Compile errors. `TRYBUILD=overwrite cargo test --test ui` rewrites the expected messages, and
//! `cargo test --test ui -- ui trybuild=NAME` runs only the cases with `NAME` in their file name.

#[test]
fn ui() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
