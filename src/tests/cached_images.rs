//! An image that is in memory goes out only while the work's rule lets it.

use actix_web::test::TestRequest;
use tempfile::TempDir;

use super::bag;
use super::book::Book;
use super::routes::serve;
use super::server::{Sender, Server};
use crate::access::Policy;
use crate::catalogue::Order;
use crate::work::WorkId;
use crate::workers::Blocking;

const IMAGES: [&str; 3] = [
    "/works/w/pages/1/default.jpg",
    "/iiif/w/1/full/max/0/default.jpg",
    "/iiif/w/1/0,0,2,2/max/0/gray.png",
];

fn shelve(folder: &TempDir, book: &Book) {
    bag::write(&book.tree(), &folder.path().join("archive/w"));
}

/// A server that has each of [`IMAGES`] in memory.
fn warm() -> (TempDir, Server) {
    let folder = tempfile::tempdir().unwrap();
    shelve(&folder, &Book::new("w", "Free", 2));
    let server = serve(&folder);
    for route in IMAGES {
        // A tile that no browser has asked for is kept in memory from its second use.
        let statuses = [(); 2].map(|()| server.get(route, Sender::PUBLIC).status);
        assert_eq!(statuses, [200; 2], "{route}");
    }
    (folder, server)
}

/// Stores the block and lets the server see it, without a sync.
fn block(server: &Server, id: &str) {
    let worker = Blocking::in_test();
    let gateway = &server.app.gateway;
    gateway
        .session(&worker)
        .unwrap()
        .set_blocked(&WorkId::of(id), true, &Order::in_test(&Policy::default()))
        .unwrap();
    gateway.refresh(&worker).unwrap();
}

#[test]
fn a_works_host_has_none_of_them() {
    let (_folder, server) = warm();
    let base = server.app.config().replay.as_ref().unwrap().base_of("w");
    let request = TestRequest::with_uri(IMAGES[0])
        .insert_header(("host", base.trim_start_matches("http://")));
    assert_eq!(
        server
            .runner
            .block_on(server.send(request, Sender::PUBLIC))
            .status,
        404
    );
}

#[test]
fn a_block_closes_them() {
    let (_folder, server) = warm();
    block(&server, "w");
    assert_eq!(
        IMAGES.map(|route| server.get(route, Sender::PUBLIC).status),
        [410; 3]
    );
}

#[test]
fn the_block_of_a_volume_holds_in_its_whole_before_that_is_published_again() {
    let folder = tempfile::tempdir().unwrap();
    let whole = Book::new("w", "Free", 2)
        .add(
            "work",
            "<div ID='first' TYPE='volume' LABEL='First'><mptr href='../volume/mets.xml'/></div>",
        )
        .add("links", "<smLink from='first' to='p1'/>");
    shelve(&folder, &whole);
    bag::write(
        &Book::new("volume", "Free", 1).tree(),
        &folder.path().join("archive/volume"),
    );
    let server = serve(&folder);
    assert_eq!(
        IMAGES.map(|route| server.get(route, Sender::PUBLIC).status),
        [200; 3]
    );

    block(&server, "volume");

    assert_eq!(
        IMAGES.map(|route| server.get(route, Sender::PUBLIC).status),
        [403; 3]
    );
}

#[test]
fn what_the_campus_has_opened_does_not_reach_the_public() {
    for book in [
        Book::new("w", "Domain", 2),
        Book::new("w", "Free", 2).chapter("Closed", "Domain", &[1]),
    ] {
        let (folder, server) = warm();
        shelve(&folder, &book);
        server.app.gateway.sync(&Blocking::in_test());
        for route in IMAGES {
            let statuses = [false, true, true, false].map(|on_campus| {
                server
                    .get(
                        route,
                        Sender {
                            on_campus,
                            ..Sender::PUBLIC
                        },
                    )
                    .status
            });
            assert_eq!(statuses, [403, 200, 200, 403], "{route}");
        }
    }
}

#[test]
fn a_new_image_takes_the_place_of_the_known_one() {
    let (folder, server) = warm();
    let before = server.get(IMAGES[0], Sender::PUBLIC).text;
    shelve(&folder, &Book::new("w", "Free", 2).with_noise(1, 64));
    server.app.gateway.sync(&Blocking::in_test());
    let [first, second] = [(); 2].map(|()| server.get(IMAGES[0], Sender::PUBLIC));
    assert!(first.status == 200 && first.text != before);
    assert!(second.text == first.text);
}
