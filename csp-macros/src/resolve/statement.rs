//! The statements of a model.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::annotations::holds_constraints;
use super::bound::Bound;
use super::decided::Iteration;
use super::globals::{ORDERS, SPLITS};
use super::operand::has_mut;
use super::scope::Surroundings;
use super::{
    Arm, Binding, Condition, Kind, Objective, Propagate, Resolver, Rust, Site, Split, Statement, StatementKind, Value,
    attributes,
};
use crate::errors::suggestion;
use crate::syntax::{self, LetCondition, StatementKind as Written, text};

/// The most members of an objective, as Rust prints no longer tuple.
const MOST_PRIORITIES: usize = 12;

impl Resolver<'_> {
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
        self.add_site(*span, text.clone(), label.clone())
    }

    pub fn add_site(&mut self, span: Span, text: String, label: String) -> usize {
        self.sites.push(Site { span, text, label, names: Vec::new(), pieces: Vec::new() });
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
        if !around.nested {
            if Some(self.annotations.top) == self.annotations.last_soft {
                self.annotations.sites_with_soft = self.sites.len();
            }
            self.annotations.top += 1;
        }
        statement
    }

    fn statement(&mut self, mut statement: syntax::Statement, mut around: Surroundings) -> Option<Statement> {
        let span = statement.head.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span());
        let site = self.add_site(span, text(statement.head.clone()), attributes::label(&statement.attributes));
        self.take_annotations(&mut statement, &mut around);
        let (weight, label) =
            (self.weigh(Some(&statement), site, &mut around), self.label(&statement, site, &mut around));
        // A label is left as an `if` is.
        around.branches = around.branches.map(|outer| outer + usize::from(label.is_some()));
        let takes_propagate = holds_constraints(&statement);
        let syntax::Statement { mut attributes, head, kind } = statement;
        let all = [Propagate::Value, Propagate::Bounds, Propagate::Domain, Propagate::Constructive, Propagate::Split];
        let propagate =
            attributes::take_propagate(&mut attributes, if takes_propagate { &all } else { &[] }, self.errors);
        if !matches!(kind, Written::Item(_)) {
            attributes::refuse_unknown(&mut attributes, self.errors);
        }
        if self.depends_on_penalty(&head) {
            match &kind {
                Written::Var(declaration) => self.annotations.penalised.extend(declaration.names.clone()),
                Written::Let { pattern, .. } => self.annotations.penalised.extend(Bound::by(pattern)),
                _ => {}
            }
        }
        let inside = Surroundings {
            nested: true,
            propagate: propagate.as_ref().map(|found| found.0).or(around.propagate),
            ..around
        };
        let kind = match kind {
            Written::Var(declaration) => {
                if around.nested {
                    self.errors
                        .at(&head, "a `var` must stand at the top of its model; declare an array there and index it");
                }
                self.declaration(&declaration, &attributes, site)?
            }
            Written::Let { mut pattern, ty, tokens, value, otherwise } => 'binding: {
                if let Some(captures) = self.define_closure(&pattern, &tokens) {
                    break 'binding StatementKind::Closure(captures);
                }
                let otherwise =
                    otherwise.map(|body| self.statements(body, Surroundings { undecided: false, ..inside }));
                let (mut value, mut shape) = self.bound_value(&tokens, value.as_ref(), site);
                self.settle_let(&mut value, &mut shape, ty.as_deref());
                let ty = ty.filter(|_| matches!(shape, Binding::Data));
                self.bind_pattern(&mut pattern, shape);
                self.note_closure(&pattern, &tokens, &value);
                StatementKind::Let { pattern, ty, value, otherwise }
            }
            Written::Effect => {
                let value = Value::Rust(self.effect(&head, around.undecided)?);
                StatementKind::Let { pattern: syn::parse_quote!(_), ty: None, value, otherwise: None }
            }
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
                StatementKind::Constraint {
                    expr,
                    weight: around.softness.local(),
                    propagate: inside.propagate,
                    guarded: around.guarded,
                }
            }
            Written::For { pattern, iterator, body } if self.is_decided(&iterator) => self.scoped(|this| {
                this.sites[site].names = Bound::by(&pattern);
                let Iteration { pattern, items, guard } = this.iteration(pattern, &iterator);
                let (site, then) =
                    (this.copy_site(site), this.statements(body, Surroundings { looped: true, ..inside.guarded() }));
                let body = guard.map(|condition| {
                    Statement::plain(site, StatementKind::Implication { condition, then, otherwise: Vec::new() })
                });
                StatementKind::For { pattern, iterator: Value::Rust(items), body: body.into_iter().collect() }
            }),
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
                Some(LetCondition { pattern, value, guard }) if self.is_beyond_rust(&value) => {
                    self.sites[site].text = format!("match {}", text(value.tokens.clone()));
                    self.match_statement(&value, syntax::Arm::either(pattern, guard, then, otherwise), site, inside)
                }
                _ => self.conditional(&condition, then, otherwise, inside),
            },
            Written::Objective { maximize, value } => self.objective(maximize, &value, &head, around),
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
        Some(Statement { site, attributes, weight, label, kind })
    }

    fn objective(
        &mut self,
        maximize: bool,
        value: &syntax::Expr,
        head: &TokenStream,
        around: Surroundings,
    ) -> StatementKind {
        let members = value.tuple().unwrap_or_else(|| vec![value.clone()]);
        let objective = if members.len() > 1 { Objective::Tuple(members.len()) } else { Objective::One { maximize } };
        if around.looped || around.guarded {
            self.errors.at(head, "the objective cannot stand in a loop, or under an `if` on variables");
        } else if members.len() > MOST_PRIORITIES {
            self.errors.at(value, format_args!("an objective has at most {MOST_PRIORITIES} members"));
        } else if self.objective.replace(objective).is_some() {
            self.errors.at(
                head,
                "a model has at most one objective; put them in order of priority, as in \
                 `minimize (a, b);`, or add them up",
            );
        } else if self.annotations.last_soft.is_some() && !self.depends_on_penalty(head) {
            self.errors.at(
                head,
                "this objective leaves out the soft constraints, so they would count for \
                 nothing; add `penalty()`, as in `minimize (penalty(), cost);`",
            );
        }
        self.annotations.is_in_objective = true;
        let is_reversed = |member: &syntax::Expr| {
            member.tokens.to_string().split('(').next().is_some_and(|it| it.trim_end().ends_with("Reverse"))
        };
        let mut resolve = |member: &syntax::Expr| match is_reversed(member) {
            true => {
                self.invalid(member, "to turn a member of the objective round, negate it, as in `(cost, -comfort)`")
            }
            false => self.integer(member),
        };
        let members = members.iter().map(&mut resolve).collect();
        self.annotations.is_in_objective = false;
        StatementKind::Objective { maximize, members }
    }

    /// Rust that is run for its effect. `is_undecided` if the innermost condition around it is on variables.
    pub fn effect(&mut self, tokens: &TokenStream, is_undecided: bool) -> Option<Rust> {
        let message = if self.may_hold_variable(tokens) {
            "this is Rust that `new` runs, so it takes only data; build a list or a sum of variables with a generator"
        } else if is_undecided {
            "`new` would run this whatever the variables are; to rule a case out, write `false`"
        } else {
            // In a block, indexing stays Rust's and so may change what it reaches.
            return Some(self.rust(&quote!({ #tokens })));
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
        self.is_searching = true;
        let vars = self.lists(lists, head, false, false);
        self.is_searching = false;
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
