//! The names in scope, as Rust sees them.

use super::*;

/// What new names are called, so that they often hide each other and the variables `x` and `q`. Nothing hides `y`.
pub const SHADOWING: [&str; 8] = ["type", "t", "u", "i", "x", "q", "data", "index"];

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    /// A variable, or an array of them that is this deep.
    Variables(Type, usize),
    /// Data that is a value of Rust's, with this type if it is an integer.
    Plain(Type, Int),
    /// An integer that a pattern has bound to exact arithmetic on this type.
    Exact(Int),
    /// An optional variable, or an array of them that is this deep.
    Optional(usize),
    Set,
    Map,
    /// An array of parts.
    Parts,
}

pub struct Entry {
    name: Name,
    sort: Sort,
    /// The domains of the declared variables behind it.
    domains: Vec<usize>,
}

impl Generator {
    pub fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.len();
        let made = make(self);
        self.scope.truncate(depth);
        made
    }

    pub fn bind(&mut self, name: &Name, sort: Sort) {
        self.scope.push(Entry { name: name.clone(), sort, domains: self.used.clone() });
    }

    pub fn variable_name(&mut self, text: &str) -> Name {
        let is_outer = self.block.outer_names.contains(&text) && self.dice.one_in(2);
        self.spelled(Name { text: text.into(), is_outer, is_raw: false })
    }

    fn spelled(&mut self, name: Name) -> Name {
        Name { is_raw: name.text == "type" || self.dice.one_in(8), ..name }
    }

    /// Binds a new name. It differs from the last `siblings`, which are in the same pattern.
    pub fn binding(&mut self, sort: Sort, siblings: usize) -> Name {
        loop {
            let text = self.dice.pick(&SHADOWING);
            let name = self.variable_name(text);
            if self.scope.iter().rev().take(siblings).all(|entry| entry.name != name) {
                self.bind(&name, sort);
                return name;
            }
        }
    }

    /// A new name, or a tuple of them.
    pub fn bindings(&mut self, sorts: Vec<Sort>) -> Pattern {
        let names = sorts.into_iter().enumerate().map(|(i, sort)| Pattern::Bind(self.binding(sort, i), None));
        let mut names: Vec<_> = names.collect();
        if names.len() == 1 { names.remove(0) } else { Pattern::Tuple(names) }
    }

    /// A name that is not hidden and whose sort is wanted, more often a recent one.
    pub fn name(&mut self, is_wanted: impl Fn(Sort) -> bool) -> Option<Name> {
        let is_hidden = |i: usize| self.scope[i + 1..].iter().any(|later| later.name == self.scope[i].name);
        let found: Vec<_> = (0..self.scope.len()).filter(|&i| is_wanted(self.scope[i].sort) && !is_hidden(i)).collect();
        let last = *found.last()?;
        let entry = &self.scope[if self.dice.one_in(3) { last } else { self.dice.pick(&found) }];
        self.used.extend(&entry.domains);
        Some(self.spelled(entry.name.clone()))
    }

    pub fn array(&mut self, ty: Type, rank: usize) -> Option<Expr> {
        self.name(|sort| sort == Sort::Variables(ty, rank)).map(Expr::Variable)
    }

    /// A variable, or where a named constraint has none of the type, an expression of one.
    pub fn variable(&mut self, ty: Type) -> Expr {
        self.array(ty, 0).unwrap_or_else(|| {
            let test = self.variable(Type::Int).infix(">", Expr::number(0));
            if ty == Type::Bool { test } else { Expr::If(ty, Box::new([test, self.constant(ty), self.constant(ty)])) }
        })
    }
}
