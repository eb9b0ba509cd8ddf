use csp_runtime::prelude::*;

struct Counts;

impl std::ops::Index<usize> for Counts {
    type Output = u8;

    fn index(&self, _: usize) -> &u8 {
        &1
    }
}

csp! {
    enum Colour { Red, Green }

    model M(n: usize, name: &str, ratio: f64, weights: &[u32], names: &[String], favourite: Colour, counts: &Counts) {
        var x in 0..9;
        var c: Colour;
        var q: [u8; 3];
        x == name;
        x < ratio;
        x == weights;
        c == n;
        x == favourite;
        n || x == 1;
        sum(names) == x;
        x in name;
        table(q, n);
        counts[x] == 1;
        q[name] == 1;
        var y in ratio;
        var z: [u8; name];
        x == n[0];
        x == MISSING;
    }
}

fn main() {}
