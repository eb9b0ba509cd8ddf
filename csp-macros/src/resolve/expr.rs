//! Expressions that come to one value.

use proc_macro2::{TokenStream, TokenTree};

use super::place::Reached;
use super::{Arithmetic, Condition, Expr, Item, Kind, List, Resolver, Type};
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
}

pub(super) fn sum(terms: Vec<(bool, Expr)>, tokens: TokenStream) -> Expr {
    let folded = terms
        .iter()
        .map(|(minus, term)| term.small_literal().map(|value| if *minus { -value } else { value }))
        .sum::<Option<i128>>();
    Expr::new(folded.map_or(Kind::Sum(terms), Kind::Literal), Type::Int, tokens)
}

/// Whether it is plainly floating point, whose arithmetic is left to Rust.
pub(super) fn is_float(expr: &syntax::Expr) -> bool {
    match &expr.kind {
        ExprKind::Neg(inner) | ExprKind::Postfix(inner, _) => is_float(inner),
        ExprKind::Chain(first, rest) => is_float(first) || rest.iter().any(|link| is_float(&link.2)),
        ExprKind::Path(path) => path.segments.iter().any(|segment| is_float_type(&segment.ident)),
        ExprKind::Rust => ends_in_float(&expr.tokens),
        _ => false,
    }
}

fn is_float_type(name: &proc_macro2::Ident) -> bool {
    name == "f32" || name == "f64"
}

/// Whether the tokens are a float literal, or a cast to a float.
fn ends_in_float(tokens: &TokenStream) -> bool {
    match tokens.clone().into_iter().last() {
        Some(TokenTree::Group(group)) => ends_in_float(&group.stream()),
        Some(TokenTree::Literal(literal)) => matches!(syn::Lit::new(literal), syn::Lit::Float(_)),
        Some(TokenTree::Ident(name)) => is_float_type(&name),
        _ => false,
    }
}

/// Whether it holds a generator or `in`, which Rust does not have; with `calls`, any built-in function.
pub(super) fn has_own_form(expr: &syntax::Expr, calls: bool) -> bool {
    let any = |exprs: &[&syntax::Expr]| exprs.iter().any(|expr| has_own_form(expr, calls));
    match &expr.kind {
        ExprKind::In(..) | ExprKind::Generator(..) => true,
        ExprKind::Neg(a) | ExprKind::Not(a) => any(&[a]),
        ExprKind::Rust => expr.cast().is_some_and(|(operand, _)| has_own_form(&operand, false)),
        ExprKind::Compare(_, a, b, equals) => equals.is_some() || any(&[a, b]),
        ExprKind::If(a, b, c) => any(&[a, b, c]),
        ExprKind::Chain(first, rest) => any(&[first]) || rest.iter().any(|link| any(&[&link.2])),
        ExprKind::Array(items) => items.iter().any(|item| any(&[item])),
        ExprKind::Postfix(root, suffixes) => match (root.name(), suffixes.as_slice()) {
            (Some(name), [syntax::Suffix::Call(group)])
                if super::globals::FUNCTIONS.iter().any(|function| name == function) =>
            {
                calls
                    || syntax::Cursor::inside(group, 0)
                        .list()
                        .is_ok_and(|arguments| arguments.iter().any(|argument| any(&[argument])))
            }
            _ => false,
        },
        _ => false,
    }
}

