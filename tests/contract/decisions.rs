//! `set`, `unset` and `history`.

use serde_json::{Value, json};

use crate::support::*;

const PUBLIC_DOMAIN: &str = "http://creativecommons.org/publicdomain/mark/1.0/";

fn state(site: &Site, id: &str) -> String {
    site.status(id)["state"].as_str().unwrap().into()
}

fn is_outdated(site: &Site, id: &str) -> bool {
    codes(&site.status(id)).contains(&"decision-outdated")
}

fn history(site: &Site, id: &str) -> Vec<Value> {
    serde_json::from_str(&site.ok(&["history", id, "--json"])).unwrap()
}

#[test]
fn a_rule_opens_and_closes_a_work_beside_a_running_server_until_it_is_unset() {
    let (site, server) = Site::serving(&Book::new("w", "Blocked", 1));
    let routes = ["/works/w", "/works/w/files/1.png"];
    assert!(
        site.ok(&["set", "w", "--rule", "frei", "--dry-run"])
            .contains("withheld → open")
    );
    assert_eq!(server.statuses(routes), [404, 404]);
    assert_eq!(history(&site, "w").len(), 1);

    site.ok(&["set", "w", "--rule", "frei"]);
    assert_eq!(server.statuses(routes), [200, 200]);
    assert_eq!(server.ids("&set=open_access"), "w");
    site.ok(&["set", "w", "--rule", "Moving Wall frei ab 31.12.2090"]);
    assert_eq!(server.statuses(routes), [200, 403]);
    assert_eq!(site.status("w")["opens"], "2090-12-31");
    assert_eq!(server.ids("&set=open_access"), "-w");
    site.ok(&["unset", "w", "rule"]);
    assert_eq!(server.statuses(routes), [410, 410]);
}

#[test]
fn a_title_licence_and_language_reach_every_format_and_move_only_their_own_datestamps() {
    let site = Site::new();
    site.shelve(&Book::titled("w", "Wrongly", "Free", 1), "w");
    site.shelve(&Book::new("other", "Free", 1), "other");
    let server = site.serve();
    let before = server.list("");
    assert!(server.all_about("w", HOME).contains("Wrongly"));
    next_second();
    let title = "Türen & <Tore>";
    site.ok(&[
        "set",
        "w",
        "--title",
        title,
        "--licence",
        PUBLIC_DOMAIN,
        "--language",
        "fr",
    ]);
    let after = server.list("");
    assert_eq!(after[0], before[0]);
    assert!(after[1].datestamp > before[1].datestamp);

    for route in ["mets.xml", "mods.xml", "dc.xml", "edm.xml"] {
        let record = server.get(&format!("/works/w/{route}")).text();
        assert_eq!(select(&record, "title"), [title], "{route}");
        assert!(record.contains(PUBLIC_DOMAIN), "{record}");
    }
    assert_eq!(select(&server.record("w", "mods"), "languageTerm"), ["fre"]);
    for route in [
        "/works/w",
        "/works/w/marc.xml",
        "/works/w/cite.ris",
        "/iiif/w/manifest.json",
        "/feed.atom",
        "/?q=tueren",
        "/?language=fre",
    ] {
        let text = server.get(route).text();
        assert!(
            text.contains("Türen") && !text.contains("Wrongly"),
            "{route}: {text}"
        );
    }
    assert!(!server.get("/?q=wrongly").text().contains("/works/w\""));

    next_second();
    assert!(
        site.ok(&["set", "w", "--title", title])
            .contains("so already")
    );
    site.ok(&["set", "w", "--alias", "old-name", "--rule", "Free"]);
    assert_eq!(server.list(""), after);
    site.ok(&["unset", "w"]);
    server.catch_up();
    assert!(!server.all_about("w", HOME).contains("Türen"));
    assert!(server.get("/?q=wrongly").text().contains("/works/w\""));
}

