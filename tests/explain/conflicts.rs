use std::collections::BTreeSet;
use std::time::Duration;

use csp_runtime::harness::Dice;
use csp_runtime::prelude::*;
use csp_runtime::{Conflict, ConflictMember};

use crate::{Queens, mixed};

#[path = "../../benches/conflict/model.rs"]
mod haystack;

type Test = fn(&i32, &i32) -> bool;

fn texts(conflict: Option<Conflict>) -> Vec<String> {
    let text = |member: &ConflictMember| match member {
        ConflictMember::Statement(origin) => origin.text.to_owned(),
        ConflictMember::Assumption { text, .. } => format!("assume {text}"),
        _ => unreachable!(),
    };
    conflict.expect("a conflict").iter().map(text).collect()
}

#[test]
fn brute_force_confirms_that_conflicts_clash_and_are_minimal() {
    let (mut kinds, mut sizes, mut solvable) = (BTreeSet::new(), BTreeSet::new(), 0);
    for seed in 0..500 {
        let mut dice = Dice::new(seed);
        let picks = mixed::draw(&mut dice, 3 + seed as usize % 6);
        let model = mixed::build(&picks);
        let (mut solver, mut assumptions) = (model.solver().seed(seed), Vec::new());
        for _ in 0..dice.index(3) {
            let (position, value) = (dice.index(4), dice.int(0..=3) as i32);
            let x = model.vars().x[position];
            let ways: [(_, Test); 4] =
                [(x.eq(value), i32::eq), (x.ne(value), i32::ne), (x.le(value), i32::le), (x.ge(value), i32::ge)];
            let (assumption, test) = dice.pick(&ways);
            assumptions.push((assumption, move |x: [i32; 4]| test(&x[position], &value)));
            solver = solver.assume(assumption);
        }
        // The picks are numbered first, and then the assumptions.
        let has_solution = |members: &[usize]| {
            let (picked, assumed) = members.split_at(members.partition_point(|&member| member < picks.len()));
            let model = mixed::build(&picked.iter().map(|&member| picks[member]).collect::<Vec<_>>());
            let is_assumed = |x| assumed.iter().all(|member| assumptions[member - picks.len()].1(x));
            mixed::assignments().any(|assignment| is_assumed(assignment.x) && model.check(&assignment).is_ok())
        };
        let conflict = solver.conflict();
        assert!(solver.stats().complete);
        let Some(conflict) = conflict else {
            assert!(has_solution(&Vec::from_iter(0..picks.len() + assumptions.len())), "seed {seed}");
            solvable += 1;
            continue;
        };
        let number = |member: &ConflictMember| match member {
            ConflictMember::Statement(origin) => origin.loop_values[0].1.parse().unwrap(),
            ConflictMember::Assumption { assumption, .. } => {
                picks.len() + assumptions.iter().position(|made| made.0 == *assumption).unwrap()
            }
            _ => unreachable!(),
        };
        let members: Vec<usize> = conflict.iter().map(number).collect();
        assert!(conflict.is_minimal() && !has_solution(&members), "seed {seed}: {conflict}");
        for dropped in 0..members.len() {
            let rest = [&members[..dropped], &members[dropped + 1..]].concat();
            assert!(has_solution(&rest), "seed {seed}: member {dropped} is not needed in {conflict}");
        }
        kinds.extend(members.iter().filter_map(|&member| picks.get(member)).map(|pick| pick.0));
        sizes.insert(conflict.len());
    }
    assert_eq!(kinds.len(), 30, "some kind of constraint was in no conflict");
    assert!(solvable > 50 && sizes.len() >= 4, "{solvable} had solutions; the sizes were {sizes:?}");
}

#[test]
fn a_member_prints_its_text_place_loop_values_and_label() {
    let line = line!() + 6;
    csp! {
        model Stairs {
            var x: [i32; 5] in 0..9;
            /// Each is above the last.
            for i in 1..5 {
                x[i - 1] < x[i];
            }
        }
    }
    let model = Stairs::new().unwrap();
    assert_eq!(model.conflict(), None);
    let (conflict, call) = (model.solver().assume(model.vars().x[2].le(1)).conflict().unwrap(), line!());
    let (file, label) = (file!(), "(Each is above the last.)");
    let expected = format!(
        "these 3 cannot hold together:
  {file}:{line}: `x[i - 1] < x[i]` with i = 1 {label}
  {file}:{line}: `x[i - 1] < x[i]` with i = 2 {label}
  {file}:{call}: the assumption `x[2] <= 1`"
    );
    assert_eq!(conflict.to_string(), expected);
}

#[test]
fn a_member_says_under_which_condition_it_applies() {
    csp! { model Either { var p: bool; var x in 0..3; if p { x > 5; } else { x < 0; } } }
    let text = Either::new().unwrap().conflict().unwrap().to_string();
    assert!(text.contains("`x > 5`, under `if p`\n") && text.ends_with("`x < 0`, in the `else` of `if p`"), "{text}");
}

