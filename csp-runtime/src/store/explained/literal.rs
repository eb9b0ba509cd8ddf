//! Literals: lower bounds on signed variables, the only kind of fact that the trail holds.

use std::ops::Not;

use crate::store::{Atom, LIMIT, Op, Var, VarId};

/// A variable or its negation. An upper bound is a lower bound of the opposite side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side(pub(super) u32);

impl Side {
    /// The side whose bound is the least value of `x`.
    #[inline]
    pub(crate) fn lower(x: VarId) -> Self {
        Self(x.0 * 2)
    }

    /// The side whose bound is minus the greatest value of `x`.
    #[inline]
    pub(crate) fn upper(x: VarId) -> Self {
        Self(x.0 * 2 + 1)
    }

    /// The side that a view is, but for its offset.
    pub(crate) fn of(x: Var) -> Self {
        Self(x.id().0 * 2 + u32::from(x.is_negated()))
    }

    #[inline]
    pub(crate) fn var(self) -> VarId {
        VarId(self.0 / 2)
    }

    #[inline]
    pub(crate) fn is_upper(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(crate) fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn at_least(self, bound: i64) -> Literal {
        Literal { side: self, bound }
    }
}

/// `side >= bound`. It is packed because clauses and watches are most of what search reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, packed(4))]
pub struct Literal {
    pub(crate) side: Side,
    pub(crate) bound: i64,
}

impl Literal {
    pub(crate) const TRUE: Self = Self { side: Side(0), bound: 0 };

    /// The literal of a `>=` or `<=` atom.
    #[inline]
    pub(crate) fn of_bound(atom: Atom) -> Self {
        debug_assert!(matches!(atom.op, Op::Ge | Op::Le));
        let value = atom.value.clamp(-LIMIT - 1, LIMIT + 1);
        if atom.op == Op::Ge { Side::lower(atom.var).at_least(value) } else { Side::upper(atom.var).at_least(-value) }
    }

    /// That the Boolean variable `x` is 1.
    #[inline]
    pub(crate) fn positive(x: VarId) -> Self {
        Side::lower(x).at_least(1)
    }

    /// The bound as an atom over its own variable.
    #[inline]
    pub(crate) fn bound_atom(self) -> Atom {
        if self.side.is_upper() { self.side.var().le(-self.bound) } else { self.side.var().ge(self.bound) }
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self.side.opposite().at_least(1 - self.bound)
    }
}
