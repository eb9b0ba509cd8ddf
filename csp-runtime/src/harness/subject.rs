//! The propagators under test, run by the real scheduler with or without an audit.

use std::any::Any;
use std::cell::Cell;

use super::Verdict;
use super::audit::{Audit, Claim};
use crate::constraints::library::{Ask, Compiled, Describe, Explain, Run};
use crate::engine::{Budget, Engine, Families, Network, Precedences, Slot, Visitor, fixpoint};
use crate::store::{Domains, Failure, IntSet, Plain, Store, Var, VarId};

/// A fixpoint that takes more runs than this has stalled.
const MOST_RUNS: u32 = 1500;

/// How propagation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Fixpoint,
    Failed,
    Stalled,
}

#[derive(Clone)]
pub(super) struct Subject<'a, F> {
    network: &'a Network,
    propagators: Compiled<F>,
    pub store: Plain,
}

fn visit<F: Families, V: Visitor>(propagators: &mut Compiled<F>, slot: Slot, visitor: V) -> V::Output {
    match u32::from(slot.family).checked_sub(crate::lower::FIRST_OWN_FAMILY) {
        Some(family) => propagators.own.visit(family, slot.index, visitor),
        None => propagators.library.visit(slot.family.into(), slot.index, visitor),
    }
}

fn drive<F: Families, S: Engine>(propagators: &mut Compiled<F>, network: &Network, store: &mut S) -> End {
    let runs = Cell::new(0);
    let run = |propagators: &mut Compiled<F>, &slot: &Slot, store: &mut S| {
        runs.set(runs.get() + 1);
        if runs.get() > MOST_RUNS { Err(Failure(())) } else { visit(propagators, slot, Run(store)) }
    };
    let holds =
        |propagators: &mut Compiled<F>, slot, domains: &S| visit(propagators, slot, Ask { domains, fixed: true });
    let describe = |propagators: &mut Compiled<F>, slot, domains: &S, into: &mut Precedences| {
        visit(propagators, slot, Describe(domains, into))
    };
    match fixpoint(store, propagators, &network.slots, &mut Budget::default(), run, holds, describe) {
        Ok(()) => End::Fixpoint,
        Err(_) if runs.get() > MOST_RUNS => End::Stalled,
        Err(_) => End::Failed,
    }
}

impl<'a, F: Families> Subject<'a, F> {
    pub(super) fn new(network: &'a Network) -> Self {
        let propagators: Box<dyn Any> = network.propagators.fork();
        let propagators = *propagators.downcast().expect("the network was finished with these families");
        Self { network, propagators, store: network.plain_store() }
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = VarId> + use<F> {
        (0..self.network.initial.bounds.len() as u32).map(VarId)
    }

    pub(super) fn domains(&self) -> Vec<IntSet> {
        self.ids().map(|x| Var::from(x).domain(&self.store)).collect()
    }

    pub(super) fn propagate(&mut self) -> End {
        if self.network.failed { End::Failed } else { drive(&mut self.propagators, self.network, &mut self.store) }
    }

    /// Propagates, and gives every reason. Deferred ones are asked for last, as learning would.
    pub(super) fn audit(&mut self) -> Verdict<(End, Vec<Claim>)> {
        let network = self.network;
        if network.failed {
            return Ok((End::Failed, Vec::new()));
        }
        let mut audit = Audit::new(&mut self.store, &network.initial);
        let end = drive(&mut self.propagators, network, &mut audit);
        let Audit { mut claims, deferred, mut complaint, .. } = audit;
        for mut deferred in deferred {
            let (questions, slot) = (deferred.questions(), network.slots.slots[deferred.propagator as usize]);
            let mut then = Audit::new(&mut deferred.domains, &network.initial);
            then.begin(deferred.propagator);
            then.set_premise(deferred.premise);
            for atom in questions {
                then.note(atom, None, |why| visit(&mut self.propagators, slot, Explain(atom, deferred.hint, why)));
            }
            claims.append(&mut then.claims);
            complaint = complaint.or(then.complaint);
        }
        complaint.map_or(Ok((end, claims)), Err)
    }

    /// Whether running every propagator again, entailed or not, changes nothing.
    pub(super) fn is_at_fixpoint(&self, audited: bool) -> Verdict<bool> {
        let (mut again, alive) = (self.clone(), self.network.slots.alive);
        for (block, &all) in
            self.network.initial.cells[alive.0 as usize..].iter().enumerate().filter(|entry| *entry.1 != 0)
        {
            again.store.set_cell(alive.plus(block), all);
            again.store.due().wake_block(block as u32, all);
        }
        let end = if audited { again.audit()?.0 } else { again.propagate() };
        Ok(end == End::Fixpoint && again.domains() == self.domains())
    }

    /// Whether the propagators and the store all say that they can no longer fail.
    pub(super) fn is_entailed(&mut self) -> bool {
        let (slots, domains) = (&self.network.slots, &self.store);
        let is_alive = |id: usize| domains.cell(slots.alive.plus(id / 64)) >> (id % 64) & 1 == 1;
        self.ids().all(|x| domains.is_fixed(x) || !domains.has_live_link(x))
            && slots.slots.iter().enumerate().filter(|(id, _)| is_alive(*id)).all(|(id, &slot)| {
                domains.is_true(slots.premise(id as u32))
                    && visit(&mut self.propagators, slot, Ask { domains, fixed: false })
            })
    }
}
