//! `value in set`, and `set.contains(&value)`.

use proc_macro2::TokenStream;

use super::expr::connective;
use super::{Expr, Item, Kind, List, Local, Resolver, Type};
use crate::syntax::{self, Comparison, ExprKind};

impl Resolver<'_> {
    /// Whether `value` is in `set`. If `set_leads`, the set is the first in the source.
    pub fn membership(&mut self, mut value: Expr, set: &syntax::Expr, set_leads: bool, tokens: TokenStream) -> Expr {
        if self.member_type(set).is_some() {
            return self.in_set(value, set, set_leads, &tokens);
        }
        let set_leads = set_leads && self.order_shows(&set.tokens, &value.tokens);
        let mut locals = Vec::new();
        if let ExprKind::Range { start, end, inclusive } = &set.kind
            && self.may_hold_variable(&set.tokens)
        {
            self.expect(&mut value, &Type::Int);
            let [start, end] = [start, end].map(|end| {
                let mut end = self.integer(end.as_ref()?);
                if set_leads {
                    self.bind_in_place(&mut end, &mut locals);
                }
                Some(end)
            });
            let test = match (start, end.map(|end| end.plus(i128::from(*inclusive) - 1))) {
                (Some(start), Some(end)) => Expr::new(Kind::Between(value, start, end), Type::Bool, tokens),
                (Some(start), None) => self.compared(Comparison::Ge, value, start, tokens),
                (None, end) => self.compared(Comparison::Le, value, end.unwrap_or_else(|| Expr::invalid(set)), tokens),
            };
            return self.after(locals, test);
        }
        if self.is_look_up(set) && self.may_hold_variable(&set.tokens) {
            let errors = self.errors.len();
            match self.value(set) {
                _ if self.errors.len() > errors => return Expr::invalid(tokens),
                sets if sets.is_look_up() => return self.in_look_up(value, sets, set_leads, tokens),
                _ => {}
            }
        }
        let mut set = self.list(set);
        let ty = value.ty.compared(&set.ty);
        self.expect(&mut value, &ty);
        self.expect_items(&mut set, &ty);
        let kind = if set.is_data() {
            if set_leads {
                let name = self.local_name();
                let reference = set.with(vec![Item::Set(name.clone())]);
                locals.push(Local::Set(name, std::mem::replace(&mut set, reference)));
            }
            Kind::In(value, set)
        } else if set.items.iter().any(|item| matches!(item, Item::Range(..))) {
            return self.among_ranges(value, set, set_leads, tokens);
        } else {
            Kind::Among(value, if set_leads { self.bind_list(set, &mut locals)() } else { set })
        };
        self.after(locals, Expr::new(kind, Type::Bool, tokens))
    }

    /// Membership in a list with variables and ranges. The ranges are tested apart, so that they need not be spelled
    /// out.
    fn among_ranges(&mut self, value: Expr, mut set: List, set_leads: bool, tokens: TokenStream) -> Expr {
        let (mut locals, mut names, is_partial) = (Vec::new(), Vec::new(), set.is_partial());
        let empty = set.with(Vec::new());
        for item in set.items.iter_mut().filter(|item| matches!(item, Item::Range(..))) {
            let name = self.local_name();
            let range = std::mem::replace(item, Item::Set(name.clone()));
            *item = Item::Local(Local::Set(name.clone(), empty.with(vec![range])));
            names.push(name);
        }
        let (value, others) = if set_leads {
            let others = self.bind_list(set, &mut locals);
            (self.bind_operand(value, &mut locals), others)
        } else {
            (self.bind_operand(value, &mut locals), self.bind_list(set, &mut locals))
        };
        let ranges = || empty.with(names.iter().cloned().map(Item::Set).collect());
        let boolean = |kind| Expr::new(kind, Type::Bool, tokens.clone());
        // Either part has a 0 that is added to it, unless it is undefined.
        let zero = || Expr::number(0, tokens.clone());
        let with_zero = |mut list: List| {
            list.items.push(Item::One(zero()));
            list
        };
        let mut operands = vec![boolean(Kind::In(zero(), with_zero(ranges())))];
        operands.extend(is_partial.then(|| boolean(Kind::Among(zero(), with_zero(others())))));
        let either = vec![boolean(Kind::In(value.get(), ranges())), boolean(Kind::Among(value.get(), others()))];
        operands.push(connective(true, either, tokens.clone()));
        self.after(locals, connective(false, operands, tokens))
    }
}
