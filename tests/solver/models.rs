//! The models that several tests solve.

csp_runtime::csp! {
    pub model Queens(n: usize) {
        var q: [usize; n] in 0..n;
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
        search q by first_fail, min_value;
    }

    pub model Golomb(n: usize) {
        var mark: [usize; n] in 0..=n * n;
        mark[0] == 0;
        for i in 1..n {
            mark[i - 1] < mark[i];
        }
        all_different(mark[j] - mark[i] for i in 0..n for j in i + 1..n);
        minimize mark[n - 1];
        search mark by input_order, min_value;
    }

    /// It has no solution, and every proof of that is long. With `!=`, presolve would count the holes.
    pub model Pigeons(holes: usize) {
        var hole: [usize; holes + 1] in 0..holes;
        for a in 0..=holes {
            for b in 0..a {
                hole[a] < hole[b] || hole[b] < hole[a];
            }
        }
    }
}
