use crate::support::*;

/// ID, rule, whether it is described, and whether its files open at home and on campus.
const RULES: [(&str, &str, bool, [bool; 2]); 11] = [
    ("free", "Free", true, [true, true]),
    (
        "fallen",
        "Moving Wall frei ab 2020-08-31",
        true,
        [true, true],
    ),
    ("recent", "Recent", true, [true, true]),
    ("domain", "Domain", true, [false, true]),
    (
        "wall",
        "Moving Wall released from 2090-12-31",
        true,
        [false, false],
    ),
    ("undated", "Moving Wall", true, [false, false]),
    ("demand", "on Demand", true, [false, false]),
    ("blocked", "Blocked", false, [false, false]),
    ("empty", "", false, [false, false]),
    ("prose", "free in the reading room", false, [false, false]),
    ("unstated", "", false, [false, false]),
];

const DESCRIPTION: [&str; 9] = [
    "/works/ID",
    "/works/ID/mets.xml",
    "/works/ID/mods.xml",
    "/works/ID/dc.xml",
    "/works/ID/edm.xml",
    "/works/ID/card.jpg",
    "/works/ID/card-thumb.jpg",
    "/iiif/ID/manifest.json",
    "/works/ID/view",
];
const CONTENT: [&str; 8] = [
    "/works/ID/files/data/crawl.warc.gz",
    "/works/ID/files/data/shot.png",
    "/works/ID/pages/1/default.jpg",
    "/works/ID/pages/1/thumb.jpg",
    "/works/ID/read",
    "/works/ID/contents/data/source.zip",
    "/iiif/ID/1/info.json",
    "/iiif/ID/1/0,0,8,8/max/0/default.jpg",
];

fn every_rule() -> Site {
    let site = Site::new();
    for (number, (id, rule, ..)) in RULES.into_iter().enumerate() {
        let mut bag = Bag::new(id, rule).file("source code", "data/source.zip", "PK");
        if id == "unstated" {
            bag.rights.clear();
        }
        let mut tree = bag.tree();
        tree.insert(
            "source.zip_structmd.xml".into(),
            b"<fileMap><file name='inner-name.txt'><size>1</size></file></fileMap>".into(),
        );
        bag::write(
            &tree,
            &site.path(&format!("archive/{id}{}", FORMS[number % FORMS.len()])),
        );
    }
    site
}

fn names_a_file(text: &str) -> bool {
    [
        "crawl.warc",
        "shot.png",
        "inner-name",
        "source.zip",
        "/pages/1/",
        "secret of",
    ]
    .iter()
    .any(|name| text.contains(name))
}

#[test]
fn every_rule_holds_on_every_route_on_and_off_campus_with_cold_and_warm_caches() {
    let site = every_rule();
    let server = site.serve();
    // The campus goes first, so that the caches hold what the public must not get.
    for from in [CAMPUS, HOME, CAMPUS, HOME] {
        for (id, _, is_described, opens) in RULES {
            let may_open = opens[usize::from(from == CAMPUS)];
            let is_open = opens[0];
            for route in DESCRIPTION.iter().chain(&CONTENT) {
                let answer = server.get_from(from, &route.replace("ID", id));
                let context = format!("{route} of {id} from {from}");
                let expected = match () {
                    _ if !is_described => 404,
                    _ if route.ends_with("view") => 302,
                    _ if DESCRIPTION.contains(route) || may_open => 200,
                    _ => 403,
                };
                assert_eq!(answer.status, expected, "{context}");
                if !is_described {
                    assert_eq!(
                        answer.body,
                        server.get_from(from, &route.replace("ID", "unknown")).body,
                        "{context}"
                    );
                }
                let is_record = route.ends_with(".xml");
                assert!(
                    !names_a_file(&answer.text()) || is_open || (may_open && !is_record),
                    "{context}"
                );
                if !is_open && !is_record && !route.contains("card") {
                    assert!(
                        answer.header("cache-control").starts_with("private"),
                        "{context}"
                    );
                    assert_eq!(
                        answer.header("access-control-allow-origin"),
                        VIEWER,
                        "{context}"
                    );
                } else if expected == 200 {
                    assert_eq!(
                        (
                            answer.header("cache-control"),
                            answer.header("access-control-allow-origin")
                        ),
                        ("public, max-age=300", "*"),
                        "{context}"
                    );
                    assert!(!answer.header("etag").is_empty(), "{context}");
                }
            }
        }
    }
    assert_eq!(
        server.get_from(CAMPUS, &crawl("domain")).text(),
        "secret of Title domain."
    );
    assert_eq!(server.ids("&set=open_access"), "fallen free recent");
    assert_eq!(
        server.ids("&set=restricted_access"),
        "demand domain undated wall"
    );
    for prefix in ["mets", "mods", "oai_dc", "edm"] {
        assert!(!names_a_file(&server.oai(&format!(
            "verb=ListRecords&metadataPrefix={prefix}&set=restricted_access"
        ))));
    }
    for (id, ..) in RULES.iter().filter(|rule| !rule.2) {
        assert_eq!(
            select(&server.record(id, "mets"), "error@code"),
            ["idDoesNotExist"]
        );
        assert_eq!(
            select(
                &server.oai(&format!(
                    "verb=ListMetadataFormats&identifier=oai:archive.example.org:{id}"
                )),
                "error@code"
            ),
            ["idDoesNotExist"]
        );
        assert_eq!(server.get(&format!("/resolve?id={id}")).status, 404);
        assert!(["/", "/?q=title", "/sitemap.xml"].iter().all(|route| {
            !server
                .get_from(CAMPUS, route)
                .text()
                .contains(&format!("/works/{id}"))
        }));
    }
    assert!(server.get("/").text().contains("7 works"));
}

