//! Partial evaluation: what is left of an expression or a row once some free variables are bound.

use std::cell::Cell;

use super::affine::Affine;
use super::evaluator::apply;
use super::expressions::{Definition, Expressions, Row, Test};
use crate::model::flat::Function;
use crate::store::{Atom, DeclaredBounds, IntSet, Op, Relation, Var, VarId};

/// How many definitions one question may enter. It bounds the recursion, and the time for expressions that share.
const FUEL: u32 = 400;
/// A longer sum is no part of a structure.
const MOST_TERMS: usize = 8;

/// A variable and the bounds that it is given.
pub type Binding = (VarId, i64, i64);

/// What is left of a row, exactly.
#[derive(Clone, Debug)]
pub enum Residue {
    Known(bool),
    /// The variable is free.
    Within(VarId, IntSet),
    /// It is compared with 0.
    Linear(Affine, Relation),
    Other,
}

pub struct Partial<'a> {
    model: &'a Expressions,
    bounds: Vec<(i64, i64)>,
    bound: Vec<VarId>,
    fuel: Cell<u32>,
}

impl Residue {
    fn negated(self) -> Self {
        match self {
            Self::Known(truth) => Self::Known(!truth),
            Self::Within(x, set) => Self::Within(x, set.complement()),
            Self::Linear(sum, Relation::AtMost) => {
                let mut opposite = sum.negated();
                opposite.add_number(1, 1).map_or(Self::Other, |()| Self::Linear(opposite, Relation::AtMost))
            }
            Self::Linear(sum, Relation::Equal) => Self::Linear(sum, Relation::NotEqual),
            Self::Linear(sum, Relation::NotEqual) => Self::Linear(sum, Relation::Equal),
            Self::Other => Self::Other,
        }
    }

    /// The same, as a set if it is about one variable.
    pub fn into_set(self) -> Self {
        let Self::Linear(sum, relation) = &self else { return self };
        let ([(a, x)], bound) = (if let [term] = *sum.terms { [term] } else { return self }, -sum.constant);
        let only = if bound % a == 0 { IntSet::range(bound / a, bound / a) } else { IntSet::default() };
        let set = match relation {
            Relation::AtMost if a > 0 => IntSet::range(i64::MIN, bound.div_euclid(a)),
            Relation::AtMost => IntSet::range(-bound.div_euclid(-a), i64::MAX),
            Relation::Equal => only,
            Relation::NotEqual => only.complement(),
        };
        Self::Within(x, set)
    }

    fn or(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Known(true) => self,
            Self::Known(false) => other(),
            _ => match other() {
                Self::Known(true) => Self::Known(true),
                Self::Known(false) => self,
                other => match (self.into_set(), other.into_set()) {
                    (Self::Within(x, a), Self::Within(y, b)) if x == y => Self::Within(x, a.union(&b)),
                    _ => Self::Other,
                },
            },
        }
    }
}

impl<'a> Partial<'a> {
    pub fn new(model: &'a Expressions) -> Self {
        Self { model, bounds: model.declared().to_vec(), bound: Vec::new(), fuel: Cell::new(0) }
    }

    /// Binds these, and no others.
    pub fn bind(&mut self, bindings: impl IntoIterator<Item = Binding>) {
        self.bound.drain(..).for_each(|x| self.bounds[x.index()] = self.model.declared()[x.index()]);
        for (x, lo, hi) in bindings {
            self.bounds[x.index()] = (lo, hi);
            self.bound.push(x);
        }
    }

    pub fn bounds(&self, x: VarId) -> (i64, i64) {
        self.bounds[x.index()]
    }

    /// `x` as a sum of free variables that are not fixed, if it is one.
    pub fn value(&self, x: Var) -> Option<Affine> {
        self.fuel.set(FUEL);
        self.view(x)
    }

    pub fn atom(&self, atom: Atom) -> Residue {
        self.fuel.set(FUEL);
        self.truth(atom)
    }

    pub fn row(&self, row: &Row) -> Residue {
        self.fuel.set(FUEL);
        let unguarded = if row.guard == Atom::TRUE { Residue::Known(false) } else { self.truth(!row.guard) };
        unguarded.or(|| self.test(&row.test))
    }

    fn view(&self, x: Var) -> Option<Affine> {
        let mut sum = Affine::default();
        self.add_view(1, x, &mut sum).map(|()| sum)
    }

    fn number(&self, x: Var) -> Option<i64> {
        match self.bounds[x.id().index()] {
            (lo, hi) if lo == hi => Some(x.outer(lo)),
            _ => self.view(x)?.value(),
        }
    }

    fn add_view(&self, factor: i64, x: Var, sum: &mut Affine) -> Option<()> {
        sum.add_number(factor, x.offset())?;
        self.add(if x.is_negated() { factor.checked_neg()? } else { factor }, x.id(), sum)
    }

