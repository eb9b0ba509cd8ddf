//! The command line, the status lines, annotations, limits and signals.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use crate::{PROGRAM, Scratch, all_solutions, printed, run};

const THREE: &str = "var 1..3: x :: output_var; solve satisfy;";
const CLIMB: &str =
    "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;";

/// Pigeons in too few holes, without a global constraint. `spare` must be 1, which takes for ever to prove.
/// Each counts the holes from its own number, or presolve would see the global constraint.
fn pigeons(goal: &str) -> String {
    let n = 30;
    let mut text: String = (0..n).map(|i| format!("var {}..{}: x{i};\n", i + 1, i + n)).collect();
    text += "var 0..1: spare :: output_var;\n";
    for i in 0..n {
        text += &format!("constraint int_lin_le([1, -1], [x{i}, spare], {});\n", i + n - 1);
        text.extend((0..i).map(|j| format!("constraint int_lin_ne([1, -1], [x{i}, x{j}], {});\n", i - j)));
    }
    text + goal
}

const ENDLESS: &str = "solve :: int_search([spare], input_order, indomain_max, complete) minimize spare;";

#[test]
fn flags_choose_how_many_solutions() {
    let count = |flags, text| {
        let output = printed(run(flags, text));
        (output.matches("----------").count(), output.ends_with("==========\n"))
    };
    for (flags, expected) in [("", (1, false)), ("-i", (1, false)), ("-n 2", (2, false)), ("-a -n 2", (2, false))] {
        assert_eq!(count(flags, THREE), expected, "{flags}");
    }
    for flags in ["-a", "-n 0", "-n 4", "-a -f -p 2 -r -5 -t 0"] {
        assert_eq!(count(flags, THREE), (3, true), "{flags}");
    }
    for flags in ["", "-f", "-p 2", "-f -p 2", "-n 1"] {
        assert_eq!(printed(run(flags, CLIMB)), "x = 3;\n----------\n==========\n", "{flags}");
    }
    for flags in ["-a", "-i"] {
        // The solver may leap over a value.
        let output = printed(run(flags, CLIMB)).replacen("x = 2;\n----------\n", "", 1);
        assert_eq!(output, "x = 1;\n----------\nx = 3;\n----------\n==========\n");
    }
}

#[test]
fn an_empty_domain_leaves_no_solution() {
    for declaration in ["var 1..0: x;", "var {}: x;", "var 1..3: x = 4;", "var 1..3: y; var 4..6: x = y;"] {
        assert_eq!(printed(run("", format!("{declaration} solve minimize x;"))), "=====UNSATISFIABLE=====\n");
    }
}

#[test]
fn hidden_variables_repeat_no_solution() {
    // There are 9^40 ways to complete each solution.
    let mut text = "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lt(x, y);".to_owned();
    text.extend((0..40).map(|i| format!("var 1..10: h{i}; constraint int_ne(x, h{i});")));
    for solve in ["solve satisfy;", "solve :: int_search([h0, h1, x], first_fail, indomain_max, complete) satisfy;"] {
        let solutions = all_solutions(&printed(run("-a", text.clone() + solve)));
        assert_eq!(solutions, ["x = 1;\ny = 2;\n", "x = 1;\ny = 3;\n", "x = 2;\ny = 3;\n"]);
    }
    assert_eq!(printed(run("-a", "var 1..1000000000: h; solve satisfy;")), "----------\n==========\n");
}

#[test]
fn annotations_steer_the_first_solution() {
    let first = |annotation: &str| {
        let text = "var 1..5: x :: output_var; var 0..3: y :: output_var; constraint int_lin_eq([1, 1], [x, y], 4);";
        let output = run("", format!("{text} solve :: {annotation} satisfy;"));
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{annotation}");
        printed(output)[4..5].to_owned()
    };
    let search = |order, value| format!("int_search([y, 7, x], {order}, {value}, complete)");
    for (order, value, x) in [
        ("input_order", "indomain_min", "4"),
        ("input_order", "indomain", "4"),
        ("input_order", "indomain_max", "1"),
        ("input_order", "indomain_split", "4"),
        ("input_order", "indomain_reverse_split", "1"),
        ("input_order", "indomain_median", "3"),
        ("input_order", "indomain_middle", "3"),
        ("smallest", "indomain_min", "4"),
        ("largest", "indomain_min", "1"),
    ] {
        assert_eq!(first(&search(order, value)), x, "{order}, {value}");
    }
    let both = format!("seq_search([{}, {}])", search("largest", "indomain_min"), search("smallest", "indomain_min"));
    for restart in ["none", "luby(5)", "constant(5)", "linear(5)", "geometric(1.5, 5)"] {
        assert_eq!(first(&format!("{both} :: restart_{restart}")), "1");
    }
    assert_eq!(first("warm_start([x], [3])"), "3");
    assert_eq!(first("warm_start_array([warm_start([y], [2]), warm_start([], [])])"), "2");
}

