//! Calls: of built-in functions, global constraints and named constraints.

use proc_macro2::{Group, Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::globals::{ELSEWHERE, FUNCTIONS, GLOBALS, OVERRIDABLE, built_in_names};
use super::tasks::on_tasks;
use super::types::INTEGERS;
use super::{
    Argument, Assertion, Binding, Expr, Fold, Global, Item, Kind, List, Parameter, Place, Resolver, Takes, Target, Type,
};
use crate::errors::{counted, most_alike, nearest};
use crate::syntax::{self, Cursor, ExprKind, Suffix};

impl Resolver<'_> {
    /// The call that `expr` is, unless it is none or is plain Rust.
    pub fn call(&mut self, expr: &syntax::Expr) -> Option<Expr> {
        let ExprKind::Postfix(root, suffixes) = &expr.kind else { return None };
        let (ExprKind::Path(path), [Suffix::Call(group)]) = (&root.kind, suffixes.as_slice()) else { return None };
        if let Some(value) = path.get_ident().and_then(|name| self.own_call(name, group, &expr.tokens)) {
            return Some(value);
        }
        let standard = standard_function(path).filter(|_| self.may_hold_variable(&group.stream()));
        let name = path.get_ident().or(standard).map(|name| self.names.called(name)).unwrap_or_default();
        let is_ours = built_in_names().any(|built_in| name == built_in) || self.names.signatures.contains_key(&name);
        let binding = path.get_ident().and_then(|name| self.lookup(name));
        if !is_ours && matches!(binding, Some(Binding::Data)) && self.may_hold_variable(&group.stream()) {
            let message = "only a closure that is written in the model takes variables; \
                 put the results of this one in a `Vec`, and index that by the variable";
            return Some(self.invalid(expr, message));
        }
        if !is_ours && (binding.is_some() || !self.may_hold_variable(&group.stream())) {
            return None;
        }
        let is_local = matches!(binding, Some(Binding::Data)) && !FUNCTIONS.contains(&name.as_str());
        let is_callable = path.get_ident().is_some_and(|name| self.is_callable(name));
        let is_shadowed = is_local || is_callable && (binding.is_none() || !self.names.signatures.contains_key(&name));
        if is_shadowed && !self.may_hold_variable(&group.stream()) {
            return None;
        }
        let Some(arguments) = self.errors.keep(Cursor::inside(group, 0).list()) else {
            return Some(Expr::invalid(expr));
        };
        let call = Call { name: &name, path, group, arguments: &arguments, tokens: expr.tokens.clone() };
        Some(if let Some(parameters) = self.names.signatures.get(&name) {
            self.local(&call, parameters)
        } else if let Some(global) = on_tasks(&name, &arguments) {
            self.confirm_built_in(path.get_ident().filter(|_| is_ours));
            let written =
                global.parameters.iter().map(|parameter| parameter.0.to_owned()).filter(|name| name != "dimensions");
            let has_arity = self.has_arity(&call, &written.collect::<Vec<_>>());
            if has_arity { self.on_tasks(global, &arguments, &call.tokens) } else { Expr::invalid(&call.tokens) }
        } else if let Some(global) = GLOBALS.iter().find(|global| global.name == name) {
            self.confirm_built_in(path.get_ident());
            self.global(&call, global)
        } else if is_ours {
            self.confirm_built_in(path.get_ident());
            self.function(&call)
        } else if let ([operand], Some(ty)) = (arguments.as_slice(), converts_to(path)) {
            self.cast(operand, &quote!(#ty), call.tokens)
        } else if ["Some", "Ok", "Err"].contains(&name.as_str()) {
            self.invalid(
                expr,
                format_args!(
                    "a variable can be in a `{name}(..)` only beside an optional variable, as in \
                 `start == Some(x)`; take data out with `if let`"
                ),
            )
        } else if owner_and_function(path).is_some_and(|(owner, _)| INTEGERS.iter().any(|name| owner == name)) {
            self.invalid(path, "this function takes only data")
        } else {
            self.foreign(&call)
        })
    }

    /// A call of a closure, of `penalty` or of `count_distinct`. The user's own items have the first claim to those two
    /// names, since they came later than the others.
    fn own_call(&mut self, name: &Ident, group: &Group, tokens: &TokenStream) -> Option<Expr> {
        let has_variable = self.may_hold_variable(&group.stream());
        let is_item =
            built_in_names().any(|it| name == it) || self.names.signatures.contains_key(&self.names.called(name));
        if let Some(entry) = self.position(name).map(|at| &self.bindings[at]).filter(|_| !is_item) {
            if let Binding::Closure(closure) = entry.binding.clone() {
                return Some(self.inline(&closure, name, group, tokens));
            } else if let Some(key) = entry.closure.clone().filter(|_| has_variable) {
                self.closures.inlined.push(key);
                return Some(Expr::invalid(tokens));
            }
        }
        if self.is_penalty(name) && group.stream().is_empty() {
            return Some(self.penalty(tokens));
        }
        let list = self.distinct_list(name, group)?;
        self.assertions.push(Assertion::BuiltIn(name.clone()));
        let mut list = self.decided_list(&list);
        let ty = list.ty.compared(&Type::Unknown);
        self.expect_items(&mut list, &ty);
        Some(self.fold(Fold::CountDistinct, list, tokens))
    }

    /// The argument, if the call is of the built-in `count_distinct`.
    fn distinct_list(&self, name: &Ident, group: &Group) -> Option<syntax::Expr> {
        let is_free = !self.is_callable(name) && !self.names.signatures.contains_key("count_distinct");
        (name == "count_distinct" && is_free).then_some(())?;
        let [list] = <[_; 1]>::try_from(Cursor::inside(group, 0).list().ok()?).ok()?;
        Some(list).filter(|list| self.is_beyond_rust(list))
    }

    /// Where a `bool` is needed, `count_distinct(xs)` can only be a constraint of another block.
    pub fn imported_namesake(&mut self, expr: &syntax::Expr) -> Option<Expr> {
        let ExprKind::Postfix(root, suffixes) = &expr.kind else { return None };
        let (ExprKind::Path(path), [Suffix::Call(group)]) = (&root.kind, suffixes.as_slice()) else { return None };
        let arguments = &[self.distinct_list(path.get_ident()?, group)?];
        Some(self.foreign(&Call { name: "", path, group, arguments, tokens: expr.tokens.clone() }))
    }

    /// Whether `expr` calls a function of this block, outside any plain Rust.
    pub fn calls_a_function(&self, expr: &syntax::Expr) -> bool {
        match &expr.kind {
            ExprKind::Neg(a) | ExprKind::Not(a) => self.calls_a_function(a),
            ExprKind::Compare(_, a, b, _) => [a, b].into_iter().any(|it| self.calls_a_function(it)),
            ExprKind::If(a, b, c) => [a, b, c].into_iter().any(|it| self.calls_a_function(it)),
            ExprKind::Chain(first, rest) => {
                self.calls_a_function(first) || rest.iter().any(|it| self.calls_a_function(&it.2))
            }
            ExprKind::Postfix(root, suffixes) => matches!((root.name(), &suffixes[..]), (Some(name), [Suffix::Call(_)])
                if self.lookup(name).is_none() && self.names.functions.contains(&super::spelling(name))),
            _ => false,
        }
    }

    /// Whether the call has one argument for each of these parameters.
    fn has_arity(&mut self, call: &Call<'_>, parameters: &[String]) -> bool {
        let (name, given) = (call.name, call.arguments.len());
        if given != parameters.len() {
            let hint = if given > 1 && parameters == ["xs"] { "; put the values in a list, `[a, b, c]`" } else { "" };
            let takes = counted(parameters.len(), "argument");
            self.errors.at(
                call.group,
                format_args!("`{name}({})` takes {takes}, but has {given} here{hint}", parameters.join(", ")),
            );
        }
        given == parameters.len()
    }

    fn function(&mut self, call: &Call<'_>) -> Expr {
        let tokens = call.tokens.clone();
        let (fold, ty) = match call.name {
            "abs" if self.has_arity(call, &["x".to_owned()]) => {
                return Expr::new(Kind::Abs(self.integer(&call.arguments[0])), Type::Int, tokens);
            }
            "holds" if self.has_arity(call, &["f(..)".to_owned()]) => return self.holds(&call.arguments[0], tokens),
            "min" => (Fold::Min, Type::Int),
            "max" => (Fold::Max, Type::Int),
            "sum" => (Fold::Sum, Type::Int),
            "count" => (Fold::Count, Type::Bool),
            "all" => (Fold::All, Type::Bool),
            "any" => (Fold::Any, Type::Bool),
            _ => return Expr::invalid(tokens),
        };
        let is_pair = matches!(fold, Fold::Min | Fold::Max) && call.arguments.len() > 1;
        if !is_pair && !self.has_arity(call, &["xs".to_owned()]) {
            return Expr::invalid(tokens);
        }
        let mut list = if is_pair {
            let items = call.arguments.iter().map(|argument| Item::One(self.integer(argument))).collect();
            List { items, ty: Type::Int, tokens: call.group.stream() }
        } else {
            self.decided_list(&call.arguments[0])
        };
        self.expect_items(&mut list, &ty);
        // Counting needs no 0/1 variable for each Boolean.
        let fold =
            if fold == Fold::Sum && matches!(list.ty, Type::Bool) && !list.is_partial() { Fold::Count } else { fold };
        self.fold(fold, list, &tokens)
    }

    fn global(&mut self, call: &Call<'_>, global: &'static Global) -> Expr {
        if !self.has_arity(call, &global.parameters.iter().map(|parameter| parameter.0.to_owned()).collect::<Vec<_>>())
        {
            return Expr::invalid(&call.tokens);
        }
        let mut shared = Type::Unknown;
        let mut resolve = |(argument, &(_, takes)): (&syntax::Expr, &(&str, Takes))| match takes {
            Takes::Tasks => unreachable!("`on_tasks` has those"),
            Takes::Number => Argument::One(self.integer(argument)),
            Takes::Rows => self.rows(argument),
            Takes::Columns => {
                Argument::List(self.lists(std::slice::from_ref(argument), argument.tokens.clone(), false, true))
            }
            Takes::Numbers | Takes::Values => {
                let mut list =
                    if global.name == "all_different" { self.decided_list(argument) } else { self.list(argument) };
                shared = if takes == Takes::Values { shared.compared(&list.ty) } else { shared.clone() };
                self.expect_items(&mut list, if takes == Takes::Values { &shared } else { &Type::Int });
                Argument::List(list)
            }
        };
        let arguments = call.arguments.iter().zip(global.parameters).map(&mut resolve).collect();
        Expr::new(Kind::Global(global, arguments), Type::Bool, call.tokens.clone())
    }

    pub(super) fn rows(&mut self, argument: &syntax::Expr) -> Argument {
        match &argument.kind {
            ExprKind::Indirect(inner) => self.rows(inner),
            ExprKind::Array(rows) if !rows.iter().any(|row| matches!(row.kind, ExprKind::Generator(..))) => {
                let mut row = |row: &syntax::Expr| {
                    let list = self.lists(std::slice::from_ref(row), row.tokens.clone(), false, true);
                    if list.is_data() { list } else { List::of(self.not_data(&row.tokens)) }
                };
                Argument::Rows(rows.iter().map(&mut row).collect())
            }
            _ if self.may_hold_variable(&argument.tokens) => Argument::Table(self.not_data(&argument.tokens)),
            ExprKind::If(..) => {
                let place = Place::of(self.rust(&argument.tokens));
                Argument::Table(Expr::new(Kind::Place(place), Type::Unknown, argument.tokens.clone()))
            }
            _ => match self.value(argument) {
                table if matches!(table.ty, Type::Unknown) => Argument::Table(table),
                _ => Argument::Table(self.invalid(argument, "expected rows of data")),
            },
        }
    }

    fn local(&mut self, call: &Call<'_>, parameters: &[Parameter]) -> Expr {
        if !self.has_arity(call, &parameters.iter().map(|parameter| parameter.name.to_string()).collect::<Vec<_>>()) {
            return Expr::invalid(&call.tokens);
        }
        let mut data = Vec::new();
        let mut resolve = |(position, (argument, parameter)): (usize, (&syntax::Expr, &Parameter))| {
            if parameter.data.is_none() && matches!(parameter.ty, Type::Unknown) {
                // The parameter has an error.
                return List::of(Expr::invalid(argument));
            } else if parameter.data.is_some() && matches!(self.shape_of(argument), Some(Binding::Compound { .. })) {
                return List::of(self.invalid(argument, super::named::ONLY_CLOSURES));
            } else if parameter.data.is_some() {
                data.push((position, self.rust(&argument.direct().tokens)));
                return List { items: Vec::new(), ty: Type::Unknown, tokens: argument.tokens.clone() };
            } else if !parameter.is_list {
                return List::of(self.typed(argument, &parameter.ty));
            }
            let mut list = self.list(argument);
            self.expect_items(&mut list, &parameter.ty);
            list
        };
        let arguments: Vec<List> = call.arguments.iter().zip(parameters).enumerate().map(&mut resolve).collect();
        self.confirm_signature(call.path, parameters, &arguments);
        let is_function = self.names.functions.iter().any(|name| name == call.name);
        let is_data = is_function && arguments.iter().all(List::is_data);
        let kind = Kind::Call(Target { path: call.path.clone(), alias: None, data }, arguments);
        Expr { is_data, ..Expr::new(kind, if is_function { Type::Int } else { Type::Bool }, call.tokens.clone()) }
    }

    /// A constraint or a function of another block, whose signature only the Rust compiler knows.
    fn foreign(&mut self, call: &Call<'_>) -> Expr {
        // A short name that is one letter off is as likely to have been imported.
        let local = self.names.signatures.keys().map(String::as_str);
        let known = local
            .chain(built_in_names().map(|name| name as &str))
            .filter(|known| known.len() > 4 || (FUNCTIONS.contains(known) && call.arguments.len() == 1));
        let is_variant =
            |near: &&str| near.trim_end_matches(char::is_numeric) != call.name.trim_end_matches(char::is_numeric);
        if let Some(near) =
            nearest(call.name, known).filter(|near| is_variant(near) && !OVERRIDABLE.contains(&call.name))
        {
            let name = call.name;
            let message = format!(
                "unknown constraint `{name}`; did you mean `{near}`? (If it is imported, write `self::{name}`.)"
            );
            return self.invalid(call.path, message);
        }
        let target = self.target(call.path);
        let (callee, count) = (target.checked(), call.arguments.len());
        self.assertions.push(Assertion::Arity { callee: callee.clone(), count });
        let mut arguments = Vec::new();
        for (position, argument) in call.arguments.iter().enumerate() {
            let list = self.lists(std::slice::from_ref(argument), argument.tokens.clone(), true, false);
            if !matches!(list.ty, Type::Unknown) {
                let (is_list, found, tokens) = (self.is_list(argument), list.ty.clone(), argument.tokens.clone());
                self.assertions.push(Assertion::Argument {
                    callee: callee.clone(),
                    count,
                    position,
                    is_list,
                    found,
                    tokens,
                });
            }
            arguments.push(list);
        }
        let ty = Type::Called(target.alias.iter().cloned().collect());
        let mut value = Expr::new(Kind::Call(target, arguments), ty, call.tokens.clone());
        // The checker and the rules take a call for a constraint.
        let name = call.path.segments.last().map(|last| super::spelling(&last.ident)).unwrap_or_default();
        if self.names.rule_words.as_ref().is_some_and(|words| self.is_named_item || words.contains(&name)) {
            self.expect(&mut value, &Type::Bool);
        }
        value
    }

    /// What to suggest, should `path` turn out to be no constraint.
    fn hint_for(&self, path: &syn::Path) -> String {
        let name = path.get_ident().map(ToString::to_string).unwrap_or_default();
        if let Some((_, form)) = ELSEWHERE.iter().find(|entry| entry.0 == name) {
            return format!("; here that is written `{form}`");
        }
        let known = self.names.signatures.keys().map(String::as_str).chain(built_in_names().map(|it| it as &str));
        most_alike(&name, known.chain(["count_distinct", "no_overlap_with_setups"]).chain(OVERRIDABLE))
            .map_or_else(String::new, |near| format!("; did you mean `{near}`?"))
    }

    /// Gives each path one alias, which points at the call at hand.
    fn target(&mut self, path: &syn::Path) -> Target {
        let (text, known) = (quote!(#path).to_string(), self.targets.len());
        let number = self.targets.iter().position(|earlier| *earlier == text).unwrap_or(known);
        let span = path.segments.last().map_or_else(Span::call_site, |segment| segment.ident.span());
        let alias = format_ident!("__Callee{number}", span = Span::call_site().located_at(span));
        let target = Target { path: path.clone(), alias: Some(alias), data: Vec::new() };
        if number == known {
            self.targets.push(text);
            self.assertions.push(Assertion::Callee(target.clone(), self.hint_for(path)));
        }
        target
    }
}

/// The last two names of a path.
fn owner_and_function(path: &syn::Path) -> Option<(&Ident, &Ident)> {
    let mut names = path.segments.iter().rev().map(|segment| &segment.ident);
    names.next().zip(names.next()).map(|(function, owner)| (owner, function))
}

/// The type of a path such as `i64::from`.
fn converts_to(path: &syn::Path) -> Option<&Ident> {
    let (ty, function) = owner_and_function(path)?;
    (function == "from" && ["f32", "f64"].iter().chain(&INTEGERS).any(|name| ty == name)).then_some(ty)
}

/// The built-in function that a path such as `std::cmp::max` or `i32::abs` stands for.
fn standard_function(path: &syn::Path) -> Option<&Ident> {
    let (owner, function) = owner_and_function(path)?;
    let is_standard = ["cmp"].iter().chain(&INTEGERS).any(|name| owner == name);
    (is_standard && ["min", "max", "abs"].iter().any(|name| function == name)).then_some(function)
}

struct Call<'a> {
    /// Empty for a path of several segments.
    name: &'a str,
    path: &'a syn::Path,
    group: &'a Group,
    arguments: &'a [syntax::Expr],
    tokens: TokenStream,
}
