//! Finding one's way: collections, wholes, calendars, orders and the feed.

use crate::support::*;

fn links_after(page: &str, mark: &str) -> String {
    let ids = page
        .split(mark)
        .skip(1)
        .filter_map(|rest| rest.split_once("href=\"/works/")?.1.split('"').next());
    Vec::from_iter(ids).join(" ")
}

fn listed(server: &Server, from: u8, query: &str) -> String {
    links_after(
        &server.get_from(from, &format!("/?page=1&{query}")).text(),
        "<h2><a",
    )
}

fn dated(book: Book, date: &str) -> Book {
    book.add(
        "d",
        &format!("<originInfo><dateIssued>{date}</dateIssued></originInfo>"),
    )
}

fn issue(id: &str, rule: &str, day: &str) -> Book {
    dated(Book::new(id, rule, 1), day)
        .volume_of("paper")
        .edit("ID='work' TYPE='volume'", "ID='work' TYPE='issue'")
}

#[test]
fn volumes_stand_under_their_whole_and_lead_to_their_neighbours() {
    let site = Site::new();
    site.shelve(
        &Book::anchor("whole", "Free", &["z", "gone", "a"]),
        "shelf/whole",
    );
    for (id, rule, year) in [
        ("z", "Free", "1801"),
        ("gone", "Blocked", "1802"),
        ("a", "Domain", "1803"),
        ("late", "Free", "1800"),
    ] {
        site.shelve(
            &dated(Book::new(id, rule, 1).volume_of("whole"), year),
            &format!("shelf/{id}"),
        );
    }
    site.shelve(&dated(Book::new("single", "Free", 1), "1900"), "single");
    let server = site.serve();
    assert_eq!(
        [
            "",
            "from=1803&until=1850",
            "whole=whole&sort=year",
            "whole=gone"
        ]
        .map(|query| listed(&server, HOME, query)),
        ["single whole", "whole", "late z a", ""]
    );
    assert_eq!(
        links_after(
            &server.get("/?from=1803&until=1850").text(),
            "class=\"part\""
        ),
        "a"
    );
    let neighbours = |id: &str| {
        links_after(
            &server.get(&format!("/works/{id}")).text(),
            "class=\"kicker\"",
        )
    };
    assert_eq!(
        ["z", "a", "late", "single"].map(neighbours),
        ["a", "z late", "a", ""]
    );

    let items = |route: &str| {
        Vec::from_iter(
            server.get(route).json()["items"]
                .as_array()
                .unwrap()
                .iter()
                .map(|item| item["id"].as_str().unwrap().replace(BASE, "")),
        )
    };
    assert_eq!(
        items("/iiif/collection.json"),
        [
            "/collections/shelf/collection.json",
            "/iiif/single/manifest.json"
        ]
    );
    assert_eq!(
        items("/collections/shelf/collection.json"),
        ["/iiif/whole/collection.json"]
    );
    assert_eq!(
        items("/iiif/whole/collection.json"),
        ["z", "a", "late"].map(|id| format!("/iiif/{id}/manifest.json"))
    );
    assert_eq!(server.get("/iiif/single/collection.json").status, 404);
}

#[test]
fn works_that_are_each_others_whole_stay_in_the_list() {
    let site = Site::new();
    site.shelve(&Book::new("a", "Free", 1).volume_of("b"), "a");
    site.shelve(&Book::new("b", "Free", 1).volume_of("a"), "b");
    assert_eq!(listed(&site.serve(), HOME, ""), "a b");
}

