//! Typed expressions as formulas, and so the meanings of a block's constraints.

use std::rc::Rc;

use quote::ToTokens;

use crate::logic::{self, Callee, Formula, Listing, Meaning, Operator, Set, Source, Term};
use crate::resolve::{
    Argument, Arithmetic, Block, Callees, Constraint, Expr, Fold, Item, Kind, List, Names, Place, Propagate, Root,
    spelling,
};
use crate::syntax::{Comparison, text};

/// The most operands of one sum or list that are translated.
pub(super) const MAX_OPERANDS: usize = 100;

/// A global constraint with more nodes than this is not translated; no rule could use it.
const MAX_NODES: usize = 100_000;

pub fn source(tokens: impl ToTokens) -> Source {
    let tokens = tokens.into_token_stream();
    Source { text: text(tokens.clone()), tokens }
}

pub(super) fn compared(comparison: Comparison, a: Term, b: Term) -> Formula {
    use logic::Comparison::{Eq, Le, Lt, Ne};
    match comparison {
        Comparison::Eq => Formula::Compare(Eq, a, b),
        Comparison::Ne => Formula::Compare(Ne, a, b),
        Comparison::Lt => Formula::Compare(Lt, a, b),
        Comparison::Le => Formula::Compare(Le, a, b),
        Comparison::Gt => Formula::Compare(Lt, b, a),
        Comparison::Ge => Formula::Compare(Le, b, a),
    }
}

/// Translates expressions, from left to right. Each method gives `None` for what the logic lacks.
pub trait Translate {
    /// A variable or data, unless that is to be translated by its parts.
    fn leaf(&mut self, expr: &Expr) -> Option<Term>;

    fn callee(&mut self, _: &syn::Path) -> Option<Rc<Callee>> {
        None
    }

    fn term(&mut self, expr: &Expr) -> Option<Term> {
        if let Some(value) = referent(expr) {
            return self.term(value?);
        }
        if let Some(term) = expr.literal().map(Term::Const).or_else(|| self.leaf(expr)) {
            return Some(term);
        }
        let join = |operator, terms: Vec<Term>| terms.into_iter().reduce(|a, b| Term::binary(operator, a, b));
        match &*expr.kind {
            _ if expr.is_logical() => Some(self.formula(expr)?.indicator()),
            Kind::Sum(parts) if parts.len() <= MAX_OPERANDS => parts.iter().try_fold(None, |sum, (minus, part)| {
                let (part, operator) = (self.term(part)?, if *minus { Operator::Sub } else { Operator::Add });
                Some(Some(match sum {
                    Some(sum) => Term::binary(operator, sum, part),
                    None if *minus => part.negated(),
                    None => part,
                }))
            })?,
            Kind::Binary(arithmetic, a, b) => {
                let operator = match arithmetic {
                    Arithmetic::Product => Operator::Mul,
                    Arithmetic::Quotient => Operator::Div,
                    Arithmetic::Remainder => Operator::Rem,
                };
                Some(Term::binary(operator, self.term(a)?, self.term(b)?))
            }
            Kind::Abs(inner) => Some(Term::Abs(Box::new(self.term(inner)?))),
            Kind::Fold(Fold::Min, list) => join(Operator::Min, self.terms(list)?),
            Kind::Fold(Fold::Max, list) => join(Operator::Max, self.terms(list)?),
            Kind::Fold(Fold::Sum, list) => join(Operator::Add, self.terms(list)?),
            Kind::Fold(Fold::Count, list) => {
                join(Operator::Add, self.formulas(list)?.into_iter().map(Formula::indicator).collect())
            }
            Kind::If(condition, a, b) => Some(Term::choice(self.formula(condition)?, self.term(a)?, self.term(b)?)),
            _ => None,
        }
    }

