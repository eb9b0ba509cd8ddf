//! Random relations, with rules from the macro's own generator, against brute force.

#[allow(dead_code)]
#[path = "../../../../csp-macros/src/plan/membership/mod.rs"]
mod membership;

use membership::{PackedTable, encode_rules, encode_stability};

use super::{Column, RelationTable};
use crate::engine::scheduler::{Ac3, FineTuned, Generic, RoundRobin, Scheduler};
use crate::harness::{Dice, Harness, Promise};

const SCHEDULERS: [Scheduler; 4] = [RoundRobin, Generic, Ac3, FineTuned];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Choice {
    Default,
    Remaining,
    All,
}

/// A random relation, and how it is to be propagated.
struct Sample {
    rows: Vec<Vec<i128>>,
    table: &'static RelationTable,
    scheduler: Scheduler,
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} under {:?}", self.rows, self.scheduler)
    }
}

impl Sample {
    /// Columns of up to `largest` values that start at -2 or -1. The rules come in a random order.
    fn draw(dice: &mut Dice, arity: usize, largest: i64, choice: Choice) -> Self {
        let column = |dice: &mut Dice| {
            let first = dice.int(-2..=-1);
            Column { name: "x", first, last: first + dice.int(largest / 2..=largest - 1), labels: &[] }
        };
        let columns: &[Column] = (0..arity).map(|_| column(dice)).collect::<Vec<_>>().leak();
        let sizes: Vec<u64> = columns.iter().map(Column::size).collect();
        let mut positions = vec![Vec::new()];
        for &size in &sizes {
            positions = positions.iter().flat_map(|row| (0..size).map(move |i| [row, &[i][..]].concat())).collect();
        }
        let density = dice.int(1..=9);
        positions.retain(|_| dice.int(0..=9) < density);

        let scheduled = (choice != Choice::Default).then(|| {
            let packed = PackedTable::new(&sizes, positions.clone()).unwrap();
            let sets = packed.rules().unwrap();
            let mut rules = if choice == Choice::All { sets.minimal } else { sets.remaining };
            (1..rules.len()).for_each(|i| rules.swap(i, dice.index(i + 1)));
            (&*encode_rules(&packed, &rules).leak(), &*encode_stability(&packed, &rules).leak())
        });
        let bytes = positions.iter().flatten().map(|&position| position as u8).collect::<Vec<_>>().leak();
        let values = |row: &Vec<u64>| row.iter().zip(columns).map(|(&i, c)| i128::from(c.first + i as i64)).collect();
        Self {
            rows: positions.iter().map(values).collect(),
            table: Box::leak(Box::new(RelationTable::new(columns, bytes, 1, scheduled))),
            scheduler: dice.pick(&SCHEDULERS),
        }
    }
}

fn check(arities: impl IntoIterator<Item = usize>, largest: i64, choice: Choice, cases: u64) {
    let harness = Harness::new(arities).values(-2..=largest - 2).promise(Promise::Domain).even_with_repeats();
    harness.cases(cases).check_with(
        |dice, arity| Sample::draw(dice, arity, largest, choice),
        |builder, goal, xs, sample| {
            builder.mode.scheduler = sample.scheduler;
            sample.table.post(goal, &xs.iter().map(|&x| vec![x]).collect::<Vec<_>>(), builder)
        },
        |xs, sample| {
            let is_row = sample.rows.binary_search_by(|row| row[..].cmp(xs)).is_ok();
            assert_eq!(sample.table.contains(&xs.iter().map(|&x| vec![x]).collect::<Vec<_>>()), is_row);
            is_row
        },
    );
}

#[test]
fn the_lookup_propagator_is_hyper_arc_consistent() {
    check(1..=3, 4, Choice::Default, 150);
    check(4..=6, 2, Choice::Default, 80);
}

#[test]
fn the_row_propagator_is_hyper_arc_consistent() {
    check(2..=3, 8, Choice::Default, 120);
    check([2], 64, Choice::Default, 15);
}

#[test]
fn all_rules_are_hyper_arc_consistent_in_any_order_under_any_scheduler() {
    check(1..=4, 4, Choice::All, 150);
}

#[test]
fn the_remaining_rules_are_hyper_arc_consistent_in_any_order_under_any_scheduler() {
    check(1..=4, 4, Choice::Remaining, 150);
}

#[test]
fn every_reason_is_a_minimal_rule() {
    for seed in 0..40 {
        let mut dice = Dice::new(seed);
        let table = Sample::draw(&mut dice, 3, 4, Choice::All).table;
        let (supports, encoded) = (table.supports().unwrap(), table.scheduled.unwrap().0);
        let rules: Vec<_> = (0..table.rule_count(encoded)).map(|i| table.decode_rule(encoded, i)).collect();
        for domains in (0..50).map(|_| dice.int(0..=supports.values() as i64) as u128) {
            let supported = supports.filter(domains);
            for value in (0..12).map(|i| 1 << i).filter(|value| supported != 0 && domains & !supported & value != 0) {
                let excluded = supports.minimal_premise(domains, value);
                assert_eq!(excluded & domains, 0, "the premise holds");
                assert!(rules.iter().any(|rule| rule.excluded == excluded && rule.removed & value != 0));
            }
        }
    }
}
