//! The maps of a METS: the work's own div, its sections and pages, and its pointers to other works.

pub mod div_types;
pub mod pages;
pub mod pointers;
pub mod sections;
pub mod units;
pub mod work_div;
