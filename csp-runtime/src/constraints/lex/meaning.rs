//! What `lex_le` means, by plain evaluation.

/// `xs` is at most `ys`, as Rust compares slices.
pub fn lex_le(xs: &[i128], ys: &[i128]) -> bool {
    xs <= ys
}
