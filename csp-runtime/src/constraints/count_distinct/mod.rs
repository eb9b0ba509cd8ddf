//! The row of `count_distinct`. Narrow lists also get an atom for each value, in `decided`.

pub mod propagator;
#[cfg(test)]
mod tests;

use propagator::Values;

use super::decided::Member;
use crate::engine::{Lowering, Stopped};
use crate::model::flat::{Builder, Constraint, Function, Goal, Head, Meaning, Operand, Visit};
use crate::model::tape::Fault;
use crate::store::{Atom, Var};

struct Counted {
    members: Vec<Member>,
    result: Var,
    /// Whether other rows say as much.
    is_redundant: bool,
}

impl Builder {
    /// How many different values the members that are there have. `known` is that number, if other rows count it.
    pub(super) fn values_among(&mut self, members: &[Member], known: Option<Var>) -> Result<Var, Fault> {
        let row = |result| Counted { members: members.to_vec(), result, is_redundant: known.is_some() };
        if let Some(result) = known {
            self.post(Goal::HOLDS, row(result));
            return Ok(result);
        }
        let result = self.result(members.iter().any(|member| member.1 == Atom::TRUE).into(), members.len() as i128)?;
        Ok(self.define(result, row(result)))
    }
}

impl Constraint for Counted {
    fn lower(self: Box<Self>, head: Head, network: &mut Lowering) -> Result<(), Stopped> {
        Box::new(Values::new(self.members, self.result)).lower(head, network)
    }

    fn visit(&mut self, visit: Visit<'_>) {
        for (x, is_there) in &mut self.members {
            visit(Operand::Var(x));
            visit(Operand::Atom(is_there));
        }
        visit(Operand::Var(&mut self.result));
    }

    fn meaning(&self) -> Meaning {
        if self.is_redundant {
            Meaning::Redundant
        } else {
            Meaning::function(self.result, Function::Values(self.members.clone()))
        }
    }
}
