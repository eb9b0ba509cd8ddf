//! The premises, conclusions and branches of rules and splits, as typed formulas.

use proc_macro2::{Group, Ident};
use syn::{Error, Result};

use super::call::as_call;
use super::meaning::{MAX_OPERANDS, compared, foreign, source};
use super::sorts::is_variable;
use crate::errors::{counted, nearest, suggestion};
use crate::logic::{Clause, Formula, ListOf, Name, Operator, Set, Sort, Term};
use crate::resolve::globals::built_in_names;
use crate::resolve::{Assertion, Callees, Names, Type, is_spelt};
use crate::syntax::{self, Comparison, Expr, ExprKind};

/// A term with its type; a Rust constant has whatever type is wanted.
type Typed = (Term, Option<Sort>);

pub(super) struct Lowering<'a> {
    pub names: &'a Names,
    pub callees: &'a Callees,
    pub bound: &'a [Name],
    pub assertions: &'a mut Vec<Assertion>,
}

fn describe(sort: &Sort) -> String {
    match sort {
        Sort::Int => "an integer".to_owned(),
        Sort::Bool => "a `bool`".to_owned(),
        Sort::Enum { name, .. } => format!("a `{name}`"),
    }
}

/// Checks that a value of type `found` may stand where `expected` is.
fn check(expected: Option<&Sort>, found: Option<&Sort>, at: &Expr) -> Result<()> {
    match expected.zip(found) {
        Some((expected, found)) if expected != found && (expected, found) != (&Sort::Int, &Sort::Bool) => {
            Err(Error::new_spanned(at, format!("expected {}, found {}", describe(expected), describe(found))))
        }
        _ => Ok(()),
    }
}

/// The type that the other side of an equation must have.
fn counterpart(sort: Option<Sort>) -> Option<Sort> {
    sort.map(|sort| if sort == Sort::Bool { Sort::Int } else { sort })
}

fn too_large(expr: &Expr) -> Error {
    Error::new_spanned(expr, "this is too large for a rule; divide it into several")
}

fn exactly<const N: usize>(path: &syn::Path, group: &Group, arguments: Vec<Expr>) -> Result<[Expr; N]> {
    arguments.try_into().map_err(|given: Vec<Expr>| {
        Error::new_spanned(
            group,
            format!("expected {} for `{}`, found {}", counted(N, "argument"), source(path).text, given.len()),
        )
    })
}

