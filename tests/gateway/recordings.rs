//! What IIIF viewers need of books, sound and film.

use std::fs;

use crate::support::*;

#[test]
fn every_recording_has_its_playing_time_in_every_form_of_package() {
    let recordings: Vec<_> = fs::read_dir(project("tests/fixtures/recordings"))
        .unwrap()
        .flatten()
        .collect();
    let mut book = Book::new("w", "Free", 0);
    for (number, recording) in recordings.iter().enumerate() {
        let name = format!("{number}-{}", recording.file_name().display());
        book = book.file("AUDIO", &name, fs::read(recording.path()).unwrap());
    }
    for form in ["w", "w.zip", "w.tar.gz"] {
        let site = Site::new();
        site.shelve(&book, form);
        let manifest = site.serve().get("/iiif/w/manifest.json").json();
        let tracks = &manifest["items"].as_array().unwrap()[1..];
        assert_eq!(tracks.len(), recordings.len());
        for track in tracks {
            // Each lasts two seconds, and the encoders add up to a few frames of silence.
            let seconds = track["duration"].as_f64().unwrap_or_default();
            assert!((1.99..2.2).contains(&seconds), "{form}: {track}");
            assert_eq!(track["items"][0]["items"][0]["body"]["duration"], seconds);
        }
        assert!(manifest["behavior"].is_null());
    }
}

#[test]
fn only_a_book_is_paged() {
    let site = Site::with(&[Bag::new("site", "Free")]);
    site.shelve(&Book::new("book", "Free", 2), "book");
    site.shelve(&Book::new("sheet", "Free", 1), "sheet");
    site.shelve(
        &Book::new("maps", "Free", 2).edit("TYPE='volume'", "TYPE='map'"),
        "maps",
    );
    let server = site.serve();
    let is_paged =
        |id| server.get(&format!("/iiif/{id}/manifest.json")).json()["behavior"][0] == "paged";
    assert_eq!(
        ["book", "sheet", "maps", "site"].map(is_paged),
        [true, false, false, false]
    );
}

#[test]
fn a_frame_that_is_larger_than_the_image_gives_it_at_its_own_size() {
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).with_noise(1, 100));
    let side = |size| {
        server
            .get(&format!("/iiif/w/1/full/{size}/0/default.jpg"))
            .image()
            .width()
    };
    assert_eq!(
        ["!400,400", "!50,400", "^!400,400"].map(side),
        [100, 50, 400]
    );
    assert_eq!(
        server.get("/iiif/w/1/full/400,400/0/default.jpg").status,
        400
    );
}
