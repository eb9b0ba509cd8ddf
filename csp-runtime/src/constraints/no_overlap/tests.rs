use super::{Disjunctive, meaning, setup_times};
use crate::constraints::tests::{BILLION, Ranges, amounts, constants, fixpoint, verdict};
use crate::engine::Mode;
use crate::harness::{Dice, Harness};
use crate::model::flat::{Builder, Consistency, Goal, Setups};
use crate::model::tape::{Fault, StoredRows};
use crate::store::{Atom, Relation, Var};

fn no_overlap(builder: &mut Builder, goal: Goal, starts: &[Var], durations: &[i128]) -> Result<Atom, Fault> {
    let durations = constants(builder, durations)?;
    builder.no_overlap(goal, Consistency::Default, starts, &durations)
}

#[test]
fn no_overlap_with_fixed_durations() {
    Harness::new([0, 1, 2, 3, 4, 4, 5]).values(-3..=7).assignments(300).cases(50).check_with(
        |dice, count| amounts(dice, count, 4),
        |builder, goal, starts, durations| no_overlap(builder, goal, starts, durations),
        |starts, durations| meaning::no_overlap(starts, durations),
    );
}

#[test]
fn no_overlap_with_variable_durations() {
    Harness::new([2, 4, 6, 6])
        .values_by(|at, count| if at < count / 2 { -2..=3 } else { -1..=3 })
        .may_stall()
        .cases(50)
        .check(
            |builder, goal, xs| {
                builder.no_overlap(goal, Consistency::Default, &xs[..xs.len() / 2], &xs[xs.len() / 2..])
            },
            |xs| meaning::no_overlap(&xs[..xs.len() / 2], &xs[xs.len() / 2..]),
        );
}

/// Applies the textbook rules to every subset of tasks `(est, lct, duration)`, until none narrows.
fn by_definition(mut tasks: Vec<(i64, i64, i64)>) -> Option<Vec<(i64, i64)>> {
    loop {
        let before = tasks.clone();
        for _direction in 0..2 {
            for set in 1..1_u32 << tasks.len() {
                let members: Vec<_> = (0..tasks.len()).filter(|j| set >> j & 1 == 1).map(|j| tasks[j]).collect();
                let (from, to) = (members.iter().map(|t| t.0).min()?, members.iter().map(|t| t.1).max()?);
                let (work, latest_start) =
                    (members.iter().map(|t| t.2).sum::<i64>(), members.iter().map(|t| t.1 - t.2).max()?);
                if from + work > to {
                    return None;
                }
                let end = members
                    .iter()
                    .map(|t| t.0 + members.iter().filter(|u| u.0 >= t.0).map(|u| u.2).sum::<i64>())
                    .max()?;
                for (_, (est, lct, duration)) in tasks.iter_mut().enumerate().filter(|(i, _)| set >> i & 1 == 0) {
                    if from.min(*est) + work + *duration > to || *est + *duration > latest_start {
                        *est = end.max(*est);
                    }
                    if from + work > *lct - *duration {
                        *lct = latest_start.min(*lct);
                    }
                }
            }
            tasks.iter_mut().for_each(|task| *task = (-task.1, -task.0, task.2));
        }
        if tasks == before {
            return Some(tasks.iter().map(|task| (task.0, task.1 - task.2)).collect());
        }
    }
}

#[test]
fn no_overlap_reaches_the_fixpoint_of_the_textbook_rules() {
    let mut narrowed = 0;
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let durations: Vec<i64> = (0..dice.int(3..=6)).map(|_| dice.int(1..=6)).collect();
        let bounds: Vec<_> = durations.iter().map(|_| dice.int(0..=12)).collect();
        let bounds: Vec<_> = bounds.into_iter().map(|est| (est, est + dice.int(0..=12))).collect();
        let wide: Vec<i128> = durations.iter().map(|&duration| duration.into()).collect();
        let found = fixpoint(&bounds, |builder, starts| no_overlap(builder, Goal::HOLDS, starts, &wide));
        let tasks = bounds.iter().zip(&durations).map(|(&(est, lst), &duration)| (est, lst + duration, duration));
        assert_eq!(found, by_definition(tasks.collect()), "{bounds:?} {durations:?}");
        narrowed += usize::from(found.is_some_and(|found| found != bounds));
    }
    assert!(narrowed > 100);
}

#[test]
fn tasks_that_share_a_start_clash_at_once() {
    assert_eq!(fixpoint(&[(0, BILLION)], |builder, x| no_overlap(builder, Goal::HOLDS, &[x[0]; 2], &[1, 1])), None);
}

