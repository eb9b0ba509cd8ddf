//! The network of a submodel, with a store of its own.

use std::sync::Arc;

use crate::engine::{Budget, Halt, Propagators, Slots, Status};
use crate::model::flat::Import;
use crate::sort;
use crate::store::{Atom, Domains, Plain, Step, Store, Var, VarId, Why};

/// The most propagations and nodes that a submodel spends on one question.
const MOST_WORK: u64 = 1 << 20;
/// The most propagations of one fixpoint, which over wide domains may take a step for each value.
const LONGEST_FIXPOINT: u64 = 1 << 12;
/// More for each propagator, so that a large submodel is not cut short for its size alone.
const RUNS_PER_PROPAGATOR: u64 = 16;
/// A submodel with a Rust function and more tuples than this does no work until it is asked a question. Below it, a
/// table is worth the calls that `new` makes for it.
const MOST_CALLS: u64 = 1 << 18;
/// After more work than this, the run's limits are looked at.
const MUCH_WORK: u64 = 1 << 8;

/// A constraint's propagators and domains. Between [`Self::enter`] and [`Self::leave`] the domains
/// are within the model's current ones.
pub struct Subnetwork {
    /// In order of the outer variables.
    pub(crate) imports: Arc<[Import]>,
    pub(super) store: Plain,
    propagators: Box<dyn Propagators>,
    slots: Arc<Slots>,
    /// Whether the constraint fails whatever the domains.
    is_void: bool,
    /// Whether the fixpoint of the initial domains was given up, so that every question starts with all due.
    is_unsettled: bool,
    /// Whether it is too costly to propagate or tabulate ahead of search.
    is_lazy: bool,
    /// Since `enter`.
    work: u64,
    /// Whether the last fixpoint was given up.
    pub(super) is_cut_short: bool,
    /// The decisions of a search.
    path: Vec<Atom>,
}

impl Clone for Subnetwork {
    fn clone(&self) -> Self {
        let (imports, slots) = (Arc::clone(&self.imports), Arc::clone(&self.slots));
        Self {
            imports,
            store: self.store.clone(),
            propagators: self.propagators.fork(),
            slots,
            path: Vec::new(),
            ..*self
        }
    }
}

impl Subnetwork {
    #[inline]
    pub(crate) fn new(
        mut imports: Vec<Import>,
        store: Plain,
        propagators: Box<dyn Propagators>,
        slots: Slots,
        failed: bool,
        has_function: bool,
    ) -> Self {
        sort::by_key(&mut imports, |import| import.outer);
        let tuples = imports.iter().map(|import| store.size(import.inner)).fold(1, u64::saturating_mul);
        let is_lazy = has_function && tuples > MOST_CALLS;
        let (imports, slots) = (imports.into(), Arc::new(slots));
        let mut submodel = Self {
            imports,
            store,
            propagators,
            slots,
            is_void: failed,
            is_unsettled: false,
            is_lazy,
            work: 0,
            is_cut_short: false,
            path: Vec::new(),
        };
        submodel.is_void = failed || !is_lazy && !submodel.settle();
        submodel.is_unsettled = is_lazy || submodel.is_cut_short;
        submodel
    }

    /// Propagates, and tells whether there may be a solution.
    fn settle(&mut self) -> bool {
        let mut budget = Budget::default();
        budget.propagation_limit = Some(LONGEST_FIXPOINT + RUNS_PER_PROPAGATOR * self.slots.slots.len() as u64);
        let result = self.propagators.run_plain(&mut self.store, &self.slots, &mut budget);
        self.is_cut_short = result == Err(Halt::Stopped);
        self.work += 1 + budget.propagations + budget.labour;
        !matches!(result, Err(Halt::Failed(_)))
    }

    /// Makes `atom` true and propagates; false if that fails.
    pub(super) fn assume(&mut self, atom: Atom) -> bool {
        self.store.assert(atom, |_| {}).is_ok() && self.settle()
    }

    /// Takes on the model's domains and propagates; false if that fails.
    pub(super) fn enter(&mut self, domains: &impl Domains) -> bool {
        self.work = 0;
        self.store.save();
        if self.is_unsettled {
            for block in 0..self.slots.slots.len().div_ceil(64) {
                self.store.due().wake_block(block as u32, u64::MAX);
            }
        }
        let copy = |&Import { outer, inner }: &Import| -> Step {
            let (lo, hi) = domains.bounds(outer);
            self.store.set_lo(inner, lo, |_| {})?;
            self.store.set_hi(inner, hi, |_| {})?;
            // Only the holes within its own bounds: the outer domain may have one for each other disjunct.
            let (mut from, last) = self.store.bounds(inner);
            while let Some(start) = domains.next(outer, from).filter(|_| from <= last) {
                if from < start {
                    self.store.remove_range(inner, from, start - 1, |_| {})?;
                }
                from = domains.run(outer, start).1 + 1;
            }
            Ok(())
        };
        !self.is_void && self.imports.iter().try_for_each(copy).is_ok() && self.settle()
    }

