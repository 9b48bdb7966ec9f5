//! What a server answers before it has looked at the archive.

use std::fs::{self, File};

use crate::contract::text::{book, found, site_with};
use crate::support::*;

/// No server can sync while this is held.
fn hold_sync_lock(site: &Site) -> File {
    fs::create_dir_all(site.path("state")).unwrap();
    let lock = File::create(site.path("state/sync.lock")).unwrap();
    lock.lock().unwrap();
    lock
}

#[test]
fn before_the_first_sync_ends_nothing_is_unknown() {
    let site = Site::with(&[Bag::new("free", "Free")]);
    let other_sync = hold_sync_lock(&site);
    let server = site.launch();
    for route in [
        "/oai?verb=Identify",
        "/readyz",
        "/works/unknown/mets.xml",
        "/",
        "/sitemap.xml",
        "/resolve?id=x",
    ] {
        let answer = server.get(route);
        assert_eq!(
            (answer.status, answer.header("retry-after")),
            (503, "5"),
            "{route}"
        );
    }
    assert_eq!(server.get("/healthz").status, 200);
    drop(other_sync);
    server.await_status("/readyz", 200);
}

#[test]
fn a_restart_serves_at_once_under_the_new_settings() {
    let unstated = Bag {
        rights: String::new(),
        ..Bag::new("unstated", "")
    };
    let mut site = Site::with(&[
        unstated,
        Bag::new("domain", "Domain"),
        Bag::new("free", "Free"),
    ]);
    site.set("access.missing", "free")
        .serve()
        .get("/works/unstated/pages/1/default.jpg")
        .image();
    site.set("access.missing", "on demand")
        .set("access.campus", "192.0.2.0/24")
        .set("owner.name", "New owner");
    let _other_sync = hold_sync_lock(&site);
    let server = site.launch();
    assert_eq!(server.ids("&set=open_access"), "free -unstated");
    assert!(server.record("free", "mets").contains("New owner"));
    let routes = [
        "/readyz",
        "/",
        "/works/unknown",
        &crawl("free"),
        &crawl("unstated"),
        &crawl("domain"),
    ];
    assert_eq!(
        routes.map(|route| server.get_from(CAMPUS, route).status),
        [200, 200, 404, 200, 403, 403]
    );
    assert!(
        !server
            .get("/works/unstated/mets.xml")
            .text()
            .contains("crawl.warc")
    );
}

#[test]
fn many_records_that_new_access_settings_forbid_give_503_until_they_are_rendered_again() {
    let mut site = Site::new();
    for number in 0..1001 {
        site.write(
            &format!("archive/{number}.xml"),
            Book::new(&number.to_string(), "", 0).mets,
        );
    }
    drop(site.set("access.missing", "free").serve());
    let database = rusqlite::Connection::open(site.path("state/catalogue.sqlite")).unwrap();
    database.execute_batch("BEGIN IMMEDIATE").unwrap();
    let record = "/oai?verb=GetRecord&metadataPrefix=mets&identifier=oai:archive.example.org:7";

    assert!(
        site.set("owner.name", "New owner")
            .launch()
            .get(record)
            .text()
            .contains("Title 7")
    );
    let server = site.set("access.missing", "blocked").launch();
    assert_eq!(
        [record, "/works/7/mets.xml", "/readyz"].map(|route| server.get(route).status),
        [503, 410, 200]
    );
    drop(database);
    server.await_status(record, 200);
    assert!(headers(&server.get(record).text())[0].deleted);
}

#[test]
fn indexing_goes_on_after_a_kill_and_a_second_server_shares_the_index() {
    let site = site_with(&[("a", book("a", "Free", &["Nebel"]))]);
    assert_eq!(found(&site.serve(), HOME, "nebel"), "a:1");
    // What was committed is not read again, so it stays findable although its file is gone.
    site.shelve(&book("b", "Free", &["Nebel"]), "b");
    site.ok(&["sync"]);
    fs::rename(site.path("archive/a"), site.path("a")).unwrap();
    let _sync_lock = fs::File::create(site.path("state/sync.lock"))
        .inspect(|file| file.lock().unwrap())
        .unwrap();
    let servers = [site.launch(), site.launch()];
    assert_eq!(
        servers
            .each_ref()
            .map(|server| found(server, HOME, "nebel")),
        ["a:1 b:1", "a:1 b:1"]
    );
}
