//! Chooses the propagators for one use of a relation.

// The functions are `#[inline]` so that only the programs that use them compile them.

use std::sync::Arc;

use super::scope::{Argument, Scope};
use super::{ByLookup, ByRows, ByRules, Column, RelationTable, Truth};
use crate::build::{Builder, Consistency, Goal};
use crate::data::Fault;
use crate::domain::{Atom, IntSet, Var, VarId};

/// Past this many rows it pays to remember which are left, as the general table propagator does.
const MAX_SCANNED_ROWS: usize = 1024;

impl RelationTable {
    /// Posts the relation on `arguments`, each a list of one variable.
    #[inline]
    pub fn post(&'static self, goal: Goal, arguments: &[Vec<Var>], builder: &mut Builder) -> Result<Atom, Fault> {
        let vars = arguments.concat();
        if self.rows.is_empty() {
            return Ok(builder.literal(goal, Atom::FALSE));
        }
        let Some(scope) = self.scope(&vars) else {
            return builder.table(goal, Consistency::Domain, &vars, &crate::data::StoredRows::new(&self.values()));
        };
        let (control, truth) = match goal {
            Goal::Implied(guard) => (guard, Atom::TRUE),
            Goal::Reified => {
                let truth = builder.boolean();
                (truth, truth)
            }
        };
        if control != Atom::TRUE {
            builder.post(Goal::HOLDS, Truth { scope: scope.clone(), control, reified: goal == Goal::Reified });
        }
        let goal = Goal::Implied(control);
        for (&x, column) in vars.iter().zip(self.columns) {
            builder.member(goal, x, &IntSet::range(column.first, column.last));
        }
        self.post_kernel(goal, scope, builder);
        Ok(truth)
    }

    #[inline]
    fn post_kernel(&'static self, goal: Goal, scope: Scope, builder: &mut Builder) {
        if let Some(program) = self.program() {
            let scheduler = builder.mode.scheduler;
            let kernel =
                ByRules::new(self, scope, Arc::clone(program), scheduler, |count| builder.cells(vec![0; count]));
            builder.post(goal, kernel);
        } else if let Some(kernel) = ByLookup::<3>::new(&scope) {
            builder.post(goal, kernel);
        } else if let Some(kernel) = ByLookup::<6>::new(&scope) {
            builder.post(goal, kernel);
        } else {
            builder.post(goal, ByRows(scope));
        }
    }

    /// The relation over `vars`, unless the general table propagator suits them better.
    #[inline]
    fn scope(&self, vars: &[Var]) -> Option<Scope> {
        // Rules and kernels take the columns to be independent, which costs pruning if they are not.
        let repeats = |i: usize| vars[i].id() != VarId::ZERO && vars[..i].iter().any(|x| x.id() == vars[i].id());
        if (0..vars.len()).any(repeats) || (self.scheduled.is_none() && self.row_count() > MAX_SCANNED_ROWS) {
            return None;
        }
        let arguments = vars.iter().zip(self.columns).map(|(&var, column)| Argument { var, first: column.first });
        Some(Scope { supports: Arc::clone(self.supports()?), arguments: arguments.collect() })
    }

    #[inline]
    fn values(&self) -> Vec<Vec<i128>> {
        let value = |(position, column): (u64, &Column)| i128::from(column.first) + i128::from(position);
        self.positions().map(|row| row.zip(self.columns).map(value).collect()).collect()
    }
}
