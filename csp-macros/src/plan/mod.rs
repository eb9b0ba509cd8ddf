//! Decides what each statement becomes.

pub mod cover;
pub mod formula;
pub mod linear;
mod membership;
pub mod relation;
pub mod rules;
