//! Sources do not wait for one another.

use std::net::TcpListener;
use std::sync::atomic::Ordering;

use crate::bucket::Bucket;
use crate::support::*;

/// Adds a bucket that takes connections and says nothing, for longer than any test waits.
fn add_silent_bucket(site: &mut Site) -> TcpListener {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    site.set("archive.sources", "s3://silent, archive")
        .set("s3.timeout_seconds", "3600");
    site.set(
        "s3.endpoint",
        &format!("http://{}", silent.local_addr().unwrap()),
    );
    site.set("s3.access_key_id", "test")
        .set("s3.secret_access_key", "test");
    silent
}

#[test]
fn a_silent_source_holds_up_neither_the_first_sync_nor_a_takedown_in_another() {
    let mut site = Site::with(&["a", "b", "c"].map(|id| Bag::new(id, "Free")));
    let _silent = add_silent_bucket(&mut site);
    let server = site.set("archive.rescan_seconds", "1").serve();
    assert_eq!(server.ids(""), "a b c");
    site.put(&Bag::new("a", "Blocked"), "a");
    bag::remove(&site.path("archive/b"));
    eventually("both are withdrawn", || {
        (server.ids("") == "-a -b c").then_some(())
    });
    assert!(server.staff("/").contains("s3://silent does not answer"));
}

#[test]
fn sync_publishes_a_healthy_source_while_it_waits_for_a_silent_one() {
    let mut site = Site::with(&[Bag::new("a", "Free")]);
    site.ok(&["sync"]);
    site.put(&Bag::new("a", "Blocked"), "a");
    let _silent = add_silent_bucket(&mut site);
    let mut sync = site.command(&["sync"]).spawn().unwrap();
    eventually("the takedown", || {
        (site.status("a")["state"] == "withheld").then_some(())
    });
    assert!(sync.try_wait().unwrap().is_none());
    sync.kill().unwrap();
    sync.wait().unwrap();
}

#[test]
fn a_source_that_falls_silent_costs_only_its_own_files_and_comes_back() {
    let mut site = Site::new();
    let bucket = Bucket::for_site(&mut site);
    site.shelve(&Book::new("near", "Free", 1), "near");
    bag::write(
        &Book::new("far", "Free", 8).tree(),
        &site.path("bucket/far"),
    );
    let server = site
        .set("s3.timeout_seconds", "3600")
        .set("archive.deadline_seconds", "2")
        .serve();
    bucket.is_silent.store(true, Ordering::SeqCst);
    let of_page = |page| {
        [
            format!("read?page={page}"),
            format!("pages/{page}/default.jpg"),
            format!("files/{page}.png"),
        ]
    };
    std::thread::scope(|scope| {
        let ask = |route| {
            scope.spawn({
                let request = server.request(HOME, &format!("/works/far/{route}"));
                move || send(request)
            })
        };
        let readers: Vec<_> = (1..=8).flat_map(of_page).map(ask).collect();
        for reader in readers {
            let answer = reader.join().unwrap();
            assert!(
                answer.status == 503 && answer.text().contains("does not answer"),
                "{}",
                answer.text()
            );
            assert_eq!(answer.header("retry-after"), "5");
        }
    });
    // The requests to the bucket have still not ended.
    for route in [
        "/",
        "/feed.atom",
        "/works/far",
        "/works/near/read",
        "/works/near/pages/1/default.jpg",
    ] {
        assert_eq!(server.get(route).status, 200, "{route}");
    }
    assert_eq!(
        ["silent_sources", "source_alerts"].map(|name| server.metric(name)),
        [1, 1]
    );
    assert!(server.staff("/").contains("s3://bucket does not answer"));
    assert!(
        server
            .get("/readyz")
            .text()
            .contains("no answer from 1 source")
    );
    eventually("the alert is logged", || {
        server
            .log()
            .contains("s3://bucket does not answer")
            .then_some(())
    });
    bucket.is_silent.store(false, Ordering::SeqCst);
    server.await_status("/works/far/pages/1/default.jpg", 200);
}

/// A page with a master of 96 pixels, and a copy of 48.
fn with_master(site: &mut Site) -> std::sync::Arc<Bucket> {
    let master = Book::new("w", "Free", 1).with_noise(1, 96).files["1.png"].clone();
    let book = Book::new("w", "Free", 1).file("MASTER", "master.png", master);
    let book = book.edit(
        "<fptr FILEID='image1'/>",
        "<fptr FILEID='image1'/><fptr FILEID='master.png'/>",
    );
    bag::write(&book.tree(), &site.path("bucket/w"));
    site.shelve(&Book::new("near", "Free", 1), "near");
    Bucket::for_site(site)
}

