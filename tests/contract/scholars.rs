//! What scholars and their programs ask of the site: the search in JSON, whole texts, and citations of pages.

use serde_json::json;

use super::text::{book, site_with};
use crate::support::*;

fn dated(book: Book, origin: &str) -> Book {
    book.add("d", &format!("<originInfo>{origin}</originInfo>"))
}

fn ids(server: &Server, query: &str) -> String {
    let answer = server.get(&format!("/search.json?{query}")).json();
    let works = answer["works"].as_array().unwrap();
    Vec::from_iter(works.iter().map(|work| work["id"].as_str().unwrap())).join(" ")
}

#[test]
fn the_search_in_json_has_what_the_caller_may_know_of_and_leads_through_its_pages() {
    let mut site = Site::new();
    site.set("access.restricted_metadata", "hidden");
    for number in 1..=25 {
        let id = format!("w{number}");
        site.shelve(&Book::new(&id, "Free", 1), &format!("shelf/{id}"));
    }
    site.shelve(&Book::new("campus", "Domain", 1), "other/campus");
    site.shelve(&Book::new("blocked", "Blocked", 1), "other/blocked");
    let server = site.serve();

    let first = server.get("/search.json").json();
    assert_eq!([&first["total"], &first["page"]], [25, 1]);
    assert_eq!(first["facets"]["access"], json!({ "open": 25 }));
    assert_eq!(first["facets"]["collection"], json!({ "shelf": 25 }));
    assert_eq!(
        [&first["works"][1]["title"], &first["works"][1]["access"]],
        ["Title w2", "open"]
    );
    assert!(
        first["works"][1]["url"]
            .as_str()
            .unwrap()
            .ends_with("/works/w2")
    );
    let (_, next) = first["next"].as_str().unwrap().split_once('?').unwrap();
    assert_eq!(ids(&server, next), "w25");

    let on_campus = server.get_from(CAMPUS, "/search.json?access=campus");
    assert_eq!(on_campus.json()["works"][0]["id"], "campus");
    assert!(on_campus.header("cache-control").starts_with("private"));
    assert_eq!(
        server.get("/search.json?q=w1+OR").json()["understood"],
        false
    );
}

#[test]
fn a_work_is_found_by_any_year_of_its_span() {
    let site = Site::new();
    let start = "<dateIssued point='start'>1885</dateIssued>";
    for (id, origin) in [
        (
            "span",
            format!("{start}<dateIssued point='end'>1890</dateIssued>"),
        ),
        ("running", start.into()),
        ("single", "<dateIssued>1885</dateIssued>".into()),
    ] {
        site.shelve(&dated(Book::new(id, "Free", 1), &origin), id);
    }
    let server = site.serve();
    assert_eq!(
        [
            "from=1887&until=1891",
            "year=1891",
            "until=1885",
            "until=1884"
        ]
        .map(|query| ids(&server, query)),
        ["running span", "running", "running single span", ""]
    );
}

#[test]
fn the_whole_text_has_a_place_for_every_page_and_the_words_of_the_open_ones() {
    let with_chapter = book("w", "Free", &["eins", "zwei", "drei"]).chapter("Sloe", "Domain", &[2]);
    let closed = book("closed", "Free", &["eins"]).chapter("Sloe", "Domain", &[1]);
    let site = site_with(&[
        ("w", with_chapter),
        ("closed", closed),
        ("bare", Book::new("bare", "Free", 0)),
    ]);
    let server = site.serve();
    assert_eq!(
        server.get("/works/w/text.txt").text(),
        "eins\n\u{c}\u{c}drei\n"
    );
    let on_campus = server.get_from(CAMPUS, "/works/w/text.txt");
    assert_eq!(on_campus.text(), "eins\n\u{c}zwei\n\u{c}drei\n");
    assert!(on_campus.header("cache-control").starts_with("private"));
    assert_eq!(
        server.statuses(["/works/closed/text.txt", "/works/bare/text.txt"]),
        [403, 404]
    );
}

fn printed() -> Book {
    Book::new("w", "Free", 5)
        .mark("p1", "ORDERLABEL=' - '")
        .mark("p2", "ORDERLABEL='IV'")
        .mark("p3", "ORDERLABEL='1' CONTENTIDS='urn:nbn:de:0-1-p3'")
        .mark("p4", "ORDERLABEL='[Seite 9]'")
        .mark("p5", "ORDERLABEL='1'")
}

