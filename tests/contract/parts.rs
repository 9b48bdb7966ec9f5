//! `access.parts = "separate"`: a restricted part closes only itself.

use crate::support::book::condition;
use crate::support::*;

fn separate(books: &[(&str, Book)]) -> Site {
    let mut site = Site::new();
    for (name, book) in books.iter() {
        drop(site.shelve(book, name));
    }
    site.set("access.parts", "separate");
    site
}

/// Page 1 is free, 2 for the campus, 3 blocked, 4 on demand and 5 behind a wall.
fn one_of_each() -> Book {
    let book = Book::new("w", "Free", 5).file("DOWNLOAD", "all.pdf", "%PDF");
    let book = book
        .chapter("Campus", "Domain", &[2])
        .chapter("Secret", "Blocked", &[3]);
    book.chapter("Request", "on Demand", &[4])
        .chapter("Later", "Moving Wall 2090-01-01", &[5])
}

fn routes_to_page(number: usize) -> [String; 7] {
    [
        format!("/works/w/pages/{number}/default.jpg"),
        format!("/works/w/pages/{number}/thumb.jpg"),
        format!("/works/w/files/{number}.png"),
        format!("/works/w/files/alto/{number}.xml"),
        format!("/iiif/w/{number}/info.json"),
        format!("/iiif/w/{number}/full/max/0/default.jpg"),
        format!("/iiif/w/{number}/0,0,8,8/max/0/default.jpg"),
    ]
}

/// The pages whose image or text a document names.
fn pages_named(document: &str) -> Vec<usize> {
    let names = |n: &usize| {
        [
            format!("/pages/{n}/"),
            format!("/{n}.png"),
            format!("alto/{n}.xml"),
            format!("/iiif/w/{n}"),
        ]
    };
    (1..=5)
        .filter(|n| names(n).iter().any(|name| document.contains(name)))
        .collect()
}

#[test]
fn each_page_has_its_own_rule_and_headers_on_every_route() {
    let site = separate(&[("w", one_of_each())]);
    let server = site.serve();
    let grant = site
        .ok(&["grant", "w", "--days", "1"])
        .trim()
        .rsplit_once('?')
        .unwrap()
        .1
        .to_owned();
    server.catch_up();
    // Those who may have more go first, so that the caches hold what the public must not get.
    for (from, query, open) in [
        (CAMPUS, "", [1, 2]),
        (HOME, &*grant, [1, 4]),
        (HOME, "", [1, 1]),
    ] {
        for (page, route) in
            (1..=5).flat_map(|page| routes_to_page(page).map(|route| (page, route)))
        {
            let answer = server.get_from(from, &format!("{route}?{query}"));
            assert_eq!(
                answer.status,
                if open.contains(&page) { 200 } else { 403 },
                "{route} from {from}"
            );
            let expected = if page == 1 && query.is_empty() {
                ("public, max-age=300", "*")
            } else {
                ("private, no-cache", VIEWER)
            };
            assert_eq!(
                (
                    answer.header("cache-control"),
                    answer.header("access-control-allow-origin")
                ),
                expected,
                "{route}"
            );
        }
        for route in ["/works/w", "/works/w/read", "/iiif/w/manifest.json"] {
            let answer = server.get_from(from, &format!("{route}?{query}"));
            let mut expected = open.to_vec();
            expected.dedup();
            assert_eq!(
                (pages_named(&answer.text()), answer.header("cache-control")),
                (expected, "private, no-cache"),
                "{route}"
            );
            assert!(
                !answer.text().contains("Secret") && !answer.text().contains("all.pdf"),
                "{route}"
            );
        }
        assert_eq!(
            server
                .get_from(from, &format!("/works/w/files/all.pdf?{query}"))
                .status,
            403
        );
        let found = server
            .get_from(from, &format!("/works/w/sru?query=secret&{query}"))
            .text();
        assert_eq!(select(&found, "page@id"), ["1"]);
    }
    let status = site.status("w");
    assert_eq!(
        [
            &status["state"],
            &status["closed_pages"],
            &status["closed_files"]
        ]
        .map(|value| value.to_string()),
        ["\"open\"", "4", "9"]
    );
    assert_eq!(server.ids("&set=open_access"), "w");
}

