//! Soft constraints and objectives on the tape.

use super::{Fault, Int, Recorder};
use crate::store::LIMIT;

/// What breaking a soft constraint costs.
#[derive(Clone, Copy, Debug)]
pub struct Weight(i64);

impl Weight {
    /// The weight `value`, unless no weight can be that.
    pub fn new(value: Int) -> Result<Self, Fault> {
        match value.to_i64()? {
            weight @ 0.. => Ok(Self(weight)),
            weight => Err(Fault::new(format_args!("the weight is {weight}, and a weight is never negative"))),
        }
    }
}

impl Recorder {
    /// Begins an instance of a soft constraint.
    pub fn soft(&mut self, site: u32, Weight(weight): Weight) -> Result<(), Fault> {
        self.auxiliary(site);
        let total = i128::from(self.tape.total_weight.unwrap_or(0)) + i128::from(weight);
        if total > LIMIT.into() {
            return Err(Fault::new(format_args!("the weights add up to {total}, and the limit is 2^62")));
        }
        self.tape.total_weight = Some(total as i64);
        self.scope.soft.end += 1;
        self.number(Int::Value(weight.into()))
    }

    /// Begins the statement that adds up the penalty of the model or part at hand.
    pub fn penalty(&mut self, site: u32) {
        self.auxiliary(site);
        self.tape.payload.unsigned(self.scope.soft.start as u128);
    }

    /// Begins the objective of a model that has soft constraints and states none.
    pub fn least_penalty(&mut self, site: u32) {
        self.auxiliary(site);
        self.flag(self.scope.is_part());
    }

    /// Begins an objective of `count` members in order of priority.
    pub fn priorities(&mut self, site: u32, count: usize) {
        self.auxiliary(site);
        self.tape.priorities = count;
    }
}
