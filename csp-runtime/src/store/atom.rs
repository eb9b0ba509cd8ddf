//! Atoms: the facts that prunings establish and that reasons consist of.

use std::ops::Not;

use super::IntSet;

/// Every value of every variable lies in `-LIMIT..=LIMIT`.
///
/// The sum or difference of two values may therefore overflow `i64` by one.
pub const LIMIT: i64 = 1 << 62;

/// A variable of a store, without a view's sign and offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub(crate) u32);

impl VarId {
    /// The variable that is always 0; constants are views of it.
    pub const ZERO: Self = Self(0);

    /// Its position among the store's variables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The atom `self >= value`.
    #[inline]
    pub fn ge(self, value: i64) -> Atom {
        Atom { var: self, op: Op::Ge, value }
    }

    /// The atom `self <= value`.
    #[inline]
    pub fn le(self, value: i64) -> Atom {
        Atom { var: self, op: Op::Le, value }
    }

    /// The atom `self == value`.
    #[inline]
    pub fn eq(self, value: i64) -> Atom {
        Atom { var: self, op: Op::Eq, value }
    }

    /// The atom `self != value`.
    #[inline]
    pub fn ne(self, value: i64) -> Atom {
        Atom { var: self, op: Op::Ne, value }
    }
}

/// How an [`Atom`] compares its variable with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    /// `>=`
    Ge,
    /// `<=`
    Le,
    /// `==`
    Eq,
    /// `!=`
    Ne,
}

impl Op {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Ge => ">=",
            Self::Le => "<=",
            Self::Eq => "==",
            Self::Ne => "!=",
        }
    }
}

/// A comparison of one variable with a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub(crate) var: VarId,
    pub(crate) op: Op,
    pub(crate) value: i64,
}

impl Atom {
    /// The atom that always holds.
    pub const TRUE: Self = Self { var: VarId::ZERO, op: Op::Ge, value: 0 };
    /// The atom that never holds.
    pub const FALSE: Self = Self { var: VarId::ZERO, op: Op::Le, value: -1 };

    /// [`Atom::TRUE`] or [`Atom::FALSE`].
    pub fn constant(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    /// The values for which it holds.
    pub(crate) fn accepted(self) -> IntSet {
        match self.op {
            Op::Ge => IntSet::range(self.value, i64::MAX),
            Op::Le => IntSet::range(i64::MIN, self.value),
            Op::Eq => IntSet::range(self.value, self.value),
            Op::Ne => IntSet::range(self.value, self.value).complement(),
        }
    }

    /// Whether it holds when its variable takes `value`.
    #[inline]
    pub fn accepts(self, value: i64) -> bool {
        match self.op {
            Op::Ge => value >= self.value,
            Op::Le => value <= self.value,
            Op::Eq => value == self.value,
            Op::Ne => value != self.value,
        }
    }
}

impl Not for Atom {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self.op {
            Op::Ge => self.var.le(self.value.saturating_sub(1)),
            Op::Le => self.var.ge(self.value.saturating_add(1)),
            Op::Eq => self.var.ne(self.value),
            Op::Ne => self.var.eq(self.value),
        }
    }
}
