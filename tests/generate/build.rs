//! Writes the sources that the tests include from `OUT_DIR`.

#[path = "../solver/random/generate.rs"]
mod generate;
mod listings;
#[path = "../solver/random/tree.rs"]
mod tree;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("listings.rs"), listings::doctests(&["README.md", "book/src"])?)?;
    println!("cargo::rerun-if-env-changed=CSP_RANDOM_SEED");
    let seed = env::var("CSP_RANDOM_SEED").map_or(Ok(0), |seed| seed.parse()).map_err(io::Error::other)?;
    fs::write(out.join("random_models.rs"), random_models(seed))
}

fn random_models(seed: u64) -> String {
    let source = |(i, body)| {
        format!(
            "csp! {{ model Random{i}(data: &Data) {{\n{body}}} }}\ncompiled!({i}, model_{i}, Random{i}, Random{i}Solution);\n"
        )
    };
    format!("const SEED: u64 = {seed};\n{}", generate::models(seed).iter().enumerate().map(source).collect::<String>())
}
