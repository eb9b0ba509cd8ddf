use std::time::{Duration, Instant};

use crate::constraints::meaning;
use crate::engine::{Budget, Halt, Mode};
use crate::harness::{Dice, Harness};
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, Var};

fn constants(builder: &mut Builder, values: &[i128]) -> Result<Vec<Var>, Fault> {
    values.iter().map(|&value| builder.constant(value)).collect()
}

fn amounts(dice: &mut Dice, count: usize, most: i64) -> Vec<i128> {
    (0..count).map(|_| if dice.one_in(12) { 0 } else { dice.int(1..=most).into() }).collect()
}

fn no_overlap(builder: &mut Builder, goal: Goal, starts: &[Var], durations: &[i128]) -> Result<Atom, Fault> {
    let durations = constants(builder, durations)?;
    builder.no_overlap(goal, Consistency::Default, starts, &durations)
}

/// Durations, demands and the capacity.
type Resource = (Vec<i128>, Vec<i128>, i128);

fn cumulative(builder: &mut Builder, goal: Goal, starts: &[Var], resource: &Resource) -> Result<Atom, Fault> {
    let (durations, demands) = (constants(builder, &resource.0)?, constants(builder, &resource.1)?);
    let capacity = builder.constant(resource.2)?;
    builder.cumulative(goal, Consistency::Default, starts, &durations, &demands, capacity)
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

#[test]
fn cumulative_with_fixed_sizes() {
    Harness::new([0, 1, 2, 3, 4, 4, 5]).values(-2..=4).assignments(300).cases(50).check_with(
        |dice, count| (amounts(dice, count, 4), amounts(dice, count, 3), dice.pick(&[-1, 0, 2, 3, 3, 4, 4, 4, 5])),
        cumulative,
        |starts, (durations, demands, capacity)| meaning::cumulative(starts, durations, demands, *capacity),
    );
}

#[test]
fn cumulative_with_everything_variable() {
    fn parts<T: Copy>(xs: &[T]) -> (&[T], &[T], &[T], T) {
        let n = xs.len() / 3;
        (&xs[..n], &xs[n..2 * n], &xs[2 * n..3 * n], xs[3 * n])
    }
    Harness::new([1, 4, 7, 7, 10]).values(-1..=3).may_stall().cases(50).check(
        |builder, goal, xs| {
            let (starts, durations, demands, capacity) = parts(xs);
            builder.cumulative(goal, Consistency::Default, starts, durations, demands, capacity)
        },
        |xs| {
            let (starts, durations, demands, capacity) = parts(xs);
            meaning::cumulative(starts, durations, demands, capacity)
        },
    );
}

/// The bounds of the variables at the root's fixpoint, or `None` on failure.
fn fixpoint(
    bounds: &[(i64, i64)],
    post: impl FnOnce(&mut Builder, &[Var]) -> Result<Atom, Fault>,
) -> Option<Vec<(i64, i64)>> {
    let mut builder = Builder::new(Mode::default());
    let xs: Vec<Var> = bounds.iter().map(|&(lo, hi)| builder.variable(lo, hi)).collect();
    post(&mut builder, &xs).unwrap();
    let network = builder.finish(());
    let (mut store, mut budget) = (network.plain_store(), Budget::default());
    budget.deadline = Some(Instant::now() + Duration::from_secs(60));
    let result = network.propagators.fork().run_plain(&mut store, &network.slots, &mut budget);
    assert_ne!(result, Err(Halt::Stopped), "propagation stalls");
    (!network.failed && result.is_ok()).then(|| xs.iter().map(|x| x.bounds(&store)).collect())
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

const BILLION: i64 = 1_000_000_000;

#[test]
fn a_short_task_crosses_a_long_obstacle_at_once() {
    let resource = (vec![BILLION.into(), BILLION.into(), 1], vec![1, 1, 1], 2);
    let found =
        fixpoint(&[(0, 0), (0, 0), (0, 2 * BILLION)], |builder, xs| cumulative(builder, Goal::HOLDS, xs, &resource));
    assert_eq!(found.unwrap()[2], (BILLION, 2 * BILLION));
}

#[test]
fn too_much_energy_fails_without_any_certain_load() {
    let resource = (vec![(BILLION / 4).into(); 11], vec![1; 11], 2);
    let post = |builder: &mut Builder, xs: &[Var]| cumulative(builder, Goal::HOLDS, xs, &resource);
    assert_eq!(fixpoint(&[(0, BILLION); 11], post), None);
    assert!(fixpoint(&[(0, 2 * BILLION); 11], post).is_some());
}

#[test]
fn tasks_that_share_a_start_clash_at_once() {
    assert_eq!(fixpoint(&[(0, BILLION)], |builder, x| no_overlap(builder, Goal::HOLDS, &[x[0]; 2], &[1, 1])), None);
    let resource = (vec![1; 3], vec![1; 3], 2);
    assert_eq!(fixpoint(&[(0, BILLION)], |builder, x| cumulative(builder, Goal::HOLDS, &[x[0]; 3], &resource)), None);
}

#[test]
fn variable_sizes_shrink_to_fit() {
    // Two starts, a duration, a demand and the capacity.
    let found = fixpoint(&[(0, 1), (6, 6), (2, BILLION), (1, BILLION), (0, 4)], |builder, xs| {
        let [three, four] = [builder.constant(3)?, builder.constant(4)?];
        builder.cumulative(Goal::HOLDS, Consistency::Default, &xs[..2], &[xs[2], three], &[xs[3], four], xs[4])
    });
    assert_eq!(found.unwrap()[2..], [(2, 6), (1, 4), (4, 4)]);
    let found = fixpoint(&[(0, 1), (6, 7), (0, BILLION), (1, 1)], |builder, xs| {
        builder.no_overlap(Goal::HOLDS, Consistency::Default, &xs[..2], &xs[2..])
    });
    assert_eq!(found.unwrap()[2], (0, 7));
}

#[test]
fn lists_of_unequal_length_are_a_fault() {
    let (mut builder, x) = (Builder::new(Mode::default()), Var::default());
    assert!(no_overlap(&mut builder, Goal::HOLDS, &[x], &[1, 2]).is_err());
    assert!(cumulative(&mut builder, Goal::HOLDS, &[x], &(vec![1], vec![], 1)).is_err());
}
