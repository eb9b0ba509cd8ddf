//! Holes: Boolean variables for `x == v`, and for `x in lo..=hi` where a wide range is removed.
//!
//! A hole is such a variable that is false. A small domain that someone watches for more than its
//! bounds has one for each value from the start, because `x != v` makes a more general clause
//! than the bound that implies it. Any other is made when it is first needed, which is always
//! while it is open, so no earlier level has missed a propagation.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::ranges::Ranges;
use super::{Cause, Explained, Literal, NONE, Side};
use crate::store::{Atom, Domains, Events, Initial, Op, Step, VarId, shifted};

/// The widest domain whose values get their variables from the start, and how many may in all.
const EAGER_WIDTH: u64 = 128;
const EAGER_BUDGET: usize = 1 << 18;
/// The widest domain that gets a table with a place for each value, and how many places there may be.
const TABLE_WIDTH: u64 = 1024;
pub(super) const TABLE_BUDGET: usize = 1 << 23;

/// What the store knows of a variable besides its bounds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    /// It has never had a hole.
    Interval,
    /// Its holes are in this one of the store's [`Values`].
    Holed(u32),
    /// It is the truth of `x in lo..=hi`, where `x` has the [`Values`] numbered `table`.
    Within { x: VarId, table: u32, lo: i64, hi: i64 },
}

/// The variables that stand for the values of one variable.
#[derive(Clone, Debug, Default)]
pub(super) struct Values {
    /// As in [`Initial::set_of`].
    pub set: u32,
    /// The value that the table starts at.
    pub base: i64,
    /// For a narrow domain: the variable of each value, or [`VarId::ZERO`].
    pub table: Vec<VarId>,
    /// A bit for each place of the table, clear for a hole. It says nothing beyond the bounds.
    pub present: SmallVec<[u64; 1]>,
    /// For a wide domain: the variables of single values, and of longer ranges.
    pub singles: BTreeMap<i64, VarId>,
    pub ranges: Ranges,
}

impl Values {
    #[inline]
    pub fn is_narrow(&self) -> bool {
        !self.table.is_empty()
    }

    /// The variable of `value`, which is within the root's bounds.
    #[inline]
    pub fn single(&self, value: i64) -> Option<VarId> {
        if self.is_narrow() {
            Some(self.table[(value - self.base) as usize]).filter(|&truth| truth != VarId::ZERO)
        } else {
            self.singles.get(&value).copied()
        }
    }

    /// Whether the table says that `value`, which is within the root's bounds, is no hole.
    #[inline]
    pub fn is_marked(&self, value: i64) -> bool {
        self.is_narrow() && self.present[(value - self.base) as usize / 64] >> ((value - self.base) % 64) & 1 == 1
    }

    /// The first place of the table from `value` on that is no hole. It may lie beyond the bounds.
    #[inline]
    pub fn next_marked(&self, value: i64) -> Option<i64> {
        let place = (value - self.base) as usize;
        let (mut index, mut word) = (place / 64, self.present[place / 64] & u64::MAX << (place % 64));
        while word == 0 {
            index += 1;
            word = *self.present.get(index)?;
        }
        Some(self.base + 64 * index as i64 + i64::from(word.trailing_zeros()))
    }

    #[inline]
    pub fn mark(&mut self, value: i64, present: bool) {
        if self.is_narrow() {
            let place = (value - self.base) as usize;
            let word = &mut self.present[place / 64];
            *word = *word & !(1 << (place % 64)) | u64::from(present) << (place % 64);
        }
    }

    /// The marks of the 64 values from `base` on.
    #[inline]
    pub fn window(&self, base: i64) -> u64 {
        if let [word] = *self.present {
            return shifted(word, self.base, base);
        }
        let first = (base.max(self.base) - self.base) as usize / 64;
        let words = self.present.iter().enumerate().skip(first).take(2);
        words.fold(0, |window, (index, &word)| window | shifted(word, self.base + 64 * index as i64, base))
    }
}

