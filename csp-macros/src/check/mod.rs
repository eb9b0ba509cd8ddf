//! Finds the mistakes that need more than names and types.

mod items;
mod prover;
#[allow(dead_code, unused_imports)]
pub mod rules;

pub use items::check_items;
