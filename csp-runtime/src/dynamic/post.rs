//! Reads statements from a tape and posts them, by the calls that the macro would have generated.

use super::code;
use super::code::{Code, Form, Propagate, Word, read_count, read_number};
use super::globals::{Arguments, Global};
use crate::constraints::linear::propagator::Relation;
use crate::engine::{Order, Split};
use crate::lower::Disjuncts;
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::{Fault, Reader};
use crate::model::{Statements, Values};
use crate::store::{Atom, IntSet, Sum, Var};

// A model that is made at run time has no propagator families of its own.
impl Statements for () {
    #[inline]
    fn post(&mut self, _: u32, goal: Goal, data: &mut Reader<'_>, builder: &mut Builder) -> Result<(), Fault> {
        Poster { data, builder }.statement(goal)
    }

    #[inline]
    fn holds(_: u32, data: &mut Reader<'_>, values: &mut Values) -> Result<bool, Fault> {
        super::evaluate::statement(data, values)
    }
}

struct Poster<'a, 'tape> {
    data: &'a mut Reader<'tape>,
    builder: &'a mut Builder,
}

/// The variable that a result is about to be posted equal to, and the goal of that equation.
type Aim = Option<(Goal, Var)>;

/// Posts the next Boolean. The builder runs this a second time for a submodel.
#[inline]
fn constraint((): &mut (), goal: Goal, data: &mut Reader<'_>, builder: &mut Builder) -> Result<Atom, Fault> {
    Poster { data, builder }.truth(goal)
}

impl Poster<'_, '_> {
    #[inline]
    fn statement(&mut self, goal: Goal) -> Result<(), Fault> {
        while self.data.flag() {
            if self.data.flag() {
                let atom = self.truth(Goal::Reified)?;
                self.builder.name_boolean(atom);
            } else {
                let (x, defined) = self.partial()?;
                self.builder.name_integer(x, defined);
            }
        }
        match Form::read(self.data) {
            Form::Require => _ = self.truth(goal)?,
            Form::Define => {
                let scope = self.builder.open(goal);
                let x = self.var()?;
                self.builder.name_integer(x, Atom::TRUE);
                self.builder.close(scope, Atom::TRUE);
            }
            form @ (Form::Minimize | Form::Maximize) => {
                let (value, defined) = self.partial()?;
                self.builder.optimize(value, defined, form == Form::Maximize);
            }
            Form::Search => {
                let (order, split) = (order(Word::read(self.data)), split(Word::read(self.data)));
                let scope = self.builder.open(Goal::Reified);
                let xs = self.vars()?;
                self.builder.close(scope, Atom::TRUE);
                self.builder.search(xs, order, split);
            }
        }
        Ok(())
    }

    /// Posts the next Boolean towards `goal`.
    #[inline]
    fn truth(&mut self, goal: Goal) -> Result<Atom, Fault> {
        let code = Code::read(self.data);
        self.logic(code, goal)
    }

    #[inline]
    fn logic(&mut self, code: Code, goal: Goal) -> Result<Atom, Fault> {
        let atom = match code {
            Code::Constant => Atom::constant(read_number(self.data) != 0),
            Code::Reference if goal == Goal::Reified => return Ok(self.builder.atom(self.data.reference())),
            Code::Reference => self.builder.atom(self.data.reference()),
            Code::Not => !self.truth(Goal::Reified)?,
            Code::All => return self.atoms(goal).map(|atoms| self.builder.all(goal, atoms)),
            Code::Any | Code::Cases | Code::Constructive => return self.disjunction(code, goal),
            Code::Implies => return self.implication(goal),
            Code::Equivalent => return self.equivalence(goal),
            Code::Supported => return self.builder.domain_consistent(&mut (), goal, self.data, constraint),
            _ => {
                let scope = self.builder.open(goal);
                let truth = match code {
                    Code::Result => self.result(goal),
                    Code::In => self.membership(goal),
                    Code::Global => self.global(goal),
                    _ => self.comparison(code, goal),
                }?;
                return Ok(self.builder.close(scope, truth));
            }
        };
        Ok(self.builder.literal(goal, atom))
    }

    #[inline]
    fn atoms(&mut self, goal: Goal) -> Result<Vec<Atom>, Fault> {
        let mut atoms = Vec::new();
        for _ in 0..read_count(self.data) {
            atoms.push(self.truth(goal)?);
        }
        Ok(atoms)
    }

