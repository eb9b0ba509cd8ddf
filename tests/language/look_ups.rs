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
}
