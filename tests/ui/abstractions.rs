use csp_runtime::prelude::*;

csp! {
    constraint gap(a, b) = abs(a - b);
    function again(n) = again(n - 1) + 1;
    function braced(n) { n + 1 }
    fn plain(n) = n;

    constraint stated(xs: [int]) {
        var spare in 0..3;
        #[soft] xs[0] > 0;
        for x in xs { break; }
        minimize xs[0];
    }

    function double(n) = 2 * n;
    constraint near(a, dist: &[Vec<u32>]) = dist[0][a] <= 5;

    model Step { var end in 0..9; }
    constraint before(a: Step, b: Option<u8>) = a.end < b.unwrap();
    constraint small(team: &BTreeSet<u8>) = team.len() < 2;

    model Case(rate: fn(i32) -> i32) {
        var x, y in 0..3;
        let total = |a, b| a + b + x;
        double(x);
        total(y) == 1;
        total == 1;
        rate(x) == 1;
        near(x, y);
        al_different([x, y]);
        var team: BTreeSet<u8> in 0..3;
        small(team);
        var start: Option<u8> in 0..3;
        for _ in 0..1 { let Some(first) = start else { continue }; }
        minimize (x, std::cmp::Reverse(y));
    }
}

fn main() {}
