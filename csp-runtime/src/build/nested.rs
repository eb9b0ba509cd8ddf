//! `holds`, `#[propagate(domain)]` and `#[propagate(constructive)]`.
//!
//! The last two post their constraint twice: into the model, and into a submodel. A submodel's builder
//! has no names of its own, and imports each variable when the constraint first mentions it.

// The functions are `#[inline]` so that only the programs that use them compile them.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Builder, Consistency, Goal, Mode, Network};
use crate::data::{Fault, Reader, StoredRows};
use crate::domain::{Atom, Var, VarId};
use crate::propagators::nested::{Constructive, Disjunct, Import, Submodel, Supports};
use crate::propagators::predicate::{Gate, Holds, Predicate};
use crate::schedule::{Families, Family};
use crate::scheduler::Scheduler;

/// A constraint with no more solutions than this becomes a table.
const MOST_ROWS: usize = 1 << 12;
/// The search for supports waits until no more variables than this are open.
const MOST_OPEN: usize = 16;

/// Generated code that reads a constraint from the tape and posts it.
pub type Post<F> = fn(&mut F, Goal, &mut Reader<'_>, &mut Builder) -> Result<Atom, Fault>;

/// The model that a submodel is being built in.
pub(super) struct Outer {
    pub builder: Builder,
    imports: Vec<Import>,
    /// The position in `imports` of each variable that has been copied.
    positions: HashMap<VarId, u32>,
}

/// The sides of a constructive disjunction, while they are being posted.
pub struct Disjuncts {
    goal: Goal,
    list: Vec<Disjunct>,
}

impl Disjuncts {
    /// None yet, of a disjunction with this goal.
    #[inline]
    pub fn new(goal: Goal) -> Self {
        Self { goal, list: Vec::new() }
    }

    /// Adds one that is no more than an atom.
    #[inline]
    pub fn push(&mut self, truth: Atom) {
        self.list.push(Disjunct { truth, alone: None });
    }

    /// Adds the one that `post` posts.
    pub fn post<F: Families>(
        &mut self,
        families: &mut F,
        data: &mut Reader<'_>,
        builder: &mut Builder,
        post: Post<F>,
    ) -> Result<(), Fault> {
        let again = data.clone();
        let truth = post(families, Goal::Reified, data, builder)?;
        let alone = if self.goal == Goal::Reified { None } else { builder.submodel(again, post) };
        self.list.push(Disjunct { truth, alone });
        Ok(())
    }
}

impl Builder {
    /// Posts `holds(f(arguments))`, whose arguments have been built since `mark`.
    pub fn holds<P: Predicate<N>, const N: usize>(
        &mut self,
        family: &mut Family<Holds<P, N>>,
        goal: Goal,
        mark: usize,
        arguments: [Var; N],
    ) -> Atom {
        // A submodel may know less than the model, and so can do without the function.
        let gate = self.gate_since(mark, &arguments);
        let truth = if goal == Goal::Reified { self.boolean() } else { Atom::TRUE };
        let Some(gate) = gate else { return truth };
        let gate = (!gate.is_empty()).then(|| Arc::new(gate));
        self.post_in(family, goal.given(truth), Holds::new(arguments, true, gate.clone()));
        if goal == Goal::Reified {
            self.post_in(family, Goal::Implied(!truth), Holds::new(arguments, false, gate));
        }
        truth
    }

    #[inline]
    fn gate_since(&mut self, mark: usize, arguments: &[Var]) -> Option<Gate> {
        self.note_results(mark, arguments);
        let gate = self.gate(arguments)?;
        if let Some(lineage) = &mut self.lineage {
            lineage.has_function = true;
            lineage.last_partial = (!gate.needs.is_empty()).then_some(self.origin).or(lineage.last_partial);
        }
        // A gate relies on priorities, which rounds ignore.
        if !gate.is_empty() && self.mode.scheduler == Scheduler::RoundRobin {
            self.mode.scheduler = Scheduler::Generic;
        }
        Some(gate)
    }

    /// Posts a constructive disjunction.
    #[inline]
    pub fn constructive(&mut self, Disjuncts { goal, list }: Disjuncts) -> Atom {
        let truth = self.any(goal, list.iter().map(|disjunct| disjunct.truth).collect());
        if list.iter().any(|disjunct| disjunct.alone.is_some()) {
            self.post(goal, Constructive::new(list));
        }
        truth
    }

    /// Posts a constraint, and makes it hyper-arc consistent.
    pub fn domain_consistent<F: Families>(
        &mut self,
        families: &mut F,
        goal: Goal,
        data: &mut Reader<'_>,
        post: Post<F>,
    ) -> Result<Atom, Fault> {
        self.supported(families, goal, data, (MOST_ROWS, MOST_OPEN), post)
    }

    /// Posts a constraint, and makes it arc consistent once at most two of its variables are open.
    pub fn arc_consistent<F: Families>(
        &mut self,
        families: &mut F,
        goal: Goal,
        data: &mut Reader<'_>,
        post: Post<F>,
    ) -> Result<Atom, Fault> {
        self.supported(families, goal, data, (0, 2), post)
    }

    pub(crate) fn supported<F: Families>(
        &mut self,
        families: &mut F,
        goal: Goal,
        data: &mut Reader<'_>,
        limits: (usize, usize),
        post: Post<F>,
    ) -> Result<Atom, Fault> {
        let again = data.clone();
        let truth = post(families, goal, data, self)?;
        if let Some(submodel) = self.submodel(again, post) {
            self.support(goal.given(truth), submodel, limits)?;
        }
        Ok(truth)
    }

    #[inline]
    fn support(
        &mut self,
        goal: Goal,
        mut submodel: Submodel,
        (most_rows, most_open): (usize, usize),
    ) -> Result<(), Fault> {
        let xs: Vec<Var> = submodel.imports.iter().map(|import| import.outer.into()).collect();
        match submodel.tabulate(most_rows) {
            Some(rows) => self.table(goal, Consistency::Domain, &xs, &StoredRows::new(&rows))?,
            None => self.post(goal, Supports::new(submodel, most_open)),
        };
        Ok(())
    }

    /// The constraint that `post` reads from `data`, by itself. Faults are the model's to report.
    fn submodel<F: Families>(&mut self, mut data: Reader<'_>, post: Post<F>) -> Option<Submodel> {
        let (families, inner, imports) = self.post_aside(&mut data, post).ok()??;
        let has_function = inner.lineage.as_ref().is_some_and(|lineage| lineage.has_function);
        Some(inner.finish(families).into_submodel(imports, has_function))
    }

    /// Posts a constraint into a builder of its own.
    pub(super) fn post_aside<F: Families>(
        &mut self,
        data: &mut Reader<'_>,
        post: Post<F>,
    ) -> Result<Option<(F, Self, Vec<Import>)>, Fault> {
        let mut families = F::new(Self::FIRST_OWN_FAMILY);
        self.begin_submodel();
        let posted = post(&mut families, Goal::HOLDS, data, self);
        let aside = self.end_submodel();
        posted.map(|_| aside.map(|(inner, imports)| (families, inner, imports)))
    }

    #[inline]
    fn begin_submodel(&mut self) {
        let builder = std::mem::replace(self, Self::new(Mode::default()));
        self.track_lineage(builder.lineage.is_some());
        if let Some((inner, outer)) = self.lineage.as_mut().zip(builder.lineage.as_ref()) {
            inner.is_blind = outer.is_blind || !builder.names.needs.is_empty();
        }
        self.outer = Some(Box::new(Outer { builder, imports: Vec::new(), positions: HashMap::new() }));
    }

    /// The outer model and its variable, if this is a submodel and `x` is a copy.
    pub(super) fn original(&self, x: VarId) -> Option<(&Self, VarId)> {
        let Outer { builder, imports, .. } = self.outer.as_deref()?;
        imports.binary_search_by_key(&x, |import| import.inner).ok().map(|at| (builder, imports[at].outer))
    }

    #[inline]
    fn end_submodel(&mut self) -> Option<(Self, Vec<Import>)> {
        let Outer { builder, imports, .. } = *self.outer.take()?;
        Some((std::mem::replace(self, builder), imports))
    }

    /// This submodel's copy of a variable of the outer model.
    #[inline]
    fn copy_of(&mut self, x: VarId) -> VarId {
        let Some(outer) = self.outer.as_ref().filter(|_| x != VarId::ZERO) else { return x };
        if let Some(&position) = outer.positions.get(&x) {
            return outer.imports[position as usize].inner;
        }
        let ((lo, hi), domain) = (outer.builder.declared[x.index()], outer.builder.initial.domain(x));
        let copy = self.variable(lo, hi).id();
        self.narrow(copy, &domain);
        if let Some(outer) = &mut self.outer {
            outer.positions.insert(x, outer.imports.len() as u32);
            outer.imports.push(Import { outer: x, inner: copy });
        }
        copy
    }

    #[inline]
    pub(super) fn import_var(&mut self, x: Var) -> Var {
        let copy = self.copy_of(x.id());
        self.note_read(copy);
        x.over(copy)
    }

    #[inline]
    pub(super) fn import_atom(&mut self, atom: Atom) -> Atom {
        let var = self.copy_of(atom.var);
        if var != VarId::ZERO {
            self.note_read(var);
        }
        Atom { var, ..atom }
    }
}

impl Network {
    #[inline]
    fn into_submodel(self, imports: Vec<Import>, has_function: bool) -> Submodel {
        Submodel::new(imports, self.plain_store(), self.propagators, self.slots, self.failed, has_function)
    }
}
