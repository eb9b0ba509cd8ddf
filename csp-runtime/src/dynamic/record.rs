//! Writes statements to a tape. It finds the linear terms and the shared expressions, as the macro does.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::DEEPEST;
use super::code::{Code, Form, Propagate, Word, write_count};
use super::globals::Global;
use super::model::{Says, Statement};
use super::sharing::{Usage, Usages};
use super::term::{Comparison, Kind, Node, Shape, Term};
use crate::model::tape::{Fault, Handle, Int, Mark, Recorder, Ref, Runs};
use crate::solver::Assumption;
use crate::store::IntSet;

/// The variables that statements may mention.
pub(super) trait Scope {
    fn variable(&self, handle: Handle) -> Option<Ref>;
    fn field(&self, field: &Assumption) -> Option<Ref>;

    /// The number that an assumption compares its variable with in this model.
    fn number(&self, assumption: &Assumption) -> i64 {
        assumption.value
    }
}

/// A term of a sum.
enum Summand<'t> {
    Variable(Handle),
    Other(&'t Term),
}

/// `sum(factor * summand) + constant`.
#[derive(Default)]
struct Linear<'t> {
    terms: SmallVec<[(i128, Summand<'t>); 4]>,
    constant: i128,
}

pub(super) struct Scribe<'d, S> {
    pub scope: S,
    pub data: &'d mut Recorder,
    usages: HashMap<*const Node, Usage>,
    /// For each array that is not all constants, the references of its cells.
    cells: HashMap<*const Node, Vec<Ref>>,
    /// Where each array, table and set was first written, by address.
    written: HashMap<usize, Range<Mark>>,
    depth: usize,
    propagate: Option<Propagate>,
    /// Whether this is inside a constraint that is posted twice. Another in there would double that again.
    is_nested: bool,
}

#[inline]
pub(super) fn foreign() -> Fault {
    Fault::new("a variable belongs to another model")
}

#[inline]
pub(super) fn runs(set: &IntSet) -> Result<Runs, Fault> {
    let mut runs = Runs::new();
    set.runs().iter().try_for_each(|&(lo, hi)| runs.range(Some(Int::new(lo.into())), Some(Int::new(hi.into()))))?;
    Ok(runs)
}

#[inline]
fn constant(term: &Term) -> Option<i64> {
    match *term {
        Term::Constant(value) => Some(value),
        Term::Truth(truth) => Some(truth.into()),
        _ => None,
    }
}

#[inline]
fn too_deep() -> Fault {
    Fault::new(format_args!("the expression nests more than {DEEPEST} deep; give a part of it a defined variable"))
}

impl<'d, S: Scope> Scribe<'d, S> {
    pub(super) fn new(Usages(usages): Usages, scope: S, data: &'d mut Recorder) -> Self {
        let (cells, written) = Default::default();
        Self { scope, data, usages, cells, written, depth: 0, propagate: None, is_nested: false }
    }

    /// Writes the numbers of `statement`.
    pub(super) fn statement(&mut self, statement: &Statement) -> Result<(), Fault> {
        let Some(term) = statement.term() else { return Ok(()) };
        self.prepare(term)?;
        self.data.flag(false);
        match statement.says {
            Says::Constraint(_) => Form::Require.write(self.data),
            Says::Domain(_) | Says::Definition(_) => Form::Define.write(self.data),
            Says::Minimize(_) => Form::Minimize.write(self.data),
            Says::Maximize(_) => Form::Maximize.write(self.data),
            Says::Search(_, order, split) => {
                Form::Search.write(self.data);
                order.write(self.data);
                split.write(self.data);
            }
        }
        self.expression(term)
    }

    /// Writes the shared expressions and the arrays' cells in `root` that are new, each after its own.
    fn prepare(&mut self, root: &Term) -> Result<(), Fault> {
        let mut pending = SmallVec::<[(&Term, bool); 16]>::from_elem((root, false), 1);
        while let Some((term, is_ready)) = pending.pop() {
            let Some(node) = term.as_node() else { continue };
            let usage = self.usages.get_mut(&(node as *const _));
            if let Kind::Fault(message) = node.kind {
                return Err(Fault::new(message));
            } else if !is_ready {
                if !usage.is_some_and(|usage| std::mem::replace(&mut usage.is_prepared, true)) {
                    pending.push((term, true));
                    pending.extend(node.operands.iter().rev().map(|operand| (operand, false)));
                }
            } else if let Kind::Cells(_) = node.kind {
                if node.operands.iter().any(|cell| constant(cell).is_none()) {
                    let cells = node.operands.iter().map(|cell| self.named(cell)).collect::<Result<_, _>>()?;
                    self.cells.insert(node, cells);
                }
            } else if usage.is_some() {
                let reference = self.named(term)?;
                self.usages.entry(node).or_default().reference = Some(reference);
            }
        }
        Ok(())
    }

