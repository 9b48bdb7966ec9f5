//! A file that two packages list obeys both, wherever they lie and whatever state they are in.

use crate::support::*;

#[test]
fn a_second_mets_of_the_same_work_does_not_publish_its_submission_documentation() {
    let site = Site::new();
    let dated = |book: Book, day: &str| {
        book.edit(
            "OBJID='w'>",
            &format!("OBJID='w'><metsHdr CREATEDATE='{day}'/>"),
        )
    };
    let archived =
        Book::new("w", "Free", 1).file("submissionDocumentation", "deed.pdf", "%PDF-1.4");
    let exported = Book::new("w", "Free", 1).file("DOWNLOAD", "deed.pdf", "%PDF-1.4");
    site.shelve(&dated(archived, "2020-01-01"), "w");
    site.write("archive/w/export.xml", dated(exported, "2021-01-01").mets);
    let server = site.serve();
    assert_eq!(
        ["1.png", "deed.pdf"].map(|name| server.get(&format!("/works/w/files/{name}")).status),
        [200, 403]
    );
}

/// A work that lists the first image of the package in `folder`.
fn reaching_into(folder: &str, rule: &str) -> Book {
    Book::new("outer", rule, 1).edit("href='1.png'", &format!("href='{folder}/1.png'"))
}

#[test]
fn a_file_in_another_package_is_bound_whichever_of_the_two_comes_first() {
    for (href, place) in [("sub", "outer/sub"), ("../beside", "beside")] {
        for order in [["inner", "outer"], ["outer", "inner"]] {
            let site = Site::new();
            for id in order {
                match id {
                    "inner" => site.shelve(&Book::new("inner", "Free", 1), place),
                    _ => site.write(
                        "archive/outer/mets.xml",
                        reaching_into(href, "Blocked").mets,
                    ),
                };
                site.run(&["sync"]);
            }
            assert_eq!(site.states(["inner"]), ["withheld"], "{href}, {order:?}");
            site.write("archive/outer/mets.xml", reaching_into(href, "Free").mets);
            assert_eq!(site.states(["inner"]), ["open"], "{href}, {order:?}");
            site.ok(&["block", "outer"]);
            assert_eq!(site.states(["inner"]), ["withheld"], "{href}, {order:?}");
        }
    }
}

#[test]
fn a_cut_off_mets_closes_a_shared_file_that_it_newly_lists() {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    site.shelve(&Book::new("first", "Free", 3), "shelf");
    site.write(
        "archive/shelf/second.xml",
        Book::new("second", "Free", 1).mets,
    );
    site.ok(&["sync"]);
    let stricter = Book::new("second", "Blocked", 2).mets;
    site.write("archive/shelf/second.xml", &stricter[..stricter.len() - 30]);
    site.run(&["sync"]);
    let server = site.serve();
    assert_eq!(
        [1, 2, 3].map(|page| server.get(&format!("/works/first/files/{page}.png")).status),
        [403, 403, 200]
    );
}

#[test]
fn a_packed_package_is_no_file_of_another_whatever_its_mets_is_called() {
    let site = Site::new();
    let inner = Book::new("inner", "Blocked", 1);
    site.shelve(
        &Book::new("host", "Free", 1)
            .file("A", "inner.zip", "")
            .file("B", "plain.zip", ""),
        "host",
    );
    bag::write(
        &inner.clone().beside("PPN123.xml", inner.mets.clone()).files,
        &site.path("archive/host/inner.zip"),
    );
    bag::write(
        &inner.beside("notes.xml", "<notes/>").files,
        &site.path("archive/host/plain.zip"),
    );
    let server = site.serve();
    assert_eq!(
        ["inner.zip", "plain.zip"]
            .map(|name| server.get(&format!("/works/host/files/{name}")).status),
        [404, 200]
    );
}

