//! Draws random models. The build script shares this file, and draws the same ones.

use super::tree::{Expr, List, Model, Statement};

pub const MODELS: usize = 6;
const GROUPS: usize = 30;

/// SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn within(&mut self, lo: i64, hi: i64) -> i64 {
        lo + self.below((hi - lo + 1) as usize) as i64
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

pub fn models(seed: u64) -> Vec<Model> {
    let mut generator = Generator { dice: Dice(seed), scope: Vec::new() };
    (0..MODELS).map(|_| generator.model()).collect()
}

struct Generator {
    dice: Dice,
    /// The names that loops and `let`s have bound.
    scope: Vec<&'static str>,
}

fn infix(a: Expr, operator: &'static str, b: Expr) -> Expr {
    Expr::Infix(a.into(), operator, b.into())
}

fn has_variable(expr: &Expr) -> bool {
    const VARIABLES: [&str; 12] = ["x", "y", "z", "q", "g", "p", "b", "c", "each", "named", "truth", "listed"];
    // A loop over variables that does not use them is data.
    expr.to_string()
        .replace("for each in q", "")
        .split(|c: char| !c.is_alphabetic())
        .any(|word| VARIABLES.contains(&word))
}

impl Generator {
    fn model(&mut self) -> Model {
        let orders = ["input_order", "first_fail", "smallest", "largest", "dom_wdeg", "random"];
        let splits = ["min_value", "max_value", "bisect", "each_value", "random_value", "random_split"];
        Model {
            definition: self.variable(2),
            groups: (0..GROUPS).map(|_| self.statements(2)).collect(),
            objective: self.variable(1),
            maximize: self.dice.one_in(2),
            search: self.dice.one_in(2).then(|| (self.dice.pick(&orders), self.dice.pick(&splits))),
        }
    }

    fn with<T>(&mut self, name: &'static str, draw: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.push(name);
        let drawn = draw(self);
        self.scope.pop();
        drawn
    }

