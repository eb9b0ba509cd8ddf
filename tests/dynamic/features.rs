//! The solver's features on a model that is made at run time.

use std::time::Duration;

use csp_runtime::dynamic::*;
use csp_runtime::{CountError, Outcome, Subproblem, SubproblemError};

fn queens(n: usize) -> (Model, Vec<IntVar>) {
    let mut m = Model::new();
    let q: Vec<_> = (0..n).map(|i| m.int(format!("q{i}"), 0..n)).collect();
    m.require(all_different(&q));
    m.require(all_different((0..n).map(|i| q[i] + i)));
    m.require(all_different((0..n).map(|i| q[i] - i)));
    (m, q)
}

#[test]
fn limits_threads_and_assumptions() {
    let (m, q) = queens(8);
    let problem = m.build().unwrap();
    assert_eq!(problem.solver().threads(2).count(), Ok(92));
    assert_eq!(problem.solver().assume(q[0].eq(0)).count(), Ok(4));
    assert_eq!(problem.solver().assume(q[0].gt(0)).assume(q[0].lt(2)).count(), Ok(8));
    assert_eq!(problem.solver().node_limit(3).count(), Err(CountError::Stopped));
    let mut endless = queens(30).0.build().unwrap().solver().time_limit(Duration::from_millis(10));
    assert_eq!(endless.count(), Err(CountError::Stopped));
}

#[test]
fn each_split_and_order_reaches_the_search() {
    let first = |order, split| {
        let mut m = Model::new();
        let xs = [m.int("a", 1..=4), m.int("b", 1..=2), m.int("c", 0..=3), m.int("d", 1..=9)];
        m.search(xs, order, split);
        let solutions: Vec<_> = m.build().unwrap().solutions().collect();
        // The variable that is split first is the last to change.
        let change = |&x: &IntVar| solutions.iter().position(|later| later.value(x) != solutions[0].value(x));
        (xs.iter().position(|x| change(x) == xs.iter().map(change).max().flatten()).unwrap(), solutions[0].value(xs[3]))
    };
    assert_eq!(first(Order::InputOrder, Split::MinValue), (0, 1));
    assert_eq!(first(Order::FirstFail, Split::MaxValue), (1, 9));
    assert_eq!(first(Order::Smallest, Split::EachValue), (2, 1));
    assert_eq!(first(Order::Largest, Split::EachValue), (3, 1));
}

#[test]
fn hints_start_or_steer_the_search() {
    let (mut m, q) = queens(8);
    let last = m.build().unwrap().solutions().last().unwrap();
    assert_eq!(m.build().unwrap().solver().hint(&last).solve(), Outcome::Feasible(last.clone()));
    q.iter().for_each(|&x| m.hint(x, last.value(x)));
    assert_eq!(m.build().unwrap().solve(), Outcome::Feasible(last));

    let mut m = Model::new();
    let (x, y) = (m.int("x", 0..50), m.int("y", 0..50));
    m.require(x.lt(y));
    m.hint(x, 31);
    assert_eq!(m.build().unwrap().solve().solution().unwrap().value(x), 31);
}

#[test]
fn stronger_propagation_prunes_more() {
    let left = |how| {
        let mut m = Model::new();
        let (x, y) = (m.int("x", 0..10), m.int("y", 0..10));
        m.require(((x + y).le(1) | (x + y).ge(17)).propagate(how));
        m.build().unwrap().propagate().unwrap().of(x).to_string()
    };
    assert_eq!(left(Propagate::Value), "{0..=9}");
    assert_eq!(left(Propagate::Constructive), "{0, 1, 8, 9}");
    assert_eq!(left(Propagate::Domain), "{0, 1, 8, 9}");
}

#[test]
fn an_array_may_have_any_number_of_dimensions() {
    let plane = |a: i64| Array::from_rows((0..a).map(|b| Array::new((0..=b).map(|c| 100 * a + 10 * b + c))));
    let mut m = Model::new();
    let at = ["a", "b", "c"].map(|name| m.int(name, -1..5));
    let cell = m.define_int("cell", Array::from_rows((0..4).map(plane)).cell(at));
    let problem = m.build().unwrap();
    assert_eq!(problem.count(), Ok(10));
    for solution in problem.solutions() {
        assert_eq!(solution.value(cell), at.iter().fold(0, |number, digit| 10 * number + solution.value(digit)));
        problem.check(&solution).unwrap();
    }
}

