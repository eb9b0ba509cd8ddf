//! Lists: arrays of variables, data, ranges and generators, all flattened by rows.

use super::place::{Handle, Reached, WHOLE_ROW};
use super::{Binding, Clause, Compound, Condition, Item, Kind, List, Resolver, Root, Type};
use crate::syntax::{self, ExprKind};

const ADAPTERS: [&str; 6] = ["rev", "skip", "take", "step_by", "chain", "flatten"];

/// Methods that make one value of a list.
const CONSUMERS: [&str; 9] = ["sum", "count", "min", "max", "all", "any", "contains", "len", "is_empty"];

const ONE_VALUE: &str = "expected a list, found one value; write `[a, b, c]`, an array of variables or a generator";

const COLLECTED_ROWS: &str =
    "rows of variables cannot be collected; loop over them, or add `.flatten()` for one list of their cells";

impl Resolver<'_> {
    /// A list whose values have one type.
    pub fn list(&mut self, expr: &syntax::Expr) -> List {
        self.lists(std::slice::from_ref(expr), expr.tokens.clone(), true, true)
    }

    /// The same, where variables may decide which items are there.
    pub fn decided_list(&mut self, expr: &syntax::Expr) -> List {
        self.joined(std::slice::from_ref(expr), expr.tokens.clone(), true, true)
    }

    /// Several lists or values, end to end. Unless `uniform`, their values may differ in type.
    pub fn lists(
        &mut self,
        exprs: &[syntax::Expr],
        tokens: proc_macro2::TokenStream,
        uniform: bool,
        must_be_list: bool,
    ) -> List {
        let list = self.joined(exprs, tokens, uniform, must_be_list);
        self.undecided(list)
    }

    fn joined(
        &mut self,
        exprs: &[syntax::Expr],
        tokens: proc_macro2::TokenStream,
        uniform: bool,
        must_be_list: bool,
    ) -> List {
        let mut typed = Vec::new();
        for expr in exprs {
            if let ExprKind::If(condition, then, otherwise) = &expr.kind
                && must_be_list
                && !self.may_hold_variable(&condition.tokens)
            {
                let (condition, mut locals) = (self.boolean(condition), Vec::new());
                let condition = self.data_only(condition);
                let condition = self.bind_operand(condition, &mut locals);
                typed.extend(locals.into_iter().map(|local| (Item::Local(local), Type::Unknown)));
                for (condition, branch) in
                    [(condition.get(), then), (self.negated(condition.get(), expr.tokens.clone()), otherwise)]
                {
                    let list = self.joined(std::slice::from_ref(branch), branch.tokens.clone(), uniform, true);
                    let ty = list.ty.clone();
                    typed.push((Item::Generator(vec![Clause::If(Condition::Expr(condition))], list), ty));
                }
                continue;
            }
            let errors = self.errors.len();
            self.flatten(expr, uniform, &mut typed);
            if let Some((Item::One(value), _)) = typed.last()
                && must_be_list
                && !is_written_list(expr)
                && !self.is_mapped(expr)
                && self.errors.len() == errors
            {
                match &*value.kind {
                    Kind::Literal(_) if matches!(value.ty, Type::Unknown) => {}
                    Kind::If(..) if matches!(value.ty, Type::Unknown) => _ = self.chosen_row(&expr.tokens),
                    _ => self.errors.at(expr, if value.is_look_up() { WHOLE_ROW } else { ONE_VALUE }),
                }
            }
        }
        let types = typed.iter().filter(|item| uniform && !matches!(item.0, Item::Local(_))).map(|item| &item.1);
        // An array of variables keeps no type of its own, so it must be checked here.
        let has_array = typed.iter().any(|item| matches!(&item.0, Item::Many(place, _) if !place.is_data()));
        let ty = if has_array { types.fold(Type::Unknown, |ty, other| ty.common(other)) } else { Type::shared(types) };
        for (item, found) in &typed {
            if let Item::Many(_, tokens) = item {
                self.check_type(&ty, found, tokens);
            }
        }
        let mut list = List { items: typed.into_iter().map(|item| item.0).collect(), ty: Type::Unknown, tokens };
        self.settle_items(&mut list, &ty);
        list
    }

    fn flatten(&mut self, expr: &syntax::Expr, uniform: bool, typed: &mut Vec<(Item, Type)>) {
        let item = match &expr.kind {
            ExprKind::Array(items) => return items.iter().for_each(|item| self.flatten(item, uniform, typed)),
            ExprKind::Indirect(inner) if !expr.is_dereference() => return self.flatten(inner, uniform, typed),
            _ if self.is_mapped(expr) => {
                let List { items, ty, .. } = self.mapped_list(expr);
                return typed.extend(items.into_iter().map(|item| (item, ty.clone())));
            }
            _ if self.collects_rows(expr) => one(self.invalid(expr, COLLECTED_ROWS)),
            _ if self.is_adapted(expr) || self.is_decided(expr) && !self.is_searching => {
                return self.flatten(&each_of(expr), uniform, typed);
            }
            ExprKind::Generator(element, clauses) => {
                let element = |this: &mut Self| {
                    this.joined(std::slice::from_ref(element), element.tokens.clone(), uniform, false)
                };
                let List { items, ty, .. } = self.generate(clauses, element);
                return typed.extend(items.into_iter().map(|item| (item, ty.clone())));
            }
            ExprKind::Range { start, end, inclusive } => {
                let mut end_of = |end: &syntax::Expr| {
                    let value = self.value(end);
                    self.data_only(value)
                };
                let (start, mut end) = (start.as_deref().map(&mut end_of), end.as_deref().map(&mut end_of));
                let ty = [&start, &end].into_iter().flatten().fold(Type::Unknown, |ty, end| ty.common(&end.ty));
                if !inclusive {
                    end = end.map(|end| super::Expr { ty: end.ty.clone(), ..end.plus(-1) });
                }
                (Item::Range(start, end), ty)
            }
            ExprKind::Path(_) | ExprKind::Postfix(..) | ExprKind::Indirect(_) | ExprKind::Rust => {
                match self.call(expr).map_or_else(|| self.reach(expr), Reached::Value) {
                    Reached::Value(value) => one(value),
                    Reached::Array(place, ty, _) => (Item::Many(place, expr.tokens.clone()), ty),
                    Reached::Leaf(place) => (Item::Many(place, expr.tokens.clone()), Type::Unknown),
                    Reached::Compound(Handle { mut place, indices, shape, .. })
                        if self.is_searching && indices.is_empty() && is_searchable(&shape) =>
                    {
                        if let Root::Variable { partial, .. } = &mut place.root {
                            *partial = true;
                        }
                        (Item::Many(place, expr.tokens.clone()), Type::Int)
                    }
                    Reached::Compound(handle) => one(self.not_a_value(&handle)),
                }
            }
            _ => one(self.value(expr)),
        };
        typed.push(item);
    }

    /// Whether it is an iterator that picks from an array of variables, such as `q.iter().skip(1)`.
    pub fn is_adapted(&self, expr: &syntax::Expr) -> bool {
        matches!(&expr.kind, ExprKind::Postfix(_, suffixes) if suffixes.iter().any(|suffix| suffix.is_any_of(&ADAPTERS)))
            && self.is_list(expr)
    }

    /// Whether Rust would make a list of rows of it, where ours would be flat.
    fn collects_rows(&self, expr: &syntax::Expr) -> bool {
        let ExprKind::Postfix(_, suffixes) = &expr.kind else { return false };
        let uses = |method| suffixes.iter().filter(|suffix| suffix.is_any_of(&[method])).count();
        self.is_adapted(expr) && uses("collect") > 0 && self.rank(expr) > Some(1 + uses("flatten"))
    }

    /// Whether an expression is an array of variables or a list that is written out.
    pub fn is_list(&self, expr: &syntax::Expr) -> bool {
        self.rank(expr).is_some_and(|rank| rank > 0)
            || is_written_list(expr)
            || self.is_mapped(expr)
            || self.is_decided(expr) && self.member_type(expr).is_none()
    }

    /// How deep an array of variables is left after its indices.
    pub fn rank(&self, expr: &syntax::Expr) -> Option<usize> {
        let (Binding::Variables { rank, .. }, suffixes) = self.shape_after(expr)? else { return None };
        let indexes = |suffix: &&&syntax::Suffix| match suffix {
            syntax::Suffix::Index(index) => !matches!(index.kind, ExprKind::Range { .. }),
            _ => suffix.is_any_of(&["first", "last"]),
        };
        let is_consumed = suffixes.iter().any(|suffix| suffix.is_any_of(&CONSUMERS));
        rank.checked_sub(suffixes.iter().filter(indexes).count()).filter(|_| !is_consumed)
    }
}

