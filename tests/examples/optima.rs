//! The examples' models reach and prove published optima.

#[path = "../../examples/colouring/model.rs"]
mod colouring;
#[path = "../../examples/jobshop/model.rs"]
mod jobshop;
#[path = "../../examples/rcpsp/model.rs"]
mod rcpsp;
#[path = "../../examples/sudoku/model.rs"]
mod sudoku;
#[path = "../../examples/tsp/model.rs"]
mod tsp;

use csp::instances::{self, Cities, Graph, JobShop, Project};
use csp_runtime::Outcome;

use crate::text;

fn published(family: &str, instance: &str) -> i64 {
    let optima = text(&format!("{family}/optima.csv"));
    optima.lines().find_map(|line| line.strip_prefix(instance)?.strip_prefix(',')?.parse().ok()).unwrap()
}

/// Asserts that `$model` proves the published optimum, with a solution that passes `check`.
macro_rules! assert_proves {
    ($model:expr, $family:expr, $instance:expr) => {
        let model = $model.unwrap();
        let Outcome::Optimal(best) = model.solve() else { panic!("{} is not proved", $instance) };
        model.check(&best).unwrap();
        assert_eq!(best.objective(), published($family, $instance), "{}", $instance);
    };
}

#[test]
fn job_shops() {
    for name in ["ft06", "la01", "la02", "la03", "la04", "la05"] {
        let shop = JobShop::parse(&text(&format!("jobshop/{name}"))).unwrap();
        assert_proves!(jobshop::Schedule::new(&shop), "jobshop", name);
    }
}

#[test]
fn projects() {
    for name in ["j301_1", "j302_1", "j306_1", "j3048_1"] {
        let project = Project::parse(&text(&format!("rcpsp/{name}.sm"))).unwrap();
        assert_proves!(rcpsp::Plan::new(&project), "rcpsp", name);
    }
}

#[test]
fn the_unit_of_time_makes_no_difference() {
    const UNIT: u32 = 5_000_000;
    let mut shop = JobShop::parse(&text("jobshop/ft06")).unwrap();
    shop.jobs.iter_mut().flatten().for_each(|operation| operation.duration *= UNIT);
    let outcome = jobshop::Schedule::new(&shop).unwrap().solver().node_limit(50_000).solve();
    assert_eq!(outcome.map(|best| best.makespan), Outcome::Optimal(55 * u64::from(UNIT)));

    let mut project = Project::parse(&text("rcpsp/j301_1.sm")).unwrap();
    project.durations.iter_mut().for_each(|duration| *duration *= UNIT);
    let outcome = rcpsp::Plan::new(&project).unwrap().solver().node_limit(50_000).solve();
    assert_eq!(outcome.map(|best| best.makespan), Outcome::Optimal(43 * u64::from(UNIT)));
}

#[test]
fn tours() {
    for name in ["gr17", "gr21"] {
        let cities = Cities::parse(&text(&format!("tsp/{name}.tsp"))).unwrap();
        assert_proves!(tsp::Tour::new(&cities.distances), "tsp", name);
    }
}

#[test]
fn colourings() {
    for name in ["myciel3", "myciel4", "queen5_5", "jean", "huck", "miles250"] {
        let graph = Graph::parse(&text(&format!("colouring/{name}.col"))).unwrap();
        assert_proves!(colouring::Colouring::new(&graph), "colouring", name);
    }
}

#[test]
fn top95() {
    let puzzles = instances::sudoku::parse(&text("sudoku/top95.txt")).unwrap();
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
