//! Each limit stops all ranks, on searches that would never end, and leaves the cluster fit for the next job.

use std::time::Duration;

use csp_runtime::prelude::*;

use super::agreed;
use super::models::{Golomb, Queens};
use crate::Error;

#[test]
fn a_time_limit() {
    let (queens, golomb) = (Queens::new(30).unwrap(), Golomb::new(20).unwrap());
    agreed(3, |cluster| {
        for limit in [Duration::ZERO, Duration::from_millis(100)] {
            assert_eq!(cluster.job(queens.solver().time_limit(limit)).count(), Err(Error::Stopped));
            for learning in [false, true] {
                let mut job = cluster.job(golomb.solver().learning(learning).time_limit(limit));
                assert!(matches!(job.solve(), Ok(Outcome::Feasible(_) | Outcome::Unknown)));
                assert!(!job.solver().stats().complete);
            }
        }
        assert_eq!(cluster.job(Queens::new(6).unwrap().solver()).count(), Ok(4));
    });
}

#[test]
fn a_node_limit_is_for_all_ranks_together() {
    let (queens, golomb) = (Queens::new(30).unwrap(), Golomb::new(14).unwrap());
    for limit in [0, 2, 1000] {
        agreed(3, |cluster| {
            let mut job = cluster.job(queens.solver().node_limit(limit)).hasty();
            assert_eq!((job.count(), job.solver().stats().nodes), (Err(Error::Stopped), limit));
            let mut job = cluster.job(golomb.solver().learning(true).node_limit(limit)).hasty();
            assert!(!job.solve().unwrap().is_optimal());
            assert!(job.solver().stats().nodes <= limit, "{}", job.solver().stats());
        });
    }
}

#[test]
fn a_token_on_any_rank() {
    let queens = Queens::new(30).unwrap();
    for rank in 0..3 {
        let count = agreed(3, |cluster| {
            let token = CancelToken::new();
            (cluster.rank() == rank).then(|| token.cancel());
            cluster.job(queens.solver().cancel(&token)).count()
        });
        assert_eq!(count, Err(Error::Stopped));
    }
}

#[test]
fn a_token_that_the_callback_cancels() {
    let golomb = Golomb::new(16).unwrap();
    let outcome = agreed(3, |cluster| {
        let token = CancelToken::new();
        cluster.job(golomb.solver().cancel(&token).on_solution(|_| token.cancel())).solve()
    });
    assert!(matches!(outcome, Ok(Outcome::Feasible(_))));
}

#[test]
fn a_gap_limit() {
    let golomb = Golomb::new(16).unwrap();
    let (outcome, bound) = agreed(3, |cluster| {
        let mut job = cluster.job(golomb.solver().gap_limit(0.95));
        (job.solve().unwrap().map(|ruler| ruler.objective()), job.solver().stats().bound.unwrap())
    });
    assert!(
        matches!(outcome, Outcome::Feasible(length) if 20 * bound >= length && bound <= 177),
        "{outcome:?} {bound}"
    );
}
