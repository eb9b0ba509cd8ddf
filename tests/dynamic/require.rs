//! `require` on the solver of a `csp!` model.

use csp_runtime::dynamic::{self, Order, Split, abs, all_different, sum};
use csp_runtime::prelude::*;
use csp_runtime::{Assumption, SubproblemError};

csp! {
    enum Paint { Red, Green, Blue }

    model Panel(n: usize) {
        var x: [u8; n] in 0..4;
        var on: bool;
        var paint: Paint;
        var spread: i32 = x[0] - x[1];
        /// Blue needs power.
        if paint == Paint::Blue { on; }
    }

    model Ruler {
        var mark: [i32; 7] in 0..30;
        mark[0] == 0;
        for i in 1..7 { mark[i - 1] < mark[i]; }
        all_different(abs(mark[i] - mark[j]) for i in 0..7 for j in 0..i);
        minimize mark[6];
        search mark by first_fail, min_value;
    }
}

#[test]
fn it_keeps_the_solutions_that_meet_the_constraint() {
    let panel = Panel::new(3).unwrap();
    let v = panel.vars();
    type Test = fn(&PanelSolution) -> bool;
    let cases: [(_, Test); 6] = [
        (v.x[0].lt(v.x[1] + 2) | v.on, |s| s.x[0] < s.x[1] + 2 || s.on),
        (!v.on & v.x[2].eq(3) | v.paint.eq(Paint::Red), |s| !s.on && s.x[2] == 3 || s.paint == Paint::Red),
        (v.on.implies(all_different(&v.x)), |s| !s.on || s.x[0] != s.x[1] && s.x[1] != s.x[2] && s.x[0] != s.x[2]),
        ((2 * v.spread + v.on).eq(sum(&v.x)), |s| 2 * s.spread + i32::from(s.on) == i32::from(s.x.iter().sum::<u8>())),
        (v.x[0].expr().le(v.x[2]) & v.paint.gt(Paint::Red), |s| s.x[0] <= s.x[2] && s.paint > Paint::Red),
        ((v.x[0] / v.spread).ne(1), |s| s.spread != 0 && i32::from(s.x[0]) / s.spread != 1),
    ];
    for (constraint, test) in cases {
        let mut expected: Vec<_> = panel.solutions().filter(test).collect();
        expected.sort();
        for learning in [false, true] {
            let mut solver = panel.solver().learning(learning).require(&constraint).unwrap();
            let mut found: Vec<_> = solver.solutions().collect();
            found.sort();
            assert_eq!(found, expected, "{constraint:?}");
            assert_eq!(solver.threads(2).count(), Ok(expected.len() as u128));
        }
    }
    assert_eq!(panel.count(), Ok(320));
}

#[test]
fn the_released_comparisons_still_infer_their_values() {
    let v = Panel::new(2).unwrap().vars();
    let assumptions: [Assumption; 3] = [v.x[0].eq("2".parse().unwrap()), v.x[0].le(true.into()), v.x[0].lt(2)];
    assert_eq!(assumptions, [v.x[0].eq(2), v.x[0].le(1), v.x[0].le(1)]);
}

#[test]
fn a_later_constraint_leaves_an_earlier_iterator_alone_and_overrules_a_hint() {
    let panel = Panel::new(2).unwrap();
    let v = panel.vars();
    let mut solver = panel.solver().require(v.on).unwrap();
    let (earlier, hint) = (solver.solutions(), solver.solve().solution().unwrap());
    let mut solver = solver.hint(&hint).require(v.x[0].ne(hint.x[0])).unwrap();
    assert_ne!(solver.solve().solution().unwrap().x[0], hint.x[0]);
    assert_eq!((earlier.count(), solver.count()), (48, Ok(36)));
}

#[test]
fn a_conflict_names_statements_and_required_constraints() {
    let panel = Panel::new(2).unwrap();
    let v = panel.vars();
    let solver = panel.solver().require_labelled("idle", v.x[0].lt(v.x[1] + 1)).unwrap();
    let solver = solver.require_labelled(format!("wish {}", 2), !v.on).unwrap();
    let mut solver = solver.require(v.paint.eq(Paint::Blue) | v.x[1].gt(2)).unwrap().assume(v.x[1].le(1));
    let conflict = solver.conflict().unwrap();
    assert_eq!(crate::named(&conflict), ["Blue needs power.", "wish 2", "paint == Blue || x[1] >= 3", "x[1] <= 1"]);
}

#[test]
fn a_variable_that_the_model_lacks_is_an_error() {
    let panel = Panel::new(2).unwrap();
    let longer = Panel::new(3).unwrap().vars();
    assert_eq!(panel.solver().require(longer.x[1].lt(1)).unwrap().count(), Ok(20));
    let (ruler, made) = (Ruler::new().unwrap().vars(), dynamic::Model::new().int("x", 0..3));
    for foreign in [longer.x[2].lt(1), ruler.mark[0].lt(1), made.lt(1)] {
        assert_eq!(panel.solver().require(foreign).unwrap_err().message(), "a variable belongs to another model");
    }
    let mut m = dynamic::Model::new();
    m.require(longer.on);
    assert!(m.build().is_err());
}

#[test]
fn a_part_goes_only_to_a_solver_with_the_same_constraints() {
    let panel = Panel::new(2).unwrap();
    let v = panel.vars();
    let below = |a: usize, b: usize| panel.solver().require(v.x[a].lt(v.x[b])).unwrap();
    let (parts, plain_parts) = (below(0, 1).split(4), panel.solver().split(4));
    for parts in [&parts, &plain_parts] {
        assert_eq!(parts.iter().map(|part| below(0, 1).within(part).unwrap().count().unwrap()).sum::<u128>(), 30);
    }
    assert!(below(0, 1).require(v.on).unwrap().within(&parts[0]).is_ok());
    for other in [panel.solver(), below(1, 0), panel.solver().require(v.x[0].lt(v.x[1] + 1)).unwrap()] {
        assert_eq!(other.within(&parts[0]).err(), Some(SubproblemError::OtherData));
    }
}

#[test]
fn the_same_model_made_at_run_time_searches_the_same_tree() {
    let mut m = dynamic::Model::new();
    let mark: Vec<_> = (0..7).map(|_| m.int("mark", 0..30)).collect();
    m.require(mark[0].eq(0));
    mark.windows(2).for_each(|pair| m.require(pair[0].lt(pair[1])));
    m.require(all_different((0..7).flat_map(|i| (0..i).map(move |j| (i, j))).map(|(i, j)| abs(mark[i] - mark[j]))));
    m.minimize(mark[6]);
    m.search(&mark, Order::FirstFail, Split::MinValue);
    let (mut made, mut compiled) = (m.build().unwrap().solver(), Ruler::new().unwrap().solver());
    assert_eq!(made.solve().map(|best| best.objective()), Outcome::Optimal(25));
    assert_eq!(compiled.solve().map(|best| best.objective()), Outcome::Optimal(25));
    assert_eq!(made.stats().failures, compiled.stats().failures);
}
