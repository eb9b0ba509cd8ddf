//! Finds the mistakes that need more than names and types.

mod items;
mod prover;
pub mod rules;

pub use items::{check_enum, check_items};
