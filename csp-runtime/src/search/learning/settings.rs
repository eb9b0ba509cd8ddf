//! The choices that make one learning search differ from another.

use super::Restarts;

/// How a [`Learner`](super::Learner) searches. None of it changes an answer.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// What is left of a literal's activity after each conflict.
    pub decay: f64,
    /// The conflicts in the shortest run between restarts; runs follow the Luby sequence.
    pub restart_unit: u64,
    /// The restarts that the user has asked for instead, which a stated search makes too.
    pub restarts: Option<Restarts>,
    /// After how many restarts in four values are chosen as in the best solution, rather than as they last were.
    pub guided_restarts: u64,
    /// How many decisions in 1024 take the other branch first.
    pub noise: u64,
    /// How many clauses there are when the worse half is first dropped.
    pub first_reduction: usize,
    /// The most clauses that are ever kept.
    pub most_clauses: usize,
    /// The most variables that are compared for a decision while none is active.
    pub window: usize,
    /// Whether a wide domain is halved once single values keep failing, even against the model's `search`.
    pub overrules_search: bool,
    /// Whether changes at the root stay on the trail. Such a learner is only driven by hand.
    pub keeps_root: bool,
    /// Whether the seed chooses the first values and the order of the variables.
    pub varies: bool,
    /// Whether it searches freely, whatever the model says.
    pub ignores_search: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            decay: 0.97,
            restart_unit: 100,
            restarts: None,
            guided_restarts: 2,
            noise: 0,
            first_reduction: 4000,
            most_clauses: 40_000,
            window: usize::MAX,
            overrules_search: false,
            keeps_root: false,
            varies: false,
            ignores_search: false,
        }
    }
}

impl Settings {
    /// The conflicts in the run after `restarts` restarts.
    pub(super) fn run(&self, restarts: u64) -> u64 {
        self.restarts.unwrap_or(Restarts::Luby(self.restart_unit)).run(restarts)
    }

    /// Those of one thread of a portfolio. The first has these, so more threads never lack them.
    #[cfg(feature = "parallel")]
    pub(crate) fn of_thread(self, thread: usize) -> Self {
        let usual = self;
        match thread % 4 {
            _ if thread == 0 => usual,
            1 => Self { decay: 0.92, restart_unit: 50, guided_restarts: 4, noise: 2, ..usual },
            2 => Self { decay: 0.99, restart_unit: 300, guided_restarts: 0, noise: 2, ..usual },
            3 => Self { decay: 0.95, restart_unit: 25, guided_restarts: 1, noise: 16, ..usual },
            _ => Self { noise: 8, ..usual },
        }
    }
}
