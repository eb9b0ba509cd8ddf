//! `truth == any(literals)`. A plain clause has [`WordLiteral::TRUE`] as its truth.
//!
//! This kernel earns its place on `schur` and `packing`, in the benchmark `same_search`.

use super::scan;
use crate::constraints::kernel::{Kernel, WordLiteral};
use crate::engine::{Propagation, Status, Subscriptions};
use crate::store::{Bits, Plain, VarId};

fn subscribe(literals: &[WordLiteral], truth: WordLiteral, on: &mut Subscriptions) {
    for literal in literals.iter().chain([&truth]) {
        if truth.var == VarId::ZERO { literal.on_false(on) } else { literal.on_decided(on) }
    }
}

fn is_entailed(literals: &[WordLiteral], truth: WordLiteral, store: &Plain) -> bool {
    truth.is_true(store) && literals.iter().any(|literal| literal.is_true(store))
}

/// A clause of at most `N` literals, which are all read without a branch.
#[derive(Clone, Debug)]
pub struct ShortClause<const N: usize> {
    literals: [WordLiteral; N],
    truth: WordLiteral,
}

impl<const N: usize> ShortClause<N> {
    pub(crate) fn new(literals: &[WordLiteral], truth: WordLiteral) -> Self {
        Self {
            literals: std::array::from_fn(|index| literals.get(index).copied().unwrap_or(WordLiteral::FALSE)),
            truth,
        }
    }
}

impl<const N: usize> Kernel for ShortClause<N> {
    fn subscribe(&self, on: &mut Subscriptions) {
        subscribe(&self.literals, self.truth, on);
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let (mut possible, mut is_sure) = (0_u64, false);
        for (index, literal) in self.literals.iter().enumerate() {
            possible |= u64::from(!literal.is_false(store)) << index;
            is_sure |= literal.is_true(store);
        }
        let truth = self.truth;
        let forced = if is_sure | (possible == 0) {
            WordLiteral { mask: truth.mask ^ u64::from(is_sure).wrapping_sub(1), ..truth }
        } else if truth.is_false(store) {
            for index in Bits(possible) {
                let literal = self.literals[index as usize % N];
                store.keep(literal.var, !literal.mask)?;
            }
            return Ok(Status::Entailed);
        } else if truth.is_true(store) & (possible & (possible - 1) == 0) {
            self.literals[possible.trailing_zeros() as usize % N]
        } else {
            return Ok(Status::Stable);
        };
        store.keep(forced.var, forced.mask)?;
        Ok(Status::Entailed)
    }

    fn is_entailed(&self, store: &Plain) -> bool {
        is_entailed(&self.literals, self.truth, store)
    }
}

/// A clause of any length.
#[derive(Clone, Debug)]
pub struct LongClause {
    /// Those that are not false move to the front, where the next run finds them first.
    pub(crate) literals: Box<[WordLiteral]>,
    pub(crate) truth: WordLiteral,
    /// Where the last of them was found. See [`scan`].
    pub(crate) resume: u32,
}

impl Kernel for LongClause {
    fn subscribe(&self, on: &mut Subscriptions) {
        subscribe(&self.literals, self.truth, on);
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let Self { ref mut literals, truth, resume } = *self;
        if truth.is_false(store) {
            literals.iter().try_for_each(|literal| store.keep(literal.var, !literal.mask))?;
            return Ok(Status::Entailed);
        }
        // While the truth is open, any literal could decide it.
        let (enough, mut open) = (if truth.is_true(store) { 2 } else { usize::MAX }, 0);
        for index in scan(literals.len(), if enough == 2 { resume } else { 0 }) {
            if literals[index].is_true(store) {
                return store.keep(truth.var, truth.mask).map(|()| Status::Entailed);
            } else if !literals[index].is_false(store) {
                literals.swap(open, index);
                open += 1;
                if open == enough {
                    self.resume = index as u32;
                    return Ok(Status::Stable);
                }
            }
        }
        let forced = match open {
            0 => !truth,
            1 if enough == 2 => literals[0],
            _ => return Ok(Status::Stable),
        };
        store.keep(forced.var, forced.mask).map(|()| Status::Entailed)
    }

    fn is_entailed(&self, store: &Plain) -> bool {
        is_entailed(&self.literals, self.truth, store)
    }
}
