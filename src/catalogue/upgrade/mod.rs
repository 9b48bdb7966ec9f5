//! Brings what an earlier format stored into the current one.

pub mod compaction;
pub mod contents;
