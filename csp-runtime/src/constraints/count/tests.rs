use crate::constraints::linear::propagator::Relation;
use crate::constraints::tests::{atoms, function, random_atoms, true_count};
use crate::harness::{Dice, Harness, Promise};
use crate::model::flat::Goal;
use crate::store::{Atom, Sum};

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

#[test]
fn counts_of_conjunctions() {
    Harness::new([6, 7]).values(0..=1).cases(300).check_with(
        |dice, arity| {
            let literal = |dice: &mut Dice| (dice.index(arity), dice.int(0..=1));
            let pairs: Vec<_> = (0..dice.int(3..=5)).map(|_| [literal(dice), literal(dice)]).collect();
            let lo = dice.int(0..=3);
            (pairs, lo..=lo + dice.int(0..=2), [(); 3].map(|()| dice.one_in(3)))
        },
        |builder, goal, xs, &(ref pairs, ref range, [is_negated, is_sum, reads_first])| {
            let conjunction = |pair: &[(usize, i64); 2]| {
                builder.all(Goal::Reified, pair.iter().map(|&(x, value)| xs[x].eq(value)).collect())
            };
            let atoms: Vec<Atom> =
                pairs.iter().map(conjunction).map(|atom| if is_negated { !atom } else { atom }).collect();
            let last = if reads_first { builder.any(Goal::Reified, vec![atoms[0], xs[0].ge(1)]) } else { Atom::TRUE };
            let mut limits = vec![last];
            if is_sum {
                for (sign, limit) in [(-1, range.start()), (1, range.end())] {
                    let mut sum =
                        Sum::of(&atoms.iter().map(|&atom| (sign, builder.indicator(atom))).collect::<Vec<_>>());
                    sum.add_constant(-sign, (*limit).into());
                    let is_wanted = sign == 1 || *limit > 0;
                    limits.extend(is_wanted.then(|| builder.compare(goal, sum, Relation::AtMost)).transpose()?);
                }
            } else {
                let count = builder.count(atoms)?;
                limits.extend([count.ge(*range.start()), count.le(*range.end())]);
            }
            Ok(builder.all(goal, limits))
        },
        |xs, &(ref pairs, ref range, [is_negated, _, reads_first])| {
            let holds = |pair: &&[(usize, i64); 2]| pair.iter().all(|&(x, value)| xs[x] == value.into()) != is_negated;
            range.contains(&(pairs.iter().filter(holds).count() as i64))
                && (!reads_first || holds(&&pairs[0]) || xs[0] >= 1)
        },
    );
}
