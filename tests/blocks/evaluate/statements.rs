//! Statements.

use super::functions::wrapped;
use super::*;
use crate::program::tree::{Element, Expr, Statement};

impl<'a> Evaluator<'a> {
    pub fn statements(&mut self, statements: &'a [Statement]) -> Result<()> {
        self.scoped(|this| statements.iter().try_for_each(|statement| this.statement(statement)))
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<()> {
        match statement {
            Statement::Declare { names, element, lengths, domain } => {
                let (lengths, domain) = (self.lengths(lengths)?, self.domain(*element, domain.as_ref())?);
                for name in names {
                    let value = self.variables(&lengths, &domain);
                    self.field(name, lengths.clone(), value);
                }
            }
            Statement::Define { name, lengths, value, .. } => {
                let (lengths, value) = (self.lengths(lengths)?, self.value(value)?);
                self.field(name, lengths, value);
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
        }
        Ok(())
    }

    fn require(&mut self, value: &Value) {
        self.problem.constraints.push(self.guard.not().or(value));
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
            (None, Element::Int(_)) => unreachable!("a whole type has too many values"),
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

    fn variables(&mut self, lengths: &[usize], domain: &[i128]) -> Value {
        if let Some((&length, rest)) = lengths.split_first() {
            return Value::list((0..length).map(|_| self.variables(rest, domain)));
        }
        let position = self.problem.domains.len();
        self.problem.domains.push(domain.to_vec());
        Value::new(move |values| Some(values[position]))
    }

    fn field(&mut self, name: &'a Name, lengths: Vec<usize>, value: Value) {
        self.problem.shapes.push(lengths);
        self.problem.cells.extend(value.cells());
        self.scope.push((name, value));
    }
}
