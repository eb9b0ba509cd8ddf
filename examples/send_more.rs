//! SEND + MORE = MONEY, with a different digit for each letter.

// ANCHOR: all
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// The digits of the letters.
    model SendMore {
        var s, e, n, d, m, o, r, y: u32 in 0..=9;

        var send: u32 = 1000 * s + 100 * e + 10 * n + d;
        var more: u32 = 1000 * m + 100 * o + 10 * r + e;
        var money: u32 = 10000 * m + 1000 * o + 100 * n + 10 * e + y;

        all_different([s, e, n, d, m, o, r, y]);
        s != 0 && m != 0;
        send + more == money;
    }
}
// ANCHOR_END: model

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let puzzle = SendMore::new()?;
    for solution in puzzle.solutions() {
        puzzle.check(&solution)?;
        println!("{} + {} = {}", solution.send, solution.more, solution.money);
    }
    Ok(())
}
// ANCHOR_END: all
