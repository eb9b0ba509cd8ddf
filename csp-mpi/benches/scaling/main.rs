//! Counts queens on one process, one rank and two, and estimates from measured parts how far that goes on.
//!
//! `cargo bench --manifest-path csp-mpi/Cargo.toml [-- N]`

#[allow(dead_code, reason = "the tests use the rest")]
mod launch;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::error::Error;
use std::time::{Duration, Instant};

use csp_mpi::Cluster;
use csp_runtime::prelude::*;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

csp! {
    model Queens(n: usize) {
        var q: [usize; n] in 0..n;

        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);

        search q by first_fail, min_value;
    }
}

const ROUNDS: usize = 3;
/// The first cut, as `Job::parts` has it by default.
const PARTS_PER_RANK: usize = 128;
const MOST_PARTS: usize = 1 << 14;
/// A board whose parts take next to no time when there are that many. A smaller one would be done before it is cut.
const TINY: usize = 13;

fn main() -> Result {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["rank", n, parts] => rank(n.parse()?, parts.parse()?),
        [n] => compare(n.parse()?),
        [] => compare(15),
        _ => Err("the only argument is the size of the board".into()),
    }
}

/// What `mpirun` starts. Rank 0 prints the figures of a [`Measure`].
fn rank(n: usize, parts: usize) -> Result {
    let mut cluster = Cluster::join()?;
    let is_first = cluster.rank() == 0;
    let mut job = cluster.job(Queens::new(n)?.solver()).parts(parts);
    let (count, elapsed, load) = (job.count()?, job.solver().stats().elapsed, job.load());
    if is_first {
        println!("{count} {} {} {}", elapsed.as_secs_f64(), load.parts, load.splitting.as_secs_f64());
    }
    Ok(())
}

struct Measure {
    count: f64,
    /// The seconds of `count`, and of `mpirun` as a whole.
    seconds: f64,
    launched: f64,
    parts: f64,
    splitting: f64,
}

fn measure(ranks: usize, n: usize, parts: usize) -> Result<Measure> {
    let (mut command, began) = (launch::mpirun(ranks), Instant::now());
    let output = command.arg(std::env::current_exe()?).args(["rank", &n.to_string(), &parts.to_string()]).output()?;
    let figures: Vec<f64> = String::from_utf8(output.stdout)?.split_whitespace().flat_map(str::parse).collect();
    let [count, seconds, parts, splitting] = figures[..] else { return Err(String::from_utf8(output.stderr)?.into()) };
    Ok(Measure { count, seconds, launched: began.elapsed().as_secs_f64(), parts, splitting })
}

fn compare(n: usize) -> Result {
    let (queens, mut best) = (Queens::new(n)?, [[f64::INFINITY; 2]; 3]);
    for _ in 0..ROUNDS {
        let began = Instant::now();
        let count = queens.count()?;
        best[0][0] = best[0][0].min(began.elapsed().as_secs_f64());
        for ranks in [1, 2] {
            let run = measure(ranks, n, PARTS_PER_RANK * ranks)?;
            assert_eq!(run.count, count as f64);
            best[ranks] = [best[ranks][0].min(run.seconds), best[ranks][1].min(run.launched)];
        }
    }
    let [[alone, _], one, two] = best;
    println!("| {n} queens | `count`, s | With the start of MPI, s |\n|---|--:|--:|\n| Without MPI | {alone:.2} | |");
    println!("| One rank | {:.2} | {:.2} |\n| Two ranks | {:.2} | {:.2} |", one[0], one[1], two[0], two[1]);
    println!("| Two ranks are faster by | {:.2}x | {:.2}x |", one[0] / two[0], one[1] / two[1]);

    // With parts that small, and ranks enough to hide the delay of a message, the time is that of passing them around.
    let flood = measure(6, TINY, MOST_PARTS)?;
    assert!(flood.parts >= MOST_PARTS as f64 / 2.0, "the job ended in {} parts, too few for a rate", flood.parts);
    let rate = flood.parts / (flood.seconds - flood.splitting);
    println!("\nThe coordinator passes at least {rate:.0} parts a second.\n");
    estimate(&queens, alone, rate)
}

fn estimate(queens: &Queens, alone: f64, rate: f64) -> Result {
    println!(
        "| Ranks | Parts | Cut, ms | Largest part, times the mean | Speed-up of this job | Of an hour | Of a day |"
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|");
    let (mut cut, mut sizes, mut asked) = (0.0, Vec::new(), 0);
    for ranks in [2, 16, 64, 256, 1024, 4096] {
        let count = MOST_PARTS.min(PARTS_PER_RANK * ranks);
        if std::mem::replace(&mut asked, count) != count {
            (cut, sizes) = parts(queens, count)?;
        }
        let total: f64 = sizes.iter().sum();
        let skew = sizes.iter().copied().fold(0.0, f64::max) * sizes.len() as f64 / total;
        // Only the parts' shares count, since the machine may have been slower while they were timed.
        let [this, hour, day] = [alone, 3600.0, 86_400.0]
            .map(|seconds| seconds / (cut + makespan(sizes.iter().map(|size| size * seconds / total), ranks, rate)));
        println!("| {ranks} | {} | {:.0} | {skew:.1} | {this:.1} | {hour:.1} | {day:.1} |", sizes.len(), 1e3 * cut);
    }
    Ok(())
}

/// The seconds that a cut into `count` parts takes, and those of each part.
fn parts(queens: &Queens, count: usize) -> Result<(f64, Vec<f64>)> {
    let mut solver = queens.solver();
    let time = |part: &_| -> Result<f64> {
        let mut solver = queens.solver().within(part)?;
        solver.count()?;
        Ok(solver.stats().elapsed.as_secs_f64())
    };
    let sizes = solver.split(count).iter().map(time).collect::<Result<_>>()?;
    Ok((solver.stats().elapsed.as_secs_f64(), sizes))
}

/// When the last part ends, if each goes to the first rank that is idle, and no more than `rate` go out in a second.
fn makespan(sizes: impl Iterator<Item = f64>, ranks: usize, rate: f64) -> f64 {
    let (mut idle, mut dealt) = (BinaryHeap::from(vec![Reverse(Duration::ZERO); ranks]), Duration::ZERO);
    for size in sizes {
        let mut first = idle.peek_mut().expect("there is a rank");
        dealt = dealt.max(first.0) + Duration::from_secs_f64(1.0 / rate);
        first.0 = dealt + Duration::from_secs_f64(size);
    }
    idle.into_iter().map(|end| end.0.as_secs_f64()).fold(0.0, f64::max)
}
