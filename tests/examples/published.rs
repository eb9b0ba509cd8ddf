//! The examples' models reach and prove published optima, if `CSP_INSTANCES` names the standard instances.

use std::io::{self, Write};

use csp::cli::{Result, load};
use csp::instances::{self, Cities, Graph, JobShop, Project, ReadError};
use csp::standard::{self, Folder};

use crate::{colouring, jobshop, rcpsp, sudoku, tsp};

fn or_fail<T>(result: Result<T>) -> T {
    result.unwrap_or_else(|error| panic!("{error}"))
}

fn folder(family: &str) -> Option<Folder> {
    let folder = or_fail(Folder::from_environment());
    if folder.is_none() {
        // The test harness would hide `eprintln!`.
        let notice = format!("skipped the published results of {family}: {}\n", standard::UNSET);
        io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    folder
}

/// Reads every instance of the family, and solves those of `names`.
fn check<T>(family: &str, names: &[&str], parse: fn(&str) -> std::result::Result<T, ReadError>, solve: fn(&T) -> i64) {
    let Some(folder) = folder(family) else { return };
    let instances = or_fail(folder.instances(family));
    for name in names {
        assert!(instances.iter().any(|listed| listed.name == *name), "CSP_INSTANCES: {family}/optima.csv lacks {name}");
    }
    for instance in instances {
        let data = or_fail(load(&instance.path, parse));
        if names.contains(&instance.name.as_str()) {
            assert_eq!(solve(&data), instance.optimum, "{}", instance.name);
        }
    }
    // Larger instances, if there are any, are only read.
    for entry in folder.path(&format!("large/{family}")).iter().flat_map(|large| large.read_dir().unwrap()) {
        or_fail(load(entry.unwrap().path(), parse));
    }
}

#[test]
fn job_shops() {
    let names = ["ft06", "la01", "la02", "la03", "la04", "la05"];
    check("jobshop", &names, JobShop::parse, |shop| proved!(jobshop::Schedule::new(shop)));
}

#[test]
fn projects() {
    let names = ["j301_1", "j302_1", "j306_1", "j3048_1"];
    check("rcpsp", &names, Project::parse, |project| proved!(rcpsp::Plan::new(project)));
}

#[test]
fn tours() {
    check("tsp", &["gr17", "gr21"], Cities::parse, |cities| proved!(tsp::Tour::new(&cities.distances)));
}

#[test]
fn colourings() {
    let names = ["myciel3", "myciel4", "queen5_5", "jean", "huck", "miles250"];
    check("colouring", &names, Graph::parse, |graph| proved!(colouring::Colouring::new(graph)));
}

#[test]
fn top95() {
    let Some(folder) = folder("sudoku") else { return };
    let puzzles = or_fail(load(or_fail(folder.path("sudoku/top95.txt")), instances::sudoku::parse));
    assert_eq!(puzzles.len(), 95);
    for clues in &puzzles {
        let grid = sudoku::Sudoku::new(clues).unwrap().solve().solution().unwrap().grid;
        assert!(clues.as_flattened().iter().zip(grid.as_flattened()).all(|(&clue, &cell)| clue == 0 || clue == cell));
        for i in 0..9 {
            let digits = |cell: &dyn Fn(usize) -> u8| (0..9).fold(0, |seen, j| seen | 1 << (cell(j) - 1));
            let in_box = digits(&|j| grid[i / 3 * 3 + j / 3][i % 3 * 3 + j % 3]);
            assert_eq!([digits(&|j| grid[i][j]), digits(&|j| grid[j][i]), in_box], [0x1FF; 3]);
        }
    }
}

#[test]
fn a_wrong_folder_is_named() {
    let error = Folder::at("no/such/folder").unwrap_err().to_string();
    assert!(error.contains("CSP_INSTANCES is `no/such/folder`, which is not a folder"), "{error}");
    let error = Folder::at(crate::data("")).unwrap().instances("tsp").unwrap_err().to_string();
    assert!(error.contains("has no `tsp/optima.csv`"), "{error}");
}
