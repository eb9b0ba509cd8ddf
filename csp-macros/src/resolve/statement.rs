//! Models and their statements.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::bound::Bound;
use super::declare::Declaration;
use super::globals::{ORDERS, SPLITS};
use super::operand::has_mut;
use super::scope::Surroundings;
use super::{
    Arm, Binding, Condition, Kind, Model, Propagate, Resolver, Site, Split, Statement, StatementKind, Value, attributes,
};
use crate::errors::suggestion;
use crate::syntax::{self, StatementKind as Written, text};

impl Resolver<'_> {
    pub fn model(
        mut self,
        mut head: syntax::Head,
        generics: syn::Generics,
        parameters: Vec<syn::PatType>,
        body: Vec<syntax::Statement>,
    ) -> Model {
        attributes::take_propagate(&mut head.attributes, &[], self.errors);
        for parameter in &parameters {
            let first = self.bindings.len();
            Bound::by(&parameter.pat).iter().for_each(|name| self.bind(name, Binding::Data));
            self.bindings[first..]
                .iter_mut()
                .for_each(|entry| entry.is_callable = is_function(&parameter.ty, &generics));
            self.may_mutate |= has_mut(&quote!(#parameter));
        }
        for statement in &body {
            match &statement.kind {
                Written::Var { names, .. } => self.declared.extend(names.iter().map(|name| name.unraw().to_string())),
                Written::Item(item) if self.names.predicates.keep(&statement.attributes) == Some(true) => {
                    self.constants.extend(syn::parse2(item.clone()).map(|item: syn::ItemConst| item.ident.unraw()));
                }
                _ => {}
            }
        }
        self.imports = super::imports::Imports::of(&body);
        let body = self.statements(body, Surroundings::default());
        self.finish_imports();
        let Self { fields, items, imports, sites, maximize, assertions, .. } = self;
        Model { head, generics, parameters, fields, items, has_imports: imports.any, body, sites, maximize, assertions }
    }

    pub fn statements(&mut self, statements: Vec<syntax::Statement>, around: Surroundings) -> Vec<Statement> {
        self.scoped(|this| {
            let resolve = |statement| Some((this.bindings.len(), this.configured(statement, around)?));
            let mut resolved: Vec<_> = statements.into_iter().filter_map(resolve).collect();
            for (position, statement) in &mut resolved {
                if let StatementKind::Let { pattern, value: Value::Named { list, .. }, .. } = &mut statement.kind
                    && Bound::by(pattern).len() == 1
                {
                    this.settle_by_use(list, *position);
                }
            }
            resolved.into_iter().map(|entry| entry.1).collect()
        })
    }

    /// Another site for the same statement, for a part of it that is posted by itself.
    pub fn copy_site(&mut self, site: usize) -> usize {
        let Site { span, text, label, .. } = &self.sites[site];
        self.sites.push(Site { span: *span, text: text.clone(), label: label.clone(), names: Vec::new() });
        self.sites.len() - 1
    }

    /// A statement under its `cfg`. One that is removed still counts among the sites, but binds names only for its
    /// like.
    fn configured(&mut self, statement: syntax::Statement, around: Surroundings) -> Option<Statement> {
        self.may_mutate |= has_mut(&statement.head);
        let was_removed = self.is_removed;
        self.is_removed |= self.names.predicates.keep(&statement.attributes) == Some(false);
        let statement = self.statement(statement, around);
        self.is_removed = was_removed;
        statement
    }

    fn statement(&mut self, statement: syntax::Statement, around: Surroundings) -> Option<Statement> {
        let syntax::Statement { mut attributes, head, kind } = statement;
        let site = self.sites.len();
        let span = head.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span());
        self.sites.push(Site {
            span,
            text: text(head.clone()),
            label: attributes::label(&attributes),
            names: Vec::new(),
        });
        let all = [Propagate::Value, Propagate::Bounds, Propagate::Domain, Propagate::Constructive, Propagate::Split];
        let takes_propagate = matches!(
            kind,
            Written::Constraint(_)
                | Written::For { .. }
                | Written::If { .. }
                | Written::Match { .. }
                | Written::Invalid(_)
        );
        let propagate =
            attributes::take_propagate(&mut attributes, if takes_propagate { &all } else { &[] }, self.errors);
        let inside = Surroundings {
            nested: true,
            propagate: propagate.as_ref().map(|found| found.0).or(around.propagate),
            ..around
        };
        let kind = match kind {
            Written::Var { names, ty, domain, definition } => {
                if around.nested {
                    self.errors
                        .at(&head, "a `var` must stand at the top of its model; declare an array there and index it");
                }
                let (ty, domain, definition) = (ty.as_ref(), domain.as_ref(), definition.as_ref());
                self.declaration(&Declaration { attributes: &attributes, names: &names, ty, domain, definition })
            }
            Written::Let { mut pattern, ty, tokens, value, otherwise } => {
                let otherwise =
                    otherwise.map(|body| self.statements(body, Surroundings { undecided: false, ..inside }));
                let (mut value, mut shape) = self.bound_value(&tokens, value.as_ref(), site);
                self.settle_let(&mut value, &mut shape, ty.as_deref());
                let ty = ty.filter(|_| matches!(shape, Binding::Data));
                self.bind_pattern(&mut pattern, shape);
                if let (Value::Rust(rust), syn::Pat::Ident(_), Some(entry)) =
                    (&value, &pattern, self.bindings.last_mut())
                {
                    entry.is_callable = matches!(syntax::unparenthesised(&rust.expr), syn::Expr::Closure(_));
                }
                StatementKind::Let { pattern, ty, value, otherwise }
            }
            Written::Effect => self.effect(&head, around)?,
            Written::Item(item) => {
                if around.nested {
                    self.errors.at(&head, "a `use`, a `const` or a `fn` must stand at the top of its model");
                }
                self.items.extend(quote!(#(#attributes)* #item));
                return None;
            }
            Written::Match { value, arms } if self.is_beyond_rust(&value) => {
                self.match_statement(&value, arms, site, inside)
            }
            Written::Match { value, arms } => {
                let value = self.rust(&value.tokens);
                StatementKind::Match { value, arms: arms.into_iter().map(|arm| self.arm(arm, inside)).collect() }
            }
            Written::Jump(keyword) => {
                if around.branches.is_none() {
                    self.errors.at(&keyword, format_args!("`{keyword}` must stand in a loop, and depend only on data"));
                }
                StatementKind::Jump { keyword, branches: around.branches? }
            }
            Written::Constraint(written) => {
                let errors = self.errors.len();
                let expr = self.boolean(&written);
                let mut has_disjunction = false;
                expr.walk(&mut |part| {
                    has_disjunction |=
                        matches!(*part.kind, Kind::Or(_) | Kind::If(..) | Kind::Fold(super::Fold::Any, _))
                });
                if let Some((Propagate::Constructive | Propagate::Split, word)) = &propagate
                    && !has_disjunction
                    && self.errors.len() == errors
                {
                    self.errors.at(word, format_args!("`{word}` needs a disjunction: `a || b`, or `any(..)`"));
                }
                StatementKind::Constraint { expr, propagate: inside.propagate, guarded: around.guarded }
            }
            Written::For { mut pattern, iterator: written, body } => self.scoped(|this| {
                let (iterator, shape) = this.iterator(&written, site);
                let item = this.item_of(shape, &written);
                this.bind_pattern(&mut pattern, item);
                this.sites[site].names = Bound::by(&pattern);
                StatementKind::For {
                    pattern,
                    iterator,
                    body: this.statements(body, Surroundings { looped: true, branches: Some(0), ..inside }),
                }
            }),
            Written::If { condition, then, otherwise } => match condition.let_condition() {
                Some((pattern, value)) if self.is_beyond_rust(&value) => {
                    self.sites[site].text = format!("match {}", text(value.tokens.clone()));
                    self.match_statement(&value, syntax::Arm::either(pattern, None, then, otherwise), site, inside)
                }
                _ => self.conditional(&condition, then, otherwise, inside),
            },
            Written::Objective { maximize, value } => {
                if around.looped || around.guarded {
                    self.errors.at(&head, "the objective cannot stand in a loop, or under an `if` on variables");
                } else if self.maximize.replace(maximize).is_some() {
                    self.errors
                        .at(&head, "a model has at most one objective; combine them, as in `minimize 100 * a + b;`");
                }
                StatementKind::Objective { maximize, value: self.integer(&value) }
            }
            Written::Search { lists, strategy } => {
                if around.guarded {
                    self.errors.at(&head, "`search` cannot stand under an `if` on variables");
                }
                self.search(&lists, &strategy, head)
            }
            Written::Invalid(names) => {
                let unbound: Vec<_> = names.iter().filter(|name| self.lookup(name).is_none()).collect();
                unbound.into_iter().for_each(|name| self.bind(name, Binding::Invalid));
                return None;
            }
        };
        attributes.retain(|attribute| !attribute.path().is_ident("doc"));
        Some(Statement { site, attributes, kind })
    }

    fn effect(&mut self, tokens: &TokenStream, around: Surroundings) -> Option<StatementKind> {
        let message = if self.may_hold_variable(tokens) {
            "this is Rust that `new` runs, so it takes only data; build a list or a sum of variables with a generator"
        } else if around.undecided {
            "`new` would run this whatever the variables are; to rule a case out, write `false`"
        } else {
            // In a block, indexing stays Rust's and so may change what it reaches.
            let value = Value::Rust(self.rust(&quote!({ #tokens })));
            return Some(StatementKind::Let { pattern: syn::parse_quote!(_), ty: None, value, otherwise: None });
        };
        self.errors.at(tokens, message);
        None
    }

    fn conditional(
        &mut self,
        condition: &syntax::Expr,
        then: Vec<syntax::Statement>,
        otherwise: Vec<syntax::Statement>,
        inside: Surroundings,
    ) -> StatementKind {
        let is_block = matches!(condition.kind, syntax::ExprKind::Bool(true));
        match self.condition(condition) {
            Condition::Expr(condition) if !condition.is_data => {
                let inside = inside.guarded();
                StatementKind::Implication {
                    condition,
                    then: self.statements(then, inside),
                    otherwise: self.statements(otherwise, inside),
                }
            }
            condition => {
                // A bare block, which is `if true`, decides nothing.
                let inside = Surroundings { undecided: inside.undecided && is_block, ..inside.branch() };
                let then = self.scoped(|this| {
                    this.bind_condition(&condition);
                    this.statements(then, inside)
                });
                StatementKind::If { condition, then, otherwise: self.statements(otherwise, inside) }
            }
        }
    }

    fn arm(&mut self, arm: syntax::Arm<Vec<syntax::Statement>>, inside: Surroundings) -> Arm {
        let syntax::Arm { mut pattern, guard, body } = arm;
        self.scoped(|this| {
            this.bind_pattern(&mut pattern, Binding::Data);
            let guard = guard.map(|guard| this.rust(&guard.tokens));
            Arm { pattern, guard, body: this.statements(body, inside.branch()) }
        })
    }

    fn search(&mut self, lists: &[syntax::Expr], strategy: &[Ident], head: TokenStream) -> StatementKind {
        let errors = self.errors.len();
        let vars = self.lists(lists, head, false, false);
        if vars.is_data() && self.errors.len() == errors && !self.may_hold_variable(&lists[0].tokens) {
            self.errors.at(&lists[0], "expected variables to search, found data");
        }
        let (mut order, mut split) = (None, None);
        for word in strategy {
            let find = |table: &[(&str, &'static str)]| table.iter().find(|entry| word == entry.0).map(|entry| entry.1);
            let twice = if let Some(found) = find(&ORDERS) {
                order.replace(found).map(|_| "an order")
            } else if let Some(found) = find(&SPLITS) {
                split.replace(Split::BuiltIn(found)).map(|_| "a split")
            } else if self.names.splits.contains(&word.to_string()) {
                split.replace(Split::Rule(word.clone())).map(|_| "a split")
            } else {
                let built_in = ORDERS.iter().chain(&SPLITS).map(|entry| entry.0);
                let hint = suggestion(&word.to_string(), built_in.chain(self.names.splits.iter().map(String::as_str)));
                self.errors.at(word, format_args!("unknown order or split `{word}`{hint}"));
                None
            };
            if let Some(what) = twice {
                self.errors.at(word, format_args!("this `search` has {what} already"));
            }
        }
        StatementKind::Search {
            vars,
            order: order.unwrap_or("InputOrder"),
            split: split.unwrap_or(Split::BuiltIn("MinValue")),
        }
    }
}

/// Whether a parameter of this type is plainly a function.
fn is_function(ty: &syn::Type, generics: &syn::Generics) -> bool {
    let names_one = |tokens: TokenStream| {
        tokens.into_iter().any(|token| ["fn", "Fn", "FnMut", "FnOnce"].contains(&token.to_string().as_str()))
    };
    let (written, bounds) = (quote!(#ty), &generics.where_clause);
    let is_generic =
        generics.type_params().any(|it| written.clone().into_iter().any(|token| it.ident == token.to_string()));
    names_one(written) || is_generic && names_one(quote!(#generics #bounds))
}
