//! Takedowns of a page, a file or an archived URL.

use crate::support::replay::*;
use crate::support::warc::*;
use crate::support::*;

fn book(id: &str) -> Book {
    Book::titled(id, "Poems", "Free", 3).with_distinct_images(3)
}

fn pages(server: &Server, id: &str) -> [u16; 3] {
    server.catch_up();
    [1, 2, 3].map(|page| {
        server
            .get(&format!("/works/{id}/pages/{page}/default.jpg"))
            .status
    })
}

/// The same book, in which these files have each other's bytes.
fn with_swapped(mut book: Book, pairs: &[(&str, &str)]) -> Book {
    for (one, other) in pairs {
        let first = book.files[*one].clone();
        let second = book.files.insert((*other).into(), first).unwrap();
        book.files.insert((*one).into(), second);
    }
    book.add("d", "<note>renumbered</note>")
}

fn with_other_names(book: &Book) -> Book {
    let mut renamed = book.clone().edit("href='", "href='new-");
    renamed.files = book
        .files
        .iter()
        .map(|(path, bytes)| (format!("new-{path}"), bytes.clone()))
        .collect();
    renamed
}

#[test]
fn a_blocked_page_takes_its_text_and_all_that_could_hold_it_and_nothing_else() {
    let mut site = Site::new();
    site.set("search.text", "true");
    site.shelve(&book("w").file("DOWNLOAD", "all.pdf", "%PDF-1.4"), "w");
    let server = site.serve();
    let is_found = |word: &str| {
        server
            .get(&format!("/?in=text&q={word}"))
            .text()
            .contains("<mark>")
    };
    eventually("the index", || is_found("page2").then_some(()));
    let before = server.list("");
    assert!(
        site.ok(&["block", "w", "--pages", "2", "--dry-run"])
            .contains("1 page (2); 3 of its 7 files")
    );
    assert_eq!(pages(&server, "w"), [200; 3]);

    next_second();
    site.ok(&["block", "w", "--pages", "2"]);
    assert_eq!(pages(&server, "w"), [200, 403, 200]);
    let closed = [
        "/works/w/files/2.png",
        "/works/w/files/alto/2.xml",
        "/works/w/files/all.pdf",
        "/works/w/work.pdf?pages=2",
    ];
    assert_eq!(server.statuses(closed), [403; 4]);
    assert!(is_found("page1") && !is_found("page2"));
    assert!(server.list("")[0].datestamp > before[0].datestamp);

    assert!(
        site.ok(&["unblock", "w"])
            .contains("The block of 1 part stays")
    );
    assert_eq!(pages(&server, "w"), [200, 403, 200]);
    site.ok(&["block", "w", "--pages", "1-3"]);
    site.ok(&["unblock", "w", "--pages", "1-2"]);
    assert_eq!(pages(&server, "w"), [200, 200, 403]);
    site.ok(&["unblock", "w", "--pages", "3"]);
    assert_eq!(server.statuses(closed), [200; 4]);
}

#[test]
fn a_blocked_page_is_found_again_by_its_path_or_its_bytes_in_any_packing() {
    for form in FORMS {
        let site = Site::new();
        let place = site.shelve(&book("w"), &format!("w{form}"));
        site.ok(&["sync"]);
        site.ok(&["block", "w", "--pages", "2"]);
        let server = site.serve();
        let pages_of = |book: &Book| {
            bag::remove(&place);
            bag::write(&book.tree(), &place);
            site.ok(&["sync"]);
            pages(&server, "w")
        };
        let reordered = book("w")
            .edit("FILEID='image1'/><fptr FILEID='text1'", "FILEID='x'")
            .edit(
                "FILEID='image2'/><fptr FILEID='text2'",
                "FILEID='image1'/><fptr FILEID='text1'",
            )
            .edit("FILEID='x'", "FILEID='image2'/><fptr FILEID='text2'");
        assert_eq!(pages_of(&reordered), [403, 200, 200], "{form}");
        assert_eq!(
            pages_of(&with_other_names(&book("w"))),
            [200, 403, 200],
            "{form}"
        );
        let renumbered = with_swapped(
            book("w"),
            &[("2.png", "3.png"), ("alto/2.xml", "alto/3.xml")],
        );
        assert_eq!(pages_of(&renumbered), [200, 403, 403], "{form}");
        site.ok(&["unblock", "w", "--pages", "2"]);
        assert_eq!(pages(&server, "w"), [200, 200, 403], "{form}");
    }
}

