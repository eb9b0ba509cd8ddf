mod cities;
mod fleets;
mod flexible_shops;
mod graphs;
mod job_shops;
mod projects;
mod strips;
mod sudokus;

use std::fmt::Debug;

use csp::instances::{Cities, Fleet, FlexibleShop, Graph, JobShop, Project, ReadError, Strip, Warning, decode, sudoku};

use crate::text;

type Reader<T> = fn(&str) -> Result<T, ReadError>;

fn reads_as_saved<T: PartialEq + Debug>(text: &str, parse: Reader<T>) {
    let marked = format!("\u{FEFF}{text}");
    let variants: [Vec<u8>; 10] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [b"# Gr\xF6tschel\n", text.as_bytes()].concat(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n\n\t\n").into(),
        text.replace('\n', " # note\n// more\n").into(),
        text.replace(' ', "\t").into(),
        text.trim_end().into(),
    ];
    for (number, bytes) in variants.iter().enumerate() {
        assert_eq!(parse(&decode(bytes).unwrap()), Ok(parse(text).unwrap()), "variant {number}");
    }
}

/// Every cut before the last word of the data, which is in the first `lines`, is refused.
fn refuses_truncation<T: Debug>(text: &str, lines: usize, parse: Reader<T>) {
    let data = text.lines().take(lines).collect::<Vec<_>>().join("\n");
    for end in 0..data.trim_end().rfind(' ').unwrap() {
        let error = parse(&data[..end]).expect_err(&data[..end]);
        assert!((1..=1 + data[..end].matches('\n').count()).contains(&error.line), "{error}");
    }
}

fn refuses<T: Debug>(parse: Reader<T>, cases: &[(&str, usize, &str)]) {
    for &(text, line, cause) in cases {
        let error = parse(text).expect_err(text);
        assert!(error.line == line && error.cause.contains(cause), "{text:?} gave: {error}");
    }
}

fn assert_warns(warnings: &[Warning], line: usize, cause: &str) {
    assert!(matches!(warnings, [only] if only.line == line && only.cause.contains(cause)), "{warnings:?}");
}

#[test]
fn files_are_read_as_people_save_them() {
    reads_as_saved(&text("jobshop/workshop.txt"), JobShop::parse);
    reads_as_saved(&text("rcpsp/renovation.sm"), Project::parse);
    reads_as_saved(&text("rcpsp/renovation.rcp"), Project::parse);
    reads_as_saved(&text("colouring/exams.col"), Graph::parse);
    reads_as_saved(&text("tsp/villages.tsp"), Cities::parse);
    reads_as_saved(&text("tsp/one_way.atsp"), Cities::parse);
    reads_as_saved(&text("flexible_shop/joinery.fjs"), FlexibleShop::parse);
    reads_as_saved(&text("routing/grocer.vrp"), Fleet::parse);
    reads_as_saved(&text("routing/bakery.txt"), Fleet::parse);
    reads_as_saved(&text("cutting/cabinet.txt"), Strip::parse);
    reads_as_saved(&text("sudoku/puzzle.txt"), sudoku::parse);
    reads_as_saved(&text("sudoku/puzzles.csv"), sudoku::parse);
    assert!(decode(b"\x1F\x8B\x08\0\0").unwrap_err().cause.contains("not text"));
}

#[test]
fn numbers_are_read_as_spreadsheets_save_them() {
    let clean = JobShop::parse("2 2\n0 3 1 2\n1 4 0 1");
    for form in [
        "jobs,machines,,\n2,2,,\n,,,\n0,3,1,2\n1,4,0,1",
        "2;2\n0; 3; 1; 2;\n1;4;0;1",
        "\"2\",\"2\",\"\",\"\"\n\"0\",\"3\",\"1\",\"2\"\n\"1 4 0 1\"",
        "2 2\n0 3.0, 1 2.0\n1.0e0 4 0 1",
    ] {
        assert_eq!(JobShop::parse(form), clean, "{form}");
    }
    refuses(
        JobShop::parse,
        &[
            ("1 2\n0 1 1 2,500", 2, "`2,500`"),
            ("1 1\n0 1.000", 2, "`1.000`"),
            ("1;1\n0;2,5", 2, "`2,5`"),
            ("1,2\n0,3,#N/A,2\n", 2, "`#N/A`"),
            ("1,2\n0,,1,2", 2, "an empty field"),
        ],
    );
}

#[test]
fn truncated_files_are_refused() {
    refuses_truncation(&text("jobshop/workshop.txt"), 8, JobShop::parse);
    refuses_truncation(&text("rcpsp/renovation.sm"), 51, Project::parse);
    refuses_truncation(&text("rcpsp/renovation.rcp"), 18, Project::parse);
    refuses_truncation(&text("colouring/exams.col"), 37, Graph::parse);
    refuses_truncation(&text("tsp/villages.tsp"), 19, Cities::parse);
    refuses_truncation(&text("tsp/one_way.atsp"), 15, Cities::parse);
    refuses_truncation(&text("flexible_shop/joinery.fjs"), 8, FlexibleShop::parse);
    refuses_truncation(&text("routing/grocer.vrp"), 26, Fleet::parse);
    refuses_truncation(&text("cutting/cabinet.txt"), 15, Strip::parse);
}
