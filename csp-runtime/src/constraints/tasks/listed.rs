//! The constraints on tasks as the macro states them: one list, with the numbers of each task in a row.

// The functions are `#[inline]` so that only the programs that use them compile them.

use crate::constraints::decided::Member;
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::{Fault, StoredRows};
use crate::store::{Atom, DeclaredBounds, Var};

/// The starts and the ends of items that are so many ranges and then so many other numbers, and those numbers.
#[inline]
fn columns<T: Copy>(cells: &[T], ranges: usize, others: usize) -> [Vec<T>; 3] {
    let items = || cells.chunks(2 * ranges + others);
    let side =
        |side: usize| items().flat_map(|item| item[..2 * ranges].iter().skip(side).step_by(2)).copied().collect();
    [side(0), side(1), items().flat_map(|item| &item[2 * ranges..]).copied().collect()]
}

impl Builder {
    /// As [`columns`], and then the presences.
    #[inline]
    fn listed(&mut self, members: &[Member], ranges: usize, others: usize) -> [Vec<Var>; 4] {
        let [starts, ends, numbers] =
            columns(&members.iter().map(|member| member.0).collect::<Vec<_>>(), ranges, others);
        [
            starts,
            ends,
            numbers,
            members.iter().step_by(2 * ranges + others).map(|member| self.indicator(member.1)).collect(),
        ]
    }

    /// Posts `no_overlap(tasks)`, where each has a constant number of `dimensions`.
    #[inline]
    pub fn no_overlap_of(
        &mut self,
        goal: Goal,
        how: Consistency,
        tasks: &[Member],
        dimensions: Var,
    ) -> Result<Atom, Fault> {
        let [starts, ends, _, presences] = self.listed(tasks, self.bounds(dimensions).0 as usize, 0);
        self.no_overlap_ranges(goal, how, &starts, &ends, &presences)
    }

    /// Posts `cumulative(tasks, capacity)`.
    #[inline]
    pub fn cumulative_of(
        &mut self,
        goal: Goal,
        how: Consistency,
        tasks: &[Member],
        capacity: Var,
    ) -> Result<Atom, Fault> {
        let [starts, ends, demands, presences] = self.listed(tasks, 1, 1);
        self.cumulative_ranges(goal, how, &starts, &ends, &presences, &demands, capacity)
    }

    /// Posts `no_overlap_with_setups(tasks, setups)`.
    #[inline]
    pub fn no_overlap_with_setups_of(
        &mut self,
        goal: Goal,
        how: Consistency,
        tasks: &[Member],
        setups: &StoredRows<'_>,
    ) -> Result<Atom, Fault> {
        let [starts, ends, kinds, presences] = self.listed(tasks, 1, 1);
        self.no_overlap_with_setups(goal, how, &starts, &ends, &presences, &kinds, setups)
    }
}

/// What they mean, for the tasks that are there.
pub mod meaning {
    use super::{StoredRows, columns};
    use crate::constraints::{boxes, cumulative, no_overlap};

    /// No two share a point.
    pub fn no_overlap_of(tasks: &[i128], dimensions: i128) -> bool {
        let [starts, ends, _] = columns(tasks, dimensions as usize, 0);
        boxes::meaning::no_overlap_ranges(&starts, &ends, &vec![1; starts.len() / dimensions as usize])
    }

    /// Their demands stay within `capacity`.
    pub fn cumulative_of(tasks: &[i128], capacity: i128) -> bool {
        let [starts, ends, demands] = columns(tasks, 1, 1);
        cumulative::meaning::cumulative_ranges(&starts, &ends, &vec![1; starts.len()], &demands, capacity)
    }

    /// Each two have their setup between them.
    pub fn no_overlap_with_setups_of(tasks: &[i128], setups: &StoredRows<'_>) -> bool {
        let [starts, ends, kinds] = columns(tasks, 1, 1);
        no_overlap::meaning::no_overlap_with_setups(&starts, &ends, &vec![1; starts.len()], &kinds, setups)
    }
}
