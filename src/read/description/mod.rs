//! What a package says about its work: description, identity, licence and history.

pub mod bindings;
pub mod dialects;
pub mod flat;
pub mod goobi;
pub mod identity;
pub mod marc;
pub mod mods;
pub mod names;
pub mod numbering;
pub mod provenance;
pub mod reuse;
pub mod tei;
mod unimarc;
