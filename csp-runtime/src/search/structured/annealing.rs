//! Simulated annealing without a known end: each round cools from hot to cold, and is longer than the last.

use super::referee::Score;
use crate::random::Random;

/// How much longer each round is. Whenever the run ends, a good part of it has gone into a round that was completed.
const GROWTH: f64 = 1.8;
/// By how much the price of a violation rises with each step that leaves one, and falls with each that does not.
const DEARER: f64 = 1.002;
const CHEAPER: f64 = 0.9995;

pub struct Annealing {
    hot: f64,
    /// The last temperature of a round, as a share of the first.
    cooling: f64,
    temperature: f64,
    factor: f64,
    length: f64,
    left: u64,
    /// The cost of a unit of violation.
    price: f64,
    pub current: Score,
}

impl Annealing {
    /// The first round takes `steps` from the temperature `hot`, in units of cost, down to `cooling` times that.
    pub fn new(hot: f64, cooling: f64, steps: usize, current: Score) -> Self {
        let mut this =
            Self { hot, cooling, temperature: hot, factor: 1.0, length: steps as f64, left: 0, price: hot, current };
        this.heat();
        this
    }

    fn heat(&mut self) {
        (self.temperature, self.left) = (self.hot, self.length as u64 + 1);
        self.factor = self.cooling.powf(1.0 / self.left as f64);
    }

    fn energy(&self, score: Score) -> f64 {
        score.cost as f64 + self.price * score.violation as f64
    }

    /// The energy of the current candidate.
    pub fn level(&self) -> f64 {
        self.energy(self.current)
    }

    /// The greatest energy that the next candidate may have.
    pub fn ceiling(&self, random: &mut Random) -> f64 {
        self.level() - self.temperature * (1.0 - random.unit()).ln()
    }

    /// Moves to a candidate if it is within `ceiling`.
    pub fn accepts(&mut self, score: Score, ceiling: f64) -> bool {
        let is_accepted = self.energy(score) <= ceiling;
        self.current = if is_accepted { score } else { self.current };
        is_accepted
    }

    /// Counts a step; true if that begins a new round.
    pub fn advance(&mut self) -> bool {
        self.price = (self.price * if self.current.violation > 0 { DEARER } else { CHEAPER })
            .clamp(self.hot / 16.0, self.hot * 1e6);
        (self.temperature, self.left) = (self.temperature * self.factor, self.left - 1);
        let is_over = self.left == 0;
        if is_over {
            self.length *= GROWTH;
            self.heat();
        }
        is_over
    }
}
