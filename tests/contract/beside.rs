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
        assert_eq!((ran.code, ran.err.contains("under other settings")), (code, code == 2), "{key}: {}", ran.err);
        site.settings.pop();
    }
    assert_eq!(server.list(""), before);
    drop(server);
    site.set("owner.name", "Another");
    eventually("the server is known to be gone", || (site.run(&["sync"]).code == 0).then_some(()));
}
