//! What the learners of a portfolio tell each other: better solutions, and short clauses.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use smallvec::SmallVec;

use crate::search::Assignment;
use crate::store::Atom;

/// The longest clause that is passed on.
pub(super) const LONGEST: usize = 6;
/// How many clauses wait for the slowest learner.
const BACKLOG: usize = 4096;

pub(super) type Clause = SmallVec<[Atom; LONGEST]>;

#[derive(Default)]
struct Board {
    /// The best solution, with its value for each of the model's variables.
    best: Option<(Assignment, Vec<i64>)>,
    /// Each with the number of its author.
    clauses: VecDeque<(usize, Clause)>,
    /// How many clauses have ever been posted.
    posted: usize,
}

/// One learner's place at the board. All must search the same network, under the same assumptions.
///
/// A clause holds only of solutions that beat its author's best, so that best must have been
/// reported before the clause was learned.
#[derive(Clone, Default)]
pub struct Exchange {
    board: Arc<Mutex<Board>>,
    author: usize,
    read: usize,
}

impl Exchange {
    /// Another place at the same board.
    #[cfg(feature = "parallel")]
    pub(crate) fn seat(&self, author: usize) -> Self {
        Self { author, ..self.clone() }
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn post_clause(&self, clause: Clause) {
        let mut board = self.board();
        if board.clauses.len() == BACKLOG {
            board.clauses.pop_front();
        }
        board.clauses.push_back((self.author, clause));
        board.posted += 1;
    }

    /// The others' clauses since the last call.
    pub(super) fn new_clauses(&mut self) -> Vec<Clause> {
        let board = self.board();
        let fresh = board.clauses.iter().rev().take(board.posted - self.read).filter(|entry| entry.0 != self.author);
        let (clauses, posted) = (fresh.map(|entry| entry.1.clone()).collect(), board.posted);
        drop(board);
        self.read = posted;
        clauses
    }

    /// Posts `best` if it is the best so far, and else gives the one that beats it.
    pub(super) fn trade(&self, best: Option<&Assignment>, values: &[i64]) -> Option<(Assignment, Vec<i64>)> {
        let mut board = self.board();
        let (ours, theirs) =
            (best.map_or(i64::MAX, |best| best.cost), board.best.as_ref().map_or(i64::MAX, |best| best.0.cost));
        if ours < theirs {
            board.best = best.map(|best| (best.clone(), values.to_vec()));
        }
        board.best.as_ref().filter(|_| theirs < ours).cloned()
    }
}