#[test]
fn assumptions_alone_can_clash() {
    csp! { enum Size { Small, Large } model Free { var size: Size; var n: u64 in 0..5; n >= 1; } }
    let model = Free::new().unwrap();
    let (solver, FreeVars { size, n }) = (|| model.solver(), model.vars());
    let found = solver().assume(size.eq(Size::Small)).assume(n.eq(3)).assume(size.ne(Size::Small)).conflict();
    assert_eq!(texts(found), ["assume size == Small", "assume size != Small"]);
    assert_eq!(texts(solver().assume(n.eq(7)).conflict()), ["assume n == 7"]);
    assert_eq!(solver().assume(n.ge(u64::MAX)).conflict().unwrap().len(), 1);
    assert_eq!(texts(solver().assume(n.le(0)).assume(n.le(0)).conflict()), ["n >= 1", "assume n <= 0"]);
}

#[test]
fn an_empty_domain_or_a_false_fact_is_a_conflict_by_itself() {
    csp! {
        model Empty(n: i32) { var x in 0..3; x > 1; var y in 0..n; y > 0; }
        model Fact(n: i32) { n > 0; }
    }
    assert_eq!(texts(Empty::new(0).unwrap().conflict()), ["var y in 0..n"]);
    assert_eq!(texts(Empty::new(1).unwrap().conflict()), ["y > 0"]);
    assert_eq!(texts(Fact::new(0).unwrap().conflict()), ["n > 0"]);
    assert_eq!(Fact::new(1).unwrap().conflict(), None);
}

#[test]
fn a_definition_or_an_objective_is_a_member_only_where_it_has_no_value() {
    csp! {
        model Ratio(divisor: i32) {
            var x, y in 0..=6;
            var total: i32 = x + y;
            var ratio: i32 = x / y;
            y == divisor;
            ratio > 0;
            total < 9;
        }
        model Aim { var x, y in 0..=6; y < 1; x > 2; maximize x / y; }
    }
    assert_eq!(texts(Ratio::new(0).unwrap().conflict()), ["var ratio: i32 = x / y", "y == divisor"]);
    assert_eq!(texts(Ratio::new(5).unwrap().conflict()), ["y == divisor", "ratio > 0", "total < 9"]);
    assert_eq!(Ratio::new(4).unwrap().conflict(), None);
    assert_eq!(Aim::new().unwrap().solve(), Outcome::Infeasible);
    assert_eq!(texts(Aim::new().unwrap().conflict()), ["y < 1", "maximize x / y"]);
}

#[test]
fn a_rule_uses_no_constraint_that_is_left_out() {
    csp! {
        rule transitivity: x < y, y < z => x < z;
        model Ring { var x: [i32; 6]; for i in 0..6 { x[i] < x[(i + 1) % 6]; } }
    }
    assert_eq!(Ring::new().unwrap().conflict().unwrap().len(), 6);
}

#[test]
fn a_cycle_over_wide_domains_is_found_without_walking_them() {
    csp! { model Cycle { var x, y, z: i64 in 0..1_i64 << 60; x < y; z != 4; y <= z; z < x + 1; } }
    let conflict = Cycle::new().unwrap().solver().time_limit(Duration::from_secs(60)).conflict();
    assert_eq!(texts(conflict), ["x < y", "y <= z", "z < x + 1"]);
}

#[test]
fn five_are_found_among_ten_thousand() {
    let planted = |conflict: Conflict| conflict.to_string().matches("(planted)").count() == 5 && conflict.len() == 5;
    assert!(planted(haystack::orders(10_000).conflict().unwrap()));
    assert!(planted(haystack::chain(10_000).conflict().unwrap()));
    assert!(planted(haystack::colours(10_000).conflict().unwrap()));
}

#[test]
fn a_limit_gives_what_is_known_and_says_so() {
    let model = Queens::new(3).unwrap();
    let mut stages = Vec::new();
    for limit in 0..200 {
        let mut solver = model.solver().node_limit(limit);
        let conflict = solver.conflict();
        let stage = conflict.as_ref().map(Conflict::is_minimal);
        assert_eq!(solver.stats().complete, stage == Some(true));
        if let Some(conflict) = conflict {
            assert_eq!(conflict.len(), 3);
            assert_eq!(conflict.to_string().contains("may not be minimal"), !conflict.is_minimal());
        }
        stages.push(stage);
    }
    stages.dedup();
    assert_eq!(stages, [None, Some(false), Some(true)]);
}

#[test]
fn a_search_by_single_values_does_not_stall_on_a_domain_that_has_lost_its_constraint() {
    csp_runtime::csp! {
        model Divisors(most: i64) {
            var x: i64 in [2_147_483_650_i64];
            var q: i64 in -most..=most;
            q in [-most, most];
            x % q == 1;
            search [q] by random_value;
        }
    }
    let mut solver = Divisors::new(1 << 61).unwrap().solver().time_limit(Duration::from_secs(20));
    let conflict = solver.conflict().unwrap();
    assert_eq!((conflict.len(), conflict.is_minimal()), (2, true));
}
