//! Sorts that are quick to compile. Each use of the standard library's would add thousands of
//! lines of machine code to the build of every program.

/// Up to this length, insertion is the fastest.
const SHORT: usize = 20;

/// Sorts without allocating.
pub(crate) fn unstable<T: Copy + Ord>(items: &mut [T]) {
    quicksort(items, &T::lt);
}

/// Sorts without allocating. Items with the same key come in any order.
pub(crate) fn unstable_by_key<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    quicksort(items, &|a, b| key(a) < key(b));
}

/// Pivots are pseudorandom, so the expected time is `n log n` whatever the pattern of the items.
#[inline(never)]
fn quicksort<T: Copy>(mut items: &mut [T], less: &impl Fn(&T, &T) -> bool) {
    let mut random = items.len() as u64;
    while items.len() > SHORT {
        let mut sorted = 1;
        while sorted < items.len() && !less(&items[sorted], &items[sorted - 1]) {
            sorted += 1;
        }
        if sorted == items.len() {
            return;
        }
        random = random.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let pivot = items[((u128::from(random) * items.len() as u128) >> 64) as usize];
        let below = partition(items, |item| less(item, &pivot));
        if below == 0 {
            let least = partition(items, |item| !less(&pivot, item));
            items = &mut items[least..];
            continue;
        }
        // Recursion on the shorter part keeps the stack shallow.
        let (left, right) = items.split_at_mut(below);
        let (shorter, longer) = if left.len() < right.len() { (left, right) } else { (right, left) };
        quicksort(shorter, less);
        items = longer;
    }
    for next in 1..items.len() {
        let (item, mut place) = (items[next], next);
        while place > 0 && less(&item, &items[place - 1]) {
            items[place] = items[place - 1];
            place -= 1;
        }
        items[place] = item;
    }
}

/// Moves the items that go first to the front, without a branch to mispredict, and counts them.
fn partition<T: Copy>(items: &mut [T], goes_first: impl Fn(&T) -> bool) -> usize {
    let mut count = 0;
    for next in 0..items.len() {
        let item = items[next];
        items.swap(next, count);
        count += usize::from(goes_first(&item));
    }
    count
}

/// Sorts stably, in linear time, by keys that are positions in some list.
pub(crate) fn by_index<T: Copy>(items: &mut [T], index: impl Fn(&T) -> usize) {
    let (mut greatest, mut is_sorted) = (0, true);
    for item in &*items {
        is_sorted &= index(item) >= greatest;
        greatest = greatest.max(index(item));
    }
    if is_sorted {
        return;
    }
    let (unsorted, mut places) = (items.to_vec(), vec![0; greatest + 1]);
    for item in &unsorted {
        places[index(item)] += 1;
    }
    let mut start = 0_usize;
    for place in &mut places {
        start += std::mem::replace(place, start);
    }
    for item in &unsorted {
        let place = &mut places[index(item)];
        items[*place] = *item;
        *place += 1;
    }
}

/// Sorts stably, for code that runs seldom.
pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a) < key(b));
}

/// Sorts stably, for code that runs seldom. Only the comparison and the swap are compiled for each use.
pub(crate) fn by<T>(items: &mut [T], less: impl Fn(&T, &T) -> bool) {
    let order = sorted_positions(items.len(), &|a, b| less(&items[a], &items[b]));
    arrange(order, &mut |a, b| items.swap(a, b));
}

/// The positions below `len` in order, by merge sort.
#[inline(never)]
fn sorted_positions(len: usize, less: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    let (mut order, mut left, mut width) = ((0..len).collect::<Vec<_>>(), Vec::new(), 1);
    while width < len {
        for pair in order.chunks_mut(2 * width) {
            if pair.len() <= width || !less(pair[width], pair[width - 1]) {
                continue;
            }
            pair[..width].clone_into(&mut left);
            let mut right = width;
            for (taken, &position) in left.iter().enumerate() {
                while right < pair.len() && less(pair[right], position) {
                    pair[taken + right - width] = pair[right];
                    right += 1;
                }
                pair[taken + right - width] = position;
            }
        }
        width *= 2;
    }
    order
}

/// Brings the item at `order[i]` to `i`, a cycle at a time.
#[inline(never)]
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sort_agrees_with_the_standard_one() {
        let patterns: [fn(usize) -> usize; 6] =
            [|i| i, |i| 3000 - i, |_| 7, |i| i % 3, |i| i.abs_diff(40), |i| (i * i * 31 + i * 17) % 1009];
        for pattern in patterns {
            for len in (0..70).chain([255, 256, 257, 3000]) {
                let items: Vec<(usize, usize)> = (0..len).map(|i| (pattern(i), i)).collect();
                let sorted = |sort: fn(&mut [(usize, usize)])| {
                    let mut items = items.clone();
                    sort(&mut items);
                    items
                };
                let expected = sorted(<[_]>::sort);
                assert_eq!(sorted(unstable), expected);
                assert_eq!(sorted(|items| by_key(items, |item| item.0)), expected);
                assert_eq!(sorted(|items| by_index(items, |item| item.0)), expected);
                let mut loosely = sorted(|items| unstable_by_key(items, |item| item.0));
                assert!(loosely.is_sorted_by_key(|item| item.0));
                loosely.sort();
                assert_eq!(loosely, expected);
            }
        }
    }
}
