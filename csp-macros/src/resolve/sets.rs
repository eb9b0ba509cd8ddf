//! Set variables. Each is a Boolean for every value that may be in it.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::parse_quote;

use super::compound::Held;
use super::expr::{connective, sum};
use super::operand::place_again;
use super::{Clause, Compound, Expr, Fold, Item, Kind, List, Local, Place, Resolver, Rust, Step, Type};
use crate::syntax::{self, Comparison, Cursor, Method};

/// An operand of a comparison of sets.
enum Set {
    Variable(Held),
    /// The local that has its values.
    Data(Ident),
}

/// What is asked of two sets, as a fold of what is asked of each value: whether the first has it, and the second.
#[derive(Clone, Copy)]
enum Question {
    Equal,
    Subset,
    Disjoint,
    /// How many values are in the one that this method gives.
    Size(&'static str),
}

const OPERATIONS: [&str; 4] = ["intersection", "union", "difference", "symmetric_difference"];

fn flags(set: &Ident, tokens: &TokenStream) -> List {
    let place = Place { steps: vec![Step::Member(quote!(.flags()))], ..Place::variable(set, false) };
    List { items: vec![Item::Many(place, tokens.clone())], ty: Type::Bool, tokens: tokens.clone() }
}

impl Resolver<'_> {
    /// The type of the members, if `expr` is a set variable.
    pub fn member_type(&self, expr: &syntax::Expr) -> Option<Type> {
        if let Compound::Set(ty) = &*self.single_compound(expr)? { Some(ty.clone()) } else { None }
    }

    /// What `ask` makes of the local that stands for `set`. At a variable index that is asked of each set.
    fn of_set(&mut self, set: &Held, ask: impl FnOnce(&mut Self, &Ident) -> Expr) -> Expr {
        let (name, Expr { kind, tokens, .. }) = (self.local_name(), set.get());
        let (place, mut indices) = match *kind {
            Kind::Element(place, indices) => (place, indices),
            Kind::Place(place) => (place, Vec::new()),
            _ => return Expr::invalid(tokens),
        };
        let answer = ask(self, &name);
        let answer = self.after(vec![Local::Borrowed(name, place_again(&place))], answer);
        let Some(index) = indices.pop() else { return answer };
        if !indices.is_empty() {
            return self.invalid(tokens, "a set may be at one variable index, and no more");
        }
        let (ty, answers) = (answer.ty.clone(), List::of(answer));
        let empty = answers.with(Vec::new());
        let answers = empty.with(vec![Item::Generator(vec![Clause::Positions(place, tokens.clone())], answers)]);
        let picked = Expr::new(Kind::Pick(answers, index), ty.clone(), tokens.clone());
        if matches!(ty, Type::Bool) { connective(false, vec![picked], tokens) } else { picked }
    }

