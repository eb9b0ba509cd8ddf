//! Decides how a relation is propagated, and generates its rules.

use super::cover::{Block, cover};
use super::membership::{PackedTable, encode_rules, encode_stability};
use crate::errors::{Errors, counted};
use crate::resolve::{Propagate, Relation};
use crate::table::Table;

/// What is emitted for a relation beside its columns.
pub struct RelationPlan {
    /// The rows, each entry as its position in its column, in `entry_length` little-endian bytes.
    pub rows: Vec<u8>,
    pub entry_length: usize,
    /// The same rows, if its propagator is straight-line code.
    pub blocks: Option<Vec<Block>>,
    /// Its rules, or why it has none, to follow "because".
    pub rules: Result<EncodedRules, String>,
    /// Its lines in the `PLAN` of each model of the block.
    pub summary: String,
}

/// Rules as the runtime reads them.
pub struct EncodedRules {
    pub minimal: Vec<u8>,
    /// `None` if no rule is redundant.
    pub remaining: Option<Vec<u8>>,
    /// For the list that an attribute schedules, what the fine-tuned scheduler knows of it.
    pub stability: Option<Vec<u8>>,
    /// How many rules are minimal, and how many remain.
    counts: (usize, usize),
}

pub fn plan_relation(relation: &Relation, errors: &mut Errors) -> RelationPlan {
    let schedules = relation.schedules.as_ref().map(|found| found.0);
    let mut plan = match &relation.table {
        Ok(table) => plan_table(table, schedules),
        Err(reason) => {
            let (rows, summary) = Default::default();
            RelationPlan { rows, entry_length: 1, blocks: None, rules: Err(reason.clone()), summary }
        }
    };
    let propagator = match (&relation.table, schedules) {
        (Err(_), _) => "compiled as a constraint".to_owned(),
        (Ok(_), Some(Propagate::AllRules)) => "all minimal rules are scheduled".to_owned(),
        (Ok(_), Some(_)) => "the remaining rules are scheduled".to_owned(),
        (Ok(table), None) => match (&plan.blocks, counted(table.rows.len(), "row")) {
            (Some(blocks), rows) => format!("straight-line code for {rows}, in {}", counted(blocks.len(), "block")),
            (None, rows) => format!("a table propagator over {rows}"),
        },
    };
    let rules = match &plan.rules {
        Ok(EncodedRules { counts: (minimal, remaining), .. }) => {
            format!("{}, {remaining} remaining", counted(*minimal, "minimal rule"))
        }
        Err(reason) => format!("no generated rules, because {reason}"),
    };
    plan.summary = format!("relation {}\n    - {rules}\n    - {propagator}\n", relation.head.name);
    if let (Some((_, word)), Err(reason)) = (&relation.schedules, &plan.rules) {
        let name = &relation.head.name;
        let advice = "without this attribute it is still domain consistent";
        errors.at(word, format_args!("`{name}` has no generated rules, because {reason}; {advice}"));
    }
    plan
}

fn plan_table(table: &Table, schedules: Option<Propagate>) -> RelationPlan {
    let sizes: Vec<u64> = table.columns.iter().map(|column| column.size()).collect();
    let positions = || {
        table.rows.iter().map(|row| row.iter().zip(&table.columns).map(|(value, column)| value.abs_diff(column.first)))
    };
    let largest = sizes.iter().max().map_or(0, |size| size.saturating_sub(1));
    let entry_length = largest.checked_ilog2().map_or(1, |bit| bit as usize / 8 + 1);
    let mut rows = Vec::new();
    positions().flatten().for_each(|position| rows.extend_from_slice(&position.to_le_bytes()[..entry_length]));

    let rules = PackedTable::new(&sizes, positions()).and_then(|packed| {
        let sets = packed.rules()?;
        let scheduled =
            schedules.map(|which| if which == Propagate::AllRules { &sets.minimal } else { &sets.remaining });
        Ok(EncodedRules {
            minimal: encode_rules(&packed, &sets.minimal),
            remaining: (sets.remaining.len() < sets.minimal.len()).then(|| encode_rules(&packed, &sets.remaining)),
            stability: scheduled.map(|rules| encode_stability(&packed, rules)),
            counts: (sets.minimal.len(), sets.remaining.len()),
        })
    });
    let blocks = if schedules.is_none() { cover(&sizes, positions()) } else { None };
    RelationPlan {
        rows,
        entry_length,
        blocks,
        rules: rules.map_err(|reason| reason.to_string()),
        summary: String::new(),
    }
}
