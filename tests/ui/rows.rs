use csp_runtime::prelude::*;

csp! {
    model M(costs: &[Vec<u8>]) {
        var grid: [[u8; 2]; 2];
        var p: bool;
        var i in 0..2;
        all_different(if p { grid[0] } else { grid[1] });
        all_different(match i { 0 => grid[0], _ => grid[1] });
        i in if p { costs[0] } else { costs[1] };
        sum(costs[i]) == 3;
        [grid[0], grid[1]][i] == 1;
    }
}

fn main() {}
