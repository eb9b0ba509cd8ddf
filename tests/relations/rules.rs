use csp_runtime::{MembershipRules, csp};

use crate::algebra::composition;
use crate::logic::and11;

csp! {
    pub enum Kleene { T, F, U }

    pub relation and3(x: Kleene, y: Kleene, z: Kleene) {
        (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U),
    }

    pub relation equiv3(x: Kleene, y: Kleene, z: Kleene) =
        z == if x == U || y == U { U } else if x == y { T } else { F };

    relation adder(a: 0..=1, b: 0..=1, c: 0..=1, carry: 0..=1, s: 0..=1) = a + b + c == 2 * carry + s;

    #[propagate(rules)]
    relation and(x: bool, y: bool, z: bool) = z == (x && y);
    #[propagate(all_rules)]
    relation or(x: bool, y: bool, z: bool) = z == (x || y);
    relation xor(x: bool, y: bool, z: bool) { (false, false, false), (true, true, false), (false, true, true), (true, false, true) }

    rule not_true: and3(x, y, z), y in [U, F] => z != T;
}

fn texts(rules: MembershipRules) -> Vec<String> {
    rules.iter().map(|rule| rule.to_string()).collect()
}

#[test]
fn relations_have_their_known_rule_counts() {
    assert_eq!((and3::minimal_rules().len(), and3::rules().len()), (18, 13));
    assert_eq!((equiv3::minimal_rules().len(), equiv3::rules().len()), (26, 18));
    assert_eq!((adder::minimal_rules().len(), adder::rules().len()), (52, 28));
    assert_eq!((and11::minimal_rules().len(), and11::rules().len()), (4656, 393));
    assert_eq!((composition::minimal_rules().len(), composition::rules().len()), (26406, 26406));
}

#[test]
fn rules_print_as_in_the_paper() {
    let minimal = texts(and3::minimal_rules());
    assert!(minimal.contains(&"y in {F, U} -> z != T".to_owned()), "{minimal:#?}");
    assert!(texts(and3::rules()).iter().all(|rule| minimal.contains(rule)));
    assert!(texts(and::rules()).contains(&"z in {true} -> x != false, y != false".to_owned()));

    csp! { relation halves(x: -2..=2, y: -1..=2) = x == 2 * y; }
    assert_eq!(texts(halves::rules())[0], "true -> x != -1, x != 1, y != 2");
    let rule = halves::rules().iter().find(|rule| rule.to_string() == "x in {-2, 0} -> y != 1").unwrap();
    assert_eq!((rule.premise(), rule.conclusions()), (vec![(0, vec![-2, 0])], vec![(1, 1)]));
}

#[test]
fn the_plan_tells_the_rules_and_the_propagator() {
    csp! {
        #[propagate(rules)]
        relation less(x: 0..3, y: 0..3) = x < y;
        model Pair { var x, y in 0..3; less(x, y); }
    }
    assert!(Pair::PLAN.contains("relation less\n    - 3 minimal rules, 3 remaining\n    - the remaining rules are"));
}

/// Unit propagation over clauses of (variable, sign); `None` on a conflict.
fn unit_propagation(clauses: &[&[(usize, bool)]], mut values: [Option<bool>; 3]) -> Option<[Option<bool>; 3]> {
    for clause in clauses.iter().cycle().take(4 * clauses.len()) {
        match clause.iter().filter(|&&(x, sign)| values[x] != Some(!sign)).collect::<Vec<_>>()[..] {
            [] => return None,
            [&(x, sign)] => values[x] = Some(sign),
            _ => {}
        }
    }
    Some(values)
}

#[test]
fn the_rules_of_boolean_gates_are_unit_propagation() {
    csp! {
        model Gate(kind: usize, given: [Option<bool>; 3]) {
            var v: [bool; 3];
            if kind == 0 { and(v[0], v[1], v[2]); } else if kind == 1 { or(v[0], v[1], v[2]); } else { xor(v[0], v[1], v[2]); }
            for i in 0..3 {
                if let Some(value) = given[i] { v[i] == value; }
            }
        }
    }
    let (t, f) = (true, false);
    let gates: [&[&[(usize, bool)]]; 3] = [
        &[&[(0, f), (1, f), (2, t)], &[(0, t), (2, f)], &[(1, t), (2, f)]],
        &[&[(0, t), (1, t), (2, f)], &[(0, f), (2, t)], &[(1, f), (2, t)]],
        &[&[(0, f), (1, f), (2, f)], &[(0, t), (1, t), (2, f)], &[(0, t), (1, f), (2, t)], &[(0, f), (1, t), (2, t)]],
    ];
    for (kind, clauses) in gates.into_iter().enumerate() {
        for case in 0..27 {
            let given = [1, 3, 9].map(|place| [None, Some(f), Some(t)][case / place % 3]);
            for scheduler in crate::SCHEDULERS {
                let domains = Gate::new(kind, given).unwrap().solver().scheduler(scheduler).propagate();
                let values = domains.map(|d| [0, 1, 2].map(|i| (d.v[i].len() == 1).then(|| left!(d.v[i])[0])));
                assert_eq!(values, unit_propagation(clauses, given), "gate {kind} on {given:?}");
            }
        }
    }
}
