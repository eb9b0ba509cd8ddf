//! What the ranks say to each other.
//!
//! Rank 0 gives orders, and every rank, itself included, reports to it. Messages from one rank to another arrive in the
//! order of their sending. So a solution is known before the end of any part that it helped to prune.

use std::time::Duration;

use csp_runtime::__private::cluster::{Conclusion, Effort, News, Part, Question, Stage};
use csp_runtime::Subproblem;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::ledger::Load;

/// All that the answer of a job depends on. Checkpoints store this as it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    pub call: Call,
    pub problem: Subproblem,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Call {
    Solve,
    Count,
}

/// The job that a rank has come to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hello {
    pub model: String,
    pub identity: Identity,
}

impl Hello {
    pub fn new(question: &Question, call: Call) -> Self {
        Self { model: question.model().to_owned(), identity: Identity { call, problem: question.identity() } }
    }
}

/// How a job has ended.
pub type Verdict = Result<(Conclusion, Load), Error>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Order {
    /// Get ready for a stage, with this share of its node limit and perhaps a seat in the portfolio.
    Begin {
        stage: Stage,
        node_limit: Option<u64>,
        seat: Option<usize>,
    },
    /// Search this part, after those before it.
    Search(Part),
    /// If it is not done yet, give up the part with this number in the stage, and cut it into so many.
    Split {
        number: u64,
        count: usize,
    },
    News(News),
    /// Stop, and answer with [`Report::Rested`].
    End,
    Finish(Verdict),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Report {
    /// `None` if the rank is leaving.
    Hello(Option<Hello>),
    News(News),
    /// The oldest part that the rank holds has been searched for so long.
    Ended(Ending, Duration),
    /// One of the tokens of its solver is cancelled.
    Cancelled,
    /// It has nothing more to say of the stage.
    Rested(Effort),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Ending {
    /// With its count, which is `None` if it is too large, and 0 in `solve`.
    Done(Option<u128>),
    /// Into these, which took so long.
    Split(Vec<Part>, Duration),
    /// The rank takes no more parts in this stage.
    Stopped,
}
