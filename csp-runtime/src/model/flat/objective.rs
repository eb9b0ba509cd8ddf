//! The builder's methods for objectives and soft constraints.
//!
//! After its declared variables, a model's outputs have the penalty of each part with soft constraints, and then the
//! members of an objective that is a tuple.

use super::{Builder, Goal};
use crate::engine::{Objective, Purpose};
use crate::model::tape::{Fault, Reader};
use crate::store::{Atom, DeclaredBounds, LIMIT, Relation, Sum, Var};

#[derive(Default)]
pub(crate) struct Objectives {
    /// The weight of all soft constraints, also of those that are still to come.
    pub total_weight: i64,
    /// The weight of each so far, and a variable that is 1 where it is broken.
    soft: Vec<(i128, Var)>,
    /// The penalty, if the objective has asked for it before the last soft constraint.
    early_penalty: Option<Var>,
    penalties_of_parts: Vec<Var>,
    members: Vec<Var>,
}

impl Builder {
    /// Sets the objective.
    pub fn optimize(&mut self, value: Var, defined: Atom, maximize: bool) {
        self.model.glossary.objective = self.origin;
        self.model.directives.objective =
            Some(Objective { cost: if maximize { -value } else { value }, maximize, defined });
    }

    /// Sets an objective of several members. A run optimises one of them, which its mode names.
    pub fn optimize_in_order(&mut self, members: Vec<Var>, defined: Atom, maximize: bool) {
        // A trace is one tree, so it takes them all at once.
        let combined = (self.mode.purpose == Purpose::Trace).then(|| self.combined(&members)).flatten();
        self.optimize(combined.unwrap_or(members[usize::from(self.mode.priority)]), defined, maximize);
        self.objectives.members = members;
    }

    /// One number that is ordered as the tuple of `members` is, if that is within the limit.
    fn combined(&mut self, members: &[Var]) -> Option<Var> {
        let (mut sum, mut weight) = (Sum::new(), 1_i128);
        for &x in members.iter().rev() {
            let (lo, hi) = self.bounds(x);
            sum.add(weight, x);
            sum.add_constant(-weight, lo.into());
            weight = weight.checked_mul(i128::from(hi.abs_diff(lo)) + 1).filter(|&values| values <= LIMIT.into())?;
        }
        self.linear(sum).ok()
    }

    /// Adds a soft constraint with this truth, which applies where `goal` does.
    pub fn soften(&mut self, goal: Goal, weight: i128, truth: Atom) {
        let guard = if let Goal::Implied(guard) = goal { guard } else { Atom::TRUE };
        let is_broken = self.all(Goal::Reified, vec![guard, !truth]);
        let indicator = self.indicator(is_broken);
        self.objectives.soft.push((weight, indicator));
    }

    /// Names the whole penalty, before all that it adds up has been posted.
    pub fn name_early_penalty(&mut self) {
        let penalty = self.variable(0, self.objectives.total_weight);
        self.objectives.early_penalty = Some(self.caption(penalty, "penalty()"));
        self.name_integer(penalty, Atom::TRUE);
    }

    /// Names the penalty of the soft constraints from the one whose number is next on the tape. `was_early` if it is
    /// the one that [`Self::name_early_penalty`] has named.
    pub fn name_penalty(&mut self, data: &mut Reader<'_>, was_early: bool) -> Result<(), Fault> {
        let mut sum = Sum::new();
        for position in data.reference().index()..self.objectives.soft.len() {
            let (weight, is_broken) = self.objectives.soft[position];
            self.note_read(is_broken.id());
            sum.add(weight, is_broken);
        }
        let penalty = match self.objectives.early_penalty.filter(|_| was_early) {
            Some(penalty) => {
                sum.add(-1, penalty);
                self.compare(Goal::HOLDS, sum, Relation::Equal).map(|_| penalty)?
            }
            None => self.linear(sum)?,
        };
        self.caption(penalty, "penalty()");
        self.name_integer(penalty, Atom::TRUE);
        Ok(())
    }

    /// Minimises `penalty`, or if that is a part's only keeps it for the part's solution.
    pub fn minimize_penalty(&mut self, is_part: bool, penalty: Var) {
        if is_part {
            self.objectives.penalties_of_parts.push(penalty)
        } else {
            self.optimize(penalty, Atom::TRUE, false)
        }
    }

    /// Adds the outputs that follow the declared variables.
    pub(crate) fn add_objective_outputs(&mut self) {
        let Objectives { penalties_of_parts, members, .. } = &self.objectives;
        self.model.directives.outputs.extend(penalties_of_parts.iter().chain(members));
    }
}
