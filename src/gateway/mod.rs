//! A running gateway's state, and keeping it in step with the catalogue. Free of HTTP.

mod background;
pub mod browse;
mod family;
mod follower;
mod indexer;
mod mirror;
pub mod query;
mod state;
mod stored;
mod tally;
pub mod text_search;

#[cfg(test)]
pub use indexer::Indexer;
pub use mirror::{Mirror, MirrorEntry};
pub use state::{Gateway, Stage};
