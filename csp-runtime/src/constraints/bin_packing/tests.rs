use super::meaning;
use crate::constraints::tests::{amounts, constants, fixpoint};
use crate::harness::Harness;
use crate::model::flat::{Consistency, Goal};

#[test]
fn bin_packing_with_fixed_sizes() {
    // The first two are the loads.
    Harness::new([2, 3, 4, 5, 6])
        .values_by(|at, _| if at < 2 { 0..=5 } else { 0..=2 })
        .assignments(400)
        .cases(80)
        .check_with(
            |dice, count| amounts(dice, count - 2, 3),
            |builder, goal, xs, sizes| {
                let sizes = constants(builder, sizes)?;
                builder.bin_packing(goal, Consistency::Default, &xs[2..], &sizes, &xs[..2])
            },
            |xs, sizes| meaning::bin_packing(&xs[2..], sizes, &xs[..2]),
        );
}

#[test]
fn bin_packing_with_variable_sizes() {
    Harness::new([6]).values(-1..=2).may_stall().cases(30).check(
        |builder, goal, xs| builder.bin_packing(goal, Consistency::Default, &xs[..2], &xs[2..4], &xs[4..]),
        |xs| meaning::bin_packing(&xs[..2], &xs[2..4], &xs[4..]),
    );
}

#[test]
fn an_item_goes_where_it_fits_and_is_needed() {
    let found = fixpoint(&[(0, 1), (0, 1), (0, 4), (0, 6)], |builder, xs| {
        let sizes = constants(builder, &[5, 3])?;
        builder.bin_packing(Goal::HOLDS, Consistency::Default, &xs[..2], &sizes, &xs[2..])
    });
    assert_eq!(found.unwrap(), [(1, 1), (0, 0), (3, 3), (5, 5)]);
}
