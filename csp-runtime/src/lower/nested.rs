//! `#[propagate(domain)]` and `#[propagate(constructive)]`. Each posts its constraint twice: into the model, and into
//! a submodel, which is lowered to a network of its own.

// The functions are `#[inline]` so that only the programs that use them compile them.

use super::{FIRST_OWN_FAMILY, Lowerer, with_library};
use crate::constraints::nested::{Constructive, Disjunct, Subnetwork, Supports};
use crate::constraints::table;
use crate::engine::{Families, Lowering, Mode, Propagators, Stopped};
use crate::model::flat::{Builder, Constraint, Goal, Head, Operand, Post, Submodel, Visit};
use crate::model::tape::{Fault, Reader, StoredRows};
use crate::store::{Atom, Var};

/// A constraint with no more solutions than this becomes a table.
const MOST_ROWS: usize = 1 << 12;
/// The search for supports waits until no more variables than this are open.
const MOST_OPEN: usize = 16;

/// A submodel, with the families of its generated code.
struct Nested(Submodel, Box<dyn Propagators>);

impl Nested {
    /// The constraint that `post` reads from `data`. Faults are the model's to report.
    fn new<F: Families>(builder: &mut Builder, mut data: Reader<'_>, post: Post<F>) -> Option<Self> {
        let mut families = F::new(FIRST_OWN_FAMILY);
        let submodel = builder.submodel(&mut families, &mut data, post).ok()?;
        Some(Self(submodel, with_library(families)))
    }

    fn pin(&self, visit: Visit<'_>) {
        self.0.imports.iter().for_each(|import| visit(Operand::Pinned(import.outer)));
    }

    /// Its variables start from the domains that they have in `outer` by now.
    #[inline]
    fn lower(self, outer: &Lowering) -> Subnetwork {
        let Self(Submodel { model, imports, has_function }, propagators) = self;
        let mut lowerer = Lowerer::new(model, propagators, Mode::default());
        imports.iter().for_each(|import| lowerer.network.narrow(import.inner, &outer.initial.domain(import.outer)));
        let network = lowerer.complete();
        Subnetwork::new(
            imports,
            network.plain_store(),
            network.propagators,
            network.slots,
            network.failed,
            has_function,
        )
    }
}

/// The sides of a constructive disjunction: the truth of each, and what it says unless that is an atom.
pub struct Disjuncts {
    goal: Goal,
    list: Vec<(Atom, Option<Nested>)>,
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
        self.list.push((truth, None));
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
        self.list.push((truth, if self.goal == Goal::Reified { None } else { Nested::new(builder, again, post) }));
        Ok(())
    }
}

impl Constraint for Disjuncts {
    #[inline]
    fn lower(self: Box<Self>, head: Head, network: &mut Lowering) -> Result<(), Stopped> {
        let mut disjuncts = Vec::new();
        for (truth, alone) in self.list {
            network.step()?;
            disjuncts.push(Disjunct { truth, alone: alone.map(|nested| nested.lower(network)) });
        }
        network.post(head.condition, Constructive::new(disjuncts));
        Ok(())
    }

    fn visit(&mut self, visit: Visit<'_>) {
        for (truth, nested) in &self.list {
            visit(Operand::Pinned(truth.var));
            nested.iter().for_each(|nested| nested.pin(visit));
        }
    }
}

/// That each value has a support in a submodel.
struct Supported {
    nested: Nested,
    most_rows: usize,
    most_open: usize,
}

impl Constraint for Supported {
    #[inline]
    fn lower(self: Box<Self>, head: Head, network: &mut Lowering) -> Result<(), Stopped> {
        let mut submodel = self.nested.lower(network);
        let xs: Vec<Var> = submodel.imports.iter().map(|import| import.outer.into()).collect();
        match submodel.tabulate(self.most_rows) {
            Some(rows) => table::lower(network, head.condition, &xs, &StoredRows::new(&rows)),
            None => network.post(head.condition, Supports::new(submodel, self.most_open)),
        }
        Ok(())
    }

    fn visit(&mut self, visit: Visit<'_>) {
        self.nested.pin(visit);
    }
}

impl Builder {
    /// Posts a constructive disjunction.
    #[inline]
    pub fn constructive(&mut self, disjuncts: Disjuncts) -> Atom {
        let truth = self.any(disjuncts.goal, disjuncts.list.iter().map(|disjunct| disjunct.0).collect());
        if disjuncts.list.iter().any(|disjunct| disjunct.1.is_some()) {
            self.post(disjuncts.goal, disjuncts);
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
        (most_rows, most_open): (usize, usize),
        post: Post<F>,
    ) -> Result<Atom, Fault> {
        let again = data.clone();
        let truth = post(families, goal, data, self)?;
        if let Some(nested) = Nested::new(self, again, post) {
            self.post(goal.given(truth), Supported { nested, most_rows, most_open });
        }
        Ok(truth)
    }
}
