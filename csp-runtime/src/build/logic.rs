//! Boolean connectives and membership, over atoms.

use std::sync::Arc;

use super::parts::LONGEST_WHOLE;
use super::{Builder, Gloss, Goal, Sum};
use crate::data::Fault;
use crate::domain::{Atom, IntSet, Op, Var};
use crate::propagators::clause::Clause;
use crate::propagators::linear::Relation;
use crate::propagators::member::Member;
use crate::sort;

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
        atoms.iter_mut().for_each(|atom| *atom = self.simplified(*atom));
        atoms.retain(|&atom| atom != Atom::FALSE);
        sort::unstable(&mut atoms);
        atoms.dedup();
        if atoms.iter().any(|&atom| atom == Atom::TRUE || atoms.binary_search(&!atom).is_ok()) {
            return Atom::TRUE;
        }
        if atoms.len() > LONGEST_WHOLE && atoms[0].var != atoms[atoms.len() - 1].var {
            // The guard is among the atoms.
            return self.any_in_parts(if goal == Goal::Reified { goal } else { Goal::HOLDS }, &atoms);
        }
        match (goal, atoms.as_slice()) {
            (Goal::Reified, []) => return Atom::FALSE,
            (Goal::Reified, &[atom]) => return atom,
            (Goal::Reified, _) => {
                let truth = self.boolean();
                self.gloss(truth.var, || Gloss::Any(atoms.clone()));
                self.clause(atoms, Some(truth));
                return truth;
            }
            (_, []) if self.merges() => self.failed = true,
            (_, [first, ..]) if self.merges() && atoms.iter().all(|atom| atom.var == first.var) => {
                let accepted = atoms.iter().fold(IntSet::default(), |set, &atom| set.union(&atom.accepted()));
                self.narrow(first.var, &accepted);
            }
            _ => self.clause(atoms, None),
        }
        Atom::TRUE
    }

    /// Posts a clause that must hold, or that defines the new Boolean `truth`.
    fn clause(&mut self, atoms: Vec<Atom>, truth: Option<Atom>) {
        if self.quick_clause(&atoms, truth).is_none() {
            self.post(Goal::HOLDS, Clause { atoms: atoms.into(), truth });
        }
        if let Some(truth) = truth {
            self.mark_definition(truth.var);
        }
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
        view.unwrap_or_else(|| {
            let truth = self.boolean();
            self.gloss(truth.var, || Gloss::Any(vec![atom]));
            self.clause(vec![atom], Some(truth));
            truth.var.into()
        })
    }

    /// Posts `x in set`.
    pub fn member(&mut self, goal: Goal, x: Var, set: &IntSet) -> Atom {
        let (lo, hi) = self.bounds(x);
        // A large set stays whole, so that other constraints can share it.
        let is_whole = set.identity().is_some() && set.runs_within(lo, hi).len() > 1;
        let set = if is_whole { set.clone() } else { set.intersection(&IntSet::range(lo, hi)) };
        match *set.runs() {
            [] => self.literal(goal, Atom::FALSE),
            [(first, last)] if first == last => self.literal(goal, x.eq(first)),
            // Denying a range in the middle makes a hole, which two bounds cannot.
            [(first, last)] if goal != Goal::Reified || first == lo || last == hi => {
                self.all(goal, vec![x.ge(first), x.le(last)])
            }
            _ if goal == Goal::HOLDS && self.merges() => {
                let set = self.interned.underneath(&set, x);
                self.narrow(x.id(), &set);
                Atom::TRUE
            }
            _ => {
                let outside = self.interned.complement(&set);
                let sets = Arc::new([set, outside]);
                if let Goal::Implied(control) = goal {
                    return self.post(Goal::HOLDS, Member { x, sets, control, reified: false });
                }
                let control = self.boolean();
                self.define(control.var.into(), Member { x, sets, control, reified: true });
                control
            }
        }
    }

    /// Posts that `x` equals one of `candidates`.
    pub fn among(&mut self, goal: Goal, x: Var, candidates: &[Var]) -> Result<Atom, Fault> {
        let atoms =
            candidates.iter().map(|&y| self.relate(Goal::Reified, x, Relation::Equal, y)).collect::<Result<_, _>>()?;
        Ok(self.any(goal, atoms))
    }

    /// Posts `x in lo..=hi`, or unless `inclusive` `x in lo..hi`.
    pub fn between(&mut self, goal: Goal, x: Var, lo: Var, hi: Var, inclusive: bool) -> Result<Atom, Fault> {
        let mut excess = Sum::of(&[(1, x), (-1, hi)]);
        excess.add_constant(1, (!inclusive).into());
        let sides = vec![self.relate(goal, lo, Relation::AtMost, x)?, self.compare(goal, excess, Relation::AtMost)?];
        Ok(self.all(goal, sides))
    }
}
