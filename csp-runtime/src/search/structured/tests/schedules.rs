use super::check;
use crate::dynamic::{self as d, Array, IntExpr, Model, Task};
use crate::engine::Strategy;
use crate::harness::Dice;

const HORIZON: i64 = 30;

/// A step that may run on either of two machines, in one of five spellings. Gives its start and its end.
fn step(
    m: &mut Model,
    dice: &mut Dice,
    spelling: u64,
    machines: &mut [Vec<(Task, IntExpr, IntExpr)>; 3],
) -> (IntExpr, IntExpr) {
    let (first, durations) = (dice.index(3), [dice.int(1..=5), dice.int(1..=5)]);
    let mut run = |k: usize, start: IntExpr, end: IntExpr, is_chosen: d::BoolExpr| {
        machines[(first + k) % 3].push((
            Task::new(&start, end).only_if(&is_chosen),
            start,
            IntExpr::from(is_chosen) * durations[k],
        ));
    };
    let start = m.int("start", 0..=HORIZON);
    if spelling == 4 {
        let (chosen, end) = ([m.bool("first"), m.bool("second")], m.int("end", 0..=HORIZON + 5));
        m.require(d::count(chosen).eq(1));
        for k in 0..2 {
            let own = m.int("own start", 0..=HORIZON);
            m.require(chosen[k].implies(own.eq(start) & end.eq(own + durations[k])));
            m.require(chosen[k] | own.eq(0));
            run(k, own.into(), own + durations[k], chosen[k].into());
        }
        return (start.into(), end.into());
    }
    let way = m.int("way", 0..2);
    let end = match spelling {
        2 => m.int("end", 0..=HORIZON + 5).into(),
        3 => {
            let duration = m.int("duration", 1..=5);
            m.require(d::table([way, duration], [[0, durations[0]], [1, durations[1]]]));
            start + duration
        }
        _ => start + Array::new(durations).at(way),
    };
    m.require(end.eq(start + Array::new(durations).at(way)) | (spelling != 2));
    (0..2).for_each(|k| {
        run(k, start.into(), if spelling < 2 { start + durations[k] } else { end.clone() }, way.eq(k).into())
    });
    (start.into(), end)
}

/// Two jobs of three steps. Gives the model, and the start and the end of each step.
fn shop(dice: &mut Dice, spelling: u64, has_setups: bool) -> (Model, Vec<(IntExpr, IntExpr)>) {
    let (mut m, mut machines) = (Model::new(), Default::default());
    let steps: Vec<_> = (0..6).map(|_| step(&mut m, dice, spelling, &mut machines)).collect();
    steps.chunks(3).flat_map(|job| job.windows(2)).for_each(|pair| m.require(pair[0].1.le(&pair[1].0)));
    for tasks in machines {
        let setups = [(); 2].map(|()| [(); 2].map(|()| dice.int(0..=3)));
        m.require(match (spelling, has_setups) {
            (_, true) => d::no_overlap_with_setups(tasks.iter().map(|task| (&task.0, dice.index(2))), setups),
            (0, _) => d::no_overlap(tasks.iter().map(|task| &task.1), tasks.iter().map(|task| &task.2)),
            _ => d::no_overlap_tasks(tasks.iter().map(|task| &task.0)),
        });
    }
    (m, steps)
}

#[test]
fn flexible_shops_are_read_whole_in_each_spelling() {
    let record = check(Strategy::Scheduling, (20, 600), |dice, case| {
        let (mut m, steps) = shop(dice, case % 5, case % 3 == 0);
        let ends = [&steps[2].1, &steps[5].1];
        match case % 4 {
            0 => m.minimize(d::max(ends)),
            1 => m.minimize(d::sum(ends.map(|end| d::max([end - 6, 0.into()]) * dice.int(1..=3)))),
            2 => ends.iter().for_each(|end| m.require(end.le(13))),
            _ => {
                let makespan = m.int("makespan", 0..=HORIZON);
                ends.iter().for_each(|end| m.require(end.le(makespan)));
                m.minimize(makespan);
            }
        }
        m
    });
    assert_eq!(record.doubtful, 0);
}

#[test]
fn shops_keep_to_calendars_and_side_rows() {
    check(Strategy::Scheduling, (12, 1000), |dice, case| {
        let (mut m, steps) = shop(dice, 1, false);
        match case % 3 {
            0 => steps.iter().for_each(|(start, end)| m.require((start % 9 + end - start).le(7))),
            1 => steps.iter().for_each(|(start, end)| m.require(end.le(6) | start.ge(8))),
            _ => m.require((&steps[0].1 - &steps[0].0 + &steps[4].1 - &steps[4].0).ne(dice.int(3..=6))),
        }
        m.minimize(d::max([&steps[2].1, &steps[5].1]));
        m
    });
}

#[test]
fn projects_share_their_resources() {
    let record = check(Strategy::Scheduling, (12, 600), |dice, case| {
        let (mut m, durations) = (Model::new(), [(); 6].map(|()| dice.int(1..=4)));
        let (starts, is_done) = (
            durations.map(|_| m.int("start", 0..=if case % 3 == 0 { 5 } else { 18 })),
            durations.map(|_| m.bool("done")),
        );
        (1..6)
            .filter(|_| dice.one_in(4))
            .for_each(|task| m.require(starts[task].ge(starts[task / 2] + durations[task / 2])));
        for _ in 0..2 {
            let tasks =
                (0..6).map(|task| Task::new(starts[task], starts[task] + durations[task]).only_if(is_done[task]));
            m.require(d::cumulative_tasks(
                tasks.chain([Task::new(3, 4)]).take(6 + case as usize % 2).map(|task| (task, dice.int(1..=3))),
                4,
            ));
        }
        if case % 3 == 0 {
            m.maximize(d::sum(is_done.map(|is_done| is_done * dice.int(1..=9))));
        } else {
            m.require(d::all(is_done));
            m.minimize(d::max((0..6).map(|task| starts[task] + durations[task])));
        }
        m
    });
    assert_eq!(record.doubtful, 0);
}
