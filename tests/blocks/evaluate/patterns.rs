//! Patterns and the arms of a `match`.

use super::functions::wrapped;
use super::*;
use crate::program::tree::{Expr, Match, NONE, Pattern};

/// Whether data alone tells if the subject matches.
fn is_decided(pattern: &Pattern, subject: &Expr) -> bool {
    match (pattern, subject) {
        (Pattern::Wild | Pattern::Bind(_, None), _) => true,
        (Pattern::Typed(_, inner), _) => is_decided(inner, subject),
        (Pattern::Tuple(patterns), Expr::Tuple(parts)) => {
            patterns.iter().zip(parts).all(|(it, part)| is_decided(it, part))
        }
        _ => subject.is_data(),
    }
}

/// Whether the pattern has a name for data that its type cannot hold, whether or not it matches.
pub fn overflows(pattern: &Pattern, value: &Value) -> bool {
    match pattern {
        Pattern::Typed(int, _) => value.get(&[]).is_none_or(|number| wrapped(number, *int) != number),
        Pattern::Tuple(parts) => parts.iter().zip(value.items()).any(|(part, item)| overflows(part, item)),
        _ => false,
    }
}

impl<'a> Evaluator<'a> {
    /// Binds the names of a pattern, and gives whether it matches.
    pub fn bind(&mut self, pattern: &'a Pattern, value: &Value) -> Value {
        match pattern {
            Pattern::Wild => Value::number(1),
            Pattern::Bind(name, inner) => {
                self.scope.push((name, value.clone()));
                self.bind(inner.as_deref().unwrap_or(&Pattern::Wild), value)
            }
            &Pattern::Values(_, low, high) => {
                let value = value.clone();
                Value::truth(move |values| Some((low..=high).contains(&value.get(values)?)))
            }
            Pattern::Typed(_, inner) => self.bind(inner, value),
            Pattern::Or(cases) => cases.iter().fold(Value::number(0), |any, case| any.or(&self.bind(case, value))),
            Pattern::Tuple(parts) => parts
                .iter()
                .zip(value.items())
                .fold(Value::number(1), |all, (part, item)| all.and(&self.bind(part, item))),
            Pattern::Optional(inner) => {
                let (optional, is_some) = (value.clone(), inner.is_some());
                let has_form = Value::truth(move |values| Some((optional.get(values)? != NONE) == is_some));
                has_form
                    .and(&self.bind(inner.as_deref().unwrap_or(&Pattern::Wild), &super::compounds::unwrapped(value)))
            }
            Pattern::Option(inner) => match (inner, value.items()) {
                (Some(inner), [item]) => self.bind(inner, item),
                (inner, items) => Value::number(inner.is_none() && items.is_empty()),
            },
        }
    }

    /// Runs each arm that data does not rule out, with where it is the first that matches. Gives where none does.
    pub fn arms<Body>(
        &mut self,
        written: &'a Match<Body>,
        mut run: impl FnMut(&mut Self, Value, &'a Body) -> Result<()>,
    ) -> Result<Value> {
        let (subject, mut is_left) = (self.value(&written.subject)?, Value::number(1));
        self.problem.may_be_refused |= written.arms.iter().any(|arm| overflows(&arm.pattern, &subject));
        for arm in &written.arms {
            let is_last = self.scoped(|this| {
                let (mut applies, mut is_data) =
                    (this.bind(&arm.pattern, &subject), is_decided(&arm.pattern, &written.subject));
                if let Some(guard) = arm.guard.as_ref().filter(|_| !is_data || applies.holds(&[])) {
                    applies = applies.and(&this.value(guard)?);
                    is_data &= guard.is_data();
                }
                if is_data && !applies.holds(&[]) {
                    return Ok(false);
                }
                run(this, is_left.and(&applies), &arm.body)?;
                is_left = is_left.and(&applies.not());
                Ok(is_data)
            })?;
            if is_last {
                break;
            }
        }
        Ok(is_left)
    }
}
