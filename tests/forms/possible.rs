//! The values that occur in a solution.

use std::collections::BTreeSet;

use csp_runtime::PossibleError;
use csp_runtime::prelude::*;

csp! {
    model Random(pairs: &[(usize, usize, i64)], total: i64) {
        var x: [i64; 5] in 0..4;
        var wide: i64 in -50..50;
        var o: Option<i64> in 0..4;
        var product: i64 = x[0] * x[1];
        for &(a, b, gap) in pairs { abs(x[a] - x[b]) != gap; }
        sum(x) == total;
        wide > 10 * x[2] || wide == -x[3];
        o != Some(x[4]);
        minimize wide;
    }
}

#[test]
fn they_are_those_of_the_solutions() {
    let mut state = 1_u64;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % bound
    };
    for _ in 0..25 {
        let pairs: Vec<_> = (0..9).map(|_| (below(2) as usize, 2 + below(3) as usize, below(3) as i64)).collect();
        let model = Random::new(&pairs, below(16) as i64).unwrap();
        let solutions: Vec<_> = model.solutions().collect();
        let Some(possible) = model.possible().unwrap() else {
            assert_eq!(solutions, []);
            continue;
        };
        let values = |of: &dyn Fn(&RandomSolution) -> i64| solutions.iter().map(of).collect::<BTreeSet<_>>();
        for i in 0..5 {
            assert_eq!(values(&|s| s.x[i]), possible.x[i].iter().collect(), "{pairs:?}");
        }
        assert_eq!(values(&|s| s.wide), possible.wide.iter().collect(), "{pairs:?}");
        assert_eq!(values(&|s| s.product), possible.product.iter().collect(), "{pairs:?}");
        assert_eq!(solutions.iter().map(|s| s.o).collect::<BTreeSet<_>>(), possible.o.iter().collect(), "{pairs:?}");
    }
}

#[test]
fn assumptions_and_limits_apply() {
    let model = Random::new(&[], 14).unwrap();
    let after_click = model.solver().assume(model.vars().x[0].eq(2)).possible().unwrap().unwrap();
    assert_eq!((after_click.x[1].value(), after_click.product.value()), (Some(3), Some(6)));
    assert_eq!(model.solver().node_limit(1).possible(), Err(PossibleError::Stopped));
}

#[test]
fn a_total_has_each_of_its_values() {
    csp! {
        model Basket(prices: &[u32]) {
            var take: [bool; prices.len()];
            var price: u32 = sum(prices[i] for i in 0..take.len() if take[i]);
            sum(prices[i] for i in 0..take.len() if take[i]) <= 150;
        }
    }
    let prices: Vec<u32> = (0..60).map(|i| 7 + i * i % 23).collect();
    let mut totals = BTreeSet::from([0]);
    for price in &prices {
        totals.extend(totals.clone().into_iter().map(|total| total + price).filter(|&total| total <= 150));
    }
    // The limit only turns a hang into a failure.
    let possible = Basket::new(&prices).unwrap().solver().node_limit(1_000_000).possible().unwrap().unwrap();
    assert_eq!(totals, possible.price.iter().collect());
}
