//! Handles on a model's variables, and the what-ifs that they make.

use std::marker::PhantomData;

use crate::build::Network;
use crate::data::{Tape, Value};
use crate::domain::{Atom, Op};
use crate::model::Model;

/// A declared variable, from `model.vars()`.
#[derive(Clone, Copy, Debug)]
pub struct Variable<T> {
    /// The name of its model.
    pub(super) model: &'static str,
    /// Its position among the model's declared variables.
    pub(super) output: usize,
    pub(super) value: PhantomData<T>,
}

/// A restriction of one variable, for [`Solver::assume`](super::Solver::assume).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub(super) model: &'static str,
    pub(crate) output: usize,
    pub(crate) op: Op,
    pub(crate) value: i64,
}

impl<T: Value> Variable<T> {
    fn compare(self, op: Op, value: T) -> Assumption {
        // Beyond `i64` a value is beyond every domain, so only its sign matters.
        let value = value.int().value().map_or(i64::MAX, |value| value.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        Assumption { model: self.model, output: self.output, op, value }
    }

    /// That it is `value`.
    #[must_use]
    pub fn eq(self, value: T) -> Assumption {
        self.compare(Op::Eq, value)
    }

    /// That it is not `value`.
    #[must_use]
    pub fn ne(self, value: T) -> Assumption {
        self.compare(Op::Ne, value)
    }

    /// That it is at most `value`.
    #[must_use]
    pub fn le(self, value: T) -> Assumption {
        self.compare(Op::Le, value)
    }

    /// That it is at least `value`.
    #[must_use]
    pub fn ge(self, value: T) -> Assumption {
        self.compare(Op::Ge, value)
    }
}

impl Assumption {
    pub(super) fn belongs_to(self, model: &Model) -> bool {
        let tape = model.tape();
        self.model == tape.source.name && self.output < tape.declared.iter().map(|declared| declared.count()).sum()
    }

    /// How the user would write it.
    pub(super) fn text(self, tape: &Tape) -> String {
        let symbol = self.op.symbol();
        tape.outputs().nth(self.output).map_or_else(String::new, |(declared, position)| {
            format!("{} {symbol} {}", declared.name_at(position), declared.value_type.show(self.value.into()))
        })
    }

    pub(crate) fn atom(self, network: &Network) -> Atom {
        let x = network.outputs[self.output];
        match self.op {
            Op::Ge => x.ge(self.value),
            Op::Le => x.le(self.value),
            Op::Eq => x.eq(self.value),
            Op::Ne => x.ne(self.value),
        }
    }
}
