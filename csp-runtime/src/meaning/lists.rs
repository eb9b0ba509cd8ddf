//! The global constraints on orders, counts, permutations, tables and words.

use crate::sort;

/// `xs` is one of the rows.
pub fn table(xs: &[i128], rows: &[Vec<i128>]) -> bool {
    rows.iter().any(|row| row == xs)
}

/// None is less than the one before it.
pub fn increasing(xs: &[i128]) -> bool {
    xs.is_sorted()
}

/// `xs` is at most `ys`, as Rust compares slices.
pub fn lex_le(xs: &[i128], ys: &[i128]) -> bool {
    xs <= ys
}

/// `counts[i]` of `xs` equal `values[i]`.
pub fn cardinality(xs: &[i128], values: &[i128], counts: &[i128]) -> bool {
    values.iter().map(|value| xs.iter().filter(|&x| x == value).count() as i128).eq(counts.iter().copied())
}

fn at(list: &[i128], index: i128) -> Option<i128> {
    list.get(usize::try_from(index).ok()?).copied()
}

/// All are in range, and `xs[i] == j` exactly when `ys[j] == i`.
pub fn inverse(xs: &[i128], ys: &[i128]) -> bool {
    let undoes = |xs: &[i128], ys| (0..).zip(xs).all(|(i, &j)| at(ys, j) == Some(i));
    undoes(xs, ys) && undoes(ys, xs)
}

/// The successors form one tour through every node.
pub fn circuit(next: &[i128]) -> bool {
    let mut node = 0;
    for step in 1..=next.len() {
        match at(next, node) {
            Some(successor) if (successor == 0) == (step == next.len()) => node = successor,
            _ => return false,
        }
    }
    true
}

/// The automaton accepts `xs`. Its rows are the start, the accepting states, and then each transition.
pub fn regular(xs: &[i128], automaton: &[Vec<i128>]) -> bool {
    let [start, accepting, transitions @ ..] = automaton else { return false };
    let mut states = start.clone();
    sort::unstable(&mut states);
    for x in xs {
        let step = |row: &Vec<i128>| match row[..] {
            [from, value, to] if value == *x && states.binary_search(&from).is_ok() => Some(to),
            _ => None,
        };
        states = transitions.iter().filter_map(step).collect();
        sort::unstable(&mut states);
    }
    accepting.iter().any(|state| states.binary_search(state).is_ok())
}
