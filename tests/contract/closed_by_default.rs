//! Beside a closed part, a file or a piece of description opens only for a reason that the METS gives.

use crate::support::book::{condition, described};
use crate::support::*;

fn separate(book: &Book) -> Site {
    let mut site = Site::new();
    site.shelve(book, "w");
    site.set("access.parts", "separate");
    site
}

fn statuses<const N: usize>(server: &Server, routes: [&str; N]) -> [u16; N] {
    routes.map(|route| server.get(&format!("/works/w/{route}")).status)
}

fn with_closed_page() -> Book {
    Book::new("w", "Free", 2).chapter("Sloe", "Blocked", &[2])
}

#[test]
fn a_file_that_could_hold_a_closed_one_is_closed_and_check_says_why() {
    let mut book = Book::new("w", "Free", 0).rights("r", &condition("Blocked"));
    for name in ["open.pdf", "closed.pdf", "all.pdf", "all.zip", "spare.pdf"] {
        book = book.file(
            "original",
            name,
            bag::pack(&bag::Tree::new(), name).unwrap_or_default(),
        );
    }
    let sections = ["open.pdf", "closed.pdf", "all.zip"]
        .map(|name| format!("<div><fptr FILEID='{name}'/></div>"));
    let site = separate(
        &book
            .mark("closed.pdf", "ADMID='r'")
            .add("work", "<fptr FILEID='all.pdf'/>")
            .add("work", &sections.concat()),
    );
    let files = [
        "files/open.pdf",
        "files/closed.pdf",
        "files/all.pdf",
        "files/all.zip",
        "files/spare.pdf",
    ];
    assert_eq!(statuses(&site.serve(), files), [200, 403, 403, 403, 403]);

    let said = site.ok(&["check", "archive"]);
    for line in [
        "open: it belongs to a section, and holds nothing that is closed (open.pdf)",
        "closed: a restriction covers it (closed.pdf)",
        "closed for doubt: the work's own div points to it, so it could hold what is closed (all.pdf)",
        "closed for doubt: it is a container, so it could hold what is closed (all.zip)",
        "closed for doubt: no div places it, so it could hold what is closed (spare.pdf)",
    ] {
        assert!(said.contains(line), "{line} in {said}");
    }
    let reports: serde_json::Value =
        serde_json::from_str(&site.ok(&["check", "--json", "archive"])).unwrap();
    assert_eq!(reports[0]["files"][4]["state"], "closed-for-doubt");
    assert!(
        site.ok(&["status"])
            .contains("a closed part takes 3 files with it")
    );
}

#[test]
fn a_page_whose_images_are_closed_takes_its_text_and_pdf_with_it() {
    let book = Book::new("w", "Free", 1)
        .rights("r", &condition("Domain"))
        .file("DOWNLOAD", "1.pdf", "%PDF");
    let book = book.edit("USE='DEFAULT'", "USE='DEFAULT' ADMID='r'");
    let site = separate(&book.edit(
        "<fptr FILEID='image1'/>",
        "<fptr FILEID='image1'/><fptr FILEID='1.pdf'/>",
    ));
    let server = site.serve();
    assert_eq!(
        statuses(
            &server,
            ["files/1.pdf", "files/alto/1.xml", "pages/1/text.txt"]
        ),
        [403; 3]
    );
    assert_eq!(
        server
            .get_from(CAMPUS, "/works/w/files/1.pdf")
            .header("cache-control"),
        "private, no-cache"
    );
}

#[test]
fn a_master_that_no_div_places_is_no_page_beside_a_closed_one() {
    let spare = |book: Book| {
        book.edit("TYPE='page'", "")
            .edit("physSequence", "book")
            .file("MASTER", "m.png", bag::IMAGE)
    };
    let (_site, server) = Site::serving(&spare(Book::new("w", "Free", 2)));
    assert_eq!(
        statuses(&server, ["pages/3/default.jpg", "files/m.png"]),
        [200, 200]
    );
    let site = separate(&spare(with_closed_page()));
    assert_eq!(
        statuses(
            &site.serve(),
            ["pages/1/default.jpg", "pages/3/default.jpg", "files/m.png"]
        ),
        [200, 404, 403]
    );
    assert_eq!(site.status("w")["closed_pages"], 1);
}

#[test]
fn a_statement_that_is_told_in_part_or_covers_nothing_closes_the_work() {
    let in_part = Book::new("w", "Free", 3)
        .add(
            "sections",
            &described("dc", "Chapter", &condition("Domain")),
        )
        .add(
            "work",
            "<div DMDID='dc'><div ID='text'/><div ID='plate'/></div>",
        )
        .add("links", "<smLink from='plate' to='p3'/>");
    let absent =
        "<fileGrp><file ID='absent' ADMID='r'><FLocat href='absent.pdf'/></file></fileGrp>";
    let of_nothing = Book::new("w", "Free", 1)
        .rights("r", &condition("Domain"))
        .add("groups", absent);
    for book in [in_part, of_nothing] {
        let site = separate(&book);
        assert_eq!(site.states(["w"]), ["restricted"]);
        assert!(codes(&site.status("w")).contains(&"part-untold"));
    }
}

