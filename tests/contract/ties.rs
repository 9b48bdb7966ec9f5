//! Which work an mptr means. Rules, blocks, records and lists all go by the one answer.

use std::fs;

use crate::support::book::{condition, described};
use crate::support::*;

fn opening_the_silent() -> Site {
    let mut site = Site::new();
    site.set("access.missing", "free")
        .set("access.parts", "separate");
    site
}

/// Writes only the METS, since a whole's folder holds its volumes.
fn write_whole(site: &Site, folder: &str, whole: &Book) {
    site.write(&format!("archive/{folder}/mets.xml"), &whole.mets);
}

#[test]
fn a_path_leads_to_the_volume_that_lies_there_and_not_to_a_work_of_that_name() {
    for place in ["reihe/1", "reihe/1.zip"] {
        let site = Site::new();
        write_whole(
            &site,
            "reihe",
            &Book::anchor("reihe", "Free", &[]).with_volume("First", "1/mets.xml"),
        );
        site.shelve(&Book::new("volume", "Free", 1), place);
        site.shelve(&Book::new("1", "Free", 1), "unrelated");
        let server = site.serve();
        assert_eq!(
            select(&server.get("/works/reihe/mets.xml").text(), "mptr@href"),
            [format!("{BASE}/works/volume/mets.xml")]
        );
        assert!(
            site.ok(&["block", "reihe"])
                .contains("Taken down with it: volume.")
        );
        bag::remove(&site.path("archive").join(place));
        assert_eq!(site.states(["1"]), ["open"]);
    }
}

#[test]
fn a_path_that_leads_nowhere_takes_no_running_number_and_no_volume_of_another_whole() {
    let site = opening_the_silent();
    let blocked = Book::anchor("b", "Blocked", &[])
        .with_volume("One", "1/mets.xml")
        .with_volume("Two", "zwei/mets.xml");
    write_whole(&site, "b", &blocked.with_volume("Three", "drei.xml"));
    site.shelve(&Book::new("1", "", 1), "unrelated");
    site.shelve(&Book::new("a-2", "", 1), "a/zwei");
    site.shelve(&Book::new("drei", "", 1), "elsewhere");
    site.ok(&["sync"]);
    write_whole(
        &site,
        "a",
        &Book::anchor("a", "Free", &[]).with_volume("Two", "zwei/mets.xml"),
    );
    assert_eq!(
        site.states(["1", "a-2", "drei"]),
        ["open", "open", "withheld"]
    );
}

#[test]
fn a_volumes_path_upwards_ties_it_at_any_level_and_for_a_web_work_too() {
    let site = opening_the_silent();
    write_whole(&site, "paper", &Book::anchor("paper", "Domain", &[]));
    write_whole(
        &site,
        "paper/1900",
        &Book::anchor("year", "", &[])
            .with_volume("Lost", "9.xml")
            .below("../mets.xml"),
    );
    site.shelve(
        &Book::new("issue", "", 1).below("../mets.xml"),
        "paper/1900/1",
    );
    site.shelve(
        &Book::new("site", "", 0)
            .file("crawl", "a.warc", "WARC")
            .below("..\\mets.xml"),
        "paper/1900/2",
    );
    assert_eq!(site.states(["issue", "site"]), ["restricted", "restricted"]);
}

#[test]
fn a_name_that_several_works_have_ties_none_unless_the_url_ends_as_one_of_their_places() {
    let site = opening_the_silent();
    let whole = Book::anchor("whole", "Domain", &[])
        .with_volume("Twice", "https://library.example/band.xml");
    site.shelve(
        &whole.with_volume("Once", "https://library.example/b/teil/mets.xml"),
        "whole",
    );
    for (id, place) in [
        ("a-band", "a/band"),
        ("b-band", "b/band"),
        ("a-teil", "a/teil"),
        ("b-teil", "b/teil"),
    ] {
        site.shelve(&Book::new(id, "", 1), place);
    }
    assert_eq!(
        site.states(["a-band", "b-band", "a-teil", "b-teil"]),
        ["open", "open", "open", "restricted"]
    );
    assert_eq!(codes(&site.status("whole")), ["pointer-ambiguous"]);

    site.shelve(&Book::new("a-band", "Blocked", 1), "a/band");
    let shown = site.serve().all_about("whole", CAMPUS);
    assert!(
        shown.contains("Once") && !shown.contains("Twice"),
        "{shown}"
    );
    bag::remove(&site.path("archive/a/band"));
    assert_eq!(site.states(["b-band"]), ["restricted"]);
}

