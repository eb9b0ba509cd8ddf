//! Turns a node's part of the trail into steps.
//!
//! The trail also has the store's bookkeeping, such as a bound that moves past a hole. The domains
//! are therefore followed as plain sets, and an entry that removes nothing from them is no step.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::names::Names;
use super::{Step, StepKind};
use crate::engine::Network;
use crate::store::{Claim, Explained, Inference, IntSet, Literal, Remark, VarId};

/// Who makes a step.
#[derive(Clone, PartialEq)]
pub(super) struct Author {
    pub kind: StepKind,
    /// The number of a statement instance.
    pub instance: Option<u32>,
    pub rule: Option<Arc<str>>,
    /// What it relies on besides its statement and the reason that the store has.
    pub given: Vec<Arc<str>>,
}

impl Author {
    #[inline]
    pub fn new(kind: StepKind, instance: Option<u32>) -> Self {
        Self { kind, instance, rule: None, given: Vec::new() }
    }
}

/// Variables, each with the values that some facts allow it.
pub(super) type Facts = BTreeMap<VarId, IntSet>;

/// Adds the fact that `x` is in `allowed`.
#[inline]
pub(super) fn restrict(facts: &mut Facts, (x, allowed): (VarId, IntSet)) {
    facts.entry(x).and_modify(|known| *known = known.intersection(&allowed)).or_insert(allowed);
}

/// What a literal says of a variable of the model.
#[inline]
pub(super) fn meaning(store: &Explained, literal: Literal) -> (VarId, IntSet) {
    match store.meaning(literal.side.var()) {
        Some((x, lo, hi)) if literal.side.is_upper() => (x, IntSet::range(lo, hi).complement()),
        Some((x, lo, hi)) => (x, IntSet::range(lo, hi)),
        None => (literal.side.var(), literal.bound_atom().accepted()),
    }
}

/// A step to which further conclusions may be added.
struct Draft {
    author: Author,
    premises: Facts,
    conclusions: Facts,
    removed: Facts,
}

/// Writes the steps of one node after another.
pub(super) struct Scribe {
    pub names: Names,
    domains: Vec<IntSet>,
    /// The domains before each change on the current branch.
    undo: Vec<(VarId, IntSet)>,
    draft: Option<Draft>,
    /// What the latest remarks of each sort said, after the propagator that made them.
    enforcing: Option<(u32, Author)>,
    applying: Option<(u32, Arc<str>)>,
    steps: Vec<Step>,
    /// Every text so far. A search says the same few things again and again.
    texts: HashSet<Arc<str>>,
    /// How many premises and conclusions have been written.
    pub facts: usize,
}

impl Scribe {
    #[inline]
    pub fn new(names: Names, network: &Network) -> Self {
        let domains = (0..network.declared.len() as u32).map(|x| network.initial.domain(VarId(x))).collect();
        Self {
            names,
            domains,
            undo: Vec::new(),
            draft: None,
            enforcing: None,
            applying: None,
            steps: Vec::new(),
            texts: HashSet::new(),
            facts: 0,
        }
    }

    /// A place that [`Self::rewind`] goes back to.
    #[inline]
    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    #[inline]
    pub fn rewind(&mut self, mark: usize) {
        for (x, domain) in self.undo.drain(mark..).rev() {
            self.domains[x.index()] = domain;
        }
    }

    #[inline]
    pub fn domain(&self, x: VarId) -> &IntSet {
        &self.domains[x.index()]
    }

    /// Whether a value of `x` is left that is not in `allowed`.
    #[inline]
    pub fn would_narrow(&self, x: VarId, allowed: &IntSet) -> bool {
        self.domains[x.index()].intersection(allowed) != self.domains[x.index()]
    }

    /// Notes that `x` is in `allowed`. Conclusions in a row from the same premises make one step.
    #[inline]
    pub fn conclude(&mut self, author: Author, premises: Facts, x: VarId, allowed: IntSet) {
        if self.draft.as_ref().is_some_and(|draft| draft.author != author || draft.premises != premises) {
            self.close_draft();
        }
        let domain = &mut self.domains[x.index()];
        let gone = domain.intersection(&allowed.complement());
        self.undo.push((x, std::mem::replace(domain, domain.intersection(&allowed))));
        let draft =
            self.draft.get_or_insert(Draft { author, premises, conclusions: Facts::new(), removed: Facts::new() });
        draft.removed.entry(x).and_modify(|removed| *removed = removed.union(&gone)).or_insert(gone);
        restrict(&mut draft.conclusions, (x, allowed));
    }

