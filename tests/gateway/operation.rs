use std::fs;

use serde_json::Value;

use crate::contract::upgrade::{BALLAST, Released};
use crate::support::*;

#[test]
fn a_catalogue_from_a_newer_version_is_refused_untouched() {
    let site = Site::with(&[Bag::new("w", "Free")]);
    site.ok(&["sync"]);
    let path = site.path("state/catalogue.sqlite");
    rusqlite::Connection::open(&path)
        .unwrap()
        .execute_batch("INSERT INTO migrations VALUES (99)")
        .unwrap();
    let before = fs::read(&path).unwrap();
    for command in ["serve", "sync", "status"] {
        let ran = site.run(&[command]);
        assert!(
            ran.code == 1 && ran.err.contains("format 99"),
            "{}",
            ran.err
        );
    }
    assert!(fs::read(&path).unwrap() == before);
}

#[test]
fn exit_codes_tell_refusal_from_wrong_usage() {
    let site = Site::with(&[Bag::new("blocked", "Blocked"), Bag::new("empty", "")]);
    for (arguments, code, words) in [
        (
            &["convert", "archive/blocked"][..],
            1,
            "withheld. Its rule is Blocked",
        ),
        (
            &["convert", "archive/empty"],
            1,
            "the access statement \"\" is empty",
        ),
        (&["convert", "archive"], 1, "several packages"),
        (&["convert", "absent.zip"], 1, "absent.zip: No such file"),
        (
            &["convert", "archive/empty", "--format", "pica"],
            2,
            "oai_dc",
        ),
        (&["status", "--config", "absent.toml"], 2, "metsgate init"),
        (&["sync", "--archive", "absent"], 1, "absent cannot be read"),
        (&["grant", "blocked"], 2, "--days"),
        (&["transfer"], 2, "state.database_url"),
    ] {
        let ran = site.run(arguments);
        assert!(
            ran.code == code && ran.err.contains(words),
            "{arguments:?}: {} {}",
            ran.code,
            ran.err
        );
    }
}

#[test]
fn init_writes_a_file_that_works_from_any_folder_and_is_never_overwritten() {
    let site = Site::with(&[Bag::new("w", "Free")]);
    fs::create_dir(site.path("etc")).unwrap();
    site.ok(&["init", "--config", "etc/m.toml", "--archive", "archive"]);
    assert!(
        site.ok(&["sync", "--config", "etc/m.toml"])
            .starts_with("1 package")
            && site.path("etc/state/catalogue.sqlite").exists()
    );
    assert_eq!(site.run(&["init", "--config", "etc/m.toml"]).code, 1);
    site.ok(&["convert", "archive/w", "--format", "iiif"]);
    assert!(!site.path("state").exists());
}

#[test]
fn staff_pages_are_only_on_the_admin_listener() {
    let site = Site::with(&[
        Bag::new("wall", "Moving Wall 2090-01-01"),
        Bag::new("odd", "&lt;b&gt;maybe"),
    ]);
    let server = site.serve();
    send(
        server
            .request(HOME, "/oai?verb=ListRecords&metadataPrefix=mets")
            .header("user-agent", "Harvester/1"),
    );
    let page = server.staff("/");
    for words in [
        "access-not-understood",
        "&#60;b&#62;maybe",
        "[access.terms]",
        "<span>2090-01-01",
        "2 packages",
        "Harvester/1",
    ] {
        assert!(page.contains(words), "{words}");
    }
    let metrics = server.staff("/metrics");
    assert!(
        metrics.contains("metsgate_works{state=\"withheld\"} 1\n")
            && metrics.contains("metsgate_requests_total{route=\"oai\",status=\"200\"} 1\n"),
        "{metrics}"
    );
    assert_eq!(server.get("/metrics").status, 404);
    assert!(server.staff("/works/wall/read").contains("Nothing found"));
}

#[test]
fn json_logs_have_request_ids_and_no_full_address_and_sigterm_lets_a_download_end() {
    let mut site = Site::with(&[Bag::new("w", "Free").file("crawl", CRAWL, vec![7; 30_000_000])]);
    let mut server = site.set("log.format", "json").serve();
    let id = server
        .get_from(CAMPUS, "/works/w?secret=1")
        .header("x-request-id")
        .to_owned();
    let download = server.request(HOME, &crawl("w")).send().unwrap();
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -TERM {}", server.child.id())])
            .status()
            .unwrap()
            .success()
    );
    eventually("the port closes", || {
        try_send(server.request(HOME, "/healthz")).err()
    });
    assert_eq!(download.bytes().unwrap().len(), 30_000_000);
    assert!(server.child.wait().unwrap().success());
    let log = server.log();
    let line: Value =
        serde_json::from_str(log.lines().find(|line| line.contains(&id)).unwrap()).unwrap();
    assert_eq!(
        (&line["client"], &line["path"], &line["status"]),
        (&"127.0.0.0".into(), &"/works/w".into(), &200.into())
    );
    assert!(
        log.matches("placeholders").count() == 1
            && !log.contains("127.0.0.2")
            && !log.contains("secret")
    );
}

#[test]
fn a_work_that_cannot_be_rendered_fails_alone() {
    let mut site = Site::with(&[Bag::new("healthy", "Free"), Bag::new("odd", "Free")]);
    drop(site.serve());
    let spoil = "UPDATE contents SET work = x'5b' WHERE content = (SELECT content FROM works WHERE id = 'odd')";
    rusqlite::Connection::open(site.path("state/catalogue.sqlite"))
        .unwrap()
        .execute_batch(spoil)
        .unwrap();
    let server = site.set("owner.name", "Another").serve();
    assert_eq!(server.ids(""), "healthy -odd");
    let status = site.status("odd");
    assert_eq!(
        (&status["state"], codes(&status)),
        (&"failed".into(), vec!["work-unpublishable"])
    );
}

