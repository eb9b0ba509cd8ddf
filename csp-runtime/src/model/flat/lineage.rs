//! Which declared variables each auxiliary variable is a function of.
//!
//! An auxiliary variable starts with a hull for its domain, and has a stand-in where it is undefined. A Rust function
//! must see neither, so it waits behind a [`Gate`] until propagation has worked out the true value. Only a model with
//! a `holds` keeps this record.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::Builder;
use crate::store::{Atom, DeclaredBounds, Domains, Sum, Var, VarId};

/// What a function waits for, so that it sees only values that its arguments can have.
///
/// Once the inputs are fixed and every cheaper propagator is done, each argument that is a function of them has its
/// true value. A propagator with a gate therefore runs last.
#[derive(Debug)]
pub(crate) struct Gate {
    pub inputs: Vec<VarId>,
    /// The arguments are defined where all of these hold. Elsewhere the call is false.
    pub needs: Vec<Atom>,
}

impl Gate {
    pub fn is_empty(&self) -> bool {
        self.inputs.is_empty() && self.needs.is_empty()
    }

    pub(crate) fn is_open(&self, domains: &impl Domains) -> bool {
        self.inputs.iter().all(|&x| domains.is_fixed(x)) && self.needs.iter().all(|&atom| domains.is_true(atom))
    }
}

/// A variable that an expression has read by its reference.
struct Read {
    var: VarId,
    /// How many variables there were then.
    made: u32,
    statement: u32,
}

#[derive(Default)]
pub(super) struct Lineage {
    reads: Vec<Read>,
    /// Where the reads for the next named value begin.
    unnamed: usize,
    /// For an auxiliary variable, reads among which are all its operands.
    operands: HashMap<VarId, Range<usize>>,
    /// The auxiliary variables that can take every value between their bounds, with the declared ones behind them.
    dense: HashMap<VarId, Vec<VarId>>,
    /// Whether this is a submodel of something that may be undefined, and cannot tell where.
    pub is_blind: bool,
    /// Whether a function has been posted.
    pub has_function: bool,
    /// The last statement with a function whose arguments may be undefined.
    pub last_partial: Option<u32>,
}

impl Lineage {
    fn start_of(&self, statement: u32) -> usize {
        self.reads.partition_point(|read| read.statement < statement)
    }

    /// All that the statement which made `x` had read by then.
    fn reads_before(&self, x: VarId) -> Range<usize> {
        let end = self.reads.partition_point(|read| read.made <= x.0);
        self.reads[..end].last().map_or(0, |read| self.start_of(read.statement))..end
    }
}

impl Builder {
    /// Keeps the record from now on, if it is `needed`.
    pub(crate) fn track_lineage(&mut self, needed: bool) {
        self.lineage = needed.then(Box::default);
    }

    pub(crate) fn tracks_lineage(&self) -> bool {
        self.lineage.is_some()
    }

    #[inline]
    pub(super) fn note_read(&mut self, var: VarId) {
        if let Some(lineage) = &mut self.lineage {
            lineage.reads.push(Read { var, made: self.model.domains.bounds.len() as u32, statement: self.origin });
        }
    }

    /// Marks the start of a call's arguments, for [`Self::note_arguments`].
    #[inline]
    pub fn mark(&self) -> usize {
        self.lineage.as_ref().map_or(0, |lineage| lineage.reads.len())
    }

    /// Notes the lists of arguments that have been built, in order, since `mark`.
    #[inline]
    pub fn note_arguments(&mut self, mark: usize, arguments: &[Vec<Var>]) {
        if self.lineage.is_some() {
            self.note_results(mark, &arguments.concat());
        }
    }

    /// Notes the next of the values that a statement names.
    #[inline]
    pub(super) fn note_named(&mut self, x: VarId) {
        let Some(lineage) = &self.lineage else { return };
        let end = self.note_results(lineage.unnamed.max(lineage.start_of(self.origin)), &[x.into()]);
        self.lineage.iter_mut().for_each(|lineage| lineage.unnamed = end);
    }

    /// Shares out the reads from `start` on among expressions that were built one after the other. Gives their end.
    pub(super) fn note_results(&mut self, mut start: usize, results: &[Var]) -> usize {
        for x in results.iter().map(|x| x.id()) {
            let is_declared = self.is_declared(x);
            let Some(lineage) = &mut self.lineage else { break };
            if is_declared || lineage.operands.contains_key(&x) {
                start += usize::from(lineage.reads.get(start).is_some_and(|read| read.var == x));
                continue;
            }
            let before = lineage.reads_before(x);
            let end = before.end;
            // It may have been built ahead of its turn.
            lineage.operands.insert(x, if start < end { start..end } else { before });
            start = start.max(end);
        }
        start
    }

