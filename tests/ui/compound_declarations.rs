use csp_runtime::prelude::*;

csp! {
    model Tile(w: u32) { var x in 0..9; }
    model Best { var x in 0..9; minimize x; }
    model Loop { var inner: Loop; }

    model Case(names: &[String]) {
        var stock: HashMap<String, u32> in (name.clone(), 0..3) for name in names;
        var seen: HashSet<u8> in 0..3;
        var pair: (u8, u8);
        var unkeyed: BTreeMap<String, u32> in 0..3;
        var nested: BTreeMap<u8, BTreeMap<u8, bool>> in (k, ..) for k in 0..2;
        var twice: Option<Option<u8>> in 0..3;
        var wide: BTreeSet<u32>;
        var one: u8 in 0..n for n in 1..3;
        var defined: Option<u8> = 1;
        var short: Tile();
        var ranged: Tile(1) in 0..3;
        var perhaps: Option<Tile>;
        var best: Best;
        var keyed: BTreeMap<u8, Tile(1)> in (k, ..) for k in 0..2;
        var number: u8(3);
    }
}

fn main() {}
