//! Tasks as ranges, and the global constraints on them.

use super::globals::{Global, global, list};
use super::term::{Kind, Term};
use super::{BoolExpr, IntExpr, Table, all};

/// A range `start..end` whose ends are expressions, and which may be optional. An empty one occupies nothing.
///
/// ```
/// use csp_runtime::dynamic::{Model, Task, no_overlap_tasks};
///
/// let mut m = Model::new();
/// let (start, rush) = (m.int("start", 0..=4), m.bool("rush"));
/// m.require(no_overlap_tasks([Task::new(start, start + 2), Task::new(1, 4).only_if(rush)]));
/// // Five starts without the rush order, and one with it.
/// assert_eq!(m.build()?.count()?, 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Task {
    start: IntExpr,
    end: IntExpr,
    presence: Option<BoolExpr>,
}

impl Task {
    /// The task that runs from `start` until just before `end`.
    pub fn new(start: impl Into<IntExpr>, end: impl Into<IntExpr>) -> Self {
        Self { start: start.into(), end: end.into(), presence: None }
    }

    /// The same task, which is there only where `condition` holds. Its ends need a value even where it is not.
    pub fn only_if(self, condition: impl Into<BoolExpr>) -> Self {
        let presence = match self.presence {
            Some(earlier) => earlier & condition.into(),
            None => condition.into(),
        };
        Self { presence: Some(presence), ..self }
    }
}

impl From<&Self> for Task {
    #[inline]
    fn from(task: &Self) -> Self {
        task.clone()
    }
}

/// The starts, the ends and the presences of items.
#[derive(Default)]
struct Columns([Vec<IntExpr>; 3]);

impl Columns {
    /// Adds an item, which is there if all of its tasks are.
    fn push(&mut self, tasks: impl IntoIterator<Item = Task>) {
        let ([starts, ends, presences], mut conditions) = (&mut self.0, Vec::new());
        for Task { start, end, presence } in tasks {
            starts.push(start);
            ends.push(end);
            conditions.extend(presence);
        }
        presences.push(match conditions.len() {
            0 => 1.into(),
            1 => conditions.remove(0).into(),
            _ => all(conditions).into(),
        });
    }

    /// The same for tasks that each come with a number, and a fourth list of those.
    fn with_numbers(tasks: impl IntoIterator<Item = (impl Into<Task>, impl Into<IntExpr>)>) -> [Term; 4] {
        let (mut columns, mut numbers) = (Self::default(), Vec::new());
        for (task, number) in tasks {
            columns.push([task.into()]);
            numbers.push(number.into());
        }
        let [starts, ends, presences] = columns.0.map(list);
        [starts, ends, presences, list(numbers)]
    }
}

/// That no two of `tasks` share a point.
pub fn no_overlap_tasks(tasks: impl IntoIterator<Item: Into<Task>>) -> BoolExpr {
    no_overlap_boxes(tasks.into_iter().map(|task| [task.into()]))
}

/// That no two of `boxes` share a point. A box is a range in each of up to three dimensions, and is there if they all are.
pub fn no_overlap_boxes<const DIMENSIONS: usize>(boxes: impl IntoIterator<Item = [Task; DIMENSIONS]>) -> BoolExpr {
    const { assert!(1 <= DIMENSIONS && DIMENSIONS <= 3, "a box has up to three dimensions") };
    let mut columns = Columns::default();
    boxes.into_iter().for_each(|ranges| columns.push(ranges));
    global(Global::NoOverlapRanges, columns.0.map(list))
}

/// That the demands of the running tasks never exceed `capacity`. Neither that nor the demand of a task that is there
/// may be negative.
pub fn cumulative_tasks(
    tasks: impl IntoIterator<Item = (impl Into<Task>, impl Into<IntExpr>)>,
    capacity: impl Into<IntExpr>,
) -> BoolExpr {
    let [starts, ends, presences, demands] = Columns::with_numbers(tasks);
    global(Global::CumulativeRanges, [starts, ends, presences, demands, list([capacity])])
}

/// That of any two tasks, each with its kind, the later starts at least `setups[kind of the earlier][its own kind]`
/// after the earlier ends. The table must be a square without negative times, and have a row for each kind.
pub fn no_overlap_with_setups(
    tasks: impl IntoIterator<Item = (impl Into<Task>, usize)>,
    setups: impl Into<Table>,
) -> BoolExpr {
    let [starts, ends, presences, kinds] = Columns::with_numbers(tasks);
    global(Global::NoOverlapWithSetups, [starts, ends, presences, kinds, Term::node(Kind::Rows(setups.into().0), [])])
}
