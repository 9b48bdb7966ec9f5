//! Which capture answers, and what comes with it.

use crate::support::replay::*;
use crate::support::warc::*;
use crate::support::*;

fn serving(records: &[Vec<u8>]) -> (Site, Server, String) {
    let bag = crawled("w", "Free", gzip_each(records))
        .live("http://www.a.example/home")
        .file("screencast", "data/film.mp4", "film");
    let site = replaying(&[bag]);
    let server = site.serve();
    let host = server.host_of("w", HOME);
    server.on_host(&format!("{host}/"));
    (site, server, host)
}

fn three_years() -> Vec<Vec<u8>> {
    let years = ["1998", "2001", "2008"]
        .map(|year| page("http://a.example/home", &format!("{year}0601120000"), year));
    [
        vec![page("http://a.example/other", "19980601110000", "other")],
        years.into(),
    ]
    .concat()
}

#[test]
fn the_nearest_capture_answers_under_any_spelling() {
    let case = [
        page("http://a.example/A", "19980601120000", "upper"),
        page("http://a.example/a", "19980601120100", "lower"),
    ];
    let (_site, server, host) = serving(&[three_years(), case.into()].concat());
    for (address, expected) in [
        ("1id_/http://a.example/home", "1998"),
        ("2000id_/https://WWW.a.example:443/Home", "2001"),
        ("20050101id_/a.example/home", "2008"),
        ("2id_/http:/a.example/home", "2008"),
        ("19980601120000id_/http://a.example/a", "lower"),
        ("2id_/http://a.example/A", "upper"),
    ] {
        assert_eq!(
            server.on_host(&format!("{host}/{address}")).text(),
            expected,
            "{address}"
        );
    }
    let missing = server.on_host(&format!("{host}/2/http://a.example/<b>"));
    assert!(
        missing.status == 404
            && missing.text().contains("was not archived")
            && !missing.text().contains("<b>")
    );
    assert!(
        missing
            .text()
            .contains(&format!("{BASE}/works/w/read?page=2"))
    );
}

