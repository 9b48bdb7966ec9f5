//! What a description may say beside a closed part.

use super::{separate, statuses, with_closed_page};
use crate::support::book::{condition, described};
use crate::support::*;

#[test]
fn a_description_names_no_blocked_section() {
    let naming = "<tableOfContents>Sloe</tableOfContents><note type='contents'>Sloe</note><note>Sloe</note>\
        <abstract type='Teile'>Sloe</abstract><abstract displayLabel='Contents'>Sloe</abstract>\
        <note type='ownership'>Kept</note>\
        <relatedItem type='constituent'><titleInfo><title>Sloe</title></titleInfo></relatedItem>";
    let next =
        "<relatedItem type='succeeding'><titleInfo><title>Sloe</title></titleInfo></relatedItem>";
    let book = with_closed_page()
        .add("d", naming)
        .add("sections", &described("first", "Lime", next));
    let site = separate(
        &book
            .add("work", "<div ID='c' DMDID='first'/>")
            .add("links", "<smLink from='c' to='p1'/>"),
    );
    let shown = site.serve().all_about("w", CAMPUS);
    assert!(
        shown.contains("Lime") && shown.contains("Kept") && !shown.contains("Sloe"),
        "{shown}"
    );
}

#[test]
fn a_work_that_borrows_a_sections_description_is_as_well_known_as_that() {
    for (rule, state) in [("Blocked", "withheld"), ("Domain", "open")] {
        let book = Book::new("w", "", 2)
            .rights("free", &condition("Free"))
            .rights("r", &condition(rule));
        let book = book
            .edit("DMDID='d'", "ADMID='free'")
            .add("work", "<div ID='article' DMDID='d' ADMID='r'/>");
        assert_eq!(
            separate(&book.add("links", "<smLink from='article' to='p1'/>")).states(["w"]),
            [state]
        );
    }
}

#[test]
fn the_feed_has_a_part_that_a_new_mets_opens() {
    let book = |second| {
        Book::new("w", "Free", 3)
            .chapter("One", "Blocked", &[1])
            .chapter("Two", second, &[2])
    };
    let site = separate(&book("Blocked"));
    let server = site.serve();
    let updated = || {
        next_second();
        site.ok(&["sync"]);
        server.catch_up();
        select(&server.get("/feed.atom").text(), "updated")
            .pop()
            .unwrap()
    };
    let first = updated();
    site.write(
        "archive/w/mets.xml",
        book("Blocked").edit("Title w", "Corrected").mets,
    );
    assert_eq!(updated(), first);
    site.write("archive/w/mets.xml", book("Free").mets);
    assert!(updated() > first);
}

#[test]
fn a_description_is_borrowed_through_the_pages_too() {
    let book = Book::new("w", "", 2)
        .rights("free", &condition("Free"))
        .rights("r", &condition("Blocked"));
    let book = book
        .edit("DMDID='d'", "ADMID='free'")
        .add("work", "<div ID='article' DMDID='d'/>");
    let book = book
        .add("links", "<smLink from='article' to='p1'/>")
        .mark("p1", "ADMID='r'");
    assert_eq!(separate(&book).states(["w"]), ["withheld"]);
}

#[test]
fn a_work_borrows_no_description_from_its_submission_documentation() {
    let book = Book::new("w", "", 1)
        .rights("free", &condition("Free"))
        .edit("DMDID='d'", "ADMID='free'");
    let book = book
        .edit("Title w", "Sloe")
        .file("submissionDocumentation", "deed.pdf", "%PDF");
    let (_site, server) =
        Site::serving(&book.add("work", "<div DMDID='d'><fptr FILEID='deed.pdf'/></div>"));
    assert_eq!(
        select(&server.get("/works/w/dc.xml").text(), "title"),
        ["w"]
    );
    assert!(!server.all_about("w", CAMPUS).contains("Sloe"));
}