#[test]
fn a_description_names_no_blocked_section() {
    let naming = "<tableOfContents>Sloe</tableOfContents><note type='contents'>Sloe</note><note>Sloe</note>\
        <abstract type='Teile'>Sloe</abstract><abstract displayLabel='Contents'>Sloe</abstract>\
        <note type='ownership'>Kept</note>\
        <relatedItem type='constituent'><titleInfo><title>Sloe</title></titleInfo></relatedItem>";
    let next =
        "<relatedItem type='succeeding'><titleInfo><title>Sloe</title></titleInfo></relatedItem>";
    let book = with_closed_page()
        .add("d", naming)
        .add("sections", &described("first", "Lime", next));
    let site = separate(
        &book
            .add("work", "<div ID='c' DMDID='first'/>")
            .add("links", "<smLink from='c' to='p1'/>"),
    );
    let shown = site.serve().all_about("w", CAMPUS);
    assert!(
        shown.contains("Lime") && shown.contains("Kept") && !shown.contains("Sloe"),
        "{shown}"
    );
}

#[test]
fn a_work_that_borrows_a_sections_description_is_as_well_known_as_that() {
    for (rule, state) in [("Blocked", "withheld"), ("Domain", "open")] {
        let book = Book::new("w", "", 2)
            .rights("free", &condition("Free"))
            .rights("r", &condition(rule));
        let book = book
            .edit("DMDID='d'", "ADMID='free'")
            .add("work", "<div ID='article' DMDID='d' ADMID='r'/>");
        assert_eq!(
            separate(&book.add("links", "<smLink from='article' to='p1'/>")).states(["w"]),
            [state]
        );
    }
}

#[test]
fn a_metadata_file_with_a_private_part_is_never_served() {
    let book = Book::new("w", "Free", 1)
        .file(
            "metadata",
            "note.txt",
            "<mods><note type='internal'>Sloe</note></mods>",
        )
        .file(
            "other",
            "name.xml",
            "<mods><name shareable='no'>Sloe</name></mods>",
        )
        .file("garbled", "cut.xml", "<mods><note type='private'>Sloe")
        .file("plain", "plain.xml", "<mods><note>Lime</note></mods>");
    let (site, server) = Site::serving(&book);
    assert_eq!(
        statuses(
            &server,
            [
                "files/note.txt",
                "files/name.xml",
                "files/cut.xml",
                "files/plain.xml"
            ]
        ),
        [404, 404, 404, 200]
    );
    assert_eq!(codes(&site.status("w")), ["metadata-private"; 3]);
}

#[test]
fn a_cut_off_mets_closes_the_work_if_it_now_says_so_of_the_work() {
    for (rule, status) in [("Free", 200), ("Blocked", 410)] {
        let site = separate(&with_closed_page());
        let server = site.serve();
        let mets = Book::new("w", rule, 2)
            .chapter("Sloe", "Blocked", &[2])
            .mets;
        site.write(
            "archive/w/mets.xml",
            mets.split("<fileSec>").next().unwrap(),
        );
        site.run(&["sync"]);
        server.catch_up();
        assert_eq!(server.get("/works/w").status, status, "{rule}");
    }
}

#[test]
fn a_closed_screenshot_leaves_the_crawl_open_and_a_closed_chapter_does_not() {
    let book = || Book::new("w", "Free", 2).file("crawl", "site.warc", "WARC");
    let site = separate(
        &book()
            .rights("r", &condition("Blocked"))
            .mark("image2", "ADMID='r'"),
    );
    assert_eq!(
        statuses(&site.serve(), ["files/2.png", "files/site.warc"]),
        [403, 200]
    );
    let site = separate(&book().chapter("Sloe", "Blocked", &[2]));
    assert_eq!(
        statuses(&site.serve(), ["files/1.png", "files/site.warc"]),
        [200, 403]
    );
}

#[test]
fn the_campus_gets_its_file_where_every_file_is_closed_in_another_way() {
    let book = Book::new("w", "", 0)
        .file("a", "a.pdf", "%PDF")
        .file("b", "b.pdf", "%PDF");
    let book = book
        .rights("ra", &condition("Domain"))
        .rights("rb", &condition("Moving Wall 2090-01-01"));
    let site = separate(&book.mark("a.pdf", "ADMID='ra'").mark("b.pdf", "ADMID='rb'"));
    let server = site.serve();
    assert_eq!(
        statuses(&server, ["files/a.pdf", "files/b.pdf"]),
        [403, 403]
    );
    assert_eq!(
        ["a", "b"].map(|name| server
            .get_from(CAMPUS, &format!("/works/w/files/{name}.pdf"))
            .status),
        [200, 403]
    );
}

