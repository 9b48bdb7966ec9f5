//! Packages that bear on one another: wholes and their volumes, and files that two of them list.

use crate::support::book::{condition, described};
use crate::support::*;

const HOST: &str = "<relatedItem type='host'><recordInfo><recordIdentifier>whole</recordIdentifier></recordInfo></relatedItem>";

fn opening_the_silent() -> Site {
    let mut site = Site::new();
    site.set("access.missing", "free");
    site
}

#[test]
fn a_whole_binds_its_silent_volumes_whichever_points_and_whichever_arrives_first() {
    let site = opening_the_silent();
    site.shelve(&Book::new("up", "", 1).volume_of("whole"), "up");
    site.shelve(&Book::new("down", "", 1), "down");
    site.shelve(&Book::new("hosted", "", 1).add("d", HOST), "hosted");
    site.shelve(&Book::new("own", "Free", 1).volume_of("whole"), "own");
    let server = site.serve();
    assert_eq!(server.ids(""), "down hosted own up");

    site.shelve(&Book::anchor("whole", "Blocked", &["down"]), "anchor");
    site.ok(&["sync"]);
    site.shelve(&Book::new("late", "", 1).volume_of("whole"), "late");
    site.ok(&["sync"]);
    assert_eq!(server.ids(""), "-down -hosted own -up");
    assert_eq!(server.get("/works/up/files/1.png").status, 410);
    assert!(codes(&site.status("own")).contains(&"volume-laxer"));
    assert!(codes(&site.status("late")).contains(&"whole-binds"));

    site.shelve(&Book::anchor("whole", "Domain", &["down"]), "anchor");
    site.ok(&["sync"]);
    server.catch_up();
    assert_eq!(
        [HOME, CAMPUS].map(|from| server.get_from(from, "/works/late/files/1.png").status),
        [403, 200]
    );
}

#[test]
fn a_free_whole_opens_no_volume_and_shows_none_that_is_withheld() {
    let site = Site::new();
    site.shelve(
        &Book::anchor("whole", "Free", &["silent", "secret", "open"]),
        "whole",
    );
    for (id, rule) in [("silent", ""), ("secret", "Blocked"), ("open", "Free")] {
        site.shelve(&Book::new(id, rule, 1).volume_of("whole"), id);
    }
    let server = site.serve();
    assert_eq!(server.ids(""), "open whole");
    let shown = server.all_about("whole", HOME);
    assert!(
        shown.contains("Label open") && !shown.contains("secret") && !shown.contains("silent"),
        "{shown}"
    );

    site.ok(&["block", "open"]);
    server.catch_up();
    assert!(!server.all_about("whole", HOME).contains("Label open"));
}

#[test]
fn a_restriction_passes_down_a_newspaper_and_from_a_volumes_own_div() {
    let site = opening_the_silent();
    site.shelve(&Book::anchor("paper", "Domain", &["year"]), "paper");
    site.shelve(&Book::anchor("year", "", &["issue"]), "year");
    site.shelve(&Book::new("issue", "", 1), "issue");
    let set = Book::anchor("set", "Free", &["one", "two"]).mark("two", "DMDID='dtwo'");
    site.shelve(
        &set.add("sections", &described("dtwo", "Two", &condition("Blocked"))),
        "set",
    );
    for id in ["one", "two"] {
        drop(site.shelve(&Book::new(id, "", 1), id));
    }
    assert_eq!(site.states(["issue", "two"]), ["restricted", "withheld"]);

    let mut site = site;
    site.set("access.parts", "separate");
    assert_eq!(
        site.states(["one", "two", "set"]),
        ["open", "withheld", "open"]
    );
}

