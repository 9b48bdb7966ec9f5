//! Moving in from another system: identifiers, sets, old links and page URNs.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use crate::support::*;

const OLD_IMAGES: &str = "https://old.example.org/images/";
const SETTINGS: &str = r#"
[oai]
identifier = "oai:old.example.org:{record_identifier}"
source_record_ids = true
source_div_ids = true
epicur = true
page_size = 2

[archive.locations]
"https://old.example.org/images/" = "media"

[collections.drucke]
sets = ["DC:drucke"]
"#;

/// As Goobi exports a book: one METS file, whose images lie on the old server.
fn export(site: &Site, record_identifier: &str, number: usize, rule: &str) {
    let urn = format!("urn:nbn:de:0000-{number}");
    let book = Book::new("x", rule, 2)
        .edit(" OBJID='x'", "")
        .edit("href='", &format!("href='{OLD_IMAGES}{number}/"))
        .add("d", &format!("<recordInfo><recordIdentifier source='old-db'>{record_identifier}</recordIdentifier></recordInfo>"))
        .add("d", &format!("<identifier type='urn'>{urn}</identifier>"))
        .mark("p2", &format!("CONTENTIDS='{urn}-p2'"));
    site.write(&format!("archive/drucke/{number}.xml"), &book.mets);
    for (path, bytes) in &book.files {
        site.write(&format!("media/{number}/{path}"), bytes);
    }
}

/// Answers OAI-PMH on loopback, with one header to the page. Each record is an identifier and a set.
fn old_system(records: &'static [(&str, &str)]) -> String {
    old_system_with(records, true)
}

fn old_system_with(records: &'static [(&str, &str)], has_sets_in_headers: bool) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/viewer/oai", listener.local_addr().unwrap());
    let answer = move |request: &str| {
        if request.contains("verb=ListSets") {
            let sets: String = records
                .iter()
                .map(|(_, set)| format!("<set><setSpec>{set}</setSpec></set>"))
                .collect();
            return format!("<ListSets>{sets}</ListSets>");
        }
        let token = request
            .split_once("resumptionToken=")
            .and_then(|(_, rest)| rest.split(' ').next());
        let page: usize = token.map_or(0, |token| token.parse().unwrap());
        let Some((identifier, set)) = records.get(page) else {
            return "<ListIdentifiers><header status='deleted'><identifier>gone</identifier></header><resumptionToken/></ListIdentifiers>".into();
        };
        let mut header = format!(
            "<header><identifier>{identifier}</identifier><setSpec>{set}</setSpec></header>"
        );
        if !has_sets_in_headers {
            header = header.replace("setSpec", "about");
        }
        format!(
            "<ListIdentifiers>{header}<resumptionToken>{}</resumptionToken></ListIdentifiers>",
            page + 1
        )
    };
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten().take(100) {
            let head: Vec<_> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let body = format!(
                "<OAI-PMH xmlns='http://www.openarchives.org/OAI/2.0/'>{}</OAI-PMH>",
                answer(&head[0])
            );
            write!(
                stream,
                "HTTP/1.1 200 OK\r\nconnection: close\r\ncontent-length: {}\r\n\r\n{body}",
                body.len()
            )
            .unwrap();
        }
    });
    url
}

/// Every header, sorted, with a minus before the deleted.
fn identifiers(server: &Server, arguments: &str) -> Vec<String> {
    let mut all = Vec::new();
    for page in server.pages(
        "ListIdentifiers",
        &format!("metadataPrefix=mets{arguments}"),
    ) {
        for (identifier, header) in select(&page, "identifier").into_iter().zip(headers(&page)) {
            all.push(if header.deleted {
                format!("-{identifier}")
            } else {
                identifier
            });
        }
    }
    all.sort();
    all
}

fn get_record(server: &Server, identifier: &str, prefix: &str) -> String {
    server.oai(&format!(
        "verb=GetRecord&metadataPrefix={prefix}&identifier={identifier}"
    ))
}

