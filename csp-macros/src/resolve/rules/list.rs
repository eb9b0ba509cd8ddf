//! A premise about some members of a global constraint's list: `all_different([x, y, ..])`.

use syn::{Error, Result};

use super::call::as_call;
use super::clause::Lowering;
use super::meaning::source;
use crate::logic::{Clause, Formula, ListOf, Member, Sort, Sum, Term, list_pattern};
use crate::syntax::{Expr, ExprKind};

/// The most members of a pattern. Each is one more loop over the list.
const MAX_MEMBERS: usize = 6;

fn is_rest(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Range { start: None, end: None, .. })
}

fn misshapen(of: ListOf, at: impl quote::ToTokens) -> Error {
    Error::new_spanned(at, format!("expected some members of the list and then `..`, as in `{}`", of.example()))
}

/// The members before the `..` of a list.
fn members(of: ListOf, list: &Expr) -> Result<&[Expr]> {
    let ExprKind::Array(items) = &list.kind else { return Err(misshapen(of, list)) };
    match items.split_last() {
        Some((rest, members)) if is_rest(rest) && !members.is_empty() && !members.iter().any(is_rest) => {
            let extra = members.get(MAX_MEMBERS);
            let message = format!("a pattern may name at most {MAX_MEMBERS} members");
            extra.map_or(Ok(members), |extra| Err(Error::new_spanned(extra, message)))
        }
        _ => Err(misshapen(of, list)),
    }
}

impl Lowering<'_> {
    /// A premise, which unlike any other clause may be a pattern.
    pub fn premise(&mut self, expr: &Expr) -> Result<Clause> {
        let Some(Ok((path, group, arguments))) = as_call(expr) else { return self.clause(expr) };
        let name = path.get_ident().map(|name| self.names.called(name)).unwrap_or_default();
        let of = ListOf::ALL.into_iter().find(|of| of.name() == name && !self.names.signatures.contains_key(&name));
        let Some(of) = of else { return self.clause(expr) };
        let (lists, capacity) = match (of, &arguments[..]) {
            (ListOf::Cumulative, [lists @ .., capacity]) => (lists, Some(capacity)),
            (_, lists) => (lists, None),
        };
        let (mut kinds, mut terms) = (Vec::new(), Vec::new());
        if lists.len() == of.width() {
            // A list for each of the values, as in `no_overlap(starts, durations)`.
            let lists = lists.iter().map(|list| members(of, list)).collect::<Result<Vec<_>>>()?;
            if lists.iter().any(|list| list.len() != lists[0].len()) {
                return Err(Error::new_spanned(group, "expected as many members in each list"));
            }
            let sort = (of.width() > 1).then_some(&Sort::Int);
            for at in 0..lists[0].len() {
                kinds.push(Member { of, has_end: false });
                lists.iter().try_for_each(|list| self.typed(&list[at], sort).map(|term| terms.push(term)))?;
            }
        } else if let [list] = lists {
            for member in members(of, list)? {
                kinds.push(self.task(of, member, &mut terms)?);
            }
        } else {
            return Err(misshapen(of, group));
        }
        terms.extend(capacity.map(|capacity| self.integer(capacity)).transpose()?);
        let formula = Formula::Call(list_pattern(of, kinds), terms);
        if formula.uses().reads_domains() || formula.is_too_large() {
            return Err(Error::new_spanned(
                expr,
                "expected each member to be a name, a constant, or a name plus a constant",
            ));
        }
        Ok(Clause { source: source(expr), formula })
    }

    /// Adds the arguments of a task that is written as a range.
    fn task(&mut self, of: ListOf, member: &Expr, terms: &mut Vec<Term>) -> Result<Member> {
        let parts = if of == ListOf::Cumulative { member.tuple().unwrap_or_default() } else { vec![member.clone()] };
        let (Some(ExprKind::Range { start: Some(start), end: Some(end), inclusive: false }), true) =
            (parts.first().map(|range| &range.kind), parts.len() + 1 == of.width())
        else {
            return Err(Error::new_spanned(member, format!("expected a task, as in `{}`", of.example())));
        };
        let (start, end) = (self.integer(start)?, self.integer(end)?);
        let length = Sum::of(&end.clone().minus(start.clone())).filter(|_| end.defined().is_empty());
        let duration = length.and_then(|Sum { parts, constant }| match &parts[..] {
            [] => Some(Term::Const(constant)),
            [(1, part)] if constant == 0 => Some(part.clone()),
            _ => None,
        });
        let has_end = duration.is_none();
        terms.extend([start, duration.unwrap_or(end)]);
        terms.extend(parts.get(1).map(|demand| self.integer(demand)).transpose()?);
        Ok(Member { of, has_end })
    }
}
