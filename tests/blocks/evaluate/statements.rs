//! Statements.

use super::expressions::{folded, tested};
use super::functions::wrapped;
use super::*;
use crate::program::tree::{Element, Expr, Layout, NONE, Statement};

impl<'a> Evaluator<'a> {
    pub fn statements(&mut self, statements: &'a [Statement]) -> Result<()> {
        self.scoped(|this| statements.iter().try_for_each(|statement| this.statement(statement)))
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<()> {
        match statement {
            Statement::Declare { names, element, layout, lengths, domain } => {
                let (lengths, domain) = (self.lengths(lengths)?, domain.as_ref());
                if matches!(layout, Layout::Each | Layout::Keyed) || matches!(element, Element::Part) {
                    let item = |_| self.domain(*element, domain).map(|domain| self.variables(*element, &[], &domain));
                    let value = Value::list((0..lengths[0]).map(item).collect::<Result<Vec<_>>>()?);
                    self.field(&names[0], *element, value);
                    return Ok(());
                }
                let domain = self.domain(*element, domain)?;
                for name in names {
                    let value = match layout {
                        Layout::Ragged => {
                            Value::list(lengths.iter().map(|&length| self.variables(*element, &[length], &domain)))
                        }
                        _ => self.variables(*element, &lengths, &domain),
                    };
                    self.field(name, *element, value);
                }
            }
            Statement::Define { name, element, value, .. } => {
                let value = self.value(value)?;
                self.field(name, *element, value);
            }
            Statement::Constraint(_, expr) => {
                let value = self.value(expr)?;
                self.require(&value);
            }
            Statement::Let(pattern, _, expr) => {
                let value = self.value(expr)?;
                if expr.is_data() {
                    known(&value)?;
                }
                self.bind(pattern, &value);
            }
            Statement::For(pattern, source, body) => {
                for item in self.items(source)? {
                    let turn = self.scoped(|this| {
                        this.bind(pattern, &item);
                        this.statements(body)
                    });
                    match turn {
                        Ok(()) | Err(Stop::Continue) => {}
                        Err(Stop::Break) => break,
                        fault => return fault,
                    }
                }
            }
            Statement::If(condition, then, otherwise) => {
                let holds = self.value(condition)?;
                if condition.is_data() {
                    return self.statements(if holds.holds(&[]) { then } else { otherwise });
                }
                self.guarded(&holds, then)?;
                self.guarded(&holds.not(), otherwise)?;
            }
            Statement::Match(written) => {
                let unmatched = self.arms(written, |this, applies, body| this.guarded(&applies, body))?;
                self.require(&unmatched.not());
            }
            Statement::Group(inner) => self.statements(inner)?,
            Statement::Break => return Err(Stop::Break),
            Statement::Continue => return Err(Stop::Continue),
            Statement::Cfg(true, inner) => self.statement(inner)?,
            Statement::Cfg(false, _) => {}
            Statement::Objective { maximize, value } => {
                (self.problem.maximize, self.problem.objective) = (*maximize, Some(self.value(value)?));
            }
            Statement::Search(list, _) => _ = self.value(list)?,
            &Statement::Closure(number, ref parameters, ref body) => {
                self.closures.push(super::calls::Closure { number, parameters, body, scope: self.scope.clone() });
            }
            Statement::Soft(weight, inner) => {
                self.weight = Some(weight.as_ref().map_or(Ok(1), |weight| known(&self.value(weight)?))?);
                self.statement(inner)?;
                self.weight = None;
            }
            Statement::Labelled(value, inner) => self.value(value).and_then(|_| self.statement(inner))?,
            Statement::ForMembers(pattern, set, body) => {
                for pair in self.value(set)?.items() {
                    self.scoped(|this| {
                        this.bind(pattern, &pair.items()[0]);
                        this.guarded(&pair.items()[1], body)
                    })?;
                }
            }
        }
        Ok(())
    }

    fn require(&mut self, value: &Value) {
        let holds = self.guard.not().or(value);
        match self.weight {
            Some(weight) => self
                .problem
                .penalties
                .push(Value::new(move |values| Some(if holds.holds(values) { 0 } else { weight }))),
            None => self.problem.constraints.push(holds),
        }
    }

    fn guarded(&mut self, condition: &Value, body: &'a [Statement]) -> Result<()> {
        let outer = self.guard.clone();
        self.guard = outer.and(condition);
        let result = self.statements(body);
        self.guard = outer;
        result
    }

    fn lengths(&mut self, lengths: &'a [Expr]) -> Result<Vec<usize>> {
        let length = |value: &Value| usize::try_from(known(value)?).map_err(|_| Stop::Fault("a length is negative"));
        self.each(lengths)?.iter().map(length).collect()
    }

    fn domain(&mut self, element: Element, domain: Option<&'a Expr>) -> Result<Vec<i128>> {
        let mut values = match (domain, element) {
            (Some(domain), _) => self.value(domain)?.cells().iter().map(known).collect::<Result<_>>()?,
            (None, Element::Bool) => vec![0, 1],
            (None, Element::Enum) => vec![0, 1, 2],
            (None, _) => unreachable!("a whole type has too many values"),
        };
        values.sort();
        values.dedup();
        match element {
            Element::Int(int) if values.iter().any(|&value| wrapped(value, int) != value) => {
                Err(Stop::Fault("a domain does not fit its type"))
            }
            _ => Ok(values),
        }
    }

    fn variables(&mut self, element: Element, lengths: &[usize], domain: &[i128]) -> Value {
        if let Some((&length, rest)) = lengths.split_first() {
            return Value::list((0..length).map(|_| self.variables(element, rest, domain)));
        }
        match element {
            Element::Optional => self.variable([domain, &[NONE]].concat()),
            Element::Set => Value::list(
                domain.iter().map(|&member| Value::list([Value::number(member), self.variable(vec![0, 1])])),
            ),
            Element::Part => {
                let v = self.variable(domain.to_vec());
                let w = folded("sum", &Value::list([v.clone(), Value::number(1)]));
                self.problem.constraints.push(tested("!=", vec![w.clone(), Value::number(-1)]));
                Value::list([v, w])
            }
            _ => self.variable(domain.to_vec()),
        }
    }

    fn variable(&mut self, domain: Vec<i128>) -> Value {
        let position = self.problem.domains.len();
        self.problem.domains.push(domain);
        Value::new(move |values| Some(values[position]))
    }

    fn field(&mut self, name: &'a Name, element: Element, value: Value) {
        if let (Element::Set, set) = (element, value.clone()) {
            let bits = move |values: &Assignment| {
                super::compounds::members(&set, values).iter().map(|member| 1 << member).sum()
            };
            self.problem.cells.push(Value::new(move |values| Some(bits(values))));
        } else {
            self.problem.lengths.extend(value.lengths());
            self.problem.cells.extend(value.cells());
        }
        self.scope.push((name, value));
    }
}
