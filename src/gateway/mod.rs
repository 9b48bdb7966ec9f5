//! A running gateway's state, and keeping it in step with the catalogue. Free of HTTP.

mod background;
pub mod browse;
mod follower;
mod mirror;
mod state;
mod stored;

pub use mirror::{Mirror, MirrorEntry};
pub use state::{Gateway, Stage};
