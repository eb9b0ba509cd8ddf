//! What a `usize` of 32 bits, or the lack of a clock or of threads, could break. `.ci/web.py` runs this in a browser.

use std::time::Duration;

use csp_runtime::prelude::*;
use csp_runtime::{Solution, Solver};
use wasm_bindgen::prelude::*;

// The block of `tests/distributed/stored.rs`, token for token.
csp_runtime::csp! {
    enum Paint { Red, Blue }

    model Shop(price: &[u32]) {
        var paint: [Paint; 2];
        var take: [bool; price.len()];
        var wide: [[i8; 33]; 1] in -1..0;
        var spent: u32 = sum(price[i] * take[i] for i in 0..price.len());
        paint[0] < paint[1];
        for i in 1..price.len() {
            if take[i] { !take[i - 1] || price[i] > 4; }
        }
        spent in 1..=8;
        maximize spent;
    }
}

/// Cut to 32 bits, this is 0.
const FAR: i64 = 1 << 32;

csp! {
    /// Cut to 32 bits, the last domain has one value.
    model Matched {
        var x: [i64; 3] in 0..3;
        var y: i64 in 0..=FAR;

        #[propagate(domain)]
        all_different([x[0], x[1], x[2], y]);
        y <= 4 || y == FAR;
    }

    /// Cut to 32 bits, each value of `far` is one of `near`.
    model Apart {
        var far: i64 in [0, FAR + 1, FAR + 70, -FAR + 2];
        var near: i64 in 0..200;

        far != near;
        far + 1 != near;
    }

    /// Cut to 32 bits, the letter `FAR + 1` is the letter 1.
    model Spelled(words: &Automaton) {
        var x: [i64; 3] in 0..2;

        regular(x, words);
    }

    model LookedUp(values: &[i64]) {
        var index: i64 in [-FAR, 0, 1, 2, FAR, FAR + 1];
        var value: i64 = values[index];

        value in [5, FAR + 5];
    }

    model Extreme {
        var x, y: i64 in -(1_i64 << 61)..=1_i64 << 61;

        x + y == 3 * FAR;
        y >= -FAR;
        maximize x;
    }

    model Free {
        var x: [u64; 3] in 0..1_u64 << 40;
    }

    model Queens(n: usize) {
        var q: [usize; n] in 0..n;

        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
    }

    model TooWide {
        var x: usize in 0..=FAR;
    }
}

#[track_caller]
fn assert_count<S: Solution>(solver: impl Fn() -> Solver<S>, count: u128) {
    assert_eq!([false, true].map(|learning| solver().learning(learning).count()), [Ok(count); 2]);
}

/// Panics at the first check that fails.
#[wasm_bindgen]
pub fn check() {
    console_error_panic_hook::set_once();
    assert_count(|| Matched::new().unwrap().solver(), 6 * 3);
    assert_count(|| Apart::new().unwrap().solver(), 4 * 200 - 2);
    let words = Automaton::new(0, [0], [(0, 0, 0), (0, FAR + 1, 0)]);
    assert_count(|| Spelled::new(&words).unwrap().solver(), 1);
    assert_count(|| LookedUp::new(&[5, 2 * FAR + 5, FAR + 5]).unwrap().solver(), 2);
    assert_eq!(Extreme::new().unwrap().solve().map(|best| best.x), Outcome::Optimal(4 * FAR));
    assert_eq!(Free::new().unwrap().count(), Ok(1 << 120));
    assert_eq!(Free::new().unwrap().propagate().unwrap().x[0].len(), usize::MAX);
    assert!(TooWide::new().is_err());

    let limit = Duration::from_millis(50);
    let mut solver = Queens::new(30).unwrap().solver().time_limit(limit).progress(true);
    assert!(solver.count().is_err() && solver.stats().elapsed >= limit);

    let queens = Queens::new(8).unwrap();
    assert_count(|| queens.solver(), 92);
    assert!(Queens::new(3).unwrap().conflict().is_some());
    assert!(queens.solver().trace().to_html().contains("all_different"));

    // Too many nodes to be counted before threads are tried.
    assert_eq!(Queens::new(9).unwrap().solver().threads(2).count(), Ok(352));
    assert!(Extreme::new().unwrap().solver().learning(true).threads(2).solve().is_optimal());

    // A 64-bit program has stored this.
    let text = r#"{"format":1,"model":"Shop","fingerprint":"35395728bc4b21a9","restrictions":[[2,"<=",0]]}"#;
    let part = serde_json::from_str(text).unwrap();
    assert_eq!(Shop::new(&[3, 4, 5]).unwrap().solver().within(&part).unwrap().count(), Ok(2));
}
