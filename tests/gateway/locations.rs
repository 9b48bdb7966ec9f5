//! `[archive.locations]`.

use crate::bucket::Bucket;
use crate::support::bag::IMAGE;
use crate::support::*;

const OLD: &str = "https://old.example.org/data/";
const PAGE: &str = "/works/w/pages/1/default.jpg";

fn mapping_to(place: &str) -> Site {
    let site = Site::new();
    site.write(
        "metsgate.toml",
        format!("[archive.locations]\n'{OLD}' = '{place}'\n'/opt/goobi' = '{place}'"),
    );
    site
}

/// A book whose only image has this href.
fn naming(id: &str, rule: &str, href: &str) -> Book {
    let mut book = Book::new(id, rule, 1).edit("href='1.png'", &format!("href='{href}'"));
    book.files.remove("1.png");
    book
}

#[test]
fn a_mapped_file_is_local_in_every_packing() {
    for form in FORMS {
        let site = mapping_to("media");
        site.write("media/7/Tür 1.png", IMAGE);
        site.shelve(
            &naming("w", "Domain", &format!("{OLD}7/T%C3%BCr%201.png")),
            &format!("w{form}"),
        );
        let server = site.serve();
        for route in [
            PAGE,
            "/works/w/work.pdf",
            "/iiif/w/1/info.json",
            "/works/w/files/mapped/7/T%C3%BCr%201.png",
        ] {
            assert_eq!(
                [CAMPUS, HOME].map(|from| server.get_from(from, route).status),
                [200, 403],
                "{form} {route}"
            );
        }
        assert!(!server.all_about("w", CAMPUS).contains("old.example.org"));
        assert!(
            !site
                .ok(&["check", "--fixity", "archive"])
                .contains("file-missing")
        );
    }
}

#[test]
fn a_mapped_file_may_lie_in_a_bucket() {
    let mut site = mapping_to("s3://bucket/media");
    let _bucket = Bucket::for_site(&mut site);
    site.set("archive.sources", "archive");
    site.write("bucket/media/7/1.png", IMAGE);
    site.shelve(&naming("w", "Free", &format!("{OLD}7/1.png")), "w");
    assert_eq!(
        site.serve().get("/works/w/files/mapped/7/1.png").body,
        IMAGE
    );
}

#[test]
fn a_mapped_file_is_under_the_rule_of_each_work_that_lists_it_by_whatever_name() {
    let site = mapping_to("media");
    site.write("media/7/1.png", IMAGE);
    site.shelve(&naming("w", "Free", &format!("{OLD}7/1.png")), "w.zip");
    assert_eq!(site.states(["w"]), ["open"]);
    let other = naming("other", "Domain", "/opt/goobi/8/../7/1.png");
    site.shelve(&other, "other");
    assert_eq!(site.states(["w"]), ["restricted"]);

    let failed = naming("failed", "Blocked", "http://old.example.org/data/7/%31.png").mets;
    site.write("archive/failed/mets.xml", &failed[..failed.len() - 30]);
    site.run(&["sync"]);
    assert_eq!(site.status("w")["state"], "withheld");
}

#[test]
fn no_mapped_path_leads_out_or_into_another_package_or_the_state() {
    let site = mapping_to(".");
    let outside = tempfile::tempdir().unwrap();
    std::fs::write(outside.path().join("1.png"), IMAGE).unwrap();
    std::os::unix::fs::symlink(outside.path(), site.path("link")).unwrap();
    site.write("state/1.png", IMAGE);
    site.shelve(&Book::new("other", "Free", 1), "other");
    site.shelve(&Book::new("packed", "Free", 1), "packed.zip");
    let name = outside.path().file_name().unwrap().to_str().unwrap();
    for path in [
        &format!("../{name}/1.png"),
        &format!("%2e%2e/{name}/1.png"),
        &format!("a/..%2F..%5C{name}/1.png"),
        "link/1.png",
        "state/1.png",
        "archive/other/1.png",
        "archive/packed.zip",
    ] {
        site.shelve(&naming("w", "Free", &format!("{OLD}{path}")), "w");
        site.ok(&["sync"]);
        assert!(codes(&site.status("w")).contains(&"path-escapes"), "{path}");
    }
    site.shelve(
        &naming("w", "Blocked", &format!("{OLD}archive/other/1.png")),
        "w",
    );
    assert_eq!(site.states(["other"]), ["withheld"]);
    assert_eq!(mapping_to("state/media").run(&["sync"]).code, 2);
}

#[test]
fn a_running_server_notices_a_mapped_file_that_comes_and_a_new_mapping_reads_packages_again() {
    let mut site = Site::new();
    site.set("archive.rescan_seconds", "1")
        .set("archive.settle_seconds", "0");
    site.shelve(&naming("w", "Free", &format!("{OLD}7/1.png")), "w");
    assert_eq!(site.serve().get(PAGE).status, 302);
    site.write(
        "metsgate.toml",
        format!("[archive.locations]\n'{OLD}' = 'media'"),
    );
    site.write("media/other.png", IMAGE);
    let server = site.serve();
    assert!(codes(&site.status("w")).contains(&"file-missing"));
    site.write("media/7/1.png", IMAGE);
    server.await_status("/works/w/files/mapped/7/1.png", 200);
}

#[test]
fn a_mapped_folder_that_is_lost_withdraws_nothing() {
    let site = mapping_to("media");
    site.write("media/1.png", IMAGE);
    site.shelve(&naming("w", "Free", &format!("{OLD}1.png")), "w");
    let server = site.serve();
    let before = server
        .record("w", "mets")
        .split_once("<header")
        .unwrap()
        .1
        .to_owned();
    std::fs::rename(site.path("media"), site.path("away")).unwrap();
    site.run(&["sync"]);
    assert!(server.record("w", "mets").ends_with(&before));
    assert_eq!(server.statuses(["/works/w/files/mapped/1.png"]), [503]);
}
