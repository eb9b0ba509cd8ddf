//! Ranks that disagree all get one error, and none waits for ever.

use super::models::{Golomb, Queens};
use super::{agreed, on_ranks};
use crate::Error;

#[test]
fn other_data_assumptions_model_or_call() {
    let queens = Queens::new(6).unwrap();
    let q = queens.vars().q;
    agreed(3, |cluster| {
        let is_odd = cluster.rank() == 2;
        let data = cluster.job(Queens::new(6 + usize::from(is_odd)).unwrap().solver()).count();
        assert_eq!(data, Err(Error::OtherData { rank: 2 }));
        let assumptions = cluster.job(queens.solver().assume(q[0].ne(is_odd.into()))).count();
        assert_eq!(assumptions, Err(Error::OtherData { rank: 2 }));
        let required = cluster.job(queens.solver().require(q[0].lt(q[1 + usize::from(is_odd)])).unwrap()).count();
        assert_eq!(required, Err(Error::OtherData { rank: 2 }));
        let model = match is_odd {
            true => cluster.job(Golomb::new(6).unwrap().solver()).count(),
            false => cluster.job(queens.solver()).count(),
        };
        assert_eq!(model, Err(Error::OtherModel { rank: 2, name: "Golomb".into() }));
        let mut job = cluster.job(queens.solver());
        assert_eq!(if is_odd { job.solve().err() } else { job.count().err() }, Some(Error::OtherCall { rank: 2 }));

        // The order of assumptions is no difference.
        let mut assumptions = [q[0].ne(1), q[1].ne(0)];
        assumptions.rotate_left(is_odd.into());
        assert_eq!(cluster.job(queens.solver().assume_all(assumptions)).count(), Ok(2));
    });
}

#[test]
fn a_rank_that_leaves() {
    let queens = Queens::new(6).unwrap();
    for rank in 0..3 {
        let counts = on_ranks(3, |cluster| {
            let jobs = if cluster.rank() == rank { 1 } else { 3 };
            (0..jobs).map(|_| cluster.job(queens.solver()).count()).collect::<Vec<_>>()
        });
        assert_eq!(counts[rank], [Ok(4)]);
        assert_eq!(counts[(rank + 1) % 3], [Ok(4), Err(Error::Left { rank }), Err(Error::Left { rank })]);
    }
}