#[test]
fn the_feed_has_a_part_that_a_new_mets_opens() {
    let book = |second| {
        Book::new("w", "Free", 3)
            .chapter("One", "Blocked", &[1])
            .chapter("Two", second, &[2])
    };
    let site = separate(&book("Blocked"));
    let server = site.serve();
    let updated = || {
        next_second();
        site.ok(&["sync"]);
        server.catch_up();
        select(&server.get("/feed.atom").text(), "updated")
            .pop()
            .unwrap()
    };
    let first = updated();
    site.write(
        "archive/w/mets.xml",
        book("Blocked").edit("Title w", "Corrected").mets,
    );
    assert_eq!(updated(), first);
    site.write("archive/w/mets.xml", book("Free").mets);
    assert!(updated() > first);
}

#[test]
fn a_description_is_borrowed_through_the_pages_too() {
    let book = Book::new("w", "", 2)
        .rights("free", &condition("Free"))
        .rights("r", &condition("Blocked"));
    let book = book
        .edit("DMDID='d'", "ADMID='free'")
        .add("work", "<div ID='article' DMDID='d'/>");
    let book = book
        .add("links", "<smLink from='article' to='p1'/>")
        .mark("p1", "ADMID='r'");
    assert_eq!(separate(&book).states(["w"]), ["withheld"]);
}

#[test]
fn a_work_borrows_no_description_from_its_submission_documentation() {
    let book = Book::new("w", "", 1)
        .rights("free", &condition("Free"))
        .edit("DMDID='d'", "ADMID='free'");
    let book = book
        .edit("Title w", "Sloe")
        .file("submissionDocumentation", "deed.pdf", "%PDF");
    let (_site, server) =
        Site::serving(&book.add("work", "<div DMDID='d'><fptr FILEID='deed.pdf'/></div>"));
    assert_eq!(
        select(&server.get("/works/w/dc.xml").text(), "title"),
        ["w"]
    );
    assert!(!server.all_about("w", CAMPUS).contains("Sloe"));
}

#[test]
fn a_statement_on_every_file_does_not_open_the_file_of_the_whole_work() {
    let mut book = Book::new("w", "Free", 0)
        .rights("free", &condition("Free"))
        .rights("r", &condition("Blocked"));
    for (name, rights) in [
        ("all.pdf", "free"),
        ("closed.pdf", "r"),
        ("open.pdf", "free"),
    ] {
        book = book
            .file("original", name, "%PDF")
            .mark(name, &format!("ADMID='{rights}'"));
    }
    let divs = "<fptr FILEID='all.pdf'/><div><fptr FILEID='closed.pdf'/></div><div><fptr FILEID='open.pdf'/></div>";
    let site = separate(&book.add("work", divs));
    assert_eq!(
        statuses(
            &site.serve(),
            ["files/all.pdf", "files/closed.pdf", "files/open.pdf"]
        ),
        [403, 403, 200]
    );
}

#[test]
fn text_that_the_works_div_points_to_is_not_one_pages() {
    let book = with_closed_page().add("work", "<fptr FILEID='text1'/>");
    assert_eq!(
        statuses(
            &separate(&book).serve(),
            ["files/1.png", "files/alto/1.xml"]
        ),
        [200, 403]
    );
}

#[test]
fn a_metadata_file_could_describe_the_closed_part_wherever_it_stands() {
    let book = with_closed_page().file("metadata", "about.xml", "<mods><note>Sloe</note></mods>");
    let book = book.add("work", "<div ID='open'><fptr FILEID='about.xml'/></div>");
    let site = separate(&book.add("links", "<smLink from='open' to='p1'/>"));
    assert_eq!(
        statuses(&site.serve(), ["files/1.png", "files/about.xml"]),
        [200, 403]
    );
}

#[test]
fn a_page_that_names_an_amdsec_has_the_statement_that_another_page_names_in_it() {
    let book = Book::new("w", "Free", 3)
        .rights("r", &condition("Blocked"))
        .edit("<amdSec>", "<amdSec ID='a'>");
    let site = separate(&book.mark("p1", "ADMID='r'").mark("p2", "ADMID='a'"));
    assert_eq!(
        statuses(&site.serve(), ["files/1.png", "files/2.png", "files/3.png"]),
        [403, 403, 200]
    );
}

