//! No client holds up another, however slowly it reads and however much it asks for.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::time::Duration;

use socket2::{Domain, Socket, Type};

use crate::support::*;

const ROBOT: &str = "User-Agent: Mozilla/5.0 (compatible; ExampleBot/1.0)\r\n";
const LARGE: &str = "/works/w/files/large.bin";
const LARGE_BYTES: usize = 3_000_000;

/// An answer of which only the head has been read.
struct Unread {
    status: u16,
    head: String,
    body: BufReader<TcpStream>,
}

/// Asks from 127.0.1.`from`, with a buffer that holds little of the answer.
fn ask(server: &Server, from: u8, request: &str) -> Unread {
    let socket = Socket::new(Domain::IPV4, Type::STREAM, None).unwrap();
    socket.set_recv_buffer_size(32 * 1024).unwrap();
    socket
        .set_read_timeout(Some(Duration::from_secs(60)))
        .unwrap();
    socket
        .bind(&SocketAddr::from(([127, 0, 1, from], 0)).into())
        .unwrap();
    socket
        .connect(
            &server
                .url
                .trim_start_matches("http://")
                .parse::<SocketAddr>()
                .unwrap()
                .into(),
        )
        .unwrap();
    let mut body = BufReader::new(TcpStream::from(socket));
    body.get_mut().write_all(request.as_bytes()).unwrap();
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        assert_ne!(body.read_line(&mut head).unwrap(), 0, "{head}");
    }
    Unread {
        status: head[9..12].parse().unwrap(),
        head,
        body,
    }
}

fn begin(server: &Server, from: u8, route: &str, fields: &str) -> Unread {
    ask(
        server,
        from,
        &format!("GET {route} HTTP/1.1\r\nHost: a\r\n{fields}\r\n"),
    )
}

fn count_with(status: u16, answers: &[Unread]) -> usize {
    assert!(
        answers
            .iter()
            .all(|answer| answer.status == 200 || answer.head.contains("retry-after: 5"))
    );
    answers
        .iter()
        .filter(|answer| answer.status == status)
        .count()
}

/// Waits until no more pages are decoded.
fn come_to_rest(server: &Server) {
    let mut before = 0;
    eventually("decoding stops", || {
        std::thread::sleep(Duration::from_secs(1));
        let now = server.metric("image_decodes_total");
        (std::mem::replace(&mut before, now) == now).then_some(())
    });
}

fn with_large_file() -> Site {
    let site = Site::new();
    site.shelve(
        &Book::new("w", "Free", 1).file("OTHER", "large.bin", vec![7; LARGE_BYTES]),
        "w",
    );
    site
}

#[test]
fn unread_pdfs_hold_up_no_page() {
    let site = Site::new();
    site.shelve(
        &Book::new("thick", "Free", 48).with_noise(48, 1000),
        "thick",
    );
    site.shelve(&Book::new("w", "Free", 1), "w");
    let server = site.serve();
    let pdf = |client: u8| {
        begin(
            &server,
            client,
            &format!("/works/thick/work.pdf?pages={}-", client * 10 + 1),
            "",
        )
    };
    let unread: Vec<_> = (0..4).map(pdf).collect();
    come_to_rest(&server);
    assert_eq!(
        (count_with(200, &unread), server.metric("downloads")),
        (4, 4)
    );
    for route in [
        "/works/w/pages/1/default.jpg",
        "/works/thick/pages/48/default.jpg",
        "/works/thick/work.pdf?pages=1-9",
    ] {
        assert_eq!(server.get(route).status, 200, "{route}");
    }
}

#[test]
fn pdfs_are_bounded_for_one_client_for_all_robots_and_in_all() {
    let (_site, server) = Site::serving(&Book::new("w", "Free", 30).with_noise(30, 500));
    let pdf = |from, fields| begin(&server, from, "/works/w/work.pdf", fields);
    let of_one: Vec<_> = (0..160).map(|_| pdf(0, "")).collect();
    assert_eq!(
        [200, 429].map(|status| count_with(status, &of_one)),
        [4, 156]
    );
    let of_robots: Vec<_> = (1..=60).map(|from| pdf(from, ROBOT)).collect();
    assert_eq!(
        [200, 429].map(|status| count_with(status, &of_robots)),
        [4, 56]
    );
    let of_many: Vec<_> = (1..=60).map(|from| pdf(from, "")).collect();
    assert_eq!(
        [200, 503].map(|status| count_with(status, &of_many)),
        [24, 36]
    );
    assert_eq!(
        (
            server.get("/works/w/pages/30/default.jpg").status,
            server.ids("")
        ),
        (200, "w".into())
    );
    drop((of_one, of_robots, of_many));
    server.await_status("/works/w/work.pdf", 200);
}

#[test]
fn unread_files_leave_descriptors_for_everyone_else() {
    let site = with_large_file();
    let server = site.serve_after("ulimit -n 256");
    let of_one: Vec<_> = (0..130).map(|_| begin(&server, 0, LARGE, "")).collect();
    assert_eq!(
        [200, 429].map(|status| count_with(status, &of_one)),
        [16, 114]
    );
    let of_many: Vec<_> = (1..=130)
        .map(|from| begin(&server, from, LARGE, ""))
        .collect();
    assert_eq!(
        [200, 503].map(|status| count_with(status, &of_many)),
        [48, 82]
    );
    for route in [
        "/",
        "/works/w/pages/1/default.jpg",
        "/works/w/files/1.png",
        "/oai?verb=Identify",
    ] {
        assert_eq!(server.get(route).status, 200, "{route}");
    }
}

