//! Puts every kind of question to a model, and compares the answers with brute force.

/// A seeded source of numbers below a bound.
pub fn dice(mut seed: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    }
}

/// Every list of `len` values in `0..size` that `holds`, in order.
pub fn brute_force(len: u32, size: i32, holds: impl Fn(&[i32]) -> bool) -> Vec<Vec<i32>> {
    let digits = |number: i32| (0..len).rev().map(|at| number / size.pow(at) % size).collect::<Vec<_>>();
    (0..size.pow(len)).map(digits).filter(|values| holds(values)).collect()
}

/// What the rule of this name did.
pub fn rule(stats: &csp_runtime::Stats, name: &str) -> csp_runtime::RuleStats {
    *stats.rules().iter().find(|rule| rule.name == name).unwrap()
}

/// Checks a model that minimises `cost`, and adds how often each rule fired to `fired`.
pub fn agree<S: csp_runtime::Solution>(
    solver: impl Fn() -> csp_runtime::Solver<S>,
    (values, cost): (impl Fn(S) -> Vec<i32>, impl Fn(&[i32]) -> i32),
    expected: &[Vec<i32>],
    fired: &mut std::collections::BTreeMap<&'static str, u64>,
    case: &str,
) {
    for learning in [false, true] {
        let mut lister = solver().learning(learning);
        let mut found: Vec<Vec<i32>> = lister.solutions().map(&values).collect();
        found.sort();
        assert_eq!(found, expected, "{case}");
        lister.stats().rules().iter().for_each(|rule| *fired.entry(rule.name).or_default() += rule.fired);
        let best = solver().learning(learning).solve().solution().map(|best| cost(&values(best)));
        assert_eq!(best, expected.iter().map(|values| cost(values)).min(), "{case}");
    }
    assert_eq!(solver().count().unwrap(), expected.len() as u128, "{case}");
    assert_eq!(solver().conflict().is_some(), expected.is_empty(), "{case}");
}
