use std::process::Command;

use crate::cluster::Cluster;
use crate::support::*;
use crate::{database_url, new_database};

/// A site with a tombstone, blocks, decisions and a grant, and that grant's link.
fn with_history(mut site: Site) -> (Site, String) {
    for (id, rule) in [
        ("gone", "Free"),
        ("blocked", "Free"),
        ("free", "Free"),
        ("demand", "on Demand"),
    ] {
        site.put(&Bag::new(id, rule), id);
    }
    drop(site.set("oai.page_size", "2").serve());
    site.ok(&[
        "set",
        "free",
        "--title",
        "Corrected and free",
        "--alias",
        "/old/free",
    ]);
    site.ok(&["block", "free", "--file", "data/shot.png"]);
    bag::remove(&site.path("archive/gone"));
    site.ok(&["block", "blocked", "--reason", "a complaint"]);
    let link = site.ok(&["grant", "demand", "--days", "1"]);
    (site, link.trim().into())
}

fn on_sqlite() -> Site {
    let mut site = Site::new();
    site.settings
        .retain(|(name, _)| !name.ends_with("DATABASE_URL"));
    site
}

/// All that harvesters, readers and staff see of `with_history`. A later look would show any new datestamp.
fn observe(site: &Site, link: &str) -> Vec<String> {
    let server = site.serve();
    let granted = server.get(link).text();
    let found = server.get("/?q=free").text();
    assert_eq!(server.ids(""), "-blocked demand free -gone");
    assert!(granted.contains("crawl.warc.gz") && found.contains("1 work"));
    assert_eq!(
        server.statuses(["/old/free", "/works/free/files/data/shot.png"]),
        [301, 403]
    );
    let pages = server.pages("ListRecords", "metadataPrefix=mets");
    let pages = pages
        .iter()
        .map(|page| page.split_once("</responseDate>").unwrap().1.to_owned());
    next_second();
    pages
        .chain([
            granted,
            found,
            site.ok(&["status", "--json"]),
            site.ok(&["journal"]),
        ])
        .collect()
}

fn run_tool(site: &Site, tool: &str, arguments: &[&str]) {
    assert!(
        Command::new(tool)
            .args(arguments)
            .current_dir(site.path(""))
            .status()
            .unwrap()
            .success(),
        "{tool}"
    );
}

#[test]
fn a_transfer_keeps_every_datestamp_tombstone_block_and_grant() {
    let (mut site, link) = with_history(on_sqlite());
    let before = observe(&site, &link);
    assert!(
        site.set("state.database_url", &new_database().unwrap())
            .ok(&["transfer"])
            .contains("4 works")
    );
    bag::remove(&site.path("state/cache"));
    assert!(observe(&site, &link) == before);
    assert!(site.run(&["transfer"]).err.contains("in use already"));
}

#[test]
fn a_backup_of_sqlite_restores_whole() {
    let (site, link) = with_history(on_sqlite());
    let before = observe(&site, &link);
    let server = site.serve();
    assert!(site.ok(&["backup", "copy.sqlite"]).contains("4 works"));
    drop(server);
    bag::remove(&site.path("state"));
    site.write(
        "state/catalogue.sqlite",
        std::fs::read(site.path("copy.sqlite")).unwrap(),
    );
    assert!(observe(&site, &link) == before);
}

#[test]
fn a_backup_of_postgresql_restores_whole_by_a_transfer() {
    let (mut site, link) = with_history(Site::new());
    let before = observe(&site, &link);
    let server = site.serve();
    site.ok(&["backup", "copy.sqlite"]);
    drop(server);
    site.write(
        "state/catalogue.sqlite",
        std::fs::read(site.path("copy.sqlite")).unwrap(),
    );
    site.set("state.database_url", &new_database().unwrap())
        .ok(&["transfer"]);
    assert!(observe(&site, &link) == before);
}

