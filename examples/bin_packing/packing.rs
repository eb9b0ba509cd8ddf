//! A propagator written by hand.

// ANCHOR: propagator
use csp_runtime::propagator::{Domains, Events, Failure, Propagator, Var, Why};

/// Item `i` goes into bin `bins[i]`, and no bin holds more than `capacity`.
#[derive(Clone)]
pub struct Packing {
    items: Vec<(Var, i64)>,
    capacity: i64,
    /// Room for the items that are placed: the bin, and the position in `items`.
    placed: Vec<(i64, usize)>,
}

impl Propagator for Packing {
    type Arguments = (Vec<Var>, Vec<i64>, i64);

    const EVENTS: Events = Events::FIXED;

    fn new((bins, weights, capacity): Self::Arguments) -> Result<Self, String> {
        if bins.len() != weights.len() {
            return Err(format!("{} items have {} weights", bins.len(), weights.len()));
        }
        if let Some(weight) = weights.iter().find(|weight| !(0..=capacity).contains(*weight)) {
            return Err(format!("the weight {weight} is not in 0..={capacity}"));
        }
        Ok(Self { items: bins.into_iter().zip(weights).collect(), capacity, placed: Vec::new() })
    }

    fn holds(&self, value: impl Fn(Var) -> i64) -> bool {
        self.items.iter().all(|&(bin, _)| {
            let together = self.items.iter().filter(|other| value(other.0) == value(bin));
            together.map(|item| i128::from(item.1)).sum::<i128>() <= self.capacity.into()
        })
    }

    fn propagate(&mut self, domains: &mut impl Domains) -> Result<(), Failure> {
        let Self { items, capacity, placed } = self;
        placed.clear();
        placed.extend(items.iter().enumerate().filter_map(|(i, item)| Some((domains.value(item.0)?, i))));
        placed.sort_unstable();
        for contents in placed.chunk_by(|a, b| a.0 == b.0) {
            let bin = contents[0].0;
            let room = contents.iter().fold(*capacity, |room, &(_, i)| room.saturating_sub(items[i].1));
            let because = |why: &mut Why| contents.iter().for_each(|&(_, i)| why.atom(items[i].0.eq(bin)));
            if room < 0 {
                return domains.fail_because(because);
            }
            for (i, &(item, weight)) in items.iter().enumerate() {
                if weight > room && !contents.contains(&(bin, i)) {
                    domains.enforce_because(item.ne(bin), because)?;
                }
            }
        }
        Ok(())
    }
}
// ANCHOR_END: propagator
