//! Seeded property tests that need the crate's inside: its clock, or its parsers.

#[path = "../../tests/support/bag.rs"]
#[allow(unused, reason = "the end-to-end tests use the rest")]
mod bag;
#[path = "../../tests/support/book.rs"]
#[allow(unused, reason = "the end-to-end tests use the rest")]
mod book;
mod cached_images;
mod histories;
mod parsers;
mod routes;
mod server;
#[path = "../../tests/support/warc.rs"]
#[allow(unused, reason = "the end-to-end tests use the rest")]
mod warc;
