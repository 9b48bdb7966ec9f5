//! Replay over HTTP. A work's host serves its captures and our script; the gateway's own host leads there.

pub mod assets;
pub mod captures;
pub mod entrance;
pub mod memento;
pub mod policy;
mod target;
mod work;

pub use target::CaptureAddress;
pub use work::Replayable;
