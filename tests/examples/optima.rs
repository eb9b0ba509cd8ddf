//! The examples' models prove the optima of the sample files, which CP-SAT or an exhaustive search gave.

use csp::instances::{self, Cities, Fleet, FlexibleShop, Graph, JobShop, Project, Strip};
use csp_runtime::{CancelToken, Outcome};

use crate::{colouring, cutting, flexible_shop, jobshop, rcpsp, routing, sudoku, text, tsp};

#[test]
fn job_shops() {
    for (file, choice, optimum) in
        [("workshop", "1", 60), ("collection", "repairs", 54), ("collection", "factory", 388)]
    {
        let shop = JobShop::read(&text(&format!("jobshop/{file}.txt")), Some(choice), &mut Vec::new()).unwrap();
        assert_eq!(proved!(jobshop::Schedule::new(&shop)), optimum, "{file} {choice}");
    }
    // One job returns to a machine, and one machine is idle.
    let shop = JobShop::parse("2 3\n0 2 1 3 0 4 1 1\n0 5\n").unwrap();
    assert_eq!(proved!(jobshop::Schedule::new(&shop)), 12);
}

#[test]
fn projects() {
    let project = Project::parse(&text("rcpsp/renovation.sm")).unwrap();
    assert_eq!(proved!(rcpsp::Plan::new(&project)), 45);
}

#[test]
fn the_unit_of_time_makes_no_difference() {
    const UNIT: u32 = 5_000_000;
    let mut shop = JobShop::parse(&text("jobshop/workshop.txt")).unwrap();
    shop.jobs.iter_mut().flatten().for_each(|operation| operation.duration *= UNIT);
    let outcome = jobshop::Schedule::new(&shop).unwrap().solver().node_limit(50_000).solve();
    assert_eq!(outcome.map(|best| best.makespan), Outcome::Optimal(60 * u64::from(UNIT)));

    let mut project = Project::parse(&text("rcpsp/renovation.sm")).unwrap();
    project.durations.iter_mut().for_each(|duration| *duration *= UNIT);
    let outcome = rcpsp::Plan::new(&project).unwrap().solver().node_limit(50_000).solve();
    assert_eq!(outcome.map(|best| best.makespan), Outcome::Optimal(45 * u64::from(UNIT)));
}

#[test]
fn tours() {
    for (file, optimum) in [("tsp/villages.tsp", 648), ("tsp/one_way.atsp", 127)] {
        let cities = Cities::parse(&text(file)).unwrap();
        assert_eq!(proved!(tsp::Tour::new(&cities.distances)), optimum, "{file}");
    }
}

#[test]
fn flexible_shops() {
    let shop = FlexibleShop::parse(&text("flexible_shop/joinery.fjs")).unwrap();
    assert_eq!(proved!(flexible_shop::Schedule::new(&shop)), 25);
}

#[test]
fn fleets() {
    let fleet = |file| Fleet::parse(&text(file)).unwrap().with_depot_copies();
    assert_eq!(proved!(routing::Routes::new(&fleet("routing/grocer.vrp"))), 340);

    // This one is found, but not proved.
    let (model, stop) = (routing::Routes::new(&fleet("routing/bakery.txt")).unwrap(), CancelToken::new());
    let solver = model.solver().cancel(&stop).node_limit(1_000_000);
    let best = solver
        .on_solution(|found| {
            if found.objective() <= 6314 {
                stop.cancel()
            }
        })
        .solve()
        .solution()
        .unwrap();
    model.check(&best).unwrap();
    assert_eq!(best.objective(), 6314);
}

#[test]
fn strips() {
    assert_eq!(proved!(cutting::Layout::new(&Strip::parse(&text("cutting/cabinet.txt")).unwrap())), 22);
}

#[test]
fn colourings() {
    let graph = Graph::parse(&text("colouring/exams.col")).unwrap();
    assert_eq!(proved!(colouring::Colouring::new(&graph)), 4);
}

#[test]
fn each_sudoku_has_one_solution() {
    let solutions = |clues| -> Vec<String> {
        let digits = |grid: [[u8; 9]; 9]| grid.as_flattened().iter().map(u8::to_string).collect();
        sudoku::Sudoku::new(&clues).unwrap().solutions().map(|solution| digits(solution.grid)).collect()
    };
    let file = text("sudoku/puzzles.csv");
    let puzzles = instances::sudoku::parse(&file).unwrap();
    assert_eq!(puzzles.len(), 6);
    for (clues, line) in puzzles.into_iter().zip(file.lines().skip(1)) {
        assert_eq!(solutions(clues), [&line[82..]]);
    }
    let default = instances::sudoku::parse(&text("sudoku/puzzle.txt")).unwrap()[0];
    assert_eq!(
        solutions(default),
        ["123859764869743125457126389638214597795368412214597836541982673976431258382675941"]
    );
}
