//! Which METS files are works, and which of them are one work.

use std::fs;

use serde_json::Value;

use crate::support::book::{Book, condition, described, wrapped};
use crate::support::*;

/// The IDs and titles after a sync, in the order of the titles.
fn works(site: &Site) -> Vec<(String, String)> {
    site.run(&["sync"]);
    let all: Vec<Value> = serde_json::from_str(&site.ok(&["status", "--json"])).unwrap();
    let pair = |entry: &Value| {
        Some((
            entry["id"].as_str()?.into(),
            entry["title"].as_str()?.into(),
        ))
    };
    let mut works: Vec<(String, String)> = all.iter().filter_map(pair).collect();
    works.sort_by(|a, b| a.1.cmp(&b.1));
    works.dedup();
    works
}

fn ids(site: &Site) -> Vec<String> {
    works(site).into_iter().map(|(id, _)| id).collect()
}

fn nameless(title: &str, rule: &str) -> String {
    format!("<mets>{}</mets>", described("d", title, &condition(rule)))
}

#[test]
fn packages_of_one_name_are_told_apart_by_title_and_date_and_keep_their_ids() {
    let site = Site::new();
    site.write("archive/2/manifest.xml", nameless("A", "Free"));
    assert_eq!(ids(&site), ["manifest"]);
    site.write("archive/1/manifest.xml", nameless("B", "Free"));
    let dated = "<originInfo><dateIssued>1901</dateIssued></originInfo></mods>";
    site.write(
        "archive/3/manifest.xml",
        nameless("B", "Free").replace("</mods>", dated),
    );
    let first = ids(&site);
    assert!(
        first.len() == 3 && first[0] == "manifest" && first[1].starts_with("manifest--"),
        "{first:?}"
    );

    fs::rename(site.path("archive/1"), site.path("archive/moved")).unwrap();
    site.write("archive/2/manifest.xml", nameless("A, corrected", "Free"));
    site.write("archive/3/manifest.xml", nameless("C", "Free"));
    let mut later = ids(&site);
    later[1..].sort_by_key(|id| first.iter().position(|known| known == id));
    assert_eq!(later, first);

    // A withdrawn work's ID waits for it.
    fs::rename(site.path("archive/2"), site.path("away")).unwrap();
    assert_eq!(ids(&site).len(), 2);
    site.write("archive/4/manifest.xml", nameless("D", "Free"));
    assert!(!ids(&site).contains(&"manifest".into()));
    fs::rename(site.path("away"), site.path("archive/5")).unwrap();
    assert_eq!(works(&site)[0], ("manifest".into(), "A, corrected".into()));

    let checked: Vec<Value> =
        serde_json::from_str(&site.ok(&["check", "--json", "archive"])).unwrap();
    assert!(
        checked.len() == 4
            && checked
                .iter()
                .all(|report| !codes(report).contains(&"id-duplicate"))
    );
}

#[test]
fn a_copy_of_a_nameless_work_still_brings_its_rule_and_a_new_title_ends_no_block() {
    let site = Site::new();
    site.write("archive/1/manifest.xml", nameless("A", "Free"));
    site.write("archive/2/manifest.xml", nameless("B", "Free"));
    site.write("archive/3/manifest.xml", nameless("B", "Blocked"));
    let found = ids(&site);
    assert_eq!(
        (found.len(), &site.status(&found[1])["state"]),
        (2, &"withheld".into())
    );

    drop(site.serve());
    site.ok(&["block", "manifest"]);
    fs::remove_dir_all(site.path("archive/1")).unwrap();
    site.ok(&["sync"]);
    site.write("archive/4/manifest.xml", nameless("A anew", "Free"));
    assert_eq!(ids(&site)[0], "manifest");
    assert_eq!(site.serve().get("/works/manifest").status, 410);
}

