//! Finds the mistakes that need more than names and types.
