//! Conflicts and traces.

mod conflicts;
mod examples;
mod mixed;
mod pages;
mod replay;
mod traces;

csp_runtime::csp! {
    model Queens(n: usize) {
        var q: [usize; n] in 0..n;

        /// One queen a column
        all_different(q);
        /// One queen a rising diagonal
        all_different(q[i] + i for i in 0..n);
        /// One queen a falling diagonal
        all_different(q[i] - i for i in 0..n);

        search q by first_fail, min_value;
    }
}
