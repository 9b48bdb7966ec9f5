//! Full text, whatever format it came in: its words and where they stand.

mod builder;
mod page;

pub use builder::Builder;
pub use page::{Area, Line, PageText, Word};
