//! The domains as they were at a place on the trail, and the reasons that are built from them.

use super::{Cause, Explained, Literal, NONE, Side};
use crate::store::{Atom, Domains, IntSet, Op, Var, VarId, Why};

/// Asks a propagator, by its number, for the reason of an atom that it deferred with a hint.
pub type Explainer<'a> = &'a mut dyn FnMut(u32, Atom, u32, &mut Why<'_, Past<'_>>);

/// The domains just before an entry of the trail.
#[derive(Clone, Copy, Debug)]
pub struct Past<'a> {
    store: &'a Explained,
    position: u32,
}

/// Values that are gone, and a true literal that says so.
#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub lo: i64,
    pub hi: i64,
    pub because: Literal,
}

impl Past<'_> {
    #[inline]
    pub(super) fn bound(&self, side: Side) -> i64 {
        let (mut bound, mut position) = (self.store.bound(side), self.store.heads[side.index()]);
        let mut steps = 0_u8;
        while position != NONE && position >= self.position {
            steps = steps.wrapping_add(1);
            if steps == u8::MAX {
                position = self.store.leap_back(position as usize, &|at| at >= self.position as usize) as u32;
            }
            let entry = &self.store.trail[position as usize];
            (bound, position) = (entry.old, entry.previous);
        }
        bound
    }

    #[inline]
    fn holds(&self, literal: Literal) -> bool {
        self.bound(literal.side) >= literal.bound
    }

    fn set(&self, x: VarId) -> Option<&IntSet> {
        self.store.structure.sets.get((self.store.values(x)?.set as usize).checked_sub(1)?)
    }

    /// The hole that `value`, which is within the root's bounds, lies in.
    #[inline]
    pub(super) fn hole(&self, x: VarId, value: i64) -> Option<Hole> {
        if self.store.values(x)?.is_marked(value) { None } else { self.unmarked_hole(x, value) }
    }

    fn unmarked_hole(&self, x: VarId, value: i64) -> Option<Hole> {
        let values = self.store.values(x)?;
        let removed = |(lo, hi, truth)| {
            Some(Hole { lo, hi, because: !Literal::positive(truth) }).filter(|hole| self.holds(hole.because))
        };
        // A value that the set lacks has no variable.
        let single = values.single(value);
        if let Some(runs) = self.set(x).filter(|_| single.is_none()).map(IntSet::runs) {
            let after = runs.partition_point(|run| run.1 < value);
            if value < runs[after].0 {
                return Some(Hole { lo: runs[after - 1].1 + 1, hi: runs[after].0 - 1, because: Literal::TRUE });
            }
        }
        let in_range = || values.ranges.around(value).find_map(removed);
        single.and_then(|truth| removed((value, value, truth))).or_else(in_range)
    }

    /// Adds literals that are true and together imply the true `atom`.
    #[inline]
    pub(crate) fn literals(&self, atom: Atom, literals: &mut Vec<Literal>) {
        debug_assert!(self.is_true(atom), "a reason names {atom:?}, which is not true");
        match atom.op {
            Op::Ge | Op::Le => literals.push(Literal::of_bound(atom)),
            Op::Eq | Op::Ne => self.value_literals(atom, literals),
        }
    }

    fn value_literals(&self, Atom { var: x, op, value }: Atom, literals: &mut Vec<Literal>) {
        let (lo, hi) = self.root_bounds(x);
        if value < lo || hi < value {
            return;
        }
        let (lower, upper) = (Side::lower(x), Side::upper(x));
        if op == Op::Eq {
            match self.store.values(x).and_then(|values| values.single(value)).map(Literal::positive) {
                Some(truth) if self.holds(truth) => literals.push(truth),
                _ => literals.extend([lower.at_least(value), upper.at_least(-value)]),
            }
        } else {
            literals.push(match self.hole(x, value) {
                Some(hole) => hole.because,
                None if value < self.lo(x) => lower.at_least(value + 1),
                None => upper.at_least(1 - value),
            });
        }
    }
}

