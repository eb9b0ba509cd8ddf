//! Functions whose propagator is chosen last, when it is known how much of the result the model reads.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::builder::PRIORITY_SHIFT;
use super::{Builder, Goal, Purpose};
use crate::domain::{Events, Var, VarId};
use crate::propagators::element::{Element, Relay, RelayedElement};
use crate::propagators::library::Stocked;
use crate::propagators::lookup::{Constants, Holes, LongLookup, Lookup};
use crate::propagators::quick::{Cost, Flag, Literal, LongSum, Quick};

/// Up to this length, reading a whole array by words beats following what has changed.
const LONGEST_BY_WORDS: usize = 4096;
/// How many cells all uses of long arrays may come to before each cell of each use is too dear: as a variable for
/// a hole under learning, or as a subscription.
const MOST_CELLS_IN_USE: usize = 1 << 18;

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
    Lookup(Matrix),
    /// `is_digit` if `index` is a position, and the result one of the indices that make it up.
    LongLookup {
        index: Var,
        table: Arc<Constants>,
        is_digit: bool,
    },
    /// In a long array of variables.
    Element {
        index: Var,
        cells: Arc<[Var]>,
    },
}

/// An array of constants, by rows, with one or two indices that fit words.
pub(super) struct Matrix {
    pub indices: Vec<Var>,
    pub extents: Vec<usize>,
    pub values: Arc<Constants>,
}

/// For each long array of variables, how many cells its uses come to, and its relay once it has one.
type Arrays = HashMap<*const Var, (usize, Option<Relay>)>;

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
        let (mut cells_in_use, mut arrays) = (0, Arrays::new());
        for held in &self.held {
            match &held.function {
                Function::LongLookup { table, .. } => cells_in_use += table.len(),
                Function::Element { cells, .. } => arrays.entry(cells.as_ptr()).or_default().0 += cells.len(),
                _ => {}
            }
        }
        let makes_holes = self.mode.purpose != Purpose::Learn || cells_in_use <= MOST_CELLS_IN_USE;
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
                Function::LongLookup { index, table, is_digit } => {
                    let holes = match interest {
                        _ if !makes_holes => Holes::Neither,
                        Interest::Holes => Holes::Both,
                        _ => Holes::Index,
                    };
                    self.post_long_lookup((index, table, result), holes, is_fresh, is_digit);
                }
                Function::Element { index, cells } => self.post_element(Element { index, cells, result }, &mut arrays),
            }
            if is_fresh {
                self.mark_defined(result.id());
            }
        }
    }

    fn post_long_lookup(&mut self, lookup: (Var, Arc<Constants>, Var), holes: Holes, is_fresh: bool, is_digit: bool) {
        let (index, table, result) = lookup.clone();
        if holes == Holes::Both && is_fresh {
            self.narrow(result.id(), table.set());
        } else if holes == Holes::Both && !is_digit {
            self.member(Goal::HOLDS, result, table.set());
        }
        if holes == Holes::Both && table.len() <= LONGEST_BY_WORDS {
            self.post(Goal::HOLDS, Lookup::new(index, table, result));
        } else {
            let lookup = LongLookup::new(lookup, holes, |state| self.cells(state));
            self.post(Goal::HOLDS, lookup);
        }
    }

    fn post_element(&mut self, element: Element, arrays: &mut Arrays) {
        let Some((_, relay)) = arrays.get_mut(&element.cells.as_ptr()).filter(|array| array.0 > MOST_CELLS_IN_USE)
        else {
            self.post(Goal::HOLDS, element);
            return;
        };
        let relay = relay.get_or_insert_with(|| {
            let (signal, hull) = (self.variable(0, 0).id(), self.hull(&element.cells));
            let relay = Relay::new(Arc::clone(&element.cells), hull, signal, |summary| self.cells(summary));
            self.post(Goal::HOLDS, relay.clone());
            relay
        });
        self.post(Goal::HOLDS, RelayedElement::new(element, relay));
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
        let mut arrays = HashSet::new();
        for held in &self.held {
            mark((!held.is_fresh).then_some(held.result).as_slice());
            match &held.function {
                Function::Count(literals) => literals.iter().for_each(|literal| mark(&[literal.var.into()])),
                Function::Lookup(array) => mark(&array.indices),
                Function::LongLookup { index, .. } => mark(&[*index]),
                Function::Element { index, cells } => {
                    mark(&[*index, held.result]);
                    mark(if arrays.insert(cells.as_ptr()) { cells } else { &[] });
                }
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
    fn fold_into_sum(&mut self, array: &Matrix, result: VarId, interest: Interest) -> Option<()> {
        let (Interest::Sole(position), &[index]) = (interest, &*array.indices) else { return None };
        let prices = self.by_bits(array, Var::default(), index);
        let (prices, subscription) = (self.interned.costs.get(prices), &mut self.subscriptions[position as usize]);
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

    fn post_lookup(&mut self, array: Matrix, result: Var, interest: Interest) {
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
            let values = self.interned.costs.get(values);
            let (row, column, result) = (row.id(), column.id(), result.id());
            self.post(Goal::HOLDS, Quick(Cost { row, column, result, stride, values }));
        } else {
            let position = self.position(&array.indices, &array.extents, false);
            self.look_up(position, array.values, result);
        }
    }

    /// The values of `array` for each bit of `row` and of `column`, which something else keeps in range.
    fn by_bits(&self, array: &Matrix, row: Var, column: Var) -> Vec<i64> {
        let columns = array.extents[array.extents.len() - 1] as i64;
        let (rows, mut values) = (array.values.len() as i64 / columns, Vec::new());
        for i in self.values_by_bit(row) {
            for j in self.values_by_bit(column) {
                values.push(array.values.at(i.clamp(0, rows - 1) * columns + j.clamp(0, columns - 1)));
            }
        }
        values
    }
}

fn flags(literals: Vec<Literal>) -> Vec<Flag> {
    literals.into_iter().map(|literal| Flag { literal, weight: 1 }).collect()
}
