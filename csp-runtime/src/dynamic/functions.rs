//! The functions of lists, and the global constraints.

use super::code::Global;
use super::term::{Kind, Term};
use super::{BoolExpr, IntExpr, Table};
use crate::model::tape::Automaton;

fn of_integers(kind: Kind, items: impl IntoIterator<Item: Into<IntExpr>>) -> Term {
    Term::node(kind, items.into_iter().map(|item| item.into().0))
}

fn of_booleans(kind: Kind, items: impl IntoIterator<Item: Into<BoolExpr>>) -> Term {
    Term::node(kind, items.into_iter().map(|item| item.into().0))
}

fn list(items: impl IntoIterator<Item: Into<IntExpr>>) -> Term {
    of_integers(Kind::List, items)
}

fn global<const N: usize>(global: Global, arguments: [Term; N]) -> BoolExpr {
    BoolExpr(Term::node(Kind::Global(global), arguments))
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

/// That all of `ps` hold.
pub fn all(ps: impl IntoIterator<Item: Into<BoolExpr>>) -> BoolExpr {
    BoolExpr(of_booleans(Kind::All, ps))
}

/// That at least one of `ps` holds.
pub fn any(ps: impl IntoIterator<Item: Into<BoolExpr>>) -> BoolExpr {
    BoolExpr(of_booleans(Kind::Any, ps))
}

/// That no two of `xs` are equal. [`BoolExpr::propagate`] picks its consistency.
pub fn all_different(xs: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    global(Global::AllDifferent, [list(xs)])
}

/// That `xs` is one of the rows, each of which must be as long as `xs`.
pub fn table(xs: impl IntoIterator<Item: Into<IntExpr>>, rows: impl Into<Table>) -> BoolExpr {
    global(Global::Table, [list(xs), Term::node(Kind::Rows(rows.into().0), [])])
}

/// That none of `xs` is less than the one before it.
pub fn increasing(xs: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    global(Global::Increasing, [list(xs)])
}

/// That `xs <= ys`, as Rust compares slices. The lengths may differ.
pub fn lex_le(xs: impl IntoIterator<Item: Into<IntExpr>>, ys: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    global(Global::LexLe, [list(xs), list(ys)])
}

/// That `counts[i]` of `xs` equal `values[i]`. Values that are not listed are free.
pub fn cardinality(
    xs: impl IntoIterator<Item: Into<IntExpr>>,
    values: impl IntoIterator<Item: Into<IntExpr>>,
    counts: impl IntoIterator<Item: Into<IntExpr>>,
) -> BoolExpr {
    global(Global::Cardinality, [list(xs), list(values), list(counts)])
}

/// That both lists are permutations of `0..n`, and `xs[i] == j` exactly when `ys[j] == i`.
pub fn inverse(xs: impl IntoIterator<Item: Into<IntExpr>>, ys: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    global(Global::Inverse, [list(xs), list(ys)])
}

/// That the successors form one tour through every node. `next[i]` is the node after `i`, counting from 0.
pub fn circuit(next: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    global(Global::Circuit, [list(next)])
}

/// That `automaton` accepts `xs`.
pub fn regular(xs: impl IntoIterator<Item: Into<IntExpr>>, automaton: &Automaton) -> BoolExpr {
    global(Global::Regular, [list(xs), Term::node(Kind::Automaton(Box::new(automaton.clone())), [])])
}

/// That no two tasks run at one time. A task with a duration of 0 or less clashes with no other.
pub fn no_overlap(
    starts: impl IntoIterator<Item: Into<IntExpr>>,
    durations: impl IntoIterator<Item: Into<IntExpr>>,
) -> BoolExpr {
    global(Global::NoOverlap, [list(starts), list(durations)])
}

/// That the demands of the running tasks never exceed `capacity`, and that no duration, demand or capacity is negative.
pub fn cumulative(
    starts: impl IntoIterator<Item: Into<IntExpr>>,
    durations: impl IntoIterator<Item: Into<IntExpr>>,
    demands: impl IntoIterator<Item: Into<IntExpr>>,
    capacity: impl Into<IntExpr>,
) -> BoolExpr {
    global(Global::Cumulative, [list(starts), list(durations), list(demands), list([capacity])])
}
