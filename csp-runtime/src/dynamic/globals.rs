//! The global constraints: one table, from which they are recorded, posted and evaluated, and a function for each.

use super::code::{Word, words};
use super::term::{Kind, Term};
use super::{BoolExpr, IntExpr, Table};
use crate::constraints::meaning;
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::{Automaton, Fault, Reader, StoredRows};
use crate::store::{Atom, Var};

/// Each line has the name that the builder's method and the meaning share, their parameters as methods of
/// [`Arguments`], and whether the propagator is domain consistent when asked to be.
macro_rules! globals {
    ($($variant:ident: $name:ident($($parameter:ident),*), domain: $domain:literal;)*) => {
        words! {
            /// A global constraint.
            pub(super) enum Global { $($variant,)* }
        }

        impl Global {
            #[inline]
            pub(super) fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($name),)* }
            }

            #[inline]
            fn parameters(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$(stringify!($parameter)),*],)* }
            }

            #[inline]
            pub(super) fn reaches_domain_consistency(self) -> bool {
                match self { $(Self::$variant => $domain,)* }
            }

            #[inline]
            pub(super) fn post(
                self,
                builder: &mut Builder,
                goal: Goal,
                level: Consistency,
                mut arguments: Arguments<'_, Var>,
            ) -> Result<Atom, Fault> {
                match self { $(Self::$variant => builder.$name(goal, level, $(arguments.$parameter()),*),)* }
            }

            #[inline]
            pub(super) fn holds(self, mut arguments: Arguments<'_, i128>) -> bool {
                match self { $(Self::$variant => meaning::$name($(arguments.$parameter()),*),)* }
            }
        }
    };
}

// Subproblems hold a fingerprint of the positions in this table, so a new line goes at its end.
globals! {
    AllDifferent: all_different(list), domain: true;
    Table: table(list, rows), domain: true;
    Increasing: increasing(list), domain: true;
    LexLe: lex_le(list, list), domain: true;
    Cardinality: cardinality(list, list, list), domain: false;
    Inverse: inverse(list, list), domain: true;
    Circuit: circuit(list), domain: false;
    Regular: regular(list, rows), domain: true;
    NoOverlap: no_overlap(list, list), domain: false;
    Cumulative: cumulative(list, list, list, single), domain: false;
    NoOverlapRanges: no_overlap_ranges(list, list, list), domain: false;
    CumulativeRanges: cumulative_ranges(list, list, list, list, single), domain: false;
    NoOverlapWithSetups: no_overlap_with_setups(list, list, list, list, rows), domain: false;
    Subcircuit: subcircuit(list), domain: false;
    BinPacking: bin_packing(list, list, list), domain: false;
}

impl Global {
    /// How many lists follow it on the tape. A single integer is a list of one.
    #[inline]
    pub(super) fn lists(self) -> usize {
        self.parameters().iter().filter(|&&parameter| parameter != "rows").count()
    }

    /// Reads the rows that follow its lists, if it takes any.
    #[inline]
    pub(super) fn read_rows<'tape>(self, data: &mut Reader<'tape>) -> Option<StoredRows<'tape>> {
        self.parameters().contains(&"rows").then(|| data.rows())
    }
}

/// The arguments of a call that are yet to be passed on.
pub(super) struct Arguments<'a, T> {
    pub lists: &'a [Vec<T>],
    pub rows: Option<&'a StoredRows<'a>>,
}

impl<'a, T: Copy> Arguments<'a, T> {
    fn list(&mut self) -> &'a [T] {
        self.lists.split_off_first().expect("each list has been read")
    }

    fn single(&mut self) -> T {
        self.list()[0]
    }

    fn rows(&self) -> &'a StoredRows<'a> {
        self.rows.expect("the rows have been read")
    }
}

pub(super) fn list(items: impl IntoIterator<Item: Into<IntExpr>>) -> Term {
    Term::node(Kind::List, items.into_iter().map(|item| item.into().0))
}

pub(super) fn global<const N: usize>(global: Global, arguments: [Term; N]) -> BoolExpr {
    BoolExpr(Term::node(Kind::Global(global), arguments))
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

/// That the nodes with `next[i] != i` form one tour, or that there are none.
pub fn subcircuit(next: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    global(Global::Subcircuit, [list(next)])
}

/// That each of `bins` is a position in `loads`, and each load the sum of the `sizes` of the items in that bin.
pub fn bin_packing(
    bins: impl IntoIterator<Item: Into<IntExpr>>,
    sizes: impl IntoIterator<Item: Into<IntExpr>>,
    loads: impl IntoIterator<Item: Into<IntExpr>>,
) -> BoolExpr {
    global(Global::BinPacking, [list(bins), list(sizes), list(loads)])
}
