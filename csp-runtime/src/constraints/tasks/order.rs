//! Orders of tasks that are kept from one run to the next, because they change little.

use crate::sort;

/// After so many moves for each entry, insertion gives way to a full sort. It is faster only while little has changed.
const MOVES_PER_ENTRY: usize = 8;

/// A task, with the time that it is sorted by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Keyed {
    pub time: i64,
    pub task: usize,
}

/// All tasks, by increasing time.
#[derive(Clone, Debug)]
pub(crate) struct Order(Box<[Keyed]>);

impl Order {
    pub fn new(tasks: usize) -> Self {
        Self((0..tasks).map(|task| Keyed { time: 0, task }).collect())
    }

    /// Sorts by the tasks' new times: in linear time if few have moved, and `n log n` at worst.
    #[inline]
    pub fn update(&mut self, time: impl Fn(usize) -> i64) {
        self.0.iter_mut().for_each(|entry| entry.time = time(entry.task));
        resort(&mut self.0);
    }

    pub fn entries(&self) -> &[Keyed] {
        &self.0
    }
}

fn resort(entries: &mut [Keyed]) {
    let (mut moves, most_moves) = (0, MOVES_PER_ENTRY * entries.len());
    for next in 1..entries.len() {
        let entry = entries[next];
        if entries[next - 1].time <= entry.time {
            continue;
        }
        let mut place = next;
        while place > 0 && entries[place - 1].time > entry.time {
            entries[place] = entries[place - 1];
            place -= 1;
        }
        entries[place] = entry;
        moves += next - place;
        if moves > most_moves {
            return sort::unstable_by_key(entries, |entry| entry.time);
        }
    }
}