#[test]
fn what_a_newspaper_says_of_a_year_binds_an_issue_that_points_to_both() {
    let site = opening_the_silent();
    let paper = Book::anchor("paper", "Free", &["year"]).mark("year", "DMDID='dyear'");
    site.shelve(
        &paper.add(
            "sections",
            &described("dyear", "Year", &condition("Domain")),
        ),
        "paper",
    );
    site.shelve(&Book::anchor("year", "", &["absent"]), "year");
    site.shelve(
        &Book::new("issue", "", 1)
            .volume_of("paper")
            .volume_of("year"),
        "issue",
    );
    assert_eq!(
        site.states(["paper", "year", "issue"]),
        ["open", "restricted", "restricted"]
    );
    let server = site.serve();
    let members = |id| {
        server
            .get(&format!("/iiif/{id}/collection.json"))
            .text()
            .contains("/iiif/issue/")
    };
    assert_eq!([members("year"), members("paper")], [true, false]);
}

#[test]
fn a_wholes_description_names_no_withheld_volume_even_after_its_package_has_gone() {
    let site = Site::new();
    let contents = "<tableOfContents>Sloe</tableOfContents>\
        <relatedItem type='constituent'><titleInfo><title>Sloe</title></titleInfo></relatedItem>";
    site.shelve(
        &Book::anchor("down", "Free", &[])
            .with_volume("Sloe", "../a/mets.xml")
            .add("d", contents),
        "down",
    );
    site.shelve(&Book::anchor("up", "Free", &[]).add("d", contents), "up");
    site.shelve(&Book::new("a", "Free", 1), "a");
    site.shelve(&Book::new("b", "Free", 1).volume_of("up"), "b");
    let server = site.serve();
    let names_it = || {
        server.catch_up();
        ["down", "up"].map(|id| {
            (server.all_about(id, CAMPUS) + &server.record(id, "oai_dc")).contains("Sloe")
        })
    };
    assert_eq!(names_it(), [true, true]);
    site.ok(&["block", "a"]);
    site.shelve(&Book::new("b", "Blocked", 1).volume_of("up"), "b");
    site.ok(&["sync"]);
    assert_eq!(names_it(), [false, false]);
    for volume in ["a", "b"] {
        fs::remove_dir_all(site.path("archive").join(volume)).unwrap();
    }
    site.ok(&["sync"]);
    assert_eq!(names_it(), [false, false]);
}

#[test]
fn every_address_of_a_div_is_followed_whatever_its_fragment_or_query() {
    let site = opening_the_silent();
    let second =
        "<div TYPE='volume'><mptr href='urn:nbn:de:0000-1'/><mptr href='../a/mets.xml'/></div>";
    let mut whole = Book::anchor("whole", "Domain", &[]).add("work", second);
    for end in ["b.xml#LOG_0001", "c/mets.xml?download=1", "d/data/mets.xml"] {
        whole = whole.with_volume("Volume", &format!("https://library.example/{end}"));
    }
    site.shelve(&whole, "whole");
    for id in ["a", "b", "c", "d", "e"] {
        site.shelve(&Book::new(id, "", 1), id);
    }
    assert_eq!(site.states(["a", "b", "c", "d"]), ["restricted"; 4]);
    assert_eq!(site.states(["e"]), ["open"]);
}

#[test]
fn an_issue_stays_bound_by_its_newspaper_when_the_year_between_them_goes() {
    let site = opening_the_silent();
    site.shelve(&Book::anchor("paper", "Domain", &["year"]), "paper");
    site.shelve(&Book::anchor("year", "", &["issue"]), "year");
    site.shelve(&Book::new("issue", "", 1), "issue");
    site.shelve(&Book::new("other", "", 1), "other");
    assert_eq!(site.states(["issue"]), ["restricted"]);
    bag::remove(&site.path("archive/year"));
    assert_eq!(site.states(["issue", "other"]), ["restricted", "open"]);
}

