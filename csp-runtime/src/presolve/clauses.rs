//! What follows from one clause.

use super::{Kind, Row, Variables};
use crate::engine::{Condition, Reduction};
use crate::store::{Atom, DeclaredBounds, IntSet};

pub(super) fn simplify(row: &mut Row, variables: &mut Variables) {
    let Kind::Clause(atoms) = &mut row.kind else { return };
    let condition = &mut row.head.condition;
    atoms.iter_mut().chain([&mut condition.atom]).for_each(|atom| *atom = variables.atom(*atom));
    if condition.atom == Atom::TRUE {
        *condition = Condition::ALWAYS;
    }
    // One that holds is left with the one atom that says so.
    *atoms = variables.simplified_clause(std::mem::take(atoms)).unwrap_or_else(|| vec![Atom::TRUE]);
    let is_done = match (condition.is_reified, condition.atom, &**atoms) {
        (_, truth, [Atom::TRUE]) => variables.require(truth),
        (_, truth, []) => variables.require(!truth),
        (true, Atom::FALSE, _) => atoms.iter().filter(|&&atom| !variables.require(!atom)).count() == 0,
        (true, truth, &[atom]) => variables.merge_truths(truth, atom),
        (false, _, [first, ..]) if atoms.iter().all(|atom| atom.var == first.var) => {
            let accepted = IntSet::from_runs(atoms.iter().flat_map(|atom| atom.accepted().runs().to_vec()));
            variables.narrow(first.var, &accepted)
        }
        _ => false,
    };
    if is_done {
        row.kind = Kind::Gone;
        variables.report.note(Reduction::SatisfiedConstraint);
    } else if *atoms == [Atom::TRUE] {
        (*atoms, *condition) = (vec![condition.atom], Condition::ALWAYS);
    }
}
