use csp_runtime::prelude::*;

csp! {
    model M(prices: &[f64], sizes: &[u32]) {
        let total = sum(prices);
        let many = count(sizes);
    }
}

fn main() {}
