//! The folder of standard instances, which are not in the repository. The book's page of examples has its layout.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::cli::Result;

/// What to tell someone who has not named the folder.
pub const UNSET: &str = "CSP_INSTANCES does not name a folder of standard instances; see book/src/examples.md";

/// Each family that has published optima, and how its files' names end.
pub const FAMILIES: [(&str, &str); 4] = [("jobshop", ""), ("rcpsp", ".sm"), ("colouring", ".col"), ("tsp", ".tsp")];

/// An instance with a published optimum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// One of [`FAMILIES`].
    pub family: &'static str,
    /// Its file's name, without the ending.
    pub name: String,
    /// Its file.
    pub path: PathBuf,
    /// The best value of its objective.
    pub optimum: i64,
}

/// A folder of standard instances.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// The folder that `CSP_INSTANCES` names, or `None` if that is unset or empty.
    pub fn from_environment() -> Result<Option<Self>> {
        env::var_os("CSP_INSTANCES").filter(|path| !path.is_empty()).map(Self::at).transpose()
    }

    /// Fails unless `path` is a folder.
    pub fn at(path: impl AsRef<Path>) -> Result<Self> {
        match path.as_ref() {
            path if path.is_dir() => Ok(Self(path.into())),
            path => Err(format!("CSP_INSTANCES is `{}`, which is not a folder", path.display()).into()),
        }
    }

    /// The path of a file or folder inside, which must exist.
    pub fn path(&self, inside: &str) -> Result<PathBuf> {
        let (folder, path) = (self.0.display(), self.0.join(inside));
        if path.exists() {
            Ok(path)
        } else {
            Err(format!("CSP_INSTANCES is `{folder}`, which has no `{inside}`; see book/src/examples.md").into())
        }
    }

    /// The instances that the `optima.csv` of one of [`FAMILIES`] lists.
    pub fn instances(&self, family: &str) -> Result<Vec<Instance>> {
        let (family, ending) = FAMILIES.into_iter().find(|known| known.0 == family).ok_or("there is no such family")?;
        let list = self.path(&format!("{family}/optima.csv"))?;
        let text = fs::read_to_string(&list).map_err(|error| format!("{}: {error}", list.display()))?;
        let mut instances = Vec::new();
        for (number, line) in (1..).zip(text.trim_start_matches('\u{FEFF}').lines()) {
            let row = line.split_once(',').and_then(|(name, value)| Some((name.trim(), value.trim().parse().ok()?)));
            if let Some((name, optimum)) = row {
                let path = self.path(&format!("{family}/{name}{ending}"))?;
                instances.push(Instance { family, name: name.into(), path, optimum });
            } else if number > 1 && !line.trim().is_empty() {
                return Err(format!("{}: line {number}: expected `instance,optimum`", list.display()).into());
            }
        }
        Ok(instances)
    }
}
