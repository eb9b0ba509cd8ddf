//! Random domains, and the way in which a constraint is posted over them.

use std::fmt::{self, Display};

use super::{Dice, Harness};
use crate::engine::{Mode, Purpose};
use crate::model::flat::{Builder, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, IntSet, LIMIT, Var, VarId};

/// Where the constraint stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Plain,
    Guarded,
    Negated,
    Reified,
}

/// A variable. Brute force tries only its samples, which are all its values unless it is wide.
#[derive(Debug)]
pub(super) struct Variable {
    pub domain: IntSet,
    pub samples: Vec<i64>,
}

/// Variable `i` has the number `i + 1`. If the form has a control, that is the last one.
#[derive(Debug)]
pub(super) struct Case {
    pub form: Form,
    pub purpose: Purpose,
    pub variables: Vec<Variable>,
    pub arguments: Vec<Var>,
    /// Whether the numbers are so large that the builder may refuse them.
    pub is_extreme: bool,
    /// Whether the constraint takes values outside the ranges of its test.
    pub strays: bool,
}

/// How the small numbers of a test become values.
#[derive(Clone, Copy)]
enum Scale {
    Times(i64),
    /// The greatest becomes the limit.
    Top(i64),
    /// The least becomes the negative limit.
    Bottom(i64),
    /// Both ends become limits, and 0 stays.
    Ends(i64, i64),
}

impl Scale {
    fn apply(self, value: i64) -> i64 {
        match self {
            Self::Times(factor) => value.saturating_mul(factor).clamp(-LIMIT, LIMIT),
            Self::Top(hi) => LIMIT - (hi - value),
            Self::Bottom(lo) => (value - lo) - LIMIT,
            Self::Ends(_, hi) if value > 1 => Self::Top(hi).apply(value),
            Self::Ends(lo, _) if value < 0 => Self::Bottom(lo).apply(value),
            Self::Ends(..) => value,
        }
    }
}

impl Case {
    pub(super) fn draw(harness: &Harness, dice: &mut Dice, arity: usize, meaning: &dyn Fn(&[i128]) -> bool) -> Self {
        let ranges: Vec<_> = (0..arity).map(|position| (harness.values)(position, arity)).collect();
        let lo = ranges.iter().map(|range| *range.start()).min().unwrap_or(0);
        let hi = ranges.iter().map(|range| *range.end()).max().unwrap_or(0);
        let strays = !harness.stays_within;
        let scale = match if strays { dice.index(20) } else { usize::MAX } {
            0 => Scale::Top(hi),
            1 => Scale::Bottom(lo),
            2 => Scale::Ends(lo, hi),
            3 => Scale::Times(dice.pick(&[21, 32, 64])),
            4 => Scale::Times(dice.pick(&[1000, 100_000_000])),
            _ => Scale::Times(1),
        };
        let margin = if strays && dice.one_in(5) { dice.pick(&[40, 70, 5000, 1_000_000_000, LIMIT]) } else { 0 };
        let is_extreme = margin == LIMIT || !matches!(scale, Scale::Times(..=1000)) || margin > 5000;
        let has_room = matches!(scale, Scale::Times(_)) && margin != LIMIT;

        // Most cases are built around a solution, which random domains would seldom hold.
        let point = |dice: &mut Dice| -> Vec<i64> { ranges.iter().map(|r| scale.apply(dice.int(r.clone()))).collect() };
        let mut planted = point(dice);
        for _ in 0..if dice.one_in(6) { 0 } else { 200 } {
            if meaning(&planted.iter().map(|&value| value.into()).collect::<Vec<_>>()) {
                break;
            }
            planted = point(dice);
        }
        let mut samples: Vec<Vec<i64>> = planted.into_iter().map(|value| vec![value]).collect();
        for _ in 0..dice.pick(&[2, 6, 12]) * arity {
            let position = dice.index(arity);
            let value = scale.apply(dice.int(ranges[position].clone()));
            let count = samples.iter().map(Vec::len).product::<usize>();
            if count + count / samples[position].len() <= harness.assignments && !samples[position].contains(&value) {
                samples[position].push(value);
            }
        }

        let form = dice.pick(&[Form::Plain, Form::Plain, Form::Plain, Form::Guarded, Form::Negated, Form::Reified]);
        let purpose = dice.pick(&[Purpose::Search, Purpose::Search, Purpose::Audit, Purpose::Audit, Purpose::Trace]);
        let mut case = Self { form, purpose, variables: Vec::new(), arguments: Vec::new(), is_extreme, strays };
        let (repeats, views) = (strays && dice.one_in(4), dice.one_in(2));
        for samples in samples {
            let view = |dice: &mut Dice, x: Var| {
                let x = if views && dice.one_in(3) { -x } else { x };
                x.plus(if views && has_room { dice.int(-2..=2).into() } else { 0 }).unwrap_or(x)
            };
            let argument = if repeats && !case.arguments.is_empty() && dice.one_in(2) {
                let earlier = dice.pick(&case.arguments);
                view(dice, earlier)
            } else {
                let x = view(dice, VarId(case.variables.len() as u32 + 1).into());
                let margin = if dice.one_in(3) { 0 } else { margin };
                case.variables.push(Variable::around(dice, samples.iter().map(|&v| x.inner(v)).collect(), margin));
                x
            };
            case.arguments.push(argument);
        }
        if matches!(form, Form::Guarded | Form::Reified) {
            case.variables.push(Variable { domain: IntSet::range(0, 1), samples: vec![0, 1] });
        }
        case
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (1..=self.variables.len() as u32).map(VarId)
    }

