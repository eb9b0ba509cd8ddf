//! Several threads, subproblems, and what is stored with `serde`.

mod hash_order;
mod stored;
mod subproblems;
mod threads;

csp_runtime::csp! {
    model Queens(n: usize) {
        var q: [usize; n] in 0..n;
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
    }

    model Ruler(marks: usize, longest: usize) {
        var mark: [usize; marks] in 0..=longest;
        increasing(mark);
        all_different([0, (mark[j] - mark[i] for i in 0..marks for j in i + 1..marks)]);
        minimize mark[marks - 1];
    }
}
