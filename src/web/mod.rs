//! HTTP, on actix-web. `routes` is the table of all routes, and the place to start reading.

mod admitted;
mod advice;
mod agent;
mod app;
mod audience;
mod body;
mod conditions;
mod connections;
mod content_search;
mod cookies;
mod downloads;
mod error;
mod extract;
mod feed;
mod file_body;
mod files;
mod findings;
mod fulltext;
mod harvests;
mod held_answer;
mod iiif;
mod iiif_collections;
mod images;
mod listing;
mod metrics;
pub mod middleware;
mod oai;
mod outgoing;
mod pages;
mod pdf;
mod permits;
pub mod range;
mod records;
mod replay;
mod reply;
mod robots;
pub mod routes;
mod server;
mod shortcut;
mod site;
mod sru;
mod staff;

pub use app::App;
#[cfg(test)]
pub use server::application;
pub use server::serve;
