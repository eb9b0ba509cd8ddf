//! Users' splitting rules.

use crate::store::{Domains, IntSet, Var, VarId};

/// One domain that is not empty, as the domain of every variable.
#[derive(Debug)]
pub struct Alone<'a>(&'a IntSet);

impl Domains for Alone<'_> {
    fn lo(&self, _: VarId) -> i64 {
        self.0.bounds().map_or(0, |(lo, _)| lo)
    }

    fn hi(&self, _: VarId) -> i64 {
        self.0.bounds().map_or(0, |(_, hi)| hi)
    }

    fn next(&self, _: VarId, from: i64) -> Option<i64> {
        self.0.run_from(from).map(|(lo, _)| lo.max(from))
    }

    fn previous(&self, _: VarId, from: i64) -> Option<i64> {
        self.0.runs().iter().rfind(|&&(lo, _)| lo <= from).map(|&(_, hi)| hi.min(from))
    }

    fn run(&self, _: VarId, value: i64) -> (i64, i64) {
        self.0.run_from(value).unwrap_or((value, value))
    }
}

/// The values of `domain` in branch `index`, given the values that each branch allows.
///
/// A value goes to the first branch that allows it, or else to the last, and a domain that would
/// stay whole is halved instead. So not even a wrong `#[unproved]` split changes the solutions.
pub fn branch<const N: usize>(
    domain: &IntSet,
    index: usize,
    allowed: fn(Var, &Alone<'_>) -> [IntSet; N],
) -> Option<IntSet> {
    let mut parts = allowed(Var::default(), &Alone(domain));
    let mut rest = domain.clone();
    for (position, part) in parts.iter_mut().enumerate() {
        *part = if position + 1 == N { rest.clone() } else { rest.intersection(part) };
        rest = rest.intersection(&part.complement());
    }
    if !parts.contains(domain) {
        return parts.into_iter().nth(index);
    }
    let (lo, hi) = domain.bounds()?;
    let middle = lo.wrapping_add_unsigned(hi.abs_diff(lo) / 2);
    [(lo, middle), (middle + 1, hi)].get(index).map(|&(lo, hi)| domain.intersection(&IntSet::range(lo, hi)))
}
