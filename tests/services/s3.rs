use std::io::{self, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::support::*;
use crate::{Running, free_port};

/// What passes between the gateway and moto.
#[derive(Default)]
struct Line {
    bytes: AtomicUsize,
    is_cut: AtomicBool,
    /// So many of the next connections are dropped, once their request has come.
    hiccups: AtomicUsize,
}

struct Metered(TcpStream, Arc<Line>);

impl Write for Metered {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.bytes.fetch_add(bytes.len(), Ordering::SeqCst);
        self.0.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Bucket {
    _moto: Running,
    url: String,
    line: Arc<Line>,
}

impl Bucket {
    fn for_site(site: &mut Site) -> Self {
        let port = free_port();
        let relay = TcpListener::bind("127.0.0.1:0").unwrap();
        let line = Arc::new(Line::default());
        let moto = Running::start(
            Command::new("moto_server")
                .args(["-H", "127.0.0.1", "-p", &port.to_string()])
                .stderr(Stdio::null()),
            port,
        );
        site.set("archive.sources", "s3://archive/bags").set(
            "s3.endpoint",
            &format!("http://{}", relay.local_addr().unwrap()),
        );
        site.set("s3.access_key_id", "test")
            .set("s3.secret_access_key", "test");
        let bucket = Self {
            _moto: moto,
            url: format!("http://127.0.0.1:{port}/archive"),
            line: line.clone(),
        };
        std::thread::spawn(move || {
            for mut client in relay.incoming().take(5000).flatten() {
                if line.is_cut.load(Ordering::SeqCst)
                    || line
                        .hiccups
                        .fetch_update(Ordering::SeqCst, Ordering::SeqCst, |left| {
                            left.checked_sub(1)
                        })
                        .is_ok()
                {
                    // Otherwise it would be chance whether the connection ends before or after the request.
                    client.peek(&mut [0]).ok();
                    continue;
                }
                let mut server = TcpStream::connect(("127.0.0.1", port)).unwrap();
                let mut from_server = server.try_clone().unwrap();
                let mut to_client = Metered(client.try_clone().unwrap(), line.clone());
                std::thread::spawn(move || io::copy(&mut client, &mut server));
                std::thread::spawn(move || {
                    io::copy(&mut from_server, &mut to_client)
                        .and_then(|_| to_client.0.shutdown(Shutdown::Both))
                });
            }
        });
        assert_eq!(send(client(HOME).put(&bucket.url)).status, 200);
        bucket
    }

    fn put_object(&self, key: &str, bytes: Vec<u8>) {
        let key = percent_encoding::utf8_percent_encode(key, percent_encoding::NON_ALPHANUMERIC)
            .to_string()
            .replace("%2F", "/");
        assert_eq!(
            send(
                client(HOME)
                    .put(format!("{}/{key}", self.url))
                    .header("x-amz-acl", "public-read-write")
                    .body(bytes)
            )
            .status,
            200
        );
    }

    fn put(&self, bag: &Bag, name: &str) {
        match bag::pack(&bag.tree(), name) {
            Some(bytes) => self.put_object(&format!("bags/{name}"), bytes),
            None => {
                for (path, bytes) in bag.tree() {
                    self.put_object(&format!("bags/{name}/{path}"), bytes);
                }
            }
        }
    }
}

#[test]
fn folders_and_containers_are_served_from_a_bucket_with_paged_listings() {
    let mut site = Site::new();
    let bucket = Bucket::for_site(&mut site);
    // These sort first, and fill the listing's first page.
    for number in 0..1001 {
        bucket.put_object(&format!("bags/a/{number}"), Vec::new());
    }
    bucket.put_object("bags/shelf/", Vec::new());
    bucket.put_object(
        "bags-elsewhere/mets.xml",
        Bag::new("elsewhere", "Free").mets().into(),
    );
    for (id, form) in FORMS.iter().enumerate() {
        bucket.put(
            &Bag::new(&id.to_string(), "Free").file(
                "source code",
                "data/Größe #1 50%.txt",
                "awkward",
            ),
            &format!("shelf/w{id}{form}"),
        );
    }
    let server = site.serve();
    assert_eq!(
        (server.ids(""), server.ids("&set=collection:shelf")),
        ("0 1 2 3 4".into(), "0 1 2 3 4".into())
    );
    for id in (0..FORMS.len()).map(|id| id.to_string()) {
        assert_eq!(
            send(
                server
                    .request(HOME, &crawl(&id))
                    .header("range", "bytes=10-")
            )
            .text(),
            format!("Title {id}.")
        );
        assert_eq!(
            server
                .get(&format!(
                    "/works/{id}/files/data/Gr%C3%B6%C3%9Fe%20%231%2050%25.txt"
                ))
                .text(),
            "awkward"
        );
        assert_eq!(
            server
                .get(&format!("/works/{id}/pages/1/default.jpg"))
                .image()
                .dimensions(),
            (48, 32)
        );
    }
    assert!(site.ok(&["sync"]).contains("0 new or changed"));
    bucket.put(&Bag::titled("0", "New", "Blocked"), "shelf/w0");
    assert_eq!(server.get(&crawl("0")).status, 503);
    server.await_status(&crawl("0"), 410);
}

#[test]
fn a_file_in_a_stored_zip_costs_no_whole_download() {
    let mut site = Site::new();
    let bucket = Bucket::for_site(&mut site);
    bucket.put(
        &Bag::new("w", "Free").file("crawl", "data/large.warc", vec![7; 30_000_000]),
        "w.stored.zip",
    );
    let server = site.serve();
    assert_eq!(server.get(&crawl("w")).text(), "secret of Title w.");
    assert_eq!(
        send(
            server
                .request(HOME, "/works/w/files/data/large.warc")
                .header("range", "bytes=20000000-20000009")
        )
        .body,
        [7; 10]
    );
    assert!((1..1_000_000).contains(&bucket.line.bytes.load(Ordering::SeqCst)));
}

#[test]
fn a_hiccup_is_retried_and_an_outage_withdraws_nothing() {
    let mut site = Site::new();
    let bucket = Bucket::for_site(&mut site);
    bucket.put(&Bag::new("w", "Free"), "w");
    bucket.line.hiccups.store(2, Ordering::SeqCst);
    site.ok(&["sync"]);
    let server = site.serve();
    let before = server.list("");
    bucket.line.is_cut.store(true, Ordering::SeqCst);
    let ran = site.run(&["sync"]);
    assert!(
        ran.code == 1 && ran.err.contains("s3://archive/bags cannot be read"),
        "{}",
        ran.err
    );
    assert_eq!(
        (server.list(""), server.get(&crawl("w")).status),
        (before, 503)
    );
    bucket.line.is_cut.store(false, Ordering::SeqCst);
    assert_eq!(server.get(&crawl("w")).status, 200);
}

#[test]
fn a_store_that_never_answers_times_out() {
    let mut site = Site::new();
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    site.set("archive.sources", "s3://archive").set(
        "s3.endpoint",
        &format!("http://{}", silent.local_addr().unwrap()),
    );
    let ran = site
        .set("s3.access_key_id", "test")
        .set("s3.secret_access_key", "test")
        .set("s3.timeout_seconds", "1")
        .run(&["sync"]);
    assert!(
        ran.code == 1 && ran.err.contains("timed out"),
        "{}",
        ran.err
    );
}

#[test]
fn a_key_that_is_no_path_costs_that_key_only() {
    let mut site = Site::new();
    let bucket = Bucket::for_site(&mut site);
    bucket.put(&Bag::new("w", "Free"), "w");
    for key in [
        "bags/a//b.xml",
        "bags/bell\u{7}.xml",
        "bags/w/data/tab\t.txt",
    ] {
        bucket.put_object(key, b"odd".to_vec());
    }
    let ran = site.run(&["sync"]);
    assert!(
        ran.err.contains("bell") && ran.err.contains("passed over"),
        "{}",
        ran.err
    );
    let findings = || {
        site.ok(&["status", "--json"])
            .matches("\"key-unusable\"")
            .count()
    };
    assert_eq!(findings(), 3);
    site.run(&["sync"]);
    assert_eq!(findings(), 3);
    assert_eq!(site.serve().get(&crawl("w")).text(), "secret of Title w.");
}

#[test]
fn a_tile_or_thumbnail_fetches_little_of_its_master() {
    let mut site = Site::new();
    let bucket = Bucket::for_site(&mut site);
    let masters = [
        ("a.tif", "[tile,pyramid,compression=deflate]"),
        ("a.jp2", "[lossless]"),
    ]
    .map(|(name, options)| {
        let make = format!(
            "vips gaussnoise noise.v 5000 4000 && vips cast noise.v '{name}{options}' uchar"
        );
        assert!(
            Command::new("sh")
                .args(["-c", &make])
                .current_dir(site.path(""))
                .status()
                .unwrap()
                .success()
        );
        let bytes = std::fs::read(site.path(name)).unwrap();
        let size = bytes.len();
        let bag = Bag {
            files: Vec::new(),
            ..Bag::new(name, "Free")
        };
        bucket.put(
            &bag.file("screenshot", &format!("data/{name}"), bytes),
            &format!("{name}.bag"),
        );
        (name, size)
    });
    let server = site.serve();
    for (id, size) in masters {
        let before = bucket.line.bytes.load(Ordering::SeqCst);
        let tile = server
            .get(&format!("/iiif/{id}/1/2048,1024,512,512/max/0/default.jpg"))
            .image();
        let thumbnail = server
            .get(&format!("/works/{id}/pages/1/thumb.jpg"))
            .image();
        assert_eq!(
            (tile.dimensions(), thumbnail.dimensions()),
            ((512, 512), (150, 120))
        );
        let fetched = bucket.line.bytes.load(Ordering::SeqCst) - before;
        assert!(
            fetched < size / 4 && !codes(&site.status(id)).contains(&"image-unreadable"),
            "{id}: {fetched} of {size}"
        );
    }
}
