//! Packs items into the fewest bins, with a propagator written by hand.

mod packing;

use csp_runtime::prelude::*;
use packing::Packing;

// ANCHOR: model
csp! {
    model BinPacking(weights: &[u32], capacity: u32) {
        let n = weights.len();
        var bin: [usize; n] in 0..n;
        var used: usize = max(bin) + 1;

        Packing(bin, weights, capacity);
        used * capacity >= sum(weights);

        minimize used;
    }
}
// ANCHOR_END: model

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (weights, capacity) = ([44, 41, 37, 36, 33, 31, 30, 28, 27, 25, 24, 21, 13, 9], 100);
    let model = BinPacking::new(&weights, capacity)?;
    let Outcome::Optimal(packing) = model.solve() else { return Err("no packing was found".into()) };
    model.check(&packing)?;
    for bin in 0..packing.used {
        let contents: Vec<u32> =
            weights.iter().zip(&packing.bin).filter(|item| *item.1 == bin).map(|item| *item.0).collect();
        println!("bin {bin}: {:3} = {contents:?}", contents.iter().sum::<u32>());
    }
    println!("{} bins of {capacity}, which is optimal", packing.used);
    Ok(())
}
