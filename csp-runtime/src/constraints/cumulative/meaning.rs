//! What `cumulative` means, by plain evaluation.

use crate::sort;

/// No duration or demand is negative, and the running demands never add up to more than `capacity`.
pub fn cumulative(starts: &[i128], durations: &[i128], demands: &[i128], capacity: i128) -> bool {
    durations.iter().chain(demands).all(|&amount| amount >= 0)
        && peak_load(starts, durations, demands.iter().copied()) <= capacity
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
