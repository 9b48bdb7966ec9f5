//! Descriptive facts, from the package to each place that shows them.

use crate::support::book::{Book, condition, described, wrapped};
use crate::support::*;

#[track_caller]
fn assert_shows(server: &Server, route: &str, facts: &[&str]) {
    let text = server.get(route).text();
    let lacking: Vec<_> = facts.iter().filter(|fact| !text.contains(**fact)).collect();
    assert!(lacking.is_empty(), "{route} lacks {lacking:?}: {text}");
}

#[test]
fn a_cataloguers_facts_reach_every_format() {
    let facts = "<originInfo><place><placeTerm>Moorstadt</placeTerm></place><edition>Dritte Auflage</edition></originInfo>\
        <relatedItem type='series'><titleInfo><title>Torfkarten</title></titleInfo></relatedItem>\
        <note>Mit Wasserfleck</note><tableOfContents>Westblatt</tableOfContents>\
        <subject><cartographics><scale>1:5000</scale><coordinates>E 8 N 53</coordinates></cartographics></subject>\
        <subject><hierarchicalGeographic><country>Nebelland</country></hierarchicalGeographic></subject>\
        <subject><titleInfo><title>Moorsage</title></titleInfo></subject>\
        <name><namePart>Muster</namePart><namePart type='termsOfAddress'>Deichgraf</namePart><nameIdentifier>4711</nameIdentifier></name>";
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).add("d", facts));
    let common = [
        "Moorstadt",
        "Dritte Auflage",
        "Torfkarten",
        "Mit Wasserfleck",
        "Westblatt",
        "1:5000",
        "Nebelland",
    ];
    for route in [
        "/works/w",
        "/works/w/mods.xml",
        "/works/w/mets.xml",
        "/works/w/dc.xml",
        "/works/w/edm.xml",
        "/iiif/w/manifest.json",
    ] {
        assert_shows(&server, route, &common);
    }
    for route in ["/works/w", "/works/w/mods.xml"] {
        assert_shows(
            &server,
            route,
            &["E 8 N 53", "Deichgraf", "4711", "Moorsage"],
        );
    }
}

#[test]
fn dates_are_shown_as_written_and_found_by_what_they_mean() {
    let origin = |dates: &str| format!("<originInfo>{dates}</originInfo>");
    let issued = |date: &str| origin(&format!("<dateIssued>{date}</dateIssued>"));
    let cases = [
        (
            origin("<copyrightDate>1959</copyrightDate>"),
            "1959",
            "1959",
            Some("1959"),
        ),
        (issued("[192-]"), "[192-]", "1920", Some("1929")),
        (issued("5660 [1900]"), "5660 [1900]", "1900", Some("1900")),
        (issued("-0044"), "44", "-0044", Some("-0044")),
        (
            origin(
                "<dateIssued point='start'>1901</dateIssued><dateIssued point='end'>9999</dateIssued>",
            ),
            "1901",
            "1901",
            None,
        ),
        (
            "<part><date>1765</date></part>".into(),
            "1765",
            "1765",
            Some("1765"),
        ),
        (
            format!(
                "<relatedItem type='original'>{}</relatedItem>",
                issued("1930")
            ),
            "1930",
            "1930",
            Some("1930"),
        ),
    ];
    let site = Site::new();
    for (id, (mods, ..)) in cases.iter().enumerate() {
        site.shelve(
            &Book::new(&id.to_string(), "Free", 1).add("d", mods),
            &id.to_string(),
        );
    }
    let server = site.serve();
    for (id, (mods, shown, begin, end)) in cases.iter().enumerate() {
        assert_shows(&server, &format!("/works/{id}"), &[shown]);
        let edm = server.get(&format!("/works/{id}/edm.xml")).text();
        let starts = |what, start: Option<&str>| match (select(&edm, what).first(), start) {
            (Some(found), Some(start)) => found.starts_with(start),
            (found, start) => found.is_none() && start.is_none(),
        };
        assert!(
            starts("begin", Some(begin)) && starts("end", *end),
            "{mods}: {edm}"
        );
    }
}

#[test]
fn several_sections_and_the_hosts_numbers_make_one_description() {
    let more = "<originInfo><publisher>Torfdruck</publisher><dateIssued>1899</dateIssued></originInfo>\
        <relatedItem type='host'><titleInfo><title>Moorbote</title></titleInfo>\
        <part><detail type='issue'><number>84a</number></detail></part></relatedItem>";
    let book = Book::new("w", "Free", 1).add("sections", &described("e", "Second title", more));
    let (_site, server) = Site::serving(&book.edit("DMDID='d'", "DMDID='d e'"));
    assert_shows(
        &server,
        "/works/w",
        &["Title w", "Torfdruck", "1899", "Moorbote", "84a"],
    );
}

#[test]
fn a_tei_header_and_goobis_fields_describe_a_work() {
    let tei = "<teiHeader><fileDesc><titleStmt><title>Moorpsalter</title></titleStmt><sourceDesc><msDesc>\
        <msIdentifier><idno>Hs 7</idno></msIdentifier><msContents><msItem><author>Muster</author></msItem>\
        <textLang mainLang='la'/></msContents><history><origin><origDate when='1310'/></origin></history>\
        </msDesc></sourceDesc></fileDesc></teiHeader>";
    let field = |name, value| format!("<metadata name='{name}'>{value}</metadata>");
    let fields = [
        field("TitleDocMain", "Moorpsalter"),
        field("Author", "<lastName>Muster</lastName>"),
        field("PublicationYear", "1310"),
        field("DocLanguage", "lat"),
        field("shelfmarksource", "Hs 7"),
    ];
    for description in [
        tei.into(),
        format!(
            "<mods><extension><goobi>{}</goobi></extension></mods>",
            fields.concat()
        ),
    ] {
        let mut site = Site::new();
        let rule = wrapped(
            "dmdSec",
            "r",
            &format!("<mods>{}</mods>", condition("Free")),
        );
        let mets = format!(
            "<mets>{}{rule}</mets>",
            wrapped("dmdSec", "d", &description)
        );
        site.set("access.missing", "free")
            .write("archive/w.xml", mets);
        let server = site.serve();
        assert_shows(
            &server,
            "/works/w",
            &["Moorpsalter", "Muster", "1310", "Hs 7"],
        );
        assert_eq!(
            select(&server.get("/works/w/dc.xml").text(), "language"),
            ["lat"]
        );
    }
}
