//! The builder's methods for a model's search.

use super::{Builder, Goal};
use crate::engine::{CONFLICT_WINDOW, Order, Phase, Purpose, Split};
use crate::store::{Atom, Var};

impl Builder {
    /// Adds a phase of the search.
    pub fn search(&mut self, vars: Vec<Var>, order: Order, split: Split) {
        let longest = if self.mode.purpose == Purpose::Conflict { CONFLICT_WINDOW } else { vars.len() };
        for from in (0..vars.len().max(1)).step_by(longest.max(1)) {
            self.model.glossary.phases.push(self.origin);
            self.model.directives.phases.push(Phase {
                vars: vars[from..vars.len().min(from + longest)].to_vec(),
                order,
                split,
            });
        }
    }

    /// Posts a disjunction on whose disjuncts search branches before any variable.
    pub fn split_cases(&mut self, goal: Goal, disjuncts: Vec<Atom>) -> Atom {
        let unguarded = match goal {
            Goal::Implied(guard) if guard != Atom::TRUE => Some(!guard),
            _ => None,
        };
        self.model.glossary.cases.push(self.origin);
        self.model.directives.cases.push(disjuncts.iter().copied().chain(unguarded).collect());
        self.any(goal, disjuncts)
    }
}
