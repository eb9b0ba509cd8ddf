//! The steps from which generated code narrows domains by a conclusion. Each takes `why`, the
//! reason that the conclusion holds, and adds the domains that it reads itself.

use super::span::{Span, clamp};
use crate::store::{Domains, IntSet, Step, Store, Var, VarId, Why};

/// The largest domain whose values are tried one by one.
const MAX_TRIED: u64 = 4096;

/// The most runs of a sum of sets that are worked out; past it the sum has no holes.
const MAX_SUMS: usize = 1 << 16;
/// Stands for a missing bound: beyond every sum of values, and still safe to add.
const UNBOUNDED: i128 = 1 << 100;

/// The reason that a conclusion holds. It may be asked for many times.
pub trait Cause<S>: Fn(&mut Why<'_, S>) + Copy {}

impl<S, F: Fn(&mut Why<'_, S>) + Copy> Cause<S> for F {}

/// Gives a closure the signature of a [`Cause`].
#[inline]
pub fn cause<S: Store, F: Fn(&mut Why<'_, S>) + Copy>(why: F) -> F {
    why
}

/// Enforces `coefficient * x + rest <= 0`, where `x` lies within `bounds`, and moves those along.
#[inline]
pub fn bound<S: Store>(
    store: &mut S,
    coefficient: i128,
    x: Var,
    bounds: &mut (i64, i64),
    rest: Span,
    why: impl Cause<S>,
) -> Step {
    match rest.range_at_most_zero(coefficient) {
        (lo, _) if lo > bounds.0.into() => x.set_lo(store, clamp(lo), why).map(|()| bounds.0 = x.lo(store)),
        (_, hi) if hi < bounds.1.into() => x.set_hi(store, clamp(hi), why).map(|()| bounds.1 = x.hi(store)),
        _ => Ok(()),
    }
}

/// Enforces that the weighted sum of `terms`, plus `rest`, is at most 0.
#[inline]
pub fn at_most_zero<S: Store>(store: &mut S, terms: &[(i128, Var)], rest: Span, why: impl Cause<S>) -> Step {
    if !cancelled(terms, rest).may_be_at_most_zero() {
        return store.fail(why);
    }
    for (index, &(coefficient, x)) in terms.iter().enumerate() {
        let others = terms[..index].iter().chain(&terms[index + 1..]);
        let rest = others.clone().fold(rest, |sum, &(a, y)| sum + Span::at(a) * Span::of(y, store));
        let mut bounds = x.bounds(store);
        bound(store, coefficient, x, &mut bounds, rest, |reason: &mut Why<'_, S>| {
            why(reason);
            others.clone().for_each(|&(a, y)| if a > 0 { reason.lo(y) } else { reason.hi(y) });
        })?;
    }
    Ok(())
}

/// The weighted sum of `terms`, plus `rest`, if its variables cancel, as in `x - x`. Bounds alone
/// would take a step for each value to find that out.
#[inline]
pub fn cancelled(terms: &[(i128, Var)], rest: Span) -> Span {
    let weight = |id: VarId| {
        let same = terms.iter().filter(|(_, y)| y.id() == id);
        same.fold(Span::at(0), |sum, &(a, y)| sum + Span::at(if y.is_negated() { -a } else { a }))
    };
    if terms.iter().any(|(_, x)| x.id() != VarId::ZERO && weight(x.id()).may_be_nonzero()) {
        return Span::UNKNOWN;
    }
    terms.iter().fold(rest, |sum, &(a, x)| sum + Span::at(a) * Span::at(x.offset()))
}

/// False if an equation of two terms with unit coefficients has the same unbroken range on both sides. That is the
/// usual case, and takes no sets to see.
#[inline]
pub fn equation_may_prune(terms: &[(i128, Var); 2], rest: Span, domains: &impl Domains) -> bool {
    let [(a, x), (b, y)] = *terms;
    let [(x_lo, x_hi), (y_lo, y_hi)] =
        [if a > 0 { x } else { -x }, if b > 0 { -y } else { y }].map(|it| it.bounds(domains));
    let differs = |p: i64, q: i64| (rest + Span::at(p) - Span::at(q)).may_be_nonzero();
    let has_holes = |x: Var| x.run_end(domains, x.lo(domains)) < x.hi(domains);
    differs(x_lo, y_lo) || differs(x_hi, y_hi) || has_holes(x) || has_holes(y)
}

/// False while two terms of a disequation are open.
#[inline]
pub fn disequation_may_prune(terms: &[(i128, Var)], domains: &impl Domains) -> bool {
    terms.iter().filter(|term| !term.1.is_fixed(domains)).count() <= 1
}

/// Enforces that `vars` are one of `rows`, to hyper-arc consistency.
pub fn table<S: Store, const N: usize>(store: &mut S, vars: [Var; N], rows: &[[i64; N]], why: impl Cause<S>) -> Step {
    for (position, x) in vars.into_iter().enumerate() {
        let others = (0..N).filter(|&other| other != position);
        let fits = |row: &&[i64; N]| others.clone().all(|other| vars[other].contains(store, row[other]));
        let supported: IntSet = rows.iter().filter(fits).map(|row| row[position]).collect();
        x.keep(store, &supported, |reason| {
            why(reason);
            others.clone().for_each(|other| reason.domain(vars[other]));
        })?;
    }
    Ok(())
}

/// Every integer, or none.
pub fn all_if(condition: bool) -> IntSet {
    if condition { Span::UNKNOWN.values() } else { IntSet::default() }
}

/// Every integer but the values of `x` that fail `may_hold`. A large domain is tried as a whole.
pub fn filter(x: Var, domains: &impl Domains, may_hold: impl Fn(Span) -> bool) -> IntSet {
    let failing = match Span::of(x, domains) {
        whole if !may_hold(whole) => whole.values(),
        _ if x.size(domains) > MAX_TRIED => IntSet::default(),
        _ => x.values(domains).filter(|&value| !may_hold(Span::at(value))).collect(),
    };
    failing.complement()
}

/// Whether `x` has no value in `set`.
pub fn avoids(x: Var, domains: &impl Domains, set: &IntSet) -> bool {
    set.runs().iter().all(|&(lo, hi)| x.next(domains, lo).is_none_or(|value| value > hi))
}

/// The runs of a set, with the ends of `i64` standing for no bound.
fn spans(set: &IntSet) -> impl Iterator<Item = (i128, i128)> + Clone {
    set.runs().iter().map(move |&(lo, hi)| {
        (if lo == i64::MIN { -UNBOUNDED } else { lo.into() }, if hi == i64::MAX { UNBOUNDED } else { hi.into() })
    })
}

/// The negative of each member.
pub fn negated(set: &IntSet) -> IntSet {
    IntSet::from_runs(spans(set).map(|(lo, hi)| (clamp(-hi), clamp(-lo))))
}

/// Every sum of a member of each, or a superset if the sets have very many runs.
pub fn sums(left: &IntSet, right: &IntSet) -> IntSet {
    if left.runs().len().saturating_mul(right.runs().len()) > MAX_SUMS {
        let hull = |set: &IntSet| IntSet::from_runs(set.bounds());
        return sums(&hull(left), &hull(right));
    }
    IntSet::from_runs(spans(left).flat_map(|a| spans(right).map(move |b| (clamp(a.0 + b.0), clamp(a.1 + b.1)))))
}
