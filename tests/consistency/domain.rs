use csp_runtime::prelude::*;

use crate::{assert_solutions, brute_force, domains, projections, values};

/// A test that the constraint is hyper-arc consistent, and has the solutions that `$meaning` gives it.
macro_rules! consistent {
    ($test:ident, |$x:ident, $y:ident, $z:ident| $meaning:expr, $($constraint:tt)*) => {
        #[test]
        fn $test() {
            csp! {
                model Subject(d: &[Vec<i32>; 3]) {
                    var $x in &d[0];
                    var $y in &d[1];
                    var $z in &d[2];
                    #[propagate(domain)]
                    $($constraint)*;
                }
            }
            for seed in 0..25 {
                let d = domains(seed);
                let (model, solutions) = (Subject::new(&d).unwrap(), brute_force(&d, |$x, $y, $z| $meaning));
                let found = model.propagate().map(|left| [values!(left.$x), values!(left.$y), values!(left.$z)]);
                assert_eq!(found, projections(&solutions), "{d:?}");
                if seed < 4 {
                    assert_solutions!(model, solutions.len());
                }
            }
        }
    };
}

consistent!(linear, |x, y, z| 2 * x + 3 * y == 5 * z + 1, 2 * x + 3 * y == 5 * z + 1);
consistent!(repeated, |x, y, z| x * x + y * x == z, x * x + y * x == z);
consistent!(undefined, |x, y, z| y != 0 && x % y == z + 2, x % y == z + 2);
consistent!(logic, |x, y, z| (x < y) == (y < z) && x + z == 5, (x < y) == (y < z) && x + z == 5);
consistent!(global, |x, y, z| [x - y, y - z, x - z].iter().all(|gap| gap.abs() >= 5), no_overlap([x, y, z], [5, 5, 5]));

csp! {
    #[propagate(domain)]
    constraint doubles(a, b) = 2 * a == b;

    model Called {
        var x, y in 0..=6;
        var p: bool;
        let sum = x + 1;
        if p { doubles(sum, y); } else { !doubles(x, y); }
    }

    model Untabulated {
        var x, y: i64 in 0..100;
        var z: i64 in 0..=1_000_000_000_000;
        var p: bool;
        p;
        if p {
            #[propagate(domain)]
            6 * x + 4 * y == z;
        }
    }

    model Wide {
        var x, y, z in 0..=1_000_000_000;
        var digit in 0..10;
        #[propagate(domain)]
        2 * x + 4 * y + digit == 6 * z + 1 && z < 30;
    }
}

#[test]
fn applies_in_named_constraints_and_under_conditions() {
    let model = Called::new().unwrap();
    assert_solutions!(model, 3 + 45);
    assert_eq!(values!(model.solver().assume(model.vars().p.eq(true)).propagate().unwrap().y), [2, 4, 6]);
}

#[test]
fn searches_for_supports_where_a_table_would_be_large() {
    let model = Untabulated::new().unwrap();
    let sums: std::collections::BTreeSet<i64> = (0..100).flat_map(|x| (0..100).map(move |y| 6 * x + 4 * y)).collect();
    assert_eq!(values!(model.propagate().unwrap().z), Vec::from_iter(sums));
    let at_ten = || model.solver().assume(model.vars().z.le(10));
    assert_eq!([false, true].map(|learning| at_ten().learning(learning).solutions().count()), [5, 5]);
}

#[test]
fn narrows_what_it_can_of_wide_domains() {
    let model = Wide::new().unwrap();
    assert_eq!(values!(model.propagate().unwrap().digit), [1, 3, 5, 7, 9]);
}
