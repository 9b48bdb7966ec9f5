//! The account of what the reader did not use.

use serde_json::Value;

use crate::support::bag::IMAGE;
use crate::support::book::Book;
use crate::support::*;

/// The warnings of `status`, and each line of the account in `check --json`.
fn account(book: &Book) -> (String, Vec<String>) {
    let site = Site::new();
    site.shelve(book, "w");
    site.ok(&["sync"]);
    let reports: Value = serde_json::from_str(&site.ok(&["check", "--json", "archive"])).unwrap();
    let line = |left: &Value| {
        format!(
            "{} {} {}",
            left["count"],
            left["kind"].as_str().unwrap(),
            left["what"].as_str().unwrap()
        )
    };
    let lines: Vec<_> = reports[0]["unused"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect();
    assert_eq!(
        site.ok(&["check", "archive"])
            .matches("\n  unused ")
            .count(),
        lines.len()
    );
    (codes(&site.status("w")).join(" "), lines)
}

fn book() -> Book {
    Book::new("w", "Free", 2)
}

#[test]
fn a_plain_book_leaves_nothing() {
    assert_eq!(
        account(&book().chapter("One", "Free", &[1])),
        (String::new(), Vec::new())
    );
}

#[test]
fn what_no_reader_misses_is_listed_without_a_warning() {
    let book = book()
        .beside("notes/a.txt", "a")
        .beside("notes/b.txt", "b")
        .add("d", "<extension><weight>heavy</weight></extension>");
    assert_eq!(
        account(&book),
        (
            String::new(),
            vec![
                "2 file not listed".into(),
                "1 element extension/weight".into()
            ]
        )
    );
}

#[test]
fn lost_pages_text_sections_and_dates_are_warnings() {
    let other_map = "<structMap TYPE='LOGICAL'><div><div ID='x' TYPE='essay' LABEL='Lost'/></div></structMap><structLink>";
    let cases: [(Book, &str, &[&str]); 4] = [
        (
            book().file("PLATES", "plate.png", IMAGE),
            "pages-unused",
            &["1 file group \"PLATES\", only a download"],
        ),
        (
            book().beside("alto/2.xml", "<TEI/>"),
            "text-unused",
            &["1 file group \"FULLTEXT\", only a download"],
        ),
        (
            book()
                .edit("<structLink>", other_map)
                .add("links", "<smLink from='x' to='p1'/>"),
            "sections-unused",
            &["1 div type \"\"", "1 div type \"essay\"", "1 link smLink"],
        ),
        (
            book().add("d", "<extension><printYear>1788</printYear></extension>"),
            "date-unused",
            &["1 element extension/printYear"],
        ),
    ];
    for (book, code, lines) in cases {
        let (codes, listed) = account(&book);
        assert!(
            codes == code && listed == lines,
            "{code}: {codes} {listed:?}"
        );
    }
}

#[test]
fn an_image_is_no_copy_of_a_page_for_its_name_alone() {
    let mut upright = std::io::Cursor::new(Vec::new());
    image::GrayImage::new(20, 60)
        .write_to(&mut upright, image::ImageFormat::Png)
        .unwrap();
    let in_the_pages_group = book()
        .edit(
            "<file ID='image1'>",
            "<file ID='extra'><FLocat href='supplement/1.png'/></file><file ID='image1'>",
        )
        .beside("supplement/1.png", IMAGE);
    let of_other_shape = book().file("PLATES", "plates/1.png", upright.into_inner());
    let copy = book().file("MASTER", "masters/1.png", IMAGE);
    assert_eq!(account(&in_the_pages_group).0, "pages-unused");
    assert_eq!(account(&of_other_shape).0, "pages-unused");
    assert_eq!(account(&copy).0, "");
}
