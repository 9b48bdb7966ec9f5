//! Reads crawls: WARC, ARC and HTTrack, however they are packed. Each file of a crawl gets an index of its captures.

pub mod address;
mod build;
mod capture;
mod exchanges;
pub mod http;
mod httrack;
mod httrack_cache;
mod index;
mod name_filter;
pub mod payload;
mod records;
mod stream;
mod synopsis;
mod timestamp;
mod wacz;
mod warc;
mod zstandard;

pub use build::{CrawlFile, PassedOver, build, build_noting, lack_of_pages};
pub use capture::{Block, Capture, Content, MirrorLocation, Role, Segment};
#[cfg(test)]
pub use index::Summary;
pub use index::{Contents, IndexFile, IndexSlot};
pub use synopsis::Synopsis;
pub use timestamp::{Timestamp, digits, http_date};

/// Raise it when the same file would give another index, or other rows in the list of captures.
pub const VERSION: u32 = 4;
