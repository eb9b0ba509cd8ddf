//! Derives the reduction rules of a whole statement, so that one propagator stands in for its decomposition.

mod bounds;
mod derive;
mod events;
mod read;
mod show;
mod term;
mod texts;
mod tree;

use bounds::Deriver;
pub use read::{Callees, Operand, is_leaf};
use read::{Narrowed, Reader, Stance, has_posted_locals};
pub use term::{Pair, Rule, Term, Test};
pub use tree::{Addend, Claim, Factor, Sum};

use super::linear::{Link, has_result};
use crate::resolve::{Block, Constraint, Expr, Kind, spelling};
use crate::syntax::Comparison;

/// What a formula is made of.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// One whose locals have been posted.
    Boolean(&'a Expr),
    /// An `if` statement: its condition, and the constraints of its two branches.
    Statement(&'a Expr, &'a [Vec<&'a Expr>; 2]),
    /// A number, which a new variable is to equal.
    Number(&'a Expr),
}

pub struct Formula<'a> {
    pub operands: Vec<Operand<'a>>,
    /// The text of each variable and of each datum.
    pub variables: Vec<String>,
    pub data: Vec<String>,
    pub claim: Claim,
    /// For a number, what the last variable equals.
    pub number: Option<Sum>,
    pub link: Link,
    /// When the claim is sure to hold.
    pub holds: Test,
    /// If it has a control, when the claim is sure to fail.
    pub fails: Test,
    pub rules: Vec<Rule>,
    /// If it is reified, the rules of its negation.
    pub negation: Vec<Rule>,
}

/// The named constraints and functions that formulas may take in. Users' rules must see each call, so with those none.
pub fn callees(block: &Block) -> Callees {
    let is_plain = |item: &&Constraint| {
        let takes_values = item.parameters.iter().all(|parameter| !parameter.is_list && parameter.data.is_none());
        takes_values && item.propagate.is_none() && block.rules.rules.is_empty()
    };
    let names = |item: &Constraint| item.parameters.iter().map(|parameter| spelling(&parameter.name)).collect();
    let entry = |item: &Constraint| (spelling(&item.head.name), (names(item), item.body.clone()));
    block.constraints.iter().filter(is_plain).map(entry).collect()
}

/// The formula of `source`, if that is within the budget and spares an auxiliary variable.
pub fn plan_formula<'a>(
    source: Source<'a>,
    link: Link,
    callees: &'a Callees,
    is_known: &'a dyn Fn(&Expr) -> bool,
) -> Option<Formula<'a>> {
    let (mut reader, is_reified) = (Reader::new(callees, is_known), link == Link::Iff);
    let stance = Stance { may_hold: true, may_fail: is_reified, is_reified };
    // The variables that the propagator would have too: its truth, or the result of its last operation.
    let (mut number, mut kept) = (None, usize::from(is_reified));
    match source {
        Source::Boolean(expr) | Source::Number(expr) => reader.begin(expr),
        Source::Statement(condition, branches) => {
            branches.iter().flatten().chain([&condition]).for_each(|it| reader.begin(it))
        }
    }
    let claim = match source {
        Source::Boolean(expr) => {
            if let Some(operation) = aimed_operation(expr).filter(|_| link == Link::Always) {
                // Its result is the other side itself, which an operand could not be.
                Reader::new(callees, is_known).operation(operation, Narrowed::BothWays)?;
                kept = usize::from(!matches!(*operation.kind, Kind::Call(..)));
            }
            reader.connective(expr, stance, true)?
        }
        Source::Statement(condition, branches) => {
            // Its parts are other statements on the tape, so none is posted ahead of its turn.
            (reader.is_nested, reader.takes_parts) = (true, false);
            let condition = reader.claim(condition, Stance::EITHER)?;
            let mut branch = |at: usize| reader.claims(branches[at].iter().copied(), stance).map(Claim::All);
            Claim::If(Box::new([condition, branch(0)?, branch(1)?]))
        }
        Source::Number(expr) => {
            let sum = reader.sum(Some(expr).filter(|expr| !has_posted_locals(expr))?, Narrowed::BothWays)?;
            let result = Sum::from(Factor::Variable(reader.variables.len()));
            reader.variables.push("result".to_owned());
            (kept, number) = (sum.sole().is_some().into(), Some(sum.clone()));
            Claim::Zero(Some(sum).filter(|sum| !sum.has_conditions())?.minus(result))
        }
    };
    if !reader.is_within_budget() || claim.auxiliaries(is_reified) <= kept || reader.variables.is_empty() {
        return None;
    }
    let deriver = Deriver::default();
    let rules = deriver.enforce(&claim, true, true);
    let negation = if is_reified { deriver.enforce(&claim, false, true) } else { Vec::new() };
    let fails = if link == Link::Always { false.into() } else { deriver.refutes(&claim, true) };
    let holds = deriver.by_bounds(!is_reified, || deriver.refutes(&claim, false));
    let Reader { operands, variables, data, .. } = reader;
    (!deriver.is_exhausted()).then_some(Formula {
        operands,
        variables,
        data,
        claim,
        number,
        link,
        holds,
        fails,
        rules,
        negation,
    })
}

/// The right side of an equation, if the decomposition takes the left side for its result.
fn aimed_operation(expr: &Expr) -> Option<&Expr> {
    let Kind::Compare(Comparison::Eq, a, b) = &*expr.kind else { return None };
    Some(b).filter(|b| has_result(b) && !a.is_data && (matches!(*a.kind, Kind::Place(_)) || has_result(a)))
}

impl Formula<'_> {
    /// Whether one round of its rules reaches their fixpoint.
    pub fn is_idempotent(&self) -> bool {
        let is_simple = |claim: &Claim| match claim {
            Claim::AtMost(sum) => sum.is_linear(),
            Claim::Not(claim) => matches!(&**claim, Claim::AtMost(sum) | Claim::Zero(sum) if sum.is_linear()),
            _ => false,
        };
        self.link != Link::Iff && matches!(&self.claim, Claim::Any(claims) if claims.iter().all(is_simple))
    }
}
