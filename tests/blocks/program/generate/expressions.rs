//! Expressions that come to one value. A form gives `None` where it cannot be written, and another is drawn.

use super::*;

const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

/// Whether it is data but for a variable index, so that Rust applies its methods, casts and patterns to each item.
pub fn is_look_up(expr: &Expr) -> bool {
    match expr {
        Expr::Index(array, _) => array.is_data() && !expr.is_data(),
        Expr::Method(receiver, _, arguments) => is_look_up(receiver) && arguments.iter().all(Expr::is_data),
        _ => false,
    }
}

impl Generator {
    pub fn expr(&mut self, ty: Type, mode: Mode, depth: usize) -> Expr {
        // A Boolean leaf says little, so a comparison of leaves stands for most of them.
        if depth == 0 && ty == Type::Bool && !self.dice.one_in(3) {
            return self.comparison(mode, 0);
        }
        if depth == 0 || mode != Mode::Variable && ty != Type::Bool && self.dice.one_in(3) {
            return self.leaf(ty, mode);
        }
        loop {
            let form = match (ty, self.dice.below(if ty == Type::Enum { 6 } else { 18 })) {
                (_, 0) => (depth == 1).then(|| self.leaf(ty, mode)),
                (_, 1) => Some(self.choice(ty, mode, depth - 1)),
                (_, 2) => Some(self.match_value(ty, mode, depth - 1)),
                (_, 3) => Some(self.written_look_up(ty, mode, depth - 1)),
                (Type::Int | Type::Enum, 5) | (_, 4) => self.look_up(ty, mode, depth - 1),
                (Type::Int, _) => self.integer(mode, depth - 1),
                _ => self.boolean(mode, depth - 1),
            };
            if let Some(expr) = form {
                return expr;
            }
        }
    }

    pub fn leaf(&mut self, ty: Type, mode: Mode) -> Expr {
        let int = match mode {
            Mode::Variable => {
                return match self.array(ty, 1).filter(|_| self.has_inputs && self.dice.one_in(4)) {
                    Some(array) if self.dice.one_in(6) => {
                        array.method(self.dice.pick(&["first", "last"]), []).method("unwrap", [])
                    }
                    Some(array) => array.at(self.position()),
                    None => self.variable(ty),
                };
            }
            // Only a relation of literals is tabulated.
            Mode::Data if self.dice.one_in(4) == self.has_inputs => return self.constant(ty),
            Mode::Data => self.dice.pick(&[U8, I8, U32, USIZE, I32, I32, I64]),
            Mode::Rust(int) => int,
        };
        let is_bound = |sort| match sort {
            Sort::Exact(other) => ty == Type::Int && (other == int || mode == Mode::Data),
            Sort::Plain(other, _) => other == ty && mode == Mode::Data,
            _ => false,
        };
        match self.name(is_bound).filter(|_| self.dice.one_in(2)) {
            Some(name) => Expr::Data(name),
            None => self.plain(ty, int),
        }
    }

    /// The mode for a form that is left to Rust if it has no variable.
    pub fn unmixed(&mut self, mode: Mode) -> Mode {
        if mode == Mode::Data { self.rust() } else { mode }
    }

    fn choice(&mut self, ty: Type, mode: Mode, depth: usize) -> Expr {
        let modes = self.modes(mode, 3);
        let parts =
            [self.expr(Type::Bool, modes[0], depth), self.expr(ty, modes[1], depth), self.expr(ty, modes[2], depth)];
        Expr::If(ty, parts.into())
    }

    fn index(&mut self, mode: Mode, depth: usize) -> Expr {
        match mode {
            Mode::Variable if self.dice.one_in(8) => self.variable(Type::Enum),
            Mode::Variable => {
                let depth = self.dice.below(depth + 1);
                self.expr(Type::Int, mode, depth)
            }
            _ => self.position(),
        }
    }

