//! Expressions that can be both posted and evaluated.

use crate::constraints::meaning;
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::{Fault, StoredRows};
use crate::store::{Atom, IntSet, Relation, Sum, Var};

#[derive(Clone, Debug)]
pub enum Int {
    /// The declared variable at this position.
    Var(usize),
    Constant(i64),
    Sum(Vec<(i64, Int)>),
    Apply(Function, Vec<Int>),
    Count(Vec<Claim>),
    Truth(Box<Claim>),
}

#[derive(Clone, Copy, Debug)]
pub enum Function {
    Abs,
    Distance,
    Max,
    Min,
    Product,
    Quotient,
    Remainder,
    /// Of an index, and then the cells.
    Item,
    /// Of two indices, and then the cells in rows of this width.
    Cell(usize),
}

#[derive(Clone, Debug)]
pub enum Claim {
    /// `terms + constant relation 0`.
    Compare(Vec<(i64, Int)>, i128, Relation),
    /// A declared variable equals an integer, and may serve as its result.
    Is(usize, Int),
    Member(Int, IntSet),
    Global(Global, Vec<Int>),
    Not(Box<Claim>),
    Any(Vec<Claim>),
    /// The first guards the second.
    If(Box<[Claim; 2]>),
    Iff(Box<[Claim; 2]>),
}

/// The lists of one that takes several are equally long, and laid end to end.
#[derive(Clone, Debug)]
pub enum Global {
    AllDifferent(Consistency),
    Increasing,
    Lex,
    Circuit,
    Inverse,
    /// The last two are how often 0 and 1 occur among the others.
    Cardinality,
    NoOverlap,
    /// The last is the capacity.
    Cumulative,
    Table(Vec<Vec<i128>>),
    Regular(Vec<Vec<i128>>),
}

fn lists<T, const N: usize>(items: &[T]) -> [&[T]; N] {
    std::array::from_fn(|at| &items[at * (items.len() / N)..][..items.len() / N])
}

fn values(items: &[Int], point: &[i64]) -> Option<Vec<i128>> {
    items.iter().map(|item| item.value(point)).collect()
}

pub fn total(terms: &[(i64, Int)], point: &[i64]) -> Option<i128> {
    terms.iter().try_fold(0_i128, |sum, (a, item)| sum.checked_add(item.value(point)?.checked_mul((*a).into())?))
}

fn post_all(items: &[Int], builder: &mut Builder, xs: &[Var]) -> Result<Vec<Var>, Fault> {
    items.iter().map(|item| item.post(builder, xs)).collect()
}

fn post_sum(terms: &[(i64, Int)], builder: &mut Builder, xs: &[Var]) -> Result<Sum, Fault> {
    let mut sum = Sum::new();
    terms.iter().try_for_each(|(a, item)| item.post(builder, xs).map(|x| sum.add((*a).into(), x))).map(|()| sum)
}

fn truths(claims: &[Claim], builder: &mut Builder, xs: &[Var]) -> Result<Vec<Atom>, Fault> {
    claims.iter().map(|claim| claim.post(builder, Goal::Reified, xs)).collect()
}

impl Function {
    fn value(self, xs: &[i128]) -> Option<i128> {
        let place = |index: i128, len: usize| usize::try_from(index).ok().filter(|&at| at < len);
        match self {
            Self::Abs => xs[0].checked_abs(),
            Self::Distance => xs[0].checked_sub(xs[1])?.checked_abs(),
            Self::Max => xs.iter().copied().max(),
            Self::Min => xs.iter().copied().min(),
            Self::Product => xs[0].checked_mul(xs[1]),
            Self::Quotient => xs[0].checked_div(xs[1]),
            Self::Remainder => xs[0].checked_rem(xs[1]),
            Self::Item => Some(xs[1 + place(xs[0], xs.len() - 1)?]),
            Self::Cell(width) => Some(xs[2 + place(xs[0], (xs.len() - 2) / width)? * width + place(xs[1], width)?]),
        }
    }

    fn post(self, builder: &mut Builder, xs: &[Var]) -> Result<Var, Fault> {
        match self {
            Self::Abs => builder.abs(xs[0]),
            Self::Distance => builder.absolute_sum(Sum::of(&[(1, xs[0]), (-1, xs[1])]), None),
            Self::Max => builder.max(xs),
            Self::Min => builder.min(xs),
            Self::Product => builder.product(xs[0], xs[1]),
            Self::Quotient => builder.quotient(xs[0], xs[1]),
            Self::Remainder => builder.remainder(xs[0], xs[1]),
            Self::Item => builder.item(xs[1..].to_vec(), xs[0]),
            Self::Cell(width) => {
                let cells = xs[2..].iter().map(|&x| (x, Atom::TRUE));
                let grid = builder.grid_of(vec![(xs.len() - 2) / width, width], cells)?;
                builder.element(grid, &xs[..2])
            }
        }
    }
}

impl Int {
    /// `None` where it is undefined.
    pub fn value(&self, point: &[i64]) -> Option<i128> {
        match self {
            Self::Var(at) => Some(point[*at].into()),
            Self::Constant(value) => Some((*value).into()),
            Self::Sum(terms) => total(terms, point),
            Self::Apply(function, operands) => function.value(&values(operands, point)?),
            Self::Count(claims) => Some(claims.iter().filter(|claim| claim.holds(point)).count() as i128),
            Self::Truth(claim) => Some(claim.holds(point).into()),
        }
    }

