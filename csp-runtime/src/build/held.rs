//! Functions whose kernel is chosen last, when it is known how much of the result the model reads.

use super::builder::PRIORITY_SHIFT;
use super::quick::shared;
use super::{Builder, Goal};
use crate::domain::{Events, Var, VarId};
use crate::propagators::library::Stocked;
use crate::propagators::quick::{Cost, Flag, Literal, LongSum, Quick};

/// `result == function`.
pub(super) struct Held {
    pub function: Function,
    pub result: Var,
    /// Whether the result was made for it.
    pub is_fresh: bool,
    pub origin: u32,
}

pub(super) enum Function {
    /// How many of these hold.
    Count(Vec<Literal>),
    Lookup(Array),
}

/// An array of constants, by rows, with one or two indices that fit words.
pub(super) struct Array {
    pub indices: Vec<Var>,
    pub extents: Vec<usize>,
    pub values: Vec<i64>,
}

/// How much of a variable's domain matters to the rest of the model.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Interest {
    /// Only the bounds that it starts with.
    None,
    /// Its bounds, to the one subscription at this position.
    Sole(u32),
    Bounds,
    Holes,
}

impl Builder {
    /// Posts what was held back.
    pub(super) fn finish_held(&mut self, has_rules: bool) {
        let interests = if self.held.is_empty() { Vec::new() } else { self.interests(has_rules) };
        for Held { function, result, is_fresh, origin } in std::mem::take(&mut self.held) {
            self.origin = origin;
            let interest = interests[result.id().index()];
            match function {
                Function::Count(literals) if interest == Interest::None || self.value(result).is_some() => {
                    self.post_count_within(literals, result);
                    continue;
                }
                Function::Count(literals) => {
                    let total = [(if result.is_negated() { 1 } else { -1 }, result.id())];
                    let range = (result.offset(), result.offset());
                    let sum = LongSum::new(flags(literals), &total, range, (true, true), |cells| self.cells(cells));
                    self.post(Goal::HOLDS, Quick(sum));
                }
                Function::Lookup(array) if self.fold_into_sum(&array, result.id(), interest).is_some() => continue,
                Function::Lookup(array) => self.post_lookup(array, result, interest),
            }
            if is_fresh {
                self.mark_defined(result.id());
            }
        }
    }

    fn interests(&self, has_rules: bool) -> Vec<Interest> {
        // Rules may derive anything about any variable.
        let least = if has_rules { Interest::Bounds } else { Interest::None };
        let of_set = |&set: &u32| if set == 0 { least } else { Interest::Holes };
        let mut interests: Vec<Interest> = self.initial.set_of.iter().map(of_set).collect();
        for (position, subscription) in (0..).zip(&self.subscriptions) {
            let interest = &mut interests[subscription.var.index()];
            *interest = match *interest {
                _ if subscription.events.intersects(Events::DOMAIN | Events::FIXED) => Interest::Holes,
                Interest::None => Interest::Sole(position),
                other => other.max(Interest::Bounds),
            };
        }
        if let Some(objective) = self.objective {
            let interest = &mut interests[objective.cost.id().index()];
            *interest = (*interest).max(Interest::Bounds);
        }
        let mut mark = |xs: &[Var]| xs.iter().for_each(|x| interests[x.id().index()] = Interest::Holes);
        mark(&self.initial.disequalities.members);
        mark(&self.outputs);
        mark(self.objective.map(|objective| objective.defined.var.into()).as_slice());
        self.phases.iter().for_each(|phase| mark(&phase.vars));
        self.cases.iter().flatten().for_each(|atom| mark(&[atom.var.into()]));
        for held in &self.held {
            mark((!held.is_fresh).then_some(held.result).as_slice());
            match &held.function {
                Function::Count(literals) => literals.iter().for_each(|literal| mark(&[literal.var.into()])),
                Function::Lookup(array) => mark(&array.indices),
            }
        }
        interests
    }

    /// Keeps a count within the initial bounds of `result`, which is then of no more use.
    fn post_count_within(&mut self, literals: Vec<Literal>, result: Var) {
        let bounds = &mut self.initial.bounds[result.id().index()];
        let ((lo, hi), all) = (result.outer_bounds(*bounds), literals.len() as i64);
        bounds.1 = bounds.0;
        match (lo, hi >= all) {
            (..=0, true) => {}
            (1, true) => self.post_literals(literals, Literal::TRUE),
            _ => {
                let sum = LongSum::new(flags(literals), &[], (lo, hi), (lo > 0, hi < all), |cells| self.cells(cells));
                self.post(Goal::HOLDS, Quick(sum));
            }
        }
    }

    /// If a long sum is all that reads `result`, lets it look the value up itself.
    fn fold_into_sum(&mut self, array: &Array, result: VarId, interest: Interest) -> Option<()> {
        let (Interest::Sole(position), &[index]) = (interest, &*array.indices) else { return None };
        let prices = self.by_bits(array, Var::default(), index);
        let (prices, subscription) = (shared(&mut self.last_costs, prices), &mut self.subscriptions[position as usize]);
        let number = subscription.propagator;
        let slot = &mut self.posted[(number >> PRIORITY_SHIFT) as usize][number as usize % (1 << PRIORITY_SHIFT)].slot;
        let (sums, bounds) = (Quick::<LongSum>::family(&mut self.library), &mut self.initial.bounds[result.index()]);
        if u32::from(slot.family) != sums.id || *bounds != self.declared[result.index()] {
            return None;
        }
        slot.idempotent &= !sums.instances[slot.index as usize].0.absorb(result, index.id(), &prices)?;
        (subscription.var, subscription.events, bounds.1) = (index.id(), Events::DOMAIN, bounds.0);
        Some(())
    }

    fn post_lookup(&mut self, array: Array, result: Var, interest: Interest) {
        let (row, column) = match *array.indices {
            [row, column] => (row, column),
            _ => (Var::default(), array.indices[0]),
        };
        let (stride, values) = (self.values_by_bit(column).len(), self.by_bits(&array, row, column));
        if self.fits_word(result) {
            let (lo, hi) = self.bounds(result);
            let mask = |value| if (lo..=hi).contains(&value) { 1 << self.bit_of(result, value) } else { 0 };
            self.post_word_table([row.id(), column.id(), result.id()], stride, values.into_iter().map(mask).collect());
        } else if interest < Interest::Holes {
            let values = shared(&mut self.last_costs, values);
            let (row, column, result) = (row.id(), column.id(), result.id());
            self.post(Goal::HOLDS, Quick(Cost { row, column, result, stride, values }));
        } else {
            let position = self.position(&array.indices, &array.extents);
            self.look_up(position, array.values, result);
        }
    }

    /// The values of `array` for each bit of `row` and of `column`, which something else keeps in range.
    fn by_bits(&self, array: &Array, row: Var, column: Var) -> Vec<i64> {
        let columns = array.extents[array.extents.len() - 1] as i64;
        let (rows, mut values) = (array.values.len() as i64 / columns, Vec::new());
        for i in self.values_by_bit(row) {
            for j in self.values_by_bit(column) {
                values.push(array.values[(i.clamp(0, rows - 1) * columns + j.clamp(0, columns - 1)) as usize]);
            }
        }
        values
    }
}

fn flags(literals: Vec<Literal>) -> Vec<Flag> {
    literals.into_iter().map(|literal| Flag { literal, weight: 1 }).collect()
}