#[test]
fn a_work_takes_no_author_or_title_from_the_list_of_its_parts() {
    let tei = "<teiHeader><fileDesc><titleStmt><title>Letters</title></titleStmt><sourceDesc><msDesc><msContents>\
        <msItem><author>Medlar</author></msItem><msItem><author>Sloe</author></msItem>\
        </msContents></msDesc></sourceDesc></fileDesc></teiHeader>";
    let dublin_core = "<dc xmlns:d='http://purl.org/dc/terms/'><d:title>Letters</d:title>\
        <d:hasPart><d:title>Sloe</d:title></d:hasPart></dc>";
    for description in [tei, dublin_core] {
        let book = with_closed_page()
            .rights("r", &condition("Free"))
            .edit("DMDID='d'", "DMDID='other' ADMID='r'");
        let site = separate(&book.add("sections", &book::wrapped("dmdSec", "other", description)));
        let shown = site.serve().all_about("w", HOME);
        assert!(
            shown.contains("Letters") && !shown.contains("Sloe"),
            "{shown}"
        );
    }
}

#[test]
fn a_list_in_an_abstract_goes_beside_a_closed_section_and_any_abstract_beside_a_withheld_one() {
    let abstracts =
        "<abstract>Enthält: Schlehe.</abstract><abstract>Ein Buch über Hecken.</abstract>";
    for (rule, has_summary) in [("Domain", true), ("Blocked", false)] {
        let site = separate(
            &Book::new("w", "Free", 2)
                .chapter("Sloe", rule, &[2])
                .add("d", abstracts),
        );
        let server = site.serve();
        let all = server.all_about("w", HOME);
        let finds = |word| {
            server
                .get(&format!("/?q={word}"))
                .text()
                .contains("/works/w")
        };
        assert_eq!(
            ["Hecken", "Schlehe"].map(|word| all.contains(word)),
            [has_summary, false],
            "{rule}"
        );
        assert_eq!(
            ["Hecken", "Schlehe"].map(finds),
            [has_summary, false],
            "{rule}"
        );
    }
}

#[test]
fn a_withheld_volume_leaves_no_trace_in_a_whole_that_has_its_pages() {
    let record = "<recordInfo><recordIdentifier>v</recordIdentifier></recordInfo>";
    let whole = Book::new("w", "Free", 2)
        .add("sections", &described("dv", "Sloe", record))
        .add(
            "work",
            "<div ID='own' TYPE='preface' LABEL='Rowan'/><div ID='v' TYPE='article' DMDID='dv'/>",
        )
        .add(
            "links",
            "<smLink from='own' to='p1'/><smLink from='v' to='p2'/>",
        );
    let site = separate(&whole);
    site.shelve(
        &Book::titled("v", "Sloe", "Blocked", 1).below("../w/mets.xml"),
        "v",
    );
    let server = site.serve();
    let told = server.all_about("w", HOME);
    assert!(told.contains("Rowan") && !told.contains("Sloe"));
    assert_eq!(
        statuses(&server, ["pages/1/default.jpg", "pages/2/default.jpg"]),
        [200, 403]
    );
}

#[test]
fn a_whole_without_a_description_shows_none_of_a_volume_that_it_does_not_point_to() {
    let whole = Book::anchor("whole", "", &[])
        .rights("r", &condition("Free"))
        .edit("DMDID='d'", "LABEL='Series' ADMID='r'")
        .edit("Title whole", "Sloe")
        .add("work", "<div TYPE='volume' DMDID='d'/><div TYPE='volume'/>");
    let site = Site::new();
    site.shelve(&whole, "whole");
    site.shelve(&Book::new("v", "Blocked", 1).volume_of("whole"), "v");
    let said = site.serve().all_about("whole", HOME);
    assert!(said.contains("Series"));
    assert!(!said.contains("Sloe"));
}

#[test]
fn a_volume_does_not_borrow_its_wholes_abstract() {
    let volume = Book::titled("w", "Hedges", "Free", 1)
        .add("d", "<abstract>The second volume is about the sloe.</abstract>")
        .edit(
            "<div ID='work' TYPE='volume' DMDID='d'><!--work--></div>",
            "<div TYPE='multivolume_work' DMDID='d'><mptr href='../whole/mets.xml'/><div ID='work' TYPE='volume'/></div>",
        );
    let (_site, server) = Site::serving(&volume);
    let record = server.get("/works/w/mods.xml").text();
    assert!(
        record.contains("Hedges") && !record.contains("sloe"),
        "{record}"
    );
}