#[test]
fn a_harvester_that_knew_the_old_system_sees_no_new_and_no_lost_record() {
    const OLD: &[(&str, &str)] = &[
        ("oai:old.example.org:PPN1", "DC:drucke"),
        ("oai:old.example.org:oai:de:example:db:id-4711", "DC:drucke"),
        ("oai:older.example.org:3", "DC:drucke"),
    ];
    let site = Site::new();
    site.write("metsgate.toml", SETTINGS);
    export(&site, "PPN1", 1, "Free");
    export(&site, "oai:de:example:db:id-4711", 2, "Free");
    export(&site, "PPN3", 3, "Domain");
    export(&site, "PPN4", 4, "Free");
    site.ok(&["sync"]);
    site.write(
        "move.csv",
        "id;oai-identifier;alias;alias-page;alias-file;rule\n\
         PPN1;;/viewer/image/PPN1/;;;\n\
         PPN1;;/index.php?id=1&page=2;2;;\n\
         PPN1;;/viewer/1.png;;mapped/1/1.png;\n\
         PPN3;oai:older.example.org:3;/viewer/3.png;;mapped/3/1.png;\n\
         PPN4;;/viewer/image/PPN4/;;;Blocked\n",
    );
    site.ok(&["set", "--from", "move.csv"]);
    let server = site.serve();

    let mut expected: Vec<_> = OLD.iter().map(|(identifier, _)| *identifier).collect();
    expected.sort();
    assert_eq!(identifiers(&server, ""), expected);
    assert_eq!(identifiers(&server, "&set=DC:drucke"), expected);
    let compared = site.ok(&["probe", &server.url, "--compare", &old_system(OLD)]);
    assert!(
        compared.contains("0 would be lost and 0 renamed, and 0 would be new"),
        "{compared}"
    );

    let mets = get_record(&server, OLD[1].0, "mets");
    assert_eq!(
        select(&mets, "recordIdentifier"),
        ["oai:de:example:db:id-4711"]
    );
    assert_eq!(select(&mets, "recordIdentifier@source"), ["old-db"]);
    assert_eq!(select(&mets, "div@ID"), ["work", "all", "p1", "p2"]);
    assert_eq!(select(&mets, "smLink@from"), ["work"]);
    assert!(!mets.contains(OLD_IMAGES));
    assert_eq!(server.get(&select(&mets, "FLocat@href")[0]).status, 200);
    assert!(get_record(&server, OLD[0].0, "edm").contains(&format!("rdf:about=\"{}\"", OLD[0].0)));
    let epicur = select(&get_record(&server, OLD[0].0, "epicur"), "identifier");
    assert_eq!(
        epicur[3..],
        [
            "urn:nbn:de:0000-1-p2",
            &format!("{BASE}/works/PPN1/read?page=2")
        ]
    );

    for (route, status, target) in [
        ("/viewer/image/PPN1", 301, "/works/PPN1"),
        ("/viewer/image/PPN1/?utm=1", 301, "/works/PPN1"),
        ("/index.php?page=2&id=1", 301, "/works/PPN1/read?page=2"),
        (
            "/index.php?id=1&cHash=7f&page=2",
            301,
            "/works/PPN1/read?page=2",
        ),
        ("/viewer/1.png", 301, "/works/PPN1/files/mapped/1/1.png"),
        ("/viewer/3.png", 301, "/works/PPN3"),
        ("/index.php?page=3&id=1", 404, ""),
        (
            "/resolve?id=urn:nbn:de:0000-1-p2",
            302,
            "/works/PPN1/read?page=2",
        ),
        ("/resolve?id=oai:older.example.org:3", 302, "/works/PPN3"),
        ("/resolve?id=urn:nbn:de:0000-3-p2", 302, "/works/PPN3"),
        ("/viewer/image/PPN4/", 404, ""),
        ("/resolve?id=urn:nbn:de:0000-4-p2", 404, ""),
        ("/works/PPN4", 404, ""),
    ] {
        let answer = server.get(route);
        assert_eq!(
            (
                answer.status,
                answer.header("location").trim_start_matches(BASE)
            ),
            (status, target),
            "{route}"
        );
    }
    for urn in ["urn:nbn:de:0000-3", "urn:nbn:de:0000-1-p2"] {
        let ran = site.run(&["set", "PPN4", "--alias", urn]);
        assert!(
            ran.code == 1 && ran.err.contains("would go astray"),
            "{}",
            ran.err
        );
    }
    site.ok(&["block", "PPN1"]);
    assert_eq!(
        server.statuses(["/viewer/image/PPN1", "/resolve?id=urn:nbn:de:0000-1-p2"]),
        [410, 410]
    );
}