#[test]
fn an_upgrade_that_runs_out_of_disk_at_any_point_loses_nothing_and_goes_on_later() {
    let released = Released::format_1();
    let site = &released.site;
    let catalogue = released.site.path("state/catalogue.sqlite");
    crate::execute(site, BALLAST);
    released.mount();
    let before = fs::metadata(&catalogue).unwrap().len();
    let mut messages = String::new();
    // No file may be written beyond so many blocks of 512 bytes.
    for blocks in [8, 128, 1024, 4096] {
        let mut limited = std::process::Command::new("sh");
        limited.args([
            "-c",
            &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" sync"),
            env!("CARGO_BIN_EXE_metsgate"),
        ]);
        let ran = limited
            .current_dir(site.path(""))
            .envs(site.settings.clone())
            .output()
            .unwrap();
        let message = String::from_utf8(ran.stderr).unwrap();
        assert!(
            ran.status.code() == Some(1) && message.contains("free space"),
            "{blocks}: {message}"
        );
        messages += &message;
    }
    assert!(messages.contains("compacting stopped"), "{messages}");
    site.ok(&["sync"]);
    assert_eq!(released.restamped(&site.serve()), ["internal"]);
    assert!(fs::metadata(&catalogue).unwrap().len() < before / 2);
}

#[test]
fn a_backup_is_private_and_replaces_nothing_but_an_earlier_backup() {
    let site = Site::with(&[Bag::new("w", "Free")]);
    assert!(
        site.run(&["backup", "copy"])
            .err
            .contains("nothing has been synced")
            && !site.path("state").exists()
    );
    site.ok(&["sync"]);
    site.write("notes", "mine");
    for (file, cause) in [
        ("notes", "no earlier backup"),
        ("archive", "no earlier backup"),
        ("state/../state/catalogue.sqlite", "itself"),
        ("absent/copy", "writable folder"),
    ] {
        let ran = site.run(&["backup", file]);
        assert!(ran.code == 1 && ran.err.contains(cause), "{}", ran.err);
    }
    assert_eq!(fs::read_to_string(site.path("notes")).unwrap(), "mine");
    assert_eq!(
        [(); 2].map(|()| site.ok(&["backup", "copy"]).contains("with 1 work")),
        [true; 2]
    );
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&site.path("copy").metadata().unwrap()) & 0o777,
        0o600
    );
    assert_eq!(site.path("").read_dir().unwrap().count(), 4);
}

#[test]
fn a_guess_at_the_encoding_of_the_configuration_is_named() {
    let site = Site::new();
    let warning = |encoding: &'static encoding_rs::Encoding, name: &str| {
        site.write(
            "metsgate.toml",
            encoding.encode(&format!("[owner]\nname = '{name}'")).0,
        );
        site.run(&["journal"]).err
    };
    assert!(
        warning(encoding_rs::WINDOWS_1251, "Архив")
            .contains("was read as windows-1252. Line 2 then says: name = 'Àðõèâ'")
    );
    assert!(warning(encoding_rs::GBK, "档案馆").contains("save the file as UTF-8"));
    assert!(!warning(encoding_rs::UTF_8, "Архив").contains("UTF-8"));
}

#[test]
fn staff_get_findings_by_code_filtered_in_pages_and_as_inert_csv() {
    let mut bags: Vec<_> = (0..120)
        .map(|number| Bag::new(&format!("wall-{number:03}"), "Moving Wall"))
        .collect();
    bags.push(Bag::titled(
        "odd",
        "=1+1;@SUM(A1), \"quoted\" &lt;b>",
        "perhaps",
    ));
    let site = Site::with(&bags);
    let server = site.serve();
    let overview = server.staff("/");
    assert!(
        overview.contains("error in 120 packages")
            && overview.contains("Write the date as in")
            && !overview.contains("<progress")
    );
    let rows = |query: &str| {
        server
            .staff(&format!("/findings?{query}"))
            .matches("<li>")
            .count()
    };
    let walls = "code=wall-date-unreadable";
    assert_eq!(
        [
            walls,
            &format!("{walls}&page=2"),
            &format!("{walls}&q=WALL-01"),
            &format!("{walls}&level=note")
        ]
        .map(rows),
        [100, 20, 10, 0]
    );
    assert!(!server.staff("/findings?q=<b>").contains("<b>"));
    assert_eq!(
        server
            .staff(&format!("/findings.csv?{walls}"))
            .lines()
            .count(),
        121
    );
    let csv = server.staff("/findings.csv?code=access-not-understood");
    assert!(
        csv.starts_with("\u{feff}\"id\",")
            && csv.contains(r#""odd","'=1+1;'@SUM(A1), ""quoted"" <b>","withheld""#),
        "{csv}"
    );
    assert_eq!(server.get("/findings.csv").status, 404);
}

#[test]
fn completions_and_manual_pages_need_no_configuration() {
    let site = Site::new();
    site.write("metsgate.toml", "broken");
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| site.ok(&["completions", shell]).contains("allow-removals"))
    );
    site.ok(&["manual-pages", "man"]);
    assert!(
        fs::read_to_string(site.path("man/metsgate-sync.1"))
            .unwrap()
            .contains("removals")
    );
}