#[test]
fn no_header_or_method_gets_past_a_refusal() {
    let site = Site::with(&[Bag::new("domain", "Domain")]);
    let server = site.serve();
    let route = crawl("domain");
    let tag = server.get_from(CAMPUS, &route).header("etag").to_owned();
    for (name, value) in [
        ("if-none-match", tag.as_str()),
        ("range", "bytes=0-3"),
        ("x-forwarded-for", "127.0.0.2"),
        ("forwarded", "for=127.0.0.2"),
        ("x-real-ip", "127.0.0.2"),
    ] {
        assert_eq!(
            send(server.request(HOME, &route).header(name, value)).status,
            403,
            "{name}"
        );
    }
    assert_eq!(
        send(client(HOME).head(format!("{}{route}", server.url))).status,
        403
    );
    assert_eq!(
        server.get("/works/domain/files/no-such-file").body,
        server.get(&route).body
    );
    assert_eq!(
        send(
            server
                .request(CAMPUS, &route)
                .header("origin", "https://other.example")
        )
        .header("access-control-allow-origin"),
        VIEWER
    );

    send(
        server
            .request(CAMPUS, &route)
            .header("x-forwarded-for", "192.0.2.1"),
    );
    eventually("the warning", || {
        server
            .log()
            .contains("list it in server.trusted_proxies")
            .then_some(())
    });
    let through_proxy = |client: &str| {
        send(
            server
                .request(PROXY, &route)
                .header("x-forwarded-for", client),
        )
        .status
    };
    assert_eq!(
        [
            "127.0.0.2",
            "192.0.2.1, 2001:db8::7",
            "::ffff:127.0.0.2, 127.0.0.3"
        ]
        .map(through_proxy),
        [200; 3]
    );
    assert_eq!(
        [
            "127.0.0.2, 192.0.2.1",
            "127.0.0.2, unknown",
            "127.0.0.3",
            ""
        ]
        .map(through_proxy),
        [403; 4]
    );
}

