//! What a closed part or volume takes with it, in packages that say little about where their files belong.

use crate::support::bag::IMAGE;
use crate::support::book::{condition, described, wrapped};
use crate::support::*;

fn with_separate_parts() -> Site {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    site
}

#[test]
fn a_listed_mets_of_any_name_binds_the_work_however_it_is_packed() {
    let nested = format!(
        "<mets>{}</mets>",
        described("n", "Brief", &condition("Blocked"))
    );
    let site = Site::new();
    for (id, path, name) in [
        ("zip", "letters/2.xml", "zip.zip"),
        ("folder", "objects/2.xml", "folder"),
    ] {
        site.shelve(
            &Book::new(id, "Free", 1).file("LETTERS", path, nested.as_str()),
            name,
        );
    }
    assert_eq!(site.states(["zip", "folder"]), ["withheld"; 2]);
}

#[test]
fn a_files_name_does_not_tell_the_pages_of_its_section() {
    let with_chapter = |id, rule| {
        Book::new(id, "Free", 3)
            .file("CHAPTERS", "chapters/2.png", IMAGE)
            .add("sections", &described("dc", "Kapitel", &condition(rule)))
            .add(
                "work",
                "<div TYPE='chapter' DMDID='dc'><fptr FILEID='chapters/2.png'/></div>",
            )
    };
    let site = with_separate_parts();
    site.shelve(&with_chapter("closed", "Blocked"), "closed");
    site.shelve(
        &with_chapter("open", "Free").chapter("Other", "Blocked", &[3]),
        "open",
    );
    assert_eq!(site.states(["closed", "open"]), ["withheld", "open"]);
    assert_eq!(
        site.serve().get("/works/open/files/chapters/2.png").status,
        403
    );
}

#[test]
fn the_twins_of_a_recording_close_with_one_of_its_chapters() {
    let files = "<fileGrp><file ID='wav' GROUPID='g'><FLocat href='talk.wav'/></file>\
        <file ID='pdf' GROUPID='g'><FLocat href='transcript.pdf'/></file></fileGrp>";
    let stretch = |more, begin| {
        format!(
            "<div TYPE='chapter' {more}><fptr><area FILEID='wav' BETYPE='TIME' BEGIN='{begin}'/></fptr></div>"
        )
    };
    let map =
        "<div TYPE='Item'><fptr FILEID='wav'/></div><div TYPE='Item'><fptr FILEID='pdf'/></div>";
    let book = Book::new("w", "Free", 0)
        .add("groups", files)
        .beside("talk.wav", "RIFF")
        .beside("transcript.pdf", "%PDF-")
        .edit("TYPE='physSequence'>", &format!("TYPE='Directory'>{map}"))
        .add("sections", &described("dc", "Ende", &condition("Blocked")))
        .add(
            "work",
            &[
                stretch("LABEL='Anfang'", "00:00:00"),
                stretch("DMDID='dc'", "00:01:00"),
            ]
            .concat(),
        );
    let site = with_separate_parts();
    site.shelve(&book, "w");
    assert_eq!(
        site.serve()
            .statuses(["/works/w", "/works/w/files/transcript.pdf"]),
        [200, 403]
    );
}

#[test]
fn a_map_that_only_mirrors_folders_names_no_file() {
    let folders = "<div TYPE='Directory' LABEL='submissionDocumentation'><div TYPE='Item' LABEL='Schenkung.pdf'/></div>";
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).add("work", folders));
    assert!(!server.all_about("w", HOME).contains("Schenkung"));
}

#[test]
fn a_work_that_names_a_blocked_articles_description_beside_its_own_is_withheld() {
    let book = Book::new("w", "Free", 2)
        .add(
            "sections",
            &described(
                "article",
                "Brief",
                "<name><namePart>Verborgen</namePart></name>",
            ),
        )
        .rights("r", &condition("Blocked"))
        .edit("DMDID='d'", "DMDID='d article'")
        .add(
            "work",
            "<div ID='a' TYPE='article' DMDID='article' ADMID='r'/>",
        )
        .add("links", "<smLink from='a' to='p2'/>");
    let site = with_separate_parts();
    site.shelve(&book, "w");
    assert_eq!(site.states(["w"]), ["withheld"]);
}

