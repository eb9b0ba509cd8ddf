//! Searches that move from one assignment to another. The engine confirms each solution that they offer.

mod kinds;
mod layers;
mod moves;
mod neighbourhood;
mod parts;
mod violations;

pub use neighbourhood::{Guide, Neighbourhoods};
pub use violations::Violations;
