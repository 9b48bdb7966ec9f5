//! The maps of a METS: the work's own div, its sections and pages, and its pointers to other works.

mod calendar_labels;
pub mod div_types;
mod dmd_secs;
pub mod outline;
pub mod pages;
pub mod pointers;
mod sections;
pub mod shared_texts;
pub mod units;
mod work_description;
pub mod work_div;
