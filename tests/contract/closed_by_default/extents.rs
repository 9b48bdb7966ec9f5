//! How far a closed part reaches, and what closes when the METS does not tell.

use super::{separate, statuses, with_closed_page};
use crate::support::bag::IMAGE;
use crate::support::book::{condition, described};
use crate::support::*;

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
fn a_link_to_another_section_and_an_arc_without_ends_tell_the_pages_only_in_part() {
    let chapter = Book::new("w", "Free", 3)
        .add(
            "sections",
            &described("dc", "Chapter", &condition("Domain")),
        )
        .add("work", "<div ID='c' DMDID='dc'/><div ID='sequel'/>")
        .add("links", "<smLink from='c' to='p2'/>");
    let locators = "<smLocatorLink href='#c' label='a'/><smLocatorLink href='#p3' label='b'/>";
    let to_sequel = "<smLink from='c' to='sequel'/><smLink from='sequel' to='p3'/>";
    let cases = [
        (String::new(), [200, 200]),
        (to_sequel.into(), [403, 403]),
        (
            format!("<smLinkGrp>{locators}<smArcLink/></smLinkGrp>"),
            [403, 403],
        ),
        (
            format!("<smLinkGrp>{locators}<smArcLink to='b'/></smLinkGrp>"),
            [200, 403],
        ),
    ];
    for (links, expected) in cases {
        let site = separate(&chapter.clone().add("links", &links));
        let routes = ["files/1.png", "files/3.png"];
        assert_eq!(statuses(&site.serve(), routes), expected, "{links}");
    }
}

#[test]
fn a_link_may_name_a_label_and_one_from_nowhere_leaves_the_chapters_in_doubt() {
    let label = "xmlns:xlink='http://www.w3.org/1999/xlink' xlink:label='second'";
    let book = Book::new("w", "Free", 3)
        .add("sections", &described("dc", "C", &condition("Domain")))
        .add("work", "<div ID='first'/>")
        .add("work", &format!("<div ID='c' DMDID='dc' {label}/>"))
        .add("links", "<smLink from='work' to='all'/>")
        .add("links", "<smLink from='first' to='p1'/>")
        .add("links", "<smLink from='c' to='p2'/>");
    for (from, to, expected) in [
        ("second", "p3", [200, 403]),
        ("#c", "#p3", [200, 403]),
        ("misspelt", "p3", [403, 403]),
        ("p3", "misspelt", [403, 403]),
        ("deleted", "p1", [200, 200]),
    ] {
        let link = format!("<smLink from='{from}' to='{to}'/>");
        let site = separate(&book.clone().add("links", &link));
        let routes = ["files/1.png", "files/3.png"];
        assert_eq!(statuses(&site.serve(), routes), expected, "{link}");
    }
}

#[test]
fn the_file_of_a_section_that_links_to_another_is_closed_for_doubt() {
    let book = Book::new("w", "Free", 2)
        .add("sections", &described("dc", "C", &condition("Domain")))
        .file("DOWNLOAD", "a.pdf", "%PDF-1.4")
        .add("work", "<div ID='c' DMDID='dc'/>")
        .add("work", "<div ID='a'><fptr FILEID='a.pdf'/></div>")
        .add("links", "<smLink from='c' to='p2'/>")
        .add("links", "<smLink from='a' to='p1'/>");
    for (link, status) in [("", 200), ("<smLink from='a' to='c'/>", 403)] {
        let site = separate(&book.clone().add("links", link));
        let routes = ["files/1.png", "files/a.pdf"];
        assert_eq!(statuses(&site.serve(), routes), [200, status], "{link}");
    }
}

#[test]
fn a_file_of_which_a_page_has_only_a_stretch_is_closed_for_doubt() {
    let stretch = |id: &str| format!("<fptr><area FILEID='{id}' BEGIN='0' END='9'/></fptr>");
    let pointers = [stretch("text1"), stretch("a.pdf"), stretch("a.tei")].concat();
    let book = with_closed_page()
        .file("DOWNLOAD", "a.pdf", "%PDF-1.4")
        .file("TEI", "a.tei", "<TEI/>")
        .edit("<fptr FILEID='text1'/>", &pointers);
    let routes = ["files/alto/1.xml", "files/a.pdf", "files/a.tei"];
    assert_eq!(statuses(&separate(&book).serve(), routes), [200, 403, 403]);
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

#[test]
fn a_recording_opens_only_if_its_open_stretches_are_all_of_it() {
    let track = |bounds: &str| {
        format!(
            "<div TYPE='track'><fptr><area FILEID='a.mp3' BETYPE='TIME' {bounds}/></fptr></div>"
        )
    };
    let cases = [
        (["BEGIN='0' END='60'", "BEGIN='60'"], 200),
        (["BEGIN='0' END='60'", "BEGIN='120'"], 403),
        (["BEGIN='0' END='60'", "BEGIN='60' END='90'"], 403),
        (["BEGIN='30' END='60'", "BEGIN='60'"], 403),
    ];
    for (bounds, status) in cases {
        let book = Book::new("w", "Free", 0)
            .file("AUDIO", "a.mp3", "ID3")
            .file("EXCERPT", "b.mp3", "ID3")
            .add("sections", &described("dc", "C", &condition("Blocked")))
            .add("work", &bounds.map(track).concat())
            .add(
                "work",
                "<div TYPE='track' DMDID='dc'><fptr FILEID='b.mp3'/></div>",
            );
        let routes = ["files/a.mp3", "files/b.mp3"];
        let server = separate(&book);
        assert_eq!(
            statuses(&server.serve(), routes),
            [status, 403],
            "{bounds:?}"
        );
    }
}

#[test]
fn a_plain_text_of_which_open_pages_have_stretches_is_closed_for_doubt() {
    let stretch = "<fptr><area FILEID='all.txt' BETYPE='BYTE' EXTENT='4'/></fptr>";
    let book = Book::new("w", "Free", 3)
        .chapter("Sloe", "Blocked", &[2])
        .file("OCR", "all.txt", "one two three")
        .edit("<fptr FILEID='text1'/>", stretch)
        .edit("<fptr FILEID='text3'/>", stretch);
    let routes = ["files/1.png", "files/all.txt"];
    assert_eq!(statuses(&separate(&book).serve(), routes), [200, 403]);
}

#[test]
fn a_restriction_reaches_each_place_of_a_file_under_whichever_element_lists_it() {
    let book = Book::new("w", "Free", 2)
        .file("MASTER", "scan.png", IMAGE)
        .edit(
            "href='scan.png'/>",
            "href='scan.png'/><FLocat href='2.png'/>",
        )
        .rights("r", &condition("Blocked"));
    for subject in ["scan.png", "MASTER", "p2"] {
        let site = separate(&book.clone().mark(subject, "ADMID='r'"));
        let routes = [
            "files/1.png",
            "files/2.png",
            "files/scan.png",
            "files/alto/2.xml",
        ];
        assert_eq!(
            statuses(&site.serve(), routes),
            [200, 403, 403, 403],
            "{subject}"
        );
    }
}

#[test]
fn metadata_is_closed_for_doubt_though_an_open_page_points_to_it() {
    let book = with_closed_page()
        .file("METADATA", "contents.xml", "<contents>Sloe</contents>")
        .edit(
            "<fptr FILEID='text1'/>",
            "<fptr FILEID='text1'/><fptr FILEID='contents.xml'/>",
        );
    let routes = ["files/alto/1.xml", "files/contents.xml"];
    assert_eq!(statuses(&separate(&book).serve(), routes), [200, 403]);
}