#[test]
fn a_recording_does_not_keep_the_text_of_a_closed_image_open() {
    let book = Book::new("w", "Free", 1)
        .rights("r", &condition("Domain"))
        .file("AUDIO", "1.mp3", "ID3");
    let book = book.edit("USE='DEFAULT'", "USE='DEFAULT' ADMID='r'");
    let site = separate(&book.edit(
        "<fptr FILEID='image1'/>",
        "<fptr FILEID='image1'/><fptr FILEID='1.mp3'/>",
    ));
    assert_eq!(
        statuses(&site.serve(), ["files/1.mp3", "files/alto/1.xml"]),
        [200, 403]
    );
}

#[test]
fn an_internal_note_is_found_in_a_group_of_recognised_text_and_under_a_second_ending() {
    let noted = "<mods><note type='internal'>Sloe</note></mods>";
    let book =
        Book::new("w", "Free", 1)
            .file("OCR", "a.xml", noted)
            .file("old", "a.xml.bak", noted);
    let (_site, server) = Site::serving(&book);
    assert_eq!(
        statuses(
            &server,
            ["files/a.xml", "files/a.xml.bak", "files/alto/1.xml"]
        ),
        [404, 404, 200]
    );
}

#[test]
fn what_a_third_work_closes_reaches_a_file_that_could_hold_it() {
    let first = Book::new("first", "Free", 1)
        .file("pdf", "all.pdf", "%PDF")
        .add("work", "<fptr FILEID='all.pdf'/>");
    let last = Book::new("w", "Free", 0)
        .file("pdf", "all.pdf", "%PDF")
        .file("other", "own.pdf", "%PDF");
    let last = last.add(
        "work",
        "<div><fptr FILEID='all.pdf'/></div><div><fptr FILEID='own.pdf'/></div>",
    );
    let site = separate(&last);
    for (path, bytes) in &first.files {
        site.write(&format!("archive/w/{path}"), bytes);
    }
    site.write("archive/w/first.xml", &first.mets);
    let server = site.serve();
    assert_eq!(
        statuses(&server, ["files/all.pdf", "files/own.pdf"]),
        [200, 200]
    );
    let after_sync = || {
        site.ok(&["sync"]);
        server.catch_up();
        statuses(&server, ["files/all.pdf", "files/own.pdf"])
    };
    let third = site.write("archive/w/third.xml", Book::new("third", "Blocked", 1).mets);
    assert_eq!(after_sync(), [403, 200]);
    site.ok(&["block", "third"]);
    std::fs::remove_file(third).unwrap();
    assert_eq!(after_sync(), [403, 200]);
    site.ok(&["unblock", "third"]);
    assert_eq!(after_sync(), [200, 200]);
}

#[test]
fn the_pdf_of_an_issue_could_hold_a_page_that_none_of_its_articles_has() {
    let issue =
        "<div ID='issue' TYPE='issue'><fptr FILEID='issue.pdf'/><div ID='a' TYPE='article'/></div>";
    let book = Book::new("w", "Free", 2)
        .rights("r", &condition("Blocked"))
        .mark("p2", "ADMID='r'");
    let book = book
        .file("DOWNLOAD", "issue.pdf", "%PDF")
        .add("work", issue)
        .add("links", "<smLink from='a' to='p1'/>");
    let own_link = "<smLink from='issue' to='p1'/>";
    let dangling_link = "<smLink from='issue' to='p1'/><smLink from='issue' to='p02'/>";
    for (links, status) in [("", 403), (own_link, 200), (dangling_link, 403)] {
        let site = separate(&book.clone().add("links", links));
        assert_eq!(
            statuses(&site.serve(), ["files/issue.pdf"]),
            [status],
            "{links}"
        );
    }
}

#[test]
fn a_superseded_description_is_not_served_as_a_file_and_a_word_in_a_note_hides_no_other() {
    let old = "<dmdSec ID='old' STATUS='superseded'><mdRef href='old.xml'/></dmdSec>";
    let noted = "<mods><note>Read by www.abbyy.com/FineReader</note><note type='internal'>Sloe</note></mods>";
    let book = Book::new("w", "Free", 1)
        .add("sections", old)
        .file("metadata", "old.xml", "<mods/>");
    let (_site, server) = Site::serving(&book.file("original", "noted.xml", noted));
    assert_eq!(
        statuses(&server, ["files/old.xml", "files/noted.xml", "files/1.png"]),
        [404, 404, 200]
    );
}

#[test]
fn a_copy_of_submission_documentation_is_never_public_either() {
    let book = Book::new("w", "Free", 1)
        .file("submissionDocumentation", "deed.doc", "")
        .file("preservation", "d.pdf", "");
    let (_site, server) = Site::serving(
        &book
            .mark("deed.doc", "GROUPID='g'")
            .mark("d.pdf", "GROUPID='g'"),
    );
    assert_eq!(
        statuses(&server, ["files/d.pdf", "files/1.png"]),
        [404, 200]
    );
}