#[test]
fn one_address_cannot_take_every_connection() {
    let site = Site::new();
    let server = site.serve_after("ulimit -n 256");
    let kept_alive: Vec<_> = (0..180)
        .map(|_| begin(&server, 1, "/healthz", ""))
        .collect();
    assert_eq!(
        [200, 429].map(|status| count_with(status, &kept_alive)),
        [32, 148]
    );
    assert_eq!(server.get("/readyz").status, 200);
    drop(kept_alive);
    eventually("it may connect again", || {
        (begin(&server, 1, "/healthz", "").status == 200).then_some(())
    });
}

#[test]
fn a_connection_too_many_is_refused_with_the_headers_of_the_host_that_it_asks() {
    let mut site = Site::new();
    site.set("replay.base_url", "http://{work}.replay.example");
    let server = site.serve_after("ulimit -n 256");
    let _kept_alive: Vec<_> = (0..40).map(|_| begin(&server, 1, "/healthz", "")).collect();
    let refusal = ask(
        &server,
        1,
        "GET / HTTP/1.1\r\nHost: w.replay.example\r\n\r\n",
    );
    assert_eq!(refusal.status, 429);
    assert!(
        refusal.head.contains("origin-agent-cluster: ?1"),
        "{}",
        refusal.head
    );
}

#[test]
fn unread_answers_give_up_their_memory_to_a_reader_and_a_harvester() {
    let mut site = Site::new();
    let summary = format!("<abstract>{}</abstract>", "words ".repeat(1_500_000));
    site.shelve(&Book::new("w", "Free", 1).add("d", &summary), "w");
    let server = site.set("server.stall_seconds", "3600").serve();
    for route in [
        "/works/w/mets.xml",
        "/oai?verb=ListRecords&metadataPrefix=mets",
    ] {
        let whole = server.get(route).body.len();
        let mut unread: Vec<_> = (1..=20)
            .map(|from| begin(&server, from, route, ""))
            .collect();
        assert!(count_with(503, &unread) > 0, "{route}");
        server.await_status(route, 200);
        assert_eq!(server.get(route).body.len(), whole);
        assert!(unread[0].body.read_exact(&mut vec![0; whole]).is_err());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_soft_limit_on_descriptors_is_raised() {
    let site = Site::new();
    let server = site.serve_after("ulimit -n 900 && ulimit -S -n 200");
    let limits = std::fs::read_to_string(format!("/proc/{}/limits", server.child.id())).unwrap();
    let line = limits
        .lines()
        .find(|line| line.starts_with("Max open files"))
        .unwrap();
    assert_eq!(line.matches("900").count(), 2, "{line}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_stalled_download_is_ended_and_a_slow_one_is_not() {
    let mut site = with_large_file();
    let server = site.set("server.stall_seconds", "3").serve();
    let mut stalled = begin(&server, 1, LARGE, "");
    let mut slow = begin(&server, 2, LARGE, "");
    // This takes twice as long as a client may stall.
    for _ in 0..60 {
        slow.body.read_exact(&mut [0; LARGE_BYTES / 60]).unwrap();
        std::thread::sleep(Duration::from_millis(100));
    }
    eventually("the stalled one is ended", || {
        (server.metric("downloads") == 0).then_some(())
    });
    assert!(stalled.body.read_exact(&mut vec![0; LARGE_BYTES]).is_err());
}

#[test]
fn a_client_of_http_1_0_gets_a_pdf_without_chunks() {
    let (_site, server) = Site::serving(&Book::new("w", "Free", 2));
    let mut answer = ask(
        &server,
        1,
        "GET /works/w/work.pdf HTTP/1.0\r\nConnection: keep-alive\r\n\r\n",
    );
    let mut pdf = Vec::new();
    answer.body.read_to_end(&mut pdf).unwrap();
    assert!(
        !answer.head.contains("chunked") && pdf.starts_with(b"%PDF") && pdf.ends_with(b"%%EOF\n"),
        "{}",
        answer.head
    );
}

#[test]
fn robots_are_kept_from_images_unless_the_archive_has_a_file_of_its_own() {
    let mut site = Site::new();
    let built_in = site.serve().get("/robots.txt").text();
    assert!(
        built_in.contains("Disallow: /iiif/\n") && built_in.contains("Disallow: /works/*/pages/\n"),
        "{built_in}"
    );
    site.set("site.robots_txt", "robots.txt");
    assert!(site.run(&["serve"]).err.contains("site.robots_txt"));
    site.write("robots.txt", "\u{feff}User-agent: *\nDisallow: /\n");
    assert_eq!(
        site.serve().get("/robots.txt").text(),
        "User-agent: *\nDisallow: /\n"
    );
}

#[test]
fn serve_waits_for_a_busy_port_and_does_not_call_it_a_wrong_setting() {
    let mut site = Site::new();
    let holder = TcpListener::bind("127.0.0.1:0").unwrap();
    site.set("server.listen", &holder.local_addr().unwrap().to_string());
    let ran = site.run(&["serve"]);
    assert!(
        ran.code == 1 && ran.err.contains("Stop what is using it"),
        "{}",
        ran.err
    );
    std::thread::scope(|scope| {
        let starting = scope.spawn(|| site.serve());
        let logs = || {
            site.path("")
                .read_dir()
                .unwrap()
                .flatten()
                .filter_map(|file| std::fs::read_to_string(file.path()).ok())
        };
        eventually("it waits", || logs().find(|log| log.contains("is in use")));
        drop(holder);
        assert_eq!(starting.join().unwrap().get("/healthz").status, 200);
    });
    assert_eq!(
        site.set("server.listen", "192.0.2.1:80")
            .run(&["serve"])
            .code,
        2
    );
}
