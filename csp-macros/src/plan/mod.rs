//! Decides what each statement becomes.

pub mod linear;
#[allow(dead_code, unused_imports)]
pub mod membership;
pub mod rules;
