//! The examples under Open MPI's `mpirun`, over shared memory and loopback. `cargo test` builds them first.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use csp_mpi::{Cluster, Error};
use csp_runtime::prelude::*;
use tempfile::TempDir;

#[path = "../benches/scaling/launch.rs"]
mod launch;

/// A job that takes longer than this hangs.
const PATIENCE: Duration = Duration::from_secs(180);
const FACTORY: [&str; 3] = ["../examples/jobshop/collection.txt", "--instance", "factory"];

fn example(name: &str) -> String {
    let tests = std::env::current_exe().unwrap();
    tests.ancestors().nth(2).unwrap().join("examples").join(name).to_str().unwrap().to_owned()
}

/// A running `mpirun`, with its output in a folder.
struct Run {
    child: Child,
    folder: TempDir,
    began: Instant,
    /// Jobs that start together race for Open MPI's folder.
    _turn: MutexGuard<'static, ()>,
}

#[derive(Debug)]
struct Ended {
    is_success: bool,
    output: String,
    errors: String,
}

impl Run {
    fn start(mut command: Command) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let (_turn, folder) = (TURN.lock().unwrap_or_else(PoisonError::into_inner), tempfile::tempdir().unwrap());
        let [output, errors] = ["output", "errors"].map(|name| File::create(folder.path().join(name)).unwrap());
        let child = command.stdin(Stdio::null()).stdout(output).stderr(errors).spawn().expect("it needs `mpirun`");
        Self { child, folder, began: Instant::now(), _turn }
    }

    fn wait_until(&mut self, mut is_ready: impl FnMut(&mut Child) -> bool) {
        while !is_ready(&mut self.child) {
            if self.began.elapsed() > PATIENCE {
                kill("-TERM", &self.child.id().to_string());
                panic!("the job hangs");
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn end(mut self) -> Ended {
        self.wait_until(|child| child.try_wait().unwrap().is_some());
        let [output, errors] =
            ["output", "errors"].map(|name| fs::read_to_string(self.folder.path().join(name)).unwrap());
        Ended { is_success: self.child.wait().unwrap().success(), output, errors }
    }
}

fn kill(signal: &str, process: &str) {
    Command::new("sh").args(["-c", r#"kill "$0" "$1""#, signal, process]).status().unwrap();
}

fn mpirun(ranks: usize, words: &[&str]) -> Ended {
    let mut command = launch::mpirun(ranks);
    command.args(words);
    Run::start(command).end()
}

impl Ended {
    #[track_caller]
    fn last_line(&self) -> &str {
        assert!(self.is_success, "{self:#?}");
        self.output.lines().last().unwrap()
    }

    #[track_caller]
    fn fails_with(&self, message: &str) {
        assert!(!self.is_success && self.errors.contains(message), "{self:#?}");
    }
}

#[test]
fn queens_on_one_two_and_five_ranks() {
    for ranks in [1, 2, 5] {
        let ended = mpirun(ranks, &[&example("queens"), "11"]);
        assert_eq!((ended.last_line(), ended.output.lines().count()), ("2680", 1));
    }
}

#[test]
fn jobshop_on_one_two_and_five_ranks() {
    for ranks in [1, 2, 5] {
        let ended = mpirun(ranks, &[&[&*example("jobshop")], &FACTORY[..]].concat());
        assert_eq!(ended.last_line(), "makespan 388: optimal, checked");
    }
}

#[test]
fn without_mpirun_a_program_is_a_cluster_of_one() {
    let mut command = launch::local(example("queens"));
    command.arg("8");
    assert_eq!(Run::start(command).end().last_line(), "92");
}

#[test]
fn the_listing_of_the_book_runs_and_then_reads_its_answer() {
    let folder = tempfile::tempdir().unwrap();
    for ranks in [2, 1] {
        let mut command = launch::mpirun(ranks);
        command.arg(example("resumable")).current_dir(&folder);
        assert_eq!(Run::start(command).end().last_line(), "Optimal(25)");
        assert!(folder.path().join("golomb.json").exists());
    }
}

/// The count so far in the checkpoint of a job that has parts left.
fn counted(path: &Path) -> Option<u64> {
    let file: serde_json::Value = serde_json::from_slice(&fs::read(path).ok()?).expect("the file is always whole");
    let stage = &file["state"]["stages"][0];
    stage["count"].as_u64().filter(|_| stage["open"].as_array().is_some_and(|open| !open.is_empty()))
}

#[test]
fn a_job_that_is_killed_twice_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, queens) = (folder.path().join("queens.json"), example("queens"));
    let (n, count) = if cfg!(debug_assertions) { ("13", "73712") } else { ("15", "2279184") };
    let words = [&queens, n, "--checkpoint", path.to_str().unwrap(), "--interval", "0.02"];
    let mut so_far = 0;
    for (ranks, victim) in [(3, 2), (2, 0)] {
        // Each rank notes its process number. By default the survivors would get a second, in which they could finish.
        let mut command = launch::mpirun(ranks);
        command
            .env("OMPI_MCA_odls_base_sigkill_timeout", "0")
            .args(["sh", "-c", r#"echo $$ > "$0/$OMPI_COMM_WORLD_RANK" && exec "$@""#])
            .arg(folder.path())
            .args(words);
        let mut run = Run::start(command);
        run.wait_until(|child| counted(&path) > Some(so_far) || child.try_wait().unwrap().is_some());
        kill("-KILL", fs::read_to_string(folder.path().join(victim.to_string())).unwrap().trim());
        let ended = run.end();
        assert!(!ended.is_success && ended.output.is_empty(), "{ended:#?}");
        so_far = counted(&path).expect("it was killed before its end");
    }
    assert_eq!(mpirun(5, &words).last_line(), count);
}

#[test]
fn a_damaged_checkpoint_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let path: PathBuf = folder.path().join("queens.json");
    fs::write(&path, &include_str!("fixtures/format-1-count.json")[..200]).unwrap();
    let ended = mpirun(3, &[&example("queens"), "--checkpoint", path.to_str().unwrap()]);
    ended.fails_with("queens.json: the checkpoint is damaged");
}

#[test]
fn a_rank_with_other_data_or_none_is_an_error() {
    let (queens, jobshop) = (example("queens"), example("jobshop"));
    mpirun(2, &[&queens, "8", ":", "-n", "1", &queens, "9"]).fails_with("rank 2 has other data");
    mpirun(1, &[&queens, ":", "-n", "1", &jobshop]).fails_with("rank 1 has another model than rank 0, `Schedule`");
    let ended = mpirun(2, &[&jobshop, ":", "-n", "1", &jobshop, "no-such-file"]);
    ended.fails_with("error: no-such-file");
    ended.fails_with("rank 2 has left the cluster");
}

#[test]
fn a_time_limit_stops_every_rank() {
    mpirun(3, &[&example("queens"), "30", "0.3"]).fails_with("counting was stopped");
}

csp! {
    /// Its solutions are far longer than a message that MPI sends without waiting for its receiver.
    model Long(n: usize) {
        var x: [i64; n] in 1 << 40..1_i64 << 41;
        var pick: [u8; 6] in 0..6;

        for i in 0..n { x[i] == (1_i64 << 40) + i + pick[i % 6]; }
        all_different(pick);

        maximize sum(pick[i] * i for i in 0..6);
        search pick by input_order, min_value;
    }

    model Faulty {
        var x: [u8; 12] in 0..12;

        all_different(x);
        holds(is_safe(x[11]));
    }
}

fn is_safe(_: u8) -> bool {
    assert!(std::env::var("OMPI_COMM_WORLD_RANK").unwrap() != "1", "a fault in the user's function");
    true
}

/// Runs the test `name` of this file again as each rank, where it gets a cluster.
fn as_ranks(ranks: usize, name: &str, program: impl FnOnce(Cluster)) -> Option<Ended> {
    if std::env::var_os("OMPI_COMM_WORLD_RANK").is_some() {
        program(Cluster::join().unwrap());
        return None;
    }
    Some(mpirun(ranks, &[std::env::current_exe().unwrap().to_str().unwrap(), name, "--exact", "--nocapture"]))
}

#[test]
fn long_messages_cross() {
    let ended = as_ranks(4, "long_messages_cross", |mut cluster| {
        let best = cluster.job(Long::new(800).unwrap().solver()).solve().unwrap();
        assert_eq!(best.map(|best| best.objective()), Outcome::Optimal(55));
        assert_eq!(Cluster::join().err(), Some(Error::AlreadyStarted));
    });
    ended.inspect(|ended| assert!(ended.is_success && ended.output.matches("1 passed").count() == 4, "{ended:#?}"));
}

#[test]
fn a_panic_in_one_search_ends_the_job() {
    let ended = as_ranks(3, "a_panic_in_one_search_ends_the_job", |mut cluster| {
        _ = cluster.job(Faulty::new().unwrap().solver()).count();
    });
    ended.inspect(|ended| ended.fails_with("a fault in the user's function"));
}
