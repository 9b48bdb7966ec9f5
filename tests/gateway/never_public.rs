use crate::support::*;

#[test]
fn private_fields_are_in_no_record_page_or_search() {
    let site = Site::new();
    let fields = "<abstract>Public words</abstract><abstract shareable='no'>Hidden1</abstract>\
        <note type='internal'>Hidden2</note><note type='Private Note'>Hidden3</note><note type='international'>Kept</note>\
        <subject><topic shareable='NO'>Hidden4</topic></subject><name shareable='no'><namePart>Hidden5</namePart></name>\
        <relatedItem type='series'><titleInfo shareable='no'><title>Hidden6</title></titleInfo></relatedItem>";
    let chapter = book::described("c", "Chapter", "<note type='interne Notiz'>Hidden7</note>");
    let book = Book::new("w", "Free", 1)
        .add("d", fields)
        .add("sections", &chapter)
        .add("work", "<div DMDID='c'/>");
    site.shelve(&book, "w");
    let server = site.serve();
    let shown = server.all_about("w", CAMPUS);
    assert!(
        shown.contains("Public words") && shown.contains("Kept") && !shown.contains("Hidden"),
        "{shown}"
    );
    assert!(server.get("/?q=hidden").text().contains("0 works"));
}

#[test]
fn submission_documentation_is_not_served_even_if_another_group_lists_it() {
    let site = Site::new();
    let book = Book::new("w", "Free", 1).file("submissionDocumentation", "deed.png", bag::IMAGE);
    let again =
        "<fileGrp USE='original'><file ID='again'><FLocat href='deed.png'/></file></fileGrp>";
    site.shelve(&book.add("groups", again), "w");
    let server = site.serve();
    assert_eq!(
        ["1.png", "deed.png"].map(|name| server.get(&format!("/works/w/files/{name}")).status),
        [200, 404]
    );
    assert!(!server.all_about("w", CAMPUS).contains("deed"));
    assert_eq!(codes(&site.status("w")), ["never-public"]);
}

#[test]
fn the_url_of_a_file_identifies_an_open_work_only() {
    let site = Site::new();
    let identifiers = "<identifier>https://repository.example/get?file=one</identifier>\
        <identifier>https://repository.example/two.pdf</identifier><identifier>https://repository.example/handle/7</identifier>\
        <relatedItem type='otherFormat'><identifier>https://repository.example/bitstream/three</identifier></relatedItem>";
    let remote = "<fileGrp><file ID='r'><FLocat href='https://repository.example/get?file=one'/></file></fileGrp>";
    for (id, rule) in [("open", "Free"), ("closed", "Domain")] {
        site.shelve(
            &Book::new(id, rule, 1)
                .add("d", identifiers)
                .add("groups", remote),
            id,
        );
    }
    let server = site.serve();
    let named = |id| {
        ["handle/7", "file=one", "two.pdf", "three"]
            .map(|url| server.all_about(id, CAMPUS).contains(url))
    };
    assert_eq!(
        (named("open"), named("closed")),
        ([true; 4], [true, false, false, false])
    );
    assert!(server.get("/?q=two.pdf").text().contains("0 works"));
}

#[test]
fn a_file_is_known_by_the_url_of_its_copy_by_ftp_and_by_a_name_in_the_query() {
    let urls = [
        "https://repository.example/7/content",
        "ftp://repository.example/two",
        "https://a.example/get?f=3.pdf",
    ];
    let identifiers = urls
        .map(|url| format!("<identifier>{url}</identifier>"))
        .concat();
    let copy = format!("<FLocat href='1.png'/><FLocat href='{}'/>", urls[0]);
    for (rule, is_named) in [("Free", true), ("Domain", false)] {
        let book = Book::new("w", rule, 1)
            .add("d", &identifiers)
            .edit("<FLocat href='1.png'/>", &copy);
        let shown = Site::serving(&book).1.all_about("w", CAMPUS);
        assert_eq!(urls.map(|url| shown.contains(url)), [is_named; 3], "{rule}");
    }
}

#[test]
fn private_metadata_is_known_without_an_ending_and_after_a_line_of_text() {
    let mods = |kind: &str| format!("<mods><note type='{kind}'>Words</note></mods>");
    let book = Book::new("w", "Free", 1)
        .file(
            "metadata",
            "late.xml",
            format!("Warning: a header was sent\n{}", mods("internal")),
        )
        .file("OTHER", "MODS", mods("internal"))
        .file("OTHER", "PUBLIC", mods("funding"));
    let (_site, server) = Site::serving(&book);
    let statuses = ["late.xml", "MODS", "PUBLIC"]
        .map(|name| server.get(&format!("/works/w/files/{name}")).status);
    assert_eq!(statuses, [404, 404, 200]);
}

#[test]
fn private_metadata_is_known_under_the_name_of_a_text() {
    let mods = "<?xml version='1.0'?><mods><note type='internal'>Words</note></mods>";
    let book = Book::new("w", "Free", 1)
        .file("A", "record.txt", mods)
        .file("B", "record.html", mods)
        .file("C", "record.csv", mods)
        .file(
            "D",
            "page.html",
            "<html xmlns='http://www.w3.org/1999/xhtml'><p>The internet<br>",
        );
    let (_site, server) = Site::serving(&book);
    let names = ["record.txt", "record.html", "record.csv", "page.html"];
    assert_eq!(
        names.map(|name| server.get(&format!("/works/w/files/{name}")).status),
        [404, 404, 404, 200]
    );
}
