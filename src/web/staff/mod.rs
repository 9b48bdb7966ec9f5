//! The admin listener: the staff's desk, and metrics.

pub mod changes;
mod desk;
pub mod findings;
pub mod harvests;
pub mod metrics;
mod orders;
pub mod overview;
pub mod packages;
pub mod sign_in;
mod table;
pub mod usage;
mod words;
pub mod work;