    fn add_sum(&self, factor: i64, inner: &Affine, sum: &mut Affine) -> Option<()> {
        sum.add_number(factor, inner.constant)?;
        inner.terms.iter().try_for_each(|&(a, x)| self.add(a.checked_mul(factor)?, x, sum))
    }

    /// Adds `factor * x` to `sum`.
    fn add(&self, factor: i64, x: VarId, sum: &mut Affine) -> Option<()> {
        let Some(definition) = self.model.definition(x) else {
            let (lo, hi) = self.bounds[x.index()];
            return if lo == hi {
                sum.add_number(factor, lo)
            } else {
                sum.add_term(factor, x).filter(|()| sum.terms.len() <= MOST_TERMS)
            };
        };
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        let known = |residue| if let Residue::Known(truth) = residue { Some(i64::from(truth)) } else { None };
        let number = match definition {
            Definition::Sum(inner) => return self.add_sum(factor, inner, sum),
            Definition::Truth(test) => known(self.test(test))?,
            Definition::Function(Function::Item(index, cells)) => {
                return self.add_view(factor, *cells.get(usize::try_from(self.number(*index)?).ok()?)?, sum);
            }
            &Definition::Function(Function::Product(x, y)) => {
                let (a, other) = self.number(x).map(|a| (a, y)).or_else(|| Some((self.number(y)?, x)))?;
                return if a == 0 { Some(()) } else { self.add_view(a.checked_mul(factor)?, other, sum) };
            }
            Definition::Function(function) => {
                apply(function, |x| self.number(x), |atom| Some(known(self.truth(atom))? == 1))?
            }
        };
        sum.add_number(factor, number)
    }

    fn truth(&self, atom: Atom) -> Residue {
        let Some(definition) = self.model.definition(atom.var) else {
            let (lo, hi) = self.bounds[atom.var.index()];
            let is_inside = matches!(atom.op, Op::Eq | Op::Ne) && lo < atom.value && atom.value < hi;
            if !is_inside && atom.accepts(lo) == atom.accepts(hi) {
                return Residue::Known(atom.accepts(lo));
            }
            return self.compare(Some(Var::from(atom.var).into()), atom);
        };
        let Definition::Truth(test) = definition else { return self.compare(self.view(atom.var.into()), atom) };
        let Some(fuel) = self.fuel.get().checked_sub(1) else { return Residue::Other };
        self.fuel.set(fuel);
        match (atom.accepts(0), atom.accepts(1)) {
            (false, true) => self.test(test),
            (true, false) => self.test(test).negated(),
            (both, _) => Residue::Known(both),
        }
    }

    /// `atom`, with `sum` for its variable.
    fn compare(&self, sum: Option<Affine>, atom: Atom) -> Residue {
        let sum = sum.and_then(|mut sum| sum.add_number(-1, atom.value).map(|()| sum));
        match atom.op {
            Op::Le => self.linear(sum, Relation::AtMost),
            Op::Ge => self.linear(sum.map(|sum| sum.negated()), Relation::AtMost),
            Op::Eq => self.linear(sum, Relation::Equal),
            Op::Ne => self.linear(sum, Relation::NotEqual),
        }
    }

    fn linear(&self, sum: Option<Affine>, relation: Relation) -> Residue {
        match (sum, relation) {
            (None, _) => Residue::Other,
            (Some(sum), _) if !sum.terms.is_empty() => Residue::Linear(sum, relation),
            (Some(sum), Relation::AtMost) => Residue::Known(sum.constant <= 0),
            (Some(sum), _) => Residue::Known((sum.constant == 0) == (relation == Relation::Equal)),
        }
    }

    fn test(&self, test: &Test) -> Residue {
        let numbers = |xs: &[Var]| xs.iter().map(|&x| self.number(x)).collect::<Option<Vec<i64>>>();
        match test {
            Test::Linear(inner, relation) => {
                let mut sum = Affine::default();
                self.linear(self.add_sum(1, inner, &mut sum).map(|()| sum), *relation)
            }
            Test::Clause(atoms) => atoms.iter().fold(Residue::Known(false), |any, &atom| any.or(|| self.truth(atom))),
            Test::Member(x, set) => match self.view(*x) {
                Some(sum) if sum.terms.is_empty() => Residue::Known(set.contains(sum.constant)),
                Some(Affine { terms, constant }) if terms.len() == 1 && terms[0].0.abs() == 1 => Residue::Within(
                    terms[0].1,
                    set.map(|value| value.saturating_sub(constant).saturating_mul(terms[0].0)),
                ),
                _ => Residue::Other,
            },
            Test::Table(xs, rows) => {
                numbers(xs).map_or(Residue::Other, |values| Residue::Known(rows.contains(&values)))
            }
            Test::Distinct(xs) => match **xs {
                [x, y] => self.test(&Test::Linear(Affine::difference(x, y), Relation::NotEqual)),
                _ => Residue::Other,
            },
        }
    }
}