#[test]
fn a_work_whose_blocked_page_cannot_be_found_is_withheld_until_the_archivist_looks() {
    let site = Site::new();
    let place = site.shelve(&book("w"), "w");
    site.ok(&["sync"]);
    site.ok(&["block", "w", "--pages", "2"]);
    bag::remove(&place);
    site.shelve(
        &with_other_names(&Book::titled("w", "Scanned anew", "Free", 3)),
        "w",
    );
    assert_eq!(site.states(["w"]), ["withheld"]);
    assert!(codes(&site.status("w")).contains(&"decision-outdated"));
    site.ok(&["unblock", "w", "--pages", "2"]);
    assert_eq!(site.status("w")["state"], "open");
}

#[test]
fn the_same_text_on_other_pages_closes_none_of_those() {
    let blank = "<alto><Page/></alto>";
    let (site, server) = Site::serving(
        &book("w")
            .beside("alto/1.xml", blank)
            .beside("alto/2.xml", blank),
    );
    site.ok(&["block", "w", "--pages", "2"]);
    assert_eq!(pages(&server, "w"), [200, 403, 200]);
}

#[test]
fn a_blocked_page_is_closed_in_every_work_that_lists_it_even_after_its_own_has_gone() {
    let site = Site::new();
    site.shelve(&book("w"), "shelf");
    site.write("archive/shelf/second.xml", book("second").mets);
    let server = site.serve();
    site.ok(&["block", "w", "--pages", "2"]);
    assert_eq!(pages(&server, "second"), [200, 403, 200]);
    site.write("archive/shelf/third.xml", book("third").mets);
    bag::remove(&site.path("archive/shelf/mets.xml"));
    site.ok(&["sync", "--allow-removals"]);
    assert_eq!(
        [pages(&server, "second"), pages(&server, "third")],
        [[200, 403, 200]; 2]
    );
    site.ok(&["unblock", "w", "--pages", "2"]);
    assert_eq!(pages(&server, "second"), [200; 3]);
}

#[test]
fn a_blocked_file_follows_its_work_to_a_new_id_and_its_bytes_to_a_new_name() {
    let with_letter = |id, path| book(id).file("DOWNLOAD", path, "%PDF-1.4 a letter");
    let (site, server) = Site::serving(&with_letter("old", "letter.pdf"));
    let ran = site.run(&["block", "old", "--file", "leter.pdf"]);
    assert!(
        ran.code == 1 && ran.err.contains("The nearest is \"letter.pdf\""),
        "{}",
        ran.err
    );
    site.ok(&["block", "old", "--file", "letter.pdf"]);
    assert_eq!(
        server.statuses(["/works/old/files/letter.pdf", "/works/old/files/1.png"]),
        [403, 200]
    );

    site.shelve(&with_letter("new", "brief.pdf"), "w");
    site.ok(&["sync"]);
    assert_eq!(
        server.statuses(["/works/new/files/brief.pdf", "/works/new/files/1.png"]),
        [403, 200]
    );
    site.ok(&["unblock", "new", "--file", "brief.pdf"]);
    site.shelve(&with_letter("newer", "brief.pdf"), "w");
    site.ok(&["sync"]);
    assert_eq!(server.statuses(["/works/newer/files/brief.pdf"]), [200]);
}

#[test]
fn a_part_that_the_work_does_not_have_is_refused() {
    let site = Site::new();
    site.shelve(&book("w"), "w");
    site.ok(&["sync"]);
    for (option, value, cause) in [
        ("--pages", "3-4", "no page 4"),
        ("--pages", "9-", "no page 9-"),
        ("--pages", "iv", "names no pages"),
        ("--url", "http://a.example/", "has no crawl"),
    ] {
        let ran = site.run(&["block", "w", option, value]);
        assert!(
            ran.code == 1 && ran.err.contains(cause),
            "{value}: {}",
            ran.err
        );
    }
    assert_eq!(site.status("w")["closed_pages"], 0);
}

