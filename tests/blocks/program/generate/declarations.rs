//! The variables of a block.

use super::*;

impl Generator {
    pub fn declarations(&mut self) -> Vec<Statement> {
        let scalar = Element::Int(self.dice.pick(&[I32, I32, I64, I8]));
        let cell = Element::Int(self.dice.pick(&[U8, USIZE, I32]));
        let two = || Expr::number(2);
        let mut statements = if self.dice.one_in(2) {
            vec![self.declare(&["x", "y"], scalar, vec![], 1)]
        } else {
            vec![self.declare(&["x"], scalar, vec![], 1), self.declare(&["y"], Element::Int(I64), vec![], 1)]
        };
        let (arrays, length) = (self.dice.pick::<&[_]>(&[&["q"], &["q"], &["q", "r"]]), self.length());
        statements.push(self.declare(arrays, cell, vec![length], 3));
        statements.push(self.declare(&["p"], Element::Bool, vec![], 1));
        statements.push(self.declare(&["c"], Element::Enum, vec![], 1));
        statements.push(self.declare(&["bs"], Element::Bool, vec![two()], 2));
        statements.push(self.declare(&["g"], cell, vec![two(), two()], 4));
        statements.push(self.declare(&["o"], Element::Optional, vec![], 1));
        statements.push(self.declare(&["os"], Element::Optional, vec![two()], 2));
        statements.push(self.declare(&["team", "crew"], Element::Set, vec![], 1));
        statements.push(self.declare(&["stock"], cell, vec![Expr::number(3)], 3));
        statements.push(self.declare(&["pieces"], Element::Part, vec![two()], 2));
        if self.dice.one_in(2) {
            let text = self.dice.pick(&["gone", "x", "p"]);
            let names = vec![self.variable_name(text)];
            let removed = Statement::Declare {
                names,
                element: Element::Int(U8),
                layout: Layout::Rectangle,
                lengths: vec![],
                domain: None,
            };
            statements.insert(0, Statement::Cfg(false, removed.into()));
        }
        statements
    }

    /// An expression that comes to `d.len`, which is at most 3.
    fn length(&mut self) -> Expr {
        let length = self.ticked(Expr::Input("d.len"));
        if self.dice.one_in(2) { length } else { length.infix("-", Expr::Input("d.n")).infix("+", Expr::Input("d.n")) }
    }

    /// Declares a variable or an array for each text, with at most `cells` in each.
    fn declare(&mut self, texts: &[&str], element: Element, lengths: Vec<Expr>, cells: u32) -> Statement {
        let ty = match element {
            Element::Bool => Type::Bool,
            Element::Enum => Type::Enum,
            _ => Type::Int,
        };
        let (layout, sort) = match (texts[0], element) {
            ("stock", _) => (Layout::Keyed, Sort::Map),
            (_, Element::Part) => (Layout::Rectangle, Sort::Parts),
            (_, Element::Set) => (Layout::Rectangle, Sort::Set),
            ("os", _) if self.dice.one_in(2) => (Layout::Each, Sort::Optional(1)),
            (_, Element::Optional) => (Layout::Rectangle, Sort::Optional(lengths.len())),
            ("bs", _) if self.dice.one_in(2) => (Layout::Each, Sort::Variables(ty, 1)),
            ("g", _) if self.dice.one_in(2) => (Layout::Ragged, Sort::Variables(ty, 2)),
            _ => (Layout::Rectangle, Sort::Variables(ty, lengths.len())),
        };
        let (lengths, cells) =
            if layout == Layout::Ragged { (vec![Expr::number(3), Expr::number(2)], 5) } else { (lengths, cells) };
        let index = self.block.domains.len();
        self.block.domains.push((element, cells * texts.len() as u32));
        let given = self.ticked(Expr::Domain(index, ty));
        let domain = match ty {
            Type::Int if sort == Sort::Variables(ty, 0) => {
                let (switch, written) = self.switched(Self::written_domain);
                Some(Expr::If(ty, Box::new([switch, written, given])))
            }
            Type::Bool | Type::Enum if cells == 1 && self.dice.one_in(6) => None,
            _ => Some(given),
        };
        self.used = vec![index];
        let names: Vec<_> = texts.iter().map(|text| self.variable_name(text)).collect();
        for name in &names {
            self.bind(name, sort);
            self.block.fields.push(name.text.clone());
        }
        Statement::Declare { names, element, layout, lengths, domain }
    }

    /// A domain of a few values.
    fn written_domain(&mut self) -> Expr {
        let [a, b] = [(); 2].map(|()| self.expr(Type::Int, Mode::Data, 1));
        if self.dice.one_in(2) {
            Expr::List(vec![a, b])
        } else {
            let start = a.infix("%", Expr::number(2)).infix("-", Expr::number(1));
            Expr::Range(start.into(), b.infix("%", Expr::number(3)).into(), self.dice.one_in(2))
        }
    }

    pub fn definition(&mut self) -> Statement {
        let (ty, rank) = (self.any_type(), usize::from(self.dice.one_in(3)));
        let value = self.scoped(|this| {
            let index = (rank == 1).then(|| this.binding(Sort::Plain(Type::Int, USIZE), 0));
            let (switch, value) = this.switched(|this| this.expr(ty, Mode::Variable, 2));
            this.used.clear();
            let value = Expr::If(ty, Box::new([switch, value, this.variable(ty)]));
            let Some(index) = index else { return value };
            let both = Expr::Range(this.literal(USIZE, 0).into(), Expr::number(2).into(), false);
            Expr::Generator(value.into(), vec![Clause::For(Pattern::Bind(index, None), both)])
        });
        let element = match ty {
            Type::Int => Element::Int(I64),
            Type::Bool => Element::Bool,
            Type::Enum => Element::Enum,
        };
        let name = self.variable_name("defined");
        self.block.fields.push(name.text.clone());
        self.bind(&name, Sort::Variables(ty, rank));
        Statement::Define { name, element, lengths: vec![Expr::number(2); rank], value }
    }
}
