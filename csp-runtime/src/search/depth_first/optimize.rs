//! Branch and bound.

use super::{Assistant, Dfs, Summon};
use crate::engine::{Budget, Order, Stopped, Strategy};
use crate::search::{Assignment, Start};
use crate::store::Var;

/// An improvement is small if this many of its size would not reach the proved bound.
const CRAWL: u64 = 256;
/// After this many small improvements in a row that cost no search, larger steps are tried.
const STREAK: u32 = 32;
/// The nodes that count as no search, and that a larger step may take. More would be wasted on each step that fails.
const DIVE: u64 = 256;
const DIVE_PER_VARIABLE: u64 = 64;

/// Finds ever better solutions than `best`, or without an objective any one, and shows each to `found`.
/// Returns once the last is proved the best. With `summon`, learning helps if the search stalls.
pub fn minimize(
    start: &Start,
    summon: Option<Summon<'_>>,
    budget: &mut Budget,
    best: &mut Option<Assignment>,
    found: &mut dyn FnMut(&Assignment, &Budget),
) -> Result<(), Stopped> {
    let cost = start.network.objective.map(|objective| objective.cost);
    let mut start = start.clone();
    start.assumptions.extend(cost.zip(best.as_ref()).map(|(cost, best)| cost.le(best.cost - 1)));
    let mut search = Dfs::new(&start, Order::DomWdeg)?;
    let Some(root) = search.root(budget)? else { return Ok(()) };
    let (mut streak, mut nodes, mut last) = (0, budget.nodes, 0);
    cost.map(|cost| budget.raise_bound(cost.lo(root), Strategy::DepthFirst));
    let dive = DIVE + DIVE_PER_VARIABLE * start.network.decisions.len() as u64;
    let mut assistant = Assistant::new(&start.network);
    while if let Some(summon) = summon {
        assistant.step::<false>(&mut search, summon, budget)?
    } else {
        search.next(budget)?
    } {
        let best = best.get_or_insert_default();
        best.finder = Strategy::DepthFirst;
        search.read(best);
        found(best, budget);
        let Some(cost) = cost else { break };
        let crawls = best.cost.abs_diff(last) <= best.cost.abs_diff(budget.least_cost.unwrap_or(best.cost)) / CRAWL;
        streak = if crawls && budget.nodes - nodes < dive { streak + 1 } else { 0 };
        if streak >= STREAK {
            streak = 0;
            gallop(&start, cost, dive, budget, best, found)?;
        }
        search.bound = Some(cost.le(best.cost - 1));
        // Words are about twice as fast as wide domains, which repays the one restart that this takes.
        if best.cost.abs_diff(budget.least_cost.unwrap_or(i64::MIN)) <= 64 && search.domains().has_wide() {
            start.assumptions.extend(search.bound);
            search = Dfs::in_words(&start, Order::DomWdeg, budget)?.unwrap_or(search);
        }
        (nodes, last) = (budget.nodes, best.cost);
        if budget.is_cancelled() {
            return Err(Stopped);
        }
    }
    cost.and(best.as_ref()).map(|best| budget.raise_bound(best.cost, Strategy::DepthFirst));
    Ok(())
}

/// Improves `best` in steps that double while short searches succeed and halve when they do not,
/// so that a wide objective is not walked one value at a time.
fn gallop(
    start: &Start,
    cost: Var,
    nodes: u64,
    budget: &mut Budget,
    best: &mut Assignment,
    found: &mut dyn FnMut(&Assignment, &Budget),
) -> Result<(), Stopped> {
    let (mut step, mut growing) = (2_i64, true);
    while step > 0 {
        let mut start = start.clone();
        start.assumptions.push(cost.le(best.cost.saturating_sub(step)));
        let mut probe = Dfs::new(&start, Order::DomWdeg)?;
        let limit = budget.node_limit;
        budget.node_limit = Some(limit.unwrap_or(u64::MAX).min(budget.nodes + nodes));
        let improved = probe.next(budget) == Ok(true);
        budget.node_limit = limit;
        budget.check().map_err(|_| Stopped)?;
        if improved {
            probe.read(best);
            found(best, budget);
        }
        growing &= improved;
        step = if growing { step.saturating_mul(2) } else { step / 2 };
    }
    Ok(())
}
