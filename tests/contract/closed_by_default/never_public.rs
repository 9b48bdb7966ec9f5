//! Files that nobody gets, whatever the rule.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::write::GzEncoder;

use super::{separate, statuses};
use crate::support::*;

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

/// A book with a deed of gift, and a ZIP file that no div points to yet.
fn with_deed_and_zip(name: &str) -> Book {
    let tree = bag::Tree::from([("deed.pdf".into(), "%PDF-1.4".into())]);
    Book::new("w", "Free", 1)
        .file("submissionDocumentation", "deed.pdf", "%PDF-1.4")
        .file("original", name, bag::pack(&tree, "a.zip").unwrap())
}

#[test]
fn a_container_is_left_out_unless_its_div_stands_for_one_piece_of_the_work() {
    let zip = "<fptr FILEID='all.zip'/>";
    let deed = "<fptr FILEID='deed.pdf'/>";
    for (divs, status) in [
        (format!("<div>{zip}<div>{deed}</div></div>"), 404),
        (format!("<div>{zip}<div/></div><div/>"), 404),
        (format!("<div>{zip}{deed}</div><div/>"), 404),
        (format!("<div DMDID='d'>{zip}</div>"), 404),
        (format!("<div>{zip}</div><div>{deed}</div>"), 200),
    ] {
        let (_site, server) = Site::serving(&with_deed_and_zip("all.zip").add("work", &divs));
        assert_eq!(statuses(&server, ["files/all.zip"]), [status], "{divs}");
    }
}

#[test]
fn a_container_is_known_by_any_of_its_places_and_by_its_first_bytes() {
    let second_place = with_deed_and_zip("all.zip").edit(
        "<FLocat href='all.zip'/>",
        "<FLocat href='https://handles.example/1/2'/><FLocat href='all.zip'/>",
    );
    let (_site, server) = Site::serving(&second_place);
    assert_eq!(statuses(&server, ["files/all.zip"]), [404]);

    let unnamed = with_deed_and_zip("all.bin").file("data", "other.bin", "numbers");
    let (_site, server) = Site::serving(&unnamed);
    let routes = ["files/all.bin", "files/other.bin"];
    assert_eq!(statuses(&server, routes), [404, 200]);
}

#[test]
fn a_file_that_is_nested_in_a_copy_of_submission_documentation_is_never_public() {
    let inner = "<file ID='inner'><FLocat href='inner.txt'/></file>";
    let book = Book::new("w", "Free", 1)
        .file("submissionDocumentation", "deed.doc", "")
        .file("preservation", "d.pdf", "")
        .mark("deed.doc", "GROUPID='g'")
        .mark("d.pdf", "GROUPID='g'")
        .edit("href='d.pdf'/>", &format!("href='d.pdf'/>{inner}"))
        .beside("inner.txt", "Sloe");
    let (_site, server) = Site::serving(&book);
    let routes = ["files/inner.txt", "files/1.png"];
    assert_eq!(statuses(&server, routes), [404, 200]);
}

#[test]
fn a_private_note_is_found_beside_screenshots_in_a_records_own_notes_and_in_marcs_holdings() {
    let in_record = |attribute: &str| {
        format!(
            "<mods><recordInfo><recordInfoNote {attribute}>hush</recordInfoNote></recordInfo></mods>"
        )
    };
    let in_marc = |tag: u16| {
        format!(
            "<record><datafield tag='{tag}'><subfield code='x'>hush</subfield></datafield></record>"
        )
    };
    let book = Book::new("w", "Free", 1)
        .file(
            "screenshot",
            "a.xml",
            "<mods><note type='internal'>hush</note></mods>",
        )
        .file("other", "b.xml", in_record("shareable='no'"))
        .file("other", "c.xml", in_record("type='internal'"))
        .file("other", "d.xml", in_marc(866))
        .file("other", "subject.xml", in_marc(650));
    let (_site, server) = Site::serving(&book);
    let routes = ["a", "b", "c", "d", "subject"].map(|name| format!("/works/w/files/{name}.xml"));
    assert_eq!(
        routes.map(|route| server.get(&route).status),
        [404, 404, 404, 404, 200]
    );
}

