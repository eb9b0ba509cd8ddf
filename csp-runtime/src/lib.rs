//! Constraint programming, written inline.
