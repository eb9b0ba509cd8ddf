//! Calls of named constraints, functions and closures.

use super::*;
use crate::program::tree::{Body, COLUMN, Constraint, Expr};

/// A closure, with the names that it sees.
#[derive(Clone)]
pub struct Closure<'a> {
    pub number: u32,
    pub parameters: &'a [Name],
    pub body: &'a Expr,
    pub scope: Vec<(&'a Name, Value)>,
}

impl<'a> Evaluator<'a> {
    fn in_scope<T>(&mut self, scope: Vec<(&'a Name, Value)>, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = run(self);
        self.scope = outer;
        result
    }

    pub fn apply(&mut self, number: u32, arguments: &'a [Expr]) -> Result<Value> {
        let arguments = self.each(arguments)?;
        let Closure { parameters, body, mut scope, .. } =
            self.closures.iter().rfind(|it| it.number == number).unwrap().clone();
        scope.extend(parameters.iter().zip(arguments));
        self.in_scope(scope, |this| this.value(body))
    }

    pub fn call_item(&mut self, callee: &'a Constraint, mut arguments: Vec<Value>) -> Result<Value> {
        arguments.truncate(callee.parameters.len());
        let (all, is_relation) = (Value::list(arguments.clone()), matches!(callee.body, Body::Relation(_)));
        let fits = Value::truth(move |values| {
            Some(all.flat(values)?.iter().all(|value| !is_relation || COLUMN.contains(value)))
        });
        let scope = callee.parameters.iter().map(|parameter| &parameter.0).zip(arguments).collect();
        self.in_scope(scope, |this| match &callee.body {
            Body::Constraint(body) | Body::Relation(body) => Ok(fits.and(&this.value(body)?)),
            Body::Function(body) => {
                let value = this.value(body)?;
                Ok(Value::new(move |values| value.get(values).filter(|_| fits.holds(values))))
            }
            Body::Statements(body) => {
                let (guard, weight) = (std::mem::replace(&mut this.guard, Value::number(1)), this.weight.take());
                let first = this.problem.constraints.len();
                this.statements(body)?;
                (this.guard, this.weight) = (guard, weight);
                Ok(this.problem.constraints.drain(first..).fold(fits, |all, constraint| all.and(&constraint)))
            }
        })
    }
}