#[test]
fn a_path_still_means_a_volume_that_has_moved_and_then_changed_its_id() {
    let site = opening_the_silent();
    site.shelve(
        &Book::anchor("whole", "Domain", &[]).with_volume("One", "../1/mets.xml"),
        "whole",
    );
    site.shelve(&Book::new("a", "", 1), "1");
    assert_eq!(site.states(["a"]), ["restricted"]);
    fs::rename(site.path("archive/1"), site.path("archive/moved")).unwrap();
    assert_eq!(site.states(["a"]), ["restricted"]);
    site.shelve(&Book::new("b", "", 1), "moved");
    assert_eq!(site.states(["b"]), ["restricted"]);
}

#[test]
fn a_pointer_that_ties_nothing_gives_no_title_beside_a_withheld_volume_that_none_means() {
    for href in ["https://library.example/resolver?key=77", ""] {
        let site = Site::new();
        site.shelve(
            &Book::anchor("whole", "Free", &["open"]).with_volume("Sloe", href),
            "whole",
        );
        site.shelve(&Book::new("open", "Free", 1), "open");
        site.shelve(
            &Book::new("closed", "Blocked", 1).volume_of("whole"),
            "closed",
        );
        let shown = site.serve().all_about("whole", CAMPUS);
        assert!(
            shown.contains("Label open") && !shown.contains("Sloe"),
            "{href}: {shown}"
        );
    }
}

#[test]
fn an_mptr_ties_in_any_map_and_on_the_works_own_div() {
    let site = opening_the_silent();
    let other_map =
        "<structMap><div><div><mptr href='a/mets.xml'/></div></div></structMap><structLink>";
    let whole = Book::anchor("whole", "Domain", &[]).add("work", "<mptr href='b/mets.xml'/>");
    write_whole(&site, "whole", &whole.edit("<structLink>", other_map));
    for id in ["a", "b", "d"] {
        site.shelve(&Book::new(id, "", 1), &format!("whole/{id}"));
    }
    site.shelve(
        &Book::new("c", "", 1).add("work", "<mptr href='../mets.xml'/><div TYPE='manuscript'/>"),
        "whole/c",
    );
    assert_eq!(site.states(["a", "b", "c"]), ["restricted"; 3]);
    assert_eq!(site.states(["d"]), ["open"]);
}

#[test]
fn a_whole_serves_no_file_that_could_hold_a_withheld_volume() {
    let site = Site::new();
    let whole = Book::anchor("whole", "Free", &["volume"]).file("DOWNLOAD", "sloe.pdf", "%PDF");
    let whole = whole
        .edit("<mptr", "<fptr FILEID='sloe.pdf'/><mptr")
        .file("metadata", "sloe.xml", "<mods/>");
    site.shelve(&whole, "whole");
    site.shelve(&Book::new("volume", "Free", 1), "volume");
    let server = site.serve();
    let statuses = || {
        ["pdf", "xml"].map(|ending| {
            server
                .get(&format!("/works/whole/files/sloe.{ending}"))
                .status
        })
    };
    assert_eq!(statuses(), [200, 200]);
    site.ok(&["block", "volume"]);
    server.catch_up();
    assert_eq!(statuses(), [403, 403]);
    assert!(!server.all_about("whole", CAMPUS).contains("sloe"));
    site.ok(&["sync"]);
    assert_eq!(site.status("whole")["closed_files"], 2);
}

#[test]
fn a_volume_that_borrows_its_wholes_description_does_not_name_the_other_volumes() {
    let volume = Book::new("w", "Free", 1)
        .add("d", "<tableOfContents>Sloe</tableOfContents>")
        .volume_of("whole");
    let (_site, server) = Site::serving(&volume.edit(" DMDID='d'", "").mark("above", "DMDID='d'"));
    let shown = server.all_about("w", CAMPUS);
    assert!(
        shown.contains("Title w") && !shown.contains("Sloe"),
        "{shown}"
    );
}

