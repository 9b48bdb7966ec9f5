use crate::support::*;

#[test]
fn metadata_stays_text_and_only_web_urls_become_links() {
    let title =
        "&lt;/script&gt;&lt;script&gt;alert(1)&lt;/script&gt; \" onload=\"x&#13;&#10;Set-Cookie: a";
    let name = "<mods:name valueURI='javascript:alert(1)'><mods:namePart>&lt;img src=x&gt;</mods:namePart></mods:name>";
    let site = Site::with(&[Bag::titled("w", title, "Free")
        .live("javascript:alert(1)")
        .mods(name)
        .file("source code", "data/a'b.txt", "x")]);
    let server = site.serve();
    for route in [
        "/",
        "/works/w",
        "/works/w/read",
        "/?q=%22%3E%3Cscript%3Ealert(1)",
        "/?language=%3Cscript%3Ealert",
    ] {
        let answer = server.get(route);
        assert!(
            ["<script>alert", "javascript:", "<img src=x", " \" onload"]
                .iter()
                .all(|markup| !answer.text().contains(markup)),
            "{route}"
        );
        assert!(
            answer
                .header("content-security-policy")
                .starts_with("default-src 'none'; script-src 'self';")
                && answer.header("set-cookie").is_empty()
        );
    }
    let page = server.get("/works/w").text();
    let json: serde_json::Value = serde_json::from_str(
        page.split("ld+json\">")
            .nth(1)
            .unwrap()
            .split("</script>")
            .next()
            .unwrap(),
    )
    .unwrap();
    assert_eq!(
        json["name"],
        "</script><script>alert(1)</script> \" onload=\"x Set-Cookie: a"
    );
}

#[test]
fn the_landing_page_tells_each_caller_where_they_stand() {
    let author = "<mods:name valueURI='https://d-nb.info/gnd/000000000'><mods:namePart>Muster, M.</mods:namePart><mods:role><mods:roleTerm>creator</mods:roleTerm></mods:role></mods:name>";
    let mut site = Site::with(&[
        Bag::new("domain", "Domain").mods(author),
        Bag::new("wall", "Moving Wall 2090-12-31"),
        Bag::new("demand", "on Demand"),
    ]);
    site.write("own.css", "body {}");
    site.set("owner.contact", "ask@archive.example")
        .set("site.imprint_url", "https://archive.example/impressum")
        .set("site.stylesheet", "own.css");
    let server = site.serve();
    for (from, route, words) in [
        (HOME, "/works/domain", "You are not on campus"),
        (CAMPUS, "/works/domain", "You are on campus"),
        (
            HOME,
            "/works/domain",
            "href=\"https://d-nb.info/gnd/000000000\">GND</a>",
        ),
        (HOME, "/works/wall", "ends on 2090-12-31"),
        (HOME, "/works/wall?lang=de", "endet am 31.12.2090"),
        (HOME, "/works/wall/read", "Please come back then"),
        (HOME, "/works/demand/files/x", "mailto:ask@archive.example"),
        (HOME, "/works/demand/dc.xml", "Contact: ask@archive.example"),
        (HOME, "/nowhere", "https://archive.example/impressum"),
        (HOME, "/", "/static/custom.css"),
        (HOME, "/static/custom.css", "body {}"),
        (
            HOME,
            "/works/wall",
            "<meta property=\"og:image\" content=\"http://gateway.example/works/wall/card.jpg\">",
        ),
        (
            HOME,
            "/robots.txt",
            "Sitemap: http://gateway.example/sitemap.xml",
        ),
        (
            HOME,
            "/sitemap.xml",
            "<loc>http://gateway.example/works/wall</loc>",
        ),
    ] {
        assert!(
            server.get_from(from, route).text().contains(words),
            "{words} in {route}"
        );
    }
    let language = |name: &str, value: &str| {
        send(server.request(HOME, "/").header(name, value))
            .text()
            .contains("<html lang=\"de\">")
    };
    assert_eq!(
        [
            language("accept-language", "fr, en;q=0.5, de-AT;q=0.8"),
            language("accept-language", "en, de"),
            language("cookie", "lang=de")
        ],
        [true, false, true]
    );
    assert!(
        server
            .get("/works/wall")
            .header("link")
            .contains("<http://gateway.example/works/wall/mets.xml>; rel=\"describedby\"")
    );
}

#[test]
fn a_container_of_50000_entries_is_shown_a_part_at_a_time() {
    let site = Site::new();
    let mut tree = Bag::new("w", "Free")
        .file("source code", "data/source.zip", "PK")
        .tree();
    let entries: String = (0..50_000)
        .map(|number| {
            format!(
                "<file name='d{}/f{number}.txt'><size>1</size></file>",
                number / 25_000
            )
        })
        .collect();
    tree.insert(
        "source.zip_structmd.xml".into(),
        format!("<fileMap>{entries}</fileMap>").into(),
    );
    bag::write(&tree, &site.path("archive/w"));
    let server = site.serve();
    let landing = server.get("/works/w").text();
    assert!(
        landing.len() < 30_000
            && landing.contains("50,000 files")
            && landing.contains("contents/data/source.zip?folder=d1%2F")
    );
    let folder = |from: usize| {
        server
            .get(&format!(
                "/works/w/contents/data/source.zip?folder=d1%2F&from={from}"
            ))
            .text()
    };
    assert!(
        folder(0).contains("from=1000\"")
            && folder(24_000).contains("f49999.txt")
            && !folder(24_000).contains("More")
    );
}

#[test]
fn the_player_may_read_campus_crawls_from_campus_and_nothing_else() {
    let mut site = Site::with(&[Bag::new("w", "Domain").live("http://site.example/?a=1")]);
    let server = site
        .set(
            "links.replay",
            "https://player.example/?source={warc_url}#url={live_url}",
        )
        .serve();
    let link = "https://player.example/?source=http%3A%2F%2Fgateway.example%2Fworks%2Fw%2Ffiles%2Fdata%2Fcrawl.warc.gz#url=http%3A%2F%2Fsite.example%2F%3Fa%3D1";
    assert!(
        server.get_from(CAMPUS, "/works/w").text().contains(link)
            && !server.get("/works/w").text().contains("player.example")
    );
    let allowed = |from, route: &str| {
        let answer = send(
            server
                .request(from, route)
                .header("origin", "https://player.example"),
        );
        answer.status == 200
            && answer.header("access-control-allow-origin") == "https://player.example"
    };
    assert_eq!(
        [
            allowed(CAMPUS, &crawl("w")),
            allowed(HOME, &crawl("w")),
            allowed(CAMPUS, "/works/w/files/data/shot.png")
        ],
        [true, false, false]
    );
}

#[test]
fn a_path_prefix_is_in_every_link_and_may_be_stripped_by_a_proxy() {
    let mut site = Site::with(&[Bag::new("w", "Free")]);
    let server = site
        .set("server.base_url", "https://archive.example/net/lit/")
        .serve();
    for route in [
        "/net/lit/works/w",
        "/works/w",
        "/net/lit",
        "/net/lit/works/w/read",
    ] {
        let page = server.get(route).text();
        assert!(
            page.matches("=\"/").count() > 4
                && page.matches("=\"/").count() == page.matches("=\"/net/lit/").count(),
            "{route}"
        );
    }
    assert_eq!(
        select(&server.get("/net/lit/oai?verb=Identify").text(), "baseURL"),
        ["https://archive.example/net/lit/oai"]
    );
}