#[test]
fn a_ticket_opens_one_mets_and_nothing_else() {
    let site = Site::with(&[Bag::new("a", "Domain"), Bag::new("b", "Domain")]);
    let server = site.serve();
    let mets_url = |from| {
        let target = url::Url::parse(
            server
                .get_from(from, "/works/a/view?page=2")
                .header("location"),
        )
        .unwrap();
        assert_eq!(
            (
                target.host_str(),
                target.query_pairs().nth(1).unwrap().1.as_ref()
            ),
            (Some("dfg-viewer.de"), "2")
        );
        target.query_pairs().next().unwrap().1.into_owned()
    };
    assert_eq!(mets_url(HOME), format!("{BASE}/works/a/mets.xml?viewer=1"));
    let url = mets_url(CAMPUS);
    let ticket = url.split_once('?').unwrap().1;
    let mets = server.get(&url);
    assert!(
        mets.text().contains("/works/a/pages/1/default.jpg")
            && mets.header("cache-control").starts_with("private")
    );
    for other in [
        format!("/works/b/mets.xml?{ticket}"),
        format!("{url}x"),
        "/works/a/mets.xml".into(),
        format!("/works/a/mods.xml?{ticket}"),
        format!("/works/a?{ticket}"),
    ] {
        assert!(!names_a_file(&server.get(&other).text()), "{other}");
    }
    assert_eq!(
        server
            .get(&format!("/works/a/pages/1/default.jpg?{ticket}"))
            .status,
        403
    );

    site.put(&Bag::new("a", "on Demand"), "a");
    site.ok(&["sync"]);
    server.catch_up();
    assert!(!names_a_file(&server.get(&url).text()));
    server.get("/last-request");
    eventually("the log", || {
        server.log().contains("/last-request").then_some(())
    });
    assert!(!server.log().contains(ticket.rsplit('.').next().unwrap()));
}

#[test]
fn a_grant_opens_one_work_until_it_is_revoked() {
    let site = Site::with(&[
        Bag::new("a", "on Demand"),
        Bag::new("b", "on Demand"),
        Bag::new("domain", "Domain"),
    ]);
    let server = site.serve();
    assert_eq!(
        ["domain", "unknown"].map(|id| site.run(&["grant", id, "--days", "1"]).code),
        [1, 1]
    );
    let link = site
        .ok(&["grant", "a", "--days", "2", "--reason", "for a thesis"])
        .trim()
        .to_owned();
    let secret = link.rsplit('=').next().unwrap();
    server.await_status(&format!("{}?grant={secret}", crawl("a")), 200);
    let landing = server.get(&link);
    assert_eq!(
        (
            landing.header("referrer-policy"),
            landing.header("cache-control")
        ),
        ("no-referrer", "private, no-cache")
    );
    assert!(landing.text().contains("crawl.warc.gz") && !landing.text().contains(secret));
    let cookie = landing.header("set-cookie").split(';').next().unwrap();
    let with_cookie = |route: &str| send(server.request(HOME, route).header("cookie", cookie));
    assert_eq!(
        [
            crawl("a"),
            "/iiif/a/1/info.json".into(),
            crawl("b"),
            crawl("domain")
        ]
        .map(|route| with_cookie(&route).status),
        [200, 200, 403, 403]
    );
    assert!(!names_a_file(&with_cookie("/works/a/mets.xml").text()));
    assert_eq!(server.get(&crawl("a")).status, 403);

    for (rule, status) in [("Domain", 403), ("on Demand", 200)] {
        site.put(&Bag::new("a", rule), "a");
        site.ok(&["sync"]);
        server.catch_up();
        assert_eq!(with_cookie(&crawl("a")).status, status);
    }
    assert!(site.ok(&["revoke", "a"]).contains("1 link"));
    server.await_status(&format!("{}?grant={secret}", crawl("a")), 403);
    let journal = site.ok(&["journal"]);
    assert!(
        journal.contains("revoke  a") && journal.contains("for a thesis"),
        "{journal}"
    );
    assert!(!server.log().contains(secret) && !server.staff("/").contains(secret));
}

