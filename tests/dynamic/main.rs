//! Models that are made at run time, and constraints that a solver requires.

mod errors;
mod example;
mod features;
mod generate;
mod random;
mod require;
mod size;

use csp_runtime::{Conflict, ConflictMember};

/// The label of each statement of a conflict, or else its text.
fn named(conflict: &Conflict) -> Vec<&str> {
    fn name(member: &ConflictMember) -> &str {
        match member {
            ConflictMember::Statement(origin) => origin.label().unwrap_or(origin.text()),
            ConflictMember::Assumption { text, .. } => text,
            _ => unreachable!(),
        }
    }
    conflict.iter().map(name).collect()
}
