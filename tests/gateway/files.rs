use std::fs;
use std::path::Path;

use crate::support::*;

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    bytes
}

fn files_in(folder: &Path) -> Vec<(std::path::PathBuf, Vec<u8>, std::time::SystemTime)> {
    let mut paths: Vec<_> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    let each = paths.into_iter().flat_map(|path| match path.is_dir() {
        true => files_in(&path),
        false => vec![(
            path.clone(),
            fs::read(&path).unwrap(),
            fs::metadata(&path).unwrap().modified().unwrap(),
        )],
    });
    each.collect()
}

#[test]
fn files_stream_with_ranges_and_etags_from_every_container_and_the_archive_stays_untouched() {
    let site = Site::new();
    let bytes = noise(1_500_000);
    for (id, form) in FORMS.iter().enumerate() {
        site.put(
            &Bag::new(&id.to_string(), "Free").file("screencast", "data/film.mp4", bytes.clone()),
            &format!("{id}{form}"),
        );
    }
    let before = files_in(&site.path("archive"));
    let server = site.serve();
    for id in 0..FORMS.len() {
        let route = format!("/works/{id}/files/data/film.mp4");
        let with = |headers: &[(&str, &str)]| {
            send(
                headers
                    .iter()
                    .fold(server.request(HOME, &route), |request, (name, value)| {
                        request.header(*name, *value)
                    }),
            )
        };
        let head = send(client(HOME).head(format!("{}{route}", server.url)));
        assert_eq!(
            (
                head.header("content-length"),
                head.header("content-type"),
                head.header("accept-ranges")
            ),
            ("1500000", "video/mp4", "bytes")
        );
        let tag = head.header("etag");
        for (range, part) in [
            ("bytes=600000-1200000", 600_000..1_200_001),
            ("bytes=-3", 1_499_997..1_500_000),
            ("bytes=1499999-9999999", 1_499_999..1_500_000),
        ] {
            let answer = with(&[("range", range), ("if-range", tag)]);
            assert_eq!(
                (answer.status, answer.header("content-range")),
                (
                    206,
                    format!("bytes {}-{}/1500000", part.start, part.end - 1).as_str()
                )
            );
            assert!(answer.body == bytes[part]);
        }
        assert!(
            with(&[]).body == bytes
                && with(&[("range", "bytes=0-1"), ("if-range", "\"other\"")]).body == bytes
        );
        assert_eq!(
            [
                with(&[("range", "bytes=1500000-")]).status,
                with(&[("if-none-match", tag)]).status
            ],
            [416, 304]
        );
        server
            .get(&format!("/works/{id}/pages/1/thumb.jpg"))
            .image();
    }
    assert!(files_in(&site.path("archive")) == before);
}

#[test]
fn only_listed_files_are_served_and_no_path_leaves_its_package() {
    let site = Site::new();
    site.write("outside.txt", "secret outside");
    site.put(&Bag::new("blocked", "Blocked"), "shelf/blocked");
    site.put(&Bag::new("packed", "Blocked"), "shelf/packed.zip");
    site.write(
        "archive/shelf/sub/other.xml",
        Bag::new("other", "Blocked").mets(),
    );
    site.write("archive/shelf/sub/page.txt", "secret of another loose METS");
    site.write("archive/shelf/own.txt", "its own");
    std::os::unix::fs::symlink(
        site.path("outside.txt"),
        site.path("archive/shelf/link.txt"),
    )
    .unwrap();
    std::os::unix::fs::symlink(site.path(""), site.path("archive/shelf/linked")).unwrap();
    let absolute = format!("file://{}", site.path("outside.txt").display());
    let hrefs = [
        "../../outside.txt",
        &absolute,
        "blocked/data/crawl.warc.gz",
        "packed.zip",
        "sub/page.txt",
        "sub/other.xml",
        "link.txt",
        "linked/outside.txt",
        "own.txt",
    ];
    let files = hrefs
        .iter()
        .map(|href| ("files", href.to_string(), String::new(), Vec::new()))
        .collect();
    let thief = Bag {
        files,
        ..Bag::new("loose", "Free")
    };
    site.write("archive/shelf/loose.xml", thief.mets());
    site.write(
        "archive/shelf/mets.xml",
        Bag {
            id: "folder".into(),
            ..thief
        }
        .mets(),
    );
    site.put(&Bag::new("bag", "Free"), "bag");
    let server = site.serve();
    for id in ["loose", "folder"] {
        assert_eq!(
            server
                .get(&format!("/works/{id}"))
                .text()
                .matches("class=\"file\"")
                .count(),
            1,
            "{id}"
        );
        for href in hrefs {
            let answer = server.get(&format!("/works/{id}/files/{}", href.replace('/', "%2F")));
            assert_eq!(
                answer.status,
                if href == "own.txt" { 200 } else { 404 },
                "{href} in {id}"
            );
        }
        assert!(codes(&site.status(id)).contains(&"path-escapes"));
    }
    for path in [
        "metadata.xml",
        "bagit.txt",
        "data",
        "..%2Fshelf%2Fblocked%2Fdata%2Fcrawl.warc.gz",
        "data/%00",
    ] {
        assert_eq!(
            server.get(&format!("/works/bag/files/{path}")).status,
            404,
            "{path}"
        );
    }
}