#[test]
fn a_blocked_url_leaves_replay_and_search_and_no_revisit_gives_its_bytes() {
    const TIME: &str = "20150101000000";
    let digest = "WARC-Payload-Digest: sha1:ENTRY\r\n";
    let entry = b"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<p>slander";
    let crawl = [
        page("http://a.example/", TIME, "<p>poem"),
        record("response", "http://a.example/guests/7", TIME, digest, entry),
        record("revisit", "http://a.example/latest", TIME, digest, b""),
    ];
    let other = page("http://a.example/more", TIME, "<p>verse");
    let mut site = replaying(&[crawled("w", "Free", gzip_each(&crawl)).file(
        "crawl",
        "data/more.warc",
        other,
    )]);
    let server = site.set("search.text", "true").serve();
    let host = server.host_of("w", HOME);
    let statuses = || {
        server.catch_up();
        [
            "/2/http://a.example/",
            "/2/http://a.example/guests/7",
            "/2id_/https://WWW.a.example/Guests/7",
            "/timemap/link/http://a.example/guests/7",
            "/timegate/http://a.example/guests/7",
            "/2/http://a.example/latest",
        ]
        .map(|route| server.on_host(&format!("{host}{route}")).status)
    };
    let is_found = |word: &str| {
        server
            .get(&format!("/?in=text&q={word}"))
            .text()
            .contains("<mark>")
    };
    let routes = [
        &*crate::support::crawl("w"),
        "/works/w/files/data/more.warc",
        "/works/w/files/data/shot.png",
        "/works/w/replay/2/http://a.example/guests/7",
    ];
    assert_eq!(statuses(), [200, 200, 200, 200, 302, 200]);
    eventually("the index", || is_found("slander").then_some(()));

    site.ok(&["block", "w", "--url", "a.example/guests/"]);
    assert_eq!(statuses(), [200, 403, 403, 403, 403, 404]);
    assert_eq!(server.statuses(routes), [403, 200, 200, 403]);
    assert!(!is_found("slander"));
    eventually("the new index", || {
        (is_found("poem") && is_found("verse")).then_some(())
    });
    assert!(!is_found("slander"));
    assert!(!server.all_about("w", HOME).contains("crawl.warc.gz"));

    site.ok(&["unblock", "w", "--url", "http://www.a.example/guests/"]);
    assert_eq!(statuses(), [200, 200, 200, 200, 302, 200]);
    assert_eq!(server.statuses(routes), [200; 4]);
    assert!(
        site.ok(&["block", "w", "--url", "http://a.example/gusets/"])
            .contains("No capture lies below")
    );
}

#[test]
fn a_blocked_page_is_followed_through_a_new_scan_and_then_a_new_order() {
    let site = Site::new();
    site.shelve(&book("w"), "w");
    let server = site.serve();
    site.ok(&["block", "w", "--pages", "2"]);
    let swaps = [("2.png", "3.png"), ("alto/2.xml", "alto/3.xml")];
    site.shelve(&with_swapped(book("w"), &swaps), "w");
    site.ok(&["sync"]);
    let mut rescanned = book("w").add("d", "<note>scanned anew</note>");
    for path in ["2.png", "alto/2.xml"] {
        rescanned.files.get_mut(path).unwrap().push(b'\n');
    }
    site.shelve(&rescanned, "w");
    site.ok(&["sync"]);
    assert_eq!(pages(&server, "w")[..2], [200, 403]);
    let swaps = [("2.png", "1.png"), ("alto/2.xml", "alto/1.xml")];
    site.shelve(&with_swapped(rescanned, &swaps), "w");
    site.ok(&["sync"]);
    assert_eq!(pages(&server, "w")[0], 403);
}

#[test]
fn a_work_whose_blocked_page_is_lost_closes_the_files_that_it_shares() {
    let site = Site::new();
    site.shelve(&book("w"), "shelf");
    site.write("archive/shelf/second.xml", book("second").mets);
    let server = site.serve();
    site.ok(&["block", "w", "--pages", "2"]);
    let mut exported = with_other_names(&book("w"));
    for bytes in exported.files.values_mut() {
        bytes.push(b'\n');
    }
    site.shelve(&exported, "shelf");
    site.write(
        "archive/shelf/second.xml",
        with_other_names(&book("second")).mets,
    );
    site.ok(&["sync"]);
    assert_eq!(
        server.statuses(["/works/w", "/works/second/files/new-2.png"]),
        [410, 410]
    );
    site.ok(&["unblock", "w", "--pages", "2"]);
    assert_eq!(pages(&server, "second"), [200; 3]);
}

