//! `fzn-csp` as its users run it: alone on FlatZinc, and under the real MiniZinc.

mod builtins;
mod flags;
mod minizinc;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::atomic::{AtomicUsize, Ordering};

const PROGRAM: &str = env!("CARGO_BIN_EXE_fzn-csp");

/// A file or folder that is removed when this is dropped.
struct Scratch(PathBuf);

impl Scratch {
    fn path(extension: &str) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("{}-{}.{extension}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name))
    }

    fn file(extension: &str, text: impl AsRef<[u8]>) -> Self {
        let file = Self::path(extension);
        std::fs::write(&file.0, text).unwrap();
        file
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = std::fs::remove_file(&self.0).or_else(|_| std::fs::remove_dir_all(&self.0));
    }
}

fn run(flags: &str, flatzinc: impl AsRef<[u8]>) -> Output {
    Command::new(PROGRAM).args(flags.split_whitespace()).arg(&Scratch::file("fzn", flatzinc).0).output().unwrap()
}

/// The standard output of a run that must succeed.
fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The solutions of a complete search, sorted, with any repeats.
fn all_solutions(printed: &str) -> Vec<String> {
    let mut solutions: Vec<_> = printed.split("----------\n").map(String::from).collect();
    let status = solutions.pop().unwrap();
    assert_eq!(status, if solutions.is_empty() { "=====UNSATISFIABLE=====\n" } else { "==========\n" });
    solutions.sort();
    solutions
}
