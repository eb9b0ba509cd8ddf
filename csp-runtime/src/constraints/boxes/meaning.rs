//! What `no_overlap` of ranges and of boxes means, by plain evaluation.

use crate::sort;

/// No two of the items whose presence is 1 share a point. Each has equally many ranges, one for each dimension.
pub fn no_overlap_ranges(starts: &[i128], ends: &[i128], presences: &[i128]) -> bool {
    let dimensions = starts.len() / presences.len().max(1);
    let is_there = |&item: &usize| {
        presences[item] == 1 && (0..dimensions).all(|k| starts[item * dimensions + k] < ends[item * dimensions + k])
    };
    let mut firsts: Vec<usize> = (0..presences.len()).filter(is_there).map(|item| item * dimensions).collect();
    sort::unstable_by_key(&mut firsts, |&first| starts[first]);
    firsts.iter().enumerate().all(|(at, &a)| {
        let mut near = firsts[at + 1..].iter().take_while(|&&b| starts[b] < ends[a]);
        near.all(|&b| (1..dimensions).any(|k| ends[a + k] <= starts[b + k] || ends[b + k] <= starts[a + k]))
    })
}
