//! The automata of the `regular` constraint.

use super::{Fault, Int, Rows, Scalar};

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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// The start, the accepting states, and then each transition.
    rows: Vec<Vec<Int>>,
}

impl Automaton {
    /// The automaton with these `(from, value, to)` transitions.
    #[must_use]
    pub fn new<State: Scalar, Letter: Scalar>(
        start: State,
        accepting: impl IntoIterator<Item = State>,
        transitions: impl IntoIterator<Item = (State, Letter, State)>,
    ) -> Self {
        let mut rows = vec![vec![start.int()], accepting.into_iter().map(|state| state.int()).collect()];
        rows.extend(transitions.into_iter().map(|(from, value, to)| vec![from.int(), value.int(), to.int()]));
        Self { rows }
    }
}

#[diagnostic::do_not_recommend]
impl Rows for Automaton {
    fn rows(&self) -> Result<Vec<Vec<Int>>, Fault> {
        Ok(self.rows.clone())
    }
}
