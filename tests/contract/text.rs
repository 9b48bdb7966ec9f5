//! Full text: its routes, the search within a work, and the index.

use std::fs;

use crate::support::*;

/// ALTO with one line for each of `lines`, and 20 pixels for each word.
fn alto(lines: &[&str]) -> String {
    let word = |(at, word): (usize, &str)| {
        format!(
            "<String CONTENT='{word}' HPOS='{}' VPOS='TOP' WIDTH='18' HEIGHT='8'/>",
            at * 20
        )
    };
    let line = |(at, line): (usize, &&str)| {
        let words: String = line.split(' ').enumerate().map(word).collect();
        format!(
            "<TextLine>{}</TextLine>",
            words.replace("TOP", &(at * 10).to_string())
        )
    };
    format!(
        "<alto><Page WIDTH='200' HEIGHT='100'>{}</Page></alto>",
        lines.iter().enumerate().map(line).collect::<String>()
    )
}

/// Lines are parted by `/`.
pub fn book(id: &str, rule: &str, pages: &[&str]) -> Book {
    let with_text = |book: Book, (text, n): (&&str, usize)| {
        book.beside(
            &format!("alto/{n}.xml"),
            alto(&text.split('/').collect::<Vec<_>>()),
        )
    };
    pages
        .iter()
        .zip(1..)
        .fold(Book::new(id, rule, pages.len()), with_text)
}

pub fn site_with(books: &[(&str, Book)]) -> Site {
    let mut site = Site::new();
    site.set("search.text", "true")
        .set("access.parts", "separate");
    for (name, book) in books.iter() {
        drop(site.shelve(book, name));
    }
    site
}

fn results(server: &Server, from: u8, words: &str) -> String {
    eventually("the index is complete", || {
        let page = server.get_from(from, &format!("/?in=text&q={words}"));
        assert_eq!(page.status, 200, "{words}");
        Some(page.text()).filter(|page| !page.contains("still being indexed"))
    })
}

