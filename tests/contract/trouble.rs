//! Rules outlast odd, damaged, half-copied, unreachable and renamed packages.

use std::fs;

use crate::support::*;

#[test]
fn a_deeply_nested_work_keeps_every_section_and_stops_no_other() {
    let site = Site::with(&[Bag::new("healthy", "Free")]);
    let nested = "<div TYPE='chapter' LABEL='Level'>".repeat(150) + &"</div>".repeat(150);
    site.shelve(&Book::new("deep", "Free", 1).add("work", &nested), "deep");
    let server = site.serve();
    assert_eq!(server.ids(""), "deep healthy");
    assert_eq!(server.record("deep", "mets").matches("LABEL=\"Level\"").count(), 150);
    assert_eq!(
        ["/works/deep", "/works/deep/read", "/iiif/deep/manifest.json"].map(|at| server.get(at).status),
        [200; 3]
    );
    assert_eq!(codes(&site.status("deep")), ["sections-flattened"]);
}

#[test]
fn a_package_at_a_very_long_path_is_passed_over_with_an_alert() {
    let site = Site::with(&[Bag::new("healthy", "Free")]);
    let mut rng = fastrand::Rng::with_seed(1);
    let folders: Vec<String> = (0..15).map(|_| (0..230).map(|_| rng.alphanumeric()).collect()).collect();
    site.put(&Bag::new("far", "Free"), &folders.join("/"));
    let ran = site.run(&["sync"]);
    assert!(ran.code == 1 && ran.err.contains("exceeds 2000 bytes"), "{}", ran.err);
    assert_eq!(site.serve().ids(""), "healthy");
}

fn identified(id: &str, identifier: &str) -> Bag {
    Bag::new(id, "Free").mods(&format!("<mods:identifier>{identifier}</mods:identifier>"))
}

#[test]
fn a_block_follows_its_work_to_a_new_id() {
    let site = Site::with(&[Bag::new("renamed", "Free"), Bag::new("edited", "Free"), identified("moved", "urn:x:1")]);
    site.put(&Bag::titled("", "Nameless", "Free"), "nameless");
    site.ok(&["sync"]);
    ["renamed", "edited", "moved", "nameless"].into_iter().for_each(|id| drop(site.ok(&["block", id])));
    fs::rename(site.path("archive/renamed"), site.path("archive/BSZ123.bag")).unwrap();
    fs::rename(site.path("archive/nameless"), site.path("archive/other-name")).unwrap();
    site.put(&Bag::new("in-place", "Free"), "edited");
    bag::remove(&site.path("archive/moved"));
    site.ok(&["sync"]);
    site.put(&identified("elsewhere", "URN:X:1"), "later.zip");
    let server = site.serve();
    assert_eq!(server.ids(""), "-edited -moved -nameless -renamed");
    assert!(site.ok(&["journal"]).contains("BSZ123  with its former ID renamed"));

    // Either ID lifts the block, and no later sync brings it back.
    assert!(site.ok(&["unblock", "renamed"]).contains("later IDs: BSZ123"));
    site.ok(&["unblock", "in-place"]);
    site.put(&Bag::titled("in-place", "Revised", "Free"), "edited");
    site.ok(&["sync"]);
    assert_eq!(server.ids("&set=open_access"), "BSZ123 -edited in-place -moved -nameless -renamed");
}

#[test]
fn a_block_spares_other_works_that_share_an_identifier_or_take_its_old_place() {
    let serial = |id| Bag::new(id, "Free").mods("<mods:identifier type='ISSN'>1234-5678</mods:identifier>");
    let site = Site::with(&[identified("a", "10.1/set"), identified("sibling", "10.1/set"), serial("one")]);
    site.ok(&["sync"]);
    ["a", "one"].into_iter().for_each(|id| drop(site.ok(&["block", id])));
    fs::rename(site.path("archive/a"), site.path("archive/moved")).unwrap();
    site.put(&Bag::new("newcomer", "Free"), "a");
    site.put(&identified("sibling", "10.1/set").live("http://site.example/"), "sibling");
    site.put(&serial("two"), "two");
    assert_eq!(site.serve().ids(""), "-a newcomer -one sibling two");
    bag::remove(&site.path("archive/moved"));
    site.put(&Bag::titled("newcomer", "Revised", "Free"), "a");
    assert_eq!(site.serve().ids(""), "-a newcomer -one sibling two");
}
