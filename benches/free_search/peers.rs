//! The peers' side: each program is run with the best setting that was found for it.

use std::path::{Path, PathBuf};
use std::process::Command;

use csp::cli::Result;

use crate::{Instance, Run};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    CpSat,
    Huub,
    Pumpkin,
}

fn target_directory() -> PathBuf {
    std::env::var_os("PEERS_TARGET_DIR").map_or(Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers"), PathBuf::from)
}

impl Peer {
    pub const ALL: [Self; 3] = [Self::CpSat, Self::Huub, Self::Pumpkin];

    pub fn named(name: &str) -> Result<Self> {
        let peer = Self::ALL.into_iter().find(|peer| peer.name() == name);
        Ok(peer.ok_or(format!("`{name}` is no peer; there are cpsat, huub and pumpkin"))?)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::CpSat => "CP-SAT",
            Self::Huub => "Huub",
            Self::Pumpkin => "Pumpkin",
        }
    }

    fn name(self) -> String {
        self.title().to_lowercase().replace('-', "")
    }

    /// Builds the program, or sees that it can run.
    pub fn prepare(self) -> Result {
        let mut command = Command::new(if self == Self::CpSat { "python3" } else { env!("CARGO") });
        if self == Self::CpSat {
            command.args(["-c", "import ortools"]);
        } else {
            command.args(["build", "--release", "--quiet", "--manifest-path", "benches/peers/rust/Cargo.toml"]);
            command.args(["--features", &self.name(), "--bin", &self.name(), "--target-dir"]).arg(target_directory());
        }
        if command.status().is_ok_and(|status| status.success()) {
            Ok(())
        } else {
            Err(format!("{} is not available; --peers= chooses the others", self.title()).into())
        }
    }

    /// `None` for a family that the peers have no model of.
    pub fn run(self, instance: &Instance, limit: u64) -> Result<Option<Run>> {
        let setting = match (self, instance.family) {
            (Self::CpSat, "jobshop" | "rcpsp") => "nolp",
            (Self::Huub, "jobshop" | "rcpsp") => "global,pairs,transition",
            (Self::Pumpkin, "jobshop") => "pairs,free",
            (Self::Pumpkin, "rcpsp") => "free",
            _ => return Ok(None),
        };
        let mut command = match self {
            Self::CpSat => Command::new("python3"),
            _ => Command::new(target_directory().join("release").join(self.name())),
        };
        command.args((self == Self::CpSat).then_some("benches/peers/cpsat.py"));
        let output = command.arg(instance.family).arg(&instance.path).args([&limit.to_string(), setting]).output()?;
        let line = String::from_utf8_lossy(&output.stdout);
        let field = |key: &str| {
            let value = line.split_whitespace().find_map(|word| word.strip_prefix(key)?.strip_prefix('='));
            value.ok_or_else(|| format!("{} failed: {}", self.title(), String::from_utf8_lossy(&output.stderr)))
        };
        Ok(Some(Run {
            proved: field("proved")?.parse()?,
            best: field("best")?.parse().ok(),
            seconds: field("seconds")?.parse()?,
        }))
    }
}
