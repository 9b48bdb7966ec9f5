//! Files and what is made from them: page images, IIIF tiles, title cards, full text and captures.

mod budget;
mod captures;
mod card;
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

pub use captures::{Payload, Replayed, Rewriting};
pub use card::Card;
pub use crawls::Indexing;
pub use delivery::{Delivery, Media};
pub use fulltext::{Found, PageHits};
pub use images::Rendered;
pub use keys::version_of;
