//! Constraint programming, written inline.
//!
//! A [`csp!`] block declares variables, constraints and rules. The macro checks them and compiles
//! them to propagators, which this crate schedules and searches. It is the only dependency that a
//! program needs. The book, in the repository's `book` folder, teaches the language and is its reference.
//!
//! ```
//! use csp_runtime::prelude::*;
//!
//! csp! {
//!     /// The fewest coins that make up an amount.
//!     model Change(coins: &[u32], amount: u32) {
//!         var used: [u32; coins.len()] in 0..=amount;
//!
//!         sum(coins[i] * used[i] for i in 0..coins.len()) == amount;
//!         minimize sum(used);
//!     }
//! }
//!
//! let best = Change::new(&[1, 10, 25], 30)?.solve().solution().unwrap();
//! assert_eq!(best.used, [0, 3, 0]);
//! # Ok::<(), ModelError>(())
//! ```
//!
//! Build with `--release`: the solver relies on inlining.
//!
//! # What a model gives you
//!
//! `model Change` defines the type `Change`, and `ChangeSolution` with a field for each `var`.
//!
//! | Call | Gives |
//! |---|---|
//! | `Change::new(..)` | The model with its data, or a [`ModelError`] |
//! | `solve()` | An [`Outcome`]: a solution, the best one, or that there is none |
//! | `solutions()`, `count()` | All the [`Solutions`], lazily; their number |
//! | `propagate()` | The [`Domain`] of each variable before any search |
//! | `possible()` | The [`Domain`] of the values that each variable has in some solution |
//! | `broken(&solution)` | The soft constraints that are [`Broken`] |
//! | `conflict()` | A [`Conflict`]: statements that cannot hold together |
//! | `check(&solution)` | The first [`Violation`], if there is one |
//! | `vars()` | A [`Variable`] for each `var`, to make an [`Assumption`] with |
//! | `solver()` | A [`Solver`], which adds limits and other options, [`Stats`], a [`Trace`] and [`Subproblem`]s |
//! | `Change::PLAN` | A text that tells what each statement was compiled to |
//!
//! [`dynamic`] states models at run time, and [`Solver::require`] adds its constraints to a block's model.
//! [`propagator`] is for constraints with an algorithm of your own, [`scheduler`] chooses the order
//! of propagation, and [`trace`] lets a program walk a search tree.
//!
//! # Cargo features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `parallel` | `Solver::threads`, which runs `solve` and `count` on several threads |
//! | `serde` | `Serialize` and `Deserialize` for solutions and for [`Subproblem`] |
//! | `harness` | The module `harness`, which tests a propagator against brute force |

#![deny(unsafe_code)]

mod constraints;
pub mod dynamic;
mod engine;
mod graph;
#[cfg(any(test, feature = "harness"))]
pub mod harness;
#[cfg(test)]
mod layers;
mod lower;
mod model;
mod presolve;
pub mod propagator;
mod random;
mod rules;
mod search;
mod solver;
mod sort;
mod store;
mod structure;
pub mod trace;

pub use constraints::relation::{MembershipRule, MembershipRuleIter, MembershipRules};
pub use csp_macros::Finite;
pub use engine::{CancelToken, Presolved, Reduction, Strategy, scheduler};
pub use model::{Broken, Violation};
// The compiler names it in type errors, by its shortest path.
#[doc(hidden)]
pub use model::tape::Number;
pub use model::tape::{Automaton, Finite, ModelError, Origin, Value};
pub use search::learning::Restarts;
pub use solver::{
    Assumption, Conflict, ConflictMember, CountError, Domain, Finding, Improvement, ModelExt, Outcome, PossibleError,
    RuleStats, Solution, Solutions, Solver, Stats, Subproblem, SubproblemError, Variable,
};
pub use trace::Trace;

