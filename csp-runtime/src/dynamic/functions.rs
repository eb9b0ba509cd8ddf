//! `abs`, `if_else` and the functions of lists.

use super::term::{Kind, Term};
use super::{BoolExpr, IntExpr};

fn of_integers(kind: Kind, items: impl IntoIterator<Item: Into<IntExpr>>) -> Term {
    Term::node(kind, items.into_iter().map(|item| item.into().0))
}

fn of_booleans(kind: Kind, items: impl IntoIterator<Item: Into<BoolExpr>>) -> Term {
    Term::node(kind, items.into_iter().map(|item| item.into().0))
}

/// The absolute value.
pub fn abs(x: impl Into<IntExpr>) -> IntExpr {
    IntExpr(of_integers(Kind::Abs, [x]))
}

/// `then` where `condition` holds, and else `otherwise`. Only the branch that is taken needs a value.
pub fn if_else(condition: impl Into<BoolExpr>, then: impl Into<IntExpr>, otherwise: impl Into<IntExpr>) -> IntExpr {
    IntExpr(Term::node(Kind::IfElse, [condition.into().0, then.into().0, otherwise.into().0]))
}

/// The sum of `xs`.
pub fn sum(xs: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    IntExpr(of_integers(Kind::Sum, xs))
}

/// The least of `xs`. It has no value if there are none.
pub fn min(xs: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    IntExpr(of_integers(Kind::Min, xs))
}

/// The greatest of `xs`. It has no value if there are none.
pub fn max(xs: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    IntExpr(of_integers(Kind::Max, xs))
}

/// How many of `ps` hold.
pub fn count(ps: impl IntoIterator<Item: Into<BoolExpr>>) -> IntExpr {
    IntExpr(of_booleans(Kind::Count, ps))
}

/// How many different values `xs` have.
pub fn count_distinct(xs: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    IntExpr(of_integers(Kind::CountDistinct, xs))
}

/// That all of `ps` hold.
pub fn all(ps: impl IntoIterator<Item: Into<BoolExpr>>) -> BoolExpr {
    BoolExpr(of_booleans(Kind::All, ps))
}

/// That at least one of `ps` holds.
pub fn any(ps: impl IntoIterator<Item: Into<BoolExpr>>) -> BoolExpr {
    BoolExpr(of_booleans(Kind::Any, ps))
}
