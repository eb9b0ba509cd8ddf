//! Chooses the propagators for one use of a relation.

// The functions are `#[inline]` so that only the programs that use them compile them.

use std::sync::Arc;

use super::scope::{Argument, Scope};
use super::{ByLookup, ByRows, ByRules, Column, RelationTable, Truth};
use crate::engine::{Lowering, Stopped};
use crate::model::flat::{Builder, Consistency, Constraint, Goal, Head, Operand, Visit};
use crate::model::tape::Fault;
use crate::store::{Atom, IntSet, Var, VarId};

/// Past this many rows it pays to remember which are left, as the general table propagator does.
const MAX_SCANNED_ROWS: usize = 1024;

/// Some variables, within its columns, are in a relation.
struct Related(&'static RelationTable, Scope);

impl Constraint for Related {
    #[inline]
    fn lower(self: Box<Self>, Head { condition, .. }: Head, network: &mut Lowering) -> Result<(), Stopped> {
        let Self(table, scope) = *self;
        if let Some(program) = table.program() {
            let (program, scheduler) = (Arc::clone(program), network.mode.scheduler);
            let by_rules = ByRules::new(table, scope, program, scheduler, |count| network.cells(vec![0; count]));
            network.post(condition, by_rules);
        } else if let Some(by_lookup) = ByLookup::<3>::new(&scope) {
            network.post(condition, by_lookup);
        } else if let Some(by_lookup) = ByLookup::<6>::new(&scope) {
            network.post(condition, by_lookup);
        } else {
            network.post(condition, ByRows(scope));
        }
        Ok(())
    }

    fn visit(&mut self, visit: Visit<'_>) {
        self.1.arguments.iter().for_each(|argument| visit(Operand::Pinned(argument.var.id())));
    }
}

impl RelationTable {
    /// Posts the relation on `arguments`, each a list of one variable.
    #[inline]
    pub fn post(&'static self, goal: Goal, arguments: &[Vec<Var>], builder: &mut Builder) -> Result<Atom, Fault> {
        let vars = arguments.concat();
        if self.rows.is_empty() {
            return Ok(builder.literal(goal, Atom::FALSE));
        }
        let Some(scope) = self.scope(&vars) else {
            return builder.table(
                goal,
                Consistency::Domain,
                &vars,
                &crate::model::tape::StoredRows::new(&self.values()),
            );
        };
        let condition = builder.condition(goal);
        let (control, reified) = (condition.atom, condition.is_reified);
        if control != Atom::TRUE {
            builder.post(Goal::HOLDS, Truth { scope: scope.clone(), control, reified });
        }
        for (&x, column) in vars.iter().zip(self.columns) {
            builder.member(Goal::Implied(control), x, &IntSet::range(column.first, column.last));
        }
        builder.post(Goal::Implied(control), Related(self, scope));
        Ok(condition.truth())
    }

    /// The relation over `vars`, unless the general table propagator suits them better.
    #[inline]
    fn scope(&self, vars: &[Var]) -> Option<Scope> {
        // All the propagators take the columns to be independent, which costs pruning if they are not.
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
