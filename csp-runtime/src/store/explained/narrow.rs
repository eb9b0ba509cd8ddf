//! The store as propagators see it. Only the calls of reasons are generic; the rest is compiled once.

use super::{Cause, Explained, Literal, NONE, Side};
use crate::store::{
    Alarm, Atom, Cell, Domains, Failure, LIMIT, Op, Reason, Remark, Step, Store, VarId, Why, range_mask,
};

/// The clock takes about as long to read as a short reason to give, and a long one can take milliseconds.
const REASONS_BETWEEN_CHECKS: u32 = 16;

impl Domains for Explained {
    #[inline]
    fn lo(&self, x: VarId) -> i64 {
        self.bound(Side::lower(x))
    }

    #[inline]
    fn hi(&self, x: VarId) -> i64 {
        -self.bound(Side::upper(x))
    }

    fn next(&self, x: VarId, from: i64) -> Option<i64> {
        let (from, hi) = (from.max(self.lo(x)), self.hi(x));
        match self.values(x) {
            _ if from > hi => None,
            None => Some(from),
            Some(values) if values.is_narrow() => values.next_marked(from).filter(|&value| value <= hi),
            Some(_) => self.now().next(x, from),
        }
    }

    fn previous(&self, x: VarId, from: i64) -> Option<i64> {
        self.now().previous(x, from)
    }

    fn run(&self, x: VarId, value: i64) -> (i64, i64) {
        self.now().run(x, value)
    }

    fn contains(&self, x: VarId, value: i64) -> bool {
        self.lo(x) <= value
            && value <= self.hi(x)
            && self.values(x).is_none_or(|values| {
                if values.is_narrow() { values.is_marked(value) } else { self.now().hole(x, value).is_none() }
            })
    }

    fn size(&self, x: VarId) -> u64 {
        let (lo, hi) = self.bounds(x);
        match self.values(x) {
            None => hi.abs_diff(lo) + 1,
            Some(values) if values.is_narrow() => {
                (lo..=hi).step_by(64).map(|base| u64::from(self.window(x, base).count_ones())).sum()
            }
            Some(_) => self.now().size(x),
        }
    }

    fn window(&self, x: VarId, base: i64) -> u64 {
        let (lo, hi) = (self.lo(x).max(base), self.hi(x).min(base.saturating_add(63)));
        if lo > hi {
            return 0;
        }
        let within = range_mask((lo - base) as u32, (hi - base) as u32);
        match self.values(x) {
            None => within,
            Some(values) if values.is_narrow() => within & values.window(base),
            Some(_) => self.now().window(x, base),
        }
    }

    #[inline]
    fn root_bounds(&self, x: VarId) -> (i64, i64) {
        (self.root[Side::lower(x).index()], -self.root[Side::upper(x).index()])
    }

    fn describe_holes(&self, x: VarId, atoms: &mut Vec<Atom>) {
        self.now().describe_holes(x, atoms);
    }
}

impl Store for Explained {
    const EXPLAINS: bool = true;

    #[inline]
    fn set_lo(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        if value <= self.lo(x) {
            return Ok(());
        }
        let cause = self.record(why);
        self.enforce(x.ge(value), cause)
    }

    #[inline]
    fn set_hi(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        if value >= self.hi(x) {
            return Ok(());
        }
        let cause = self.record(why);
        self.enforce(x.le(value), cause)
    }

    #[inline]
    fn remove(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        if !self.contains(x, value) {
            return Ok(());
        }
        let cause = self.record(why);
        self.cut(x, value, value, cause)
    }

    #[inline]
    fn fix(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        if self.value(x) == Some(value) {
            return Ok(());
        }
        let cause = self.record(why);
        self.assign(x, value, cause)
    }

    #[inline]
    fn remove_range(&mut self, x: VarId, lo: i64, hi: i64, why: impl Reason<Self>) -> Step {
        if self.next(x, lo).is_none_or(|first| first > hi) {
            return Ok(());
        }
        let cause = self.record(why);
        self.cut_runs(x, lo, hi, cause)
    }

    #[inline]
    fn assert(&mut self, atom: Atom, why: impl Reason<Self>) -> Step {
        if self.is_true(atom) {
            return Ok(());
        }
        let cause = self.record(why);
        self.enforce(atom, cause)
    }

    #[inline]
    fn fail<T>(&mut self, why: impl Reason<Self>) -> Result<T, Failure> {
        self.conflict = (Atom::FALSE, self.record(why));
        Err(Failure(()))
    }

    #[inline]
    fn cell(&self, cell: Cell) -> u64 {
        self.cells[cell.0 as usize]
    }

    fn set_cell(&mut self, cell: Cell, value: u64) {
        let old = std::mem::replace(&mut self.cells[cell.0 as usize], value);
        if std::mem::replace(&mut self.cell_epochs[cell.0 as usize], self.epoch) != self.epoch && self.level() > 0 {
            self.saved_cells.push((cell.0, old));
        }
    }

    fn wake(&mut self, signal: VarId) {
        self.agenda.wake(self.structure.watches.of(signal), crate::store::Events::DOMAIN);
    }

    #[inline]
    fn is_near_root(&self) -> bool {
        self.level() <= 1
    }

