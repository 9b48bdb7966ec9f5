use std::io::{BufRead, BufReader};
use std::process::Stdio;

use std::fs;

use crate::support::*;

const FORMATS: [&str; 4] = ["oai_dc", "mets", "mods", "edm"];

fn datestamps(server: &Server, id: &str) -> [String; 4] {
    server.catch_up();
    FORMATS.map(|prefix| headers(&server.record(id, prefix)).remove(0).datestamp)
}

#[test]
fn a_wall_falls_by_itself_whether_or_not_the_gateway_runs() {
    let falls = (chrono::Utc::now() + chrono::TimeDelta::seconds(8))
        .format("%Y-%m-%dT%H:%M:%SZ")
        .to_string();
    let sites =
        [0, 1].map(|_| Site::with(&[Bag::new("w", &format!("Moving Wall released from {falls}"))]));
    let running = sites[0].serve();
    sites[1].ok(&["sync"]);
    eventually("the wall falls", || {
        let before = now();
        let status = running.get(&crawl("w")).status;
        let after = now();
        assert!(
            if status == 200 {
                after >= falls
            } else {
                before < falls
            },
            "{status} between {before} and {after}"
        );
        (status == 200).then_some(())
    });
    for server in [running, sites[1].serve()] {
        assert!(
            FORMATS
                .iter()
                .all(|prefix| !server.record("w", prefix).contains("embargo"))
        );
        assert!(datestamps(&server, "w").iter().all(|stamp| *stamp >= falls));
        assert_eq!(server.ids(&format!("&set=open_access&from={falls}")), "w");
    }
}

#[test]
fn a_restart_a_touch_a_move_and_another_container_move_no_datestamp() {
    let site = Site::with(&[Bag::new("a", "Free"), Bag::new("b", "Domain")]);
    let before = site.serve().list("");
    next_second();
    assert!(site.ok(&["sync"]).contains("0 new or changed"));
    site.put(&Bag::new("a", "Free"), "a");
    bag::remove(&site.path("archive/b"));
    site.put(&Bag::new("b", "Domain"), "elsewhere.tar.gz");
    let server = site.serve();
    assert_eq!(server.list(""), before);
    assert_eq!(server.get_from(CAMPUS, &crawl("b")).status, 200);
}

#[test]
fn a_setting_moves_exactly_the_datestamps_of_the_records_that_it_alters() {
    let licensed = Bag::new("licensed", "Free")
        .mods("<mods:accessCondition type='use and reproduction'>CC BY 4.0</mods:accessCondition>");
    let mut site = Site::with(&[Bag::new("plain", "Free"), licensed]);
    let mut known = None;
    for (key, value, expected) in [
        ("oai.page_size", "7", [[false; 4], [false; 4]]),
        ("oai.page_size", "9", [[false; 4], [false; 4]]),
        ("sponsor.name", "Fund", [[false, true, false, false]; 2]),
        ("rights.default", "CC0", [[true; 4], [false; 4]]),
    ] {
        let server = site.set(key, value).serve();
        let stamps = ["plain", "licensed"].map(|id| datestamps(&server, id));
        let before = known
            .replace(stamps.clone())
            .unwrap_or_else(|| stamps.clone());
        assert_eq!(
            [0, 1].map(|work| [0, 1, 2, 3].map(|format| stamps[work][format] != before[work][format])),
            expected,
            "{key}"
        );
        next_second();
    }
}

#[test]
fn a_withdrawn_work_stays_deleted_until_it_comes_back() {
    let site = Site::with(&[
        Bag::new("gone", "Free"),
        Bag::new("stays", "Free"),
        Bag::new("tightens", "Free"),
    ]);
    let server = site.serve();
    server.get("/works/tightens/pages/1/default.jpg").image();
    next_second();
    let since = select(&server.oai("verb=Identify"), "responseDate").remove(0);
    bag::remove(&site.path("archive/gone"));
    site.put(&Bag::new("tightens", "Domain"), "tightens");
    site.ok(&["sync"]);
    assert_eq!(server.ids(&format!("&from={since}")), "-gone tightens");
    assert_eq!(server.ids("&set=open_access"), "-gone stays -tightens");
    assert!(!headers(&server.record("tightens", "mets"))[0].deleted);
    assert_eq!(
        server.get("/works/tightens/pages/1/default.jpg").status,
        403
    );
    drop(server);

    let server = site.serve();
    assert!(
        FORMATS
            .iter()
            .all(|prefix| headers(&server.record("gone", prefix))[0].deleted
                && !server.record("gone", prefix).contains("Title"))
    );
    assert_eq!(
        [
            "/works/gone",
            "/works/gone/mets.xml",
            "/resolve?id=gone",
            &crawl("gone")
        ]
        .map(|route| server.get(route).status),
        [410; 4]
    );
    site.put(&Bag::new("gone", "Free"), "back.zip");
    site.ok(&["sync"]);
    assert_eq!(server.ids(""), "gone stays tightens");
}

