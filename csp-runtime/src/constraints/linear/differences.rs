//! Differences and order literals, which the learning store applies itself.

use std::collections::HashSet;

use crate::engine::{Condition, Lowering};
use crate::store::{Atom, Difference, Var};

/// The most differences that order literals may bring the model to. More would cost more memory than their
/// branching gains.
const ORDER_BUDGET: usize = 1 << 19;

/// The pairs of tasks, each a start and a duration, that have an order literal.
#[derive(Default)]
struct Ordered(HashSet<(Var, i64, Var, i64)>);

/// Hands `x + gap <= y` to the store, if it may take it.
pub(super) fn post(network: &mut Lowering, condition: Condition, x: Var, gap: i128, y: Var) -> bool {
    if !network.mode.learns() {
        return false;
    } else if condition.is_reified {
        return one_order(network, (x, gap), (y, 1 - gap), |_| condition.atom);
    }
    Difference::new(condition.atom, x, gap, y).map(|difference| network.initial.differences.push(difference)).is_some()
}

/// Makes the atom that `order` gives put `y` at least its gap after `x`, and its negation put `x` after `y`.
/// The gaps add up to more than 0, so the two variables decide it. False if the numbers are too large.
fn one_order(
    network: &mut Lowering,
    (x, after_x): (Var, i128),
    (y, after_y): (Var, i128),
    order: impl FnOnce(&mut Lowering) -> Atom,
) -> bool {
    let halves = |order: Atom| Some([Difference::new(order, x, after_x, y)?, Difference::new(!order, y, after_y, x)?]);
    let halves = halves(Atom::TRUE).and_then(|_| halves(order(network)));
    halves.map(|halves| network.initial.differences.extend(halves)).is_some()
}

/// Whether there is room for an order literal for every two of so many tasks.
pub fn can_order(network: &Lowering, tasks: usize) -> bool {
    network.mode.learns() && network.initial.differences.len() + tasks * tasks <= ORDER_BUDGET
}

/// Posts that two tasks, each a start and a positive duration, run one after the other; false
/// if their numbers are too large for that.
pub fn order(network: &mut Lowering, (x, first): (Var, i64), (y, second): (Var, i64)) -> bool {
    // Tasks often meet on several resources.
    let pair = if x < y { (x, first, y, second) } else { (y, second, x, first) };
    let fresh = |network: &mut Lowering| network.unnamed(0, 1).ge(1);
    let is_ordered = network.caches.get::<Ordered>().0.contains(&pair)
        || x.id() != y.id() && one_order(network, (x, first.into()), (y, second.into()), fresh);
    network.caches.get::<Ordered>().0.extend(is_ordered.then_some(pair));
    is_ordered
}
