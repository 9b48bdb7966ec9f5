//! The METS that `/view` hands to the DFG-Viewer, beside the harvested one.

use crate::support::book::described;
use crate::support::*;

/// The METS's URL and the page that `/view` names.
fn viewed(server: &Server, from: u8, route: &str) -> (String, String) {
    let answer = server.get_from(from, route);
    let url = url::Url::parse(answer.header("location")).unwrap();
    let argument = |name: &str| {
        url.query_pairs()
            .find(|(key, _)| key == name)
            .unwrap()
            .1
            .into_owned()
    };
    (argument("tx_dlf[id]"), argument("tx_dlf[page]"))
}

/// What the viewer's server gets, which is never on campus.
fn mets_in_viewer(server: &Server, from: u8, id: &str) -> String {
    server
        .get(&viewed(server, from, &format!("/works/{id}/view")).0)
        .text()
}

#[test]
fn no_name_has_a_value_uri_in_the_viewer() {
    let names = "<name type='personal' valueURI='http://d-nb.info/gnd/000000011'><namePart>Muster, Ada</namePart></name>\
        <name type='personal'><namePart>Beispiel, Bo</namePart></name>";
    let book = Book::new("w", "Free", 1)
        .add("d", names)
        .add("sections", &described("c", "Chapter", names));
    let (_site, server) = Site::serving(&book.add("work", "<div TYPE='chapter' DMDID='c'/>"));
    let shown = mets_in_viewer(&server, HOME, "w");
    assert_eq!(select(&shown, "name@valueURI"), [""; 0]);
    assert_eq!(
        select(&shown, "nameIdentifier"),
        ["http://d-nb.info/gnd/000000011"; 2]
    );
    assert_eq!(
        select(&server.get("/works/w/mets.xml").text(), "name@valueURI").len(),
        2
    );
}

#[test]
fn the_logo_has_the_ending_of_its_kind() {
    for (file, ending, media_type) in [
        (None, "svg", "image/svg+xml"),
        (Some("mark.PNG"), "png", "image/png"),
    ] {
        let mut site = Site::new();
        if let Some(file) = file {
            site.write(file, bag::IMAGE);
            site.set("owner.logo", file);
        }
        site.shelve(&Book::new("w", "Free", 1), "w");
        let server = site.serve();
        let logo = select(&server.get("/works/w/mets.xml").text(), "ownerLogo").concat();
        assert_eq!(logo, format!("{BASE}/logo.{ending}"));
        assert_eq!(server.get(&logo).header("content-type"), media_type);
        assert_eq!(server.get("/logo").body, server.get(&logo).body);
        assert_eq!(server.get("/logo.gif").status, 404);
    }
}

#[test]
fn tracks_come_before_the_title_card_and_view_counts_as_the_viewer_does() {
    let chapter = |begin| {
        format!(
            "<div TYPE='chapter'><fptr><area FILEID='a.mp3' BETYPE='TIME' BEGIN='{begin}'/></fptr></div>"
        )
    };
    let book = Book::new("w", "Free", 0).file("AUDIO", "a.mp3", "ID3");
    let (_site, server) =
        Site::serving(&book.add("work", &[chapter("00:00:00"), chapter("00:01:00")].concat()));
    let units = |mets: &str| {
        let mut types = select(mets, "div@TYPE");
        types.retain(|kind| kind == "track" || kind == "page");
        (types, select(mets, "div@ORDER"))
    };
    let (types, orders) = units(&mets_in_viewer(&server, HOME, "w"));
    assert_eq!(types, ["track", "track", "page"]);
    assert_eq!(orders, ["1", "2", "3"]);
    for route in ["/works/w/mets.xml", "/works/w/mets.xml?zoom=1"] {
        assert_eq!(
            units(&server.get(route).text()).0,
            ["page", "track", "track"]
        );
    }
    let pages = ["", "?page=1", "?page=3"]
        .map(|query| viewed(&server, HOME, &format!("/works/w/view{query}")).1);
    assert_eq!(pages, ["1", "3", "2"]);
}

#[test]
fn a_section_is_labelled_by_its_title_and_none_is_invented() {
    let untitled = book::wrapped(
        "dmdSec",
        "u",
        "<mods><name><namePart>Muster, Ada</namePart></name></mods>",
    );
    let book = Book::new("w", "Free", 1)
        .add("sections", &described("t", "Tolls", ""))
        .add("sections", &untitled);
    let (site, server) = Site::serving(&book.add(
        "work",
        "<div TYPE='article' DMDID='t'/><div TYPE='article' DMDID='u'/>",
    ));
    let shown = mets_in_viewer(&server, HOME, "w");
    assert_eq!(select(&shown, "div@LABEL"), ["Title w", "Tolls"]);
    assert_eq!(select(&shown, "title"), ["Title w", "Tolls"]);
    assert_eq!(select(&shown, "displayForm"), ["Muster, Ada"]);
    assert_eq!(
        select(&server.get("/works/w/mets.xml").text(), "dmdSec@ID").len(),
        2
    );
    assert_eq!(codes(&site.status("w")), ["section-untitled"]);
}

