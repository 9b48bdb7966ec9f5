//! What every other module may use. Nothing here imports from the rest of the gateway.

pub mod clock;
pub mod csv;
pub mod digest;
pub mod finding;
pub mod folding;
pub mod hash;
pub mod limits;
pub mod links;
pub mod machine;
pub mod memory_cache;
pub mod messages;
pub mod network;
pub mod parallel;
pub mod position;
pub mod text;
pub mod vocabulary;
