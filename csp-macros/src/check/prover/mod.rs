//! Decides whether a formula over the integers can hold, within a fixed amount of work.

mod cases;
mod encode;
mod exhaust;
mod omega;
mod sample;

use crate::logic::{Formula, Meaning, Rewrite, Term};
use sample::Sampled;

/// Steps for each of the linear procedure's tasks. A step is about one arithmetic operation.
const LINEAR_STEPS: usize = 6_000_000;

/// Evaluations of a conjunct that exhaustion may spend.
const EVALUATIONS: usize = 3_000_000;

const EVALUATIONS_NEAR_ZERO: usize = 10_000;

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

/// The work ran out, or a number outgrew 128 bits.
#[derive(Debug)]
struct GaveUp;

struct Budget(usize);

impl Budget {
    fn spend(&mut self, steps: usize) -> Result<(), GaveUp> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(GaveUp) } else { Ok(()) }
    }
}

/// Looks for values of names `0..names` that satisfy `formula`, which must not read domains.
pub fn find_model(formula: &Formula, names: usize) -> Answer {
    match exhaust::search(formula, names, &mut Budget(EVALUATIONS)) {
        Ok(Some(values)) => return Answer::Model(values),
        Ok(None) => return Answer::Impossible(Method::Exhaustion),
        Err(GaveUp) => {}
    }
    if let Some(values) = near_zero(formula, names) {
        return Answer::Model(values);
    }
    let obstacle = match linear_model(formula, names, &mut Budget(LINEAR_STEPS)) {
        Ok(None) => return Answer::Impossible(Method::LinearArithmetic),
        Ok(Some(values)) if formula.holds(&values) == Some(true) => return Answer::Model(values),
        Ok(Some(_)) => first_opaque(formula).map_or(Obstacle::Nonlinear, Obstacle::Opaque),
        Err(GaveUp) => Obstacle::TooLarge,
    };
    match sample::search(formula, names) {
        Sampled::Model(values) => Answer::Model(values),
        Sampled::Exhausted => Answer::Impossible(Method::LinearArithmetic),
        Sampled::Nothing => Answer::Undecided(obstacle),
    }
}

/// Most wrong rules go wrong on small numbers, where trying them all is quickest.
fn near_zero(formula: &Formula, names: usize) -> Option<Vec<i128>> {
    let budget = &mut Budget(EVALUATIONS_NEAR_ZERO);
    let within = |radius: i128| {
        let bounds = (0..names).map(|name| Formula::between(Term::Name(name), -radius, radius));
        exhaust::search(&Formula::And(bounds.chain([formula.clone()]).collect()), names, budget)
    };
    (0..=4).map(within).find_map(Result::transpose)?.ok()
}

/// The smallest model of the formula with whatever is not linear left free. So `None` is a proof,
/// but a model must be confirmed by evaluation.
fn linear_model(formula: &Formula, names: usize, budget: &mut Budget) -> Result<Option<Vec<i128>>, GaveUp> {
    let problem = encode::encode(formula, names, budget)?;
    cases::smallest_model(&problem, names, budget)
}

fn first_opaque(formula: &Formula) -> Option<String> {
    struct Finder(Option<String>);
    impl Rewrite for Finder {
        fn replace_term(&mut self, term: &Term) -> Option<Term> {
            if let Term::Symbol(source) = term {
                self.0.get_or_insert_with(|| source.text.clone());
            }
            None
        }

        fn replace_formula(&mut self, formula: &Formula) -> Option<Formula> {
            if let (None, Formula::Call(callee, _)) = (&self.0, formula) {
                self.0 = match &callee.meaning {
                    Meaning::Formula(meaning) => first_opaque(meaning),
                    Meaning::Table(_) => None,
                    Meaning::Unknown => Some(callee.path.text.clone()),
                };
            }
            None
        }
    }
    let mut finder = Finder(None);
    finder.formula(formula);
    finder.0
}

/// Orders values by size: 0, 1, -1, 2, -2 and so on.
fn size(value: i128) -> (u128, bool) {
    (value.unsigned_abs(), value < 0)
}