#[test]
fn a_recording_could_hold_the_sections_below_its_own() {
    let mut book = Book::new("w", "Free", 0).rights("r", &condition("Blocked"));
    for name in ["all.wav", "part.wav", "letter.png"] {
        book = book.file("original", name, bag::IMAGE);
    }
    let interview =
        "<div><fptr FILEID='all.wav'/><div ADMID='r'><fptr FILEID='part.wav'/></div></div>";
    let site = separate(
        &book
            .add("work", "<div><fptr FILEID='letter.png'/></div>")
            .add("work", interview),
    );
    assert_eq!(
        statuses(
            &site.serve(),
            ["files/all.wav", "files/part.wav", "files/letter.png"]
        ),
        [403, 403, 200]
    );
}

/// Puts both pages into one div that has this file.
fn with_pages_within(book: Book, kind: &str, file: &str) -> Book {
    let outer = format!("<div TYPE='{kind}'><fptr FILEID='{file}'/><div ID='p1'");
    book.edit("<div ID='p1'", &outer).edit(
        "<fptr FILEID='text2'/></div>",
        "<fptr FILEID='text2'/></div></div>",
    )
}

#[test]
fn the_file_of_a_div_that_holds_pages_closes_with_any_of_them() {
    for (kind, file, bytes) in [
        ("issue", "issue.pdf", &b"%PDF"[..]),
        ("doublepage", "spread.png", bag::IMAGE),
    ] {
        let route = format!("files/{file}");
        let by_chapter = with_closed_page();
        let by_image = Book::new("w", "Free", 2)
            .rights("r", &condition("Blocked"))
            .mark("image2", "ADMID='r'");
        for book in [by_chapter, by_image] {
            let site = separate(&with_pages_within(
                book.file("MAX", file, bytes),
                kind,
                file,
            ));
            let routes = [route.as_str(), "files/alto/2.xml", "files/1.png"];
            assert_eq!(statuses(&site.serve(), routes), [403, 403, 200], "{kind}");
        }
    }
}

#[test]
fn a_closed_image_that_two_pages_share_closes_both() {
    let book = Book::new("w", "Free", 3)
        .rights("r", &condition("Blocked"))
        .file("MASTER", "frame.png", bag::IMAGE);
    let on_page = |book: Book, number| {
        let own = format!("<fptr FILEID='image{number}'/>");
        book.edit(&own, &format!("{own}<fptr FILEID='frame.png'/>"))
    };
    let site = separate(
        &[2, 3]
            .into_iter()
            .fold(book.mark("frame.png", "ADMID='r'"), on_page),
    );
    let routes = [
        "files/1.png",
        "files/2.png",
        "files/3.png",
        "pages/3/text.txt",
    ];
    assert_eq!(statuses(&site.serve(), routes), [200, 403, 403, 403]);
}

#[test]
fn a_crawl_without_a_div_of_its_own_closes_with_one_that_has_it() {
    let mut book = Book::new("w", "Free", 0).rights("r", &condition("Blocked"));
    for name in ["closed.warc", "open.warc", "all.wacz", "spare.warc"] {
        book = book.file("original", name, "records");
    }
    let divs = "<fptr FILEID='all.wacz'/><div><fptr FILEID='closed.warc'/></div><div><fptr FILEID='open.warc'/></div>";
    let site = separate(&book.mark("closed.warc", "ADMID='r'").add("work", divs));
    assert_eq!(
        statuses(
            &site.serve(),
            ["files/open.warc", "files/all.wacz", "files/spare.warc"]
        ),
        [200, 403, 403]
    );
}

#[test]
fn a_closed_representation_takes_nested_files_and_spare_screenshots_with_it() {
    let groups = "<fileGrp USE='crawl'><file ID='zip'><FLocat href='crawl.zip'/>\
        <file ID='inner'><FLocat href='crawl/a.warc'/></file></file></fileGrp>\
        <fileGrp USE='screenshot'><file ID='shot'><FLocat href='shot.png'/></file>\
        <file ID='spare'><FLocat href='master/1.png'/></file></fileGrp>";
    let divs = "<div TYPE='crawl' ADMID='r'><fptr FILEID='zip'/></div><div TYPE='screenshot'><fptr FILEID='shot'/></div>";
    let mut book = Book::new("w", "Free", 0)
        .rights("r", &condition("Blocked"))
        .add("groups", groups)
        .add("work", divs);
    for name in ["crawl.zip", "crawl/a.warc", "shot.png", "master/1.png"] {
        book = book.beside(name, bag::IMAGE);
    }
    let routes = [
        "files/shot.png",
        "files/crawl/a.warc",
        "files/master/1.png",
        "pages/2/default.jpg",
    ];
    assert_eq!(
        statuses(&separate(&book).serve(), routes),
        [200, 403, 403, 404]
    );
}

