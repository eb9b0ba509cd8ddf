//! Expressions.

use super::functions::{arithmetic, is_mismatched, test, wrapped};
use super::*;
use crate::data::NEXT;
use crate::program::tree::{Expr, Type};

fn computed(name: &str, operands: Vec<Value>) -> Value {
    let (name, operands) = (name.to_owned(), Value::list(operands));
    Value::new(move |values| arithmetic(&name, &operands.flat(values)?))
}

pub fn tested(name: &str, arguments: Vec<Value>) -> Value {
    let name = name.to_owned();
    Value::truth(move |values| {
        Some(test(&name, &arguments.iter().map(|it| it.flat(values)).collect::<Option<Vec<_>>>()?))
    })
}

/// The value of the first case that holds. A Boolean is false where it would be undefined.
fn first_of(ty: Type, cases: Vec<(Value, Value)>) -> Value {
    let value = Value::new(move |values| cases.iter().find(|case| case.0.holds(values))?.1.get(values));
    if ty == Type::Bool { value.not().not() } else { value }
}

fn range(start: &Value, end: &Value, is_closed: bool) -> Result<Value> {
    Ok(Value::list((known(start)?..known(end)? + i128::from(is_closed)).map(Value::number)))
}

pub fn folded(fold: &str, list: &Value) -> Value {
    let truths = list.cells().into_iter().map(|cell| cell.not().not());
    match fold {
        "count" => computed("sum", truths.collect()),
        "all" => truths.fold(Value::number(1), |all, item| all.and(&item)),
        "any" => truths.fold(Value::number(0), |any, item| any.or(&item)),
        _ => computed(fold, list.cells()),
    }
}

