//! Compares constraints with what plain Rust says of every assignment, in every way to ask.

use std::collections::BTreeSet;
use std::fmt::Debug;

use csp_runtime::{Solution, Solver};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A test for some declarations and constraints, each with its meaning for the solution `$s`. Each constraint is posted
/// by itself, under a condition and negated.
macro_rules! meanings {
    ($name:ident { $($declarations:tt)* } |$s:ident| { $(($($constraint:tt)*) => $meaning:expr,)* }) => {
        #[test]
        fn $name() {
            csp_runtime::csp! {
                model Case(case: Option<usize>, is_plain: bool) {
                    let mut numbers = 0..;
                    $($declarations)*
                    var is_met: bool;
                    if is_plain { is_met; }
                    $(if case == numbers.next() {
                        if is_plain { $($constraint)*; } else if is_met { $($constraint)*; } else { !($($constraint)*); }
                    })*
                }
            }
            let cases: &[(&str, fn(&CaseSolution) -> bool)] = &[$((stringify!($($constraint)*), |$s| $meaning)),*];
            let all: Vec<_> = Case::new(None, false).unwrap().solutions().collect();
            for ((number, &(case, meaning)), is_plain) in cases.iter().enumerate().flat_map(|case| [(case, true), (case, false)]) {
                let model = Case::new(Some(number), is_plain).unwrap_or_else(|error| panic!("{case}: {error}"));
                let holds = |s: &CaseSolution| meaning(s) == s.is_met && (s.is_met || !is_plain);
                for solution in &all {
                    assert_eq!(model.check(solution).is_ok(), holds(solution), "{case}: {solution:?}");
                }
                crate::meanings::agrees(case, &|| model.solver(), &all.iter().filter(|s| holds(s)).cloned().collect());
            }
        }
    };
}

/// Asserts that every way to ask finds the `expected` solutions.
pub fn agrees<S>(case: &str, solver: &dyn Fn() -> Solver<S>, expected: &BTreeSet<S>)
where
    S: Solution + Ord + Debug + Serialize + DeserializeOwned,
{
    for learning in [false, true] {
        let found: Vec<S> = solver().learning(learning).solutions().collect();
        assert_eq!(found.len(), expected.len(), "{case}, learning {learning}");
        assert!(found.iter().all(|solution| expected.contains(solution)), "{case}, learning {learning}");
        assert_eq!(solver().learning(learning).count(), Ok(expected.len() as u128), "{case}");
        let first = solver().learning(learning).solve().solution();
        assert!(first.map_or(expected.is_empty(), |first| expected.contains(&first)), "{case}");
    }
    let parts = solver().split(3).into_iter().map(|part| solver().within(&part).unwrap().count().unwrap());
    assert_eq!(parts.sum::<u128>(), expected.len() as u128, "{case}");
    assert_eq!(solver().conflict().is_some(), expected.is_empty(), "{case}");
    assert_eq!(solver().possible().unwrap().is_none(), expected.is_empty(), "{case}");
    assert!(solver().propagate().is_some() || expected.is_empty(), "{case}");
    assert!(!solver().node_limit(20).trace().to_string().is_empty(), "{case}");
    for solution in expected.first().into_iter().chain(expected.last()) {
        assert_eq!(&serde_json::from_str::<S>(&serde_json::to_string(solution).unwrap()).unwrap(), solution);
    }
}
