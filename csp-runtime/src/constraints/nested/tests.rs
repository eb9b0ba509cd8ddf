use crate::constraints::holds::propagator::{Holds, Predicate};
use crate::constraints::linear::propagator::Relation;
use crate::engine::Family;
use crate::harness::{Harness, Promise};
use crate::lower::Disjuncts;
use crate::model::flat::{Builder, Goal};
use crate::model::tape::{Fault, Reader, Ref};
use crate::store::{Atom, Sum, Var};

/// Posts `a * x[i] + b * x[j] + c relation 0`, given `[a, i, b, j, c]`.
fn binary(builder: &mut Builder, goal: Goal, [a, i, b, j, c]: [i128; 5], relation: Relation) -> Result<Atom, Fault> {
    let mut sum = Sum::of(&[(a, builder.var(Ref(i as u32))), (b, builder.var(Ref(j as u32)))]);
    sum.add_constant(1, c);
    builder.compare(goal, sum, relation)
}

fn named(
    builder: &mut Builder,
    xs: &[Var],
    post: impl FnOnce(&mut Builder) -> Result<Atom, Fault>,
) -> Result<Atom, Fault> {
    builder.with_arguments(&[xs.to_vec()], post)
}

/// Posts `x[0] * x[1] + x[2] == 1`.
fn bilinear(_: &mut (), goal: Goal, _: &mut Reader<'_>, builder: &mut Builder) -> Result<Atom, Fault> {
    let [x, y, z] = [0, 1, 2].map(|at| builder.var(Ref(at)));
    let (product, one) = (builder.product(x, y)?, builder.constant(1)?);
    builder.compare(goal, Sum::of(&[(1, product), (1, z), (-1, one)]), Relation::Equal)
}

#[test]
fn domain_consistency_by_table_and_by_search() {
    for most_rows in [0, 4096] {
        Harness::new([3]).no_other_values().promise(Promise::Domain).cases(60).check(
            |builder, goal, xs| {
                named(builder, xs, |builder| {
                    builder.supported(&mut (), goal, &mut Reader::empty(), (most_rows, 3), bilinear)
                })
            },
            |xs| xs[0] * xs[1] + xs[2] == 1,
        );
    }
}

#[test]
fn domain_consistency_is_sound_on_any_domains() {
    Harness::new([2]).may_stall().cases(40).check(
        |builder, goal, xs| {
            named(builder, xs, |builder| {
                builder.supported(&mut (), goal, &mut Reader::empty(), (0, 2), |_, goal, _, builder| {
                    binary(builder, goal, [2, 0, -3, 1, 1], Relation::Equal)
                })
            })
        },
        |xs| 2 * xs[0] - 3 * xs[1] + 1 == 0,
    );
}

#[test]
fn constructive_disjunction() {
    // x - y == 1 || (y + 2 <= z && z <= x) || x + z == 0
    let post = |builder: &mut Builder, goal| {
        let (mut disjuncts, data) = (Disjuncts::new(goal), &mut Reader::empty());
        disjuncts.post(&mut (), data, builder, |_, goal, _, b| binary(b, goal, [1, 0, -1, 1, -1], Relation::Equal))?;
        disjuncts.post(&mut (), data, builder, |_, goal, _, b| {
            let first = binary(b, goal, [1, 1, -1, 2, 2], Relation::AtMost)?;
            let second = binary(b, goal, [1, 2, -1, 0, 0], Relation::AtMost)?;
            Ok(b.all(goal, vec![first, second]))
        })?;
        disjuncts.post(&mut (), data, builder, |_, goal, _, b| binary(b, goal, [1, 0, 1, 2, 0], Relation::Equal))?;
        Ok(builder.constructive(disjuncts))
    };
    let meaning = |xs: &[i128]| xs[0] - xs[1] == 1 || xs[1] + 2 <= xs[2] && xs[2] <= xs[0] || xs[0] + xs[2] == 0;
    for harness in [Harness::new([3]).may_stall(), Harness::new([3]).no_other_values().promise(Promise::Domain)] {
        harness.cases(40).check(|builder, goal, xs| named(builder, xs, |builder| post(builder, goal)), meaning);
    }
}

#[derive(Clone)]
struct Scattered;

impl<const N: usize> Predicate<N> for Scattered {
    fn call(values: [i64; N]) -> Option<bool> {
        let hash = values.iter().fold(0, |hash: i64, value| (hash * 3 + value.rem_euclid(11).pow(2)) % 7);
        (values[0] != 2).then_some(hash < 2)
    }
}

fn check_predicate<const N: usize>(harness: Harness) {
    harness.cases(40).check_in::<Family<Holds<Scattered, N>>, ()>(
        &|_, _| (),
        &|family, builder, goal, xs, ()| Ok(builder.holds(family, goal, 0, std::array::from_fn(|at| xs[at]))),
        &|xs, ()| Scattered::call(std::array::from_fn::<_, N, _>(|at| xs[at] as i64)) == Some(true),
    );
}

#[test]
fn a_function_is_arc_consistent_on_two_variables() {
    check_predicate::<2>(Harness::new([2]).no_other_values().promise(Promise::Domain));
    check_predicate::<3>(Harness::new([3]).values(-2..=2).no_other_values());
}
