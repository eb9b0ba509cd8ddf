//! Imports point downward only.

use std::fs;
use std::path::{Path, PathBuf};

/// The modules from the bottom up. Each may import only those before it.
const LAYERS: &[&str] = &[
    "sort",
    "graph",
    "random",
    "store",
    "engine",
    "model",
    "constraints",
    "structure",
    "rules",
    "presolve",
    "lower",
    "search",
    "trace",
    "solver",
    "dynamic",
    "propagator",
    "harness",
];

fn sources(path: &Path, into: &mut Vec<PathBuf>) {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| sources(&entry.unwrap().path(), into));
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        into.push(path.to_owned());
    }
}

/// The modules that `source` names by a path from the root, outside its comments, macros and tests.
fn imports(source: &str) -> Vec<&str> {
    let source =
        ["\n#[test]", "\n#[cfg(test)]\nmod tests {"].iter().fold(source, |text, end| text.split(end).next().unwrap());
    let lines = source.lines().filter(|line| !line.trim_start().starts_with("//") && !line.contains("$crate"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    let heads = paths.flat_map(|path| match path.strip_prefix('{') {
        Some(list) => list.split(", ").collect(),
        None => vec![path],
    });
    heads.filter_map(|head| head.split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}

#[test]
fn imports_point_downward() {
    let (root, mut files, mut upward) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), Vec::new());
    sources(&root, &mut files);
    for file in files {
        let module = file.strip_prefix(&root).unwrap().iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        if matches!(module, "lib" | "layers") {
            continue;
        }
        let height =
            LAYERS.iter().position(|&layer| layer == module).unwrap_or_else(|| panic!("{module} has no layer"));
        for import in imports(&fs::read_to_string(&file).unwrap()) {
            // What the root exports may come from any layer.
            if import != "__private" && !LAYERS[..=height].contains(&import) {
                upward.push(format!("{} imports {import}", file.display()));
            }
        }
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn imports_are_found() {
    let source = "use crate::a::B;\n// crate::c\nuse crate::{d, e};\nfn f() { crate::g::h() }\n#[test]\ncrate::i";
    assert_eq!(imports(source), ["a", "d", "e", "g"]);
}
