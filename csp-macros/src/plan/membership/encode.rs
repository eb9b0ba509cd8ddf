//! Rule tables as byte strings, which the compiler reads far faster than tokens.
//!
//! A set of values takes as many little-endian bytes as the relation's values need. The runtime's
//! `relation::encoding` reads these formats.

use super::packed::{PackedTable, Rule, Values};
use super::stability::Stability;

/// For each rule, the values that it excludes and then those that it removes.
pub fn encode_rules(table: &PackedTable, rules: &[Rule]) -> Vec<u8> {
    encode_sets(table, rules.iter().flat_map(|rule| [rule.excluded, rule.removed]))
}

/// Each rule's outcome; then, unless the rules are many, each rule's pointless rules as 64-bit words.
pub fn encode_stability(table: &PackedTable, rules: &[Rule]) -> Vec<u8> {
    let stability = Stability::new(table, rules);
    let mut bytes = encode_sets(table, stability.outcomes.into_iter());
    for word in stability.pointless.iter().flatten() {
        bytes.extend_from_slice(&word.to_le_bytes());
    }
    bytes
}

fn encode_sets(table: &PackedTable, sets: impl Iterator<Item = Values>) -> Vec<u8> {
    let length = table.values().count_ones().div_ceil(8) as usize;
    let mut bytes = Vec::new();
    for set in sets {
        bytes.extend_from_slice(&set.to_le_bytes()[..length]);
    }
    bytes
}
