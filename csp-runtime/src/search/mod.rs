//! The searches, and what they have in common.

mod brancher;
pub mod depth_first;
pub mod learning;
mod local;
pub mod portfolio;
mod relaxation;
mod start;
mod structured;
pub(crate) mod survey;

pub use brancher::{Brancher, Choice, Cursor};
pub use start::Start;

use crate::engine::{Budget, Network, Strategy};
use crate::store::Domains;

/// A solution, before it gets the user's types.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
pub struct Assignment {
    /// The declared variables, in order.
    pub(crate) values: Vec<i64>,
    /// The objective's value as a cost to minimise; 0 without one.
    pub(crate) cost: i64,
    pub(crate) finder: Strategy,
}

/// Is shown each better solution.
pub type Found<'a> = &'a mut dyn FnMut(&Assignment, &Budget);

impl Assignment {
    /// Reads the solution that `domains` hold.
    pub(crate) fn read(&mut self, network: &Network, domains: &impl Domains) {
        if self.values.len() != network.outputs.len() {
            self.values.resize(network.outputs.len(), 0);
        }
        domains.least_values(&mut self.values[..network.leading_outputs]);
        for index in network.leading_outputs..network.outputs.len() {
            self.values[index] = network.outputs[index].lo(domains);
        }
        self.cost = network.objective.map_or(0, |objective| objective.cost.lo(domains));
    }
}
