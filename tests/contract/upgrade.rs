//! Catalogues that a released binary made; `tests/fixtures/make` says how.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::*;

pub struct Released {
    pub site: Site,
    fixtures: PathBuf,
    /// What the released binary gave out: a grant, a token, and the datestamp of each `prefix:id`.
    issued: BTreeMap<String, String>,
}

impl Released {
    pub fn format_1() -> Self {
        Self::of("format-1")
    }

    pub fn format_2() -> Self {
        let mut released = Self::of("format-2");
        released.site.set("access.missing", "free");
        released
    }

    /// The archive is not mounted yet, so no package can be read again.
    fn of(format: &str) -> Self {
        let mut site = Site::new();
        let fixtures = project("tests/fixtures").join(format);
        site.set("oai.page_size", "2")
            .set("access.parts", "separate");
        // With the logo's address of that time, a METS is the same unless its work has changed.
        site.set("owner.logo", &format!("{BASE}/logo"));
        let mut dump = String::new();
        let packed = fs::File::open(fixtures.join(format!("{}.sql.gz", crate::DATABASE))).unwrap();
        flate2::read::GzDecoder::new(packed)
            .read_to_string(&mut dump)
            .unwrap();
        let old = "/srv/archive";
        let new = site.path("archive").to_str().unwrap().to_owned();
        let dump = dump
            .replace(old, &new)
            .replace(&bag::hex(old.as_bytes()), &bag::hex(new.as_bytes()));
        crate::execute(&site, &dump);
        let issued = fs::read_to_string(fixtures.join(format!("{}.txt", crate::DATABASE))).unwrap();
        let pairs = issued.lines().map(|line| line.split_once(' ').unwrap());
        Self {
            site,
            fixtures,
            issued: pairs
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
        }
    }

    pub fn mount(&self) {
        for package in fs::read_dir(self.fixtures.join("archive"))
            .unwrap()
            .flatten()
        {
            let name = package.file_name().into_string().unwrap();
            if name == "gone" {
                continue;
            }
            for file in fs::read_dir(package.path()).unwrap().flatten() {
                self.site.write(
                    &format!("archive/{name}/{}", file.file_name().display()),
                    fs::read(file.path()).unwrap(),
                );
            }
        }
    }

    /// The works of which a record has another datestamp than the released binary gave it.
    pub fn restamped(&self, server: &Server) -> Vec<&str> {
        let stamps = self
            .issued
            .iter()
            .filter_map(|(name, datestamp)| Some((name.split_once(':')?, datestamp)));
        let moved = stamps.filter(|((prefix, id), datestamp)| {
            headers(&server.record(id, prefix))[0].datestamp != **datestamp
        });
        let mut ids: Vec<_> = moved.map(|((_, id), _)| id).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }
}

#[test]
fn until_its_packages_are_read_again_a_released_catalogue_is_no_more_open_than_it_was() {
    let released = Released::format_1();
    let server = released.site.serve();
    assert_eq!(
        server.ids(""),
        "InventedFree campus demand free -gone internal manifest -taken-down wall"
    );
    assert_eq!(released.restamped(&server), [""; 0]);
    let statuses = [
        "withheld",
        "chapter",
        "holder",
        "campus",
        "wall",
        "demand",
        "taken-down",
    ]
    .map(|id| server.get(&format!("/works/{id}/files/text.txt")).status);
    assert_eq!(statuses, [404, 404, 404, 403, 403, 403, 410]);
}

