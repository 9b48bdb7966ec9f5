//! Rules outlast odd, damaged, half-copied, unreachable and renamed packages.

use std::fs;

use crate::support::book::condition;
use crate::support::*;

#[test]
fn a_deeply_nested_work_keeps_every_section_and_stops_no_other() {
    let site = Site::with(&[Bag::new("healthy", "Free")]);
    let nested = "<div TYPE='chapter' LABEL='Level'>".repeat(150) + &"</div>".repeat(150);
    site.shelve(&Book::new("deep", "Free", 1).add("work", &nested), "deep");
    let server = site.serve();
    assert_eq!(server.ids(""), "deep healthy");
    assert_eq!(
        server
            .record("deep", "mets")
            .matches("LABEL=\"Level\"")
            .count(),
        150
    );
    assert_eq!(
        [
            "/works/deep",
            "/works/deep/read",
            "/iiif/deep/manifest.json"
        ]
        .map(|at| server.get(at).status),
        [200; 3]
    );
    assert_eq!(codes(&site.status("deep")), ["sections-flattened"]);
}

#[test]
fn a_package_at_a_very_long_path_is_passed_over_with_an_alert() {
    let site = Site::with(&[Bag::new("healthy", "Free")]);
    let mut rng = fastrand::Rng::with_seed(1);
    let folders: Vec<String> = (0..15)
        .map(|_| (0..230).map(|_| rng.alphanumeric()).collect())
        .collect();
    site.put(&Bag::new("far", "Free"), &folders.join("/"));
    let ran = site.run(&["sync"]);
    assert!(
        ran.code == 1 && ran.err.contains("exceeds 2000 bytes"),
        "{}",
        ran.err
    );
    assert_eq!(site.serve().ids(""), "healthy");
}

fn identified(id: &str, identifier: &str) -> Bag {
    Bag::new(id, "Free").mods(&format!("<mods:identifier>{identifier}</mods:identifier>"))
}

#[test]
fn a_block_follows_its_work_to_a_new_id() {
    let site = Site::with(&[
        Bag::new("renamed", "Free"),
        Bag::new("edited", "Free"),
        identified("moved", "urn:x:1"),
    ]);
    site.put(&Bag::titled("", "Nameless", "Free"), "nameless");
    drop(site.serve());
    for id in ["renamed", "edited", "moved", "nameless"] {
        drop(site.ok(&["block", id]));
    }
    fs::rename(
        site.path("archive/renamed"),
        site.path("archive/BSZ123.bag"),
    )
    .unwrap();
    fs::rename(
        site.path("archive/nameless"),
        site.path("archive/other-name"),
    )
    .unwrap();
    site.put(&Bag::new("in-place", "Free"), "edited");
    bag::remove(&site.path("archive/moved"));
    site.ok(&["sync"]);
    site.put(&identified("elsewhere", "URN:X:1"), "later.zip");
    let server = site.serve();
    assert_eq!(server.ids(""), "-edited -moved -nameless -renamed");
    assert!(
        site.ok(&["journal"])
            .contains("BSZ123  with its former ID renamed")
    );

    // Either ID lifts the block, and no later sync brings it back.
    assert!(
        site.ok(&["unblock", "renamed"])
            .contains("later IDs: BSZ123")
    );
    site.ok(&["unblock", "in-place"]);
    site.put(&Bag::titled("in-place", "Revised", "Free"), "edited");
    site.ok(&["sync"]);
    assert_eq!(
        server.ids("&set=open_access"),
        "BSZ123 -edited in-place -moved -nameless -renamed"
    );
}

#[test]
fn a_block_spares_other_works_that_share_an_identifier_or_take_its_old_place() {
    let serial =
        |id| Bag::new(id, "Free").mods("<mods:identifier type='ISSN'>1234-5678</mods:identifier>");
    let site = Site::with(&[
        identified("a", "10.1/set"),
        identified("sibling", "10.1/set"),
        serial("one"),
    ]);
    drop(site.serve());
    for id in ["a", "one"] {
        drop(site.ok(&["block", id]));
    }
    fs::rename(site.path("archive/a"), site.path("archive/moved")).unwrap();
    site.put(&Bag::new("newcomer", "Free"), "a");
    site.put(
        &identified("sibling", "10.1/set").live("http://site.example/"),
        "sibling",
    );
    site.put(&serial("two"), "two");
    assert_eq!(site.serve().ids(""), "-a newcomer -one sibling two");
    bag::remove(&site.path("archive/moved"));
    site.put(&Bag::titled("newcomer", "Revised", "Free"), "a");
    assert_eq!(site.serve().ids(""), "-a newcomer -one sibling two");
}

