//! The global constraints on orders, counts, permutations, tables and words.

use crate::data::StoredRows;
use crate::sort;

/// The rows of a table, in order.
struct SortedRows(Vec<Vec<i128>>);

/// `xs` is one of the rows.
pub fn table(xs: &[i128], rows: &StoredRows<'_>) -> bool {
    if !rows.is_shared() {
        return rows.iter().any(|row| row.eq(xs.iter().copied()));
    }
    let sorted = rows.derived(&[], || {
        let mut sorted: Vec<Vec<i128>> = rows.iter().map(Iterator::collect).collect();
        sort::by(&mut sorted, Vec::lt);
        SortedRows(sorted)
    });
    sorted.0.binary_search_by(|row| row.as_slice().cmp(xs)).is_ok()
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
    let mut xs = xs.to_vec();
    sort::unstable(&mut xs);
    let count = |value| xs.partition_point(|x| x <= value) - xs.partition_point(|x| x < value);
    values.iter().map(|value| count(value) as i128).eq(counts.iter().copied())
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

/// The start, the accepting states and the transitions of an automaton, each in order.
struct SortedAutomaton(Vec<i128>, Vec<i128>, Vec<[i128; 3]>);

/// The automaton accepts `xs`. Its rows are the start, the accepting states, and then each transition.
pub fn regular(xs: &[i128], automaton: &StoredRows<'_>) -> bool {
    let sorted = automaton.derived(&[], || {
        let mut rows = automaton.iter().map(Iterator::collect::<Vec<_>>);
        let (start, mut accepting) = (rows.next().unwrap_or_default(), rows.next().unwrap_or_default());
        let mut transitions: Vec<[i128; 3]> = rows.filter_map(|row| row.try_into().ok()).collect();
        sort::unstable(&mut accepting);
        sort::unstable(&mut transitions);
        SortedAutomaton(start, accepting, transitions)
    });
    let SortedAutomaton(start, accepting, transitions) = &*sorted;
    let mut states = start.clone();
    for &x in xs {
        let steps = |&state: &i128| {
            let rest = &transitions[transitions.partition_point(|step| step[..2] < [state, x][..])..];
            rest.iter().take_while(move |step| step[..2] == [state, x]).map(|step| step[2])
        };
        states = states.iter().flat_map(steps).collect();
        sort::unstable(&mut states);
        states.dedup();
    }
    states.iter().any(|state| accepting.binary_search(state).is_ok())
}