#[test]
fn calendars_collections_and_feeds_reveal_no_work_that_is_withheld_or_hidden() {
    let mut site = Site::new();
    site.set("access.restricted_metadata", "hidden");
    site.shelve(
        &Book::anchor("paper", "Free", &[]).edit("multivolume_work", "newspaper"),
        "press/paper",
    );
    for (id, rule, day) in [
        ("morning", "Free", "1901-12-31"),
        ("night", "Free", "1901-12-31"),
        ("hidden", "Domain", "1902-01-01"),
        ("blocked", "Blocked", "1903-01-01"),
        ("later", "Free", "1904-02-29"),
    ] {
        site.shelve(&issue(id, rule, day), &format!("press/{id}"));
    }
    site.shelve(&Book::new("diary", "Domain", 1), "private papers/diary");
    let server = site.serve();
    let calendar = |from, year: &str| {
        let page = server.get_from(from, &format!("/works/paper?year={year}"));
        assert!(page.header("cache-control").starts_with("private"));
        let page = page.text();
        let years = page
            .split("#calendar")
            .filter_map(|before| Some(before.rsplit_once("?year=")?.1));
        let years = Vec::from_iter(years.filter(|year| year.len() == 4)).join(" ");
        (
            years,
            page.split_once("<div class=\"months\">")
                .unwrap()
                .1
                .split_once("</div>")
                .unwrap()
                .0
                .to_owned(),
        )
    };
    let (years, months) = calendar(HOME, "1");
    assert_eq!(
        (&*years, &*links_after(&months, "<a ")),
        ("1901 1904", "morning night")
    );
    assert!(
        months.contains("December 1901")
            && months.contains("<td>30</td><td><a href=\"/works/morning\""),
        "{months}"
    );
    assert_eq!(
        (
            links_after(&calendar(HOME, "1902").1, "<a "),
            links_after(&calendar(CAMPUS, "1902").1, "<a ")
        ),
        ("morning night".into(), "hidden".into())
    );
    let neighbours = |from| {
        links_after(
            &server.get_from(from, "/works/night").text(),
            "class=\"kicker\"",
        )
    };
    assert_eq!(
        [HOME, CAMPUS].map(neighbours),
        ["morning later", "morning hidden"]
    );

    for route in [
        "/",
        "/collections",
        "/feed.atom",
        "/iiif/collection.json",
        "/iiif/paper/collection.json",
        "/works/paper",
    ] {
        let [at_home, on_campus] = [HOME, CAMPUS].map(|from| server.get_from(from, route).text());
        assert!(
            ["/hidden", "papers", "diary"]
                .iter()
                .all(|mark| !at_home.contains(mark))
                && at_home != on_campus,
            "{route}"
        );
        assert!(
            !on_campus.contains("blocked") && !on_campus.contains("1903"),
            "{route}"
        );
    }
    assert_eq!(
        [HOME, CAMPUS].map(|from| server
            .get_from(from, "/collections/private%20papers")
            .status),
        [404, 200]
    );
    assert!(
        server
            .get("/collections")
            .text()
            .contains("1 work, 3 issues")
    );
}

#[test]
fn a_name_leads_to_that_persons_works() {
    let named = |id: &str, name: &str| {
        Bag::new(id, "Free").mods(&format!(
            "<mods:name><mods:namePart>{name}</mods:namePart></mods:name>"
        ))
    };
    let server_site = Site::with(&[
        named("a", "Muster, Erna"),
        named("b", "Erna Muster"),
        named("c", "Muster, Ernas Bruder"),
    ]);
    let server = server_site.serve();
    let page = server.get("/works/a").text();
    let query = page
        .split_once("href=\"/?person=")
        .unwrap()
        .1
        .split('"')
        .next()
        .unwrap();
    assert_eq!(
        ["", "&q=b", "&q=c"].map(|more| listed(&server, HOME, &format!("person={query}{more}"))),
        ["a b", "b", ""]
    );
}

#[test]
fn a_work_is_news_when_it_comes_and_when_it_opens_but_not_when_it_is_edited() {
    let wall = (chrono::Utc::now() + chrono::Duration::seconds(8))
        .format("Moving Wall frei ab %Y-%m-%dT%H:%M:%SZ")
        .to_string();
    let site = Site::with(&[Bag::new("walled", &wall), Bag::new("edited", "Free")]);
    site.ok(&["sync"]);
    next_second();
    site.put(&Bag::new("later", "Free"), "later");
    site.put(&Bag::titled("edited", "Better title", "Free"), "edited");
    site.ok(&["sync"]);
    next_second();
    let server = site.serve();
    let entries = || {
        Vec::from_iter(
            select(&server.get("/feed.atom").text(), "id")
                .iter()
                .skip(1)
                .map(|id| id.replace(BASE, "")),
        )
    };
    let all = eventually("the wall falls", || {
        Some(entries()).filter(|all| all.concat().contains("#opened"))
    });
    let at = |id: &str| {
        all.iter()
            .position(|entry| entry.starts_with(&format!("/works/{id}")))
            .unwrap()
    };
    assert!(
        at("later") < at("edited")
            && at("walled") < at("edited")
            && all[at("walled")].contains("#opened"),
        "{all:?}"
    );
    assert!(listed(&server, HOME, "sort=newest").ends_with("edited"));
}

#[test]
fn turning_epicur_on_moves_no_other_datestamp() {
    let urn = "<mods:identifier>https://nbn-resolving.org/urn:nbn:de:0000-17</mods:identifier>";
    let mut site = Site::with(&[
        Bag::new("named", "Free").mods(urn),
        Bag::new("plain", "Free"),
    ]);
    let stamps = |server: &Server| {
        ["mets", "marcxml", "oai_dc"].map(|prefix| headers(&server.record("named", prefix)))
    };
    let server = site.serve();
    assert!(
        server
            .record("named", "epicur")
            .contains("cannotDisseminateFormat")
            && server.get("/works/named/epicur.xml").status == 404
    );
    let before = stamps(&server);
    drop(server);
    next_second();
    let server = site.set("oai.epicur", "true").serve();
    let list = server.oai("verb=ListRecords&metadataPrefix=epicur");
    assert_eq!(
        select(&list, "identifier")[1..],
        ["urn:nbn:de:0000-17".into(), format!("{BASE}/works/named")]
    );
    assert_eq!(stamps(&server), before);
}
