//! Indexing, adapters and generators.

use super::expressions::folded;
use super::value::item;
use super::*;
use crate::program::tree::{Chain, Clause, Expr, Step};

const OUT_OF_RANGE: Stop = Stop::Fault("an index is out of range");

/// A step with its data evaluated.
enum Taken {
    At(i128),
    From(i128),
    Variable(Value),
}

fn reached(value: &Value, steps: &[Taken]) -> Result<Value> {
    let Some((step, rest)) = steps.split_first() else { return Ok(value.clone()) };
    match step {
        Taken::At(index) => reached(item(value.items(), *index).ok_or(OUT_OF_RANGE)?, rest),
        Taken::From(start) => {
            let items = usize::try_from(*start).ok().and_then(|start| value.items().get(start..));
            reached(&Value::list(items.ok_or(OUT_OF_RANGE)?.to_vec()), rest)
        }
        Taken::Variable(index) => {
            let items = value.items().iter().map(|item| reached(item, rest));
            Ok(Value::Chosen(index.clone().into(), items.collect::<Result<_>>()?))
        }
    }
}

/// A method of a list, which is the first operand.
pub fn adapted(name: &str, operands: &[Value]) -> Result<Value> {
    let (all, pair) = (operands[0].items(), |(a, b)| Value::list([a, b]));
    let items = all.iter().cloned();
    Ok(match name {
        "iter" | "copied" | "values" => Value::list(items),
        "rev" => Value::list(items.rev()),
        "skip" => Value::list(items.skip(known(&operands[1])? as usize)),
        "take" => Value::list(items.take(known(&operands[1])? as usize)),
        "step_by" => Value::list(items.step_by(known(&operands[1])? as usize)),
        "chain" => Value::list(items.chain(operands[1].items().to_vec())),
        "flatten" => Value::list(operands[0].cells()),
        "first" => Value::list(items.take(1)),
        "last" => Value::list(items.rev().take(1)),
        "unwrap" => all.first().ok_or(OUT_OF_RANGE)?.clone(),
        "chunks" => Value::list(all.chunks(known(&operands[1])? as usize).map(|part| Value::list(part.to_vec()))),
        "windows" => Value::list(all.windows(known(&operands[1])? as usize).map(|part| Value::list(part.to_vec()))),
        "enumerate" => Value::list((0..).map(Value::number).zip(items).map(pair)),
        "zip" => Value::list(items.zip(operands[1].items().to_vec()).map(pair)),
        _ => panic!("a list has no `{name}`"),
    })
}

impl<'a> Evaluator<'a> {
    pub fn indexed(&mut self, array: &'a Expr, steps: &'a [Step]) -> Result<Value> {
        let (items, mut taken) = (self.value(array)?, Vec::new());
        for step in steps {
            taken.push(match step {
                Step::At(index) if index.is_data() => Taken::At(known(&self.value(index)?)?),
                Step::At(index) => Taken::Variable(self.value(index)?),
                Step::Key(key) => Taken::At(known(&self.value(key)?)?),
                Step::From(start) => Taken::From(known(&self.value(start)?)?),
                Step::Field(_, position) => Taken::At(*position as i128),
            });
        }
        let value = reached(&items, &taken)?;
        // A written list with an undefined item is undefined as a whole.
        Ok(if matches!(array, Expr::List(_)) {
            Value::new(move |values| items.flat(values).and(value.get(values)))
        } else {
            value
        })
    }

    /// What a loop runs over. A range there is of `usize`.
    pub fn items(&mut self, source: &'a Expr) -> Result<Vec<Value>> {
        let Expr::Range(start, end, is_closed) = source else { return Ok(self.value(source)?.items().to_vec()) };
        let (start, end) = (known(&self.value(start)?)?, known(&self.value(end)?)?);
        if start < 0 {
            return Err(Stop::Fault("a loop starts outside its type"));
        }
        Ok((start..end + i128::from(*is_closed)).map(Value::number).collect())
    }

    pub fn generated(&mut self, item: &'a Expr, clauses: &'a [Clause]) -> Result<Vec<Value>> {
        let Some((clause, rest)) = clauses.split_first() else { return Ok(vec![self.value(item)?]) };
        let (pattern, turns) = match clause {
            Clause::If(condition) if self.value(condition)?.holds(&[]) => return self.generated(item, rest),
            Clause::If(_) => return Ok(Vec::new()),
            Clause::For(pattern, source) => (pattern, self.items(source)?),
            Clause::IfLet(pattern, subject) => (pattern, vec![self.value(subject)?]),
            Clause::Member(..) => unreachable!("variables decide those"),
        };
        let mut made = Vec::new();
        for turn in &turns {
            self.problem.may_be_refused |= patterns::overflows(pattern, turn);
            made.extend(self.scoped(|this| {
                if this.bind(pattern, turn).holds(&[]) { this.generated(item, rest) } else { Ok(Vec::new()) }
            })?);
        }
        Ok(made)
    }

    pub fn chain(&mut self, chain: &'a Chain) -> Result<Value> {
        let mut made = Vec::new();
        for turn in self.items(&chain.source)? {
            made.extend(self.scoped(|this| {
                this.bind(&chain.pattern, &turn);
                this.link(chain)
            })?);
        }
        Ok(folded(chain.fold, &Value::list(made)))
    }

    /// What the item at hand adds to the fold. Where a filter on variables drops it, that changes nothing.
    fn link(&mut self, chain: &'a Chain) -> Result<Option<Value>> {
        let mut passes = Value::number(1);
        let (on_data, on_variables): (Vec<_>, Vec<_>) = chain.filters.iter().partition(|filter| filter.is_data());
        for filter in on_data.into_iter().chain(on_variables) {
            let value = self.value(filter)?;
            if filter.is_data() && !value.holds(&[]) {
                return Ok(None);
            }
            passes = passes.and(&value);
        }
        let Some(item) = &chain.item else { return Ok(Some(passes)) };
        let (item, neutral) = (folded(chain.fold, &self.value(item)?), i128::from(chain.fold == "all"));
        Ok(Some(Value::new(move |values| if passes.holds(values) { item.get(values) } else { Some(neutral) })))
    }
}
