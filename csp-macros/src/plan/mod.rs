//! Decides what each statement becomes.

pub mod formula;
pub mod linear;
mod membership;
pub mod relation;
pub mod rules;
