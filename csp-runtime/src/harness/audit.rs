//! A store that asks for every reason, and writes down what it is told.

use std::cell::RefCell;

use crate::engine::Engine;
use crate::store::{
    Agenda, Atom, Cell, Domains, Failure, Initial, IntSet, Op, Plain, Reason, Step, Store, Var, VarId, Why,
};

/// Atoms over this variable stand for [`Audit::holes`], which may be too wide to list.
const HOLES: VarId = VarId(u32::MAX);

/// A propagator's word that no solution satisfies all of `atoms` and `sets`, unless it satisfies `conclusion`.
#[derive(Debug)]
pub(super) struct Claim {
    pub propagator: u32,
    pub atoms: Vec<Atom>,
    pub sets: Vec<(VarId, IntSet)>,
    pub conclusion: Atom,
}

/// A pruning whose reason is still to be asked for.
pub(super) struct Deferred {
    pub propagator: u32,
    pub atom: Atom,
    pub hint: u32,
    pub premise: Atom,
    pub domains: Plain,
}

pub(super) struct Audit<'a> {
    store: &'a mut Plain,
    initial: &'a Initial,
    propagator: u32,
    premise: Atom,
    holes: RefCell<Vec<(VarId, IntSet)>>,
    pub claims: Vec<Claim>,
    pub deferred: Vec<Deferred>,
    pub complaint: Option<String>,
}

impl<'a> Audit<'a> {
    pub(super) fn new(store: &'a mut Plain, initial: &'a Initial) -> Self {
        let (holes, claims, deferred) = Default::default();
        Self { store, initial, propagator: 0, premise: Atom::TRUE, holes, claims, deferred, complaint: None }
    }

    /// Notes the reason for `conclusion`, which is to hold wherever the variable of `within` is in its set.
    pub(super) fn note(&mut self, conclusion: Atom, within: Option<(VarId, IntSet)>, reason: impl Reason<Self>) {
        let mut atoms = vec![self.premise];
        let mut why = Why::new(&*self, &mut atoms);
        reason(&mut why);
        let hint = why.deferred;
        self.file(conclusion, within, atoms, hint);
    }

    fn file(&mut self, conclusion: Atom, within: Option<(VarId, IntSet)>, mut atoms: Vec<Atom>, hint: Option<u32>) {
        let Self { propagator, premise, .. } = *self;
        let mut sets = self.holes.take();
        if let Some(hint) = hint {
            if conclusion == Atom::FALSE && within.is_some() {
                self.complaint = Some("the reason of a failure or of a range is deferred".into());
            }
            return self.deferred.push(Deferred {
                propagator,
                atom: conclusion,
                hint,
                premise,
                domains: self.store.clone(),
            });
        }
        atoms.retain(|atom| atom.var != HOLES);
        if let Some(atom) = atoms.iter().find(|&&atom| !self.is_true(atom)) {
            self.complaint = Some(format!("the reason for {conclusion:?} names {atom:?}, which is not true"));
        }
        sets.extend(within);
        self.claims.push(Claim { propagator, atoms, sets, conclusion });
    }

    fn prune(&mut self, atom: Atom, reason: impl Reason<Self>) -> Step {
        if self.is_true(atom) {
            return Ok(());
        }
        self.note(atom, None, reason);
        self.store.assert(atom, |_| {})
    }
}

impl Deferred {
    /// The atom, and the weaker bounds that a store may ask about instead.
    pub(super) fn questions(&self) -> Vec<Atom> {
        let (atom, (lo, hi)) = (self.atom, self.domains.bounds(self.atom.var));
        let mut atoms = match atom.op {
            Op::Ge => [atom.value, atom.value.min(hi + 1), lo + 1].map(|value| atom.var.ge(value)).to_vec(),
            Op::Le => [atom.value, atom.value.max(lo - 1), hi - 1].map(|value| atom.var.le(value)).to_vec(),
            Op::Eq | Op::Ne => vec![atom],
        };
        atoms.dedup();
        atoms
    }
}

impl Domains for Audit<'_> {
    fn lo(&self, x: VarId) -> i64 {
        self.store.lo(x)
    }

    fn hi(&self, x: VarId) -> i64 {
        self.store.hi(x)
    }

    fn next(&self, x: VarId, from: i64) -> Option<i64> {
        self.store.next(x, from)
    }

    fn previous(&self, x: VarId, from: i64) -> Option<i64> {
        self.store.previous(x, from)
    }

    fn run(&self, x: VarId, value: i64) -> (i64, i64) {
        Domains::run(self.store, x, value)
    }

    fn window(&self, x: VarId, base: i64) -> u64 {
        self.store.window(x, base)
    }

    fn root_bounds(&self, x: VarId) -> (i64, i64) {
        self.initial.bounds[x.index()]
    }

    fn describe_holes(&self, x: VarId, atoms: &mut Vec<Atom>) {
        let holes = IntSet::from_runs(Var::from(x).domain(self).gaps());
        self.holes.borrow_mut().push((x, holes.complement()));
        atoms.push(HOLES.ge(0));
    }
}

impl Store for Audit<'_> {
    const EXPLAINS: bool = true;

    fn set_lo(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        self.prune(x.ge(value), why)
    }

    fn set_hi(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        self.prune(x.le(value), why)
    }

    fn remove(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        self.prune(x.ne(value), why)
    }

    fn fix(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step {
        self.prune(x.eq(value), why)
    }

    fn remove_range(&mut self, x: VarId, lo: i64, hi: i64, why: impl Reason<Self>) -> Step {
        let gone = Var::from(x).domain(self).intersection(&IntSet::range(lo, hi));
        if !gone.is_empty() {
            self.note(Atom::FALSE, Some((x, gone)), why);
        }
        self.store.remove_range(x, lo, hi, |_| {})
    }

    fn fail<T>(&mut self, why: impl Reason<Self>) -> Result<T, Failure> {
        self.note(Atom::FALSE, Some((VarId::ZERO, IntSet::range(0, 0))), why);
        Err(Failure(()))
    }

    fn cell(&self, cell: Cell) -> u64 {
        self.store.cell(cell)
    }

    fn set_cell(&mut self, cell: Cell, value: u64) {
        self.store.set_cell(cell, value);
    }

    fn wake(&mut self, signal: VarId) {
        self.store.wake(signal);
    }

    fn set_premise(&mut self, premise: Atom) {
        self.premise = premise;
    }
}

impl Engine for Audit<'_> {
    fn is_settled(&self) -> bool {
        self.store.is_settled()
    }

    fn settle(&mut self) -> Step {
        self.store.settle()
    }

    fn agenda(&mut self, first: Cell) -> (&mut Agenda, &[u64]) {
        self.store.agenda(first)
    }

    fn begin(&mut self, propagator: u32) {
        self.propagator = propagator;
    }
}
