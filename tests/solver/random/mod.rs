//! Random models over every operator, compiled through the macro and compared with brute force.
//!
//! `CSP_RANDOM_SEED=n cargo test --test solver random` compiles other models.

mod data;
mod evaluate;
mod generate;
#[path = "../../explain/replay.rs"]
mod replay;
mod tree;

use std::collections::BTreeMap;
use std::time::Duration;

use csp_runtime::prelude::*;
use csp_runtime::{Solution, Solver};
use data::{Data, Scale};
pub use generate::Dice;
pub use replay::replay;

const CASES: u64 = 150;

csp! {
    enum Colour { Red, Green, Blue }

    constraint divides(a, b) = b % a == 0;
}

const COLOURS: [Colour; 3] = [Colour::Red, Colour::Green, Colour::Blue];

/// A compiled model with its data. Solutions are flat, with the defined variable last.
trait Compiled: Sized {
    type Solution: Solution;

    fn build(data: &Data) -> Result<Self, ModelError>;
    fn fresh_solver(&self) -> Solver<Self::Solution>;
    fn accepts(&self, values: &[i64]) -> bool;
    /// The values and the objective.
    fn read(solution: &Self::Solution) -> (Vec<i64>, i64);
}

macro_rules! compiled {
    ($index:literal, $test:ident, $model:ident, $solution:ident) => {
        impl Compiled for $model {
            type Solution = $solution;

            fn build(data: &Data) -> Result<Self, ModelError> {
                Self::new(data)
            }

            fn fresh_solver(&self) -> Solver<$solution> {
                // The limit only turns a hang into a failure.
                self.solver().time_limit(Duration::from_secs(20))
            }

            fn accepts(&self, values: &[i64]) -> bool {
                let &[x, y, z, q0, q1, q2, g0, g1, g2, g3, p, b0, b1, c, v] = values else { return false };
                let (q, g, b, c) = (vec![q0, q1, q2], [[g0, g1], [g2, g3]], [b0 == 1, b1 == 1], COLOURS[c as usize]);
                self.check(&$solution {
                    x,
                    y,
                    z,
                    q,
                    g,
                    p: p == 1,
                    b,
                    c,
                    v,
                    __set_by_the_solver__use_prefer_to_suggest_values: Default::default(),
                })
                .is_ok()
            }

            fn read(s: &$solution) -> (Vec<i64>, i64) {
                let rest = [s.p.into(), s.b[0].into(), s.b[1].into(), s.c as i64, s.v];
                ([&[s.x, s.y, s.z], &s.q[..], s.g.as_flattened(), &rest].concat(), s.objective())
            }
        }

        #[test]
        fn $test() {
            agrees_with_brute_force::<$model>($index);
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/random_models.rs"));

fn agrees_with_brute_force<M: Compiled>(index: usize) {
    let model = &generate::models(SEED)[index];
    let (mut failures, mut with_solutions) = (Vec::new(), 0);
    for case in 0..CASES {
        let mut dice = Dice(SEED << 32 | (index as u64) << 16 | case);
        let scale = dice.pick(&[Scale::Small, Scale::Small, Scale::Wide, Scale::NearTheLimit]);
        let data = Data::draw(model, scale, &mut dice);
        match std::panic::catch_unwind(|| compare::<M>(model, &data, scale)) {
            Ok(solutions) => with_solutions += u64::from(solutions > 0),
            Err(_) => failures.push(format!("{}\n{data:?}", data.statements(model))),
        }
    }
    assert!(failures.is_empty(), "these cases failed:\n{}", failures.join("\n\n"));
    assert!(with_solutions > CASES / 8, "only {with_solutions} cases have solutions");
}

/// Gives the number of solutions.
fn compare<M: Compiled>(model: &tree::Model, data: &Data, scale: Scale) -> usize {
    let compiled = match M::build(data) {
        Ok(compiled) => compiled,
        Err(error) => {
            let text = data.statements(model);
            let has_large_literal = [1_i64 << 31, 1 << 61].iter().any(|large| text.contains(&large.to_string()));
            assert!(error.message().contains("2^62") && (scale == Scale::NearTheLimit || has_large_literal), "{error}");
            return 0;
        }
    };
    // Each solution, with its objective where that is defined.
    let mut expected = BTreeMap::new();
    for mut values in data.assignments() {
        let mut scope = data.scope(&values);
        let defined = if data.on[0] { scope.value(&model.definition) } else { Some(0) };
        let groups = model.groups.iter().zip(&data.on[1..]);
        let holds = defined.is_some() && groups.into_iter().all(|(group, &on)| !on || scope.satisfies(group));
        values.push(defined.unwrap_or(0) as i64);
        assert_eq!(compiled.accepts(&values), holds, "check of {values:?}");
        if holds {
            expected.insert(values, scope.value(&model.objective));
        }
    }
    let objectives = expected.values().copied().flatten();
    let optimum = if model.maximize { objectives.max() } else { objectives.min() };
    for learning in [false, true] {
        let mut solver = compiled.fresh_solver().learning(learning);
        let mut listed: Vec<_> = solver.solutions().map(|solution| M::read(&solution).0).collect();
        assert!(solver.stats().complete, "no end, learning: {learning}");
        listed.sort();
        assert!(listed.iter().eq(expected.keys()), "{} of {}, learning: {learning}", listed.len(), expected.len());
        assert_eq!(solver.count(), Ok(expected.len() as u128), "learning: {learning}");
        let outcome = solver.solve().map(|solution| M::read(&solution));
        let outcome = outcome.map(|(values, objective)| (expected.get(&values).copied(), i128::from(objective)));
        let best = optimum.map_or(Outcome::Infeasible, |best| Outcome::Optimal((Some(Some(best)), best)));
        assert_eq!(outcome, best, "learning: {learning}");
    }
    let mut solver = compiled.fresh_solver().trace_limit(5000);
    assert_eq!((solver.conflict().is_none(), solver.stats().complete), (optimum.is_some(), true), "conflict");
    let trace = solver.trace();
    let best = replay(&trace).last().map(|values| expected[values]);
    assert!(trace.cut().is_some() || best == optimum.map(Some), "{trace}");
    expected.len()
}