#[test]
fn a_rule_never_overrules_a_statement_that_came_later() {
    let site = Site::new();
    site.shelve(&Book::new("w", "Domain", 1), "w");
    site.ok(&["sync"]);
    site.ok(&["set", "w", "--rule", "Free"]);
    site.shelve(
        &Book::titled("w", "Only the title is new", "Domain", 1),
        "w",
    );
    assert_eq!(site.states(["w"]), ["open"]);
    assert!(!is_outdated(&site, "w"));

    let duplicate = site.shelve(&Book::new("w", "Domain", 1), "duplicate");
    assert_eq!(site.states(["w"]), ["restricted"]);
    assert!(is_outdated(&site, "w"));
    bag::remove(&duplicate);
    site.ok(&["sync", "--allow-removals"]);
    assert_eq!(state(&site, "w"), "open");

    site.shelve(&Book::new("w", "Blocked", 1), "w");
    assert_eq!(site.states(["w"]), ["withheld"]);
    assert!(is_outdated(&site, "w"));
    site.ok(&["set", "w", "--rule", "Free"]);
    assert_eq!(state(&site, "w"), "open");
    assert!(!is_outdated(&site, "w"));
}

#[test]
fn a_rule_lifts_no_block_and_no_rule_of_a_part() {
    let mut site = Site::new();
    site.shelve(
        &Book::new("w", "Domain", 2).chapter("Letters", "Blocked", &[2]),
        "w",
    );
    site.shelve(&Book::new("down", "Domain", 1), "down");
    site.ok(&["sync"]);
    site.ok(&["block", "down"]);
    let said = site.ok(&["set", "w", "down", "--rule", "Free"]);
    assert_eq!(
        said.matches("is withheld all the same").count(),
        2,
        "{said}"
    );
    let server = site.set("access.parts", "separate").serve();
    assert_eq!(
        server.statuses([
            "/works/w/files/1.png",
            "/works/w/files/2.png",
            "/works/down"
        ]),
        [200, 403, 404]
    );
}

#[test]
fn the_rule_of_a_whole_binds_its_silent_volumes_and_a_later_one_binds_a_decided_volume() {
    let mut site = Site::new();
    site.set("access.missing", "free");
    site.shelve(
        &Book::anchor("whole", "Domain", &["one", "two", "own"]),
        "whole",
    );
    for (id, rule) in [("one", ""), ("two", ""), ("own", "Free")] {
        site.shelve(&Book::new(id, rule, 1).volume_of("whole"), id);
    }
    let server = site.serve();
    let pages = [
        "/works/one/files/1.png",
        "/works/two/files/1.png",
        "/works/own/files/1.png",
    ];
    site.ok(&["set", "one", "--rule", "Free"]);
    assert_eq!(server.statuses(pages), [200, 403, 200]);
    site.ok(&["set", "whole", "--rule", "Free", "--title", "Collected"]);
    assert_eq!(server.statuses(pages), [200, 200, 200]);
    assert!(server.record("two", "marcxml").contains("Collected"));

    let said = site.ok(&["set", "whole", "--rule", "Blocked"]);
    assert!(said.contains("1 volume of whole"), "{said}");
    assert_eq!(server.statuses(pages), [410, 410, 200]);
    assert!(is_outdated(&site, "one"));
}

#[test]
fn a_rule_closes_the_files_that_another_work_lists_too() {
    let site = Site::new();
    site.shelve(&Book::new("first", "Free", 1), "shelf");
    site.write(
        "archive/shelf/second.xml",
        Book::new("second", "Free", 1).mets,
    );
    let server = site.serve();
    site.ok(&["set", "first", "--rule", "Domain"]);
    assert_eq!(server.statuses(["/works/second/files/1.png"]), [403]);
    site.ok(&["unset", "first"]);
    assert_eq!(server.statuses(["/works/second/files/1.png"]), [200]);
}

