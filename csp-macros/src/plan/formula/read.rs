//! Makes a formula of an expression, and lists its operands in the order of the tape.
//!
//! Rules keep nothing between runs, while an auxiliary variable remembers its domain. Where that would prune more,
//! and where a part has no fixed shape, the part keeps its variable, and that is an operand.

use std::collections::HashMap;
use std::rc::Rc;

use super::texts::Texts;
use super::tree::{Addend, Claim, Factor, Sum};
use crate::plan::linear::{self, Term, Terms};
use crate::resolve::{Arithmetic, Expr, Fold, Item, Kind, List, Local, Place, Root, Target, Type, spelling};
use crate::syntax::Comparison;

/// The most parts of a formula. Every run reads them all, so a larger one gains less than it costs to compile.
const MOST_PARTS: usize = 40;
/// How far into an expression its operands are told apart by their arguments. Deeper ones would cost quadratic time.
const DEEPEST: usize = 8;
/// The most terms of a sum. The rule for each names all the others.
const MOST_TERMS: usize = 8;
/// The runtime's limit on every number in a formula.
const LARGEST: i128 = 1 << 30;

/// The constraints and functions that a formula may take in, each with the names of its parameters and its body.
pub type Callees = HashMap<String, (Vec<String>, Rc<Expr>)>;

/// How generated code gets an operand. `is_nested` if a Boolean within the formula is false where it is undefined.
pub enum Operand<'a> {
    Variable {
        at: usize,
        expr: &'a Expr,
        is_boolean: bool,
        is_nested: bool,
    },
    /// Data, or a parameter whose argument is.
    Datum {
        at: usize,
        expr: &'a Expr,
        is_nested: bool,
    },
    /// The arguments of a call, and the operands of its body.
    Call(&'a [List], Vec<Operand<'a>>),
    /// An `if` on data that must take this branch, and the operands there. The other has nothing on the tape.
    Branch(bool, Vec<Operand<'a>>),
}

/// Whether posting `expr` only reads the tape.
pub fn is_leaf(expr: &Expr) -> bool {
    matches!(*expr.kind, Kind::Place(_) | Kind::Shared(_)) && !has_posted_locals(expr)
}

pub fn has_posted_locals(expr: &Expr) -> bool {
    expr.locals.iter().any(Local::is_posted)
}

/// How rules narrow a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Narrowed {
    /// From one side at a time.
    OneWay,
    /// By taking one value away.
    Apart,
    BothWays,
    /// The same, as the only open term of an equation.
    ToConstant,
}

/// The truths that rules may enforce on a Boolean, and how its decomposition is posted.
#[derive(Clone, Copy)]
pub struct Stance {
    pub may_hold: bool,
    pub may_fail: bool,
    pub is_reified: bool,
}

impl Stance {
    pub const EITHER: Self = Self { may_hold: true, may_fail: true, is_reified: true };

    fn reified(self) -> Self {
        Self { is_reified: true, ..self }
    }

    fn negated(self) -> Self {
        Self { may_hold: self.may_fail, may_fail: self.may_hold, ..self }
    }
}

pub struct Reader<'a> {
    callees: &'a Callees,
    /// Whether the user's rules must be told of a comparison.
    is_known: &'a dyn Fn(&Expr) -> bool,
    pub operands: Vec<Operand<'a>>,
    /// The text of each variable, and of each datum. Operands with one text are taken to be one.
    pub variables: Vec<String>,
    pub data: Vec<String>,
    parts: usize,
    /// Whether a part may keep its variable.
    pub takes_parts: bool,
    pub is_nested: bool,
    texts: Texts,
    /// In the body of a call, the parameters whose arguments are data.
    constants: Vec<&'a str>,
}

fn position(all: &mut Vec<String>, text: String) -> usize {
    all.iter().position(|known| *known == text).unwrap_or_else(|| {
        all.push(text);
        all.len() - 1
    })
}

/// The items of a list that is written out.
fn written(list: &List) -> Option<Vec<&Expr>> {
    let items = list.items.iter().map(|item| if let Item::One(expr) = item { Some(expr) } else { None });
    items.collect::<Option<Vec<_>>>().filter(|items| !items.is_empty() && !list.is_numbers())
}

