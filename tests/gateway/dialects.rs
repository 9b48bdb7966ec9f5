//! Descriptions that are not MODS give the same facts.

use crate::support::book::{condition, wrapped};
use crate::support::*;

/// A book whose only description is this one.
fn described_by(id: &str, record: &str) -> Book {
    Book::new(id, "", 1)
        .edit("DMDID='d'", "DMDID='other'")
        .add("sections", &wrapped("dmdSec", "other", record))
}

fn serving(record: &str) -> (Site, Server) {
    let site = Site::new();
    site.shelve(
        &described_by("w", record).rights("r", &condition("Free")),
        "w",
    );
    let server = site.serve();
    (site, server)
}

#[track_caller]
fn assert_has(server: &Server, route: &str, facts: &[&str]) {
    let text = server.get(route).text();
    let lacking: Vec<_> = facts.iter().filter(|fact| !text.contains(**fact)).collect();
    assert!(lacking.is_empty(), "{route} lacks {lacking:?}: {text}");
}

/// Each field is its tag, a space, and its subfields as in `$aTitle$bSubtitle`.
fn marc(fields: &[&str]) -> String {
    let mut record = format!(
        "<record><controlfield tag='008'>{:7}1788{:24}ger</controlfield>",
        "", ""
    );
    for field in fields {
        let (tag, subfields) = field.split_once(' ').unwrap();
        record.push_str(&format!("<datafield tag='{tag}' ind2='4'>"));
        for subfield in subfields.split('$').skip(1) {
            let (code, value) = subfield.split_at(1);
            record.push_str(&format!("<subfield code='{code}'>{value}</subfield>"));
        }
        record.push_str("</datafield>");
    }
    record + "</record>"
}

#[test]
fn marc_gives_titles_and_people_in_both_scripts_and_no_private_note() {
    let (_site, server) = serving(&marc(&[
        "100 $6880-01$aPrimerov, Ivan,$d1750-1801.",
        "245 $6880-02$aDie Mühle :$beine Anleitung /",
        "520 $aVom Mahlen.",
        "541 $aGeschenk der Erben",
        "650 $aMühlenbau$zTalheim.",
        "700 $aMuster, Erna,$etranslator.",
        "856 $uhttps://resolver.example/urn:nbn:de:example-7",
        "880 $6100-01/(N$aПримеров, Иван",
        "880 $6245-02/(N$aМельница",
    ]));
    let cited = [
        "TI  - Die Mühle: eine Anleitung\r",
        "AU  - Primerov, Ivan\r",
        "PY  - 1788",
        "LA  - de",
        "KW  - Talheim\r",
    ];
    assert_has(&server, "/works/w/cite.ris", &cited);
    assert_has(
        &server,
        "/works/w",
        &[
            "Мельница",
            "Примеров",
            "1750-1801",
            "Vom Mahlen.",
            "urn:nbn:de:example-7",
        ],
    );
    let mods = server.get("/works/w/mods.xml").text();
    assert_eq!(select(&mods, "roleTerm"), ["aut", "cre", "trl"]);
    assert!(!server.all_about("w", HOME).contains("Erben"));
}

#[test]
fn a_tei_header_gives_its_sources_date_and_its_keywords() {
    let (_site, server) = serving(
        "<teiHeader><fileDesc><titleStmt><title>Tagebuch</title><title type='sub'>Zweites Heft</title>\
         <author><persName><forename>Erna</forename><surname>Muster</surname></persName></author></titleStmt>\
         <publicationStmt><date>2015</date><idno type='URN'>urn:nbn:de:example-8</idno></publicationStmt>\
         <sourceDesc><bibl><date when='1961'/></bibl><msDesc><msIdentifier><idno>Hs. 2</idno></msIdentifier></msDesc></sourceDesc>\
         </fileDesc><profileDesc><abstract>Vom Winter.</abstract><keywords><term>Frost</term></keywords></profileDesc></teiHeader>",
    );
    let cited = [
        "Tagebuch: Zweites Heft",
        "AU  - Muster, Erna",
        "PY  - 1961",
        "AB  - Vom Winter.",
        "KW  - Frost",
    ];
    assert_has(&server, "/works/w/cite.ris", &cited);
    assert_has(&server, "/works/w", &["urn:nbn:de:example-8"]);
}

#[test]
fn a_web_curator_target_and_a_deposits_only_date_are_read() {
    let (_site, server) = serving(
        "<wct><Target><Name>Talblog</Name><Seeds><Seed><SeedURL>http://tal.example/</SeedURL></Seed></Seeds></Target></wct>\
         <statement propertyURI='http://purl.org/dc/terms/available'><valueString>2001-02</valueString></statement>",
    );
    assert_has(
        &server,
        "/works/w/cite.ris",
        &["TI  - Talblog", "PY  - 2001"],
    );
    assert_has(&server, "/works/w", &["http://tal.example/"]);
}

