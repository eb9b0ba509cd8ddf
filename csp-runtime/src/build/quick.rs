//! Chooses the kernels of plain search, and puts their data in terms of bits.

use std::sync::Arc;

use super::{Builder, Goal, Purpose};
use crate::domain::{Atom, Events, Op, Var, VarId};
use crate::propagators::linear::{Linear, Relation};
use crate::propagators::quick::{Cost, Flag, Literal, LongClause, LongSum, Quick, ShortClause, WordElement, WordTable};

/// Up to this many pairs of values, looking at them all beats compact-table however few the rows are.
const FEW_PAIRS: usize = 256;

/// `result == values[indices]`, held back until it is known whether anyone reads the result's holes.
pub(super) struct HeldLookup {
    pub indices: Vec<Var>,
    pub extents: Vec<usize>,
    pub values: Vec<i64>,
    pub result: Var,
    /// Whether the result exists only for this.
    pub is_fresh: bool,
    pub origin: u32,
}

impl Builder {
    /// Whether the model is for a store that asks for no reasons.
    pub(super) fn is_plain(&self) -> bool {
        self.mode.purpose == Purpose::Search
    }

    /// Whether kernels may be posted on these variables.
    pub(super) fn are_words(&self, xs: &[Var]) -> bool {
        self.is_plain() && xs.iter().all(|&x| self.fits_word(x))
    }

    /// The value of `x` for each bit of its word.
    fn values_by_bit(&self, x: Var) -> impl ExactSizeIterator<Item = i64> + use<> {
        let (lo, hi) = self.declared[x.id().index()];
        (0..(hi - lo) as u32 + 1).map(move |bit| x.outer(lo + i64::from(bit)))
    }

    /// The bit of one of the values that `x` was declared with.
    fn bit_of(&self, x: Var, value: i64) -> usize {
        (x.inner(value) - self.declared[x.id().index()].0) as usize
    }

    fn as_literal(&self, Atom { var, op, value }: Atom) -> Option<Literal> {
        let base = self.declared[var.index()].0;
        let below = |value: i64| {
            u64::MAX.checked_shl(value.saturating_sub(base).clamp(0, 64) as u32).map_or(u64::MAX, |rest| !rest)
        };
        let (less, at_most) = (below(value), below(value.saturating_add(1)));
        let mask = match op {
            Op::Ge => !less,
            Op::Le => at_most,
            Op::Eq => at_most & !less,
            Op::Ne => !at_most | less,
        };
        self.are_words(&[var.into()]).then_some(Literal { var, mask })
    }

    fn as_literals(&self, atoms: &[Atom]) -> Option<Vec<Literal>> {
        atoms.iter().map(|&atom| self.as_literal(atom)).collect()
    }

    /// Posts `truth == any(atoms)`, if a kernel can take it.
    pub(super) fn quick_clause(&mut self, atoms: &[Atom], truth: Option<Atom>) -> Option<()> {
        let truth = truth.map_or(Some(Literal::TRUE), |truth| self.as_literal(truth))?;
        let literals = self.as_literals(atoms).filter(|_| self.is_plain())?;
        match literals.len() {
            ..=2 => self.post(Goal::HOLDS, Quick(ShortClause::<2>::new(&literals, truth))),
            3..=4 => self.post(Goal::HOLDS, Quick(ShortClause::<4>::new(&literals, truth))),
            _ => self.post(Goal::HOLDS, Quick(LongClause { literals: literals.into(), truth })),
        };
        Some(())
    }

    /// Posts `result == count(atoms)`, if a kernel can take it.
    pub(super) fn quick_count(&mut self, atoms: &[Atom], result: Var) -> Option<()> {
        let flags = self.as_literals(atoms)?.into_iter().map(|literal| Flag { literal, weight: 1 }).collect();
        // The kernel's sums must stay well within an `i64`.
        let (lo, hi) = self.declared[result.id().index()];
        if lo.abs().max(hi.abs()) >= 1 << 60 {
            return None;
        }
        let total = [(if result.is_negated() { 1 } else { -1 }, result.id())];
        let sum = LongSum::new(flags, &total, true, result.offset(), |cells| self.cells(cells));
        self.post(Goal::HOLDS, Quick(sum));
        Some(())
    }

    pub(super) fn is_two_valued(&self, x: VarId) -> bool {
        self.declared[x.index()].1.abs_diff(self.declared[x.index()].0) == 1
    }

    /// Posts an equality or an inequality that must hold.
    pub(super) fn quick_sum(&mut self, linear: Linear<'_, i64>) {
        let (mut flags, mut terms, mut bound) = (Vec::new(), Vec::new(), linear.bound);
        for &(a, var) in linear.terms {
            if self.is_two_valued(var) {
                bound -= a * (self.declared[var.index()].0 + i64::from(a < 0));
                flags.push(Flag { literal: Literal { var, mask: if a > 0 { !1 } else { 1 } }, weight: a.abs() });
            } else {
                terms.push((a, var));
            }
        }
        let sum = LongSum::new(flags, &terms, linear.relation == Relation::Equal, bound, |cells| self.cells(cells));
        self.post(Goal::HOLDS, Quick(sum));
    }