#[test]
fn a_closed_page_keeps_its_place_and_says_why() {
    let site = separate(&[("w", one_of_each())]);
    let server = site.serve();
    let viewer_mets = |from| {
        let target =
            url::Url::parse(server.get_from(from, "/works/w/view").header("location")).unwrap();
        server.get(&target.query_pairs().next().unwrap().1).text()
    };
    for (from, open) in [(CAMPUS, &[1, 2][..]), (HOME, &[1])] {
        let mets = viewer_mets(from);
        assert_eq!(
            (pages_named(&mets), select(&mets, "div@ORDER").len()),
            (open.to_vec(), 5)
        );
        assert_eq!(
            select(&mets, "title"),
            ["Title w", "Campus", "Request", "Later"]
        );
        for url in select(&mets, "FLocat@href")
            .iter()
            .filter(|url| url.ends_with(".jpg"))
        {
            drop(server.get_from(from, url).image());
        }
    }
    assert_eq!(
        server.get_from(CAMPUS, "/works/w/mets.xml?viewer=1").text(),
        viewer_mets(HOME)
    );
    assert_eq!(
        server.get("/iiif/w/manifest.json").json()["items"][4]["summary"]["en"][0],
        "The embargo on this part ends on 2090-01-01."
    );
    for (page, why) in [
        (2, "You are not on campus."),
        (3, "does not show this part"),
        (4, "opens this part on request"),
    ] {
        for route in [
            format!("/works/w/read?page={page}"),
            format!("/works/w/files/{page}.png"),
        ] {
            assert!(server.get(&route).text().contains(why), "{route}");
        }
    }
    assert!(
        server
            .get("/works/w/read?page=2&lang=de")
            .text()
            .contains("Dieser Teil ist nur im Netz des Archivs")
    );
}

#[test]
fn hidden_metadata_hides_a_closed_section_from_those_who_may_not_open_it() {
    let mut site = separate(&[("w", one_of_each())]);
    let server = site.set("access.restricted_metadata", "hidden").serve();
    let titles = |from| {
        ["Campus<", "Secret", "Request", "Later"]
            .map(|title| server.all_about("w", from).contains(title))
    };
    assert_eq!(
        (titles(HOME), titles(CAMPUS)),
        ([false; 4], [true, false, false, false])
    );
}

#[test]
fn a_statement_covers_the_files_that_its_subject_has() {
    let blocked = condition("Blocked");
    let files = [
        "1.png",
        "2.png",
        "alto/2.xml",
        "3.png",
        "master.png",
        "one.pdf",
        "two.pdf",
        "all.pdf",
    ];
    let book = || {
        let book = Book::new("w", "Free", 3).rights("r", &blocked).file(
            "MASTER",
            "master.png",
            bag::IMAGE,
        );
        let book = ["one.pdf", "two.pdf", "all.pdf"]
            .into_iter()
            .fold(book, |book, name| book.file("DOWNLOAD", name, "%PDF"));
        book.edit("<fptr FILEID='image1'/>", "<fptr FILEID='master.png'/><fptr FILEID='image1'/>")
            .add("work", "<div ID='one'><fptr FILEID='one.pdf'/></div><div ID='two'><fptr FILEID='two.pdf'/><div ID='sub'/></div>")
            .add("links", "<smLink from='one' to='p1'/><smLink from='two' to='p2'/><smLink from='sub' to='p3'/>")
    };
    let by_link_group = "<smLinkGrp><smLocatorLink href='#sub' label='a'/><smLocatorLink href='#p3' label='b'/><smArcLink from='a' to='b'/></smLinkGrp>";
    let named = |id: &str| book().mark(id, "ADMID='r'");
    let books = [
        (named("two"), "2.png alto/2.xml 3.png two.pdf all.pdf"),
        (named("sub"), "3.png two.pdf all.pdf"),
        (
            named("sub").edit("<smLink from='sub' to='p3'/>", by_link_group),
            "3.png two.pdf all.pdf",
        ),
        (named("p2"), "2.png alto/2.xml two.pdf all.pdf"),
        (named("text2"), "2.png alto/2.xml two.pdf all.pdf"),
        (
            named("one.pdf")
                .mark("one.pdf", "GROUPID='g'")
                .mark("image3", "GROUPID='g'"),
            "3.png one.pdf two.pdf all.pdf",
        ),
        (named("all.pdf"), "all.pdf"),
        // Nothing says that the work's PDF was not made of the masters.
        (named("MASTER"), "master.png all.pdf"),
        (
            book().edit("USE='DEFAULT'", "USE='DEFAULT' ADMID='r'"),
            "1.png 2.png alto/2.xml 3.png two.pdf all.pdf",
        ),
    ];
    let site = separate(&[]);
    for (number, (book, _)) in books.iter().enumerate() {
        site.shelve(
            &book.clone().edit("OBJID='w'", &format!("OBJID='{number}'")),
            &number.to_string(),
        );
    }
    let server = site.serve();
    for (number, (_, expected)) in books.iter().enumerate() {
        let closed = files
            .into_iter()
            .filter(|name| server.get(&format!("/works/{number}/files/{name}")).status != 200);
        assert_eq!(closed.collect::<Vec<_>>().join(" "), *expected, "{number}");
    }
}