    #[inline]
    fn disjunction(&mut self, code: Code, goal: Goal) -> Result<Atom, Fault> {
        if code == Code::Constructive && goal != Goal::Reified {
            let mut disjuncts = Disjuncts::new(goal);
            for _ in 0..read_count(self.data) {
                disjuncts.post(&mut (), self.data, self.builder, constraint)?;
            }
            return Ok(self.builder.constructive(disjuncts));
        }
        let atoms = self.atoms(Goal::Reified)?;
        let splits = code == Code::Cases && goal != Goal::Reified;
        Ok(if splits { self.builder.split_cases(goal, atoms) } else { self.builder.any(goal, atoms) })
    }

    #[inline]
    fn implication(&mut self, goal: Goal) -> Result<Atom, Fault> {
        let condition = self.truth(Goal::Reified)?;
        let guarded = self.builder.under(goal, condition);
        let then = self.truth(guarded)?;
        Ok(if goal == Goal::Reified { self.builder.any(goal, vec![!condition, then]) } else { then })
    }

    #[inline]
    fn equivalence(&mut self, goal: Goal) -> Result<Atom, Fault> {
        let (is_equal, a, b) = (self.data.flag(), self.truth(Goal::Reified)?, self.truth(Goal::Reified)?);
        Ok(self.builder.equivalent(goal, a, if is_equal { b } else { !b }))
    }

    #[inline]
    fn comparison(&mut self, code: Code, goal: Goal) -> Result<Atom, Fault> {
        let relation = match code {
            Code::Equal => Relation::Equal,
            Code::NotEqual => Relation::NotEqual,
            _ => Relation::AtMost,
        };
        let sum = self.sum()?;
        self.builder.compare(goal, *sum, relation)
    }

    #[inline]
    fn result(&mut self, goal: Goal) -> Result<Atom, Fault> {
        let target = self.var()?;
        let result = self.aimed(Some((goal, target)))?;
        self.builder.relate(goal, target, Relation::Equal, result)
    }

    #[inline]
    fn membership(&mut self, goal: Goal) -> Result<Atom, Fault> {
        let x = self.var()?;
        Ok(self.builder.member(goal, x, &self.data.runs().to_set()))
    }

    #[inline]
    fn global(&mut self, goal: Goal) -> Result<Atom, Fault> {
        let global = Global::read(self.data);
        let level = match self.data.flag().then(|| Propagate::read(self.data)) {
            Some(Propagate::Value) => Consistency::Value,
            Some(Propagate::Bounds) => Consistency::Bounds,
            Some(Propagate::Domain) => Consistency::Domain,
            _ => Consistency::Default,
        };
        let mut lists = Vec::new();
        for _ in 0..global.lists() {
            lists.push(self.vars()?);
        }
        let rows = global.read_rows(self.data);
        global.post(self.builder, goal, level, Arguments { lists: &lists, rows: rows.as_ref() })
    }

    /// A sum is large, so it is kept off the stack of this recursion.
    #[inline]
    fn sum(&mut self) -> Result<Box<Sum>, Fault> {
        let mut sum = Box::<Sum>::default();
        for _ in 0..read_count(self.data) {
            let factor = read_number(self.data);
            sum.add(factor, self.var()?);
        }
        sum.add_constant(1, read_number(self.data));
        Ok(sum)
    }

    #[inline]
    fn vars(&mut self) -> Result<Vec<Var>, Fault> {
        self.so_many_vars(None)
    }

    /// A list, or `count` integers.
    #[inline]
    fn so_many_vars(&mut self, count: Option<usize>) -> Result<Vec<Var>, Fault> {
        let mut xs = Vec::new();
        for _ in 0..count.unwrap_or_else(|| read_count(self.data)) {
            xs.push(self.var()?);
        }
        Ok(xs)
    }

    /// The next integer, with where it is defined.
    #[inline]
    fn partial(&mut self) -> Result<(Var, Atom), Fault> {
        let scope = self.builder.open(Goal::Reified);
        let x = self.var()?;
        Ok((x, self.builder.close(scope, Atom::TRUE)))
    }

    /// A variable that equals the next integer.
    #[inline]
    fn var(&mut self) -> Result<Var, Fault> {
        self.aimed(None)
    }

    #[inline]
    fn aimed(&mut self, aim: Aim) -> Result<Var, Fault> {
        match Code::read(self.data) {
            Code::Constant => self.builder.constant(read_number(self.data)),
            Code::Reference => Ok(self.builder.var(self.data.reference())),
            Code::Linear => self.sum().and_then(|sum| self.builder.linear(*sum)),
            Code::Element => self.element(aim),
            code if code.is_logical() => self.logic(code, Goal::Reified).map(|atom| self.builder.indicator(atom)),
            code => self.operation(code, aim),
        }
    }

