//! Reads the conditions and sums of a rules file.

use std::collections::HashMap;

use csp_runtime::dynamic::{BoolExpr, BoolVar, IntExpr, IntVar};

/// The reader recurses, so it takes only this many brackets, `not`s and `if`s inside each other.
const DEEPEST: usize = 32;

pub const KEYWORDS: [&str; 6] = ["if", "then", "and", "or", "not", "is"];

/// What a customer decides.
#[derive(Clone, Debug)]
pub enum Feature {
    /// The position of one of these options.
    Choice(IntVar, Vec<String>),
    Number(IntVar),
    Switch(BoolVar),
}

/// A failure is its cause.
pub type Result<T> = std::result::Result<T, String>;

enum Value {
    Number(IntExpr),
    Truth(BoolExpr),
}

impl Value {
    /// A condition counts as 1 or 0.
    fn number(self) -> IntExpr {
        match self {
            Self::Number(number) => number,
            Self::Truth(truth) => truth.into(),
        }
    }

    fn truth(self) -> Result<BoolExpr> {
        match self {
            Self::Number(_) => Err("expected a condition, found a number".into()),
            Self::Truth(truth) => Ok(truth),
        }
    }
}

pub fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn condition(text: &str, features: &HashMap<String, Feature>) -> Result<BoolExpr> {
    Reader { rest: text, features, depth: 0 }.whole()?.truth()
}

pub fn number(text: &str, features: &HashMap<String, Feature>) -> Result<IntExpr> {
    Reader { rest: text, features, depth: 0 }.whole().map(Value::number)
}

struct Reader<'a> {
    rest: &'a str,
    features: &'a HashMap<String, Feature>,
    depth: usize,
}

impl<'a> Reader<'a> {
    /// The next word or symbol; empty at the end.
    fn peek(&self) -> &'a str {
        let rest = self.rest.trim_start();
        let word = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len());
        let is_pair = ["<=", ">=", "!=", "=="].iter().any(|pair| rest.starts_with(pair));
        &rest[..word.max(if is_pair { 2 } else { rest.chars().next().map_or(0, char::len_utf8) })]
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.rest = &self.rest.trim_start()[token.len()..];
        }
        is_next
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        Err(match self.peek() {
            "" => format!("expected {what}, but there is no more"),
            found => format!("expected {what}, found `{}`", found.escape_debug()),
        })
    }

    fn whole(mut self) -> Result<Value> {
        let value = self.implication()?;
        if self.eat("") { Ok(value) } else { self.expected("an operator") }
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Value>) -> Result<Value> {
        if self.depth == DEEPEST {
            return Err(format!("this nests more than {DEEPEST} deep"));
        }
        self.depth += 1;
        read(self).inspect(|_| self.depth -= 1)
    }

    fn implication(&mut self) -> Result<Value> {
        if !self.eat("if") {
            return self.disjunction();
        }
        let condition = self.disjunction()?.truth()?;
        if !self.eat("then") {
            return self.expected("`then`");
        }
        Ok(Value::Truth(condition.implies(self.nested(Self::implication)?.truth()?)))
    }

    fn disjunction(&mut self) -> Result<Value> {
        let mut value = self.conjunction()?;
        while self.eat("or") {
            value = Value::Truth(value.truth()? | self.conjunction()?.truth()?);
        }
        Ok(value)
    }

    fn conjunction(&mut self) -> Result<Value> {
        let mut value = self.comparison()?;
        while self.eat("and") {
            value = Value::Truth(value.truth()? & self.comparison()?.truth()?);
        }
        Ok(value)
    }

    fn comparison(&mut self) -> Result<Value> {
        if self.eat("not") {
            return Ok(Value::Truth(!self.nested(Self::comparison)?.truth()?));
        }
        let (left, symbol) = (self.sum()?, self.peek());
        let compare: fn(&IntExpr, IntExpr) -> BoolExpr = match symbol {
            "=" | "==" => IntExpr::eq,
            "!=" => IntExpr::ne,
            "<" => IntExpr::lt,
            "<=" => IntExpr::le,
            ">" => IntExpr::gt,
            ">=" => IntExpr::ge,
            _ => return Ok(left),
        };
        self.eat(symbol);
        Ok(Value::Truth(compare(&left.number(), self.sum()?.number())))
    }

    fn sum(&mut self) -> Result<Value> {
        let mut value = if self.peek() == "-" { Value::Number(0.into()) } else { self.product()? };
        while let Some((_, sign)) = [("+", 1), ("-", -1)].into_iter().find(|sign| self.eat(sign.0)) {
            value = Value::Number(value.number() + self.product()?.number() * sign);
        }
        Ok(value)
    }

    fn product(&mut self) -> Result<Value> {
        let mut value = self.operand()?;
        while self.eat("*") {
            value = Value::Number(value.number() * self.operand()?.number());
        }
        Ok(value)
    }

    fn operand(&mut self) -> Result<Value> {
        if self.eat("(") {
            let value = self.nested(Self::implication)?;
            return if self.eat(")") { Ok(value) } else { self.expected("`)`") };
        }
        let word = self.peek();
        if !word.starts_with(is_in_word) || KEYWORDS.contains(&word) {
            return self.expected("a feature or a number");
        }
        self.eat(word);
        match self.features.get(word) {
            Some(Feature::Number(number)) => Ok(Value::Number(number.into())),
            Some(Feature::Switch(on)) => Ok(Value::Truth(on.into())),
            Some(Feature::Choice(..)) if !self.eat("is") => self.expected(&format!("`is` after the choice `{word}`")),
            Some(Feature::Choice(chosen, options)) => match options.iter().position(|option| self.eat(option)) {
                Some(position) => Ok(Value::Truth(chosen.eq(position).into())),
                None => self.expected(&format!("one of {}", options.join(", "))),
            },
            None if word.starts_with(|c: char| c.is_ascii_digit()) => Ok(Value::Number(whole_number(word)?.into())),
            None => Err(format!("no earlier line declares `{word}`")),
        }
    }
}

pub fn whole_number(word: &str) -> Result<i32> {
    let word = word.trim();
    word.parse().map_err(|_| format!("`{}` is not a whole number of 32 bits", word.escape_debug()))
}