#[test]
fn a_file_that_could_hold_a_blocked_page_closes_in_a_third_work() {
    let mut site = Site::new();
    site.shelve(&book("w"), "shelf");
    let with_pdf = |book: Book| book.file("DOWNLOAD", "all.pdf", "%PDF-1.4");
    site.write("archive/shelf/second.xml", with_pdf(book("second")).mets);
    site.write(
        "archive/shelf/third.xml",
        with_pdf(Book::new("third", "Free", 0)).mets,
    );
    site.write("archive/shelf/all.pdf", "%PDF-1.4");
    let server = site.set("access.parts", "separate").serve();
    let routes = [
        "/works/second/files/all.pdf",
        "/works/third/files/all.pdf",
        "/works/second/files/1.png",
    ];
    assert_eq!(server.statuses(routes), [200; 3]);
    site.ok(&["block", "w", "--pages", "2"]);
    assert_eq!(server.statuses(routes), [403, 403, 200]);
    site.ok(&["unblock", "w", "--pages", "2"]);
    assert_eq!(server.statuses(routes), [200; 3]);
}

#[test]
fn a_blocked_url_closes_each_file_that_has_it_in_a_record_of_any_kind_or_could_hold_it() {
    const TIME: &str = "20150101000000";
    const URL: &str = "http://a.example/guests/7";
    let crawl_with = |kind: &str, target: &str| {
        [
            page("http://a.example/", TIME, "<p>poem"),
            record(kind, target, TIME, "", b"slander"),
        ]
        .concat()
    };
    let book = Book::new("w", "Free", 1)
        .file("crawl", "conversion.warc", crawl_with("conversion", URL))
        .file("crawl", "request.warc", crawl_with("request", URL))
        .file(
            "crawl",
            "text.warc",
            crawl_with("resource", &format!("urn:text:{URL}")),
        )
        .file("DOWNLOAD", "site.pdf", "%PDF-1.4")
        .file(
            "crawl",
            "other.warc",
            crawl_with("request", "http://a.example/"),
        );
    let (site, server) = Site::serving(&book);
    let routes = [
        "conversion.warc",
        "request.warc",
        "text.warc",
        "site.pdf",
        "other.warc",
        "1.png",
    ]
    .map(|path| format!("/works/w/files/{path}"));
    site.ok(&["block", "w", "--url", "http://a.example/guests/"]);
    assert_eq!(
        server.statuses(routes.each_ref().map(String::as_str)),
        [403, 403, 403, 403, 200, 200]
    );
}

#[test]
fn a_work_that_took_over_anothers_alias_still_heeds_its_later_blocks() {
    let site = Site::new();
    let with_isbn = |id| book(id).add("d", "<identifier type='isbn'>9783000000003</identifier>");
    site.shelve(&with_isbn("w"), "shelf");
    let server = site.serve();
    site.ok(&["set", "w", "--alias", "old-name"]);
    site.write("archive/shelf/second.xml", with_isbn("second").mets);
    site.ok(&["sync"]);
    assert_eq!(
        site.status("second")["decisions"]["aliases"][0]["name"],
        "old-name"
    );
    site.ok(&["block", "w", "--pages", "2"]);
    assert_eq!(pages(&server, "second"), [200, 403, 200]);
}

#[test]
fn a_file_that_the_work_has_left_behind_stays_closed_in_others_whatever_else_is_undone() {
    let site = Site::new();
    site.shelve(&book("w"), "shelf");
    site.write("archive/shelf/second.xml", book("second").mets);
    let server = site.serve();
    site.ok(&["block", "w", "--pages", "2-3"]);
    let moved = with_other_names(&book("w"));
    for (path, bytes) in &moved.files {
        site.write(&format!("archive/shelf/{path}"), bytes);
    }
    site.write("archive/shelf/mets.xml", &moved.mets);
    site.ok(&["sync"]);
    site.ok(&["unblock", "w", "--pages", "3"]);
    assert_eq!(pages(&server, "w"), [200, 403, 200]);
    assert_eq!(pages(&server, "second")[..2], [200, 403]);

    site.write(
        "archive/shelf/mets.xml",
        Book::new("unrelated", "Free", 0).mets,
    );
    site.ok(&["sync"]);
    site.ok(&["set", "unrelated", "--alias", "typo"]);
    site.ok(&["unset", "unrelated", "alias"]);
    site.ok(&["unblock", "unrelated", "--pages", "2"]);
    assert_eq!(pages(&server, "second")[..2], [200, 403]);
    site.ok(&["unblock", "w", "--pages", "2"]);
    assert_eq!(pages(&server, "second"), [200; 3]);
}

