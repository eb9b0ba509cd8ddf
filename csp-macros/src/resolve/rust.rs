//! Plain Rust inside a model: it may hold no variable, unless a loop runs over them.

use proc_macro2::{Ident, TokenStream};
use syn::visit_mut::{self, VisitMut};

use super::bound::{Bound, bindings_in};
use super::globals::FUNCTIONS;
use super::spelling::is_among;
use super::types::INTEGERS;
use super::{Binding, Compound, Condition, Resolver, Rust};
use crate::syntax::as_match;

/// Methods that give the same items again.
const SAME_ITEMS: [&str; 9] = ["iter", "into_iter", "copied", "cloned", "clone", "rev", "skip", "take", "step_by"];

const OTHER_PRIMITIVES: [&str; 5] = ["bool", "char", "f32", "f64", "str"];

/// Finds the variables in a piece of Rust.
struct Scan<'a, 'b> {
    resolver: &'a mut Resolver<'b>,
    /// What the Rust binds anywhere.
    bound: Vec<Ident>,
    /// What it has bound at the place at hand.
    shadowed: Vec<Ident>,
    arrays: Vec<Ident>,
    functions: Vec<Ident>,
    /// What to advise, inside a closure or a block.
    hint: &'static str,
    /// Whether a variable there has been reported, which is enough.
    has_refused: bool,
}