#[test]
fn a_dump_of_postgresql_restores_whole() {
    let (mut site, link) = with_history(Site::new());
    let before = observe(&site, &link);
    let empty = new_database().unwrap();
    run_tool(
        &site,
        "pg_dump",
        &["--format=custom", "--file=copy.dump", &database_url(&site)],
    );
    run_tool(&site, "pg_restore", &["--dbname", &empty, "copy.dump"]);
    assert!(observe(site.set("state.database_url", &empty), &link) == before);
}

#[test]
fn tls_to_postgresql_needs_a_trusted_certificate() {
    let mut site = Site::with(&[Bag::new("w", "Free")]);
    let cluster = Cluster::for_site(&mut site);
    let url = format!("{}?sslmode=require", database_url(&site));
    let refused = site.set("state.database_url", &url).run(&["sync"]);
    assert!(
        refused.code == 1 && refused.err.contains("certificate"),
        "{}",
        refused.err
    );
    site.settings
        .push(("SSL_CERT_FILE".into(), cluster.certificate()));
    assert!(site.ok(&["sync"]).starts_with("1 package"));
}

#[test]
fn every_sslmode_of_libpq_is_understood() {
    let mut site = Site::with(&[Bag::new("w", "Free")]);
    let other = Cluster::for_site(&mut site);
    let cluster = Cluster::for_site(&mut site);
    let url = database_url(&site);
    let own = cluster.certificate();
    let foreign = other.certificate();
    let mut connects = |host: &str, arguments: &str| {
        let ran = site
            .set(
                "state.database_url",
                &format!("{}?{arguments}", url.replace("127.0.0.1", host)),
            )
            .run(&["journal"]);
        assert!(!ran.err.contains("hush"));
        if ran.code == 0 { Ok(()) } else { Err(ran.err) }
    };
    assert_eq!(
        ["disable", "allow", "prefer"]
            .map(|mode| connects("127.0.0.1", &format!("sslmode={mode}"))),
        [Ok(()), Ok(()), Ok(())]
    );
    cluster.allow_only_tls();
    eventually("plain connections are refused", || {
        connects("127.0.0.1", "sslmode=disable").err()
    });
    for (host, arguments, refusal) in [
        ("127.0.0.1", "connect_timeout=9".into(), ""),
        ("127.0.0.1", "sslmode=allow".into(), ""),
        ("127.0.0.1", "sslmode=prefer".into(), ""),
        (
            "127.0.0.1",
            format!(
                "sslrootcert={}&sslmode=verify-full",
                own.replace('/', "%2F")
            ),
            "",
        ),
        (
            "localhost",
            format!("sslmode=verify-ca&sslrootcert={own}"),
            "",
        ),
        (
            "localhost",
            format!("sslmode=verify-full&sslrootcert={own}"),
            "not valid for name",
        ),
        (
            "127.0.0.1",
            format!("sslmode=require&sslrootcert={foreign}"),
            "sslrootcert=FILE",
        ),
        (
            "127.0.0.1",
            "sslmode=verify-full&sslrootcert=absent.pem".into(),
            "sslrootcert: absent.pem",
        ),
        ("127.0.0.1", "sslmode=always".into(), "sslmode must be"),
    ] {
        let outcome = connects(host, &arguments);
        assert!(
            outcome.as_ref().map_or_else(
                |error| !refusal.is_empty() && error.contains(refusal),
                |()| refusal.is_empty()
            ),
            "{arguments}: {outcome:?}"
        );
    }
}

#[test]
fn a_write_that_postgresql_refuses_undoes_its_whole_order_though_it_was_sent_later() {
    let site = Site::with(&[Bag::new("w", "Domain")]);
    site.ok(&["sync"]);
    crate::execute(
        &site,
        "ALTER TABLE aliases ADD CONSTRAINT refusing CHECK (false)",
    );
    let ran = site.run(&["set", "w", "--rule", "Free", "--alias", "other"]);
    assert!(ran.code == 1 && ran.err.contains("refusing"), "{}", ran.err);
    assert_eq!(site.status("w")["state"], "restricted");
}
