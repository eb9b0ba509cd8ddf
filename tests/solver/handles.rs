//! Handles, hints and solutions that come from another instance of a model, or from its namesake.

use std::panic::{AssertUnwindSafe, catch_unwind};

use csp_runtime::prelude::*;
use csp_runtime::{Assumption, SubproblemError};

csp! {
    model Plan(rows: usize, columns: usize) {
        var grid: [[i32; columns]; rows] in 0..3;
        var total in 0..3;
        var on: bool;
        var twice = 2 * total;
    }
}

mod namesake {
    csp_runtime::csp! {
        pub model Plan {
            var extra, on in 0..3;
            var grid: [i32; 2] in 0..3;
            var total: u8 in 0..3;
        }
    }
}

/// The names of the variables that `assumption` fixes, or `None` if it is refused.
fn fixed_by(model: &Plan, assumption: Assumption) -> Option<Vec<String>> {
    let left = catch_unwind(AssertUnwindSafe(|| model.solver().assume(assumption))).ok()?.propagate().unwrap();
    let mut fixed = Vec::new();
    for (i, row) in left.grid.iter().enumerate() {
        fixed.extend(row.iter().enumerate().filter(|x| x.1.len() == 1).map(|(j, _)| format!("grid[{i}][{j}]")));
    }
    fixed.extend(left.total.value().map(|value| format!("total = {value}")));
    fixed.extend(left.on.value().map(|value| format!("on = {value}")));
    Some(fixed)
}

#[test]
fn a_handle_means_the_variable_with_its_name_and_indices() {
    let shapes = [(0, 2), (1, 1), (2, 3), (3, 2), (2, 9)];
    for (from, to) in shapes.into_iter().flat_map(|from| shapes.map(|to| (from, to))) {
        let (vars, model) = (Plan::new(from.0, from.1).unwrap().vars(), Plan::new(to.0, to.1).unwrap());
        assert_eq!(fixed_by(&model, vars.total.eq(2)).unwrap(), ["total = 2"]);
        assert_eq!(fixed_by(&model, vars.twice.le(0)).unwrap(), ["total = 0"]);
        assert_eq!(fixed_by(&model, vars.on.ne(false)).unwrap(), ["on = true"]);
        assert_eq!(vars.total.eq(2), model.vars().total.eq(2));
        for (i, j) in (0..from.0).flat_map(|i| (0..from.1).map(move |j| (i, j))) {
            let expected = (i < to.0 && j < to.1).then(|| vec![format!("grid[{i}][{j}]")]);
            assert_eq!(fixed_by(&model, vars.grid[i][j].eq(1)), expected, "{from:?} to {to:?}");
        }
    }
}

#[test]
fn a_handle_of_a_namesake_needs_the_same_name_depth_and_kind() {
    let (model, vars) = (Plan::new(2, 2).unwrap(), namesake::Plan::new().unwrap().vars());
    assert_eq!(fixed_by(&model, vars.total.eq(1)).unwrap(), ["total = 1"]);
    for foreign in [vars.extra.eq(1), vars.on.eq(1), vars.grid[0].eq(1)] {
        assert_eq!(fixed_by(&model, foreign), None);
    }
}

#[test]
fn a_conflict_names_the_variable_that_a_foreign_handle_means() {
    let total = Plan::new(1, 1).unwrap().vars().total;
    let conflict = Plan::new(2, 2).unwrap().solver().assume(total.ge(3)).conflict().unwrap();
    assert!(conflict.to_string().ends_with("the assumption `total >= 3`"), "{conflict}");
}

#[test]
fn hints_solutions_and_subproblems_of_another_shape_restrict_nothing() {
    let (wide, tall) = (Plan::new(2, 3).unwrap(), Plan::new(3, 2).unwrap());
    let foreign = wide.solver().assume(wide.vars().total.eq(2)).solve().solution().unwrap();
    assert_eq!(tall.check(&foreign).unwrap_err().message(), "`grid` does not have the declared length");
    for learning in [false, true] {
        assert_eq!(tall.check(&tall.solver().learning(learning).hint(&foreign).solve().solution().unwrap()), Ok(()));
    }
    assert_eq!(tall.solver().within(&wide.solver().split(2)[0]).unwrap_err(), SubproblemError::OtherData);
}
