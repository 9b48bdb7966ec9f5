//! Full text, whatever format it came in: its words and where they stand.

mod builder;
mod fitting;
mod page;
mod spreading;

pub use builder::Builder;
pub use page::{Area, Line, MeasurementUnit, PageText, Word};
