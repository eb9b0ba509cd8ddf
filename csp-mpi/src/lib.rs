//! Runs a `csp!` model on the ranks of an MPI job.
//!
//! Every rank runs the same program, builds the same model, and gets the same answer. Where one process has
//! `queens.solver().count()`, they have:
//!
//! ```no_run
//! use csp_mpi::Cluster;
//! use csp_runtime::prelude::*;
//!
//! csp! {
//!     model Queens(n: usize) {
//!         var q: [usize; n] in 0..n;
//!
//!         all_different(q);
//!         all_different(q[i] + i for i in 0..n);
//!         all_different(q[i] - i for i in 0..n);
//!     }
//! }
//!
//! let queens = Queens::new(8)?;
//! let count = Cluster::join()?.job(queens.solver()).count()?;
//! assert_eq!(count, 92);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Start it with `mpirun` or `srun`, with a rank for each core. [`Job::checkpoint`] lets a killed job resume.
//! The book's page *On a cluster* tells the rest.

mod checkpoint;
mod cluster;
mod coordinator;
mod error;
mod job;
mod ledger;
mod link;
mod message;
#[cfg(test)]
mod tests;
mod transport;
mod worker;

pub use cluster::Cluster;
pub use error::{CheckpointError, Error};
pub use job::Job;
pub use ledger::Load;