    /// Whether the set variable `set` has `value`. If `set_leads`, the set is the first in the source.
    pub fn in_set(&mut self, mut value: Expr, set: &syntax::Expr, set_leads: bool, tokens: &TokenStream) -> Expr {
        let ty = self.member_type(set).unwrap_or(Type::Unknown).compared(&Type::Unknown);
        self.expect(&mut value, &ty);
        let (mut locals, mut later) = (Vec::new(), Vec::new());
        let value = self.bind_operand(value, if set_leads { &mut later } else { &mut locals });
        let held = self.hold(set, &mut locals);
        locals.append(&mut later);
        let Some(held) = held else { return self.after(locals, Expr::invalid(tokens)) };
        let test = self.of_set(&held, |this, set| {
            let boolean = |kind| Expr::new(kind, Type::Bool, tokens.clone());
            let data =
                |expr: syn::Expr, ty| Expr::new(Kind::Place(Place::of(Rust::generated(expr))), ty, tokens.clone());
            let at = |steps| Place { steps, ..Place::variable(set, false) };
            if value.is_data() {
                return boolean(Kind::Place(at(vec![Step::Flag(value.get())])));
            }
            let position =
                sum(vec![(false, value.get()), (true, data(parse_quote!(#set.least()), Type::Int))], tokens.clone());
            let flag = boolean(Kind::Element(at(vec![Step::Member(quote!(.flags())), Step::Each]), vec![position]));
            let [member, has] = [(); 2].map(|()| this.local_name());
            let is_member = Kind::Compare(Comparison::Eq, value.get(), data(parse_quote!(#member), Type::Unknown));
            let taken =
                boolean(Kind::And(vec![boolean(is_member), boolean(Kind::Place(Place::variable(&has, false)))]));
            let each =
                Clause::For(Box::new(parse_quote!((#member, #has))), Rust::generated(parse_quote!(#set.candidates())));
            let any = boolean(Kind::Fold(Fold::Any, List::generated(vec![each], List::of(taken))));
            boolean(Kind::If(data(parse_quote!(#set.is_dense()), Type::Bool), boolean(Kind::And(vec![flag])), any))
        });
        self.after(locals, test)
    }

    /// The call `method`, if it is on a set variable or is given one.
    pub fn set_method(&mut self, method: &Method, tokens: &TokenStream) -> Option<Expr> {
        let argument = |method: &Method| Cursor::inside(&method.arguments, 0).whole(Cursor::expr).ok();
        let (question, a, b) = match method.name.to_string().as_str() {
            name @ ("len" | "is_empty") => {
                self.member_type(&method.receiver).filter(|_| method.arguments.stream().is_empty())?;
                let mut locals = Vec::new();
                let size = self.hold(&method.receiver, &mut locals).map(|held| {
                    self.of_set(&held, |_, set| match name {
                        "len" => Expr::new(Kind::Fold(Fold::Count, flags(set, tokens)), Type::Int, tokens.clone()),
                        _ => {
                            let any = Expr::new(Kind::Fold(Fold::Any, flags(set, tokens)), Type::Bool, tokens.clone());
                            Expr::new(Kind::Not(any), Type::Bool, tokens.clone())
                        }
                    })
                });
                return Some(self.after(locals, size.unwrap_or_else(|| Expr::invalid(tokens))));
            }
            "is_subset" => (Question::Subset, method.receiver.clone(), argument(method)?),
            "is_superset" => {
                return self.compare_sets(
                    (Question::Subset, true),
                    [&method.receiver, &argument(method)?],
                    false,
                    tokens,
                );
            }
            "is_disjoint" => (Question::Disjoint, method.receiver.clone(), argument(method)?),
            "count" => {
                let inner = method.receiver.method()?;
                (
                    Question::Size(OPERATIONS.into_iter().find(|name| inner.name == name)?),
                    inner.receiver.clone(),
                    argument(&inner)?,
                )
            }
            _ => return None,
        };
        self.compare_sets((question, false), [&a, &b], false, tokens)
    }

    /// `a` compared with `b`, if one is a set variable.
    pub fn compare_as_sets(
        &mut self,
        comparison: Comparison,
        sides: [&syntax::Expr; 2],
        tokens: &TokenStream,
    ) -> Option<Expr> {
        sides.iter().find_map(|side| self.member_type(side))?;
        if !matches!(comparison, Comparison::Eq | Comparison::Ne) {
            return Some(self.invalid(
                tokens,
                "sets take `==` and `!=`; for the rest write `a.is_subset(&b)`, or compare their `len()`",
            ));
        }
        self.compare_sets((Question::Equal, false), sides, comparison == Comparison::Ne, tokens)
    }

    /// The answer, if a side is a set variable. The question may be asked with the sides swapped, and be `negated`.
    fn compare_sets(
        &mut self,
        (question, swaps): (Question, bool),
        sides: [&syntax::Expr; 2],
        negated: bool,
        tokens: &TokenStream,
    ) -> Option<Expr> {
        let (ty, mut locals) = (sides.iter().find_map(|side| self.member_type(side))?, Vec::new());
        let (first, other, is_second) = match sides.map(|side| self.set(side, &ty, &mut locals)) {
            [Some(Set::Variable(first)), Some(other)] => (first, other, swaps),
            [Some(other), Some(Set::Variable(second))] => (second, other, !swaps),
            _ => return Some(self.after(locals, Expr::invalid(tokens))),
        };
        let ask = |this: &mut Self, pairs: syn::Expr| {
            let answer = this.ask(question, pairs, is_second, tokens);
            if negated { Expr::new(Kind::Not(answer), Type::Bool, tokens.clone()) } else { answer }
        };
        let answer = self.of_set(&first, |this, set| match &other {
            Set::Data(values) => ask(this, parse_quote!(#set.beside_data(&#values))),
            Set::Variable(other) => this.of_set(other, |this, other| ask(this, parse_quote!(#set.beside(#other)))),
        });
        Some(self.after(locals, answer))
    }

    fn set(&mut self, expr: &syntax::Expr, ty: &Type, locals: &mut Vec<Local>) -> Option<Set> {
        if let Some(own) = self.member_type(expr) {
            self.check_type(ty, &own, &expr.tokens);
            return self.hold(expr, locals).map(Set::Variable);
        }
        let mut values = self.list(expr);
        self.expect_items(&mut values, ty);
        if !values.is_data() {
            self.errors.at(
                expr,
                "expected a set variable, or data; for a list of variables write `all(x in set for x in list)`",
            );
            return None;
        }
        let name = self.local_name();
        locals.push(Local::Set(name.clone(), values));
        Some(Set::Data(name))
    }

    /// Folds over `pairs` of Booleans, which if `is_swapped` have the second set first.
    fn ask(&mut self, question: Question, pairs: syn::Expr, is_swapped: bool, tokens: &TokenStream) -> Expr {
        let names = [(); 2].map(|()| self.local_name());
        let boolean = |kind| Expr::new(kind, Type::Bool, tokens.clone());
        let [a, b] =
            [is_swapped, !is_swapped].map(|at| boolean(Kind::Place(Place::variable(&names[usize::from(at)], false))));
        let not = |it| boolean(Kind::Not(it));
        let each = match question {
            Question::Equal => Kind::Compare(Comparison::Eq, a, b),
            Question::Subset => Kind::Or(vec![not(a), b]),
            Question::Disjoint => Kind::Or(vec![not(a), not(b)]),
            Question::Size("intersection") => Kind::And(vec![a, b]),
            Question::Size("union") => Kind::Or(vec![a, b]),
            Question::Size("difference") => Kind::And(vec![a, not(b)]),
            Question::Size(_) => Kind::Compare(Comparison::Ne, a, b),
        };
        let clause = Clause::For(Box::new(parse_quote!((#(#names),*))), Rust::generated(pairs));
        let list = List::generated(vec![clause], List::of(boolean(each)));
        match question {
            Question::Size(_) => Expr::new(Kind::Fold(Fold::Count, list), Type::Int, tokens.clone()),
            _ => boolean(Kind::Fold(Fold::All, list)),
        }
    }
}