/// A book as a loose METS file, which lists the technical METS at `part`.
fn shelve_with_part(site: &Site, part: &str, more: &str) {
    let technical = format!(
        "<mets>{more}<amdSec>{}</amdSec></mets>",
        wrapped("techMD", "t", "<mix/>")
    );
    let book = Book::new("w", "Free", 1).file("TECHMD", part, technical);
    bag::write(
        &book.clone().beside("book.xml", book.mets).files,
        &site.path("archive/w"),
    );
}

#[test]
fn a_listed_mets_is_a_part_whichever_arrives_first() {
    for part in ["amd/page_1.xml", "amd_page_1.xml"] {
        let mut site = Site::new();
        site.set("access.missing", "free");
        shelve_with_part(&site, part, "");
        assert_eq!(ids(&site), ["w"]);
        assert_eq!(codes(&site.status("w")), [""; 0]);
        assert!(site.ok(&["check", "archive"]).contains("1 package checked"));

        let late = Site::new();
        late.write(&format!("archive/w/{part}"), "<mets/>");
        assert_eq!(ids(&late).len(), 1);
        shelve_with_part(&late, part, "");
        assert_eq!(ids(&late), ["w"]);
        late.write(&format!("archive/w/{part}"), "<mets ID='changed'/>");
        assert_eq!(ids(&late), ["w"]);
    }
}

#[test]
fn a_listed_mets_brings_its_rule_and_one_that_names_a_work_stays_a_work() {
    let site = Site::new();
    shelve_with_part(
        &site,
        "amd/page_1.xml",
        &described("d", "Page", &condition("Blocked")),
    );
    assert_eq!(
        (ids(&site), &site.status("w")["state"]),
        (vec!["w".into()], &"withheld".into())
    );

    let record = "<recordInfo><recordIdentifier>other</recordIdentifier></recordInfo>";
    shelve_with_part(
        &site,
        "amd/page_1.xml",
        &described("d", "Work", &(condition("Blocked") + record)),
    );
    assert_eq!(ids(&site), ["w", "other"]);
    assert_eq!(
        site.serve().get("/works/w/files/amd/page_1.xml").status,
        404
    );
}

fn export(records: &[(&str, &str)]) -> String {
    let record = |(id, rule): &(&str, &str)| {
        format!(
            "<m:mets OBJID='{id}'>\n{}</m:mets>\n",
            described("d", &format!("Paper {id}"), &condition(rule))
        )
    };
    let records: String = records.iter().map(record).collect();
    format!(
        "<?xml version='1.0'?>\n<mets-objects xmlns:m='http://www.loc.gov/METS/'>\n{records}</mets-objects>"
    )
}

#[test]
fn each_mets_in_an_eprints_export_is_a_work_with_its_own_rule() {
    let site = Site::new();
    let whole = export(&[("a", "Free"), ("b", "Blocked"), ("c", "Free")]);
    site.write("archive/export.xml", &whole);
    assert_eq!(ids(&site), ["a", "b", "c"]);
    assert!(site.ok(&["sync"]).contains("0 new or changed"));
    let checked = site.ok(&["check", "archive/export.xml"]);
    assert!(
        checked.contains("archive/export.xml#b: valid") && checked.contains("export.xml:6,"),
        "{checked}"
    );
    assert!(
        site.run(&["convert", "archive/export.xml"])
            .err
            .contains("several packages")
    );

    let server = site.serve();
    let before = server.list("");
    assert_eq!(server.ids(""), "a c");
    site.write("archive/export.xml", &whole[..whole.len() / 2]);
    assert!(site.run(&["sync"]).err.contains("xml-malformed"));
    server.catch_up();
    assert_eq!(server.list(""), before);

    site.write(
        "archive/export.xml",
        export(&[("d", "Free"), ("a", "Free")]),
    );
    assert_eq!(ids(&site), ["a", "d"]);
    server.await_status("/works/c", 410);
    assert!(server.list("").contains(&before[0]));
    assert_eq!(
        serde_json::from_str::<Vec<Value>>(&site.ok(&["status", "--json"]))
            .unwrap()
            .len(),
        2
    );
}
