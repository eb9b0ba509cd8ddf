//! Boolean connectives, over atoms.

use super::{Body, Builder, Goal};
use crate::engine::{Condition, Gloss};
use crate::store::{Atom, DeclaredBounds, Op, Var, VarId};

impl Builder {
    /// Posts one atom.
    pub fn literal(&mut self, goal: Goal, atom: Atom) -> Atom {
        match goal {
            Goal::Reified => self.simplified(atom),
            Goal::Implied(_) if atom == Atom::TRUE => atom,
            Goal::Implied(_) => self.any(goal, vec![atom]),
        }
    }

    /// Posts that at least one of `atoms` holds.
    pub fn any(&mut self, goal: Goal, mut atoms: Vec<Atom>) -> Atom {
        if let Goal::Implied(guard) = goal {
            atoms.push(!guard);
        }
        let Some(atoms) = self.simplified_clause(atoms) else { return Atom::TRUE };
        match (goal, atoms.as_slice()) {
            (Goal::Reified, []) => Atom::FALSE,
            (Goal::Reified, &[atom]) => atom,
            (Goal::Reified, _) => self.reified_clause(atoms),
            _ => self.push(Condition::ALWAYS, VarId::ZERO, Body::Clause(atoms)),
        }
    }

    /// A new Boolean that holds exactly if one of `atoms` does.
    fn reified_clause(&mut self, atoms: Vec<Atom>) -> Atom {
        let truth = self.boolean();
        self.gloss(truth.var, || Gloss::Any(atoms.clone()));
        self.push(Condition::reified(truth), VarId::ZERO, Body::Clause(atoms))
    }

    /// Posts that all of `atoms` hold.
    pub fn all(&mut self, goal: Goal, mut atoms: Vec<Atom>) -> Atom {
        if goal == Goal::Reified {
            atoms.iter_mut().for_each(|atom| *atom = !*atom);
            return !self.any(goal, atoms);
        }
        for atom in atoms {
            self.literal(goal, atom);
        }
        Atom::TRUE
    }

    /// The goal of what must meet `goal` only if `condition` holds. A reified goal stays as it is.
    pub fn under(&mut self, goal: Goal, condition: Atom) -> Goal {
        match goal {
            Goal::Implied(guard) => Goal::Implied(self.all(Goal::Reified, vec![guard, condition])),
            Goal::Reified => goal,
        }
    }

    /// Posts `if condition { then } else { otherwise }`.
    pub fn either(&mut self, goal: Goal, condition: Atom, then: Atom, otherwise: Atom) -> Atom {
        let halves = vec![self.any(goal, vec![!condition, then]), self.any(goal, vec![condition, otherwise])];
        self.all(goal, halves)
    }

    /// Posts `a == b`.
    pub fn equivalent(&mut self, goal: Goal, a: Atom, b: Atom) -> Atom {
        self.either(goal, a, b, !b)
    }

    /// A variable that is 1 where `atom` holds and 0 elsewhere.
    pub fn indicator(&mut self, atom: Atom) -> Var {
        let atom = self.simplified(atom);
        let x = Var::from(atom.var);
        let (lo, hi) = self.bounds(x);
        let view = match atom.op {
            _ if lo == hi => x.plus((atom == Atom::TRUE).into()),
            Op::Ge if hi.abs_diff(lo) == 1 => x.plus((-lo).into()),
            Op::Le if hi.abs_diff(lo) == 1 => (-x).plus(hi.into()),
            _ => None,
        };
        self.model.directives.placements += usize::from(view.is_none() && atom.op == Op::Eq);
        view.unwrap_or_else(|| self.reified_clause(vec![atom]).var.into())
    }
}
