use csp_runtime::prelude::*;

csp! {
    enum Coin { Nickel = 5, Dime = 10 }

    model M(coins: &[Coin], weights: &[i32]) {
        var i in 0..2;
        let coin = coins[i];
        coin < 5;
        let weight = weights[i];
        weight || i == 0;
    }
}

fn main() {}