#[test]
fn a_master_that_a_blocked_page_shared_stays_closed_when_the_page_no_longer_points_to_it() {
    let pointer = "<fptr FILEID='master'/>";
    let with_master = |pointing: &[usize]| {
        let group =
            "<fileGrp USE='MASTER'><file ID='master'><FLocat href='m.png'/></file></fileGrp>";
        let mut book = book("w").add("groups", group).beside("m.png", bag::IMAGE);
        for page in pointing {
            let text = format!("<fptr FILEID='text{page}'/>");
            book = book.edit(&text, &format!("{text}{pointer}"));
        }
        book
    };
    let (site, server) = Site::serving(&with_master(&[1, 2, 3]));
    assert_eq!(server.statuses(["/works/w/files/m.png"]), [200]);
    site.ok(&["block", "w", "--pages", "2"]);
    site.shelve(&with_master(&[1, 3]), "w");
    site.ok(&["sync"]);
    assert_eq!(
        server.statuses(["/works/w/files/m.png", "/works/w/files/1.png"]),
        [403, 200]
    );
}

#[test]
fn a_mirror_closes_a_page_that_comes_below_a_blocked_url_and_its_cache_with_a_blocked_file() {
    let mirror = |paths: &[&str]| {
        let list =
            "date\tsize'/'remotesize\tflags\tstatuscode\tstatus\tMIME\tEtag|Date\tURL\tlocalfile\n";
        let mut book = Book::new("w", "Free", 1)
            .file("crawl", "m/hts-cache/new.txt", list)
            .file("crawl", "m/hts-cache/new.dat", "a copy")
            .file("crawl", "m/a.example/index.html", "<p>poem");
        for path in paths {
            book = book.file("crawl", &format!("m/a.example/guests/{path}"), "<p>slander");
        }
        book
    };
    let (site, server) = Site::serving(&mirror(&["1.html"]));
    let status = |path: &str| server.statuses([format!("/works/w/files/m/{path}").as_str()])[0];
    site.ok(&["block", "w", "--file", "m/a.example/guests/1.html"]);
    assert_eq!(status("hts-cache/new.dat"), 403);
    site.ok(&["unblock", "w", "--file", "m/a.example/guests/1.html"]);
    assert_eq!(status("hts-cache/new.dat"), 200);

    site.ok(&["block", "w", "--url", "http://a.example/guests/"]);
    site.write("archive/w/m/a.example/guests/2.html", "<p>slander");
    site.write("archive/w/mets.xml", mirror(&["1.html", "2.html"]).mets);
    site.ok(&["sync"]);
    assert_eq!(status("a.example/guests/2.html"), 403);
}

#[test]
fn a_page_that_was_replaced_before_its_block_could_read_it_withholds_the_work() {
    let site = Site::new();
    site.shelve(&book("w"), "w");
    site.ok(&["sync"]);
    site.shelve(&with_swapped(book("w"), &[("2.png", "3.png")]), "w");
    site.ok(&["block", "w", "--pages", "2"]);
    assert_eq!(site.states(["w"]), ["withheld"]);
    assert!(codes(&site.status("w")).contains(&"decision-outdated"));

    site.ok(&["block", "w", "--pages", "3"]);
    site.ok(&["unblock", "w", "--pages", "2"]);
    assert_eq!(pages(&site.serve(), "w"), [200, 200, 403]);
}

#[test]
fn unblocking_the_file_that_took_a_blocked_ones_name_leaves_that_one_closed() {
    let site = Site::new();
    site.shelve(&book("w"), "w");
    site.ok(&["sync"]);
    site.ok(&["block", "w", "--file", "2.png"]);
    site.shelve(&with_swapped(book("w"), &[("2.png", "3.png")]), "w");
    let server = site.serve();
    assert_eq!(pages(&server, "w"), [200, 403, 403]);
    site.ok(&["unblock", "w", "--file", "2.png"]);
    assert_eq!(pages(&server, "w"), [200, 200, 403]);
    site.ok(&["unblock", "w", "--file", "3.png"]);
    assert_eq!(pages(&server, "w"), [200; 3]);
}