#[test]
fn a_work_with_a_master_in_cold_storage_is_published_from_its_other_files() {
    let mut site = Site::new();
    let bucket = with_master(&mut site);
    bucket.cold.lock().unwrap().insert("w/master.png".into());
    let server = site.serve();
    let width = || server.get("/works/w/pages/1/default.jpg").image().width();
    assert_eq!(
        (width(), codes(&site.status("w"))),
        (48, vec!["file-offline"])
    );
    let refusal = server.get("/works/w/files/master.png");
    assert!(
        refusal.status == 503 && refusal.text().contains("long-term storage"),
        "{}",
        refusal.text()
    );

    bucket.cold.lock().unwrap().clear();
    assert_eq!(server.get("/works/w/files/master.png").image().width(), 96);
    site.ok(&["sync"]);
    server.catch_up();
    assert_eq!((width(), codes(&site.status("w"))), (96, vec![]));
}

#[test]
fn a_cold_text_or_container_costs_only_itself_until_it_is_restored() {
    let mut site = Site::new();
    let payload = bag::pack(
        &[("a.txt".to_owned(), b"text".to_vec())].into(),
        "payload.zip",
    )
    .unwrap();
    let book = Book::new("w", "Free", 2).file("OTHER", "payload.zip", payload);
    bag::write(&book.tree(), &site.path("bucket/w"));
    site.shelve(&Book::new("near", "Free", 1), "near");
    let bucket = Bucket::for_site(&mut site);
    bucket
        .cold
        .lock()
        .unwrap()
        .extend(["w/alto/2.xml".into(), "w/payload.zip".into()]);
    let server = site.serve();
    let routes = [
        "pages/2/default.jpg",
        "files/alto/1.xml",
        "files/alto/2.xml",
        "files/payload.zip",
    ];
    let statuses = || routes.map(|route| server.get(&format!("/works/w/{route}")).status);
    assert_eq!(statuses(), [200, 200, 404, 404]);
    let entry = site.status("w");
    assert!(
        codes(&entry).contains(&"file-offline") && !codes(&entry).contains(&"path-escapes"),
        "{entry}"
    );

    bucket.cold.lock().unwrap().clear();
    site.ok(&["sync"]);
    server.catch_up();
    assert_eq!(statuses(), [200; 4]);
}

#[test]
fn a_cold_xml_file_that_could_hold_a_restriction_keeps_its_work_back() {
    let mut site = Site::new();
    bag::write(
        &Book::new("w", "Free", 1)
            .file("OTHER", "part.xml", "<mets/>")
            .tree(),
        &site.path("bucket/w"),
    );
    site.shelve(&Book::new("near", "Free", 1), "near");
    Bucket::for_site(&mut site)
        .cold
        .lock()
        .unwrap()
        .insert("w/part.xml".into());
    let server = site.serve();
    assert_ne!(server.get("/works/w/files/1.png").status, 200);
    assert!(server.staff("/findings").contains("Restore the object"));
}

#[test]
fn a_page_is_made_from_its_copy_once_its_master_has_gone_cold() {
    let mut site = Site::new();
    let bucket = with_master(&mut site);
    let server = site.serve();
    bucket.cold.lock().unwrap().insert("w/master.png".into());
    server.await_status("/works/w/pages/1/default.jpg", 200);
    assert_eq!(
        server.get("/works/w/pages/1/default.jpg").image().width(),
        48
    );
}

#[test]
fn the_variables_of_the_aws_tools_give_the_endpoint_and_the_region() {
    let mut site = Site::new();
    let bucket = with_master(&mut site);
    site.settings
        .retain(|(name, _)| name != "METSGATE_S3__ENDPOINT");
    // Were the first variable ignored, the second would keep the requests on this machine.
    let nowhere = "http://127.0.0.1:1";
    for (name, value) in [
        ("ENDPOINT_URL_S3", &*bucket.url),
        ("ENDPOINT_URL", nowhere),
        ("DEFAULT_REGION", "eu-far-1"),
    ] {
        site.settings.push((format!("AWS_{name}"), value.into()));
    }
    assert_eq!(site.states(["w"]), ["open"]);
    assert!(
        bucket
            .last_request
            .lock()
            .unwrap()
            .contains("/eu-far-1/s3/")
    );
}
