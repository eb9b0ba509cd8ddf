//! Set variables.

use std::collections::BTreeSet;

use csp_runtime::prelude::*;

meanings! {
    single {
        let (pair, wide) = (BTreeSet::from([1_u8, 2]), vec![0_u8, 1, 9]);
        var a: BTreeSet<u8> in 0..3;
        var b: BTreeSet<u8> in [1, 2, 5];
        var x: u8 in [0, 2, 5];
    } |s| {
        (1 in a && !(7 in a)) => s.a.contains(&1),
        (x in a) => s.a.contains(&s.x),
        (b.contains(&x)) => s.b.contains(&s.x),
        (a.len() == x) => s.a.len() == usize::from(s.x),
        (a.is_empty() == b.is_empty()) => s.a.is_empty() == s.b.is_empty(),
        (a.is_subset(&b)) => s.a.is_subset(&s.b),
        (a.is_superset(&b)) => s.a.is_superset(&s.b),
        (a.is_disjoint(&b)) => s.a.is_disjoint(&s.b),
        (a == b) => s.a == s.b,
        (a != pair) => s.a != [1, 2].into(),
        (a.is_subset(&wide)) => !s.a.contains(&2),
        (a == wide) => s.a.contains(&9),
        (pair.is_subset(&b)) => s.b.contains(&1) && s.b.contains(&2),
        (a.union(&b).count() == 3) => s.a.union(&s.b).count() == 3,
        (sum(i * i for i in b) > 4 + x) => s.b.iter().map(|i| i * i).sum::<u8>() > 4 + s.x,
        (all(i != x for &i in &a)) => !s.a.contains(&s.x),
        (min(i for i in a) == 1) => s.a.first() == Some(&1),
    }
}

meanings! {
    arrays {
        var teams: [BTreeSet<u8>; 2] in 0..3;
        var i: usize in 0..3;
    } |s| {
        (2 in teams[i]) => s.teams.get(s.i).is_some_and(|team| team.contains(&2)),
        (teams[i].len() == 1) => s.teams.get(s.i).is_some_and(|team| team.len() == 1),
        (all(count(p in team for team in teams) == 1 for p in 0..3)) => s.teams[0].len() + s.teams[1].len() == 3 && s.teams[0].is_disjoint(&s.teams[1]),
    }
}

#[test]
fn a_set_has_a_flag_for_each_member() {
    csp! {
        enum Extra { Mouse, Dock, Bag }

        model Order(price: &[u32]) {
            var team: BTreeSet<u8> in 0..10;
            var extras: BTreeSet<Extra>;
            for member in team { member % 2 == 0; }
            sum(price[extra as usize] for extra in extras) <= 5;
            search team, extras;
        }
    }
    let model = Order::new(&[1, 9, 4]).unwrap();
    assert_eq!(model.count(), Ok(32 * 4));
    let (v, domains) = (model.vars(), model.propagate().unwrap());
    assert_eq!((domains.team[&3].value(), domains.team[&4].value()), (Some(false), None));
    assert_eq!(domains.extras[&Extra::Dock].value(), Some(false));
    let chosen = model.solver().assume(v.team[&4].eq(true)).solve().solution().unwrap();
    assert!(chosen.team.contains(&4));
    let wrong = OrderSolution { team: [10].into(), ..chosen };
    assert!(model.check(&wrong).unwrap_err().to_string().contains("`team` has a member that is outside its domain"));
}
