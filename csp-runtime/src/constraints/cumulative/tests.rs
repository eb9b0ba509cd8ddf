use super::meaning;
use crate::constraints::tests::{BILLION, Ranges, amounts, constants, fixpoint};
use crate::engine::Mode;
use crate::harness::Harness;
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, Sum, Var};

/// Durations, demands and the capacity.
type Resource = (Vec<i128>, Vec<i128>, i128);

fn cumulative(builder: &mut Builder, goal: Goal, starts: &[Var], resource: &Resource) -> Result<Atom, Fault> {
    let (durations, demands) = (constants(builder, &resource.0)?, constants(builder, &resource.1)?);
    let capacity = builder.constant(resource.2)?;
    builder.cumulative(goal, Consistency::Default, starts, &durations, &demands, capacity)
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
}

#[test]
fn lists_of_unequal_length_are_a_fault() {
    let (mut builder, x) = (Builder::new(Mode::default()), Var::default());
    assert!(cumulative(&mut builder, Goal::HOLDS, &[x], &(vec![1], vec![], 1)).is_err());
}

#[test]
fn cumulative_of_optional_ranges() {
    // Long lists get no decomposition when they are reified.
    Harness::new([3, 4, 5]).values(-1..=3).no_other_values().assignments(300).cases(80).check_with(
        |dice, count| {
            let ranges = Ranges::draw(dice, count, 4, 1);
            (amounts(dice, ranges.len(), 3), ranges, dice.index(count), dice.one_in(2))
        },
        |builder, goal, xs, (demands, ranges, capacity, is_long)| {
            let ([starts, ends, presences], demands) = (ranges.post(builder, xs)?, constants(builder, demands)?);
            let capacity = builder.linear(Sum::of(&[(1, xs[*capacity].plus(1).unwrap())]))?;
            if *is_long {
                let tasks = builder.ranges(&starts, &ends, &presences)?.into_iter().zip(demands);
                let usages = tasks.map(|(task, demand)| builder.usage(task, demand)).collect::<Result<_, _>>()?;
                return Ok(builder.post(goal, super::Resource { usages, capacity, is_redundant: false }));
            }
            builder.cumulative_ranges(goal, Consistency::Default, &starts, &ends, &presences, &demands, capacity)
        },
        |xs, (demands, ranges, capacity, _)| {
            let [starts, ends, presences] = ranges.evaluate(xs);
            meaning::cumulative_ranges(&starts, &ends, &presences, demands, xs[*capacity] + 1)
        },
    );
}
