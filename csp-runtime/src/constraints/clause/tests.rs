use crate::constraints::tests::{atoms, function, random_atoms, true_count};
use crate::harness::{Harness, Promise};
use crate::model::flat::{Builder, Goal};
use crate::store::{Atom, Var};

/// Checks a connective over a random atom of each variable.
fn connective(harness: Harness, post: fn(&mut Builder, Goal, Vec<Atom>) -> Atom, holds: fn(&[bool]) -> bool) {
    harness.values(-1..=2).check_with(
        |dice, arity| (0..arity).map(|_| (dice.index(4), dice.int(-1..=2))).collect::<Vec<_>>(),
        |builder, goal, xs, tests| {
            let atoms = xs.iter().zip(tests).map(|(&x, &(op, v))| [x.ge(v), x.le(v), x.eq(v), x.ne(v)][op]);
            Ok(post(builder, goal, atoms.collect()))
        },
        |xs, tests| {
            let truth = |x: i128, op: usize, v: i128| [x >= v, x <= v, x == v, x != v][op];
            holds(&xs.iter().zip(tests).map(|(&x, &(op, v))| truth(x, op, v.into())).collect::<Vec<_>>())
        },
    );
}

#[test]
fn connectives() {
    connective(Harness::new(0..=4).promise(Promise::Domain), Builder::any, |truths| truths.contains(&true));
    connective(Harness::new(0..=3).promise(Promise::Domain), Builder::all, |truths| !truths.contains(&false));
    let either = |builder: &mut Builder, goal, atoms: Vec<Atom>| builder.either(goal, atoms[0], atoms[1], atoms[2]);
    connective(Harness::new([3]), either, |truths| if truths[0] { truths[1] } else { truths[2] });
}

#[test]
fn indicators() {
    let build = |builder: &mut Builder, xs: &[Var]| Ok(builder.indicator(xs[0].le(0)));
    function(Harness::new([2]).values(-1..=1), build, |xs| Some((xs[0] <= 0).into()));
}

#[test]
fn long_clauses() {
    Harness::new(5..=6).values(-1..=2).promise(Promise::Domain).check_with(
        random_atoms,
        |builder, goal, xs, tests| Ok(builder.any(goal, atoms(xs, tests))),
        |xs, tests| true_count(xs, tests) > 0,
    );
}
