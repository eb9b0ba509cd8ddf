//! A store of a few words, on which reduction rules run before the real store hears of the result.

use crate::store::{Atom, Cell, Domains, Failure, Plain, Reason, Step, Store, Var, VarId};

/// Copies of `N` words, as the variables from 1 on.
pub(super) struct WordStore<const N: usize> {
    words: [u64; N],
    bases: [i64; N],
}

impl<const N: usize> WordStore<N> {
    /// A copy of `vars`, if all are words and none is negated.
    #[inline]
    pub(super) fn of(store: &Plain, vars: &[Var; N]) -> Option<Self> {
        let mut copy = Self { words: [0; N], bases: [0; N] };
        for (index, x) in vars.iter().enumerate() {
            copy.words[index] = Some(store.bits(x.id())).filter(|&word| word != 0 && !x.is_negated())?;
            copy.bases[index] = store.base(x.id()) + x.offset();
        }
        Some(copy)
    }

    #[inline]
    pub(super) fn vars() -> [Var; N] {
        let mut vars = [Var::default(); N];
        for (index, x) in vars.iter_mut().enumerate() {
            *x = VarId(index as u32 + 1).into();
        }
        vars
    }

    /// Narrows the variables that it was copied from.
    #[inline]
    pub(super) fn apply(&self, store: &mut Plain, vars: &[Var; N]) -> Step {
        for (index, x) in vars.iter().enumerate() {
            // A variable that comes twice may have been narrowed already.
            match store.bits(x.id()) {
                word if word & !self.words[index] == 0 => {}
                word if word & self.words[index] == 0 => return Err(Failure(())),
                word => store.keep_bits(x.id(), word & self.words[index]),
            }
        }
        Ok(())
    }

    /// Keeps those of the bits of `x` that `mask` gives for its base.
    #[inline]
    fn keep(&mut self, x: VarId, mask: impl FnOnce(i64) -> u64) -> Step {
        let word = &mut self.words[x.index() - 1];
        *word &= mask(self.bases[x.index() - 1]);
        if *word == 0 { Err(Failure(())) } else { Ok(()) }
    }
}

/// The bits from that of `value` on.
#[inline]
fn from(value: i64, base: i64) -> u64 {
    u64::MAX.unbounded_shl(value.saturating_sub(base).clamp(0, 64) as u32)
}

impl<const N: usize> Domains for WordStore<N> {
    #[inline]
    fn lo(&self, x: VarId) -> i64 {
        self.bases[x.index() - 1] + i64::from(self.words[x.index() - 1].trailing_zeros())
    }

    #[inline]
    fn hi(&self, x: VarId) -> i64 {
        self.bases[x.index() - 1] + i64::from((self.words[x.index() - 1] | 1).ilog2())
    }

    fn next(&self, x: VarId, value: i64) -> Option<i64> {
        let base = self.bases[x.index() - 1];
        let left = self.words[x.index() - 1] & from(value, base);
        (left != 0).then(|| base + i64::from(left.trailing_zeros()))
    }

    fn previous(&self, x: VarId, value: i64) -> Option<i64> {
        let base = self.bases[x.index() - 1];
        let left = self.words[x.index() - 1] & !from(value.saturating_add(1), base);
        left.checked_ilog2().map(|bit| base + i64::from(bit))
    }

    fn run(&self, x: VarId, value: i64) -> (i64, i64) {
        let (word, bit) = (self.words[x.index() - 1], value - self.bases[x.index() - 1]);
        (
            value + 1 - i64::from((word << (63 - bit)).leading_ones()),
            value - 1 + i64::from((word >> bit).trailing_ones()),
        )
    }
}

impl<const N: usize> Store for WordStore<N> {
    const EXPLAINS: bool = false;

    #[inline]
    fn set_lo(&mut self, x: VarId, value: i64, _: impl Reason<Self>) -> Step {
        self.keep(x, |base| from(value, base))
    }

    #[inline]
    fn set_hi(&mut self, x: VarId, value: i64, _: impl Reason<Self>) -> Step {
        self.keep(x, |base| !from(value.saturating_add(1), base))
    }

    fn remove(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        self.remove_range(x, value, value, why)
    }

    fn fix(&mut self, x: VarId, value: i64, _: impl Reason<Self>) -> Step {
        self.keep(x, |base| from(value, base) & !from(value.saturating_add(1), base))
    }

    fn remove_range(&mut self, x: VarId, lo: i64, hi: i64, _: impl Reason<Self>) -> Step {
        self.keep(x, |base| !from(lo, base) | from(hi.saturating_add(1), base))
    }

    #[inline]
    fn fail<T>(&mut self, _: impl Reason<Self>) -> Result<T, Failure> {
        Err(Failure(()))
    }

    fn cell(&self, _: Cell) -> u64 {
        unreachable!("reduction rules keep no state")
    }

    fn set_cell(&mut self, _: Cell, _: u64) {
        unreachable!("reduction rules keep no state")
    }

    fn set_premise(&mut self, _: Atom) {}
}
