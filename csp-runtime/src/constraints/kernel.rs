//! Kernels for plain search, which work on the store's bit words and give no reasons.
//!
//! Each stands in for a general propagator where the declared domains allow, and leaves search the same tree. It
//! sees a variable as a *word*, with a bit for each value.

use crate::engine::{Lowering, Precedences, Priority, Propagation, Propagator, Subscriptions};
use crate::store::{Atom, DeclaredBounds, Domains, Events, Op, Plain, Store, Var, VarId};

/// A propagator for the plain store alone. It is never posted under a guard.
pub trait Kernel: Clone + Send + Sync + 'static {
    /// As [`Propagator::priority`].
    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    /// As [`Propagator::subscribe`].
    fn subscribe(&self, on: &mut Subscriptions);

    /// As [`Propagator::propagate`].
    fn narrow(&mut self, store: &mut Plain) -> Propagation;

    /// As [`Propagator::precedences`].
    fn precedences(&self, _store: &Plain, _into: &mut Precedences) {}

    /// As [`Propagator::is_entailed`], and true once all its variables are fixed and it has not failed.
    fn is_entailed(&self, _store: &Plain) -> bool {
        false
    }
}

/// A [`Kernel`] as a propagator.
#[derive(Clone, Debug)]
pub struct OnWords<K>(pub K);

impl<K: Kernel> Propagator for OnWords<K> {
    fn priority(&self) -> Priority {
        self.0.priority()
    }

    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.subscribe(on);
    }

    #[inline]
    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        self.0.narrow(store.as_plain_mut().expect("a kernel is posted only for plain search"))
    }

    fn precedences<D: Domains>(&self, domains: &D, into: &mut Precedences) {
        domains.as_plain().into_iter().for_each(|store| self.0.precedences(store, into));
    }

    fn holds<D: Domains>(&self, _: &D) -> bool {
        unreachable!("only a guard asks")
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        domains.as_plain().is_some_and(|store| self.0.is_entailed(store))
    }
}

/// An atom of a variable that fits a word: the bits of the values that satisfy it.
#[derive(Clone, Copy, Debug)]
pub struct WordLiteral {
    pub(crate) var: VarId,
    pub(crate) mask: u64,
}

impl WordLiteral {
    pub(crate) const TRUE: Self = Self { var: VarId::ZERO, mask: 1 };
    pub(crate) const FALSE: Self = Self { var: VarId::ZERO, mask: 0 };

    #[inline]
    pub(super) fn is_true(self, store: &Plain) -> bool {
        store.bits(self.var) & !self.mask == 0
    }

    #[inline]
    pub(super) fn is_false(self, store: &Plain) -> bool {
        store.bits(self.var) & self.mask == 0
    }

    /// Wakes a kernel when it may have become false. Its mask has every bit beyond a bound that it accepts.
    pub(super) fn on_false(self, on: &mut Subscriptions) {
        let events = match self.mask {
            mask if mask & mask.wrapping_add(1) == 0 => Events::LO,
            mask if !mask & (!mask).wrapping_add(1) == 0 => Events::HI,
            mask if mask.count_zeros() == 1 => Events::FIXED,
            _ => Events::DOMAIN,
        };
        on.on(self.var.into(), events);
    }

    /// Wakes a kernel when it may have left a sum of such literals less room: below, above, as `limits` asks.
    pub(super) fn on_limits(self, limits: (bool, bool), on: &mut Subscriptions) {
        match limits {
            (true, true) => self.on_decided(on),
            (true, false) => self.on_false(on),
            (false, _) => (!self).on_false(on),
        }
    }

    pub(super) fn on_decided(self, on: &mut Subscriptions) {
        let is_bound = [self.mask, !self.mask].iter().any(|mask| mask & mask.wrapping_add(1) == 0);
        on.on(self.var.into(), if is_bound { Events::BOUNDS } else { Events::DOMAIN });
    }
}

impl std::ops::Not for WordLiteral {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { mask: !self.mask, ..self }
    }
}

/// Whether kernels may be posted on these variables.
pub fn are_words(network: &Lowering, xs: &[Var]) -> bool {
    network.mode.is_plain() && xs.iter().all(|&x| network.fits_word(x))
}

/// The value of `x` for each bit of its word.
pub fn values_by_bit(network: &Lowering, x: Var) -> impl ExactSizeIterator<Item = i64> + use<> {
    let (lo, hi) = network.declared()[x.id().index()];
    (0..(hi - lo) as u32 + 1).map(move |bit| x.outer(lo + i64::from(bit)))
}

/// The bit of one of the values that `x` was declared with.
pub fn bit_of(network: &Lowering, x: Var, value: i64) -> usize {
    (x.inner(value) - network.declared()[x.id().index()].0) as usize
}

/// The value that bit 0 stands for, if there are some `xs` and all are words that agree on it.
pub fn common_base(network: &Lowering, xs: &[Var]) -> Option<i64> {
    let base = network.bounds(*xs.first()?).0;
    (are_words(network, xs) && xs.iter().all(|&x| !x.is_negated() && network.bounds(x).0 == base)).then_some(base)
}

/// `atom` as a mask, if its variable is a word.
pub fn literal_of(network: &Lowering, Atom { var, op, value }: Atom) -> Option<WordLiteral> {
    let base = network.declared()[var.index()].0;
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
    are_words(network, &[var.into()]).then_some(WordLiteral { var, mask })
}

pub fn literals_of(network: &Lowering, atoms: &[Atom]) -> Option<Vec<WordLiteral>> {
    atoms.iter().map(|&atom| literal_of(network, atom)).collect()
}
