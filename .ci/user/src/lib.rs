//! A strict user's crate, which knows the runtime as `solver`. Every kind of item must compile without a warning.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, unreachable_pub, unused_qualifications)]
#![deny(clippy::all, clippy::pedantic)]

/// Items for other modules.
pub mod logic {
    solver::csp! {
        /// Truth values.
        pub enum Kleene { T, F, U }

        /// Conjunction.
        pub relation and3(x: Kleene, y: Kleene, z: Kleene) {
            (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U),
        }

        /// A half adder.
        #[propagate(rules)]
        pub relation half(a: 0..=1, b: 0..=1, carry: 0..=1, s: 0..=1) = a + b == 2 * carry + s;

        /// Strict order.
        pub constraint before(a, b) = a < b;

        rule chain: before(a, b), before(b, c) => before(a, c);
    }
}

/// A module whose items shadow the usual ones.
pub mod crowded {
    use solver::prelude::*;

    use crate::logic::{self, Kleene};

    /// Not the prelude's.
    #[derive(Debug)]
    pub struct Result;

    /// Not the prelude's.
    #[derive(Debug)]
    pub struct Option;

    /// Not the prelude's.
    #[derive(Debug)]
    pub struct Vec;

    fn min(values: &[u32]) -> u32 {
        values.iter().copied().min().unwrap_or(0)
    }

    fn is_even(value: i32) -> bool {
        value % 2 == 0
    }

    csp! {
        #[propagate(rules)]
        constraint plus(x, y, z) = x + y == z;

        rule up: plus(x, y, z) => z in lo(x) + lo(y)..=hi(x) + hi(y);
        rule transitivity: x < y, y < z => x < z;
        split ends(x) => x == lo(x) | x == hi(x) | x > lo(x) && x < hi(x);

        /// A little of everything.
        pub model Mixed(lengths: &[u32], pairs: &[(usize, usize)]) {
            let (n, least) = (lengths.len(), min(lengths));
            var model, objective in 0..9;
            var start: [u32; n] in 0..=20;
            var signal: [Kleene; 3];
            var late: bool;
            var end: i64 = max(start[i] + lengths[i] for i in 0..n);

            for &(a, b) in pairs {
                if a == b {
                    continue;
                }
                logic::before(start[a], start[b]);
            }
            for i in 0..n - 1 {
                #[propagate(constructive)]
                start[i] + lengths[i] <= start[i + 1] || start[i + 1] + least <= start[i];
            }
            no_overlap(start, lengths);
            logic::and3(signal[0], signal[1], signal[2]);
            if late { signal[2] == Kleene::U; } else { plus(model, 1, objective); }
            holds(is_even(model));
            #[propagate(domain)]
            min(model, objective) == lengths[model] % 2;
            minimize end + objective;
            search start by first_fail, ends;
        }
    }

    csp! {
        /// A second block, with nothing in its model.
        pub model Empty {}

        enum Unused { Only }
        model Private { var x: Unused; }
    }
}

#[test]
fn the_models_are_solved() {
    let model = crowded::Mixed::new(&[2, 3], &[(1, 0)]).unwrap();
    assert_eq!(model.solve().map(|best| best.objective()), solver::Outcome::Optimal(5));
    assert_eq!(crowded::Empty::new().unwrap().count(), Ok(1));
}
