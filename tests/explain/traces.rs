use csp_runtime::Trace;
use csp_runtime::harness::Dice;
use csp_runtime::prelude::*;
use csp_runtime::trace::{Cut, Derivation};

use crate::replay::replay;
use crate::{Queens, mixed};

/// Asserts that the text has lines that start with each of these, once the tree's lines are gone.
#[track_caller]
fn shows(trace: &Trace, starts: &[&str]) {
    let text = trace.to_string();
    for start in starts {
        let mut lines = text.lines().map(|line| line.trim_start_matches(['│', '├', '└', '─', ' ']));
        assert!(lines.any(|line| line.starts_with(start)), "no `{start}` in\n{text}");
    }
}

#[test]
fn replaying_the_steps_gives_every_node_its_domains_and_the_leaves_are_the_solutions() {
    for seed in 0..150 {
        let picks = mixed::draw(&mut Dice::new(seed), 2 + seed as usize % 3);
        let model = mixed::build(&picks);
        let trace = model.solver().trace();
        let mut found = replay(&trace);
        found.sort();
        let solutions = mixed::assignments().filter(|assignment| model.check(assignment).is_ok());
        let expected: Vec<Vec<i64>> =
            solutions.map(|s| s.x.into_iter().chain([s.spread]).map(i64::from).collect()).collect();
        assert_eq!(found, expected, "seed {seed}");
        assert_eq!(trace.cut(), None);
    }
}

#[test]
fn each_node_has_the_domains_that_untraced_propagation_gives_its_branches() {
    let model = Queens::new(6).unwrap();
    let trace = model.solver().trace();
    for (index, node) in trace.nodes().iter().enumerate() {
        let mut solver = model.solver();
        for above in std::iter::successors(Some(node), |node| Some(&trace.nodes()[node.parent?])) {
            for (variable, gone) in above.steps.first().into_iter().flat_map(|split| &split.removed) {
                let q = model.vars().q[*variable];
                solver = gone.iter().fold(solver, |solver, value| solver.assume(q.ne(value as usize)));
            }
        }
        let listed = |domain: &csp_runtime::Domain<usize>| domain.iter().map(|value| value as i64).collect();
        let expected: Option<Vec<Vec<i64>>> = solver.propagate().map(|domains| domains.q.iter().map(listed).collect());
        let traced = trace.domains(index).iter().map(|values| values.iter().collect()).collect();
        assert_eq!((node.derivation != Derivation::Failed).then_some(traced), expected);
    }
}

#[test]
fn a_trace_is_the_tree_of_the_plain_search() {
    csp! {
        split ends(x) => x == lo(x) | x == hi(x) | x > lo(x) && x < hi(x);
        model Ruler {
            var mark: [i32; 5] in 0..=16;
            mark[0] == 0;
            for i in 1..5 { mark[i - 1] < mark[i]; }
            all_different(mark[j] - mark[i] for i in 0..5 for j in i + 1..5);
            search [mark[1]] by input_order, each_value;
            search [-mark[2]] by input_order, ends;
            search mark by largest, random_split;
            minimize mark[4];
        }
    }
    let mut solver = Queens::new(7).unwrap().solver();
    let solutions: Vec<Vec<i64>> = solver.solutions().map(|s| s.q.iter().map(|&q| q as i64).collect()).collect();
    let plain = solver.stats();
    assert_eq!(replay(&solver.trace()), solutions);
    assert_eq!((solver.stats().nodes, solver.stats().failures), (plain.nodes, plain.failures));

    let mut lengths = Vec::new();
    let solver = || Ruler::new().unwrap().solver().seed(3);
    assert!(solver().on_solution(|ruler| lengths.push(ruler.objective())).solve().is_optimal());
    let trace = solver().trace();
    assert_eq!(replay(&trace).len(), lengths.len());
    assert_eq!(trace.nodes().iter().filter_map(|node| node.objective).collect::<Vec<_>>(), lengths);
    shows(&trace, &["successful with objective 11", "mark[4] <= 10  by line"]);
}

