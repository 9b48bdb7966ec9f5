use crate::support::*;

fn found(server: &Server, query: &str) -> String {
    let page = server.get(&format!("/?{query}"));
    assert_eq!(page.status, 200, "{query}");
    page.text()
        .split("<h2><a href=\"/works/")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn search_folds_spellings_takes_beginnings_and_survives_any_query() {
    let site = Site::with(&[
        Bag::titled("a", "Sieben Türen", "Free").mods("<mods:name><mods:namePart>Größer, Änne</mods:namePart></mods:name><mods:identifier>urn:nbn:de:1-23</mods:identifier>"),
        Bag::titled("b", "Die Straße", "Domain").mods("<mods:abstract>Hinter Türen OR nicht</mods:abstract>"),
        Bag::titled("c", "Geheime Türen", "Blocked"),
    ]);
    let server = site.serve();
    for (words, ids) in [
        ("Tueren", "a b"),
        ("T%C3%BCren", "a b"),
        ("turen", "a b"),
        ("Strasse", "b"),
        ("stra", "b"),
        ("groesser+aenne", "a"),
        ("urn:nbn:de:1-23", "a"),
        ("geheime", ""),
        ("sieben+OR+strasse", "b a"),
        ("%22OR%22", "b"),
        ("%22sieben*", "a"),
        ("'%3B--%00%5C", ""),
        ("sieben+%26+!(", "a"),
    ] {
        assert_eq!(found(&server, &format!("q={words}")), ids, "{words}");
    }
}

#[test]
fn search_follows_edits_among_thousands_of_words() {
    let numbered = |id: &str, numbers: std::ops::Range<usize>| {
        let words: Vec<_> = numbers.map(|number| format!("слово{number}")).collect();
        Bag::new(id, "Free").mods(&format!(
            "<mods:abstract>{}</mods:abstract>",
            words.join(" ")
        ))
    };
    let site = Site::new();
    let finds = || {
        site.ok(&["sync"]);
        let server = site.serve();
        [
            "сл",
            "слово1",
            "слово29",
            "слово3999",
            "слово2500+слово35",
            "слово5",
            "слово9",
        ]
        .map(|words| found(&server, &format!("q={words}")))
    };
    site.put(&numbered("a", 1000..3000), "a");
    site.put(&numbered("b", 2000..4000), "b");
    assert_eq!(finds(), ["a b", "a", "a b", "b", "b", "", ""]);
    site.put(&numbered("a", 3500..6000), "a");
    assert_eq!(finds(), ["a b", "", "b", "a b", "b", "a", ""]);
}

#[test]
fn a_word_of_any_length_is_found() {
    let word = "я".repeat(400);
    let site = Site::with(&[Bag::titled("a", &format!("{word} zuletzt"), "Free")]);
    let server = site.serve();
    assert_eq!(
        [word.as_str(), "zuletzt"].map(|words| found(&server, &format!("q={words}"))),
        ["a", "a"]
    );
}

#[test]
fn filters_and_pages_count_no_withheld_work() {
    let year = |year: usize| {
        format!("<mods:originInfo><mods:dateCreated>{year}</mods:dateCreated></mods:originInfo>")
    };
    let mut bags: Vec<_> = (10..40)
        .map(|number| {
            Bag::new(
                &format!("w{number}"),
                if number < 12 { "Domain" } else { "Free" },
            )
            .mods(&year(2000 + number / 38))
        })
        .collect();
    bags.push(Bag::new("blocked", "Blocked").mods(&year(1977)).file(
        "screencast",
        "data/film.mp4",
        "x",
    ));
    let site = Site::with(&bags);
    let server = site.serve();
    assert_eq!(found(&server, "page=2"), "w34 w35 w36 w37 w38 w39");
    assert_eq!(
        [
            "access=campus",
            "year=2001&language=ger&kind=crawl",
            "year=1977",
            "kind=screencast"
        ]
        .map(|query| found(&server, query)),
        ["w10 w11", "w38 w39", "", ""]
    );
    let page = server.get("/?q=").text();
    assert!(
        page.contains("30 works")
            && page.contains("Open access <span class=\"note\">28 works")
            && !page.contains("1977")
            && !page.contains("Screencast")
    );
}

#[test]
fn every_kind_of_identifier_resolves() {
    let site = Site::new();
    let bag = Bag::new("object-7", "Free").mods(
        "<mods:identifier type='doi'>10.5555/Abc</mods:identifier><mods:identifier>urn:nbn:de:1-2</mods:identifier>",
    );
    let header = "<mets:metsHdr><mets:metsDocumentID>_0f0e0d0c-0000-4000-8000-000000000001</mets:metsDocumentID></mets:metsHdr><mets:dmdSec";
    let mut tree = bag.tree();
    tree.insert(
        "metadata.xml".into(),
        bag.mets()
            .replace(
                "<mets:metsHdr CREATEDATE=\"2015-01-01T00:00:00\"/>\n<mets:dmdSec",
                header,
            )
            .into(),
    );
    bag::write(&tree, &site.path("archive/BSZ12345678X.bag.tar.gz"));
    let server = site.serve();
    for id in [
        "12345678X",
        "BSZ12345678X",
        "object-7",
        "0f0e0d0c-0000-4000-8000-000000000001",
        "URN:NBN:de:1-2",
        "https://doi.org/10.5555/abc",
        "oai:archive.example.org:BSZ12345678X",
    ] {
        assert_eq!(
            server.get(&format!("/resolve?id={id}")).header("location"),
            format!("{BASE}/works/BSZ12345678X"),
            "{id}"
        );
    }
    assert_eq!(
        ["/resolve?id=1234567", "/resolve"].map(|route| server.get(route).status),
        [404, 400]
    );
}

fn chronicle(id: &str, year: &str, more: &str) -> Book {
    let origin = format!("<originInfo><dateIssued>{year}</dateIssued></originInfo>{more}");
    Book::titled(id, &format!("Chronik {id}"), "Free", 2).add("d", &origin)
}

#[test]
fn a_query_takes_fields_alternatives_and_exclusions() {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    let of_a = "<name valueURI='http://d-nb.info/gnd/99900011X' authority='gnd'><namePart>Weber, Ida</namePart></name>\
        <location><shelfLocator>Cod. 12</shelfLocator></location>\
        <relatedItem type='series'><titleInfo><title>Talbücher</title></titleInfo></relatedItem>";
    let of_b = "<originInfo><publisher>Weber &amp; Sohn</publisher><place><placeTerm>Talheim</placeTerm></place></originInfo>";
    site.shelve(&chronicle("a", "1887", of_a), "a");
    site.shelve(
        &chronicle("b", "1885-1890", of_b).chapter("Flut", "Free", &[1]),
        "b",
    );
    site.shelve(
        &chronicle("c", "1901", "").chapter("Flut", "Blocked", &[1]),
        "c",
    );
    site.shelve(&Book::titled("d", "Weber", "Free", 1), "d");
    site.shelve(&Book::titled("e", "Weber", "Blocked", 1), "e");
    let server = site.serve();
    for (words, ids) in [
        ("Chronik+1887", "a b"),
        ("cod.+12", "a"),
        ("Talheim+Sohn", "b"),
        ("Talbuecher", "a"),
        ("99900011X", "a"),
        ("https://d-nb.info/gnd/99900011X", "a"),
        ("info", ""),
        ("weber", "d a b"),
        ("title:weber", "d"),
        ("person:%22Ida+Weber%22", "a"),
        ("shelfmark:12", "a"),
        ("shelfmark:weber", ""),
        ("shelfmark:1", ""),
        ("shelfmark:1*", "a"),
        ("chronik+-weber", "c"),
        ("chronik+-person:weber", "b c"),
        ("-chronik", "d"),
        ("chronik+1901+OR+person:weber", "a c"),
        ("chronik+flut+OR+ebbe", "b"),
        ("title:flut", ""),
        // Leaving a work out for a word of its sections would tell what a closed one is called.
        ("1901+-flut", "c"),
    ] {
        assert_eq!(found(&server, &format!("q={words}")), ids, "{words}");
        assert!(
            !server
                .get(&format!("/?q={words}"))
                .text()
                .contains("not understood"),
            "{words}"
        );
    }
    assert_eq!(found(&server, "q=title:weber+OR"), "");
    assert_eq!(found(&server, "q=sohn+OR"), "b");
    assert!(server.get("/?q=sohn+OR").text().contains("not understood"));
}

#[test]
fn an_abstract_of_any_type_is_found_for_as_long_as_the_record_shows_it() {
    let abstracts =
        "<abstract type='descriptionByAuthor'>Schlehe</abstract><abstract>Hecken</abstract>";
    let (site, server) = Site::serving(&Book::new("w", "Free", 2).add("d", abstracts));
    let finds = || ["q=schlehe", "q=hecken"].map(|query| found(&server, query));
    assert_eq!(finds(), ["w", "w"]);
    for (order, expected) in [("block", ["", "w"]), ("unblock", ["w", "w"])] {
        site.ok(&[order, "w", "--pages", "2"]);
        server.catch_up();
        assert_eq!(finds(), expected, "{order}");
    }
}
