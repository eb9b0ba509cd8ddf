//! Small models of the kinds that users write first, each as plainly as it can be.

use csp_runtime::prelude::*;

csp! {
    pub model Knapsack(weight: &[i64], value: &[i64], rooms: &[i64]) {
        let n = value.len();
        var take: [bool; n];
        for k in 0..rooms.len() { sum(weight[k * n + i] * take[i] for i in 0..n) <= rooms[k]; }
        maximize sum(value[i] * take[i] for i in 0..n);
    }

    pub model Pairs(gain: &[i64]) {
        var x: [i64; gain.len()] in 0..=750;
        for i in 0..gain.len() / 2 { x[2 * i] == x[2 * i + 1]; }
        maximize sum(gain[i] * x[i] for i in 0..gain.len());
    }

    pub model Depots(fee: &[i64], demand: &[i64], freight: &[i64]) {
        let shops = demand.len();
        var open: [bool; fee.len()];
        var ship: [[i64; shops]; fee.len()] in 0..=1000;
        for f in 0..fee.len() { sum(ship[f]) <= 1_000_000_000 * open[f]; }
        for s in 0..shops { sum(ship[f][s] for f in 0..fee.len()) >= demand[s]; }
        minimize sum(fee[f] * open[f] + sum(freight[f * shops + s] * ship[f][s] for s in 0..shops) for f in 0..fee.len());
    }

    pub model Rolls(patterns: &[Vec<i64>], wanted: &[i64]) {
        var cut: [i64; patterns.len()] in 0..=300;
        for k in 0..wanted.len() { sum(patterns[p][k] * cut[p] for p in 0..patterns.len()) >= wanted[k]; }
        minimize sum(cut);
    }

    pub model Roster(people: usize, days: usize, needed: usize, most: usize, cost: &[i64]) {
        var works: [[bool; days]; people];
        for d in 0..days { count(works[p][d] for p in 0..people) == needed; }
        for p in 0..people {
            count(works[p]) <= most;
            for d in 0..days - 5 { count(works[p][e] for e in d..d + 6) <= 5; }
        }
        minimize sum(cost[p * days + d] * works[p][d] for p in 0..people for d in 0..days);
    }

    pub model Pigeons(n: usize) {
        var hole: [usize; n] in 0..n - 1;
        all_different(hole);
    }

    pub model Week(people: usize, days: usize, needed: usize, most: usize) {
        var works: [[bool; days]; people];
        for d in 0..days { count(works[p][d] for p in 0..people) >= needed; }
        for p in 0..people { count(works[p]) <= most; }
    }

    pub model Trucks(size: &[i64], room: &[i64]) {
        var truck: [usize; size.len()] in 0..room.len();
        for t in 0..room.len() { sum(size[i] * (truck[i] == t) for i in 0..size.len()) <= room[t]; }
    }

    pub model Hosts(size: &[i64], hosts: usize) {
        var host: [usize; size.len()] in 0..hosts;
        minimize max(sum(size[i] * (host[i] == h) for i in 0..size.len()) for h in 0..hosts);
    }

    pub model Parity(most: i64) {
        var x, y, a, b in 0..=most;
        x + y == 2 * a;
        x - y == 2 * b + 1;
    }

    pub model Equations(unknowns: usize, has: &[i64], total: &[i64]) {
        var x: [i64; unknowns] in 0..=300;
        for e in 0..total.len() { sum(has[e * unknowns + i] * x[i] for i in 0..unknowns) == total[e]; }
        minimize sum(x);
    }

    /// Job `j` has its step on machine `m` at `place[j][m]`.
    pub model Shop(place: &[Vec<usize>], length: &[Vec<i64>]) {
        let n = place.len();
        var start: [[i64; n]; n] in 0..=10_000;
        var end: i64 in 0..=10_000;
        for j in 0..n {
            for k in 1..n { start[j][k - 1] + length[j][k - 1] <= start[j][k]; }
            start[j][n - 1] + length[j][n - 1] <= end;
        }
        for m in 0..n { no_overlap(start[j][place[j][m]] for j in 0..n, length[j][place[j][m]] for j in 0..n); }
        minimize end;
    }

    /// 0 is a day off, and 3 a night.
    pub model Ward(nurses: usize, days: usize, needed: &[usize]) {
        var shift: [[usize; days]; nurses] in 0..4;
        for d in 0..days {
            for s in 1..4 { count(shift[n][d] == s for n in 0..nurses) == needed[s - 1]; }
        }
        for n in 0..nurses {
            count(shift[n][d] != 0 for d in 0..days) in 17..=19;
            count(shift[n][d] == 3 for d in 0..days) <= 6;
            for d in 1..days { if shift[n][d - 1] == 3 { shift[n][d] in [0, 3]; } }
            for d in 0..days - 5 { any(shift[n][e] == 0 for e in d..d + 6); }
        }
    }
}