    /// Posts that distinct `xs` are one of `rows`, which are within their declared bounds, if a kernel is the faster.
    #[inline]
    pub(super) fn quick_table(&mut self, xs: &[Var], rows: &[Vec<i64>]) -> Option<()> {
        if !(2..=3).contains(&xs.len()) || !self.are_words(xs) {
            return None;
        }
        // The widest column is the one that takes no loop.
        let size = |column: usize| self.values_by_bit(xs[column]).len();
        let last = (0..xs.len()).max_by_key(|&column| size(column))?;
        let (second, first) = ((last + 1) % xs.len(), (xs.len() == 3).then_some((last + 2) % 3));
        let (stride, pairs) = (size(second), size(second) * first.map_or(1, size));
        if pairs > FEW_PAIRS.max(rows.len() / 2) {
            return None;
        }
        let mut masks = vec![0; pairs];
        for row in rows {
            let bit = |column: usize| self.bit_of(xs[column], row[column]);
            masks[first.map_or(0, bit) * stride + bit(second)] |= 1 << bit(last);
        }
        let vars = [first.map_or(VarId::ZERO, |first| xs[first].id()), xs[second].id(), xs[last].id()];
        self.post_word_table(vars, stride, masks);
        Some(())
    }

    fn post_word_table(&mut self, vars: [VarId; 3], stride: usize, masks: Vec<u64>) {
        let masks = shared(&mut self.last_masks, masks);
        self.post(Goal::HOLDS, Quick(WordTable { vars, stride, masks }));
    }

    /// Posts `result == cells[index]`, for an index that is in range, if a kernel can take it.
    pub(super) fn quick_element(&mut self, index: Var, cells: &[Var], result: Var) -> Option<()> {
        let base = self.bounds(cells[0]).0;
        let is_aligned = |&cell: &Var| !cell.is_negated() && self.bounds(cell).0 == base;
        if !self.are_words(cells)
            || !self.are_words(&[index, result])
            || result.is_negated()
            || !cells.iter().all(is_aligned)
        {
            return None;
        }
        let shift = self.bounds(result).0.checked_sub(base)?;
        self.all(Goal::HOLDS, vec![index.ge(0), index.le(cells.len() as i64 - 1)]);
        let cells =
            self.values_by_bit(index).map(|at| cells[at.clamp(0, cells.len() as i64 - 1) as usize].id()).collect();
        self.post(Goal::HOLDS, Quick(WordElement { index: index.id(), cells, result: result.id(), shift }));
        Some(())
    }

    /// Posts the look-ups that were held back.
    pub(super) fn finish_lookups(&mut self) {
        if self.held_lookups.is_empty() {
            return;
        }
        let mut has_holes = vec![false; self.declared.len()];
        for subscription in self.subscriptions.iter().filter(|s| s.events.intersects(Events::DOMAIN | Events::FIXED)) {
            has_holes[subscription.var.index()] = true;
        }
        let mut mark = |xs: &[Var]| xs.iter().for_each(|x| has_holes[x.id().index()] = true);
        mark(&self.initial.disequalities.members);
        mark(&self.outputs);
        self.phases.iter().for_each(|phase| mark(&phase.vars));
        for lookup in &self.held_lookups {
            mark(&lookup.indices);
            mark((!lookup.is_fresh).then_some(lookup.result).as_slice());
        }
        for lookup in std::mem::take(&mut self.held_lookups) {
            let HeldLookup { ref indices, result, is_fresh, origin, .. } = lookup;
            self.origin = origin;
            let (row, column) =
                (if indices.len() == 2 { indices[0] } else { Var::default() }, indices[indices.len() - 1]);
            let (stride, values) = (self.values_by_bit(column).len(), self.by_bits(&lookup, row, column));
            if self.fits_word(result) {
                let (lo, hi) = self.bounds(result);
                let mask = |value| if (lo..=hi).contains(&value) { 1 << self.bit_of(result, value) } else { 0 };
                self.post_word_table(
                    [row.id(), column.id(), result.id()],
                    stride,
                    values.into_iter().map(mask).collect(),
                );
            } else if is_fresh && !has_holes[result.id().index()] && self.initial.set(result.id()).is_none() {
                let values =
                    shared(&mut self.last_costs, values.into_iter().map(|value| result.inner(value)).collect());
                self.post(
                    Goal::HOLDS,
                    Quick(Cost { row: row.id(), column: column.id(), result: result.id(), stride, values }),
                );
            } else {
                let position = self.position(indices, &lookup.extents);
                self.look_up(position, lookup.values, result);
            }
            if is_fresh {
                self.mark_defined(result.id());
            }
        }
    }

    /// The values of `lookup` for each bit of `row` and of `column`. Something else keeps them in range.
    fn by_bits(&self, lookup: &HeldLookup, row: Var, column: Var) -> Vec<i64> {
        let columns = lookup.extents[lookup.extents.len() - 1] as i64;
        let (rows, mut values) = (lookup.values.len() as i64 / columns, Vec::new());
        for i in self.values_by_bit(row) {
            for j in self.values_by_bit(column) {
                values.push(lookup.values[(i.clamp(0, rows - 1) * columns + j.clamp(0, columns - 1)) as usize]);
            }
        }
        values
    }
}

/// The table that was made last, if it has these contents, as it mostly has in a loop.
fn shared<T: PartialEq>(last: &mut Arc<[T]>, contents: Vec<T>) -> Arc<[T]> {
    if **last != *contents {
        *last = contents.into();
    }
    Arc::clone(last)
}
