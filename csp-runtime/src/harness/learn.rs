//! Solves one case with the learning store, under assumptions, and checks what it learns.

use std::sync::Arc;

use super::case::{Case, product};
use super::explore::Post;
use super::{Dice, Verdict};
use crate::engine::{Budget, Families, Keeps, Mode, Purpose};
use crate::model::flat::{Builder, Goal};
use crate::model::tape::Fault;
use crate::search::Start;
use crate::search::learning::{Answer, Learner, Settings};
use crate::store::{Atom, DeclaredBounds, Domains, Explained, Literal, Op, Relation, Var, VarId};

/// How many of the samples' assignments are tried.
const TRIALS: usize = 40;

/// Assumes one assignment after another, a bound or a hole at a time, in a learner that keeps its clauses.
pub(super) fn check<F: Families>(
    case: &Case,
    (seed, keeps): (u64, Keeps),
    post: Post<'_, F>,
    meaning: &dyn Fn(&[i128]) -> bool,
) -> Verdict {
    // Wide domains may take a step for each value, which only the plain search here can cut short.
    if case.variables.iter().any(|variable| variable.domain.len() > 20_000) {
        return Ok(());
    }
    let mut own = F::new(crate::lower::FIRST_OWN_FAMILY);
    let mode = Mode { purpose: Purpose::Learn, keeps, ..Mode::default() };
    let posted = case.build(mode, |builder, goal, xs| {
        let twins = xs.iter().map(|&x| if keeps == Keeps::Rows { Ok(x) } else { twin(case, builder, x) });
        twins.collect::<Result<Vec<_>, _>>().and_then(|xs| post(&mut own, builder, goal, &xs))
    });
    let Ok(mut builder) = posted else {
        return if case.is_extreme { Ok(()) } else { Err("the constraint is refused for learning".into()) };
    };
    // Presolve may put a view of another variable in the place of each.
    builder.model.directives.outputs.extend(case.ids().map(Var::from));
    let start =
        Start { network: Arc::new(builder.finish(own)), assumptions: Vec::new(), seed, alarm: Default::default() };
    let (mut learner, mut dice) =
        (Learner::new(&start, Settings::default()).expect("no alarm is set"), Dice::new(seed));
    let all = product(&case.variables.iter().map(|variable| variable.samples.clone()).collect::<Vec<_>>());
    let solutions: Vec<_> = all.iter().filter(|values| case.accepts(values, meaning)).collect();
    let mut found = Vec::new();
    for _ in 0..TRIALS.min(2 * all.len()) {
        let values = &all[dice.index(all.len())];
        let described = describe(case, values, &mut dice);
        let on_output = |atom: &Atom| start.network.outputs[atom.var.index() - 1].compared(atom.op, atom.value);
        let assumptions: Vec<Atom> = described.iter().map(on_output).collect();
        let answer = learner.solve(&assumptions, u64::MAX, &mut Budget::default());
        if (answer == Ok(Answer::Solution)) != case.accepts(values, meaning) {
            return Err(format!("with learning, {values:?} is {answer:?} under {assumptions:?}"));
        }
        if answer == Ok(Answer::Solution) {
            let ids = (0..start.network.declared.len() as u32).map(VarId);
            found.push(ids.map(|x| learner.store().lo(x)).collect::<Vec<_>>());
            continue;
        }
        let core: Vec<Atom> = learner.core(&assumptions).into_iter().map(|index| described[index]).collect();
        let meets = |values: &&&Vec<i64>| core.iter().all(|atom| atom.accepts(values[atom.var.index() - 1]));
        if let Some(values) = solutions.iter().find(meets) {
            return Err(format!("the solution {values:?} meets the core {core:?}"));
        }
    }
    found.iter().try_for_each(|values| check_clauses(learner.store(), values))
}

/// A looser variable that equals `x`. Presolve then makes the repeats and the constants that the builder has not seen.
fn twin(case: &Case, builder: &mut Builder, x: Var) -> Result<Var, Fault> {
    let ((lo, hi), margin) = (builder.bounds(x), i64::from(case.strays && !case.is_extreme));
    let twin = builder.variable(lo - margin, hi + margin);
    builder.relate(Goal::HOLDS, twin, Relation::Equal, x).map(|_| twin)
}

/// Atoms that leave only `values`, in random order.
fn describe(case: &Case, values: &[i64], dice: &mut Dice) -> Vec<Atom> {
    let mut atoms = Vec::new();
    for ((x, variable), &value) in case.ids().zip(&case.variables).zip(values) {
        let others = variable.samples.iter().filter(|&&other| other != value);
        atoms.extend(others.map(|&other| x.ne(other)).filter(|_| dice.one_in(2)));
        atoms.extend(if dice.one_in(2) { vec![x.eq(value)] } else { vec![x.ge(value), x.le(value)] });
    }
    for last in 1..atoms.len() {
        atoms.swap(last, dice.index(last + 1));
    }
    // Mostly the holes come first, or they would be made true by the rest.
    if !dice.one_in(3) {
        atoms.sort_by_key(|atom| atom.op != Op::Ne);
    }
    atoms
}

/// Checks that a solution, with a value for each of the network's variables, satisfies all that was learned.
pub(crate) fn check_clauses(store: &Explained, values: &[i64]) -> Verdict {
    let value = |x: VarId| match store.meaning(x) {
        Some((x, lo, hi)) => (lo..=hi).contains(&values[x.index()]).into(),
        None => values.get(x.index()).copied().unwrap_or(0),
    };
    let holds = |literal: &Literal| literal.bound_atom().accepts(value(literal.side.var()));
    if let Some(clause) = store.learned().find(|clause| !clause.iter().any(holds)) {
        let atoms: Vec<_> = clause.iter().map(|&literal| store.atom(literal)).collect();
        return Err(format!("the solution {values:?} breaks the learned clause {atoms:?}"));
    }
    let is_lost = |&x: &VarId| value(x) < store.root_bounds(x).0 || store.root_bounds(x).1 < value(x);
    let lost = (0..store.variables() as u32).map(VarId).find(is_lost);
    lost.map_or(Ok(()), |x| Err(format!("the solution {values:?} breaks a bound that was learned for {x:?}")))
}
