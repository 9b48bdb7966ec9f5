//! What `check` and `status` say of the DDB and Europeana, and the sets that follow from it.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::contract::upgrade::Released;
use crate::support::book::described;
use crate::support::*;

const HOST: &str = "<relatedItem type='host'><titleInfo><title>Talbote</title></titleInfo>\
    <identifier type='ZDB'>1234567-8</identifier></relatedItem>";
const DAY: &str = "<originInfo><dateIssued>21.06.1868</dateIssued></originInfo>";
const NUMBER: &str = "<part><detail><number>143</number></detail></part>";
const TEXT: &str = "<typeOfResource>text</typeOfResource>";

fn issue(id: &str) -> Book {
    Book::new(id, "Free", 1)
        .edit("TYPE='volume'", "TYPE='issue'")
        .add("d", &[HOST, DAY, NUMBER, TEXT].concat())
}

/// The verdict of one portal on the work `w`, on which `check` and `status` must agree.
fn reasons(site: &Site, portal: &str) -> String {
    site.ok(&["sync"]);
    let stored = &site.status("w")[portal];
    let reports: Vec<Value> =
        serde_json::from_str(&site.ok(&["check", "--json", "archive"])).unwrap();
    let checked = &reports.iter().find(|report| report["id"] == "w").unwrap()[portal];
    assert_eq!(
        [&checked["accepted"], &checked["reasons"]],
        [&stored["accepted"], &stored["reasons"]]
    );
    let reasons: Vec<_> = stored["reasons"]
        .as_array()
        .unwrap()
        .iter()
        .map(|reason| reason.as_str().unwrap())
        .collect();
    assert_eq!(stored["accepted"], reasons.is_empty());
    reasons.join("\n")
}

fn reasons_against(book: &Book, portal: &str) -> String {
    let site = Site::new();
    site.shelve(book, "w");
    reasons(&site, portal)
}

#[test]
fn an_issue_without_an_mptr_keeps_its_newspaper() {
    let book = issue("w")
        .add("sections", &described("a", "Tolls", ""))
        .add("work", "<div DMDID='a'/><div LABEL='Ads'/>");
    let (site, server) = Site::serving(&book);
    let mets = server.get("/works/w/mets.xml").text();
    assert_eq!(select(&mets, "relatedItem@type"), ["host"]);
    assert_eq!(select(&mets, "identifier@type")[0], "zdb");
    assert_eq!(select(&mets, "recordIdentifier"), ["1234567-8", "w"]);
    assert_eq!(select(&mets, "dateIssued"), ["1868-06-21"]);
    assert_eq!(select(&mets, "detail@type"), ["issue"]);
    assert_eq!(select(&mets, "typeOfResource"), ["text", "text"]);
    assert_eq!(select(&mets, "smLink@from").len(), 3);
    assert!(
        site.ok(&["check", "archive"])
            .contains("DDB        accepted by the newspaper portal")
    );
}

#[test]
fn each_fact_that_an_issue_lacks_is_named_and_not_invented() {
    let numbered_by_label = issue("w")
        .edit("<detail>", "<detail type='volume'>")
        .mark("work", "ORDERLABEL='Nr. 3'");
    let twice = "<identifier type='zdb'>1234567-8</identifier>".repeat(2) + "</relatedItem>";
    for complete in [
        issue("w"),
        numbered_by_label,
        issue("w").edit("</relatedItem>", &twice),
    ] {
        assert_eq!(reasons_against(&complete, "ddb"), "");
    }
    let below_paper = |book: Book| {
        book.below("https://library.example/x")
            .edit("multivolume_work", "newspaper")
    };
    for (book, reason) in [
        (
            issue("w").edit(NUMBER, ""),
            "The issue has no number. Add a mods:detail",
        ),
        (
            issue("w")
                .edit(NUMBER, "")
                .mark("work", "ORDERLABEL='Sonntag, 21. Juni 1868'"),
            "The issue has no number",
        ),
        (
            issue("w").edit(TEXT, ""),
            "The issue does not have the type of resource",
        ),
        (
            issue("w").edit("21.06.1868", "1868"),
            "The issue has no day of publication",
        ),
        (
            issue("w").edit("1868", "2168"),
            "The issue has no day of publication",
        ),
        (
            issue("w").edit("1234567-8", "ZDB 7"),
            "\"ZDB 7\" is not a ZDB-ID",
        ),
        (
            issue("w").edit("<languageTerm>ger</languageTerm>", ""),
            "The issue has no language",
        ),
        (
            below_paper(issue("w").edit("'ZDB'", "'issn'")),
            "The issue does not name its newspaper's ZDB-ID",
        ),
    ] {
        let reasons = reasons_against(&book, "ddb");
        assert!(
            reasons.starts_with(reason) && !reasons.contains('\n'),
            "{reason} in {reasons}"
        );
    }
}

