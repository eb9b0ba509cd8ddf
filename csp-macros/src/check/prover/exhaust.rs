//! Tries every assignment, when each name has few values.

use super::budget::{Budget, GaveUp};
use crate::logic::{Formula, Meaning, Set, Term};

/// The most values of one name that are worth trying one by one.
const MAX_VALUES: i128 = 256;

/// What the evaluation of even the smallest conjunct costs, in nodes.
const OVERHEAD: usize = 32;

/// The first model in order of size. Gives up if a name has no finite range.
pub(super) fn search(formula: &Formula, names: usize, budget: &mut Budget) -> Result<Option<Vec<i128>>, GaveUp> {
    budget.spend(formula.size_with_tables())?;
    let used = formula.uses().values;
    let values = |name| match used.contains(&name) {
        true => candidates(formula, name).ok_or(GaveUp),
        false => Ok(vec![0]),
    };
    let ranges = (0..names).map(values).collect::<Result<Vec<_>, _>>()?;
    // A conjunct is tested as soon as its last name has a value.
    let mut tests = vec![Vec::new(); names + 1];
    for conjunct in formula.conjuncts() {
        tests[conjunct.uses().names().last().map_or(0, |last| last + 1)]
            .push((conjunct, conjunct.cost().max(OVERHEAD)));
    }
    let mut model = Vec::new();
    Ok(extend(&mut model, &ranges, &tests, budget)?.then_some(model))
}

fn extend(
    model: &mut Vec<i128>,
    ranges: &[Vec<i128>],
    tests: &[Vec<(&Formula, usize)>],
    budget: &mut Budget,
) -> Result<bool, GaveUp> {
    budget.spend(1)?;
    for &(test, cost) in &tests[model.len()] {
        budget.spend(cost)?;
        if !test.holds(model).ok_or(GaveUp)? {
            return Ok(false);
        }
    }
    let Some(range) = ranges.get(model.len()) else {
        return Ok(true);
    };
    for &value in range {
        model.push(value);
        if extend(model, ranges, tests, budget)? {
            return Ok(true);
        }
        model.pop();
    }
    Ok(false)
}

/// The few values to which a conjunct of `formula` confines `name`, in order of size.
pub(super) fn candidates(formula: &Formula, name: usize) -> Option<Vec<i128>> {
    let confined = |conjunct: &Formula| match conjunct {
        Formula::In(term, set) if *term == Term::Name(name) => match set {
            Set::Range(Some(low), Some(high)) => {
                let (low, high) = (low.constant()?, high.constant()?);
                (high.checked_sub(low)? < MAX_VALUES).then(|| (low..=high).collect())
            }
            Set::Values(values) => values.iter().map(Term::constant).collect(),
            _ => None,
        },
        Formula::Call(callee, arguments) => {
            let position = arguments.iter().position(|argument| *argument == Term::Name(name))?;
            match &callee.meaning {
                Meaning::Formula(meaning) => candidates(meaning, position),
                Meaning::Table(rows) => Some(rows.iter().map(|row| row[position]).collect()),
                Meaning::Unknown => None,
            }
        }
        _ => None,
    };
    let ordered = |mut values: Vec<i128>| {
        values.sort_by_key(|&value| size(value));
        values.dedup();
        values
    };
    formula.conjuncts().into_iter().filter_map(confined).map(ordered).min_by_key(Vec::len)
}

/// Orders values by size: 0, 1, -1, 2, -2 and so on.
pub fn size(value: i128) -> (u128, bool) {
    (value.unsigned_abs(), value < 0)
}
