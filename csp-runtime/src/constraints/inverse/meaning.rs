//! What `inverse` means, by plain evaluation.

pub(crate) fn at(list: &[i128], index: i128) -> Option<i128> {
    list.get(usize::try_from(index).ok()?).copied()
}

/// All are in range, and `xs[i] == j` exactly when `ys[j] == i`.
pub fn inverse(xs: &[i128], ys: &[i128]) -> bool {
    let undoes = |xs: &[i128], ys| (0..).zip(xs).all(|(i, &j)| at(ys, j) == Some(i));
    undoes(xs, ys) && undoes(ys, xs)
}