#[test]
fn under_a_new_id_a_rule_still_closes_and_opens_nothing() {
    let site = Site::new();
    let shelve = |ending: &str| {
        site.shelve(&Book::new(&format!("closed{ending}"), "Free", 1), "a");
        site.shelve(&Book::new(&format!("opened{ending}"), "Blocked", 1), "b");
    };
    shelve("");
    site.ok(&["sync"]);
    site.ok(&[
        "set",
        "closed",
        "--rule",
        "Domain",
        "--alias",
        "/old/7",
        "--licence",
        PUBLIC_DOMAIN,
    ]);
    site.ok(&["set", "opened", "--rule", "Free"]);
    shelve("2");
    assert_eq!(
        site.states(["closed2", "opened2"]),
        ["restricted", "withheld"]
    );
    assert!(is_outdated(&site, "closed2") && is_outdated(&site, "opened2"));
    assert!(site.status("closed2")["decisions"]["licence"].is_null());
    assert_eq!(
        site.serve().get("/old/7").header("location"),
        format!("{BASE}/works/closed2")
    );

    site.ok(&["unset", "closed2", "rule"]);
    site.ok(&["set", "opened2", "--rule", "Free"]);
    assert_eq!(site.states(["closed2", "opened2"]), ["open", "open"]);
    shelve("3");
    assert_eq!(site.states(["closed3", "opened3"]), ["open", "withheld"]);
    assert_eq!(
        site.serve().get("/old/7").header("location"),
        format!("{BASE}/works/closed3")
    );
}

#[test]
fn unsetting_a_rule_under_its_former_id_lifts_it_under_the_new_one() {
    let site = Site::new();
    site.shelve(&Book::new("old", "Free", 1), "w");
    site.ok(&["sync"]);
    site.ok(&["set", "old", "--rule", "Blocked"]);
    site.shelve(&Book::new("new", "Free", 1), "w");
    assert_eq!(site.states(["new"]), ["withheld"]);
    site.ok(&["unset", "old"]);
    assert_eq!(site.states(["new"]), ["open"]);
}

#[test]
fn the_history_has_each_decision_and_each_change_of_state_with_its_cause() {
    let mut site = Site::new();
    site.settings.push(("SUDO_USER".into(), "archivist".into()));
    site.shelve(&Book::anchor("whole", "Free", &["w"]), "whole");
    site.shelve(&Book::new("w", "Domain", 1).volume_of("whole"), "w");
    site.ok(&["sync"]);
    site.ok(&["set", "w", "--rule", "Free", "--reason", "the heir agrees"]);
    site.ok(&["block", "whole", "--reason", "a complaint"]);
    site.ok(&["unblock", "whole"]);
    site.shelve(&Book::new("w", "on Demand", 1).volume_of("whole"), "w");
    site.ok(&["sync"]);
    bag::remove(&site.path("archive/w"));
    site.ok(&["sync", "--allow-removals"]);

    let told = |event: &Value| {
        json!(["event", "before", "after", "actor", "reason"].map(|key| &event[key]))
    };
    assert_eq!(
        Vec::from_iter(history(&site, "w").iter().map(told)),
        [
            json!(["change", null, "restricted", "metsgate", "Domain"]),
            json!(["set", "restricted", "open", "archivist", "the heir agrees"]),
            json!(["change", "open", "withheld", "archivist", "a complaint"]),
            json!(["change", "withheld", "open", "archivist", ""]),
            json!([
                "change",
                "open",
                "restricted",
                "metsgate",
                "closed beyond the rule that was set: on Demand"
            ]),
            json!([
                "change",
                "restricted",
                null,
                "metsgate",
                "no package of it can be published"
            ]),
        ]
    );
    let events = history(&site, "w");
    assert_eq!(events[2]["what"], "block whole");
    assert_eq!(events[3]["what"], "unblock whole");
    assert!(
        site.ok(&["history", "w"])
            .contains("--rule Free  the heir agrees")
    );
}

