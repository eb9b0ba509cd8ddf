use csp_runtime::prelude::*;

csp! {
    model Case(d: &[u32], setups: &[Vec<u32>]) {
        var start, end: [u32; 3] in 0..9;
        var kind: [usize; 3] in 0..2;

        no_overlap(start);
        no_overlap(start[t] + d[t] for t in 0..3);
        no_overlap(start[t].. for t in 0..3);
        no_overlap([start[0]..end[0], (start[1]..end[1], 0..1)]);
        no_overlap((s..s + 1, 0..1, 0..1, 0..1) for s in start);
        cumulative((start[t]..end[t] for t in 0..3), 2);
        cumulative(((start[t], d[t]) for t in 0..3), 2);
        cumulative((start[t]..end[t], d[t]) for t in 0..3);
        no_overlap_with_setups(((start[t]..end[t], kind[t]) for t in 0..3), setups);
        no_overlap_with_setups(((start[t]..end[t], 0) for t in 0..3), start);
    }
}

csp! {
    model Routes(sizes: &[u32]) {
        var next: [usize; 3] in 0..3;

        subcircuit(next[0]);
        bin_packing(next, sizes);
        no_overlap_with_setups(next, sizes);
        diffn(next, next, sizes, sizes);
    }
}

fn main() {}
