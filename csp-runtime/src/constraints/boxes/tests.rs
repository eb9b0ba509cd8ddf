use super::{Boxes, meaning};
use crate::constraints::tests::{Ranges, fixpoint};
use crate::harness::Harness;
use crate::model::flat::{Builder, Consistency, Goal};
use crate::store::Var;

#[test]
fn ranges_and_boxes() {
    for (dimensions, most) in [(1, 4), (2, 3), (3, 2)] {
        Harness::new([3, 4, 5, 6]).values(-1..=3).may_stall().assignments(300).cases(40).check_with(
            |dice, count| Ranges::draw(dice, count, most, dimensions),
            |builder, goal, xs, ranges| {
                let [starts, ends, presences] = ranges.post(builder, xs)?;
                builder.no_overlap_ranges(goal, Consistency::Default, &starts, &ends, &presences)
            },
            |xs, ranges| {
                let [starts, ends, presences] = ranges.evaluate(xs);
                meaning::no_overlap_ranges(&starts, &ends, &presences)
            },
        );
    }
}

#[test]
fn boxes_as_long_lists_have_them() {
    Harness::new([4, 5, 6]).values(-1..=3).no_other_values().assignments(300).cases(60).check_with(
        |dice, count| Ranges::draw(dice, count, 3, 2),
        |builder, goal, xs, ranges| {
            let [starts, ends, presences] = ranges.post(builder, xs)?;
            let tasks = builder.ranges(&starts, &ends, &presences)?;
            Ok(builder.post(goal, Boxes { tasks, dimensions: 2 }))
        },
        |xs, ranges| {
            let [starts, ends, presences] = ranges.evaluate(xs);
            meaning::no_overlap_ranges(&starts, &ends, &presences)
        },
    );
}

#[test]
fn too_much_area_fails_at_once() {
    let squares = |builder: &mut Builder, xs: &[Var]| {
        let ends: Vec<Var> = xs.iter().filter_map(|x| x.plus(3)).collect();
        let presences = vec![builder.constant(1)?; xs.len() / 2];
        builder.no_overlap_ranges(Goal::HOLDS, Consistency::Default, xs, &ends, &presences)
    };
    assert_eq!(fixpoint(&[(0, 6); 20], squares), None);
    assert!(fixpoint(&[(0, 6); 18], squares).is_some());
}
