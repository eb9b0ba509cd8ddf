//! `increasing` and `lex_le`.

use super::{Builder, Consistency, Goal};
use crate::data::Fault;
use crate::domain::{Atom, Var, VarId};
use crate::propagators::lex::Lex;
use crate::propagators::linear::Relation;
use crate::sort;

impl Builder {
    /// Posts `increasing(xs)`.
    pub fn increasing(&mut self, goal: Goal, _: Consistency, xs: &[Var]) -> Result<Atom, Fault> {
        let (mut views, underneath) = (xs.to_vec(), |x: &Var| (x.id(), x.is_negated()));
        sort::by_key(&mut views, underneath);
        // Bounds would creep round `[x + 1, y, x]` a value at a time.
        if views
            .windows(2)
            .any(|pair| underneath(&pair[0]) == underneath(&pair[1]) && pair[0].offset() > pair[1].offset())
        {
            return Ok(self.literal(goal, Atom::FALSE));
        }
        let steps = xs.windows(2).map(|pair| self.relate(goal, pair[0], Relation::AtMost, pair[1]));
        let steps = steps.collect::<Result<_, _>>()?;
        Ok(self.all(goal, steps))
    }

    /// Posts `lex_le(xs, ys)`. The lists may differ in length.
    pub fn lex_le(&mut self, goal: Goal, _: Consistency, xs: &[Var], ys: &[Var]) -> Result<Atom, Fault> {
        let (mut pairs, mut strict) = (Vec::new(), xs.len() > ys.len());
        for (&x, &y) in xs.iter().zip(ys) {
            // Two views that differ by a constant settle the order.
            if x.id() == y.id() && (x.is_negated() == y.is_negated() || x.id() == VarId::ZERO) {
                if x.offset() == y.offset() {
                    continue;
                }
                strict = x.offset() > y.offset();
                break;
            }
            pairs.push((x, y));
        }
        if pairs.is_empty() {
            return Ok(self.literal(goal, Atom::constant(!strict)));
        }
        if let Goal::Implied(control) = goal {
            self.post_lex(pairs, strict, control);
            return Ok(Atom::TRUE);
        }
        let (truth, swapped) = (self.boolean(), pairs.iter().map(|&(x, y)| (y, x)).collect());
        self.post_lex(pairs, strict, truth);
        self.post_lex(swapped, !strict, !truth);
        Ok(truth)
    }

    fn post_lex(&mut self, pairs: Vec<(Var, Var)>, strict: bool, control: Atom) {
        let tied = self.cells([0]);
        self.post(Goal::HOLDS, Lex { pairs: pairs.into(), strict, control, tied });
    }
}
