//! Rust's operators on variables and expressions.

use std::ops;

use super::term::{Comparison, Kind, Term};
use super::{BoolExpr, BoolVar, IntExpr, IntVar};
use crate::model::tape::Value;
use crate::solver::{Assumption, Variable};

/// Implements one operator for each type and for a reference to it, and its assigning form for `$expr`.
macro_rules! operator {
    ($expr:ident, $name:ident $method:ident, $assign:ident $assign_method:ident, $join:expr, $($generics:tt $left:ty,)*) => {
        $(
            operator!(@left $expr, $name $method, $join, $generics $left);
            operator!(@left $expr, $name $method, $join, $generics &$left);
        )*

        impl<R: Into<$expr>> ops::$assign<R> for $expr {
            fn $assign_method(&mut self, right: R) {
                self.0 = $join(std::mem::replace(&mut self.0, Term::Truth(false)), right.into().0);
            }
        }
    };
    (@left $expr:ident, $name:ident $method:ident, $join:expr, [$($generics:tt)*] $left:ty) => {
        impl<R: Into<$expr>, $($generics)*> ops::$name<R> for $left {
            type Output = $expr;

            fn $method(self, right: R) -> $expr {
                $expr($join($expr::from(self).0, right.into().0))
            }
        }
    };
}

/// Implements a unary operator for each type and for a reference to it.
macro_rules! unary {
    ($expr:ident, $name:ident $method:ident, $apply:expr, $($generics:tt $operand:ty,)*) => {$(
        unary!(@one $expr, $name $method, $apply, $generics $operand);
        unary!(@one $expr, $name $method, $apply, $generics &$operand);
    )*};
    (@one $expr:ident, $name:ident $method:ident, $apply:expr, [$($generics:tt)*] $operand:ty) => {
        impl<$($generics)*> ops::$name for $operand {
            type Output = $expr;

            #[inline]
            fn $method(self) -> $expr {
                $expr($apply($expr::from(self).0))
            }
        }
    };
}

// With a second type on the left, the compiler could not tell the type of `2 * x` in `(2 * x).le(y)`.
macro_rules! after_constant {
    ($name:ident $method:ident, $($generics:tt $right:ty,)*) => {$(
        after_constant!(@one $name $method, $generics $right);
        after_constant!(@one $name $method, $generics &$right);
    )*};
    (@one $name:ident $method:ident, [$($generics:tt)*] $right:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> ops::$name<$right> for i64 {
            type Output = IntExpr;

            #[inline]
            fn $method(self, right: $right) -> IntExpr {
                ops::$name::$method(IntExpr::from(self), right)
            }
        }
    };
}

/// Calls `$callback` with its arguments and each type that is an integer.
macro_rules! integers {
    ($callback:ident!($($arguments:tt)*)) => {
        $callback!($($arguments)*, [] IntExpr, [] IntVar, [] BoolExpr, [] BoolVar, [] Assumption, [T: Value] Variable<T>,);
    };
}

macro_rules! booleans {
    ($callback:ident!($($arguments:tt)*)) => {
        $callback!($($arguments)*, [] BoolExpr, [] BoolVar, [] Assumption, [] Variable<bool>,);
    };
}

integers!(operator!(IntExpr, Add add, AddAssign add_assign, |a: Term, b| a.join(Kind::Sum, b)));
integers!(operator!(IntExpr, Sub sub, SubAssign sub_assign, |a: Term, b: Term| a.join(Kind::Sum, b.negated())));
integers!(operator!(IntExpr, Mul mul, MulAssign mul_assign, Term::times));
integers!(operator!(IntExpr, Div div, DivAssign div_assign, |a, b| Term::node(Kind::Quotient, [a, b])));
integers!(operator!(IntExpr, Rem rem, RemAssign rem_assign, |a, b| Term::node(Kind::Remainder, [a, b])));
integers!(unary!(IntExpr, Neg neg, Term::negated));
integers!(after_constant!(Add add));
integers!(after_constant!(Sub sub));
integers!(after_constant!(Mul mul));
integers!(after_constant!(Div div));
integers!(after_constant!(Rem rem));
booleans!(operator!(BoolExpr, BitAnd bitand, BitAndAssign bitand_assign, |a: Term, b| a.join(Kind::All, b)));
booleans!(operator!(BoolExpr, BitOr bitor, BitOrAssign bitor_assign, |a: Term, b| a.join(Kind::Any, b)));
booleans!(operator!(BoolExpr, BitXor bitxor, BitXorAssign bitxor_assign, differ));
booleans!(unary!(BoolExpr, Not not, |p| Term::node(Kind::Not, [p])));

#[inline]
fn differ(a: Term, b: Term) -> Term {
    Term::node(Kind::Compare(Comparison::Ne), [a, b])
}

impl<T: Into<Self>> std::iter::Sum<T> for IntExpr {
    fn sum<I: Iterator<Item = T>>(items: I) -> Self {
        super::sum(items)
    }
}