#[test]
fn a_work_takes_no_author_or_title_from_the_list_of_its_parts() {
    let tei = "<teiHeader><fileDesc><titleStmt><title>Letters</title></titleStmt><sourceDesc><msDesc><msContents>\
        <msItem><author>Medlar</author></msItem><msItem><author>Sloe</author></msItem>\
        </msContents></msDesc></sourceDesc></fileDesc></teiHeader>";
    let dublin_core = "<dc xmlns:d='http://purl.org/dc/terms/'><d:title>Letters</d:title>\
        <d:hasPart><d:title>Sloe</d:title></d:hasPart></dc>";
    for description in [tei, dublin_core] {
        let book = with_closed_page()
            .rights("r", &condition("Free"))
            .edit("DMDID='d'", "DMDID='other' ADMID='r'");
        let site = separate(&book.add("sections", &book::wrapped("dmdSec", "other", description)));
        let shown = site.serve().all_about("w", HOME);
        assert!(
            shown.contains("Letters") && !shown.contains("Sloe"),
            "{shown}"
        );
    }
}

#[test]
fn a_cut_off_mets_closes_if_a_further_chapter_names_a_known_restriction() {
    let chapter = |book: Book, title: &str, page: usize, attribute: &str| {
        book.add(
            "work",
            &format!("<div ID='{title}' TYPE='chapter' LABEL='{title}' {attribute}/>"),
        )
        .add("links", &format!("<smLink from='{title}' to='p{page}'/>"))
    };
    let first = chapter(
        Book::new("w", "Free", 3).rights("r", &condition("Blocked")),
        "Sloe",
        1,
        "ADMID='r'",
    );
    for (attribute, is_shown) in [("", true), ("ADMID='r'", false)] {
        let site = separate(&chapter(first.clone(), "Quince", 2, ""));
        site.ok(&["sync"]);
        let mets = chapter(first.clone(), "Quince", 2, attribute).mets;
        site.write(
            "archive/w/mets.xml",
            mets.split_once("<structMap TYPE='PHYSICAL'").unwrap().0,
        );
        assert_eq!(
            site.serve()
                .get("/works/w/mets.xml")
                .text()
                .contains("Quince"),
            is_shown
        );
    }
}

#[test]
fn the_sections_of_a_book_without_images_still_lie_on_its_pages() {
    let mut book = Book::new("w", "Free", 3).file("DOWNLOAD", "a.pdf", "%PDF-1.4");
    book.files.retain(|path, _| !path.ends_with(".png"));
    let with_pdf = |book: Book, id: &str| {
        book.edit(
            &format!("DMDID='d{id}'/>"),
            &format!("DMDID='d{id}'><fptr FILEID='a.pdf'/></div>"),
        )
    };
    let overlapping =
        with_pdf(book.clone().chapter("A", "Free", &[1, 2]), "A").chapter("B", "Blocked", &[2, 3]);
    let site = separate(&overlapping);
    let server = site.serve();
    let paths = ["a.pdf", "alto/1.xml", "alto/2.xml"];
    assert_eq!(
        paths.map(|path| server.get(&format!("/works/w/files/{path}")).status),
        [403, 200, 403]
    );

    let untold = with_pdf(book.chapter("B", "Blocked", &[]), "B");
    assert_eq!(separate(&untold).states(["w"]), ["withheld"]);
}

#[test]
fn an_image_whose_pages_were_not_counted_may_be_the_whole_book() {
    for (name, media_type) in [("all.djvu", "image/vnd.djvu"), ("all.tif", "image/tiff")] {
        let pointer = format!("<fptr FILEID='{name}'/>");
        let book = with_closed_page()
            .file("DOWNLOAD", name, "unreadable")
            .mark(name, &format!("MIMETYPE='{media_type}'"))
            .add("work", &pointer)
            .edit(
                "<fptr FILEID='text1'/>",
                &format!("<fptr FILEID='text1'/>{pointer}"),
            );
        let site = separate(&book);
        let route = format!("files/{name}");
        assert_eq!(
            statuses(&site.serve(), [&route, "files/1.png"]),
            [403, 200],
            "{name}"
        );
    }
}

#[test]
fn a_list_in_an_abstract_goes_beside_a_closed_section_and_any_abstract_beside_a_withheld_one() {
    let abstracts =
        "<abstract>Enthält: Schlehe.</abstract><abstract>Ein Buch über Hecken.</abstract>";
    for (rule, has_summary) in [("Domain", true), ("Blocked", false)] {
        let site = separate(
            &Book::new("w", "Free", 2)
                .chapter("Sloe", rule, &[2])
                .add("d", abstracts),
        );
        let server = site.serve();
        let all = server.all_about("w", HOME);
        let finds = |word| {
            server
                .get(&format!("/?q={word}"))
                .text()
                .contains("/works/w")
        };
        assert_eq!(
            ["Hecken", "Schlehe"].map(|word| all.contains(word)),
            [has_summary, false],
            "{rule}"
        );
        assert_eq!(
            ["Hecken", "Schlehe"].map(finds),
            [has_summary, false],
            "{rule}"
        );
    }
}

