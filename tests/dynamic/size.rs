//! Expressions that are long, or shared, stay linear.

use csp_runtime::dynamic::*;

const LONG: usize = 100_000;

#[test]
fn a_long_chain_is_one_level_however_it_is_grown() {
    let sums: [fn(IntExpr, BoolVar) -> IntExpr; 4] =
        [|total, p| total + p, |total, p| p + total, |total, p| &total + p, |total, p| -(-total - p)];
    let mut m = Model::new();
    let ps: Vec<_> = (0..LONG).map(|_| m.bool("")).collect();
    for add in sums {
        m.require(ps.iter().copied().fold(IntExpr::default(), add).le(0));
    }
    m.require(ps.iter().fold(BoolExpr::from(true), |rest, p| !p & rest));
    m.require(!ps.iter().fold(BoolExpr::from(false), |rest, p| &rest | p));
    let problem = m.build().unwrap();
    let domains = problem.propagate().unwrap();
    assert!(ps.iter().all(|&p| domains.of(p).value() == Some(false)));
}

#[test]
fn an_expression_with_many_uses_is_posted_once() {
    let mut m = Model::new();
    let x = m.int("x", 0..5);
    // As trees these would have 2^2000 nodes.
    let number = (0..2000).fold(IntExpr::from(x), |e, _| max([&e, &(&e - 1)]));
    let truth = (0..2000).fold(number.ge(2), |p, _| &p & x.ge(0) | &p & x.lt(0));
    assert_eq!(m.build().unwrap().solver().require(&truth).unwrap().count(), Ok(3));
    m.require(truth);
    let problem = m.build().unwrap();
    assert_eq!(problem.solutions().filter(|solution| problem.check(solution).is_ok()).count(), 3);
    assert!(format!("{number:?}").len() < 200);
}

#[test]
fn running_totals_share_their_terms() {
    let mut m = Model::new();
    let mut total = IntExpr::default();
    for day in 1..=10_000 {
        total += m.int("made", 0..=1);
        m.require(total.ge(day));
    }
    assert_eq!(m.build().unwrap().count(), Ok(1));
}

#[test]
fn a_solver_takes_many_constraints_one_at_a_time() {
    let mut m = Model::new();
    let xs: Vec<_> = (0..10_000).map(|_| m.int("x", 0..3)).collect();
    let mut solver = m.build().unwrap().solver();
    for pair in xs.windows(2) {
        solver = solver.require(pair[0].eq(pair[1])).unwrap();
    }
    assert_eq!(solver.count(), Ok(3));
}

#[test]
fn names_and_labels_are_freed_with_their_model() {
    let kept = allocation_counter::measure(|| {
        let mut m = Model::new();
        let x = m.int(format!("x{}", 1), 0..3);
        m.require_labelled(format!("rule {}", 1), x.ge(2));
        let solver = m.build().unwrap().solver();
        let conflict = solver.require_labelled(format!("rule {}", 2), x.le(1)).unwrap().conflict().unwrap();
        assert_eq!(crate::named(&conflict), ["rule 1", "rule 2"]);
    });
    assert_eq!(kept.bytes_current, 0);
}
