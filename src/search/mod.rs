//! What a query means and which words match it: in descriptions, in one page, and in the index of all text.

pub mod descriptions;
pub mod index;
pub mod query;
pub mod snippet;
pub mod syntax;
pub mod tokens;

pub use query::{QueryClause, TextQuery};
pub use snippet::{Piece, around, marked, snippet};
pub use tokens::tokens;