    fn formula(&mut self, expr: &Expr) -> Option<Formula> {
        if let Some(value) = referent(expr) {
            return self.formula(value?);
        }
        Some(match &*expr.kind {
            Kind::Literal(value) => Formula::Const(*value != 0),
            Kind::Compare(comparison, a, b) => compared(*comparison, self.term(a)?, self.term(b)?),
            Kind::In(value, list) | Kind::Among(value, list) => Formula::In(self.term(value)?, self.set(list)?),
            Kind::Between(value, lo, hi) => {
                Formula::In(self.term(value)?, Set::Range(Some(self.term(lo)?), Some(self.term(hi)?)))
            }
            Kind::Not(inner) => self.formula(inner)?.negated(),
            Kind::And(parts) => Formula::And(parts.iter().map(|part| self.formula(part)).collect::<Option<_>>()?),
            Kind::Or(parts) => Formula::Or(parts.iter().map(|part| self.formula(part)).collect::<Option<_>>()?),
            Kind::Fold(Fold::All, list) => Formula::And(self.formulas(list)?),
            Kind::Fold(Fold::Any, list) => Formula::Or(self.formulas(list)?),
            Kind::If(condition, a, b) => Formula::either(self.formula(condition)?, self.formula(a)?, self.formula(b)?),
            Kind::Global(global, arguments) => self.global(global.name, arguments)?,
            Kind::Call(target, arguments) if expr.is_logical() => {
                let argument = |list: &List| match &list.items[..] {
                    [Item::One(expr)] => self.term(expr),
                    _ => None,
                };
                let arguments = arguments.iter().map(argument).collect::<Option<_>>()?;
                Formula::Call(self.callee(&target.path)?, arguments)
            }
            _ if expr.is_logical() => return None,
            _ => self.term(expr)?.is_true(),
        })
    }

    fn global(&mut self, name: &str, arguments: &[Argument]) -> Option<Formula> {
        let Argument::List(list) = arguments.first()? else { return None };
        let xs = self.terms(list).filter(|_| !list.is_partial())?;
        // Each item is about to be written many times.
        let copies = if let Some(Argument::Rows(rows)) = arguments.get(1) { rows.len() } else { xs.len() };
        xs.iter().map(Term::spelt_size).sum::<usize>().checked_mul(copies).filter(|&size| size <= MAX_NODES)?;
        let pair = |comparison, i: usize, j: usize| compared(comparison, xs[i].clone(), xs[j].clone());
        match (name, &arguments[1..]) {
            ("all_different", []) => Some(Formula::And(
                (0..xs.len()).flat_map(|j| (0..j).map(move |i| pair(Comparison::Ne, i, j))).collect(),
            )),
            ("increasing", []) => Some(Formula::And((1..xs.len()).map(|j| pair(Comparison::Le, j - 1, j)).collect())),
            ("table", [Argument::Rows(rows)]) => {
                let row =
                    |row| self.terms(row).filter(|row| row.len() == xs.len())?.iter().map(Term::constant).collect();
                Some(Formula::one_of(&rows.iter().map(row).collect::<Option<Vec<_>>>()?, &xs))
            }
            _ => None,
        }
    }

    fn set(&mut self, list: &List) -> Option<Set> {
        let [Item::Range(lo, hi)] = &list.items[..] else { return self.terms(list).map(Set::Values) };
        let mut end = |end: &Option<Expr>| end.as_ref().map_or(Some(None), |end| self.term(end).map(Some));
        Some(Set::Range(end(lo)?, end(hi)?))
    }

    fn terms(&mut self, list: &List) -> Option<Vec<Term>> {
        written_out(list)?.into_iter().map(|expr| self.term(expr)).collect()
    }

    fn formulas(&mut self, list: &List) -> Option<Vec<Formula>> {
        written_out(list)?.into_iter().map(|expr| self.formula(expr)).collect()
    }
}

/// What `expr` refers to, if it is a reference; `Some(None)` if that cannot be written out.
fn referent(expr: &Expr) -> Option<Option<&Expr>> {
    /// The logic has no sharing, so this bounds what nested references come to.
    const LARGEST: usize = 5000;
    match &*expr.kind {
        // Its names may hide the parameters.
        _ if expr.binds_names() => Some(None),
        Kind::Local(_, value) => Some(Some(&**value).filter(|value| is_small(value, LARGEST))),
        Kind::Shared(shared) => {
            Some(written_out(shared.list()).filter(|_| shared.size <= LARGEST).and_then(|mut it| it.pop()))
        }
        _ => None,
    }
}

/// Whether `expr` has at most `most` nodes once its references to data are written out.
fn is_small(expr: &Expr, most: usize) -> bool {
    let (mut open, mut size) = (vec![expr], 0);
    while let Some(expr) = open.pop().filter(|_| size <= most) {
        expr.walk(&mut |part| {
            size += 1;
            if let Kind::Local(_, value) = &*part.kind {
                open.push(value);
            }
        });
    }
    size <= most
}