#[test]
fn a_div_without_an_mptr_does_not_name_a_withheld_volume() {
    let site = Site::new();
    let unpointed = "<div TYPE='volume' LABEL='Sloe'/>";
    let whole = Book::anchor("whole", "Free", &["open"]).add("work", unpointed);
    site.shelve(
        &whole.edit("open.xml'/>", &format!("open.xml'/>{unpointed}")),
        "whole",
    );
    site.shelve(&Book::new("open", "Free", 1), "open");
    for (rule, is_named) in [("Free", true), ("Blocked", false)] {
        site.shelve(&Book::new("other", rule, 1).volume_of("whole"), "other");
        let server = site.serve();
        let shown = server.all_about("whole", CAMPUS);
        assert!(shown.contains("Label open"));
        assert_eq!(
            [
                shown.contains("Sloe"),
                server.get("/?q=sloe").text().contains("/works/whole")
            ],
            [is_named; 2]
        );
    }
}

#[test]
fn a_wholes_pdf_closes_with_a_withheld_volume_in_another_volume_that_lists_it() {
    let site = Site::new();
    let with_pdf = |book: Book| {
        book.file("DOWNLOAD", "all.pdf", "%PDF")
            .add("work", "<fptr FILEID='all.pdf'/>")
    };
    site.shelve(&with_pdf(Book::new("first", "Free", 1)), "shelf");
    site.write(
        "archive/shelf/whole.xml",
        with_pdf(Book::anchor("whole", "Free", &["first", "second"])).mets,
    );
    site.shelve(&Book::new("second", "Free", 1), "second");
    let server = site.serve();
    for (order, status) in [("block", 403), ("unblock", 200)] {
        site.ok(&[order, "second"]);
        site.ok(&["sync"]);
        server.catch_up();
        assert_eq!(
            ["all.pdf", "1.png"]
                .map(|name| server.get(&format!("/works/first/files/{name}")).status),
            [status, 200]
        );
    }
}

#[test]
fn a_statement_on_a_div_that_ties_nothing_binds_a_volume_that_no_pointer_means() {
    let site = opening_the_silent();
    let loose = "<div TYPE='volume' ADMID='r'><mptr href='https://library.example/resolver?id=4711'/></div>";
    let whole = Book::anchor("whole", "Free", &["meant"])
        .rights("r", &condition("Domain"))
        .add("work", loose);
    site.shelve(&whole, "whole");
    for id in ["meant", "stray"] {
        site.shelve(&Book::new(id, "", 1).volume_of("whole"), id);
    }
    assert_eq!(site.states(["meant", "stray"]), ["open", "restricted"]);
}

#[test]
fn a_tie_by_name_follows_a_work_that_gets_a_new_id_in_its_place() {
    let site = opening_the_silent();
    site.shelve(&Book::anchor("whole", "Domain", &["first"]), "a");
    site.shelve(&Book::new("first", "", 1), "b");
    site.shelve(&Book::new("second", "", 1).volume_of("whole"), "c");
    site.ok(&["sync"]);
    site.shelve(&Book::new("renamed", "", 1), "b");
    assert_eq!(site.states(["renamed"]), ["restricted"]);
    site.shelve(&Book::anchor("set", "Domain", &["first"]), "a");
    assert_eq!(
        site.states(["renamed", "second"]),
        ["restricted", "restricted"]
    );
    site.ok(&["block", "renamed"]);
    assert!(
        !site
            .serve()
            .all_about("set", CAMPUS)
            .contains("Label first")
    );
}

#[test]
fn a_withheld_volume_that_has_gone_stays_out_of_its_whole_when_the_pointer_is_respelt() {
    let site = Site::new();
    let whole = Book::anchor("whole", "Free", &["open", "closed"]);
    site.shelve(&whole, "whole");
    site.shelve(&Book::new("open", "Free", 1), "open");
    site.shelve(&Book::new("closed", "Blocked", 1), "closed");
    site.ok(&["sync"]);
    bag::remove(&site.path("archive/closed"));
    site.ok(&["sync"]);
    site.shelve(
        &whole.edit("https://library.example", "http://www.library.example"),
        "whole",
    );
    let shown = site.serve().all_about("whole", HOME);
    assert!(
        shown.contains("Label open") && !shown.contains("Label closed"),
        "{shown}"
    );
}

#[test]
fn every_host_of_a_volume_binds_it() {
    let site = opening_the_silent();
    let host = |id| {
        format!(
            "<relatedItem type='host'><recordInfo><recordIdentifier>{id}</recordIdentifier></recordInfo></relatedItem>"
        )
    };
    site.shelve(&Book::anchor("set", "Free", &[]), "set");
    site.shelve(&Book::anchor("serial", "Domain", &[]), "serial");
    site.shelve(
        &Book::new("volume", "", 1).add("d", &(host("set") + &host("serial"))),
        "volume",
    );
    assert_eq!(site.states(["volume"]), ["restricted"]);
}

