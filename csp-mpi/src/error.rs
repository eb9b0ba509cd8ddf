//! Why a job has no answer.

use std::fmt::{self, Display};

use csp_runtime::CountError;
use serde::{Deserialize, Serialize};

/// Why a job has no answer. Every rank gets the same error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// This process has started MPI before, which can be done only once.
    AlreadyStarted,
    /// The MPI library, or the system, does not let the process have threads.
    NoThreads,
    /// This rank has a model with another name than that of rank 0.
    OtherModel {
        /// The first such rank.
        rank: usize,
        /// The name of its model.
        name: String,
    },
    /// This rank has other data or assumptions than rank 0, or another version of the model.
    OtherData {
        /// The first such rank.
        rank: usize,
    },
    /// Of this rank and rank 0, one has called `solve` and the other `count`.
    OtherCall {
        /// The first such rank.
        rank: usize,
    },
    /// This rank has dropped its [`Cluster`](crate::Cluster), so no more jobs can run.
    Left {
        /// The first such rank.
        rank: usize,
    },
    /// The checkpoint cannot be used.
    Checkpoint {
        /// Its path on rank 0.
        path: String,
        /// What is wrong.
        cause: CheckpointError,
    },
    /// A limit ended a count.
    Stopped,
    /// There are more than `u128::MAX` solutions.
    TooLarge,
}

/// What is wrong with a checkpoint. The file is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CheckpointError {
    /// The system's reason why it cannot be read.
    Unreadable(String),
    /// The system's reason why it cannot be written.
    Unwritable(String),
    /// How it differs from any that a job writes.
    Damaged(String),
    /// It has this format, from a later release.
    Format(u32),
    /// It is of another model, other data or other assumptions, or of `solve` where this is `count` or the reverse.
    OtherJob,
}

impl From<CountError> for Error {
    fn from(error: CountError) -> Self {
        if error == CountError::TooLarge { Self::TooLarge } else { Self::Stopped }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AlreadyStarted => {
                f.write_str("this process has started MPI already; call `Cluster::join` once, and keep the cluster")
            }
            Self::NoThreads => f.write_str("the MPI library or the system does not let this process have threads"),
            Self::OtherModel { rank, name } => write!(f, "rank {rank} has another model than rank 0, `{name}`"),
            Self::OtherData { rank } => {
                write!(f, "rank {rank} has other data or assumptions than rank 0, or another version of the model")
            }
            Self::OtherCall { rank } => {
                write!(f, "of rank 0 and rank {rank}, one called `solve` and the other `count`")
            }
            Self::Left { rank } => write!(f, "rank {rank} has left the cluster"),
            Self::Checkpoint { path, cause } => write!(f, "{path}: {cause}"),
            Self::Stopped => CountError::Stopped.fmt(f),
            Self::TooLarge => CountError::TooLarge.fmt(f),
        }
    }
}

impl Display for CheckpointError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(reason) => write!(f, "the checkpoint cannot be read: {reason}"),
            Self::Unwritable(reason) => write!(f, "the checkpoint cannot be written: {reason}"),
            Self::Damaged(reason) => write!(f, "the checkpoint is damaged ({reason}); remove it to start afresh"),
            Self::Format(format) => write!(f, "the checkpoint has format {format}, which this release cannot read"),
            Self::OtherJob => {
                f.write_str("the checkpoint is of another job: the model, data, assumptions or call are not the same")
            }
        }
    }
}

impl std::error::Error for Error {}

impl std::error::Error for CheckpointError {}
