//! Models in which five planted constraints clash, and all the others can hold.

use csp_runtime::prelude::*;

/// Two variables, and whether the constraint between them is one of the five.
type Pair = (usize, usize, bool);

csp! {
    /// Tasks in order. The five make a cycle.
    pub model Orders(n: usize, pairs: &[Pair]) {
        var start: [i32; n] in 0..1_000_000;
        for &(a, b, is_planted) in pairs {
            if is_planted {
                /// planted
                start[a] + 3 <= start[b];
            } else {
                start[a] + 3 <= start[b];
            }
        }
    }

    /// A graph in two colours. The five make an odd cycle, which only search refutes.
    pub model Colours(n: usize, pairs: &[Pair]) {
        var colour: [i32; n] in 0..2;
        for &(a, b, is_planted) in pairs {
            if is_planted {
                /// planted
                colour[a] != colour[b];
            } else {
                colour[a] != colour[b];
            }
        }
    }

    /// One long chain. Four of its links leave too little room for the fifth constraint.
    pub model Chain(count: usize) {
        var x: [i32; count] in 0..1_000_000;
        let middle = count / 2;
        for i in 1..count {
            if (middle..middle + 4).contains(&i) {
                /// planted
                x[i - 1] < x[i];
            } else {
                x[i - 1] < x[i];
            }
        }
        /// planted
        x[middle + 3] - x[middle - 1] < 4;

        search x by first_fail, min_value;
    }
}

/// `count` pairs over `count / 5` variables. Five, spread through the list, make a ring of the last
/// five variables. The others go from a lower variable to a higher one of the other parity, and
/// reach the ring only at its last variable, so they are in no other cycle that clashes.
fn pairs(count: usize) -> (usize, Vec<Pair>) {
    let (n, spacing) = (count / 5, count / 5);
    let ring = n - 5;
    let pair = |index: usize| {
        let (turn, scattered) = (index / spacing, index.wrapping_mul(0x9e37_79b9) as u32 as usize >> 8);
        if index % spacing == spacing / 2 {
            return (ring + turn, ring + (turn + 1) % 5, true);
        }
        let from = scattered % ring;
        let to = from + 1 + 2 * (scattered / ring % 40);
        (if to < ring { from } else { from - from % 2 }, if to < ring { to } else { n - 1 }, false)
    };
    (n, (0..count).map(pair).collect())
}

pub fn orders(count: usize) -> Orders {
    let (n, pairs) = pairs(count);
    Orders::new(n, &pairs).expect("the pairs are in range")
}

pub fn colours(count: usize) -> Colours {
    let (n, pairs) = pairs(count);
    Colours::new(n, &pairs).expect("the pairs are in range")
}

pub fn chain(count: usize) -> Chain {
    Chain::new(count).expect("the links are in range")
}