#[test]
fn the_imprint_is_repeated_for_the_original_of_a_digitised_work() {
    let imprint = "<originInfo><place><placeTerm>Talstadt</placeTerm></place><publisher>Wehrmann</publisher>\
        <dateIssued>[ca. 1788]</dateIssued></originInfo><location><shelfLocator>X 12</shelfLocator></location>";
    let stated =
        "<relatedItem type='original'><identifier type='vd18'>1</identifier></relatedItem>";
    let born_digital =
        "<physicalDescription><digitalOrigin>born digital</digitalOrigin></physicalDescription>";
    for (more, originals) in [("", 1), (stated, 1), (born_digital, 0)] {
        let (_site, server) =
            Site::serving(&Book::new("w", "Free", 1).add("d", imprint).add("d", more));
        let shown = mets_in_viewer(&server, HOME, "w");
        assert_eq!(select(&shown, "relatedItem@type").len(), originals);
        assert_eq!(select(&shown, "dateIssued@keyDate").len(), originals);
        for element in ["placeTerm", "publisher", "shelfLocator"] {
            assert_eq!(select(&shown, element).len(), 1 + originals, "{element}");
            assert_eq!(
                select(&server.get("/works/w/mets.xml").text(), element).len(),
                1
            );
        }
    }
}

#[test]
fn each_open_page_has_a_pdf_and_a_closed_one_keeps_its_urn() {
    let mut book = Book::new("w", "Free", 2).chapter("Plates", "Blocked", &[2]);
    for page in ["p1", "p2"] {
        book = book.mark(
            page,
            &format!("CONTENTIDS='urn:nbn:de:0000-{page} https://library.example/{page}'"),
        );
    }
    let mut site = Site::new();
    site.set("access.parts", "separate").shelve(&book, "w");
    let server = site.serve();
    let shown = mets_in_viewer(&server, HOME, "w");
    let mut pdfs = select(&shown, "FLocat@href");
    pdfs.retain(|url| url.contains("?pages="));
    assert_eq!(pdfs, [format!("{BASE}/works/w/work.pdf?pages=1")]);
    assert_eq!(
        server.get(&pdfs[0]).header("content-type"),
        "application/pdf"
    );
    assert_eq!(
        select(&shown, "div@CONTENTIDS")[1..],
        ["urn:nbn:de:0000-p1", "urn:nbn:de:0000-p2"]
    );
    assert_eq!(site.status("w")["ddb"]["accepted"], true);
}

#[test]
fn search_hits_and_pointers_lead_to_the_viewers_mets() {
    let site = Site::new();
    site.shelve(&Book::anchor("whole", "Free", &["w"]), "whole");
    site.shelve(&Book::new("w", "Free", 1).volume_of("whole"), "w");
    let server = site.serve();
    let url_of = |id: &str| viewed(&server, HOME, &format!("/works/{id}/view")).0;
    assert_eq!(
        select(
            &server.get("/works/w/sru?query=secret").text(),
            "parent@url"
        ),
        [url_of("w")]
    );
    assert_eq!(
        select(&mets_in_viewer(&server, HOME, "whole"), "mptr@href"),
        [url_of("w")]
    );
    assert_eq!(
        select(&mets_in_viewer(&server, HOME, "w"), "mptr@href"),
        [url_of("whole")]
    );
}

#[test]
fn a_campus_reader_reaches_a_domain_issue_from_its_newspaper_with_tickets_that_end_together() {
    let site = Site::new();
    site.shelve(&Book::anchor("paper", "Free", &["year"]), "paper");
    site.shelve(&Book::anchor("year", "Free", &["campus", "open"]), "year");
    site.shelve(
        &Book::new("campus", "Domain", 1).volume_of("year"),
        "campus",
    );
    site.shelve(&Book::new("open", "Free", 1), "open");
    let server = site.serve();
    let follow = |url: &str| select(&server.get(url).text(), "mptr@href");
    let expiry = |url: &str| Some(url.split_once("ticket=")?.1.split('.').next()?.to_owned());

    let paper = viewed(&server, CAMPUS, "/works/paper/view").0;
    assert!(
        server
            .get_from(CAMPUS, "/works/paper/view")
            .header("cache-control")
            .contains("private")
    );
    assert!(
        server
            .get(&paper)
            .header("cache-control")
            .contains("private")
    );
    next_second();
    let issues = follow(&follow(&paper)[0]);
    assert!(expiry(&paper).is_some());
    assert_eq!(
        [expiry(&issues[0]), expiry(&issues[1])],
        [expiry(&paper), None]
    );
    let issue = server.get(&issues[0]).text();
    assert!(issue.contains("/works/campus/pages/1/default.jpg"));
    assert_eq!(
        select(&issue, "reference")[0],
        format!("{BASE}/works/campus/read")
    );
    assert_eq!(expiry(&follow(&issues[0])[0]), None);
    assert_eq!(server.get("/works/campus/pages/1/default.jpg").status, 403);

    let public = viewed(&server, HOME, "/works/year/view").0;
    let forged = format!("{public}&ticket=9999999999.AAAA");
    for url in [public, forged] {
        assert_eq!(
            follow(&url)
                .iter()
                .map(|url| expiry(url))
                .collect::<Vec<_>>(),
            [None, None]
        );
    }
}