#[test]
fn a_file_in_another_package_is_bound_however_its_path_is_written() {
    let site = Site::new();
    let absolute = format!("file://{}", site.path("archive/absolute").display());
    let cases = [
        ("absolute", absolute.as_str(), ""),
        ("Mu\u{308}ller", "../Müller", ""),
        ("packed", "../packed", ".zip"),
    ];
    for (number, (folder, href, form)) in cases.into_iter().enumerate() {
        site.shelve(&Book::new(&format!("inner{number}"), "Free", 1), folder);
        let mut outer =
            reaching_into(href, "Blocked").edit("OBJID='outer'", &format!("OBJID='outer{number}'"));
        outer.files.remove("1.png");
        site.shelve(&outer, &format!("outer{number}{form}"));
    }
    site.shelve(&Book::new("apart", "Free", 1), "apart");
    assert_eq!(
        site.states(["inner0", "inner1", "inner2", "apart"]),
        ["withheld", "withheld", "withheld", "open"]
    );
}

#[test]
fn a_second_mets_still_binds_a_volume_below_the_mets_of_its_whole() {
    let site = Site::new();
    site.shelve(&Book::anchor("set", "Free", &[]), "set");
    site.shelve(&Book::new("one", "Free", 2), "set/1");
    site.write(
        "archive/set/1/excerpt.xml",
        Book::new("excerpt", "Blocked", 1).mets,
    );
    assert_eq!(site.states(["set", "one"]), ["open", "withheld"]);
}

#[test]
fn unblocking_a_work_with_the_same_isbn_leaves_the_files_of_the_blocked_one_closed() {
    let site = Site::new();
    let isbn = "<identifier type='isbn'>978-3-16-148410-0</identifier>";
    site.shelve(&Book::new("big", "Free", 2), "shelf");
    let excerpt = site.write(
        "archive/shelf/excerpt.xml",
        Book::new("excerpt", "Free", 1).add("d", isbn).mets,
    );
    site.ok(&["sync"]);
    site.ok(&["block", "excerpt"]);
    std::fs::remove_file(excerpt).unwrap();
    site.shelve(&Book::new("stranger", "Free", 1).add("d", isbn), "stranger");
    site.ok(&["sync"]);
    site.ok(&["unblock", "stranger"]);
    assert_eq!(site.states(["stranger", "big"]), ["open", "withheld"]);
    site.ok(&["unblock", "excerpt"]);
    assert_eq!(site.states(["big"]), ["open"]);
}

#[test]
fn a_shared_file_closes_its_copies_and_the_files_within_it() {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    let letter = "<file ID='letter' GROUPID='g'><FLocat href='letter.doc'/><file ID='inner'><FLocat href='inner.doc'/></file></file>";
    let divs = ["letter", "inner", "copy.pdf", "other.doc"]
        .map(|id| format!("<div><fptr FILEID='{id}'/></div>"));
    let estate = Book::new("estate", "Free", 0)
        .add(
            "groups",
            &format!("<fileGrp USE='original'>{letter}</fileGrp>"),
        )
        .beside("letter.doc", "letter")
        .beside("inner.doc", "enclosure")
        .file("preservation", "copy.pdf", "%PDF-1.4")
        .mark("copy.pdf", "GROUPID='g'")
        .file("more", "other.doc", "other")
        .add("work", &divs.concat());
    site.shelve(&estate, "shelf");
    let single = Book::new("single", "Blocked", 0).file("original", "letter.doc", "");
    site.write("archive/shelf/single.xml", single.mets);
    let server = site.serve();
    let status = |name| server.get(&format!("/works/estate/files/{name}")).status;
    assert_eq!(
        ["letter.doc", "copy.pdf", "inner.doc", "other.doc"].map(status),
        [403, 403, 403, 200]
    );
}

