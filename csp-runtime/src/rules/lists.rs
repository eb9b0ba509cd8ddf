//! Tells rule engines of the members of global constraints.
//!
//! Each member is a fact of its own: its values, its place, the number of its list, and any capacity. A pattern of
//! several members is a join of those, so a long list costs memory only for its length.

use super::RuleSet;
use crate::model::flat::{Builder, Goal};
use crate::store::{Atom, DeclaredBounds, Sum, Var};

/// A task of a `no_overlap` or a `cumulative`.
#[derive(Clone, Copy, Debug)]
struct Task {
    start: Var,
    /// Its duration and its end, of which the call has one.
    extents: [Option<Var>; 2],
    demand: Option<Var>,
    presence: Atom,
}

impl Builder {
    /// Links the members of a list, each with the atom that it is there, to a predicate of the rules `R`. Its
    /// constraint was posted towards `goal`, and that gave `truth`.
    pub fn mention_values<R: RuleSet>(
        &mut self,
        (goal, truth): (Goal, Atom),
        predicate: usize,
        members: impl Iterator<Item = (Var, Atom)>,
    ) {
        let Some((engine, list)) = self.begin_list::<R>() else { return };
        for (place, (x, presence)) in members.enumerate() {
            let atom = self.is_member(goal.given(truth), presence);
            self.link_member(engine, predicate, atom, &[Some(x), constant(place), constant(list)]);
        }
    }

    /// The same for tasks, with the predicates for those that a rule writes with a duration and with an end. `lists` has
    /// the starts, the durations and any demands.
    pub fn mention_tasks<R: RuleSet>(
        &mut self,
        posted: (Goal, Atom),
        predicates: [Option<usize>; 2],
        lists: &[&[Var]],
        capacity: Option<Var>,
    ) {
        let task = |at: usize| Task {
            start: lists[0][at],
            extents: [Some(lists[1][at]), None],
            demand: lists.get(2).map(|demands| demands[at]),
            presence: Atom::TRUE,
        };
        self.link_tasks::<R>(posted, predicates, (0..lists[0].len()).map(task), capacity);
    }

    /// The same for ranges. `cells` has the start, the end and any demand of each in a row. Boxes, which have more
    /// `dimensions` than one, are no tasks.
    pub fn mention_ranges<R: RuleSet>(
        &mut self,
        posted: (Goal, Atom),
        predicates: [Option<usize>; 2],
        cells: &[(Var, Atom)],
        (dimensions, capacity): (Option<Var>, Option<Var>),
    ) {
        let task = |row: &[(Var, Atom)]| Task {
            start: row[0].0,
            extents: [None, Some(row[1].0)],
            demand: row.get(2).map(|cell| cell.0),
            presence: row[0].1,
        };
        if dimensions.is_none_or(|dimensions| self.bounds(dimensions) == (1, 1)) {
            self.link_tasks::<R>(
                posted,
                predicates,
                cells.chunks(2 + usize::from(capacity.is_some())).map(task),
                capacity,
            );
        }
    }

    fn link_tasks<R: RuleSet>(
        &mut self,
        (goal, truth): (Goal, Atom),
        predicates: [Option<usize>; 2],
        tasks: impl Iterator<Item = Task>,
        capacity: Option<Var>,
    ) {
        let Some((engine, list)) = self.begin_list::<R>() else { return };
        for (place, Task { start, extents, demand, presence }) in tasks.enumerate() {
            let atom = self.is_member(goal.given(truth), presence);
            for (side, sign) in [(0, -1), (1, 1)] {
                let Some(predicate) = predicates[side] else { continue };
                let worked_out = || self.linear(Sum::of(&[(1, extents[1 - side]?), (sign, start)])).ok();
                let mut arguments = vec![Some(start), extents[side].or_else(worked_out)];
                arguments.extend(demand.map(Some));
                arguments.extend([constant(place), constant(list)].into_iter().chain(capacity.map(Some)));
                self.link_member(engine, predicate, atom, &arguments);
            }
        }
    }

    /// The atom that a list is in force and has a member.
    #[inline]
    fn is_member(&mut self, goal: Goal, presence: Atom) -> Atom {
        match goal {
            Goal::Implied(guard) => self.all(Goal::Reified, vec![guard, presence]),
            Goal::Reified => Atom::FALSE,
        }
    }

    #[inline]
    fn link_member(&mut self, engine: usize, predicate: usize, atom: Atom, arguments: &[Option<Var>]) {
        if let Some(arguments) = arguments.iter().copied().collect::<Option<Vec<Var>>>() {
            self.link(engine, predicate, &arguments, atom, false);
        }
    }
}

#[inline]
fn constant(number: usize) -> Option<Var> {
    Var::default().plus(number as i128)
}
