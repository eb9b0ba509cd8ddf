//! Chooses the propagators for one use of a relation.

use std::sync::Arc;

use super::layout::Field;
use super::scope::{Argument, Scope};
use super::supports::Supports;
use super::{ByLookup, ByRows, ByRules, RelationTable, Truth};
use crate::build::{Builder, Goal};
use crate::data::Fault;
use crate::domain::{Atom, IntSet, Var, VarId};

impl RelationTable {
    /// Posts the relation on `arguments`, each a list of one variable.
    pub fn post(&'static self, goal: Goal, arguments: &[Vec<Var>], builder: &mut Builder) -> Result<Atom, Fault> {
        let vars = arguments.concat();
        if self.rows.is_empty() {
            return Ok(builder.literal(goal, Atom::FALSE));
        }
        let Some(supports) = self.supports() else { return Err(Fault::new("too large")) };
        let scope = self.scope(&vars, supports);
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

    fn post_kernel(&'static self, goal: Goal, scope: Scope, builder: &mut Builder) {
        // The rules speak of distinct variables, so they do not cover a projection.
        let is_whole = scope.arguments.len() == self.columns.len();
        if let Some(program) = self.program().filter(|_| is_whole) {
            let scheduler = builder.mode.scheduler;
            let kernel =
                ByRules::new(self, scope, Arc::clone(program), scheduler, |count| builder.cells(vec![0; count]));
            builder.post(goal, kernel);
        } else if is_whole && let Some(kernel) = ByLookup::<3>::new(&scope) {
            builder.post(goal, kernel);
        } else if is_whole && let Some(kernel) = ByLookup::<6>::new(&scope) {
            builder.post(goal, kernel);
        } else {
            builder.post(goal, ByRows(scope));
        }
    }

    /// The relation over `vars`. Where columns share a variable, it is the rows on which they agree,
    /// with the first of those columns standing for all.
    fn scope(&self, vars: &[Var], supports: &Arc<Supports>) -> Scope {
        let argument = |i: usize| Argument { var: vars[i], first: self.columns[i].first };
        let shares = |i: usize, j: usize| vars[i].id() == vars[j].id() && vars[i].id() != VarId::ZERO;
        let leaders: Vec<usize> = (0..vars.len()).map(|i| (0..i).find(|&j| shares(i, j)).unwrap_or(i)).collect();
        let kept: Vec<usize> = (0..vars.len()).filter(|&i| leaders[i] == i).collect();
        let arguments = kept.iter().map(|&i| argument(i)).collect();
        let fields = Field::pack(kept.iter().map(|&i| self.columns[i].size())).filter(|_| kept.len() < vars.len());
        let Some(fields) = fields else { return Scope { supports: Arc::clone(supports), arguments } };

        let underneath = |row: &[u64], i: usize| vars[i].inner(self.columns[i].first + row[i] as i64);
        let rows = self.positions().map(Vec::from_iter);
        let agreeing = rows.filter(|row| (0..vars.len()).all(|i| underneath(row, i) == underneath(row, leaders[i])));
        let projected = agreeing.map(|row| kept.iter().map(move |&i| row[i]));
        Scope { supports: Arc::new(Supports::new(fields, projected)), arguments }
    }
}
