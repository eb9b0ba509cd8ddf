//! Models as parts of models.

use std::collections::BTreeSet;

use csp_runtime::prelude::*;
use kleene_logic::{Gate, Kleene};

csp! {
    model Sheet(sizes: &[(u32, u32)]) {
        var logo: Tile(2, 2);
        var tiles: [Tile(w, h) for &(w, h) in sizes];
        for tile in tiles { tile.right <= logo.x; }
    }

    model Tile(w: u32, h: u32) {
        var x: u32 in 0..=4 - w;
        var y: u32 in 0..=2 - h;
        var right: u32 = x + w;
        /// Keep to the grid.
        x != 1;
    }
}

mod library {
    csp_runtime::csp! {
        pub enum Size { Small, Large }

        pub model Cell<T: Into<i8> + Copy>(most: T) {
            var n: i8 in 0..=most.into();
            var size: Option<Size>;
            size.is_some() == (n > 0);
        }

        pub model Pair {
            var cells: [Cell(1_i8); 2];
            cells[0].n <= cells[1].n;
        }
    }
}

use library::{Pair, Size};

#[test]
fn a_part_brings_its_variables_and_constraints() {
    let model = Sheet::new(&[(1, 1), (2, 2)]).unwrap();
    let tile = |x, y, right| TileSolution { x, y, right };
    let expected = [0, 1].map(|y| SheetSolution { logo: tile(2, 0, 4), tiles: vec![tile(0, y, 1), tile(0, 0, 2)] });
    crate::meanings::agrees("sheet", &|| model.solver(), &BTreeSet::from(expected.clone()));
    assert_eq!(model.propagate().unwrap().tiles[0].y.len(), 2);
    assert_eq!(model.solver().assume(model.vars().tiles[0].y.eq(1)).solve().solution().as_ref(), Some(&expected[1]));

    let off_grid = SheetSolution { tiles: vec![tile(1, 0, 2), tile(0, 0, 2)], ..expected[0].clone() };
    let violation = model.check(&off_grid).unwrap_err().to_string();
    assert!(violation.contains("Keep to the grid.") && violation.contains("part = tiles[0]"), "{violation}");
    let error = Sheet::new(&[(1, 1), (u32::MAX, 1)]).map(|model| model.count());
    assert_eq!(error.unwrap(), Ok(0));
}

meanings! {
    across_blocks {
        var pair: Pair();
        var one: library::Cell::<i8>(2);
        var i: usize in 0..3;
    } |s| {
        (pair.cells[i].n == one.n) => s.pair.cells.get(s.i).is_some_and(|cell| cell.n == s.one.n),
        (sum(cell.n for cell in pair.cells) == i) => s.pair.cells.iter().map(|cell| cell.n as usize).sum::<usize>() == s.i,
        (one.size == Some(Size::Large) && one.size != pair.cells[1].size) => s.one.size == Some(Size::Large) && s.one.size != s.pair.cells[1].size,
    }
}

#[test]
fn a_part_of_another_crate_brings_its_rules() {
    csp! {
        model Circuit {
            var a, b: Gate();
            a.output == b.inputs[0];
            b.output == Kleene::F;
        }
    }
    let solutions: Vec<_> = Circuit::new().unwrap().solutions().map(|s| (s.a.inputs, s.b.inputs)).collect();
    assert_eq!(solutions, [([Kleene::F; 2], [Kleene::F; 2])]);
}

#[test]
fn rules_reach_across_parts() {
    csp! {
        rule transitive: x < y, y < z => x < z;

        model Step { var from, to: i64 in 0..1_000_000_000; from < to; }
        model Round { var a, b: Step; a.to < b.from; b.to < a.from; }
    }
    assert!(Round::new().unwrap().propagate().is_none());
}
