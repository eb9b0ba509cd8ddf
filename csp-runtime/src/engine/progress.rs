//! The live status line of a run.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::store::Instant;

/// The time between two drawings: often enough to look live, and too seldom to slow the search.
const INTERVAL: Duration = Duration::from_millis(100);
/// Back to the start of the line, and erase it.
const ERASE: &str = "\r\x1b[K";

/// One line on standard error, which is rewritten in place.
#[derive(Debug)]
pub struct Progress {
    began: Instant,
    line: Mutex<Line>,
}

#[derive(Debug, Default)]
struct Line {
    /// When it was last drawn, and whether it is still there.
    drawn: Duration,
    visible: bool,
    maximize: bool,
    cost: Option<i64>,
}

impl Line {
    fn text(&self, elapsed: Duration, least_cost: Option<i64>, nodes: u64) -> String {
        let mut text = format!("{:.1} s", elapsed.as_secs_f64());
        for (name, cost) in [("objective", self.cost), ("bound", least_cost)] {
            cost.inspect(|&cost| _ = write!(text, "  {name} {}", if self.maximize { -cost } else { cost }));
        }
        let gap = self.cost.zip(least_cost).map(|(cost, least)| 100.0 * super::gap(cost, least));
        gap.filter(|gap| gap.is_finite()).inspect(|gap| _ = write!(text, "  gap {gap:.1}%"));
        text + &format!("  {nodes} nodes")
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.visible) {
            show(ERASE);
        }
    }
}

/// A status line is not worth failing for.
fn show(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

impl Progress {
    /// A line for a run that began then, unless standard error is no terminal.
    pub(crate) fn on_terminal(began: Instant) -> Option<Self> {
        io::stderr().is_terminal().then(|| Self { began, line: Mutex::default() })
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says that the objective is minus the cost.
    pub(crate) fn maximize(&self) {
        self.line().maximize = true;
    }

    /// Notes a better solution, and gets out of the way of whatever its callback prints.
    pub(crate) fn improve(&self, cost: i64) {
        let mut line = self.line();
        line.cost = Some(cost);
        line.erase();
    }

    /// Draws the line, if it is time to.
    pub(crate) fn tick(&self, least_cost: Option<i64>, nodes: u64) {
        let (mut line, elapsed) = (self.line(), self.began.elapsed());
        if elapsed >= line.drawn + INTERVAL {
            (line.drawn, line.visible) = (elapsed, true);
            show(&format!("{ERASE}{}", line.text(elapsed, least_cost, nodes)));
        }
    }

    /// Draws the line for the last time, and leaves it.
    pub(crate) fn finish(&self, least_cost: Option<i64>, nodes: u64) {
        let mut line = self.line();
        line.visible = false;
        show(&format!("{ERASE}{}\n", line.text(self.began.elapsed(), least_cost, nodes)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.line().erase();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_shows_what_is_known_in_the_users_sign() {
        let elapsed = Duration::from_millis(1250);
        assert_eq!(Line::default().text(elapsed, None, 7), "1.2 s  7 nodes");
        let line = Line { maximize: true, cost: Some(-40), ..Line::default() };
        assert_eq!(line.text(elapsed, Some(-55), 9), "1.2 s  objective 40  bound 55  gap 37.5%  9 nodes");
    }
}
