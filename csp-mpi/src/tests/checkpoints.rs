//! A job resumes from any checkpoint that it has written, and refuses any other.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use csp_runtime::prelude::*;

use super::agreed;
use super::models::{Golomb, InOrder, Knapsack, Queens, Sack};
use crate::{CheckpointError, Error};

const COUNT: &str = include_str!("../../tests/fixtures/format-1-count.json");
const SOLVE: &str = include_str!("../../tests/fixtures/format-1-solve.json");

/// What `use_it` gives with a checkpoint that has these bytes, and the bytes afterwards.
fn with_file<T>(bytes: impl AsRef<[u8]>, use_it: impl FnOnce(&Path) -> T) -> (T, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.json");
    fs::write(&path, bytes).unwrap();
    (use_it(&path), fs::read(&path).unwrap())
}

/// Up to a dozen of the states that a kill could have left the checkpoint of `run` in.
fn states(run: impl FnOnce(&Path)) -> Vec<Vec<u8>> {
    let (folder, is_over) = (tempfile::tempdir().unwrap(), AtomicBool::new(false));
    let path = folder.path().join("job.json");
    let mut states = std::thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            let mut states = Vec::new();
            while !is_over.load(Ordering::Relaxed) {
                states.extend(fs::read(&path));
                std::thread::sleep(Duration::from_micros(300));
            }
            states
        });
        run(&path);
        is_over.store(true, Ordering::Relaxed);
        watcher.join().unwrap()
    });
    states.dedup();
    let step = states.len().div_ceil(11).max(1);
    states.into_iter().step_by(step).chain(fs::read(&path)).collect()
}

fn count_queens(n: usize, size: usize, path: &Path) -> Result<u128, Error> {
    let queens = Queens::new(n).unwrap();
    agreed(size, |cluster| {
        cluster.job(queens.solver()).hasty().checkpoint(path).checkpoint_interval(Duration::ZERO).count()
    })
}

fn solve_golomb(n: usize, (size, learning): (usize, bool), path: &Path) -> Result<Outcome<i64>, Error> {
    let golomb = Golomb::new(n).unwrap();
    let outcome = agreed(size, |cluster| {
        let job = cluster.job(golomb.solver().learning(learning)).hasty();
        job.checkpoint(path).checkpoint_interval(Duration::ZERO).solve()
    });
    outcome.map(|outcome| outcome.map(|ruler| ruler.objective()))
}