#[test]
fn a_whole_keeps_back_the_file_of_a_blocked_volume_that_it_does_not_point_to() {
    let whole = Book::anchor("set", "Free", &[])
        .add("work", "<div TYPE='volume' LABEL='Band 1'/>")
        .file("DOWNLOAD", "two.pdf", "%PDF-")
        .add(
            "work",
            "<div TYPE='volume' LABEL='Band 2'><fptr FILEID='two.pdf'/></div>",
        );
    let site = Site::new();
    site.shelve(&whole, "set");
    for id in ["one", "two"] {
        site.shelve(&Book::new(id, "Free", 1).volume_of("set"), id);
    }
    let server = site.serve();
    assert_eq!(server.get("/works/set/files/two.pdf").status, 200);
    site.ok(&["block", "two"]);
    server.await_status("/works/set/files/two.pdf", 403);
}

#[test]
fn a_blocked_volume_leaves_no_title_two_levels_above_it() {
    let host = |id: &str| {
        format!(
            "<relatedItem type='host'><recordInfo><recordIdentifier>{id}</recordIdentifier></recordInfo></relatedItem>"
        )
    };
    let pointer = "https://resolver.example/urn:nbn:de:example-3";
    let site = Site::new();
    site.shelve(
        &Book::anchor("top", "Free", &[]).with_volume("Verborgen", pointer),
        "top",
    );
    site.shelve(
        &Book::anchor("middle", "Free", &[]).add("d", &host("top")),
        "middle",
    );
    site.shelve(
        &Book::new("volume", "Free", 1).add("d", &host("middle")),
        "volume",
    );
    let server = site.serve();
    assert!(server.all_about("top", HOME).contains("Verborgen"));
    site.ok(&["block", "volume"]);
    eventually("the title has gone", || {
        (!server.all_about("top", HOME).contains("Verborgen")).then_some(())
    });
}

#[test]
fn a_volume_does_not_pass_on_its_wholes_tei_header() {
    let header = "<teiHeader><titleStmt><title>Werke</title></titleStmt>\
        <sourceDesc><msItem>Eins</msItem><msItem>Verborgen</msItem></sourceDesc></teiHeader>";
    let book = Book::new("w", "", 1)
        .edit("TYPE='volume' DMDID='d'", "TYPE='volume'")
        .volume_of("set")
        .mark("above", "DMDID='whole'")
        .add("sections", &wrapped("dmdSec", "whole", header))
        .rights("r", &condition("Free"));
    let (_site, server) = Site::serving(&book);
    let all = server.all_about("w", HOME);
    assert!(all.contains("Werke") && !all.contains("Verborgen"));
}

#[test]
fn a_block_of_a_dspace_item_does_not_take_down_its_collection() {
    let link = "<structMap TYPE='LOGICAL'><div TYPE='AIP Parent Link'><mptr href='../collection/mets.xml'/></div></structMap><structLink>";
    let site = Site::new();
    site.shelve(&Book::anchor("collection", "Free", &[]), "collection");
    site.shelve(
        &Book::new("item", "Free", 1).edit("<structLink>", link),
        "item",
    );
    site.ok(&["sync"]);
    site.ok(&["block", "item"]);
    assert_eq!(site.states(["collection"]), ["open"]);
}

#[test]
fn recent_goes_by_a_live_url_in_a_web_works_second_description() {
    let live = |url| format!("<location><url displayLabel='liveweb'>{url}</url></location>");
    let crawl = |id, day, url| {
        let file = format!(
            "<fileGrp USE='crawl'><file ID='c' CREATED='{day}'><FLocat href='c.warc'/></file></fileGrp>"
        );
        Book::new(id, "Recent", 0)
            .add("d", &live(url))
            .add("groups", &file)
            .beside("c.warc", "WARC/1.0")
    };
    let newer = crawl("new", "2021-01-01", "http://moved.example/")
        .add(
            "sections",
            &described("e", "Title new", &live("http://site.example/")),
        )
        .edit("DMDID='d'", "DMDID='d e'");
    let site = Site::new();
    site.shelve(&crawl("old", "2019-01-01", "http://site.example/"), "old");
    site.shelve(&newer, "new");
    assert_eq!(
        site.serve()
            .statuses(["/works/new/files/c.warc", "/works/old/files/c.warc"]),
        [200, 403]
    );
}
