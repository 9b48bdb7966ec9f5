//! Recent goes by every crawl, every live URL, a whole's rule and every METS that lists a file.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::support::book::wrapped;
use crate::support::*;

/// Each crawl is a file named for its year, in a group of this name.
fn site_work(id: &str, rule: &str, urls: &[&str], crawls: &[(&str, u32)]) -> Book {
    let mut book = Book::new(id, rule, 0);
    for url in urls {
        book = book.add(
            "d",
            &format!("<location><url displayLabel='liveweb'>{url}</url></location>"),
        );
    }
    for (group, year) in crawls {
        let path = format!("{year}.warc");
        book = book
            .file(group, &path, "WARC")
            .mark(&path, &format!("CREATED='{year}-01-01T00:00:00'"));
    }
    book
}

#[test]
fn a_crawl_counts_whatever_its_group_is_called() {
    let (_site, server) = Site::serving(&site_work(
        "w",
        "Recent",
        &[],
        &[("crawl", 2010), ("second", 2020)],
    ));
    assert_eq!(
        [2010, 2020].map(|year| server.get(&format!("/works/w/files/{year}.warc")).status),
        [403, 200]
    );
}

#[test]
fn every_live_url_makes_a_rival() {
    let site = Site::new();
    site.shelve(
        &site_work(
            "old",
            "Recent",
            &["http://a.example/", "http://b.example/"],
            &[("crawl", 2010)],
        ),
        "old",
    );
    assert_eq!(site.states(["old"]), ["open"]);
    site.shelve(
        &site_work(
            "new",
            "Recent",
            &["http://c.example/", "https://b.example"],
            &[("crawl", 2020)],
        ),
        "new",
    );
    assert_eq!(site.states(["old", "new"]), ["restricted", "open"]);
    bag::remove(&site.path("archive/new"));
    assert_eq!(site.states(["old"]), ["open"]);
}

#[test]
fn a_package_that_is_on_its_way_into_a_container_keeps_other_works_closed() {
    let newer = site_work("new", "Recent", &["http://a.example/"], &[("crawl", 2020)]);
    let whole = Book::anchor("whole", "Blocked", &["volume"]);
    for shelf in ["", "shelf/"] {
        let mut site = Site::new();
        site.set("access.missing", "free");
        site.shelve(
            &site_work("old", "Recent", &["http://a.example/"], &[("crawl", 2010)]),
            "old",
        );
        site.shelve(&Book::new("volume", "", 1), "volume");
        site.shelve(&newer, "new");
        site.shelve(&whole, "whole");
        site.ok(&["sync"]);
        for (book, name) in [(&newer, "new"), (&whole, "whole")] {
            let packed = bag::pack(&book.tree(), &format!("{name}.zip")).unwrap();
            site.write(
                &format!("archive/{shelf}{name}.zip"),
                &packed[..packed.len() / 2],
            );
            bag::remove(&site.path(&format!("archive/{name}")));
        }
        for _ in 0..2 {
            let ran = site.run(&["sync"]);
            assert!(ran.code == 1 && (ran.out + &ran.err).contains("its rule stays"));
            assert_eq!(
                ["old", "volume"].map(|id| site.status(id)["state"].clone()),
                ["restricted", "withheld"]
            );
        }
        site.shelve(&newer, &format!("{shelf}new.zip"));
        bag::remove(&site.path(&format!("archive/{shelf}whole.zip")));
        site.ok(&["sync"]);
        assert_eq!(
            site.states(["old", "new", "volume"]),
            ["restricted", "open", "open"]
        );
    }
}

#[test]
fn a_rule_that_comes_from_the_whole_makes_a_rival() {
    let mut site = Site::new();
    site.set("access.missing", "free");
    site.shelve(
        &site_work("old", "Recent", &["http://a.example/"], &[("crawl", 2010)]),
        "old",
    );
    site.shelve(
        &site_work("new", "", &["http://a.example/"], &[("crawl", 2020)]),
        "new",
    );
    assert_eq!(site.states(["old", "new"]), ["open", "open"]);
    site.shelve(&Book::anchor("whole", "Recent", &["new"]), "whole");
    assert_eq!(site.states(["old", "new"]), ["restricted", "open"]);
}