#[test]
fn recent_opens_only_the_newest_crawl_within_and_across_packages() {
    let old = Bag::new("old", "Recent")
        .live("http://www.site.example/")
        .dated("crawl", "data/2012.warc", "2012-01-01", "x")
        .dated("crawl", "data/log.txt", "", "x");
    let undated = Bag::new("undated", "Recent").dated("crawl", CRAWL, "", "x");
    let site = Site::with(&[
        old.dated("screenshot", "data/2012.png", "2015-05-31", bag::IMAGE),
        undated,
    ]);
    let server = site.serve();
    let statuses = || {
        [
            "crawl.warc.gz",
            "shot.png",
            "2012.warc",
            "2012.png",
            "log.txt",
        ]
        .map(|name| server.get(&format!("/works/old/files/data/{name}")).status)
    };
    assert_eq!(statuses(), [200, 200, 403, 403, 403]);
    assert!(
        [
            "/works/old",
            "/works/old/mets.xml",
            "/iiif/old/manifest.json"
        ]
        .iter()
        .all(|route| !server.get(route).text().contains("2012."))
    );
    assert_eq!(
        [
            server.get("/works/old/pages/2/default.jpg").status,
            server.get("/works/undated/files/data/shot.png").status
        ],
        [403, 403]
    );

    let newer = site.put(
        &Bag::new("new", "Recent")
            .live("https://site.example")
            .dated("crawl", CRAWL, "2016-01-01", "x"),
        "new",
    );
    site.ok(&["sync"]);
    assert_eq!(
        (
            server.ids("&set=open_access"),
            statuses(),
            server.get("/works/old").status
        ),
        ("new -old".into(), [403; 5], 200)
    );
    bag::remove(&newer);
    site.ok(&["sync"]);
    assert_eq!(server.ids("&set=open_access"), "-new old");
}

#[test]
fn two_packages_with_one_id_publish_the_newer_under_both_rules() {
    let site = Site::new();
    site.put(
        &Bag {
            made: "2020-01-01",
            ..Bag::titled("w", "Newer", "Free")
        },
        "a",
    );
    site.put(&Bag::titled("w", "Older", "Domain"), "b.zip");
    // However many packages lie between them, a blocked work is not public for a moment.
    site.put(&Bag::new("twice", "Free"), "c");
    for number in 0..140 {
        drop(site.write(&format!("archive/d/{number}.xml"), "<other/>"));
    }
    site.put(&Bag::new("twice", "Blocked"), "e");
    let server = site.serve();
    assert_eq!(
        (
            server.get(&crawl("w")).status,
            server.get_from(CAMPUS, &crawl("w")).text()
        ),
        (403, "secret of Newer.".into())
    );
    assert_eq!(server.ids(""), "w");
    let findings = site.status("w")["findings"].to_string();
    assert!(
        findings.contains("id-duplicate")
            && findings.contains("archive/a and ")
            && findings.contains("b.zip"),
        "{findings}"
    );
}

#[test]
fn the_campus_may_pass_a_dated_wall_if_that_is_set() {
    let mut site = Site::with(&[
        Bag::new("wall", "Moving Wall 2090-01-01"),
        Bag::new("undated", "Moving Wall 01/02/2020"),
    ]);
    let server = site.set("access.before_wall", "campus").serve();
    let statuses = [(CAMPUS, "wall"), (HOME, "wall"), (CAMPUS, "undated")]
        .map(|(from, id)| server.get_from(from, &crawl(id)).status);
    assert_eq!(statuses, [200, 403, 403]);
    assert_eq!(site.status("wall")["opens"], "2090-01-01");
    assert!(
        site.status("undated")["findings"]
            .to_string()
            .contains("either way round")
    );
}

#[test]
fn hidden_metadata_shows_a_work_only_to_those_who_may_open_it() {
    let mut site = every_rule();
    let server = site.set("access.restricted_metadata", "hidden").serve();
    assert_eq!(server.ids(""), "fallen free recent");
    for route in DESCRIPTION
        .iter()
        .chain(&CONTENT)
        .chain(&["/resolve?id=ID"])
    {
        let on_campus = server.get_from(CAMPUS, &route.replace("ID", "domain"));
        assert!(
            on_campus.status < 400 && on_campus.header("cache-control").starts_with("private"),
            "{route}"
        );
        let unknown = server.get(&route.replace("ID", "unknown")).body;
        for (from, id) in [(HOME, "domain"), (CAMPUS, "wall"), (CAMPUS, "demand")] {
            assert_eq!(
                server.get_from(from, &route.replace("ID", id)).body,
                unknown,
                "{route} of {id}"
            );
        }
    }
    assert!(
        server.get("/").text().contains("3 works")
            && server.get_from(CAMPUS, "/").text().contains("4 works")
    );
    assert!(
        server.get("/?q=domain").text().contains("0 works")
            && !server
                .get_from(CAMPUS, "/sitemap.xml")
                .text()
                .contains("domain")
    );
}