#[test]
fn a_block_reaches_a_running_server_and_outlives_the_package() {
    let site = Site::with(&[Bag::new("a", "Free"), Bag::new("b", "Free")]);
    let server = site.serve();
    server.get("/works/a/pages/1/default.jpg").image();
    site.put(&Bag::new("late", "Free"), "late");
    site.ok(&["block", "a", "--reason", "the author's <wish>"]);
    server.catch_up();
    assert_eq!(server.get("/works/a/pages/1/default.jpg").status, 410);
    assert_eq!(
        server.get("/works/late").status,
        404,
        "a rescan would have found it"
    );
    bag::remove(&site.path("archive/late"));
    assert_eq!(
        (server.ids(""), &site.status("a")["state"]),
        ("-a b".into(), &"withheld".into())
    );
    assert!(server.staff("/").contains("s &#60;wish&#62;"));
    bag::remove(&site.path("archive/a"));
    site.ok(&["sync"]);
    site.put(&Bag::new("a", "Free"), "again");
    site.ok(&["sync"]);
    assert_eq!(server.ids(""), "-a b");
    site.ok(&["unblock", "oai:archive.example.org:a"]);
    server.await_status(&crawl("a"), 200);
    assert_eq!(
        (server.ids(""), site.run(&["block", "typo"]).code),
        ("a b".into(), 1)
    );
}

#[test]
fn a_replaced_package_is_never_served_under_its_predecessors_rule() {
    let site = Site::new();
    let names = FORMS.map(|form| format!("w{}{form}", form.len()));
    let put_all = |title, rule| {
        for (id, name) in names.iter().enumerate() {
            drop(site.put(&Bag::titled(&id.to_string(), title, rule), name));
        }
    };
    put_all("Old", "Free");
    site.put(
        &Bag::titled("payload-first", "Old", "Free"),
        "payload-first",
    );
    let server = site.serve();
    put_all("New", "Blocked");
    site.write(&format!("archive/payload-first/{CRAWL}"), "secret of New.");
    assert_eq!(server.get(&crawl("payload-first")).status, 503);
    for id in 0..FORMS.len() {
        let status = server.get(&crawl(&id.to_string())).status;
        assert!(matches!(status, 503 | 410), "{status} for {id}");
    }
    // Finding a change brings the next rescan forward.
    server.await_status(&crawl("0"), 410);
}

#[test]
fn a_rescan_publishes_a_package_only_when_it_is_whole() {
    let mut site = Site::with(&[Bag::new("first", "Free")]);
    let server = site.set("archive.rescan_seconds", "1").serve();
    let tree = Bag::new("late", "Free").tree();
    let container = bag::pack(&Bag::new("cut", "Free").tree(), "x.tar.gz").unwrap();
    site.write("archive/cut.tar.gz", &container[..container.len() - 9]);
    for name in [
        "metadata.xml",
        "bagit.txt",
        "manifest-sha256.txt",
        "bag-info.txt",
        "data/shot.png",
        CRAWL,
    ] {
        site.write(
            &format!("archive/late/{name}"),
            if name == CRAWL {
                &tree[name][..5]
            } else {
                &tree[name]
            },
        );
        assert_eq!(
            (site.run(&["sync"]).code, server.ids("")),
            (1, "first".into()),
            "{name}"
        );
    }
    assert!(
        codes(&site.status("late")).contains(&"package-incomplete")
            && codes(&site.status("cut")) == ["container-damaged"]
    );
    site.write(&format!("archive/late/{CRAWL}"), &tree[CRAWL]);
    server.await_status(&crawl("late"), 200);
}