    /// `[a, b][i]`.
    fn written_look_up(&mut self, ty: Type, mode: Mode, depth: usize) -> Expr {
        let modes = self.modes(mode, 2);
        let (items, count) = (self.unmixed(modes[0]), 2 + self.dice.below(2));
        Expr::List(self.operands(ty, items, count, depth)).at(self.index(modes[1], depth))
    }

    /// An item of an array of variables, or of data.
    fn look_up(&mut self, ty: Type, mode: Mode, depth: usize) -> Option<Expr> {
        if mode == Mode::Variable && self.dice.one_in(2) {
            let rank = if ty == Type::Int && self.dice.one_in(3) { 2 } else { 1 };
            let (array, modes) = (self.array(ty, rank)?, self.modes(mode, rank));
            return Some(Expr::Index(
                array.into(),
                modes.into_iter().map(|mode| Step::At(self.index(mode, depth))).collect(),
            ));
        }
        let int = if let Mode::Rust(int) = mode { int } else { self.dice.pick(&[U8, U32, I32]) };
        self.item_of_data(ty, int, mode, depth)
    }

    fn item_of_data(&mut self, ty: Type, int: Int, mode: Mode, depth: usize) -> Option<Expr> {
        let (array, rank, field) = match (ty, int) {
            _ if !self.has_inputs => return None,
            (Type::Enum, _) => ("items", 1, Some(Step::Field("kind", 1))),
            (Type::Bool, _) => ("items", 1, Some(Step::Field("open", 2))),
            (_, U32) if mode != Mode::Variable && !self.is_in_closure && self.dice.one_in(2) => {
                return Some(Expr::Index(Expr::Input("d.fees").into(), vec![Step::Key(self.plain(ty, USIZE))]));
            }
            (_, U32) => ("items", 1, Some(Step::Field("weight", 0))),
            (_, U8) => ("d.w", 1, None),
            (_, I32) if self.dice.one_in(2) => ("d.v", 1, None),
            (_, I32) => ("d.m", 2, None),
            _ => return None,
        };
        let (array, modes) = (self.ticked(Expr::Input(array)), self.modes(mode, rank));
        let steps = modes.into_iter().map(|mode| Step::At(self.index(mode, depth))).chain(field);
        Some(Expr::Index(array.into(), steps.collect()))
    }

    fn integer(&mut self, mode: Mode, depth: usize) -> Option<Expr> {
        let is_rust = matches!(mode, Mode::Rust(_));
        Some(match self.dice.below(21) {
            16 | 17 if mode == Mode::Variable => self.integer_of_compound(depth)?,
            18 if mode == Mode::Variable => self.apply(depth).or_else(|| self.call(Type::Int, mode, depth))?,
            // Another block leaves a call on data to Rust.
            18 if mode == Mode::Data && !self.block.has_foreign_items => self.call(Type::Int, mode, depth)?,
            19 | 20 if mode == Mode::Variable => {
                let name = self.dice.pick(&["sum", "min", "max", "count", "count_distinct"]);
                self.decided(name, if name == "count" { Type::Bool } else { Type::Int }, depth)
            }
            0..=5 => self.arithmetic(mode, depth),
            6 if !matches!(mode, Mode::Rust(int) if !int.is_signed) => {
                Expr::Prefix('-', self.expr(Type::Int, mode, depth).into())
            }
            7 | 8 if !is_rust => {
                let (name, count) = self.dice.pick(&[("abs", 1), ("abs", 1), ("min", 2), ("max", 2)]);
                Expr::Call(name.into(), self.operands(Type::Int, mode, count, depth))
            }
            9..=11 => self.method(mode, depth)?,
            12 if mode == Mode::Variable && self.dice.one_in(5) => {
                Expr::Call("i64::from".into(), vec![self.arithmetic(mode, depth)])
            }
            12 if mode == Mode::Variable => self.cast(depth)?,
            12 if mode == Mode::Data => Expr::Length(self.name(|sort| matches!(sort, Sort::Variables(_, 1..)))?),
            13..=15 if !is_rust => {
                let fold = self.dice.pick(&["sum", "sum", "min", "max", "count"]);
                self.fold(fold, mode, depth)
            }
            _ => return None,
        })
    }

