//! `circuit` and `inverse`.

// The functions are `#[inline]` so that only the programs that use them compile them.

use super::{Builder, Consistency, Goal};
use crate::data::Fault;
use crate::domain::{Atom, Var, full_words};
use crate::propagators::circuit::{Connected, NoSubtour};
use crate::propagators::inverse::Inverse;

impl Builder {
    /// Posts `circuit(next)`. The consistency is that of its `all_different`.
    #[inline]
    pub fn circuit(&mut self, goal: Goal, consistency: Consistency, next: &[Var]) -> Result<Atom, Fault> {
        if next.is_empty() {
            return Ok(Atom::TRUE);
        }
        let truth = self.post(goal, NoSubtour::new(next));
        let goal = goal.given(truth);
        self.keep_positions(goal, next);
        self.all_different(goal, consistency, next)?;
        self.post(goal, Connected::new(next));
        Ok(truth)
    }

    /// Posts `inverse(xs, ys)`.
    #[inline]
    pub fn inverse(&mut self, goal: Goal, consistency: Consistency, xs: &[Var], ys: &[Var]) -> Result<Atom, Fault> {
        Fault::same_length(("xs", xs.len()), ("ys", ys.len()))?;
        if xs.is_empty() {
            return Ok(Atom::TRUE);
        }
        let bits = (0..2 * xs.len()).flat_map(|_| full_words(xs.len()));
        let known = (xs.len() <= Inverse::LONGEST_WITH_BITS).then(|| self.cells(bits));
        let truth = self.post(goal, Inverse { xs: xs.into(), ys: ys.into(), known });
        let goal = goal.given(truth);
        self.keep_positions(goal, xs);
        self.keep_positions(goal, ys);
        if matches!(consistency, Consistency::Default | Consistency::Domain) {
            self.match_values(goal, xs);
        }
        Ok(truth)
    }

    /// Posts that each of `xs` is a position in `xs`, so that a store can keep it in few bits.
    #[inline]
    fn keep_positions(&mut self, goal: Goal, xs: &[Var]) {
        self.all(goal, xs.iter().flat_map(|&x| [x.ge(0), x.le(xs.len() as i64 - 1)]).collect());
    }
}