#[test]
fn status_and_check_show_what_was_decided() {
    let site = Site::new();
    site.shelve(
        &Book::new("w", "ask the heirs", 2).with_distinct_images(2),
        "w",
    );
    assert_eq!(site.run(&["check", "archive"]).code, 1);
    assert!(!site.path("state").exists());
    site.ok(&["sync"]);
    site.ok(&["set", "w", "--rule", "Free", "--title", "Right"]);
    site.ok(&["block", "w", "--pages", "2"]);
    let decided = json!({ "rule": "Free", "title": "Right", "blocked_parts": ["page 2 (2.png)"] });
    let checked: Value = serde_json::from_str(&site.ok(&["check", "archive", "--json"])).unwrap();
    for entry in [&site.status("w"), &checked[0]] {
        assert_eq!(entry["decisions"], decided);
        assert_eq!(
            (&entry["state"], &entry["title"], &entry["closed_pages"]),
            (&json!("open"), &json!("Right"), &json!(1))
        );
        assert!(!codes(entry).contains(&"access-not-understood"), "{entry}");
    }
    assert!(
        site.ok(&["check", "archive"])
            .contains("decided    rule: Free")
    );
}

#[test]
fn the_journal_makes_the_decisions_again_in_a_restored_backup() {
    let mut site = Site::new();
    for id in ["opened", "corrected", "paged"] {
        site.shelve(&Book::new(id, "Domain", 2).with_distinct_images(2), id);
    }
    site.ok(&["sync"]);
    std::fs::create_dir(site.path("restored")).unwrap();
    site.ok(&["backup", "restored/catalogue.sqlite"]);
    site.ok(&[
        "set",
        "opened",
        "corrected",
        "paged",
        "--rule",
        "Free",
        "--reason",
        "it's $(agreed)",
    ]);
    site.ok(&[
        "set",
        "opened",
        "--title=-`x` \"y\"",
        "--alias",
        "/a?b=1&c=2",
        "--alias-page",
        "2",
    ]);
    site.ok(&["block", "paged", "--pages", "2"]);
    site.ok(&["set", "paged", "--language", "lat"]);
    site.ok(&["unset", "paged", "language"]);
    site.shelve(&Book::new("corrected", "Blocked", 2), "corrected");
    site.ok(&["sync"]);
    let all = |site: &Site| ["opened", "corrected", "paged"].map(|id| site.status(id));
    let expected = all(&site);
    let script = site.ok(&["journal", "--script", "--since", "2020-01-01"]);
    assert_eq!(site.ok(&["journal", "--since", "2090-01-01"]), "");

    site.set("state.database_url", "")
        .set("state.dir", "restored");
    site.ok(&["sync"]);
    let binary = env!("CARGO_BIN_EXE_metsgate");
    let script = format!("set -e\nmetsgate() {{ '{binary}' \"$@\"; }}\n{script}true");
    let ran = site.command_after(&script, &["sync"]).output().unwrap();
    assert!(ran.status.success(), "{ran:?}");
    assert_eq!(all(&site), expected);
    assert_eq!(state(&site, "corrected"), "withheld");
    assert!(site.ok(&["journal"]).contains("it's $(agreed)"));
}

#[test]
fn a_value_that_cannot_be_used_is_refused_with_its_cause() {
    let site = Site::new();
    for id in ["w", "other"] {
        site.shelve(&Book::new(id, "Free", 1), id);
    }
    site.ok(&["sync"]);
    site.ok(&["set", "other", "--alias", "/taken?a=1&b=2"]);
    for (arguments, cause) in [
        (
            &["absent", "--rule", "Blocked"][..],
            "no work has the ID \"absent\"",
        ),
        (&["--rule", "soon"], "not understood"),
        (&["--rule", "Moving Wall 31.02.2030"], "cannot be used"),
        (&["--licence", "mine"], "not known"),
        (&["--language", "Klingonisch"], "ISO 639"),
        (&["--title", " "], "is empty"),
        (&["--alias", "other"], "is the ID"),
        (&["--alias", "/works/7"], "is a route"),
        (&["--alias", "/?id=7"], "is a route"),
        (&["--alias", "/taken?b=2&a=1"], "leads to other already"),
        (&["--alias", "/x", "--alias-page", "2"], "no page 2"),
        (&["--alias", "/x", "--alias-file", "2.png"], "no file"),
        (&["--oai-identifier", "a b"], "must be a URI"),
        (
            &["--oai-identifier", "oai:archive.example.org:other"],
            "belongs to other",
        ),
        (&["other", "--oai-identifier", "oai:x:1"], "never share"),
    ] {
        let ran = site.run(&[&["set", "w"], arguments].concat());
        assert!(
            ran.code == 1 && ran.err.contains(cause),
            "{arguments:?}: {}",
            ran.err
        );
    }
    assert_eq!(site.status("w")["decisions"], json!({}));
    assert_eq!(site.run(&["set", "w"]).code, 2);
    assert_eq!(site.run(&["unset", "w", "colour"]).code, 2);
}

