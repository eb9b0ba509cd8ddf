//! What `cumulative` means, by plain evaluation.

use crate::sort;

/// No duration or demand is negative, and the running demands never add up to more than `capacity`.
pub fn cumulative(starts: &[i128], durations: &[i128], demands: &[i128], capacity: i128) -> bool {
    durations.iter().chain(demands).all(|&amount| amount >= 0)
        && peak_load(starts, durations, demands.iter().copied()) <= capacity
}

/// The same for the ranges whose presence is 1. One that ends before it starts is empty.
pub fn cumulative_ranges(starts: &[i128], ends: &[i128], presences: &[i128], demands: &[i128], capacity: i128) -> bool {
    let durations: Vec<i128> = starts.iter().zip(ends).map(|(start, end)| (end - start).max(0)).collect();
    let demands: Vec<i128> = demands.iter().zip(presences).map(|(demand, presence)| demand * presence).collect();
    cumulative(starts, &durations, &demands, capacity)
}

pub(crate) fn peak_load(starts: &[i128], durations: &[i128], demands: impl Iterator<Item = i128>) -> i128 {
    let mut changes = Vec::new();
    for ((&start, &duration), demand) in starts.iter().zip(durations).zip(demands) {
        if duration > 0 {
            changes.push((start, demand));
            changes.push((start + duration, -demand));
        }
    }
    // At one time, the load falls before it rises.
    sort::unstable(&mut changes);
    let (mut load, mut peak) = (0, 0);
    for (_, change) in changes {
        load += change;
        peak = peak.max(load);
    }
    peak
}
