//! Compiled formulas, `holds`, `#[propagate(domain)]`, `#[propagate(constructive)]` and the kernels.

mod arguments;
mod constructive;
mod domain;
mod formulas;
mod holds;
mod kernels;

/// Asserts that plain search and learning, under every scheduler, find `$count` different solutions that pass `check`.
macro_rules! assert_solutions {
    ($model:expr, $count:expr) => {{
        use csp_runtime::scheduler::Scheduler::*;
        let (model, count) = (&$model, $count);
        assert_eq!(model.count().unwrap(), count as u128);
        for (scheduler, learning) in
            [(FineTuned, false), (FineTuned, true), (Ac3, true), (Generic, false), (RoundRobin, false)]
        {
            let found: Vec<_> = model.solver().scheduler(scheduler).learning(learning).solutions().collect();
            found.iter().for_each(|solution| model.check(solution).unwrap());
            let distinct = found.iter().collect::<std::collections::BTreeSet<_>>().len();
            assert_eq!((found.len(), distinct), (count, count), "{scheduler:?}, learning: {learning}");
        }
    }};
}
use assert_solutions;

macro_rules! values {
    ($domain:expr) => {
        $domain.iter().collect::<Vec<_>>()
    };
}
use values;

/// Three random domains within `-6..=6`.
fn domains(seed: u64) -> [Vec<i32>; 3] {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    let mut coin = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        state >> 63 == 1
    };
    [(); 3].map(|()| (-6..=6).filter(|_| coin()).collect())
}

/// The triples that `accepts`.
fn brute_force([xs, ys, zs]: &[Vec<i32>; 3], accepts: impl Fn(i32, i32, i32) -> bool) -> Vec<[i32; 3]> {
    let all = xs.iter().flat_map(|&x| ys.iter().flat_map(move |&y| zs.iter().map(move |&z| [x, y, z])));
    all.filter(|&[x, y, z]| accepts(x, y, z)).collect()
}

/// The values that each variable takes in `solutions`, if there are any.
fn projections(solutions: &[[i32; 3]]) -> Option<[Vec<i32>; 3]> {
    let column = |at: usize| (-6..=6).filter(|&value| solutions.iter().any(|row| row[at] == value)).collect();
    (!solutions.is_empty()).then(|| [0, 1, 2].map(column))
}
