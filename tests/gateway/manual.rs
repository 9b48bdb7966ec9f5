//! The manual names all that the program has, and its links and examples work.

use crate::support::manual::{blocks, blocks_in, pages};
use crate::support::*;

fn whole_manual() -> String {
    let of_manual = pages()
        .into_iter()
        .filter(|(path, _)| !path.ends_with("CHANGELOG.md"));
    of_manual.map(|(_, text)| text).collect()
}

/// The first word of each entry in one section of a help text, and for an option its long name.
fn entries<'a>(help: &'a str, heading: &str) -> Vec<&'a str> {
    let section = help.split_once(heading).unwrap().1;
    let lines = section
        .lines()
        .skip(1)
        .take_while(|line| line.starts_with(' '));
    let names = lines.filter_map(|line| line.split_whitespace().find(|word| !word.ends_with(',')));
    names
        .filter(|name| !["help", "--help", "--version"].contains(name))
        .collect()
}

#[test]
fn every_command_and_flag_is_in_the_manual() {
    let site = Site::new();
    let manual = whole_manual();
    let help = site.ok(&["-h"]);
    let commands = entries(&help, "Commands:");
    assert!(commands.len() > 20);
    let mut missing = Vec::new();
    for command in commands {
        if !manual.contains(&format!("`{command}")) {
            missing.push(command.to_owned());
        }
        let help = site.ok(&[command, "-h"]);
        let flags = entries(&help, "Options:")
            .into_iter()
            .filter(|word| word.starts_with("--"));
        for flag in flags.filter(|flag| !manual.contains(flag)) {
            missing.push(format!("{command} {flag}"));
        }
    }
    assert_eq!(missing, [""; 0]);
}

/// As GitHub makes it of a heading.
fn anchor_of(heading: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    let kept: String = heading
        .trim_start_matches('#')
        .trim()
        .chars()
        .filter(is_kept)
        .collect();
    kept.to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_within_the_manual_leads_somewhere() {
    let mut followed = 0;
    for (page, text) in pages() {
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains(':') && !target.starts_with('/')) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            assert!(path.exists(), "{target} in {page:?}");
            if !anchor.is_empty() {
                let linked = std::fs::read_to_string(path).unwrap();
                let mut headings = linked.lines().filter(|line| line.starts_with('#'));
                assert!(
                    headings.any(|heading| anchor_of(heading) == anchor),
                    "{target} in {page:?}"
                );
            }
            followed += 1;
        }
    }
    assert!(followed > 100);
}

#[test]
fn the_commands_among_the_symptoms_do_what_that_page_says() {
    let site = Site::with_samples("samples/net-literature");
    site.run_script("metsgate sync");
    let printed = site.run_script(&blocks("docs/symptoms.md", "sh").concat());
    assert!(printed.contains("The DDB takes") && printed.contains("state/catalogue.sqlite"));
    let server = site.serve();
    let closed = [
        "/works/BSZ999000001",
        "/works/BSZ999000002/pages/1/default.jpg",
        "/works/BSZ999000009/files/data/2001.warc.gz",
    ];
    assert_eq!(server.statuses(closed), [404, 403, 403]);
    assert!(
        server
            .get("/works/BSZ999000008")
            .text()
            .contains("CC BY 4.0")
    );
}

#[test]
fn every_example_of_access_has_the_verdict_that_stands_beside_it() {
    let page = std::fs::read_to_string(project("docs/access-by-example.md")).unwrap();
    let mut sections = page.split("\n### ");
    let book = blocks_in(sections.next().unwrap(), "xml").concat();
    let mut examples = 0;
    for section in sections {
        let mut mets = book.clone();
        for piece in blocks_in(section, "xml").concat().split("<!--").skip(1) {
            let comment = format!("<!--{}", piece.lines().next().unwrap());
            assert!(mets.contains(&comment), "{section}");
            mets = mets.replace(&comment, &format!("<!--{piece}"));
        }
        let site = Site::new();
        site.write("archive/weirs/mets.xml", mets);
        site.write("archive/weirs/1.png", bag::IMAGE);
        site.write("archive/weirs/2.png", [bag::IMAGE, b"other"].concat());
        site.write("archive/weirs/all.pdf", "%PDF-1.4");
        site.write("metsgate.toml", blocks_in(section, "toml").concat());
        site.run_script(&blocks_in(section, "sh").concat());
        let printed = site.run(&["check", "archive"]).out;
        let [verdict] = &blocks_in(section, "text")[..] else {
            panic!("an example has one verdict: {section}");
        };
        assert!(verdict.starts_with("access "));
        for line in verdict.lines() {
            assert!(
                printed.contains(&format!("  {line}\n")),
                "{section}\n{printed}"
            );
        }
        examples += 1;
    }
    assert!(examples > 20);
}

#[test]
fn the_commands_say_when_they_may_be_looking_at_something_else_than_was_meant() {
    let mut site = Site::with_samples("samples/books");
    assert!(site.run(&["block", "fibel-1911"]).err.contains("--config"));
    let _server = site.serve();
    assert!(!site.ok(&["status"]).contains("other settings"));
    let blocked = site.ok(&["block", "chronik-1890", "--pages", "6"]);
    assert!(blocked.contains("these printed numbers: 3."), "{blocked}");
    site.set("access.missing", "free");
    assert!(site.ok(&["status"]).contains("other settings"));
}
