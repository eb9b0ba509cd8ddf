//! Random named constraints of fixed shape, each with a test in the harness.

use std::fmt::Write;

use crate::dice::Dice;

const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];
/// Literals, and Rust constants, which the macro takes for data.
const CONSTANTS: [&str; 8] = ["1", "2", "3", "5", "ONE", "TWO", "THREE", "MINUS"];

struct Drawer(Dice);

impl Drawer {
    fn pick(&mut self, items: &[&'static str]) -> &'static str {
        items[self.0.index(items.len())]
    }

    /// Two different variables.
    fn pair(&mut self) -> (&'static str, &'static str) {
        let first = self.0.index(4);
        (VARIABLES[first], VARIABLES[(first + 1 + self.0.index(3)) % 4])
    }

    fn number(&mut self, depth: u32) -> String {
        let ((x, y), k) = (self.pair(), self.pick(&CONSTANTS));
        if depth == 0 {
            return match self.0.index(8) {
                0 => format!("({x} + {k})"),
                1 => format!("({x} - {y})"),
                2 => format!("({x} + {y})"),
                3 => format!("{k} * {x}"),
                _ => x.to_owned(),
            };
        }
        let [p, q] = [depth - 1, 0].map(|depth| self.number(depth));
        match self.0.index(17) {
            0 => format!("abs({p})"),
            1 | 2 => format!("abs({x} - {y})"),
            3 => format!("abs({x} - {y} + {k})"),
            4 => format!("max({p}, {q})"),
            5 => format!("min({p}, {q}, {k})"),
            6 => format!("({p} * ({q}))"),
            7 => format!("({p}).pow(2)"),
            8 => format!("({p} / {k})"),
            9 => format!("({p} % {k})"),
            10 => format!("(if {} {{ {p} }} else {{ {q} }})", self.claim(0)),
            11 => format!("[{p}, {k}, {x}][{y}]"),
            12 => format!("count([{}, {}])", self.claim(0), self.claim(0)),
            13 => format!("({k} * {p} - {q})"),
            14 => format!("nearer({x}, {y}, {k})"),
            _ => format!("({p} + {})", self.number(depth - 1)),
        }
    }

    fn comparison(&mut self, depth: u32) -> String {
        let (left, symbol) = (self.number(depth), self.pick(&["<", "<=", ">", ">=", "==", "==", "!=", "!="]));
        let right = if self.0.index(3) == 0 { self.pick(&CONSTANTS).to_owned() } else { self.number(depth / 2) };
        format!("{left} {symbol} {right}")
    }

    fn claim(&mut self, depth: u32) -> String {
        if depth == 0 {
            let depth = u32::from(self.0.index(3) == 0);
            return self.comparison(depth);
        }
        let ([p, q], (x, y)) = ([depth - 1, 0].map(|depth| self.claim(depth)), self.pair());
        match self.0.index(11) {
            0 => format!("({p} && {q} || {})", self.claim(0)),
            1 => format!("!({p} && {q})"),
            2 => format!("(if {p} {{ {q} }} else {{ {} }})", self.claim(0)),
            3 => format!("(if {p} {{ {q} }} else {{ true }})"),
            4 => format!("(({p}) == ({q}))"),
            5 => format!("(({p}) != ({q}))"),
            6 => format!("({p} || ahead({x}, {}, {y}))", self.pick(&CONSTANTS)),
            7 => format!("({p} || {x} in [{y}, {y} + 2])"),
            _ => format!("({p} || {q})"),
        }
    }

    fn body(&mut self) -> String {
        let depth = 1 + self.0.index(2) as u32;
        // A generator hides the shape around its item, which is then a formula of its own: reified, or a number.
        match self.0.index(8) {
            0 => format!("count({} for _ in 0..1) == d", self.claim(depth - 1)),
            1 => format!("sum({} for _ in 0..1) == d", self.number(depth)),
            2..=4 => self.comparison(depth),
            _ => self.claim(depth),
        }
    }
}

/// A module for each of `count` constraints.
pub fn source(seed: u64, count: u64) -> String {
    let (mut drawer, mut source) = (Drawer(Dice(seed)), String::new());
    for number in 0..count {
        _ = writeln!(source, "formula!(random_{number}, (a, b, c, d) = {});", drawer.body());
    }
    source
}
