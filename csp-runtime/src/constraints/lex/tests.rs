use super::meaning;
use crate::harness::{Harness, Promise};
use crate::model::flat::Consistency;

#[test]
fn lexicographic_orders() {
    Harness::new(0..=6).values(0..=2).promise(Promise::Domain).cases(240).check_with(
        |dice, arity| (arity + dice.index(3)).saturating_sub(1).min(2 * arity) / 2,
        |builder, goal, xs, &cut| builder.lex_le(goal, Consistency::Default, &xs[..cut], &xs[cut..]),
        |xs, &cut| meaning::lex_le(&xs[..cut], &xs[cut..]),
    );
}
