//! Closures that take or capture variables. The body of one is resolved at each call, with the names that were in scope
//! where it is defined.

use std::rc::Rc;

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use syn::parse_quote;

use super::binding::Inlined;
use super::bound::Bound;
use super::spelling::is_among;
use super::{Binding, Captures, Expr, Local, Names, Resolver, Rust, Value};
use crate::errors::{Errors, counted};
use crate::syntax::{self, Cursor};

/// The most calls of closures in one item, and the most that are open at once. Each is written out, so closures that
/// call each other twice would double the code at every level.
const MOST_CALLS: usize = 2000;
const DEEPEST: usize = 16;

impl Resolver<'_> {
    /// Resolves an item, and again for as long as that finds more closures that are called with variables.
    pub fn until_settled<T>(names: &Names, errors: &mut Errors, resolve: impl Fn(&mut Resolver<'_>) -> T) -> T {
        let mut inlined = Vec::new();
        loop {
            let (mut own, known) = (Errors::default(), inlined.len());
            let mut resolver = Resolver::new(names, &mut own);
            resolver.closures.inlined = inlined;
            let item = resolve(&mut resolver);
            inlined = resolver.closures.inlined;
            if inlined.len() == known {
                errors.append(own);
                return item;
            }
        }
    }

    /// Binds the closure that a `let` defines, unless it is none or is left to Rust.
    pub fn define_closure(&mut self, pattern: &syn::Pat, tokens: &TokenStream) -> Option<Rc<Captures>> {
        let (syn::Pat::Ident(name), written) = (pattern, syntax::named_closure(tokens)?) else { return None };
        let is_rust = self.is_plain_rust(tokens);
        if is_rust && !self.closures.inlined.contains(&key(&name.ident, tokens)) {
            return None;
        }
        let rust = is_rust.then(|| (pattern.clone(), self.rust(tokens)));
        let captures = Rc::new(Captures { rust, is_called_by_rust: false.into(), kept: Default::default() });
        let closure = |written| Inlined { written, depth: self.bindings.len(), captures: captures.clone() };
        let binding =
            self.errors.keep(written).map(closure).map_or(Binding::Invalid, |it| Binding::Closure(Rc::new(it)));
        self.bind(&name.ident, binding);
        self.bindings.last_mut()?.is_callable = true;
        Some(captures)
    }

    /// Whether Rust can take these tokens as they are. Unlike `is_beyond_rust`, it sees what their patterns bind.
    pub fn is_plain_rust(&mut self, tokens: &TokenStream) -> bool {
        if syntax::rust(tokens).is_err() {
            return false;
        }
        let closures = self.bindings.iter().filter_map(|entry| {
            if let Binding::Closure(it) = &entry.binding { Some(it.captures.clone()) } else { None }
        });
        let uncalled: Vec<_> = closures.filter(|captures| !captures.is_called_by_rust.get()).collect();
        let mut errors = Errors::default();
        let mut probe = Resolver::new(self.names, &mut errors);
        probe.bindings = std::mem::take(&mut self.bindings);
        probe.rust(tokens);
        self.bindings = probe.bindings;
        uncalled.iter().for_each(|captures| captures.is_called_by_rust.set(false));
        errors.len() == 0 && !self.mentions_penalty_call(tokens)
    }

    /// Notes that the name which was bound last is a closure of Rust's, if `tokens` are one.
    pub fn note_closure(&mut self, pattern: &syn::Pat, tokens: &TokenStream, value: &Value) {
        if let (Value::Rust(rust), syn::Pat::Ident(name), Some(entry)) = (value, pattern, self.bindings.last_mut()) {
            entry.is_callable = matches!(syntax::unparenthesised(&rust.expr), syn::Expr::Closure(_));
            entry.closure = syntax::named_closure(tokens).map(|_| key(&name.ident, tokens));
        }
    }

    /// The call of `closure` by the name `name`.
    pub fn inline(&mut self, closure: &Inlined, name: &Ident, group: &Group, tokens: &TokenStream) -> Expr {
        let (errors, parameters) = (self.errors.len(), &closure.written.parameters);
        let Some(arguments) = self.errors.keep(Cursor::inside(group, 0).list()) else { return Expr::invalid(tokens) };
        self.closures.calls += 1;
        if arguments.len() != parameters.len() {
            let takes = counted(parameters.len(), "argument");
            return self.invalid(group, format_args!("`{name}` takes {takes}, but has {} here", arguments.len()));
        } else if self.closures.calls > MOST_CALLS || self.closures.depth == DEEPEST {
            const TOO_MANY: &str =
                "closures call each other too often here; make this one a `function`, which is compiled once";
            let invalid = self.invalid(name, TOO_MANY);
            self.errors.keep_first(TOO_MANY);
            return invalid;
        }
        let mut locals = Vec::new();
        let values: Vec<_> = (arguments.iter().zip(parameters))
            .map(|(argument, (_, ty))| {
                self.evaluate((&argument.tokens, Ok(argument)), (ty.as_ref(), true), &mut locals)
            })
            .collect();
        let (later, hidden) = (self.bindings.split_off(closure.depth), self.closures.hidden.len());
        let (later_uses, uses) = std::mem::take(&mut self.uses).into_iter().partition(|it| it.0 >= closure.depth);
        self.uses = uses;
        self.closures.hidden.extend(later.iter().map(|entry| entry.name.clone()));
        self.closures.depth += 1;
        self.restore_captured(closure, &mut locals);
        let body = self.scoped(|this| {
            parameters.iter().zip(values).for_each(|((pattern, _), value)| this.name(pattern, value, &mut locals));
            this.body(&closure.written.body)
        });
        self.closures.depth -= 1;
        self.closures.hidden.truncate(hidden);
        self.bindings.extend(later);
        self.uses.extend::<Vec<_>>(later_uses);
        let is_sound = self.errors.len() == errors;
        self.errors.drop_repeated(errors);
        let value = self.after(locals, if is_sound { body } else { Expr::invalid(tokens) });
        Expr { tokens: tokens.clone(), ..value }
    }

    /// Brings back each name that the closure captures, and that Rust's scope at this call has another of.
    fn restore_captured(&mut self, closure: &Inlined, locals: &mut Vec<Local>) {
        let mut seen: Vec<Ident> = closure.written.parameters.iter().flat_map(|it| Bound::by(&it.0)).collect();
        for name in names_in(&closure.written.body.tokens) {
            let is_local = match self.lookup(&name) {
                Some(Binding::Closure(other)) => other.captures.is_called_by_rust.get(),
                binding => {
                    matches!(binding, Some(Binding::Data | Binding::Variables { .. } | Binding::Compound { .. }))
                }
            };
            if !is_local || is_among(&name, &seen) || !is_among(&name, &self.closures.hidden) {
                continue;
            }
            let mut kept = closure.captures.kept.borrow_mut();
            let known = kept.iter().find(|it| is_among(&name, std::slice::from_ref(&it.0))).map(|it| it.1.clone());
            let local = known.unwrap_or_else(|| {
                kept.push((name.clone(), self.local_name()));
                kept[kept.len() - 1].1.clone()
            });
            locals.push(Local::Let(Box::new((
                parse_quote!(#name),
                None,
                Value::Rust(Rust::generated(parse_quote!(#local))),
            ))));
            seen.push(name);
        }
    }
}

/// What tells a closure from the others of its item.
fn key(name: &Ident, tokens: &TokenStream) -> String {
    format!("{name} {:?} {tokens}", name.span().start())
}

/// The names among `tokens` that are no fields or methods.
pub(super) fn names_in(tokens: &TokenStream) -> Vec<Ident> {
    let (mut names, mut dots) = (Vec::new(), 0);
    for token in tokens.clone() {
        match &token {
            TokenTree::Group(group) => names.extend(names_in(&group.stream())),
            TokenTree::Ident(name) if dots != 1 => names.push(name.clone()),
            _ => {}
        }
        dots = if matches!(token, TokenTree::Punct(punct) if punct.as_char() == '.') { dots + 1 } else { 0 };
    }
    names
}
