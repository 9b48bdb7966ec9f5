//! Sources do not wait for one another.

use std::net::TcpListener;

use crate::support::*;

/// Adds a bucket that takes connections and says nothing, for longer than any test waits.
fn add_silent_bucket(site: &mut Site) -> TcpListener {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    site.set("archive.sources", "s3://silent, archive").set("s3.timeout_seconds", "3600");
    site.set("s3.endpoint", &format!("http://{}", silent.local_addr().unwrap()));
    site.set("s3.access_key_id", "test").set("s3.secret_access_key", "test");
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
    eventually("both are withdrawn", || (server.ids("") == "-a -b c").then_some(()));
    assert!(server.staff("/").contains("s3://silent does not answer"));
}

#[test]
fn sync_publishes_a_healthy_source_while_it_waits_for_a_silent_one() {
    let mut site = Site::with(&[Bag::new("a", "Free")]);
    site.ok(&["sync"]);
    site.put(&Bag::new("a", "Blocked"), "a");
    let _silent = add_silent_bucket(&mut site);
    let mut sync = site.command(&["sync"]).spawn().unwrap();
    eventually("the takedown", || (site.status("a")["state"] == "withheld").then_some(()));
    assert!(sync.try_wait().unwrap().is_none());
    sync.kill().unwrap();
    sync.wait().unwrap();
}
