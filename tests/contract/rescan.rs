//! A server's rescans look at folders and metadata only, and must still notice all that can change a rule.

use std::fs;

use crate::support::book::{condition, described};
use crate::support::*;

/// Folders that have just changed are always walked, so a test of the others waits first.
fn serve_calm(site: &mut Site) -> Server {
    for _ in 0..3 {
        next_second();
    }
    site.set("archive.rescan_seconds", "1")
        .set("archive.settle_seconds", "0")
        .serve()
}

/// Waits for a rescan that began after this call.
fn await_rescan(site: &Site, server: &Server, name: &str) {
    site.shelve(&Book::new(name, "Free", 0), &format!("markers/{name}"));
    server.await_status(&format!("/works/{name}"), 200);
}

#[test]
fn a_rescan_notices_every_change_that_bears_on_a_rule() {
    let mut site = Site::new();
    let side_file = |rule| format!("<mods>{}</mods>", condition(rule));
    let referring = Book::new("side", "", 1)
        .add("sections", "<amdSec><rightsMD ID='r'><mdRef href='notes/rights.txt' MDTYPE='MODS'/></rightsMD></amdSec>");
    site.shelve(
        &referring.beside("notes/rights.txt", side_file("Free")),
        "shelf/side",
    );
    for id in ["edited", "removed", "nested", "doubled", "stays"] {
        site.shelve(&Book::new(id, "Free", 1), &format!("shelf/{id}"));
    }
    site.put(&Bag::new("packed", "Free"), "containers/packed.zip");
    site.write("archive/loose/one.xml", Book::new("loose", "Free", 0).mets);
    site.shelve(&Book::new("swallowed", "Free", 1), "outer/objects/inner");
    let server = serve_calm(&mut site);
    assert_eq!(
        server.ids(""),
        "doubled edited loose nested packed removed side stays swallowed"
    );

    site.write(
        "archive/shelf/edited/mets.xml",
        Book::new("edited", "Blocked", 1).mets,
    );
    site.write("archive/shelf/side/notes/rights.txt", side_file("Blocked"));
    site.write(
        "archive/shelf/nested/representations/a/mets.xml",
        Book::new("part", "Blocked", 0).mets,
    );
    site.shelve(&Book::new("doubled", "Blocked", 1), "shelf/stays/alto/deep");
    site.write(
        "archive/containers/packed.zip",
        bag::pack(&Bag::new("packed", "Blocked").tree(), "p.zip").unwrap(),
    );
    site.write(
        "archive/loose/one.xml",
        Book::new("loose", "Blocked", 0).mets,
    );
    site.write(
        "archive/outer/mets.xml",
        Book::new("outer", "Blocked", 0).mets,
    );
    bag::remove(&site.path("archive/shelf/removed"));
    let expected = "-doubled -edited -loose -nested -packed -removed -side stays -swallowed";
    eventually("all are withdrawn", || {
        (server.ids("") == expected).then_some(())
    });

    for _ in 0..4 {
        next_second();
    }
    fs::remove_file(site.path("archive/outer/mets.xml")).unwrap();
    server.await_status("/works/swallowed", 200);
}

/// The name of a file that a shelved book and a loose one both have, each below a folder of its own.
const TEXT: &str = "alto/1.xml";

fn shelve_both(site: &Site) {
    site.shelve(&Book::new("folder", "Free", 1), "shelf/folder");
    let loose = Book::new("loose", "Free", 1).edit("href='", "href='loose/");
    site.write("archive/shelf/loose.xml", &loose.mets);
    for (path, bytes) in &loose.files {
        drop(site.write(&format!("archive/shelf/loose/{path}"), bytes));
    }
}

fn overwrite_both(site: &Site) {
    for id in ["folder", "loose"] {
        site.write(
            &format!("archive/shelf/{id}/{TEXT}"),
            "<alto>corrected</alto>",
        );
    }
}

fn routes() -> [String; 2] {
    [
        format!("/works/folder/files/{TEXT}"),
        format!("/works/loose/files/loose/{TEXT}"),
    ]
}

#[test]
fn an_overwritten_file_costs_no_rescan_but_is_noticed_when_it_is_asked_for() {
    let mut site = Site::new();
    shelve_both(&site);
    let server = serve_calm(&mut site);
    overwrite_both(&site);
    await_rescan(&site, &server, "first");
    await_rescan(&site, &server, "second");
    for route in routes() {
        assert_eq!(
            server.get(&route).status,
            503,
            "a rescan has looked at {route}"
        );
        eventually("the new bytes", || {
            server
                .get(&route)
                .text()
                .contains("corrected")
                .then_some(())
        });
    }
}

#[test]
fn an_overwritten_file_is_noticed_by_sync_and_in_the_background() {
    for is_by_sync in [true, false] {
        let mut site = Site::new();
        shelve_both(&site);
        let server = serve_calm(site.set(
            "archive.verify_seconds",
            if is_by_sync { "31536000" } else { "1" },
        ));
        overwrite_both(&site);
        if is_by_sync {
            assert!(site.ok(&["sync"]).contains("2 new or changed"));
        } else {
            for name in ["first", "second", "third"] {
                await_rescan(&site, &server, name);
            }
        }
        server.catch_up();
        assert!(
            routes()
                .iter()
                .all(|route| server.get(route).text().contains("corrected"))
        );
    }
}

#[test]
fn an_xml_file_that_was_no_mets_is_examined_again_when_it_changes() {
    let site = Site::new();
    site.write("archive/one.xml", described("d", "No METS", ""));
    site.write("archive/two.xml", Book::new("two", "Free", 0).mets);
    assert!(site.ok(&["sync"]).starts_with("1 package "));
    site.write("archive/one.xml", Book::new("one", "Free", 0).mets);
    assert!(site.ok(&["sync"]).starts_with("2 packages "));
}
