//! Handles on a model's variables, and the what-ifs that they make.

use std::marker::PhantomData;

use crate::engine::Network;
use crate::model::tape::{Declared, Handle, Tape, Value};
use crate::store::{Atom, Op};

/// A declared variable, from `model.vars()`.
///
/// It goes by its name and indices, so it also serves for the same model with other data.
#[derive(Clone, Copy, Debug)]
pub struct Variable<T> {
    pub(crate) path: Path,
    pub(super) value: PhantomData<T>,
}

/// What the user calls a variable, such as `grid[1][2]` of the model `Sudoku`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Path {
    model: &'static str,
    pub(crate) field: &'static str,
    /// One more than each index in Elias's gamma code, the first index lowest. That keeps a handle
    /// `Copy` at any depth: 2^27 variables and 64 dimensions take at most 118 bits.
    indices: u128,
}

impl Path {
    /// The variable at `position` in a field.
    pub(super) fn new(tape: &Tape, declared: &Declared, mut position: usize) -> Self {
        let mut indices = 0;
        for length in declared.lengths.iter().rev() {
            let number = (position % length) as u128 + 1;
            let digits = number.ilog2();
            indices = ((indices << digits | number ^ 1 << digits) << 1 | 1) << digits;
            position /= length;
        }
        Self { model: tape.source.name, field: declared.name, indices }
    }

    /// A variable that was made at run time, which has no model name and no field.
    #[inline]
    pub(crate) fn of(handle: Handle) -> Self {
        Self { model: "", field: "", indices: u128::from(handle.stamp) << 32 | u128::from(handle.index) }
    }

    /// The handle that [`Self::of`] made it from, if it did.
    #[inline]
    pub(crate) fn handle(self) -> Option<Handle> {
        self.model.is_empty().then_some(Handle { stamp: (self.indices >> 32) as u32, index: self.indices as u32 })
    }

    /// Its position in an array with these lengths, if that has it.
    fn position(self, lengths: &[usize]) -> Option<usize> {
        let (mut rest, mut position) = (self.indices, 0_usize);
        for &length in lengths {
            let digits = (rest != 0).then(|| rest.trailing_zeros())?;
            rest >>= digits + 1;
            let index = ((1 << digits) + rest % (1 << digits)) as usize - 1;
            position = (index < length).then(|| position * length + index)?;
            rest >>= digits;
        }
        (rest == 0).then_some(position)
    }
}

/// A restriction of one variable, for [`Solver::assume`](super::Solver::assume).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub(crate) path: Path,
    /// The names of the values of its type, which give `value` its meaning; none for an integer.
    pub(crate) labels: &'static [&'static str],
    pub(crate) op: Op,
    pub(crate) value: i64,
}

/// A comparison of the declared variable at a position with a value.
pub(super) type Restriction = (usize, Op, i64);

impl<T: Value> Variable<T> {
    fn compare(self, op: Op, value: T) -> Assumption {
        // Beyond `i64` a value is beyond every domain, so only its sign matters.
        let value = value.int().value().map_or(i64::MAX, |value| value.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        Assumption { path: self.path, labels: T::TYPE.labels, op, value }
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
    /// What it says of the variables of `tape`, if one of them has its name, indices and kind of value.
    pub(crate) fn resolve(self, tape: &Tape) -> Option<Restriction> {
        if let Some(handle) = self.path.handle() {
            return Some((tape.roll()?.position(handle)?, self.op, self.value));
        }
        let field = tape.declared.iter().position(|declared| declared.name == self.path.field)?;
        let (declared, before) = (&tape.declared[field], tape.declared[..field].iter().map(Declared::count));
        if self.path.model != tape.source.name || self.labels != declared.value_type.labels || declared.count() == 0 {
            return None;
        }
        Some((before.sum::<usize>() + self.path.position(&declared.lengths)?, self.op, self.value))
    }
}

/// How the user would write a restriction.
pub(super) fn text((output, op, value): Restriction, tape: &Tape) -> String {
    tape.outputs().nth(output).map_or_else(String::new, |(declared, position)| {
        format!("{} {} {}", declared.name_at(position), op.symbol(), declared.value_type.show(value.into()))
    })
}

/// The atom of a restriction.
pub(super) fn atom((output, op, value): Restriction, network: &Network) -> Atom {
    network.outputs[output].compared(op, value)
}