#[test]
fn a_volume_that_names_its_wholes_description_beside_its_own_leaves_out_the_wholes_contents() {
    let of_whole = described(
        "set",
        "The set",
        "<tableOfContents>Sloe</tableOfContents><note>Sloe is lost</note>",
    );
    let book = Book::new("w", "Free", 1)
        .volume_of("whole")
        .add("sections", &of_whole)
        .mark("above", "DMDID='set'");
    let (_site, server) = Site::serving(
        &book
            .edit("DMDID='d'", "DMDID='d set'")
            .add("d", "<note>Medlar</note>"),
    );
    let shown = server.all_about("w", HOME);
    assert!(
        shown.contains("Medlar") && !shown.contains("Sloe"),
        "{shown}"
    );
}

#[test]
fn a_second_mets_does_not_open_what_a_whole_has_of_a_withheld_volume() {
    let site = opening_the_silent();
    let volume = "<div TYPE='volume'><mptr href='https://library.example/closed.xml'/><fptr FILEID='2.pdf'/></div>";
    site.shelve(
        &Book::anchor("whole", "Free", &[])
            .file("DOWNLOAD", "2.pdf", "%PDF")
            .add("work", volume),
        "shelf",
    );
    site.write(
        "archive/shelf/choice.xml",
        Book::new("choice", "Free", 0)
            .file("DOWNLOAD", "2.pdf", "%PDF")
            .mets,
    );
    site.shelve(&Book::new("closed", "Free", 1), "closed");
    assert_eq!(site.serve().get("/works/choice/files/2.pdf").status, 200);
    site.shelve(&Book::new("closed", "Blocked", 1), "closed");
    assert_eq!(site.serve().get("/works/choice/files/2.pdf").status, 403);
}

/// A whole with a title page of its own, whose identifier stands in its description alone.
fn whole_with_title_page(rule: &str) -> Book {
    Book::new("set", rule, 1)
        .edit(" OBJID='set'", "")
        .edit("TYPE='volume'", "TYPE='multivolume_work'")
        .add(
            "d",
            "<recordInfo><recordIdentifier>set</recordIdentifier></recordInfo>",
        )
        .add("links", "<smLink from='work' to='all'/>")
}

#[test]
fn a_whole_with_a_title_page_is_a_whole() {
    for (rule, is_blocked) in [("Blocked", false), ("Free", true)] {
        let site = opening_the_silent();
        let whole = whole_with_title_page(rule)
            .add("work", "<div ID='title' TYPE='title_page'/>")
            .add("links", "<smLink from='title' to='p1'/>");
        site.shelve(&whole.with_volume("One", "../one/mets.xml"), "folder");
        site.shelve(&Book::new("one", "", 1), "one");
        site.ok(&["sync"]);
        if is_blocked {
            site.ok(&["block", "set"]);
        }
        assert_eq!(
            site.states(["set", "one"]),
            ["withheld", "withheld"],
            "{rule}"
        );
    }
}

#[test]
fn a_whole_with_a_page_is_not_published_as_its_only_volume() {
    let site = Site::new();
    let whole = whole_with_title_page("Free")
        .add("sections", &book::described("v", "Hidden", ""))
        .add(
            "work",
            "<div TYPE='volume' DMDID='v'><mptr href='../one/mets.xml'/></div>",
        );
    site.shelve(&whole, "folder");
    site.shelve(&Book::new("one", "Blocked", 1), "one");
    let shown = site.serve().all_about("set", CAMPUS);
    assert!(
        shown.contains("Title set") && !shown.contains("Hidden"),
        "{shown}"
    );
}

