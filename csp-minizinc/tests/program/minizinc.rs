//! The real MiniZinc: all our solutions against Gecode's. Without it these tests pass, unless `CI` is set.

use std::process::Command;

use crate::{PROGRAM, Scratch, all_solutions, printed};

/// A home folder into which the solver is installed.
struct Installed(Scratch);

impl Installed {
    fn new() -> Option<Self> {
        if Command::new("minizinc").arg("--version").output().is_err() {
            assert!(std::env::var_os("CI").is_none(), "minizinc is not installed");
            eprintln!("skipped: minizinc is not installed");
            return None;
        }
        let home = Scratch::path("home");
        printed(Command::new(PROGRAM).arg("--install").env("HOME", &home.0).env("APPDATA", &home.0).output().unwrap());
        Some(Self(home))
    }

    fn run(&self, flags: &str, model: &str) -> String {
        let file = Scratch::file("mzn", model);
        let mut command = Command::new("minizinc");
        command.env("HOME", &self.0.0).env("APPDATA", &self.0.0);
        printed(command.args(flags.split(' ')).arg(&file.0).output().unwrap())
    }

    /// MiniZinc would hide a solution that is printed twice.
    fn ours(&self, model: &str) -> Vec<String> {
        all_solutions(&self.run("--solver csp -a --non-unique", model))
    }

    /// With the standard decompositions, which define what a global means.
    fn gecode(&self, model: &str) -> Vec<String> {
        all_solutions(&self.run("--solver gecode -G std -a", model))
    }

    fn flatten(&self, model: &str) -> String {
        self.run("--solver csp -c --output-fzn-to-stdout --no-output-ozn", model)
    }
}

const SCALARS: &str = "var -2..3: x; var -2..3: y; var -2..3: z; var bool: p; var bool: q;\n";
/// Each with the built-in that it is flattened to. Gecode lacks `int_pow`, which only `builtins` tests.
const EXPRESSIONS: &[(&str, &str)] = &[
    ("int_eq", "x = y"),
    ("int_ne", "x != 1"),
    ("int_le", "x <= 1"),
    ("int_lt", "int_lt(y, z)"),
    ("int_lin_eq", "2 * x + y = z"),
    ("int_lin_ne", "2 * x - y != z"),
    ("int_lin_le", "2 * x + 3 * y <= z"),
    ("set_in", "y in {-2, 0, 3}"),
    ("bool_eq", "p = q"),
    ("bool_xor", "p xor (x > 0)"),
    ("bool_clause", "p \\/ not q \\/ y > 1"),
    ("array_bool_and", "p /\\ q /\\ z > 0"),
    ("array_bool_or", "p \\/ q \\/ z > 1"),
    ("array_bool_xor", "xorall([p, q, x > 2])"),
    ("bool2int", "p + q = x"),
    ("int_times", "x * y = z"),
    ("int_div", "x div y = z"),
    ("int_mod", "x mod y = z"),
    ("int_abs", "abs(x) = y"),
    ("int_min", "min(x, y) = z"),
    ("int_max", "max(x, y) = z"),
    ("array_int_minimum", "min([x, y, z]) = 0"),
    ("array_int_maximum", "max([x, y, z]) = 0"),
    ("array_int_element", "[3, 1, 2][x] = y"),
    ("array_var_int_element", "array1d(0..2, [y, z, 1])[x] = 1"),
    ("array_var_int_element", "array2d(0..1, 1..2, [z, 1, 2, x])[x, y] > 1"),
    ("array_bool_element", "[true, false, true][x]"),
    ("array_var_bool_element", "[p, q][y]"),
];

#[test]
fn built_ins_agree_with_gecode() {
    let Some(minizinc) = Installed::new() else { return };
    let truths: Vec<_> = EXPRESSIONS.iter().map(|case| format!("({})", case.1)).collect();
    let (n, list) = (truths.len(), truths.join(", "));
    let reified = format!("{SCALARS}array[1..{n}] of var bool: r; constraint r = [{list}];");
    let implications: String = (0..n).map(|k| format!("constraint k = {k} -> {};\n", truths[k])).collect();
    let implied = format!("{SCALARS}var 0..{}: k;\n{implications}", n - 1);
    let flattened = minizinc.flatten(&reified) + &minizinc.flatten(&implied);
    let names = EXPRESSIONS.iter().map(|case| case.0).chain(["int_lin_le_reif", "int_lin_le_imp"]);
    let missing: Vec<_> = names.filter(|name| !flattened.contains(&format!("constraint {name}"))).collect();
    assert!(missing.is_empty(), "{missing:?} are not tested");
    assert_eq!(minizinc.ours(&reified), minizinc.gecode(&reified));
    assert_eq!(minizinc.ours(&implied), minizinc.gecode(&implied));
}