#[test]
fn a_restart_annotation_gets_search_out_of_a_dead_end() {
    let holes = (0..30).map(|i| format!("x{i}")).collect::<Vec<_>>().join(",");
    let search = format!(
        "seq_search([int_search([spare], input_order, indomain_random, complete),
            int_search([{holes}], input_order, indomain_min, complete)])"
    );
    for seed in 0..6 {
        let output = run(&format!("-r {seed}"), pigeons(&format!("solve :: {search} :: restart_constant(5) satisfy;")));
        assert_eq!(printed(output), "spare = 1;\n----------\n");
    }
}

#[test]
fn an_unknown_search_annotation_is_a_warning() {
    let output = run("", "var 1..1: x :: output_var;\nsolve :: magic(x) satisfy;");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "warning: line 2: `magic` is ignored\n");
    assert_eq!(printed(output), "x = 1;\n----------\n");
}

#[test]
fn a_variable_without_bounds_proves_nothing_at_its_limit() {
    assert_eq!(printed(run("", "var int: x :: output_var; solve maximize x;")), "x = 2147483647;\n----------\n");
    let far = "var int: x :: output_var; constraint int_le(5000000000, x); solve minimize x;";
    assert_eq!(printed(run("", far)), "x = 5000000000;\n----------\n==========\n");
}

#[test]
fn statistics_are_comments_and_the_log_is_apart() {
    let output = run("-s -v", CLIMB);
    assert!(!output.stderr.is_empty());
    let output = printed(output);
    let statistics = output.strip_prefix("x = 3;\n----------\n==========\n").unwrap();
    assert!(statistics.lines().all(|line| line.starts_with("%%%mzn-stat")) && statistics.ends_with("-end\n"));
    assert!(statistics.contains(": objective=3\n") && statistics.contains(": objectiveBound=3\n"), "{statistics}");
}

#[test]
fn the_time_limit_ends_a_run() {
    assert_eq!(printed(run("-t 100", pigeons("constraint int_eq(spare, 0); solve satisfy;"))), "=====UNKNOWN=====\n");
    assert_eq!(printed(run("-t 2000", pigeons(ENDLESS))), "spare = 1;\n----------\n");
}

#[cfg(unix)]
#[test]
fn the_time_limit_covers_reading() {
    let mut command = Command::new(PROGRAM);
    let mut child =
        command.args(["-t", "50", "/dev/stdin"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let _never_closed = child.stdin.take();
    assert_eq!(printed(child.wait_with_output().unwrap()), "=====UNKNOWN=====\n");
}

#[cfg(unix)]
#[test]
fn a_signal_prints_the_best_solution() {
    let file = Scratch::file("fzn", pigeons(ENDLESS));
    for signal in ["INT", "TERM"] {
        let mut command = Command::new(PROGRAM);
        let mut child = command.arg("-v").arg(&file.0).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap());
        assert!(log.by_ref().lines().any(|line| line.unwrap().contains("objective 1")));
        assert!(Command::new("sh").arg("-c").arg(format!("kill -{signal} {}", child.id())).status().unwrap().success());
        assert_eq!(printed(child.wait_with_output().unwrap()), "spare = 1;\n----------\n");
    }
}

#[test]
fn it_stops_once_nobody_reads() {
    let file = Scratch::file("fzn", "var 1..1000000000000: x :: output_var; solve satisfy;");
    let mut child = Command::new(PROGRAM).arg("-a").arg(&file.0).stdout(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
}

#[test]
fn bad_input_is_one_line_and_a_failure() {
    for (flags, text, message) in [
        ("", &b"var 1..3: x;\nvar float: f;\nsolve satisfy;"[..], "line 2: `f` is a float variable"),
        ("", b"var 1..3: x;\n\n% \xff", "line 3: the file is not UTF-8"),
        ("", b"", "line 1: the file ends without a solve item"),
        ("-q", b"", "-q is no option"),
        ("-t soon", b"", "-t needs a whole number in range, not `soon`"),
        ("other.fzn", b"", "more than one file"),
        ("--install", b"", "cannot install into"),
    ] {
        let output = run(flags, text);
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(errors.starts_with("error: ") && errors.contains(message) && errors.lines().count() == 1, "{errors}");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    }
}
