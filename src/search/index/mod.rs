//! The index of all full text, on tantivy. It is a cache that each replica keeps for itself, and it decides nothing:
//! a search asks, for every work that it meets, what the caller may open of it.

mod error;
mod schema;
mod search;
mod snapshot;
mod store;
mod terms;

pub use error::Error;
pub use schema::{CaptureLabel, Passage, TextOrigin, WorkKey};
pub use search::{Hits, SearchDepth, Visibility, WorkHits};
pub use snapshot::Snapshot;
pub use store::{TextIndex, TextIndexWriter};