impl Explained {
    pub(super) fn lay_out_values(&mut self, initial: &Initial) {
        let mut is_compared = vec![false; initial.bounds.len()];
        initial
            .clauses
            .members
            .iter()
            .for_each(|atom| is_compared[atom.var.index()] |= matches!(atom.op, Op::Eq | Op::Ne));
        for x in (0..initial.bounds.len() as u32).map(VarId) {
            let (lo, hi) = self.bounds(x);
            let reads_values = |events: Events| events.intersects(Events::FIXED | Events::DOMAIN);
            let eager = (2..EAGER_WIDTH).contains(&hi.abs_diff(lo))
                && self.roles.len() < initial.bounds.len() + EAGER_BUDGET
                && !self.keeps_root
                && (is_compared[x.index()]
                    || !self.structure.groups.of(x.index()).is_empty()
                    || self.structure.watches.of(x).iter().any(|watch| reads_values(watch.events)));
            if eager || initial.set(x).is_some() {
                self.add_values(x, initial.set_of[x.index()]);
            }
            if eager {
                initial.domain(x).iter().for_each(|value| _ = self.within(x, value, value));
            }
        }
    }

    fn add_values(&mut self, x: VarId, set: u32) -> u32 {
        let (lo, hi) = self.root_bounds(x);
        let mut values = Values { set, base: lo, ..Values::default() };
        if hi.abs_diff(lo) < TABLE_WIDTH.min(self.table_budget as u64) {
            let len = (hi - lo) as usize + 1;
            self.table_budget -= len;
            values.table = vec![VarId::ZERO; len];
            values.present.resize(len.div_ceil(64), u64::MAX);
            if let Some(set) = self.structure.sets.get((set as usize).wrapping_sub(1)) {
                (lo..=hi).for_each(|value| values.mark(value, set.contains(value)));
            }
        }
        self.values.push(values);
        self.roles[x.index()] = Role::Holed(self.values.len() as u32 - 1);
        self.values.len() as u32 - 1
    }

    #[inline]
    pub(super) fn values(&self, x: VarId) -> Option<&Values> {
        match self.roles[x.index()] {
            Role::Holed(table) => Some(&self.values[table as usize]),
            _ => None,
        }
    }

    /// The [`Values`] of `x`, which get made if it has none.
    pub(super) fn table(&mut self, x: VarId) -> u32 {
        match self.roles[x.index()] {
            Role::Holed(table) => table,
            _ => self.add_values(x, 0),
        }
    }

    /// A new variable of the store's own, with these bounds at the root.
    pub(crate) fn add_variable(&mut self, lo: i64, hi: i64) -> VarId {
        self.roles.push(Role::Interval);
        self.bounds.extend([lo, -hi]);
        self.root.extend([lo, -hi]);
        self.heads.extend([NONE; 2]);
        VarId(self.roles.len() as u32 - 1)
    }

    /// Keeps the variables that values have by now from ever being freed.
    pub(crate) fn keep_values(&mut self) {
        (self.lasting_variables, self.wide_values) = (self.roles.len(), 0);
        self.spare.clear();
    }

    /// The literal of `x in lo..=hi`, which the domain must leave open. Only a wide domain has ranges.
    pub(super) fn within(&mut self, x: VarId, lo: i64, hi: i64) -> Literal {
        let table = self.table(x);
        let values = &self.values[table as usize];
        if let Some(truth) = if lo == hi { values.single(lo) } else { values.ranges.get(lo, hi) } {
            return Literal::positive(truth);
        }
        let truth = self.spare.pop().unwrap_or_else(|| self.add_variable(0, 1));
        let values = &mut self.values[table as usize];
        self.roles[truth.index()] = Role::Within { x, table, lo, hi };
        self.wide_values += usize::from(!values.is_narrow());
        if lo < hi {
            values.ranges.insert((lo, hi, truth));
        } else if values.is_narrow() {
            values.table[(lo - values.base) as usize] = truth;
        } else {
            values.singles.insert(lo, truth);
        }
        Literal::positive(truth)
    }

    /// The literal of an atom that is neither true nor false.
    pub(crate) fn literal(&mut self, atom: Atom) -> Literal {
        match atom.op {
            Op::Ge | Op::Le => Literal::of_bound(atom),
            Op::Eq => self.within(atom.var, atom.value, atom.value),
            Op::Ne => !self.within(atom.var, atom.value, atom.value),
        }
    }

    /// If `truth` is a variable of the store's own: the `x`, `lo` and `hi` of the `x in lo..=hi` that it stands for.
    #[inline]
    pub(crate) fn meaning(&self, truth: VarId) -> Option<(VarId, i64, i64)> {
        match self.roles[truth.index()] {
            Role::Within { x, lo, hi, .. } => Some((x, lo, hi)),
            _ => None,
        }
    }