#[test]
fn archived_html_svg_and_scripts_are_inert_downloads() {
    let names = [
        "a.html",
        "a.svg",
        "a.js",
        "a.xml",
        "a.xhtml",
        "Größe #1 100%.txt",
    ];
    let site = Site::with(&[names.iter().fold(Bag::new("w", "Free"), |bag, name| {
        bag.file("source code", &format!("data/{name}"), "<script>1</script>")
    })]);
    let server = site.serve();
    for name in &names[..5] {
        let answer = server.get(&format!("/works/w/files/data/{name}"));
        let headers = [
            "content-type",
            "x-content-type-options",
            "content-security-policy",
        ]
        .map(|name| answer.header(name));
        assert_eq!(
            headers,
            [
                "application/octet-stream",
                "nosniff",
                "sandbox; default-src 'none'"
            ]
        );
        assert!(
            answer
                .header("content-disposition")
                .starts_with("attachment")
        );
    }
    let awkward = server.get("/works/w/files/data/Gro%CC%88%C3%9Fe%20%231%20100%25.txt");
    assert_eq!(
        awkward.header("content-disposition"),
        "inline; filename*=UTF-8''Gr%C3%B6%C3%9Fe%20%231%20100%25.txt"
    );
}

#[test]
fn a_file_that_fails_its_digest_on_unpacking_is_not_served() {
    let site = Site::new();
    for (id, form) in FORMS.iter().enumerate().skip(1) {
        let mut tree = Bag::new(&id.to_string(), "Free").tree();
        tree.get_mut(CRAWL).unwrap()[0] ^= 1;
        bag::write(&tree, &site.path(&format!("archive/{id}{form}")));
    }
    let server = site.serve();
    for id in (1..FORMS.len()).map(|id| id.to_string()) {
        for _ in 0..2 {
            let answer = server.get(&crawl(&id));
            assert!(answer.status == 503 && answer.text().contains("checksum"));
        }
        assert_eq!(
            (
                server
                    .get(&format!("/works/{id}/files/data/shot.png"))
                    .status,
                codes(&site.status(&id))
            ),
            (200, vec!["fixity-mismatch"])
        );
    }
}

#[test]
fn the_disk_cache_is_bounded_may_be_deleted_and_fails_clearly() {
    let mut site = Site::new();
    for (id, length) in [
        ("a", 400_000),
        ("b", 400_000),
        ("c", 400_000),
        ("large", 1_100_000),
    ] {
        site.put(
            &Bag::new(id, "Free").file("crawl", CRAWL, noise(length)),
            &format!("{id}.tar.gz"),
        );
    }
    let leftover = site.write("state/cache/00/0.1.part", "what a killed unpacking left");
    let server = site
        .set("state.disk_cache_mb", "1")
        .set("state.memory_cache_mb", "0")
        .serve();
    for id in ["a", "b", "c", "a"] {
        assert!(server.get(&crawl(id)).body == noise(400_000));
        assert!(
            files_in(&site.path("state/cache"))
                .iter()
                .map(|file| file.1.len())
                .sum::<usize>()
                <= 1 << 20
        );
    }
    assert!(!leftover.exists());
    let is_clear = |route: &str| {
        let answer = server.get(route);
        answer.status == 503
            && answer.text().contains("cache is full")
            && !answer.header("retry-after").is_empty()
    };
    assert!(is_clear(&crawl("large")));
    bag::remove(&site.path("state/cache"));
    site.write("state/cache", "a file where the folder should be");
    assert!(is_clear(&crawl("a")) && server.ids("") == "a b c large");
    bag::remove(&site.path("state/cache"));
    assert!(server.get(&crawl("a")).body == noise(400_000));
    eventually("the remedy is logged", || {
        server
            .log()
            .contains("Raise state.disk_cache_mb")
            .then_some(())
    });
}

