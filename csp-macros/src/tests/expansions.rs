//! Snapshots of what blocks expand to. `INSTA_UPDATE=always cargo test -p csp-macros` rewrites them.

fn pretty(block: &str) -> String {
    let text = prettyplease::unparse(&super::expanded(block.parse().unwrap()));
    // The name that a parsed string has for a file depends on the tests before it.
    text.lines().filter(|line| !line.trim_start().starts_with("file: ")).collect::<Vec<_>>().join("\n")
}

#[test]
fn queens() {
    insta::assert_snapshot!(pretty(
        "pub model Queens(n: usize) {
            var q: [usize; n] in 0..n;
            all_different(q);
            all_different(q[i] + i for i in 0..n);
            search q by first_fail, min_value;
        }"
    ));
}

#[test]
fn linear_statements() {
    insta::assert_snapshot!(pretty(
        "model Tasks(length: &[u32]) {
            var start: [u32; length.len()] in 0..100;
            var end in 0..100;
            for i in 0..length.len() {
                2 * start[i] + length[i] <= end;
            }
            start[0] < start[1] || end == 7;
            minimize end;
        }"
    ));
}

#[test]
fn enum_and_named_constraint() {
    insta::assert_snapshot!(pretty(
        "pub enum Colour { Red, Green }
        pub constraint apart(a, b) = abs(a - b) > 1;"
    ));
}