#[test]
fn a_blocked_page_stays_closed_in_a_sharer_that_is_copied_elsewhere() {
    let site = Site::new();
    site.shelve(&book("b").beside("a.xml", book("a").mets), "first");
    site.ok(&["sync"]);
    site.ok(&["block", "a", "--pages", "2"]);
    site.shelve(&book("b"), "second");
    std::fs::remove_dir_all(site.path("archive/first")).unwrap();
    site.ok(&["sync", "--allow-removals"]);
    let server = site.serve();
    assert_eq!(pages(&server, "b"), [200, 403, 200]);
    site.ok(&["unblock", "a", "--pages", "2"]);
    assert_eq!(pages(&server, "b"), [200; 3]);
}

#[test]
fn a_rule_that_is_set_lifts_no_rule_of_a_part_in_a_nested_mets() {
    let site = Site::new();
    let nested = Book::new("inner", "", 1).chapter("Letter", "Blocked", &[1]);
    let outer = Book::new("w", "Domain", 1).file("METS", "inner/METS.xml", nested.mets);
    site.shelve(&outer, "w.zip");
    site.ok(&["sync"]);
    site.ok(&["set", "w", "--rule", "Free"]);
    assert_eq!(site.states(["w"]), ["withheld"]);
}

#[test]
fn a_closed_part_of_a_duplicate_closes_the_work_if_the_two_differ_there() {
    let with_article = |rule, pages: &[usize]| book("w").chapter("Article", rule, pages);
    let rescanned = with_article("Free", &[1]).with_noise(1, 8);
    for published in [with_article("Free", &[1, 2]), rescanned] {
        let mut site = Site::new();
        site.set("access.parts", "separate");
        site.shelve(&with_article("Blocked", &[1]), "one");
        site.ok(&["sync"]);
        next_second();
        site.shelve(&published, "other");
        assert_eq!(site.states(["w"]), ["withheld"]);
    }
}

#[test]
fn a_blocked_page_closes_its_master_in_another_package_until_it_is_unblocked() {
    let site = Site::new();
    let with_master = book("w")
        .add(
            "groups",
            "<fileGrp><file ID='m'><FLocat href='../m/1.png'/></file></fileGrp>",
        )
        .edit(
            "<fptr FILEID='image2'/>",
            "<fptr FILEID='image2'/><fptr FILEID='m'/>",
        );
    site.shelve(&with_master, "w");
    site.shelve(&Book::new("m", "Free", 3), "m");
    let server = site.serve();
    for (order, expected) in [("block", [403, 200, 200]), ("unblock", [200; 3])] {
        site.ok(&[order, "w", "--pages", "2"]);
        server.catch_up();
        assert_eq!(pages(&server, "m"), expected, "{order}");
    }
}

#[test]
fn a_blocked_page_is_closed_in_a_work_that_lists_it_in_an_older_delivery() {
    let site = Site::new();
    let dated = |day: &str| {
        book("w").edit(
            "OBJID='w'>",
            &format!("OBJID='w'><metsHdr CREATEDATE='{day}'/>"),
        )
    };
    site.shelve(
        &dated("2020-01-01").beside("other.xml", book("other").mets),
        "first",
    );
    site.shelve(&dated("2021-01-01"), "second");
    let server = site.serve();
    for (order, expected) in [("block", 403), ("unblock", 200)] {
        site.ok(&[order, "w", "--pages", "2"]);
        server.catch_up();
        assert_eq!(pages(&server, "other")[1], expected, "{order}");
    }
}

#[test]
fn a_blocked_url_closes_a_mirrors_file_whose_path_could_be_that_address() {
    const GUESTS: &str = "http://a.example/guests/";
    for (prefix, path, expected) in [
        (GUESTS, "b.example/a.example/guests/index.html", 403),
        (GUESTS, "site/guests/index.html", 403),
        (GUESTS, "a.example/poems/index.html", 200),
        (GUESTS, "site.bak/guests/1.html", 403),
        ("a.example/book.php", "a.example/book.html", 403),
        ("a.example/book.php?n=1", "a.example/book3b6f.html", 403),
        ("a.example/book.php", "a.example/books.html", 200),
        (
            "a.example/i.php?do=book",
            "a.example/i.php?do=book.html",
            403,
        ),
        (
            "a.example/i.php?do=book",
            "a.example/i.php@do=book.html",
            403,
        ),
        (
            "a.example/i.php?do=book",
            "a.example/i.php?do=poem.html",
            200,
        ),
    ] {
        let mirror = bag::Tree::from([(path.into(), b"<p>slander".into())]);
        let url = format!("http://{}", prefix.trim_start_matches("http://"));
        let book = Book::new("w", "Free", 1)
            .file(
                "crawl",
                "site.warc",
                page(&url, "20150101000000", "<p>slander"),
            )
            .file(
                "crawl",
                "mirror.zip",
                bag::pack(&mirror, "mirror.zip").unwrap(),
            );
        let (site, server) = Site::serving(&book);
        site.ok(&["block", "w", "--url", prefix]);
        assert_eq!(
            server.statuses(["/works/w/files/mirror.zip"]),
            [expected],
            "{path}"
        );
    }
}