#[test]
fn a_wholes_copy_of_a_volume_closes_with_it_in_whichever_map_it_stands() {
    let pointer = "<mptr href='../one/mets.xml'/>";
    let copy = "<fptr FILEID='one.pdf'/>";
    let whole = Book::anchor("set", "Free", &[]).file("DOWNLOAD", "one.pdf", "%PDF-1.4");
    let in_physical_map =
        |whole: Book, div: &str| whole.edit("physSequence'>", &format!("physSequence'>{div}"));
    let linked = in_physical_map(
        whole.clone(),
        &format!("<div ID='copy' TYPE='doc'>{copy}</div>"),
    )
    .add(
        "work",
        &format!("<div ID='one' TYPE='volume'>{pointer}</div>"),
    )
    .add("links", "<smLink from='one' to='copy'/>");
    let only_there = in_physical_map(whole, &format!("<div TYPE='volume'>{pointer}{copy}</div>"));
    for whole in [linked, only_there] {
        let site = Site::new();
        site.shelve(&whole, "set");
        site.shelve(&Book::new("one", "Free", 1), "one");
        let server = site.serve();
        assert_eq!(server.get("/works/set/files/one.pdf").status, 200);
        site.ok(&["block", "one"]);
        server.await_status("/works/set/files/one.pdf", 403);
    }
}

#[test]
fn a_statement_on_a_volumes_div_counts_in_any_map() {
    let mut site = opening_the_silent();
    site.set("access.parts", "separate");
    let volumes = "<div TYPE='volume' ADMID='r'><mptr href='../one/mets.xml'/></div>\
        <div TYPE='volume'><mptr href='../two/mets.xml'/></div>";
    let whole = Book::anchor("set", "Free", &[]).rights("r", &book::condition("Blocked"));
    site.shelve(
        &whole.edit("physSequence'>", &format!("physSequence'>{volumes}")),
        "set",
    );
    site.shelve(&Book::new("one", "", 1), "one");
    site.shelve(&Book::new("two", "", 1), "two");
    assert_eq!(site.states(["one", "two"]), ["withheld", "open"]);
}

#[test]
fn an_anchor_within_a_container_ties_the_volume_beside_it() {
    let site = Site::new();
    for (id, name) in [("one", "1"), ("two", "2.zip")] {
        let volume = Book::new(id, "Free", 1);
        let anchor = Book::anchor("set", "Free", &[]).mets;
        let files = volume
            .clone()
            .beside("meta.xml", volume.mets)
            .beside("meta_anchor.xml", anchor)
            .files;
        bag::write(&files, &site.path("archive").join(name));
    }
    site.ok(&["sync"]);
    site.ok(&["block", "set"]);
    assert_eq!(site.states(["one", "two"]), ["withheld", "withheld"]);
}

#[test]
fn a_path_leads_to_a_folder_whose_name_is_decomposed() {
    let site = opening_the_silent();
    site.shelve(
        &Book::anchor("set", "Blocked", &[]).with_volume("One", "../Müller/mets.xml"),
        "set",
    );
    site.shelve(&Book::new("one", "", 1), "Mu\u{308}ller");
    assert_eq!(site.states(["one"]), ["withheld"]);
}

#[test]
fn a_restricted_whole_shows_its_volumes_but_no_other_contents() {
    let whole =
        Book::anchor("set", "Domain", &["one"]).add("work", "<div TYPE='article' LABEL='Hidden'/>");
    let record = Site::serving(&whole).1.record("set", "mets");
    assert!(
        record.contains("Label one") && !record.contains("Hidden"),
        "{record}"
    );
}

#[test]
fn an_address_names_its_volume_before_the_word_mets_and_one_that_finds_none_is_reported() {
    let site = opening_the_silent();
    let mut whole = Book::anchor("set", "Blocked", &[]);
    for (id, address) in [
        ("a", "https://library.example/mets/a.mets.xml"),
        ("b", "https://library.example/data/b/b_mets.xml"),
        (
            "c",
            "https://library.example/api/v1/records/c/metadata/source/",
        ),
        ("d", "https://library.example/record/4711"),
    ] {
        whole = whole.with_volume(id, address);
        site.shelve(&Book::new(id, "", 1), &format!("shelf-{id}"));
    }
    site.shelve(&whole, "set");
    assert_eq!(
        site.states(["a", "b", "c", "d"]),
        ["withheld", "withheld", "withheld", "open"]
    );
    let status = site.status("set");
    assert!(codes(&status).contains(&"pointer-loose"));
    assert!(status.to_string().contains("record/4711"));
    site.shelve(&Book::new("4711", "", 1), "late");
    site.ok(&["sync"]);
    assert!(!codes(&site.status("set")).contains(&"pointer-loose"));
}

