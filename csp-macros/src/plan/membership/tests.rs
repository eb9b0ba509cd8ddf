use super::packed::{Values, bits};
use super::stability::Stability;
use super::*;

/// Reads rows such as `(T, F, F),`; every column holds every name in the file.
fn read(text: &str) -> PackedTable {
    let mut names = Vec::new();
    let mut rows = Vec::new();
    for line in text.lines() {
        let entries = line.split(|c: char| !c.is_alphanumeric()).filter(|name| !name.is_empty());
        let positions = entries.map(|name| {
            if !names.contains(&name) {
                names.push(name);
            }
            names.iter().position(|&known| known == name).unwrap() as u64
        });
        rows.push(positions.collect::<Vec<_>>());
    }
    PackedTable::new(&vec![names.len() as u64; rows[0].len()], rows).unwrap()
}

macro_rules! table {
    ($name:literal) => {
        read(include_str!(concat!("../../../../examples/data/relations/", $name, ".txt")))
    };
}

#[test]
fn known_relations_have_their_rule_counts() {
    let known = [
        (table!("and3"), 9, 18, 13),
        (table!("equiv3"), 9, 26, 18),
        (table!("full_adder"), 8, 52, 28),
        (table!("and9"), 81, 1294, 385),
        (table!("and11"), 93, 4656, 393),
        (table!("rcc8"), 193, 912, 912),
        (table!("allen"), 409, 26406, 26406),
    ];
    for (table, rows, minimal, remaining) in known {
        let rules = table.rules().unwrap();
        let counts = (table.rows.len(), rules.minimal.len(), rules.remaining.len());
        assert_eq!(counts, (rows, minimal, remaining));
    }
}

/// The minimal rules, straight from their definition.
fn by_definition(table: &PackedTable) -> Vec<Rule> {
    let inside = |excluded: Values| table.rows.iter().filter(move |&row| row & excluded == 0);
    let valid = |excluded: Values, value: Values| inside(excluded).all(|row| row & value == 0);
    let feasible = (0..=table.values()).filter(|&excluded| inside(excluded).next().is_some());
    let rules = feasible.map(|excluded| {
        let absent = table.columns.iter().filter(|&column| column & excluded == 0);
        let values = absent.flat_map(|&column| bits(column)).map(|position| 1 << position);
        let removed =
            values.filter(|&value| valid(excluded, value) && bits(excluded).all(|i| !valid(excluded ^ 1 << i, value)));
        Rule { excluded, removed: removed.sum() }
    });
    rules.filter(|rule| rule.removed != 0).collect()
}

#[test]
fn generated_rules_match_the_definition() {
    for seed in 0..60u64 {
        let chosen = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 20;
        let tuples = (0..24).filter(|i| chosen >> i & 1 == 1);
        let table = PackedTable::new(&[2, 3, 4], tuples.map(|i| [i % 2, i / 2 % 3, i / 6])).unwrap();
        assert_eq!(table.rules().unwrap().minimal, by_definition(&table), "seed {seed}");
    }
}

#[test]
fn pointless_rules_are_those_that_cannot_act_within_the_outcome() {
    let table = table!("and9");
    let rules = table.rules().unwrap().remaining;
    let stability = Stability::new(&table, &rules);
    for (i, (outcome, pointless)) in stability.outcomes.iter().zip(&stability.pointless).enumerate() {
        for (j, rule) in rules.iter().enumerate() {
            let can_fire = table.columns.iter().all(|column| column & outcome & !rule.excluded != 0);
            let listed = pointless[j / 64] >> (j % 64) & 1 == 1;
            assert_eq!(listed, !can_fire || rule.removed & outcome == 0);
            assert!(listed || i != j, "a rule is pointless once it has fired");
        }
    }
}

#[test]
fn generation_gives_up_past_its_budget() {
    assert_eq!(PackedTable::new(&[65], [[0]]).err(), Some(OverBudget::Values));
    assert_eq!(PackedTable::new(&[64, 64, 1], [[0, 0, 0]]).err(), Some(OverBudget::Values));
    let sums = (0..400).map(|i| [i / 20, i % 20, (i / 20 + i % 20) % 20]);
    assert!(PackedTable::new(&[20; 3], sums).unwrap().rules().is_err());
}