#[test]
fn an_upgrade_keeps_every_datestamp_tombstone_block_grant_and_token() {
    let released = Released::format_1();
    assert_eq!(released.issued.len(), 2 + 7 * 4);
    released.mount();
    released.site.ok(&["sync"]);
    let server = released.site.serve();
    // Rosetta's package keeps the ID that format 1 found by mistake, and the published namesake keeps its name.
    let all = "InventedFree campus chapter demand free -gone holder internal manifest manifest--f35b7fd1a5 -taken-down wall";
    assert_eq!(server.ids(""), all);
    assert_eq!(
        released.site.status("manifest")["title"],
        "Invented work: namesake a"
    );
    assert_eq!(released.restamped(&server), ["internal"]);
    assert!(
        !server
            .all_about("internal", HOME)
            .contains("For staff only")
    );
    assert_eq!(server.get("/works/chapter/files/chapter.txt").status, 403);

    let secret = released.issued["grant"].split_once("?grant=").unwrap().1;
    assert_eq!(
        server
            .get(&format!("/works/demand/files/text.txt?grant={secret}"))
            .text(),
        "secret of demand\n"
    );
    let rest = server.oai(&format!(
        "verb=ListIdentifiers&resumptionToken={}",
        released.issued["token"]
    ));
    assert_eq!(
        headers(&rest)
            .iter()
            .map(|header| &header.id)
            .collect::<Vec<_>>(),
        ["demand", "free"]
    );
    let journal = released.site.ok(&["journal"]);
    assert!(
        journal.contains("a complaint") && journal.contains("for a thesis"),
        "{journal}"
    );
}

#[test]
fn a_block_from_a_released_catalogue_follows_a_work_that_was_renamed_during_the_upgrade() {
    let released = Released::format_1();
    released.mount();
    let mets = fs::read_to_string(released.site.path("archive/taken-down/mets.xml")).unwrap();
    fs::rename(
        released.site.path("archive/taken-down"),
        released.site.path("archive/moved"),
    )
    .unwrap();
    released.site.write(
        "archive/moved/mets.xml",
        mets.replace("OBJID='taken-down'", "OBJID='renamed'"),
    );
    released.site.ok(&["sync"]);
    assert_eq!(released.site.status("renamed")["blocked"], true);
}

/// Each change that `sync --dry-run` lists, with the ID.
fn dry_run(site: &Site) -> Vec<String> {
    let listed = site.ok(&["sync", "--dry-run"]);
    let mut changes = Vec::new();
    for (start, rest) in listed.lines().filter_map(|line| line.split_once(" → ")) {
        changes.push(format!(
            "{} {}",
            start.split(' ').next().unwrap(),
            rest.split_whitespace().nth(1).unwrap()
        ));
    }
    changes
}

#[test]
fn a_dry_run_tries_an_upgrade_without_migrating_the_catalogue() {
    let released = Released::format_1();
    released.mount();
    let expected = [
        "open chapter",
        "open holder",
        "change internal",
        "appear manifest--f35b7fd1a5",
    ];
    assert_eq!(dry_run(&released.site), expected);
    // This fails where the migration has made the table.
    crate::execute(&released.site, "CREATE TABLE ties (absent BIGINT)");
}

const OF_FORMAT_2: &str = "appendix -blocked-set -blocked-volume bundle demand free -gone notes open-set open-volume -taken-down";

#[test]
fn an_upgrade_from_format_2_moves_only_the_datestamps_of_what_it_changes() {
    let released = Released::format_2();
    released.mount();
    let mut changes = dry_run(&released.site);
    // Every MARC record changes.
    changes.retain(|change| !change.starts_with("change "));
    assert_eq!(changes, ["close bundle", "close notes"]);
    released.site.ok(&["sync"]);
    let server = released.site.serve();
    assert_eq!(server.ids(""), OF_FORMAT_2);
    // The volume's METS now names its whole as its host.
    assert_eq!(released.restamped(&server), ["bundle", "open-volume"]);
    assert_eq!(
        select(&server.record("open-volume", "mets"), "relatedItem@type"),
        ["host"]
    );
    let files = [
        "bundle/files/text.txt",
        "bundle/files/all.zip",
        "notes/files/text.txt",
        "notes/files/mods.xml",
    ];
    assert_eq!(
        files.map(|file| server.get(&format!("/works/{file}")).status),
        [200, 403, 200, 404]
    );

    let secret = released.issued["grant"].split_once("?grant=").unwrap().1;
    assert_eq!(
        server
            .get(&format!("/works/demand/files/text.txt?grant={secret}"))
            .text(),
        "secret of demand\n"
    );
    let rest = server.oai(&format!(
        "verb=ListIdentifiers&resumptionToken={}",
        released.issued["token"]
    ));
    assert_eq!(headers(&rest).len(), 2);

    assert!(
        released
            .site
            .ok(&["grants", "demand", "--json"])
            .contains("\"number\": 1")
    );
    released.site.ok(&["revoke", "demand", "--grant", "1"]);
    server.await_status(&format!("/works/demand/files/text.txt?grant={secret}"), 403);
}