    /// What `literal` says of the model's variables. A range of several values has no atom, and
    /// stays a bound on a variable of the store's own: see [`Self::meaning`].
    pub(crate) fn atom(&self, literal: Literal) -> Atom {
        match self.meaning(literal.side.var()) {
            Some((x, lo, hi)) if lo == hi && literal.side.is_upper() => x.ne(lo),
            Some((x, lo, hi)) if lo == hi => x.eq(lo),
            _ => literal.bound_atom(),
        }
    }

    /// Moves the bound of `side` past the holes that it stands in.
    pub(super) fn skip_holes(&mut self, side: Side) -> Step {
        let (x, start, from) = (side.var(), self.given.len(), self.bound(side));
        let (mut bound, last) = (from, -self.bound(side.opposite()));
        while bound <= last
            && let Some(hole) = self.now().hole(x, if side.is_upper() { -bound } else { bound })
        {
            bound = if side.is_upper() { 1 - hole.lo } else { hole.hi + 1 };
            self.given.push(hole.because);
        }
        if bound == from {
            return Ok(());
        }
        self.given.push(side.at_least(from));
        self.imply(side.at_least(bound), self.given_since(start, NONE))
    }

    /// Passes on to `x` that a variable of the store's own became true or false.
    pub(super) fn apply_within(&mut self, literal: Literal) -> Step {
        let Role::Within { x, table, lo, hi } = self.roles[literal.side.var().index()] else { return Ok(()) };
        if literal.side.is_upper() {
            self.values[table as usize].mark(lo, false);
            if self.hi(x) < lo || hi < self.lo(x) {
                return Ok(());
            }
        } else {
            self.imply(Side::lower(x).at_least(lo), Cause::Literal(literal))?;
            self.imply(Side::upper(x).at_least(-hi), Cause::Literal(literal))?;
        }
        self.skip_holes(Side::lower(x))?;
        self.skip_holes(Side::upper(x))
    }

    /// Decides the variables of the values that a bound has passed, and of the only one left.
    pub(super) fn apply_bound(&mut self, table: usize, side: Side, old: i64, bound: i64) -> Step {
        self.skip_holes(side)?;
        let (mut from, to) = if side.is_upper() { (1 - bound, -old) } else { (old, bound - 1) };
        while from <= to {
            let values = &self.values[table];
            let next = if values.is_narrow() {
                (from..=to).find_map(|value| Some((value, values.single(value)?)))
            } else {
                values.singles.range(from..=to).next().map(|(&value, &truth)| (value, truth))
            };
            let Some((value, truth)) = next else { break };
            let passed = side.at_least(if side.is_upper() { 1 - value } else { value + 1 });
            self.imply(!Literal::positive(truth), Cause::Literal(passed))?;
            from = value + 1;
        }
        let x = side.var();
        if let Some(value) = self.value(x)
            && let Some(truth) = self.values[table].single(value).map(Literal::positive)
            && !self.holds(truth)
        {
            let start = self.given.len();
            self.given.extend([Side::lower(x).at_least(value), Side::upper(x).at_least(-value)]);
            self.imply(truth, self.given_since(start, NONE))?;
        }
        Ok(())
    }

    /// At the root: frees the open variables of wide domains, and forgets every learned clause.
    pub(crate) fn release_values(&mut self) {
        self.forget_clauses();
        let (bounds, spare) = (&self.bounds, &mut self.spare);
        let stated = self.lasting_variables;
        let mut keep = |truth: VarId| {
            let decided = bounds[Side::lower(truth).index()] == -bounds[Side::upper(truth).index()];
            let is_kept = decided || truth.index() < stated;
            spare.extend((!is_kept).then_some(truth));
            is_kept
        };
        self.wide_values = 0;
        for values in &mut self.values {
            values.singles.retain(|_, truth| keep(*truth));
            values.ranges.retain(&mut keep);
            self.wide_values += values.singles.len() + values.ranges.len();
        }
        self.spare.iter().for_each(|truth| self.roles[truth.index()] = Role::Interval);
    }

    /// How many variables stand for values of wide domains. Nothing but search bounds their number.
    pub(crate) fn wide_value_count(&self) -> usize {
        self.wide_values
    }
}
