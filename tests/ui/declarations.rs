use csp_runtime::prelude::*;

csp! {
    model M {
        var a;
        var b: u64;
        var c: f64 in 0..1;
        var d: Vec<u8> in 0..3;
        var e: i32 in 0..3 = 1;
        var f, g = 1;
        var h: [u8] in 0..3;
        var i in;
        var 3 in 0..3;
        for k in 0..3 { var inner in 0..k; }
    }
}

fn main() {}