impl Resolver<'_> {
    pub fn boolean(&mut self, expr: &syntax::Expr) -> Expr {
        self.typed(expr, &Type::Bool)
    }

    pub fn integer(&mut self, expr: &syntax::Expr) -> Expr {
        self.typed(expr, &Type::Int)
    }

    pub fn typed(&mut self, expr: &syntax::Expr, ty: &Type) -> Expr {
        let mut value = self.value(expr);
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
        self.may_hold_variable(&expr.tokens) || has_own_form(expr, calls)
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
                negated(operand, tokens)
            }
            ExprKind::Indirect(inner) if !matches!(inner.kind, ExprKind::Path(_) | ExprKind::Postfix(..)) => {
                self.value(inner)
            }
            ExprKind::Chain(first, rest) => self.chain(expr, first, rest),
            ExprKind::Compare(comparison, a, b, equals) => {
                if let Some(equals) = equals {
                    self.errors.at(equals, "`=` assigns, and a constraint compares; did you mean `==`?");
                }
                if let Some(compared) = self.compare_sequences(*comparison, (a, b), &tokens) {
                    return compared;
                }
                let (mut a, mut b) = (self.value(a), self.value(b));
                if let Some(compared) = super::look_up::compared(*comparison, &a, &b, &tokens) {
                    return compared;
                }
                self.unify(&mut a, &mut b);
                compared(*comparison, a, b, tokens)
            }
            ExprKind::In(value, set) => self.membership(value, set, tokens),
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
        self.invalid(tokens, "this chooses a whole list, but only one value can be chosen; choose each item, or put a constraint in each branch")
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
                let kind = match (operator, a.small_literal().zip(b.small_literal())) {
                    (Operator::Mul, Some((a, b))) if (a * b).abs() <= LARGEST_LITERAL => Kind::Literal(a * b),
                    (Operator::Mul, _) if b.is_data && !a.is_data => Kind::Binary(Arithmetic::Product, b, a),
                    (Operator::Mul, _) => Kind::Binary(Arithmetic::Product, a, b),
                    (Operator::Div, _) => Kind::Binary(Arithmetic::Quotient, a, b),
                    _ => Kind::Binary(Arithmetic::Remainder, a, b),
                };
                Expr::new(kind, Type::Int, tokens.clone())
            }),
        }
    }

    pub fn membership(&mut self, value: &syntax::Expr, set: &syntax::Expr, tokens: TokenStream) -> Expr {
        let mut value = self.value(value);
        if let ExprKind::Range { start, end, inclusive } = &set.kind
            && self.may_hold_variable(&set.tokens)
        {
            self.expect(&mut value, &Type::Int);
            let start = start.as_ref().map(|start| self.integer(start));
            let end = end.as_ref().map(|end| self.integer(end).plus(i128::from(*inclusive) - 1));
            return match (start, end) {
                (Some(start), Some(end)) => Expr::new(Kind::Between(value, start, end), Type::Bool, tokens),
                (Some(start), None) => compared(Comparison::Ge, value, start, tokens),
                (None, end) => compared(Comparison::Le, value, end.unwrap_or_else(|| Expr::invalid(set)), tokens),
            };
        }
        if self.is_look_up(set) && self.may_hold_variable(&set.tokens) {
            let errors = self.errors.len();
            match self.value(set) {
                _ if self.errors.len() > errors => return Expr::invalid(tokens),
                sets if sets.is_look_up() => return super::look_up::membership(value, sets, tokens),
                _ => {}
            }
        }
        let mut set = self.list(set);
        let ty = value.ty.compared(&set.ty);
        self.expect(&mut value, &ty);
        self.expect_items(&mut set, &ty);
        if set.is_data() { Expr::new(Kind::In(value, set), Type::Bool, tokens) } else { among(value, set, tokens) }
    }
}

/// Membership in a list with variables. Its ranges are tested apart, so that they need not be spelled out.
fn among(value: Expr, set: List, tokens: TokenStream) -> Expr {
    let boolean = |kind| Expr::new(kind, Type::Bool, tokens.clone());
    let list = |items: &[Item]| List { items: items.to_vec(), ..set.clone() };
    let (ranges, others): (Vec<_>, Vec<_>) =
        set.items.iter().cloned().partition(|item| matches!(item, Item::Range(..)));
    if ranges.is_empty() {
        return boolean(Kind::Among(value, set));
    }
    // Either part has a 0 that is added to it, unless it is undefined.
    let zero = || Expr::number(0, tokens.clone());
    let with_zero = |items: &[Item]| list(&[items, &[Item::One(zero())]].concat());
    let mut operands = vec![boolean(Kind::In(zero(), with_zero(&ranges)))];
    operands.extend(set.is_partial().then(|| boolean(Kind::Among(zero(), with_zero(&others)))));
    let either = vec![boolean(Kind::In(value.clone(), list(&ranges))), boolean(Kind::Among(value, list(&others)))];
    operands.push(connective(true, either, tokens.clone()));
    connective(false, operands, tokens)
}

pub(super) fn negated(operand: Expr, tokens: TokenStream) -> Expr {
    match *operand.kind {
        Kind::Literal(value) => Expr::truth(value == 0, tokens),
        // Not on data, which may be only partly ordered.
        Kind::Compare(comparison, a, b) if !operand.is_data && !a.is_partial && !b.is_partial => {
            compared(comparison.negated(), a, b, tokens)
        }
        _ => Expr::new(Kind::Not(operand), Type::Bool, tokens),
    }
}

pub(super) fn compared(comparison: Comparison, a: Expr, b: Expr, tokens: TokenStream) -> Expr {
    let is_symmetric = matches!(comparison, Comparison::Eq | Comparison::Ne);
    let (a, b) = if is_symmetric && b.is_atomic() && !a.is_atomic() && !matches!(*a.kind, Kind::Sum(_)) {
        (b, a)
    } else {
        (a, b)
    };
    // `abs(x - y) != d` is two disequalities, which cost far less and prune more than an absolute value.
    if let (Comparison::Ne, Kind::Abs(inner)) = (comparison, &*b.kind)
        && a.is_data
        && !a.is_partial
        && matches!(&*inner.kind, Kind::Sum(terms) if !inner.is_data && !inner.is_partial && terms.iter().all(|term| term.1.is_atomic()))
    {
        let compare = |comparison, a, b| Expr::new(Kind::Compare(comparison, a, b), Type::Bool, tokens.clone());
        let minus = sum(vec![(true, a.clone())], tokens.clone());
        let both = vec![compare(comparison, inner.clone(), a.clone()), compare(comparison, inner.clone(), minus)];
        let negative = compare(Comparison::Lt, a, Expr::number(0, tokens.clone()));
        return connective(true, vec![negative, connective(false, both, tokens.clone())], tokens);
    }
    Expr::new(Kind::Compare(comparison, a, b), Type::Bool, tokens)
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
