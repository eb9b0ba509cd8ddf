//! Statements that the macro has compiled whole: one propagator, and no variable for any part.
//!
//! Generated code reads the operands of an instance, and offers them here. If they are refused, it goes back on the
//! tape and posts the decomposition.

mod admit;
mod explain;
mod node;
mod propagator;
pub mod scope;

use std::marker::PhantomData;

pub use node::{Addend, Node};
use node::{LARGEST, Range, Ranges};
pub use propagator::{Derived, Formula, Outline};

use smallvec::SmallVec;

use crate::engine::{Condition, Family};
use crate::model::flat::{Body, Builder, Goal};
use crate::store::{Atom, DeclaredBounds, Link, Op, Var, VarId};

/// The widest domain of an operand. A formula names no precedences, so in a cycle its bounds creep a step at a time.
const WIDEST: u64 = 1 << 16;
/// The same under learning. A clause about an auxiliary variable, such as the order of two tasks, stands for many
/// about the operands' bounds, and the more the wider those are.
const WIDEST_LEARNED: u64 = 63;

/// The variables and the data of one instance of a formula.
#[derive(Debug, Default)]
pub struct Operands {
    vars: SmallVec<[Var; 8]>,
    data: SmallVec<[i64; 8]>,
    /// Whether one of them is not what the macro took it for.
    is_unfit: bool,
}

/// Adds the next operand, or confirms one that the formula names again.
fn note<T: Copy + PartialEq>(all: &mut SmallVec<[T; 8]>, at: usize, operand: T) -> bool {
    if at == all.len() {
        all.push(operand);
    }
    all.get(at) == Some(&operand)
}

impl Operands {
    /// The variable at this position, and where it is defined.
    pub fn var(&mut self, at: usize, x: Var, defined: Atom) {
        self.is_unfit |= !note(&mut self.vars, at, x) || defined != Atom::TRUE;
    }

    /// The same for a Boolean, which becomes a view that is at least 1 where it holds.
    pub fn atom(&mut self, at: usize, Atom { var, op, value }: Atom, defined: Atom) {
        let view = match op {
            Op::Ge => Var::from(var).plus(1 - i128::from(value)),
            Op::Le => (-Var::from(var)).plus(1 + i128::from(value)),
            Op::Eq | Op::Ne => None,
        };
        self.is_unfit |= view.is_none();
        self.var(at, view.unwrap_or_default(), defined);
    }

    /// The same for a datum.
    pub fn datum(&mut self, at: usize, number: i128, defined: Atom) {
        let is_small = number.unsigned_abs() <= LARGEST as u128;
        self.is_unfit |= !note(&mut self.data, at, number as i64) || !is_small || defined != Atom::TRUE;
    }

    /// A datum that was passed to a call.
    pub fn constant(&mut self, at: usize, x: Var) {
        self.datum(at, x.offset().into(), Atom::constant(x.id() == VarId::ZERO));
    }

    /// Says that data has given the instance another shape.
    pub fn refuse(&mut self) {
        self.is_unfit = true;
    }

    fn instance<T, const N: usize, const M: usize>(&self, control: Atom) -> Derived<T, N, M> {
        let (mut vars, mut data) = ([Var::default(); N], [0; M]);
        vars.copy_from_slice(&self.vars);
        data.copy_from_slice(&self.data);
        Derived { vars, data, control, formula: PhantomData }
    }
}

impl Builder {
    /// Posts a formula towards `goal`, unless the decomposition is to be posted instead.
    #[inline]
    pub fn formula<T: Formula<N, M>, const N: usize, const M: usize>(
        &mut self,
        family: &mut Family<Derived<T, N, M>>,
        goal: Goal,
        operands: Operands,
    ) -> Option<Atom> {
        let condition = self.admit_formula(T::OUTLINE, goal, &operands, (family.id, family.instances.len()))?;
        family.instances.push(operands.instance(condition.atom));
        Some(condition.truth())
    }

    /// The same for a formula that equates `number` with its last variable, which is made here.
    #[inline]
    pub fn formula_value<T: Formula<N, M>, const N: usize, const M: usize>(
        &mut self,
        family: &mut Family<Derived<T, N, M>>,
        number: &Node,
        mut operands: Operands,
    ) -> Option<Var> {
        let result = self.admit_value(number, &operands, (family.id, family.instances.len()))?;
        operands.vars.push(result);
        family.instances.push(operands.instance(Atom::TRUE));
        Some(result)
    }

    fn admit_formula(
        &mut self,
        outline: &Outline,
        goal: Goal,
        operands: &Operands,
        at: (u32, usize),
    ) -> Option<Condition> {
        let (lo, hi) = self.admitted(&outline.node, operands, |_| true)?;
        let has_rules = match goal {
            Goal::Implied(guard) => guard == Atom::TRUE && outline.link == Link::Always || outline.link == Link::If,
            Goal::Reified => outline.link == Link::Iff,
        };
        (has_rules && lo < hi && goal != Goal::Implied(Atom::FALSE)).then(|| {
            let condition = self.condition(goal);
            self.push_formula(condition.truth().var, at);
            condition
        })
    }

    fn admit_value(&mut self, number: &Node, operands: &Operands, at: (u32, usize)) -> Option<Var> {
        let (lo, hi) = self.admitted(number, operands, |ranges| ranges.bounds_agree(number))?;
        (lo < hi && hi.abs_diff(lo) <= WIDEST && !self.tracks_lineage()).then(|| {
            let result = self.variable(lo, hi);
            self.push_formula(result.id(), at);
            result
        })
    }

    /// The values of `node`, if its rules suit this mode and these operands.
    fn admitted(&self, node: &Node, operands: &Operands, also: impl Fn(Ranges<'_>) -> bool) -> Option<Range> {
        // An objective gains more from presolve and the relaxation, which see only the decomposition.
        let learns = self.mode.learns();
        if !self.mode.merges() || learns && self.optimises || operands.is_unfit || self.is_submodel() {
            return None;
        }
        let vars = &operands.vars;
        // The builder makes something simpler of a variable that is fixed, or that stands for two.
        let is_odd = |at: usize| {
            let x = vars[at];
            x.id() != VarId::ZERO && (self.value(x).is_some() || vars[..at].iter().any(|y| y.id() == x.id()))
        };
        let bounds: SmallVec<[Range; 8]> = vars.iter().map(|&x| self.bounds(x)).collect();
        let ranges = Ranges { bounds: &bounds, data: &operands.data };
        let is_narrow = bounds.iter().all(|(lo, hi)| hi.abs_diff(*lo) <= if learns { WIDEST_LEARNED } else { WIDEST });
        (is_narrow && !(0..vars.len()).any(is_odd) && ranges.admit(node) && also(ranges)).then(|| ranges.of(node))
    }

    /// Says that the `if` at hand was posted whole, with the next `count` constraints on the tape.
    pub fn skip_constraints(&mut self, count: u32) {
        self.name_boolean(Atom::FALSE);
        self.skipped = count;
    }

    fn push_formula(&mut self, result: VarId, (family, index): (u32, usize)) {
        self.push(Condition::ALWAYS, result, Body::Generated { family, index: index as u32 });
    }
}