/// Whether all its variables are one run of references.
fn is_searchable(shape: &Binding) -> bool {
    match shape {
        Binding::Compound { item, .. } => match &**item {
            Compound::Map(value) => is_searchable(value),
            other => !matches!(other, Compound::Part(_)),
        },
        _ => true,
    }
}

/// `item for item in iterator`.
fn each_of(iterator: &syntax::Expr) -> syntax::Expr {
    let element = syntax::Expr { kind: ExprKind::Path(syn::parse_quote!(__item)), tokens: iterator.tokens.clone() };
    let collected = iterator.method().filter(|method| method.name == "collect");
    let items = collected.map_or_else(|| iterator.clone(), |method| method.receiver);
    let clause = syntax::Clause::For(Box::new(syn::parse_quote!(__item)), items);
    syntax::Expr { kind: ExprKind::Generator(Box::new(element), vec![clause]), tokens: iterator.tokens.clone() }
}

fn one(value: super::Expr) -> (Item, Type) {
    let ty = value.ty.clone();
    (Item::One(value), ty)
}

fn is_written_list(expr: &syntax::Expr) -> bool {
    match &expr.kind {
        ExprKind::Indirect(inner) => is_written_list(inner),
        kind => matches!(kind, ExprKind::Array(_) | ExprKind::Generator(..) | ExprKind::Range { .. }),
    }
}
