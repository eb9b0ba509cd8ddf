//! Data of any type at a variable index.

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Van = 3,
    Truck = 7,
}

struct Vehicle {
    kind: Kind,
    depot: &'static str,
    load: f64,
    trailer: Option<u8>,
}

const FLEET: [Vehicle; 3] = [
    Vehicle { kind: Kind::Van, depot: "north", load: 0.5, trailer: None },
    Vehicle { kind: Kind::Truck, depot: "north", load: 2.5, trailer: Some(1) },
    Vehicle { kind: Kind::Truck, depot: "south", load: 9.0, trailer: None },
];

counts! {
    compared_with_an_enum: 2 => { var v in 0..5; FLEET[v].kind == Kind::Truck; }
    compared_with_text: 1 => { var v in 0..5; FLEET[v].depot != "north"; }
    compared_with_a_float: 2 => { var v in 0..5; 1.0 < FLEET[v].load; }
    compared_with_another_integer_type: 2 => { let (w, least) = ([1_u8, 200], -1_i64); var v in 0..5; w[v] > least; }
    out_of_range_is_false: 3 + 3 => { var v in 0..5; var p: bool; if p { !(FLEET[v].depot == "north"); } else { (FLEET[v].depot == "north") + 1 == 1; } }
    cast: 1 => { var v in 0..5; FLEET[v].kind as u8 + FLEET[v].load as u8 == 9; }
    matched: 2 => { var v in 0..5; matches!(FLEET[v].kind, Kind::Van | Kind::Truck); match FLEET[v].trailer { Some(_) => false, None => {} } }
    what_is_compared_is_evaluated_once: 2 => { let mut limits = [2, 0, 0].into_iter(); var v in 0..3; [1, 2, 3][v] <= limits.next().unwrap(); }
    in_a_set: 3 => { let sets = [vec![1, 2], vec![], vec![0, 9]]; var v in -1..5; var x in 0..3; x in sets[v]; }
    not_in_a_set: 18 - 3 => { let sets = [vec![1, 2], vec![], vec![0, 9]]; var v in -1..5; var x in 0..3; !sets[v].contains(&x); }
    in_a_set_by_two_indices: 4 => { let sets = [[1..3, 0..1], [3..4, 0..0]]; var i, j, x in 0..5; x in sets[i][j]; }
    written_items_do_not_overflow: 1 => { let i = 0_usize; var v in 0..2; [i - 1, 3][v] < 0; }
}
