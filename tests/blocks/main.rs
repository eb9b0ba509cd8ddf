//! Seeded random blocks over the whole language, compiled through the macro and compared with a separate evaluator:
//! their solutions, count, optimum, `check`, errors, and the effects of their data.
//!
//! The build script writes the blocks. A failure prints the block, the statements that were on, and the data.
//!
//! | Variable | Effect |
//! |---|---|
//! | `CSP_RANDOM_SEED=n` | Other blocks |
//! | `CSP_RANDOM_BLOCKS=n` | This many blocks |
//! | `CSP_RANDOM_RECORD=1` | With `--nocapture`, a line for each case with its subproblems, failures and domains |
//!
//! A change that is not meant to alter the search must leave the sorted lines that start with `record` as they were.
//!
//! A new form needs a node in `program/tree.rs`, its text in `program/source.rs`, a case in `program/generate` and its
//! meaning in `evaluate`.

#[macro_use]
mod compiled;

mod compare;
mod data;
mod evaluate;
#[allow(dead_code, reason = "the build script writes the batch")]
mod program;

#[allow(
    warnings,
    arithmetic_overflow,
    unconditional_panic,
    clippy::all,
    reason = "random code has every kind of smell"
)]
mod batch {
    use crate::program::Batch;

    include!(concat!(env!("OUT_DIR"), "/random_blocks.rs"));
}
