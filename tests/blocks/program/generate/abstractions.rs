//! Named constraints, functions and closures, and their calls.

use super::*;

impl Generator {
    pub fn named_constraints(&mut self) {
        for name in ["first", "related", "valued", "second", "stated"] {
            let mut parameters = vec![(self.variable_name("y"), Type::Int, false)];
            let others =
                [("x", Type::Int, false), ("p", Type::Bool, false), ("c", Type::Enum, false), ("q", Type::Int, true)];
            for (text, ty, is_list) in others {
                if self.dice.one_in(2) && !(name == "related" && is_list) {
                    parameters.push((self.variable_name(text), ty, is_list));
                }
            }
            let mut cfgs = if self.dice.one_in(3) { vec![Some(true), Some(false)] } else { vec![None] };
            self.dice.shuffle(&mut cfgs);
            let mut twins = Vec::new();
            self.has_inputs = name == "stated";
            for cfg in cfgs {
                let body = self.scoped(|this| {
                    for (name, ty, is_list) in &parameters {
                        this.bind(name, Sort::Variables(*ty, usize::from(*is_list)));
                    }
                    match name {
                        "related" => Body::Relation(this.expr(Type::Bool, Mode::Variable, 2)),
                        "valued" => Body::Function(this.expr(Type::Int, Mode::Variable, 2)),
                        "stated" => Body::Statements([this.body(2), this.body(1)].map(Statement::Group).into()),
                        _ => Body::Constraint(this.expr(Type::Bool, Mode::Variable, 2)),
                    }
                });
                twins.push(Constraint { name: name.into(), parameters: parameters.clone(), body, cfg });
            }
            self.block.constraints.extend(twins);
        }
    }

    /// A call of a constraint, or for an integer of a function.
    pub fn call(&mut self, ty: Type, mode: Mode, depth: usize) -> Option<Expr> {
        let is_wanted = |item: &&Constraint| matches!(item.body, Body::Function(_)) == (ty == Type::Int);
        let callees: Vec<_> = self.block.constraints.iter().filter(is_wanted).collect();
        let callee = *callees.get(self.dice.below(callees.len().max(1)))?;
        let (name, parameters, takes_data) =
            (callee.name.clone(), callee.parameters.clone(), matches!(callee.body, Body::Statements(_)));
        let modes = self.modes(mode, parameters.len());
        let arguments = parameters.into_iter().zip(modes).map(|((_, ty, is_list), mode)| {
            if is_list { self.list(ty, mode, 0) } else { self.expr(ty, mode, depth.min(1)) }
        });
        let data = ["d", "items"].into_iter().filter(|_| takes_data).map(Expr::Input);
        Some(Expr::Call(name, arguments.chain(data).collect()))
    }

    /// A closure, and statements that call it once its captures may be hidden.
    pub fn with_closure(&mut self, depth: usize) -> Statement {
        self.serial += 1;
        let (number, outer) = (self.serial, self.closure);
        let closure = self.scoped(|this| {
            let parameters =
                [this.binding(Sort::Variables(Type::Int, 0), 0), this.binding(Sort::Plain(Type::Int, I32), 1)];
            Statement::Closure(number, parameters, this.expr(Type::Int, Mode::Variable, 1))
        });
        self.closure = Some(number);
        let calls = self.scoped(|this| {
            let (hiding, call) = (this.let_statement(), this.apply(depth).expect("there is a closure"));
            [hiding, Statement::Constraint(None, call.infix("<=", this.expr(Type::Int, Mode::Variable, depth)))]
        });
        self.closure = outer;
        Statement::Group([closure].into_iter().chain(calls).collect())
    }

    pub fn apply(&mut self, depth: usize) -> Option<Expr> {
        Some(Expr::Apply(
            self.closure?,
            vec![self.expr(Type::Int, Mode::Variable, depth.min(1)), self.plain(Type::Int, I32)],
        ))
    }

    /// Perhaps the statement with a label, or as a soft one.
    pub fn annotated(&mut self, mut statement: Statement, must_be_soft: bool) -> Statement {
        if self.dice.one_in(5) {
            statement = Statement::Labelled(self.ticked(Expr::Input("d.h")), statement.into());
        }
        if !self.block.has_soft || !must_be_soft && self.dice.one_in(2) {
            return statement;
        }
        let weight = self.dice.one_in(2).then(|| self.ticked(Expr::Input("d.z")));
        Statement::Soft(weight, statement.into())
    }
}