#[test]
fn each_portal_names_what_it_misses_in_a_book() {
    let book = || Book::new("w", "Free", 2);
    let licensed = |uri: &str| {
        book().add(
            "d",
            &format!("<accessCondition type='use and reproduction'>{uri}</accessCondition>"),
        )
    };
    let role =
        "<name><namePart>Muster</namePart><role><roleTerm type='code'>clb</roleTerm></role></name>";
    for (book, ddb, europeana) in [
        (book(), "", ""),
        (
            book().edit("<languageTerm>ger</languageTerm>", ""),
            "",
            "It names neither a language",
        ),
        (
            book().edit(">ger<", ">xyz<"),
            "The language \"xyz\" is not",
            "",
        ),
        (book().add("d", role), "The role \"clb\"", ""),
        (
            book().mark("p1", "CONTENTIDS='urn:nbn:de:0000-1'"),
            "Some of its pages have a URN",
            "",
        ),
        (
            book().volume_of("absent"),
            "It points to a whole that is not published here",
            "",
        ),
        (
            licensed("https://creativecommons.org/licenses/by/2.0/"),
            "The portal does not accept the licence",
            "",
        ),
        (
            licensed("http://rightsstatements.org/vocab/UND/1.0/"),
            "The portal does not",
            "The portal does not",
        ),
        (
            Book::new("w", "Blocked", 1),
            "It has no public record",
            "It has no public record",
        ),
    ] {
        for (portal, expected) in [("ddb", ddb), ("europeana", europeana)] {
            let reasons = reasons_against(&book, portal);
            assert!(
                reasons.starts_with(expected) && reasons.is_empty() == expected.is_empty(),
                "{portal}: {reasons}"
            );
        }
    }
}

#[test]
fn a_closed_track_does_not_bring_a_urn_beside_the_title_card() {
    let mut book = Book::new("w", "Free", 0).rights("r", &book::condition("Domain"));
    let mut tracks = String::new();
    for (name, rights) in [("a.mp3", ""), ("b.mp3", "ADMID='r'")] {
        book = book.file("AUDIO", name, "ID3");
        tracks += &format!(
            "<div TYPE='track' CONTENTIDS='urn:nbn:de:{name}' {rights}><fptr FILEID='{name}'/></div>"
        );
    }
    let mut site = Site::new();
    site.set("access.parts", "separate").shelve(
        &book.edit("'physSequence'>", &format!("'physSequence'>{tracks}")),
        "w",
    );
    assert_eq!(reasons(&site, "ddb"), "");
    assert_eq!(site.status("w")["closed_pages"], 1);
}

#[test]
fn a_volume_is_taken_once_its_whole_is_here_under_a_host_name() {
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 1).volume_of("whole"), "w");
    assert_ne!(reasons(&site, "ddb"), "");
    assert_eq!(codes(&site.status("w")), ["ddb-refuses"]);
    assert!(
        site.ok(&["status"])
            .contains("The DDB takes 0 of 1 public work.\n  w\n      It points to a whole")
    );
    site.shelve(&Book::anchor("whole", "Free", &[]), "whole");
    assert_eq!(reasons(&site, "ddb"), "");
    site.set("server.base_url", "http://127.0.0.1:8080");
    assert!(reasons(&site, "ddb").contains("set server.base_url"));
}