#[test]
fn the_comparison_lists_what_would_be_lost_or_renamed() {
    const OLD: &[(&str, &str)] = &[
        ("oai:old:PPN1", "prints"),
        ("oai:old:PPN2", "open_access"),
        ("oai:old:PPN9", "maps"),
    ];
    let site = Site::new();
    for (id, rule, folder) in [
        ("PPN1", "Free", "drucke"),
        ("PPN2", "Domain", "other"),
        ("PPN3", "Free", "other"),
    ] {
        site.shelve(&Book::new(id, rule, 1), &format!("{folder}/{id}"));
    }
    let server = site.serve();
    let ran = site.run(&[
        "probe",
        &server.url,
        "--compare",
        &format!("{}?verb=Identify", old_system(OLD)),
    ]);
    let lines: Vec<_> = ran
        .out
        .lines()
        .take(7)
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        lines,
        [
            "lost oai:old:PPN9",
            "renamed oai:old:PPN1 → oai:archive.example.org:PPN1",
            "renamed oai:old:PPN2 → oai:archive.example.org:PPN2",
            "new oai:archive.example.org:PPN3",
            "lost set maps",
            "renamed set prints → collection:drucke",
            "left set oai:archive.example.org:PPN2 is not in open_access here",
        ]
    );
    assert_eq!(ran.code, 1);
    let ran = site.run(&[
        "probe",
        &server.url,
        "--compare",
        &format!("{}/healthz", server.url),
    ]);
    assert!(
        ran.code == 1 && ran.err.contains("Give the base URL of its OAI-PMH"),
        "{}",
        ran.err
    );
}

#[test]
fn the_comparison_asks_for_the_members_of_sets_that_no_header_names() {
    const OLD: &[(&str, &str)] = &[("oai:archive.example.org:w", "open_access")];
    let (site, server) = Site::serving(&Book::new("w", "Domain", 1));
    let ran = site.run(&[
        "probe",
        &server.url,
        "--compare",
        &old_system_with(OLD, false),
    ]);
    assert!(
        ran.code == 1 && ran.out.contains("is not in open_access here"),
        "{}",
        ran.out
    );
}

#[test]
fn a_record_identifier_that_is_an_oai_identifier_can_serve_as_one() {
    let mut site = Site::new();
    export(&site, "oai:de:example:db:id-4711", 1, "Free");
    let server = site.set("oai.identifier", "{record_identifier}").serve();
    assert_eq!(identifiers(&server, ""), ["oai:de:example:db:id-4711"]);
}

#[test]
fn a_published_identifier_changes_only_by_an_order_and_then_stays_as_a_deleted_record() {
    const DEFAULT: &str = "oai:archive.example.org:w";
    let mut site = Site::new();
    let with_urn = |id| {
        Book::new(id, "Free", 1).add("d", "<identifier type='urn'>urn:nbn:de:0000-1</identifier>")
    };
    site.shelve(&with_urn("w"), "w");
    let before = site.serve().list("");
    next_second();
    site.set("oai.identifier", "oai:{repository}:{urn}");
    site.shelve(&with_urn("a"), "a");
    site.shelve(&with_urn("b"), "b");
    site.shelve(&Book::new("c", "Free", 1), "c");
    let server = site.serve();
    let others = [
        "oai:archive.example.org:b",
        "oai:archive.example.org:c",
        "oai:archive.example.org:urn:nbn:de:0000-1",
    ];
    assert_eq!(identifiers(&server, ""), [&others[..], &[DEFAULT]].concat());
    assert_eq!(server.list("").last(), before.last());
    assert!(server.record("a", "mets").contains("idDoesNotExist"));

    next_second();
    let since = format!("&from={}", now());
    site.ok(&["set", "w", "--oai-identifier", "oai:old:7"]);
    assert_eq!(
        identifiers(&server, &since),
        [&format!("-{DEFAULT}"), "oai:old:7"]
    );
    assert_eq!(
        identifiers(&server, &format!("{since}&set=open_access")).len(),
        2
    );
    assert!(headers(&server.record("w", "oai_dc"))[0].deleted);
    assert!(!headers(&get_record(&server, "oai:old:7", "oai_dc"))[0].deleted);
    assert_eq!(site.run(&["set", "c", "--oai-identifier", DEFAULT]).code, 1);

    site.ok(&["set", "oai:old:7", "--oai-identifier", DEFAULT]);
    let expected = ["-oai:old:7", DEFAULT];
    assert_eq!(identifiers(&server, &since), expected);
    drop(server);
    let server = site.set("owner.name", "Another").serve();
    assert_eq!(
        identifiers(&server, ""),
        [&expected[..1], &others, &expected[1..]].concat()
    );
    assert_eq!(
        server.get("/resolve?id=oai:old:7").header("location"),
        format!("{BASE}/works/w")
    );
}

