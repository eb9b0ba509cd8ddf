//! Every built-in, alone, reified and half-reified, against its definition.

use crate::{all_solutions, printed, run};

/// The values of `x`, `y`, `z`, `p` and `q`.
type Meaning = fn([i64; 5]) -> bool;

fn power(x: i64, y: i64) -> Option<i64> {
    if y >= 0 { Some(x.pow(y as u32)) } else { 1_i64.checked_div(x.pow(-y as u32)) }
}

fn item(index: i64, items: &[i64]) -> Option<i64> {
    items.get(usize::try_from(index - 1).ok()?).copied()
}

/// Each with the variable that it can be said to define.
const BUILT_INS: &[(&str, &str, &str, Meaning)] = &[
    ("int_eq", "x, y", "y", |[x, y, ..]| x == y),
    ("int_eq", "2, x", "x", |[x, ..]| x == 2),
    ("int_ne", "x, y", "y", |[x, y, ..]| x != y),
    ("int_le", "x, y", "y", |[x, y, ..]| x <= y),
    ("int_le", "1, x", "x", |[x, ..]| x >= 1),
    ("int_lt", "x, y", "y", |[x, y, ..]| x < y),
    ("int_lin_eq", "[2, -3, 1], [x, y, z], 1", "z", |[x, y, z, ..]| 2 * x - 3 * y + z == 1),
    ("int_lin_eq", "[2, -1, 1], [x, y, 3], 1", "y", |[x, y, ..]| 2 * x - y + 3 == 1),
    ("int_lin_eq", "[1, 1, 1], [x, y, x], 1", "x", |[x, y, ..]| 2 * x + y == 1),
    ("int_lin_ne", "[2, -3], [x, y], 1", "y", |[x, y, ..]| 2 * x - 3 * y != 1),
    ("int_lin_le", "[2, -3], [x, y], 1", "y", |[x, y, ..]| 2 * x - 3 * y <= 1),
    ("int_lin_le", "[], [], -1", "x", |_| false),
    ("int_plus", "x, y, z", "z", |[x, y, z, ..]| x + y == z),
    ("int_times", "x, y, z", "z", |[x, y, z, ..]| x * y == z),
    ("int_times", "x, y, x", "x", |[x, y, ..]| x * y == x),
    ("int_div", "x, y, z", "z", |[x, y, z, ..]| x.checked_div(y) == Some(z)),
    ("int_div", "x, 0, z", "z", |_| false),
    ("int_mod", "x, y, z", "z", |[x, y, z, ..]| x.checked_rem(y) == Some(z)),
    ("int_pow", "x, y, z", "z", |[x, y, z, ..]| power(x, y) == Some(z)),
    ("int_pow", "2, y, z", "z", |[_, y, z, ..]| power(2, y) == Some(z)),
    ("int_pow_fixed", "x, 2, z", "z", |[x, _, z, ..]| x * x == z),
    ("int_abs", "x, z", "z", |[x, _, z, ..]| x.abs() == z),
    ("int_min", "x, y, z", "z", |[x, y, z, ..]| x.min(y) == z),
    ("int_max", "x, y, z", "z", |[x, y, z, ..]| x.max(y) == z),
    ("array_int_minimum", "z, [x, y, 1]", "z", |[x, y, z, ..]| x.min(y).min(1) == z),
    ("array_int_maximum", "z, [x, y, 1]", "z", |[x, y, z, ..]| x.max(y).max(1) == z),
    ("array_int_maximum", "z, []", "z", |_| false),
    ("array_int_element", "x, [3, -1, 9], z", "z", |[x, _, z, ..]| item(x, &[3, -1, 9]) == Some(z)),
    ("array_int_element", "x, [], z", "z", |_| false),
    ("array_var_int_element", "x, [y, 2, x], z", "z", |[x, y, z, ..]| item(x, &[y, 2, x]) == Some(z)),
    ("array_bool_element", "x, [true, false], p", "p", |[x, _, _, p, _]| item(x, &[1, 0]) == Some(p)),
    ("array_var_bool_element", "x, [q, true], p", "p", |[x, _, _, p, q]| item(x, &[q, 1]) == Some(p)),
    ("set_in", "x, {-2, 0, 1}", "x", |[x, ..]| [-2, 0, 1].contains(&x)),
    ("set_in", "x, 1..0", "x", |_| false),
    ("bool2int", "p, x", "x", |[x, _, _, p, _]| x == p),
    ("bool_eq", "p, q", "q", |[.., p, q]| p == q),
    ("bool_not", "p, q", "q", |[.., p, q]| p != q),
    ("bool_xor", "p, q", "q", |[.., p, q]| p != q),
    ("bool_le", "p, q", "q", |[.., p, q]| p <= q),
    ("bool_lt", "p, q", "q", |[.., p, q]| p < q),
    ("bool_and", "p, q", "q", |[.., p, q]| p + q == 2),
    ("bool_or", "p, q", "q", |[.., p, q]| p + q >= 1),
    ("bool_clause", "[p, false], [q]", "q", |[.., p, q]| p >= q),
    ("bool_clause", "[], []", "q", |_| false),
    ("bool_lin_eq", "[2, -1], [p, q], x", "x", |[x, _, _, p, q]| 2 * p - q == x),
    ("bool_lin_le", "[2, -1], [p, q], 1", "q", |[.., p, q]| 2 * p - q <= 1),
    ("array_bool_and", "[p, q, true]", "q", |[.., p, q]| p + q == 2),
    ("array_bool_and", "[]", "q", |_| true),
    ("array_bool_or", "[p, q, false]", "q", |[.., p, q]| p + q >= 1),
    ("array_bool_xor", "[p, q, true, q, p, p]", "q", |[.., p, _]| p == 0),
    ("array_bool_xor", "[p, q, true]", "q", |[.., p, q]| p == q),
];

