use csp_runtime::prelude::*;

csp! {
    enum Size { S, M, L }

    model M(limit: Option<i32>) {
        var x, y in 0..9;
        var s: Size;
        var q: [u8; 3];
        match x { 0 => y == 1, 1 => y == 2 }
        match s { Size::S => y == 1, Size::Huge => {} 3 => {} _ => {} }
        match x { Some(n) => y == n, _ => {} }
        match (x, y) { (0, 1, 2) => {} (n, 0) | (0, n) => n > 1, _ => {} }
        match (x, limit) { (0, Some(n)) => y < n, _ => {} }
        match x { 0 => unreachable!(), _ => {} }
        y == match x { 0 => 1, _ => panic!() };
        y == match s { Size::S => 1, _ => Size::M };
        for i in 0..1 { match [[1]][i][x] { n => all(n != i for i in 0..2) } }
        if let Some(last) = q.last() { last > 0; }
        let [a, b, c] = q;
    }
}

fn main() {}
