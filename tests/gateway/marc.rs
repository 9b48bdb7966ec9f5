//! MARC's control numbers and hosts, and the link to cite.

use crate::support::*;

/// The subfields of each field with this tag, as in `$a text`.
fn fields(server: &Server, id: &str, tag: &str) -> Vec<String> {
    let text = server.get(&format!("/works/{id}/marc.xml")).text();
    let record = roxmltree::Document::parse(&text).unwrap();
    let subfield =
        |node: roxmltree::Node| Some(format!("${} {}", node.attribute("code")?, node.text()?));
    let tagged = record
        .descendants()
        .filter(|node| node.attribute("tag") == Some(tag));
    tagged
        .map(|field| Vec::from_iter(field.children().filter_map(subfield)).join(" "))
        .collect()
}

#[test]
fn control_numbers_name_the_organisation_that_gave_them() {
    let own = "<recordInfo><recordIdentifier source='DE-627'>w</recordIdentifier></recordInfo>";
    let host = "<relatedItem type='host'><titleInfo><title>Talbote</title></titleInfo>\
        <identifier type='zdb'>1234567-8</identifier><identifier type='issn'>0000-0019</identifier>\
        <recordInfo><recordIdentifier source='DE-627'>77</recordIdentifier></recordInfo></relatedItem>";
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 1).add("d", own).add("d", host), "w");
    assert_eq!(
        fields(&site.serve(), "w", "035"),
        ["$a (archive.example.org)w", "$a (DE-627)w"]
    );
    let server = site.set("owner.isil", "DE-0000").serve();
    assert_eq!(
        fields(&server, "w", "035"),
        ["$a (DE-0000)w", "$a (DE-627)w"]
    );
    assert_eq!(
        fields(&server, "w", "773"),
        ["$t Talbote $x 0000-0019 $w (DE-627)77 $w (DE-600)1234567-8"]
    );
    assert!(
        site.set("owner.isil", "Our (archive)")
            .run(&["status"])
            .err
            .contains("is not an ISIL")
    );
}

#[test]
fn a_source_that_is_no_organisation_gives_no_control_number() {
    let own = "<recordInfo><recordIdentifier source='Kitodo Production'>7/1</recordIdentifier></recordInfo>";
    let host = "<relatedItem type='host'><titleInfo><title>Series</title></titleInfo>\
        <recordInfo><recordIdentifier>PPN9</recordIdentifier></recordInfo></relatedItem>";
    let site = Site::new();
    site.shelve(&Book::new("w", "Free", 1).add("d", own).add("d", host), "w");
    site.shelve(&Book::anchor("whole", "Free", &["w"]), "whole");
    site.shelve(
        &Book::new("lone", "Free", 1)
            .volume_of("absent")
            .mark("above", "LABEL='Elsewhere'"),
        "lone",
    );
    let server = site.serve();
    let id = &server.list("")[0].id;
    assert_eq!(
        fields(&server, id, "035"),
        [format!("$a (archive.example.org){id}")]
    );
    assert!(fields(&server, id, "024").contains(&"$a 7/1 $q Kitodo Production".into()));
    assert_eq!(
        fields(&server, id, "773"),
        [
            "$t Series $o PPN9",
            "$t Title whole $w (archive.example.org)whole"
        ]
    );
    assert_eq!(fields(&server, "lone", "773"), ["$t Elsewhere"]);
}

#[test]
fn a_volume_names_the_whole_that_an_mptr_in_either_direction_ties_it_to_while_that_is_public() {
    let site = Site::new();
    site.shelve(&Book::new("up", "Free", 1).volume_of("whole"), "up");
    site.shelve(&Book::new("down", "Free", 1), "down");
    let server = site.serve();
    let hosts_under = |whole: Book| {
        site.shelve(&whole, "whole");
        site.ok(&["sync"]);
        server.catch_up();
        ["up", "down"].map(|id| fields(&server, id, "773").concat())
    };
    let whole = |rule| Book::anchor("whole", rule, &["down"]);
    assert_eq!(
        hosts_under(whole("Free")),
        ["$t Title whole $w (archive.example.org)whole"; 2]
    );
    assert_eq!(
        hosts_under(whole("Free").edit("Title whole", "Works")),
        ["$t Works $w (archive.example.org)whole"; 2]
    );
    assert_eq!(hosts_under(whole("Blocked")), [""; 2]);
    assert!(!server.all_about("down", CAMPUS).contains("whole"));
}

#[test]
fn the_date_of_entry_stays_through_a_change_and_a_withdrawal() {
    let (site, server) = Site::serving(&Book::new("w", "Free", 1));
    let entered =
        || select(&server.get("/works/w/marc.xml").text(), "controlfield")[3][..6].to_owned();
    assert_eq!(
        entered(),
        server.list("")[0].datestamp[2..10].replace('-', "")
    );
    crate::execute(
        &site,
        "UPDATE works SET entry = json_set(CAST(entry AS TEXT), '$.entered', 1000000000)",
    );
    for rule in ["Blocked", "Domain"] {
        site.shelve(&Book::new("w", rule, 1), "w");
        site.ok(&["sync"]);
    }
    server.catch_up();
    assert_eq!(entered(), "010909");
}

#[test]
fn a_work_is_cited_by_its_doi_or_else_its_urn() {
    let urn = "<identifier type='urn'>urn:nbn:de:0000-1</identifier>";
    for (identifiers, url) in [
        (
            format!("{urn}<identifier type='doi'>doi:10.1234/a&lt;1&gt;</identifier>"),
            "https://doi.org/10.1234/a%3C1%3E",
        ),
        (
            "<identifier>http://dx.doi.org/10.1234/b</identifier>".into(),
            "https://doi.org/10.1234/b",
        ),
        (urn.into(), "https://nbn-resolving.org/urn:nbn:de:0000-1"),
        (
            "<identifier type='local'>Cod. 10.1234/5</identifier>".into(),
            "http://gateway.example/works/w",
        ),
    ] {
        let (_site, server) = Site::serving(&Book::new("w", "Free", 1).add("d", &identifiers));
        let answer = server.get("/works/w");
        assert!(
            answer
                .header("link")
                .starts_with(&format!("<{url}>; rel=\"cite-as\"")),
            "{}",
            answer.header("link")
        );
    }
}