fn cause<T: std::fmt::Debug>(result: Result<T, Error>) -> CheckpointError {
    match result {
        Err(Error::Checkpoint { cause, .. }) => cause,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_count_resumes_from_each_state_with_any_number_of_ranks() {
    let states = states(|path| assert_eq!(count_queens(10, 3, path), Ok(724)));
    assert!(states.len() > 3);
    for (at, state) in states.iter().enumerate() {
        assert_eq!(with_file(state, |path| count_queens(10, 1 + at % 4, path)).0, Ok(724));
    }
}

#[test]
fn an_optimisation_resumes_from_each_state_with_either_search() {
    for learning in [false, true] {
        let states = states(|path| assert_eq!(solve_golomb(7, (3, learning), path), Ok(Outcome::Optimal(25))));
        for (at, state) in states.iter().enumerate() {
            let outcome = with_file(state, |path| solve_golomb(7, (1 + at % 4, at % 3 == 0), path)).0;
            assert_eq!(outcome, Ok(Outcome::Optimal(25)));
        }
    }
}

#[test]
fn a_tuple_resumes_from_each_stage() {
    for seed in [2, 5, 7, 9] {
        let sack = Sack::random(seed);
        let model = InOrder::new(&sack).unwrap();
        let solve = |size, path: &Path| {
            let outcome = agreed(size, |cluster| {
                let job = cluster.job(model.solver().learning(seed == 7)).hasty();
                job.checkpoint(path).checkpoint_interval(Duration::ZERO).solve().unwrap()
            });
            assert_eq!(outcome.map(|best| best.objective()), sack.best_in_order());
        };
        states(|path| solve(3, path)).iter().for_each(|state| _ = with_file(state, |path| solve(2, path)));
    }
}

#[test]
fn runs_that_a_limit_stops_add_up() {
    let (folder, queens) = (tempfile::tempdir().unwrap(), Queens::new(10).unwrap());
    let path = folder.path().join("job.json");
    let run = |nodes| {
        agreed(2, |cluster| cluster.job(queens.solver().node_limit(nodes)).hasty().parts(200).checkpoint(&path).count())
    };
    let counts: Vec<_> = (0..40).map(|_| run(2000)).collect();
    assert_eq!((&counts[0], &counts[39]), (&Err(Error::Stopped), &Ok(724)));
    assert_eq!(run(0), Ok(724), "a finished job needs no search");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_finished_solve_keeps_its_verdict() {
    for seed in 0..12 {
        let (folder, model) = (tempfile::tempdir().unwrap(), Knapsack::new(&Sack::random(seed)).unwrap());
        let path = folder.path().join("job.json");
        let run = |time| agreed(2, |cluster| cluster.job(model.solver().time_limit(time)).checkpoint(&path).solve());
        assert_eq!(run(Duration::MAX), run(Duration::ZERO));
    }
}

#[test]
fn format_1_opens() {
    assert_eq!(with_file(COUNT, |path| count_queens(10, 2, path)).0, Ok(724));
    assert_eq!(with_file(SOLVE, |path| solve_golomb(8, (2, false), path)).0, Ok(Outcome::Optimal(34)));

    // It is the file that is resumed: its count and its solution come back.
    let (count, _) =
        with_file(edited(COUNT, |stage| stage["open"] = serde_json::json!([])), |path| count_queens(10, 1, path));
    assert_eq!(count, Ok(stage_of(COUNT)["count"].as_u64().unwrap().into()));
    let golomb = Golomb::new(8).unwrap();
    let at_once =
        |path: &Path| agreed(1, |cluster| cluster.job(golomb.solver().node_limit(0)).checkpoint(path).solve());
    let Ok(Outcome::Feasible(ruler)) = with_file(SOLVE, at_once).0 else { panic!("the solution is lost") };
    assert_eq!(serde_json::json!(ruler.mark), stage_of(SOLVE)["best"]);
}

fn stage_of(text: &str) -> serde_json::Value {
    serde_json::from_str::<serde_json::Value>(text).unwrap()["state"]["stages"][0].take()
}

/// With its first stage changed, and the checksum to match.
fn edited(text: &str, edit: impl FnOnce(&mut serde_json::Value)) -> String {
    let mut state = serde_json::from_str::<serde_json::Value>(text).unwrap()["state"].take();
    edit(&mut state["stages"][0]);
    format!(r#"{{"format":1,"checksum":{},"state":{state}}}"#, crc32fast::hash(state.to_string().as_bytes()))
}

#[test]
fn a_damaged_file_is_refused_and_kept() {
    let whole = COUNT.trim_end().as_bytes();
    let cut = (0..whole.len()).step_by(7).map(|length| whole[..length].to_vec());
    let flipped = (0..whole.len()).step_by(3).map(|at| {
        let mut bytes = whole.to_vec();
        bytes[at] ^= 1 << (at % 8);
        bytes
    });
    let mut causes = BTreeSet::new();
    for bytes in cut.chain(flipped).chain([whole.repeat(2), vec![0; 4096]]) {
        let (result, after) = with_file(&bytes, |path| count_queens(10, 2, path));
        assert_eq!(after, bytes);
        causes.insert(matches!(cause(result), CheckpointError::Damaged(_) | CheckpointError::Format(_)));
    }
    assert_eq!(causes, [true].into());
}

#[test]
fn a_file_that_does_not_fit_the_model_is_refused() {
    let is_damaged = |cause| matches!(cause, CheckpointError::Damaged(_));
    let stranger = edited(COUNT, |stage| stage["open"][0][0][0] = 10.into());
    assert!(is_damaged(cause(with_file(stranger, |path| count_queens(10, 2, path)).0)));
    for best in [vec![0, 1, 2, 3, 4, 5, 6, 7], vec![0], vec![i64::MIN; 8]] {
        let wrong = edited(SOLVE, |stage| stage["best"] = best.into());
        assert!(is_damaged(cause(with_file(wrong, |path| solve_golomb(8, (2, false), path)).0)));
    }
}

#[test]
fn another_job_or_format_is_refused() {
    let (result, after) = with_file(COUNT, |path| count_queens(9, 2, path));
    assert_eq!((cause(result), &after[..]), (CheckpointError::OtherJob, COUNT.as_bytes()));
    let queens = Queens::new(10).unwrap();
    let solve = |path: &Path| agreed(2, |cluster| cluster.job(queens.solver()).checkpoint(path).solve());
    assert_eq!(cause(with_file(COUNT, solve).0), CheckpointError::OtherJob);
    assert_eq!(cause(with_file(r#"{"format":2,"anything":[]}"#, solve).0), CheckpointError::Format(2));
}

#[test]
fn a_path_that_cannot_be_used_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(cause(count_queens(30, 2, folder.path())), CheckpointError::Unreadable(_)));
    assert!(matches!(cause(count_queens(30, 2, &folder.path().join("no/job.json"))), CheckpointError::Unwritable(_)));

    // The folder goes while the job runs.
    let (golomb, path) = (Golomb::new(16).unwrap(), folder.path().join("job.json"));
    let result = agreed(2, |cluster| {
        let solver = golomb.solver().on_solution(|_| _ = fs::remove_dir_all(folder.path()));
        cluster.job(solver).checkpoint(&path).checkpoint_interval(Duration::ZERO).solve()
    });
    assert!(matches!(cause(result), CheckpointError::Unwritable(_)));
}