#[test]
fn what_was_withheld_before_the_first_server_leaves_no_trace() {
    let site = Site::new();
    for id in ["kept", "blocked", "removed", "closed"] {
        site.shelve(&Book::new(id, "Free", 1), &format!("shelf-{id}/{id}"));
    }
    site.ok(&["sync"]);
    bag::remove(&site.path("archive/shelf-removed"));
    site.ok(&["sync"]);
    site.ok(&["block", "blocked"]);
    site.ok(&["set", "closed", "--rule", "Domain"]);
    let server = site.serve();
    assert_eq!(
        [server.ids(""), server.ids("&set=open_access")],
        ["closed kept", "kept"]
    );
    assert_eq!(
        server.statuses(["/works/blocked", "/works/removed"]),
        [404, 404]
    );
    assert!(!server.oai("verb=ListSets").contains("shelf-blocked"));
    drop(server);
    site.ok(&["block", "kept"]);
    assert_eq!(site.serve().ids(""), "closed -kept");
}

#[test]
fn a_live_url_and_a_sections_urn_resolve_unless_the_section_is_withheld() {
    let mut site = Site::new();
    let book = Book::new("w", "Free", 3)
        .chapter("Open", "Free", &[2])
        .chapter("Closed", "Blocked", &[3])
        .mark("Open", "CONTENTIDS='urn:nbn:de:0000-open'")
        .mark("Closed", "CONTENTIDS='urn:nbn:de:0000-closed'")
        .mark("p3", "CONTENTIDS='urn:nbn:de:0000-p3'");
    site.shelve(&book, "w");
    site.put(
        &Bag::new("site", "Free").live("http://www.a.example/poems/"),
        "site",
    );
    let server = site.set("access.parts", "separate").serve();
    let target = |id: &str| {
        server
            .get(&format!("/resolve?id={id}"))
            .header("location")
            .replace(BASE, "")
    };
    assert_eq!(
        target("https://nbn-resolving.org/URN:NBN:de:0000-open"),
        "/works/w/read?page=2"
    );
    assert_eq!(target("https://a.example/poems"), "/works/site");
    assert_eq!(
        server.statuses([
            "/resolve?id=urn:nbn:de:0000-closed",
            "/resolve?id=urn:nbn:de:0000-p3"
        ]),
        [404, 404]
    );
}

#[test]
fn record_identifiers_stay_as_released_unless_init_has_written_the_settings() {
    let site = Site::new();
    let identified = |book: Book, value: &str| {
        book.add(
            "d",
            &format!(
                "<recordInfo><recordIdentifier source='db'>{value}</recordIdentifier></recordInfo>"
            ),
        )
    };
    site.shelve(
        &identified(Book::anchor("x", "Free", &[]), "db:whole"),
        "whole",
    );
    site.shelve(
        &identified(Book::new("y", "Free", 1).below("../mets.xml"), "db:volume"),
        "whole/1",
    );
    let delivered = || {
        let server = site.serve();
        let volume = server
            .get("/resolve?id=db:volume")
            .header("location")
            .to_owned();
        select(
            &server.get(&format!("{volume}/mets.xml")).text(),
            "recordIdentifier",
        )
    };
    assert!(
        matches!(&delivered()[..], [whole, own] if whole.starts_with("db_whole-") && own.starts_with("db_volume-"))
    );
    site.ok(&["init"]);
    assert_eq!(delivered(), ["db:whole", "db:volume"]);
}

#[test]
fn the_reader_shows_remote_images_only_from_the_hosts_that_the_settings_name() {
    let mut site = Site::new();
    let book = Book::new("w", "Free", 2)
        .edit("href='1.png'", "href='https://images.example.org/1.png'")
        .edit("href='2.png'", "href='https://other.example.org/2.png'");
    site.shelve(&book, "w");
    let server = site
        .set("site.image_hosts", "https://images.example.org")
        .serve();
    let first = server.get("/works/w/read?page=1");
    assert!(
        first
            .text()
            .contains("src=\"https://images.example.org/1.png\"")
    );
    assert!(
        first
            .header("content-security-policy")
            .contains("img-src 'self' https://images.example.org;")
    );
    assert!(
        !server
            .get("/works/w/read?page=2")
            .text()
            .contains("src=\"https://other")
    );
    assert_eq!(
        site.set("site.image_hosts", "https://a.example/; script-src *")
            .run(&["sync"])
            .code,
        2
    );
}
