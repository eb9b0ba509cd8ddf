use super::Member;
use crate::harness::Harness;
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, Relation, Var};

/// Each pair of `xs` is a member, which is there if the second is positive. A last one is there unless it is 0.
fn members(xs: &[Var]) -> Vec<Member> {
    xs.chunks(2).map(|pair| (pair[0], pair.get(1).map_or(Var::ne(pair[0], 0), |&test| test.ge(1)))).collect()
}

fn present(xs: &[i128]) -> Vec<i128> {
    xs.chunks(2).filter(|pair| pair.get(1).map_or(pair[0] != 0, |&test| test >= 1)).map(|pair| pair[0]).collect()
}

fn distinct(xs: &[i128]) -> usize {
    xs.iter().collect::<std::collections::BTreeSet<_>>().len()
}

/// Posts that the first of `xs` is what `operation` makes of the rest.
fn equals(
    builder: &mut Builder,
    goal: Goal,
    xs: &[Var],
    operation: fn(&mut Builder, &[Member]) -> Result<Var, Fault>,
) -> Result<Atom, Fault> {
    let (scope, members) = (builder.open(goal), members(&xs[1..]));
    let result = builder.aimed(goal, xs[0], |builder| operation(builder, &members))?;
    let truth = builder.relate(goal, xs[0], Relation::Equal, result)?;
    Ok(builder.close(scope, truth))
}

#[test]
fn members_that_differ() {
    for (how, values) in [(Consistency::Default, 0..=2), (Consistency::Default, -20..=20), (Consistency::Domain, 0..=2)]
    {
        Harness::new(0..=6).values(values).cases(30).check(
            |builder, goal, xs| builder.all_different_among(goal, how, &members(xs)),
            |xs| distinct(&present(xs)) == present(xs).len(),
        );
    }
}

#[test]
fn extremes_of_members() {
    let harness = Harness::new(1..=6).values(-1..=2).cases(30);
    harness.check(
        |builder, goal, xs| equals(builder, goal, xs, Builder::max_among),
        |xs| present(&xs[1..]).iter().max() == xs.first(),
    );
    harness.check(
        |builder, goal, xs| equals(builder, goal, xs, Builder::min_among),
        |xs| present(&xs[1..]).iter().min() == xs.first(),
    );
}

#[test]
fn counts_of_distinct_members() {
    for values in [0..=3, -20..=20] {
        Harness::new(1..=6).values(values).cases(30).check(
            |builder, goal, xs| equals(builder, goal, xs, Builder::count_distinct),
            |xs| distinct(&present(&xs[1..])) as i128 == xs[0],
        );
    }
}