#[test]
fn the_works_own_zip_is_left_out_beside_submission_documentation_whatever_its_group() {
    let zip = bag::pack(&bag::Tree::new(), "all.zip").unwrap();
    for group in ["DOWNLOAD", "sourcecode", "Crawl"] {
        let work = Book::new("w", "Free", 0)
            .file("crawl", "site.zip", zip.clone())
            .file(group, "all.zip", zip.clone())
            .file("submissionDocumentation", "deed.pdf", "%PDF-1.4")
            .add("work", "<fptr FILEID='all.zip'/>")
            .add("work", "<div TYPE='crawl'><fptr FILEID='site.zip'/></div>");
        let (_site, server) = Site::serving(&work);
        let routes = ["/works/w/files/all.zip", "/works/w/files/site.zip"];
        assert_eq!(server.statuses(routes), [404, 200], "{group}");
    }
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// A record in ISO 2709 with one field.
fn binary_marc(tag: &str, indicators: &str, subfield: char) -> Vec<u8> {
    let field = format!("{indicators}\x1f{subfield}Sloe\x1e");
    let length = 24 + 13 + field.len() + 1;
    let directory = format!("{tag}{:04}00000\x1e", field.len());
    format!("{length:05}nam a2200037   4500{directory}{field}\x1d").into()
}

#[test]
fn a_private_note_is_found_in_base64_in_gzip_and_in_binary_marc() {
    let mods = |kind: &str| format!("<mods><note type='{kind}'>Sloe</note></mods>");
    let encoded = |kind: &str| {
        format!(
            "<mdWrap><binData>{}</binData></mdWrap>",
            STANDARD.encode(mods(kind))
        )
        .into_bytes()
    };
    let harmless_record = binary_marc("541", "1 ", 'a');
    let files = [
        ("closed.xml", encoded("internal"), 404),
        ("open.xml", encoded("funding"), 200),
        ("closed.xml.gz", gzip(&mods("internal")), 404),
        ("open.xml.gz", gzip(&mods("funding")), 200),
        (
            "indicator.mrc",
            [harmless_record.clone(), binary_marc("541", "0 ", 'a')].concat(),
            404,
        ),
        ("subfield.mrc", binary_marc("852", "  ", 'x'), 404),
        ("open.mrc", harmless_record, 200),
    ];
    let mut book = Book::new("w", "Free", 1);
    for (name, bytes, _) in &files {
        book = book.file(&format!("group-{name}"), name, bytes.clone());
    }
    let (_site, server) = Site::serving(&book);
    for (name, _, status) in files {
        assert_eq!(
            server.get(&format!("/works/w/files/{name}")).status,
            status,
            "{name}"
        );
    }
}

#[test]
fn xml_that_is_too_large_to_be_searched_is_left_out() {
    let site = Site::new();
    let head = "<modsCollection><mods><note type='internal'>Sloe</note></mods>";
    site.shelve(
        &Book::new("w", "Free", 1).file("original", "all.xml", head),
        "w",
    );
    let file = std::fs::File::options()
        .append(true)
        .open(site.path("archive/w/all.xml"));
    file.unwrap().set_len(70 << 20).unwrap();
    assert_eq!(site.serve().get("/works/w/files/all.xml").status, 404);
    assert!(codes(&site.status("w")).contains(&"metadata-private"));
}

#[test]
fn a_section_that_links_to_submission_documentation_or_has_a_copy_of_it_is_left_out() {
    let book = Book::new("w", "Free", 1)
        .file("submissionDocumentation", "deed.png", "")
        .file("preservation", "d.pdf", "")
        .mark("deed.png", "GROUPID='g'")
        .mark("d.pdf", "GROUPID='g'")
        .edit(
            "</div></structMap>\n<structLink>",
            "<div ID='p2' TYPE='page'><fptr FILEID='deed.png'/></div></div></structMap><structLink>",
        )
        .add("work", "<div ID='deed' LABEL='Sloe'/><div ID='text' LABEL='Lime'/>")
        .add("work", "<div LABEL='Sloe'><fptr FILEID='d.pdf'/></div>")
        .add("links", "<smLink from='deed' to='p2'/>")
        .add("links", "<smLink from='text' to='p1'/>");
    let (_site, server) = Site::serving(&book);
    let shown = server.all_about("w", HOME);
    assert!(shown.contains("Lime") && !shown.contains("Sloe"), "{shown}");
}

#[test]
fn submission_documentation_is_known_in_a_group_that_is_named_as_a_path() {
    let group = "Documentation/submissionDocumentation";
    let book = Book::new("w", "Free", 1).file(group, "deed.pdf", "%PDF-1.4");
    let (_site, server) = Site::serving(&book);
    let routes = ["files/deed.pdf", "files/1.png"];
    assert_eq!(statuses(&server, routes), [404, 200]);
}