#[test]
fn a_statement_that_has_gone_and_come_back_is_a_later_one() {
    let site = Site::new();
    let shelve = |rule: &str| {
        site.shelve(&Book::new("w", rule, 1), "w");
        site.ok(&["sync"]);
    };
    shelve("Blocked");
    site.ok(&["set", "w", "--rule", "Free"]);
    shelve("Free");
    shelve("Blocked");
    assert_eq!(state(&site, "w"), "withheld");
    assert!(is_outdated(&site, "w"));
}

#[test]
fn a_volumes_rule_replaces_neither_a_later_decision_about_its_whole_nor_another_wholes_word() {
    let site = Site::new();
    site.shelve(&Book::anchor("whole", "Blocked", &["volume"]), "whole");
    site.shelve(&Book::new("volume", "", 1), "volume");
    site.ok(&["sync"]);
    for _ in 0..2 {
        site.ok(&["set", "volume", "--rule", "Free"]);
        site.ok(&["set", "whole", "--rule", "Free"]);
        assert_eq!(state(&site, "volume"), "open");
        site.ok(&["set", "whole", "--rule", "Blocked"]);
        assert_eq!(state(&site, "volume"), "withheld");
    }
    site.ok(&["unset", "whole"]);
    site.ok(&["set", "volume", "--rule", "Free"]);
    site.shelve(&Book::anchor("whole", "Free", &["volume"]), "whole");
    site.shelve(&Book::anchor("other", "Blocked", &["volume"]), "other");
    site.ok(&["sync"]);
    assert_eq!(state(&site, "volume"), "withheld");
}

#[test]
fn a_rule_lifts_no_statement_of_a_constituent_or_of_a_part_that_describes_the_work() {
    let site = Site::new();
    let constituent = format!(
        "<relatedItem type='constituent'>{}</relatedItem>",
        book::condition("Blocked")
    );
    site.shelve(
        &Book::new("compound", "Domain", 1).add("d", &constituent),
        "compound",
    );
    let borrowing = Book::new("borrowing", "", 2)
        .chapter("First", "Blocked", &[1])
        .chapter("Second", "", &[2])
        .edit(" DMDID='d'", "");
    site.shelve(&borrowing, "borrowing");
    site.ok(&["sync"]);
    let rows: Vec<Value> = serde_json::from_str(&site.ok(&["status", "--json"])).unwrap();
    assert_eq!(rows.len(), 2);
    for row in rows {
        let id = row["id"].as_str().unwrap();
        assert!(
            site.ok(&["set", id, "--rule", "Free"])
                .contains("withheld all the same"),
            "{id}"
        );
    }
}

#[test]
fn a_rule_that_is_set_while_the_package_is_away_follows_it_to_a_new_id() {
    let site = Site::new();
    let with_urn = |id| {
        Book::new(id, "Free", 1).add("d", "<identifier type='urn'>urn:nbn:de:0000-1</identifier>")
    };
    site.shelve(&with_urn("old"), "old");
    site.shelve(&Book::new("other", "Free", 1), "other");
    drop(site.serve());
    bag::remove(&site.path("archive/old"));
    site.ok(&["sync"]);
    site.ok(&["set", "old", "--rule", "Blocked"]);
    site.shelve(&with_urn("new"), "new");
    site.ok(&["sync"]);
    assert_eq!(state(&site, "new"), "withheld");
    assert_eq!(
        site.run(&["set", "other", "--oai-identifier", "oai:x:1"])
            .code,
        0
    );
    let said = site.ok(&["unset", "other"]);
    assert!(
        said.contains("unset oai-identifier") && said.contains("a deleted record"),
        "{said}"
    );
}