#[test]
fn a_page_is_cited_by_its_printed_number_with_its_urn_or_link() {
    let site = Site::new();
    site.shelve(&printed(), "w");
    site.shelve(&Book::new("campus", "Domain", 2), "campus");
    let server = site.serve();
    for (route, parts) in [
        (
            "cite.ris?page=3",
            [
                "SP  - 1\r\n",
                "UR  - https://nbn-resolving.org/urn:nbn:de:0-1-p3\r\n",
            ],
        ),
        (
            "cite.ris?page=1",
            ["SP  - [1]\r\n", "/works/w/read?page=1\r\n"],
        ),
        (
            "cite.bib?page=3",
            ["pages = {1}", "urn = {urn:nbn:de:0-1-p3}"],
        ),
        ("cite.bib?page=2", ["@book{w-2,", "/works/w/read?page=2}"]),
    ] {
        let citation = server.get(&format!("/works/w/{route}")).text();
        assert!(
            parts.iter().all(|part| citation.contains(part)),
            "{citation}"
        );
    }
    assert_eq!(
        server.statuses([
            "/works/w/cite.ris?page=6",
            "/works/campus/cite.ris",
            "/works/campus/cite.ris?page=1"
        ]),
        [404, 200, 403]
    );
}

#[test]
fn the_reader_opens_a_page_by_its_printed_number() {
    let site = Site::new();
    site.shelve(&printed(), "w");
    site.shelve(&Book::new("plain", "Free", 3), "plain");
    let ranges = Book::new("ranges", "Free", 5)
        .mark("p1", "ORDERLABEL='14-15'")
        .mark("p2", "ORDERLABEL='016'")
        .mark("p3", "ORDERLABEL='Tafel XII (ausklappbar)'")
        .mark("p5", "ORDERLABEL='[4]'");
    site.shelve(&ranges, "ranges");
    let server = site.serve();
    for (route, scan) in [
        ("w/read?label=1", 3),
        ("w/read?label=1&near=5", 5),
        ("w/read?label=iv", 2),
        ("w/read?label=S.+9", 4),
        ("w/read?label=[1]", 1),
        ("w/read?label=%D9%A9", 4),
        ("ranges/read?label=15", 1),
        ("ranges/read?label=16", 2),
        ("ranges/read?label=Tafel+XII", 3),
        ("ranges/read?label=[4]&near=4", 4),
        ("ranges/read?label=[4]&near=5", 5),
        ("w/read?label=2&near=4", 4),
        ("w/read?q=&near=4", 4),
        ("w/read?q=nothing&near=4", 4),
        ("plain/read?label=2", 2),
    ] {
        let page = server.get(&format!("/works/{route}")).text();
        assert!(
            page.contains(&format!("data-address=\"?page={scan}")),
            "{route}"
        );
        assert_eq!(
            page.contains("No page is printed"),
            route.contains("label=2&"),
            "{route}"
        );
    }
    assert_eq!(server.get("/works/w/read?label=2").status, 404);
}

#[test]
fn a_drop_capital_is_part_of_the_word_that_it_touches() {
    let block = |word: &str, left: u32, top: u32| {
        let place = format!("HPOS='{left}' VPOS='{top}' WIDTH='50' HEIGHT='60'");
        format!(
            "<TextBlock><TextLine {place}><String CONTENT='{word}' {place}/></TextLine></TextBlock>"
        )
    };
    let blocks = [
        block("A", 10, 10),
        block("ufklärung", 62, 12),
        block("B", 10, 100),
        block("bach", 10, 170),
    ];
    let alto = format!(
        "<alto><Page WIDTH='480' HEIGHT='320'>{}</Page></alto>",
        blocks.concat()
    );
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).beside("alto/1.xml", alto));
    assert_eq!(
        server.get("/works/w/pages/1/text.txt").text(),
        "Aufklärung\n\nB\n\nbach\n"
    );
}

#[test]
fn a_volume_is_named_and_cited_with_its_number() {
    let site = Site::new();
    let place = "<relatedItem type='host'><titleInfo><title>Werke</title></titleInfo></relatedItem>\
        <part><detail type='volume'><number>10</number></detail></part>";
    site.shelve(
        &Book::titled("bare", "Werke", "Free", 1).add("d", place),
        "bare",
    );
    site.shelve(
        &Book::titled("titled", "Gedichte", "Free", 1).add("d", place),
        "titled",
    );
    let server = site.serve();
    let bare = server.get("/works/bare").text();
    assert!(bare.contains(">Werke, Vol. 10</h1>") && bare.contains(">Werke. Vol. 10. "));
    let titled = server.get("/works/titled").text();
    assert!(titled.contains(">Gedichte</h1>") && titled.contains(">Gedichte. Werke, Vol. 10. "));
}