impl Scan<'_, '_> {
    /// What an expression comes to, if variables may stand in it.
    fn shape(&mut self, expr: &mut syn::Expr) -> Binding {
        match expr {
            syn::Expr::Path(path) => {
                let name = path.path.get_ident().filter(|name| !is_among(name, &self.shadowed));
                let binding = name.and_then(|name| self.resolver.lookup(name)).cloned().unwrap_or(Binding::Data);
                if let Binding::Closure(closure) = &binding
                    && closure.captures.rust.is_some()
                {
                    closure.captures.is_called_by_rust.set(true);
                    return Binding::Data;
                } else if matches!(binding, Binding::Matched { .. } | Binding::Closure(_)) {
                    return self.refuse(&syn::Expr::Path(path.clone()));
                }
                self.arrays.extend(name.filter(|_| !matches!(binding, Binding::Data)).cloned());
                binding
            }
            syn::Expr::Paren(inner) => self.shape(&mut inner.expr),
            syn::Expr::Group(inner) => self.shape(&mut inner.expr),
            syn::Expr::Reference(reference) => {
                let shape = self.shape(&mut reference.expr);
                if !matches!(shape, Binding::Data) {
                    // Handles are `Copy`, so nothing is borrowed.
                    *expr = (*reference.expr).clone();
                }
                shape
            }
            syn::Expr::Index(index) => {
                self.visit_expr_mut(&mut index.index);
                match self.shape(&mut index.expr) {
                    shape if matches!(*index.index, syn::Expr::Range(_)) => shape,
                    map if map.values().is_some() => {
                        index.attrs.push(syn::parse_quote!(#[keyed]));
                        map.indexed().unwrap_or(Binding::Invalid)
                    }
                    shape => self.resolver.item_of(shape, &index.expr),
                }
            }
            syn::Expr::Field(field) => match (self.shape(&mut field.base), &field.member) {
                (shape @ (Binding::Data | Binding::Invalid), _) => shape,
                (shape, syn::Member::Named(name)) if matches!(shape.single(), Some(Compound::Part(_))) => {
                    shape.field(name).unwrap_or_else(|| {
                        self.resolver.errors.at(name, format_args!("this part has no variable `{name}`"));
                        Binding::Invalid
                    })
                }
                (shape, _) => {
                    if let Binding::Variables { ty, rank: 0, .. } = &shape {
                        self.resolver.may_be_part(ty);
                    }
                    self.refuse(&field.base)
                }
            },
            syn::Expr::Tuple(tuple) => combined(tuple.elems.iter_mut().map(|part| self.shape(part)).collect()),
            syn::Expr::Array(array) => {
                let shapes: Vec<Binding> = array.elems.iter_mut().map(|item| self.shape(item)).collect();
                match self.resolver.merged(shapes, array) {
                    Binding::Data => Binding::Data,
                    shape => Binding::Sequence(Box::new(shape)),
                }
            }
            syn::Expr::MethodCall(call) => {
                let shape = self.method(call);
                // Handles are copies already.
                if matches!(shape, Binding::Sequence(_)) && (call.method == "copied" || call.method == "cloned") {
                    *expr = (*call.receiver).clone();
                }
                shape
            }
            syn::Expr::Macro(call) => self.macro_call(call),
            syn::Expr::Closure(_) | syn::Expr::Block(_) if self.hint.is_empty() => {
                self.hint = if matches!(expr, syn::Expr::Block(_)) {
                    "a block is plain Rust; name its parts with `let` before it"
                } else {
                    "this closure is plain Rust; write a generator, an `if let` or a `constraint`"
                };
                self.descend(expr);
                (self.hint, self.has_refused) = ("", false);
                Binding::Data
            }
            syn::Expr::Call(call) => {
                if let syn::Expr::Path(path) = &*call.func
                    && let Some(name) = path.path.get_ident()
                    && FUNCTIONS.iter().any(|function| name == function)
                    && name != "holds"
                    && !is_among(name, &self.bound)
                    && self.resolver.lookup(name).is_none()
                {
                    self.functions.push(name.clone());
                }
                visit_mut::visit_expr_call_mut(self, call);
                Binding::Data
            }
            _ => {
                self.descend(expr);
                Binding::Data
            }
        }
    }

    /// Visits the parts of `expr`, each with the names that Rust has in scope there.
    fn descend(&mut self, expr: &mut syn::Expr) {
        let outer = self.shadowed.len();
        match expr {
            syn::Expr::Let(test) => {
                self.visit_expr_mut(&mut test.expr);
                // The names last until the end of the branch or the loop that this is the condition of.
                return self.visit_pat_mut(&mut test.pat);
            }
            syn::Expr::Binary(_) => return visit_mut::visit_expr_mut(self, expr),
            syn::Expr::If(choice) => {
                self.visit_expr_mut(&mut choice.cond);
                self.visit_block_mut(&mut choice.then_branch);
                self.shadowed.truncate(outer);
                choice.else_branch.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
            }
            syn::Expr::ForLoop(each) => {
                self.visit_expr_mut(&mut each.expr);
                self.visit_pat_mut(&mut each.pat);
                self.visit_block_mut(&mut each.body);
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
        self.shadowed.truncate(outer);
    }

    fn macro_call(&mut self, call: &syn::ExprMacro) -> Binding {
        if let Some(test) = as_match(&call.mac) {
            let mut test = test.into();
            let mut bound = Bound(std::mem::take(&mut self.bound));
            bound.visit_expr_mut(&mut test);
            self.bound = bound.0;
            self.descend(&mut test);
        } else if self.bound.is_empty() && self.resolver.may_hold_variable(&quote::quote!(#call)) {
            self.resolver.errors.at(call, "a macro takes only data here, and this one is given a variable");
            return Binding::Invalid;
        }
        Binding::Data
    }

    fn method(&mut self, call: &mut syn::ExprMethodCall) -> Binding {
        let (receiver, method) = (self.shape(&mut call.receiver), call.method.to_string());
        if let ("zip" | "chain", Some(other)) = (method.as_str(), call.args.first_mut()) {
            let other = self.shape(other);
            let items = vec![self.resolver.item_of(receiver, &call.receiver), self.resolver.item_of(other, &call.args)];
            return sequence(if method == "zip" { combined(items) } else { self.resolver.merged(items, call) });
        }
        call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
        if matches!(receiver, Binding::Data | Binding::Invalid) {
            return receiver;
        }
        if method == "iter" && matches!(receiver, Binding::Sequence(_)) {
            // A Rust array would lend its handles, and they are wanted by value.
            call.method = Ident::new("into_iter", call.method.span());
        }
        let (is_array, values) = (receiver.array_item().is_some(), receiver.values());
        match method.as_str() {
            _ if receiver.tells_data(&call.method) => Binding::Data,
            "values" if values.is_some() => values.unwrap_or(Binding::Invalid),
            _ if !is_array
                && values.is_none()
                && matches!(receiver, Binding::Variables { .. } | Binding::Compound { .. }) =>
            {
                self.refuse(&call.receiver)
            }
            "len" | "is_empty" => Binding::Data,
            "windows" | "chunks" if is_array => sequence(receiver),
            "enumerate" => sequence(combined(vec![Binding::Data, self.resolver.item_of(receiver, &call.receiver)])),
            "flatten" => {
                let row = self.resolver.item_of(receiver, &call.receiver);
                sequence(self.resolver.item_of(row, &call.receiver))
            }
            _ if SAME_ITEMS.contains(&method.as_str()) => sequence(self.resolver.item_of(receiver, &call.receiver)),
            _ => {
                let advice = if method == "filter_map" {
                    "write a generator with `if let`"
                } else {
                    "write a generator, or name the list with `let` first"
                };
                let message = format!("variables take no `{method}` here; {advice}");
                self.resolver.errors.at(&call.method, message);
                Binding::Invalid
            }
        }
    }

    fn refuse(&mut self, expr: &syn::Expr) -> Binding {
        let shown = crate::syntax::text(quote::ToTokens::to_token_stream(expr));
        let why =
            if self.hint.is_empty() { "data is needed here: a value that is known when `new` runs" } else { self.hint };
        if !std::mem::replace(&mut self.has_refused, !self.hint.is_empty()) {
            self.resolver.errors.at(expr, format_args!("`{shown}` is a variable, but {why}"));
        }
        Binding::Invalid
    }
}

impl VisitMut for Scan<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
        if !matches!(self.shape(expr), Binding::Data | Binding::Invalid) {
            self.refuse(expr);
        }
    }

    fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
        self.shadowed.extend(bindings_in(pattern));
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        let outer = self.shadowed.len();
        visit_mut::visit_arm_mut(self, arm);
        self.shadowed.truncate(outer);
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        let outer = self.shadowed.len();
        visit_mut::visit_block_mut(self, block);
        self.shadowed.truncate(outer);
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        local.init.iter_mut().for_each(|init| self.visit_local_init_mut(init));
        self.visit_pat_mut(&mut local.pat);
    }

    // An item sees no local, and so no variable.
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

/// Whether the scan has found `index` to be of a map of variables.
pub fn is_keyed(index: &syn::ExprIndex) -> bool {
    index.attrs.iter().any(|attribute| attribute.path().is_ident("keyed"))
}

pub fn combined(parts: Vec<Binding>) -> Binding {
    if parts.iter().all(|part| matches!(part, Binding::Data)) { Binding::Data } else { Binding::Tuple(parts) }
}

fn sequence(item: Binding) -> Binding {
    if matches!(item, Binding::Data | Binding::Invalid) { item } else { Binding::Sequence(Box::new(item)) }
}

impl Resolver<'_> {
    /// Rust that must hold no variable.
    pub fn rust(&mut self, tokens: &TokenStream) -> Rust {
        self.scan(tokens, |scan, expr| {
            scan.visit_expr_mut(expr);
            Binding::Data
        })
        .0
    }

    /// Rust that may hold variables, with what it comes to.
    pub fn rust_with_variables(&mut self, tokens: &TokenStream) -> (Rust, Binding) {
        self.scan(tokens, |scan, expr| scan.shape(expr))
    }

    fn scan(
        &mut self,
        tokens: &TokenStream,
        walk: impl FnOnce(&mut Scan<'_, '_>, &mut syn::Expr) -> Binding,
    ) -> (Rust, Binding) {
        let Some(mut expr) = self.errors.keep(crate::syntax::rust(tokens)) else {
            return (Rust::generated(syn::Expr::Verbatim(TokenStream::new())), Binding::Invalid);
        };
        let mut bound = Bound::default();
        bound.visit_expr_mut(&mut expr);
        let mut scan = Scan {
            resolver: self,
            bound: bound.0,
            shadowed: Vec::new(),
            arrays: Vec::new(),
            functions: Vec::new(),
            hint: "",
            has_refused: false,
        };
        let shape = walk(&mut scan, &mut expr);
        let Scan { arrays, functions, .. } = scan;
        (Rust { calls_an_item: self.calls_an_item(&expr), expr: Box::new(expr), arrays, functions }, shape)
    }

    fn calls_an_item(&self, expr: &syn::Expr) -> bool {
        let syn::Expr::Call(call) = expr else { return false };
        let syn::Expr::Path(syn::ExprPath { path, qself: None, .. }) = &*call.func else { return false };
        if path.get_ident().is_some_and(|name| self.imports.has_function(&super::spelling(name))) {
            return false;
        }
        let is_module = |name: String| {
            name.starts_with(char::is_lowercase) && !INTEGERS.iter().chain(&OTHER_PRIMITIVES).any(|ty| name == *ty)
        };
        path.get_ident().is_none_or(|name| self.lookup(name).is_none())
            && path.segments.iter().all(|segment| segment.arguments.is_none())
            && path.segments.iter().rev().skip(1).all(|segment| is_module(segment.ident.to_string()))
    }

    /// What looping over something gives.
    pub fn item_of(&mut self, shape: Binding, tokens: impl quote::ToTokens) -> Binding {
        match shape {
            Binding::Variables { ty, rank: rank @ 1.., partial } => Binding::Variables { ty, rank: rank - 1, partial },
            Binding::Sequence(item) => *item,
            Binding::Data | Binding::Invalid => shape,
            Binding::Compound { item, rank: rank @ 1.. } => Binding::Compound { item, rank: rank - 1 },
            Binding::Compound { item, .. } => {
                let message = match &*item {
                    Compound::Map(value) => return Binding::Tuple(vec![Binding::Data, value.clone()]),
                    Compound::Set(_) | Compound::Optional(_) => {
                        "variables decide which items this has, so a loop can run over it, \
                             but no adapter other than `filter` and `map`"
                            .to_owned()
                    }
                    Compound::Part(_) => format!("expected an array, found {}", item.describe()),
                };
                self.errors.at(tokens, message);
                Binding::Invalid
            }
            Binding::Variables { .. } | Binding::Matched { .. } | Binding::Closure(_) | Binding::Tuple(_) => {
                self.errors.at(tokens, "expected an array, found a single variable");
                Binding::Invalid
            }
        }
    }

    /// The one shape of the items of an array.
    pub fn merged(&mut self, shapes: Vec<Binding>, tokens: &impl quote::ToTokens) -> Binding {
        let mut shapes = shapes.into_iter();
        let first = shapes.next().unwrap_or(Binding::Data);
        shapes.fold(first, |a, b| match (a, b) {
            (Binding::Invalid, _) | (_, Binding::Invalid) => Binding::Invalid,
            (Binding::Data, Binding::Data) => Binding::Data,
            (Binding::Variables { ty, rank, partial }, Binding::Variables { ty: other, rank: same, partial: also })
                if rank == same =>
            {
                let common = ty.common(&other);
                self.check_type(&common, &other, &tokens.to_token_stream());
                Binding::variables(common, rank, partial || also)
            }
            (Binding::Compound { item, rank }, Binding::Compound { item: other, rank: same })
                if rank == same && item.describe() == other.describe() =>
            {
                if let (Compound::Optional(a), Compound::Optional(b)) | (Compound::Set(a), Compound::Set(b)) =
                    (&*item, &*other)
                {
                    self.check_type(a, b, &tokens.to_token_stream());
                }
                Binding::Compound { item, rank }
            }
            (Binding::Tuple(a), Binding::Tuple(b)) if a.len() == b.len() => Binding::Tuple(
                a.into_iter().zip(b).map(|pair| self.merged(Vec::from(<[_; 2]>::from(pair)), tokens)).collect(),
            ),
            (Binding::Sequence(a), Binding::Sequence(b)) => sequence(self.merged(vec![*a, *b], tokens)),
            _ => {
                self.errors.at(
                    tokens,
                    "these items differ in shape: all must be data, all single variables, or all arrays of one depth",
                );
                Binding::Invalid
            }
        })
    }

    /// Binds the names of each `let` in a condition on data.
    pub fn bind_condition(&mut self, condition: &Condition) {
        let Condition::Rust(rust) = condition else { return };
        let mut open = vec![&*rust.expr];
        while let Some(expr) = open.pop() {
            match expr {
                syn::Expr::Let(binding) => {
                    Bound::by(&binding.pat).iter().for_each(|name| self.bind(name, Binding::Data))
                }
                syn::Expr::Binary(both) => open.extend([&*both.left, &*both.right]),
                _ => {}
            }
        }
    }

    /// Binds the names of a pattern, and takes `&` out of it where it matches a handle.
    pub fn bind_pattern(&mut self, pattern: &mut syn::Pat, shape: Binding) {
        match (&mut *pattern, shape) {
            (_, shape @ (Binding::Data | Binding::Invalid)) => {
                let mut pattern = pattern.clone();
                if !matches!(pattern, syn::Pat::Ident(_)) {
                    self.read_pattern(&mut pattern);
                }
                Bound::by(&pattern).iter().for_each(|name| self.bind(name, shape.clone()));
            }
            (syn::Pat::Wild(_), _) => {}
            (syn::Pat::Reference(reference), shape) => {
                *pattern = (*reference.pat).clone();
                self.bind_pattern(pattern, shape);
            }
            (
                syn::Pat::Ident(name),
                shape @ (Binding::Variables { .. } | Binding::Compound { .. } | Binding::Matched { .. }),
            ) => self.bind(&name.ident, shape),
            (syn::Pat::Tuple(tuple), Binding::Tuple(parts)) if tuple.elems.len() == parts.len() => {
                tuple.elems.iter_mut().zip(parts).for_each(|(pattern, part)| self.bind_pattern(pattern, part));
            }
            (syn::Pat::Slice(slice), Binding::Sequence(item)) => {
                slice.elems.iter_mut().for_each(|pattern| self.bind_pattern(pattern, (*item).clone()))
            }
            (written, shape) => {
                let message = if matches!(shape.single(), Some(Compound::Optional(_))) {
                    "variables decide whether this has a value; write `if let Some(..) = .. { .. }` around what needs it"
                } else if matches!(written, syn::Pat::Slice(_)) {
                    "an array of variables takes no slice pattern; index it, as in `let (a, b) = (pair[0], pair[1]);`"
                } else {
                    "this pattern must give each variable, or each array of variables, a name of its own"
                };
                self.errors.at(&*pattern, message);
                self.bind_pattern(pattern, Binding::Invalid);
            }
        }
    }
}
