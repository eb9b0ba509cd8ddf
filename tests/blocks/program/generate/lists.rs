//! Lists, what loops run over, and what is made of them.

use super::*;

impl Generator {
    pub fn list(&mut self, ty: Type, mode: Mode, depth: usize) -> Expr {
        loop {
            let form = match (self.dice.below(11), mode) {
                (10, Mode::Variable) if ty == Type::Int => self.values_of_map(),
                (0..=2, _) => {
                    let count = 1 + self.dice.below(3);
                    Some(Expr::List(self.operands(ty, mode, count, depth)))
                }
                (3..=5, _) => Some(self.generator(ty, mode, depth)),
                (6, Mode::Variable) => self.array(ty, 1),
                (7, Mode::Variable) if self.has_inputs => self.array(ty, 1).map(|array| match self.dice.below(3) {
                    0 => self.adapted(array),
                    _ => Expr::Index(array.into(), vec![Step::From(self.position())]),
                }),
                (8, Mode::Variable) => self.array(ty, 2).map(|grid| match self.dice.below(4) {
                    0 => grid.method("iter", []).method("flatten", []),
                    _ => grid.at(self.position()),
                }),
                (9, Mode::Variable) => {
                    self.array(ty, 1).map(|array| Expr::List(vec![array, self.expr(ty, Mode::Data, depth)]))
                }
                (6 | 7, Mode::Data) if ty == Type::Int && self.has_inputs => {
                    let array = Expr::Input(self.dice.pick(&["d.w", "d.v"]));
                    Some(self.ticked(array))
                }
                _ => None,
            };
            if let Some(list) = form {
                return list;
            }
        }
    }

    /// Some of the variables of an array.
    fn adapted(&mut self, array: Expr) -> Expr {
        let items = array.clone().method("iter", []);
        match self.dice.pick(&["rev", "skip", "take", "step_by", "chain"]) {
            "rev" => items.method("rev", []),
            "step_by" => items.method("step_by", [Expr::number(2)]),
            "chain" => items.method("chain", [array.method("iter", []).method("take", [Expr::number(1)])]),
            name => items.method(name, [self.plain(Type::Int, USIZE)]),
        }
    }

    /// What a loop runs over, and its pattern, whose names it binds.
    pub fn items(&mut self, mode: Mode) -> (Pattern, Expr) {
        let ty = self.dice.pick(&[Type::Int, Type::Int, Type::Int, Type::Bool]);
        let (one, index) = (Sort::Variables(ty, 0), Sort::Plain(Type::Int, USIZE));
        let bytes = || Expr::Input("d.w").method("iter", []).method("copied", []);
        let array = self.array(ty, 1).filter(|_| mode == Mode::Variable);
        let iter = |array: Expr| array.method("iter", []);
        let (source, sorts) = match (array, self.dice.below(12)) {
            (Some(array), 0 | 1) => (iter(array), vec![one]),
            (Some(array), 2) => (iter(array).method("rev", []).method("enumerate", []), vec![index, one]),
            (Some(array), 3) => (self.adapted(array), vec![one]),
            (Some(array), 4) => {
                (array.method(self.dice.pick(&["windows", "chunks"]), [Expr::number(2)]), vec![Sort::Variables(ty, 1)])
            }
            (Some(array), 5) if self.has_inputs => {
                (iter(array).method("zip", [bytes()]), vec![one, Sort::Plain(Type::Int, U8)])
            }
            (_, 6) if self.has_inputs => (bytes(), vec![Sort::Plain(Type::Int, U8)]),
            _ => (self.range(), vec![index]),
        };
        (self.bindings(sorts), source)
    }

    /// A short range of `usize`.
    fn range(&mut self) -> Expr {
        let start = if self.dice.one_in(8) { self.position() } else { Expr::number(0) };
        let end = match self.dice.below(4) {
            _ if !self.has_inputs || self.is_in_closure => self.literal(USIZE, 2),
            0 => self.literal(USIZE, 2),
            1 => self.ticked(Expr::Input("d.n")).infix("-", Expr::number(1)),
            _ => self.ticked(Expr::Input("d.len")),
        };
        Expr::Range(start.into(), end.into(), self.dice.one_in(6))
    }

