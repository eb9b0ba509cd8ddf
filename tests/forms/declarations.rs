//! A domain for each item, ragged arrays, maps, and the user's own enums.

use std::collections::BTreeMap;

use csp_runtime::prelude::*;

struct Stock {
    name: String,
    most: u32,
}

fn stock(entries: &[(&str, u32)]) -> Vec<Stock> {
    entries.iter().map(|&(name, most)| Stock { name: name.to_owned(), most }).collect()
}

csp! {
    model Windows(count: usize, windows: &[(u32, u32)]) {
        var start: [u32; count] in window.0..=window.1 for window in windows;
    }

    model Shop(jobs: &[Vec<u32>], horizon: u32) {
        var start: [[u32; job.len()] for job in jobs] in 0..=horizon;
        for (job, steps) in jobs.iter().zip(start) {
            for k in 1..steps.len() { steps[k - 1] + job[k - 1] <= steps[k]; }
        }
        all_different(start);
    }

    model Store(parts: &[Stock]) {
        var stock: BTreeMap<String, u32> in (p.name.clone(), 0..=p.most) for p in parts;
        stock["bolt"] >= 1;
        sum(stock.values()) <= 3;
        for (name, n) in stock { if name.starts_with('n') { n != 1; } }
    }
}

#[test]
fn each_item_has_its_domain() {
    let domains = Windows::new(2, &[(1, 2), (5, 7)]).unwrap().propagate().unwrap();
    assert_eq!(format!("{:?}", domains.start), "[{1, 2}, {5..=7}]");
    for count in [1, 3] {
        let error = Windows::new(count, &[(1, 2), (5, 7)]).unwrap_err().to_string();
        assert!(error.contains(&format!("`start` has {count} items, but 2 domains are given")), "{error}");
    }
    assert_eq!(Windows::new(1, &[(2, 1)]).unwrap().count(), Ok(0));
}

#[test]
fn rows_differ_in_length() {
    let model = Shop::new(&[vec![2, 1], vec![], vec![1]], 2).unwrap();
    let solutions: Vec<_> = model.solutions().collect();
    assert_eq!(solutions, [ShopSolution { start: vec![vec![0, 2], vec![], vec![1]] }]);
    let short = ShopSolution { start: vec![vec![0], vec![], vec![1]] };
    assert!(model.check(&short).unwrap_err().to_string().contains("`start[0]` does not have the declared length"));
    let conflict = model.solver().assume(model.vars().start[2][0].eq(0)).conflict().unwrap().to_string();
    assert!(conflict.contains("start[2][0] == 0"), "{conflict}");
}

#[test]
fn a_map_has_a_variable_for_each_key() {
    let model = Store::new(&stock(&[("nut", 2), ("bolt", 2)])).unwrap();
    let found: std::collections::BTreeSet<_> = model.solutions().map(|s| (s.stock["bolt"], s.stock["nut"])).collect();
    assert_eq!(found, [(1, 0), (1, 2), (2, 0)].into());
    let solution = model.solver().assume(model.vars().stock["nut"].eq(2)).solve().solution().unwrap();
    assert_eq!(serde_json::to_string(&solution).unwrap(), r#"{"stock":[["bolt",1],["nut",2]]}"#);
    let other = StoreSolution { stock: BTreeMap::from([("bolt".to_owned(), 1), ("pin".to_owned(), 0)]) };
    assert!(model.check(&other).unwrap_err().to_string().contains("`stock` does not have the declared keys"));
    let error = |entries| Store::new(&stock(entries)).unwrap_err().to_string();
    assert!(error(&[("bolt", 1), ("bolt", 2)]).contains(r#"the key "bolt" comes twice"#));
    assert!(error(&[("nut", 1)]).contains(r#"the map has no key "bolt""#));
}

meanings! {
    ragged_and_keyed {
        let (lengths, key) = ([2, 0, 1], (1_u8, 'b'));
        var rows: [[i8; n] for n in lengths] in 0..2 + k for k in [0, 1, 0];
        var on: BTreeMap<(u8, char), bool> in (key, ..) for key in [(1, 'b'), (0, 'a')];
        var i, j: usize in 0..3;
    } |s| {
        (rows[i][j] == 1) => s.rows.get(s.i).and_then(|row| row.get(s.j)) == Some(&1),
        (sum(rows) == i) => s.rows.concat().iter().sum::<i8>() == s.i as i8,
        (rows[0].len() == j) => s.j == 2,
        (any(sum(row) == 2 for row in rows)) => s.rows.iter().any(|row| row.iter().sum::<i8>() == 2),
        (on[&key] != on[(0, 'a')]) => s.on[&(1, 'b')] != s.on[&(0, 'a')],
        (count(on.values()) == on.len() - j) => s.on.values().filter(|&&on| on).count() + s.j == 2,
        (all(flag == (k.0 == i) for (k, flag) in &on)) => s.on.iter().all(|(k, &flag)| flag == (usize::from(k.0) == s.i)),
    }
}

/// It has neither `Ord` nor `Hash`, and its discriminants are not its positions.
#[derive(Clone, Copy, Debug, PartialEq, Finite)]
enum Cpu {
    Basic = 10,
    Fast = 30,
    Server = 20,
}

impl Cpu {
    fn watts(self) -> u32 {
        self as u32 * 2
    }
}

#[test]
fn the_users_own_enum_is_a_type() {
    csp! {
        enum Tier { Low, High }

        relation fits(cpu: Cpu, tier: Tier) { (Basic, Low), (Fast | Server, High) }

        model Machine {
            var cpu: Cpu;
            var spare: Option<Cpu>;
            var tier: Tier;
            fits(cpu, tier);
            match cpu { Cpu::Basic => spare.is_none(), _ => spare == Some(cpu) }
            for &other in Cpu::ALL { if other.watts() > 50 { cpu != other; } }
            cpu.watts() == spare.map_or(20, |spare| spare.watts());
        }
    }
    assert_eq!((Cpu::ALL, Tier::ALL), (&[Cpu::Basic, Cpu::Fast, Cpu::Server][..], &[Tier::Low, Tier::High][..]));
    let mut found: Vec<_> = Machine::new().unwrap().solutions().collect();
    found.sort_by_key(|solution| solution.tier);
    let server = MachineSolution { cpu: Cpu::Server, spare: Some(Cpu::Server), tier: Tier::High };
    assert_eq!(serde_json::to_string(&server).unwrap(), r#"{"cpu":"Server","spare":"Server","tier":"High"}"#);
    assert_eq!(found, [MachineSolution { cpu: Cpu::Basic, spare: None, tier: Tier::Low }, server]);
}