#[test]
fn an_unreadable_package_keeps_its_record_and_serves_no_file() {
    let site = Site::with(&[Bag::new("a", "Free"), Bag::new("b", "Free")]);
    let server = site.serve();
    server.get("/works/a/pages/1/default.jpg").image();
    let before = server.list("");
    next_second();
    site.write("archive/a/metadata.xml", "<mets>\n<broken></mets>");
    assert_eq!((site.run(&["sync"]).code, server.list("")), (1, before));
    assert_eq!(
        [
            "/works/a",
            "/works/a/pages/1/default.jpg",
            &crawl("a"),
            &crawl("b")
        ]
        .map(|route| server.get(route).status),
        [200, 503, 503, 200]
    );
    let status = site.status("a");
    assert!(
        status["state"] == "failed"
            && status["findings"][0]["message"]
                .as_str()
                .unwrap()
                .starts_with("metadata.xml:2: "),
        "{status}"
    );

    // A half-copied replacement can already close a work.
    site.put(&Bag::new("b", "Blocked"), "b");
    fs::remove_file(site.path("archive/b/data/shot.png")).unwrap();
    site.run(&["sync"]);
    assert_eq!(server.ids(""), "a -b");
}

#[test]
fn a_vanished_mount_withdraws_nothing_until_removals_are_allowed() {
    let site = Site::with(
        &(10..28)
            .map(|number| Bag::new(&number.to_string(), "Free"))
            .collect::<Vec<_>>(),
    );
    let server = site.serve();
    let live = || {
        server
            .list("")
            .iter()
            .filter(|header| !header.deleted)
            .count()
    };
    let is_held = || {
        let ran = site.run(&["sync"]);
        ran.code == 1 && ran.err.contains("--allow-removals") && live() == 18
    };
    fs::rename(site.path("archive"), site.path("away")).unwrap();
    assert!(is_held(), "unreachable");
    fs::create_dir(site.path("archive")).unwrap();
    assert!(is_held(), "empty");
    // Moving every package loses none.
    fs::rename(site.path("away"), site.path("archive/shelf")).unwrap();
    site.ok(&["sync"]);
    for number in 10..20 {
        bag::remove(&site.path(&format!("archive/shelf/{number}")));
    }
    assert!(is_held(), "most are gone");
    assert!(server.staff("/").contains("has lost 10 of its 18 packages"));
    site.ok(&["sync", "--allow-removals"]);
    assert_eq!(live(), 8);
}

#[test]
fn killing_a_sync_at_any_point_loses_no_tombstone() {
    let site = Site::with(
        &(100..220)
            .map(|number| Bag::new(&number.to_string(), "Free"))
            .collect::<Vec<_>>(),
    );
    let started = std::time::Instant::now();
    site.ok(&["sync"]);
    let whole = started.elapsed();
    drop(site.serve());
    let mut interrupted = 0;
    for round in 0..8 {
        bag::remove(&site.path(&format!("archive/{}", 100 + round)));
        for number in 110..220 {
            drop(site.put(
                &Bag::titled(&number.to_string(), &format!("Round {round}"), "Free"),
                &number.to_string(),
            ))
        }
        // The warning about this rule shows that the sync is at work.
        site.put(&Bag::new("odd", &format!("perhaps {round}")), "odd");
        let mut sync = site
            .command(&["sync"])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut log = BufReader::new(sync.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("perhaps")));
        std::thread::sleep(whole * (7 - round) / 12);
        sync.kill().unwrap();
        let ended = sync.wait_with_output().unwrap();
        interrupted += usize::from(ended.status.code().is_none() && ended.stdout.is_empty());
    }
    assert!(
        interrupted >= 2,
        "only {interrupted} syncs were killed between reading and their report"
    );
    let server = site.serve();
    let listed = server.list("");
    assert_eq!(
        (
            listed.len(),
            listed.iter().filter(|header| header.deleted).count()
        ),
        (120, 8)
    );
    assert_eq!(
        server
            .pages("ListRecords", "metadataPrefix=oai_dc")
            .concat()
            .matches("Round 7")
            .count(),
        110
    );
}

#[test]
fn a_clock_that_is_behind_the_datestamps_raises_an_alert_and_hides_no_change() {
    const AHEAD: &str = "2090-01-01T00:00:00Z";
    let site = Site::with(&[Bag::new("a", "Free")]);
    site.ok(&["sync"]);
    crate::execute(&site, "UPDATE counters SET datestamp = 3786912000");
    let server = site.serve();
    assert_eq!(
        select(&server.oai("verb=Identify"), "responseDate"),
        [AHEAD]
    );
    site.put(&Bag::new("b", "Free"), "b");
    let ran = site.run(&["sync"]);
    assert!(
        ran.code == 1
            && ran
                .err
                .contains(&format!("{AHEAD}, which is in the future")),
        "{}",
        ran.err
    );
    assert_eq!(server.ids(&format!("&from={AHEAD}")), "b");
}