#[test]
fn pages_with_the_same_image_open_with_the_last_block_that_names_one_of_them() {
    let (site, server) = Site::serving(&Book::new("w", "Free", 3));
    site.ok(&["block", "w", "--pages", "1-2"]);
    site.ok(&["unblock", "w", "--pages", "2"]);
    assert_eq!(pages(&server, "w"), [403; 3]);
    site.ok(&["unblock", "w", "--pages", "1"]);
    assert_eq!(pages(&server, "w"), [200; 3]);
}

/// Books in which `master.png` is a copy of page 2, though that page does not have it to itself. Each comes with the
/// position of a page that has nothing to do with it.
fn books_with_a_master() -> Vec<(Book, usize)> {
    let plain = || book("w").file("MASTER", "master.png", [bag::IMAGE, b"master"].concat());
    let pointer = "<fptr FILEID='master.png'/>";
    let mut on_two_pages = plain();
    for page in ["<fptr FILEID='text1'/>", "<fptr FILEID='text2'/>"] {
        on_two_pages = on_two_pages.edit(page, &format!("{page}{pointer}"));
    }
    let double_page = plain()
        .edit(
            "<div ID='p1'",
            &format!("<div TYPE='doublepage'>{pointer}<div ID='p1'"),
        )
        .edit("<div ID='p3'", "</div><div ID='p3'");
    let further_map = format!(
        "<structMap TYPE='PHYSICAL'><div><div TYPE='page' ORDER='1'/><div TYPE='page' ORDER='2'>{pointer}</div>\
         <div TYPE='page' ORDER='3'/></div></structMap><structLink>"
    );
    let mut in_further_map = plain().edit("<structLink>", &further_map);
    for page in 1..=3 {
        in_further_map = in_further_map.mark(&format!("p{page}"), &format!("ORDER='{page}'"));
    }
    vec![(on_two_pages, 3), (double_page, 4), (in_further_map, 3)]
}

#[test]
fn a_master_closes_its_pages_alike_by_a_statement_a_block_and_another_work() {
    for (shape, (book, unrelated)) in books_with_a_master().into_iter().enumerate() {
        for way in ["statement", "block", "sharer"] {
            let mut site = Site::new();
            site.set("access.parts", "separate").shelve(&book, "w");
            if way == "statement" {
                let stated = book.clone().rights("r", &book::condition("Blocked"));
                site.shelve(&stated.mark("master.png", "ADMID='r'"), "w");
            } else if way == "sharer" {
                let other = Book::new("other", "Blocked", 0).file("MASTER", "master.png", "");
                site.write("archive/w/other.xml", other.mets);
            }
            site.ok(&["sync"]);
            if way == "block" {
                site.ok(&["block", "w", "--file", "master.png"]);
            }
            let statuses = site.serve().statuses([
                "/works/w/files/2.png",
                "/works/w/files/alto/2.xml",
                &format!("/works/w/pages/{unrelated}/default.jpg"),
            ]);
            assert_eq!(statuses, [403, 403, 200], "shape {shape} by {way}");
        }
    }
}

#[test]
fn a_blocked_double_page_takes_the_pages_within_it() {
    let (double_page, _) = books_with_a_master().remove(1);
    let (site, server) = Site::serving(&double_page);
    site.ok(&["block", "w", "--pages", "1"]);
    assert_eq!(pages(&server, "w"), [403; 3]);
    assert_eq!(server.get("/works/w/files/3.png").status, 200);
    site.ok(&["unblock", "w", "--pages", "1"]);
    assert_eq!(pages(&server, "w"), [200; 3]);
}
