//! Propagators as the scheduler sees them, and the loop that runs them to a fixpoint.

mod budget;
mod creep;
mod cycles;
mod family;
mod fixpoint;
mod guard;
mod precedences;
mod progress;
mod propagator;
mod slots;

pub use budget::{Budget, CancelToken};
pub use family::{Families, Family, Visitor};
pub use fixpoint::{Engine, Halt, fixpoint};
pub use guard::Guard;
pub use precedences::Precedences;
pub use progress::Progress;
pub use propagator::{Priority, Propagation, Propagator, Status, Subscriptions};
pub use slots::{Slot, Slots};