#[test]
fn unblocking_a_work_that_was_renamed_twice_opens_it_for_good() {
    let site = Site::with(&[Bag::new("healthy", "Free")]);
    let named = |id| {
        Bag::new(id, "Free").mods("<mods:identifier type='urn'>urn:nbn:de:0000-1</mods:identifier>")
    };
    drop(site.serve());
    for id in ["a", "b", "c"] {
        site.put(&named(id), "place");
        site.ok(&["sync"]);
        site.run(&["block", "a"]);
    }
    site.ok(&["unblock", "c"]);
    assert_eq!(site.serve().ids(""), "-a c healthy");
}

/// The status of a work's first image for the public, once the server has heard of a sync.
fn after_sync(site: &Site, server: &Server, id: &str) -> u16 {
    site.run(&["sync"]);
    server.catch_up();
    server.get(&format!("/works/{id}/files/1.png")).status
}

#[test]
fn what_can_be_read_of_a_damaged_package_still_closes() {
    let blocked = |id: &str| Book::new(id, "Blocked", 1);
    let side_file = "<dmdSec ID='side'><mdRef href='side.xml'/></dmdSec>";
    let cut = format!("<mods>{}<titleInfo><ti", condition("Blocked"));
    let mut truncated = blocked("cut");
    truncated
        .mets
        .truncate(truncated.mets.find("<fileSec").unwrap() + 5);
    let damaged = [
        (
            "beside",
            blocked("beside")
                .add("sections", side_file)
                .beside("side.xml", "<mods><a></mods>"),
        ),
        (
            "within",
            Book::new("within", "", 1)
                .add("sections", side_file)
                .beside("side.xml", cut),
        ),
        (
            "nested",
            blocked("nested").beside("representations/1/METS.xml", "<mets><dmdSec>"),
        ),
        (
            "ampersand",
            blocked("ampersand").edit("Title", "This & that"),
        ),
        ("prefix", blocked("prefix").edit("href=", "xlink:href=")),
        ("cut", truncated),
    ];
    let site = Site::new();
    for (id, _) in damaged.iter() {
        drop(site.shelve(&Book::new(id, "Free", 1), id));
    }
    let server = site.serve();
    // Half of them replace the free version, and half lie beside it.
    for (number, (id, book)) in damaged.iter().enumerate() {
        site.shelve(
            book,
            &if number % 2 == 0 {
                format!("second/{id}")
            } else {
                id.to_string()
            },
        );
        assert_eq!(after_sync(&site, &server, id), 410, "{id}");
    }
}

#[test]
fn a_damaged_package_closes_the_files_of_others_with_its_id_but_not_their_records() {
    let site = Site::new();
    site.shelve(&Book::new("w", "Free", 1), "w");
    site.shelve(&Book::new("other", "Free", 1), "BSZ123");
    let server = site.serve();
    let before = server.list("");
    site.write(
        "archive/new/mets.xml",
        "<mets OBJID='w'><dmdSec ID='d'><mdWrap><xmlData><mods><accessCo",
    );
    site.write("archive/BSZ123.bag.zip", "PK, and no more");
    assert_eq!(
        ["w", "BSZ123"].map(|id| after_sync(&site, &server, id)),
        [503; 2]
    );
    assert_eq!(server.list(""), before);

    for name in ["new", "BSZ123.bag.zip"] {
        bag::remove(&site.path("archive").join(name));
    }
    assert_eq!(
        ["w", "BSZ123"].map(|id| after_sync(&site, &server, id)),
        [200; 2]
    );
}

