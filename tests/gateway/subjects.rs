//! What a statement covers, and whether it may open it.

use crate::rights::{SILENT, expect_verdicts, premis};
use crate::support::book::{condition, described, wrapped};
use crate::support::*;

/// Puts a statement somewhere in a book that has a rule of its own, or none.
type Place = fn(Book, &str) -> Book;

fn related(kind: &str, inside: &str) -> String {
    format!("<relatedItem type='{kind}'>{inside}</relatedItem>")
}

const OF_THE_WORK: &[Place] = &[
    |book, rule| book.rights("r", &condition(rule)),
    |book, rule| book.rights("r", &condition(rule)).mark("work", "ADMID='r'"),
    |book, rule| book.rights("r", &condition(rule)).mark("all", "ADMID='r'"),
    |book, rule| {
        book.volume_of("set")
            .add("sections", &described("s", "Set", &condition(rule)))
            .mark("above", "DMDID='s'")
    },
    |book, rule| {
        book.rights("r", &condition(rule))
            .mark("image1", "ADMID='r'")
            .mark("image2", "ADMID='r'")
    },
];

const ONLY_CLOSING: &[Place] = &[
    |book, rule| book.chapter("One", rule, &[1]),
    |book, rule| book.chapter("One", rule, &[1]).chapter("Two", rule, &[2]),
    |book, rule| book.rights("r", &condition(rule)).mark("p2", "ADMID='r'"),
    |book, rule| {
        book.rights("r", &condition(rule))
            .mark("image2", "ADMID='r'")
    },
    |book, rule| book.add("sections", &described("loose", "Loose", &condition(rule))),
    |book, rule| {
        book.add(
            "sections",
            &format!(
                "<amdSec>{}</amdSec>",
                wrapped("sourceMD", "s", &condition(rule))
            ),
        )
    },
    |book, rule| book.add("d", &related("host", &condition(rule))),
    |book, rule| {
        book.add(
            "d",
            &related("Constituent", &related("constituent", &condition(rule))),
        )
    },
    |book, rule| {
        book.beside(
            "representations/1/mets.xml",
            Book::new("inner", rule, 0).mets,
        )
    },
    // The work's div names the amdSec, but a page names the rightsMD in it.
    |book, rule| {
        let book = book
            .rights("r", &condition(rule))
            .edit("<amdSec>", "<amdSec ID='amd'>");
        book.mark("work", "ADMID='amd'").mark("p1", "ADMID='r'")
    },
];

const OF_NOTHING: &[Place] = &[
    |book, rule| book.add("d", &related("original", &condition(rule))),
    |book, rule| {
        book.add(
            "d",
            &related("otherVersion", &related("host", &condition(rule))),
        )
    },
    |book, rule| {
        book.rights("r", &condition(rule))
            .mark("r", "STATUS='Deleted'")
    },
    |book, rule| {
        book.add("sections", &described("old", "Old", &condition(rule)))
            .mark("old", "STATUS='update-superseded'")
    },
    |book, rule| {
        book.file("submissionDocumentation", "deed.txt", "")
            .rights("r", &condition(rule))
            .mark("deed.txt", "ADMID='r'")
    },
];

#[test]
fn a_statement_opens_and_closes_only_what_it_is_about() {
    let mut site = Site::new();
    site.set("access.missing", "on demand");
    let mut books = Vec::new();
    for (places, when_free, when_blocked) in [
        (OF_THE_WORK, "open Free", "withheld Blocked"),
        (ONLY_CLOSING, SILENT, "withheld Blocked"),
        (OF_NOTHING, SILENT, "open Free"),
    ] {
        for place in places {
            books.push((place(Book::new("w", "", 2), "Free"), when_free));
            books.push((place(Book::new("w", "Free", 2), "Blocked"), when_blocked));
        }
    }
    expect_verdicts(&site, books);
}

#[test]
fn an_article_that_lends_the_work_its_title_does_not_open_it() {
    let mut site = Site::new();
    site.set("access.missing", "on demand");
    let undescribed = || Book::new("w", "", 2).edit(" DMDID='d'", "");
    let linked = premis("access", "Allow", "").replace(
        "</rightsStatement>",
        "<linkingObjectIdentifier><linkingObjectIdentifierValue>image1</linkingObjectIdentifierValue></linkingObjectIdentifier></rightsStatement>",
    );
    expect_verdicts(
        &site,
        vec![
            (undescribed().chapter("Only", "Free", &[1]), SILENT),
            (
                undescribed()
                    .chapter("First", "Free", &[1])
                    .chapter("Second", "Free", &[2]),
                SILENT,
            ),
            (undescribed().chapter("All", "Free", &[1, 2]), "open Free"),
            (Book::new("w", "", 2).rights("r", &linked), SILENT),
            (
                Book::new("w", "", 2)
                    .rights("r", &linked)
                    .mark("work", "ADMID='r'"),
                SILENT,
            ),
            (
                Book::new("w", "", 2).rights("r", &linked.replace("image1", "unknown")),
                SILENT,
            ),
        ],
    );
}

#[test]
fn a_superseded_description_is_not_published() {
    let site = Site::new();
    let book = Book::new("w", "Free", 1).add("sections", &described("old", "Former name", ""));
    site.shelve(
        &book
            .mark("old", "STATUS='original-superseded'")
            .edit("DMDID='d'", "DMDID='old d'"),
        "w",
    );
    let shown = site.serve().all_about("w", HOME);
    assert!(
        shown.contains("Title w")
            && !shown.contains("Former")
            && codes(&site.status("w")).is_empty()
    );
}
