//! Names, and the indices and fields that follow them.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;

use super::forms::is_float;
use super::{Binding, Expr, Kind, Place, Resolver, Rust, Step, Type};
use crate::errors::{nearest, suggestion};
use crate::syntax::{self, ExprKind, Suffix};

pub const WHOLE_ROW: &str = "a variable index cannot select a whole row; index every dimension";

/// What is made of several variables, or an array of such, as an expression has reached it.
pub struct Handle {
    pub place: Place,
    /// The variable index of each [`Step::Each`].
    pub indices: Vec<Expr>,
    pub shape: Binding,
    pub tokens: TokenStream,
}

/// What a name with its suffixes comes to.
pub enum Reached {
    /// One value that is no plain leaf.
    Value(Expr),
    /// An array of variables of this type, `rank` deep.
    Array(Place, Type, usize),
    /// Data, which may be one value or many.
    Leaf(Place),
    Compound(Handle),
}

impl Resolver<'_> {
    pub fn reach(&mut self, expr: &syntax::Expr) -> Reached {
        if let Some(value) = self.rust_form(expr.direct()) {
            return Reached::Value(value);
        }
        let (mut root, mut suffixes) = (expr, Vec::new());
        loop {
            match &root.kind {
                ExprKind::Postfix(inner, more) => {
                    suffixes.splice(0..0, more);
                    root = inner;
                }
                ExprKind::Indirect(inner)
                    if self.may_hold_variable(&inner.tokens) || suffixes.is_empty() && !root.is_dereference() =>
                {
                    root = inner
                }
                _ => break,
            }
        }
        match root.name().map(|name| (name, self.lookup(name).cloned())) {
            Some((name, Some(Binding::Variables { ty, rank, partial }))) if self.may_hold_variable(&expr.tokens) => {
                let place = Place::variable(name, partial);
                return self.variables(&expr.tokens, (place, Vec::new()), ty, rank, &suffixes);
            }
            Some((name, Some(shape @ Binding::Compound { .. }))) if self.may_hold_variable(&expr.tokens) => {
                let place = Place::variable(name, false);
                return self
                    .compound(Handle { place, indices: Vec::new(), shape, tokens: expr.tokens.clone() }, &suffixes);
            }
            Some((_, Some(Binding::Variables { .. } | Binding::Compound { .. }))) => return self.leaf(&expr.tokens),
            Some((name, Some(Binding::Closure(_)))) => {
                let message =
                    format!("`{name}` is a closure of variables; call it, and name the result with `let` to go on");
                return Reached::Value(self.invalid(expr, message));
            }
            Some((name, Some(Binding::Matched { value, depth }))) if suffixes.is_empty() => {
                return Reached::Value(self.matched(name, &value, depth));
            }
            Some((name, Some(Binding::Matched { value, depth }))) if is_variant_method(value.ty(), suffixes[0]) => {
                let value = self.matched(name, &value, depth);
                return self.of_variant(value, &suffixes, &expr.tokens);
            }
            Some((_, Some(Binding::Invalid))) => return Reached::Value(Expr::invalid(expr)),
            Some((name, None)) if !matches!(suffixes.first(), Some(Suffix::Call(_))) && self.is_unknown(name) => {
                return Reached::Value(Expr::invalid(expr));
            }
            _ => {}
        }
        if let ExprKind::Path(path) = &root.kind
            && let Some(ty) = self.variant(path).filter(|_| suffixes.is_empty())
        {
            let place = Place::of(self.rust(&root.tokens));
            return Reached::Value(Expr::new(Kind::Place(place), ty, expr.tokens.clone()));
        }
        // Left to Rust, `[i - 1, 3][x]` would overflow.
        let is_arithmetic = |item: &syntax::Expr| {
            let computes = item
                .method()
                .is_some_and(|method| method.is_any_of(&["pow", "abs", "abs_diff"]) && !is_float(&method.receiver));
            (computes || matches!(item.kind, ExprKind::Chain(..))) && !is_float(item)
        };
        if let (ExprKind::Array(items), [Suffix::Index(index)]) = (&root.kind, suffixes.as_slice())
            && (self.may_hold_variable(&root.tokens)
                || self.may_hold_variable(&index.tokens) && items.iter().any(is_arithmetic))
        {
            if let Some(row) = items
                .iter()
                .find(|item| self.rank(item).is_some_and(|rank| rank > 0) || matches!(item.kind, ExprKind::Array(_)))
            {
                let message = "an index picks one value of a written list, and this item has several; \
                     to join lists, name them with `let` first";
                return Reached::Value(self.invalid(row, message));
            }
            let (list, index) = (self.list(root), self.value(index));
            let ty = list.ty.clone();
            return Reached::Value(Expr::new(Kind::Pick(list, index), ty, expr.tokens.clone()));
        }
        self.data(expr, root, &suffixes)
    }

    fn leaf(&mut self, tokens: &TokenStream) -> Reached {
        Reached::Leaf(Place::of(self.rust(tokens)))
    }

    /// Reports a name that cannot be an item of the module around the block.
    fn is_unknown(&mut self, name: &Ident) -> bool {
        let text = name.unraw().to_string();
        if self.constants.contains(&name.unraw()) {
            return false;
        }
        let owner = self.names.enums.iter().find(|(_, variants)| variants.contains(&text));
        let hint = if self.declared.contains(&text) {
            "; declare it before it is used".to_owned()
        } else if text.starts_with(char::is_lowercase) {
            let in_scope = self.bindings.iter().rev().map(|entry| entry.text.as_str());
            match (nearest(&text, in_scope), owner) {
                (Some(near), _) => format!("; did you mean `{near}`?"),
                (None, None) => "; declare it with `var`, or pass it as a parameter of the model".to_owned(),
                (None, Some(_)) => return false,
            }
        } else {
            return false;
        };
        self.errors.at(name, format_args!("unknown name `{name}`{hint}"));
        true
    }

    /// The type of `Enum::Variant`, for an enum of this block.
    fn variant(&mut self, path: &syn::Path) -> Option<Type> {
        let [owner, variant] = path.segments.iter().map(|segment| &segment.ident).collect::<Vec<_>>()[..] else {
            return None;
        };
        let variants = self.names.enums.get(&owner.to_string())?;
        let text = variant.to_string();
        // In capitals it may be an associated constant.
        if !variants.contains(&text) && text.len() > 1 && !text.contains(char::is_lowercase) {
            return None;
        } else if !variants.contains(&text) {
            let hint = suggestion(&text, variants.iter().map(String::as_str));
            self.errors.at(variant, format_args!("`{owner}` has no variant `{variant}`{hint}"));
        }
        Some(Type::Named { path: owner.clone().into(), local: true })
    }

    pub(super) fn slice(&mut self, range: &syntax::Expr) -> Option<Step> {
        let ExprKind::Range { start, end, inclusive } = &range.kind else { return None };
        let start = start.as_ref().map(|start| self.data_number(start));
        let end = end.as_ref().map(|end| self.data_number(end).plus((*inclusive).into()));
        Some(Step::Slice(start, end))
    }

    /// Follows `suffixes` from variables at `place`, which has these variable indices so far.
    pub(super) fn variables(
        &mut self,
        tokens: &TokenStream,
        (mut place, mut indices): (Place, Vec<Expr>),
        ty: Type,
        mut rank: usize,
        suffixes: &[&Suffix],
    ) -> Reached {
        let mut suffixes = suffixes.iter().peekable();
        while let Some(suffix) = suffixes.next() {
            match suffix {
                Suffix::Index(index) if rank == 0 => {
                    return Reached::Value(self.invalid(index, "this indexes a single variable, which is no array"));
                }
                Suffix::Index(index) => {
                    let step = self.slice(index).unwrap_or_else(|| {
                        rank -= 1;
                        self.subscript(index, &mut indices)
                    });
                    place.steps.push(step);
                }
                Suffix::Call(group) => {
                    return Reached::Value(self.invalid(group, "a variable cannot be called; index it with `[..]`"));
                }
                Suffix::Member(member) if rank > 0 && suffix.is_any_of(&["first", "last"]) => {
                    if suffixes.next_if(|next| next.is_any_of(&["unwrap", "expect"])).is_none() {
                        let message =
                            "an end of an array of variables is no `Option` here; add `.unwrap()`, or use an index";
                        return Reached::Value(self.invalid(member, message));
                    }
                    let first = || Step::At(Expr::number(0, member.clone()));
                    place.steps.push(if suffix.is_any_of(&["last"]) { Step::Last } else { first() });
                    rank -= 1;
                }
                _ if rank == 0 && is_variant_method(&ty, suffix) => {
                    let value = if indices.is_empty() {
                        Expr::new(Kind::Place(place), ty, tokens.clone())
                    } else {
                        self.element(place, indices, ty, tokens.clone())
                    };
                    return self.of_variant(
                        value,
                        &[*suffix].into_iter().chain(suffixes.copied()).collect::<Vec<_>>(),
                        tokens,
                    );
                }
                Suffix::Member(member) => {
                    if rank == 0 && member.clone().into_iter().count() == 2 {
                        self.may_be_part(&ty);
                    }
                    let method = member.clone().into_iter().nth(1).map(|name| name.to_string()).unwrap_or_default();
                    let is_list = rank > 0 && suffix.is_any_of(&["iter", "into_iter", "to_vec", "as_slice", "collect"]);
                    if !is_list && !suffix.is_any_of(&["copied", "cloned", "clone"]) {
                        let hint = match method.as_str() {
                            "len" | "is_empty" if rank > 0 => " at a variable index; index a list of the lengths",
                            "get" => "; index them with `[..]`",
                            "into" | "try_into" => "; a constraint needs no conversion",
                            "is_sorted" => "; write `increasing(xs)`",
                            "product" => "; multiply them one by one",
                            "saturating_sub" => "; write `max(a - b, 0)`",
                            _ if rank > 0 => "; a generator such as `x + 1 for x in xs` does what adapters do",
                            _ => "",
                        };
                        return Reached::Value(
                            self.invalid(member, format_args!("variables have no field or method `{method}`{hint}")),
                        );
                    }
                }
            }
        }
        match (rank, indices.is_empty()) {
            (0, true) => Reached::Value(Expr::new(Kind::Place(place), ty, tokens.clone())),
            (0, false) => Reached::Value(self.element(place, indices, ty, tokens.clone())),
            (_, true) => Reached::Array(place, ty, rank),
            (_, false) => Reached::Value(self.invalid(tokens, WHOLE_ROW)),
        }
    }

    pub(super) fn subscript(&mut self, index: &syntax::Expr, indices: &mut Vec<Expr>) -> Step {
        let index = self.value(index);
        if index.is_data {
            return Step::At(index);
        }
        indices.push(index);
        Step::Each
    }

    fn data(&mut self, expr: &syntax::Expr, root: &syntax::Expr, suffixes: &[&Suffix]) -> Reached {
        // Up to the first index it is all plain Rust.
        let plain = suffixes.iter().take_while(|suffix| !matches!(suffix, Suffix::Index(_))).count();
        let head: TokenStream =
            std::iter::once(root.tokens.clone()).chain(suffixes[..plain].iter().map(|suffix| member(suffix))).collect();
        let place = Place::of(self.rust(&head));
        self.data_after((place, Vec::new()), &suffixes[plain..], &expr.tokens)
    }

    /// A method of the user's enum on a variable, which is a look-up in all its variants.
    pub(super) fn of_variant(&mut self, value: Expr, suffixes: &[&Suffix], tokens: &TokenStream) -> Reached {
        let Type::Named { path, .. } = &value.ty else { return Reached::Value(Expr::invalid(tokens)) };
        let mut place = Place::of(Rust::generated(syn::parse_quote!(<#path as __csp::Finite>::ALL)));
        let (step, indices) = if value.is_data { (Step::At(value), Vec::new()) } else { (Step::Each, vec![value]) };
        place.steps.push(step);
        self.data_after((place, indices), suffixes, tokens)
    }

    /// Follows `suffixes` from data at `place`, which has these variable indices so far.
    fn data_after(
        &mut self,
        (mut place, mut indices): (Place, Vec<Expr>),
        suffixes: &[&Suffix],
        tokens: &TokenStream,
    ) -> Reached {
        for suffix in suffixes {
            let step = match suffix {
                Suffix::Index(key)
                    if key.tokens.to_string().starts_with('&') && self.may_hold_variable(&key.tokens) =>
                {
                    let message =
                        "a variable cannot be the key of a map; put the values in an array or a `Vec`, and index that";
                    return Reached::Value(self.invalid(key, message));
                }
                // A key of a map.
                Suffix::Index(key)
                    if matches!(key.kind, ExprKind::Indirect(_)) && key.tokens.to_string().starts_with('&') =>
                {
                    let place = Place::of(self.rust(&key.tokens));
                    Step::At(Expr::new(Kind::Place(place), Type::Unknown, key.tokens.clone()))
                }
                Suffix::Index(index) => self.slice(index).unwrap_or_else(|| self.subscript(index, &mut indices)),
                _ => {
                    let tokens = member(suffix);
                    self.rust(&quote!(() #tokens));
                    Step::Member(tokens)
                }
            };
            place.steps.push(step);
        }
        if indices.is_empty() {
            Reached::Leaf(place)
        } else {
            Reached::Value(self.element(place, indices, Type::Unknown, tokens.clone()))
        }
    }
}

fn member(suffix: &Suffix) -> TokenStream {
    match suffix {
        Suffix::Call(group) => group.to_token_stream(),
        Suffix::Member(tokens) => tokens.clone(),
        Suffix::Index(index) => quote!([#index]),
    }
}

/// Whether `suffix` calls a method of the user's on a value of the type `ty`.
fn is_variant_method(ty: &Type, suffix: &Suffix) -> bool {
    let is_call = member(suffix).into_iter().count() > 2;
    matches!(ty, Type::Named { .. }) && is_call && !suffix.is_any_of(&["copied", "cloned", "clone", "into", "try_into"])
}
