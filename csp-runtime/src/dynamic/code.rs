//! The words in which statements are written to the tape, in prefix order.
//!
//! A statement is its shared expressions, each after a true flag, then a false flag, a [`Form`] and its
//! operand. Subproblems hold a fingerprint of these words, so new ones go at the end of their enums.

use crate::model::tape::{Reader, Recorder, Ref};

/// An enum that a tape can hold.
pub(super) trait Word: Copy + 'static {
    const ALL: &'static [Self];

    fn number(self) -> usize;

    #[inline]
    fn write(self, data: &mut Recorder) {
        write_count(data, self.number());
    }

    #[inline]
    fn read(data: &mut Reader<'_>) -> Self {
        Self::ALL[read_count(data)]
    }
}

#[inline]
pub(super) fn write_count(data: &mut Recorder, count: usize) {
    data.reference(Ref(count as u32));
}

#[inline]
pub(super) fn read_count(data: &mut Reader<'_>) -> usize {
    data.reference().index()
}

/// A number that is known to be defined.
#[inline]
pub(super) fn read_number(data: &mut Reader<'_>) -> i128 {
    data.number().value().unwrap_or(0)
}

macro_rules! words {
    ($($(#[$outer:meta])* $visibility:vis enum $name:ident { $($(#[$inner:meta])* $variant:ident,)* })*) => {$(
        $(#[$outer])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $visibility enum $name { $($(#[$inner])* $variant,)* }

        impl Word for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),*];

            #[inline]
            fn number(self) -> usize {
                self as usize
            }
        }
    )*};
}
pub(super) use words;

words! {
    /// Which open variable of a [phase](super::Model::search) is split next. Ties go to the first.
    #[non_exhaustive]
    pub enum Order {
        /// The first.
        InputOrder,
        /// The one with the fewest values.
        FirstFail,
        /// The one with the least lower bound.
        Smallest,
        /// The one with the greatest upper bound.
        Largest,
        /// The one with the fewest values for each failure of its constraints.
        DomWdeg,
        /// Any, by the solver's seed.
        Random,
    }

    /// How a [phase](super::Model::search) splits a variable's domain.
    #[non_exhaustive]
    pub enum Split {
        /// The least value, then the rest.
        MinValue,
        /// The greatest value, then the rest.
        MaxValue,
        /// The lower half, then the upper.
        Bisect,
        /// One branch for each value.
        EachValue,
        /// Any value, then the rest.
        RandomValue,
        /// At a random place, either part first.
        RandomSplit,
        /// The median value, then the rest. Of two it is the lower.
        MedianValue,
        /// The value nearest to the mean of the bounds, then the rest. Of two it is the lower.
        MiddleValue,
    }

    /// How much a constraint prunes, as `#[propagate(..)]` says in a block. See
    /// [`BoolExpr::propagate`](super::BoolExpr::propagate).
    #[non_exhaustive]
    pub enum Propagate {
        /// Global constraints act on fixed variables only.
        Value,
        /// Global constraints narrow bounds too.
        Bounds,
        /// Every value that is left is part of a solution of the constraint.
        Domain,
        /// A disjunction removes the values that all its sides remove.
        Constructive,
        /// Search branches on the sides of a disjunction before any variable.
        Split,
    }

    /// What a statement does with its operand.
    pub(super) enum Form {
        Require,
        Define,
        Minimize,
        Maximize,
        /// An [`Order`], a [`Split`] and a list.
        Search,
    }

    /// An operation. A list is a count and its items. A sum is a count, a factor before each item, and a constant.
    pub(super) enum Code {
        /// A number.
        Constant,
        /// A variable or a shared expression.
        Reference,
        /// A sum.
        Linear,
        /// The absolute value of a sum of two terms.
        Distance,
        Abs,
        Product,
        Quotient,
        Remainder,
        Min,
        Max,
        Count,
        /// A condition and two integers.
        IfElse,
        /// The number of dimensions, whether the cells are variables, the cells and the indices.
        Element,
        /// A sum, which is compared with 0.
        AtMost,
        Equal,
        NotEqual,
        /// An integer, and an operation whose result it is.
        Result,
        Equivalent,
        /// An integer and a set.
        In,
        Not,
        All,
        Any,
        /// As `Any`, with search on its sides.
        Cases,
        /// As `Any`, with each side propagated by itself.
        Constructive,
        Implies,
        /// A constraint, which is made domain consistent.
        Supported,
        /// A [`Global`](super::globals::Global), perhaps a [`Propagate`], its lists and its rows.
        Global,
        /// A list.
        CountDistinct,
    }
}

impl Code {
    /// Whether it gives a Boolean.
    #[inline]
    pub(super) fn is_logical(self) -> bool {
        self.number() > Self::Element.number() && self != Self::CountDistinct
    }
}
