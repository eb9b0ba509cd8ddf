//! Finds a shortest Golomb ruler twice: with the built-in `+`, and with a `plus` constraint that only
//! its own domain reduction rules propagate. The rules are proved as this file compiles, and the two
//! searches visit the same tree.
//!
//! `cargo run --release --example reduction_rules [marks]`

use std::error::Error;
use std::time::Duration;

use csp_runtime::prelude::*;

const ROUNDS: usize = 5;

macro_rules! ruler_model {
    ($name:ident, $sum:ident) => {
        csp! {
            /// `n` marks, with a different distance between each two.
            pub model $name(n: usize) {
                let pairs: Vec<(usize, usize)> = (0..n).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
                var mark: [usize; n] in 0..=n * n;
                var distance: [usize; pairs.len()] in 1..=n * n;

                mark[0] == 0;
                for (k, &(i, j)) in pairs.iter().enumerate() {
                    $sum(mark[i], distance[k], mark[j]);
                }
                all_different(distance);

                minimize mark[n - 1];
                search mark by input_order, min_value;
            }
        }
    };
}

csp! {
    /// `x + y == z`, propagated by the three rules below.
    #[propagate(rules)]
    pub constraint plus(x, y, z) = x + y == z;

    rule sum: plus(x, y, z) => z in lo(x) + lo(y)..=hi(x) + hi(y);
    rule left: plus(x, y, z) => x in lo(z) - hi(y)..=hi(z) - lo(y);
    rule right: plus(x, y, z) => y in lo(z) - hi(x)..=hi(z) - lo(x);

    /// `x + y == z`, propagated by the solver.
    pub constraint built_in(x, y, z) = x + y == z;
}

ruler_model!(ByRules, plus);
ruler_model!(ByBuiltIn, built_in);

fn main() -> Result<(), Box<dyn Error>> {
    let marks = std::env::args().nth(1).map_or(Ok(8), |text| text.parse()).ok().filter(|&marks| marks > 0);
    let marks = marks.ok_or("expected a number of marks, at least 1")?;

    let (mut by_rules, mut by_built_in) = (ByRules::new(marks)?.solver(), ByBuiltIn::new(marks)?.solver());
    let ruler = by_rules.solve().solution().ok_or("there is no such ruler")?;
    println!("marks: {:?}", ruler.mark);

    // They take turns, and the best time of each counts.
    let (mut own_time, mut built_in_time) = (Duration::MAX, Duration::MAX);
    for _ in 0..ROUNDS {
        by_rules.solve().solution().ok_or("there is no such ruler")?;
        by_built_in.solve().solution().ok_or("there is no such ruler")?;
        own_time = own_time.min(by_rules.stats().elapsed);
        built_in_time = built_in_time.min(by_built_in.stats().elapsed);
    }
    println!("own rules: {}", by_rules.stats());
    println!("built in:  {}", by_built_in.stats());
    println!("the rules take {:.2} times as long", own_time.div_duration_f64(built_in_time));
    Ok(())
}
