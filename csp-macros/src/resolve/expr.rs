//! Expressions that come to one value.

use proc_macro2::TokenStream;

use super::forms::{has_own_form, is_float};
use super::place::Reached;
use super::{Arithmetic, Condition, Expr, Kind, Resolver, Type};
use crate::syntax::{self, Comparison, ExprKind, Operator, text};

/// Literals are folded only while they stay this small, so that later stages can multiply two.
const LARGEST_LITERAL: i128 = 1 << 62;

impl Expr {
    pub fn number(value: i128, tokens: TokenStream) -> Self {
        Self::new(Kind::Literal(value), Type::Int, tokens)
    }

    pub fn truth(value: bool, tokens: TokenStream) -> Self {
        Self::new(Kind::Literal(value.into()), Type::Bool, tokens)
    }

    /// One that has no value, and may stand for any type.
    pub fn undefined(tokens: TokenStream) -> Self {
        let zero = || Self::number(0, tokens.clone());
        Self::new(Kind::Binary(Arithmetic::Quotient, zero(), zero()), Type::Unknown, tokens)
    }

    /// `self + amount`.
    pub fn plus(self, amount: i128) -> Self {
        let tokens = self.tokens.clone();
        if amount == 0 { self } else { sum(vec![(false, self), (false, Self::number(amount, tokens.clone()))], tokens) }
    }

    /// `e`, if it is `e.plus(-1)`.
    pub fn successor(&self) -> Option<&Self> {
        let Kind::Sum(terms) = &*self.kind else { return None };
        let [(false, next), (false, amount)] = terms.as_slice() else { return None };
        (amount.literal() == Some(-1)).then_some(next)
    }

    fn small_literal(&self) -> Option<i128> {
        self.literal().filter(|value| (-LARGEST_LITERAL..=LARGEST_LITERAL).contains(value))
    }

    /// Whether it is a variable or data, and so needs no variable of its own.
    fn is_atomic(&self) -> bool {
        self.is_data || matches!(*self.kind, Kind::Place(_))
    }

    fn is_sum(&self) -> bool {
        match &*self.kind {
            Kind::Shared(shared) => shared.is_sum,
            kind => matches!(kind, Kind::Sum(_)),
        }
    }
}

pub(super) fn sum(terms: Vec<(bool, Expr)>, tokens: TokenStream) -> Expr {
    let folded = terms
        .iter()
        .map(|(minus, term)| term.small_literal().map(|value| if *minus { -value } else { value }))
        .sum::<Option<i128>>();
    match folded {
        Some(value) => folded_from(terms.into_iter().map(|term| term.1), Expr::number(value, tokens)),
        None => Expr::new(Kind::Sum(terms), Type::Int, tokens),
    }
}

/// `result`, which takes the place of some literals, with what is evaluated before those.
pub(super) fn folded_from(literals: impl IntoIterator<Item = Expr>, mut result: Expr) -> Expr {
    result.locals.splice(0..0, literals.into_iter().flat_map(|literal| literal.locals));
    result
}

