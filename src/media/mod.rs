//! Files and what is made from them: page images, IIIF tiles, title cards, full text and captures.

mod budget;
mod captures;
mod card;
mod crawl_jobs;
mod crawls;
mod delivery;
mod disk;
mod files;
mod fulltext;
mod images;
mod keys;
mod passages;
mod pyramid;
pub mod request;
mod sources;

pub use captures::{Payload, Replayed, Rewriting};
pub use card::Card;
pub use crawls::Indexing;
pub use delivery::{Delivery, Media};
pub use disk::is_cache_damage;
pub use files::Download;
pub use fulltext::{HitCount, PageHits, SearchResult};
pub use images::Rendered;
pub use keys::version_of;
