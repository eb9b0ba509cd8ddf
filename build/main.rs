//! Writes the sources that the tests include from `OUT_DIR`.

mod listings;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("listings.rs"), listings::doctests(&["README.md", "book/src"])?)
}