    /// Notes that `premises` cannot hold together.
    #[inline]
    pub fn fail(&mut self, author: Author, premises: &Facts) {
        self.close_draft();
        self.applying = None;
        let (premises, conclusion) = (self.worded(premises), self.text("false"));
        self.push(author, premises, vec![conclusion], &Facts::new());
    }

    /// Notes that the author asks for values of `x` of which `domain` has none.
    #[inline]
    pub fn refuse(&mut self, mut author: Author, x: VarId, domain: &IntSet, allowed: &IntSet) {
        author.given = self.worded(&Facts::from([(x, allowed.clone())]));
        author.given.retain(|text| &**text != "false");
        self.fail(author, &Facts::from([(x, domain.clone())]));
    }

    /// Takes in what a propagator says of its rules.
    #[inline]
    pub fn hear(&mut self, propagator: u32, remark: Remark) {
        match remark {
            Remark::Applies(rule) => self.applying = self.rule(&rule).map(|rule| (propagator, rule)),
            Remark::Enforces(inference) => {
                (self.enforcing, self.applying) =
                    (Some((propagator, self.inferring(StepKind::Reduction, inference))), None);
            }
            Remark::Derives(inference, conclusion) => {
                let (author, conclusion) = (self.inferring(StepKind::Deduction, inference), self.claim(&conclusion));
                if !author.given.contains(&conclusion) {
                    self.close_draft();
                    self.push(author, Vec::new(), vec![conclusion], &Facts::new());
                }
            }
        }
    }

    /// The author of what a propagator does now, by its last remarks.
    #[inline]
    pub fn author(&self, network: &Network, propagator: Option<u32>) -> Author {
        let mut author = match &self.enforcing {
            Some((enforcer, author)) if Some(*enforcer) == propagator => author.clone(),
            _ => Author::new(StepKind::Reduction, propagator.map(|propagator| network.origins[propagator as usize])),
        };
        if let Some((_, rule)) = self.applying.as_ref().filter(|applying| Some(applying.0) == propagator) {
            author.rule = Some(Arc::clone(rule));
        }
        author
    }

    #[inline]
    fn inferring(&mut self, kind: StepKind, inference: Inference) -> Author {
        let mut given: Vec<_> = inference.premises.iter().map(|premise| self.claim(premise)).collect();
        let mut conditions = Facts::new();
        inference.conditions.iter().for_each(|atom| restrict(&mut conditions, (atom.var, atom.accepted())));
        given.extend(self.worded(&conditions));
        Author { kind, instance: None, rule: self.rule(inference.rule), given }
    }

    #[inline]
    fn rule(&mut self, name: &str) -> Option<Arc<str>> {
        (!name.is_empty()).then(|| self.text(name))
    }

    /// The steps since the last call.
    #[inline]
    pub fn take_steps(&mut self) -> Vec<Step> {
        self.close_draft();
        (self.enforcing, self.applying) = (None, None);
        std::mem::take(&mut self.steps)
    }

    #[inline]
    fn close_draft(&mut self) {
        let Some(Draft { author, premises, conclusions, removed }) = self.draft.take() else { return };
        let premises = self.worded(&premises);
        let conclusions = conclusions.iter().map(|(&x, allowed)| self.text(&self.names.fact(x, allowed))).collect();
        self.push(author, premises, conclusions, &removed);
    }

    #[inline]
    fn push(&mut self, author: Author, mut premises: Vec<Arc<str>>, conclusions: Vec<Arc<str>>, removed: &Facts) {
        premises.splice(..0, author.given);
        self.facts += premises.len() + conclusions.len();
        let removed = removed.iter().flat_map(|(&x, gone)| self.names.seen(x, gone)).collect();
        let statement = author.instance.map(|instance| instance as usize);
        self.steps.push(Step { kind: author.kind, statement, rule: author.rule, premises, conclusions, removed });
    }

    #[inline]
    fn worded(&mut self, facts: &Facts) -> Vec<Arc<str>> {
        let texts: Vec<String> = facts.iter().map(|(&x, allowed)| self.names.fact(x, allowed)).collect();
        texts.iter().filter(|text| *text != "true").map(|text| self.text(text)).collect()
    }

    #[inline]
    fn claim(&mut self, claim: &Claim) -> Arc<str> {
        self.text(&self.names.claim(claim))
    }

    #[inline]
    fn text(&mut self, text: &str) -> Arc<str> {
        self.texts.get(text).cloned().unwrap_or_else(|| {
            let text = Arc::from(text);
            self.texts.insert(Arc::clone(&text));
            text
        })
    }
}
