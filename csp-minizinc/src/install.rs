//! `--install`: the solver configuration and the library of globals, written where MiniZinc finds them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

macro_rules! library {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../mznlib/", $name, ".mzn")))),*] };
}

const LIBRARY: &[(&str, &str)] = library![
    "csp_globals" "fzn_all_different_int" "fzn_circuit" "fzn_cumulative" "fzn_cumulative_opt" "fzn_disjunctive"
    "fzn_disjunctive_opt" "fzn_disjunctive_strict" "fzn_disjunctive_strict_opt" "fzn_global_cardinality"
    "fzn_global_cardinality_low_up" "fzn_increasing_int" "fzn_inverse" "fzn_lex_less_bool" "fzn_lex_less_int"
    "fzn_lex_lesseq_bool" "fzn_lex_lesseq_int" "fzn_regular" "fzn_regular_nfa" "fzn_table_bool" "fzn_table_int"
    "fzn_bin_packing" "fzn_bin_packing_capa" "fzn_bin_packing_load" "fzn_diffn" "fzn_diffn_nonstrict" "fzn_nvalue"
    "fzn_subcircuit" "redefinitions-2.0" "redefinitions"
];

/// Installs into `folder`, or into MiniZinc's folder for the user's solvers. Gives the configuration's path.
pub fn install(folder: Option<PathBuf>) -> Result<PathBuf, String> {
    let folder = folder.or_else(user_folder).ok_or("there is no home folder, so name one: fzn-csp --install DIR")?;
    let program = env::current_exe().map_err(|error| format!("cannot tell where this program is: {error}"))?;
    let program = program.to_str().ok_or("the path of this program is not UTF-8, as MiniZinc needs it to be")?;
    write(&folder, program).map_err(|error| format!("cannot install into {}: {error}", folder.display()))
}

fn user_folder() -> Option<PathBuf> {
    let (variable, name) = if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    Some(Path::new(&env::var_os(variable).filter(|home| !home.is_empty())?).join(name).join("solvers"))
}

fn write(folder: &Path, program: &str) -> io::Result<PathBuf> {
    let library = folder.join("csp-mznlib");
    fs::create_dir_all(&library)?;
    for (name, text) in LIBRARY {
        fs::write(library.join(format!("{name}.mzn")), text)?;
        // Each global's file has its reified form too, so the standard file of that form is hidden.
        if name.starts_with("fzn_") {
            fs::write(library.join(format!("{name}_reif.mzn")), format!("include \"{name}.mzn\";\n"))?;
        }
    }
    let path = folder.join("csp.msc");
    fs::write(&path, configuration(program))?;
    Ok(path)
}

fn configuration(program: &str) -> String {
    let escape = |c: char| if matches!(c, '"' | '\\') { format!("\\{c}") } else { c.into() };
    format!(
        r#"{{
  "id": "rs.csp.csp",
  "name": "csp",
  "description": "Constraint programming with clause learning, in Rust",
  "version": "{}",
  "executable": "{}",
  "mznlib": "csp-mznlib",
  "tags": ["cp", "lcg", "int"],
  "stdFlags": ["-a", "-n", "-i", "-f", "-p", "-r", "-s", "-t", "-v"]
}}
"#,
        env!("CARGO_PKG_VERSION"),
        program.chars().map(escape).collect::<String>()
    )
}

#[test]
fn the_library_lists_every_file() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/mznlib")).unwrap();
    let mut files: Vec<_> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let mut listed: Vec<_> = LIBRARY.iter().map(|(name, _)| format!("{name}.mzn")).collect();
    files.sort();
    listed.sort();
    assert_eq!(listed, files);
}
