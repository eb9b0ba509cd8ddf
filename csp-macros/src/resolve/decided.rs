//! Generators, whose items variables may decide: by a condition, as members of a set, or as values that are there.

use proc_macro2::TokenStream;
use syn::parse_quote;

use super::expr::connective;
use super::{
    Binding, Clause, Compound, Condition, Expr, Fold, Guarded, Item, Kind, List, Local, Place, Resolver, Rust, Type,
};
use crate::syntax::{self, Arm, ExprKind, LetCondition};

/// The loops and conditions on data up to a condition on variables, and that with its locals.
type Stage = (Vec<Clause>, Option<(Vec<Local>, Expr)>);

/// A loop whose items may not be there.
pub struct Iteration {
    pub pattern: syn::Pat,
    pub items: Rust,
    /// Whether the item at hand is.
    pub guard: Option<Expr>,
}

impl Resolver<'_> {
    /// What `element` gives for each turn of `clauses`.
    pub fn generate(&mut self, clauses: &[syntax::Clause], element: impl FnOnce(&mut Self) -> List) -> List {
        self.scoped(|this| {
            let stages = this.stages(clauses);
            let inner = element(this);
            stages.into_iter().rfold(inner, |inner, (clauses, guard)| {
                let inner = match guard {
                    Some((locals, guard)) => this.guarded(locals, guard, inner),
                    None => inner,
                };
                if clauses.is_empty() { inner } else { List::generated(clauses, inner) }
            })
        })
    }

    /// The values of `list`, where `guard` holds.
    pub fn guarded(&mut self, locals: Vec<Local>, guard: Expr, list: List) -> List {
        self.complete(&locals);
        List {
            ty: list.ty.clone(),
            tokens: list.tokens.clone(),
            items: vec![Item::Guarded(Box::new(Guarded { locals, guard, list }))],
        }
    }

    /// Loops and conditions that must be on data. Their names stay bound.
    pub fn data_clauses(&mut self, clauses: &[syntax::Clause]) -> Vec<Clause> {
        let stages = self.stages(clauses);
        stages.iter().filter_map(|stage| stage.1.as_ref()).for_each(|guard| _ = self.not_data(&guard.1.tokens));
        stages.into_iter().flat_map(|stage| stage.0).collect()
    }

    fn stages(&mut self, written: &[syntax::Clause]) -> Vec<Stage> {
        let (mut stages, mut clauses) = (Vec::new(), Vec::new());
        for clause in written {
            let guard = match clause {
                syntax::Clause::For(pattern, iterator) => {
                    let Iteration { pattern, items, guard } = self.iteration((**pattern).clone(), iterator);
                    clauses.push(Clause::For(Box::new(pattern), items));
                    guard.map(|guard| (Vec::new(), guard))
                }
                syntax::Clause::If(condition) => match condition.let_condition() {
                    Some(LetCondition { pattern, value, guard })
                        if self.is_beyond_rust(&value) && !self.is_plain_rust(&value.tokens) =>
                    {
                        let mut arms = Arm::either(pattern, guard, (), ());
                        self.read_pattern(&mut arms[0].pattern);
                        let subject = self.subject(&value, &arms);
                        let applies = self.applies(&subject, &arms[0]);
                        Some((subject.locals, Expr { tokens: condition.tokens.clone(), ..applies }))
                    }
                    _ => match self.condition(condition) {
                        Condition::Expr(guard) if !guard.is_data => Some((Vec::new(), guard)),
                        condition => {
                            self.bind_condition(&condition);
                            clauses.push(Clause::If(condition));
                            None
                        }
                    },
                },
            };
            stages.extend(guard.map(|guard| (std::mem::take(&mut clauses), Some(guard))));
        }
        stages.push((clauses, None));
        stages
    }

    /// The set variable that `iterator` runs over, and whether Rust would lend its members.
    fn set_in(&self, iterator: &syntax::Expr) -> Option<(syntax::Expr, bool)> {
        match (&iterator.kind, iterator.method()) {
            (ExprKind::Indirect(inner), _) => Some((self.set_in(inner)?.0, iterator.tokens.to_string().contains('&'))),
            (_, Some(method)) if method.is_any_of(&["iter", "into_iter", "copied", "cloned"]) => {
                Some((self.set_in(&method.receiver)?.0, method.name == "iter"))
            }
            _ => self.member_type(iterator).map(|_| (iterator.clone(), false)),
        }
    }

    /// Whether the items of `iterator` may not be there: it is a set variable, or flattens optional ones.
    pub fn is_decided(&self, iterator: &syntax::Expr) -> bool {
        let is_optional = |mut shape: Binding| loop {
            shape = match (shape.single(), shape.array_item()) {
                (Some(Compound::Optional(_)), _) => return true,
                (_, Some(item)) => item,
                _ => return false,
            }
        };
        let ends_flat = iterator.method().is_some_and(|method| method.name == "flatten");
        self.set_in(iterator).is_some()
            || self.shape_after(iterator).is_some_and(|(shape, rest)| {
                let (Binding::Compound { rank, .. }, flattens) =
                    (&shape, rest.iter().filter(|it| it.is_any_of(&["flatten"])))
                else {
                    return false;
                };
                ends_flat && flattens.count() == *rank && is_optional(shape)
            })
    }

    /// A loop over `iterator`, with the names of `pattern` bound.
    pub fn iteration(&mut self, mut pattern: syn::Pat, iterator: &syntax::Expr) -> Iteration {
        let (items, item) = self.items_of(iterator);
        self.bind_pattern(&mut pattern, item);
        self.loop_over(pattern, items, iterator)
    }

    /// The same with no name bound, and what its item is.
    pub fn unbound_iteration(&mut self, pattern: syn::Pat, iterator: &syntax::Expr) -> (Iteration, Binding) {
        let (items, item) = self.items_of(iterator);
        (self.loop_over(pattern, items, iterator), item)
    }

    /// Rust for the items of `iterator`, and what each is. One that may not be there comes with whether it is.
    fn items_of(&mut self, iterator: &syntax::Expr) -> (Rust, Binding) {
        if let Some((set, _)) = self.set_in(iterator) {
            let items = self.rust_with_variables(&set.tokens).0;
            return (called(items, parse_quote!(set.candidates())), Binding::Data);
        }
        let flattened = iterator.method().filter(|_| self.is_decided(iterator));
        let (items, shape) = self.rust_with_variables(&flattened.as_ref().map_or(iterator, |it| &it.receiver).tokens);
        let item = self.item_of(shape, iterator);
        match item.single() {
            Some(Compound::Optional(ty)) if flattened.is_some() => {
                let items =
                    called(called(items, parse_quote!(all.into_iter())), parse_quote!(all.map(__csp::Optional::split)));
                (items, Binding::variables(ty.clone(), 0, true))
            }
            _ => (items, item),
        }
    }

    fn loop_over(&mut self, pattern: syn::Pat, items: Rust, iterator: &syntax::Expr) -> Iteration {
        if !self.is_decided(iterator) {
            return Iteration { pattern, items, guard: None };
        }
        let copies = self.set_in(iterator).is_some_and(|set| !set.1) && !matches!(pattern, syn::Pat::Reference(_));
        let (flag, copies) = (self.local_name(), copies.then(|| quote::quote!(&)));
        let guard = Expr::new(Kind::Place(Place::variable(&flag, false)), Type::Bool, iterator.tokens.clone());
        Iteration { pattern: parse_quote!((#copies #pattern, #flag)), items, guard: Some(guard) }
    }

    /// Reports a list whose items variables decide, where its length must be data.
    pub fn undecided(&mut self, list: List) -> List {
        let Some(guard) = list.guard() else { return list };
        let message = "variables decide whether these items are there, but here the length of the list \
             must be data; only `sum`, `count`, `all`, `any`, `min`, `max`, `all_different` and \
             `count_distinct` take such a list";
        List::of(self.invalid(&guard.tokens, message))
    }

    /// The fold of a list. Where it is plain what an item that is not there comes to, that takes its place.
    pub fn fold(&mut self, fold: Fold, list: List, tokens: &TokenStream) -> Expr {
        let ty = if matches!(fold, Fold::All | Fold::Any) { Type::Bool } else { Type::Int };
        let (fold, list) = match fold {
            Fold::Min | Fold::Max | Fold::CountDistinct => (fold, list),
            _ if list.guard().is_none() => (fold, list),
            Fold::Count if !guards_one_each(&list) => {
                (Fold::Sum, List { ty: Type::Int, ..self.neutralised(fold, true, list) })
            }
            _ => (fold, self.neutralised(fold, false, list)),
        };
        Expr::new(Kind::Fold(fold, list), ty, tokens.clone())
    }

    /// `list` without conditions on variables. If `subtotals`, each item becomes its own count.
    fn neutralised(&mut self, fold: Fold, subtotals: bool, mut list: List) -> List {
        let (items, tokens) = (std::mem::take(&mut list.items), list.tokens.clone());
        let neutralise = |item| match item {
            Item::Generator(clauses, inner) => Item::Generator(clauses, self.neutralised(fold, subtotals, inner)),
            Item::Guarded(guarded) => {
                let Guarded { locals, guard, list: mut inner } = *guarded;
                let value = match fold {
                    Fold::Count if !subtotals => {
                        inner = self.neutralised(fold, false, inner);
                        connective(false, vec![guard, self.fold(Fold::Any, inner, &tokens)], tokens.clone())
                    }
                    _ => self.where_holds(guard, fold, inner),
                };
                Item::One(self.after(locals, value))
            }
            item @ Item::Local(_) => item,
            item if subtotals => Item::One(self.fold(fold, list.with(vec![item]), &tokens)),
            item => item,
        };
        let items = items.into_iter().map(neutralise).collect();
        list.with(items)
    }

    /// The fold of `list` where `guard` holds, and elsewhere what leaves the fold unchanged.
    fn where_holds(&mut self, guard: Expr, fold: Fold, list: List) -> Expr {
        let (tokens, is_numbers) = (list.tokens.clone(), list.is_numbers());
        let value = self.fold(fold, list, &tokens);
        match fold {
            Fold::All => connective(true, vec![self.negated(guard, tokens.clone()), value], tokens),
            Fold::Any => connective(false, vec![guard, value], tokens),
            // A product with data keeps the sum linear. A Boolean at an index that is out of range must count as false.
            _ if is_numbers => self.product(connective(false, vec![guard], tokens.clone()), value, tokens),
            _ => Expr::new(Kind::If(guard, value, Expr::number(0, tokens.clone())), Type::Int, tokens),
        }
    }
}

/// Whether each condition on variables in `list` is about one value.
fn guards_one_each(list: &List) -> bool {
    fn is_one(list: &List) -> bool {
        match &list.items[..] {
            [Item::Guarded(guarded)] => is_one(&guarded.list),
            items => matches!(items, [Item::One(_)]),
        }
    }
    list.items.iter().all(|item| match item {
        Item::Generator(_, inner) => guards_one_each(inner),
        Item::Guarded(guarded) => is_one(&guarded.list),
        _ => true,
    })
}

/// `call`, on `receiver` in place of its own.
fn called(receiver: Rust, call: syn::ExprMethodCall) -> Rust {
    Rust { expr: Box::new(syn::ExprMethodCall { receiver: receiver.expr, ..call }.into()), ..receiver }
}
