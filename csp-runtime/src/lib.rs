//! Constraint programming, written inline.

pub mod scheduler;
