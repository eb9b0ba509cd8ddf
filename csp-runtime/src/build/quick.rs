//! Chooses the kernels of plain search, and puts their data in terms of bits.

use std::sync::Arc;

use super::held::{Function, Held};
use super::regular::Decoded;
use super::table::Projection;
use super::{Builder, Goal, Purpose};
use crate::data::StoredRows;
use crate::domain::{Atom, Op, Var, VarId};
use crate::propagators::linear::{Linear, Relation};
use crate::propagators::quick::{
    Flag, Literal, LongClause, LongSum, Quick, ShortClause, WordElement, WordRegular, WordTable,
};

/// Up to this many pairs of values, looking at them all beats compact-table however few the rows are.
const FEW_PAIRS: usize = 256;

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
    pub(super) fn values_by_bit(&self, x: Var) -> impl ExactSizeIterator<Item = i64> + use<> {
        let (lo, hi) = self.declared[x.id().index()];
        (0..(hi - lo) as u32 + 1).map(move |bit| x.outer(lo + i64::from(bit)))
    }

    /// The bit of one of the values that `x` was declared with.
    pub(super) fn bit_of(&self, x: Var, value: i64) -> usize {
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
        self.post_literals(literals, truth);
        Some(())
    }

    pub(super) fn post_literals(&mut self, literals: Vec<Literal>, truth: Literal) {
        match literals.len() {
            ..=2 => self.post(Goal::HOLDS, Quick(ShortClause::<2>::new(&literals, truth))),
            3..=4 => self.post(Goal::HOLDS, Quick(ShortClause::<4>::new(&literals, truth))),
            _ => self.post(Goal::HOLDS, Quick(LongClause { literals: literals.into(), truth })),
        };
    }

    /// Takes `result == count(atoms)`, if a kernel can.
    pub(super) fn quick_count(&mut self, atoms: &[Atom], result: Var, is_fresh: bool) -> Option<()> {
        // The kernel's sums must stay well within an `i64`.
        let (lo, hi) = self.declared[result.id().index()];
        let literals = self.as_literals(atoms).filter(|_| lo.abs().max(hi.abs()) < 1 << 60)?;
        self.held.push(Held { function: Function::Count(literals), result, is_fresh, origin: self.origin });
        Some(())
    }

    pub(super) fn is_two_valued(&self, x: VarId) -> bool {
        self.declared[x.index()].1.abs_diff(self.declared[x.index()].0) == 1
    }

    /// Posts an equality or an inequality that must hold.
    pub(super) fn quick_sum(&mut self, linear: Linear<'_, i64>) {
        let (mut flags, mut terms, mut bound, mut least) = (Vec::new(), Vec::new(), linear.bound, 0);
        for &(a, var) in linear.terms {
            if self.is_two_valued(var) {
                bound -= a * (self.declared[var.index()].0 + i64::from(a < 0));
                flags.push(Flag { literal: Literal { var, mask: if a > 0 { !1 } else { 1 } }, weight: a.abs() });
            } else {
                let (lo, hi) = self.declared[var.index()];
                least += (a * lo).min(a * hi);
                terms.push((a, var));
            }
        }
        let is_equality = linear.relation == Relation::Equal;
        let range = (if is_equality { bound } else { least }, bound);
        let sum = LongSum::new(flags, &terms, range, (is_equality, true), |cells| self.cells(cells));
        self.post(Goal::HOLDS, Quick(sum));
    }

    /// Posts a projection of `rows` that has `count` of them, if a kernel is the faster.
    #[inline]
    pub(super) fn quick_table(&mut self, projection: &Projection, rows: &StoredRows<'_>, count: usize) -> Option<()> {
        let xs = &projection.vars();
        if !(2..=3).contains(&xs.len()) || !self.are_words(xs) {
            return None;
        }
        // The widest column is the one that takes no loop.
        let size = |column: usize| self.values_by_bit(xs[column]).len();
        let last = (0..xs.len()).max_by_key(|&column| size(column))?;
        let (second, first) = ((last + 1) % xs.len(), (xs.len() == 3).then_some((last + 2) % 3));
        let (stride, pairs) = (size(second), size(second) * first.map_or(1, size));
        if pairs > FEW_PAIRS.max(count / 2) {
            return None;
        }
        let mut key = projection.key();
        key.extend(xs.iter().map(|x| i64::from(x.is_negated())));
        let masks = rows.derived(&key, || {
            let mut masks = vec![0; pairs];
            projection.for_each(rows, &mut |row| {
                let bit = |column: usize| self.bit_of(xs[column], row[column]);
                masks[first.map_or(0, bit) * stride + bit(second)] |= 1 << bit(last);
            });
            self.interned.masks.get(masks)
        });
        let vars = [first.map_or(VarId::ZERO, |first| xs[first].id()), xs[second].id(), xs[last].id()];
        self.post(Goal::HOLDS, Quick(WordTable { vars, stride, masks: Arc::clone(&*masks) }));
        Some(())
    }

    pub(super) fn post_word_table(&mut self, vars: [VarId; 3], stride: usize, masks: Vec<u64>) {
        let masks = self.interned.masks.get(masks);
        self.post(Goal::HOLDS, Quick(WordTable { vars, stride, masks }));
    }

    /// Posts `result == cells[index]`, for an index that is in range, if a kernel can take it.
    pub(super) fn quick_element(&mut self, index: Var, cells: &[Var], result: Var) -> Option<()> {
        let base = (self.are_words(&[index, result]) && !result.is_negated()).then(|| self.common_base(cells))??;
        let shift = self.bounds(result).0.checked_sub(base)?;
        self.all(Goal::HOLDS, vec![index.ge(0), index.le(cells.len() as i64 - 1)]);
        let cells =
            self.values_by_bit(index).map(|at| cells[at.clamp(0, cells.len() as i64 - 1) as usize].id()).collect();
        self.post(Goal::HOLDS, Quick(WordElement { index: index.id(), cells, result: result.id(), shift }));
        Some(())
    }

    /// Posts `regular`, if a kernel can take it.
    #[inline]
    pub(super) fn quick_regular(&mut self, xs: &[Var], automaton: &Decoded) -> Option<()> {
        let Decoded { start, ref accepting, ref transitions, .. } = *automaton;
        let base = self.common_base(xs)?;
        let mut names = vec![start];
        let mut number = |name: i128| {
            let known = names.iter().position(|&known| known == name);
            names.extend(known.is_none().then_some(name));
            known.or(Some(names.len() - 1)).filter(|&number| number < 64)
        };
        let mut steps = vec![[0; 64]; self.hull(xs).1.abs_diff(base) as usize + 1];
        for &(from, value, to) in transitions {
            if let Some(steps) = steps.get_mut(value.wrapping_sub(base) as usize) {
                steps[number(from)?] |= 1 << number(to)?;
            }
        }
        let accepting =
            (0..).zip(&names).fold(0, |mask, (bit, name)| mask | u64::from(accepting.contains(name)) << bit);
        let live = self.cells([1].into_iter().chain(std::iter::repeat_n(u64::MAX, xs.len() - 1)).chain([accepting]));
        let (steps, reached) = (self.interned.steps.get(steps), vec![0; xs.len()].into());
        self.post(Goal::HOLDS, Quick(WordRegular { xs: xs.iter().map(|x| x.id()).collect(), steps, live, reached }));
        Some(())
    }

    /// The value that bit 0 stands for, if there are some `xs` and all are words that agree on it.
    fn common_base(&self, xs: &[Var]) -> Option<i64> {
        let base = self.bounds(*xs.first()?).0;
        (self.are_words(xs) && xs.iter().all(|&x| !x.is_negated() && self.bounds(x).0 == base)).then_some(base)
    }
}