#[test]
fn a_container_of_the_whole_work_is_left_out_with_the_submission_documentation() {
    let zip = bag::pack(&bag::Tree::new(), "a.zip").unwrap();
    let book = Book::new("w", "Free", 1)
        .file("submissionDocumentation", "deed.pdf", "%PDF-1.4")
        .file("DOWNLOAD", "all.zip", zip.clone())
        .file("spare", "spare.zip", zip.clone())
        .file("original", "game.zip", zip)
        .add(
            "work",
            "<fptr FILEID='all.zip'/><div><fptr FILEID='game.zip'/></div>",
        );
    let site = separate(&book);
    assert_eq!(
        statuses(
            &site.serve(),
            ["files/all.zip", "files/spare.zip", "files/game.zip"]
        ),
        [404, 404, 200]
    );
}

#[test]
fn an_image_of_a_disk_and_a_mailbox_are_containers() {
    let names = [
        "disk.E01",
        "disk.img",
        "mail.mbox",
        "letter.doc",
        "essay.doc",
    ];
    let mut estate = Book::new("w", "Free", 0).rights("r", &condition("Blocked"));
    for name in names {
        estate = estate
            .file("original", name, name)
            .add("work", &format!("<div><fptr FILEID='{name}'/></div>"));
    }
    let site = separate(&estate.mark("letter.doc", "ADMID='r'"));
    let server = site.serve();
    assert_eq!(
        names.map(|name| server.get(&format!("/works/w/files/{name}")).status),
        [403, 403, 403, 403, 200]
    );
}

/// Each page has a PDF and a text, and an image that is a file with this ending.
fn with_page_pdfs(ending: &str) -> Book {
    let mut book = Book::new("w", "Free", 2).rights("r", &condition("Blocked"));
    for number in 1..=2 {
        let pdf = format!("{number}.pdf");
        let text = format!("<fptr FILEID='text{number}'/>");
        book = book
            .file(&format!("pdf{number}"), &pdf, format!("%PDF-1.4 {number}"))
            .edit(&text, &format!("{text}<fptr FILEID='{pdf}'/>"))
            .edit(&format!("'{number}.png'"), &format!("'{number}.{ending}'"))
            .beside(&format!("{number}.{ending}"), bag::IMAGE);
    }
    book
}

const PAGE_FILES: [&str; 4] = [
    "files/1.pdf",
    "files/alto/1.xml",
    "files/2.pdf",
    "files/alto/2.xml",
];

#[test]
fn the_files_of_a_page_close_together_though_it_has_no_image_to_show() {
    let mut without_images = with_page_pdfs("png");
    without_images
        .files
        .retain(|path, _| !path.ends_with(".png"));
    for closed in ["2.pdf", "text2"] {
        let site = separate(&without_images.clone().mark(closed, "ADMID='r'"));
        assert_eq!(
            statuses(&site.serve(), PAGE_FILES),
            [200, 200, 403, 403],
            "{closed}"
        );
    }
    let site = separate(&without_images.edit("Blocked", "Free"));
    site.ok(&["sync"]);
    site.ok(&["block", "w", "--file", "2.pdf"]);
    assert_eq!(statuses(&site.serve(), PAGE_FILES), [200, 200, 403, 403]);
}

#[test]
fn closed_images_take_their_texts_with_them_though_they_are_missing_or_cannot_be_shown() {
    for ending in ["png", "djvu"] {
        let mut book = with_page_pdfs(ending).edit("USE='DEFAULT'", "USE='MASTER' ADMID='r'");
        book.files.remove(&format!("2.{ending}"));
        assert_eq!(
            statuses(&separate(&book).serve(), PAGE_FILES),
            [403; 4],
            "{ending}"
        );
    }
}

#[test]
fn a_map_of_folders_does_not_say_that_a_document_lacks_a_closed_page() {
    let mut book = Book::new("w", "Free", 0).rights("r", &condition("Blocked"));
    for name in ["1.png", "2.png", "all.pdf"] {
        book = book.file("original", name, bag::IMAGE).add(
            "work",
            &format!("<div TYPE='Item'><fptr FILEID='{name}'/></div>"),
        );
    }
    let site = separate(&book.mark("2.png", "ADMID='r'"));
    assert_eq!(
        statuses(
            &site.serve(),
            ["files/1.png", "files/2.png", "files/all.pdf"]
        ),
        [200, 403, 403]
    );
}

