//! Casts and the methods of integers, on variables.

use proc_macro2::TokenStream;
use syn::parse_quote;

use super::expr::sum;
use super::types::INTEGERS;
use super::{Arithmetic, Expr, Fold, Item, Kind, List, Place, Resolver, Root, Rust, Step, Type};
use crate::errors::counted;
use crate::syntax::{self, Cursor, ExprKind, Method, Suffix};

/// Each method with how many arguments it takes.
const METHODS: [(&str, usize); 7] =
    [("abs", 0), ("abs_diff", 1), ("min", 1), ("max", 1), ("clamp", 2), ("pow", 1), ("contains", 1)];

/// A higher power of 2 is beyond the limit on values.
const HIGHEST_POWER: i128 = 62;

impl Resolver<'_> {
    /// What `expr` comes to, if it is one of Rust's own forms and has a variable in it.
    pub fn rust_form(&mut self, expr: &syntax::Expr) -> Option<Expr> {
        if matches!(expr.kind, ExprKind::Rust) && self.needs_the_language(expr, false) {
            return Some(match expr.cast() {
                Some((operand, ty)) => self.cast(&operand, &ty, expr.tokens.clone()),
                None => self.match_value(expr.matching()?.ok()?, &expr.tokens),
            });
        }
        let method = expr.method().filter(|_| !self.is_look_up(expr))?;
        let own = self.optional_method(&method, &expr.tokens).or_else(|| self.set_method(&method, &expr.tokens));
        own.or_else(|| self.consumed(&method, &expr.tokens)).or_else(|| self.method(&method, expr))
    }

    /// Whether it is data but for its indices, so that Rust can call its methods on each item.
    pub fn is_look_up(&self, expr: &syntax::Expr) -> bool {
        match &expr.kind {
            ExprKind::Indirect(inner) => self.is_look_up(inner),
            ExprKind::Postfix(root, suffixes) => {
                self.is_look_up(root)
                    && suffixes.iter().all(|suffix| match suffix {
                        Suffix::Index(_) => true,
                        Suffix::Call(group) => !self.may_hold_variable(&group.stream()),
                        Suffix::Member(tokens) => !self.may_hold_variable(tokens),
                    })
            }
            _ => !self.may_hold_variable(&expr.tokens),
        }
    }

    /// `operand as ty`. No integer changes by it, since nothing wraps.
    pub fn cast(&mut self, operand: &syntax::Expr, ty: &TokenStream, tokens: TokenStream) -> Expr {
        let name = syntax::text(ty.clone());
        if !INTEGERS.contains(&name.as_str()) {
            let hint = match name.as_str() {
                "f32" | "f64" => "; scale the other numbers to integers instead",
                "bool" => "; compare it, as in `x != 0`",
                _ => ", such as `i64`; a constraint needs no cast",
            };
            return self.invalid(ty, format_args!("a variable can be cast only to a primitive integer type{hint}"));
        }
        let mut value = self.value(operand);
        if value.is_look_up() {
            return value.each_item(Step::Cast(ty.clone()), Type::Int, tokens);
        }
        // It might be an enum, whose discriminants only its type can give.
        if matches!(value.ty, Type::Unknown) && !value.is_data {
            let message = "the type of this value is not known here; \
                 a number needs no cast, and an enum needs a `let` with its type";
            return self.invalid(operand, message);
        }
        let Type::Named { path, .. } = value.ty.clone() else {
            self.expect(&mut value, &Type::Int);
            // As a sum, a Boolean stays a Boolean inside.
            return sum(vec![(false, value)], tokens);
        };
        // A variable holds a variant's position, and a cast gives its discriminant.
        let data = |expr, steps| Place { root: Root::Data(Rust::generated(expr)), steps };
        let agree = data(parse_quote!(__csp::casts_to_position(|value: #path| value as i128)), Vec::new());
        let mut locals = Vec::new();
        let value = self.bind_operand(value, &mut locals);
        let step = if value.is_data() { Step::At(value.get()) } else { Step::Each };
        let table = data(parse_quote!(__csp::discriminants(|value: #path| value as i128)), vec![step]);
        let integer = |kind| Expr::new(kind, Type::Int, tokens.clone());
        let position = sum(vec![(false, value.get())], tokens.clone());
        let looked_up = if value.is_data() { Kind::Place(table) } else { Kind::Element(table, vec![value.get()]) };
        let agree = Expr::new(Kind::Place(agree), Type::Bool, tokens.clone());
        self.after(locals, integer(Kind::If(agree, position, integer(looked_up))))
    }

    fn method(&mut self, method: &Method, whole: &syntax::Expr) -> Option<Expr> {
        let &(name, arity) = METHODS.iter().find(|entry| method.name == entry.0)?;
        let Some(arguments) = self.errors.keep(Cursor::inside(&method.arguments, 0).list()) else {
            return Some(Expr::invalid(whole));
        };
        if arguments.len() != arity {
            let hint = if arguments.is_empty() && ["min", "max"].contains(&name) {
                format!("; for a list write `{name}(xs)` or `xs.iter().{name}().unwrap()`")
            } else {
                String::new()
            };
            return Some(
                self.invalid(&method.name, format_args!("`{name}` takes {}{hint}", counted(arity, "argument"))),
            );
        }
        let tokens = whole.tokens.clone();
        if name == "contains" {
            let value = self.value(&arguments[0]);
            return Some(self.membership(value, method.receiver.direct(), true, tokens));
        }
        let receiver = self.integer(&method.receiver);
        let integer = |kind| Expr::new(kind, Type::Int, tokens.clone());
        let extreme = |fold, a, b| {
            integer(Kind::Fold(
                fold,
                List { items: vec![Item::One(a), Item::One(b)], ty: Type::Int, tokens: tokens.clone() },
            ))
        };
        let mut argument = |position: usize| self.integer(&arguments[position]);
        Some(match name {
            "abs" => integer(Kind::Abs(receiver)),
            "abs_diff" => integer(Kind::Abs(sum(vec![(false, receiver), (true, argument(0))], tokens.clone()))),
            "min" => extreme(Fold::Min, receiver, argument(0)),
            "max" => extreme(Fold::Max, receiver, argument(0)),
            "clamp" => extreme(Fold::Min, extreme(Fold::Max, receiver, argument(0)), argument(1)),
            _ => match argument(0).literal() {
                Some(1) => sum(vec![(false, receiver)], tokens),
                Some(power @ 2..=HIGHEST_POWER) => {
                    let mut locals = Vec::new();
                    let base = self.bind_operand(receiver, &mut locals);
                    let times = |product, _| integer(Kind::Binary(Arithmetic::Product, product, base.get()));
                    self.after(locals, (1..power).fold(sum(vec![(false, base.get())], tokens.clone()), times))
                }
                _ => self.invalid(
                    &arguments[0],
                    format_args!(
                        "the exponent must be a literal from 1 to {HIGHEST_POWER}; \
                         for any other, index a `Vec` of the powers"
                    ),
                ),
            },
        })
    }
}
