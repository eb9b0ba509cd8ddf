//! Comparisons of linear expressions, and linear expressions as variables.

use std::collections::HashMap;

use super::{Body, Builder, Goal, within_limit};
use crate::engine::{Condition, Gloss, Lowering};
use crate::model::tape::Fault;
use crate::store::{Atom, DeclaredBounds, Linear, Relation, Sum, Var, VarId};

/// Offers a linear constraint to the generated family with this number; false if it does not have that shape.
pub type Offer = fn(&mut Lowering, u32, Linear<'_, i64>) -> bool;

/// Under learning: the results that are 0 unless an atom holds, each with what it is then.
#[derive(Default)]
pub struct Switched(pub HashMap<Var, (Var, Atom)>);

impl Switched {
    pub fn get(&self, result: Var) -> Option<(Var, Atom)> {
        self.0.get(&result).copied()
    }
}

impl Builder {
    /// Posts `sum relation 0`.
    pub fn compare(&mut self, goal: Goal, sum: Sum, relation: Relation) -> Result<Atom, Fault> {
        self.comparison(goal, sum, relation, None)
    }

    /// Posts `x relation y`.
    pub fn relate(&mut self, goal: Goal, x: Var, relation: Relation, y: Var) -> Result<Atom, Fault> {
        self.compare(goal, Sum::of(&[(1, x), (-1, y)]), relation)
    }

    /// A variable that equals `sum`: a view, if one will do.
    pub fn linear(&mut self, sum: Sum) -> Result<Var, Fault> {
        self.linear_variable(sum, None)
    }

    /// The position of a generated family among the model's shapes.
    pub(crate) fn shape(&mut self, family: u32, offer: Offer) -> Option<u16> {
        let shapes = &mut self.model.shapes;
        // A statement's instances mostly come one after the other.
        let position = shapes.iter().rposition(|shape| shape.0 == family).unwrap_or_else(|| {
            shapes.push((family, offer));
            shapes.len() - 1
        });
        position.try_into().ok()
    }

    pub(crate) fn linear_variable(&mut self, mut sum: Sum, shape: Option<u16>) -> Result<Var, Fault> {
        self.step()?;
        sum.normalise(self.declared());
        let (least, greatest, _) = sum.range(self.declared()).ok_or_else(Fault::overflow)?;
        let (lo, hi) = (within_limit(least + sum.constant)?, within_limit(greatest + sum.constant)?);
        if sum.terms.is_empty() {
            return self.constant(sum.constant);
        } else if let Some(view) = sum.as_view() {
            return Ok(view);
        }
        let (sources, result) = (self.dense_sources(&sum), self.variable(lo, hi));
        self.note_dense(result, sources);
        if let [(a, x)] = *sum.terms
            && self.mode.learns()
            && lo == 0
            && self.is_two_valued(x)
            && let Some(then) = Var::default().plus(hi.into())
        {
            let (least, greatest) = self.declared()[x.index()];
            let atom = if a > 0 { x.ge(greatest) } else { x.le(least) };
            self.model.caches.get::<Switched>().0.insert(result, (then, atom));
        }
        self.gloss(result.id(), || Gloss::Sum(sum.terms.to_vec(), sum.constant));
        sum.add(-1, result);
        sum.range(self.declared()).ok_or_else(Fault::overflow)?;
        self.push(Condition::ALWAYS, result.id(), Body::Linear(sum, Relation::Equal, shape));
        Ok(result)
    }

    pub(crate) fn comparison(
        &mut self,
        goal: Goal,
        mut sum: Sum,
        relation: Relation,
        shape: Option<u16>,
    ) -> Result<Atom, Fault> {
        if goal == Goal::Reified && relation == Relation::NotEqual {
            return Ok(!self.comparison(goal, sum, Relation::Equal, shape)?);
        }
        self.step()?;
        sum.normalise(self.declared());
        let (least, greatest, _) = sum.range(self.declared()).ok_or_else(Fault::overflow)?;
        if let Some(atom) = sum.as_atom(relation, least, greatest) {
            return Ok(self.literal(goal, atom));
        } else if goal == Goal::Implied(Atom::FALSE) {
            return Ok(Atom::TRUE);
        }
        let condition = self.condition(goal);
        if condition.is_reified {
            self.gloss(condition.atom.var, || Gloss::Comparison(sum.terms.to_vec(), sum.constant, relation));
        }
        Ok(self.push(condition, VarId::ZERO, Body::Linear(sum, relation, shape)))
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
