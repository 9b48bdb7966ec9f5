//! The caches keep what is in use, leave room on the disk, and heal.

use std::fs;
use std::path::PathBuf;

use crate::support::replay::{crawled, replaying};
use crate::support::*;

const PAGE: &str = "/works/w/pages/1/default.jpg";

fn cache_files(site: &Site) -> Vec<PathBuf> {
    let entries = |folder| {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
    };
    entries(site.path("state/cache"))
        .flat_map(entries)
        .collect()
}

/// Does each kind of damage to every file in the cache, and then has `check` ask again.
fn after_each_damage(site: &Site, check: impl Fn()) {
    let damages: [fn(&mut Vec<u8>); 4] = [
        |bytes| bytes.clear(),
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| {
            let end = bytes.len().min(8192);
            bytes[..end].fill(0);
        },
        |bytes| {
            let end = bytes.len().saturating_sub(4096);
            bytes[..end].fill(1);
        },
    ];
    check();
    for damage in damages {
        assert!(!cache_files(site).is_empty());
        for file in cache_files(site) {
            let mut bytes = fs::read(&file).unwrap();
            damage(&mut bytes);
            fs::write(file, bytes).unwrap();
        }
        check();
    }
}

#[test]
fn a_damaged_image_pyramid_or_unpacked_file_is_made_again() {
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 1).with_noise(1, 700), "w.tar.gz");
    let server = site.set("state.memory_cache_mb", "0").serve();
    let routes = [
        PAGE,
        "/iiif/w/1/0,0,256,256/max/0/default.png",
        "/works/w/files/1.png",
        "/works/w/pages/1/text.txt",
    ];
    let sound = routes.map(|route| server.get(route).body);
    after_each_damage(&site, || {
        for (route, sound) in routes.iter().zip(&sound) {
            let answer = server.get(route);
            assert!(
                answer.status == 200 && answer.body == *sound,
                "{route}: {}",
                answer.status
            );
        }
    });
    assert_eq!(codes(&site.status("w")), [""; 0]);
}

#[test]
fn a_damaged_or_lost_crawl_index_is_made_again() {
    let page = |number: usize| {
        warc::page(
            &format!("http://a.example/{number}"),
            "20200101000000",
            format!("{number}"),
        )
    };
    let site = replaying(&[crawled(
        "w",
        "Free",
        (0..300).flat_map(page).collect::<Vec<_>>(),
    )]);
    let server = site.serve();
    let host = server.host_of("w", HOME);
    // Each round asks for pages that are not in the memory cache yet.
    let round = std::cell::Cell::new(0);
    let check = || {
        for number in (round.get()..300).step_by(20) {
            assert_eq!(
                server
                    .on_host(&format!("{host}/2id_/http://a.example/{number}"))
                    .text(),
                number.to_string()
            );
        }
        round.set(round.get() + 1);
    };
    after_each_damage(&site, check);
    bag::remove(&site.path("state/cache"));
    check();
}

#[test]
fn a_damaged_copy_of_a_large_capture_is_made_again_before_it_is_sent() {
    let payload = "words ".repeat(500_000);
    let head = "200 OK\r\nContent-Type: text/plain\r\nContent-Encoding: gzip";
    let capture = warc::response(
        "http://a.example/",
        "20200101000000",
        head,
        warc::gzip(&payload),
    );
    let mut site = replaying(&[crawled("w", "Free", capture)]);
    let server = site.set("state.memory_cache_mb", "0").serve();
    let url = format!("{}/2id_/http://a.example/", server.host_of("w", HOME));
    after_each_damage(&site, || assert!(server.on_host(&url).text() == payload));
}

#[test]
fn pages_in_use_outlast_pyramids_and_a_pass_over_the_archive() {
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 3).with_noise(3, 400), "w");
    site.shelve(&Book::new("large", "Free", 6).with_noise(6, 700), "large");
    site.shelve(&Book::new("thick", "Free", 40).with_noise(40, 400), "thick");
    let server = site.set("state.disk_cache_mb", "3").serve();
    let read = |server: &Server, work: &str, pages: usize| {
        for page in 1..=pages {
            assert_eq!(
                server
                    .get(&format!("/works/{work}/pages/{page}/default.jpg"))
                    .status,
                200
            );
        }
    };
    read(&server, "w", 3);
    read(&server, "w", 3);
    for page in 1..=6 {
        assert_eq!(
            server
                .get(&format!("/iiif/large/{page}/0,0,256,256/max/0/default.jpg"))
                .status,
            200
        );
    }
    read(&server, "thick", 40);
    drop(server);
    let restarted = site.serve();
    read(&restarted, "w", 3);
    assert_eq!(restarted.metric("image_decodes_total"), 0);
    read(&restarted, "thick", 1);
    assert_eq!(restarted.metric("image_decodes_total"), 1);
}

