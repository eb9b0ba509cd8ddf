//! Rules that make new constants, as `d + e` in `before(a, d, b), before(b, e, c) => before(a, d + e, c)`.
//!
//! They end because a conclusion is kept only if it says more than all before it.

use std::rc::Rc;

use syn::{Error, Result};

use super::program::Strength;
use super::shape::as_argument;
use crate::check::rules::strength_sign;
use crate::logic::{Callee, Formula, Listing, Node, Rule, Term};

/// The argument in which a conclusion adds up amounts that the premises give the same constraint. An amount is a name
/// by which no premise is joined to another.
pub fn accumulated(matched: &[Formula], conclusion: &Formula) -> Option<(Rc<Callee>, usize)> {
    let Formula::Call(callee, arguments) = conclusion else { return None };
    let mut compound =
        arguments.iter().enumerate().filter(|(_, argument)| !matches!(argument, Term::Name(_) | Term::Const(_)));
    let (position, amount) = compound.next().filter(|_| compound.next().is_none() && matched.len() > 1)?;
    let carried = |premise: &Formula| match premise {
        Formula::Call(other, arguments) if other == callee => arguments.get(position).map(|it| it.uses().values),
        _ => None,
    };
    let carried: Vec<usize> = matched.iter().filter_map(carried).flatten().collect();
    let appearances = |name: usize| {
        let mut count = 0;
        let mut visit =
            |node: Node<'_>| count += usize::from(matches!(node, Node::Term(&Term::Name(it)) if it == name));
        matched.iter().for_each(|premise| Node::Formula(premise).walk(&mut visit));
        count
    };
    let names = as_argument(amount)?.over_names()?;
    let feeds_itself = names.iter().any(|(_, name)| carried.contains(name));
    let is_new = !matches!(names[..], [(1 | -1, _)]) || as_argument(amount)?.constant != 0;
    let is_amount = carried.iter().all(|&name| appearances(name) == 1) && matches!(callee.listing, Listing::None);
    (feeds_itself && is_new && is_amount && arguments.len() > 1).then(|| (callee.clone(), position))
}

/// The order of that argument's values. `known` is one that another rule has relied on.
pub fn strength(
    rule: &Rule,
    conclusion: &Formula,
    (callee, position): (Rc<Callee>, usize),
    known: Option<Strength>,
) -> Result<Strength> {
    let Formula::Call(_, arguments) = conclusion else { unreachable!("only a call has an amount") };
    let fault = match known {
        Some(known) if known.position == position => return Ok(known),
        Some(_) => "another rule does that in another argument".to_owned(),
        None => match strength_sign(&callee, arguments.len(), position) {
            Some(sign) => return Ok(Strength { position, sign }),
            None => format!(
                "the checker cannot prove that `{}` says ever more, or ever less, as that argument grows",
                callee.path.text
            ),
        },
    };
    let concludes = |formula: &Formula| formula.normalized().conjuncts().contains(&conclusion);
    let clause = rule.conclusions.iter().find(|clause| concludes(&clause.formula)).unwrap_or(&rule.conclusions[0]);
    let message = format!(
        "rule `{}` may not terminate\n`{}` makes a new constant, which is allowed where only the strongest conclusion \
         need be kept\nbut {fault}",
        rule.name, clause.source.text
    );
    Err(Error::new_spanned(&clause.source.tokens, message))
}