#[test]
fn a_file_holds_more_than_the_stretch_that_an_open_chapter_points_at() {
    let open = "<div ID='one' TYPE='chapter'><fptr><area FILEID='all.txt' BEGIN='1'/></fptr></div>";
    let book = with_closed_page()
        .file("TEI", "all.txt", "one and two")
        .add("work", open)
        .add("links", "<smLink from='one' to='p1'/>");
    assert_eq!(
        statuses(&separate(&book).serve(), ["files/all.txt", "files/1.png"]),
        [403, 200]
    );
}

#[test]
fn a_withheld_volume_leaves_no_trace_in_a_whole_that_has_its_pages() {
    let record = "<recordInfo><recordIdentifier>v</recordIdentifier></recordInfo>";
    let whole = Book::new("w", "Free", 2)
        .add("sections", &described("dv", "Sloe", record))
        .add(
            "work",
            "<div ID='own' TYPE='preface' LABEL='Rowan'/><div ID='v' TYPE='article' DMDID='dv'/>",
        )
        .add(
            "links",
            "<smLink from='own' to='p1'/><smLink from='v' to='p2'/>",
        );
    let site = separate(&whole);
    site.shelve(
        &Book::titled("v", "Sloe", "Blocked", 1).below("../w/mets.xml"),
        "v",
    );
    let server = site.serve();
    let told = server.all_about("w", HOME);
    assert!(told.contains("Rowan") && !told.contains("Sloe"));
    assert_eq!(
        statuses(&server, ["pages/1/default.jpg", "pages/2/default.jpg"]),
        [200, 403]
    );
}

#[test]
fn a_chapter_whose_own_links_miss_a_subsections_page_is_told_only_by_all_subsections() {
    let with_links = |links: &str| {
        Book::new("w", "Free", 4)
            .chapter("Sloe", "Blocked", &[2])
            .edit(
                "DMDID='dSloe'/>",
                "DMDID='dSloe'><div ID='a'/><div ID='b'/></div>",
            )
            .add("links", links)
    };
    for (links, state) in [
        ("<smLink from='a' to='p3'/>", "withheld"),
        ("<smLink from='a' to='p2'/>", "open"),
        (
            "<smLink from='a' to='p3'/><smLink from='b' to='p4'/>",
            "open",
        ),
    ] {
        assert_eq!(
            separate(&with_links(links)).states(["w"]),
            [state],
            "{links}"
        );
    }
}

#[test]
fn a_master_in_a_second_physical_map_closes_the_page_of_its_order_or_else_the_work() {
    let with_masters = |first_order: usize| {
        let mut book = Book::new("w", "Free", 3).rights("r", &condition("Blocked"));
        let mut divs = String::new();
        for (index, name) in ["ash.png", "birch.png", "cedar.png"].iter().enumerate() {
            let page = index + 1;
            let order = index + first_order;
            book = book
                .file(&format!("MASTER{page}"), name, bag::IMAGE)
                .mark(&format!("p{page}"), &format!("ORDER='{page}'"));
            divs += &format!("<div TYPE='page' ORDER='{order}'><fptr FILEID='{name}'/></div>");
        }
        let map = format!("<structMap TYPE='PHYSICAL'><div>{divs}</div></structMap><structLink>");
        separate(
            &book
                .mark("birch.png", "ADMID='r'")
                .edit("<structLink>", &map),
        )
    };
    let routes = [
        "pages/1/default.jpg",
        "pages/2/default.jpg",
        "pages/2/text.txt",
    ];
    assert_eq!(statuses(&with_masters(1).serve(), routes), [200, 403, 403]);
    assert_eq!(with_masters(0).states(["w"]), ["withheld"]);
}

#[test]
fn a_whole_without_a_description_shows_none_of_a_volume_that_it_does_not_point_to() {
    let whole = Book::anchor("whole", "", &[])
        .rights("r", &condition("Free"))
        .edit("DMDID='d'", "LABEL='Series' ADMID='r'")
        .edit("Title whole", "Sloe")
        .add("work", "<div TYPE='volume' DMDID='d'/><div TYPE='volume'/>");
    let site = Site::new();
    site.shelve(&whole, "whole");
    site.shelve(&Book::new("v", "Blocked", 1).volume_of("whole"), "v");
    let said = site.serve().all_about("whole", HOME);
    assert!(said.contains("Series"));
    assert!(!said.contains("Sloe"));
}

#[test]
fn an_mptr_tells_where_a_volume_lies_but_not_an_article() {
    for (kind, state) in [("article", "withheld"), ("volume", "open")] {
        let book = Book::new("w", "Free", 2)
            .chapter("Open", "Free", &[1, 2])
            .chapter("Sloe", "Blocked", &[])
            .edit(
                "TYPE='chapter' DMDID='dSloe'/>",
                &format!(
                    "TYPE='{kind}' DMDID='dSloe'><mptr href='https://a.example/7.xml'/></div>"
                ),
            );
        assert_eq!(separate(&book).states(["w"]), [state], "{kind}");
    }
}
