//! Looks for a model of a formula that is not linear: it gives sample values to enough names to
//! make the rest linear, and decides that.

use super::budget::{Budget, GaveUp};
use super::exhaust::{candidates, size};
use super::linear::linear_model;
use crate::logic::{Formula, Meaning, Operator, Rewrite, Term};

const STEPS_PER_ROUND: usize = 800_000;

pub(super) enum Sampled {
    Model(Vec<i128>),
    /// Every choice of values was refuted.
    Exhausted,
    Nothing,
}

pub(super) fn search(formula: &Formula, names: usize, budget: &mut Budget) -> Sampled {
    if budget.spend(formula.size_with_tables().saturating_mul(4)).is_err() {
        return Sampled::Nothing;
    }
    let ranges: Vec<_> = (0..names).map(|name| candidates(formula, name)).collect();
    let mut survey = Survey { ranges: &ranges, pinned: Vec::new(), constants: Vec::new() };
    survey.formula(formula);
    let Survey { pinned, constants, .. } = survey;
    if pinned.is_empty() {
        return Sampled::Nothing;
    }
    let mut round =
        |ranges: &[Vec<i128>]| budget.lend(STEPS_PER_ROUND, |budget| try_all(formula, names, &pinned, ranges, budget));
    if let Some(ranges) = pinned.iter().map(|&name| ranges[name].clone()).collect::<Option<Vec<_>>>() {
        return round(&ranges);
    }
    let rounds = [vec![0, 1, -1], vec![0, 1, -1, 2, -2, 3, -3], samples(&constants), vec![1, 1 << 30, -(1 << 30)]];
    let mut results = rounds.into_iter().map(|values| round(&vec![values; pinned.len()]));
    results.find(|result| matches!(result, Sampled::Model(_))).unwrap_or(Sampled::Nothing)
}

fn try_all(formula: &Formula, names: usize, pinned: &[usize], ranges: &[Vec<i128>], budget: &mut Budget) -> Sampled {
    let mut choice = vec![0; pinned.len()];
    let mut result = Sampled::Exhausted;
    while budget.spend(1).is_ok() {
        let value = |name| {
            let at = pinned.iter().position(|&other| other == name)?;
            ranges[at].get(choice[at]).copied()
        };
        match linear_model(&formula.substitute(|name| value(name).map(Term::Const)), names, budget) {
            Ok(None) => {}
            Ok(Some(model)) => {
                let model: Vec<i128> = (0..names).map(|name| value(name).unwrap_or(model[name])).collect();
                if formula.holds(&model) == Some(true) {
                    return Sampled::Model(model);
                }
                result = Sampled::Nothing;
            }
            Err(GaveUp) => result = Sampled::Nothing,
        }
        let Some(carry) = (0..choice.len()).find(|&at| choice[at] + 1 < ranges[at].len()) else {
            return result;
        };
        choice[..carry].fill(0);
        choice[carry] += 1;
    }
    Sampled::Nothing
}

/// Small numbers, powers of ten, and the neighbours of the formula's constants and their roots.
fn samples(constants: &[i128]) -> Vec<i128> {
    let sizes = constants.iter().map(|constant| constant.saturating_abs().min(1 << 62));
    let landmarks = sizes.flat_map(|size| [size, size.isqrt()]).flat_map(|mark| mark - 1..=mark + 1);
    let positive = (0..=10).chain((2..=9).map(|power| 10i128.pow(power))).chain(landmarks);
    let mut values: Vec<i128> = positive.flat_map(|value| [value, -value]).collect();
    values.sort_by_key(|&value| size(value));
    values.dedup();
    values
}

struct Survey<'a> {
    /// The values of each name that has few.
    ranges: &'a [Option<Vec<i128>>],
    /// The names of every divisor, and of one factor of every product.
    pinned: Vec<usize>,
    constants: Vec<i128>,
}

impl Rewrite for Survey<'_> {
    fn replace_term(&mut self, term: &Term) -> Option<Term> {
        let free =
            |term: &Term| Vec::from_iter(term.uses().values.into_iter().filter(|name| !self.pinned.contains(name)));
        let cost = |names: &Vec<usize>| (names.iter().any(|&name| self.ranges[name].is_none()), names.len());
        match term {
            Term::Const(value) => self.constants.push(*value),
            Term::Binary(Operator::Mul, a, b) => self.pinned.extend(std::cmp::min_by_key(free(a), free(b), cost)),
            Term::Binary(Operator::Div | Operator::Rem, _, divisor) => self.pinned.extend(free(divisor)),
            _ => {}
        }
        None
    }

    fn replace_formula(&mut self, formula: &Formula) -> Option<Formula> {
        let Formula::Call(callee, arguments) = formula else {
            return None;
        };
        let Meaning::Formula(meaning) = &callee.meaning else {
            return None;
        };
        Some(self.formula(&meaning.applied(arguments)))
    }
}
