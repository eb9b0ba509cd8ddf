use csp::instances::sudoku::{Grid, draw, parse};

use super::refuses;
use crate::text;

/// Ten puzzles. The first has an empty row inside, and the next two have one at an edge.
fn puzzles() -> Vec<Grid> {
    let mut grids = parse(&(text("sudoku/puzzle.txt") + &text("sudoku/puzzles.csv"))).unwrap();
    grids.extend_from_within(4..);
    (grids[1][0], grids[2][8]) = ([0; 9], [0; 9]);
    grids
}

fn written(cells: &[u8], empty: &str, between: &str) -> String {
    cells.iter().map(|&cell| if cell == 0 { empty.into() } else { cell.to_string() }).collect::<Vec<_>>().join(between)
}

fn rows(grid: &Grid, empty: &str, between: &str) -> Vec<String> {
    grid.iter().map(|row| written(row, empty, between)).collect()
}

fn assert_reads(grids: &[Grid], write: impl Fn(&Grid) -> String, between: &str) {
    let file = grids.iter().map(write).collect::<Vec<_>>().join(between);
    assert_eq!(parse(&file).as_deref(), Ok(grids), "{file}");
}

#[test]
fn empty_cells_have_many_spellings() {
    let grids = puzzles();
    assert_eq!(grids[0][0], [0, 0, 0, 8, 0, 0, 7, 0, 4]);
    for empty in [".", "0", "_", "*", "-", "x", "\"\"", ""] {
        for between in ["", " ", ",", ", ", ";", "\t", "|"] {
            if !between.trim_matches(' ').is_empty() || empty.len() == 1 || (between == " " && !empty.is_empty()) {
                assert_reads(&grids, |grid| written(grid.as_flattened(), empty, between), "\n");
                assert_reads(&grids, |grid| rows(grid, empty, between).join("\n"), "\n\n");
            }
        }
    }
}

#[test]
fn an_empty_row_of_a_sheet_is_cells_or_a_gap() {
    let (sparse, mut dense) = (puzzles(), puzzles());
    dense.iter_mut().flatten().filter(|row| **row == [0; 9]).for_each(|row| row[0] = 1);
    for (empty, between) in [("", ","), ("", "\t"), ("0", ";"), ("\"\"", ",")] {
        let gap = format!("\n{}\n", between.repeat(8));
        let banded = |grid: &Grid| rows(grid, empty, between).chunks(3).map(|band| band.join("\n")).collect::<Vec<_>>();
        for count in 1..=10 {
            for grids in [&sparse[..count], &dense[..count]] {
                assert_reads(grids, |grid| banded(grid).join("\n"), &gap);
                assert_reads(grids, |grid| banded(grid).join("\n"), &gap.repeat(2));
                assert_reads(grids, |grid| banded(grid).join(&gap), &gap);
                assert_reads(grids, |grid| format!("Puzzle,,,,,,,,\n{}", banded(grid).join("\n")), "\n");
            }
        }
    }
    // The sheet is wider than the grids.
    assert_reads(
        &sparse,
        |grid| rows(grid, "", ",").iter().map(|row| format!(",{row},,\n")).collect(),
        ",,,,,,,,,,,\n",
    );

    let sheet = |grid: &Grid| rows(grid, "", ",").join("\n");
    let mut uneven: Vec<String> = dense.iter().map(sheet).collect();
    uneven[4] = rows(&dense[4], "", ",")[1..].join("\n");
    refuses(
        parse,
        &[
            (&format!("{}\n,,,,,,,,", sheet(&sparse[1])), 1, "empty cells or a gap"),
            (&(uneven.join("\n,,,,,,,,\n") + "\n,,,,,,,,"), 10, "empty cells or a gap"),
            (&"1,,,,,,,,,\n".repeat(9).replace("1,,", ",,1"), 1, "which nine"),
        ],
    );
}

#[test]
fn grids_are_drawn_in_many_ways() {
    let grids = puzzles();
    for border in ["*-----------*", "+---+---+---+", ".-------.-------.-------.", "---------", "*************", "╔═══╗"]
    {
        assert_reads(&grids, |grid| format!("{border}\n{}\n{border}", draw(grid)), "\n");
    }
    assert_reads(&grids, |grid| draw(grid).replace('.', "-"), "\n");
    assert_reads(&grids, |grid| format!("Grid 01\n{}", rows(grid, "0", "").join("\n")), "\n");
    assert_reads(&grids, |grid| rows(grid, " ", " | ").iter().map(|row| format!("| {row} |\n")).collect(), "\n");
    assert_reads(&grids, |grid| rows(grid, "", ",").join("\n").replace('4', "4.0"), "\n");
    assert_reads(&grids, |grid| format!("```text\n{grid:?}\n```"), "\n");
    assert_reads(&grids, |grid| rows(grid, "0.0E+00", ",").join("\n"), "\nPuzzle 100 of 200 (No. 123)\n");
}

#[test]
fn what_stands_beside_a_puzzle_is_passed_over() {
    let file = text("sudoku/puzzles.csv");
    let (puzzle, solution) = file.lines().nth(1).unwrap().split_once(',').unwrap();
    let (grid, zeros) = (parse(puzzle).unwrap(), puzzle.replace('.', "0"));
    for form in [
        format!("quizzes,solutions\n{zeros},{solution}"),
        format!("id,puzzle,solution,clues,difficulty\n1,{puzzle},{solution},27,2.2"),
        format!("\"{solution}\";\"{puzzle}\""),
        format!("{puzzle} 3.5"),
        format!("{puzzle}\tED=11.9/1.2/1.2"),
        format!("00a1b2c3d4e5 {zeros}  1.2"),
        format!("Puzzle 1: {puzzle}"),
        format!("{} easy", rows(&grid[0], ".", "").join(" ")),
    ] {
        assert_eq!(parse(&form).as_ref(), Ok(&grid), "{form}");
    }
    refuses(
        parse,
        &[
            (&format!("{},{solution}", &puzzle[1..]), 1, "has 80"),
            (&format!("{}?,{solution}", &puzzle[1..]), 1, "`?`"),
            (&format!("{} 3.5", &puzzle[3..]), 1, "has 78"),
            (&format!("{puzzle}\nPuzzle 2: {}", &puzzle[1..]), 2, "has 80"),
            (&format!("{puzzle} {zeros}"), 1, "two puzzles"),
            (&format!("{puzzle}\n4.3E+79,8.6E+80"), 2, "`E`"),
        ],
    );
}

#[test]
fn faults_are_named() {
    let grid = puzzles()[0];
    let (line, rows) = (written(grid.as_flattened(), ".", ""), rows(&grid, ".", ""));
    refuses(
        parse,
        &[
            ("# nothing", 1, "empty"),
            (&format!("{line}\n{}", &line[..80]), 2, "has 80"),
            (&rows[..8].join("\n"), 8, "row 9"),
            (&(rows[..8].join("\n") + "\n---------"), 8, "row 9"),
            ("123456789\n12345678", 2, "row 2 has 8"),
            ("12345678?", 1, "`?`"),
            ("1,n/a,3,,,,,,", 1, "`n/a`"),
            ("1,,3,,,,,,\n,,,n/a,,,,,", 1, "`,,,n/a,,,,,` on line 2"),
            (&format!("{line}\nPuzzle 2: {}", rows.join(" ").replace('.', "0")), 2, "`P`"),
            ("12,,3,4,5,6,7,8,9", 1, "`12`"),
        ],
    );
}
