//! Lists of works for one caller: searching, filtering, counting and sorting.

pub mod browse;
pub mod counts;
pub mod covers;
pub mod family;
pub mod query;
pub mod tally;
pub mod text_search;
