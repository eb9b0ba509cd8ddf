//! The automata of the `regular` constraint.

use std::fmt;

use super::rows::{Order, RowWriter};
use super::unordered::is_hashed;
use super::{Fault, Int, Rows, Runs, Scalar};

/// A finite automaton, for `regular(xs, &automaton)`.
///
/// States and values may each be integers, `bool`s, or an enum declared in `csp!`. A value without
/// a transition is rejected. A state may have several transitions for one value; a word is then
/// accepted if any path for it ends in an accepting state.
///
/// ```
/// use csp_runtime::Automaton;
///
/// // No two ones in a row.
/// let automaton = Automaton::new(0, [0, 1], [(0, 0, 0), (0, 1, 1), (1, 0, 0)]);
/// ```
#[derive(Clone)]
pub struct Automaton {
    /// The start, the accepting states, and then each transition.
    rows: Vec<Vec<Int>>,
    /// Whether a hash collection has decided their order.
    is_unordered: bool,
}

impl PartialEq for Automaton {
    fn eq(&self, other: &Self) -> bool {
        self.rows == other.rows
    }
}

impl Eq for Automaton {}

impl fmt::Debug for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Automaton").field("rows", &self.rows).finish()
    }
}

impl Automaton {
    /// The automaton with these `(from, value, to)` transitions.
    #[must_use]
    pub fn new<State: Scalar, Letter: Scalar>(
        start: State,
        accepting: impl IntoIterator<Item = State>,
        transitions: impl IntoIterator<Item = (State, Letter, State)>,
    ) -> Self {
        let is_unordered = is_hashed_like(&accepting) || is_hashed_like(&transitions);
        let mut rows = vec![vec![start.int()], accepting.into_iter().map(|state| state.int()).collect()];
        rows.extend(transitions.into_iter().map(|(from, value, to)| vec![from.int(), value.int(), to.int()]));
        Self { rows, is_unordered }
    }
}

fn is_hashed_like<T>(_: &T) -> bool {
    is_hashed::<T>()
}

#[diagnostic::do_not_recommend]
impl Rows for Automaton {
    fn add_rows(&self, rows: &mut RowWriter) -> Result<(), Fault> {
        rows.order = if self.is_unordered { Order::Automaton } else { Order::Given };
        let mut row = Runs::new();
        self.rows.iter().try_for_each(|numbers| {
            row.clear();
            numbers.iter().try_for_each(|&number| row.value(number))?;
            rows.push(&row)
        })
    }
}
