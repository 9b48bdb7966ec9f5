//! The files that a METS lists, and which of them may be published.

pub mod file_sec;
mod nested_listings;
pub mod never_public;
pub mod premis;
mod private_parts;
pub mod public_files;
pub mod representations;
pub mod shareable;
pub mod stems;
pub mod structmd;
pub mod work_containers;
