//! Statements other than declarations.

use super::*;

impl Generator {
    /// Some `let`s, and a statement that may use them.
    pub fn body(&mut self, depth: usize) -> Vec<Statement> {
        self.scoped(|this| {
            let mut statements = Vec::new();
            while this.dice.one_in(4) {
                statements.push(match this.dice.below(8) {
                    _ if !this.is_in_model => this.let_statement(),
                    0 => Statement::Cfg(true, this.let_statement().into()),
                    1 => Statement::Cfg(false, this.scoped(Self::let_statement).into()),
                    _ => this.let_statement(),
                });
            }
            if this.is_in_model && this.dice.one_in(16) {
                statements.push(Statement::Cfg(this.dice.one_in(3), this.statement(0).into()));
            }
            statements.push(this.statement(depth));
            statements
        })
    }

    fn statement(&mut self, depth: usize) -> Statement {
        let inner = depth.saturating_sub(1);
        match self.dice.below(if depth == 0 { 1 } else { 23 }) {
            20 | 21 => self.with_closure(inner),
            22 => self.scoped(|this| match this.members() {
                Some((pattern, set)) => Statement::ForMembers(pattern, set, this.body(inner)),
                None => this.constraint(depth),
            }),
            0..=10 => self.constraint(depth.max(1)),
            11 | 12 => self.scoped(|this| this.for_loop(inner)),
            13..=15 => {
                let condition =
                    if self.dice.one_in(3) { self.expr(Type::Bool, Mode::Variable, 1) } else { self.condition(depth) };
                Statement::If(condition, self.body(inner), if self.dice.one_in(2) { self.body(0) } else { Vec::new() })
            }
            16..=18 => {
                let spelling = self.dice.pick(&[Spelling::Match, Spelling::Match, Spelling::IfLet]);
                let mode = self.dice.pick(&[Mode::Variable, Mode::Variable, Mode::Data]);
                Statement::Match(
                    self.matching(
                        spelling,
                        mode,
                        1,
                        |this| if this.dice.one_in(4) { Vec::new() } else { this.body(0) },
                    ),
                )
            }
            _ => Statement::Group(self.body(inner)),
        }
    }

    fn constraint(&mut self, depth: usize) -> Statement {
        let mode = if self.dice.one_in(12) { Mode::Data } else { Mode::Variable };
        let expr = self.expr(Type::Bool, mode, depth);
        let word = match &expr {
            _ if !self.is_in_model => None,
            Expr::Connective("||", operands) if !operands.iter().any(Expr::is_data) => {
                self.dice.pick(&[Some("constructive"), Some("split"), None])
            }
            _ => self.dice.one_in(6).then(|| self.dice.pick(&["domain", "domain", "bounds", "value"])),
        };
        Statement::Constraint(word, expr)
    }

    fn for_loop(&mut self, depth: usize) -> Statement {
        let (pattern, items) = if self.is_in_model && self.dice.one_in(5) {
            let items = Expr::List(vec![self.expr(Type::Int, Mode::Variable, 1), self.variable(Type::Int)]);
            (Pattern::Bind(self.binding(Sort::Variables(Type::Int, 0), 0), None), items)
        } else {
            self.items(Mode::Variable)
        };
        let jump = (self.is_in_model && self.dice.one_in(3)).then(|| {
            let jump = self.dice.pick(&[Statement::Break, Statement::Continue]);
            Statement::If(self.condition(0), vec![jump], Vec::new())
        });
        Statement::For(pattern, items, jump.into_iter().chain(self.body(depth)).collect())
    }

    pub fn let_statement(&mut self) -> Statement {
        let (ty, int) = (self.any_type(), self.int());
        let (value, annotation, sorts) = match self.dice.below(10) {
            0..=2 => (self.plain(ty, int), None, vec![Sort::Plain(ty, int)]),
            3 => {
                let total = Expr::Call("sum".into(), vec![self.generator(Type::Int, Mode::Data, 1)]);
                (total, None, vec![Sort::Plain(Type::Int, I64)])
            }
            4 => (self.list(Type::Int, Mode::Variable, 1), None, vec![Sort::Variables(Type::Int, 1)]),
            5 => {
                let parts = vec![self.expr(Type::Int, Mode::Variable, 1), self.plain(ty, int)];
                (Expr::Tuple(parts), None, vec![Sort::Variables(Type::Int, 0), Sort::Plain(ty, int)])
            }
            _ => {
                let annotation = match ty {
                    Type::Int => None,
                    Type::Bool => Some("bool"),
                    Type::Enum => Some("E"),
                };
                (self.expr(ty, Mode::Variable, 1), annotation, vec![Sort::Variables(ty, 0)])
            }
        };
        Statement::Let(self.bindings(sorts), annotation, value)
    }
}