#[test]
fn a_local_format_with_dublin_cores_words_describes_and_closes_but_never_opens() {
    let record = |access: &str| {
        format!(
            "<metadata><title>Tribüne</title><creator><name>Muster, Erna</name><type>per</type></creator>\
             <date qualifier='digitized'>2009</date><date>1935</date><rights qualifier='access'>{access}</rights></metadata>"
        )
    };
    let (_site, server) = serving(&record("public"));
    assert_has(
        &server,
        "/works/w/cite.ris",
        &["TI  - Tribüne", "AU  - Muster, Erna\r", "PY  - 1935"],
    );

    let site = Site::new();
    site.shelve(&described_by("silent", &record("public")), "silent");
    site.shelve(&described_by("german", &record("frei")), "german");
    let limited = described_by("limited", &record("own_people"));
    site.shelve(&limited.rights("r", &condition("Free")), "limited");
    assert_eq!(
        site.states(["silent", "german", "limited"]),
        ["withheld"; 3]
    );
}

#[test]
fn an_author_in_an_unknown_format_is_a_finding() {
    let (site, _server) =
        serving("<karte><titel>Mühle</titel><verfasser>Muster, Erna</verfasser></karte>");
    assert!(codes(&site.status("w")).contains(&"names-unused"));
}

#[test]
fn entries_for_one_person_are_one_name_that_is_found_by_each_form() {
    let name = |attribute: &str, written: &str| {
        format!(
            "<name {attribute}><namePart>{written}</namePart><role><roleTerm>author</roleTerm></role></name>"
        )
    };
    let gnd = "valueURI='https://d-nb.info/gnd/999000001'";
    let names = [
        name("altRepGroup='1'", "Primerov, Ivan"),
        name("altRepGroup='1'", "Примеров, Иван"),
        name(gnd, "Dugma, Lea"),
        name(gnd, "דוגמה, לאה"),
        name("altRepGroup='00'", "Muster, Erna"),
        name("altRepGroup='00'", "Muster, Otto"),
    ];
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).add("d", &names.concat()));
    let authors = "author = {Primerov, Ivan and Dugma, Lea and Muster, Erna and Muster, Otto}";
    assert_has(&server, "/works/w/cite.bib", &[authors]);
    for query in ["Примеров", "דוגמה"] {
        assert_has(&server, &format!("/?q={query}"), &["/works/w"]);
    }
}

#[test]
fn a_restriction_counts_in_every_dialect() {
    let records = [
        marc(&["245 $aMühle", "540 $aNur im Lesesaal"]),
        marc(&["245 $aMühle", "880 $6506-01$aЗакрыто"]),
        "<teiHeader><availability><p>Nur im Lesesaal</p></availability></teiHeader>".into(),
        "<card><accessRights>Blocked</accessRights></card>".into(),
        "<card><available>2090-01-01</available></card>".into(),
        "<card><title>Mühle</title><date type='embargoStart'>2020-01-01</date></card>".into(),
    ];
    for record in records {
        let mut site = Site::new();
        site.set("access.missing", "free")
            .shelve(&described_by("w", &record), "w");
        assert_ne!(site.states(["w"]), ["open"], "{record}");
    }
}

#[test]
fn no_dialect_gives_the_work_what_belongs_to_a_part_or_is_private() {
    let records = [
        marc(&["245 $aMühle", "700 $aVerborgen, Erna$tEin Brief"]),
        "<teiHeader><titleStmt><title>Mühle</title></titleStmt><sourceDesc><bibl><author>Verborgen</author></bibl><bibl/>\
         <msDesc><msPart><origPlace>Verborgen</origPlace></msPart></msDesc></sourceDesc></teiHeader>"
            .into(),
        "<dim><field element='title'>Mühle</field><field element='note' qualifier='internal'>Verborgen</field></dim>".into(),
        "<card><title>Mühle</title><description type='internal'>Verborgen</description></card>".into(),
    ];
    for record in records {
        let (_site, server) = serving(&record);
        let all = ["/works/w", "/works/w/mods.xml"]
            .map(|route| server.get(route).text())
            .concat();
        assert!(
            all.contains("Mühle") && !all.contains("Verborgen"),
            "{record}"
        );
    }
}

#[test]
fn an_article_in_marc_or_tei_is_cited_with_its_journal() {
    let records = [
        marc(&["245 $aVom Fluss", "773 $tMühlenblatt$gVol. 7, no. 2 (1931), p. 11-19"]),
        "<teiHeader><sourceDesc><biblStruct><analytic><title>Vom Fluss</title></analytic><monogr><title>Mühlenblatt</title>\
         <imprint><date>1931</date></imprint><biblScope unit='volume'>7</biblScope><biblScope unit='issue'>2</biblScope>\
         <biblScope unit='page' from='11' to='19'/></monogr></biblStruct></sourceDesc></teiHeader>"
            .into(),
    ];
    for record in records {
        let (_site, server) = serving(&record);
        let cited = [
            "T2  - Mühlenblatt",
            "VL  - 7\r\nIS  - 2\r\nSP  - 11\r\nEP  - 19",
            "PY  - 1931",
        ];
        assert_has(&server, "/works/w/cite.ris", &cited);
    }
}

#[test]
fn unimarc_is_not_taken_for_marc_21() {
    let (_site, server) = serving(&marc(&[
        "100 $a19900101d1923",
        "200 $aLe moulin",
        "210 $aVallée$d1923",
        "700 $aExemple$bAnne",
    ]));
    assert_has(
        &server,
        "/works/w/cite.ris",
        &["TI  - Le moulin\r\nAU  - Exemple, Anne\r", "PY  - 1923"],
    );
}
