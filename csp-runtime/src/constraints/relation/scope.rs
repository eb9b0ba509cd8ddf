//! The variables of one use of a relation: reading their domains, narrowing them, and saying why.

use std::sync::Arc;

use super::layout::{Field, Values, bits};
use super::row_sets::RowSets;
use crate::engine::{Propagation, Status, Subscriptions};
use crate::store::{Domains, Events, Store, Var, Why};

/// A variable in a column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Argument {
    pub var: Var,
    /// The column's least value.
    pub first: i64,
}

/// A relation over distinct variables. Values outside the columns are left to another propagator.
#[derive(Clone, Debug)]
pub(super) struct Scope {
    pub supports: Arc<RowSets>,
    pub arguments: Arc<[Argument]>,
}

impl Scope {
    pub fn subscribe(&self, on: &mut Subscriptions) {
        for argument in self.arguments.iter() {
            on.on(argument.var, Events::DOMAIN);
        }
    }

    #[inline]
    pub fn columns(&self) -> impl Iterator<Item = (Argument, Field)> {
        self.arguments.iter().copied().zip(self.supports.fields().iter().copied())
    }

    /// The values that are left, of those in the columns.
    #[inline]
    pub fn read(&self, domains: &impl Domains) -> Values {
        let mut values = 0;
        for (Argument { var, first }, field) in self.columns() {
            values |= Values::from(var.window(domains, first)) << field.start & field.mask;
        }
        values
    }

    /// Whether some row is left.
    pub fn is_possible(&self, domains: &impl Domains) -> bool {
        self.supports.count(self.read(domains)) > 0
    }

    /// Whether every tuple that is left is a row.
    pub fn is_certain(&self, domains: &impl Domains) -> bool {
        self.supports.count(self.read(domains)) == self.tuples(domains)
    }

    /// How many tuples are left, or `u64::MAX`.
    pub fn tuples(&self, domains: &impl Domains) -> u64 {
        self.arguments.iter().fold(1, |tuples, argument| argument.var.size(domains).saturating_mul(tuples))
    }

    /// Narrows the domains from `before` to `supported`, where nothing supported means failure.
    #[inline]
    pub fn narrow<S: Store>(&self, store: &mut S, before: Values, supported: Values) -> Propagation {
        if supported == 0 {
            return store.fail(|why| self.explain(why, before, 0));
        }
        let mut open = 0;
        for (Argument { var, first }, field) in self.columns() {
            let (kept, gone) = (field.of(supported), field.of(before ^ supported));
            open += u32::from(kept & (kept - 1) != 0);
            if gone != 0 {
                var.remove_window(store, first, gone, |why, value| {
                    self.explain(why, before, 1 << field.start << (value - first));
                })?;
            }
        }
        // With one variable open, each of its values is in a row with the others' only values.
        Ok(if open <= 1 { Status::Entailed } else { Status::Stable })
    }

    /// Names the premise of a minimal rule that removes `conclusion` from `domains`, or with no
    /// conclusion that shows them to hold no row.
    pub fn explain(&self, why: &mut Why<'_, impl Domains>, domains: Values, conclusion: Values) {
        let excluded = self.supports.minimal_premise(domains, conclusion);
        for (Argument { var, first }, field) in self.columns() {
            let gone = field.of(excluded);
            // Where one value is allowed and fixed, saying so takes one atom for many.
            let only = (gone != 0 && gone.count_ones() + 1 == field.size()).then(|| var.value(why.domains()));
            match only.flatten().filter(|_| field.of(domains) != 0) {
                Some(value) => why.atom(var.eq(value)),
                None => why.atoms(bits(gone).map(|position| var.ne(first + position as i64))),
            }
        }
    }
}
