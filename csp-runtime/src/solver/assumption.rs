//! Handles on a model's variables, and the what-ifs that they make.

use std::marker::PhantomData;

use super::coded::{Coded, NONE};
use crate::engine::Network;
use crate::model::tape::{Declared, Form, Handle, Int, Scalar, Tape, Value};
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
    /// Of the parts, rows and keys that lead to its declaration.
    path_digest: u64,
    pub(crate) is_optional: bool,
    /// One more than each index in Elias's gamma code, the first index lowest. That keeps a handle
    /// `Copy` at any depth: 2^27 variables and 64 dimensions take at most 118 bits. For a set it is the member.
    indices: u128,
}

impl Path {
    /// The variable at `position` in a field.
    pub(super) fn new(tape: &Tape, declared: &Declared, mut position: usize) -> Self {
        let (mut indices, member) = (0, position);
        for length in declared.lengths.iter().rev() {
            let number = (position % length) as u128 + 1;
            let digits = number.ilog2();
            indices = ((indices << digits | number ^ 1 << digits) << 1 | 1) << digits;
            position /= length;
        }
        if let Form::Set { members, .. } = &declared.form {
            indices = members[member] as u128;
        }
        let (path_digest, is_optional) = (declared.path_digest(), declared.is_optional());
        Self { model: tape.source.name, field: declared.name, path_digest, is_optional, indices }
    }

    /// A variable that was made at run time, which has no model name and no field.
    #[inline]
    pub(crate) fn of(handle: Handle) -> Self {
        let indices = u128::from(handle.stamp) << 32 | u128::from(handle.index);
        Self { model: "", field: "", path_digest: 0, is_optional: false, indices }
    }

    /// The handle that [`Self::of`] made it from, if it did.
    #[inline]
    pub(crate) fn handle(self) -> Option<Handle> {
        self.model.is_empty().then_some(Handle { stamp: (self.indices >> 32) as u32, index: self.indices as u32 })
    }

    /// Its position in a declaration, if that has it.
    fn position(self, declared: &Declared) -> Option<usize> {
        if let Form::Set { members, .. } = &declared.form {
            return members.binary_search(&(self.indices as i64)).ok();
        }
        let (mut rest, mut position) = (self.indices, 0_usize);
        for &length in &declared.lengths {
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

impl<T: Coded> Variable<T> {
    fn compare(self, op: Op, value: T) -> Assumption {
        Assumption { path: self.path, labels: T::VALUE_TYPE.labels, op, value: value.code() }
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

impl<T: Value> Variable<Option<T>> {
    /// That it has a value.
    #[must_use]
    pub fn is_some(self) -> Assumption {
        self.ne(None)
    }

    /// That it has none.
    #[must_use]
    pub fn is_none(self) -> Assumption {
        self.eq(None)
    }
}

impl Assumption {
    /// What it says of the variables of `tape`, if one of them has its name, indices and kind of value.
    pub(crate) fn resolve(self, tape: &Tape) -> Option<Restriction> {
        if let Some(handle) = self.path.handle() {
            return Some((tape.roll()?.position(handle)?, self.op, self.value));
        }
        let declared = tape.find(self.path.field, self.path.path_digest)?;
        let is_alike = self.labels == declared.value_type.labels && self.path.is_optional == declared.is_optional();
        let position = self.path.position(declared).filter(|_| is_alike && self.path.model == tape.source.name)?;
        let value = match (declared.none_at(position), self.op) {
            (Some(none), _) if self.value == NONE => none,
            // It is below all values, but above `None`.
            (Some(none), Op::Le) => self.value.max(none),
            (Some(none), Op::Ge) => self.value.max(none + 1),
            (Some(none), Op::Eq | Op::Ne) if self.value == none => none - 1,
            _ => self.value,
        };
        Some((declared.first_output + position, self.op, value))
    }

    /// How the user would write it.
    pub(super) fn text(self, tape: &Tape) -> String {
        let Some((declared, position)) = self.resolve(tape).and_then(|(output, ..)| tape.output(output)) else {
            return String::new();
        };
        let value = if self.path.is_optional && self.value == NONE { Int::Undefined } else { self.value.int() };
        format!("{} {} {}", declared.name_at(position), self.op.symbol(), declared.show(value))
    }
}

/// The atom of a restriction.
pub(super) fn atom((output, op, value): Restriction, network: &Network) -> Atom {
    network.outputs[output].compared(op, value)
}
