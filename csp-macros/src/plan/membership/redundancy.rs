//! Removes redundant rules: those whose conclusions the other rules reach from their premise.

use std::cmp::Reverse;

use super::budget::{Budget, OverBudget};
use super::packed::{Rule, Values, bits};

const BLOCK: usize = u128::BITS as usize;

/// The rules that are left after trying to remove each, narrowest premise first.
pub(super) fn remove_redundant(rules: &[Rule], values: Values, budget: &mut Budget) -> Result<Vec<Rule>, OverBudget> {
    let mut blocks: Vec<Block> = rules.chunks(BLOCK).map(Block::new).collect();
    let mut order: Vec<usize> = (0..rules.len()).collect();
    order.sort_by_cached_key(|&i| (Reverse(rules[i].excluded.count_ones()), rules[i].removed.count_ones()));
    for i in order {
        let (block, bit) = (i / BLOCK, 1 << (i % BLOCK));
        blocks[block].kept ^= bit;
        if !derives(&blocks, values & !rules[i].excluded, rules[i].removed, budget)? {
            blocks[block].kept ^= bit;
        }
    }
    let kept = blocks.iter().flat_map(|block| bits(block.kept).map(|i| block.rules[i]));
    Ok(kept.collect())
}

/// Neighbouring rules, tested together. A set of them is one word.
struct Block<'a> {
    rules: &'a [Rule],
    kept: u128,
    /// Sorted rules share much of their premise, so this alone rules out most blocks.
    excluded_by_all: Values,
    excluded_by_any: Values,
    /// For each value, the rules whose premise leaves it out.
    excluding: [u128; Values::BITS as usize],
}

impl<'a> Block<'a> {
    fn new(rules: &'a [Rule]) -> Self {
        let mut block = Self {
            rules,
            kept: u128::MAX >> (BLOCK - rules.len()),
            excluded_by_all: Values::MAX,
            excluded_by_any: 0,
            excluding: [0; Values::BITS as usize],
        };
        for (i, rule) in rules.iter().enumerate() {
            block.excluded_by_all &= rule.excluded;
            block.excluded_by_any |= rule.excluded;
            for value in bits(rule.excluded) {
                block.excluding[value] |= 1 << i;
            }
        }
        block
    }
}

/// Whether the kept rules, run to a fixpoint from `domains`, remove all of `goal`.
fn derives(blocks: &[Block], mut domains: Values, goal: Values, budget: &mut Budget) -> Result<bool, OverBudget> {
    let count = blocks.len();
    let mut unchanged = 0;
    let mut next = 0;
    let mut steps = 0;
    while unchanged < count && domains & goal != 0 {
        let block = &blocks[next];
        next = (next + 1) % count;
        unchanged += 1;
        steps += 1;
        if domains & block.excluded_by_all != 0 {
            continue;
        }
        let mut firing = block.kept;
        let mut present = domains & block.excluded_by_any;
        while present != 0 && firing != 0 {
            firing &= !block.excluding[present.trailing_zeros() as usize];
            present &= present - 1;
            steps += 1;
        }
        while firing != 0 {
            let removed = block.rules[firing.trailing_zeros() as usize].removed;
            if domains & removed != 0 {
                domains &= !removed;
                unchanged = 0;
            }
            firing &= firing - 1;
            steps += 1;
        }
    }
    budget.spend(steps)?;
    Ok(domains & goal == 0)
}