    pub fn generator(&mut self, ty: Type, mode: Mode, depth: usize) -> Expr {
        self.scoped(|this| {
            let mut clauses = Vec::new();
            for _ in 0..if this.dice.one_in(6) { 2 } else { 1 } {
                let (pattern, source) = this.items(mode);
                clauses.push(Clause::For(pattern, source));
                match this.dice.below(8) {
                    0..=2 => clauses.push(Clause::If(this.condition(depth.min(1)))),
                    3 => clauses.push(this.let_clause()),
                    _ => {}
                }
            }
            Expr::Generator(this.expr(ty, mode, depth).into(), clauses)
        })
    }

    /// A condition on data. Rust gives it its types, unless it has one of the language's own forms.
    pub fn condition(&mut self, depth: usize) -> Expr {
        let mode = self.rust();
        match self.dice.below(8) {
            0 if depth > 0 => self.membership(Mode::Data, 0),
            1 if depth > 0 => self.fold("sum", Mode::Data, 0).infix(">", self.leaf(Type::Int, Mode::Data)),
            _ => self.expr(Type::Bool, mode, depth),
        }
    }

    pub fn fold(&mut self, fold: &'static str, mode: Mode, depth: usize) -> Expr {
        let ty = if matches!(fold, "count" | "all" | "any") { Type::Bool } else { Type::Int };
        if mode == Mode::Variable && self.dice.one_in(2) {
            self.scoped(|this| this.chain(fold, ty, depth))
        } else {
            Expr::Call(fold.into(), vec![self.list(ty, mode, depth)])
        }
    }

    fn chain(&mut self, fold: &'static str, ty: Type, depth: usize) -> Expr {
        let (pattern, source) = self.items(Mode::Variable);
        let mut filters = Vec::new();
        for _ in 0..self.dice.below(3) {
            if matches!(fold, "min" | "max") || self.dice.one_in(2) {
                let (mode, was_in_closure) = (self.rust(), std::mem::replace(&mut self.is_in_closure, true));
                filters.push(self.expr(Type::Bool, mode, depth.min(1)));
                self.is_in_closure = was_in_closure;
            } else {
                filters.push(self.expr(Type::Bool, Mode::Variable, depth.min(1)));
            }
        }
        let has_variable = !filters.iter().all(Expr::is_data);
        let mode = if has_variable && self.dice.one_in(3) { Mode::Data } else { Mode::Variable };
        let mut item = (fold != "count" || !has_variable).then(|| self.expr(ty, mode, depth));
        if ty == Type::Int && self.dice.one_in(5) {
            item = item.map(|item| Expr::List(vec![item, self.leaf(ty, Mode::Data)]));
        } else if fold == "count" {
            filters.extend(item.take());
        }
        Expr::Chain(Box::new(Chain { source, pattern, filters, item, fold }))
    }

    pub fn global(&mut self, depth: usize) -> Option<Expr> {
        if self.dice.one_in(4) {
            let name = self.dice.pick(&["no_overlap", "no_overlap", "cumulative", "no_overlap_with_setups"]);
            return Some(self.decided(name, Type::Int, depth.min(1)));
        }
        let (name, lists) = self.dice.pick(&[
            ("all_different", 1),
            ("increasing", 1),
            ("circuit", 1),
            ("subcircuit", 1),
            ("bin_packing", 3),
            ("lex_le", 2),
            ("regular", 1),
            ("table", 1),
            ("inverse", 2),
            ("no_overlap", 2),
            ("cardinality", 3),
            ("cumulative", 3),
        ]);
        let must_match =
            matches!(name, "table" | "inverse" | "bin_packing" | "no_overlap" | "cardinality" | "cumulative");
        let mut arguments = Vec::new();
        for mode in self.modes(Mode::Variable, lists) {
            arguments.push(if must_match && !(self.has_inputs && self.dice.one_in(12)) {
                Expr::List(self.operands(Type::Int, mode, 2, depth.min(2 / lists)))
            } else {
                self.list(Type::Int, mode, depth.min(1))
            });
        }
        match name {
            "table" | "regular" if !self.has_inputs => return None,
            "table" => arguments.push(self.ticked(Expr::Input("d.rows"))),
            "regular" => arguments.push(Expr::Input("&d.automaton()")),
            "cumulative" => arguments.push(self.leaf(Type::Int, Mode::Data)),
            _ => {}
        }
        Some(Expr::Call(name.into(), arguments))
    }
}
