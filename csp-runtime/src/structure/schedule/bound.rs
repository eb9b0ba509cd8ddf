//! A bound on the end of a schedule, from the work that a set of machines or a shared resource must do.

use std::collections::BTreeSet;

use super::{Activity, Mode, Resource, Schedule};
use crate::structure::NONE;

/// The most sets of machines that are tried. Each takes a pass over the modes.
const MOST_SETS: usize = 200;

fn possible(activity: &Activity) -> impl Iterator<Item = (usize, &Mode)> + Clone {
    activity.modes.iter().enumerate().filter(|mode| mode.1.is_possible)
}

impl Schedule {
    /// No schedule starts its sink sooner. It needs every mode that a solution can have.
    pub(super) fn least_end(&self, sink: usize) -> Option<i64> {
        let count = self.activities.len();
        // By activity and mode: the earliest start, and the least time from that to the sink's.
        let mut heads: Vec<Vec<i64>> =
            self.activities.iter().map(|it| it.modes.iter().map(|mode| mode.release).collect()).collect();
        let mut tails: Vec<Vec<i64>> =
            (0..count).map(|at| vec![if at == sink { 0 } else { NONE }; heads[at].len()]).collect();
        let (mut ranks, mut lags): (_, Vec<_>) = (vec![0; count], self.lags.iter().collect());
        self.order.iter().enumerate().for_each(|(rank, &activity)| ranks[activity] = rank);
        crate::sort::unstable_by_key(&mut lags, |lag| ranks[lag.from]);
        for lag in &lags {
            for (to, _) in possible(&self.activities[lag.to]) {
                let head = possible(&self.activities[lag.from])
                    .map(|(from, _)| heads[lag.from][from] + lag.time(from, to))
                    .min()?;
                heads[lag.to][to] = heads[lag.to][to].max(head);
            }
        }
        for lag in lags.iter().rev() {
            for (from, _) in possible(&self.activities[lag.from]) {
                let tail =
                    possible(&self.activities[lag.to]).map(|(to, _)| tails[lag.to][to] + lag.time(from, to)).min()?;
                tails[lag.from][from] = tails[lag.from][from].max(tail);
            }
        }
        let machines = |it: &Activity| -> Vec<usize> {
            let used = possible(it).flat_map(|mode| &mode.1.usages).map(|usage| usage.resource);
            used.filter(|&at| matches!(self.resources[at], Resource::Machine(_)))
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect()
        };
        let alternatives: BTreeSet<Vec<usize>> =
            self.activities.iter().map(machines).filter(|set| set.len() > 1).collect();
        let all: Vec<usize> = alternatives.iter().flatten().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let sets = (0..self.resources.len()).map(|at| vec![at]).chain([all]).chain(alternatives);
        let ends = sets.take(MOST_SETS).filter_map(|set| self.end_of_work(&set, &heads, &tails));
        ends.chain([heads[sink][0]]).max()
    }

    /// When the sink can start at the earliest, if the resources in `set` work without a pause.
    fn end_of_work(&self, set: &[usize], heads: &[Vec<i64>], tails: &[Vec<i64>]) -> Option<i64> {
        let capacity =
            |&at: &usize| if let Resource::Shared(capacity) = self.resources[at] { i128::from(capacity) } else { 1 };
        let (mut work, mut head, mut tail) = (0, i64::MAX, i64::MAX);
        for (at, activity) in self.activities.iter().enumerate() {
            let inside = |mode: &Mode| {
                mode.usages.iter().filter(|usage| set.contains(&usage.resource)).copied().collect::<Vec<_>>()
            };
            let energy = |mode: &Mode| {
                inside(mode).iter().map(|usage| i128::from(usage.duration) * i128::from(usage.demand)).sum::<i128>()
            };
            let least = possible(activity).map(|mode| energy(mode.1)).min()?;
            if least > 0 && possible(activity).all(|mode| tails[at][mode.0] > NONE / 2) {
                work += least;
                for (mode, usage) in
                    possible(activity).flat_map(|(at, mode)| inside(mode).into_iter().map(move |usage| (at, usage)))
                {
                    head = head.min(heads[at][mode] + usage.offset);
                    tail = tail.min(tails[at][mode] - usage.offset - usage.duration);
                }
            }
        }
        let capacity = Some(set.iter().map(capacity).sum::<i128>()).filter(|&capacity| capacity > 0 && work > 0)?;
        (i128::from(head) + (work + capacity - 1) / capacity + i128::from(tail)).try_into().ok()
    }
}
