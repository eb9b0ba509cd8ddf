//! Constraints whose solutions are data: `table` and `regular`.

// The functions are `#[inline]` so that only the programs that use them compile them.

use super::builder::within_limit;
use super::{Builder, Consistency, Goal};
use crate::data::Fault;
use crate::domain::{Atom, IntSet, Var, VarId};
use crate::propagators::regular::{Regular, Transition};
use crate::propagators::table::Table;
use crate::sort;

impl Builder {
    /// Posts `table(xs, rows)`.
    #[inline]
    pub fn table(&mut self, goal: Goal, _: Consistency, xs: &[Var], rows: &[Vec<i128>]) -> Result<Atom, Fault> {
        if let Some((index, row)) = rows.iter().enumerate().find(|(_, row)| row.len() != xs.len()) {
            Fault::same_length(("xs", xs.len()), (&format!("rows[{index}]"), row.len()))?;
        }
        let (xs, mut rows) = self.projected(xs, rows);
        if xs.is_empty() || rows.is_empty() {
            return Ok(self.literal(goal, Atom::constant(!rows.is_empty())));
        }
        if let (Goal::HOLDS, &[x]) = (goal, &xs[..]) {
            return Ok(self.member(goal, x, &rows.iter().map(|row| row[0]).collect::<IntSet>()));
        }
        if goal == Goal::HOLDS && self.quick_table(&xs, &rows).is_some() {
            return Ok(Atom::TRUE);
        }
        sort::by(&mut rows, Vec::lt);
        rows.dedup();
        let (control, reified) = match goal {
            Goal::Implied(guard) => (guard, false),
            Goal::Reified => (self.boolean(), true),
        };
        let table = Table::new(xs, rows, (control, reified), |words| self.cells(words));
        self.post(Goal::HOLDS, table);
        if !reified {
            return Ok(Atom::TRUE);
        }
        self.mark_definition(control.var);
        Ok(control)
    }

    /// The same table over distinct variables that are not constant, with only the rows that they can form.
    #[inline]
    fn projected(&self, xs: &[Var], rows: &[Vec<i128>]) -> (Vec<Var>, Vec<Vec<i64>>) {
        let mut ids: Vec<(VarId, usize)> = xs.iter().map(|x| x.id()).zip(0..).collect();
        sort::unstable(&mut ids);
        let leaders: Vec<usize> = xs.iter().map(|x| ids[ids.partition_point(|entry| entry.0 < x.id())].1).collect();
        let kept: Vec<usize> = (0..xs.len()).filter(|&i| leaders[i] == i && self.value(xs[i]).is_none()).collect();
        let underneath = |row: &[i128], i: usize| {
            let (lo, hi) = self.bounds(xs[i]);
            i64::try_from(row[i]).ok().filter(|value| (lo..=hi).contains(value)).map(|value| xs[i].inner(value))
        };
        let fits = |row: &&Vec<i128>| {
            (0..xs.len()).all(|i| underneath(row, i).is_some_and(|value| underneath(row, leaders[i]) == Some(value)))
        };
        let rows = rows.iter().filter(fits).map(|row| kept.iter().map(|&i| row[i] as i64).collect()).collect();
        (kept.iter().map(|&i| xs[i]).collect(), rows)
    }

    /// Posts `regular(xs, automaton)`, for the rows of an [`Automaton`](crate::Automaton).
    #[inline]
    pub fn regular(&mut self, goal: Goal, _: Consistency, xs: &[Var], automaton: &[Vec<i128>]) -> Result<Atom, Fault> {
        let (start, accepting, transitions) = match automaton {
            [start, accepting, rest @ ..] if start.len() == 1 && rest.iter().all(|row| row.len() == 3) => {
                (start[0], accepting, rest)
            }
            _ => return Err(Fault::new("the second argument of `regular` must be an `Automaton`")),
        };
        // No variable can take a value beyond the limit.
        let transitions: Vec<_> =
            transitions.iter().filter_map(|row| Some((row[0], within_limit(row[1]).ok()?, row[2]))).collect();
        let truth = self.post_regular(goal, xs, start, accepting, &transitions);
        // A word over the alphabet that is not accepted is one that the complement accepts.
        if goal == Goal::Reified
            && let Some((accepting, transitions)) = complement(start, accepting, &transitions)
        {
            let alphabet: IntSet = transitions.iter().map(|transition| transition.1).collect();
            let mut premises: Vec<Atom> = xs.iter().map(|&x| self.member(goal, x, &alphabet)).collect();
            premises.push(!truth);
            let guard = self.all(goal, premises);
            self.post_regular(Goal::Implied(guard), xs, 0, &accepting, &transitions);
        }
        Ok(truth)
    }

    #[inline]
    fn post_regular(&mut self, goal: Goal, xs: &[Var], start: i128, accepting: &[i128], steps: &[Transition]) -> Atom {
        if goal == Goal::HOLDS && self.quick_regular(xs, start, accepting, steps).is_some() {
            return Atom::TRUE;
        }
        let regular = Regular::new(xs, start, accepting, steps, |words| self.cells(words));
        self.post(goal, regular)
    }
}

/// The most transitions that the complement of an automaton may have.
const LARGEST_COMPLEMENT: usize = 1 << 14;

/// The accepting states and the transitions, from state 0, of an automaton for the other words over
/// the same values. Each of its states is a set of the given one's.
#[inline]
fn complement(start: i128, accepting: &[i128], transitions: &[Transition]) -> Option<(Vec<i128>, Vec<Transition>)> {
    let (mut transitions, mut accepting) = (transitions.to_vec(), accepting.to_vec());
    sort::by(&mut transitions, Transition::lt);
    sort::unstable(&mut accepting);
    let alphabet: IntSet = transitions.iter().map(|transition| transition.1).collect();
    let letters: Vec<i64> = alphabet.iter().collect();
    // The sets that have been met, in order, each with its number.
    let mut numbers = vec![(vec![start], 0)];
    let (mut pending, mut rejecting, mut steps) = (numbers.clone(), Vec::new(), Vec::new());
    while let Some((states, from)) = pending.pop() {
        if numbers.len() * letters.len() > LARGEST_COMPLEMENT {
            return None;
        }
        if states.iter().all(|state| accepting.binary_search(state).is_err()) {
            rejecting.push(from);
        }
        for &value in &letters {
            let mut next = Vec::new();
            for &state in &states {
                let rest = &transitions[transitions.partition_point(|step| (step.0, step.1) < (state, value))..];
                next.extend(rest.iter().take_while(|step| (step.0, step.1) == (state, value)).map(|step| step.2));
            }
            sort::unstable(&mut next);
            next.dedup();
            let place = numbers.partition_point(|entry| entry.0 < next);
            if numbers.get(place).is_none_or(|entry| entry.0 != next) {
                let fresh = (next, numbers.len() as i128);
                pending.push(fresh.clone());
                numbers.insert(place, fresh);
            }
            steps.push((from, value, numbers[place].1));
        }
    }
    Some((rejecting, steps))
}