    fn arithmetic(&mut self, mode: Mode, depth: usize) -> Expr {
        let operator = self.dice.pick(&["+", "+", "-", "-", "-", "*", "/", "%"]);
        let modes = self.modes(mode, 2);
        let ty = if modes[0] == Mode::Variable && self.dice.one_in(8) { Type::Bool } else { Type::Int };
        let (a, b) = (self.expr(ty, modes[0], depth), self.expr(Type::Int, modes[1], depth));
        a.infix(operator, b)
    }

    fn method(&mut self, mode: Mode, depth: usize) -> Option<Expr> {
        let (name, count) =
            self.dice.pick(&[("abs", 0), ("pow", 0), ("abs_diff", 1), ("min", 1), ("max", 1), ("clamp", 2)]);
        let mut operands;
        if mode == Mode::Variable && !self.dice.one_in(5) {
            operands = self.operands(Type::Int, mode, count + 1, depth);
            if is_look_up(&operands[0]) && operands[1..].iter().all(Expr::is_data) {
                return None;
            }
        } else {
            let int = if let Mode::Rust(int) = mode { int } else { self.int() };
            // The result must have the receiver's type, and Rust's `clamp` panics on an empty range.
            if name == "clamp" || name == if int.is_signed { "abs_diff" } else { "abs" } {
                return None;
            }
            operands = self.operands(Type::Int, Mode::Rust(int), count + 1, depth);
            if mode == Mode::Variable {
                operands[0] = self.item_of_data(Type::Int, int, mode, depth)?;
            }
        }
        operands.extend((name == "pow").then(|| Expr::number(self.dice.pick(&[1, 2, 2, 3]))));
        Some(operands.remove(0).method(name, operands))
    }

    /// A cast of an operand whose type the macro can tell.
    fn cast(&mut self, depth: usize) -> Option<Expr> {
        let (from, to) = (self.any_type(), self.dice.pick(&[U8, I8, I32, I64]));
        let wraps = self.dice.one_in(3);
        let operand = match from {
            _ if wraps => {
                let int = self.dice.pick(&[U8, I32]);
                self.item_of_data(from, int, Mode::Variable, depth)?
            }
            Type::Int => self.arithmetic(Mode::Variable, depth),
            Type::Bool => self.comparison(Mode::Variable, depth),
            Type::Enum => Some(self.variable(from))
                .filter(|operand| matches!(operand, Expr::Variable(name) if name.text == "c"))?,
        };
        Some(Expr::Cast { operand: operand.into(), from, to, wraps })
    }

    fn boolean(&mut self, mode: Mode, depth: usize) -> Option<Expr> {
        let is_rust = matches!(mode, Mode::Rust(_));
        Some(match self.dice.below(31) {
            24..=27 if mode == Mode::Variable => self.test_of_compound(depth)?,
            28 | 29 if mode == Mode::Variable => {
                let name = self.dice.pick(&["all", "any", "all_different"]);
                self.decided(name, if name == "all_different" { Type::Int } else { Type::Bool }, depth)
            }
            0..=9 => self.comparison(mode, depth + 1),
            10 => Expr::Prefix('!', self.expr(Type::Bool, mode, depth).into()),
            11..=13 => {
                let count = 2 + self.dice.below(2);
                Expr::Connective(self.dice.pick(&["&&", "||", "||"]), self.operands(Type::Bool, mode, count, depth))
            }
            14 => self.matches(mode, depth),
            15 | 16 => self.comparison_of_sequences(mode, depth),
            17 | 18 if !is_rust => self.membership(mode, depth),
            19 if !is_rust => {
                let fold = self.dice.pick(&["all", "any"]);
                self.fold(fold, mode, depth)
            }
            20 | 21 if mode == Mode::Variable => self.global(depth)?,
            22 | 30 if mode == Mode::Variable => self.call(Type::Bool, mode, depth)?,
            23 if mode == Mode::Variable && self.dice.one_in(2) => {
                Expr::Call("holds".into(), vec![Expr::Call("exceeds".into(), self.operands(Type::Int, mode, 2, depth))])
            }
            _ => return None,
        })
    }