#[test]
fn the_ties_of_format_2_hold_when_records_are_rendered_before_any_package_is_read_again() {
    let mut released = Released::format_2();
    let server = released.site.set("owner.name", "Another name").serve();
    assert_eq!(server.ids(""), OF_FORMAT_2);
    let record = server.record("open-set", "mets");
    assert!(
        record.contains("Another name") && record.contains("/works/open-volume/mets.xml"),
        "{record}"
    );
    assert!(!record.contains("withheld-volume"), "{record}");
}

#[test]
fn a_volume_that_format_2_took_down_stays_down_without_its_whole_and_under_a_new_id() {
    let released = Released::format_2();
    let site = &released.site;
    released.mount();
    bag::remove(&site.path("archive/blocked-set"));
    let mets = fs::read_to_string(site.path("archive/blocked-volume/mets.xml")).unwrap();
    site.write(
        "archive/blocked-volume/mets.xml",
        mets.replace("OBJID='blocked-volume'", "OBJID='renamed'"),
    );
    site.ok(&["sync"]);
    assert_eq!(site.status("renamed")["blocked"], true);
    assert!(site.ok(&["unblock", "blocked-set"]).contains("renamed"));
    assert_eq!(site.status("renamed")["state"], "open");
}

/// Copies of the stored records under numbers that no work has, so that compacting takes many steps.
pub const BALLAST: &str = "WITH RECURSIVE copies (copy) AS (SELECT 1 UNION ALL SELECT copy + 1 FROM copies WHERE copy < 300) \
    INSERT INTO records SELECT slot + copy * 10000, digest, body FROM records, copies";

/// Starts `sync`, and gives it once it says that it is compacting.
fn compacting(site: &Site) -> Option<Child> {
    let mut sync = site
        .command(&["sync"])
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let has_said = BufReader::new(sync.stderr.as_mut().unwrap())
        .lines()
        .any(|line| line.unwrap().contains("Compacting"));
    if !has_said {
        assert!(sync.wait().unwrap().success());
    }
    has_said.then_some(sync)
}

#[test]
fn compacting_a_released_catalogue_survives_kills_and_changes_no_record() {
    let released = Released::format_1();
    crate::execute(&released.site, BALLAST);
    crate::execute(
        &released.site,
        "CREATE TABLE sample AS SELECT body AS start FROM records LIMIT 1",
    );
    released.mount();
    let mut kills = 0;
    while let Some(mut sync) = compacting(&released.site) {
        std::thread::sleep(Duration::from_millis(20 << kills));
        sync.kill().unwrap();
        kills += usize::from(sync.wait().unwrap().code().is_none());
    }
    assert!(kills >= 1);
    let server = released.site.serve();
    assert_eq!(released.restamped(&server), ["internal"]);
    assert_eq!(
        server
            .pages("ListRecords", "metadataPrefix=mets")
            .concat()
            .matches("</mets:mets>")
            .count(),
        10
    );
    // The key is taken if any record is still plain.
    let plain =
        "SELECT 1 FROM records WHERE substr(body, 1, 1) = (SELECT substr(start, 1, 1) FROM sample)";
    crate::execute(
        &released.site,
        &format!(
            "CREATE TABLE one (one BIGINT PRIMARY KEY); INSERT INTO one VALUES (1); INSERT INTO one {plain}"
        ),
    );
}
