//! Bins, and boxes on a sheet or in a container.

mod bins;
mod placing;
mod sheet;

pub use bins::{Packer, least_cost};
pub use sheet::Sheet;
