//! Compile errors. `TRYBUILD=overwrite cargo test --test ui` rewrites the expected messages, and
//! `cargo test --test ui -- ui trybuild=NAME` runs only the cases with `NAME` in their file name.

#[test]
fn ui() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

/// The README is also the crates' readme, where nothing can be included.
#[test]
fn the_readme_shows_the_real_refusal() {
    let readme = include_str!("../README.md");
    for file in [include_str!("ui/rule_unsound.rs"), include_str!("ui/rule_unsound.stderr")] {
        assert!(readme.contains(file), "README.md should show:\n{file}");
    }
}