impl Resolver<'_> {
    pub fn boolean(&mut self, expr: &syntax::Expr) -> Expr {
        self.typed(expr, &Type::Bool)
    }

    pub fn integer(&mut self, expr: &syntax::Expr) -> Expr {
        self.typed(expr, &Type::Int)
    }

    pub fn typed(&mut self, expr: &syntax::Expr, ty: &Type) -> Expr {
        let imported = matches!(ty, Type::Bool).then(|| self.imported_namesake(expr)).flatten();
        let mut value = imported.unwrap_or_else(|| self.value(expr));
        if matches!((ty, &value.ty, &*value.kind), (Type::Bool, Type::Int, Kind::Call(..))) {
            let message = "a `function` is an integer, but a `bool` is needed here; \
                compare it with something, or declare it as a `constraint`";
            value = self.invalid(expr, message);
        }
        self.expect(&mut value, ty);
        value
    }

    /// An integer that `new` can compute.
    pub fn data_number(&mut self, expr: &syntax::Expr) -> Expr {
        let value = self.integer(expr);
        self.data_only(value)
    }

    pub fn data_only(&mut self, value: Expr) -> Expr {
        if value.is_data { value } else { self.not_data(&value.tokens) }
    }

    pub fn not_data(&mut self, tokens: &TokenStream) -> Expr {
        let message = format!(
            "`{}` depends on a variable, but data is needed here: a value that is known when `new` runs",
            text(tokens.clone())
        );
        self.invalid(tokens, message)
    }

    /// Whether it cannot be left to Rust; with `calls`, a built-in function is enough for that.
    pub fn needs_the_language(&self, expr: &syntax::Expr, calls: bool) -> bool {
        if matches!(expr.kind, ExprKind::Rust) && expr.cast().is_none() {
            return self.is_own_match(expr);
        }
        self.may_hold_variable(&expr.tokens) || has_own_form(expr, calls) || self.calls_a_function(expr)
    }

    /// The condition of an `if`: plain Rust where it can be, and else an expression, perhaps of variables.
    pub fn condition(&mut self, expr: &syntax::Expr) -> Condition {
        if self.needs_the_language(expr, true) {
            Condition::Expr(self.boolean(expr))
        } else {
            Condition::Rust(self.rust(&expr.tokens))
        }
    }

    /// An expression of any type.
    pub fn value(&mut self, expr: &syntax::Expr) -> Expr {
        let tokens = expr.tokens.clone();
        match &expr.kind {
            ExprKind::Int(value) if *value >> 120 != 0 => {
                self.invalid(expr, "this number is too large; the limit is ±2^62")
            }
            ExprKind::Int(value) => Expr::number(*value, tokens),
            ExprKind::Bool(value) => Expr::truth(*value, tokens),
            ExprKind::Neg(_) | ExprKind::Chain(..) if is_float(expr) && !self.may_hold_variable(&tokens) => {
                self.reached(expr)
            }
            ExprKind::Neg(operand) => sum(vec![(true, self.integer(operand))], tokens),
            ExprKind::Not(operand) => {
                let operand = self.boolean(operand);
                self.negated(operand, tokens)
            }
            ExprKind::Indirect(inner) if !matches!(inner.kind, ExprKind::Path(_) | ExprKind::Postfix(..)) => {
                self.value(inner)
            }
            ExprKind::Chain(first, rest) => self.chain(expr, first, rest),
            ExprKind::Compare(comparison, a, b, equals) => {
                if let Some(equals) = equals {
                    self.errors.at(equals, "`=` assigns, and a constraint compares; did you mean `==`?");
                }
                let compared = self.compare_optionals(*comparison, [a, b], &tokens);
                let compared = compared.or_else(|| self.compare_as_sets(*comparison, [a, b], &tokens));
                if let Some(compared) = compared.or_else(|| self.compare_sequences(*comparison, (a, b), &tokens)) {
                    return compared;
                }
                let (a, b) = (self.value(a), self.value(b));
                self.comparison(*comparison, a, b, tokens)
            }
            ExprKind::In(value, set) => {
                let value = self.value(value);
                self.membership(value, set, false, tokens)
            }
            ExprKind::If(_, then, otherwise) if self.is_row(then) || self.is_row(otherwise) => self.chosen_row(&tokens),
            ExprKind::If(condition, then, otherwise) => {
                let (condition, mut then, mut otherwise) =
                    (self.boolean(condition), self.value(then), self.value(otherwise));
                let ty = Type::shared([&then.ty, &otherwise.ty].into_iter());
                self.expect(&mut then, &ty);
                self.expect(&mut otherwise, &ty);
                Expr::new(Kind::If(condition, then, otherwise), ty, tokens)
            }
            ExprKind::Range { .. } => self.invalid(expr, "expected one value, found a range; did you mean `in`?"),
            ExprKind::Array(_) | ExprKind::Generator(..)
                if self.may_hold_variable(&tokens) || has_own_form(expr, false) =>
            {
                self.not_one_value(&tokens)
            }
            _ if self.is_mapped(expr) => self.not_one_value(&tokens),
            _ => self.call(expr.direct()).unwrap_or_else(|| self.reached(expr)),
        }
    }

    /// Whether it is a list, or a choice of one.
    pub fn is_row(&self, expr: &syntax::Expr) -> bool {
        match &expr.kind {
            ExprKind::If(_, then, otherwise) => self.is_row(then) || self.is_row(otherwise),
            _ => self.is_list(expr),
        }
    }

    pub fn chosen_row(&mut self, tokens: &TokenStream) -> Expr {
        self.invalid(
            tokens,
            "this chooses a whole list, but only one value can be chosen; \
             choose each item, or put a constraint in each branch",
        )
    }

    fn not_one_value(&mut self, tokens: &TokenStream) -> Expr {
        self.invalid(
            tokens,
            "expected one value, found a list; index it, or use `sum`, `min`, `max`, `count`, `all` or `any`",
        )
    }

    fn reached(&mut self, expr: &syntax::Expr) -> Expr {
        match self.reach(expr) {
            Reached::Value(value) => value,
            Reached::Leaf(place) => Expr::new(Kind::Place(place), Type::Unknown, expr.tokens.clone()),
            Reached::Array(..) => self.not_one_value(&expr.tokens),
            Reached::Compound(handle) => self.not_a_value(&handle),
        }
    }

    fn chain(
        &mut self,
        whole: &syntax::Expr,
        first: &syntax::Expr,
        rest: &[(Operator, TokenStream, syntax::Expr)],
    ) -> Expr {
        let tokens = whole.tokens.clone();
        let operands = std::iter::once(first).chain(rest.iter().map(|link| &link.2));
        match rest.first() {
            Some((Operator::Bitwise, symbol, _)) if self.may_hold_variable(&tokens) => {
                let hint = match symbol.to_string().as_str() {
                    "&" => "; did you mean `&&`?",
                    "|" => "; did you mean `||`?",
                    "^" => "; for Booleans use `!=`",
                    _ => "; multiply or divide instead",
                };
                self.invalid(symbol, format_args!("variables have no bitwise operators{hint}"))
            }
            None | Some((Operator::Bitwise, ..)) => match (&first.kind, rest) {
                // Left to Rust, `1 << 40` would be an `i32` that overflows.
                (
                    &ExprKind::Int(value @ ..=LARGEST_LITERAL),
                    [(_, symbol, syntax::Expr { kind: ExprKind::Int(by @ 0..=63), .. })],
                ) if symbol.to_string() == "<<" && value << by <= 2 * LARGEST_LITERAL => {
                    Expr::number(value << by, tokens)
                }
                _ => self.reached(whole),
            },
            Some((operator @ (Operator::And | Operator::Or), ..)) => {
                connective(*operator == Operator::Or, operands.map(|operand| self.boolean(operand)).collect(), tokens)
            }
            Some((Operator::Add | Operator::Sub, ..)) => {
                let signs = std::iter::once(false).chain(rest.iter().map(|link| link.0 == Operator::Sub));
                sum(signs.zip(operands.map(|operand| self.integer(operand))).collect(), tokens)
            }
            Some(_) => rest.iter().fold(self.integer(first), |a, (operator, _, b)| {
                let b = self.integer(b);
                let arithmetic = match operator {
                    Operator::Mul => return self.product(a, b, tokens.clone()),
                    Operator::Div => Arithmetic::Quotient,
                    _ => Arithmetic::Remainder,
                };
                Expr::new(Kind::Binary(arithmetic, a, b), Type::Int, tokens.clone())
            }),
        }
    }

    /// `a * b`, where `a` is the first in the source.
    pub fn product(&mut self, a: Expr, b: Expr, tokens: TokenStream) -> Expr {
        let product = |a, b, tokens| Expr::new(Kind::Binary(Arithmetic::Product, a, b), Type::Int, tokens);
        match a.small_literal().zip(b.small_literal()).map(|(a, b)| a * b) {
            Some(value) if value.abs() <= LARGEST_LITERAL => folded_from([a, b], Expr::number(value, tokens)),
            _ if b.is_data && !a.is_data => {
                let mut locals = Vec::new();
                let a = self.in_turn(a, &b.tokens, &mut locals);
                self.after(locals, product(b, a, tokens))
            }
            _ => product(a, b, tokens),
        }
    }

    pub fn negated(&mut self, operand: Expr, tokens: TokenStream) -> Expr {
        let negation = match *operand.kind {
            Kind::Literal(value) => Expr::truth(value == 0, tokens),
            // Not on data, which may be only partly ordered.
            Kind::Compare(comparison, a, b) if !operand.is_data && !a.is_partial && !b.is_partial => {
                self.ordered(comparison.negated(), a, b, false, tokens)
            }
            _ => return Expr::new(Kind::Not(operand), Type::Bool, tokens),
        };
        self.after(operand.locals, negation)
    }

    /// `a` compared with `b`, whose types have yet to meet.
    pub fn comparison(&mut self, comparison: Comparison, a: Expr, b: Expr, tokens: TokenStream) -> Expr {
        let (mut a, mut b) = match self.compare_items(comparison, a, b, &tokens) {
            Ok(compared) => return compared,
            Err(operands) => *operands,
        };
        self.unify(&mut a, &mut b);
        self.compared(comparison, a, b, tokens)
    }

    /// `a` compared with `b`, which has the same type.
    pub fn compared(&mut self, comparison: Comparison, a: Expr, b: Expr, tokens: TokenStream) -> Expr {
        let is_symmetric = matches!(comparison, Comparison::Eq | Comparison::Ne);
        let swaps = is_symmetric && b.is_atomic() && !a.is_atomic() && !a.is_sum();
        self.ordered(comparison, a, b, swaps, tokens)
    }

    fn ordered(&mut self, comparison: Comparison, a: Expr, b: Expr, swaps: bool, tokens: TokenStream) -> Expr {
        let compare = |comparison, a, b| Expr::new(Kind::Compare(comparison, a, b), Type::Bool, tokens.clone());
        let (mut locals, (left, right)) = (Vec::new(), if swaps { (&b, &a) } else { (&a, &b) });
        let is_distance = |inner: &Expr| match &*inner.kind {
            Kind::Sum(terms) => !inner.is_data && !inner.is_partial && terms.iter().all(|term| term.1.is_atomic()),
            _ => false,
        };
        // `abs(x - y) != d` is two disequalities, which cost far less and prune more than an absolute value.
        if comparison == Comparison::Ne
            && (left.is_data && !left.is_partial)
            && matches!(&*right.kind, Kind::Abs(inner) if is_distance(inner) && !right.binds_names())
        {
            let [a, b] = [a, b].map(|mut operand| match *operand.kind {
                Kind::Abs(inner) if !operand.is_data => {
                    locals.append(&mut operand.locals);
                    self.bind_operand(inner, &mut locals)
                }
                _ => self.bind_operand(operand, &mut locals),
            });
            let (distance, inner) = if swaps { (b, a) } else { (a, b) };
            let minus = sum(vec![(true, distance.get())], tokens.clone());
            let both = vec![compare(comparison, inner.get(), distance.get()), compare(comparison, inner.get(), minus)];
            let negative = compare(Comparison::Lt, distance.get(), Expr::number(0, tokens.clone()));
            let either = connective(true, vec![negative, connective(false, both, tokens.clone())], tokens.clone());
            return self.after(locals, either);
        }
        if !swaps {
            return compare(comparison, a, b);
        }
        let a = self.in_turn(a, &b.tokens, &mut locals);
        self.after(locals, compare(comparison, b, a))
    }
}

/// `||` or `&&`. Data at the front becomes an `if`, so that the rest is posted as if it stood alone.
pub(super) fn connective(is_or: bool, mut operands: Vec<Expr>, tokens: TokenStream) -> Expr {
    let joined = |mut operands: Vec<Expr>| match operands.len() {
        // A Boolean at an index that is out of range is undefined by itself, and false as an operand.
        1 if !operands[0].is_partial => operands.remove(0),
        _ => Expr::new(if is_or { Kind::Or(operands) } else { Kind::And(operands) }, Type::Bool, tokens.clone()),
    };
    let rest = operands.split_off(operands.iter().take_while(|operand| operand.is_data).count());
    if operands.is_empty() || rest.is_empty() {
        operands.extend(rest);
        return joined(operands);
    }
    let (decided, rest) = (Expr::truth(is_or, tokens.clone()), joined(rest));
    let (then, otherwise) = if is_or { (decided, rest) } else { (rest, decided) };
    Expr::new(Kind::If(joined(operands), then, otherwise), Type::Bool, tokens)
}