#[test]
fn a_whole_gives_no_address_of_a_withheld_volumes_file() {
    let url = "https://old.example/sloe.pdf";
    let whole = Book::anchor("whole", "Free", &["v"])
        .add("d", &format!("<identifier type='uri'>{url}</identifier>"))
        .add(
            "groups",
            &format!(
                "<fileGrp USE='DOWNLOAD'><file ID='x'><FLocat href='{url}'/></file></fileGrp>"
            ),
        )
        .edit("v.xml'/>", "v.xml'/><fptr FILEID='x'/>");
    let site = Site::new();
    site.shelve(&whole, "whole");
    site.shelve(&Book::new("v", "Free", 1), "v");
    let server = site.serve();
    assert!(server.all_about("whole", HOME).contains(url));
    site.ok(&["block", "v"]);
    server.catch_up();
    assert!(!server.all_about("whole", HOME).contains(url));
}

#[test]
fn a_host_ties_in_a_second_description_and_where_it_is_not_shown() {
    let host = |id: &str, attributes: &str| {
        let record = format!("<recordInfo><recordIdentifier>{id}</recordIdentifier></recordInfo>");
        format!("<relatedItem type='host' {attributes}>{record}</relatedItem>")
    };
    let in_second = |id: &str| {
        Book::new(id, "Free", 1)
            .add("d", &host("other", ""))
            .add("sections", &described("e", "Second", &host("series", "")))
            .edit("DMDID='d'", "DMDID='d e'")
    };
    let unshown = Book::new("unshown", "Free", 1).add("d", &host("series", "shareable='no'"));
    let site = Site::new();
    site.shelve(&Book::anchor("series", "Free", &[]), "series");
    site.shelve(&in_second("book"), "book");
    site.shelve(&in_second("web").file("crawl", "a.warc", "WARC"), "web");
    site.shelve(&unshown, "unshown");
    let ids = ["book", "web", "unshown"];
    assert_eq!(site.states(ids), ["open"; 3]);
    site.ok(&["block", "series"]);
    assert_eq!(site.states(ids), ["withheld"; 3]);
}

#[test]
fn a_whole_that_is_exported_again_does_not_forget_a_withheld_volume_that_has_gone() {
    let whole = |id: &str, href: &str| {
        Book::anchor(id, "Free", &[])
            .add(
                "d",
                "<identifier type='urn'>urn:nbn:de:invented-1</identifier>",
            )
            .with_volume("Sloe", href)
            .file("DOWNLOAD", "all.pdf", "%PDF-1.4")
            .add("work", "<fptr FILEID='all.pdf'/>")
    };
    let exports = [
        ("set", "https://library.example/viewer/sourcefile?id=4711"),
        ("renamed", "2/mets.xml"),
    ];
    for (rule, is_shown) in [("Blocked", false), ("Free", true)] {
        for (id, href) in exports {
            let site = Site::new();
            site.shelve(&whole("set", "2/mets.xml"), "set");
            site.shelve(&Book::new("volume", rule, 1), "set/2");
            site.ok(&["sync"]);
            bag::remove(&site.path("archive/set/2"));
            site.ok(&["sync", "--allow-removals"]);
            bag::remove(&site.path("archive/set"));
            site.shelve(&whole(id, href), id);
            site.ok(&["sync", "--allow-removals"]);

            let server = site.serve();
            let pdf = server.get(&format!("/works/{id}/files/all.pdf"));
            assert_eq!(pdf.status == 200, is_shown, "{rule}, {id}");
            let shown = server.all_about(id, HOME);
            assert_eq!(shown.contains("Sloe"), is_shown, "{rule}, {id}");
        }
    }
}

#[test]
fn a_whole_that_comes_late_does_not_name_a_withheld_volume_that_has_gone() {
    let site = Site::new();
    site.shelve(&Book::new("open", "Free", 1), "open");
    site.shelve(&Book::new("closed", "Blocked", 1), "closed");
    site.ok(&["sync"]);
    bag::remove(&site.path("archive/closed"));
    site.ok(&["sync"]);
    site.shelve(&Book::anchor("whole", "Free", &["open", "closed"]), "whole");
    let shown = site.serve().all_about("whole", HOME);
    assert!(shown.contains("Label open") && !shown.contains("Label closed"));
}

