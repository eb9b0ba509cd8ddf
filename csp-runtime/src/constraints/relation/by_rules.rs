//! The propagator of `#[propagate(rules)]` and `#[propagate(all_rules)]`: schedules membership rules.

use std::sync::Arc;

use super::layout::{Values, bits, is_inhabited};
use super::program::{Rule, RuleProgram, Run};
use super::scope::{Argument, Scope};
use super::{MembershipRule, RelationTable};
use crate::engine::scheduler::Scheduler;
use crate::engine::{Propagation, Propagator, Subscriptions};
use crate::store::{Cell, Domains, Remark, Step, Store, Why, cite};

/// The cells that hold the last fixpoint, or zeros before the first. The dropped rules follow.
const LAST_CELLS: usize = 2;

/// One use of a relation, propagated by its rules.
#[derive(Clone, Debug)]
pub struct ByRules {
    relation: &'static RelationTable,
    scope: Scope,
    program: Arc<RuleProgram>,
    scheduler: Scheduler,
    state: Cell,
    /// Room for the dropped rules, which only one scheduler has.
    dropped: Box<[u64]>,
    pending: Box<[u64]>,
    applications: u64,
}

impl ByRules {
    /// `cells` makes that many reversible words, all zero.
    pub(super) fn new(
        relation: &'static RelationTable,
        scope: Scope,
        program: Arc<RuleProgram>,
        scheduler: Scheduler,
        cells: impl FnOnce(usize) -> Cell,
    ) -> Self {
        let pending: Box<[u64]> = vec![0; program.words()].into();
        let dropped = if scheduler.drops_stable_rules() { pending.clone() } else { Box::default() };
        Self {
            relation,
            state: cells(LAST_CELLS + dropped.len()),
            scope,
            program,
            scheduler,
            dropped,
            pending,
            applications: 0,
        }
    }

    /// How many rules it has applied since it was last asked.
    pub(crate) fn take_applications(&mut self) -> u64 {
        std::mem::take(&mut self.applications)
    }

    /// Applies the rules one by one, straight to the store, so that a trace can name each.
    #[cold]
    fn apply_aloud<S: Store>(&self, store: &mut S) -> Step {
        let fires = |domains: Values| move |rule: &&Rule| domains & rule.excluded == 0 && domains & rule.removed != 0;
        while let Some(&rule) = self.program.rules().iter().find(fires(self.scope.read(store))) {
            store.remark(Remark::Applies(MembershipRule { relation: self.relation, rule }.to_string().into()));
            let premise = |why: &mut Why<'_, S>, _| {
                for (Argument { var, first }, field) in self.scope.columns() {
                    why.atoms(bits(field.of(rule.excluded)).map(|position| var.ne(first + position as i64)));
                }
            };
            for (Argument { var, first }, field) in self.scope.columns() {
                var.remove_window(store, first, field.of(rule.removed), premise)?;
            }
        }
        cite(store, "");
        Ok(())
    }
}

impl Propagator for ByRules {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.scope.subscribe(on);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if store.is_traced() {
            self.apply_aloud(store)?;
        }
        let before = self.scope.read(store);
        if !is_inhabited(self.scope.supports.fields(), before) {
            return self.scope.narrow(store, before, 0);
        }
        let last = Values::from(store.cell(self.state)) | Values::from(store.cell(self.state.plus(1))) << 64;
        let dropped_cells = self.state.plus(LAST_CELLS);
        for (i, word) in self.dropped.iter_mut().enumerate() {
            *word = store.cell(dropped_cells.plus(i));
        }

        let mut run = Run { domains: before, dropped: &mut self.dropped, pending: &mut self.pending, applications: 0 };
        let consistent = self.program.run(self.scheduler, (last != 0).then_some(last), &mut run);
        let supported = if consistent { run.domains } else { 0 };
        self.applications += run.applications;

        let status = self.scope.narrow(store, before, supported)?;
        store.set_cell(self.state, supported as u64);
        store.set_cell(self.state.plus(1), (supported >> 64) as u64);
        for (i, &word) in self.dropped.iter().enumerate() {
            if store.cell(dropped_cells.plus(i)) != word {
                store.set_cell(dropped_cells.plus(i), word);
            }
        }
        Ok(status)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.scope.is_possible(domains)
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        self.scope.is_certain(domains)
    }
}
