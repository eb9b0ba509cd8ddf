//! When a search with learning goes back to the root.

/// How many failures each run between two restarts takes. See [`Solver::restarts`](crate::Solver::restarts).
///
/// Every run takes one failure at least. Runs that do not grow may be too short ever to finish a proof.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Restarts {
    /// It never restarts.
    Never,
    /// This many each.
    Constant(u64),
    /// This many, times 1, 2, 3, ..
    Linear(u64),
    /// This many, times 1, 1, 2, 1, 1, 2, 4, ..
    Luby(u64),
    /// This many at first, and then more by this factor each time.
    Geometric(u64, f64),
}

impl Restarts {
    /// The failures in the run after `restarts` restarts.
    pub(super) fn run(self, restarts: u64) -> u64 {
        let failures = match self {
            Self::Never => u64::MAX,
            Self::Constant(unit) => unit,
            Self::Linear(unit) => unit.saturating_mul(restarts + 1),
            Self::Luby(unit) => unit.saturating_mul(luby(restarts)),
            Self::Geometric(unit, factor) => (unit as f64 * factor.powf(restarts as f64)) as u64,
        };
        failures.max(1)
    }
}

/// Term `index`, from 0, of 1, 1, 2, 1, 1, 2, 4, ..
fn luby(index: u64) -> u64 {
    let mut position = index + 1;
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

#[test]
fn runs_follow_their_sequences() {
    let runs = |restarts: Restarts| [0, 1, 2, 3, 4, 5, 6].map(|n| restarts.run(n));
    assert_eq!(runs(Restarts::Luby(10)), [10, 10, 20, 10, 10, 20, 40]);
    assert_eq!(runs(Restarts::Linear(3)), [3, 6, 9, 12, 15, 18, 21]);
    assert_eq!(runs(Restarts::Geometric(8, 1.5)), [8, 12, 18, 27, 40, 60, 91]);
    assert_eq!(runs(Restarts::Constant(0)), [1; 7]);
    assert_eq!(runs(Restarts::Geometric(1, f64::NAN)), [1; 7]);
    assert_eq!(Restarts::Geometric(2, 2.0).run(1000), u64::MAX);
}