#[test]
fn packing_the_folder_around_a_blocked_work_does_not_publish_its_files() {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    let inner = Book::new("inner", "Free", 1);
    let mut outer = reaching_into("sub", "Free");
    for (path, bytes) in inner.tree() {
        outer = outer.beside(&format!("sub/{path}"), bytes);
    }
    let folder = site.shelve(&outer, "outer");
    site.ok(&["sync"]);
    site.ok(&["block", "inner"]);
    bag::remove(&folder);
    site.shelve(&outer, "outer.zip");
    site.ok(&["sync", "--allow-removals"]);
    let server = site.serve();
    assert_eq!(server.get("/works/outer/files/sub/1.png").status, 403);
    site.ok(&["unblock", "inner"]);
    server.await_status("/works/outer/files/sub/1.png", 200);
}

#[test]
fn a_file_in_another_package_stays_bound_when_that_is_packed() {
    for (mets, href, place) in [
        ("outer/mets.xml", "sub", "outer/sub"),
        ("shelf/outer.xml", "sub", "shelf/sub"),
        ("outer/mets.xml", "../beside", "beside"),
    ] {
        let site = Site::new();
        let inner = Book::new("inner", "Free", 1);
        let folder = site.shelve(&inner, place);
        site.write(
            &format!("archive/{mets}"),
            reaching_into(href, "Blocked").mets,
        );
        site.run(&["sync"]);
        bag::remove(&folder);
        site.shelve(&inner, &format!("{place}.zip"));
        site.run(&["sync"]);
        assert_eq!(site.states(["inner"]), ["withheld"], "{mets}, {href}");
        site.write(&format!("archive/{mets}"), reaching_into(href, "Free").mets);
        assert_eq!(site.states(["inner"]), ["open"], "{mets}, {href}");
    }
}

#[test]
fn a_rule_holds_at_every_location_of_a_file() {
    let site = Site::new();
    let with_two = |rule| {
        Book::new("a", rule, 1)
            .edit(
                "<FLocat href='1.png'/>",
                "<FLocat href='1.png'/><FLocat href='copy/1.png'/>",
            )
            .beside("copy/1.png", bag::IMAGE)
    };
    let other = Book::new("b", "Free", 1)
        .edit("href='1.png'", "href='copy/1.png'")
        .edit("alto/1.xml", "none.xml");
    for (rule, state) in [("Blocked", "withheld"), ("Free", "open")] {
        site.shelve(&with_two(rule).beside("b.xml", other.mets.clone()), "a");
        assert_eq!(site.states(["b"]), [state]);
    }
    site.ok(&["block", "a"]);
    assert_eq!(site.states(["b"]), ["withheld"]);
}

/// The same files as the payload of a bag.
pub(super) fn bagged(tree: bag::Tree) -> bag::Tree {
    let mut bag = bag::Tree::new();
    let mut manifest = String::new();
    for (path, bytes) in tree {
        let digest = bag::hex(&<sha2::Sha256 as sha2::Digest>::digest(&bytes));
        manifest += &format!("{digest}  data/{path}\n");
        bag.insert(format!("data/{path}"), bytes);
    }
    let declaration = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n";
    bag.insert("bagit.txt".into(), declaration.into());
    bag.insert("manifest-sha256.txt".into(), manifest.into());
    bag
}

#[test]
fn a_blocked_file_stays_closed_when_its_folder_becomes_a_bag() {
    for part in [&[][..], &["--pages", "1"], &["--file", "1.png"]] {
        let mut site = Site::new();
        site.set("access.parts", "separate");
        let shelf = Book::new("outer", "Free", 2)
            .with_distinct_images(2)
            .beside("work.xml", Book::new("inner", "Free", 1).mets);
        let folder = site.shelve(&shelf, "shelf");
        site.ok(&["sync"]);
        site.ok(&[&["block", "inner"], part].concat());
        bag::remove(&folder);
        bag::write(&bagged(shelf.tree()), &site.path("archive/shelf.zip"));
        site.ok(&["sync", "--allow-removals"]);
        let routes = [
            "/works/outer/files/data/1.png",
            "/works/outer/files/data/2.png",
        ];
        assert_eq!(site.serve().statuses(routes), [403, 200], "{part:?}");
    }
}