/// A web work whose second crawl has a rule, a rights holder, a licence and a live URL of its own.
fn with_crawl_of_its_own(rule: &str) -> Book {
    let of_use = |text: &str| {
        format!("<accessCondition type='use and reproduction'>{text}</accessCondition>")
    };
    let rights = [
        condition(rule),
        of_use("Erika Erfunden"),
        of_use("https://creativecommons.org/licenses/by-nd/4.0/"),
    ];
    let url = "<location><url displayLabel='liveweb'>http://second.example/</url></location>";
    let map = "<structMap><div TYPE='crawl' DMDID='e' ADMID='r'><fptr FILEID='b.warc'/></div></structMap>";
    Book::new("w", "Free", 0)
        .file("crawl", "a.warc", "WARC")
        .file("Crawl", "b.warc", "WARC")
        .add("work", "<div TYPE='crawl'><fptr FILEID='a.warc'/></div>")
        .add("sections", &described("e", "Second", url))
        .rights("r", &format!("<mods>{}</mods>", rights.concat()))
        .edit("<structLink>", &format!("{map}<structLink>"))
}

#[test]
fn a_web_work_shows_nothing_that_only_a_blocked_crawl_says() {
    for (rule, is_shown) in [("Free", true), ("Domain", true), ("Blocked", false)] {
        let mut site = Site::new();
        site.shelve(&with_crawl_of_its_own(rule), "w");
        let server = site.set("access.parts", "separate").serve();
        assert_eq!(server.get("/works/w/files/a.warc").status, 200, "{rule}");
        let record = server.get("/works/w/mods.xml").text();
        for text in ["Erika Erfunden", "by-nd", "second.example"] {
            assert_eq!(record.contains(text), is_shown, "{rule}, {text}");
        }
        let resolved = server.get("/resolve?id=http://second.example/");
        assert_eq!(resolved.status == 404, !is_shown, "{rule}");
    }
}

#[test]
fn a_web_work_takes_no_rights_holder_from_its_submission_documentation() {
    let holder = "<mods><accessCondition type='use and reproduction'>Erika Erfunden</accessCondition></mods>";
    let work = Book::new("w", "Free", 0)
        .file("crawl", "a.warc", "WARC")
        .file("submissionDocumentation", "deed.pdf", "%PDF-1.4")
        .mark("deed.pdf", "ADMID='r'")
        .rights("r", holder);
    let (_site, server) = Site::serving(&work);
    let record = server.get("/works/w/mods.xml").text();
    assert!(record.contains("Title w") && !record.contains("Erfunden"));
}

#[test]
fn a_work_names_no_owner_that_only_a_blocked_chapter_has() {
    let owned_by = |name: &str| {
        format!("<rights xmlns='http://dfg-viewer.de/'><sponsor>{name}</sponsor></rights>")
    };
    let with_lent_chapter = |rule: &str| {
        Book::new("w", "Free", 2)
            .chapter("lent", rule, &[2])
            .rights("r", &owned_by("Sloe"))
            .mark("lent", "ADMID='r'")
    };
    let with_own = with_lent_chapter("Free")
        .rights("own", &owned_by("Library"))
        .mark("work", "ADMID='own'");
    let cases = [
        (with_lent_chapter("Free"), [true, false]),
        (with_lent_chapter("Blocked"), [false, false]),
        (with_own, [false, true]),
    ];
    for (book, expected) in cases {
        let mut site = Site::new();
        site.shelve(&book, "w");
        let server = site.set("access.parts", "separate").serve();
        let mets = server.get("/works/w/mets.xml").text();
        assert!(mets.contains("Title w"));
        let named = ["Sloe", "Library"].map(|name| mets.contains(&format!("sponsor>{name}")));
        assert_eq!(named, expected);
    }
}
