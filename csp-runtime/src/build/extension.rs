//! Constraints whose solutions are data: `table` and `regular`.

use std::collections::BTreeMap;

use super::builder::within_limit;
use super::{Builder, Consistency, Goal};
use crate::data::Fault;
use crate::domain::{Atom, IntSet, Var};
use crate::propagators::regular::Regular;
use crate::propagators::table::Table;

impl Builder {
    /// Posts `table(xs, rows)`.
    pub fn table(&mut self, goal: Goal, _: Consistency, xs: &[Var], rows: &[Vec<i128>]) -> Result<Atom, Fault> {
        if let Some((index, row)) = rows.iter().enumerate().find(|(_, row)| row.len() != xs.len()) {
            Fault::same_length(("xs", xs.len()), (&format!("rows[{index}]"), row.len()))?;
        }
        let (xs, rows) = self.projected(xs, rows);
        if xs.is_empty() || rows.is_empty() {
            return Ok(self.literal(goal, Atom::constant(!rows.is_empty())));
        }
        if let (Goal::HOLDS, &[x]) = (goal, &xs[..]) {
            return Ok(self.member(goal, x, &rows.iter().map(|row| row[0]).collect::<IntSet>()));
        }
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
    fn projected(&self, xs: &[Var], rows: &[Vec<i128>]) -> (Vec<Var>, Vec<Vec<i64>>) {
        let mut firsts = BTreeMap::new();
        let leaders: Vec<usize> = xs.iter().enumerate().map(|(i, x)| *firsts.entry(x.id()).or_insert(i)).collect();
        let kept: Vec<usize> = (0..xs.len()).filter(|&i| leaders[i] == i && self.value(xs[i]).is_none()).collect();
        let underneath = |row: &[i128], i: usize| {
            let (lo, hi) = self.bounds(xs[i]);
            i64::try_from(row[i]).ok().filter(|value| (lo..=hi).contains(value)).map(|value| xs[i].inner(value))
        };
        let fits = |row: &&Vec<i128>| {
            (0..xs.len()).all(|i| underneath(row, i).is_some_and(|value| underneath(row, leaders[i]) == Some(value)))
        };
        let mut rows: Vec<Vec<i64>> =
            rows.iter().filter(fits).map(|row| kept.iter().map(|&i| row[i] as i64).collect()).collect();
        rows.sort_unstable();
        rows.dedup();
        (kept.iter().map(|&i| xs[i]).collect(), rows)
    }

    /// Posts `regular(xs, automaton)`, for the rows of an [`Automaton`](crate::Automaton).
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
        let regular = Regular::new(xs, start, accepting, &transitions, |words| self.cells(words));
        Ok(self.post(goal, regular))
    }
}
