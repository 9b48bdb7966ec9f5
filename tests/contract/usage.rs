//! The figures of usage.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::replay::*;
use crate::support::*;

fn usage(site: &Site, options: &[&str]) -> Value {
    serde_json::from_str(&site.ok(&[&["usage", "--json"], options].concat())).unwrap()
}

fn stop(mut server: Server) {
    Command::new("kill")
        .arg(server.child.id().to_string())
        .status()
        .unwrap();
    server.child.wait().unwrap();
}

#[test]
fn each_readers_visit_counts_once_and_reaches_the_catalogue_at_a_stop() {
    let mut site = replaying(&[crawled(
        "site",
        "Free",
        warc::page("http://a.example/", "20100101000000", "page"),
    )]);
    site.with_login()
        .shelve(&Book::new("w", "Domain", 2), "books/w");
    let server = site.serve();
    for route in [
        "",
        "/read",
        "/read?page=2",
        "/view",
        "/work.pdf",
        "/files/1.png",
    ] {
        server.get_from(CAMPUS, &format!("/works/w{route}"));
    }
    server.get_with(&server.sign_in("reader", "member"), "/works/w/read");
    send(
        server
            .request(HOME, "/works/w")
            .header("user-agent", "ExampleBot"),
    );
    let capture = format!("{}/2010/http://a.example/", server.host_of("site", HOME));
    server.on_host(&capture);
    server.on_host_from(CAMPUS, &capture);

    // None of these counts.
    for route in ["read", "work.pdf", "mets.xml", "card.jpg"] {
        server.get(&format!("/works/w/{route}"));
    }
    send(client(HOME).head(format!("{}/works/w", server.url)));
    server.get_with(
        &server.sign_in("archivist", "member;staff"),
        "/works/w/read",
    );
    let preview = site.ok(&["grant", "w", "--preview"]);
    server.catch_up();
    assert_eq!(server.get(preview.trim()).status, 200);
    stop(server);

    let by_work = usage(&site, &[]);
    assert_eq!(
        by_work[0],
        json!({"id": "w", "title": "Title w", "views": 2, "downloads": 1, "replays": 0, "robots": 1})
    );
    assert_eq!(by_work[1]["replays"], 2);
    assert_eq!(
        usage(&site, &["--by", "collection"])[0],
        json!({"collection": "books", "views": 2, "downloads": 1, "replays": 0, "robots": 1})
    );
    let by_month = usage(
        &site,
        &["--by", "month", "--from", "1.1.2020", "--until", "2999"],
    );
    let month = by_month[0]["month"].as_str().unwrap();
    assert_eq!(by_month[0]["replays"], 2);
    assert_eq!(usage(&site, &["--from", month, "--until", month]), by_work);
    assert_eq!(usage(&site, &["--until", "2020-12-31"]), json!([]));
    assert_eq!(site.run(&["usage", "--from", "soon"]).code, 2);
}

#[test]
fn two_servers_add_up_while_they_run_and_the_csv_keeps_a_title_as_text() {
    let (site, server) = Site::serving(&Book::titled("w", "=1+1; \"Tür\",@A1", "Free", 1));
    let other_server = site.launch();
    server.get("/works/w");
    other_server.get_from(CAMPUS, "/works/w");
    eventually("both counts", || {
        (usage(&site, &[])[0]["views"] == 2).then_some(())
    });
    assert_eq!(
        site.ok(&["usage", "--csv"]),
        "\u{feff}\"id\";\"title\";\"views\";\"downloads\";\"replays\";\"robots\"\r\n\
         \"w\";\"'=1+1; \"\"Tür\"\",'@A1\";\"2\";\"0\";\"0\";\"0\"\r\n"
    );
    let page = server.staff("/usage");
    assert!(page.contains("<svg") && page.contains("<td>2</td>"));
}

#[test]
fn nothing_is_counted_when_usage_is_off() {
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 1), "w");
    let server = site.set("usage.enabled", "false").serve();
    assert_eq!(server.get("/works/w").status, 200);
    stop(server);
    assert_eq!(usage(&site, &[]), json!([]));
}