#[test]
fn a_pass_over_all_regions_does_not_fill_the_memory_cache() {
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).with_noise(1, 600));
    let pass = || {
        for left in 0..100 {
            assert_eq!(
                server
                    .get(&format!("/iiif/w/1/{left},0,500,500/max/0/default.png"))
                    .status,
                200
            );
        }
    };
    pass();
    assert!(server.metric("memory_cache_bytes") < 1_000_000);
    pass();
    eventually("those asked for again are kept", || {
        (server.metric("memory_cache_bytes") > 10_000_000).then_some(())
    });
}

#[test]
fn without_room_to_spare_the_cache_empties_and_pages_are_served_all_the_same() {
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 1), "w");
    site.shelve(&Book::new("packed", "Free", 1), "packed.tar.gz");
    assert_eq!(
        (site.serve().get(PAGE).status, cache_files(&site).len()),
        (200, 1)
    );
    let server = site.set("state.keep_free_mb", "1000000000").serve();
    eventually("the cache is empty", || {
        cache_files(&site).is_empty().then_some(())
    });
    assert_eq!(
        (server.get(PAGE).status, cache_files(&site).len()),
        (200, 0)
    );
    assert_eq!(server.get("/works/packed/files/1.png").status, 503);
    eventually("the remedy is logged", || {
        server.log().contains("state.keep_free_mb").then_some(())
    });
}

#[test]
fn a_placeholder_does_not_outlast_the_process_that_met_the_fault() {
    let image = Book::new("w", "Free", 1).with_noise(1, 300).files["1.png"].clone();
    let (site, server) = Site::serving(&Book::new("w", "Free", 1).beside("1.png", &image[..5000]));
    let tries = |server: Server| {
        assert_eq!([(); 2].map(|()| server.get(PAGE).status), [200; 2]);
        server.metric("image_decodes_total")
    };
    assert_eq!([tries(server), tries(site.serve())], [1, 1]);
}

/// A white image of 240 million pixels, in few bytes.
#[cfg(target_os = "linux")]
fn huge_png() -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| {
        let named = [kind, data].concat();
        [
            &(data.len() as u32).to_be_bytes()[..],
            &named,
            &crc32fast::hash(&named).to_be_bytes(),
        ]
        .concat()
    };
    let head = [
        &16_000_u32.to_be_bytes()[..],
        &15_000_u32.to_be_bytes(),
        &[1, 3, 0, 0, 0],
    ]
    .concat();
    let mut rows = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut rows, &vec![0; 2001 * 15_000]).unwrap();
    let chunks = [
        (b"IHDR", head),
        (b"PLTE", vec![255; 6]),
        (b"IDAT", rows.finish().unwrap()),
        (b"IEND", Vec::new()),
    ];
    [
        b"\x89PNG\r\n\x1a\n".to_vec(),
        chunks.map(|(kind, data)| chunk(kind, &data)).concat(),
    ]
    .concat()
}

#[cfg(target_os = "linux")]
#[test]
fn an_image_that_does_not_fit_the_memory_is_refused_and_the_server_lives() {
    let site = Site::new();
    site.shelve(
        &Book::new("w", "Free", 3)
            .with_noise(3, 2500)
            .beside("1.png", huge_png()),
        "w",
    );
    for (cap, ordinary_page) in [("ulimit -d 524288", 2), ("ulimit -v 524288", 3)] {
        let server = site.serve_after(cap);
        for route in [
            PAGE,
            "/works/w/pages/1/thumb.jpg",
            "/iiif/w/1/0,0,256,256/max/0/default.jpg",
        ] {
            let answer = server.get(route);
            assert!(
                answer.status == 503 && answer.text().contains("too large for the memory"),
                "{cap}: {route}"
            );
        }
        assert_eq!(
            server
                .get(&format!("/works/w/pages/{ordinary_page}/default.jpg"))
                .status,
            200,
            "{cap}"
        );
        assert_eq!(codes(&site.status("w")), [""; 0]);
        eventually("the remedy is logged", || {
            server.log().contains("Give it more memory").then_some(())
        });
    }
}
