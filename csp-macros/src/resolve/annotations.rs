//! Soft constraints, their penalty, and labels with values.
//!
//! A weight or a label is evaluated once, before its statement. One that names what a loop or a pattern inside the
//! statement binds is pending, and passes down to the statements in which that name is known.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident};

use super::bound::Bound;
use super::closures::names_in;
use super::scope::{Softness, Surroundings};
use super::spelling::is_among;
use super::{Expr, Kind, Label, Objective, Place, Resolver, Statement, StatementKind, Type, parts};
use crate::syntax::{self, Cursor, StatementKind as Written};

impl Softness {
    /// The local that has the weight, if the constraints are soft.
    pub fn local(self) -> Option<Ident> {
        if let Self::Known(site) = self { Some(format_ident!("weight{site}")) } else { None }
    }
}

fn penalty_local() -> Ident {
    Ident::new("__penalty", Span::call_site())
}

/// Whether `statement` is a constraint, or may hold some.
pub(super) fn holds_constraints(statement: &syntax::Statement) -> bool {
    matches!(
        statement.kind,
        Written::Constraint(_) | Written::For { .. } | Written::If { .. } | Written::Match { .. } | Written::Invalid(_)
    )
}

impl Resolver<'_> {
    /// Whether `statement` has a soft constraint, perhaps in a part.
    pub fn has_soft(&self, statement: &syntax::Statement) -> bool {
        let mut has_soft = false;
        statement.walk(&mut |inner| has_soft |= inner.attributes.iter().any(|it| it.path().is_ident("soft")));
        let Written::Var(declaration) = &statement.kind else { return has_soft };
        let path = declaration.ty.as_ref().and_then(|ty| syntax::path_of(ty.innermost().0));
        path.and_then(|path| self.names.models.get(&parts::key(path))).is_some_and(|part| part.has_soft)
            && self.names.predicates.keep(&statement.attributes) != Some(false)
    }

    /// Takes `#[soft]` and `#[label]` off a statement, and makes them pending.
    pub fn take_annotations(&mut self, statement: &mut syntax::Statement, around: &mut Surroundings) {
        let holds_constraints = holds_constraints(statement);
        if !holds_constraints {
            (around.label, around.softness) =
                (None, if let Softness::Pending(_) = around.softness { Softness::Hard } else { around.softness });
        } else if statement.attributes.iter().any(|it| it.path().is_ident("doc")) {
            around.label = None;
        }
        let (own, rest) = std::mem::take(&mut statement.attributes)
            .into_iter()
            .partition::<Vec<_>, _>(|it| it.path().is_ident("soft") || it.path().is_ident("label"));
        statement.attributes = rest;
        for (position, attribute) in own.iter().enumerate() {
            let (is_soft, name) = (attribute.path().is_ident("soft"), attribute.path().to_token_stream());
            if own[..position].iter().any(|earlier| earlier.path().is_ident("soft") == is_soft) {
                self.errors.at(attribute, format_args!("there is a `#[{name}]` already"));
            } else if is_soft && !holds_constraints || matches!(statement.kind, Written::Item(_) | Written::Jump(_)) {
                self.errors.at(
                    attribute,
                    format_args!("`#[{name}]` goes on a constraint, or on a `for`, an `if`, a `match` or a block"),
                );
            } else {
                let pending = self.annotations.pending.len();
                self.annotations.pending.push(attribute.clone());
                if is_soft { around.softness = Softness::Pending(pending) } else { around.label = Some(pending) }
            }
        }
    }

    /// Whether some of `names` is known only inside `statement`.
    fn must_wait(&self, names: &[Ident], statement: &syntax::Statement) -> bool {
        let mut bound = Vec::new();
        statement.walk(&mut |inner| match &inner.kind {
            Written::For { pattern, .. } => bound.extend(Bound::by(pattern)),
            Written::Match { arms, .. } => bound.extend(arms.iter().flat_map(|arm| Bound::by(&arm.pattern))),
            Written::If { condition, .. } => {
                bound.extend(condition.let_condition().iter().flat_map(|it| Bound::by(&it.pattern)))
            }
            Written::Let { pattern, .. } => {
                bound.extend(Bound::by(pattern).into_iter().filter(|it| self.lookup(it).is_none()))
            }
            _ => {}
        });
        holds_constraints(statement) && names.iter().any(|name| is_among(name, &bound))
    }

    /// The pending weight, unless it must wait for a name inside `statement`, which is at `site`.
    pub fn weigh(
        &mut self,
        statement: Option<&syntax::Statement>,
        site: usize,
        around: &mut Surroundings,
    ) -> Option<(Ident, Expr)> {
        let Softness::Pending(position) = around.softness else { return None };
        let attribute = self.annotations.pending[position].clone();
        let written = match &attribute.meta {
            syn::Meta::Path(_) => None,
            syn::Meta::List(list) if !list.tokens.is_empty() => {
                Some(Cursor::new(list.tokens.clone()).whole(Cursor::expr))
            }
            _ => Some(Err(syn::Error::new_spanned(&attribute, "expected `#[soft]`, or a weight as in `#[soft(10)]`"))),
        };
        if let (Some(Ok(weight)), Some(inner)) = (&written, statement)
            && self.must_wait(&names_in(&weight.tokens), inner)
        {
            return None;
        }
        let errors = self.errors.len();
        let weight = match written.and_then(|written| self.errors.keep(written)) {
            // The arm that no value matches has none of the names that the other arms bind.
            Some(weight) if statement.is_some() || self.knows_all(&weight.tokens) => self.data_number(&weight),
            _ => Expr::number(1, attribute.to_token_stream()),
        };
        if weight.literal().is_some_and(i128::is_negative) {
            self.errors.at(&weight.tokens, "a weight is never negative; negate the constraint instead");
        }
        self.errors.drop_repeated(errors);
        around.softness = Softness::Known(site);
        around.softness.local().map(|local| (local, weight))
    }

    fn knows_all(&self, tokens: &TokenStream) -> bool {
        names_in(tokens).iter().all(|name| super::bound::is_capitalised(name) || self.lookup(name).is_some())
    }

    /// The pending label, unless it must wait, or has no values and so is the label of `site` itself.
    pub fn label(&mut self, statement: &syntax::Statement, site: usize, around: &mut Surroundings) -> Option<Label> {
        let (position, errors) = (around.label.take()?, self.errors.len());
        let written = self.errors.keep(syntax::label(&self.annotations.pending[position]))?;
        if self.must_wait(&written.arguments.iter().flat_map(names_in).collect::<Vec<_>>(), statement) {
            around.label = Some(position);
            return None;
        } else if written.placeholders.is_empty() {
            self.sites[site].label = written.pieces.concat();
            return None;
        }
        self.sites[site].label.clear();
        let site = self.copy_site(site);
        (self.sites[site].label, self.sites[site].pieces) = (written.format.value(), written.pieces);
        let format =
            |spec: String| (!spec.is_empty()).then(|| syn::LitStr::new(&format!("{{:{spec}}}"), written.format.span()));
        let placeholders = written.placeholders.into_iter().map(|(position, spec)| (position, format(spec))).collect();
        let arguments = written.arguments.iter().map(|argument| self.rust(argument)).collect();
        self.errors.drop_repeated(errors);
        Some(Label { site, arguments, placeholders })
    }

    /// `penalty()`.
    pub fn penalty(&mut self, tokens: &TokenStream) -> Expr {
        if Some(self.annotations.top) <= self.annotations.last_soft {
            if !self.annotations.is_in_objective {
                return self.invalid(
                    tokens,
                    "outside the objective, `penalty()` must come after the last soft constraint; move this down",
                );
            }
            self.annotations.is_penalty_early = true;
        }
        Expr::new(Kind::Place(Place::variable(&penalty_local(), false)), Type::Int, tokens.clone())
    }

    pub fn mentions_penalty_call(&self, tokens: &TokenStream) -> bool {
        let text = tokens.to_string().replace(' ', "");
        text.contains("penalty()") && names_in(tokens).iter().any(|name| self.is_penalty(name))
    }

    /// Whether `tokens` have the penalty, or a name that depends on it.
    pub fn depends_on_penalty(&self, tokens: &TokenStream) -> bool {
        self.mentions_penalty_call(tokens)
            || names_in(tokens).iter().any(|name| is_among(name, &self.annotations.penalised))
    }

    /// Adds the statements that give the penalty its value, and minimise it if the model has no objective.
    pub fn add_penalty(&mut self, body: &mut Vec<Statement>, model: &Ident) {
        if self.annotations.last_soft.is_none() {
            return;
        }
        let after = body.iter().position(|it| it.site >= self.annotations.sites_with_soft).unwrap_or(body.len());
        let (was_early, is_objective) = (self.annotations.is_penalty_early, self.objective.is_none());
        let mut statement =
            |text: &str, kind| Statement::plain(self.add_site(model.span(), text.to_owned(), String::new()), kind);
        body.insert(after, statement("penalty()", StatementKind::Penalty { name: penalty_local(), was_early }));
        body.splice(0..0, was_early.then(|| statement("penalty()", StatementKind::EarlyPenalty(penalty_local()))));
        body.extend(
            is_objective.then(|| statement("minimize penalty()", StatementKind::LeastPenalty(penalty_local()))),
        );
        self.objective.get_or_insert(Objective::Penalty);
    }
}
