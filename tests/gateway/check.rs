use serde_json::Value;
use sha2::Digest;

use crate::support::bag::Tree;
use crate::support::*;

/// The exit code, and the codes of the errors.
fn errors(site: &Site, arguments: &[&str]) -> (i32, String) {
    let ran = site.run(&[&["check", "--json"], arguments].concat());
    let reports: Vec<Value> = serde_json::from_str(&ran.out).unwrap();
    let findings = reports
        .iter()
        .flat_map(|report| report["findings"].as_array().unwrap());
    (
        ran.code,
        findings
            .filter(|finding| finding["level"] == "error")
            .map(|finding| finding["code"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" "),
    )
}

#[test]
fn each_fault_of_a_bag_is_named_in_every_container() {
    fn edit(tree: &mut Tree, name: &str, change: impl Fn(String) -> String) {
        tree.insert(
            name.into(),
            change(String::from_utf8(tree[name].clone()).unwrap()).into(),
        );
    }
    type Fault = fn(&mut Tree);
    let faults: [(Fault, &str); 12] = [
        (|_| {}, ""),
        (
            |tree| {
                edit(tree, "manifest-sha256.txt", |text| {
                    text.replace("  data/", "\t./data/").replace('\n', "\r")
                })
            },
            "",
        ),
        (
            |tree| edit(tree, "bagit.txt", |text| text.replace("1.0", "0.93")),
            "",
        ),
        (
            |tree| drop(tree.insert("data/.DS_Store".into(), vec![1])),
            "",
        ),
        (
            |tree| edit(tree, "bagit.txt", |text| format!("\u{feff}{text}")),
            "bag-declaration",
        ),
        (
            |tree| edit(tree, "bagit.txt", |text| text.replace("1.0", "2.0")),
            "bag-declaration",
        ),
        (
            |tree| edit(tree, "manifest-sha256.txt", |text| text.repeat(2)),
            "bag-manifest bag-manifest",
        ),
        (
            |tree| {
                edit(tree, "manifest-sha256.txt", |text| {
                    format!("{text}{}  ../x\n", "0".repeat(64))
                })
            },
            "path-escapes",
        ),
        (
            |tree| edit(tree, CRAWL, |text| text.to_uppercase()),
            "fixity-mismatch",
        ),
        (|tree| drop(tree.remove(CRAWL)), "bag-file-absent bag-oxum"),
        (
            |tree| drop(tree.insert("data/extra".into(), vec![1])),
            "bag-file-unlisted bag-oxum",
        ),
        (
            |tree| {
                drop(tree.insert(
                    "tagmanifest-md5.txt".into(),
                    format!("{} bagit.txt", "0".repeat(32)).into(),
                ))
            },
            "fixity-mismatch",
        ),
    ];
    let site = Site::new();
    for (number, (fault, expected)) in faults.into_iter().enumerate() {
        let mut tree = Bag::new("w", "Free").tree();
        fault(&mut tree);
        for form in FORMS {
            let name = format!("{number}{form}");
            bag::write(&tree, &site.path(&name));
            assert_eq!(
                errors(&site, &["--bag-only", "--fixity", &name]),
                (i32::from(!expected.is_empty()), expected.into()),
                "{name}"
            );
        }
    }
    assert_eq!(errors(&site, &["--bag-only", "8"]), (0, String::new()));
    assert_eq!(
        errors(&site, &["archive", "absent"]),
        (1, "mets-missing package-unreadable".into())
    );
}

#[test]
fn the_checksum_beside_a_container_is_verified() {
    let site = Site::new();
    let digest = bag::hex(&sha2::Sha512::digest(
        std::fs::read(site.put(&Bag::new("w", "Free"), "w.tar.gz")).unwrap(),
    ));
    for (stated, expected) in [(digest, ""), ("0".repeat(128), "fixity-mismatch")] {
        site.write("archive/w.tar.gz-sha512.txt", stated);
        assert_eq!(errors(&site, &["--fixity", "archive"]).1, expected);
    }
}

#[test]
fn a_report_explains_the_verdict_the_profile_structmd_and_the_tier() {
    let site = Site::new();
    let source = bag::pack(&[("real.txt".to_owned(), vec![1])].into(), "x.zip").unwrap();
    let mut tree = Bag::new("w", "Moving Wall ab 2090")
        .mods("<mods:abstract type='blurb'>x</mods:abstract>")
        .file("source code", "data/source.zip", source)
        .tree();
    tree.insert(
        "source.zip_structmd.xml".into(),
        b"<fileMap><file name='bag/imagined.txt'><size>1</size></file></fileMap>".into(),
    );
    bag::write(&tree, &site.path("w.tar.gz"));
    let report = site.ok(&["check", "w.tar.gz"]);
    for line in [
        "restricted (Moving Wall). The embargo on this work ends on 2091-01-01.",
        "\"Moving Wall ab 2090\" at metadata.xml:7",
        "warning[wall-date-vague] metadata.xml:7",
        "<mods> has no genre",
        "type of <abstract> is \"blurb\"",
        "lists bag/imagined.txt, which it does not hold",
        "holds bag/real.txt, which its structMD does not list",
        "metadata tier A",
        "it has no year",
    ] {
        assert!(report.contains(line), "{line} in {report}");
    }
    let settings = project("samples/metsgate.toml");
    let samples = project("samples");
    let samples = site.ok(&[
        "check",
        "--fixity",
        "--config",
        settings.to_str().unwrap(),
        samples.to_str().unwrap(),
    ]);
    assert!(
        samples.contains("20 packages checked, 0 with errors")
            && !samples.contains("warning[")
            && samples.matches("metadata tier C").count() == 13,
        "{samples}"
    );
}

#[test]
fn the_summary_counts_by_state_and_reason_and_a_silent_package_is_not_called_blocked() {
    let site = Site::new();
    for (id, rule) in [("a", "Free"), ("b", "Free"), ("c", ""), ("d", "Blocked")] {
        site.shelve(&Book::new(id, rule, 1), id);
    }
    let out = site.ok(&["check", "archive"]);
    let (reports, summary) = out.split_once("4 packages checked").unwrap();
    assert_eq!(
        Vec::from_iter(summary.lines().skip(1).map(str::trim)),
        [
            "2 open",
            "2 Free",
            "2 withheld",
            "1 Blocked",
            "1 no statement, so access.missing applies: Blocked"
        ]
    );
    assert_eq!(reports.matches("Its rule is Blocked").count(), 1);
    assert!(reports.contains("It has no statement, so access.missing applies."));
}
