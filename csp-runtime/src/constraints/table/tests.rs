use super::meaning;
use crate::constraints::tests::rows;
use crate::harness::{Harness, Promise};
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::{Fault, StoredRows};
use crate::store::Atom;

#[test]
fn tables() {
    let harness =
        |arities, largest| Harness::new(arities).values(-1..=largest).promise(Promise::Domain).even_with_repeats();
    for (harness, most, largest) in [(harness(0..=4, 2), 40, 2), (harness(2..=3, 24).cases(12), 900, 24)] {
        harness.check_with(
            |dice, arity| {
                let count = dice.index(most);
                rows(dice, arity, count, largest)
            },
            |builder, goal, xs, rows| builder.table(goal, Consistency::Default, xs, &StoredRows::new(rows)),
            |xs, rows| meaning::table(xs, &StoredRows::new(rows)),
        );
    }
}

/// Posts the negation of what `post` posts.
fn negated(
    builder: &mut Builder,
    goal: Goal,
    post: impl FnOnce(&mut Builder) -> Result<Atom, Fault>,
) -> Result<Atom, Fault> {
    let truth = post(builder)?;
    Ok(builder.literal(goal, !truth))
}

#[test]
fn negated_tables() {
    Harness::new(1..=3).values(-1..=1).promise(Promise::Domain).even_with_repeats().check_with(
        |dice, arity| rows(dice, arity, 3usize.pow(arity as u32), 1),
        |builder, goal, xs, rows| {
            negated(builder, goal, |b| b.table(Goal::Reified, Consistency::Default, xs, &StoredRows::new(rows)))
        },
        |xs, rows| !meaning::table(xs, &StoredRows::new(rows)),
    );
}
