//! The archivist's decisions about single works: checking them, storing them, and making them hold at once.
//!
//! An order changes the works' entries ahead of their records, and leaves publishing to a server or a sync. Those have
//! the settings that the records depend on, which a command need not have.

mod blocks;
mod effect;
pub mod grants;
mod report;
mod set;
mod setting;
pub mod spreadsheet;
mod unset;
mod work_blocks;

pub use blocks::{NamedPart, block, unblock};
pub use effect::find_work;
pub use report::{Error, Fault, OrderReport};
pub use set::{SetRequest, set};
pub use setting::{Checks, DecisionField, Setting, statement_keys};
pub use unset::unset;
pub use work_blocks::{WorkBlockReport, set_work_blocked};
