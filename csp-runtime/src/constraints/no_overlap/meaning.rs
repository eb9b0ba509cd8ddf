//! What `no_overlap` means, by plain evaluation.

use crate::constraints::cumulative::meaning::peak_load;
use crate::model::tape::StoredRows;

/// No two tasks run at one time. A task occupies `start..start + duration`, which may be empty.
pub fn no_overlap(starts: &[i128], durations: &[i128]) -> bool {
    peak_load(starts, durations, std::iter::repeat(1)) <= 1
}

/// Of any two ranges that are present and not empty, the later starts at least their setup after the earlier ends.
pub fn no_overlap_with_setups(
    starts: &[i128],
    ends: &[i128],
    presences: &[i128],
    kinds: &[i128],
    table: &StoredRows<'_>,
) -> bool {
    let setups: Vec<Vec<i128>> = table.iter().map(Iterator::collect).collect();
    let longest = setups.iter().flatten().copied().max().unwrap_or(0);
    let mut running: Vec<usize> = (0..starts.len()).filter(|&i| presences[i] == 1 && starts[i] < ends[i]).collect();
    crate::sort::unstable_by_key(&mut running, |&i| starts[i]);
    running.iter().enumerate().all(|(at, &i)| {
        let mut near = running[at + 1..].iter().take_while(|&&j| starts[j] < ends[i] + longest);
        near.all(|&j| ends[i] + setups[kinds[i] as usize][kinds[j] as usize] <= starts[j])
    })
}
