//! Solutions, status lines and statistics, as MiniZinc reads them.

use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::flatzinc::{Output, Value};

/// A solution's lines. `values` are those of the outputs' terms, in order.
pub fn solution(outputs: &[Output<'_>], values: &[i64]) -> String {
    let (mut text, mut values) = (String::new(), values.iter());
    for Output { name, value, is_bool, dimensions } in outputs {
        _ = write!(text, "{name} = ");
        // Every version reads this form, and only the latest read a bare array.
        if !dimensions.is_empty() {
            _ = write!(text, "array{}d(", dimensions.len());
            dimensions.iter().for_each(|(lo, hi)| _ = write!(text, "{lo}..{hi}, "));
            text.push('[');
        }
        for (at, &value) in values.by_ref().take(value.terms().len()).enumerate() {
            text.push_str(if at == 0 { "" } else { ", " });
            _ = if *is_bool { write!(text, "{}", value == 1) } else { write!(text, "{value}") };
        }
        if value.terms().is_empty() {
            text.push_str(&fixed(value));
        }
        text.push_str(if dimensions.is_empty() { ";\n" } else { "]);\n" });
    }
    text + "----------\n"
}

/// Sets and floats can be shown where the file has fixed them.
fn fixed(value: &Value<'_>) -> String {
    match value {
        Value::Term(term) => term.constant().unwrap_or_default().to_string(),
        Value::Float(value) => format!("{value:?}"),
        Value::Set(set) if set.is_empty() => "{}".into(),
        Value::Set(set) if set.ranges().count() == 1 => format!("{}..{}", set.bounds().0, set.bounds().1),
        Value::Set(set) => {
            let values: Vec<_> = set.ranges().flat_map(|(lo, hi)| lo..=hi).map(|value| value.to_string()).collect();
            format!("{{{}}}", values.join(", "))
        }
        Value::List(values) => values.iter().map(fixed).collect::<Vec<_>>().join(", "),
        _ => String::new(),
    }
}

/// Standard output, shared by the thread that solves and the one that may have to end the run without it.
#[derive(Default)]
pub struct Printer(Mutex<State>);

#[derive(Default)]
struct State {
    /// The best solution, if it is to be printed only at the end.
    pending: String,
    has_solution: bool,
    is_finished: bool,
    /// The first failure to write, after which nothing more is written.
    error: Option<io::Error>,
}

impl State {
    fn write(&mut self, text: &str) {
        if self.error.is_none() && !self.is_finished {
            let mut out = io::stdout().lock();
            self.error = out.write_all(text.as_bytes()).and_then(|()| out.flush()).err();
        }
    }
}

impl Printer {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints a solution now, or holds it in place of the last.
    pub fn solution(&self, text: String, now: bool) {
        let mut state = self.state();
        state.has_solution = true;
        if now { state.write(&text) } else { state.pending = text }
    }

    /// Whether it is pointless to go on, since nobody reads the output.
    pub fn is_broken(&self) -> bool {
        self.state().error.is_some()
    }

    /// Prints the rest: the solution that is pending, the status and the statistics.
    pub fn finish(&self, is_complete: bool, statistics: &[(&str, String)]) -> io::Result<()> {
        let mut state = self.state();
        let mut text = std::mem::take(&mut state.pending);
        text.push_str(match (state.has_solution, is_complete) {
            (true, true) => "==========\n",
            (true, false) => "",
            (false, true) => "=====UNSATISFIABLE=====\n",
            (false, false) => "=====UNKNOWN=====\n",
        });
        if !statistics.is_empty() {
            statistics.iter().for_each(|(name, value)| _ = writeln!(text, "%%%mzn-stat: {name}={value}"));
            text.push_str("%%%mzn-stat-end\n");
        }
        state.write(&text);
        state.is_finished = true;
        state.error.take().map_or(Ok(()), Err)
    }
}
