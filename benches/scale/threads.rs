//! What a second thread gains.

use std::error::Error;

use csp_runtime::prelude::*;

csp! {
    model Queens(n: usize) {
        var q: [usize; n] in 0..n;
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
        search q by first_fail, min_value;
    }
}

pub fn print_gain() -> Result<(), Box<dyn Error>> {
    let queens = Queens::new(14)?;
    let mut best = [f64::MAX; 2];
    for threads in [1, 2, 1, 2, 1, 2] {
        let mut solver = queens.solver().threads(threads);
        assert_eq!(solver.count()?, 365_596);
        best[threads - 1] = best[threads - 1].min(solver.stats().elapsed.as_secs_f64());
    }
    let [one, two] = best;
    println!("\nCounting 14 queens: {one:.3} s on one thread, {two:.3} s on two, {:.2}x.", one / two);
    Ok(())
}
