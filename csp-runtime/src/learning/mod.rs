//! Search that learns a clause from every failure.

mod activity;
mod analysis;
mod branching;
mod enumerate;
mod exchange;
mod irreducible;
mod learner;
mod neighbourhood;
mod optimize;
mod settings;

pub use enumerate::Enumeration;
pub use exchange::Exchange;
pub use irreducible::{Clash, Suspect};
pub use learner::{Answer, Learner};
pub use optimize::minimize;
pub use settings::Settings;