    /// A reference for `term`, which is written first if it has none.
    fn named(&mut self, term: &Term) -> Result<Ref, Fault> {
        if let Some(reference) = self.reference(term)? {
            return Ok(reference);
        }
        self.data.flag(true);
        self.data.flag(term.is_logical());
        self.expression(term)?;
        self.data.name(&[])
    }

    /// The reference of a variable, or of a shared expression that has been written.
    fn reference(&self, term: &Term) -> Result<Option<Ref>, Fault> {
        match term {
            Term::Int(handle) | Term::Bool(handle) => self.scope.variable(*handle).ok_or_else(foreign).map(Some),
            Term::Node(node) => match &node.kind {
                Kind::Field(field) => self.scope.field(field).ok_or_else(foreign).map(Some),
                _ => Ok(self.usages.get(&Arc::as_ptr(node)).and_then(|usage| usage.reference)),
            },
            _ => Ok(None),
        }
    }

    /// The node of `term`, unless a reference stands for it.
    fn inline<'t>(&self, term: &'t Term) -> Option<&'t Node> {
        term.as_node().filter(|_| matches!(self.reference(term), Ok(None)))
    }

    fn expression(&mut self, term: &Term) -> Result<(), Fault> {
        if let Some(reference) = self.reference(term)? {
            self.write_reference(reference);
            return Ok(());
        } else if let Some(value) = constant(term) {
            Code::Constant.write(self.data);
            return self.data.number(Int::new(value.into()));
        }
        let Some(node) = term.as_node().filter(|node| !matches!(node.kind, Kind::List)) else {
            return match term.as_node() {
                Some(list) => self.list(&list.operands),
                None => self.sum(Code::Linear, &self.linear(&[(1, term)])?),
            };
        };
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(too_deep());
        }
        self.operation(term, node)?;
        self.depth -= 1;
        Ok(())
    }

    fn operation(&mut self, term: &Term, node: &Node) -> Result<(), Fault> {
        let operands = &node.operands[..];
        let (code, is_list) = match &node.kind {
            Kind::Sum | Kind::Times(_) => return self.sum(Code::Linear, &self.linear(&[(1, term)])?),
            Kind::Abs => return self.abs(&operands[0]),
            Kind::Element => return self.element(&operands[0], &operands[1..]),
            Kind::Compare(comparison) => {
                let number = operands[0].optional_field().map(|field| Term::Constant(self.scope.number(field)));
                return self.comparison(*comparison, &operands[0], number.as_ref().unwrap_or(&operands[1]));
            }
            Kind::In(set) => return self.membership(&operands[0], set),
            Kind::All | Kind::Any => return self.connective(node),
            Kind::Propagate(how) => return self.with_propagation(*how, &operands[0]),
            Kind::Global(global) => return self.global(*global, operands),
            Kind::Rows(rows) => return self.once(Arc::as_ptr(rows).addr(), |data| data.rows_of(&**rows)),
            Kind::Automaton(automaton) => return self.data.rows_of(&**automaton),
            Kind::Product => (Code::Product, false),
            Kind::Quotient => (Code::Quotient, false),
            Kind::Remainder => (Code::Remainder, false),
            Kind::IfElse => (Code::IfElse, false),
            Kind::Not => (Code::Not, false),
            Kind::Implies => (Code::Implies, false),
            Kind::Min => (Code::Min, true),
            Kind::Max => (Code::Max, true),
            Kind::CountDistinct => (Code::CountDistinct, true),
            Kind::Count => (Code::Count, true),
            Kind::Field(_) | Kind::List | Kind::Cells(_) | Kind::Fault(_) => unreachable!("it is no operation"),
        };
        code.write(self.data);
        if is_list { self.list(operands) } else { self.each(operands) }
    }

    fn write_reference(&mut self, reference: Ref) {
        Code::Reference.write(self.data);
        self.data.reference(reference);
    }

    fn each(&mut self, terms: &[Term]) -> Result<(), Fault> {
        for term in terms {
            self.expression(term)?;
        }
        Ok(())
    }

    fn list(&mut self, items: &[Term]) -> Result<(), Fault> {
        write_count(self.data, items.len());
        self.each(items)
    }

    /// Runs `write` for the datum at `address`, or repeats what that wrote before. The tape has a large one only once.
    fn once(&mut self, address: usize, write: impl FnOnce(&mut Recorder) -> Result<(), Fault>) -> Result<(), Fault> {
        if let Some(bytes) = self.written.get(&address) {
            self.data.write_again(bytes.clone());
        } else {
            let start = self.data.mark();
            write(self.data)?;
            self.written.insert(address, start..self.data.mark());
        }
        Ok(())
    }

    /// The terms of a weighted sum of `parts`, in the order in which they were written.
    fn linear<'t>(&self, parts: &[(i128, &'t Term)]) -> Result<Linear<'t>, Fault> {
        let mut linear = Linear::default();
        let mut pending: SmallVec<[_; 8]> = parts.iter().rev().copied().collect();
        while let Some((factor, term)) = pending.pop() {
            let times = |by: i64| (Int::new(factor) * Int::new(by.into())).get();
            match (term, self.inline(term).map(|node| (&node.kind, &node.operands))) {
                (_, Some((Kind::Sum, items))) => pending.extend(items.iter().rev().map(|item| (factor, item))),
                (_, Some((Kind::Times(by), operand))) => pending.push((times(*by)?, &operand[0])),
                (&Term::Scaled(by, handle), _) => linear.terms.push((times(by.into())?, Summand::Variable(handle))),
                _ => match constant(term) {
                    Some(value) => linear.constant = Int::new(linear.constant + times(value)?).get()?,
                    None => linear.terms.push((factor, Summand::Other(term))),
                },
            }
        }
        Ok(linear)
    }

    fn sum(&mut self, code: Code, linear: &Linear<'_>) -> Result<(), Fault> {
        code.write(self.data);
        write_count(self.data, linear.terms.len());
        for (factor, summand) in &linear.terms {
            self.data.number(Int::new(*factor))?;
            match summand {
                Summand::Variable(handle) => self.write_reference(self.scope.variable(*handle).ok_or_else(foreign)?),
                Summand::Other(term) => self.expression(term)?,
            }
        }
        self.data.number(Int::new(linear.constant))
    }

    fn abs(&mut self, operand: &Term) -> Result<(), Fault> {
        let linear = self.linear(&[(1, operand)])?;
        if let [(1, _), (-1, _)] | [(-1, _), (1, _)] = linear.terms[..] {
            return self.sum(Code::Distance, &linear);
        }
        Code::Abs.write(self.data);
        self.expression(operand)
    }

    /// Whether `term` gets a variable for its result, which another variable could stand in for.
    fn has_result(&self, term: &Term) -> bool {
        !term.is_logical() && self.inline(term).is_some_and(|node| !matches!(node.kind, Kind::Sum | Kind::Times(_)))
    }

    fn comparison(&mut self, comparison: Comparison, a: &Term, b: &Term) -> Result<(), Fault> {
        if matches!(comparison, Comparison::Eq | Comparison::Ne) && a.is_logical() && b.is_logical() {
            Code::Equivalent.write(self.data);
            self.data.flag(comparison == Comparison::Eq);
            return self.expression(a).and_then(|()| self.expression(b));
        }
        for (target, operation) in [(a, b), (b, a)] {
            if comparison == Comparison::Eq
                && self.has_result(operation)
                && (self.has_result(target) || self.reference(target)?.is_some())
            {
                Code::Result.write(self.data);
                return self.expression(target).and_then(|()| self.expression(operation));
            }
        }
        let (code, sign, gap) = match comparison {
            Comparison::Eq => (Code::Equal, 1, 0),
            Comparison::Ne => (Code::NotEqual, 1, 0),
            Comparison::Lt => (Code::AtMost, 1, 1),
            Comparison::Le => (Code::AtMost, 1, 0),
            Comparison::Gt => (Code::AtMost, -1, 1),
            Comparison::Ge => (Code::AtMost, -1, 0),
        };
        let mut linear = self.linear(&[(sign, a), (-sign, b)])?;
        linear.constant += gap;
        self.sum(code, &linear)
    }

    fn membership(&mut self, value: &Term, set: &Arc<IntSet>) -> Result<(), Fault> {
        Code::In.write(self.data);
        self.expression(value)?;
        self.once(Arc::as_ptr(set).addr(), |data| runs(set).map(|runs| data.runs(&runs)))
    }

    /// Writes a conjunction or a disjunction, with those of its own kind in it opened up.
    fn connective(&mut self, node: &Node) -> Result<(), Fault> {
        let (mut sides, mut pending) = (Vec::new(), node.operands.iter().rev().collect::<Vec<_>>());
        while let Some(term) = pending.pop() {
            match self.inline(term).filter(|inner| inner.kind.is_same(&node.kind)) {
                Some(inner) => pending.extend(inner.operands.iter().rev()),
                None => sides.push(term),
            }
        }
        let code = match (&node.kind, self.propagate) {
            (Kind::All, _) => Code::All,
            (_, Some(Propagate::Split)) => Code::Cases,
            (_, Some(Propagate::Constructive)) if !self.is_nested => Code::Constructive,
            _ => Code::Any,
        };
        code.write(self.data);
        write_count(self.data, sides.len());
        let was_nested = self.is_nested;
        self.is_nested |= code == Code::Constructive;
        for side in sides {
            self.expression(side)?;
        }
        self.is_nested = was_nested;
        Ok(())
    }

    fn with_propagation(&mut self, how: Propagate, constraint: &Term) -> Result<(), Fault> {
        let outer = (self.propagate.replace(how), self.is_nested);
        let needs_supports = self.inline(constraint).is_some_and(|node| match node.kind {
            Kind::Global(global) => !global.reaches_domain_consistency(),
            _ => true,
        });
        if how == Propagate::Domain && needs_supports && !std::mem::replace(&mut self.is_nested, true) {
            Code::Supported.write(self.data);
        }
        self.expression(constraint)?;
        (self.propagate, self.is_nested) = outer;
        Ok(())
    }

    fn global(&mut self, global: Global, arguments: &[Term]) -> Result<(), Fault> {
        Code::Global.write(self.data);
        global.write(self.data);
        self.data.flag(self.propagate.is_some());
        self.propagate.into_iter().for_each(|how| how.write(self.data));
        self.each(arguments)
    }

    fn element(&mut self, array: &Term, indices: &[Term]) -> Result<(), Fault> {
        let Some(node @ Node { kind: Kind::Cells(shape), operands }) = array.as_node() else {
            unreachable!("`prepare` has reported an array that is at fault")
        };
        let (depth, given) = (shape.len(), indices.len());
        if given != depth && !(operands.is_empty() && given > depth) {
            return Err(Fault::new(format_args!("the array has {depth} dimension(s), but is given {given} index(es)")));
        }
        let (address, cells) = (std::ptr::from_ref(node), self.cells.remove(&(node as *const _)));
        Code::Element.write(self.data);
        write_count(self.data, depth);
        self.data.flag(cells.is_some());
        self.once(address.addr(), |data| {
            data.begin_grid(depth, None);
            write_grid(shape, data, &mut |at, data| match &cells {
                Some(cells) => {
                    data.reference(cells[at]);
                    Ok(())
                }
                None => data.number(Int::new(constant(&operands[at]).unwrap_or(0).into())),
            })?;
            data.end_grid();
            Ok(())
        })?;
        self.cells.extend(cells.map(|cells| (address, cells)));
        // An array without items has no value at any indices.
        self.each(&indices[..depth])
    }
}

/// Writes an array as nested loops, with `cell` for the item at each position.
#[inline]
fn write_grid(
    shape: &Shape,
    data: &mut Recorder,
    cell: &mut dyn FnMut(usize, &mut Recorder) -> Result<(), Fault>,
) -> Result<(), Fault> {
    // How many lists of each level have begun, and how many items each open list has left.
    let (mut begun, mut left, mut cells) = (vec![0; shape.len()], vec![shape[0][0]], 0..);
    while let Some(items) = left.pop() {
        if !data.flag(items > 0) {
            continue;
        }
        left.push(items - 1);
        match shape.get(left.len()) {
            Some(lengths) => {
                begun[left.len()] += 1;
                left.push(lengths[begun[left.len()] - 1]);
            }
            None => cell(cells.next().unwrap_or(0), data)?,
        }
    }
    Ok(())
}