#[test]
fn killing_the_server_while_it_unpacks_or_converts_leaves_no_half_file() {
    let site = Site::new();
    let bytes = noise(20_000_000);
    site.put(
        &Bag::new("w", "Free").file("crawl", CRAWL, bytes.clone()),
        "w.tar.gz",
    );
    for route in [crawl("w"), "/works/w/card.jpg".into()] {
        let server = site.serve();
        let request = server.request(HOME, &route);
        let caller = std::thread::spawn(move || try_send(request).is_ok());
        let is_writing = || {
            fs::read_dir(site.path("state/cache"))
                .into_iter()
                .flatten()
                .flatten()
                .flat_map(|folder| fs::read_dir(folder.path()).unwrap().flatten())
                .any(|file| file.path().extension().is_some())
        };
        while !is_writing() && !caller.is_finished() {
            std::thread::yield_now();
        }
        drop(server);
        caller.join().unwrap();
    }
    let server = site.serve();
    assert!(server.get(&crawl("w")).body == bytes);
    assert_eq!(
        server.get("/works/w/card.jpg").image().dimensions(),
        (1500, 1000)
    );
}

#[test]
fn conditions_are_answered_in_their_order_and_head_has_no_range() {
    const PAST: &str = "Sun, 06 Nov 1994 08:49:37 GMT";
    let site = Site::with(&[Bag::new("domain", "Domain")]);
    for (number, form) in FORMS.iter().enumerate() {
        drop(site.put(
            &Bag::new(&format!("w{number}"), "Free"),
            &format!("w{number}{form}"),
        ))
    }
    let server = site.serve();
    for route in (0..FORMS.len()).map(|number| crawl(&format!("w{number}"))) {
        let whole = server.get(&route);
        let tag = whole.header("etag");
        let date = whole.header("last-modified");
        for (headers, status) in [
            (&[("if-match", "\"other\"")][..], 412),
            (&[("if-match", &format!("W/{tag}"))], 412),
            (
                &[
                    ("if-match", &format!("\"other\", {tag}")),
                    ("range", "bytes=1-2"),
                ],
                206,
            ),
            (&[("if-match", "*"), ("if-unmodified-since", PAST)], 200),
            (
                &[("if-unmodified-since", PAST), ("if-none-match", tag)],
                412,
            ),
            (&[("if-unmodified-since", date)], 200),
            (&[("if-unmodified-since", "no date")], 200),
            (&[("if-modified-since", date)], 304),
            (
                &[("if-modified-since", date), ("if-none-match", "\"other\"")],
                200,
            ),
            (&[("if-range", date), ("range", "bytes=1-2")], 206),
            (&[("if-range", PAST), ("range", "bytes=1-2")], 200),
        ] {
            let request = headers
                .iter()
                .fold(server.request(HOME, &route), |request, (name, value)| {
                    request.header(*name, *value)
                });
            assert_eq!(send(request).status, status, "{route}: {headers:?}");
        }
        let head = send(
            client(HOME)
                .head(format!("{}{route}", server.url))
                .header("range", "bytes=1-2"),
        );
        assert_eq!(
            (head.status, head.header("content-length")),
            (200, whole.header("content-length"))
        );
    }
    let failing =
        |route: &str| send(server.request(HOME, route).header("if-match", "\"other\"")).status;
    assert_eq!(
        [failing("/works/w0/mets.xml"), failing(&crawl("domain"))],
        [412, 403]
    );
}