/// Each snippet's work and page, such as `a:2`.
pub fn found(server: &Server, from: u8, words: &str) -> String {
    let page = results(server, from, words);
    let links = page
        .split("class=\"excerpt\"><a href=\"/works/")
        .skip(1)
        .map(|rest| rest.split(['&', '"']).next().unwrap());
    links
        .map(|link| link.replace("/read?page=", ":"))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn works_come_by_relevance_with_their_best_pages() {
    let site = site_with(&[
        (
            "a.zip",
            book(
                "a",
                "Free",
                &["im Nebel liegt ein dichter Wald und eine Wiese", "nichts"],
            ),
        ),
        (
            "b.tar.gz",
            book(
                "b",
                "Free",
                &[
                    "ein dichter Nebel",
                    "Nebel Nebel Ne-/bel",
                    "Nebelhorn der Muͤhle",
                    "Nebel &lt;b&gt;",
                ],
            ),
        ),
    ]);
    let server = site.serve();
    for (words, expected) in [
        ("nebel", "b:2 b:4 b:1 a:1"),
        ("dichter+nebel", "b:1 a:1"),
        ("%22dichter+nebel%22", "b:1"),
        ("nebelh*", "b:3"),
        ("M%C3%BChle", "b:3"),
        ("muhle", "b:3"),
        ("nebel+nichts", ""),
        ("text:(%22%5C%00", ""),
        ("nebel&year=1900", ""),
    ] {
        assert_eq!(found(&server, HOME, words), expected, "{words}");
    }
    let page = results(&server, HOME, "nebel");
    assert!(
        page.contains("ein dichter <mark>Nebel</mark>")
            && page.contains("<mark>Nebel</mark> &#60;b&#62;"),
        "{page}"
    );
    assert!(
        server
            .get("/?q=nebel")
            .text()
            .contains("Found in the text of 2 works")
    );
}

#[test]
fn no_hit_or_count_comes_from_a_closed_page() {
    let parted = book(
        "parted",
        "Free",
        &["Nebel offen", "Nebel Kiesel", "Nebel Bernstein"],
    );
    let site = site_with(&[
        (
            "parted",
            parted
                .chapter("Campus", "Domain", &[2])
                .chapter("Never", "Blocked", &[3]),
        ),
        ("campus", book("campus", "Domain", &["Nebel Kiesel"])),
        ("asked", book("asked", "on Demand", &["Nebel Bernstein"])),
    ]);
    let server = site.serve();
    assert_eq!(
        ["nebel", "kiesel", "bernstein"].map(|words| found(&server, HOME, words)),
        ["parted:1", "", ""]
    );
    assert_eq!(
        ["kiesel", "bernstein"].map(|words| found(&server, CAMPUS, words)),
        ["campus:1 parted:2", ""]
    );
    assert!(
        results(&server, HOME, "kiesel").contains("0 works")
            && !server.get("/?q=kiesel").text().contains("Found in")
    );
    for route in [
        "/works/parted/read?page=1&q=nebel",
        "/iiif/parted/search?q=nebel",
        "/works/parted/read?page=2&view=facing",
    ] {
        let [at_home, on_campus] = [HOME, CAMPUS].map(|from| server.get_from(from, route));
        assert!(
            !at_home.text().contains("Kiesel") && on_campus.text().contains("Kiesel"),
            "{route}"
        );
        assert!(
            !on_campus.text().contains("Bernstein")
                && on_campus.header("cache-control").starts_with("private")
        );
    }
    let status = |from, page| {
        server
            .get_from(from, &format!("/works/parted/pages/{page}/text.txt"))
            .status
    };
    assert_eq!(
        [
            status(HOME, 2),
            status(CAMPUS, 2),
            status(CAMPUS, 3),
            status(CAMPUS, 4)
        ],
        [403, 200, 403, 404]
    );

    site.ok(&["block", "parted"]);
    server.catch_up();
    assert_eq!(found(&server, CAMPUS, "nebel"), "campus:1");
}

#[test]
fn sections_are_found_by_those_who_see_them() {
    let site = site_with(&[
        (
            "open",
            Book::new("open", "Free", 2)
                .chapter("Marktpreise", "Free", &[1])
                .chapter("Affäre", "Blocked", &[2]),
        ),
        (
            "campus",
            Book::new("campus", "Domain", 1).chapter("Marktpreise", "Domain", &[1]),
        ),
        ("whole", Book::anchor("whole", "Free", &["gesperrt"])),
        ("gesperrt", Book::new("gesperrt", "Blocked", 1)),
    ]);
    let server = site.serve();
    let count = |from, words: &str| {
        server
            .get_from(from, &format!("/?q={words}"))
            .text()
            .matches("<h2><a")
            .count()
    };
    assert_eq!(
        [
            count(HOME, "marktpr"),
            count(CAMPUS, "marktpr"),
            count(CAMPUS, "marktpr+open")
        ],
        [1, 2, 1]
    );
    assert_eq!(
        [
            count(CAMPUS, "affaere"),
            count(CAMPUS, "marktpr+affaere"),
            count(CAMPUS, "gesperrt")
        ],
        [0, 0, 0]
    );
}

#[test]
fn captures_are_found_in_the_crawls_that_are_open_and_lead_into_replay() {
    let crawl = |time: &str, words: &str| {
        let page = warc::page(
            "http://a.example/turm?x=1",
            time,
            format!("<title>Turm</title><p class=rand>Leuchtturm {words}"),
        );
        let missing = warc::response(
            "http://a.example/404",
            time,
            "404 Not Found\r\nContent-Type: text/html",
            "verschollen",
        );
        warc::gzip_each(&[page, missing])
    };
    let mut site = site_with(&[]);
    site.set("replay.base_url", "http://{work}.replay.example");
    let bag = Bag::new("w", "Recent").dated(
        "crawl",
        "data/old.warc.gz",
        "2008-01-01",
        crawl("20080101000000", "damals"),
    );
    site.put(
        &bag.dated(
            "crawl",
            CRAWL,
            "2015-06-01",
            crawl("20150601000000", "heute"),
        ),
        "w.zip",
    );
    let server = site.serve();
    assert_eq!(
        found(&server, HOME, "leuchtturm"),
        "w/replay/20150601000000/http://a.example/turm?x=1"
    );
    assert_eq!(
        ["damals", "rand", "verschollen"].map(|words| found(&server, HOME, words)),
        ["", "", ""]
    );
}

#[test]
fn a_damaged_text_costs_its_page_only() {
    let site = site_with(&[(
        "w",
        book("w", "Free", &["Nebel", "", "Nebel"]).beside("alto/2.xml", "<alto><Page><TextLine>"),
    )]);
    let server = site.serve();
    assert_eq!(found(&server, HOME, "nebel"), "w:1 w:3");
    assert_eq!(codes(&site.status("w")), ["text-unreadable"]);
    assert!(
        server
            .get("/works/w/read?page=2")
            .text()
            .contains("There is no text for this page")
    );
    assert_eq!(
        select(&server.get("/works/w/pages/2/alto.xml").text(), "String").len(),
        0
    );
}

#[test]
fn an_empty_text_beside_its_mets_is_no_package() {
    for mets in ["mets.xml", "volume.xml"] {
        let flat = book("w", "Free", &["Nebel", "Regen"])
            .edit("alto/2.xml", "2.xml")
            .beside("2.xml", "");
        let site = site_with(&[]);
        for (path, bytes) in flat.clone().beside(mets, flat.mets).files {
            site.write(&format!("archive/w/{path}"), bytes);
        }
        site.ok(&["sync"]);
        site.ok(&["sync"]);
        for command in [&["status", "--json"][..], &["check", "--json", "archive"]] {
            let listed: serde_json::Value = serde_json::from_str(&site.ok(command)).unwrap();
            assert_eq!(listed.as_array().unwrap().len(), 1, "{mets}: {listed}");
            assert_eq!(codes(&listed[0]), ["text-unreadable"]);
        }
        assert_eq!(found(&site.serve(), HOME, "nebel"), "w:1");
    }
}

#[test]
fn alto_is_known_under_any_name_and_after_a_long_comment() {
    let book = book("w", "Free", &["", "", ""])
        .beside(
            "alto/1.xml",
            format!("<!-- {} -->{}", "Licence. ".repeat(900), alto(&["Nebel"])),
        )
        .edit("alto/2.xml", "alto/2.txt")
        .beside("alto/2.txt", alto(&["Regen"]))
        .edit("alto/3.xml", "alto/3.txt")
        .beside("alto/3.txt", "Über <alto>");
    let (_site, server) = Site::serving(&book);
    let texts = [1, 2, 3].map(|page| {
        server
            .get(&format!("/works/w/pages/{page}/text.txt"))
            .text()
    });
    assert_eq!(texts, ["Nebel\n", "Regen\n", "Über <alto>\n"]);
}

#[test]
fn the_index_follows_edits_and_is_rebuilt_when_it_is_lost_or_damaged() {
    let mut site = site_with(&[("w", book("w", "Free", &["Nebel"]))]);
    let server = site
        .set("archive.rescan_seconds", "1")
        .set("archive.settle_seconds", "0")
        .serve();
    assert_eq!(found(&server, HOME, "nebel"), "w:1");
    site.shelve(&book("w", "Free", &["Wald", "Regen"]), "w");
    eventually("the edit is found", || {
        (found(&server, HOME, "regen") == "w:2").then_some(())
    });
    assert_eq!(found(&server, HOME, "nebel"), "");

    let folder = site.path("state/text-index");
    fs::rename(&folder, site.path("lost")).unwrap();
    eventually("it is there again", || {
        folder.join("meta.json").exists().then_some(())
    });
    assert_eq!(found(&server, HOME, "regen"), "w:2");
    drop(server);

    type Damage = fn(&std::path::Path);
    let flip: Damage = |path| {
        let mut bytes = fs::read(path).unwrap();
        bytes[2] ^= 0xff;
        fs::write(path, bytes).unwrap();
    };
    let damages: [(&str, Damage); 3] = [
        ("store", flip),
        ("idx", |path| fs::write(path, "").unwrap()),
        ("term", |path| fs::remove_file(path).unwrap()),
    ];
    for (ending, damage) in damages {
        let files = fs::read_dir(&folder)
            .unwrap()
            .map(|file| file.unwrap().path());
        for path in files.filter(|path| path.extension().is_some_and(|own| own == ending)) {
            damage(&path);
        }
        let server = site.serve();
        assert_eq!(found(&server, HOME, "regen"), "w:2", "{ending}");
        assert!(server.log().contains("It is built anew"), "{ending}");
    }
}

#[test]
fn the_reader_and_iiif_box_a_broken_word_in_both_lines_without_the_index() {
    let (_site, server) = Site::serving(&book(
        "w",
        "Free",
        &["nichts", "ein Regen-/schirm da", "zuletzt"],
    ));
    let size = server.get("/iiif/w/2/info.json").json();
    let [width, height] = ["width", "height"].map(|side| size[side].as_u64().unwrap());
    let answer = server
        .get("/iiif/w/search?q=regenschirm&motivation=painting")
        .json();
    let places: Vec<_> = answer["resources"]
        .as_array()
        .unwrap()
        .iter()
        .map(|found| found["on"].as_str().unwrap())
        .collect();
    let second = format!(
        "{BASE}/iiif/w/canvas/2#xywh=0,{},{},",
        height / 10,
        width * 18 / 200
    );
    assert!(
        places.len() == 2 && places[1].starts_with(&second),
        "{places:?}"
    );
    assert_eq!(
        (&answer["hits"][0]["before"], &answer["hits"][0]["match"]),
        (&"ein ".into(), &"Regenschirm".into())
    );
    assert_eq!(answer["within"]["ignored"][0], "motivation");

    let reader = server.get("/works/w/read?q=regenschirm&view=facing").text();
    assert_eq!(
        [
            reader.matches("<rect ").count(),
            reader.matches("class=\"leaf\"").count()
        ],
        [2, 2]
    );
    assert!(
        reader.contains("ein <mark>Regenschirm</mark>")
            && reader.contains("zuletzt")
            && reader.contains("Hits on 1 page")
    );

    let mended = server.get("/works/w/pages/2/alto.xml").text();
    assert_eq!(
        select(&mended, "String@CONTENT"),
        ["ein", "Regen-", "schirm", "da"]
    );
    assert_eq!(
        (
            select(&mended, "SP").len(),
            select(&mended, "TextLine@WIDTH")
        ),
        (2, vec!["38".into(), "38".into()])
    );
    assert!(!server.get("/?q=x").text().contains("the full text"));
}

#[test]
fn iiif_hits_come_in_pages_that_leave_none_out() {
    let page = vec!["Nebel"; 150].join("/");
    let (_site, server) = Site::serving(&book("w", "Free", &[&page, &page, &page]));
    let mut next = Some(format!("{BASE}/iiif/w/search?q=nebel"));
    let mut ids = std::collections::BTreeSet::new();
    for expected in [200, 200, 50] {
        let answer = server.get(&next.unwrap()).json();
        assert_eq!(answer["hits"].as_array().unwrap().len(), expected);
        ids.extend(
            answer["resources"]
                .as_array()
                .unwrap()
                .iter()
                .map(|found| found["@id"].to_string()),
        );
        next = answer["next"].as_str().map(str::to_owned);
    }
    assert_eq!((ids.len(), next), (450, None));
}

#[test]
fn alto_that_suits_the_viewer_goes_out_as_it_is() {
    let sound = "<alto><Styles/><Page WIDTH='9' HEIGHT='9'><TextLine WIDTH='5' HEIGHT='2'><String CONTENT='a'/><SP/>\
                 <String CONTENT='b'/></TextLine></Page></alto>";
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).beside("alto/1.xml", sound));
    let answer = server.get("/works/w/pages/1/alto.xml");
    assert_eq!(
        (
            &*answer.text(),
            answer.header("access-control-allow-origin")
        ),
        (sound, "*")
    );
    assert!(
        answer
            .header("content-security-policy")
            .starts_with("sandbox")
    );
}

#[test]
fn the_search_in_the_text_takes_alternatives_exclusions_and_fields() {
    let site = site_with(&[
        ("a", book("a", "Free", &["Nebel im Tal", "Regen im Tal"])),
        ("b", book("b", "Free", &["Nebel am Berg"])),
    ]);
    let server = site.serve();
    for (words, pages) in [
        ("regen+OR+berg+-am", "a:2"),
        ("tal+-nebel", "a:2"),
        ("nebel+title:b", "b:1"),
        ("nebel+-title:b", "a:1"),
    ] {
        assert_eq!(found(&server, HOME, words), pages, "{words}");
    }
    let reader = server.get("/works/a/read?q=nebel+OR+regen+title:a").text();
    assert!(reader.contains("Hits on 2 pages"));
}