#[test]
fn a_second_mets_opens_neither_an_older_crawl_nor_submission_documentation() {
    let site = Site::new();
    let first = site_work("first", "Recent", &[], &[("old", 2010), ("new", 2020)]);
    site.shelve(
        &first.file("submissionDocumentation", "deed.pdf", "%PDF"),
        "shelf",
    );
    let second = site_work("second", "Free", &[], &[("old", 2010), ("new", 2020)])
        .file("more", "deed.pdf", "");
    site.write(
        "archive/shelf/second.xml",
        second.mets.replace("2010-01-01", "2030-01-01"),
    );
    let server = site.serve();
    let files = ["2010.warc", "deed.pdf", "2020.warc"]
        .map(|name| server.get(&format!("/works/second/files/{name}")).status);
    assert_eq!(files, [403, 403, 200]);
    assert!(codes(&site.status("second")).contains(&"file-shared"));
}

#[test]
fn a_new_container_that_could_hold_an_older_crawl_is_closed() {
    let work = site_work("w", "Recent", &[], &[("crawl", 2010), ("second", 2020)]).file(
        "original",
        "all.zip",
        empty_zip(),
    );
    let (_site, server) = Site::serving(&work.mark("all.zip", "CREATED='2021-01-01T00:00:00'"));
    assert_eq!(
        ["all.zip", "2020.warc"].map(|name| server.get(&format!("/works/w/files/{name}")).status),
        [403, 200]
    );
}

/// A listed ZIP of the year 2021, with the file of this name nested in it.
fn with_nested(work: Book, inner: &str, attributes: &str) -> Book {
    let inner = format!("<file {attributes}><FLocat href='{inner}'/></file>");
    let outer =
        format!("<file CREATED='2021-01-01T00:00:00'><FLocat href='new.zip'/>{inner}</file>");
    work.add("groups", &format!("<fileGrp USE='crawl'>{outer}</fileGrp>"))
        .beside("new.zip", empty_zip())
}

fn empty_zip() -> Vec<u8> {
    bag::pack(&bag::Tree::new(), "a.zip").unwrap()
}

#[test]
fn a_new_crawl_is_closed_if_an_older_one_is_nested_in_it() {
    for (year, status) in [(2010, 403), (2021, 200)] {
        let work = Book::new("w", "Recent", 0).beside("inner.warc", "WARC");
        let (_site, server) = Site::serving(&with_nested(
            work,
            "inner.warc",
            &format!("CREATED='{year}-01-01'"),
        ));
        assert_eq!(server.get("/works/w/files/new.zip").status, status);
    }
}

#[test]
fn a_container_of_a_zipped_older_crawl_is_closed_in_a_second_mets_too() {
    let mut first = Book::new("first", "Recent", 0);
    for (group, name, year) in [
        ("harvest1", "old.zip", 2010),
        ("harvest2", "now.zip", 2020),
        ("all", "all.zip", 2020),
    ] {
        first = first
            .file(group, name, empty_zip())
            .mark(name, &format!("CREATED='{year}-01-01T00:00:00'"));
    }
    let site = Site::new();
    site.shelve(&first.beside("new.zip", empty_zip()), "shelf");
    let second = Book::new("second", "Free", 0)
        .file("all", "all.zip", "")
        .file("now", "now.zip", "");
    site.write(
        "archive/shelf/second.xml",
        with_nested(second, "old.zip", "").mets,
    );
    let server = site.serve();
    let status = |route| server.get(&format!("/works/{route}")).status;
    assert_eq!(
        ["first/files/all.zip", "first/files/now.zip"].map(status),
        [403, 200]
    );
    assert_eq!(
        [
            "second/files/all.zip",
            "second/files/new.zip",
            "second/files/now.zip"
        ]
        .map(status),
        [403, 403, 200]
    );
}

#[test]
fn a_live_url_in_a_second_description_makes_a_rival() {
    let site = Site::new();
    let second = book::described(
        "e",
        "Other",
        "<location><url displayLabel='liveweb'>http://b.example/</url></location>",
    );
    let old = site_work("old", "Recent", &["http://a.example/"], &[("first", 2010)])
        .add("sections", &second);
    site.shelve(&old.edit("DMDID='d'", "DMDID='d e'"), "old");
    site.shelve(
        &site_work("new", "Recent", &["http://b.example/"], &[("crawl", 2020)]),
        "new",
    );
    assert_eq!(site.states(["old", "new"]), ["restricted", "open"]);
}

