//! Iterator adapters over variables, such as `xs.iter().map(|x| x + 1).sum()`, which become generators.

use proc_macro2::TokenStream;
use syn::parse_quote;

use super::decided::Iteration;
use super::expr::connective;
use super::{Binding, Clause, Condition, Expr, Fold, Item, Kind, List, Place, Resolver, Rust, Type};
use crate::syntax::{self, Closure, Comparison, Cursor, ExprKind, Method};

/// Methods that leave the items as they are.
const NEUTRAL: [&str; 6] = ["collect", "copied", "cloned", "iter", "into_iter", "to_vec"];

/// `source.filter(..).filter(..).map(..)`.
struct Chain {
    source: syntax::Expr,
    filters: Vec<Method>,
    /// A `map`, a `flat_map`, an `all` or an `any`.
    last: Option<Method>,
}

impl Resolver<'_> {
    /// The call of one of `names` that `expr` ends in, unless it is plain Rust.
    fn stage(&self, expr: &syntax::Expr, names: &[&str]) -> Option<Method> {
        let method = expr.method().filter(|_| self.may_hold_variable(&expr.tokens) && !self.is_look_up(expr))?;
        if method.is_any_of(&NEUTRAL) {
            self.stage(&method.receiver, names)
        } else {
            method.is_any_of(names).then_some(method)
        }
    }

    fn filtered(&self, mut source: syntax::Expr, last: Option<Method>) -> Chain {
        let mut filters = Vec::new();
        while let Some(filter) = self.stage(&source, &["filter"]) {
            source = filter.receiver.clone();
            filters.insert(0, filter);
        }
        Chain { source, filters, last }
    }

    fn mapped(&self, expr: &syntax::Expr) -> Chain {
        let last = self.stage(expr, &["map", "flat_map"]);
        self.filtered(last.as_ref().map_or(expr, |last| &last.receiver).clone(), last)
    }

    /// Whether it is a list that a `map` or a `filter` makes of variables.
    pub fn is_mapped(&self, expr: &syntax::Expr) -> bool {
        self.stage(expr.direct(), &["map", "flat_map", "filter"]).is_some()
    }

    /// The list that [`Self::is_mapped`] has found.
    pub fn mapped_list(&mut self, expr: &syntax::Expr) -> List {
        self.generator(&self.mapped(expr.direct()), None, &expr.tokens)
    }

    /// The value that a method such as `sum` makes of an iterator.
    pub fn consumed(&mut self, method: &Method, tokens: &TokenStream) -> Option<Expr> {
        let is_bare = |method: &Method| method.arguments.stream().is_empty();
        let (fold, chain) = match method.name.to_string().as_str() {
            "sum" => (Fold::Sum, self.mapped(&method.receiver)),
            "count" => (Fold::Count, self.filtered(method.receiver.clone(), None)),
            name @ ("all" | "any") => (
                if name == "all" { Fold::All } else { Fold::Any },
                self.filtered(method.receiver.clone(), Some(method.clone())),
            ),
            "unwrap" | "expect" | "unwrap_or" | "unwrap_or_default" => {
                let extreme = self.stage(&method.receiver, &["min", "max"]).filter(is_bare)?;
                (if extreme.name == "min" { Fold::Min } else { Fold::Max }, self.mapped(&extreme.receiver))
            }
            _ => return None,
        };
        let list = self.generator(&chain, Some(fold), tokens);
        let value = self.fold(fold, list, tokens);
        Some(if method.is_any_of(&["unwrap_or", "unwrap_or_default"]) { self.or_else(value, method) } else { value })
    }

    /// `value` where it is defined, and else the argument of `method`, or 0.
    fn or_else(&mut self, value: Expr, method: &Method) -> Expr {
        let (tokens, mut locals) = (value.tokens.clone(), Vec::new());
        let value = self.bind_operand(value, &mut locals);
        let written = (method.name == "unwrap_or").then(|| Cursor::inside(&method.arguments, 0).whole(Cursor::expr));
        let otherwise = match written.and_then(|written| self.errors.keep(written)) {
            Some(written) => self.integer(&written),
            None => Expr::number(0, tokens.clone()),
        };
        let is_defined = match *value.get().kind {
            Kind::Shared(shared) => Kind::Defined(shared),
            _ => Kind::Compare(Comparison::Eq, value.get(), value.get()),
        };
        let choice = Kind::If(Expr::new(is_defined, Type::Bool, tokens.clone()), value.get(), otherwise);
        self.after(locals, Expr::new(choice, Type::Int, tokens))
    }

    /// The items of a chain, as `fold` wants them.
    fn generator(&mut self, chain: &Chain, fold: Option<Fold>, tokens: &TokenStream) -> List {
        let invalid = || List::of(Expr::invalid(tokens));
        if let Some(earlier) = self.stage(&chain.source, &["map", "flat_map"]) {
            self.errors
                .at(&earlier.name, "no adapter may follow a `map` of variables; name its result with `let` first");
            return invalid();
        }
        let (Iteration { pattern, items, guard }, item) = self.unbound_iteration(parse_quote!(__item), &chain.source);
        let (mut clauses, mut guards) = (vec![Clause::For(Box::new(pattern), items)], Vec::from_iter(guard));
        for filter in &chain.filters {
            let Some(closure) = self.errors.keep(filter.closure()) else { return invalid() };
            let guard = self.filter(closure, &item);
            if guard.is_data {
                clauses.push(Clause::If(Condition::Expr(guard)));
            } else {
                guards.push(guard);
            }
        }
        let guard = (!guards.is_empty()).then(|| connective(false, guards, tokens.clone()));
        let mut inner = match (&chain.last, fold) {
            (_, Some(Fold::Count)) => {
                let counted = guard.unwrap_or_else(|| Expr::truth(true, tokens.clone()));
                return List::generated(clauses, List::of(counted));
            }
            (Some(last), _) => match self.errors.keep(last.closure()) {
                Some(closure) => self.applied(closure, &item, last.name == "flat_map"),
                None => return invalid(),
            },
            (None, _)
                if matches!(
                    item,
                    Binding::Tuple(_)
                        | Binding::Sequence(_)
                        | Binding::Variables { rank: 1.., .. }
                        | Binding::Compound { .. }
                ) =>
            {
                let message =
                    "each of these items has several values; `map` it to one, or loop over all and use an `if`";
                return List::of(self.invalid(&chain.source, message));
            }
            (None, _) => {
                let body = syntax::Expr { kind: ExprKind::Path(parse_quote!(__item)), tokens: parse_quote!(__item) };
                let mut list = self.applied(Closure { pattern: parse_quote!(__item), body }, &item, false);
                for_each_value(&mut list, &mut |value| value.tokens = chain.source.tokens.clone());
                list.tokens = chain.source.tokens.clone();
                list
            }
        };
        if let Some(fold) = fold {
            self.expect_items(&mut inner, if matches!(fold, Fold::All | Fold::Any) { &Type::Bool } else { &Type::Int });
        }
        let inner = match guard {
            Some(guard) => self.guarded(Vec::new(), guard, inner),
            None => inner,
        };
        List::generated(clauses, inner)
    }

    /// What a closure gives for the item at hand. It is a loop of one turn, so that the closure's names stay inside.
    fn applied(&mut self, Closure { mut pattern, body }: Closure, item: &Binding, is_flat: bool) -> List {
        self.scoped(|this| {
            this.bind_pattern(&mut pattern, item.clone());
            let list = if is_flat { this.decided_list(&body) } else { List::of(this.value(&body)) };
            List::generated(vec![Clause::For(Box::new(pattern), Rust::generated(parse_quote!([__item])))], list)
        })
    }

    /// Whether the item at hand passes a filter, whose closure takes it by reference.
    fn filter(&mut self, Closure { mut pattern, body }: Closure, item: &Binding) -> Expr {
        self.scoped(|this| {
            let is_borrowed = !matches!(pattern, syn::Pat::Reference(_));
            this.bind_pattern(&mut pattern, item.clone());
            let items = if matches!(item, Binding::Data) {
                parse_quote!([&__item])
            } else {
                if is_borrowed {
                    borrow_data(&mut pattern, item);
                }
                parse_quote!([__item])
            };
            let passes = match this.condition(&body) {
                Condition::Expr(passes) => passes,
                Condition::Rust(rust) => {
                    let place = Place::of(rust);
                    Expr::new(Kind::Place(place), Type::Bool, body.tokens.clone())
                }
            };
            let list = List::generated(vec![Clause::For(Box::new(pattern), Rust::generated(items))], List::of(passes));
            Expr::new(Kind::Fold(Fold::Any, list), Type::Bool, body.tokens.clone())
        })
    }
}

fn for_each_value(list: &mut List, change: &mut dyn FnMut(&mut Expr)) {
    for item in &mut list.items {
        match item {
            Item::One(value) => change(value),
            Item::Generator(_, inner) => for_each_value(inner, change),
            _ => {}
        }
    }
}

/// Binds the data in a tuple by reference, as Rust does when it matches a reference to the tuple.
fn borrow_data(pattern: &mut syn::Pat, shape: &Binding) {
    match (pattern, shape) {
        (syn::Pat::Ident(name), Binding::Data) => name.by_ref = Some(syn::Token![ref](name.ident.span())),
        (syn::Pat::Tuple(tuple), Binding::Tuple(parts)) => {
            tuple.elems.iter_mut().zip(parts).for_each(|(pattern, part)| borrow_data(pattern, part));
        }
        _ => {}
    }
}
