//! The sudoku model.

// ANCHOR: model
use csp_runtime::prelude::*;

csp! {
    /// A grid that agrees with the clues, in which 0 is an empty cell.
    pub model Sudoku(clues: &[[u8; 9]; 9]) {
        var grid: [[u8; 9]; 9] in 1..=9;

        #[propagate(domain)]
        for i in 0..9 {
            all_different(grid[i]);
            all_different(grid[row][i] for row in 0..9);
            all_different(grid[i / 3 * 3 + row][i % 3 * 3 + column] for row in 0..3 for column in 0..3);
        }
        for row in 0..9 {
            for column in 0..9 {
                if clues[row][column] != 0 {
                    grid[row][column] == clues[row][column];
                }
            }
        }

        search grid by first_fail, min_value;
    }
}
// ANCHOR_END: model