impl Domains for Past<'_> {
    #[inline]
    fn lo(&self, x: VarId) -> i64 {
        self.bound(Side::lower(x))
    }

    #[inline]
    fn hi(&self, x: VarId) -> i64 {
        -self.bound(Side::upper(x))
    }

    fn next(&self, x: VarId, from: i64) -> Option<i64> {
        let (mut value, hi) = (from.max(self.lo(x)), self.hi(x));
        while value <= hi {
            let Some(hole) = self.hole(x, value) else { return Some(value) };
            value = hole.hi + 1;
        }
        None
    }

    fn previous(&self, x: VarId, from: i64) -> Option<i64> {
        let (lo, mut value) = (self.lo(x), from.min(self.hi(x)));
        while value >= lo {
            let Some(hole) = self.hole(x, value) else { return Some(value) };
            value = hole.lo - 1;
        }
        None
    }

    fn contains(&self, x: VarId, value: i64) -> bool {
        self.lo(x) <= value && value <= self.hi(x) && self.hole(x, value).is_none()
    }

    fn run(&self, x: VarId, value: i64) -> (i64, i64) {
        let (mut lo, mut hi) = self.bounds(x);
        let Some(values) = self.store.values(x) else { return (lo, hi) };
        if values.is_narrow() {
            let is_hole = |value: &i64| self.hole(x, *value).is_some();
            let (below, above) = ((lo..value).rfind(is_hole), (value..=hi).find(is_hole));
            return (below.map_or(lo, |hole| hole + 1), above.map_or(hi, |hole| hole - 1));
        }
        if let Some(run) = self.set(x).and_then(|set| set.run_from(value)) {
            (lo, hi) = (lo.max(run.0), hi.min(run.1));
        }
        let is_false = |truth: VarId| self.holds(!Literal::positive(truth));
        (lo, hi) = values.ranges.between((lo, hi), value, is_false);
        let below = values.singles.range(lo..=value).rfind(|single| is_false(*single.1));
        let above = values.singles.range(value..=hi).find(|single| is_false(*single.1));
        (below.map_or(lo, |hole| hole.0 + 1), above.map_or(hi, |hole| hole.0 - 1))
    }

    fn size(&self, x: VarId) -> u64 {
        let (lo, hi) = self.bounds(x);
        let members = |lo: i64, hi: i64| self.set(x).map_or(hi.abs_diff(lo) + 1, |set| set.len_within(lo, hi));
        match self.store.values(x) {
            Some(values) if values.is_narrow() || !values.ranges.is_empty() => Var::from(x).domain(self).len(),
            // A value that the set lacks has no variable.
            Some(values) => {
                let is_gone = |single: &(&i64, &VarId)| self.holds(!Literal::positive(*single.1));
                members(lo, hi) - values.singles.range(lo..=hi).filter(is_gone).count() as u64
            }
            None => members(lo, hi),
        }
    }

    #[inline]
    fn root_bounds(&self, x: VarId) -> (i64, i64) {
        self.store.root_bounds(x)
    }

    fn describe_holes(&self, x: VarId, atoms: &mut Vec<Atom>) {
        let (mut from, hi) = self.bounds(x);
        while from < hi {
            from = match self.hole(x, from) {
                None => self.run(x, from).1 + 1,
                Some(hole) => {
                    atoms.extend((hole.because != Literal::TRUE).then(|| self.store.atom(hole.because)));
                    hole.hi + 1
                }
            };
        }
    }
}

impl Explained {
    /// The current domains.
    #[inline]
    pub(crate) fn now(&self) -> Past<'_> {
        Past { store: self, position: NONE }
    }

    /// Adds the literals that made `literal` true, which the entry at `position` did. They are all
    /// earlier, and a bound weaker than the entry's may get weaker ones. `atoms` is room to work in.
    #[inline]
    pub(crate) fn reason(
        &self,
        position: usize,
        literal: Literal,
        explainer: Explainer<'_>,
        atoms: &mut Vec<Atom>,
        literals: &mut Vec<Literal>,
    ) {
        let past = Past { store: self, position: position as u32 };
        past.expand(self.trail[position].cause, literal, || self.atom(literal), explainer, atoms, literals);
    }

    /// After a failure: adds true literals that cannot hold together.
    pub(crate) fn conflict(&self, explainer: Explainer<'_>, atoms: &mut Vec<Atom>, literals: &mut Vec<Literal>) {
        let (atom, cause) = self.conflict;
        let is_bound = matches!(atom.op, Op::Ge | Op::Le);
        let literal = if is_bound { Literal::of_bound(atom) } else { Literal::TRUE };
        let asked = || if is_bound { self.atom(literal) } else { atom };
        self.now().literals(!atom, literals);
        self.now().expand(cause, literal, asked, explainer, atoms, literals);
    }

    /// After a failure: the propagator that found it, unless the store did.
    pub(crate) fn culprit(&self) -> Option<u32> {
        self.conflict.1.propagator()
    }
}

impl Past<'_> {
    #[inline]
    fn expand(
        &self,
        cause: Cause,
        literal: Literal,
        asked: impl FnOnce() -> Atom,
        explainer: Explainer<'_>,
        atoms: &mut Vec<Atom>,
        literals: &mut Vec<Literal>,
    ) {
        let store = self.store;
        match cause {
            Cause::Decision => {}
            Cause::Decisions => {
                let earlier = store.levels.iter().take_while(|level| level.trail < self.position as usize);
                literals.extend(earlier.map(|level| level.decision));
            }
            Cause::Literal(literal) => literals.push(literal),
            Cause::Clause(clause) => literals.extend(store.clauses.get(clause)[1..].iter().map(|&other| !other)),
            Cause::Arc(arc) => literals.extend(store.structure.graph.arc(arc).reason(literal.bound)),
            Cause::Refuted(arc) => literals.extend(store.structure.graph.arc(arc).refutation(self)),
            Cause::Given { start, end, propagator, hint } => {
                literals.extend_from_slice(&store.given[start as usize..end as usize]);
                if hint != NONE {
                    atoms.clear();
                    explainer(propagator, asked(), hint, &mut Why::new(self, atoms));
                    atoms.iter().for_each(|&atom| self.literals(atom, literals));
                }
            }
        }
    }
}
