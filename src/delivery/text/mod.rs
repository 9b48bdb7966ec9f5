//! The text of a work's pages and captures.

pub mod pages;
pub mod passages;