#[test]
fn a_changed_file_waits_until_its_package_is_still() {
    let mut site = Site::new();
    for id in ["changed", "returned"] {
        drop(site.shelve(&Book::new(id, "Free", 2), id));
    }
    let server = site.serve();
    fs::remove_file(site.path("archive/returned/1.png")).unwrap();
    site.ok(&["sync"]);
    for id in ["changed", "returned"] {
        site.write(
            &format!("archive/{id}/1.png"),
            [bag::IMAGE, b"new"].concat(),
        );
        for _ in 0..2 {
            assert_eq!(after_sync(&site, &server, id), 503, "{id}");
        }
        assert_eq!(server.get(&format!("/works/{id}/files/2.png")).status, 200);
        assert_eq!(codes(&site.status(id)), ["file-settling"]);
    }
    site.set("archive.settle_seconds", "1");
    eventually("the package has settled", || {
        (after_sync(&site, &server, "returned") == 200).then_some(())
    });
    assert!(
        server
            .get("/works/returned/files/1.png")
            .body
            .ends_with(b"new")
    );
}

#[test]
fn a_changed_file_is_not_served_while_its_stated_size_or_digest_disagrees() {
    let mut site = Site::new();
    site.set("archive.settle_seconds", "0");
    let with_notes = |id, stated| {
        Book::new(id, "Free", 1)
            .file("DOWNLOAD", "notes.txt", "abc")
            .mark("notes.txt", stated)
    };
    site.shelve(&with_notes("size", "SIZE='3'"), "size");
    site.shelve(
        &with_notes(
            "digest",
            "CHECKSUMTYPE='MD5' CHECKSUM='900150983CD24FB0D6963F7D28E17F72'",
        ),
        "digest",
    );
    site.put(&Bag::new("bag", "Free"), "bag");
    let server = site.serve();
    for (id, path) in [
        ("size", "notes.txt"),
        ("digest", "notes.txt"),
        ("bag", CRAWL),
    ] {
        let file = format!("archive/{id}/{path}");
        let route = format!("/works/{id}/files/{path}");
        let original = fs::read(site.path(&file)).unwrap();
        site.write(
            &file,
            if id == "size" {
                b"abcd".into()
            } else {
                vec![b'x'; original.len()]
            },
        );
        after_sync(&site, &server, id);
        let refusal = server.get(&route);
        assert!(
            refusal.status == 503 && refusal.text().contains("damaged"),
            "{id}"
        );
        assert!(codes(&site.status(id)).contains(&"file-disputed"), "{id}");

        site.write(&file, &original);
        after_sync(&site, &server, id);
        assert_eq!(server.get(&route).body, original, "{id}");
    }
}

#[test]
fn a_part_of_a_half_copied_package_is_not_a_work() {
    let mut site = Site::with(&[Bag::new("healthy", "Free")]);
    site.shelve(
        &Book::new("representation", "Free", 1),
        "aip/representations/1",
    );
    site.shelve(&Book::new("payload", "Free", 1), "bag/data");
    site.shelve(&Book::new("object", "Free", 1), "shelf/objects/object.zip");
    let server = site.serve();
    assert_eq!(server.ids(""), "healthy");
    assert_eq!(codes(&site.status("payload")), ["package-incomplete"]);
    assert!(
        site.run(&["check", "archive"])
            .out
            .contains("2 with errors")
    );

    // An archive may call a shelf "objects".
    site.set("archive.settle_seconds", "0").run(&["sync"]);
    assert_eq!(server.ids(""), "healthy object");
}

#[test]
fn a_package_in_an_unreachable_source_keeps_its_rule_against_a_copy() {
    let mut site = Site::with(&[Bag::new("healthy", "Free")]);
    site.set("archive.sources", "archive,mount");
    bag::write(&Book::new("w", "Blocked", 1).tree(), &site.path("mount/w"));
    let server = site.serve();
    fs::rename(site.path("mount"), site.path("unmounted")).unwrap();
    site.shelve(&Book::new("w", "Free", 1), "copy");
    assert_eq!(after_sync(&site, &server, "w"), 404);
    fs::create_dir(site.path("mount")).unwrap();
    assert_eq!(after_sync(&site, &server, "w"), 404);

    site.ok(&["sync", "--allow-removals"]);
    assert_eq!(after_sync(&site, &server, "w"), 200);
}
