use csp_runtime::prelude::*;

#[derive(Clone, Copy, Debug)]
enum Cpu {
    Basic,
}

#[derive(Clone, Copy, Debug, Finite)]
enum Extra {
    Dock,
}

struct Point {}

csp! {
    model Case {
        var cpu: Cpu;
        var point: Point;
        var extras: BTreeSet<Extra>;
        var by_price: BTreeMap<f32, bool> in (1.0, ..);
    }

    model Leaves(limit: u8) {
        var stock: BTreeMap<String, u8> in ("bolt".to_owned(), 0..3);
        var start: Option<u8> in 0..3;
        stock[1] == 1;
        start == limit;
        #[label("{point}")]
        for point in [Point {}] { start.is_some(); }
    }
}

fn main() {}
