//! What a relation under `if`, `||` or `!` needs beside its propagator to stay hyper-arc consistent.

use super::layout::{Values, bits};
use super::scope::Scope;
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Domains, Store, Why};

/// Decides `control` from the domains, and propagates the relation's complement. While `control` is
/// true the propagator does the work.
#[derive(Clone, Debug)]
pub struct Truth {
    pub(super) scope: Scope,
    /// It implies the relation.
    pub(super) control: Atom,
    /// Whether the relation also implies it.
    pub(super) reified: bool,
}

impl Truth {
    /// Removes each value with which every tuple is a row.
    fn refute<S: Store>(&self, store: &mut S, domains: Values, rows: u64) -> Propagation {
        for (i, (argument, field)) in self.scope.columns().enumerate() {
            let others = self.scope.arguments.iter().enumerate().filter(|other| other.0 != i).map(|other| other.1.var);
            let completions = others.clone().fold(1u64, |product, x| product.saturating_mul(x.size(store)));
            if completions > rows {
                continue;
            }
            let with = |position: usize| domains & !field.mask | 1 << field.start << position;
            let covered = bits(field.of(domains)).filter(|&i| self.scope.supports.count(with(i)) == completions);
            let gone = covered.fold(0, |gone, position| gone | 1 << position);
            argument.var.remove_window(store, argument.first, gone, |why, _| {
                why.atom(!self.control);
                others.clone().for_each(|x| why.domain(x));
            })?;
            if gone != 0 {
                return Ok(Status::Open);
            }
        }
        Ok(Status::Stable)
    }

    fn all_domains(&self, why: &mut Why<'_, impl Domains>) {
        self.scope.arguments.iter().for_each(|argument| why.domain(argument.var));
    }
}

impl Propagator for Truth {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.scope.subscribe(on);
        on.on_decided(self.control);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if store.is_true(self.control) || (!self.reified && store.is_false(self.control)) {
            return Ok(Status::Entailed);
        }
        let domains = self.scope.read(store);
        let rows = self.scope.supports.count(domains);
        if rows == 0 {
            store.assert(!self.control, |why| self.scope.explain(why, domains, 0))?;
            Ok(Status::Entailed)
        } else if rows == self.scope.tuples(store) {
            if self.reified {
                store.assert(self.control, |why| self.all_domains(why))?;
            }
            Ok(Status::Entailed)
        } else if store.is_false(self.control) {
            self.refute(store, domains, rows)
        } else {
            Ok(Status::Stable)
        }
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let (control, holds) = (domains.is_true(self.control), self.scope.is_possible(domains));
        control == holds || (holds && !self.reified)
    }
}
