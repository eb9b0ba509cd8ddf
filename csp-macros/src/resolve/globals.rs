//! The names that the language gives a meaning.

/// What a global constraint takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    /// A list of integers.
    Numbers,
    /// A list of values of any one type, which all such lists of the call share.
    Values,
    /// A list whose values may differ in type.
    Columns,
    /// The numbers of tasks, each with whether it is there.
    Tasks,
    /// One integer.
    Number,
    /// Rows of data.
    Rows,
}

/// A global constraint. The builder and the module `meaning` each have a function of this name.
pub struct Global {
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Takes)],
    /// What it is compiled to.
    pub plan: &'static str,
    /// Whether its own propagator is domain consistent when asked to be.
    pub reaches_domain: bool,
}

use Takes::{Columns, Number, Numbers, Rows, Tasks, Values};

pub const GLOBALS: &[Global] = &[
    Global {
        name: "all_different",
        parameters: &[("xs", Values)],
        plan: "disequalities, applied when a variable is fixed",
        reaches_domain: true,
    },
    Global {
        name: "table",
        parameters: &[("xs", Columns), ("rows", Rows)],
        plan: "compact-table",
        reaches_domain: true,
    },
    Global { name: "increasing", parameters: &[("xs", Values)], plan: "a chain of bounds", reaches_domain: true },
    Global {
        name: "lex_le",
        parameters: &[("xs", Values), ("ys", Values)],
        plan: "lexicographic order, domain consistent",
        reaches_domain: true,
    },
    Global {
        name: "cardinality",
        parameters: &[("xs", Values), ("values", Values), ("counts", Numbers)],
        plan: "counts of values",
        reaches_domain: false,
    },
    Global {
        name: "inverse",
        parameters: &[("xs", Numbers), ("ys", Numbers)],
        plan: "a channel, domain consistent",
        reaches_domain: true,
    },
    Global {
        name: "circuit",
        parameters: &[("next", Numbers)],
        plan: "subtour prevention and strong connectivity",
        reaches_domain: false,
    },
    Global {
        name: "no_overlap",
        parameters: &[("starts", Numbers), ("durations", Numbers)],
        plan: "overload checking, detectable precedences, not-first/not-last and edge finding",
        reaches_domain: false,
    },
    Global {
        name: "cumulative",
        parameters: &[("starts", Numbers), ("durations", Numbers), ("demands", Numbers), ("capacity", Number)],
        plan: "time-tabling and overload checking",
        reaches_domain: false,
    },
    Global {
        name: "regular",
        parameters: &[("xs", Values), ("automaton", Rows)],
        plan: "a layered graph, domain consistent",
        reaches_domain: true,
    },
];

/// `no_overlap`, `cumulative` and `no_overlap_with_setups` of ranges, under their names in the runtime.
pub const ON_TASKS: [Global; 3] = [
    Global {
        name: "no_overlap_of",
        parameters: &[("tasks", Tasks), ("dimensions", Number)],
        plan: "edge finding and its kin with optional tasks; for boxes, pairs and a `cumulative` along each axis",
        reaches_domain: false,
    },
    Global {
        name: "cumulative_of",
        parameters: &[("tasks", Tasks), ("capacity", Number)],
        plan: "time-tabling and overload checking",
        reaches_domain: false,
    },
    Global {
        name: "no_overlap_with_setups_of",
        parameters: &[("tasks", Tasks), ("setups", Rows)],
        plan: "edge finding and its kin, and each pair with its setups",
        reaches_domain: false,
    },
];

/// The global constraints whose names a user's own item takes first. They are called as
/// constraints of another block are, and the runtime has a type for each.
pub const OVERRIDABLE: [&str; 2] = ["subcircuit", "bin_packing"];

/// The functions that are not global constraints.
pub const FUNCTIONS: [&str; 8] = ["abs", "sum", "min", "max", "count", "all", "any", "holds"];

/// Each order of a `search` statement, with its variant in the runtime.
pub const ORDERS: [(&str, &str); 6] = [
    ("input_order", "InputOrder"),
    ("first_fail", "FirstFail"),
    ("smallest", "Smallest"),
    ("largest", "Largest"),
    ("dom_wdeg", "DomWdeg"),
    ("random", "Random"),
];

/// Each built-in split, with its variant in the runtime.
pub const SPLITS: [(&str, &str); 6] = [
    ("min_value", "MinValue"),
    ("max_value", "MaxValue"),
    ("bisect", "Bisect"),
    ("each_value", "EachValue"),
    ("random_value", "RandomValue"),
    ("random_split", "RandomSplit"),
];

/// The names of all functions and global constraints.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.into_iter().chain(GLOBALS.iter().map(|global| global.name))
}

/// The names that other solvers have, each with what it is here.
pub const ELSEWHERE: [(&str, &str); 21] = [
    ("at_least", "count(ps) >= k"),
    ("at_most", "count(ps) <= k"),
    ("at_most_one", "count(ps) <= 1"),
    ("count_distinct", "count_distinct(xs) == k"),
    ("different", "all_different(xs)"),
    ("diffn", "no_overlap((x[i]..x[i] + w[i], y[i]..y[i] + h[i]) for i in ..)"),
    ("disjunctive", "no_overlap(starts, durations)"),
    ("distinct", "all_different(xs)"),
    ("element", "xs[i]"),
    ("exactly", "count(ps) == k"),
    ("exactly_one", "count(ps) == 1"),
    ("exists", "any(p for i in ..)"),
    ("forall", "all(p for i in ..)"),
    ("global_cardinality", "cardinality(xs, values, counts)"),
    ("implies", "if p { q; }"),
    ("no_overlap_2d", "no_overlap((x[i]..x[i] + w[i], y[i]..y[i] + h[i]) for i in ..)"),
    ("no_overlap_with_setups", "no_overlap_with_setups(((start[t]..end[t], kind[t]) for t in ..), setups)"),
    ("nvalue", "count_distinct(xs)"),
    ("pack", "bin_packing(bins, sizes, loads)"),
    ("sorted", "increasing(xs)"),
    ("unique", "all_different(xs)"),
];
