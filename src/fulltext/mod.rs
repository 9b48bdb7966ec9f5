//! Full text, whatever format it came in: its words and where they stand, and finding words in it.

mod builder;
mod page;
mod query;
mod snippet;
mod tokens;

pub use builder::Builder;
pub use page::{Area, Line, PageText, Word};
pub use query::{QueryClause, TextQuery};
pub use snippet::{Piece, around, marked, snippet};
pub use tokens::tokens;
