//! `metsgate sync` beside a server.

use crate::support::*;

#[test]
fn sync_refuses_to_run_beside_a_server_whose_settings_give_other_records_or_sources() {
    let mut site = Site::with(&[Bag::new("w", "Free")]);
    std::fs::create_dir(site.path("other")).unwrap();
    let server = site.serve();
    let before = server.list("");
    for (key, value, code) in [
        ("owner.name", "Another", 2),
        ("access.missing", "free", 2),
        ("archive.sources", "archive, other", 2),
        ("oai.page_size", "3", 0),
    ] {
        let ran = site.set(key, value).run(&["sync"]);
        assert_eq!(
            (ran.code, ran.err.contains("under other settings")),
            (code, code == 2),
            "{key}: {}",
            ran.err
        );
        site.settings.pop();
    }
    assert_eq!(server.list(""), before);
    drop(server);
    site.set("owner.name", "Another");
    eventually("the server is known to be gone", || {
        (site.run(&["sync"]).code == 0).then_some(())
    });
}

fn prospects(site: &Site) -> Vec<String> {
    let all: Vec<serde_json::Value> =
        serde_json::from_str(&site.ok(&["sync", "--dry-run", "--json"])).unwrap();
    let line = |one: &serde_json::Value| {
        ["title", "change", "before", "after"]
            .map(|key| one[key].as_str().unwrap_or("null"))
            .join(" ")
    };
    all.iter().map(line).collect()
}

#[test]
fn a_dry_run_lists_what_a_sync_would_do_beside_any_server_and_changes_nothing() {
    let silent = Bag {
        rights: String::new(),
        ..Bag::new("silent", "")
    };
    let mut site = Site::with(&[
        silent,
        Bag::new("closes", "Free"),
        Bag::new("goes", "Domain"),
    ]);
    site.put(&Bag::new("renamed", "Free"), "renamed");
    site.put(&Bag::new("same", "Free"), "same");
    assert_eq!(prospects(&site).len(), 5);
    assert!(!site.path("state").exists());
    let server = site.serve();
    assert_eq!(prospects(&site), [""; 0]);
    let before = (server.list(""), site.ok(&["status", "--json"]));

    site.put(&Bag::new("closes", "Domain"), "closes");
    site.put(&Bag::new("new", "Blocked"), "new");
    site.put(&Bag::titled("renamed", "Another", "Free"), "renamed");
    bag::remove(&site.path("archive/goes"));
    site.set("access.missing", "free");
    let expected = [
        "Title closes close open restricted",
        "Title goes go restricted null",
        "Title new appear null withheld",
        "Another change open open",
        "Title silent open withheld open",
    ];
    assert_eq!(prospects(&site), expected);
    assert!(
        site.ok(&["sync", "--dry-run"])
            .contains("5 works would change")
    );
    site.write("archive/broken/mets.xml", "<mets");
    assert_eq!(site.run(&["sync", "--dry-run"]).code, 1);
    site.settings.pop();
    assert_eq!((server.list(""), site.ok(&["status", "--json"])), before);
}
