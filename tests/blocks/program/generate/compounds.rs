//! Optional variables, sets, maps and parts, and lists whose items variables decide.

use super::*;

impl Generator {
    fn compound(&mut self, sort: Sort) -> Option<Expr> {
        self.name(|other| other == sort).map(Expr::Variable)
    }

    /// An optional variable, perhaps at an index.
    pub fn optional(&mut self) -> Option<Expr> {
        if self.dice.one_in(2) {
            return self.compound(Sort::Optional(0));
        }
        let array = self.compound(Sort::Optional(1))?;
        Some(array.at(if self.dice.one_in(2) { self.variable(Type::Int) } else { self.position() }))
    }

    /// An integer out of one of them.
    pub fn integer_of_compound(&mut self, depth: usize) -> Option<Expr> {
        Some(match self.dice.below(7) {
            0 => Expr::Optional(self.optional()?.into(), "unwrap", Vec::new()),
            1 | 2 => {
                let (optional, mode) = (self.optional()?, self.dice.pick(&[Mode::Variable, Mode::Data]));
                Expr::Optional(optional.into(), "unwrap_or", vec![self.expr(Type::Int, mode, depth)])
            }
            3 => Expr::Set(self.compound(Sort::Set)?.into(), "len", Vec::new()),
            4 => Expr::Index(self.compound(Sort::Map)?.into(), vec![Step::Key(self.plain(Type::Int, USIZE))]),
            _ => {
                let parts = self.compound(Sort::Parts)?;
                let index =
                    if self.dice.one_in(2) { self.expr(Type::Int, Mode::Variable, depth) } else { self.position() };
                Expr::Index(
                    parts.into(),
                    vec![Step::At(index), self.dice.pick(&[Step::Field("v", 0), Step::Field("w", 1)])],
                )
            }
        })
    }

    /// A test of an optional variable or of a set.
    pub fn test_of_compound(&mut self, depth: usize) -> Option<Expr> {
        let (comparison, mode) = (self.dice.pick(&["==", "!="]), self.dice.pick(&[Mode::Variable, Mode::Data]));
        if self.dice.one_in(2) {
            let optional = self.optional()?.into();
            let other = match self.dice.below(6) {
                0 => return Some(Expr::Optional(optional, self.dice.pick(&["is_some", "is_none"]), Vec::new())),
                1 => Expr::Constant("None".into(), NONE),
                2 => self.optional()?,
                3 => self.ticked(Expr::Input("d.some")),
                _ => Expr::Call("Some".into(), vec![self.expr(Type::Int, mode, depth)]),
            };
            return Some(Expr::Optional(optional, comparison, vec![other]));
        }
        let set = self.compound(Sort::Set)?.into();
        let (name, argument) = match self.dice.below(6) {
            0 => return Some(Expr::Set(set, "is_empty", Vec::new())),
            1..=3 => (self.dice.pick(&["in", "contains"]), self.expr(Type::Int, mode, depth)),
            _ => {
                let other =
                    if self.dice.one_in(3) { self.ticked(Expr::Input("d.w")) } else { self.compound(Sort::Set)? };
                (self.dice.pick(&[comparison, "is_subset", "is_disjoint"]), other)
            }
        };
        Some(Expr::Set(set, name, vec![argument]))
    }

    /// The values of the map.
    pub fn values_of_map(&mut self) -> Option<Expr> {
        Some(self.compound(Sort::Map)?.method("values", []))
    }

    /// A set variable, and the name that a loop over it binds.
    pub fn members(&mut self) -> Option<(Pattern, Expr)> {
        let set = self.compound(Sort::Set)?;
        Some((self.bindings(vec![Sort::Plain(Type::Int, U8)]), set))
    }

    /// `name` of a generator with a condition on variables.
    pub fn decided(&mut self, name: &'static str, ty: Type, depth: usize) -> Expr {
        self.scoped(|this| {
            let mut clauses: Vec<_> = this
                .dice
                .one_in(4)
                .then(|| this.members())
                .flatten()
                .map(|(pattern, set)| Clause::Member(pattern, set))
                .into_iter()
                .collect();
            if clauses.is_empty() {
                let (pattern, source) = this.items(Mode::Variable);
                let test = match this.dice.one_in(3).then(|| this.optional()).flatten() {
                    Some(optional) => Clause::IfLet(
                        Pattern::Optional(Some(this.bindings(vec![Sort::Variables(Type::Int, 0)]).into())),
                        optional,
                    ),
                    None => Clause::If(this.expr(Type::Bool, Mode::Variable, depth.min(1))),
                };
                clauses = vec![Clause::For(pattern, source), test];
            }
            match this.dice.below(6) {
                0 => clauses.push(Clause::If(this.condition(0))),
                1 => clauses.push(Clause::If(this.expr(Type::Bool, Mode::Variable, 0))),
                _ => {}
            }
            let mode = this.dice.pick(&[Mode::Variable, Mode::Variable, Mode::Data]);
            let item = match name {
                "no_overlap" if this.dice.one_in(3) => Expr::Tuple(vec![this.task(depth), this.task(0)]),
                "no_overlap" => this.task(depth),
                "cumulative" => Expr::Tuple(vec![this.task(depth), this.expr(ty, mode, 0)]),
                "no_overlap_with_setups" => Expr::Tuple(vec![this.task(depth), Expr::number(this.dice.pick(&[0, 1]))]),
                _ => this.expr(ty, mode, depth),
            };
            Expr::Decided(name, item.into(), clauses)
        })
    }

    /// A range whose ends are expressions.
    fn task(&mut self, depth: usize) -> Expr {
        let [start, end] = [depth, 0].map(|depth| {
            let mode = self.dice.pick(&[Mode::Variable, Mode::Variable, Mode::Data]);
            self.expr(Type::Int, mode, depth).into()
        });
        Expr::Range(start, end, self.dice.one_in(3))
    }
}