    #[inline]
    fn operation(&mut self, code: Code, aim: Aim) -> Result<Var, Fault> {
        match code {
            Code::Distance => {
                let sum = self.sum()?;
                self.apply(aim, "abs(..)", |builder| builder.absolute_sum(*sum, None))
            }
            Code::Count => {
                let atoms = self.atoms(Goal::Reified)?;
                self.apply(aim, "count(..)", |builder| builder.count(atoms))
            }
            Code::IfElse => {
                let (condition, then, otherwise) = (self.truth(Goal::Reified)?, self.partial()?, self.partial()?);
                self.apply(aim, "if_else(..)", |builder| builder.select(condition, then, otherwise))
            }
            _ => {
                let (count, text) = match code {
                    Code::Abs => (Some(1), "abs(..)"),
                    Code::Product => (Some(2), "(.. * ..)"),
                    Code::Quotient => (Some(2), "(.. / ..)"),
                    Code::Remainder => (Some(2), "(.. % ..)"),
                    Code::CountDistinct => (None, "count_distinct(..)"),
                    Code::Min => (None, "min(..)"),
                    _ => (None, "max(..)"),
                };
                let xs = self.so_many_vars(count)?;
                self.apply(aim, text, |builder| match code {
                    Code::Abs => builder.abs(xs[0]),
                    Code::Product => builder.product(xs[0], xs[1]),
                    Code::Quotient => builder.quotient(xs[0], xs[1]),
                    Code::Remainder => builder.remainder(xs[0], xs[1]),
                    Code::CountDistinct => {
                        builder.count_distinct(&xs.iter().map(|&x| (x, Atom::TRUE)).collect::<Vec<_>>())
                    }
                    Code::Min => builder.min(&xs),
                    _ => builder.max(&xs),
                })
            }
        }
    }

    #[inline]
    fn element(&mut self, aim: Aim) -> Result<Var, Fault> {
        let (depth, has_variables) = (read_count(self.data), self.data.flag());
        let read = if has_variables { Builder::var_grid } else { Builder::number_grid };
        let (array, indices) = (read(self.builder, self.data, depth)?, self.so_many_vars(Some(depth))?);
        self.apply(aim, "item(..)", |builder| builder.element(array, &indices))
    }

    /// The result of `operation`, which a trace calls `text`.
    fn apply(
        &mut self,
        aim: Aim,
        text: &'static str,
        operation: impl FnOnce(&mut Builder) -> Result<Var, Fault>,
    ) -> Result<Var, Fault> {
        let x = match aim {
            Some((goal, target)) => self.builder.aimed(goal, target, operation),
            None => operation(self.builder),
        }?;
        Ok(self.builder.caption(x, text))
    }
}

#[inline]
fn order(order: code::Order) -> Order {
    match order {
        code::Order::InputOrder => Order::InputOrder,
        code::Order::FirstFail => Order::FirstFail,
        code::Order::Smallest => Order::Smallest,
        code::Order::Largest => Order::Largest,
        code::Order::DomWdeg => Order::DomWdeg,
        code::Order::Random => Order::Random,
    }
}

#[inline]
fn split(split: code::Split) -> Split {
    match split {
        code::Split::MinValue => Split::MinValue,
        code::Split::MaxValue => Split::MaxValue,
        code::Split::Bisect => Split::Bisect,
        code::Split::EachValue => Split::EachValue,
        code::Split::RandomValue => Split::RandomValue,
        code::Split::RandomSplit => Split::RandomSplit,
        code::Split::MedianValue => Split::Rule(|domain, branch| value_then_rest(median(domain)?, branch)),
        code::Split::MiddleValue => Split::Rule(|domain, branch| value_then_rest(middle(domain)?, branch)),
    }
}

#[inline]
fn value_then_rest(value: i64, branch: usize) -> Option<IntSet> {
    let only = IntSet::range(value, value);
    (branch < 2).then(|| if branch == 0 { only } else { only.complement() })
}

#[inline]
fn median(domain: &IntSet) -> Option<i64> {
    let mut skip = domain.len().checked_sub(1)? / 2;
    domain.runs().iter().find_map(|&(lo, hi)| match skip.checked_sub(hi.abs_diff(lo) + 1) {
        Some(rest) => {
            skip = rest;
            None
        }
        None => Some(lo.wrapping_add_unsigned(skip)),
    })
}

#[inline]
fn middle(domain: &IntSet) -> Option<i64> {
    let (least, greatest) = domain.bounds()?;
    let mean = least.wrapping_add_unsigned(greatest.abs_diff(least) / 2);
    let nearest = domain.runs().iter().map(|&(lo, hi)| mean.clamp(lo, hi));
    nearest.min_by_key(|value| value.abs_diff(least).abs_diff(value.abs_diff(greatest)))
}