    /// The guard, or the truth, of a form that has one.
    pub(super) fn control(&self) -> Atom {
        VarId(self.variables.len() as u32).ge(1)
    }

    pub(super) fn has_repeats(&self) -> bool {
        (1..self.arguments.len()).any(|i| self.arguments[..i].iter().any(|x| x.id() == self.arguments[i].id()))
    }

    /// Declares the variables, and posts the constraint in its form.
    pub(super) fn build(
        &self,
        mode: Mode,
        post: impl FnOnce(&mut Builder, Goal, &[Var]) -> Result<Atom, Fault>,
    ) -> Result<Builder, Fault> {
        let mut builder = Builder::new(mode);
        for variable in &self.variables {
            builder.variables(&variable.domain, 1);
        }
        let goal = match self.form {
            Form::Plain => Goal::HOLDS,
            Form::Guarded => Goal::Implied(self.control()),
            Form::Negated | Form::Reified => Goal::Reified,
        };
        let scope = builder.open(goal);
        let truth = post(&mut builder, goal, &self.arguments)?;
        let truth = builder.close(scope, truth);
        match self.form {
            Form::Plain | Form::Guarded => {}
            Form::Negated => _ = builder.literal(Goal::HOLDS, !truth),
            Form::Reified => _ = builder.equivalent(Goal::HOLDS, self.control(), truth),
        }
        Ok(builder)
    }

    /// Whether `values`, one for each variable, satisfy the constraint in its form.
    pub(super) fn accepts(&self, values: &[i64], meaning: &dyn Fn(&[i128]) -> bool) -> bool {
        let arguments: Vec<i128> = self.arguments.iter().map(|x| x.outer(values[x.id().index() - 1]).into()).collect();
        let (holds, control) = (meaning(&arguments), values.last() == Some(&1));
        match self.form {
            Form::Plain => holds,
            Form::Guarded => holds || !control,
            Form::Negated => !holds,
            Form::Reified => holds == control,
        }
    }
}

impl Variable {
    /// A variable over `samples`, and with a margin over everything between and around them.
    fn around(dice: &mut Dice, mut samples: Vec<i64>, margin: i64) -> Self {
        samples.sort_unstable();
        if margin == 0 {
            return Self { domain: samples.iter().copied().collect(), samples };
        }
        let lo = samples[0].saturating_sub(if dice.one_in(2) { margin } else { 0 }).max(-LIMIT);
        let hi = samples[samples.len() - 1].saturating_add(margin).min(LIMIT);
        let end = dice.pick(&[lo, hi]);
        if dice.one_in(3) && !samples.contains(&end) {
            samples.push(end);
            samples.sort_unstable();
        }
        Self { domain: IntSet::range(lo, hi), samples }
    }
}

impl Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, built for {:?}, over", self.form, self.purpose)?;
        for x in &self.arguments {
            write!(f, " {}x{}{:+}", if x.is_negated() { "-" } else { "" }, x.id().index(), x.offset())?;
        }
        for (x, variable) in self.ids().zip(&self.variables) {
            write!(f, "\nx{} in {:?}", x.index(), variable.domain.runs())?;
        }
        Ok(())
    }
}

/// Every way to take one value from each list.
pub(super) fn product(lists: &[Vec<i64>]) -> Vec<Vec<i64>> {
    lists.iter().fold(vec![Vec::new()], |prefixes, list| {
        prefixes.iter().flat_map(|prefix| list.iter().map(move |&value| [prefix, &[value][..]].concat())).collect()
    })
}