fn written_out(list: &List) -> Option<Vec<&Expr>> {
    let items = list.items.iter().map(|item| if let Item::One(expr) = item { Some(expr) } else { None });
    items.collect::<Option<Vec<_>>>().filter(|items| items.len() <= MAX_OPERANDS)
}

/// How deep the definitions that the checker sees into may nest.
const MAX_NESTING: usize = 8;

pub fn callees(block: &Block, names: &Names) -> Callees {
    let mut meanings = Meanings { block, names, callees: Callees::new(), open: Vec::new() };
    for name in names.signatures.keys() {
        meanings.named(name);
    }
    meanings.callees
}

/// A constraint of another block.
pub fn foreign(path: &syn::Path) -> Rc<Callee> {
    Rc::new(Callee {
        path: source(path),
        sorts: Vec::new(),
        meaning: Meaning::Unknown,
        rules_only: false,
        listing: Listing::None,
    })
}

struct Meanings<'a> {
    block: &'a Block,
    names: &'a Names,
    callees: Callees,
    /// The constraints whose bodies are being translated, innermost last.
    open: Vec<&'a Constraint>,
}

impl Meanings<'_> {
    fn named(&mut self, name: &str) -> Option<Rc<Callee>> {
        if let Some(known) = self.callees.get(name) {
            return Some(known.clone());
        }
        if self.open.len() == MAX_NESTING || self.open.iter().any(|open| spelling(&open.head.name) == name) {
            return None;
        }
        let constraints: Vec<&Constraint> =
            self.block.constraints.iter().filter(|item| spelling(&item.head.name) == name).collect();
        let relations = self.block.relations.iter().filter(|item| spelling(&item.head.name) == name);
        let tables: Vec<_> = relations.filter_map(|item| item.table.as_ref().ok()).collect();
        let meaning = match (&constraints[..], &tables[..]) {
            ([constraint], []) if !constraint.is_function => self.of_constraint(constraint),
            ([], [table]) if !table.columns.is_empty() => {
                Meaning::Table(table.rows.iter().map(|row| row.iter().map(|&value| value.into()).collect()).collect())
            }
            _ => Meaning::Unknown,
        };
        let sorts = self.names.signatures.get(name)?.iter().map(|parameter| self.names.sort(&parameter.ty)).collect();
        let rules_only = constraints.iter().any(|item| item.propagate == Some(Propagate::Rules));
        let heads = self.block.constraints.iter().map(|item| &item.head);
        let head =
            heads.chain(self.block.relations.iter().map(|item| &item.head)).find(|head| spelling(&head.name) == name);
        let path = Source { text: name.to_owned(), tokens: head.map(|head| &head.name).to_token_stream() };
        let callee = Rc::new(Callee { path, sorts, meaning, rules_only, listing: Listing::None });
        self.callees.insert(name.to_owned(), callee.clone());
        Some(callee)
    }
}

impl<'a> Meanings<'a> {
    fn of_constraint(&mut self, constraint: &'a Constraint) -> Meaning {
        self.open.push(constraint);
        let formula = self.formula(&constraint.body);
        self.open.pop();
        let has_list = constraint.parameters.iter().any(|parameter| parameter.is_list);
        formula.filter(|formula| !has_list && !formula.is_too_large()).map_or(Meaning::Unknown, Meaning::Formula)
    }
}

impl Translate for Meanings<'_> {
    fn leaf(&mut self, expr: &Expr) -> Option<Term> {
        let Kind::Place(Place { root, steps }) = &*expr.kind else { return None };
        match (root, &steps[..]) {
            (Root::Variable { name, .. }, []) => {
                let parameters = self.open.last()?.parameters.iter().enumerate();
                let mut alike = parameters.filter(|(_, parameter)| spelling(&parameter.name) == spelling(name));
                alike.next().filter(|_| alike.next().is_none()).map(|(position, _)| Term::Name(position))
            }
            (Root::Data(rust), []) => {
                let syn::Expr::Path(path) = &*rust.expr else { return None };
                Some(
                    self.names
                        .qualified_variant(&path.path)
                        .map_or_else(|| Term::Symbol(source(path)), |(value, _)| Term::Const(value)),
                )
            }
            _ => None,
        }
    }

    fn callee(&mut self, path: &syn::Path) -> Option<Rc<Callee>> {
        match path.get_ident().map(spelling).filter(|name| self.names.signatures.contains_key(name)) {
            Some(name) => self.named(&name),
            None => Some(foreign(path)),
        }
    }
}
