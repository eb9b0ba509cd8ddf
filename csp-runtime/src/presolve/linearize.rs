//! Gathers the linear rows of the presolved model, and the scopes of its constraints.

use std::collections::HashSet;

use super::{Kind, Linear, Presolver, cost};
use crate::engine::LinearRows;
use crate::model::flat::Operand;
use crate::store::{Atom, DeclaredBounds, Op, Relation, VarId};

fn add_linear(linear: &Linear, rows: &mut LinearRows<'_>) {
    if linear.relation != Relation::NotEqual {
        linear.terms.iter().for_each(|&(a, x)| _ = rows.value(a, x.into()));
        if linear.relation == Relation::Equal { rows.equals(-linear.constant) } else { rows.at_most(-linear.constant) }
    }
}

fn add_clause(atoms: impl IntoIterator<Item = Atom>, rows: &mut LinearRows<'_>) {
    atoms.into_iter().for_each(|atom| _ = rows.truth(1, atom));
    rows.at_least(1);
}

impl Presolver {
    pub(super) fn linearize(&mut self) {
        let indicated = self.indicated();
        let (mut rows, mut scope, mut arrays) =
            (LinearRows::new(&self.variables.domains, &indicated), Vec::new(), HashSet::new());
        let has_begun = self.interrupted.take().is_some();
        for (at, row) in self.rows.iter_mut().enumerate() {
            if (at + 1).is_multiple_of(super::ROWS_BETWEEN_LOOKS) && self.alarm.has_rung() {
                // It starts afresh. After a second time the model does without, so that short runs get somewhere.
                return self.interrupted = (!has_begun).then_some(0);
            }
            let (truth, is_reified) = (row.head.condition.atom, row.head.condition.is_reified);
            (rows.condition, rows.defines, rows.is_stated) = (truth, row.head.defines, true);
            scope.clear();
            scope.push(truth.var);
            match &row.kind {
                Kind::Gone => continue,
                Kind::Linear(linear) => {
                    scope.extend(linear.terms.iter().map(|term| term.1));
                    add_linear(linear, &mut rows);
                    if is_reified {
                        let mut opposite = linear.clone();
                        opposite.negate();
                        rows.condition = !truth;
                        add_linear(&opposite, &mut rows);
                    }
                }
                Kind::Clause(atoms) => {
                    scope.extend(atoms.iter().map(|atom| atom.var));
                    rows.condition = Atom::TRUE;
                    add_clause(atoms.iter().copied().chain([!truth]), &mut rows);
                    atoms.iter().filter(|_| is_reified).for_each(|&atom| add_clause([!atom, truth], &mut rows));
                }
                Kind::Other(constraint) => constraint.relax(&mut rows),
                Kind::Opaque(..) => {}
            }
            row.visit(&mut |operand| match operand {
                Operand::Var(x) => scope.push(x.id()),
                Operand::Atom(&mut Atom { var: x, .. }) | Operand::Pinned(x) => scope.push(x),
                Operand::Array(xs) if arrays.insert(xs.as_ptr()) => scope.extend(xs.iter().map(|x| x.id())),
                Operand::Array(_) | Operand::Unknown => {}
            });
            scope.retain(|&x| self.variables.value(x.into()).is_none());
            rows.gathered.add_scope(&scope);
        }
        let mut linearization = rows.gathered;
        if let Some(objective) = self.model.directives.objective {
            linearization.cost = cost::expand(objective.cost, &linearization, &self.variables.domains, &indicated);
        }
        self.model.directives.linearization = linearization;
    }

    /// For each variable that is only the truth of an atom of a larger domain, that atom.
    fn indicated(&self) -> Vec<Atom> {
        let mut indicated = vec![Atom::FALSE; self.variables.len()];
        let is_larger =
            |x: VarId| self.variables.declared()[x.index()].1.abs_diff(self.variables.declared()[x.index()].0) > 1;
        for row in self.rows.iter().filter(|row| row.head.condition.is_reified) {
            if let (Kind::Clause(atoms), truth) = (&row.kind, row.head.condition.atom)
                && let [atom] = **atoms
                && is_larger(atom.var)
                && self.variables.is_two_valued(truth.var)
                && indicated[truth.var.index()] == Atom::FALSE
            {
                indicated[truth.var.index()] = if truth.op == Op::Ge { atom } else { !atom };
            }
        }
        indicated
    }
}
