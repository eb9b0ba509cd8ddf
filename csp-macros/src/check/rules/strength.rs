//! Whether the values of one argument of a constraint are ordered by how much they say.

use std::rc::Rc;

use crate::check::prover::{Allowance, Answer, find_model};
use crate::logic::{Callee, Formula, Term};

/// 1 if a call is proved to imply each with a smaller argument at `position`, and -1 if each with a larger one.
pub fn strength_sign(callee: &Rc<Callee>, arity: usize, position: usize) -> Option<i64> {
    let with = |name: usize| {
        let arguments = (0..arity).map(|at| Term::Name(if at == position { name } else { at }));
        Formula::Call(callee.clone(), arguments.collect())
    };
    let typed = callee.sorts.iter().enumerate().map(|(at, sort)| sort.contains(Term::Name(at)));
    let mut signs = [(1, arity, position), (-1, position, arity)].into_iter();
    let proved = signs.find(|&(_, small, large)| {
        let fault = [Formula::at_most(Term::Name(small), Term::Name(large)), with(position), with(arity).negated()];
        let fault = Formula::And(typed.clone().chain(fault).collect());
        matches!(find_model(&fault, arity + 1, &mut Allowance::default()), Answer::Impossible(_))
    });
    proved.map(|(sign, ..)| sign)
}