#[test]
fn an_anchor_file_beside_a_volume_binds_it_in_a_folder_and_in_a_container() {
    let site = opening_the_silent();
    for (id, rule, name) in [
        ("a", "", "a"),
        ("b", "", "b.zip"),
        ("c", "Free", "c"),
        ("d", "Free", "d.tar"),
    ] {
        let volume = Book::new(id, rule, 1);
        let mut tree = volume.files.clone();
        tree.insert("meta.xml".into(), volume.mets.into());
        tree.insert(
            "meta_anchor.xml".into(),
            Book::anchor(&format!("{id}-whole"), "Blocked", &[])
                .mets
                .into(),
        );
        bag::write(&tree, &site.path("archive").join(name));
    }
    assert_eq!(
        site.states(["a", "b", "c", "d"]),
        ["withheld", "withheld", "open", "open"]
    );
}

#[test]
fn blocking_a_whole_takes_down_its_volumes_and_names_them() {
    let site = Site::new();
    site.shelve(&Book::anchor("whole", "Free", &["one"]), "whole");
    site.shelve(&Book::new("one", "Free", 1), "one");
    site.shelve(&Book::new("two", "Free", 1).volume_of("whole"), "two");
    let server = site.serve();
    site.ok(&["block", "two"]);
    assert!(site.ok(&["block", "whole"]).contains("one"));
    site.shelve(&Book::new("three", "Free", 1).volume_of("whole"), "three");
    bag::remove(&site.path("archive/whole"));
    site.ok(&["sync"]);
    assert_eq!(server.ids(""), "-one -two -whole");

    // A volume's own block stays.
    site.ok(&["unblock", "whole"]);
    site.ok(&["sync"]);
    assert_eq!(server.ids(""), "one three -two -whole");
}

/// Two METS files in one folder. The second lists page 1 of the first, under its own rule.
fn sharing(site: &Site, second_rule: &str) {
    let first = Book::new("first", "Free", 2);
    bag::write(&first.files, &site.path("archive/shelf"));
    site.write("archive/shelf/first.xml", first.mets);
    site.write(
        "archive/shelf/second.xml",
        Book::new("second", second_rule, 1).mets,
    );
}

#[test]
fn a_file_that_two_packages_list_is_under_the_rules_of_both() {
    let mut site = Site::new();
    sharing(&site, "Blocked");
    assert_eq!(site.states(["first"]), ["withheld"]);
    assert!(codes(&site.status("first")).contains(&"file-shared"));

    site.set("access.parts", "separate");
    let server = site.serve();
    let pages = |from| {
        [1, 2].map(|page| {
            server
                .get_from(from, &format!("/works/first/files/{page}.png"))
                .status
        })
    };
    assert_eq!(pages(CAMPUS), [403, 200]);
    for (rule, expected) in [
        ("Domain", [[403, 200], [200, 200]]),
        ("Free", [[200, 200]; 2]),
    ] {
        site.write(
            "archive/shelf/second.xml",
            Book::new("second", rule, 1).mets,
        );
        site.ok(&["sync"]);
        server.catch_up();
        assert_eq!([HOME, CAMPUS].map(pages), expected, "{rule}");
    }
    site.ok(&["block", "second"]);
    server.catch_up();
    assert_eq!(pages(CAMPUS), [403, 200]);
}

#[test]
fn check_says_what_binds_a_work_and_which_pages_close() {
    let mut site = opening_the_silent();
    site.set("access.parts", "separate");
    site.shelve(&Book::anchor("whole", "Domain", &["volume"]), "whole");
    site.shelve(&Book::new("volume", "", 1), "volume");
    site.shelve(
        &Book::new("book", "Free", 4).chapter("Plates", "Blocked", &[2, 3]),
        "book",
    );
    let said = site.run(&["check", "archive"]).out;
    assert!(
        ["whole-binds", "Plates", "2 of 4 pages (2–3)"]
            .iter()
            .all(|words| said.contains(words)),
        "{said}"
    );
    let all: Vec<serde_json::Value> =
        serde_json::from_str(&site.run(&["check", "--json", "archive"]).out).unwrap();
    let closed = |id| all.iter().find(|entry| entry["id"] == id).unwrap()["closed_pages"].as_u64();
    assert_eq!([closed("book"), closed("volume")], [Some(2), Some(1)]);
}
