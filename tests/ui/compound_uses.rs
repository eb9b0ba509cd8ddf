use csp_runtime::prelude::*;

csp! {
    model Tile { var width in 0..9; }

    model Case {
        var x in 0..3;
        var start: Option<u8> in 0..3;
        var starts: [Option<u8>; 2] in 0..3;
        var team: BTreeSet<u8> in 0..3;
        var stock: BTreeMap<u8, u8> in (k, 0..3) for k in 0..2;
        var tile: Tile;

        start + 1 == x;
        start == x;
        start < Some(2);
        start.take() == 1;
        sum(starts) == 1;
        team <= team;
        team[0];
        team == [x, 1];
        stock[x] == 1;
        stock == 1;
        tile.widht == 1;
        tile == 1;
        increasing(v for v in [x, x] if v > 0);
        var rows: [u8 for n in 0..2 if x > n] in 0..3;
    }
}

fn main() {}
