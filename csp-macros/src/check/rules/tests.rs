//! The checker against brute force, on random rules.

use proc_macro2::Span;
use syn::{Error, Ident};

use super::*;
use crate::check::prover::{Allowance, Answer, Method, find_model};
use crate::logic::{Clause, Comparison, Formula, Name, Operator, Rewrite, Set, Sort, Source, Term};

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn constant(&mut self, size: usize) -> Term {
        Term::Const(self.below(2 * size + 1) as i128 - size as i128)
    }

    fn term(&mut self, depth: usize, leaves: &[Term]) -> Term {
        let kind = self.below(if depth == 0 { 4 } else { 14 });
        let mut operand = || self.term(depth - 1, leaves);
        match kind {
            0 => self.constant(3),
            1..=3 => leaves[self.below(leaves.len())].clone(),
            4..=5 => Term::binary(Operator::Add, operand(), operand()),
            6 => operand().minus(operand()),
            7 => Term::binary(Operator::Min, operand(), operand()),
            8 => Term::binary(Operator::Max, operand(), operand()),
            9 => Term::Abs(Box::new(operand())),
            10 => Term::binary(Operator::Mul, operand(), self.constant(4)),
            11 => Term::binary(Operator::Div, operand(), self.constant(3)),
            12 => Term::binary(Operator::Rem, operand(), self.constant(3)),
            _ => Term::choice(Formula::at_most(operand(), operand()), operand(), operand()),
        }
    }

    fn formula(&mut self, depth: usize, leaves: &[Term]) -> Formula {
        let comparisons = [Comparison::Eq, Comparison::Ne, Comparison::Lt, Comparison::Le];
        match self.below(8) {
            0 => Formula::Or(vec![self.formula(0, leaves), self.formula(depth, leaves)]),
            1 => Formula::In(self.term(depth, leaves), Set::Values(vec![self.constant(2), self.constant(2)])).negated(),
            _ => Formula::Compare(comparisons[self.below(4)], self.term(depth, leaves), self.term(depth, leaves)),
        }
    }
}

fn rule(names: &[&str], premises: Vec<Formula>, conclusion: Formula) -> Rule {
    let clause = |formula| Clause { source: Source::default(), formula };
    Rule {
        rewrites: false,
        name: Ident::new("random", Span::call_site()),
        unproved: false,
        names: names
            .iter()
            .map(|&text| Name { text: text.to_owned(), ident: Ident::new(text, Span::call_site()), sort: Sort::Int })
            .collect(),
        premises: premises.into_iter().map(clause).collect(),
        conclusions: vec![clause(conclusion)],
    }
}

/// Every list of `length` values in `-radius..=radius`.
fn points(length: u32, radius: i128) -> impl Iterator<Item = Vec<i128>> {
    let side = 2 * radius + 1;
    (0..side.pow(length)).map(move |code| (0..length).map(|digit| code / side.pow(digit) % side - radius).collect())
}

/// The values that an error message gives as its counterexample.
fn counterexample(error: &Error) -> Vec<i128> {
    let message = error.to_string();
    let line = message.lines().find_map(|line| line.strip_prefix("counterexample: ")).unwrap();
    line.split(", ").map(|pair| pair.split(" = ").nth(1).unwrap().parse().unwrap()).collect()
}

fn radius(values: &[i128]) -> i128 {
    values.iter().map(|value| value.abs()).max().unwrap()
}

#[test]
fn accepts_no_unsound_rule_and_gives_the_smallest_real_counterexample() {
    let (mut random, leaves) = (Random(1), [0, 1, 2].map(Term::Name));
    let (mut proved, mut refuted) = (0, 0);
    for _ in 0..600 {
        let depth = random.below(3);
        let premises: Vec<Formula> = (0..=random.below(3)).map(|_| random.formula(depth, &leaves)).collect();
        let conclusion = random.formula(depth, &leaves);
        let loss = Formula::And([&premises[..], &[conclusion.clone().negated()]].concat());
        let loses = |values: &[i128]| loss.holds(values).unwrap();
        match soundness::check(&rule(&["x", "y", "z"], premises, conclusion)) {
            Ok(verdict) => {
                assert!(matches!(verdict, Verdict::Proved(_)), "{verdict}: {loss:?}");
                assert!(!points(3, 5).any(|values| loses(&values)), "accepted {loss:?}");
                proved += 1;
            }
            Err(error) => {
                let values = counterexample(&error);
                assert!(loses(&values), "{values:?} is no counterexample to {loss:?}");
                let inside = (radius(&values) - 1).min(5);
                assert!(
                    inside < 0 || !points(3, inside).any(|values| loses(&values)),
                    "{values:?} is not smallest for {loss:?}"
                );
                refuted += 1;
            }
        }
    }
    assert!(proved > 100 && refuted > 100, "{proved} proved, {refuted} refuted");
}

