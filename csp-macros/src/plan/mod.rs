//! Decides what each statement becomes.

#[allow(dead_code, unused_imports)]
pub mod membership;