#[test]
fn large_data_serves_each_of_its_uses() {
    let squares = Array::new((0..500).map(|i| i * i));
    let (steps, odd) = (Table::from((0..499).map(|i| [i, i + 1])), (0..500).map(|i| 2 * i + 1).collect::<Set>());
    let mut m = Model::new();
    let xs: Vec<_> = (0..5).map(|_| m.int("x", 0..1000)).collect();
    xs.windows(2).for_each(|pair| m.require(table(pair, &steps)));
    m.require(xs[0].is_in(&odd) & !xs[1].is_in(&odd));
    m.maximize(sum(xs.iter().map(|x| squares.at(x))));
    let problem = m.build().unwrap();
    let best = problem.solve().solution().unwrap();
    assert_eq!(best.objective(), (495..500).map(|i| i * i).sum::<i64>());
    problem.check(&best).unwrap();
}

#[test]
fn messages_speak_in_the_users_names() {
    let mut m = Model::new();
    let (x, y, on) = (m.int("x", [1, 3, 5]), m.int("y", 0..4), m.bool("on"));
    let gap = m.define_int("gap", x - y);
    let wide = m.define_bool("wide", gap.ge(4));
    m.require((2 * (x - 1) - 3 * y).ge(8) | on);
    m.require_labelled(String::from("switched off"), !on);
    let problem = m.build().unwrap();
    let conflict = problem.solver().assume(wide.eq(false)).conflict().unwrap();
    assert_eq!(crate::named(&conflict), ["2 * (x - 1) - 3 * y >= 8 || on", "switched off", "wide == false"]);
    assert!(conflict.to_string().contains("`!on` (switched off)"));

    let mut solution = problem.solve().solution().unwrap();
    assert_eq!(solution.to_string(), "x = 5\ny = 0\non = false\ngap = 5\nwide = true");
    solution.set(y, 1);
    assert_eq!(problem.check(&solution).unwrap_err().message(), "`gap = 5` differs from its definition");
    solution.set(x, 2);
    assert_eq!(problem.check(&solution).unwrap_err().message(), "`x = 2` is outside its domain");
    assert!(queens(4).0.build().unwrap().check(&solution).is_err());
    assert!(problem.solver().trace().to_string().contains("switched off"));

    m.int("nothing", 3..3);
    assert_eq!(crate::named(&m.build().unwrap().conflict().unwrap()), ["var nothing in {}"]);
}

#[test]
fn a_subproblem_knows_its_model_by_content() {
    let parts = queens(6).0.build().unwrap().solver().split(4);
    let sent: Vec<Subproblem> = serde_json::from_str(&serde_json::to_string(&parts).unwrap()).unwrap();
    let (mut m, q) = queens(6);
    let again = m.build().unwrap();
    assert_eq!(sent.iter().map(|part| again.solver().within(part).unwrap().count().unwrap()).sum::<u128>(), 4);
    m.require(q[0].ne(1));
    for other in [m, queens(7).0] {
        assert_eq!(other.build().unwrap().solver().within(&sent[0]).err(), Some(SubproblemError::OtherData));
    }
}

#[test]
fn a_solution_is_stored_with_its_names() {
    let mut m = Model::new();
    let (x, on) = (m.int("x", 0..4), m.bool("on"));
    m.maximize(x + on);
    let problem = m.build().unwrap();
    let best = problem.solve().solution().unwrap();
    let text = serde_json::to_string(&best).unwrap();
    assert_eq!(text, r#"{"variables":[["x",{"int":3}],["on",{"bool":true}]],"objective":4}"#);
    let read: Solution = serde_json::from_str(&text).unwrap();
    assert_eq!((read.value(x), read.value(on), read.objective(), &read), (3, true, 4, &best));
    problem.check(&read).unwrap();
}
