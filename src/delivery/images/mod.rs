//! Page images, tiles and title cards.

pub mod budget;
pub mod card;
pub mod pipeline;
pub mod pyramid;
pub mod request;