impl Lowering<'_> {
    pub fn clause(&mut self, expr: &Expr) -> Result<Clause> {
        let formula = self.formula(expr)?;
        if formula.is_too_large() { Err(too_large(expr)) } else { Ok(Clause { source: source(expr), formula }) }
    }

    fn formula(&mut self, expr: &Expr) -> Result<Formula> {
        let (term, sort) = self.value(expr, Some(&Sort::Bool))?;
        check(Some(&Sort::Bool), sort.as_ref(), expr)?;
        Ok(term.is_true())
    }

    pub fn typed(&mut self, expr: &Expr, expected: Option<&Sort>) -> Result<Term> {
        let (term, sort) = self.value(expr, expected)?;
        check(expected, sort.as_ref(), expr).map(|()| term)
    }

    pub fn integer(&mut self, expr: &Expr) -> Result<Term> {
        self.typed(expr, Some(&Sort::Int))
    }

    /// The type of an expression that is a bound name.
    fn sort_of(&self, expr: &Expr) -> Option<Sort> {
        expr.name().and_then(|name| self.name(name).ok()).map(|index| self.bound[index].sort.clone())
    }

    /// Any value; `hint` only tells which enum a variant belongs to.
    fn value(&mut self, expr: &Expr, hint: Option<&Sort>) -> Result<Typed> {
        let boolean = |formula: Formula| Ok((formula.indicator(), Some(Sort::Bool)));
        match &expr.kind {
            ExprKind::Int(value) if *value >> 64 != 0 => {
                Err(Error::new_spanned(expr, "this number is too large; the limit is ±2^62"))
            }
            ExprKind::Int(value) => Ok((Term::Const(*value), Some(Sort::Int))),
            ExprKind::Bool(value) => boolean(Formula::Const(*value)),
            ExprKind::Path(path) => self.path(path, hint),
            ExprKind::Neg(operand) => Ok((self.integer(operand)?.negated(), Some(Sort::Int))),
            ExprKind::Not(operand) => boolean(self.formula(operand)?.negated()),
            ExprKind::Chain(_, rest) if rest.len() > MAX_OPERANDS => Err(too_large(expr)),
            ExprKind::Chain(first, rest) if matches!(rest[0].0, syntax::Operator::And | syntax::Operator::Or) => {
                let operands = [&**first].into_iter().chain(rest.iter().map(|link| &link.2));
                let parts = operands.map(|operand| self.formula(operand)).collect::<Result<_>>()?;
                boolean(if rest[0].0 == syntax::Operator::And { Formula::And(parts) } else { Formula::Or(parts) })
            }
            ExprKind::Chain(first, rest) => {
                let mut term = self.integer(first)?;
                for (operator, symbol, operand) in rest {
                    let operator = match operator {
                        syntax::Operator::Add => Operator::Add,
                        syntax::Operator::Sub => Operator::Sub,
                        syntax::Operator::Mul => Operator::Mul,
                        syntax::Operator::Div => Operator::Div,
                        syntax::Operator::Rem => Operator::Rem,
                        _ => {
                            return Err(Error::new_spanned(
                                symbol,
                                "rules have no bitwise operators; did you mean `&&` or `||`?",
                            ));
                        }
                    };
                    term = Term::binary(operator, term, self.integer(operand)?);
                }
                Ok((term, Some(Sort::Int)))
            }
            ExprKind::Compare(.., Some(equals)) => {
                Err(Error::new_spanned(equals, "`=` assigns, and a rule compares; did you mean `==`?"))
            }
            ExprKind::Compare(comparison @ (Comparison::Eq | Comparison::Ne), a, b, None) => {
                let (a, sort) = self.value(a, self.sort_of(b).as_ref())?;
                boolean(compared(*comparison, a, self.typed(b, counterpart(sort).as_ref())?))
            }
            ExprKind::Compare(comparison, a, b, None) => {
                boolean(compared(*comparison, self.integer(a)?, self.integer(b)?))
            }
            ExprKind::In(value, set) => {
                let (term, sort) = self.value(value, None)?;
                boolean(Formula::In(term, self.set(set, counterpart(sort).as_ref())?))
            }
            ExprKind::If(condition, then, otherwise) => {
                let (condition, (a, sort), (b, other)) =
                    (self.formula(condition)?, self.value(then, hint)?, self.value(otherwise, hint)?);
                if sort == Some(Sort::Bool) && sort == other {
                    return boolean(Formula::either(condition, a.is_true(), b.is_true()));
                }
                let sort = counterpart(sort);
                check(sort.as_ref(), other.as_ref(), otherwise)?;
                Ok((Term::choice(condition, a, b), sort.or(other)))
            }
            _ => match as_call(expr).transpose()? {
                Some((path, group, arguments)) => self.call(path, group, arguments),
                None => Err(Error::new_spanned(
                    expr,
                    "expected a name, a constant, or an expression over them; a rule has no data",
                )),
            },
        }
    }

    fn name(&self, name: &Ident) -> Result<usize> {
        self.bound.iter().position(|bound| is_spelt(name, &bound.text)).ok_or_else(|| {
            let hint = suggestion(&name.to_string(), self.bound.iter().map(|bound| bound.text.as_str()));
            Error::new_spanned(name, format!("no premise binds `{name}`{hint}"))
        })
    }

    fn path(&mut self, path: &syn::Path, hint: Option<&Sort>) -> Result<Typed> {
        if let Some(name) = path.get_ident()
            && (is_variable(name, self.names) || self.name(name).is_ok())
        {
            return self.name(name).map(|index| (Term::Name(index), Some(self.bound[index].sort.clone())));
        }
        match (self.names.any_variant(path, hint), hint) {
            (Some((value, sort)), _) => Ok((Term::Const(value), Some(sort))),
            (None, Some(Sort::Enum { name, variants })) if !variants.is_empty() => {
                Err(Error::new_spanned(path, format!("expected a variant of `{name}`: `{}`", variants.join("`, `"))))
            }
            (None, _) => Ok((Term::Symbol(source(path)), None)),
        }
    }

    /// The name that `lo`, `hi` or `dom` reads.
    fn read(&self, path: &syn::Path, group: &Group, arguments: Vec<Expr>) -> Result<usize> {
        let [argument] = exactly(path, group, arguments)?;
        let message = format!("expected a name; `{}` reads the domain of one variable", source(path).text);
        self.name(argument.name().ok_or_else(|| Error::new_spanned(&argument, message))?)
    }

    fn call(&mut self, path: &syn::Path, group: &Group, arguments: Vec<Expr>) -> Result<Typed> {
        let name = path.get_ident().map(|name| self.names.called(name)).unwrap_or_default();
        let operator = match name.as_str() {
            _ if self.names.signatures.contains_key(&name) => return self.constraint(&name, path, group, &arguments),
            "lo" | "hi" => {
                let index = self.read(path, group, arguments)?;
                return Ok((
                    if name == "lo" { Term::Lo(index) } else { Term::Hi(index) },
                    Some(self.bound[index].sort.clone()),
                ));
            }
            "abs" => {
                let [operand] = exactly(path, group, arguments)?;
                return Ok((Term::Abs(Box::new(self.integer(&operand)?)), Some(Sort::Int)));
            }
            "min" => Operator::Min,
            "max" => Operator::Max,
            "sum" => Operator::Add,
            "dom" | "union" | "intersection" => {
                return Err(Error::new_spanned(path, "expected one value, found a set; a set goes after `in`"));
            }
            _ => return self.imported(&name, path, &arguments),
        };
        let operands = match &arguments[..] {
            [Expr { kind: ExprKind::Array(items), .. }] => items,
            _ => &arguments,
        };
        let terms =
            operands.iter().take(MAX_OPERANDS + 1).map(|operand| self.integer(operand)).collect::<Result<Vec<_>>>()?;
        let term =
            terms.into_iter().reduce(|a, b| Term::binary(operator, a, b)).filter(|_| operands.len() <= MAX_OPERANDS);
        term.map(|term| (term, Some(Sort::Int)))
            .ok_or_else(|| Error::new_spanned(group, format!("expected 1 to {MAX_OPERANDS} values")))
    }

    fn constraint(&mut self, name: &str, path: &syn::Path, group: &Group, arguments: &[Expr]) -> Result<Typed> {
        let parameters = &self.names.signatures[name];
        if self.names.functions.iter().any(|function| function == name) {
            return Err(Error::new_spanned(
                path,
                format!("`{name}` is a function, and a rule can name only constraints"),
            ));
        } else if parameters.iter().any(|parameter| parameter.data.is_some()) {
            return Err(Error::new_spanned(path, format!("`{name}` takes data, which a rule cannot name")));
        } else if parameters.iter().any(|parameter| parameter.is_list) {
            return Err(Error::new_spanned(
                path,
                format!("`{name}` takes a list, and the names in a rule stand for single variables"),
            ));
        }
        if parameters.len() != arguments.len() {
            let signature =
                parameters.iter().map(|parameter| parameter.name.to_string()).collect::<Vec<_>>().join(", ");
            let message = format!(
                "expected {} for `{name}({signature})`, found {}",
                counted(parameters.len(), "argument"),
                arguments.len()
            );
            return Err(Error::new_spanned(group, message));
        }
        let sorts: Vec<Sort> = parameters.iter().map(|parameter| self.names.sort(&parameter.ty)).collect();
        let terms = arguments
            .iter()
            .zip(&sorts)
            .map(|(argument, sort)| self.typed(argument, Some(sort)))
            .collect::<Result<_>>()?;
        let callee = self.callees.get(name).cloned().unwrap_or_else(|| foreign(path));
        Ok((Formula::Call(callee, terms).indicator(), Some(Sort::Bool)))
    }

    fn imported(&mut self, name: &str, path: &syn::Path, arguments: &[Expr]) -> Result<Typed> {
        if let Some(of) = ListOf::ALL.into_iter().find(|of| of.name() == name) {
            let message = format!("a rule can name `{name}` only as a whole premise, such as `{}`", of.example());
            return Err(Error::new_spanned(path, message));
        } else if built_in_names().any(|built_in| name == built_in) {
            return Err(Error::new_spanned(
                path,
                format!("a rule cannot name `{name}`; define a `constraint` by it, and name that"),
            ));
        }
        if let Some(near) =
            nearest(name, self.names.signatures.keys().map(String::as_str).filter(|known| known.len() > 4))
        {
            let message = format!(
                "unknown constraint `{name}`; did you mean `{near}`? (If it is imported, write `self::{name}`.)"
            );
            return Err(Error::new_spanned(path, message));
        }
        self.assertions.push(Assertion::Arity { callee: path.clone(), count: arguments.len() });
        let mut terms = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let (term, sort) = self.value(argument, None)?;
            // No signature has told which enum a bare variant is of, or that it is no constant of the same name.
            if let Some(Sort::Enum { name, .. }) = sort
                && let Ok(ty) = syn::parse_str(&name)
            {
                let (callee, count, tokens) = (path.clone(), arguments.len(), argument.tokens.clone());
                let found = Type::Named { path: ty, local: true };
                self.assertions.push(Assertion::Argument { callee, count, position, is_list: false, found, tokens });
            }
            terms.push(term);
        }
        Ok((Formula::Call(foreign(path), terms).indicator(), Some(Sort::Bool)))
    }

    fn set(&mut self, expr: &Expr, members: Option<&Sort>) -> Result<Set> {
        let expected = "expected a set: a range, a list of values, `dom(x)`, `union(a, b)`, \
             `intersection(a, b)`, or a sum of sets and numbers";
        self.any_set(expr, members)?.ok_or_else(|| Error::new_spanned(expr, expected))
    }

    /// `None` if it is no set.
    fn any_set(&mut self, expr: &Expr, members: Option<&Sort>) -> Result<Option<Set>> {
        let set = match &expr.kind {
            ExprKind::Array(items) => {
                return items
                    .iter()
                    .map(|item| self.typed(item, members))
                    .collect::<Result<_>>()
                    .map(|values| Some(Set::Values(values)));
            }
            ExprKind::Range { start, end, inclusive } => {
                let [start, end] = [start, end].map(|end| end.as_ref().map(|end| self.integer(end)).transpose());
                Some(Set::Range(start?, end?.map(|end| if *inclusive { end } else { end.minus(Term::Const(1)) })))
            }
            ExprKind::Neg(operand) => self.any_set(operand, members)?.map(|set| Set::Negated(Box::new(set))),
            ExprKind::Chain(first, rest)
                if matches!(rest[0].0, syntax::Operator::Add | syntax::Operator::Sub) && rest.len() <= MAX_OPERANDS =>
            {
                let operands = rest.iter().map(|link| (link.0 == syntax::Operator::Sub, &link.2));
                self.sum_of_sets([(false, &**first)].into_iter().chain(operands))?
            }
            _ => return self.set_call(expr, members),
        };
        check(members, set.as_ref().map(|_| &Sort::Int), expr).map(|()| set)
    }

    fn set_call(&mut self, expr: &Expr, members: Option<&Sort>) -> Result<Option<Set>> {
        let Some((path, group, arguments)) = as_call(expr).transpose()? else { return Ok(None) };
        let combine = match path.get_ident().map(Ident::to_string).as_deref() {
            Some("dom") => {
                let name = self.read(path, group, arguments)?;
                return check(members, Some(&self.bound[name].sort), expr).map(|()| Some(Set::Dom(name)));
            }
            Some("union") => Set::Union,
            Some("intersection") => Set::Intersection,
            _ => return Ok(None),
        };
        let [a, b] = exactly(path, group, arguments)?;
        Ok(Some(combine(Box::new(self.set(&a, members)?), Box::new(self.set(&b, members)?))))
    }

    fn sum_of_sets<'e>(&mut self, operands: impl Iterator<Item = (bool, &'e Expr)>) -> Result<Option<Set>> {
        let (mut sum, mut numbers) = (None::<Set>, Vec::new());
        for (minus, operand) in operands {
            let Some(set) = self.any_set(operand, Some(&Sort::Int))? else {
                numbers.push((minus, operand));
                continue;
            };
            let set = if minus { Set::Negated(Box::new(set)) } else { set };
            sum = Some(match sum {
                None => set,
                Some(sum) if !set.has_range() => Set::Sum(Box::new(sum), Box::new(set)),
                Some(sum) if !sum.has_range() => Set::Sum(Box::new(set), Box::new(sum)),
                Some(_) => return Err(Error::new_spanned(operand, "two ranges cannot be added; add their ends")),
            });
        }
        let Some(sum) = sum else { return Ok(None) };
        let mut shift = None;
        for (minus, number) in numbers {
            let (number, operator) = (self.integer(number)?, if minus { Operator::Sub } else { Operator::Add });
            shift = Some(Term::binary(operator, shift.unwrap_or(Term::Const(0)), number));
        }
        Ok(Some(shift.into_iter().fold(sum, |sum, shift| Set::Sum(Box::new(sum), Box::new(Set::Values(vec![shift]))))))
    }
}
