//! The admin listener: pages for staff, and metrics.

pub mod findings;
pub mod harvests;
pub mod metrics;
pub mod overview;