#[test]
fn a_blocked_works_container_stays_closed_when_the_folder_around_it_is_packed_or_bagged() {
    let packed = bag::pack(&Book::new("inner", "Free", 1).tree(), "inner.zip").unwrap();
    let outer = Book::new("outer", "Free", 1).file("DOWNLOAD", "inner.zip", packed);
    for (tree, path) in [
        (outer.tree(), "inner.zip"),
        (bagged(outer.tree()), "data/inner.zip"),
    ] {
        let mut site = Site::new();
        site.set("access.parts", "separate");
        let folder = site.shelve(&outer, "outer");
        site.ok(&["sync"]);
        site.ok(&["block", "inner"]);
        bag::remove(&folder);
        bag::write(&tree, &site.path("archive/outer.zip"));
        site.ok(&["sync", "--allow-removals"]);
        let server = site.serve();
        let route = format!("/works/outer/files/{path}");
        assert_eq!(server.get(&route).status, 403, "{path}");
        site.ok(&["unblock", "inner"]);
        server.await_status(&route, 200);
    }
}

#[test]
fn an_unlisted_mets_of_any_name_binds_the_container_that_it_lies_in() {
    for (rule, state) in [("Blocked", "withheld"), ("Free", "open")] {
        let mut outer = reaching_into("sub", "Free");
        let inner = Book::new("inner", rule, 1);
        for (path, bytes) in inner.clone().beside("PPN123.xml", inner.mets).files {
            outer = outer.beside(&format!("sub/{path}"), bytes);
        }
        let site = Site::new();
        site.shelve(&outer, "outer.zip");
        assert_eq!(site.states(["outer"]), [state]);
    }
}

#[test]
fn a_package_that_is_packed_within_another_keeps_its_rule() {
    for (outer, inner) in [
        ("k.zip", "w.zip"),
        ("k.tar.gz", "w.tar.gz"),
        ("k.tar", "w.zip"),
    ] {
        for (rule, statuses) in [
            ("Blocked", [403, 403]),
            ("Domain", [403, 200]),
            ("Free", [200, 200]),
        ] {
            let packed = bag::pack(&Book::new("w", rule, 1).tree(), inner).unwrap();
            let mut site = Site::new();
            site.set("access.parts", "separate");
            site.shelve(
                &Book::new("k", "Free", 1).file("original", inner, packed),
                outer,
            );
            let server = site.serve();
            let route = format!("/works/k/files/{inner}");
            let answers = [HOME, CAMPUS].map(|from| server.get_from(from, &route).status);
            assert_eq!(answers, statuses, "{rule} in {inner} in {outer}");
            assert_eq!(server.get("/works/k/pages/1/default.jpg").status, 200);
        }
    }
}

/// Puts two works beside `closer`. One lists `held` within its ZIP, and the other lists only that ZIP.
fn site_with_zip_around(closer: &Book, held: &str, parts: &str) -> Site {
    let mut site = Site::new();
    site.set("access.parts", parts);
    site.shelve(closer, "shelf");
    let zip = bag::pack(&bag::Tree::new(), "all.zip").unwrap();
    site.write("archive/shelf/all.zip", zip);
    site.write("archive/shelf/other.pdf", "%PDF-1.4");

    let nested = format!("<file><FLocat href='{held}'/></file>");
    let group = format!("<fileGrp><file><FLocat href='all.zip'/>{nested}</file></fileGrp>");
    let packer = Book::new("packer", "Free", 0).add("groups", &group);
    site.write("archive/shelf/packer.xml", packer.mets);

    let lister = Book::new("lister", "Free", 0)
        .file("ZIP", "all.zip", "")
        .file("PDF", "other.pdf", "");
    site.write("archive/shelf/lister.xml", lister.mets);
    site
}