#[test]
fn variable_durations_shrink_to_fit() {
    let found = fixpoint(&[(0, 1), (6, 7), (0, BILLION), (1, 1)], |builder, xs| {
        builder.no_overlap(Goal::HOLDS, Consistency::Default, &xs[..2], &xs[2..])
    });
    assert_eq!(found.unwrap()[2], (0, 7));
}

#[test]
fn lists_of_unequal_length_are_a_fault() {
    let (mut builder, x) = (Builder::new(Mode::default()), Var::default());
    assert!(no_overlap(&mut builder, Goal::HOLDS, &[x], &[1, 2]).is_err());
}

#[test]
fn setups() {
    // Long lists get no decomposition when they are reified.
    Harness::new([3, 4, 5]).values(-1..=5).no_other_values().assignments(300).cases(80).check_with(
        |dice, count| {
            let ranges = Ranges::draw(dice, count, 4, 1);
            let kinds: Vec<i128> = (0..ranges.len()).map(|_| dice.int(0..=2).into()).collect();
            let table: Vec<Vec<i128>> = (0..3).map(|_| (0..3).map(|_| dice.pick(&[0, 0, 1, 2, 4])).collect()).collect();
            (ranges, kinds, table, dice.one_in(2))
        },
        |builder, goal, xs, (ranges, kinds, table, is_long)| {
            let ([starts, ends, presences], table) = (ranges.post(builder, xs)?, StoredRows::new(table));
            if *is_long {
                let ((times, longest), kinds) =
                    (setup_times(&table).unwrap(), kinds.iter().map(|&kind| kind as usize).collect());
                let (tasks, setups) =
                    (builder.ranges(&starts, &ends, &presences)?, Setups { kinds, times, kind_count: 3, longest });
                return Ok(builder
                    .post(goal, Disjunctive { tasks, setups: (longest > 0).then_some(setups), is_redundant: false }));
            }
            let kinds = constants(builder, kinds)?;
            builder.no_overlap_with_setups(goal, Consistency::Default, &starts, &ends, &presences, &kinds, &table)
        },
        |xs, (ranges, kinds, table, _)| {
            let [starts, ends, presences] = ranges.evaluate(xs);
            meaning::no_overlap_with_setups(&starts, &ends, &presences, kinds, &StoredRows::new(table))
        },
    );
}

#[test]
fn durations_that_a_boolean_switches_off() {
    Harness::new([6]).values_by(|at, _| if at < 3 { 0..=4 } else { 0..=1 }).may_stall().cases(40).check(
        |builder, goal, xs| {
            let (switches, three) = ([3, 4].map(|at| builder.indicator(xs[at].ge(1))), builder.constant(3)?);
            let durations = [builder.product(three, switches[0])?, builder.product(xs[5], switches[1])?, three];
            builder.no_overlap(goal, Consistency::Default, &xs[..3], &durations)
        },
        |xs| meaning::no_overlap(&xs[..3], &[3 * i128::from(xs[3] > 0), xs[5] * i128::from(xs[4] > 0), 3]),
    );
}

#[test]
fn an_optional_task_without_room_is_absent() {
    let found = fixpoint(&[(0, 5), (0, 5), (0, 5), (0, 1)], |builder, xs| {
        let (ends, one): (Vec<Var>, _) = (xs[..3].iter().filter_map(|x| x.plus(3)).collect(), builder.constant(1)?);
        builder.no_overlap_ranges(Goal::HOLDS, Consistency::Default, &xs[..3], &ends, &[one, one, xs[3]])
    });
    assert_eq!(found.unwrap()[3], (0, 0));
}

#[test]
fn a_duration_that_is_stated_later_is_known_at_once() {
    let found = fixpoint(&[(0, 100), (0, 100), (2, 2), (9, 9)], |builder, xs| {
        let one = builder.constant(1)?;
        builder.no_overlap_ranges(Goal::HOLDS, Consistency::Default, &[xs[0], xs[2]], &[xs[1], xs[3]], &[one, one])?;
        builder.relate(Goal::HOLDS, xs[1], Relation::Equal, xs[0].plus(5).unwrap())
    });
    assert_eq!(found.unwrap()[0], (9, 95));
}

#[test]
fn a_long_list_prunes_under_a_condition_and_when_negated() {
    let post = |builder: &mut Builder, goal, xs: &[Var]| no_overlap(builder, goal, xs, &[3; 70]);
    let mut bounds: Vec<(i64, i64)> = (0..70).map(|task| (10 * task, 10 * task + 5)).collect();
    bounds[1] = (6, 15);
    assert_eq!(verdict(&bounds, true, post)[..2], [(4, 5), (6, 7)]);
    bounds[..2].copy_from_slice(&[(4, 5), (5, 6)]);
    assert_eq!(verdict(&bounds, false, post)[70], (0, 0));
}