#[test]
fn steps_speak_in_the_names_of_the_model() {
    csp! {
        enum Light { Red, Amber, Green }
        model Named(price: &[i32]) {
            var light: Light;
            var on: bool;
            var start: [i32; 2] in 0..=9;
            var item: usize in 0..3;
            var late: i32 = start[1] + 1;
            light != Light::Amber;
            if light == Light::Red { on; }
            start[0] + 4 <= start[1] || start[1] + 8 <= start[0];
            for i in 0..1 { abs(start[i] - start[i + 1]) * 2 < price[item]; }
        }
    }
    let model = Named::new(&[5, 20, 30]).unwrap();
    let trace = model.solver().assume(model.vars().late.ge(5)).node_limit(3).trace();
    let names: Vec<&str> = trace.variables().iter().map(|variable| &*variable.name).collect();
    let declared = ["light", "on", "start[0]", "start[1]", "item", "late"];
    let auxiliary =
        ["start[0] + 4 <= start[1]", "start[1] + 8 <= start[0]", "price[item]", "abs(start[0] - start[0 + 1])"];
    assert_eq!(names, [&declared[..], &auxiliary].concat());
    shows(&trace, &["start[1] >= 4  by assumption", "light != Amber  by line", "light == Red => on  by line"]);
    shows(&trace, &["start[1] + 8 > start[0] => start[0] + 4 <= start[1]  by line"]);
    replay(&trace);
}

#[test]
fn steps_name_the_rules_that_fire() {
    csp! {
        enum Kleene { T, F, U }
        #[propagate(rules)]
        relation and3(x: Kleene, y: Kleene, z: Kleene) { (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U) }
        model Gate { var a, b, out: Kleene; b != Kleene::T; and3(a, b, out); }
    }
    shows(&Gate::new().unwrap().solver().trace(), &["b != T => out != T  by rule `y in {F, U} -> z != T` of line"]);
    csp! {
        #[propagate(rules)]
        constraint plus(x, y, z) = x + y == z;
        rule up: plus(x, y, z) => z in lo(x) + lo(y)..=hi(x) + hi(y);
        rule grows: plus(x, y, z), y >= 1 => x < z;
        rule transitivity: x < y, y < z => x < z;
        model Sum { var a, b in 1..=2; var c, d in 0..=9; plus(a, b, c); c < d; }
    }
    let steps = [
        "c <= 4  by rule `up` of line",
        "plus(a, b, c) => a < c  by rule `grows`",
        "a < c, c < d => a < d  by rule `transitivity`",
    ];
    shows(&Sum::new().unwrap().solver().trace(), &steps);
    csp! {
        enum Level { Low, Middle, High }
        #[propagate(rules)]
        constraint capped(x: Level, y: Level) = x != Level::High || y == Level::High;
        rule not_high: capped(x, y), y in [Low, Middle] => x != High;
        model Cap { var u, v: Level; capped(u, v); v != Level::High; }
    }
    shows(&Cap::new().unwrap().solver().trace(), &["v != High => u != High  by rule `not_high` of line"]);
}

#[test]
fn a_trace_says_where_it_is_cut() {
    let model = Queens::new(8).unwrap();
    let mut solver = model.solver().node_limit(50);
    let trace = solver.trace();
    assert_eq!((trace.nodes().len(), trace.cut(), solver.stats().complete), (50, Some(Cut::Nodes(50)), false));
    for form in [trace.to_string(), trace.to_dot(), trace.to_html()] {
        assert!(form.contains("cut at its limit of 50 nodes"));
    }
    let token = CancelToken::new();
    token.cancel();
    let trace = model.solver().cancel(&token).trace();
    assert_eq!((trace.nodes().len(), trace.cut()), (0, Some(Cut::Stopped)));
    assert_eq!(model.solver().trace_limit(500).trace().cut(), Some(Cut::Facts(500)));

    csp! {
        model Creep { var x, y: i64 in 0..1_i64 << 60; x < y; y < x; }
        model Loose { var x in 0..1000; var y in 0..1000; }
    }
    let trace = Creep::new().unwrap().solver().trace_limit(1000).trace();
    assert_eq!((trace.nodes()[0].derivation, trace.cut()), (Derivation::Unfinished, Some(Cut::Facts(1000))));
    assert!(trace.nodes()[0].steps.len() <= 1000);
    replay(&trace);
    assert_eq!(Loose::new().unwrap().solver().trace().cut(), Some(Cut::Nodes(Trace::DEFAULT_NODES)));
}

#[test]
fn a_root_can_fail_or_succeed() {
    csp! {
        model Empty(n: i32) { var x in 0..n; }
        model Nothing { }
    }
    let trace = Empty::new(0).unwrap().solver().trace();
    shows(&trace, &["Empty: 1 node, 0 successful, 1 failed", "false  by line"]);
    assert_eq!((replay(&trace).len(), trace.statements()[0].text), (0, "var x in 0..n"));
    let model = Empty::new(3).unwrap();
    let trace = model.solver().assume(model.vars().x.ge(1)).assume(model.vars().x.eq(0)).trace();
    shows(&trace, &["x == 0, x >= 1 => false  by assumption"]);
    assert_eq!(replay(&Nothing::new().unwrap().solver().trace()), [[0; 0]]);
}
