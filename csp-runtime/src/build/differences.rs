//! Differences and order literals, which the learning store applies itself.

use super::{Builder, Goal, Purpose};
use crate::domain::{Atom, Difference, Var};

/// The most differences that order literals may bring the model to.
const ORDER_BUDGET: usize = 1 << 19;

impl Builder {
    /// Whether the model is built for a store that takes differences.
    pub(super) fn learns(&self) -> bool {
        self.mode.purpose == Purpose::Learn && self.merges() || self.mode.purpose == Purpose::Conflict
    }

    /// Hands `x + gap <= y` to the store, if it may take it.
    pub(super) fn difference(&mut self, goal: Goal, x: Var, gap: i128, y: Var) -> Option<Atom> {
        match goal {
            _ if !self.learns() => None,
            Goal::Implied(guard) => {
                self.initial.differences.push(Difference::new(guard, x, gap, y)?);
                Some(Atom::TRUE)
            }
            Goal::Reified => self.one_order((x, gap), (y, 1 - gap)),
        }
    }

    /// A new atom that puts `y` at least its gap after `x`, and whose negation puts `x` after `y`.
    /// The gaps add up to more than 0, so the two variables decide it.
    fn one_order(&mut self, (x, after_x): (Var, i128), (y, after_y): (Var, i128)) -> Option<Atom> {
        Difference::new(Atom::TRUE, x, after_x, y).and(Difference::new(Atom::TRUE, y, after_y, x))?;
        let order = self.boolean();
        let halves = [Difference::new(order, x, after_x, y), Difference::new(!order, y, after_y, x)];
        self.initial.differences.extend(halves.into_iter().flatten());
        Some(order)
    }

    /// Whether there is room for an order literal for every two of so many tasks.
    pub(super) fn can_order(&self, tasks: usize) -> bool {
        self.learns() && self.initial.differences.len() + tasks * tasks <= ORDER_BUDGET
    }

    /// Posts that two tasks, each a start and a positive duration, run one after the other; false
    /// if their numbers are too large for that.
    pub(super) fn order(&mut self, (x, first): (Var, i64), (y, second): (Var, i64)) -> bool {
        // Tasks often meet on several resources.
        let pair = if x < y { (x, first, y, second) } else { (y, second, x, first) };
        let ordered = self.ordered.contains(&pair)
            || x.id() != y.id() && self.one_order((x, first.into()), (y, second.into())).is_some();
        self.ordered.extend(ordered.then_some(pair));
        ordered
    }
}
