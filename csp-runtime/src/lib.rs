//! Constraint programming, written inline: for rosters, schedules, routes, configurators and puzzles.
//!
//! You describe a problem in a [`csp!`] block, as *variables* (the unknowns) and *constraints* (what must be true of
//! them). That description is a *model*. The solver finds values that fit, finds the best ones, or proves that there
//! are none. This crate is the only dependency that you need.
//!
//! # A first model
//!
//! ```
//! use csp_runtime::prelude::*;
//!
//! struct Job { hours: u32, urgent: bool }
//!
//! csp! {
//!     /// Shares jobs among workers, so that the busiest has as little to do as possible.
//!     model Share(jobs: &[Job], workers: usize) {
//!         // One variable for each job: the worker who does it.
//!         var worker: [usize; jobs.len()] in 0..workers;
//!
//!         // Each Boolean statement is a constraint, which every solution must meet.
//!         for (j, job) in jobs.iter().enumerate() {
//!             if job.urgent { worker[j] == 0; }
//!         }
//!
//!         let hours = |w: usize| sum(jobs[j].hours for j in 0..jobs.len() if worker[j] == w);
//!         var longest: u32 = max(hours(w) for w in 0..workers);
//!         minimize longest;
//!     }
//! }
//!
//! let jobs = [(5, true), (4, false), (3, false), (2, false)]
//!     .map(|(hours, urgent)| Job { hours, urgent });
//! let model = Share::new(&jobs, 2)?;
//! let best = model.solve().solution().expect("there is a way to share them");
//! assert_eq!(best.worker, [0, 1, 1, 0]);
//! assert_eq!(best.longest, 7);
//! # Ok::<(), ModelError>(())
//! ```
//!
//! `model Share` defines the type `Share`, whose `new` takes the model's parameters. It also defines `ShareSolution`,
//! a struct with a field for each `var`.
//!
//! Everything in a model is either a variable or *data*. Data is what Rust can compute while `new` runs, such as
//! `jobs.len()`. Lengths, the values that a variable may take and the number of turns of a loop must be data.
//! Conditions and indices may be either.
//!
//! A debug build solves many times slower. Use `--release`, or add this to your `Cargo.toml`:
//!
//! ```toml
//! [profile.dev]
//! opt-level = 1
//! ```
//!
//! # The language
//!
//! | To | Write |
//! |---|---|
//! | Declare an integer, with the values that it may take | `var x: u32 in 0..10;`, `var y in [1, 2, 4];` |
//! | Declare a Boolean | `var on: bool;` |
//! | Declare a choice among names | `var size: Size;`, with `enum Size { Small, Large }` in the block |
//! | Declare arrays | `var grid: [[u8; columns]; rows] in 1..=9;` |
//! | Declare a value or nothing, or a subset | `var at: Option<u32> in 0..24;`, `var team: BTreeSet<u8> in 0..10;` |
//! | Put a result in the solution | `var total: i64 = x + y;` |
//! | Name an expression | `let slack = limit - x;` |
//! | Require something | `x + 2 * y <= 10;`, `x != y \|\| on;`, `x in 2..5;` |
//! | Require it under a condition | `if on { x >= 3; } else { x == 0; }`, or a `match` |
//! | Require it many times | `for i in 1..n { xs[i - 1] < xs[i]; }` |
//! | Look something up by a variable | `price[x] <= budget;` |
//! | Compute over a list | `sum(xs)`, `min(xs)`, `max(xs)`, `count(xs[i] > 0 for i in 0..n)`, `all(..)`, `any(..)` |
//! | Make all values differ | `all_different(xs);` |
//! | Keep tasks from overlapping | `no_overlap(start[t]..start[t] + length[t] for t in 0..n);` |
//! | Let tasks share a capacity | `cumulative(starts, durations, demands, capacity);` |
//! | Visit every stop once, going from `i` to `next[i]` | `circuit(next);` |
//! | Ask for the best solution | `minimize cost;`, `maximize profit;`, or by priority `minimize (late, cost);` |
//! | Make a constraint *soft*, so that it may be broken at a price | `#[soft(5)] x <= 3;`. If you also `minimize`, add the total price, `penalty()`, to that. To `maximize`, subtract it. |
//!
//! Integer types mix without casts, a Boolean counts as 0 or 1, and a constraint's arithmetic never wraps. There are
//! no real numbers, so count in cents or seconds.
//!
//! The book, in the repository's `book` folder, teaches the whole language and is its reference.
//!
//! # Asking questions
//!
//! | Call | Gives |
//! |---|---|
//! | `Share::new(..)` | The model with its data, or a [`ModelError`], as for an index that is out of range |
//! | `model.solve()` | An [`Outcome`]: a solution, the best one, or that there is none |
//! | `model.solutions()`, `model.count()` | All the [`Solutions`], lazily; their number |
//! | `model.conflict()` | If there is no solution, a [`Conflict`]: a few statements that cannot hold together |
//! | `model.possible()` | For each variable, the [`Domain`] of values that it has in some solution |
//! | `model.propagate()` | The same without any search. It is quicker, but may leave values that lead nowhere. |
//! | `model.check(&solution)` | The first [`Violation`] of a constraint, if there is one |
//! | `model.broken(&solution)` | The soft constraints that are [`Broken`] |
//! | `model.vars()` | A [`Variable`] for each `var`, with which to ask "what if" by an [`Assumption`] |
//! | `model.solver()` | A [`Solver`], which takes limits and other options |
//! | `Share::PLAN` | A text that tells how each statement is enforced |
//!
//! A hard problem can take very long. So give real data a [time limit](Solver::time_limit), and use the best solution
//! that was found by then:
//!
//! ```
//! # use csp_runtime::prelude::*;
//! # csp! { model Share { var longest in 7..10; minimize longest; } }
//! # let model = Share::new()?;
//! match model.solver().time_limit(std::time::Duration::from_secs(10)).solve() {
//!     Outcome::Optimal(best) => println!("{} hours, and nothing beats that", best.longest),
//!     Outcome::Feasible(best) => println!("{} hours, the best so far", best.longest),
//!     Outcome::Infeasible => println!("there is no solution"),
//!     Outcome::Unknown => println!("no solution was found in time"),
//! }
//! # Ok::<(), ModelError>(())
//! ```
//!
//! # Going further
//!
//! [`dynamic`] builds models at run time, and [`Solver::require`] adds such constraints to a block's model.
//! [`propagator`] is for constraints with an algorithm of your own. [`trace`] lets a program walk a search tree, and
//! [`scheduler`] has the orders in which constraints can be applied.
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

/// Declares models, enums, constraints, relations and rules. The [crate's front page](crate) introduces the language.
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
