//! The built binary from end to end, on SQLite. Needs nothing but Rust.

#[path = "../contract/mod.rs"]
mod contract;
#[path = "../support/mod.rs"]
mod support;

mod check;
mod files;
mod images;
mod limits;
mod never_public;
mod operation;
mod pages;
mod probe;
mod reading;
mod rights;
mod subjects;

fn new_database() -> Option<String> {
    None
}

const DATABASE: &str = "sqlite";

/// Makes a site's catalogue from an SQL dump.
fn restore(site: &support::Site, dump: &str) {
    let file = site.write("state/catalogue.sqlite", "");
    rusqlite::Connection::open(file).unwrap().execute_batch(dump).unwrap();
}
