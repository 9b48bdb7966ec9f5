//! The answers that go out before the router are the router's, and end as soon as anything about the work changes.

use actix_web::http::Method;
use actix_web::test::TestRequest;
use tempfile::TempDir;

use super::bag;
use super::book::Book;
use super::routes::serve;
use super::server::Sender;
use super::server::{Server, TestResponse};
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

/// A server that answers each of [`IMAGES`] without its router.
fn warm() -> (TempDir, Server) {
    let folder = tempfile::tempdir().unwrap();
    shelve(&folder, &Book::new("w", "Free", 2));
    let server = serve(&folder);
    for route in IMAGES {
        // A tile that no browser has asked for is kept in memory from its second use.
        let [first, _, third] = [(); 3].map(|()| server.get(route, Sender::PUBLIC));
        let outcomes = [first, third].map(|answer| (answer.status, answer.was_routed));
        assert_eq!(outcomes, [(200, true), (200, false)], "{route}");
    }
    (folder, server)
}

fn comparable(answer: TestResponse) -> (u16, Vec<String>, String) {
    assert_eq!(answer.header("x-request-id").len(), 16);
    let headers = answer
        .headers
        .iter()
        .filter(|(name, _)| *name != "x-request-id");
    let mut headers: Vec<_> = headers.map(|header| format!("{header:?}")).collect();
    headers.sort();
    (answer.status, headers, answer.text)
}

#[test]
fn an_image_from_the_shortcut_is_answered_as_its_handler_would() {
    let (_folder, server) = warm();
    for route in IMAGES {
        let tag = server.get(route, Sender::PUBLIC).header("etag").to_owned();
        for (method, header, status) in [
            (Method::GET, ("origin", "https://a.example"), 200),
            (Method::HEAD, ("accept", "*/*"), 200),
            (Method::GET, ("if-none-match", &tag), 304),
            (Method::GET, ("range", "bytes=1-4"), 206),
            (Method::POST, ("accept", "*/*"), 405),
        ] {
            let [short, routed] = ["", "?routed"].map(|query| {
                let request =
                    TestRequest::with_uri(&format!("{route}{query}")).method(method.clone());
                server
                    .runner
                    .block_on(server.send(request.insert_header(header), Sender::PUBLIC))
            });
            assert_eq!(
                (short.status, short.was_routed, routed.was_routed),
                (status, status == 405, true)
            );
            if status != 405 {
                assert_eq!(
                    comparable(short),
                    comparable(routed),
                    "{method} {route} {header:?}"
                );
            }
        }
    }
}

#[test]
fn the_shortcut_is_not_taken_on_a_works_host() {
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
fn a_block_ends_the_shortcut() {
    let (_folder, server) = warm();
    let worker = Blocking::in_test();
    server
        .app
        .gateway
        .session(&worker)
        .unwrap()
        .set_blocked(&WorkId::of("w"), true, &Order::in_test(&Policy::default()))
        .unwrap();
    server.app.gateway.refresh(&worker).unwrap();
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
    assert!(!server.get(IMAGES[0], Sender::PUBLIC).was_routed);

    let worker = Blocking::in_test();
    server
        .app
        .gateway
        .session(&worker)
        .unwrap()
        .set_blocked(
            &WorkId::of("volume"),
            true,
            &Order::in_test(&Policy::default()),
        )
        .unwrap();
    server.app.gateway.refresh(&worker).unwrap();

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
    assert!(second.text == first.text && !second.was_routed);
}
