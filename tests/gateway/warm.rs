//! `metsgate warm`.

use std::fs;

use crate::support::*;

fn cache_bytes(site: &Site) -> u64 {
    let entries = |folder| fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries(site.path("state/cache")).flat_map(|folder| entries(folder.path()));
    files.map(|file| file.metadata().unwrap().len()).sum()
}

#[test]
fn warmed_pages_need_no_decoding_and_withheld_works_get_none() {
    let site = Site::new();
    for (id, rule) in [("open", "Free"), ("campus", "Domain"), ("never", "Blocked")] {
        site.shelve(&Book::new(id, rule, 2), id);
    }
    let server = site.serve();
    assert!(site.ok(&["warm", "campus"]).contains("2 pages in 1 work"));
    assert!(site.ok(&["warm"]).contains("4 pages in 2 works"));
    for route in [
        "open/pages/1/default",
        "open/pages/2/thumb",
        "campus/pages/2/default",
    ] {
        assert_eq!(
            server
                .get_from(CAMPUS, &format!("/works/{route}.jpg"))
                .status,
            200
        );
    }
    assert!(
        server
            .staff("/metrics")
            .contains("metsgate_image_decodes_total 0\n")
    );
    assert_eq!(server.get("/works/campus/pages/2/default.jpg").status, 403);
    for (id, words) in [("never", "withheld"), ("absent", "no work has the ID")] {
        let ran = site.run(&["warm", id]);
        assert!(ran.code == 1 && ran.err.contains(words), "{}", ran.err);
    }
}

#[test]
fn a_damaged_master_is_named_and_the_others_carry_on() {
    let site = Site::new();
    let image = fs::read(project("tests/fixtures/images/rgb.png")).unwrap();
    site.shelve(
        &Book::new("w", "Free", 2).beside("1.png", &image[..image.len() * 3 / 4]),
        "w",
    );
    site.ok(&["sync"]);
    let ran = site.run(&["warm"]);
    assert!(
        ran.code == 1 && ran.err.contains("1.png") && ran.out.contains("2 pages"),
        "{}{}",
        ran.out,
        ran.err
    );
    assert!(codes(&site.status("w")).contains(&"image-unreadable"));
}

#[test]
fn warming_stops_at_the_size_of_the_cache_and_a_running_server_keeps_to_it() {
    let mut site = Site::new();
    site.set("state.disk_cache_mb", "1")
        .shelve(&Book::new("w", "Free", 24).with_noise(24, 400), "w");
    let server = site.serve();
    let page = |number: usize| {
        assert_eq!(
            server
                .get(&format!("/works/w/pages/{number}/default.jpg"))
                .status,
            200
        )
    };
    page(24);
    assert!(site.ok(&["warm"]).contains("no room for the rest"));
    assert!((800_000..=1 << 20).contains(&cache_bytes(&site)));
    (18..24).for_each(page);
    assert!(cache_bytes(&site) <= 1 << 20);
}
