//! `no_overlap` of ranges, and of boxes in two or three dimensions.
//!
//! Boxes are kept apart pair by pair. Seen along one axis they also share the room across it, which is a `cumulative`
//! and counts their area.

// The functions are `#[inline]` so that only the programs that use them compile them.

pub mod meaning;
#[cfg(test)]
mod tests;

use super::no_overlap::{MOST_DECOMPOSED, overrun, tied_groups};
use super::tasks::{LARGEST, Pairs, Task};
use super::{clause, linear};
use crate::engine::{Condition, LinearRows, Lowering, Stopped};
use crate::model::flat::{Builder, Consistency, Constraint, Goal, Head, Meaning, Visit};
use crate::model::tape::Fault;
use crate::store::{Atom, DeclaredBounds, Sum, Var};

/// Under learning, up to this many boxes get a literal for each side on which one may lie of another.
const MOST_ORDERED: usize = 100;

/// Each box is `dimensions` tasks in a row.
struct Boxes {
    tasks: Vec<Task>,
    dimensions: usize,
}

impl Builder {
    /// Posts `no_overlap` for the items whose presence is 1. Each has equally many ranges, one for each dimension.
    #[inline]
    pub fn no_overlap_ranges(
        &mut self,
        goal: Goal,
        _: Consistency,
        starts: &[Var],
        ends: &[Var],
        presences: &[Var],
    ) -> Result<Atom, Fault> {
        let dimensions = if presences.is_empty() { 1 } else { starts.len() / presences.len() };
        if !(1..=3).contains(&dimensions) || dimensions * presences.len() != starts.len() {
            return Err(Fault::new("boxes must all have two dimensions, or all three"));
        }
        let tasks = self.ranges(starts, ends, presences)?;
        let items: Vec<&[Task]> =
            tasks.chunks(dimensions).filter(|item| item.iter().all(|&task| self.may_run(task))).collect();
        let tasks = items.concat();
        if dimensions == 1 {
            return self.one_at_a_time(goal, tasks, None);
        } else if items.len() < 2
            || !self.times_fit(&tasks)
            || goal == Goal::Reified && items.len() <= MOST_DECOMPOSED / 4
        {
            return self.boxes_apart(goal, &items);
        }
        self.model.directives.arranged += tasks.len();
        let truth = self.post(goal, Boxes { tasks, dimensions });
        for axis in 0..dimensions {
            for group in tied_groups(&items, |item| item[axis].start) {
                self.boxes_apart(goal.given(truth), &group)?;
            }
            self.project(goal.given(truth), &items, axis)?;
        }
        Ok(truth)
    }

    #[inline]
    fn boxes_apart(&mut self, goal: Goal, items: &[&[Task]]) -> Result<Atom, Fault> {
        let mut pairs = Vec::new();
        for (at, first) in items.iter().enumerate() {
            for second in &items[..at] {
                let mut cases = Vec::new();
                for (&a, &b) in first.iter().zip(*second) {
                    cases.extend([self.ends_by(a, 0, b.start)?, self.ends_by(b, 0, a.start)?]);
                    cases.extend(a.vanishings().into_iter().chain(b.vanishings()));
                }
                pairs.push(self.any(goal, cases));
            }
        }
        Ok(self.all(goal, pairs))
    }

    /// Posts that the boxes at each place along `axis` fit side by side across it.
    #[inline]
    fn project(&mut self, goal: Goal, items: &[&[Task]], axis: usize) -> Result<(), Fault> {
        let (mut sections, mut room): (Vec<Var>, Option<Var>) = (Vec::new(), None);
        for across in (0..items[0].len()).filter(|&across| across != axis) {
            let (mut ends, mut widths) = (Vec::new(), Vec::new());
            let first = items.iter().map(|item| self.bounds(item[across].start).0).min().unwrap_or(0);
            for Task { start, duration, .. } in items.iter().map(|item| item[across]) {
                let mut end = Sum::of(&[(1, start), (1, duration)]);
                end.add_constant(-1, first.into());
                ends.push(self.linear(end)?);
                widths.push(self.max(&[duration, Var::default()])?);
            }
            ends.push(Var::default());
            let extent = self.max(&ends)?;
            let Some(side) = room.replace(extent) else {
                sections = widths;
                continue;
            };
            let widest = |xs: &[Var]| xs.iter().chain([&side, &extent]).map(|&x| self.magnitude(x)).max().unwrap_or(0);
            if widest(&sections) * widest(&widths) >= LARGEST.into() {
                return Ok(());
            }
            room = Some(self.product(side, extent)?);
            for (section, width) in sections.iter_mut().zip(widths) {
                *section = self.product(*section, width)?;
            }
        }
        let usages: Vec<(Task, Var)> = items.iter().map(|item| item[axis]).zip(sections).collect();
        self.redundant_resource(goal, &usages, room.unwrap_or_default())
    }
}

impl Constraint for Boxes {
    #[inline]
    fn lower(self: Box<Self>, Head { condition, .. }: Head, network: &mut Lowering) -> Result<(), Stopped> {
        let Self { tasks, dimensions } = *self;
        if condition != Condition::ALWAYS || !network.mode.learns() || tasks.len() > MOST_ORDERED * dimensions {
            network.require(Pairs::new(&tasks, dimensions, None, condition));
            return Ok(());
        }
        for (at, first) in tasks.chunks(dimensions).enumerate() {
            for second in tasks.chunks(dimensions).take(at) {
                network.step()?;
                let mut cases = Vec::new();
                for (&a, &b) in first.iter().zip(second) {
                    cases.extend(
                        [overrun(a, 0, b.start), overrun(b, 0, a.start)]
                            .map(|sum| linear::reified_at_most(network, sum)),
                    );
                    cases.extend(a.vanishings().into_iter().chain(b.vanishings()));
                }
                clause::require(network, cases);
            }
        }
        Ok(())
    }

    fn visit(&mut self, visit: Visit<'_>) {
        self.tasks.iter_mut().for_each(|task| task.visit(visit));
    }

    // The projections have the rows for the area.
    fn relax(&self, rows: &mut LinearRows<'_>) {
        rows.gathered.has_tasks = true;
    }

    fn meaning(&self) -> Meaning {
        Meaning::Boxes(self.tasks.clone(), self.dimensions)
    }
}
