use std::net::TcpListener;
use std::process::Command;

use crate::cluster::Cluster;
use crate::proxies::nginx;
use crate::support::replay::{crawled, replaying};
use crate::support::*;
use crate::{Running, free_port, signal};

fn two_replicas(site: &mut Site) -> [Server; 2] {
    let replicas = ["one", "two"].map(|name| site.set("state.dir", name).launch());
    for replica in replicas.iter() {
        replica.await_status("/readyz", 200);
    }
    replicas
}

#[test]
fn a_harvest_gets_every_record_once_while_a_replica_is_killed_and_the_database_restarts() {
    let ids: Vec<_> = (10..50).map(|number| number.to_string()).collect();
    let mut site = Site::with(
        &ids.iter()
            .map(|id| Bag::new(id, "Free"))
            .collect::<Vec<_>>(),
    );
    let cluster = Cluster::for_site(
        site.set("oai.page_size", "3")
            .set("archive.rescan_seconds", "1"),
    );
    let mut replicas = two_replicas(&mut site);
    let mut query = "metadataPrefix=mets".to_owned();
    let mut harvested = Vec::new();
    let mut turn = 0;
    let mut refusals = 0;
    for page in 0.. {
        match page {
            4 => replicas[0].child.kill().unwrap(),
            8 => assert!(cluster.control("stop")),
            _ => {}
        }
        let answer = eventually("a replica answers", || {
            turn += 1;
            let answer = try_send(
                replicas[turn % 2].request(HOME, &format!("/oai?verb=ListRecords&{query}")),
            )
            .ok()?;
            if answer.status != 200 {
                assert_eq!((answer.status, answer.header("retry-after")), (503, "5"));
                refusals += 1;
                assert!(refusals > 1 || cluster.control("start"));
            }
            (answer.status == 200).then(|| answer.text())
        });
        harvested.extend(headers(&answer).into_iter().map(|header| header.id));
        match select(&answer, "resumptionToken").remove(0) {
            token if token.is_empty() => break,
            token => query = format!("resumptionToken={token}"),
        }
    }
    assert!(harvested == ids && refusals > 0, "{harvested:?}");
    site.put(&Bag::new("later", "Free"), "later");
    replicas[1].await_status("/works/later", 200);
    assert!(!replicas[1].log().contains("hush"));
}

/// The nginx configuration in `deploy/compose.yaml`, unchanged but for the addresses.
fn compose_balancer(replicas: &[Server; 2], port: u16) -> String {
    let compose = std::fs::read_to_string(project("deploy/compose.yaml")).unwrap();
    let content = compose
        .split_once("content: |")
        .unwrap()
        .1
        .split_once("\nnetworks:")
        .unwrap()
        .0;
    let [one, two] = replicas
        .each_ref()
        .map(|replica| replica.url.trim_start_matches("http://"));
    let listening = content.replace("server {", &format!("server {{ listen 127.0.0.1:{port};"));
    listening
        .replace("$$", "$")
        .replace("one:8080", one)
        .replace("two:8080", two)
}

#[test]
fn behind_the_compose_balancer_neither_one_works_503_nor_a_dead_replica_costs_other_answers() {
    let mut site = Site::with(&[Bag::new("w", "Free"), Bag::new("broken", "Free")]);
    let port = free_port();
    let mut replicas = two_replicas(&mut site);
    let _balancer = Running::start(&mut nginx(&site, &compose_balancer(&replicas, port)), port);
    let status =
        |route: &str| send(client(HOME).get(format!("http://127.0.0.1:{port}{route}"))).status;
    site.write("archive/broken/metadata.xml", "<mets");
    for _ in 0..3 {
        assert_eq!([status(&crawl("broken")), status(&crawl("w"))], [503, 200]);
    }
    replicas[0].child.kill().unwrap();
    replicas[0].child.wait().unwrap();
    assert_eq!([(); 4].map(|()| status(&crawl("w"))), [200; 4]);
}

