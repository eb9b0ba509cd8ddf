//! Data that stays Rust's: leaves, casts, blocks and the arguments of functions. None of it can panic.

use super::*;

/// The integers among the model's parameters.
const INPUTS: [(&str, Int); 8] =
    [("d.a", U8), ("d.b", U8), ("d.s", I8), ("d.z", U32), ("d.h", I32), ("d.j", I32), ("d.n", USIZE), ("d.k", USIZE)];

impl Generator {
    /// A type for arithmetic that Rust would accept.
    pub fn int(&mut self) -> Int {
        self.dice.pick(&[U8, U8, I8, U32, USIZE, USIZE, I32])
    }

    pub fn rust(&mut self) -> Mode {
        Mode::Rust(self.int())
    }

    pub fn literal(&self, int: Int, value: i128) -> Expr {
        Expr::Constant(format!("{value}_{}", int.name), value)
    }

    pub fn constant(&mut self, ty: Type) -> Expr {
        let position = self.dice.below(if ty == Type::Bool { 2 } else { 3 });
        match ty {
            Type::Int if self.dice.one_in(8) => Expr::Constant("TWO".into(), 2),
            Type::Int if self.is_in_model && self.dice.one_in(8) => Expr::Constant("THREE".into(), 3),
            Type::Int => Expr::number(self.dice.within(-1, 3)),
            Type::Bool => Expr::Constant((position == 1).to_string(), position as i128),
            Type::Enum => Expr::Constant(format!("E::{}", VARIANTS[position]), position as i128),
        }
    }

    /// Often the value with an effect.
    pub fn ticked(&mut self, value: Expr) -> Expr {
        self.serial += 1;
        if self.has_inputs && self.dice.one_in(2) { Expr::Tick(self.serial, value.into()) } else { value }
    }

    /// A value of Rust's. If it is an integer, it has the type `int`.
    pub fn plain(&mut self, ty: Type, int: Int) -> Expr {
        let value = match (ty, self.dice.below(14)) {
            (Type::Int, 0) if int.bits == 8 => {
                let operation = self.dice.pick(&["add", "sub", "mul"]);
                Expr::Wrapping(int, self.atom(ty, int).into(), operation, self.plain(ty, int).into())
            }
            (Type::Int, 1 | 2) => self.cast_of_data(int),
            (Type::Int, 3..=5) if int == I32 && self.is_in_model && self.block.has_iterator && !self.is_in_closure => {
                return Expr::Next;
            }
            (_, 6) => Expr::Block(self.atom(ty, int).into()),
            _ => self.atom(ty, int),
        };
        self.ticked(value)
    }

    fn cast_of_data(&mut self, to: Int) -> Expr {
        let (from, mut int) = (self.any_type(), self.dice.pick(&INPUTS).1);
        // A negative number must not become a huge one.
        if to.bits > 8 && int.is_signed && !to.is_signed {
            int = USIZE;
        }
        Expr::Cast { operand: self.plain(from, int).into(), from, to, wraps: true }
    }

    fn atom(&mut self, ty: Type, int: Int) -> Expr {
        let is_wanted = |sort| matches!(sort, Sort::Plain(t, i) if t == ty && (i == int || ty != Type::Int));
        if let Some(name) = self.name(is_wanted).filter(|_| !self.dice.one_in(3)) {
            return Expr::Data(name);
        }
        let inputs = match ty {
            Type::Int => INPUTS.iter().filter(|input| input.1 == int).map(|input| input.0).collect(),
            Type::Bool => vec!["d.yes", "d.no"],
            Type::Enum => vec!["e", "f"],
        };
        if self.has_inputs && !inputs.is_empty() && !self.dice.one_in(5) {
            Expr::Input(self.dice.pick(&inputs))
        } else if ty == Type::Int {
            let value = self.dice.within(0, 3);
            self.literal(int, value)
        } else {
            self.constant(ty)
        }
    }

    /// A `usize` that is mostly 0 or 1, and is always so where a bad index would be no `ModelError`.
    pub fn position(&mut self) -> Expr {
        let literal = Expr::number(self.dice.within(0, 1));
        if self.is_in_closure || !self.has_inputs {
            return literal;
        }
        let [a, b] = [(); 2].map(|()| self.plain(Type::Int, USIZE));
        match self.dice.below(12) {
            0 => a,
            1 => a.infix(self.dice.pick(&["-", "/"]), b),
            2 | 3 => {
                a.infix("-", b).infix("%", Expr::number(2)).infix("+", Expr::number(2)).infix("%", Expr::number(2))
            }
            4..=7 => a.infix("%", Expr::number(2)),
            _ => literal,
        }
    }
}
