//! A METS as a document: its XML, its sections, and the files that its hrefs mean.

pub mod attached;
pub mod hrefs;
pub mod inlining;
pub mod layout;
pub mod links;
pub mod mend;
pub mod mets;
pub mod profile;
pub mod wrapper;
pub mod xml;
