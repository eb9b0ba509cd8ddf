//! What a model's auxiliary variables stand for, and where its search and objective are stated.

use super::{Builder, Purpose};
use crate::domain::{Atom, Var, VarId};
use crate::propagators::linear::Relation;

/// What an auxiliary variable equals.
#[derive(Clone, Debug)]
pub enum Gloss {
    /// Nothing that the source spells out.
    Unnamed,
    /// Weighted variables and a constant.
    Sum(Vec<(i128, VarId)>, i128),
    /// The truth of `sum relation 0`.
    Comparison(Vec<(i128, VarId)>, i128, Relation),
    /// The truth of a disjunction.
    Any(Vec<Atom>),
    /// This view of it is the integer expression with this text.
    Integer(Var, &'static str),
    /// This atom on it is the Boolean expression with this text.
    Boolean(Atom, &'static str),
}

/// Statements are given by the numbers of their instances.
#[derive(Debug, Default)]
pub struct Glossary {
    /// For each variable, the statement that made it and its meaning. Only kept for traces.
    pub variables: Vec<(u32, Gloss)>,
    pub phases: Vec<u32>,
    pub cases: Vec<u32>,
    pub objective: u32,
}

impl Builder {
    /// Makes room for the variable that has just been made.
    pub(super) fn enter_in_glossary(&mut self) {
        if self.mode.purpose == Purpose::Trace {
            self.glossary.variables.push((self.origin, Gloss::Unnamed));
        }
    }

    /// Says what `x` stands for, if the current statement made it and nobody has said yet.
    pub(super) fn gloss(&mut self, x: VarId, meaning: impl FnOnce() -> Gloss) {
        if let Some((origin, gloss @ Gloss::Unnamed)) = self.glossary.variables.get_mut(x.index())
            && *origin == self.origin
        {
            *gloss = meaning();
        }
    }

    /// Gives `x` back, known to a trace as `text`.
    pub fn caption(&mut self, x: Var, text: &'static str) -> Var {
        self.gloss(x.id(), || Gloss::Integer(x, text));
        x
    }

    /// Gives `truth` back, known to a trace as `text`.
    pub fn caption_truth(&mut self, truth: Atom, text: &'static str) -> Atom {
        if self.bounds(truth.var.into()) == (0, 1) {
            self.gloss(truth.var, || Gloss::Boolean(truth, text));
        }
        truth
    }
}