#[test]
fn the_listing_of_the_newest_crawl_leaves_out_what_it_repeats_of_an_older_one() {
    let entry =
        |name: &str, size: usize| format!("<file name='{name}'><filesize>{size}</filesize></file>");
    let old = entry("index.html", 1) + &entry("sloe.html", 2);
    let new = old.clone() + &entry("index.html", 3) + &entry("medlar.html", 4);
    let bag = Bag {
        files: Vec::new(),
        ..Bag::new("w", "Recent")
    };
    let bag = bag
        .dated("crawl", "data/old.zip", "2014-01-01", "old")
        .dated("crawl", "data/new.zip", "2020-01-01", "new");
    let mut tree = bag.tree();
    tree.insert(
        "old.zip_structmd.xml".into(),
        format!("<fileMap>{old}</fileMap>").into(),
    );
    tree.insert(
        "new.zip_structmd.xml".into(),
        format!("<fileMap>{new}</fileMap>").into(),
    );
    let site = Site::new();
    bag::write(&tree, &site.path("archive/w"));
    let listing = site.serve().get("/works/w/contents/data/new.zip").text();
    assert_eq!(
        ["index.html", "medlar.html", "sloe.html"].map(|name| listing.contains(name)),
        [true, true, false]
    );
}

#[test]
fn a_live_url_without_a_scheme_names_its_site() {
    let crawl = |id: &str, url: &str, day: &str| {
        Bag::new(id, "Recent")
            .live(url)
            .dated("crawl", bag::CRAWL, day, "crawl")
    };
    let older = crawl("older", "author.example.org", "2010-01-01");
    let site = Site::with(&[
        older,
        crawl("newer", "http://author.example.org/", "2020-01-01"),
    ]);
    assert_eq!(site.states(["older", "newer"]), ["restricted", "open"]);
}

#[test]
fn a_second_mets_binds_alike_in_a_folder_and_in_a_container() {
    let strict = site_work("strict", "Recent", &[], &[("old", 2010), ("new", 2020)]).file(
        "submissionDocumentation",
        "deed.pdf",
        "%PDF",
    );
    let mut lax = site_work("w", "Free", &[], &[("old", 2010)])
        .file("more", "deed.pdf", "%PDF")
        .file("all", "all.zip", empty_zip())
        .file("notes", "notes.doc", "notes")
        .beside("strict.mets.xml", strict.mets)
        .beside("2020.warc", "WARC");
    for name in ["deed.pdf", "all.zip", "notes.doc"] {
        lax = lax.mark(name, "CREATED='2021-01-01T00:00:00'");
    }
    for place in ["w", "w.zip"] {
        let site = Site::new();
        site.shelve(&lax, place);
        let server = site.serve();
        let is_served = |name| server.get(&format!("/works/w/files/{name}")).status == 200;
        assert_eq!(
            ["2010.warc", "deed.pdf", "all.zip", "notes.doc"].map(is_served),
            [false, false, false, true],
            "{place}"
        );
    }
}

#[test]
fn a_container_is_a_crawl_if_its_name_says_so() {
    let work = site_work("w", "Recent", &[], &[("crawl", 2010)])
        .file("website", "HTTrack-2020.zip", empty_zip())
        .mark("HTTrack-2020.zip", "CREATED='2020-01-01T00:00:00'");
    let (_site, server) = Site::serving(&work);
    let is_served = |name| server.get(&format!("/works/w/files/{name}")).status == 200;
    assert_eq!(
        ["2010.warc", "HTTrack-2020.zip"].map(is_served),
        [false, true]
    );
}

#[test]
fn a_live_url_in_the_description_of_a_crawl_makes_a_rival() {
    let site = Site::new();
    let live = "<location><url displayLabel='liveweb'>http://a.example/</url></location>";
    let old = site_work("old", "Recent", &[], &[("crawl", 2010)])
        .add("sections", &book::described("dc", "Crawl", live))
        .add(
            "work",
            "<div TYPE='crawl' DMDID='dc'><fptr FILEID='2010.warc'/></div>",
        );
    site.shelve(&old, "old");
    assert_eq!(site.states(["old"]), ["open"]);
    site.shelve(
        &site_work("new", "Recent", &["http://a.example/"], &[("crawl", 2020)]),
        "new",
    );
    assert_eq!(site.states(["old", "new"]), ["restricted", "open"]);
}