#[test]
fn the_sets_hold_what_passes_and_a_harvester_hears_of_a_work_that_leaves() {
    let site = Site::new();
    site.shelve(&Book::new("book", "Domain", 1), "book");
    site.shelve(
        &Book::new("refused", "Free", 1).edit(">ger<", ">xyz<"),
        "refused",
    );
    site.shelve(&issue("issue"), "issue");
    site.shelve(&issue("undated").edit(DAY, ""), "undated");
    let server = site.serve();
    assert_eq!(
        ["ddb", "ddb-newspapers"].map(|set| server.ids(&format!("&set={set}"))),
        ["book", "issue"]
    );
    assert!(select(&server.oai("verb=ListSets"), "setSpec").contains(&"ddb-newspapers".into()));

    next_second();
    let since = now();
    site.shelve(
        &Book::new("book", "Domain", 1).edit(">ger<", ">xyz<"),
        "book",
    );
    site.shelve(&Book::new("refused", "Free", 1), "refused");
    site.ok(&["sync"]);
    assert_eq!(
        server.ids(&format!("&set=ddb&from={since}")),
        "-book refused"
    );
}

#[test]
fn works_that_arrive_together_are_never_in_a_set_that_they_must_leave() {
    let site = Site::new();
    site.shelve(
        &Book::anchor("paper", "Free", &["year"]).edit("'volume'", "'year'"),
        "paper",
    );
    site.shelve(
        &Book::anchor("year", "Free", &["w"]).edit("TYPE='multivolume_work'", "TYPE='year'"),
        "year",
    );
    site.shelve(
        &Book::new("w", "Free", 1)
            .below("../year/mets.xml")
            .edit("multivolume_work", "year"),
        "w",
    );
    assert_eq!(site.serve().ids("&set=ddb"), "");
}

/// The datestamp and the digest of each live record, by the work's ID and the format's position.
fn stored_records(site: &Site) -> BTreeMap<(String, usize), (Value, Value)> {
    let catalogue = rusqlite::Connection::open(site.path("state/catalogue.sqlite")).unwrap();
    let mut query = catalogue
        .prepare("SELECT id, CAST(entry AS TEXT) FROM works")
        .unwrap();
    let mut records = BTreeMap::new();
    for row in query
        .query_map([], |row| {
            Ok((row.get::<_, String>(0)?, row.get::<_, String>(1)?))
        })
        .unwrap()
    {
        let (id, entry) = row.unwrap();
        let entry: Value = serde_json::from_str(&entry).unwrap();
        for (position, record) in entry["records"].as_array().unwrap().iter().enumerate() {
            if record["digest"] != 0 {
                records.insert(
                    (id.clone(), position),
                    (record["datestamp"].clone(), record["digest"].clone()),
                );
            }
        }
    }
    records
}

#[test]
fn an_upgrade_moves_the_datestamps_of_the_records_whose_bytes_change_and_of_no_others() {
    const METS: usize = 1;
    const MARC: usize = 4;
    let mut released = Released::format_2();
    released
        .site
        .settings
        .retain(|(name, _)| !name.ends_with("LOGO"));
    let before = stored_records(&released.site);
    released.mount();
    released.site.ok(&["sync"]);
    let after = stored_records(&released.site);
    assert_eq!(before.len(), after.len());
    for ((id, format), (datestamp, digest)) in &before {
        let (new_datestamp, new_digest) = &after[&(id.clone(), *format)];
        assert_eq!(
            new_datestamp != datestamp,
            new_digest != digest,
            "{id}, {format}"
        );
        assert_eq!(
            new_digest != digest,
            [METS, MARC].contains(format) || id == "bundle",
            "{id}, {format}"
        );
    }
    let server = released.site.serve();
    assert_eq!(
        server.ids("&set=ddb"),
        "appendix bundle demand free notes open-set open-volume"
    );
    assert!(
        select(&server.get("/works/free/marc.xml").text(), "controlfield")[3].starts_with("261225")
    );
}
