//! Propagators written by hand, in models and in the harness.

#[path = "../../examples/bin_packing/packing.rs"]
mod packing;

use csp_runtime::harness::{Harness, Promise};
use csp_runtime::prelude::*;
use csp_runtime::propagator::{Domains, Failure, Propagator, Var};
use packing::Packing;

/// `x + gap <= y`, with the default reasons.
#[derive(Clone)]
struct Before(Var, i64, Var);

impl Propagator for Before {
    type Arguments = (Var, i64, Var);

    fn new((x, gap, y): Self::Arguments) -> Result<Self, String> {
        Ok(Self(x, gap, y))
    }

    fn holds(&self, value: impl Fn(Var) -> i64) -> bool {
        value(self.0) + self.1 <= value(self.2)
    }

    fn propagate(&mut self, domains: &mut impl Domains) -> Result<(), Failure> {
        let Self(x, gap, y) = *self;
        domains.enforce(y.ge(domains.min(x) + gap))?;
        domains.enforce(x.le(domains.max(y) - gap))
    }
}

/// An odd number of Booleans are true. It prunes nothing.
#[derive(Clone)]
struct Odd(Vec<Var>);

impl Propagator for Odd {
    type Arguments = (Vec<Var>,);

    fn new((xs,): Self::Arguments) -> Result<Self, String> {
        Ok(Self(xs))
    }

    fn holds(&self, value: impl Fn(Var) -> i64) -> bool {
        self.0.iter().map(|&x| value(x)).sum::<i64>() % 2 == 1
    }

    fn propagate(&mut self, _: &mut impl Domains) -> Result<(), Failure> {
        Ok(())
    }
}

csp! { constraint apart(a, b) = Before(a, 2, b) || Before(b, 2, a); }

counts! {
    plain: 2 => { var bin: [u8; 3] in 0..2; Packing(bin, [2, 3, 5], 5); }
    negated: 6 => { var bin: [u8; 3] in 0..2; !Packing(bin, [2, 3, 5], 5); }
    guarded: 10 => { var p: bool; var bin: [u8; 3] in 0..2; if p { Packing(bin, [2, 3, 5], 5); } }
    over_expressions: 3 => { var x, y in 0..4; Before(2 * x, 1, y) && y > 1; }
    inside_a_constraint: 6 => { var x, y in 0..4; apart(x, y); }
    without_pruning: 8 => { var p: [bool; 4]; Odd(p); }
    without_variables: 0 => { var p: [bool; 0]; Odd(p); }
}

#[test]
fn bad_data_is_a_model_error() {
    csp! {
        model Heavy { var bin: [u8; 1] in 0..2; Packing(bin, [7], 5); }
        model Undecided { var x, y in 0..2; Before(x, y, x); }
    }
    assert_eq!(Heavy::new().err().unwrap().message(), "the weight 7 is not in 0..=5");
    assert_eq!(Undecided::new().err().unwrap().message(), "argument 2 must be data, not a variable");
}

#[test]
fn the_harness_checks_them() {
    Harness::new(0..=4)
        .values(0..=2)
        .cases(50)
        .check_propagator::<Packing>(|xs, dice| (xs.to_vec(), xs.iter().map(|_| dice.int(0..=6)).collect(), 6));
    let harness = Harness::new([2]).promise(Promise::Domain).may_stall().cases(50);
    harness.check_propagator::<Before>(|xs, dice| (xs[0], dice.int(-2..=2), xs[1]));
}

#[test]
#[should_panic(expected = "has no support")]
fn the_harness_holds_them_to_their_promise() {
    Harness::new([2])
        .values(0..=1)
        .no_other_values()
        .promise(Promise::Domain)
        .check_propagator::<Odd>(|xs, _| (xs.to_vec(),));
}
