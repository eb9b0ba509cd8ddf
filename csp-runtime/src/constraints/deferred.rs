//! Functions whose propagator is chosen last, when it is known how much of the result the model reads.

use std::collections::HashSet;
use std::sync::Arc;

use super::clause::gates::Gates;
use super::element::lookup::{Constants, Holes};
use super::element::propagator::Element;
use super::element::rows::{Arrays, Lookup, MOST_CELLS_IN_USE, post_long_element, post_long_lookup};
use super::kernel::WordLiteral;
use super::{count, product};
use crate::engine::{Lowering, Purpose};
use crate::store::{Atom, DeclaredBounds, Events, Op, Var, VarId};

/// `result == function`.
struct Deferred {
    function: Function,
    result: Var,
    /// As in the head of its row.
    defines: VarId,
    origin: u32,
}

pub enum Function {
    /// How many of these hold.
    Count(Vec<WordLiteral>),
    Lookup(Lookup),
    Square(Var),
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

/// How much of a variable's domain matters to the rest of the model.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interest {
    /// Only the bounds that it starts with.
    None,
    /// Its bounds, to the one subscription at this position.
    Sole(u32),
    Bounds,
    Holes,
}

pub fn defer(network: &mut Lowering, function: Function, result: Var, defines: VarId) {
    let origin = network.origin;
    network.caches.get::<Vec<Deferred>>().push(Deferred { function, result, defines, origin });
}

/// Posts all that has been deferred.
pub fn lower(network: &mut Lowering, has_rules: bool) {
    let mut gates: Gates = network.caches.take().unwrap_or_default();
    if let Some(all) = network.caches.take() {
        lower_functions(network, all, &mut gates, has_rules);
    }
    gates.post(network);
}

fn lower_functions(network: &mut Lowering, all: Vec<Deferred>, gates: &mut Gates, has_rules: bool) {
    let (interests, mut cells_in_use, mut arrays) = (interests(network, &all, gates, has_rules), 0, Arrays::new());
    for deferred in &all {
        match &deferred.function {
            Function::LongLookup { table, .. } => cells_in_use += table.len(),
            Function::Element { cells, .. } => arrays.entry(cells.as_ptr()).or_default().0 += cells.len(),
            Function::Count(_) | Function::Lookup(_) | Function::Square(_) => {}
        }
    }
    let makes_holes = network.mode.purpose != Purpose::Learn || cells_in_use <= MOST_CELLS_IN_USE;
    for Deferred { function, result, defines, origin } in all {
        network.origin = origin;
        let interest = interests[result.id().index()];
        match function {
            Function::Count(literals) => {
                if interest == Interest::None || network.value(result).is_some() {
                    let is_read = |x: VarId| interests[x.index()] != Interest::None;
                    let pairs = gates.absorb(network, &literals, &is_read);
                    count::post_limits(network, literals, pairs, result);
                } else {
                    count::post_kernel(network, literals, result, defines);
                }
                continue;
            }
            Function::Square(x) => {
                product::post_square(network, x, result, interest);
                continue;
            }
            Function::Lookup(lookup) if lookup.drop_if_unread(network, interest).is_some() => continue,
            Function::Lookup(lookup) if lookup.fold_into_sum(network, interest).is_some() => continue,
            Function::Lookup(lookup) => lookup.post_kernel(network, interest),
            Function::LongLookup { index, table, is_digit } => {
                let holes = match interest {
                    _ if !makes_holes => Holes::Neither,
                    Interest::Holes => Holes::Both,
                    _ => Holes::Index,
                };
                post_long_lookup(network, (index, table, result), holes, defines != VarId::ZERO, is_digit);
            }
            Function::Element { index, cells } => {
                post_long_element(network, Element { index, cells, result }, &mut arrays)
            }
        }
        network.mark_defined(defines);
    }
}

fn interests(network: &Lowering, all: &[Deferred], gates: &mut Gates, has_rules: bool) -> Vec<Interest> {
    // Rules may derive anything about any variable.
    let least = if has_rules { Interest::Bounds } else { Interest::None };
    let of_set = |&set: &u32| if set == 0 { least } else { Interest::Holes };
    let mut interests: Vec<Interest> = network.initial.set_of.iter().map(of_set).collect();
    for (position, subscription) in (0..).zip(&network.subscriptions) {
        let interest = &mut interests[subscription.var.index()];
        *interest = match *interest {
            _ if subscription.events.intersects(Events::DOMAIN | Events::FIXED) => Interest::Holes,
            Interest::None => Interest::Sole(position),
            other => other.max(Interest::Bounds),
        };
    }
    if let Some(objective) = network.directives.objective {
        let interest = &mut interests[objective.cost.id().index()];
        *interest = (*interest).max(Interest::Bounds);
    }
    let mut mark = |xs: &[Var]| xs.iter().for_each(|x| interests[x.id().index()] = Interest::Holes);
    mark(&network.initial.disequalities.members);
    let reads_value = |atom: &&Atom| matches!(atom.op, Op::Eq | Op::Ne);
    network.initial.clauses.members.iter().filter(reads_value).for_each(|atom| mark(&[atom.var.into()]));
    mark(&network.directives.outputs);
    mark(network.directives.objective.map(|objective| objective.defined.var.into()).as_slice());
    network.directives.phases.iter().for_each(|phase| mark(&phase.vars));
    network.directives.cases.iter().flatten().for_each(|atom| mark(&[atom.var.into()]));
    gates.inputs().for_each(|x| mark(&[x.into()]));
    let mut arrays = HashSet::new();
    for deferred in all {
        mark((deferred.defines == VarId::ZERO).then_some(deferred.result).as_slice());
        match &deferred.function {
            Function::Count(literals) => literals
                .iter()
                .filter(|literal| !gates.note_count(literal.var))
                .for_each(|literal| mark(&[literal.var.into()])),
            Function::Lookup(array) => mark(&array.indices),
            Function::LongLookup { index: x, .. } | Function::Square(x) => mark(&[*x]),
            Function::Element { index, cells } => {
                mark(&[*index, deferred.result]);
                mark(if arrays.insert(cells.as_ptr()) { cells } else { &[] });
            }
        }
    }
    interests
}