#[test]
fn a_live_url_makes_a_rival_wherever_it_is_written() {
    let url = "<url displayLabel='liveweb'>http://a.example/</url>";
    let mods = format!("<mods><location>{url}</location></mods>");
    let private = mods.replace("<location>", "<location shareable='no'>");
    let encoded = format!(
        "<dmdSec ID='e'><mdWrap><binData>{}</binData></mdWrap></dmdSec>",
        STANDARD.encode(&mods)
    );
    let referenced = "<dmdSec ID='e'><mdRef LOCTYPE='URL' href='crawl.xml'/></dmdSec>";
    let nested = format!("<mets>{}</mets>", wrapped("dmdSec", "e", &mods));
    let old = || site_work("old", "Recent", &[], &[("crawl", 2010)]);
    let cases = [
        (
            "private",
            old().add("sections", &wrapped("dmdSec", "e", &private)),
        ),
        ("encoded", old().add("sections", &encoded)),
        (
            "referenced",
            old()
                .add("sections", referenced)
                .beside("crawl.xml", mods.clone()),
        ),
        ("nested", old().beside("crawl/mets.xml", nested)),
    ];
    for (name, old) in cases {
        let site = Site::new();
        site.shelve(&old, "old.zip");
        assert_eq!(site.states(["old"]), ["open"], "{name}");
        let new = site_work("new", "Recent", &["http://a.example/"], &[("crawl", 2020)]);
        site.shelve(&new, "new");
        assert_eq!(
            site.states(["old", "new"]),
            ["restricted", "open"],
            "{name}"
        );
    }
}

#[test]
fn a_rule_that_is_set_for_the_newest_crawl_opens_no_older_one() {
    let site = Site::new();
    for (id, year) in [("old", 2010), ("new", 2020)] {
        let work = site_work(id, "Recent", &["http://a.example/"], &[("crawl", year)]);
        site.shelve(&work, id);
    }
    site.ok(&["sync"]);
    for rule in ["Blocked", "Domain", "Free"] {
        site.ok(&["set", "new", "--rule", rule]);
        assert_eq!(site.states(["old"]), ["restricted"], "{rule}");
    }
    site.ok(&["set", "old", "--rule", "Free"]);
    assert_eq!(site.states(["old"]), ["open"]);
}

#[test]
fn a_zip_without_a_telling_name_could_hold_an_older_crawl() {
    for (years, status) in [(&[2010, 2020][..], 403), (&[2020], 200)] {
        let crawls = Vec::from_iter(years.iter().map(|year| ("crawl", *year)));
        let work = site_work("w", "Recent", &[], &crawls)
            .file("DOWNLOAD", "export", empty_zip())
            .mark("export", "CREATED='2021-01-01T00:00:00'")
            .add("work", "<fptr FILEID='export'/>");
        let (_site, server) = Site::serving(&work);
        let routes = ["/works/w/files/2020.warc", "/works/w/files/export"];
        assert_eq!(server.statuses(routes), [200, status]);
    }
}

#[test]
fn a_file_that_was_made_of_an_older_crawl_is_closed_whatever_its_date() {
    let later = "CREATED='2020-01-01T00:00:00'";
    let inner = format!("<file ID='inner' {later}><FLocat href='inner.txt'/></file>");
    let places = format!("href='2010.warc'/><FLocat href='again.warc'/>{inner}");
    let mut work = site_work("w", "Recent", &[], &[("crawl", 2010), ("crawl", 2020)])
        .edit("href='2010.warc'/>", &places)
        .beside("inner.txt", "words")
        .file("copy", "again.warc", "WARC")
        .mark("again.warc", later);
    for year in [2010, 2020] {
        let index = format!("{year}.cdx");
        work = work
            .mark(&format!("{year}.warc"), &format!("GROUPID='g{year}'"))
            .file("index", &index, "CDX")
            .mark(&index, &format!("GROUPID='g{year}' {later}"));
    }
    let (_site, server) = Site::serving(&work);
    let names = [
        "2010.cdx",
        "inner.txt",
        "again.warc",
        "2020.cdx",
        "2020.warc",
    ];
    assert_eq!(
        names.map(|name| server.get(&format!("/works/w/files/{name}")).status),
        [403, 403, 403, 200, 200]
    );
}