#[test]
fn memento_names_every_capture_and_negotiates_by_date() {
    let (_site, server, host) = serving(&three_years());
    let capture = server.on_host(&format!("{host}/2000/http://a.example/home"));
    assert_eq!(
        capture.header("memento-datetime"),
        "Fri, 01 Jun 2001 12:00:00 GMT"
    );
    assert!(
        capture
            .header("link")
            .starts_with("<http://a.example/home>; rel=\"original\"")
    );
    let gate = |date| {
        send(
            server
                .request_on_host(HOME, &format!("{host}/timegate/http://a.example/home"))
                .header("accept-datetime", date),
        )
    };
    let chosen = gate("Sat, 01 Aug 1998 00:00:00 GMT");
    assert_eq!(
        (
            chosen.status,
            chosen.header("vary"),
            chosen.header("memento-datetime")
        ),
        (302, "accept-datetime", "")
    );
    assert_eq!(
        chosen.header("location"),
        format!("{host}/19980601120000/http://a.example/home")
    );
    assert_eq!(gate("yesterday").status, 400);
    let map = server
        .on_host(&format!("{host}/timemap/link/http://a.example/home"))
        .text();
    let relations: Vec<_> = map
        .split("rel=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
        .collect();
    assert_eq!(
        relations,
        [
            "original",
            "self",
            "timegate",
            "first memento",
            "memento",
            "last memento"
        ]
    );
}

#[test]
fn a_revisit_has_its_originals_payload() {
    let digest = "WARC-Payload-Digest: sha1:AAAA\r\n";
    let (_site, server, host) = serving(&[
        record(
            "response",
            "http://a.example/first",
            "19980101000000",
            digest,
            b"HTTP/1.1 200 OK\r\n\r\nsame",
        ),
        record(
            "revisit",
            "http://a.example/copy",
            "19990101000000",
            digest,
            b"HTTP/1.1 404 Not Found\r\nContent-Encoding: gzip\r\n\r\n",
        ),
        record(
            "revisit",
            "http://a.example/first",
            "20000101000000",
            "",
            b"HTTP/1.1 304 Not Modified\r\n\r\n",
        ),
        page("http://a.example/first", "20000201000000", "changed"),
        record(
            "revisit",
            "http://a.example/orphan",
            "19990101000000",
            "WARC-Payload-Digest: sha1:BBBB\r\n",
            b"",
        ),
    ]);
    let get = |path| server.on_host(&format!("{host}/20000101id_/http://a.example/{path}"));
    assert_eq!(
        ["copy", "first"]
            .map(get)
            .map(|got| (got.status, got.text())),
        [(404, "same".into()), (200, "same".into())]
    );
    assert_eq!(
        get("first").header("memento-datetime"),
        "Sat, 01 Jan 2000 00:00:00 GMT"
    );
    assert!(get("orphan").text().contains("was not archived"));
}

#[test]
fn redirects_stay_in_the_archive_and_archived_policies_are_dropped() {
    const T: &str = "19980101000000";
    let policies = "Set-Cookie: a=b\r\nContent-Security-Policy: none\r\nStrict-Transport-Security: max-age=9\r\nAccess-Control-Allow-Origin: *";
    let (_site, server, host) = serving(&[
        response(
            "http://a.example/away",
            T,
            "301 Moved\r\nLocation: https://b.example/x?y",
            "",
        ),
        response(
            "http://a.example/poems",
            T,
            "301 Moved\r\nLocation: /poems/",
            "",
        ),
        response(
            "http://a.example/poems/",
            "19980101000009",
            &format!("200 OK\r\nContent-Type: text/html\r\nRefresh: 5; url=/next\r\n{policies}"),
            "poems",
        ),
        response(
            "http://a.example/s.css",
            T,
            "200 OK\r\nContent-Type: text/plain",
            "a{b:url(/c)}",
        ),
    ]);
    let get = |address: &str| server.on_host(&format!("{host}/{address}"));
    assert_eq!(
        get("1/http://a.example/away").header("location"),
        "/1/https://b.example/x?y"
    );
    assert_eq!(
        get("1id_/http://a.example/away").header("location"),
        "/1id_/https://b.example/x?y"
    );
    assert_eq!(
        get(&format!("{T}/http://a.example/poems")).header("location"),
        format!("/{T}/http://a.example/poems/")
    );
    assert_eq!(
        get("1/http://a.example/poems/").header("refresh"),
        "5; url=/1/http://a.example/next"
    );
    for poems in [
        get("1/http://a.example/poems/"),
        get(&format!("{T}id_/http://a.example/poems")),
    ] {
        assert!(poems.text().starts_with("poems") && poems.header("content-type") == "text/html");
        assert!(
            poems
                .header("content-security-policy")
                .starts_with("default-src 'self'")
        );
        assert_eq!(
            [
                "set-cookie",
                "strict-transport-security",
                "access-control-allow-origin"
            ]
            .map(|name| poems.header(name)),
            [""; 3]
        );
    }
    let sheet = get("1/http://a.example/s.css");
    assert_eq!(
        (sheet.header("content-type"), sheet.text().as_str()),
        ("text/css", "a{b:url(/1/http://a.example/c)}")
    );
}

#[test]
fn a_path_from_the_root_is_found_by_its_referer() {
    let (_site, server, host) = serving(&three_years());
    let from = |referer: &str, path| {
        send(
            server
                .request_on_host(HOME, &format!("{host}{path}"))
                .header("referer", referer),
        )
    };
    let page = format!("{host}/1998/http://a.example:81/deep/page.html");
    assert_eq!(
        from(&page, "/on.gif?a=b").header("location"),
        "/1998/http://a.example:81/on.gif?a=b"
    );
    assert_eq!(
        from(&page, "/1997/index.html").header("location"),
        "/1998/http://a.example:81/1997/index.html"
    );
    assert!(
        from(&page, "/on.gif")
            .header("cache-control")
            .starts_with("private")
    );
    assert_eq!(
        from("http://elsewhere.example/1998/http://a.example/", "/on.gif").status,
        404
    );
}

#[test]
fn the_landing_page_and_the_viewer_lead_to_the_start_page_under_a_bar() {
    let (site, server, host) = serving(&three_years());
    assert!(
        server
            .get("/works/w")
            .text()
            .split_once("<a class=\"button")
            .unwrap()
            .1
            .starts_with(" primary\" href=\"/works/w/replay\"")
    );
    assert_eq!(
        select(&server.get("/works/w/mets.xml").text(), "reference")[0],
        format!("{BASE}/works/w/replay")
    );
    let bar = server.get("/works/w/replay");
    assert!(
        bar.header("content-security-policy")
            .ends_with(&format!("frame-src {host}"))
    );
    for expected in [
        &format!("<iframe src=\"{host}/20080601120000/http://a.example/home\""),
        "Title w",
        "3 dates",
        "2001-06-01 at 14:00",
    ] {
        assert!(bar.text().contains(expected), "{expected}");
    }
    let foreign = server.get("/works/w/replay/2/http://a.example/?lang=de");
    assert!(
        foreign.status == 404
            && foreign.text().contains("Not archived")
            && foreign.header("set-cookie").is_empty()
    );
    drop(server);
    let off = Site::with(&[crawled("w", "Free", three_years().concat())]);
    let server = off.serve();
    assert!(
        server.get("/works/w/replay").status == 404
            && !server.all_about("w", HOME).contains("/replay")
    );
    assert!(site.ok(&["check", "archive/w"]).contains(
        "4 captures from 1998-06-01T11:00:00Z to 2008-06-01T12:00:00Z, starting at http://www.a.example/home"
    ));
}

#[test]
fn ruffle_comes_from_its_folder_and_nothing_else_does() {
    let mut site = replaying(&[crawled("w", "Free", three_years().concat())]);
    for path in [
        "ruffle/ruffle.js",
        "ruffle/core.wasm",
        "ruffle/package.json",
        "beside.js",
    ]
    .iter()
    {
        drop(site.write(path, path));
    }
    let server = site.set("replay.ruffle", "ruffle").serve();
    let get = |path| server.on_host(&format!("{}{path}", server.host_of("w", HOME)));
    assert!(
        get("/2/http://a.example/home")
            .text()
            .contains("<script src=\"/_metsgate/ruffle/ruffle.js\">")
    );
    assert_eq!(
        get("/_metsgate/ruffle/core.wasm").header("content-type"),
        "application/wasm"
    );
    assert_eq!(
        [
            "/_metsgate/ruffle/package.json",
            "/_metsgate/ruffle/..%2Fbeside.js"
        ]
        .map(|path| get(path).status),
        [404; 2]
    );
}

#[test]
fn an_image_is_found_under_any_query_but_a_page_is_not() {
    let records = ["logo.gif?0.1", "show.html?page=1"].map(|path| {
        response(
            &format!("http://a.example/{path}"),
            "19980101000000",
            "200 OK",
            "x",
        )
    });
    let (_site, server, host) = serving(&records);
    let asked = [
        "2/http://a.example/logo.gif?0.2",
        "2/http://a.example/logo.gif",
        "2id_/http://a.example/logo.gif",
        "2/http://a.example/show.html?page=2",
    ];
    assert_eq!(
        asked.map(|address| server.on_host(&format!("{host}/{address}")).status),
        [200, 200, 404, 404]
    );
}
