use super::meaning;
use crate::constraints::tests::{lowered, rows};
use crate::harness::{Dice, Harness, Promise};
use crate::model::flat::Consistency;
use crate::model::tape::StoredRows;

fn automaton(dice: &mut Dice, _: usize) -> Vec<Vec<i128>> {
    let (accepting, transitions) = (dice.index(4), dice.pick(&[0, 8, 12, 20, 70]));
    [vec![vec![0]], rows(dice, accepting, 1, 2), rows(dice, 3, transitions, 2)].concat()
}

#[test]
fn regular_words() {
    Harness::new(0..=5).values(-1..=2).promise(Promise::Domain).check_with(
        automaton,
        |builder, goal, xs, automaton| builder.regular(goal, Consistency::Default, xs, &StoredRows::new(automaton)),
        |xs, automaton| meaning::regular(xs, &StoredRows::new(automaton)),
    );
}

#[test]
fn regular_words_in_segments() {
    Harness::new(1..=6).values(-1..=1).promise(Promise::Domain).cases(200).check_with(
        |dice, arity| (automaton(dice, arity), 1 + dice.index(2)),
        |builder, goal, xs, (rows, segment)| {
            let transitions: Vec<_> = rows[2..].iter().map(|row| (row[0], row[1] as i64, row[2])).collect();
            let machine = super::propagator::Machine::new(rows[0][0], &rows[1], &transitions);
            let (xs, segment) = (xs.to_vec(), *segment);
            let segments = lowered(move |network, condition| {
                super::post_in_segments(network, condition, &xs, machine.into(), segment);
            });
            Ok(builder.post(goal, segments))
        },
        |xs, (rows, _)| meaning::regular(xs, &StoredRows::new(rows)),
    );
}