impl<'a> Evaluator<'a> {
    pub fn each(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Result<Vec<Value>> {
        exprs.into_iter().map(|expr| self.value(expr)).collect()
    }

    pub fn value(&mut self, expr: &'a Expr) -> Result<Value> {
        Ok(match expr {
            Expr::Constant(_, value) => Value::number(*value),
            Expr::Input(text) => inputs::input(self.data, text),
            Expr::Switch(switch) => Value::number(self.data.on[*switch]),
            Expr::Domain(domain, _) => Value::list(self.data.domains[*domain].iter().copied().map(Value::number)),
            Expr::Data(name) | Expr::Variable(name) => self.named(name).clone(),
            Expr::Length(name) => Value::number(self.named(name).items().len()),
            Expr::Tick(mark, value) => {
                let value = self.value(value)?;
                self.problem.log.push(*mark);
                value
            }
            Expr::Next => {
                let taken = self.problem.log.iter().filter(|&&mark| mark == NEXT).count();
                self.problem.log.push(NEXT);
                Value::number(self.data.stream[taken % self.data.stream.len()])
            }
            Expr::Block(value) => self.value(value)?,
            Expr::Wrapping(int, a, operation, b) => {
                Value::number(wrapped(known(&computed(operation, self.each([&**a, b])?))?, *int))
            }
            Expr::Prefix('!', operand) => self.value(operand)?.not(),
            Expr::Prefix(_, operand) => computed("-", self.each([&**operand])?),
            Expr::Infix(a, operator @ ("+" | "-" | "*" | "/" | "%"), b) => computed(operator, self.each([&**a, b])?),
            Expr::Infix(value, "in", set) => {
                let value = self.value(value)?;
                self.set(set)?(value)
            }
            Expr::Method(set, "contains", value) => self.set(set)?(self.value(&value[0])?),
            Expr::Infix(a, operator, b) if expr.is_data() && matches!(**a, Expr::List(_) | Expr::Tuple(_)) => {
                let sides = self.each([&**a, b])?;
                self.left_to_rust(&sides);
                tested(operator, sides)
            }
            Expr::Infix(a, operator, b) => tested(operator, self.each([&**a, b])?),
            Expr::Connective(operator, operands) => self.connective(*operator == "||", operands)?,
            Expr::Call(name, arguments) => self.call(name, arguments)?,
            Expr::Method(receiver, name, arguments) => {
                let operands = self.each(std::iter::once(&**receiver).chain(arguments))?;
                if matches!(operands[0], Value::Many(_)) {
                    lists::adapted(name, &operands)?
                } else {
                    computed(name, operands)
                }
            }
            &Expr::Cast { ref operand, from, to, wraps } => {
                let (operand, discriminants) = (self.value(operand)?, self.block.discriminants);
                Value::new(move |values| match operand.get(values)? {
                    position if from == Type::Enum => Some(discriminants[position as usize]),
                    number => Some(if wraps { wrapped(number, to) } else { number }),
                })
            }
            Expr::If(ty, parts) => {
                let condition = self.value(&parts[0])?;
                if parts[0].is_data() {
                    let taken = self.value(&parts[if condition.holds(&[]) { 1 } else { 2 }])?;
                    if *ty == Type::Bool { taken.not().not() } else { taken }
                } else {
                    first_of(*ty, vec![(condition, self.value(&parts[1])?), (Value::number(1), self.value(&parts[2])?)])
                }
            }
            Expr::Match(ty, written) => {
                let mut cases = Vec::new();
                self.arms(written, |this, applies, body| this.value(body).map(|value| cases.push((applies, value))))?;
                first_of(*ty, cases)
            }
            Expr::Index(array, steps) => self.indexed(array, steps)?,
            Expr::Range(start, end, is_closed) => range(&self.value(start)?, &self.value(end)?, *is_closed)?,
            Expr::List(items) => Value::list(Value::list(self.each(items)?).cells()),
            Expr::Tuple(parts) => Value::list(self.each(parts)?),
            Expr::Generator(item, clauses) => Value::list(self.generated(item, clauses)?),
            Expr::Chain(chain) => self.chain(chain)?,
            Expr::Optional(optional, name, arguments) => self.optional(optional, name, arguments)?,
            Expr::Set(set, name, arguments) => self.set_operation(set, name, arguments)?,
            Expr::Decided(name, item, clauses) => self.decided(name, item, clauses)?,
            Expr::Apply(number, arguments) => self.apply(*number, arguments)?,
            Expr::Penalty => computed("sum", self.problem.penalties.clone()),
        })
    }

    /// The reference lets `new` refuse undefined data in a method or a written list.
    fn left_to_rust(&mut self, data: &[Value]) {
        self.problem.may_be_refused |= data.iter().any(|value| value.flat(&[]).is_none());
    }

    fn named(&self, name: &Name) -> &Value {
        &self.scope.iter().rev().find(|entry| entry.0 == name).unwrap_or_else(|| panic!("`{name}` is unbound")).1
    }

    /// The test of whether a value is in the set.
    fn set(&mut self, set: &'a Expr) -> Result<Box<dyn Fn(Value) -> Value>> {
        let Expr::Range(start, end, is_closed) = set else {
            let set = match set {
                Expr::List(items) => {
                    Value::list(items.iter().map(|item| self.members(item)).collect::<Result<Vec<_>>>()?)
                }
                _ => self.value(set)?,
            };
            return Ok(Box::new(move |value| tested("in", vec![value, set.clone()])));
        };
        let (start, end, below) = (self.value(start)?, self.value(end)?, if *is_closed { "<=" } else { "<" });
        Ok(Box::new(move |value| {
            tested("<=", vec![start.clone(), value.clone()]).and(&tested(below, vec![value, end.clone()]))
        }))
    }

    /// An item of a written set. A range with an undefined end makes the set undefined, and is no fault.
    fn members(&mut self, item: &'a Expr) -> Result<Value> {
        let Expr::Range(start, end, is_closed) = item else { return self.value(item) };
        Ok(range(&self.value(start)?, &self.value(end)?, *is_closed).unwrap_or(Value::new(|_| None)))
    }

    fn connective(&mut self, is_or: bool, operands: &'a [Expr]) -> Result<Value> {
        let mut whole = Value::number(!is_or);
        for operand in operands {
            let value = self.value(operand)?;
            whole = if is_or { whole.or(&value) } else { whole.and(&value) };
            if operand.is_data() && value.holds(&[]) == is_or {
                break;
            }
        }
        Ok(whole)
    }

    fn call(&mut self, name: &str, arguments: &'a [Expr]) -> Result<Value> {
        let mut arguments = self.each(arguments)?;
        if let Some(callee) = self.block.constraints.iter().find(|item| item.name == name && item.cfg != Some(false)) {
            return self.call_item(callee, arguments);
        }
        let lengths: Vec<_> = arguments.iter().map(|argument| argument.cells().len()).collect();
        match name {
            "holds" | "Some" => Ok(arguments.remove(0)),
            "abs" | "i64::from" | "min" | "max" | "sum" | "count" | "all" | "any" => {
                Ok(folded(name, &Value::list(arguments)))
            }
            _ if is_mismatched(name, &lengths) => Err(Stop::Fault("lists differ in length")),
            _ => Ok(tested(name, arguments)),
        }
    }
}
