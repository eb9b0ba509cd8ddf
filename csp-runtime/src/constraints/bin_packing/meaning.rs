//! What `bin_packing` means, by plain evaluation.

/// Each of `bins` is a position in `loads`, and each load is the sum of the sizes in its bin.
pub fn bin_packing(bins: &[i128], sizes: &[i128], loads: &[i128]) -> bool {
    let mut totals = vec![0; loads.len()];
    let mut items = bins.iter().zip(sizes);
    items.all(|(&bin, size)| {
        usize::try_from(bin).ok().and_then(|bin| totals.get_mut(bin)).map(|total| *total += size).is_some()
    }) && totals == loads
}
