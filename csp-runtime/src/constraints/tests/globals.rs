//! The global constraints.

use crate::constraints::inverse::propagator::Inverse;
use crate::constraints::meaning;
use crate::harness::{Dice, Harness, Promise};
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::{Fault, StoredRows};
use crate::store::{Atom, Var};

fn all_different(harness: Harness, consistency: Consistency) {
    harness.check(|builder, goal, xs| builder.all_different(goal, consistency, xs), meaning::all_different);
}

/// Few values to spare, so that Hall sets are common.
fn crowded(arities: std::ops::RangeInclusive<usize>) -> Harness {
    Harness::new(arities).values_by(|_, len| -1..=len as i64 - 1).assignments(400)
}

/// As [`crowded`], with one more variable far away, which takes the values out of one word.
fn scattered(distance: i64) -> Harness {
    crowded(5..=6)
        .values_by(move |position, len| if position == 0 { -distance..=-distance } else { 0..=len as i64 - 2 })
}

#[test]
fn all_different_by_value() {
    all_different(Harness::new(0..=4), Consistency::Value);
}

#[test]
fn all_different_by_bounds() {
    for harness in [crowded(2..=5), scattered(60).cases(30), scattered(124).cases(40)] {
        all_different(harness.promise(Promise::Bounds), Consistency::Bounds);
    }
}

#[test]
fn all_different_by_domain() {
    for harness in [crowded(2..=6), scattered(100).cases(60)] {
        all_different(harness.promise(Promise::Domain), Consistency::Domain);
    }
}

fn rows(dice: &mut Dice, arity: usize, count: usize, largest: i64) -> Vec<Vec<i128>> {
    (0..count).map(|_| (0..arity).map(|_| dice.int(-1..=largest).into()).collect()).collect()
}

#[test]
fn tables() {
    let harness =
        |arities, largest| Harness::new(arities).values(-1..=largest).promise(Promise::Domain).even_with_repeats();
    for (harness, most, largest) in [(harness(0..=4, 2), 40, 2), (harness(2..=3, 24).cases(12), 900, 24)] {
        harness.check_with(
            |dice, arity| {
                let count = dice.index(most);
                rows(dice, arity, count, largest)
            },
            |builder, goal, xs, rows| builder.table(goal, Consistency::Default, xs, &StoredRows::new(rows)),
            |xs, rows| meaning::table(xs, &StoredRows::new(rows)),
        );
    }
}

/// Posts the negation of what `post` posts.
fn negated(
    builder: &mut Builder,
    goal: Goal,
    post: impl FnOnce(&mut Builder) -> Result<Atom, Fault>,
) -> Result<Atom, Fault> {
    let truth = post(builder)?;
    Ok(builder.literal(goal, !truth))
}

#[test]
fn negated_tables() {
    Harness::new(1..=3).values(-1..=1).promise(Promise::Domain).even_with_repeats().check_with(
        |dice, arity| rows(dice, arity, 3usize.pow(arity as u32), 1),
        |builder, goal, xs, rows| {
            negated(builder, goal, |b| b.table(Goal::Reified, Consistency::Default, xs, &StoredRows::new(rows)))
        },
        |xs, rows| !meaning::table(xs, &StoredRows::new(rows)),
    );
}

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
            let machine = crate::constraints::regular::propagator::Machine::new(rows[0][0], &rows[1], &transitions);
            let (xs, segment) = (xs.to_vec(), *segment);
            let segments = super::lowered(move |network, condition| {
                crate::constraints::regular::post_in_segments(network, condition, &xs, machine.into(), segment);
            });
            Ok(builder.post(goal, segments))
        },
        |xs, (rows, _)| meaning::regular(xs, &StoredRows::new(rows)),
    );
}

#[test]
fn increasing_lists() {
    Harness::new(0..=4)
        .promise(Promise::Domain)
        .check(|builder, goal, xs| builder.increasing(goal, Consistency::Default, xs), meaning::increasing);
}

