//! Each piece of work is done once.

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::replay::{crawled, replaying};
use crate::support::*;

fn await_hit(server: &Server, word: &str) {
    eventually("the text is found", || {
        server
            .get(&format!("/?q={word}&in=text"))
            .text()
            .contains("<mark>")
            .then_some(())
    });
}

#[test]
fn a_mets_that_is_copied_in_again_keeps_its_text_in_the_index() {
    let mut site = Site::new();
    let book = Book::new("w", "Free", 3);
    site.shelve(&book, "w");
    let server = site
        .set("search.text", "true")
        .set("archive.settle_seconds", "0")
        .serve();
    await_hit(&server, "page3");
    site.write(
        "archive/w/mets.xml",
        book.edit("Title w", "Another title").mets,
    );
    site.ok(&["sync"]);
    server.catch_up();
    let found = server.get("/?q=page3&in=text").text();
    assert!(found.contains("<mark>") && found.contains("Another title"));
    site.shelve(&Book::titled("later", "Medlar", "Free", 1), "later");
    site.ok(&["sync"]);
    await_hit(&server, "medlar");
    assert_eq!(server.metric("works_indexed_total"), 2);

    site.write(
        "archive/w/alto/3.xml",
        "<alto><Page><TextLine><String CONTENT='quince'/></TextLine></Page></alto>",
    );
    site.ok(&["sync"]);
    await_hit(&server, "quince");
}

#[test]
fn a_text_index_whose_files_are_emptied_under_a_server_is_made_again() {
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 3), "w");
    let server = site.set("search.text", "true").serve();
    await_hit(&server, "page3");
    for entry in fs::read_dir(site.path("state/text-index"))
        .unwrap()
        .flatten()
    {
        if entry
            .path()
            .extension()
            .is_some_and(|ending| ending == "idx")
        {
            fs::write(entry.path(), "").unwrap();
        }
    }
    await_hit(&server, "page2");
    assert_eq!(server.metric("works_indexed_total"), 2);
}

#[test]
fn forty_requests_for_a_cold_work_load_it_and_decode_its_page_once() {
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1500).with_noise(1, 600));
    std::thread::scope(|scope| {
        for accepted in ["image/png", "*/*"].repeat(20) {
            let request = server
                .request(HOME, "/works/w/pages/1/default.jpg")
                .header("accept", accepted);
            scope.spawn(|| assert_eq!(send(request).status, 200));
        }
    });
    assert_eq!(
        ["work_loads_total", "image_decodes_total"].map(|name| server.metric(name)),
        [1, 1]
    );
}

#[test]
fn turning_pages_with_a_query_searches_the_work_once_for_each_kind_of_caller() {
    let mut site = Site::new();
    site.shelve(
        &Book::new("w", "Free", 50).chapter("Campus", "Domain", &[50]),
        "w",
    );
    let server = site.set("access.parts", "separate").serve();
    for (from, searched, has_last_page) in [(CAMPUS, 50, true), (HOME, 99, false)] {
        for page in 1..=5 {
            let reader = server
                .get_from(from, &format!("/works/w/read?page={page}&q=secret"))
                .text();
            assert!(reader.contains("page49") && reader.contains("page50") == has_last_page);
        }
        assert_eq!(server.metric("pages_searched_total"), searched);
    }
}

#[test]
fn a_work_with_more_crawl_files_than_descriptors_replays() {
    let mut bag = crawled(
        "w",
        "Free",
        warc::page("http://a.example/", "20100101000000", "first"),
    );
    for number in 0..300 {
        let time = format!("2020010100{:02}{:02}", number / 60, number % 60);
        let pages = ["".into(), number.to_string()]
            .map(|path| warc::page(&format!("http://a.example/{path}"), &time, &time));
        bag = bag.file("crawl", &format!("data/{number}.warc"), pages.concat());
    }
    let site = replaying(&[bag]);
    let server = site.serve_after("ulimit -n 128");
    let host = server.host_of("w", HOME);
    assert_eq!(
        server
            .on_host(&format!("{host}/2id_/http://a.example/61"))
            .text(),
        "20200101000101"
    );
    assert_eq!(
        server
            .on_host(&format!("{host}/timemap/link/http://a.example/"))
            .text()
            .matches("datetime=")
            .count(),
        301
    );
}

#[test]
fn the_text_index_may_be_a_link_and_leaves_other_files_in_its_folder_alone() {
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 1), "w");
    let foreign = site.write("other-disk/lost+found/1", "kept");
    site.write("other-disk/meta.json", "damaged");
    fs::create_dir(site.path("state")).unwrap();
    symlink("../other-disk", site.path("state/text-index")).unwrap();
    await_hit(&site.set("search.text", "true").serve(), "page1");
    assert!(site.path("state/text-index").is_symlink() && foreign.exists());
}

/// How often a server has asked the system to read.
#[cfg(target_os = "linux")]
fn reads_of(server: &Server) -> u64 {
    let figures = fs::read_to_string(format!("/proc/{}/io", server.child.id())).unwrap();
    figures
        .lines()
        .find_map(|line| line.strip_prefix("syscr: "))
        .unwrap()
        .parse()
        .unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn a_timemap_of_many_revisits_reads_each_capture_a_few_times() {
    const URL: &str = "http://a.example/";
    let time = |second: usize| {
        format!(
            "20200101{:02}{:02}{:02}",
            second / 3600,
            second / 60 % 60,
            second % 60
        )
    };
    let mut crawl = Vec::new();
    for second in 0..6000 {
        if second % 3000 == 0 {
            crawl.extend(warc::page(URL, &time(second), second.to_string()));
        } else {
            crawl.extend(warc::record(
                "revisit",
                URL,
                &time(second),
                "",
                b"HTTP/1.1 304 Not Modified\r\n\r\n",
            ));
        }
    }
    let site = replaying(&[crawled("w", "Free", crawl)]);
    let server = site.serve();
    let host = server.host_of("w", HOME);
    let payload = |second| {
        server
            .on_host(&format!("{host}/{}id_/{URL}", time(second)))
            .text()
    };
    assert_eq!([2999, 5999].map(payload), ["0", "3000"]);
    let before = reads_of(&server);
    let timemap = server.on_host(&format!("{host}/timemap/link/{URL}")).text();
    assert_eq!(timemap.matches("datetime=").count(), 6000);
    // Looking for each revisit's original anew would take nine million.
    let reads = reads_of(&server) - before;
    assert!(reads < 60_000, "{reads}");
}