    fn several<T>(&mut self, least: i64, most: i64, mut draw: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.dice.within(least, most)).map(|_| draw(self)).collect()
    }

    fn statements(&mut self, depth: usize) -> Vec<Statement> {
        let (first, name) = match self.dice.below(if depth == 0 { 1 } else { 12 }) {
            1 | 2 => {
                let condition = if self.dice.one_in(6) { Expr::Name("{ *flag }") } else { self.open_boolean(1) };
                let otherwise = if self.dice.one_in(2) { self.statements(depth - 1) } else { Vec::new() };
                return vec![Statement::If(condition, self.statements(depth - 1), otherwise)];
            }
            3 => return vec![Statement::For(self.with("i", |this| this.statements(depth - 1)))],
            4 => (Statement::Let("named", self.variable(2)), "named"),
            5 => (Statement::Let("truth", self.open_boolean(1)), "truth"),
            6 => (Statement::LetList(vec![self.variable(1), self.integer(1)]), "listed"),
            _ => return vec![self.constraint()],
        };
        std::iter::once(first).chain(self.with(name, |this| this.statements(depth - 1))).collect()
    }

    fn constraint(&mut self) -> Statement {
        let depth = self.dice.pick(&[1, 2, 2, 3]);
        if self.dice.one_in(8) {
            let disjunction = infix(self.open_boolean(1), "||", self.open_boolean(depth - 1));
            return Statement::Constraint(Some(self.dice.pick(&["split", "constructive"])), disjunction);
        }
        let propagate = self.dice.one_in(5).then(|| self.dice.pick(&["value", "bounds", "domain"]));
        Statement::Constraint(propagate, self.boolean(depth))
    }

    /// An integer expression with a variable in it.
    fn variable(&mut self, depth: usize) -> Expr {
        std::iter::repeat_with(|| self.integer(depth)).find(has_variable).expect("the draws never end")
    }

    fn open_boolean(&mut self, depth: usize) -> Expr {
        std::iter::repeat_with(|| self.boolean(depth)).find(has_variable).expect("the draws never end")
    }

    /// Data that is 0 or 1, or else anything with a variable.
    fn index(&mut self, depth: usize) -> Expr {
        match self.dice.below(4) {
            0 if self.scope.contains(&"j") => Expr::Name("j"),
            0 if self.scope.contains(&"i") => Expr::Name("i"),
            _ if depth == 0 => Expr::Literal(self.dice.within(0, 1)),
            0 => Expr::Literal(self.dice.within(0, 1)),
            _ => self.variable(depth - 1),
        }
    }

    fn leaf(&mut self) -> Expr {
        if !self.scope.is_empty() && self.dice.one_in(2) {
            return match self.dice.pick(&self.scope) {
                "listed" => {
                    let depth = self.dice.below(2);
                    Expr::Index("listed", vec![self.index(depth)])
                }
                // Beside data in a `let`, a Boolean would decide the type.
                "truth" => infix(Expr::Name("truth"), "*", Expr::Literal(1)),
                name => Expr::Name(name),
            };
        }
        match self.dice.below(24) {
            0 => Expr::Literal(self.dice.pick(&[64, -100, 1 << 31, 1 << 61])),
            1..5 => Expr::Literal(self.dice.within(-3, 4)),
            5..7 => Expr::Name("k"),
            7..11 => Expr::Index(self.dice.pick(&["q", "q", "w"]), vec![self.index(0)]),
            _ => Expr::Name(self.dice.pick(&["x", "y", "z"])),
        }
    }

    fn integer(&mut self, depth: usize) -> Expr {
        let Some(inner) = depth.checked_sub(1) else { return self.leaf() };
        match self.dice.below(22) {
            0..3 => self.leaf(),
            3..11 => {
                let operator = self.dice.pick(&["+", "+", "-", "-", "*", "*", "/", "%"]);
                infix(self.integer(inner), operator, self.integer(inner))
            }
            11 => Expr::Prefix("-", self.integer(inner).into()),
            12 => Expr::Call("abs", vec![self.integer(depth)]),
            13 => Expr::Call(self.dice.pick(&["min", "max"]), self.several(2, 3, |this| this.integer(inner))),
            14 => Expr::If(self.boolean(inner).into(), self.integer(inner).into(), self.integer(inner).into()),
            15 => Expr::Index(self.dice.pick(&["q", "w"]), vec![self.index(depth)]),
            16 => Expr::Index(self.dice.pick(&["g", "m"]), vec![self.index(depth), self.index(depth)]),
            17 => Expr::Pick(vec![self.variable(inner), self.integer(inner)], self.variable(inner).into()),
            18 | 19 => Expr::Over(self.dice.pick(&["sum", "sum", "min", "max"]), vec![self.integers(inner)]),
            20 => Expr::Over(self.dice.pick(&["count", "sum"]), vec![self.booleans(inner)]),
            _ => infix(self.boolean(inner), self.dice.pick(&["+", "*"]), self.integer(inner)),
        }
    }

    fn boolean(&mut self, depth: usize) -> Expr {
        let (inner, comparison) = (depth.saturating_sub(1), self.dice.pick(&["==", "==", "!=", "<", "<=", ">", ">="]));
        let equality = self.dice.pick(&["==", "!="]);
        match self.dice.below(if depth == 0 { 12 } else { 30 }) {
            0 if self.scope.contains(&"truth") => Expr::Name("truth"),
            0 | 1 => Expr::Name(self.dice.pick(&["p", "p", "p", "flag", "true", "false"])),
            2 => Expr::Index("b", vec![self.index(depth)]),
            3 => infix(Expr::Name("c"), equality, Expr::Name(self.dice.pick(&["Colour::Red", "Colour::Blue"]))),
            4..14 => infix(self.integer(depth), comparison, self.integer(inner)),
            14 | 15 => Expr::Prefix("!", self.boolean(depth).into()),
            16..20 => infix(self.boolean(inner), self.dice.pick(&["||", "||", "&&"]), self.boolean(depth)),
            20 => infix(self.boolean(inner), equality, self.boolean(inner)),
            21 => Expr::If(self.boolean(inner).into(), self.boolean(inner).into(), self.boolean(inner).into()),
            22 => Expr::In(self.integer(inner).into(), self.integers(inner)),
            23 => {
                let range = List::Range(self.integer(inner).into(), self.integer(inner).into(), self.dice.one_in(2));
                Expr::In(self.integer(inner).into(), range)
            }
            24 | 25 => Expr::Over(self.dice.pick(&["all", "any"]), vec![self.booleans(inner)]),
            26 => Expr::Over(self.dice.pick(&["all_different", "increasing", "circuit"]), vec![self.integers(inner)]),
            27 if self.dice.one_in(2) => Expr::Over("lex_le", vec![self.integers(inner), self.integers(inner)]),
            27 => Expr::Over("table", vec![List::Written(vec![self.integer(inner), self.leaf()]), List::Whole("rows")]),
            // With no variable, the arguments of another block's constraint are Rust's.
            28 => Expr::Call("divides", vec![self.variable(inner), self.integer(inner)]),
            _ => {
                let difference = infix(self.leaf(), "-", self.leaf());
                infix(Expr::Call("abs", vec![difference]), equality, self.leaf())
            }
        }
    }

    fn integers(&mut self, depth: usize) -> List {
        match self.dice.below(9) {
            0 if self.scope.contains(&"listed") => List::Whole("listed"),
            0 | 1 => List::Whole(self.dice.pick(&["q", "q", "g", "w", "m"])),
            2 => List::Slice(self.dice.pick(&["q", "w"]), self.dice.below(2), 1 + self.dice.below(2)),
            3 => List::Row(self.dice.pick(&["g", "m"]), self.dice.below(2)),
            _ => self.list_of(|this| this.integer(depth)),
        }
    }

    fn booleans(&mut self, depth: usize) -> List {
        if self.dice.one_in(6) { List::Whole("b") } else { self.list_of(|this| this.boolean(depth)) }
    }

    fn list_of(&mut self, mut draw: impl FnMut(&mut Self) -> Expr) -> List {
        match self.dice.below(5) {
            0 => List::Each(self.with("each", draw).into(), "q"),
            1 | 2 => List::Generator {
                element: self.with("j", draw).into(),
                length: self.dice.pick(&[0, 1, 2, 2, 2]),
                skipped: self.dice.one_in(4).then(|| self.dice.within(0, 1)),
            },
            _ => List::Written(self.several(1, 3, &mut draw)),
        }
    }
}
