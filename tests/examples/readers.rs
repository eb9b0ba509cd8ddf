use std::fmt::Debug;

use csp::instances::{Cities, Graph, JobShop, Operation, Project, ReadError, decode, sudoku};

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

#[test]
fn files_are_read_as_people_save_them() {
    reads_as_saved(&text("jobshop/ft06"), JobShop::parse);
    reads_as_saved(&text("rcpsp/j301_1.sm"), Project::parse);
    reads_as_saved(&text("colouring/myciel3.col"), Graph::parse);
    reads_as_saved(&text("tsp/bays29.tsp"), Cities::parse);
    reads_as_saved(&text("sudoku/top95.txt"), sudoku::parse);
    assert!(decode(b"\x1F\x8B\x08\0\0").unwrap_err().cause.contains("not text"));
}

#[test]
fn truncated_files_are_refused() {
    refuses_truncation(&text("jobshop/ft06"), 11, JobShop::parse);
    refuses_truncation(&text("rcpsp/j301_1.sm"), 90, Project::parse);
    refuses_truncation(&text("colouring/myciel3.col"), 26, Graph::parse);
    refuses_truncation(&text("tsp/gr17.tsp"), 20, Cities::parse);
}

#[test]
fn job_shops() {
    let shop = JobShop::parse(&text("jobshop/ft06")).unwrap();
    assert_eq!((shop.jobs.len(), shop.machines, shop.horizon()), (6, 6, 197));
    assert_eq!(shop.jobs[1][2], Operation { machine: 4, duration: 10 });
    refuses(
        JobShop::parse,
        &[
            ("", 1, "empty"),
            ("99999999999999999999 2", 1, "number of jobs"),
            ("100000 10000\n", 1, "ends before job 1"),
            ("1 2\r\n\r\n0 3 2 4", 3, "from 0 to 1, not `2`"),
            ("1 1\n0 -3", 2, "duration"),
            ("1 1\n0 3 0", 2, "unexpected `0`"),
            ("1 1\n0 3\n0 4", 3, "after the 1 jobs"),
        ],
    );
}

#[test]
fn projects() {
    let file = text("rcpsp/j301_1.sm");
    let project = Project::parse(&file).unwrap();
    assert_eq!((project.durations.len(), project.precedences.len(), project.horizon()), (32, 48, 158));
    assert_eq!((project.demands[0][2], project.capacities), (10, vec![12, 13, 4, 12]));
    let fifth = |row: &str| file.replace("   5        1          1          20", row);
    refuses(
        Project::parse,
        &[
            (&fifth("5 1 1 33"), 23, "from 1 to 32"),
            (&fifth("5 3 1 20"), 23, "modes"),
            (&fifth("5 1 2 20"), 23, "successor 2"),
            (&fifth("6 1 1 20"), 23, "must be 5"),
            (&fifth("5 1 1 5"), 23, "job 5 back to itself"),
            (&file.replace(":  0   N", ": 2 N"), 10, "not renewable"),
            (&file.replace("jobs (incl", "work (incl"), 17, "`jobs : N`"),
        ],
    );
}

#[test]
fn graphs() {
    let queens = Graph::parse(&text("colouring/queen5_5.col")).unwrap();
    assert_eq!((queens.vertices, queens.edges.len(), queens.max_degree()), (25, 160, 16));
    let clique = queens.clique();
    assert!(clique.len() >= 4);
    assert!(clique.iter().all(|&u| clique.iter().all(|&v| u >= v || queens.edges.contains(&(u, v)))));
    assert_eq!(Graph::parse("p col 2 1\ne 1 2\ne 2 1").unwrap().edges, [(0, 1)]);
    refuses(
        Graph::parse,
        &[
            ("e 1 2", 1, "p edge"),
            ("p cnf 3 1", 1, "`cnf`"),
            ("p edge 4000000000 0", 1, "number of vertices"),
            ("p edge 3 1\ne 0 1", 2, "from 1 to 3"),
            ("p edge 3 1\ne 2 2", 2, "itself"),
            ("p edge 3 2\ne 1 2", 2, "edge 2 of 2"),
            ("p edge 3 1\ne 1 2\ne 1 3", 1, "lists 2"),
        ],
    );
}

#[test]
fn every_matrix_layout_gives_the_same_distances() {
    let layouts = [
        ("FULL_MATRIX", "9999 1 2 3 1 9999 4 5 2 4 9999 6 3 5 6 9999"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ];
    for (layout, numbers) in layouts {
        let cities =
            Cities::parse(&format!("DIMENSION : 4\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"));
        assert_eq!(cities.unwrap().distances, [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]], "{layout}");
    }
}

fn two_cities(metric: &str, points: &str) -> String {
    format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n{points}\nEOF")
}

#[test]
fn coordinates_are_measured_as_tsplib_does() {
    let distance = |metric, points| Cities::parse(&two_cities(metric, points)).unwrap().distances[0][1];
    for (metric, expected) in [("EUC_2D", 22), ("CEIL_2D", 23), ("MAN_2D", 30), ("MAX_2D", 20), ("ATT", 8)] {
        assert_eq!(distance(metric, "1 0 0\n2 1.0e1 -20"), expected, "{metric}");
    }
    // The first two cities of burma14.
    assert_eq!(distance("GEO", "1 16.47 96.10\n2 16.47 94.44"), 153);
    refuses(
        Cities::parse,
        &[
            ("TYPE: CVRP", 1, "`CVRP`"),
            ("DIMENSION: 85900", 1, "from 1 to 2000"),
            (&two_cities("XRAY1", ""), 2, "`XRAY1`"),
            (&two_cities("EUC_2D", "1 0 0\n1 3 4"), 5, "twice"),
            (&two_cities("EUC_2D", "1 0 0\n2 NaN 4"), 5, "`NaN`"),
            (&two_cities("EUC_2D", "1 0 0"), 5, "city 2 of 2"),
            (&two_cities("EUC_2D", "1 0 0\n2 3 4\n3 1 1"), 6, "more data"),
        ],
    );
}

#[test]
fn sudokus() {
    let line = text("sudoku/top95.txt")[..81].to_string();
    let grid = sudoku::parse(&line).unwrap()[0];
    assert_eq!(grid[0], [4, 0, 0, 0, 0, 0, 8, 0, 5]);
    let rows: Vec<&str> = (0..9).map(|row| &line[9 * row..][..9]).collect();
    let fields = |row: &&str| row.chars().map(|c| c.to_string().replace('.', "")).collect::<Vec<_>>().join(",");
    let spreadsheet = rows.iter().map(fields).collect::<Vec<_>>().join("\n");
    for form in [line.replace('.', "0"), format!("Grid 01\n{}", rows.join("\n")), sudoku::draw(&grid), spreadsheet] {
        assert_eq!(sudoku::parse(&form), Ok(vec![grid]), "{form}");
    }
    refuses(
        sudoku::parse,
        &[
            ("# nothing", 1, "empty"),
            (&format!("{line}\n{}", &line[..80]), 2, "has 80"),
            (&rows[..8].join("\n"), 8, "row 9"),
            ("123456789\n12345678", 2, "row 2 has 8"),
            ("12345678?", 1, "`?`"),
        ],
    );
}
