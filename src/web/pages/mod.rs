//! The reading room: pages for people, in each language of `locales`.

pub mod advice;
mod browse;
mod calendar;
mod contents;
mod description;
mod discovery;
mod error;
mod frame;
mod landing;
mod link;
mod list_item;
pub mod listing;
mod preview;
mod reader;
mod relatives;
mod replay;
mod shelves;
mod transcript;

pub use browse::{browse, collection, collections};
pub use contents::contents;
pub use error::error;
pub use frame::{Frame, SignedIn};
pub use landing::landing;
pub use reader::reader;
pub use replay::{replay, replay_start};