/// Declares models, enums, constraints, relations and rules. The book describes the language.
///
/// ```
/// use csp_runtime::prelude::*;
///
/// csp! {
///     /// `n` queens, none attacking another.
///     pub model Queens(n: usize) {
///         var q: [usize; n] in 0..n;
///
///         all_different(q);
///         all_different(q[i] + i for i in 0..n);
///         all_different(q[i] - i for i in 0..n);
///
///         search q by first_fail, min_value;
///     }
/// }
///
/// assert_eq!(Queens::new(8)?.count()?, 92);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[macro_export]
macro_rules! csp {
    // `$crate` finds the runtime under any name, and this expansion makes the generated locals hygienic.
    ($($items:tt)*) => {
        $crate::__private::compile! { $crate; $($items)* }
    };
}

/// What a program that writes and solves models needs: `use csp_runtime::prelude::*;`.
pub mod prelude {
    pub use crate::engine::scheduler::Scheduler;
    pub use crate::{Automaton, CancelToken, Finite, ModelError, ModelExt as _, Outcome, csp};
}

/// What generated code needs. None of it is public API, and it changes without notice.
#[doc(hidden)]
pub mod __private {
    // The user's module may have items of these names.
    pub use std::option::Option::{None, Some};
    pub use std::result::Result::Ok;
    pub use std::vec::Vec;
    /// The result of a step of generated code.
    pub type Result<T> = std::result::Result<T, Fault>;

    pub use csp_macros::compile;
    #[cfg(feature = "serde")]
    pub use {
        crate::solver::{Load, Save},
        serde,
    };

    pub use crate::constraints::formula::{Addend, Derived, Formula, Node, Operands, Outline, scope as formula};
    pub use crate::constraints::holds::propagator::{Holds, Predicate};
    pub use crate::constraints::linear::propagator::{Link, Relation, Row, Shape, Shaped};
    pub use crate::constraints::overridable;
    pub use crate::constraints::relation::{Column, MembershipRules, RelationTable, has_variants};
    pub use crate::engine::{
        Families, Family, Order, Priority, Propagation, Propagator, Split, SplitRule, Status, Subscriptions, Visitor,
    };
    pub use crate::lower::{Disjuncts, Model};
    pub use crate::model::flat::{Builder, Consistency, Goal};
    pub use crate::model::tape::{
        Any, Array, BuiltIn, Checked, Extent, Fault, Finite, Fits, Given, Int, Keyed, Layout, Mark, Maybe, Members,
        Never, NoteAny, NoteDebug, NoteDisplay, NoteNumber, Noted, Number, Optional, Own, Piece, Probe, Reader,
        Recorder, Ref, Runs, Scalar, Site, Slice, Source, Storage, Subset, Totals, Value, ValueType, Weight, WithImage,
        WithoutImage, argument, casts_to_position, discriminants, exact, fits, is_key, is_member, is_value, keys,
        number, routes, stands_for, untyped_argument,
    };
    pub use crate::model::{
        Alias, Definition, Gives, Lend, Named, NoConstraint, Parameter, Returned, Slot, Statements, Takes, TakesData,
        TakesValues, Values, WithoutData, accepts, arguments, call_holds, call_on_data, call_value, has_parameter,
        is_constraint, is_truth, lacks_data, same_type, takes, values_of,
    };
    pub use crate::solver::{
        Domain, Field, Fields, Flatten, Flattened, HasType, ModelExt, ObjectiveValue, Part, Solution, TypeIn, Variable,
        debug_fields, is_model, show_fields,
    };
    pub use crate::store::{Atom, Cell, Domains, Events, Failure, IntSet, Step, Store, Sum, Var, VarId, Why};
    pub use crate::{
        __csp_again as again, __csp_begin_grid as begin_grid, __csp_comparable as comparable,
        __csp_comparand as comparand, __csp_compare as compare, __csp_has as has, __csp_index as index,
        __csp_keyed as keyed, __csp_lend as lend, __csp_note as note, __csp_show as show, __csp_storable as storable,
        __csp_typed as typed,
    };

    /// What `csp-mpi` is made of.
    #[cfg(feature = "cluster")]
    pub mod cluster {
        pub use crate::solver::cluster::*;
    }

    /// What compiled rules are made of.
    pub mod rules {
        pub use crate::rules::*;
        pub use crate::store::cite;
    }

    /// The global constraints, by plain evaluation.
    pub mod meaning {
        pub use crate::constraints::meaning::*;
    }
}
