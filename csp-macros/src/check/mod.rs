//! Finds the mistakes that need more than names and types.

mod prover;
#[allow(dead_code, unused_imports)]
pub mod rules;
