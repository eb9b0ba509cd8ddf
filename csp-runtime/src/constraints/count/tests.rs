use crate::constraints::linear::propagator::Relation;
use crate::constraints::tests::{atoms, function, random_atoms, true_count};
use crate::harness::{Harness, Promise};

#[test]
fn counts() {
    function(
        Harness::new(1..=5).values(0..=3).promise(Promise::Domain),
        |builder, xs| builder.count(xs.iter().map(|&x| x.eq(1)).collect()),
        |xs| Some(xs.iter().filter(|&&x| x == 1).count() as i128),
    );
}

#[test]
fn counts_of_several_values() {
    const REPEATS: usize = 3;
    Harness::new([7]).values(-1..=6).check(
        |builder, goal, xs| {
            let mut equalities = Vec::new();
            for (value, &count) in (0..).zip(&xs[3..]) {
                let occurrences = builder.count(xs[..3].repeat(REPEATS).into_iter().map(|x| x.eq(value)).collect())?;
                equalities.push(builder.relate(goal, occurrences, Relation::Equal, count)?);
            }
            Ok(builder.all(goal, equalities))
        },
        |xs| {
            (0..)
                .zip(&xs[3..])
                .all(|(value, &count)| (REPEATS * xs[..3].iter().filter(|&&x| x == value).count()) as i128 == count)
        },
    );
}

#[test]
fn counts_in_a_range() {
    Harness::new(2..=5).values(-1..=2).cases(200).check_with(
        |dice, arity| {
            let count = dice.pick(&[arity, arity, 2 * arity, 70, 130]) as i64;
            let lo = dice.int(0..=count * 2 / 3);
            (random_atoms(dice, count as usize), lo, lo + dice.pick(&[0, 1, count / 3, count]))
        },
        |builder, goal, xs, (tests, lo, hi)| {
            let count = builder.count(atoms(xs, tests))?;
            Ok(builder.all(goal, vec![count.ge(*lo), count.le(*hi)]))
        },
        |xs, (tests, lo, hi)| (*lo..=*hi).contains(&true_count(xs, tests)),
    );
}