    pub fn post(&self, builder: &mut Builder, xs: &[Var]) -> Result<Var, Fault> {
        match self {
            Self::Var(at) => Ok(xs[*at]),
            Self::Constant(value) => builder.constant((*value).into()),
            Self::Sum(terms) => post_sum(terms, builder, xs).and_then(|sum| builder.linear(sum)),
            Self::Apply(function, operands) => {
                post_all(operands, builder, xs).and_then(|operands| function.post(builder, &operands))
            }
            Self::Count(claims) => truths(claims, builder, xs).and_then(|atoms| builder.count(atoms)),
            Self::Truth(claim) => claim.post(builder, Goal::Reified, xs).map(|atom| builder.indicator(atom)),
        }
    }
}

impl Global {
    fn holds(&self, xs: &[i128]) -> bool {
        let ([first, second], [starts, durations, demands]) = (lists(xs), lists(xs));
        match self {
            Self::AllDifferent(_) => meaning::all_different(xs),
            Self::Increasing => meaning::increasing(xs),
            Self::Lex => meaning::lex_le(first, second),
            Self::Circuit => meaning::circuit(xs),
            Self::Inverse => meaning::inverse(first, second),
            Self::Cardinality => meaning::cardinality(&xs[..xs.len() - 2], &[0, 1], &xs[xs.len() - 2..]),
            Self::NoOverlap => meaning::no_overlap(first, second),
            Self::Cumulative => meaning::cumulative(starts, durations, demands, xs[xs.len() - 1]),
            Self::Table(rows) => meaning::table(xs, &StoredRows::new(rows)),
            Self::Regular(rows) => meaning::regular(xs, &StoredRows::new(rows)),
        }
    }

    fn post(&self, builder: &mut Builder, goal: Goal, xs: &[Var]) -> Result<Atom, Fault> {
        let ([first, second], [starts, durations, demands], usual) = (lists(xs), lists(xs), Consistency::Default);
        match self {
            Self::AllDifferent(consistency) => builder.all_different(goal, *consistency, xs),
            Self::Increasing => builder.increasing(goal, usual, xs),
            Self::Lex => builder.lex_le(goal, usual, first, second),
            Self::Circuit => builder.circuit(goal, usual, xs),
            Self::Inverse => builder.inverse(goal, usual, first, second),
            Self::Cardinality => {
                let values = [builder.constant(0)?, builder.constant(1)?];
                builder.cardinality(goal, usual, &xs[..xs.len() - 2], &values, &xs[xs.len() - 2..])
            }
            Self::NoOverlap => builder.no_overlap(goal, usual, first, second),
            Self::Cumulative => builder.cumulative(goal, usual, starts, durations, demands, xs[xs.len() - 1]),
            Self::Table(rows) => builder.table(goal, usual, xs, &StoredRows::new(rows)),
            Self::Regular(rows) => builder.regular(goal, usual, xs, &StoredRows::new(rows)),
        }
    }
}

impl Claim {
    pub fn holds(&self, point: &[i64]) -> bool {
        match self {
            Self::Compare(terms, constant, relation) => total(terms, point).is_some_and(|sum| match relation {
                Relation::AtMost => sum <= -constant,
                Relation::Equal => sum == -constant,
                Relation::NotEqual => sum != -constant,
            }),
            Self::Is(at, item) => item.value(point) == Some(point[*at].into()),
            Self::Member(item, set) => {
                item.value(point).and_then(|value| value.try_into().ok()).is_some_and(|value| set.contains(value))
            }
            Self::Global(global, items) => values(items, point).is_some_and(|xs| global.holds(&xs)),
            Self::Not(claim) => !claim.holds(point),
            Self::Any(claims) => claims.iter().any(|claim| claim.holds(point)),
            Self::If(pair) => !pair[0].holds(point) || pair[1].holds(point),
            Self::Iff(pair) => pair[0].holds(point) == pair[1].holds(point),
        }
    }

    pub fn post(&self, builder: &mut Builder, goal: Goal, xs: &[Var]) -> Result<Atom, Fault> {
        let scope = builder.open(goal);
        let truth = match self {
            Self::Compare(terms, constant, relation) => {
                let mut sum = post_sum(terms, builder, xs)?;
                sum.add_constant(1, *constant);
                builder.compare(goal, sum, *relation)?
            }
            Self::Is(at, item) => {
                let result = if let Int::Apply(function, operands) = item {
                    let operands = post_all(operands, builder, xs)?;
                    builder.aimed(goal, xs[*at], |builder| function.post(builder, &operands))?
                } else {
                    item.post(builder, xs)?
                };
                builder.relate(goal, xs[*at], Relation::Equal, result)?
            }
            Self::Member(item, set) => item.post(builder, xs).map(|x| builder.member(goal, x, set))?,
            Self::Global(global, items) => {
                post_all(items, builder, xs).and_then(|operands| global.post(builder, goal, &operands))?
            }
            Self::Not(claim) => !claim.post(builder, Goal::Reified, xs)?,
            Self::Any(claims) => truths(claims, builder, xs).map(|atoms| builder.any(goal, atoms))?,
            Self::If(pair) => {
                let guard = pair[0].post(builder, Goal::Reified, xs)?;
                let inner = builder.under(goal, guard);
                pair[1].post(builder, inner, xs).map(|then| builder.any(goal, vec![!guard, then]))?
            }
            Self::Iff(pair) => truths(&**pair, builder, xs).map(|both| builder.equivalent(goal, both[0], both[1]))?,
        };
        Ok(builder.close(scope, truth))
    }
}
