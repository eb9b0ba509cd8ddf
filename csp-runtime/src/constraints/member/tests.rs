use crate::harness::{Dice, Harness, Promise};
use crate::store::IntSet;

#[test]
fn membership() {
    Harness::new([1]).values(-5..=5).promise(Promise::Domain).check_with(
        |dice: &mut Dice, _| (0..dice.index(7)).map(|_| dice.int(-5..=5)).collect::<IntSet>(),
        |builder, goal, xs, set| Ok(builder.member(goal, xs[0], set)),
        |xs, set| set.contains(xs[0] as i64),
    );
    Harness::new(1..=4).check(|builder, goal, xs| builder.among(goal, xs[0], &xs[1..]), |xs| xs[1..].contains(&xs[0]));
    Harness::new([3]).may_stall().check(
        |builder, goal, xs| builder.between(goal, xs[0], xs[1], xs[2], true),
        |xs| (xs[1]..=xs[2]).contains(&xs[0]),
    );
}
