//! Writes the sources that the tests include from `OUT_DIR`.

#[allow(dead_code, reason = "benchmarks use the rest")]
#[path = "../../examples/support/dice.rs"]
mod dice;
mod formulas;
#[path = "../solver/random/generate.rs"]
mod generate;
mod listings;
#[allow(dead_code, reason = "the evaluator reads the rest")]
#[path = "../blocks/program/mod.rs"]
mod program;
#[path = "../solver/random/tree.rs"]
mod tree;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("listings.rs"), listings::doctests(&["README.md", "book/src"])?)?;
    let seed = setting("CSP_RANDOM_SEED", 0)?;
    let blocks = setting("CSP_RANDOM_BLOCKS", program::Batch::USUAL_BLOCKS)?;
    fs::write(out.join("random_blocks.rs"), program::Batch { seed, blocks }.source())?;
    fs::write(out.join("random_formulas.rs"), formulas::source(seed, setting("CSP_RANDOM_FORMULAS", 6)?))?;
    fs::write(out.join("random_models.rs"), random_models(seed))
}

fn setting(name: &str, default: u64) -> io::Result<u64> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name)
        .map_or(Ok(default), |text| text.parse())
        .map_err(|error| io::Error::other(format!("{name}: {error}")))
}

fn random_models(seed: u64) -> String {
    let source = |(i, body)| {
        format!(
            "csp! {{ model Random{i}(data: &Data) {{\n{body}}} }}\ncompiled!({i}, model_{i}, Random{i}, Random{i}Solution);\n"
        )
    };
    format!("const SEED: u64 = {seed};\n{}", generate::models(seed).iter().enumerate().map(source).collect::<String>())
}
