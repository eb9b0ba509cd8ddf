//! Linear rows of products and quotients.

use super::Operator;
use crate::engine::LinearRows;
use crate::store::{DeclaredBounds, Var};

/// The most chords under a square. Each is a row, and cuts off less than the one before.
const MOST_CHORDS: u64 = 32;

pub fn relax(operator: Operator, [x, y, z]: [Var; 3], rows: &mut LinearRows<'_>) {
    let ([a, b], [c, d]) =
        (<[i64; 2]>::from(rows.bounds(x)).map(i128::from), <[i64; 2]>::from(rows.bounds(y)).map(i128::from));
    match operator {
        Operator::Product => {
            // McCormick's envelope.
            rows.value(1, z).value(-c, x).value(-a, y).at_least(-a * c);
            rows.value(1, z).value(-d, x).value(-b, y).at_least(-b * d);
            rows.value(1, z).value(-d, x).value(-a, y).at_most(-a * d);
            rows.value(1, z).value(-c, x).value(-b, y).at_most(-b * c);
            if x == y {
                // No integer lies between `k` and `k + 1`.
                let step = 1 + (b - a) / i128::from(MOST_CHORDS);
                for k in (0..).map(|chord| a + chord * step).take_while(|&k| k < b) {
                    rows.value(1, z).value(-2 * k - 1, x).at_least(-k * (k + 1));
                }
            }
        }
        Operator::Quotient if c == d && c > 0 => {
            rows.value(1, x).value(-c, z).at_least(if a >= 0 { 0 } else { 1 - c });
            rows.value(1, x).value(-c, z).at_most(if b <= 0 { 0 } else { c - 1 });
        }
        Operator::Remainder if a >= 0 => rows.value(1, z).value(-1, x).at_most(0),
        Operator::Quotient | Operator::Remainder => {}
    }
}
