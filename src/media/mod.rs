//! Files and what is made from them: page images, IIIF tiles, title cards and full text.

mod budget;
mod card;
mod delivery;
mod disk;
mod files;
mod fulltext;
mod images;
mod keys;
mod pyramid;
pub mod request;

pub use card::Card;
pub use delivery::{Delivery, Media};
pub use images::Rendered;
pub use keys::version_of;