impl<'a> Reader<'a> {
    pub fn new(callees: &'a Callees, is_known: &'a dyn Fn(&Expr) -> bool) -> Self {
        let (operands, variables, data, texts, constants) = Default::default();
        Self {
            callees,
            is_known,
            operands,
            variables,
            data,
            parts: 0,
            takes_parts: true,
            is_nested: false,
            texts,
            constants,
        }
    }

    /// Gets ready to read `expr`.
    pub fn begin(&mut self, expr: &Expr) {
        self.texts.note(expr, &mut Vec::new(), DEEPEST);
    }

    pub fn is_within_budget(&self) -> bool {
        self.parts <= MOST_PARTS
    }

    fn count_part(&mut self) -> Option<()> {
        self.parts += 1;
        self.is_within_budget().then_some(())
    }

    /// What `read` gives, which leaves no operand if it fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (lengths, is_nested) = ([self.operands.len(), self.variables.len(), self.data.len()], self.is_nested);
        let result = read(self);
        self.is_nested = is_nested;
        if result.is_none() {
            self.operands.truncate(lengths[0]);
            self.variables.truncate(lengths[1]);
            self.data.truncate(lengths[2]);
        }
        result
    }

    /// Whether `expr` is data, or a parameter whose argument is.
    fn is_constant(&self, expr: &Expr) -> bool {
        expr.is_data
            || matches!(&*expr.kind, Kind::Place(Place { root: Root::Variable { name, .. }, .. })
                if self.constants.contains(&&*spelling(name)))
    }

    fn operand(&mut self, expr: &'a Expr, is_boolean: bool) -> Option<Factor> {
        let (text, is_nested) = (self.texts.of(expr), self.is_nested);
        if self.is_constant(expr) {
            let at = position(&mut self.data, text);
            self.operands.push(Operand::Datum { at, expr, is_nested });
            return Some(Factor::Datum(at));
        }
        let at = if is_leaf(expr) {
            position(&mut self.variables, text)
        } else {
            self.variables.push(self.takes_parts.then_some(text)?);
            self.variables.len() - 1
        };
        self.operands.push(Operand::Variable { at, expr, is_boolean, is_nested });
        Some(Factor::Variable(at))
    }

    pub fn sum(&mut self, expr: &'a Expr, narrowed: Narrowed) -> Option<Sum> {
        self.terms(linear::terms(1, expr), narrowed)
    }

    fn terms(&mut self, terms: Terms<'a>, mut narrowed: Narrowed) -> Option<Sum> {
        if narrowed == Narrowed::ToConstant && linear::shape(&terms).is_none_or(|shape| shape.len() > 1) {
            narrowed = Narrowed::BothWays;
        }
        let mut sum = Sum::default();
        self.add(&mut sum, terms, (1, None), narrowed)?;
        // The builder would merge the terms of one variable, and so prune more.
        let variables: Vec<usize> = sum.0.iter().filter_map(Addend::variable).collect();
        (!has_repeats(&variables) && sum.0.len() <= 2 * MOST_TERMS && sum.open().count() <= MOST_TERMS).then_some(sum)
    }

    fn add(&mut self, sum: &mut Sum, terms: Terms<'a>, scale: (i128, Option<usize>), narrowed: Narrowed) -> Option<()> {
        let times = |a: i128, b: i128| a.checked_mul(b).filter(|product| product.abs() <= LARGEST);
        for (literal, term) in terms {
            self.count_part()?;
            let (literal, datum) = (times(literal, scale.0).filter(|&literal| literal != 0)?, scale.1);
            let is_unit = literal.abs() == 1 && datum.is_none();
            let part = match term {
                Term::Literal(value) => Sum::default().plus(value),
                Term::Data(expr) => self.operand(expr, false)?.into(),
                Term::Variable(expr) => {
                    // A coefficient rounds the bounds of an auxiliary variable, which then round those of the others.
                    let rounds = !is_unit && matches!(narrowed, Narrowed::BothWays | Narrowed::ToConstant);
                    let operation = self.attempt(|this| this.operation(Some(expr).filter(|_| !rounds)?, narrowed));
                    operation.or_else(|| self.operand(expr, false).map(Sum::from))?
                }
                Term::Scaled(by, inner) if datum.is_none() && by.literal().is_none() => {
                    let Factor::Datum(by) = self.operand(by, false)? else { return None };
                    self.add(sum, inner, (literal, Some(by)), narrowed)?;
                    continue;
                }
                Term::List(list) => {
                    let terms = written(list)?.into_iter().flat_map(|item| linear::terms(1, item));
                    self.add(sum, terms.collect(), (literal, datum), narrowed)?;
                    continue;
                }
                Term::Scaled(..) | Term::Shared(_) | Term::Branch(..) => return None,
            };
            for addend in part.0 {
                let datum = if datum.is_some() && addend.datum.is_some() { None } else { Some(datum.or(addend.datum)) };
                sum.0.push(Addend { literal: times(literal, addend.literal)?, datum: datum?, ..addend });
            }
        }
        Some(())
    }

    /// An expression that is not linear in its parts.
    pub fn operation(&mut self, expr: &'a Expr, narrowed: Narrowed) -> Option<Sum> {
        let is_tight = matches!(narrowed, Narrowed::BothWays | Narrowed::ToConstant);
        let inner = if is_tight { Narrowed::BothWays } else { Narrowed::OneWay };
        if expr.is_logical() {
            self.is_nested = true;
            return Some(Factor::Truth(Box::new(self.connective(expr, Stance::EITHER, false)?)).into());
        }
        let factor = match &*expr.kind {
            Kind::Abs(x) => match self.sum(x, Narrowed::BothWays)? {
                x if x.difference().is_none() => Factor::Abs(x),
                x => Factor::Distance(Some(x).filter(|_| narrowed != Narrowed::BothWays)?),
            },
            Kind::Binary(Arithmetic::Product, x, y) => {
                let squares = is_square(x, y);
                let inner = if squares { Narrowed::BothWays } else { inner };
                match (self.sum(x, inner)?, self.sum(y, inner)?) {
                    (x, y) if is_tight && !(x.is_view() && y.is_view()) => return None,
                    (x, y) if x != y => Factor::Product(x, y),
                    (x, _) => Factor::Square(if is_tight { x } else { Factor::Abs(x).into() }),
                }
            }
            Kind::Binary(operator, x, k) => {
                let is_quotient = *operator == Arithmetic::Quotient;
                let x = self.sum(x, if is_quotient { inner } else { Narrowed::BothWays })?;
                match self.sum(k, inner).filter(|k| k.open().next().is_none())? {
                    k if is_quotient => Factor::Quotient(x, k),
                    k => Factor::Remainder(Some(x).filter(|x| narrowed != Narrowed::BothWays || x.is_view())?, k),
                }
            }
            Kind::Fold(fold @ (Fold::Max | Fold::Min), list) => {
                let signed = |sum: Sum| if *fold == Fold::Min { sum.negated() } else { sum };
                let items = written(list)?.into_iter().map(|item| self.sum(item, inner).map(signed));
                let items: Vec<Sum> = items.collect::<Option<_>>()?;
                return Some(signed(Factor::Max(Some(items).filter(|items| !has_repeats(items))?).into()));
            }
            Kind::Fold(Fold::Count, list) => {
                self.is_nested = true;
                let claims = self.claims(written(list)?, Stance::EITHER)?;
                // The count of atoms has a propagator of its own.
                let claims = Some(claims).filter(|claims| claims.iter().any(|claim| claim.auxiliaries(true) > 0))?;
                return Some(Sum(claims.into_iter().flat_map(|it| Sum::from(Factor::Truth(Box::new(it))).0).collect()));
            }
            // The propagator of a look-up also passes on holes.
            Kind::If(..) | Kind::Pick(..) if narrowed != Narrowed::OneWay => return None,
            Kind::If(condition, then, otherwise) if !condition.is_data => {
                self.is_nested = true;
                let index = Factor::Truth(Box::new(self.claim(condition, Stance::EITHER)?)).into();
                let (then, otherwise) = (self.sum(then, inner)?, self.sum(otherwise, inner)?);
                Factor::Item(index, vec![otherwise, then])
            }
            Kind::Pick(list, index) if !index.is_data => {
                let items = written(list)?.into_iter().map(|item| self.sum(item, inner)).collect::<Option<_>>()?;
                Factor::Item(self.sum(index, inner).filter(|index| index.is_linear() && index.is_view())?, items)
            }
            Kind::Call(target, arguments) => {
                let narrowed = if is_tight { inner } else { narrowed };
                return self.call(target, arguments, |this, body| this.sum(body, narrowed));
            }
            _ => return None,
        };
        Some(factor.into())
    }

    /// What `read` makes of the body of a call.
    fn call<T>(
        &mut self,
        target: &Target,
        arguments: &'a [List],
        read: impl FnOnce(&mut Self, &'a Expr) -> Option<T>,
    ) -> Option<T> {
        let name = target.path.get_ident().filter(|_| target.alias.is_none())?;
        let (parameters, body) = self.callees.get(&spelling(name))?;
        let view = |argument: &'a List| match argument.items.as_slice() {
            [Item::One(it)] if linear::is_view(it) && !it.is_partial && !has_posted_locals(it) => Some(it),
            _ => None,
        };
        let passed: Vec<_> = parameters.iter().zip(arguments.iter().map(view).collect::<Option<Vec<_>>>()?).collect();
        let mut bindings = passed.iter().map(|&(name, it)| (name.clone(), self.texts.tokens(it))).collect();
        self.texts.note(body, &mut bindings, DEEPEST);
        let constants = passed.iter().filter(|it| self.is_constant(it.1)).map(|it| it.0.as_str()).collect();
        let outer = std::mem::replace(&mut self.constants, constants);
        let result = self.enclosed(|this| read(this, body), |inner| Operand::Call(arguments, inner));
        self.constants = outer;
        result
    }

    /// What `read` gives, with its operands made into one. None of them may be a part.
    fn enclosed<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> T,
        one: impl FnOnce(Vec<Operand<'a>>) -> Operand<'a>,
    ) -> T {
        let (before, took_parts) = (std::mem::take(&mut self.operands), std::mem::take(&mut self.takes_parts));
        let result = read(self);
        let inner = std::mem::replace(&mut self.operands, before);
        self.operands.push(one(inner));
        self.takes_parts = took_parts;
        result
    }

    pub fn claims(&mut self, exprs: impl IntoIterator<Item = &'a Expr>, stance: Stance) -> Option<Vec<Claim>> {
        exprs.into_iter().map(|expr| self.claim(expr, stance)).collect()
    }

    pub fn claim(&mut self, expr: &'a Expr, stance: Stance) -> Option<Claim> {
        self.count_part().filter(|()| !expr.is_data)?;
        self.attempt(|this| this.connective(expr, stance, false)).or_else(|| {
            let is_atom = stance.is_reified || matches!(*expr.kind, Kind::Place(_));
            let atom = self.operand(Some(expr).filter(|_| is_atom)?, true)?;
            Some(Claim::AtMost(Sum::from(atom).negated().plus(1)))
        })
    }

    /// A Boolean that is more than an operand. The locals of the root have been posted.
    pub fn connective(&mut self, expr: &'a Expr, stance: Stance, is_root: bool) -> Option<Claim> {
        if !is_root && has_posted_locals(expr) || expr.is_data || !expr.is_logical() {
            return None;
        }
        self.is_nested |= !matches!(*expr.kind, Kind::Compare(..));
        Some(match &*expr.kind {
            Kind::Compare(..) if (self.is_known)(expr) => return None,
            Kind::Compare(comparison, a, b) => self.comparison(*comparison, a, b, stance)?,
            Kind::Not(operand) => self.claim(operand, stance.negated().reified())?.negated(),
            Kind::And(operands) => Claim::All(self.claims(operands, stance)?),
            Kind::Or(operands) => Claim::Any(self.claims(operands, stance.reified())?),
            Kind::Fold(Fold::All, list) => Claim::All(self.claims(written(list)?, stance)?),
            Kind::Fold(Fold::Any, list) => Claim::Any(self.claims(written(list)?, stance.reified())?),
            // At the root, the branch is a formula by itself.
            Kind::If(condition, then, otherwise) if condition.is_data && !is_root => {
                let is_then = otherwise.literal().is_some();
                let taken = if is_then { then } else { then.literal().map(|_| otherwise)? };
                self.enclosed(|this| this.claim(taken, stance), |inner| Operand::Branch(is_then, inner))?
            }
            Kind::If(condition, then, otherwise) => {
                let condition = self.claim(condition, Stance::EITHER)?;
                let mut branch = |expr: &'a Expr| match expr.literal() {
                    Some(0) => Some(Claim::Any(Vec::new())),
                    Some(_) => Some(Claim::All(Vec::new())),
                    None => self.claim(expr, stance),
                };
                Claim::If(Box::new([condition, branch(then)?, branch(otherwise)?]))
            }
            Kind::Between(x, lo, hi) => {
                let x = self.sum(x, Narrowed::BothWays).filter(Sum::is_view)?;
                let (lo, hi) = (self.sum(lo, Narrowed::OneWay)?, self.sum(hi, Narrowed::OneWay)?);
                Claim::All(vec![Claim::AtMost(apart(lo, x.clone())?), Claim::AtMost(apart(x, hi)?)])
            }
            Kind::Among(x, list) => {
                let x = self.sum(x, Narrowed::BothWays).filter(Sum::is_view)?;
                let equal = |item| {
                    Some(Claim::Zero(apart(x.clone(), self.sum(item, Narrowed::BothWays).filter(Sum::is_view)?)?))
                };
                Claim::Any(written(list)?.into_iter().map(equal).collect::<Option<_>>()?)
            }
            Kind::Call(target, arguments) => self.call(target, arguments, |this, body| this.claim(body, stance))?,
            _ => return None,
        })
    }

    fn comparison(&mut self, comparison: Comparison, a: &'a Expr, b: &'a Expr, stance: Stance) -> Option<Claim> {
        let is_unequal = comparison == Comparison::Ne;
        if !is_unequal && comparison != Comparison::Eq {
            let sign = if matches!(comparison, Comparison::Gt | Comparison::Ge) { -1 } else { 1 };
            let sum = self
                .terms(linear::terms(sign, a).into_iter().chain(linear::terms(-sign, b)).collect(), Narrowed::OneWay)?;
            return Some(Claim::AtMost(sum.plus(matches!(comparison, Comparison::Lt | Comparison::Gt).into())));
        }
        let equal = if [a, b].iter().all(|side| matches!(side.ty, Type::Bool) && !side.is_partial) {
            self.is_nested = true;
            Claim::Iff(Box::new([self.claim(a, Stance::EITHER)?, self.claim(b, Stance::EITHER)?]))
        } else {
            let may_be_equal = if is_unequal { stance.may_fail } else { stance.may_hold };
            let terms = linear::terms(1, a).into_iter().chain(linear::terms(-1, b)).collect();
            Claim::Zero(self.terms(terms, if may_be_equal { Narrowed::ToConstant } else { Narrowed::Apart })?)
        };
        Some(if is_unequal { equal.negated() } else { equal })
    }
}

fn has_repeats<T: PartialEq>(items: &[T]) -> bool {
    (0..items.len()).any(|at| items[..at].contains(&items[at]))
}

fn is_square(x: &Expr, y: &Expr) -> bool {
    let texts = |expr: &Expr| {
        let mut texts = Vec::new();
        expr.walk(&mut |part| texts.extend(is_leaf(part).then(|| part.tokens.to_string())));
        texts
    };
    texts(x) == texts(y)
}

/// `a - b`, unless they share a variable.
fn apart(a: Sum, b: Sum) -> Option<Sum> {
    let is_shared = a.0.iter().filter_map(Addend::variable).any(|x| b.0.iter().any(|it| it.variable() == Some(x)));
    (!is_shared).then(|| a.minus(b))
}
