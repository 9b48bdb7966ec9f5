//! The dates and numbers of issues and articles.

use crate::support::*;

fn ris(book: &Book) -> String {
    let (_site, server) = Site::serving(book);
    server.get("/works/w/cite.ris").text()
}

#[test]
fn an_issues_own_date_counts_before_the_run_of_its_serial() {
    let run = "<dateIssued point='start' encoding='marc'>1948</dateIssued><dateIssued point='end' encoding='marc'>9999</dateIssued>";
    for dates in [
        format!("<originInfo>{run}<dateIssued>Mai 1955</dateIssued></originInfo>"),
        format!(
            "<originInfo>{run}</originInfo><originInfo><dateIssued>1955</dateIssued></originInfo>"
        ),
        format!("<originInfo>{run}</originInfo><part><date>1955-05</date></part>"),
    ] {
        assert!(
            ris(&Book::new("w", "Free", 1).add("d", &dates)).contains("PY  - 1955"),
            "{dates}"
        );
    }
}

#[test]
fn a_span_that_only_starts_is_one_day_if_the_label_says_so() {
    let start =
        "<originInfo><dateIssued point='start' keyDate='yes'>1867-03-09</dateIssued></originInfo>";
    let book = Book::new("w", "Free", 1).add("d", start);
    assert!(!ris(&book).contains("DA  - "));
    assert!(ris(&book.mark("work", "LABEL='Talbote 1867-03-09_01'")).contains("DA  - 1867/03/09/"));
}

#[test]
fn an_article_is_cited_with_volume_issue_and_pages() {
    let host = "<relatedItem type='host'><titleInfo><title>Mühlenblatt</title></titleInfo><part>\
        <detail type='volume'><number>7</number></detail><detail type='issue'><number>2</number></detail></part></relatedItem>\
        <part><extent unit='pages'><list>11-19</list></extent></part>";
    let book = Book::new("w", "Free", 1)
        .edit("TYPE='volume'", "TYPE='article'")
        .add("d", host);
    let (_site, server) = Site::serving(&book);
    let ris = server.get("/works/w/cite.ris").text();
    assert!(
        ris.contains("VL  - 7\r\nIS  - 2\r\nSP  - 11\r\nEP  - 19\r\n"),
        "{ris}"
    );
    assert!(
        server
            .get("/works/w/cite.bib")
            .text()
            .contains("pages = {11--19}")
    );
    assert!(
        server
            .get("/works/w")
            .text()
            .contains("In: Mühlenblatt 7, 2: 11–19.")
    );
}

#[test]
fn the_title_of_a_whole_that_only_wraps_the_work_is_kept() {
    let book = Book::new("w", "Free", 1)
        .edit(
            "<div ID='work'",
            "<div TYPE='periodical' LABEL='Mühlenblatt'><div ID='work'",
        )
        .edit("<!--work--></div>", "</div></div>");
    assert!(ris(&book).contains("T2  - Mühlenblatt"));
}

#[test]
fn bare_numbers_make_a_calendar_whose_editions_stand_as_the_year_lists_them() {
    let in_calendar = |book: Book, day: &str| {
        let above = format!(
            "<div TYPE='newspaper' LABEL='Talbote'><mptr href='https://library.example/absent.xml'/>\
             <div TYPE='year' ORDERLABEL='1931'><mptr href='https://library.example/year.xml'/>\
             <div TYPE='month' LABEL='März'><div TYPE='day' ORDERLABEL='{day}'><div ID='work' TYPE='issue'"
        );
        book.edit("<div ID='work' TYPE='volume'", &above)
            .edit("<!--work--></div>", "</div></div></div></div></div>")
    };
    let issues = [("morning", "6"), ("evening", "6"), ("later", "7")];
    let site = Site::new();
    let mut year = Book::new("year", "Free", 0).edit("TYPE='volume'", "TYPE='year'");
    for (id, day) in issues {
        site.shelve(&in_calendar(Book::new(id, "Free", 1), day), id);
        year = year.add(
            "work",
            &format!("<div TYPE='issue'><mptr href='https://library.example/{id}.xml'/></div>"),
        );
    }
    site.shelve(&year, "year");
    let server = site.serve();
    assert!(
        server
            .get("/works/evening/cite.ris")
            .text()
            .contains("DA  - 1931/03/06/")
    );
    let calendar = server.get("/works/year?lang=en").text();
    assert!(
        calendar.contains("/works/evening\" aria-label=\"6 March (2)\""),
        "{calendar}"
    );
    let before_later = server.get("/works/later").text();
    assert!(before_later.contains("/works/evening") && !before_later.contains("/works/morning"));
}

#[test]
fn the_maker_of_the_electronic_version_is_not_the_publisher() {
    let scanning =
        "<originInfo><publisher>Scanfirma</publisher><dateCreated>2014</dateCreated></originInfo>";
    let book = Book::new("w", "Free", 1)
        .add(
            "sections",
            &book::described("MODSMD_ELEC", "Talbote", scanning),
        )
        .edit("DMDID='d'", "DMDID='d MODSMD_ELEC'");
    let cited = ris(&book);
    assert!(
        cited.contains("TI  - Title w") && !cited.contains("Scanfirma") && !cited.contains("2014"),
        "{cited}"
    );
}

#[test]
fn an_issue_is_cited_with_the_numbers_in_its_title() {
    let numbered = |number: &str| {
        Book::new("w", "Free", 1)
            .edit("TYPE='volume'", "TYPE='issue'")
            .edit(
                "</title>",
                &format!("</title><partNumber>{number}</partNumber>"),
            )
    };
    let by_level = Book::new("w", "Free", 1).add(
        "d",
        "<part><detail type='Enum1'><caption>8</caption></detail><detail type='Enum2'><caption>2</caption></detail></part>",
    );
    for (book, expected) in [
        (numbered("103"), "IS  - 103"),
        (numbered("Jg. unknown, nº 288"), "IS  - 288"),
        (numbered("Jg. 1950, nº 238"), "VL  - 1950|IS  - 238"),
        (by_level, "VL  - 8|IS  - 2"),
    ] {
        let citation = ris(&book);
        let numbers = citation
            .lines()
            .filter(|line| line.starts_with("VL") || line.starts_with("IS"));
        assert_eq!(Vec::from_iter(numbers).join("|"), expected);
    }
}