    pub fn comparison(&mut self, mode: Mode, depth: usize) -> Expr {
        let ty = self.dice.pick(&[Type::Int, Type::Int, Type::Int, Type::Int, Type::Int, Type::Bool, Type::Enum]);
        let mode = if matches!(mode, Mode::Rust(_)) { self.rust() } else { mode };
        let operator = self.dice.pick(&COMPARISONS[..if ty == Type::Bool { 2 } else { 6 }]);
        // Of the two sides one is shallow, which keeps the size of a statement in bounds.
        let mut depths = [if ty == Type::Bool { depth.saturating_sub(1) } else { depth }, 0];
        self.dice.shuffle(&mut depths);
        let modes = self.modes(mode, 2);
        let [a, b] = [0, 1].map(|side| match depths[side] {
            0 => self.leaf(ty, modes[side]),
            depth => self.expr(ty, modes[side], depth),
        });
        a.infix(operator, b)
    }

    fn comparison_of_sequences(&mut self, mode: Mode, depth: usize) -> Expr {
        let (is_tuple, mode) = (self.dice.one_in(2), self.unmixed(mode));
        let operator = self.dice.pick(&COMPARISONS[..if is_tuple { 2 } else { 6 }]);
        let (modes, second) = (self.modes(mode, 2), if is_tuple { self.any_type() } else { Type::Int });
        let [a, b] = [0, 1].map(|side| {
            if mode == Mode::Variable && !is_tuple {
                let list = self.list(Type::Int, modes[side], depth);
                return if list.is_data() { Expr::List(vec![list]) } else { list };
            }
            let modes = self.modes(modes[side], 2);
            let parts = vec![self.expr(Type::Int, modes[0], depth), self.leaf(second, modes[1])];
            if is_tuple { Expr::Tuple(parts) } else { Expr::List(parts) }
        });
        a.infix(operator, b)
    }

    pub fn membership(&mut self, mode: Mode, depth: usize) -> Expr {
        let modes = self.modes(mode, 2);
        let (value, mut may_be_receiver) = (self.expr(Type::Int, modes[0], depth), modes[0] == Mode::Variable);
        let set = match self.dice.below(6) {
            0 | 1 => {
                let mut ends = self.operands(Type::Int, modes[1], 2, depth.min(1));
                Expr::Range(ends.remove(0).into(), ends.remove(0).into(), self.dice.one_in(2))
            }
            3 if self.dice.one_in(2) => {
                let end = self.expr(Type::Int, modes[1], depth.min(1)).into();
                if self.dice.one_in(2) {
                    Expr::Range(end, Expr::open_end(i128::MAX).into(), false)
                } else {
                    Expr::Range(Expr::open_end(i128::MIN).into(), end, self.dice.one_in(2))
                }
            }
            3 => {
                let [start, end] = [(); 2].map(|()| self.arithmetic(Mode::Data, 0).infix("%", Expr::number(4)).into());
                let mut items = vec![Expr::Range(start, end, true), self.expr(Type::Int, modes[1], depth)];
                self.dice.shuffle(&mut items);
                Expr::List(items)
            }
            2 if self.has_inputs => self.ticked(Expr::Input("d.m")).at(self.index(modes[1], depth)),
            _ => self.list(Type::Int, modes[1], depth),
        };
        may_be_receiver &= !matches!(set, Expr::Generator(..));
        if may_be_receiver && self.dice.one_in(3) { set.method("contains", [value]) } else { value.infix("in", set) }
    }
}