    /// Whether the user gave `x` its domain, or it is a constant.
    fn is_declared(&self, x: VarId) -> bool {
        match self.original(x) {
            Some((outer, x)) => outer.is_declared(x),
            None => {
                self.value(x.into()).is_some()
                    || self.model.directives.decisions.binary_search_by_key(&x, |x| x.id()).is_ok()
            }
        }
    }

    fn has_holes(&self, x: VarId) -> bool {
        self.model.domains.set_of[x.index()] != 0 || self.original(x).is_some_and(|(outer, x)| outer.has_holes(x))
    }

    /// The declared variables behind `sum`, if it can take every value between its bounds.
    pub(crate) fn dense_sources(&self, sum: &Sum) -> Option<Vec<VarId>> {
        let lineage = self.lineage.as_ref()?;
        let mut terms: Vec<(u128, VarId)> = sum.terms.iter().map(|&(a, x)| (a.unsigned_abs(), x)).collect();
        crate::sort::unstable(&mut terms);
        let (mut sources, mut reach) = (Vec::new(), 0_u128);
        for (step, x) in terms {
            match lineage.dense.get(&x) {
                _ if step > reach.saturating_add(1) => return None,
                Some(behind) => sources.extend(behind),
                None if self.is_declared(x) && !self.has_holes(x) => sources.push(x),
                None => return None,
            }
            let (lo, hi) = self.declared()[x.index()];
            reach = reach.saturating_add(step.saturating_mul(hi.abs_diff(lo).into()));
        }
        crate::sort::unstable(&mut sources);
        sources.windows(2).all(|pair| pair[0] != pair[1]).then_some(sources)
    }

    /// Notes that `result` can take every value between its bounds, if there are `sources`.
    pub(crate) fn note_dense(&mut self, result: Var, sources: Option<Vec<VarId>>) {
        if let Some(sources) = sources.filter(|_| !self.names.is_target(result.id()))
            && let Some(lineage) = &mut self.lineage
        {
            lineage.dense.insert(result.id(), sources);
        }
    }

    /// The declared variables that decide `x`. A submodel does not know those of what it has imported.
    fn sources(&self, lineage: &Lineage, x: VarId) -> Option<Vec<VarId>> {
        let (mut open, mut seen, mut sources) = (vec![x], HashSet::new(), Vec::new());
        while let Some(x) = open.pop() {
            if !seen.insert(x) || self.value(x.into()).is_some() {
                continue;
            } else if self.is_declared(x) {
                sources.push(x);
            } else if self.original(x).is_some() {
                return None;
            } else if let Some(behind) = lineage.dense.get(&x) {
                open.extend(behind);
            } else {
                let operands = lineage.operands.get(&x).cloned().unwrap_or_else(|| lineage.reads_before(x));
                open.extend(lineage.reads[operands].iter().map(|read| read.var));
            }
        }
        Some(sources)
    }

    /// What a function of `arguments` must wait for here; `None` if this submodel can never call it.
    pub(crate) fn gate(&self, arguments: &[Var]) -> Option<Gate> {
        let mut gate = Gate { inputs: Vec::new(), needs: self.names.needs.clone() };
        let Some(lineage) = &self.lineage else { return Some(gate) };
        if lineage.is_blind {
            return None;
        }
        let mut xs: Vec<VarId> = arguments.iter().map(|x| x.id()).collect();
        crate::sort::unstable(&mut xs);
        xs.dedup();
        let sources: Vec<Vec<VarId>> = xs.iter().map(|&x| self.sources(lineage, x)).collect::<Option<_>>()?;
        let mut uses = HashMap::<VarId, usize>::new();
        sources.iter().flatten().for_each(|&source| *uses.entry(source).or_default() += 1);
        for (&x, sources) in xs.iter().zip(&sources) {
            let is_independent = lineage.dense.contains_key(&x) && sources.iter().all(|source| uses[source] == 1);
            if !self.is_declared(x) && !is_independent {
                gate.inputs.extend(sources.iter().chain([&x]));
            }
        }
        Some(gate)
    }

    /// The gate of a function whose arguments have been built since `mark`.
    #[inline]
    pub(crate) fn gate_since(&mut self, mark: usize, arguments: &[Var]) -> Option<Gate> {
        self.note_results(mark, arguments);
        let gate = self.gate(arguments)?;
        if let Some(lineage) = &mut self.lineage {
            lineage.has_function = true;
            lineage.last_partial = (!gate.needs.is_empty()).then_some(self.origin).or(lineage.last_partial);
        }
        self.model.needs_priorities |= !gate.is_empty();
        Some(gate)
    }

    /// Whether a function in the constraint at hand may be passed over, because an operand is undefined. The
    /// constraint's truth value then says nothing of its arguments.
    pub(crate) fn may_skip_function(&self) -> bool {
        !self.names.needs.is_empty() && self.lineage.as_ref().is_some_and(|it| it.last_partial == Some(self.origin))
    }
}
