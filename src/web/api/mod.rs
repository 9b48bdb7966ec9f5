//! The handlers that answer programs: harvesters, viewers and robots.

pub mod capture_list;
pub mod content_search;
pub mod feed;
pub mod files;
pub mod fulltext;
pub mod iiif;
pub mod iiif_collections;
pub mod images;
pub mod login;
pub mod oai;
pub mod openapi;
pub mod pdf;
pub mod records;
pub mod resolve;
pub mod robots;
pub mod search;
pub mod site;
pub mod sru;
