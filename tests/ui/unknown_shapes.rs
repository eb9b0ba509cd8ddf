use csp_runtime::prelude::*;

csp! {
    enum Coin { Nickel = 5, Dime = 10 }

    model Listed(coins: &[Coin]) {
        var i, j in 0..2;
        for coin in [coins[i], coins[j]] {
            coin as u8 == 5;
        }
        var g: [[u8; 2]; 3] in 0..2;
        let rows: Vec<_> = g.iter().rev().collect();
        i == rows.len();
    }
}

fn main() {}