#[test]
fn a_work_replays_behind_the_compose_balancer() {
    let mut site = replaying(&[crawled(
        "w",
        "Free",
        warc::page("http://a.example/", "20080101000000", "archived"),
    )]);
    let port = free_port();
    let replicas = two_replicas(&mut site);
    let _balancer = Running::start(&mut nginx(&site, &compose_balancer(&replicas, port)), port);
    let host = replicas[0].host_of("w", HOME).replace("http://", "");
    let answer = eventually("the index", || {
        let request = client(HOME).get(format!("http://127.0.0.1:{port}/2id_/http://a.example/"));
        Some(send(request.header("host", &host))).filter(|answer| answer.status != 503)
    });
    assert_eq!(answer.text(), "archived");
}

#[test]
fn the_second_host_of_a_url_is_reached_when_the_first_hangs() {
    let mut site = Site::with(&[Bag::new("w", "Free")]);
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let url =
        crate::database_url(&site).replace('@', &format!("@{},", silent.local_addr().unwrap()));
    let server = site.set("state.database_url", &url).serve();
    assert_eq!(server.ids(""), "w");
}

#[test]
fn any_replica_honours_tickets_grants_and_blocks() {
    let mut site = Site::with(&[
        Bag::new("domain", "Domain"),
        Bag::new("demand", "on Demand"),
        Bag::new("free", "Free"),
    ]);
    let replicas = two_replicas(&mut site);
    let viewer = url::Url::parse(
        replicas[0]
            .get_from(CAMPUS, "/works/domain/view")
            .header("location"),
    )
    .unwrap();
    assert!(
        replicas[1]
            .get(&viewer.query_pairs().next().unwrap().1)
            .text()
            .contains("/pages/1/")
    );
    let link = site.ok(&["grant", "demand", "--days", "1"]);
    site.ok(&["block", "free"]);
    for replica in &replicas {
        replica.await_status(&link.trim().replace("/works/demand", &crawl("demand")), 200);
        replica.await_status(&crawl("free"), 410);
    }
}

#[test]
fn a_replica_that_cannot_hear_the_database_serves_nothing_and_recovers() {
    let mut site = Site::with(&[Bag::new("w", "Free")]);
    let cluster = Cluster::for_site(&mut site);
    let server = site.serve();
    let routes = [
        "/works/w/pages/1/default.jpg",
        "/works/w/mets.xml",
        "/readyz",
    ];
    for route in routes.iter() {
        server.await_status(route, 200);
    }
    // A database that hangs gives no error, so only the lease can end the serving.
    let processes = cluster.processes();
    signal("STOP", &processes);
    std::thread::sleep(std::time::Duration::from_secs(2));
    let statuses = routes.map(|route| server.get(route).status);
    let alive = server.get("/healthz").status;
    signal("CONT", &processes);
    assert_eq!((statuses, alive), ([503; 3], 200));
    for route in routes.iter() {
        server.await_status(route, 200);
    }
}

#[test]
fn a_replica_waits_for_the_one_that_syncs_and_takes_over_when_it_dies() {
    let mut site = Site::with(
        &(0..400)
            .map(|number| Bag::new(&number.to_string(), "Free"))
            .collect::<Vec<_>>(),
    );
    let url = crate::database_url(&site);
    let count = |table: &str| {
        String::from_utf8(
            Command::new("psql")
                .args([&url, "-Atc", &format!("SELECT count(*) FROM {table}")])
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap()
    };
    let first = site.launch();
    eventually("the first has begun", || {
        (count("packages") != "0\n").then_some(())
    });
    signal("STOP", &first.child.id().to_string());
    let stored = count("works");
    assert_ne!(stored, "400\n");
    let second = site.set("state.dir", "two").launch();
    next_second();
    next_second();
    assert_eq!(
        (second.get("/readyz").status, count("works")),
        (503, stored)
    );
    drop(first);
    second.await_status("/readyz", 200);
    assert_eq!(second.list("").len(), 400);
}
