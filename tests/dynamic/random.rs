//! Random models against brute force. `CSP_RANDOM_SEED=n` draws others.

use csp_runtime::dynamic::{BoolVar, IntVar, Model, Order, Solution, Split};
use csp_runtime::trace::Derivation;

use crate::generate::{Bool, Generator};

const CASES: u64 = 300;
const DOMAINS: [&[i64]; 5] = [&[0, 1, 2], &[-2, -1, 0, 1], &[-1, 1, 3], &[0, 1], &[0, 2, 3]];

struct Case {
    model: Model,
    generator: Generator,
    xs: Vec<IntVar>,
    ps: Vec<BoolVar>,
    /// Every assignment, with the Booleans last.
    rows: Vec<Vec<i64>>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let (mut model, mut generator) = (Model::new(), Generator::new(seed));
        let domains = [generator.pick(&DOMAINS), generator.pick(&DOMAINS), generator.pick(&DOMAINS), &[0, 1], &[0, 1]];
        let xs: Vec<_> = (0..3).map(|i| model.int(format!("x{i}"), domains[i])).collect();
        let ps = vec![model.bool("p"), model.bool("q")];
        let rows = domains.iter().fold(vec![Vec::new()], |rows, domain| {
            rows.iter().flat_map(|row| domain.iter().map(|&value| [&row[..], &[value]].concat())).collect::<Vec<_>>()
        });
        generator.rows = rows.len();
        generator.ints = (0..3).map(|i| (xs[i].into(), rows.iter().map(|row| Some(row[i])).collect())).collect();
        generator.bools = (0..2).map(|i| (ps[i].into(), rows.iter().map(|row| row[3 + i] == 1).collect())).collect();
        Self { model, generator, xs, ps, rows }
    }

    fn row_of(&self, solution: &Solution) -> usize {
        let ints = self.xs.iter().map(|&x| solution.value(x));
        let values: Vec<_> = ints.chain(self.ps.iter().map(|&p| solution.value(p).into())).collect();
        self.rows.iter().position(|row| *row == values).unwrap()
    }

    fn meeting<'a>(&self, constraints: impl Iterator<Item = &'a Bool> + Clone) -> Vec<usize> {
        (0..self.rows.len()).filter(|&row| constraints.clone().all(|constraint| constraint.1[row])).collect()
    }
}

fn seeds() -> impl Iterator<Item = u64> {
    let first = std::env::var("CSP_RANDOM_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap() * CASES);
    first..first + CASES
}

#[test]
fn solutions_counts_and_optima_agree_with_brute_force() {
    let mut feasible = 0;
    for seed in seeds() {
        let mut case = Case::new(seed);
        let (generator, model) = (&mut case.generator, &mut case.model);
        let mut constraints = vec![generator.bool(3)];
        model.require(&constraints[0].0);
        let definition = (generator.below(3) == 0).then(|| generator.int(2)).map(|(value, values)| {
            let defined = model.define_int("d", value);
            constraints.push((true.into(), values.iter().map(Option::is_some).collect()));
            generator.ints.push((defined.into(), values.clone()));
            (defined, values)
        });
        let ((objective, values), sign) = (generator.int(2), generator.pick(&[1, -1]));
        if sign == 1 {
            model.minimize(objective)
        } else {
            model.maximize(objective)
        }
        if generator.below(2) == 0 {
            use {Order::*, Split::*};
            let order = generator.pick(&[InputOrder, FirstFail, Smallest, Largest, DomWdeg, Random]);
            let split = generator.pick(&[MinValue, MaxValue, Bisect, EachValue, RandomValue, RandomSplit]);
            model.search([generator.int(1).0, generator.int(0).0], order, split);
        }
        if generator.below(3) == 0 {
            model.hint(generator.pick(&case.xs), generator.small());
        }
        let (problem, added) = (model.build().unwrap(), generator.bool(2));
        let context = format!("seed {seed}: {:?}, {:?}", constraints[0].0, added.0);

        let stated = case.meeting(constraints.iter());
        let both = case.meeting(constraints.iter().chain([&added]));
        for learning in [false, true] {
            let plain = problem.solver().learning(learning);
            let extended = problem.solver().learning(learning).require(&added.0).unwrap();
            for (mut solver, expected) in [(plain, &stated), (extended, &both)] {
                let mut found: Vec<_> = solver.solutions().map(|solution| case.row_of(&solution)).collect();
                found.sort_unstable();
                assert_eq!(&found, expected, "{context}");
                assert_eq!(solver.count(), Ok(expected.len() as u128), "{context}");
                let best = expected.iter().filter_map(|&row| values[row]).min_by_key(|value| sign * value);
                assert_eq!(solver.solve().solution().map(|best| best.objective()), best, "{context}");
            }
        }

        let Some(mut probe) = problem.solutions().next() else { continue };
        feasible += 1;
        for (row, assignment) in case.rows.iter().enumerate() {
            case.xs.iter().zip(assignment).for_each(|(&x, &value)| probe.set(x, value));
            case.ps.iter().zip(&assignment[3..]).for_each(|(&p, &value)| probe.set(p, value == 1));
            definition.iter().for_each(|(defined, values)| probe.set(*defined, values[row].unwrap_or(0)));
            assert_eq!(problem.check(&probe).is_ok(), stated.contains(&row), "{context}");
        }
    }
    assert!(feasible > CASES / 2);
}

#[test]
fn conflicts_are_minimal_and_traces_and_splits_hold_each_solution() {
    let mut conflicts = 0;
    for seed in seeds() {
        let mut case = Case::new(seed);
        let constraints: Vec<_> = (0..4).map(|_| case.generator.bool(2)).collect();
        (0..2).for_each(|at| case.model.require_labelled(at.to_string(), &constraints[at].0));
        let problem = case.model.build().unwrap();
        let solver = || {
            (2..4).try_fold(problem.solver(), |solver, at| solver.require_labelled(at.to_string(), &constraints[at].0))
        };
        let expected = case.meeting(constraints.iter()).len();
        assert_eq!(solver().unwrap().trace().count(Derivation::Successful), expected, "seed {seed}");
        let parts = solver().unwrap().split(3);
        let counts = parts.iter().map(|part| solver().unwrap().within(part).unwrap().count().unwrap());
        assert_eq!(counts.sum::<u128>(), expected as u128, "seed {seed}");

        let conflict = solver().unwrap().conflict();
        assert_eq!(conflict.is_some(), expected == 0, "seed {seed}");
        let Some(conflict) = conflict else { continue };
        conflicts += 1;
        let members: Vec<usize> = crate::named(&conflict).iter().map(|label| label.parse().unwrap()).collect();
        let without = |left_out| case.meeting(members.iter().filter(|&&at| at != left_out).map(|&at| &constraints[at]));
        assert!(without(usize::MAX).is_empty(), "seed {seed}");
        assert!(members.iter().all(|&at| !without(at).is_empty()), "seed {seed}");
    }
    assert!(conflicts > CASES / 10);
}
