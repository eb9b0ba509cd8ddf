//! What a model's auxiliary variables stand for, and where its search and objective are stated.

use crate::store::{Atom, Relation, Var, VarId};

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