#[test]
fn a_zip_around_a_file_that_closes_alone_closes_in_a_third_work() {
    let with_deed =
        Book::new("closer", "Free", 1).file("submissionDocumentation", "deed.pdf", "%PDF-1.4");
    let with_crawls = Book::new("closer", "Recent", 0)
        .file("crawl", "old.warc", "WARC")
        .mark("old.warc", "CREATED='2010-01-01T00:00:00'")
        .file("second", "new.warc", "WARC")
        .mark("new.warc", "CREATED='2020-01-01T00:00:00'");
    let cases = [
        (&with_deed, "deed.pdf", 403),
        (&with_deed, "1.png", 200),
        (&with_crawls, "old.warc", 403),
        (&with_crawls, "new.warc", 200),
    ];
    let routes = [
        "/works/packer/files/all.zip",
        "/works/lister/files/all.zip",
        "/works/lister/files/other.pdf",
    ];
    for parts in ["separate", "whole"] {
        for (closer, held, of_zip) in cases {
            let site = site_with_zip_around(closer, held, parts);
            let statuses = site.serve().statuses(routes);
            assert_eq!(statuses, [of_zip, of_zip, 200], "{held}, {parts}");
        }
    }
}

/// A work with the PDF of another on its first chapter. Both have the same two pages.
fn site_with_pdf_of_sharer(work: Book) -> Site {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    let work = work
        .file("DOWNLOAD", "all.pdf", "%PDF-1.4")
        .add(
            "work",
            "<div ID='first' TYPE='chapter'><fptr FILEID='all.pdf'/></div>",
        )
        .add("links", "<smLink from='first' to='p1'/>");
    site.shelve(&work, "shelf");
    let sharer = Book::new("sharer", "Free", 2)
        .file("DOWNLOAD", "all.pdf", "")
        .add("work", "<fptr FILEID='all.pdf'/>");
    site.write("archive/shelf/sharer.xml", sharer.mets);
    site
}

#[test]
fn a_file_that_holds_a_works_closed_page_in_a_sharer_closes_in_the_work_too() {
    let routes = [
        "/works/sharer/files/all.pdf",
        "/works/w/files/all.pdf",
        "/works/w/files/1.png",
    ];
    for (rule, of_pdf) in [("Blocked", 403), ("Domain", 403), ("Free", 200)] {
        let site = site_with_pdf_of_sharer(Book::new("w", "Free", 2).chapter("last", rule, &[2]));
        let statuses = site.serve().statuses(routes);
        assert_eq!(statuses, [of_pdf, of_pdf, 200], "{rule}");
    }
}

#[test]
fn a_works_own_rule_does_not_come_back_to_it_from_a_sharer() {
    let site = site_with_pdf_of_sharer(Book::new("w", "Domain", 2));
    site.ok(&["sync"]);
    assert!(!codes(&site.status("w")).contains(&"file-shared"));
    assert!(codes(&site.status("sharer")).contains(&"file-shared"));
}

#[test]
fn a_description_that_only_an_mdref_names_obeys_its_work_in_a_mets_that_lists_it() {
    let cases = [
        ("Free", "", 200),
        ("Blocked", "", 403),
        ("Free", "STATUS='superseded'", 403),
    ];
    for (rule, status, expected) in cases {
        let mut site = Site::new();
        site.set("access.parts", "separate");
        let mods = "<mods><abstract>Sloe</abstract></mods>";
        site.shelve(
            &Book::new("a", "Free", 1).file("other", "b.mods", mods),
            "w",
        );
        let section = format!("<dmdSec ID='more' {status}><mdRef href='b.mods'/></dmdSec>");
        let other = Book::new("b", rule, 0).add("sections", &section);
        site.write("archive/w/b.xml", other.mets);
        let routes = ["/works/a/files/1.png", "/works/a/files/b.mods"];
        assert_eq!(
            site.serve().statuses(routes),
            [200, expected],
            "{rule} {status}"
        );
    }
}
