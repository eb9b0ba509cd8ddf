//! MiniZinc's global constraints as ours, which count from 0 and differ in a few corners.

use csp_runtime::Automaton;
use csp_runtime::dynamic::{self, BoolExpr, IntExpr, Propagate, Table, Task, all, count};

use super::{Translator, set};
use crate::flatzinc::{Set, Term, Terms};
use crate::problem::{Global, Strength};

fn constants(cells: &[Term]) -> impl Iterator<Item = i64> {
    cells.iter().filter_map(|cell| cell.constant())
}

impl Translator<'_> {
    pub(super) fn global(
        &mut self,
        global: &Global,
        lists: &[Terms],
        strength: Option<Strength>,
        must_hold: bool,
    ) -> BoolExpr {
        let list = |at: usize| self.ints(&lists[at]);
        let shifted = |at: usize, first: i64| list(at).into_iter().map(move |x| x - first);
        let (xs, length) = (list(0), lists[0].len());
        let constraint = match global {
            Global::AllDifferent => dynamic::all_different(xs),
            Global::Increasing => dynamic::increasing(xs),
            Global::LexLe => dynamic::lex_le(xs, list(1)),
            Global::Table { .. } if length == 0 => true.into(),
            Global::Table { rows } => {
                let table = || Table::from(rows.chunks(length).map(constants));
                dynamic::table(xs, &*self.tables.entry((rows.as_ptr(), length)).or_insert_with(table))
            }
            Global::Cardinality { values } => dynamic::cardinality(xs, values, list(1)),
            Global::CardinalityWithin { values, least, most } if least == most => {
                dynamic::cardinality(xs, values, most)
            }
            Global::CardinalityWithin { values, least, most } => {
                let counts: Vec<IntExpr> = values.iter().map(|&value| count(xs.iter().map(|x| x.eq(value)))).collect();
                let ranges = least.iter().zip(most).map(|(&least, &most)| set(&Set::Range(least, most)));
                let within = all(counts.iter().zip(ranges).map(|(count, range)| count.is_in(range)));
                // This says nothing new, but it reasons about all the counts together.
                if must_hold { within & dynamic::cardinality(xs, values, counts) } else { within }
            }
            Global::Inverse { .. } if length != lists[1].len() => false.into(),
            &Global::Inverse { x_first, y_first } => dynamic::inverse(shifted(0, y_first), shifted(1, x_first)),
            Global::Circuit { .. } if length == 1 => false.into(),
            &Global::Circuit { first } => dynamic::circuit(shifted(0, first)),
            Global::Regular { transitions, start, accepting } => {
                let cells: Vec<_> = constants(transitions).collect();
                let steps = cells.chunks(3).map(|step| (step[0], step[1], step[2]));
                let reached = Set::of(steps.clone().map(|step| step.2).chain([*start]).collect());
                let accepting = accepting.intersection(&reached);
                dynamic::regular(xs, &Automaton::new(*start, accepting.ranges().flat_map(|(lo, hi)| lo..=hi), steps))
            }
            Global::Disjunctive => {
                all(list(1).iter().map(|duration| duration.ge(0))) & dynamic::no_overlap(xs, list(1))
            }
            &Global::Subcircuit { first } => dynamic::subcircuit(shifted(0, first)),
            Global::Boxes => {
                let sides = |axis: usize| {
                    list(axis).into_iter().zip(list(axis + 2)).map(|(x, length)| Task::new(&x, &x + length))
                };
                dynamic::no_overlap_boxes(sides(0).zip(sides(1)).map(<[Task; 2]>::from))
            }
            Global::BinPacking { sizes, first } => dynamic::bin_packing(shifted(0, *first), sizes, list(1)),
            Global::CountDistinct => dynamic::count_distinct(xs).eq(self.int(lists[1][0])),
            Global::Cumulative => dynamic::cumulative(xs, list(1), list(2), self.int(lists[3][0])),
        };
        match (global, strength) {
            (_, Some(Strength::Value)) => constraint.propagate(Propagate::Value),
            (Global::AllDifferent, Some(Strength::Bounds)) => constraint.propagate(Propagate::Bounds),
            (Global::AllDifferent, Some(Strength::Domain)) => constraint.propagate(Propagate::Domain),
            _ => constraint,
        }
    }
}
