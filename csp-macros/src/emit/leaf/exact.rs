//! Arithmetic and comparisons on data whose type the macro cannot see. The runtime's `exact` does the work.
//!
//! Each operation is written twice: for integers by name, and for any other type as a closure with the user's
//! operator. Its operands are written once.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::visit_mut::VisitMut;
use syn::{BinOp, Expr};

use super::{Reading, Rewriter};
use crate::emit::tokens::at;
use crate::resolve::INTEGERS;
use crate::syntax::{is_arithmetic, is_named, needs_a_type, unparenthesised};

/// The methods of integers that are exact, with their arguments, and whether they can overflow by themselves.
const METHODS: [(&str, usize, bool); 6] = [
    ("abs", 0, true),
    ("pow", 1, true),
    ("abs_diff", 1, false),
    ("clamp", 2, false),
    ("min", 1, false),
    ("max", 1, false),
];

/// Whether it is made of literals alone, which the compiler checks for overflow.
fn is_literal(expr: &Expr) -> bool {
    match unparenthesised(expr) {
        Expr::Lit(_) => true,
        Expr::Unary(unary) => is_literal(&unary.expr),
        Expr::Binary(binary) => is_literal(&binary.left) && is_literal(&binary.right),
        _ => false,
    }
}

fn is_float(expr: &Expr) -> bool {
    match unparenthesised(expr) {
        Expr::Lit(literal) => matches!(literal.lit, syn::Lit::Float(_)),
        Expr::Cast(cast) => is_one_of(&cast.ty, &["f32", "f64"]),
        _ => false,
    }
}

/// Whether it is plainly no variant of an enum.
fn is_no_variant(expr: &Expr) -> bool {
    match unparenthesised(expr) {
        Expr::Cast(_) | Expr::Binary(_) => true,
        Expr::MethodCall(call) => call.method == "len",
        Expr::Reference(reference) => is_no_variant(&reference.expr),
        other => is_literal(other),
    }
}

fn is_one_of(name: impl ToTokens, names: &[&str]) -> bool {
    names.contains(&name.into_token_stream().to_string().as_str())
}

/// The one expression of a branch.
fn only(expr: &Expr) -> Option<&Expr> {
    match expr {
        Expr::Block(block) => only_in(&block.block),
        _ => Some(expr),
    }
}

fn only_in(block: &syn::Block) -> Option<&Expr> {
    if let [syn::Stmt::Expr(only, None)] = block.stmts.as_slice() { Some(only) } else { None }
}

