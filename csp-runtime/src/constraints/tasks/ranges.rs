//! Tasks that are given as ranges, and tasks that a duration of 0 makes optional.

use std::collections::HashMap;

use super::Task;
use crate::model::flat::{Builder, Goal, Switched};
use crate::model::tape::Fault;
use crate::store::{Atom, DeclaredBounds, Sum, Var, VarId};

/// A longer row is not about one task, and is not read for its duration.
const LONGEST_READ: usize = 8;

/// By the variables under an end and a start: each range over them, and the variable for its duration.
#[derive(Default)]
struct Durations(HashMap<[VarId; 2], Vec<[Var; 3]>>);

impl Builder {
    /// The tasks `starts[i]..ends[i]`. Each of `presences` is 1 or 0, and decides so many in a row that all have one.
    pub(crate) fn ranges(&mut self, starts: &[Var], ends: &[Var], presences: &[Var]) -> Result<Vec<Task>, Fault> {
        Fault::same_length(("starts", starts.len()), ("ends", ends.len()))?;
        let (dimensions, mut tasks) = (starts.len() / presences.len().max(1), Vec::with_capacity(starts.len()));
        for (at, (&start, &end)) in starts.iter().zip(ends).enumerate() {
            let presence = self.simplified(presences[at / dimensions].ge(1));
            tasks.push(Task { start, duration: self.duration(start, end)?, presence });
        }
        Ok(tasks)
    }

    fn duration(&mut self, start: Var, end: Var) -> Result<Var, Fault> {
        let (key, length) = ([end.id(), start.id()], Sum::of(&[(1, end), (-1, start)]));
        if key[0] == key[1] || self.value(start).is_some() || self.value(end).is_some() {
            return self.linear(length);
        }
        let known = self.model.caches.get::<Durations>().0.get(&key).into_iter().flatten();
        if let Some(&[.., duration]) = known.into_iter().find(|range| range[..2] == [start, end]) {
            return Ok(duration);
        }
        let duration = self.linear(length)?;
        self.model.caches.get::<Durations>().0.entry(key).or_default().push([start, end, duration]);
        Ok(duration)
    }

    /// Once every statement is posted: repeats what each row says of `end - start` for the duration itself. The bounds
    /// of the two ends tell nothing of it until they are nearly fixed.
    pub(crate) fn link_durations(&mut self) {
        let Some(Durations(durations)) = self.model.caches.take() else { return };
        let mut links = Vec::new();
        self.model.rows.for_each_linear(LONGEST_READ, &mut |head, sum, relation| {
            let pairs = sum.terms.iter().flat_map(|&of_end| sum.terms.iter().map(move |&of_start| (of_end, of_start)));
            for ((a, x), (b, y)) in pairs {
                for &[start, end, duration] in durations.get(&[x, y]).into_iter().flatten() {
                    let factor = if end.is_negated() { -a } else { a };
                    if factor == if start.is_negated() { b } else { -b } {
                        let mut sum = sum.clone();
                        [(-factor, end), (factor, start), (factor, duration)].iter().for_each(|&(a, x)| sum.add(a, x));
                        links.push((head, sum, relation));
                    }
                }
            }
        });
        let origin = self.origin;
        for (head, sum, relation) in links {
            self.origin = head.origin;
            // Each follows from its row, so one whose numbers are too large can be left out.
            _ = self.compare(Goal::Implied(head.condition.atom), sum, relation);
        }
        self.origin = origin;
    }

    /// A task of the released forms. One that lasts `d * chosen` is optional, which tells its length in advance.
    pub(crate) fn task(&mut self, start: Var, duration: Var) -> Task {
        let switched = self.model.caches.get::<Switched>().get(duration);
        let (duration, presence) = switched.unwrap_or((duration, Atom::TRUE));
        Task { start, duration, presence }
    }
}
