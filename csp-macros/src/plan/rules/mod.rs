//! Turns rules into joins over predicates.
//!
//! Each form of constraint that a rule names is a predicate, and a constraint that is present is a
//! fact: a predicate with a variable or constant for each parameter. A join finds the facts that
//! match a rule's premises and adds its conclusions as facts. A match whose conditions are still to
//! be met is a fact too, which adds the conclusions once they are.

mod bridge;
mod build;
mod engines;
mod mention;
mod premises;
mod program;
mod reduction;
mod rest;
mod rewrite;
mod shape;
mod strongest;
mod subsume;
mod terminate;

pub use engines::{Engine, describe, plan_engines};
pub use mention::{Mention, Role};
pub use program::{Action, Derivation, Join, Pattern, Predicate, Program, Rewriting, Standing, Strength};
pub use reduction::{Reduction, reductions};
