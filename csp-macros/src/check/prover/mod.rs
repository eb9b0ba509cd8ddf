//! Decides whether a formula over the integers can hold, within a fixed amount of work.

mod budget;
mod cases;
mod encode;
mod exhaust;
mod linear;
mod omega;
mod sample;

use crate::logic::{Formula, Meaning, Node, Term};
use budget::{Budget, GaveUp};
use linear::linear_model;
use sample::Sampled;

/// Steps for each of the linear procedure's tasks. A step is about one arithmetic operation.
const LINEAR_STEPS: usize = 8_000_000;

/// Nodes that exhaustion may evaluate for one claim.
const EVALUATED_NODES: usize = 96_000_000;

const EVALUATED_NODES_NEAR_ZERO: usize = 320_000;

/// More unknowns than this would take exhaustion's recursion past the compiler's stack.
const MAX_UNKNOWNS: usize = 1000;

/// What is left for the claims about one rule or split. It starts at a few seconds of an unoptimised macro's time.
pub struct Allowance {
    evaluation: Budget,
    linear: Budget,
}

impl Default for Allowance {
    fn default() -> Self {
        Self { evaluation: Budget(2 * EVALUATED_NODES), linear: Budget(6 * LINEAR_STEPS) }
    }
}

impl Allowance {
    /// Whether no further claim can be decided.
    pub fn is_spent(&self) -> bool {
        self.linear.0 == 0
    }
}

/// How a formula was shown to have no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    Exhaustion,
    LinearArithmetic,
}

/// Why a formula was not decided.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Nonlinear,
    /// The text of a constant or constraint whose definition the macro cannot see.
    Opaque(String),
    TooLarge,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    Impossible(Method),
    /// A value for each name, as near to zero as the work allowed.
    Model(Vec<i128>),
    Undecided(Obstacle),
}

/// Looks for values of names `0..names` that satisfy `formula`, which must not read domains.
pub fn find_model(formula: &Formula, names: usize, allowance: &mut Allowance) -> Answer {
    let Allowance { evaluation, linear } = allowance;
    // For making the claim, and for the passes over it that each method starts with.
    let preparation = formula.cost().saturating_mul(16).saturating_add(names * formula.conjuncts().len());
    if linear.spend(preparation).is_err() || names > MAX_UNKNOWNS {
        return Answer::Undecided(Obstacle::TooLarge);
    }
    match evaluation.lend(EVALUATED_NODES, |budget| exhaust::search(formula, names, budget)) {
        Ok(Some(values)) => return Answer::Model(values),
        Ok(None) => return Answer::Impossible(Method::Exhaustion),
        Err(GaveUp) => {}
    }
    if let Some(values) = evaluation.lend(EVALUATED_NODES_NEAR_ZERO, |budget| near_zero(formula, names, budget)) {
        return Answer::Model(values);
    }
    let obstacle = match linear.lend(LINEAR_STEPS, |budget| linear_model(formula, names, budget)) {
        Ok(None) => return Answer::Impossible(Method::LinearArithmetic),
        Ok(Some(values)) if formula.holds(&values) == Some(true) => return Answer::Model(values),
        Ok(Some(_)) => first_opaque(formula).map_or(Obstacle::Nonlinear, Obstacle::Opaque),
        Err(GaveUp) => Obstacle::TooLarge,
    };
    match sample::search(formula, names, linear) {
        Sampled::Model(values) => Answer::Model(values),
        Sampled::Exhausted => Answer::Impossible(Method::LinearArithmetic),
        Sampled::Nothing => Answer::Undecided(obstacle),
    }
}

/// Most wrong rules go wrong on small numbers, where trying them all is quickest.
fn near_zero(formula: &Formula, names: usize, budget: &mut Budget) -> Option<Vec<i128>> {
    let within = |radius: i128| {
        let bounds = (0..names).map(|name| Formula::between(Term::Name(name), -radius, radius));
        exhaust::search(&Formula::And(bounds.chain([formula.clone()]).collect()), names, budget)
    };
    (0..=4).map(within).find_map(Result::transpose)?.ok()
}

fn first_opaque(formula: &Formula) -> Option<String> {
    let mut first = None;
    formula.walk_with_meanings(&mut |node| match node {
        Node::Term(Term::Symbol(source)) => _ = first.get_or_insert(source),
        Node::Formula(Formula::Call(callee, _)) if matches!(callee.meaning, Meaning::Unknown) => {
            first.get_or_insert(&callee.path);
        }
        Node::Term(_) | Node::Formula(_) | Node::Set(_) => {}
    });
    first.map(|source| source.text.clone())
}
