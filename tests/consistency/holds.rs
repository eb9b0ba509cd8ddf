use csp_runtime::prelude::*;

use crate::{assert_solutions, brute_force, domains, projections, values};

fn coprime(a: u32, b: u32) -> bool {
    if b == 0 { a == 1 } else { coprime(b, a % b) }
}

fn odd_mix(x: i32, y: i64, z: i8) -> bool {
    (i64::from(x * x) + 3 * y - i64::from(z)).rem_euclid(7) == 0
}

mod calendar {
    pub fn is_open(day: super::Day, is_holiday: bool, hour: u8) -> bool {
        hour >= 9 && hour < if day == super::Day::Saturday || is_holiday { 12 } else { 17 }
    }
}

csp! {
    pub enum Day { Friday, Saturday }

    constraint unrelated(a, b) = holds(coprime(a, b));

    model Mixed(d: &[Vec<i32>; 3]) {
        var x in &d[0];
        var y in &d[1];
        var z in &d[2];
        holds(odd_mix(x, y, z));
    }

    model Composite(d: &[Vec<i32>; 3]) {
        var x in &d[0];
        var y in &d[1];
        var z in &d[2];
        holds(odd_mix(2 * x, y + z, x * y));
    }

    model Nested(d: &[Vec<i32>; 3]) {
        var x in &d[0];
        var y in &d[1];
        var z in &d[2];
        if x > 0 { !holds(odd_mix(x, x, -y)); } else { holds(odd_mix(6 / y, z, 1)) || unrelated(z, y); }
    }

    model Shop(day: Day) {
        var other: Day;
        var is_holiday: bool;
        var hour: u8 in 0..24;
        holds(calendar::is_open(day, is_holiday, hour));
        !holds(calendar::is_open(other, false, hour));
    }

    model Wide {
        var x, y: u32 in 1_000..=1_000_000_000;
        holds(coprime(x, y));
    }
}

#[test]
fn is_arc_consistent_on_two_open_variables() {
    for seed in 0..40 {
        let mut d = domains(seed);
        d[seed as usize % 3].truncate(1);
        let found = Mixed::new(&d).unwrap().propagate().map(|left| [values!(left.x), values!(left.y), values!(left.z)]);
        assert_eq!(found, projections(&brute_force(&d, |x, y, z| odd_mix(x, y.into(), z as i8))));
        let found =
            Composite::new(&d).unwrap().propagate().map(|left| [values!(left.x), values!(left.y), values!(left.z)]);
        assert_eq!(found, projections(&brute_force(&d, |x, y, z| odd_mix(2 * x, (y + z).into(), (x * y) as i8))));
    }
}

#[test]
fn stands_wherever_a_boolean_does() {
    // An argument that is undefined, or outside its parameter's type, makes it false.
    let meaning = |x: i32, y: i32, z: i32| match x {
        1.. => !odd_mix(x, x.into(), -y as i8),
        _ => y != 0 && odd_mix(6 / y, z.into(), 1) || z >= 0 && y >= 0 && coprime(z as u32, y as u32),
    };
    for d in (0..8).map(domains) {
        assert_solutions!(Nested::new(&d).unwrap(), brute_force(&d, meaning).len());
    }
}

#[test]
fn takes_enums_booleans_and_data() {
    let friday = Shop::new(Day::Friday).unwrap();
    assert_solutions!(friday, 5);
    assert!(friday.solutions().all(|s| s.other == Day::Saturday && !s.is_holiday && s.hour >= 12));
    assert_solutions!(Shop::new(Day::Saturday).unwrap(), 0);
    assert!(friday.check(&ShopSolution { other: Day::Saturday, is_holiday: true, hour: 12 }).is_err());
}

#[test]
fn waits_on_wide_domains() {
    let found = Wide::new().unwrap().solve().solution().unwrap();
    assert!(coprime(found.x, found.y));
}
