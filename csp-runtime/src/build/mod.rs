//! Turns statements into variables and propagators.
//!
//! Generated code walks each statement's shape and calls the [`Builder`]. A subexpression becomes
//! a variable that is a *total* function of its operands, so it never removes a solution and is
//! fixed once they are; where it is undefined is an atom that the nearest enclosing Boolean takes in.

mod all_different;
mod arithmetic;
mod array;
mod builder;
mod cardinality;
mod compare;
mod count;
mod differences;
mod element;
mod glossary;
mod held;
mod interned;
mod lineage;
mod logic;
mod names;
mod nested;
mod network;
mod order;
mod parts;
mod permutation;
mod quick;
mod regular;
mod rules;
mod scheduling;
mod strategy;
mod sum;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use builder::within_limit;
pub use builder::{Builder, Consistency, Goal, Mode, Purpose};
pub use glossary::{Gloss, Glossary};
pub use nested::Disjuncts;
pub use network::Network;
pub use rules::Mention;
pub use strategy::{CONFLICT_WINDOW, Objective, Order, Phase, Split, SplitRule};
pub use sum::Sum;
