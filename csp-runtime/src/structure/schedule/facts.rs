//! What the rows say of times, under each combination of the choices in them.

use super::MOST_OPERANDS;
use crate::model::flat::Function;
use crate::store::{Alarm, IntSet, Relation, VarId};
use crate::structure::LARGE;
use crate::structure::choices::Choices;
use crate::structure::expressions::{Definition, Expressions, Row};
use crate::structure::partial::{Binding, Partial, Residue};

/// The most combinations of one row.
const MOST_COMBINATIONS: usize = 4096;
/// How many times may be tried one by one in all, for rows such as `start % 24 < 16`: a few tenths of a second.
const MOST_TRIED: u64 = 1 << 23;

pub enum Fact {
    Known(bool),
    Within(VarId, IntSet),
    /// `to` is at least `lag` after `from`, or exactly that.
    Difference {
        from: VarId,
        to: VarId,
        lag: i64,
        is_exact: bool,
    },
}

pub struct Facts {
    pub row: usize,
    pub choices: Vec<usize>,
    /// For each combination.
    pub facts: Vec<Fact>,
    /// The variables in those.
    pub times: Vec<VarId>,
}

impl Facts {
    /// Whether it holds two times at one distance.
    pub fn is_tie(&self) -> bool {
        self.facts.iter().any(|fact| matches!(fact, Fact::Difference { is_exact: true, .. }))
    }

    /// The fact for these options of its choices.
    pub fn at(&self, choices: &Choices, option: impl Fn(usize) -> Option<usize>) -> Option<&Fact> {
        let position =
            |position: usize, &choice: &usize| Some(position * choices.all[choice].options.len() + option(choice)?);
        self.facts.get(self.choices.iter().rev().try_fold(0, position)?)
    }
}

/// The rows that come to a fact in every combination.
pub fn gather(
    model: &Expressions,
    choices: &Choices,
    partial: &mut Partial<'_>,
    is_absorbed: &[bool],
    alarm: &Alarm,
) -> Option<Vec<Facts>> {
    let (mut all, mut tries) = (Vec::new(), MOST_TRIED);
    for (at, row) in model.rows.iter().enumerate().filter(|row| !is_absorbed[row.0]) {
        if at.is_multiple_of(64) && alarm.has_rung() {
            return None;
        }
        let Some(xs) = model.variables(MOST_OPERANDS, |mut show| row.uses(&mut show)) else { continue };
        let own = choices.among(&xs);
        if choices.combinations(&own) > MOST_COMBINATIONS {
            continue;
        }
        let fact =
            |combination| fact(model, row, &xs, choices.bindings(&own, combination).collect(), partial, &mut tries);
        let Some(facts) = (0..choices.combinations(&own)).map(fact).collect::<Option<Vec<Fact>>>() else { continue };
        let mut times = Vec::new();
        for fact in &facts {
            match *fact {
                Fact::Known(_) => {}
                Fact::Within(x, _) => times.push(x),
                Fact::Difference { from, to, .. } => times.extend([from, to]),
            }
        }
        crate::sort::unstable(&mut times);
        times.dedup();
        all.push(Facts { row: at, choices: own, facts, times });
    }
    Some(all)
}

fn fact(
    model: &Expressions,
    row: &Row,
    xs: &[VarId],
    bindings: Vec<Binding>,
    partial: &mut Partial<'_>,
    tries: &mut u64,
) -> Option<Fact> {
    partial.bind(bindings.iter().copied());
    match partial.row(row).into_set() {
        Residue::Known(truth) => Some(Fact::Known(truth)),
        Residue::Within(x, set) => Some(Fact::Within(x, set)),
        Residue::Linear(sum, relation) => match *sum.terms {
            [(1, from), (-1, to)] | [(-1, to), (1, from)]
                if relation != Relation::NotEqual && sum.constant.abs() < LARGE =>
            {
                Some(Fact::Difference { from, to, lag: sum.constant, is_exact: relation == Relation::Equal })
            }
            _ => None,
        },
        Residue::Other => {
            let mut open = xs.iter().filter(|&&x| partial.bounds(x).0 < partial.bounds(x).1);
            let x = *open.next().filter(|_| open.next().is_none())?;
            let (lo, hi) = partial.bounds(x);
            let width = i64::try_from(hi.abs_diff(lo)).ok()?.checked_add(1)?;
            let period = period(model, row, x, partial).map_or(width, |period| period.min(width));
            *tries = tries.checked_sub((period + width / period) as u64)?;
            let mut allowed = Vec::new();
            for time in lo..lo + period {
                partial.bind(bindings.iter().copied().chain([(x, time, time)]));
                let Residue::Known(holds) = partial.row(row) else { return None };
                allowed.extend(holds.then_some(time));
            }
            let first: IntSet = allowed.into_iter().collect();
            *tries = tries.checked_sub((first.runs().len() as u64).checked_mul((width / period) as u64)?)?;
            let runs = (0..=width / period)
                .flat_map(|lap| first.runs().iter().map(move |run| (run.0 + lap * period, run.1 + lap * period)));
            Some(Fact::Within(x, IntSet::from_runs(runs)))
        }
    }
}

/// After how long a linear row repeats, if it reads `x` only in one remainder, as `start % 24 + duration <= 16` does.
fn period(model: &Expressions, row: &Row, x: VarId, partial: &Partial<'_>) -> Option<i64> {
    let (mut period, mut slope) = (None, 0_i64);
    let mut open = row.linear()?.0.terms.to_vec();
    for _ in 0..MOST_OPERANDS {
        let Some((a, y)) = open.pop() else { return period.filter(|_| slope == 0) };
        match (partial.value(y.into()), model.definition(y)) {
            (Some(sum), _) => slope = slope.checked_add(a.checked_mul(sum.coefficient(x))?)?,
            (None, Some(Definition::Sum(sum))) => {
                sum.terms.iter().try_for_each(|&(b, z)| a.checked_mul(b).map(|b| open.push((b, z))))?
            }
            (None, Some(&Definition::Function(Function::Remainder(dividend, divisor)))) => {
                let (dividend, divisor) =
                    (partial.value(dividend)?, partial.value(divisor)?.value().filter(|&divisor| divisor > 0)?);
                let is_rising = *dividend.terms == [(1, x)] && dividend.constant.checked_add(partial.bounds(x).0)? >= 0;
                (is_rising && *period.get_or_insert(divisor) == divisor).then_some(())?;
            }
            _ => return None,
        }
    }
    None
}
