//! What the learners of a portfolio tell each other: better solutions, bounds at the root, and short clauses.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use smallvec::SmallVec;

use super::Learner;
use crate::engine::{Budget, Stopped};
use crate::search::Assignment;
use crate::sort;
use crate::store::{Atom, Domains, Literal, VarId};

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
    /// The best bound of each side of the model's variables, and how often any have been raised.
    bounds: Vec<i64>,
    version: usize,
    seats: usize,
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
    version: usize,
}

impl Exchange {
    /// Another place at the same board.
    pub(crate) fn seat(&self) -> Self {
        let mut board = self.board();
        board.seats += 1;
        Self { board: Arc::clone(&self.board), author: board.seats, read: 0, version: 0 }
    }

    pub(super) fn post_bounds(&mut self, bounds: &[i64]) {
        let mut board = self.board.lock().unwrap_or_else(PoisonError::into_inner);
        board.bounds.resize(bounds.len(), i64::MIN);
        if board.bounds.iter().zip(bounds).any(|(known, own)| known < own) {
            board.bounds.iter_mut().zip(bounds).for_each(|(known, &own)| *known = own.max(*known));
            self.version += usize::from(self.version == board.version);
            board.version += 1;
        }
    }

    /// The bound of each side, if another learner has raised one since the last call.
    pub(super) fn new_bounds(&mut self) -> Vec<i64> {
        let board = self.board.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::replace(&mut self.version, board.version) == board.version {
            Vec::new()
        } else {
            board.bounds.clone()
        }
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn post_clause(&self, clause: Clause) {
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
    pub(crate) fn trade(&self, best: Option<&Assignment>, values: &[i64]) -> Option<(Assignment, Vec<i64>)> {
        let mut board = self.board();
        let (ours, theirs) =
            (best.map_or(i64::MAX, |best| best.cost), board.best.as_ref().map_or(i64::MAX, |best| best.0.cost));
        if ours < theirs {
            board.best = best.map(|best| (best.clone(), values.to_vec()));
        }
        board.best.as_ref().filter(|_| theirs < ours).cloned()
    }
}

impl Learner {
    /// From now on, shares solutions and short clauses with other learners.
    pub(crate) fn join(&mut self, exchange: Exchange) {
        self.exchange = Some(exchange);
    }

    /// Passes on the clause that was just learned, if it is short and speaks only of the model's variables.
    pub(super) fn export(&self, clause: &[Literal]) {
        if let Some(exchange) = self.exchange.as_ref().filter(|_| clause.len() <= LONGEST) {
            let atoms: Clause = clause.iter().map(|&literal| self.store.atom(literal)).collect();
            if atoms.iter().all(|atom| atom.var.index() < self.network.declared.len()) {
                exchange.post_clause(atoms);
            }
        }
    }

    /// Passes on the bounds of its root.
    pub(crate) fn share_bounds(&mut self) {
        self.exchange.iter_mut().for_each(|exchange| exchange.post_bounds(self.store.root_sides()));
    }

    /// Goes back to the root, and takes up the others' clauses and bounds.
    pub(crate) fn import(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        self.backtrack(0);
        if self.exchange.is_none() || !self.propagate(budget)? {
            return Ok(());
        }
        let mut units = Vec::new();
        for mut atoms in self.exchange.as_mut().map(Exchange::new_clauses).unwrap_or_default() {
            atoms.retain(|atom| !self.store.is_false(*atom));
            match *atoms {
                _ if atoms.iter().any(|&atom| self.store.is_true(atom)) => {}
                [] => self.refuted = true,
                [atom] => units.push(atom),
                _ => {
                    let mut literals: Vec<Literal> = atoms.iter().map(|&atom| self.store.literal(atom)).collect();
                    sort::unstable_by_key(&mut literals, |literal| literal.side.var());
                    // A clause watches two different variables.
                    if literals.windows(2).all(|pair| pair[0].side.var() != pair[1].side.var()) {
                        self.store.adopt(&literals);
                    }
                }
            }
        }
        let bounds = self.exchange.as_mut().map(Exchange::new_bounds).unwrap_or_default();
        for (x, sides) in (0..).map(VarId).zip(bounds.chunks(2)) {
            units.extend([x.ge(sides[0]), x.le(-sides[1])].into_iter().filter(|&atom| !self.store.is_true(atom)));
        }
        units.into_iter().for_each(|atom| self.restrict(atom));
        Ok(())
    }
}