    /// Undoes `enter`, whatever that gave.
    pub(super) fn leave(&mut self) {
        self.store.restore();
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.work > MOST_WORK
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// The copy of an outer variable, if the constraint has it.
    pub(super) fn inner(&self, outer: VarId) -> Option<VarId> {
        self.imports.binary_search_by_key(&outer, |import| import.outer).ok().map(|at| self.imports[at].inner)
    }

    /// Adds the runs of an inner variable's domain.
    pub(super) fn add_runs(&self, x: VarId, runs: &mut Vec<(i64, i64)>) {
        let run = |start| self.store.run(x, start);
        runs.extend(std::iter::successors(Some(run(self.store.lo(x))), |last| self.store.next(x, last.1 + 1).map(run)));
    }

    /// Names the domains that it took on, but for that of `except`.
    pub(super) fn name_domains<D: Domains>(&self, except: Option<VarId>, why: &mut Why<'_, D>) {
        let named = self.imports.iter().filter(|import| Some(import.outer) != except);
        named.for_each(|import| why.domain(import.outer.into()));
    }

    /// Shows `visit` each solution in which `premise` holds, while it asks for more. Tells whether
    /// it has seen them all.
    pub(super) fn search(&mut self, premise: Atom, visit: &mut dyn FnMut(&Plain) -> bool) -> bool {
        self.store.save();
        let mut is_open = self.assume(premise);
        let is_complete = loop {
            if is_open && self.is_exhausted() {
                break false;
            }
            match is_open.then(|| self.decision()) {
                Some(Some(decision)) => {
                    self.store.save();
                    self.path.push(decision);
                    is_open = self.assume(decision);
                }
                Some(None) if !visit(&self.store) => break false,
                _ => {
                    let Some(decision) = self.path.pop() else { break true };
                    self.store.restore();
                    is_open = self.assume(!decision);
                }
            }
        };
        (0..=self.path.len()).for_each(|_| self.store.restore());
        self.path.clear();
        is_complete
    }

    /// Halves the smallest open domain.
    fn decision(&self) -> Option<Atom> {
        let open = self.imports.iter().map(|import| import.inner).filter(|&x| !self.store.is_fixed(x));
        let x = open.min_by_key(|&x| self.store.size(x))?;
        let (lo, hi) = self.store.bounds(x);
        Some(x.le(lo + (hi.abs_diff(lo) / 2) as i64))
    }

    /// Every solution, a value for each import, unless there may well be more than `most`.
    #[inline]
    pub(crate) fn tabulate(&mut self, most: usize) -> Option<Vec<Vec<i128>>> {
        if self.is_void {
            return Some(Vec::new());
        } else if self.is_lazy {
            return None;
        }
        // The others often determine the widest variable.
        let mut sizes: Vec<u64> = self.imports.iter().map(|import| self.store.size(import.inner)).collect();
        sort::unstable(&mut sizes);
        sizes.pop();
        sizes.into_iter().try_fold(1, u64::checked_mul).filter(|&product| product <= most as u64)?;
        let (imports, mut rows) = (Arc::clone(&self.imports), Vec::new());
        let is_complete = self.search(Atom::TRUE, &mut |solution| {
            rows.push(imports.iter().map(|import| solution.lo(import.inner).into()).collect());
            rows.len() <= most
        });
        is_complete.then_some(rows)
    }
}

/// What a propagator should say whose submodels have done this much work.
pub(super) fn status_after(work: u64) -> Status {
    if work > MUCH_WORK { Status::laboured(work, false) } else { Status::Stable }
}

/// Removes the values of `x` that are in none of `runs`, of which there is at least one.
pub(super) fn keep_runs<S: Store>(
    store: &mut S,
    x: VarId,
    runs: &mut [(i64, i64)],
    why: impl Fn(&mut Why<'_, S>),
) -> Step {
    let x = Var::from(x);
    sort::unstable(runs);
    let (lo, mut end) = runs[0];
    x.set_lo(store, lo, &why)?;
    x.set_hi(store, runs.iter().fold(end, |hi, run| hi.max(run.1)), &why)?;
    for &(from, to) in &runs[1..] {
        if from > end + 1 {
            x.remove_range(store, end + 1, from - 1, &why)?;
        }
        end = end.max(to);
    }
    Ok(())
}
