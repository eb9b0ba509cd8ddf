//! The listing of the book's page on clusters: a job that a kill or a limit only interrupts.

// ANCHOR: all
use std::time::Duration;

use csp_mpi::Cluster;
use csp_runtime::prelude::*;

csp! {
    /// A ruler on which no two pairs of marks are equally far apart.
    model Golomb(n: usize) {
        var mark: [u32; n] in 0..=n * n;

        for i in 1..n { mark[i - 1] < mark[i]; }
        all_different(mark[j] - mark[i] for i in 0..n for j in i + 1..n);

        minimize mark[n - 1];
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut cluster = Cluster::join()?;
    let solver = Golomb::new(7)?.solver().time_limit(Duration::from_secs(3500));
    let outcome = cluster.job(solver).checkpoint("golomb.json").solve()?;
    if cluster.rank() == 0 {
        println!("{:?}", outcome.map(|ruler| ruler.objective()));
    }
    Ok(())
}
// ANCHOR_END: all
