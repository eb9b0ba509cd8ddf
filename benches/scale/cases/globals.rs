//! The global constraints, at each level of propagation that has an algorithm of its own.

use super::data::WIDE;
use super::{Shape, Stance, family};

fn list(size: usize, width: fn(usize) -> i64) -> Shape {
    Shape::new(size, |n| [n, 0, 0], width).few_nodes()
}

fn permutation(size: usize) -> Shape {
    list(size, |n| n as i64)
}

family! {
    |n, data, x, y, p| [Stance::Alone, Stance::Conditional, Stance::Reified];
    items {}

    "`all_different` by value", permutation(5000) => { #[propagate(value)] all_different(x); }
        or #[propagate(value)] (all_different(x))
    "`all_different` by bounds", permutation(5000) => { #[propagate(bounds)] all_different(x); }
        or #[propagate(bounds)] (all_different(x))
    "`all_different` by domain", permutation(5000) => { #[propagate(domain)] all_different(x); }
        or #[propagate(domain)] (all_different(x))
    "`table` of many rows", Shape::new(30_000, |_| [3, 0, 0], |n| n as i64) => { table(x, data.rows); }
        or (table(x, data.rows))
    "`increasing`", list(10_000, |_| WIDE) => { increasing(x); }
        or (increasing(x))
    "`lex_le`", Shape::new(10_000, |n| [n, n, 0], |_| 10).few_nodes() => { lex_le(x, y); }
        or (lex_le(x, y))
    "`cardinality`", Shape::new(5000, |n| [n, 0, 0], |_| 10).few_nodes() => { cardinality(x, [v for v in 0..10], [n / 10 for _ in 0..10]); }
        or (cardinality(x, [v for v in 0..10], [n / 10 for _ in 0..10]))
    "`cardinality` by value", Shape::new(5000, |n| [n, 0, 0], |_| 10).few_nodes() => { #[propagate(value)] cardinality(x, [v for v in 0..10], [n / 10 for _ in 0..10]); }
        or #[propagate(value)] (cardinality(x, [v for v in 0..10], [n / 10 for _ in 0..10]))
    "`inverse`", Shape::new(5000, |n| [n, n, 0], |n| n as i64).few_nodes() => { inverse(x, y); }
        or (inverse(x, y))
    "`inverse` by value", Shape::new(5000, |n| [n, n, 0], |n| n as i64).few_nodes() => { #[propagate(value)] inverse(x, y); }
        or #[propagate(value)] (inverse(x, y))
    "`circuit` by value", permutation(5000) => { #[propagate(value)] circuit(x); }
        or #[propagate(value)] (circuit(x))
    "`circuit` by bounds", permutation(5000) => { #[propagate(bounds)] circuit(x); }
        or #[propagate(bounds)] (circuit(x))
    "`circuit` by domain", permutation(5000) => { #[propagate(domain)] circuit(x); }
        or #[propagate(domain)] (circuit(x))
    "`regular`", list(10_000, |_| 2) => { regular(x, &data.sparse); }
        or (regular(x, &data.sparse))
    "`no_overlap`", list(2000, |n| 6 * n as i64).sorting() => { no_overlap(x, data.numbers); }
        or (no_overlap(x, data.numbers))
    "`no_overlap` by domain", list(2000, |n| 6 * n as i64).sorting() => { #[propagate(domain)] no_overlap(x, data.numbers); }
        or #[propagate(domain)] (no_overlap(x, data.numbers))
    "`cumulative`", list(2000, |n| 3 * n as i64).sorting() => { cumulative(x, data.numbers, data.numbers, 20); }
        or (cumulative(x, data.numbers, data.numbers, 20))
    "`cumulative` by domain", list(2000, |n| 3 * n as i64).sorting() => { #[propagate(domain)] cumulative(x, data.numbers, data.numbers, 20); }
        or #[propagate(domain)] (cumulative(x, data.numbers, data.numbers, 20))
}