const LIST: &str = "array[1..4] of var -1..3: x;\n";
/// Each with its file in the standard library.
const GLOBALS: &[(&str, &str)] = &[
    ("all_different", "all_different(x)"),
    ("all_different", "all_different([x[1], x[2] + 1, x[3] * x[4]]) :: domain"),
    ("table", "table([x[1], x[3], x[1]], [| 1, 2, 1 | 0, 3, 0 | 2, 2, 3 | -1, 9, -1 |])"),
    ("table", "table([x[1] > 0, x[2] > 1], [| true, false | false, true |])"),
    ("increasing", "increasing(x)"),
    ("lex_lesseq", "lex_lesseq(x[1..2], x[3..4])"),
    ("lex_lesseq", "lex_lesseq([x[1] > 0, x[2] > 0, x[3] > 0], [x[4] > 0, x[1] > 1])"),
    ("lex_less", "lex_less(x[1..2], x[3..4])"),
    ("lex_less", "lex_less([x[1] > 0, x[2] > 0], [x[3] > 0, x[4] > 0, true])"),
    ("global_cardinality", "global_cardinality(x[1..3], [2, 0], [x[4], 1])"),
    ("global_cardinality", "global_cardinality(x, [2, 0, 1], [1, 0, -1], [2, 1, 9])"),
    ("global_cardinality_closed", "global_cardinality_closed(x[1..3], [2, 0], [x[4], 1])"),
    ("inverse", "inverse(array1d(-1..0, x[1..2]), array1d(2..3, x[3..4]))"),
    ("inverse", "inverse([x[1]], [x[2], x[3]])"),
    ("circuit", "circuit(array1d(0..3, x))"),
    ("circuit", "circuit(x[1..3])"),
    ("circuit", "circuit([x[1]])"),
    ("subcircuit", "subcircuit(array1d(0..3, x))"),
    ("diffn", "diffn([x[1], x[2], 1], [x[3], 1, 0], [2, 1, x[4]], [1, 2, 2])"),
    ("diffn_nonstrict", "diffn_nonstrict([x[1], x[2], 1], [x[3], 1, 0], [2, 1, abs(x[4])], [1, 2, 2])"),
    ("bin_packing_load", "bin_packing_load(x[3..4], x[1..2], [1, 2])"),
    ("bin_packing_capa", "bin_packing_capa([3, 4], x[1..3], [1, 2, 3])"),
    ("bin_packing", "bin_packing(3, x, [1, 2, 2, 1])"),
    ("nvalue", "nvalue(x[1], x[2..4])"),
    ("regular", "regular(x, 3, 2, [| 2, 1 | 3, 1 | 0, 1 |], 1, {1, 3})"),
    ("regular_nfa", "regular_nfa(x, 2, 3, [| {1, 2}, {1}, {} | {}, {2}, {1} |], 1, {2})"),
    ("disjunctive", "disjunctive(x[1..3], [2, x[4], 0])"),
    ("disjunctive_strict", "disjunctive_strict(x[1..3], [2, x[4], 0])"),
    ("cumulative", "cumulative(x[1..3], [2, abs(x[4]), 3], [1, 2, abs(x[1])], x[4] + 1)"),
];

#[test]
fn globals_agree_with_gecode() {
    let Some(minizinc) = Installed::new() else { return };
    let include = |file: &str| format!("include \"{file}.mzn\";\n");
    let (mut header, mut holding) = (LIST.to_owned(), Vec::new());
    let (mut truths, mut implications) = (Vec::new(), String::new());
    for (k, (file, call)) in GLOBALS.iter().enumerate() {
        let model = format!("{}{LIST}constraint {call};", include(file));
        let solutions = minizinc.gecode(&model);
        assert_eq!(minizinc.ours(&model), solutions, "{call}");
        holding.extend(solutions.iter().map(|x| format!("{x}k = {k};\n")));
        header += &include(file);
        truths.push(*call);
        implications += &format!("constraint k = {k} -> {call};\n");
    }
    // The standard library cannot reify them all, so what is expected comes from the solutions above.
    holding.sort();
    header += &format!("var 0..{}: k;\n", GLOBALS.len() - 1);
    let negations: String =
        truths.iter().zip(0..).map(|(call, k)| format!("constraint k = {k} -> not {call};\n")).collect();
    let flattened = minizinc.flatten(&(header.clone() + &implications));
    for name in "all_different table increasing lex_le cardinality inverse circuit regular disjunctive".split(' ') {
        assert!(flattened.contains(&format!("constraint csp_{name}_imp(")), "{name} is not passed whole");
    }
    assert_eq!(minizinc.ours(&(header.clone() + &implications)), holding);
    let failing = minizinc.ours(&(header + &negations));
    assert!(failing.iter().all(|solution| holding.binary_search(solution).is_err()));
    assert_eq!(failing.len() + holding.len(), 625 * GLOBALS.len());
}

#[test]
fn models_agree_with_gecode() {
    let Some(minizinc) = Installed::new() else { return };
    for model in [include_str!("models/committees.mzn"), include_str!("models/workshop.mzn")] {
        let solutions = minizinc.gecode(model);
        assert!(solutions.len() > 10);
        assert_eq!(minizinc.ours(model), solutions);
    }
}

#[test]
fn an_optimum_agrees_with_gecode() {
    let Some(minizinc) = Installed::new() else { return };
    let model = include_str!("models/delivery.mzn");
    let optimum = minizinc.run("--solver gecode -G std", model);
    assert!(optimum.ends_with("==========\n"));
    for flags in ["--solver csp", "--solver csp -f -p 2 -r 3 --time-limit 100000"] {
        assert_eq!(minizinc.run(flags, model), optimum);
    }
}
