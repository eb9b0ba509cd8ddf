//! How many of a few Booleans hold, or of pairs of them, which then need no variable each.
//!
//! This kernel earns its place on `block-design`, in the benchmark `same_search`.

use crate::constraints::booleans::{Booleans, Truths};
use crate::constraints::kernel::Kernel;
use crate::engine::{Propagation, Status, Subscriptions};
use crate::store::{Bits, Failure, Plain, Step};

/// The number of `firsts` that hold, each together with its partner in `seconds`, is in `lo..=hi`.
#[derive(Clone, Debug)]
pub struct BooleanCount {
    pub(crate) firsts: Booleans,
    pub(crate) seconds: Option<Booleans>,
    pub(crate) lo: i64,
    pub(crate) hi: i64,
}

/// Bits for the pairs of which a member is sure to hold, and for those of which both may.
struct Pairs {
    first: u64,
    second: u64,
    possible: u64,
}

impl BooleanCount {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&self, store: &Plain) -> Pairs {
        let first = self.firsts.read(store);
        let second = match &self.seconds {
            Some(seconds) => seconds.read(store),
            None => Truths { may_hold: u64::MAX, may_fail: 0 },
        };
        let possible = first.may_hold & second.may_hold;
        Pairs { first: possible & !first.may_fail, second: possible & !second.may_fail, possible }
    }

    /// Makes the members at these positions hold, or fail.
    fn decide(&self, store: &mut Plain, firsts: u64, seconds: u64, holds: bool) -> Step {
        let flip = u64::from(holds).wrapping_sub(1);
        for (literals, positions) in [(Some(&self.firsts), firsts), (self.seconds.as_ref(), seconds)] {
            let Some(literals) = literals else { break };
            for literal in Bits(positions).map(|position| literals.at(position)) {
                store.keep(literal.var, literal.mask ^ flip)?;
            }
        }
        Ok(())
    }
}

impl Pairs {
    /// The least and the greatest count.
    #[inline]
    fn range(&self) -> (i64, i64) {
        ((self.first & self.second).count_ones().into(), self.possible.count_ones().into())
    }
}

impl Kernel for BooleanCount {
    fn subscribe(&self, on: &mut Subscriptions) {
        let limits = (self.lo > 0, self.hi < self.firsts.literals().count() as i64);
        let literals = self.firsts.literals().chain(self.seconds.iter().flat_map(Booleans::literals));
        literals.for_each(|literal| literal.on_limits(limits, on));
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let pairs @ Pairs { first, second, possible } = self.read(store);
        let (least, greatest) = pairs.range();
        if least > self.hi || greatest < self.lo {
            Err(Failure(()))
        } else if greatest == self.lo {
            self.decide(store, possible & !first, possible & !second, true)?;
            Ok(Status::Entailed)
        } else if least == self.hi {
            self.decide(store, second & !first, first & !second, false)?;
            Ok(if possible == first | second { Status::Entailed } else { Status::Stable })
        } else {
            Ok(if self.lo <= least && greatest <= self.hi { Status::Entailed } else { Status::Stable })
        }
    }

    fn is_entailed(&self, store: &Plain) -> bool {
        let (least, greatest) = self.read(store).range();
        self.lo <= least && greatest <= self.hi
    }
}