    #[inline]
    fn set_premise(&mut self, premise: Atom) {
        self.premise = premise;
    }

    #[inline]
    fn alarm(&self) -> &Alarm {
        &self.alarm
    }

    #[inline]
    fn is_traced(&self) -> bool {
        self.journal.is_some()
    }

    fn remark(&mut self, remark: Remark) {
        self.note(remark);
    }
}

impl Explained {
    // Out of line, or each reason would be compiled into its propagator several times.
    #[inline(never)]
    fn record(&mut self, reason: impl Reason<Self>) -> Cause {
        if self.levels.is_empty() && !self.keeps_root || self.alarm.is_set() && self.abandons() {
            return Cause::Decision;
        }
        let mut atoms = std::mem::take(&mut self.atoms);
        let mut why = Why::new(self, &mut atoms);
        reason(&mut why);
        let hint = why.deferred;
        self.give(atoms, hint)
    }

    /// Whether it is too late for reasons. One run of a propagator may give a long one for each of its variables.
    #[inline(never)]
    fn abandons(&mut self) -> bool {
        self.reasons = self.reasons.wrapping_add(1);
        self.is_abandoned =
            self.is_abandoned || self.reasons.is_multiple_of(REASONS_BETWEEN_CHECKS) && self.alarm.has_rung();
        self.is_abandoned
    }

    #[inline(never)]
    fn give(&mut self, mut atoms: Vec<Atom>, hint: Option<u32>) -> Cause {
        let start = self.given.len() as u32;
        if self.premise != Atom::TRUE {
            atoms.push(self.premise);
        }
        self.work += 2 * atoms.len();
        if !atoms.is_empty() {
            let mut given = std::mem::take(&mut self.given);
            atoms.drain(..).for_each(|atom| self.now().literals(atom, &mut given));
            self.given = given;
        }
        self.atoms = atoms;
        Cause::Given { start, end: self.given.len() as u32, propagator: self.propagator, hint: hint.unwrap_or(NONE) }
    }

    /// Makes `atom` true, which it is not yet.
    #[inline]
    fn enforce(&mut self, Atom { var: x, op, value }: Atom, cause: Cause) -> Step {
        match op {
            Op::Ge => self.raise(Side::lower(x).at_least(value.min(LIMIT + 1)), cause),
            Op::Le => self.raise(Side::upper(x).at_least(-value.max(-LIMIT - 1)), cause),
            Op::Eq => self.assign(x, value, cause),
            Op::Ne => self.cut(x, value, value, cause),
        }
    }

    #[inline(never)]
    fn raise(&mut self, literal: Literal, cause: Cause) -> Step {
        self.imply(literal, cause)?;
        if self.values(literal.side.var()).is_some() { self.skip_holes(literal.side) } else { Ok(()) }
    }

    /// Whether a change to one value must go through that value's variable: if it has one, or if
    /// the propagator will be asked about exactly that atom.
    fn needs_variable(&self, x: VarId, value: i64, cause: Cause) -> bool {
        matches!(cause, Cause::Given { hint, .. } if hint != NONE)
            || self.values(x).is_some_and(|values| values.single(value).is_some())
    }

    #[inline(never)]
    fn assign(&mut self, x: VarId, value: i64, cause: Cause) -> Step {
        if !self.contains(x, value) {
            return self.refuse(x.eq(value), cause);
        }
        if self.needs_variable(x, value, cause) {
            let truth = self.within(x, value, value);
            self.imply(truth, cause)?;
            return self.apply_within(truth);
        }
        self.imply(Side::lower(x).at_least(value), cause)?;
        self.imply(Side::upper(x).at_least(-value), cause)
    }

    /// Removes `lo..=hi`, all of which is in the domain.
    #[inline(never)]
    pub(super) fn cut(&mut self, x: VarId, lo: i64, hi: i64, cause: Cause) -> Step {
        let (least, greatest) = self.bounds(x);
        if least == greatest {
            return self.refuse(x.ne(lo), cause);
        }
        if least < lo && hi < greatest || lo == hi && self.needs_variable(x, lo, cause) {
            let gone = !self.within(x, lo, hi);
            self.imply(gone, cause)?;
            return self.apply_within(gone);
        }
        let (side, from, to) = if lo == least { (Side::lower(x), lo, hi) } else { (Side::upper(x), -hi, -lo) };
        let start = self.given.len();
        match cause {
            Cause::Literal(literal) => self.given.push(literal),
            Cause::Given { start, end, .. } => self.given.extend_from_within(start as usize..end as usize),
            _ => {}
        }
        self.given.push(side.at_least(from));
        self.raise(side.at_least(to + 1), self.given_since(start, cause.propagator().unwrap_or(NONE)))
    }

    #[inline(never)]
    fn cut_runs(&mut self, x: VarId, mut from: i64, to: i64, cause: Cause) -> Step {
        while let Some(lo) = self.next(x, from).filter(|&lo| lo <= to) {
            let mut hi = self.run(x, lo).1.min(to);
            if self.lo(x) < lo && hi < self.hi(x) {
                let table = self.table(x);
                hi = if self.values[table as usize].is_narrow() { lo } else { hi };
            }
            self.cut(x, lo, hi, cause)?;
            from = hi + 1;
        }
        Ok(())
    }
}
