use csp_runtime::prelude::*;

csp! {
    enum Size { S, M, L }

    model M(limit: Option<i32>) {
        var s: Size;
        var p: bool;
        var x in 0..9;
        match s { Size::S => p, Size::M => !p }
        x == match (p, x) { (true, _) => 1, (false, _) if x > 2 => 2 };
        x == match limit { Some(n) => n * x };
    }
}

fn main() {}
