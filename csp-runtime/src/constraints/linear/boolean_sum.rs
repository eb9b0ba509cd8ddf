//! A weighted sum of a few Booleans, which reads them all at once and then looks only at those that have changed.
//!
//! This kernel earns its place on `market-split`, in the benchmark `same_search`.

use std::hint::select_unpredictable;

use super::long_sum::Flag;
use crate::constraints::booleans::{Booleans, Truths};
use crate::constraints::kernel::Kernel;
use crate::engine::{Lowering, Propagation, Status, Subscriptions};
use crate::sort;
use crate::store::{Bits, Cell, Events, Failure, Plain, Var, full_words};

/// `sum(flags) + total` lies in a range. Propagates by bounds.
#[derive(Clone, Debug)]
pub struct BooleanSum {
    literals: Booleans,
    /// For each position in `literals`, its weight and the bit of its rank.
    by_position: Box<[(i64, u64)]>,
    /// The flags, heaviest first, each with the bit of its position.
    by_rank: Box<[(Flag, u64)]>,
    /// Most often the negated result.
    total: Option<Var>,
    /// How far the ends of the range are apart.
    give: i64,
    /// Whether the sum could fall below the range, and whether it could rise above.
    limits: (bool, bool),
    /// The first of four cells, which hold a [`State`].
    state: Cell,
}

struct State {
    /// How far the flags can still rise above their least sum, and fall below their greatest, if the total is 0.
    up: i64,
    down: i64,
    /// A bit for each open flag, by position and by rank.
    positions: u64,
    ranks: u64,
}

impl BooleanSum {
    /// The kernel for `flags`, if they are a short list of Booleans.
    pub(crate) fn new(
        network: &mut Lowering,
        flags: &[Flag],
        total: Option<Var>,
        (lo, hi): (i64, i64),
        limits: (bool, bool),
    ) -> Option<Self> {
        let literals = Booleans::new(network, &flags.iter().map(|flag| flag.literal).collect::<Vec<_>>())?;
        let mut by_rank: Box<[_]> =
            (0..flags.len()).map(|index| (flags[index], 1_u64 << Booleans::position(index))).collect();
        sort::by(&mut by_rank, |a, b| a.0.weight > b.0.weight);
        let (mut by_position, mut positions, mut weight) = (vec![(0, 0); (2 * flags.len()).min(64)], 0, 0);
        for (rank, &(flag, bit)) in by_rank.iter().enumerate() {
            by_position[bit.trailing_zeros() as usize] = (flag.weight, 1 << rank);
            (positions, weight) = (positions | bit, weight + flag.weight);
        }
        let state =
            network.cells([hi as u64, (weight - lo) as u64, positions].into_iter().chain(full_words(flags.len())));
        Some(Self { literals, by_position: by_position.into(), by_rank, total, give: hi - lo, limits, state })
    }

    /// The state, with the flags set aside that have been decided since the last run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&self, store: &Plain) -> State {
        let Truths { may_hold, may_fail } = self.literals.read(store);
        let [up, down, positions, ranks] = store.cells_from(self.state);
        let mut state = State { up: up as i64, down: down as i64, positions: positions & may_hold & may_fail, ranks };
        for position in Bits(positions ^ state.positions) {
            let (weight, rank) = self.by_position[position as usize];
            state.settle(weight, may_hold >> position & 1 == 1);
            state.ranks ^= rank;
        }
        state
    }
}

impl State {
    #[inline]
    fn settle(&mut self, weight: i64, holds: bool) {
        let added = select_unpredictable(holds, weight, 0);
        (self.up, self.down) = (self.up - added, self.down - (weight - added));
    }

    /// Whether the sum stays in its range, whatever the total is within these bounds.
    #[inline]
    fn is_within(&self, (least, greatest): (i64, i64), give: i64) -> bool {
        (self.up - least).max(self.down + greatest) <= give
    }
}

impl Kernel for BooleanSum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.literals.literals().for_each(|literal| literal.on_limits(self.limits, on));
        on.on_all(self.total.as_slice(), if self.limits.0 { Events::BOUNDS } else { Events::LO });
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let (mut state, (least, greatest)) = (self.read(store), self.total.map_or((0, 0), |total| total.bounds(store)));
        if state.up < least || state.down < -greatest {
            return Err(Failure(()));
        }
        for rank in Bits(state.ranks) {
            let (Flag { literal, weight }, position) = self.by_rank[rank as usize];
            let (is_too_heavy, is_needed) = (weight > state.up - least, weight > state.down + greatest);
            if is_too_heavy == is_needed {
                if is_needed {
                    return Err(Failure(()));
                }
                break;
            }
            store.keep(literal.var, select_unpredictable(is_needed, literal.mask, !literal.mask))?;
            state.settle(weight, is_needed);
            (state.positions, state.ranks) = (state.positions ^ position, state.ranks & (state.ranks - 1));
        }
        store.set_cells_from(self.state, [state.up as u64, state.down as u64, state.positions, state.ranks]);
        let bounds = (least.max(-state.down), greatest.min(state.up));
        if let Some(total) = self.total.filter(|_| bounds != (least, greatest)) {
            total.set_lo(store, bounds.0, |_| {})?;
            total.set_hi(store, bounds.1, |_| {})?;
            if total.bounds(store) != bounds {
                return Ok(Status::Open);
            }
        }
        Ok(if state.is_within(bounds, self.give) { Status::Entailed } else { Status::Stable })
    }

    fn is_entailed(&self, store: &Plain) -> bool {
        self.read(store).is_within(self.total.map_or((0, 0), |total| total.bounds(store)), self.give)
    }
}
