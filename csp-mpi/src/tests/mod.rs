//! Whole jobs, with a thread for each rank and channels in place of MPI. `tests/mpirun.rs` has the real thing.

mod answers;
mod checkpoints;
mod faults;
mod ledger;
mod limits;
mod models;

use std::thread;
use std::time::Duration;

use crate::ledger::Patience;
use crate::link::{Link, Outgoing};
use crate::{Cluster, Job};

/// What `program` gives on each rank.
fn on_ranks<T: Send>(size: usize, program: impl Fn(&mut Cluster) -> T + Sync) -> Vec<T> {
    let ends: Vec<_> = (0..size).map(|rank| Link::new(rank, size)).collect();
    let inboxes: Vec<_> = ends.iter().map(|end| end.1.clone()).collect();
    let clusters = ends.into_iter().map(|(link, _, outgoing)| {
        let (from, inboxes, mut random) = (link.rank, inboxes.clone(), fastrand::Rng::with_seed(link.rank as u64));
        let carry = move || {
            for item in outgoing {
                match item {
                    Outgoing::Message { to, bytes } => {
                        // Now and then a message is slow, so that those of different ranks cross.
                        (random.u8(..16) == 0).then(|| thread::sleep(Duration::from_micros(random.u64(..2000))));
                        inboxes[to].deliver(from, &bytes);
                    }
                    Outgoing::Abort => std::process::exit(101),
                    Outgoing::Close => break,
                }
            }
        };
        Cluster::over(link, thread::spawn(carry))
    });
    thread::scope(|scope| {
        let program = &program;
        let ranks: Vec<_> = clusters.map(|mut cluster| scope.spawn(move || program(&mut cluster))).collect();
        ranks.into_iter().map(|rank| rank.join().unwrap()).collect()
    })
}

/// The one result that all ranks have.
#[track_caller]
fn agreed<T: Send + PartialEq + std::fmt::Debug>(size: usize, program: impl Fn(&mut Cluster) -> T + Sync) -> T {
    let mut results = on_ranks(size, program);
    assert!(results.iter().all(|result| *result == results[0]), "{results:?}");
    results.swap_remove(0)
}

impl<S, F> Job<'_, S, F> {
    /// Splits parts as soon as it can, so that small models go through all that large ones do.
    fn hasty(mut self) -> Self {
        self.policy.when_needed = Patience { least: Duration::from_micros(100), divisor: 1024 };
        self.policy.whole = Duration::ZERO;
        self.policy.always = Patience { least: Duration::from_millis(20), divisor: 16 };
        self.parts(7)
    }
}