/// The array that `expr` writes out, as an array or by `vec!`.
fn written(expr: &Expr) -> Option<Expr> {
    match unparenthesised(expr) {
        array @ (Expr::Array(_) | Expr::Repeat(_)) => Some(array.clone()),
        Expr::Macro(syn::ExprMacro { mac, .. }) if mac.path.is_ident("vec") => {
            let items = &mac.tokens;
            syn::parse2(quote!([#items])).ok()
        }
        _ => None,
    }
}

fn items(array: &Expr) -> Vec<&Expr> {
    match array {
        Expr::Array(array) => array.elems.iter().collect(),
        Expr::Repeat(repeat) => vec![&repeat.expr],
        _ => Vec::new(),
    }
}

/// A call of one of [`METHODS`], or of the function with its name in `cmp` or an integer type, or of `from` there.
struct Call<'a> {
    name: &'a Ident,
    operands: Vec<&'a Expr>,
    function: Option<&'a Expr>,
}

impl<'a> Call<'a> {
    fn of(expr: &'a Expr) -> Option<Self> {
        let call = match expr {
            Expr::MethodCall(call) if call.turbofish.is_none() => Self {
                name: &call.method,
                operands: [&*call.receiver].into_iter().chain(&call.args).collect(),
                function: None,
            },
            Expr::Call(call) => {
                let Expr::Path(path) = &*call.func else { return None };
                let mut names = path.path.segments.iter().rev().map(|segment| &segment.ident);
                let (name, owner) = (names.next()?, names.next()?);
                (is_one_of(owner, &INTEGERS) || owner == "cmp").then_some(())?;
                Self { name, operands: call.args.iter().collect(), function: Some(&call.func) }
            }
            _ => return None,
        };
        let is_known = METHODS.iter().any(|method| call.name == method.0 && call.operands.len() == method.1 + 1)
            || call.name == "from" && call.function.is_some() && call.operands.len() == 1;
        (is_known && !call.operands.iter().any(|it| needs_a_type(it) || is_float(it))).then_some(call)
    }

    fn selects(&self) -> bool {
        self.name == "min" || self.name == "max"
    }
}

impl Rewriter<'_> {
    /// Whether `expr` is an operation whose result may differ from Rust's.
    fn is_operation(self, expr: &Expr) -> bool {
        let is_exact = self.reading == Reading::Exact;
        match unparenthesised(expr) {
            _ if self.reading == Reading::Rust || is_literal(expr) => false,
            Expr::Binary(binary) => {
                let sides = [&binary.left, &binary.right];
                is_exact && is_arithmetic(binary) && !sides.iter().any(|side| needs_a_type(side) || is_float(side))
            }
            Expr::Unary(unary) => is_exact && matches!(unary.op, syn::UnOp::Neg(_)) && !is_float(&unary.expr),
            Expr::Cast(cast) => {
                (is_one_of(&cast.ty, &INTEGERS) || is_one_of(&cast.ty, &["f32", "f64"])) && self.is_exact(&cast.expr)
            }
            other => Call::of(other).is_some_and(|call| {
                is_exact && METHODS.iter().any(|method| call.name == method.0 && method.2)
                    || call.selects() && !call.operands.iter().any(|it| is_no_variant(it))
                    || call.operands.iter().any(|operand| self.is_exact(operand))
            }),
        }
    }

    /// Whether `expr` is such an operation, or picks the result of one.
    pub(super) fn is_exact(self, expr: &Expr) -> bool {
        match unparenthesised(expr) {
            Expr::If(syn::ExprIf { then_branch, else_branch: Some((_, otherwise)), .. }) => {
                only_in(then_branch).zip(only(otherwise)).is_some_and(|(a, b)| self.is_exact(a) || self.is_exact(b))
            }
            Expr::Match(choice) => {
                let arms: Option<Vec<_>> = choice.arms.iter().map(|arm| only(&arm.body)).collect();
                arms.is_some_and(|arms| arms.into_iter().any(|arm| self.is_exact(arm)))
            }
            index @ Expr::Index(_) => self.rank(index) == Some((0, true)),
            other => self.is_operation(other),
        }
    }

    /// How deep the written arrays of `expr` go, less its indices, and whether an item down there is exact.
    fn rank(self, expr: &Expr) -> Option<(usize, bool)> {
        if let Expr::Index(index) = unparenthesised(expr) {
            let (rank, is_exact) = self.rank(&index.expr).filter(|_| !self.in_closure)?;
            return Some((rank.checked_sub(usize::from(!matches!(*index.index, Expr::Range(_))))?, is_exact));
        }
        let array = written(expr)?;
        let rows: Option<Vec<_>> =
            items(&array).into_iter().map(|item| written(item).and_then(|_| self.rank(item))).collect();
        Some(match rows.filter(|rows| !rows.is_empty() && rows.iter().all(|row| row.0 == rows[0].0)) {
            Some(rows) => (rows[0].0 + 1, rows.iter().any(|row| row.1)),
            None => (1, items(&array).into_iter().any(|item| self.is_exact(item))),
        })
    }

    /// `expr` with an `Exact` for each item `rank` deep.
    fn exact_items(self, expr: &Expr, rank: usize) -> TokenStream {
        match (unparenthesised(expr), written(expr)) {
            _ if rank == 0 => self.exact(expr),
            (Expr::Index(index), _) => self.indexed(index),
            (is_vec, Some(array)) => {
                let each = items(&array).into_iter().map(|item| self.exact_items(item, rank - 1));
                let vec = matches!(is_vec, Expr::Macro(_)).then(|| quote!(::std::vec!));
                let length =
                    if let Expr::Repeat(syn::ExprRepeat { len, .. }) = &array { Some(quote!(; #len)) } else { None };
                quote_spanned!(at(expr)=> #vec [#(#each),* #length])
            }
            _ => self.value(expr),
        }
    }

    fn indexed(self, index: &syn::ExprIndex) -> TokenStream {
        let rank = self.rank(&index.expr).map_or(0, |rank| rank.0);
        self.checked(&self.exact_items(&index.expr, rank), &index.index, false)
    }

    /// `expr` as a number or as a list of them, which need not fit their type.
    pub fn numbers(self, expr: &Expr) -> TokenStream {
        if let Some(number) = self.number(expr) {
            return number;
        }
        if let Some((rank, true)) = self.rank(expr) {
            return self.exact_items(expr, rank);
        }
        let mut expr = unparenthesised(expr).clone();
        if let Expr::MethodCall(call) = &mut expr
            && let (true, Some(Expr::Closure(closure))) = (call.method == "map", call.args.first_mut())
            && let Some(body) = only(&closure.body).filter(|body| self.in_closure().is_exact(body))
            && matches!(closure.output, syn::ReturnType::Default)
        {
            *closure.body = Expr::Verbatim(self.in_closure().exact(body));
        }
        let value = self.value(&expr);
        if matches!(expr, Expr::Path(_)) { value } else { quote_spanned!(at(&expr)=> (#value)) }
    }

    /// The `Exact` of `expr` with a value, if it may differ from Rust's.
    pub fn number(self, expr: &Expr) -> Option<TokenStream> {
        let exact = self.is_exact(expr).then(|| self.exact(expr))?;
        Some(self.attempt(quote_spanned!(at(expr)=> #exact.defined())))
    }

    /// The `Exact` of any `expr`.
    pub(super) fn exact(mut self, whole: &Expr) -> TokenStream {
        let expr = unparenthesised(whole);
        let raw = match expr {
            Expr::Macro(call) if is_one_of(&call.mac.path, &["panic", "unreachable", "todo", "unimplemented"]) => {
                return quote!(#call);
            }
            _ if !self.is_exact(expr) => {
                let value = self.value(expr);
                quote!(__csp::exact::Exact::new(#value))
            }
            Expr::If(syn::ExprIf { cond, then_branch, else_branch, .. }) => {
                let (condition, inner) = (self.value(cond), self.enclosed());
                let then = only_in(then_branch).map(|then| self.exact(then));
                let otherwise = else_branch.as_ref().and_then(|it| only(&it.1)).map(|it| inner.exact(it));
                return quote!((if #condition { #then } else { #otherwise }));
            }
            Expr::Match(choice) => {
                let mut choice = choice.clone();
                self.match_heads(&mut choice);
                for arm in &mut choice.arms {
                    let inner = if matches!(*arm.body, Expr::Block(_)) { self.enclosed() } else { self };
                    *arm.body = Expr::Verbatim(only(&arm.body).map(|body| inner.exact(body)).unwrap_or_default());
                    arm.comma.get_or_insert_default();
                }
                return quote!((#choice));
            }
            Expr::Index(index) => {
                let item = self.indexed(index);
                return quote!(::core::clone::Clone::clone(&#item));
            }
            Expr::Cast(syn::ExprCast { expr, ty, .. }) => {
                let operand = self.exact(expr);
                quote!(#operand.cast(|__value| __value as #ty, |__value| __value as #ty))
            }
            Expr::Unary(syn::ExprUnary { op, expr, .. }) => {
                self.apply("compute", quote!(__csp::exact::neg), &[expr], 0, |it| quote!(#op #(#it)*))
            }
            Expr::Binary(syn::ExprBinary { left, op, right, .. }) => {
                self.apply("compute", function_for(op), &[left, right], 0, |it| between(it, op))
            }
            _ => Call::of(expr).map(|call| self.call(&call)).unwrap_or_default(),
        };
        quote_spanned!(at(whole)=> __csp::typed!(#raw))
    }

    fn call(&mut self, call: &Call<'_>) -> TokenStream {
        let Call { name, function, .. } = *call;
        let exact = format_ident!("{name}");
        let (route, exact) = if call.selects() {
            ("select", quote!(::core::cmp::#exact))
        } else {
            ("compute", quote!(__csp::exact::#exact))
        };
        self.apply(route, exact, &call.operands, function.is_none().into(), |operands| match (function, operands) {
            (None, [receiver, arguments @ ..]) => quote!(#receiver.#name(#(#arguments),*)),
            _ => quote!(#function(#(#operands),*)),
        })
    }

    /// A call of the runtime's `route`. The first `lent` operands are not moved, as Rust may only borrow them.
    fn apply(
        self,
        route: &str,
        exact: TokenStream,
        operands: &[&Expr],
        lent: usize,
        rust: impl FnOnce(&[TokenStream]) -> TokenStream,
    ) -> TokenStream {
        let names: Vec<_> =
            operands.iter().enumerate().map(|(n, it)| format_ident!("__operand{n}", span = at(it))).collect();
        let operand = |(position, (expr, name)): (usize, (&&Expr, &Ident))| {
            let is_place = match unparenthesised(expr) {
                Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Deref(_)),
                other => matches!(other, Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Verbatim(_)),
            };
            if position >= lent || !is_place || self.is_exact(expr) {
                return (self.exact(expr), quote!(#name));
            }
            let place = self.value(expr);
            let borrowed = quote!(__csp::typed!(__csp::exact::Exact::new(&#place)));
            // A later operand may change what a name holds, as it may in Rust if that is a number.
            if is_named(expr) {
                (quote!(#borrowed.detached()), quote_spanned!(at(expr)=> (#place)))
            } else {
                (borrowed, quote_spanned!(at(expr)=> (*#name)))
            }
        };
        let (operands, uses): (Vec<_>, Vec<_>) = operands.iter().zip(&names).enumerate().map(operand).unzip();
        let (route, rust) = (format_ident!("{route}"), rust(&uses));
        self.attempt(quote!(__csp::exact::#route((#(#operands,)*), #exact, |(#(#names,)*)| #rust)))
    }

    /// What `expr` comes to, with the type that it has in Rust, if it is an operation of the language's.
    pub(super) fn operation(self, expr: &Expr) -> Option<TokenStream> {
        let code = match expr {
            Expr::Paren(_) | Expr::Group(_) => return None,
            _ if self.reading == Reading::Rust => return None,
            _ if self.is_operation(expr) => {
                let exact = self.exact(expr);
                self.attempt(quote!(#exact.rust()))
            }
            Expr::Binary(binary) => self.comparison(binary).or_else(|| self.shift(binary))?,
            Expr::Range(range) => self.range(range, "until")?,
            Expr::MethodCall(call) if call.method == "contains" && call.args.len() == 1 => self.contains(call)?,
            _ => return None,
        };
        Some(quote_spanned!(at(expr)=> (#code)))
    }

    /// Whether Rust might compare these otherwise than the language; `is_ordering` unless only for equality.
    fn differs(self, operands: &[&Expr], is_ordering: bool) -> bool {
        let may_be_variants = is_ordering && !operands.iter().any(|operand| is_no_variant(operand));
        (may_be_variants || operands.iter().any(|it| self.is_exact(it))) && !operands.iter().any(|it| needs_a_type(it))
    }

    fn comparison(self, syn::ExprBinary { left, op, right, .. }: &syn::ExprBinary) -> Option<TokenStream> {
        let is_ordering = matches!(op, BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_));
        (is_ordering || matches!(op, BinOp::Eq(_) | BinOp::Ne(_))).then_some(())?;
        if parts_of(left, right).is_none() {
            let operands = [&**left, &**right];
            let test = || self.apply("test", function_for(op), &operands, 2, |it| between(it, op));
            return self.differs(&operands, is_ordering).then(test);
        }
        let mut pairs = Vec::new();
        let [a, b] = paired(left, right, &mut pairs);
        let is_open = pairs.iter().flatten().any(|part| needs_a_type(part.1));
        (!is_open && pairs.iter().any(|[a, b]| self.differs(&[a.1, b.1], is_ordering))).then_some(())?;
        let in_order = [0, 1].into_iter().flat_map(|side| pairs.iter().map(move |pair| &pair[side]));
        let (names, parts): (Vec<_>, Vec<_>) = in_order.map(|(name, part)| (name, self.exact(part))).unzip();
        // Rust would stop at the first parts that differ, and so miss an undefined one.
        let defined = names.iter().map(|name| self.attempt(quote!(#name.has_value())));
        Some(quote!(match (#(#parts,)*) { (#(#names,)*) => #(#defined)&* && #a #op #b }))
    }

    fn shift(self, binary: &syn::ExprBinary) -> Option<TokenStream> {
        let syn::ExprBinary { left, op, right, .. } = binary;
        let is_shift = matches!(op, BinOp::Shl(_) | BinOp::Shr(_)) && self.reading == Reading::Exact;
        (is_shift && !is_literal(right) && !needs_a_type(left) && !needs_a_type(right)).then(|| {
            let (left, right) = (self.exact(left), self.exact(right));
            self.attempt(quote!(#left.shift(#right, |__value, __amount| __value #op __amount)))
        })
    }

    /// A range with exact ends. `half_open` names the way to make one that leaves out its end.
    fn range(self, range: &syn::ExprRange, half_open: &str) -> Option<TokenStream> {
        let (start, end) =
            range.start.as_deref().zip(range.end.as_deref()).filter(|it| self.differs(&[it.0, it.1], false))?;
        let method = format_ident!(
            "{}",
            if matches!(range.limits, syn::RangeLimits::Closed(_)) { "through" } else { half_open }
        );
        let (start, end) = (self.exact(start), self.exact(end));
        Some(self.attempt(quote!(#start.#method(#end))))
    }

    /// What a loop runs over. Only there is the type of a range of no account.
    pub fn iterator(self, expr: &Expr) -> TokenStream {
        let range = if let Expr::Range(range) = unparenthesised(expr) { self.range(range, "before") } else { None };
        let value = range.unwrap_or_else(|| self.value(expr));
        if matches!(expr, Expr::Struct(_)) { quote!((#value)) } else { value }
    }

    fn contains(mut self, call: &syn::ExprMethodCall) -> Option<TokenStream> {
        let (name, argument) = (&call.method, &call.args[0]);
        let (value, lend) = match unparenthesised(argument) {
            Expr::Reference(it) if it.mutability.is_none() && (self.is_exact(&it.expr) || is_literal(&it.expr)) => {
                (&*it.expr, Some(quote!(&)))
            }
            _ => (argument, None),
        };
        if let Expr::Range(syn::ExprRange { start, limits, end, .. }) = unparenthesised(&call.receiver) {
            let operands: Vec<&Expr> = start.iter().chain(end).map(|end| &**end).chain([value]).collect();
            let (lo, hi) = (start.as_ref().map(|_| quote!(__lo)), end.as_ref().map(|_| quote!(__hi)));
            let names = lo.iter().chain(&hi);
            let exact = quote!(|[#(#names,)* __value]| (#lo #limits #hi).contains(&__value));
            let rust = |it: &[TokenStream]| {
                let (lo, hi, value) = (lo.as_ref().and(it.first()), hi.as_ref().and(it.iter().nth_back(1)), it.last());
                quote!((#lo #limits #hi).#name(#lend #value))
            };
            return (operands.len() > 1 && self.differs(&operands, true))
                .then(|| self.apply("test", exact, &operands, 0, rust));
        }
        if let (Some((1, true)), Expr::Reference(value)) = (self.rank(&call.receiver), unparenthesised(argument)) {
            let (items, value) = (self.exact_items(&call.receiver, 1), self.exact(&value.expr));
            return Some(self.attempt(quote!(__csp::exact::contains(&#items, #value))));
        }
        self.is_exact(value).then_some(())?;
        let mut set = call.receiver.clone();
        self.visit_expr_mut(&mut set);
        let value = self.exact(value);
        let test = quote!(#value.is_in(__set, |__set, __value| __set.#name(#lend __value), __csp::has!()));
        let test = self.attempt(test);
        lend.is_some().then(|| quote!(match &#set { __set => #test }))
    }
}

/// The parts of two tuples or two arrays that are written out, side by side.
fn parts_of<'a>(a: &'a Expr, b: &'a Expr) -> Option<impl Iterator<Item = (&'a Expr, &'a Expr)>> {
    let (a, b) = match (unparenthesised(a), unparenthesised(b)) {
        (Expr::Tuple(a), Expr::Tuple(b)) => (&a.elems, &b.elems),
        (Expr::Array(a), Expr::Array(b)) => (&a.elems, &b.elems),
        _ => return None,
    };
    (a.len() == b.len()).then(|| a.iter().zip(b))
}

/// `a` and `b` with a name for each innermost part. `pairs` gets those names with their parts.
fn paired<'a>(a: &'a Expr, b: &'a Expr, pairs: &mut Vec<[(Ident, &'a Expr); 2]>) -> [TokenStream; 2] {
    let Some(parts) = parts_of(a, b) else {
        let name = |side, part: &'a Expr| (format_ident!("__{side}{}", pairs.len(), span = at(part)), part);
        let pair = [name("left", a), name("right", b)];
        let names = pair.each_ref().map(|part| part.0.to_token_stream());
        pairs.push(pair);
        return names;
    };
    let parts: Vec<_> = parts.map(|(a, b)| paired(a, b, pairs)).collect();
    [0, 1].map(|side| {
        let parts = parts.iter().map(|pair| &pair[side]);
        if matches!(unparenthesised(a), Expr::Tuple(_)) { quote!((#(#parts,)*)) } else { quote!([#(#parts),*]) }
    })
}

fn between(operands: &[TokenStream], operator: &BinOp) -> TokenStream {
    let (a, b) = (&operands[0], &operands[1]);
    quote!(#a #operator #b)
}

/// The runtime's function for an operator on integers.
fn function_for(operator: &BinOp) -> TokenStream {
    const NAMES: [(&str, &str); 11] = [
        ("+", "add"),
        ("-", "sub"),
        ("*", "mul"),
        ("/", "div"),
        ("%", "rem"),
        ("==", "eq"),
        ("!=", "ne"),
        ("<", "lt"),
        ("<=", "le"),
        (">", "gt"),
        (">=", "ge"),
    ];
    let name = NAMES.iter().find(|entry| is_one_of(operator, &[entry.0])).map(|entry| format_ident!("{}", entry.1));
    quote!(__csp::exact::#name)
}
