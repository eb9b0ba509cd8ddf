//! What a model refuses, and how it says so.

use csp_runtime::dynamic::*;

/// Why a model with `x` and `y` in `0..=2^40` refuses a constraint. Its solver must give the same reason.
fn refusal(constraint: impl FnOnce(IntVar, IntVar) -> BoolExpr) -> String {
    let mut m = Model::new();
    let constraint = constraint(m.int("x", 0..=1_i64 << 40), m.int("y", 0..=1_i64 << 40));
    let required = m.build().unwrap().solver().require_labelled("rule 7", &constraint).unwrap_err();
    m.require_labelled("rule 7", constraint);
    let stated = m.build().unwrap_err();
    for error in [&stated, &required] {
        assert_eq!((error.message(), error.origin().label()), (stated.message(), Some("rule 7")));
        assert_eq!(error.origin().file, file!());
    }
    stated.message().to_owned()
}

#[test]
fn a_variable_of_another_model_is_refused_wherever_it_stands() {
    let mut other = Model::new();
    let (z, p) = (other.int("z", 0..3), other.bool("p"));
    let uses: [&dyn Fn(IntVar) -> BoolExpr; 6] = [
        &|x| x.le(z),
        &|x| (x + 0 * z).eq(1),
        &|x| x.eq(1) | p,
        &|_| z.ne(1).into(),
        &|x| all_different([x, z]),
        &|x| Array::new([x, z]).at(0).ge(0),
    ];
    for constraint in uses {
        assert_eq!(refusal(|x, _| constraint(x)), "a variable belongs to another model");
    }
    let statements: [&dyn Fn(&mut Model); 4] =
        [&|m| m.minimize(z), &|m| m.search([z], Order::FirstFail, Split::Bisect), &|m| m.hint(p, true), &|m| {
            _ = m.define_int("d", z + 1)
        }];
    for state in statements {
        let mut m = Model::new();
        let _ = (m.int("z", 0..3), m.bool("p"));
        state(&mut m);
        assert!(m.build().unwrap_err().message().contains("another model"));
    }
}

#[test]
fn clones_share_only_the_variables_that_came_before() {
    let mut m = Model::new();
    let x = m.int("x", 0..3);
    let (first, mut copy) = (m.build().unwrap(), m.clone());
    let (y, z) = (m.int("y", 0..3), copy.int("z", 0..3));
    copy.require(x.lt(z));
    assert_eq!((copy.build().unwrap().count(), m.build().unwrap().count(), first.count()), (Ok(3), Ok(9), Ok(3)));
    assert_eq!(first.solve().solution().unwrap().get(y), None);
    assert!(first.solver().require(y.eq(0)).is_err());
    copy.require(x.lt(y));
    assert!(copy.build().is_err());
}

#[test]
fn overflow_is_refused() {
    assert!(refusal(|x, y| (x * y).ge(1)).contains("2^62"));
    assert!(refusal(|x, _| (x + u128::MAX).ge(1)).contains("2^62"));
    assert!(refusal(|x, y| (x * i64::MAX * i64::MAX * i64::MAX).ge(y)).contains("2^62"));
    assert!(refusal(|x, _| (0..200).fold(x + 0, |total, _| &total + &total).ge(1)).contains("2^62"));
    assert!(refusal(|x, _| Array::new([i64::MAX, 0]).at(x).ge(0)).contains("2^62"));
    for domain in [Set::from(0..), Set::from([u64::MAX]), Set::from(i128::MIN..0)] {
        let mut m = Model::new();
        m.int("wide", domain);
        assert!(m.build().unwrap_err().origin().text().starts_with("var wide in"));
    }
}

#[test]
fn values_beyond_every_domain_compare_rightly() {
    let mut m = Model::new();
    let x = m.int("x", -1..=1);
    m.require(x.lt(u128::MAX) & x.gt(i128::MIN) & x.ne(i64::MIN) & !x.lt(i64::MIN) & !x.gt(i64::MAX));
    m.require(x.is_in(i128::MIN..i128::MAX) & x.is_in(..2) & !table([x], [[u64::MAX]]));
    let problem = m.build().unwrap();
    assert_eq!(problem.solutions().filter(|solution| problem.check(solution).is_ok()).count(), 3);
}

#[test]
fn data_of_the_wrong_shape_is_refused() {
    assert!(refusal(|x, y| no_overlap([x, y], [1])).contains("lengths must match"));
    assert!(refusal(|x, y| table([x, y], [[1, 2, 3]])).contains("lengths must match"));
    assert!(refusal(|x, y| Array::new([1]).cell([x, y]).eq(1)).contains("1 dimension"));
    assert!(refusal(|x, _| Array::from_rows([Array::new([1])]).at(x).eq(1)).contains("2 dimension"));
    let (flat, square) = (Array::new([1]), Array::from_rows([Array::new([1])]));
    for rows in [[flat.clone(), square.clone()], [square, flat]] {
        assert!(refusal(|x, _| Array::from_rows(rows).cell([x; 3]).eq(1)).contains("number of dimensions"));
    }
}

#[test]
fn a_second_objective_is_refused() {
    let mut m = Model::new();
    let x = m.int("x", 0..3);
    m.minimize(x);
    m.maximize(x + 1);
    let error = m.build().unwrap_err();
    assert_eq!((error.origin().text(), error.origin().line), ("maximize x + 1", line!() - 2));
}

#[test]
fn nesting_is_solved_up_to_the_limit_and_refused_past_it() {
    type Wrap = fn(BoolExpr, IntVar) -> BoolExpr;
    // Each with the levels that it adds. All leave the truth as it is.
    let wraps: [(usize, Wrap); 8] = [
        (2, |p, _| !!p),
        (2, |p, x| p & x.ge(0) | x.lt(0)),
        (1, |p, _| (p + 1).ge(2)),
        (2, |p, _| max([p]).ge(1)),
        (2, |p, _| if_else(p, 1, 0).ge(1)),
        (2, |p, _| Array::new([0, 1]).at(p).ge(1)),
        (1, |p, _| lex_le([1], [p])),
        (2, |p, x| x.ge(0).implies(p).propagate(Propagate::Domain)),
    ];
    for (levels, wrap) in wraps {
        let nested = |x: IntVar, times| (0..times).fold(x.ge(1).into(), |p, _| wrap(p, x));
        let mut m = Model::new();
        let x = m.int("x", 0..3);
        m.require(nested(x, (DEEPEST - 1) / levels));
        let problem = m.build().unwrap();
        assert_eq!(problem.solutions().filter(|solution| problem.check(solution).is_ok()).count(), 2);
        assert!(refusal(|x, _| nested(x, DEEPEST / levels + 1)).contains("nests more than"));
        assert!(refusal(|x, _| nested(x, 20_000)).contains("nests more than"));
    }
}