/// Compares the solutions of one call with the values of `x y z p q r` that `holds` accepts.
fn check(name: &str, arguments: &str, defines: &str, holds: impl Fn([i64; 5], bool) -> bool) {
    let names = ["x", "y", "z", "p", "q", "r"];
    let is_used = |at: usize| arguments.split(|c: char| !c.is_alphabetic()).any(|word| word == names[at]);
    let used: Vec<_> = (0..6).filter(|&at| is_used(at)).collect();
    let mut rows = vec![[0; 6]];
    for &at in &used {
        let with = |mut row: [i64; 6], value| (row[at] = value, row).1;
        let values = if at < 3 { -2..=4 } else { 0..=1 };
        rows = rows.iter().flat_map(|&row| values.clone().map(move |value| with(row, value))).collect();
    }
    rows.retain(|&[x, y, z, p, q, r]| holds([x, y, z, p, q], r == 1));
    let show = |at: usize, value: i64| if at < 3 { value.to_string() } else { (value == 1).to_string() };
    let lines = |row: &[i64; 6]| used.iter().map(|&at| format!("{} = {};\n", names[at], show(at, row[at]))).collect();
    let mut expected: Vec<String> = rows.iter().map(lines).collect();
    expected.sort();

    let declare =
        |&at: &usize| format!("var {}: {} :: output_var;\n", if at < 3 { "-2..4" } else { "bool" }, names[at]);
    let declarations: String = used.iter().map(declare).collect();
    for annotation in [String::new(), format!(":: defines_var({defines})")] {
        let text = format!("{declarations}constraint {name}({arguments}) {annotation};\nsolve satisfy;");
        assert_eq!(all_solutions(&printed(run("-a", &text))), expected, "{text}");
    }
}

#[test]
fn each_holds() {
    BUILT_INS
        .iter()
        .for_each(|&(name, arguments, defines, holds)| check(name, arguments, defines, |row, _| holds(row)));
}

#[test]
fn each_is_reified() {
    for &(name, arguments, _, holds) in BUILT_INS {
        check(&format!("{name}_reif"), &format!("{arguments}, r"), "r", |row, r| r == holds(row));
        check(&format!("{name}_reif"), &format!("{arguments}, false"), "r", |row, _| !holds(row));
        if name.ends_with("_and") || name.ends_with("_or") || name == "bool_xor" {
            check(name, &format!("{arguments}, r"), "r", |row, r| r == holds(row));
        }
    }
}

#[test]
fn each_is_half_reified() {
    for &(name, arguments, _, holds) in BUILT_INS {
        check(&format!("{name}_imp"), &format!("{arguments}, r"), "r", |row, r| !r || holds(row));
    }
}

#[test]
fn definitions_may_form_a_cycle_or_a_long_chain() {
    let cycle = "var 0..3: x :: output_var; var 0..3: y;
        constraint int_max(x, 2, y) :: defines_var(y); constraint int_abs(y, x) :: defines_var(x); solve satisfy;";
    assert_eq!(all_solutions(&printed(run("-a", cycle))), ["x = 2;\n", "x = 3;\n"]);

    let n = 3000;
    let mut chain: String = (0..=n).map(|i| format!("var 0..{n}: x{i};\n")).collect();
    chain += &format!("var int: last :: output_var = x{n};\n");
    for i in 1..=n {
        let call = if i % 2 == 0 { format!("int_plus(x{}, 1", i - 1) } else { format!("int_max(x{}, 1", i - 1) };
        chain += &format!("constraint {call}, x{i}) :: defines_var(x{i});\n");
    }
    assert_eq!(printed(run("", chain + "solve minimize last;")), "last = 1501;\n----------\n==========\n");
}

#[test]
fn a_power_may_be_large_and_so_may_its_exponent() {
    let solve = |x: &str, y: &str, z: &str| {
        let text = format!("var {x}: x :: output_var; var {y}: y :: output_var; constraint int_pow(x, y, {z});");
        all_solutions(&printed(run("-a", text + "solve satisfy;")))
    };
    assert_eq!(solve("-9..9", "0..1000", "4052555153018976267"), ["x = 3;\ny = 39;\n"]);
    assert_eq!(solve("-9..9", "999..1000", "-1"), ["x = -1;\ny = 999;\n"]);
    assert_eq!(solve("0..1000000000", "3..3", "1000000000000"), ["x = 10000;\ny = 3;\n"]);
}
