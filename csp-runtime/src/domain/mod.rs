//! Variables, their domains, and the stores that narrow and restore them.

mod agenda;
mod alarm;
mod atom;
mod declared;
mod explained;
mod gaps;
mod plain;
mod remark;
mod set;
mod store;
mod sum;
mod var;
mod watches;

pub use agenda::{Agenda, Turn};
pub use alarm::Alarm;
pub use atom::{Atom, LIMIT, Op, VarId};
pub use declared::DeclaredBounds;
pub use explained::{Buckets, Cause, Difference, Explained, Explainer, Literal, Past, Side};
pub use plain::Plain;
pub use remark::{Claim, Inference, Remark, cite};
pub use set::IntSet;
pub(crate) use store::{Bits, full_words, range_mask, shifted};
pub use store::{Cell, Disequalities, Domains, Failure, Initial, Reason, Step, Store, Why};
pub use sum::{Linear, Link, Relation, Sum};
pub use var::Var;
pub use watches::{Events, Subscription, Watches};