#[test]
fn a_pointer_in_another_map_does_not_show_that_a_loose_one_means_another_volume() {
    let site = Site::new();
    let in_other_map = "<structMap TYPE='FILES'><div><div><mptr href='../closed/mets.xml'/></div></div></structMap>";
    let whole = Book::anchor("whole", "Free", &["open"])
        .with_volume("Sloe", "https://library.example/v/99887")
        .edit("</mets>", &format!("{in_other_map}</mets>"));
    site.shelve(&whole, "whole");
    site.shelve(&Book::new("open", "Free", 1), "open");
    for (rule, is_named) in [("Free", true), ("Blocked", false)] {
        site.shelve(&Book::new("closed", rule, 1), "closed");
        let shown = site.serve().all_about("whole", CAMPUS);
        assert!(shown.contains("Label open"));
        assert_eq!(shown.contains("Sloe"), is_named, "{rule}");
    }
}

#[test]
fn a_volume_around_a_withheld_one_is_named_only_if_it_leads_to_a_public_work() {
    for (other, is_named) in [("open", true), ("absent", false)] {
        let site = Site::new();
        let pointers = ["closed", other]
            .map(|id| format!("<div TYPE='volume'><mptr href='../{id}/mets.xml'/></div>"));
        let around = format!(
            "<div TYPE='volume' LABEL='Sloe'>{}</div>",
            pointers.concat()
        );
        let whole = Book::anchor("whole", "Free", &["open"]).add("work", &around);
        site.shelve(&whole, "whole");
        site.shelve(&Book::new("open", "Free", 1), "open");
        site.shelve(&Book::new("closed", "Blocked", 1), "closed");
        let shown = site.serve().all_about("whole", CAMPUS);
        assert_eq!(shown.contains("Sloe"), is_named, "{other}");
    }
}

#[test]
fn a_path_is_followed_though_it_has_a_query() {
    let site = Site::new();
    let whole = Book::anchor("whole", "Free", &[]).with_volume("First", "1/mets.xml?download=1");
    site.shelve(&whole, "whole");
    site.shelve(&Book::new("own", "Free", 1), "whole/1");
    site.shelve(&Book::new("stranger", "Free", 1), "other/1");
    site.ok(&["sync"]);
    site.ok(&["block", "whole"]);
    assert_eq!(site.states(["own", "stranger"]), ["withheld", "open"]);
}

#[test]
fn an_issue_closes_all_pages_that_a_withheld_article_may_have() {
    let to_second = "<smLink from='a' to='p2'/>";
    let mistyped = format!("{to_second}<smLink from='a' to='p03'/>");
    for (links, expected) in [
        (to_second, [200, 403]),
        (&mistyped, [403, 403]),
        ("", [403, 403]),
    ] {
        let site = Site::new();
        let article = "<div ID='a' TYPE='article'><mptr href='../article/mets.xml'/></div>";
        let issue = Book::new("issue", "Free", 3).add("work", article);
        site.shelve(&issue.add("links", links), "issue");
        site.shelve(&Book::new("article", "Free", 1), "article");
        let server = site.serve();
        let routes = ["/works/issue/files/3.png", "/works/issue/files/2.png"];
        assert_eq!(server.statuses(routes), [200, 200]);
        site.ok(&["block", "article"]);
        site.ok(&["sync"]);
        server.catch_up();
        assert_eq!(server.statuses(routes), expected, "{links}");
    }
}

#[test]
fn a_loose_pointer_is_shown_beside_a_withheld_volume_only_if_its_address_is_of_the_same_kind() {
    let site = Site::new();
    let whole = Book::anchor("whole", "Free", &[])
        .with_volume("Sloe", "https://library.example/closed/mets.xml")
        .with_volume("Lime", "http://library.example/absent/mets.xml")
        .with_volume("Sloe again", "https://resolver.example/urn:nbn:de:0000-1")
        .with_volume("Sloe once more", "urn:nbn:de:0000-1");
    site.shelve(&whole, "whole");
    site.shelve(&Book::new("closed", "Blocked", 1), "closed");
    let shown = site.serve().all_about("whole", CAMPUS);
    assert!(shown.contains("Lime") && !shown.contains("Sloe"), "{shown}");
}