#[test]
fn decides_thin_systems_with_large_coefficients() {
    let mut random = Random(2);
    let mut satisfiable = 0;
    for _ in 0..300 {
        // Bounded by comparisons, which exhaustion does not take for a finite type.
        let mut rows: Vec<Formula> =
            (0..3).map(|name| Formula::at_most(Term::Abs(Box::new(Term::Name(name))), Term::Const(4))).collect();
        for _ in 0..2 {
            let start = random.constant(20);
            let add = |sum, name| {
                Term::binary(Operator::Add, sum, Term::binary(Operator::Mul, random.constant(13), Term::Name(name)))
            };
            let sum = (0..3).fold(start, add);
            rows.push(Formula::between(sum, 0, random.below(4) as i128));
        }
        let system = Formula::And(rows);
        match find_model(&system, 3, &mut Allowance::default()) {
            Answer::Model(values) => {
                assert_eq!(system.holds(&values), Some(true));
                satisfiable += 1;
            }
            Answer::Impossible(_) => {
                assert!(points(3, 4).all(|values| system.holds(&values) == Some(false)), "{system:?}")
            }
            Answer::Undecided(obstacle) => panic!("{obstacle}: {system:?}"),
        }
    }
    assert!((50..250).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn rules_over_bounds_are_sound_and_monotonic_when_accepted() {
    let (mut random, reads) = (Random(3), [Term::Lo(0), Term::Hi(0), Term::Lo(1), Term::Hi(1)]);
    let mut accepted = 0;
    for _ in 0..300 {
        let bound = random.term(2, &reads);
        let premise = Formula::Compare(Comparison::Lt, Term::Name(0), Term::Name(1));
        let conclusion = Formula::at_most(bound, Term::Name(1));
        // Values are x, y, lo(x), hi(x), lo(y), hi(y).
        let ground = (|term: &Term| reads.iter().position(|read| read == term).map(|at| Term::Name(at + 2)))
            .formula(&conclusion);
        let rule = rule(&["x", "y"], vec![premise], conclusion);
        let (sound, monotonic) = (soundness::check(&rule).is_ok(), monotonic::check(&rule).is_ok());
        accepted += usize::from(sound && monotonic);
        let around = |v: &[i128]| (v[2]..=v[3]).contains(&v[0]) && (v[4]..=v[5]).contains(&v[1]);
        for values in POINTS.iter().filter(|values| around(values)) {
            let holds = ground.holds(values).unwrap();
            assert!(!sound || values[0] >= values[1] || holds, "{values:?} refutes {rule:?}");
            let narrowed = [values[0], values[1], values[0], values[0], values[1], values[1]];
            assert!(!monotonic || holds || !ground.holds(&narrowed).unwrap(), "{values:?} weakens {rule:?}");
        }
    }
    assert!(accepted > 10, "{accepted}");
}

static POINTS: std::sync::LazyLock<Vec<Vec<i128>>> =
    std::sync::LazyLock::new(|| points(6, 2).filter(|v| v[2] <= v[0] && v[0] <= v[3]).collect());

#[test]
fn finds_a_far_counterexample_and_proves_parity() {
    let [x, y] = [0, 1].map(Term::Name);
    let double = Formula::equal(Term::binary(Operator::Mul, Term::Const(2), x.clone()), y.clone());
    let avoids = |premise: &Formula, value| {
        check_rule(&rule(&["x", "y"], vec![premise.clone()], Formula::equal(y.clone(), Term::Const(value)).negated()))
    };
    assert_eq!(avoids(&double, 7).unwrap(), Verdict::Proved(Method::LinearArithmetic));
    assert_eq!(counterexample(&avoids(&double, 2_000_000).unwrap_err()), [1_000_000, 2_000_000]);

    let square = Formula::equal(Term::binary(Operator::Mul, x.clone(), x), y.clone());
    assert_eq!(counterexample(&avoids(&square, 1_522_756).unwrap_err()), [1234, 1_522_756]);
    assert!(avoids(&square, -1).unwrap_err().to_string().contains("#[unproved]"));
}