#[test]
fn lexicographic_orders() {
    Harness::new(0..=6).values(0..=2).promise(Promise::Domain).cases(240).check_with(
        |dice, arity| (arity + dice.index(3)).saturating_sub(1).min(2 * arity) / 2,
        |builder, goal, xs, &cut| builder.lex_le(goal, Consistency::Default, &xs[..cut], &xs[cut..]),
        |xs, &cut| meaning::lex_le(&xs[..cut], &xs[cut..]),
    );
}

#[test]
fn circuits() {
    let harness = Harness::new(0..=6).values_by(|_, len| 0..=len as i64 - i64::from(len > 3)).assignments(400);
    harness.check_with(
        |dice, _| dice.pick(&[Consistency::Default, Consistency::Bounds, Consistency::Domain]),
        |builder, goal, xs, &consistency| builder.circuit(goal, consistency, xs),
        |xs, _| meaning::circuit(xs),
    );
}

#[test]
fn inverses() {
    let harness = Harness::new([0, 2, 4, 6]).values_by(|_, len| 0..=(len as i64 / 2).min(2)).assignments(400);
    harness.promise(Promise::Domain).check(
        |builder, goal, xs| builder.inverse(goal, Consistency::Default, &xs[..xs.len() / 2], &xs[xs.len() / 2..]),
        |xs| meaning::inverse(&xs[..xs.len() / 2], &xs[xs.len() / 2..]),
    );
    Harness::new(3..=5)
        .values_by(|_, len| 0..=len as i64 - 1)
        .cases(40)
        .check(|builder, goal, xs| builder.inverse(goal, Consistency::Default, xs, xs), |xs| meaning::inverse(xs, xs));
}

#[test]
fn inverses_as_long_lists_have_them() {
    let post = |builder: &mut Builder, goal, xs: &[Var], ys: &[Var]| {
        Ok(builder.post(goal, Inverse { xs: xs.into(), ys: ys.into(), known: None }))
    };
    Harness::new([2, 4, 6]).values_by(|_, len| 0..=(len as i64 / 2).min(2)).assignments(400).check(
        |builder, goal, xs| post(builder, goal, &xs[..xs.len() / 2], &xs[xs.len() / 2..]),
        |xs| meaning::inverse(&xs[..xs.len() / 2], &xs[xs.len() / 2..]),
    );
    Harness::new(3..=5)
        .values_by(|_, len| 0..=len as i64 - 1)
        .cases(40)
        .check(|builder, goal, xs| post(builder, goal, xs, xs), |xs| meaning::inverse(xs, xs));
}

fn constants(builder: &mut Builder, values: &[i128]) -> Result<Vec<Var>, Fault> {
    values.iter().map(|&value| builder.constant(value)).collect()
}

#[test]
fn cardinalities_with_constant_counts() {
    Harness::new(0..=5).values(0..=3).promise(Promise::Domain).check_with(
        |dice, _| [0; 3].map(|_| dice.pick(&[0, 1, 1, 2])),
        |builder, goal, xs, counts| {
            let (values, counts) = (constants(builder, &[2, 0, 1])?, constants(builder, counts)?);
            builder.cardinality(goal, Consistency::Default, xs, &values, &counts)
        },
        |xs, counts| meaning::cardinality(xs, &[2, 0, 1], counts),
    );
}

#[test]
fn cardinalities_with_variable_counts_and_values() {
    Harness::new(3..=7).values(0..=2).assignments(300).check_with(
        |dice, _| [0; 3].map(|_| dice.int(0..=3).into()),
        |builder, goal, xs, values| {
            let values = constants(builder, values)?;
            builder.cardinality(goal, Consistency::Default, &xs[3..], &values, &xs[..3])
        },
        |xs, values| meaning::cardinality(&xs[3..], values, &xs[..3]),
    );
    Harness::new(4..=6).values(0..=2).cases(40).check(
        |builder, goal, xs| builder.cardinality(goal, Consistency::Default, &xs[4..], &xs[..2], &xs[2..4]),
        |xs| meaning::cardinality(&xs[4..], &xs[..2], &xs[2..4]),
    );
}
