//! What a random model means, from the language's definition alone.

use super::tree::{Expr, List, Statement};

/// An array of any depth. `None` is an undefined value.
#[derive(Clone, Debug)]
pub enum Value {
    One(Option<i128>),
    Many(Vec<Value>),
}

impl Value {
    pub fn of(number: i64) -> Self {
        Self::One(Some(number.into()))
    }

    pub fn list(numbers: &[i64]) -> Self {
        Self::Many(numbers.iter().copied().map(Self::of).collect())
    }

    pub fn grid(rows: &[impl AsRef<[i64]>]) -> Self {
        Self::Many(rows.iter().map(|row| Self::list(row.as_ref())).collect())
    }

    fn at(&self, index: i128) -> Option<&Self> {
        if let Self::Many(items) = self { items.get(usize::try_from(index).ok()?) } else { None }
    }

    fn flat(&self) -> Vec<Option<i128>> {
        match self {
            Self::One(value) => vec![*value],
            Self::Many(items) => items.iter().flat_map(Self::flat).collect(),
        }
    }
}

/// The value of each name, innermost last.
pub struct Scope(pub Vec<(&'static str, Value)>);

impl Scope {
    fn get(&self, name: &str) -> &Value {
        &self.0.iter().rev().find(|entry| entry.0 == name).unwrap_or_else(|| panic!("`{name}` is unbound")).1
    }

    fn with<T>(&mut self, name: &'static str, value: Value, body: impl FnOnce(&mut Self) -> T) -> T {
        self.0.push((name, value));
        let result = body(self);
        self.0.pop();
        result
    }

    pub fn satisfies(&mut self, statements: &[Statement]) -> bool {
        let Some((first, rest)) = statements.split_first() else { return true };
        let holds = match first {
            Statement::Constraint(_, expr) => self.holds(expr),
            Statement::If(condition, then, otherwise) => {
                let taken = if self.holds(condition) { then } else { otherwise };
                self.satisfies(taken)
            }
            Statement::For(body) => (0..2).all(|i| self.with("i", Value::of(i), |scope| scope.satisfies(body))),
            Statement::Let(name, expr) => {
                let value = Value::One(self.value(expr));
                return self.with(name, value, |scope| scope.satisfies(rest));
            }
            Statement::LetList(items) => {
                let value = Value::Many(items.iter().map(|item| Value::One(self.value(item))).collect());
                return self.with("listed", value, |scope| scope.satisfies(rest));
            }
        };
        holds && self.satisfies(rest)
    }

    fn holds(&mut self, expr: &Expr) -> bool {
        self.value(expr) == Some(1)
    }

    pub fn value(&mut self, expr: &Expr) -> Option<i128> {
        let truth = |holds: Option<bool>| Some(i128::from(holds == Some(true)));
        match expr {
            Expr::Literal(value) => Some((*value).into()),
            Expr::Name("true") => Some(1),
            Expr::Name("false" | "Colour::Red") => Some(0),
            Expr::Name("Colour::Blue") => Some(2),
            Expr::Name(name) => self.get(name.trim_matches(['{', '*', ' ', '}'])).flat()[0],
            Expr::Index(array, indices) => {
                let indices = self.all(indices)?;
                indices.into_iter().try_fold(self.get(array), Value::at)?.flat()[0]
            }
            Expr::Pick(items, index) => self.all(items)?.get(usize::try_from(self.value(index)?).ok()?).copied(),
            Expr::Prefix("!", operand) => truth(Some(!self.holds(operand))),
            Expr::Prefix(_, operand) => Some(-self.value(operand)?),
            Expr::Infix(a, "||", b) => truth(Some(self.holds(a) || self.holds(b))),
            Expr::Infix(a, "&&", b) => truth(Some(self.holds(a) && self.holds(b))),
            Expr::Infix(a, operator, b) => {
                let pair = self.value(a).zip(self.value(b));
                match *operator {
                    "+" => pair.map(|(a, b)| a + b),
                    "-" => pair.map(|(a, b)| a - b),
                    // Far past the limit only the sign matters, and sums of these must not overflow.
                    "*" => pair.map(|(a, b)| a.saturating_mul(b).clamp(-1 << 123, 1 << 123)),
                    "/" => pair.and_then(|(a, b)| a.checked_div(b)),
                    "%" => pair.and_then(|(a, b)| a.checked_rem(b)),
                    "!=" => truth(pair.map(|(a, b)| a != b)),
                    _ => truth(pair.map(|(a, b)| operator.contains(['<', '=', '>'][(a.cmp(&b) as i8 + 1) as usize]))),
                }
            }
            Expr::If(condition, then, otherwise) => {
                let taken = if self.holds(condition) { then } else { otherwise };
                if is_boolean(expr) { truth(Some(self.holds(taken))) } else { self.value(taken) }
            }
            Expr::In(value, List::Range(lo, hi, inclusive)) => {
                let (value, ends) = (self.value(value), self.value(lo).zip(self.value(hi)));
                truth(value.zip(ends).map(|(value, (lo, hi))| (lo..hi + i128::from(*inclusive)).contains(&value)))
            }
            Expr::In(value, set) => truth(self.value(value).zip(self.defined(set)).map(|(v, set)| set.contains(&v))),
            Expr::Call("divides", arguments) => truth(self.all(arguments).map(|v| v[1].checked_rem(v[0]) == Some(0))),
            Expr::Call("abs", arguments) => Some(self.value(&arguments[0])?.abs()),
            Expr::Call(name, arguments) => fold(name, &self.all(arguments)?),
            Expr::Over(name @ ("count" | "all" | "any"), lists) => {
                let items = self.list(&lists[0]);
                let count = items.iter().filter(|item| **item == Some(1)).count();
                match *name {
                    "count" => Some(count as i128),
                    _ => truth(Some(if *name == "all" { count == items.len() } else { count > 0 })),
                }
            }
            Expr::Over(name @ ("sum" | "min" | "max"), lists) => fold(name, &self.defined(&lists[0])?),
            Expr::Over(name, lists) => {
                let lists: Option<Vec<_>> = lists.iter().map(|list| self.defined(list)).collect();
                truth(lists.map(|lists| global(name, &lists[0], &lists[lists.len() - 1])))
            }
        }
    }

    fn all(&mut self, exprs: &[Expr]) -> Option<Vec<i128>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn defined(&mut self, list: &List) -> Option<Vec<i128>> {
        self.list(list).into_iter().collect()
    }

    fn list(&mut self, list: &List) -> Vec<Option<i128>> {
        match list {
            List::Whole(array) => self.get(array).flat(),
            List::Slice(array, start, end) => self.get(array).flat()[*start..*end].to_vec(),
            List::Row(array, row) => self.get(array).at(*row as i128).expect("rows are in range").flat(),
            List::Written(items) => items.iter().map(|item| self.value(item)).collect(),
            List::Range(..) => unreachable!("a range only follows `in`"),
            List::Generator { element, length, skipped } => (0..*length)
                .filter(|j| Some(*j) != *skipped)
                .map(|j| self.with("j", Value::of(j), |scope| scope.value(element)))
                .collect(),
            List::Each(element, array) => {
                let items = self.get(array).flat().into_iter();
                items.map(|item| self.with("each", Value::One(item), |scope| scope.value(element))).collect()
            }
        }
    }
}

fn is_boolean(expr: &Expr) -> bool {
    match expr {
        Expr::Name(name) => ["p", "flag", "truth", "true", "false"].contains(name),
        Expr::Index(name, _) | Expr::Prefix(name, _) | Expr::Call(name, _) => ["b", "!", "divides"].contains(name),
        Expr::Infix(_, operator, _) => !["+", "-", "*", "/", "%"].contains(operator),
        Expr::If(_, then, otherwise) => is_boolean(then) && is_boolean(otherwise),
        Expr::Over(name, _) => !["sum", "min", "max", "count"].contains(name),
        Expr::In(..) => true,
        Expr::Literal(_) | Expr::Pick(..) => false,
    }
}

fn fold(name: &str, values: &[i128]) -> Option<i128> {
    match name {
        "min" => values.iter().copied().min(),
        "max" => values.iter().copied().max(),
        _ => Some(values.iter().sum()),
    }
}

fn global(name: &str, xs: &[i128], ys: &[i128]) -> bool {
    match name {
        "all_different" => (0..xs.len()).all(|i| !xs[..i].contains(&xs[i])),
        "increasing" => xs.is_sorted(),
        "lex_le" => xs <= ys,
        "table" => ys.chunks(2).any(|row| row == xs),
        _ => {
            let next = |node: &i128| xs.get(usize::try_from(*node).ok()?).copied();
            let tour = std::iter::successors(Some(0), next).skip(1).take(xs.len());
            xs.is_empty() || tour.into_iter().position(|node| node == 0) == Some(xs.len() - 1)
        }
    }
}