#[test]
fn a_page_is_made_from_the_best_file_that_the_public_may_have() {
    let mut master = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(900, 900)
        .write_to(&mut master, image::ImageFormat::Png)
        .unwrap();
    let book = Book::new("w", "Free", 1)
        .rights("r", &condition("Domain"))
        .file("MASTER", "master.png", master.into_inner());
    let book = book.mark("MASTER", "ADMID='r'").edit(
        "<fptr FILEID='image1'/>",
        "<fptr FILEID='master.png'/><fptr FILEID='image1'/>",
    );
    let site = separate(&[("w", book)]);
    let server = site.serve();
    let copy = image::load_from_memory(bag::IMAGE).unwrap().width();
    for route in [
        "/works/w/pages/1/default.jpg",
        "/iiif/w/1/full/max/0/default.jpg",
    ] {
        assert_eq!(
            [CAMPUS, HOME].map(|from| server.get_from(from, route).image().width()),
            [copy; 2]
        );
    }
    assert_eq!(
        [CAMPUS, HOME].map(|from| server.get_from(from, "/works/w/files/master.png").status),
        [200, 403]
    );
}

#[test]
fn a_part_that_cannot_be_told_closes_the_work() {
    let chapter = |id, pages: &[usize]| {
        (
            id,
            Book::new(id, "Free", 2).chapter("Part", "Domain", pages),
        )
    };
    let mut site = separate(&[
        chapter("unlinked", &[]),
        chapter("dangling", &[2, 9]),
        chapter("twice", &[2]),
        chapter("unlike", &[2]),
    ]);
    site.shelve(&chapter("twice", &[2]).1, "copy");
    site.shelve(
        &Book::new("unlike", "Free", 3).chapter("Part", "Domain", &[3]),
        "longer",
    );
    // Where every file has a statement and none is open, the work is not open either.
    let closed = Book::new("files", "", 1)
        .rights("r", &condition("Blocked"))
        .mark("image1", "ADMID='r'");
    site.shelve(&closed, "files");
    let server = site.set("access.missing", "free").serve();
    assert_eq!(
        (server.ids("&set=open_access"), server.ids("")),
        ("twice".into(), "dangling twice unlike unlinked".into())
    );
    assert!(codes(&site.status("unlinked")).contains(&"part-untold"));
}

#[test]
fn a_parts_wall_falls_by_itself_and_moves_every_datestamp() {
    let falls = (chrono::Utc::now() + chrono::TimeDelta::seconds(6))
        .format("%Y-%m-%dT%H:%M:%SZ")
        .to_string();
    let site = separate(&[(
        "w",
        Book::new("w", "Free", 2).chapter("Soon", &format!("Moving Wall {falls}"), &[2]),
    )]);
    let server = site.serve();
    server.await_status("/works/w/pages/2/default.jpg", 200);
    assert!(now() >= falls);
    for prefix in ["oai_dc", "mets", "mods", "edm"] {
        let record = server.record("w", prefix);
        assert!(
            headers(&record)[0].datestamp >= falls && !record.contains("closed"),
            "{record}"
        );
    }
}

#[test]
fn by_default_a_restricted_part_closes_the_work_with_a_warning() {
    let site = Site::new();
    site.shelve(
        &Book::new("w", "Free", 3).chapter("Plates", "Domain", &[2, 3]),
        "w",
    );
    let server = site.serve();
    assert_eq!(
        [HOME, CAMPUS].map(|from| server.get_from(from, "/works/w/pages/1/default.jpg").status),
        [403, 200]
    );
    let message = site.status("w")["findings"][0]["message"].to_string();
    assert!(
        message.contains("2 of 3 pages") && message.contains("access.parts"),
        "{message}"
    );
}
