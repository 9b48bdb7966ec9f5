//! A page's text: its order, its place on the image, and files that hold several pages.

use std::io::Cursor;

use crate::contract::text::found;
use crate::support::*;

fn line(id: &str, word: &str, [left, top, width, height]: [u32; 4]) -> String {
    let place = format!("HPOS='{left}' VPOS='{top}' WIDTH='{width}' HEIGHT='{height}'");
    format!("<TextLine ID='{id}' {place}><String CONTENT='{word}' {place}/></TextLine>")
}

/// A JPEG of 600 by 900 stored pixels at 300 dpi.
fn scan(orientation: u8) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(Cursor::new(&mut bytes));
    encoder.set_pixel_density(image::codecs::jpeg::PixelDensity::dpi(300));
    let exif = [
        b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0",
        &[orientation, 0, 0, 0, 0, 0, 0, 0][..],
    ]
    .concat();
    image::ImageEncoder::set_exif_metadata(&mut encoder, exif).unwrap();
    encoder
        .encode_image(&image::GrayImage::new(600, 900))
        .unwrap();
    drop(encoder);
    bytes
}

fn box_of(server: &Server, word: &str) -> String {
    let answer = server.get(&format!("/iiif/w/search?q={word}")).text();
    let (_, rest) = answer
        .split_once("xywh=")
        .unwrap_or_else(|| panic!("{word}: {answer}"));
    rest.split('"').next().unwrap().into()
}

#[test]
fn boxes_lie_on_their_words_whatever_the_unit_and_however_the_image_is_turned() {
    let alto = |unit: &str, size: &str, line: String| {
        format!(
            "<alto><Description><MeasurementUnit>{unit}</MeasurementUnit></Description>\
             <Page {size}><PrintSpace HPOS='9' VPOS='9' WIDTH='400' HEIGHT='500'>{line}</PrintSpace></Page></alto>"
        )
    };
    let pages = [
        (
            1,
            alto("pixel", "", line("l", "pixel", [300, 150, 150, 75])),
        ),
        (
            1,
            alto("inch1200", "", line("l", "inch", [1200, 600, 600, 300])),
        ),
        (
            1,
            alto("mm10", "", line("l", "metric", [254, 127, 127, 64])),
        ),
        (
            6,
            alto(
                "pixel",
                "WIDTH='600' HEIGHT='900'",
                line("l", "stored", [150, 450, 75, 150]),
            ),
        ),
        (
            6,
            alto(
                "pixel",
                "WIDTH='900' HEIGHT='600'",
                line("l", "upright", [300, 150, 150, 75]),
            ),
        ),
    ];
    let mut book = Book::new("w", "Free", pages.len());
    for (number, (orientation, text)) in (1..).zip(pages) {
        book = book
            .beside(&format!("{number}.png"), scan(orientation))
            .beside(&format!("alto/{number}.xml"), text);
    }
    let (_site, server) = Site::serving(&book);
    for word in ["pixel", "inch", "metric", "stored", "upright"] {
        assert_eq!(box_of(&server, word), "300,150,150,75", "{word}");
    }
}

#[test]
fn a_stated_reading_order_counts_and_what_it_leaves_out_comes_last() {
    let block =
        |id: &str, lines: &[String]| format!("<TextBlock ID='{id}'>{}</TextBlock>", lines.concat());
    let at = [1, 1, 9, 9];
    let blocks = [
        block("margin", &[line("m", "Rand", at)]),
        block("right", &[line("r", "mühle", at)]),
        block("left", &[line("b", "Wasser-", at), line("a", "Eine", at)]),
    ];
    let order = "<ReadingOrder><OrderedGroup><ElementRef REF='a b'/><ElementRef REF='right'/></OrderedGroup></ReadingOrder>";
    let alto = format!(
        "<alto>{order}<Page WIDTH='48' HEIGHT='32'>{}</Page></alto>",
        blocks.concat()
    );
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).beside("alto/1.xml", alto));
    assert_eq!(
        server.get("/works/w/pages/1/text.txt").text(),
        "Eine\nWassermühle\n\nRand\n"
    );
    let for_viewer = server.get("/works/w/pages/1/alto.xml").text();
    assert_eq!(select(&for_viewer, "String@CONTENT")[0], "Eine");
}

#[test]
fn table_cells_are_text_and_a_hebrew_line_is_divided_from_the_right() {
    let cell = "<TableCell><TextLine><Coords points='0,0 45,0 45,10 0,10'/>\
        <TextEquiv><Unicode>נהר גדולה</Unicode></TextEquiv></TextLine></TableCell>";
    let page = format!(
        "<PcGts><Page imageWidth='48' imageHeight='32'><TableRegion>{cell}</TableRegion></Page></PcGts>"
    );
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).beside("alto/1.xml", page));
    assert_eq!(
        [box_of(&server, "נהר"), box_of(&server, "גדולה")],
        ["30,0,15,10", "0,0,25,10"]
    );
}

/// A book whose pages have no text of their own, beside one file.
fn with_one_text(id: &str, path: &str, text: &str, pointer: &str) -> Book {
    let mut book = Book::new(id, "Free", 2).file("OCR", path, text);
    for number in 1..=2 {
        book = book
            .edit(&format!("<fptr FILEID='text{number}'/>"), pointer)
            .edit(
                &format!("<file ID='text{number}'><FLocat href='alto/{number}.xml'/></file>"),
                "",
            );
    }
    book
}

#[test]
fn one_text_for_several_pages_is_divided_among_them_or_gets_a_finding() {
    let at = [1, 1, 9, 9];
    let alto = format!(
        "<alto><Page>{}</Page><Page>{}</Page></alto>",
        line("a", "Quelle", at),
        line("b", "Delta", at)
    );
    let hocr = "<body><div class=ocr_page>Quelle</div><div class=ocr_page>Delta</div>";
    let mut site = Site::new();
    site.set("search.text", "true");
    site.shelve(
        &with_one_text("alto", "all.xml", &alto, "<fptr FILEID='all.xml'/>"),
        "alto",
    );
    site.shelve(&with_one_text("hocr", "all.hocr", hocr, ""), "hocr");
    site.shelve(
        &with_one_text("plain", "all.txt", "Quelle\n\u{c}Delta\n\u{c}", ""),
        "plain",
    );
    site.shelve(
        &with_one_text("unmarked", "all.txt", "Bach", "<fptr FILEID='all.txt'/>"),
        "unmarked",
    );
    let server = site.serve();
    for id in ["alto", "hocr", "plain"] {
        let texts = [2, 1].map(|page| {
            server
                .get(&format!("/works/{id}/pages/{page}/text.txt"))
                .text()
        });
        assert_eq!(texts, ["Delta\n", "Quelle\n"], "{id}");
        assert!(
            !server
                .get(&format!("/works/{id}/pages/1/alto.xml"))
                .text()
                .contains("Delta")
        );
        assert_eq!(codes(&site.status(id)), [""; 0], "{id}");
    }
    assert_eq!(found(&server, HOME, "Delta"), "alto:2 hocr:2 plain:2");
    assert_eq!(codes(&site.status("unmarked")), ["text-undivided"]);
}

#[test]
fn a_divided_text_is_closed_while_one_of_its_pages_is() {
    let mut site = Site::new();
    let book = with_one_text("w", "all.txt", "Quelle\u{c}Delta", "")
        .edit(
            "<fptr FILEID='image1'/>",
            "<fptr FILEID='image1'/><fptr FILEID='all.txt'/>",
        )
        .chapter("Closed", "Blocked", &[2]);
    site.set("search.text", "true")
        .set("access.parts", "separate")
        .shelve(&book, "w");
    let server = site.serve();
    assert_eq!(server.get("/works/w/pages/1/default.jpg").status, 200);
    assert!(!server.all_about("w", HOME).contains("Delta"));
    assert_eq!(server.get("/works/w/files/all.txt").status, 403);
    assert_eq!(found(&server, HOME, "Delta"), "");
}

/// Four pages, of which the first and the third point to the text of a chapter.
fn with_texts_by_chapter(first: &str, second: &str) -> Book {
    let mut book = Book::new("w", "Free", 4);
    for number in 1..=4 {
        let listed = format!("<file ID='text{number}'><FLocat href='alto/{number}.xml'/></file>");
        book = book.edit(&listed, "");
    }
    book.file("OCR", "a.txt", first)
        .file("FULLTEXT", "b.txt", second)
        .edit("<fptr FILEID='text1'/>", "<fptr FILEID='a.txt'/>")
        .edit("<fptr FILEID='text2'/>", "")
        .edit("<fptr FILEID='text3'/>", "<fptr FILEID='b.txt'/>")
        .edit("<fptr FILEID='text4'/>", "")
}

#[test]
fn a_chapters_text_on_its_first_page_is_divided_among_the_pages_after_it() {
    let (site, server) = Site::serving(&with_texts_by_chapter("Quelle\u{c}Bach", "Fluss"));
    let texts = [1, 2, 3].map(|page| {
        let route = format!("/works/w/pages/{page}/text.txt");
        server.get(&route).text()
    });
    assert_eq!(texts, ["Quelle\n", "Bach\n", "Fluss\n"]);
    assert!(!codes(&site.status("w")).contains(&"text-undivided"));
}

#[test]
fn a_text_that_marks_more_pages_than_point_to_it_closes_with_them() {
    let all = "Quelle\u{c}Bach\u{c}Delta\u{c}Meer";
    let with_text_of_all = Book::new("w", "Free", 4).file("OCR", "a.txt", all);
    let also_on = |book: Book, page: usize| {
        let own = format!("<fptr FILEID='text{page}'/>");
        book.edit(&own, &format!("{own}<fptr FILEID='a.txt'/>"))
    };
    let books = [
        with_texts_by_chapter("Quelle\u{c}Delta", "Fluss\u{c}Meer").chapter("C", "Blocked", &[2]),
        with_texts_by_chapter(all, "Fluss").chapter("C", "Blocked", &[3]),
        also_on(with_text_of_all.clone(), 1).chapter("C", "Blocked", &[3]),
        also_on(with_text_of_all.clone(), 4).chapter("C", "Blocked", &[3]),
        also_on(also_on(with_text_of_all, 1), 2).chapter("C", "Blocked", &[3]),
    ];
    for (number, book) in books.iter().enumerate() {
        let mut site = Site::new();
        site.set("search.text", "true");
        site.set("access.parts", "separate").shelve(book, "w");
        let server = site.serve();
        let routes = ["/works/w/pages/1/default.jpg", "/works/w/files/a.txt"];
        assert_eq!(server.statuses(routes), [200, 403], "{number}");
        assert!(!server.all_about("w", HOME).contains("Delta"), "{number}");
        assert_eq!(found(&server, HOME, "Delta"), "", "{number}");
    }
}

#[test]
fn a_text_that_cannot_be_divided_is_not_copied_as_its_first_page() {
    let mut site = Site::new();
    let book = with_one_text("w", "all.txt", "Quelle\u{c}Fluss\u{c}Delta", "")
        .edit(
            "<fptr FILEID='image1'/>",
            "<fptr FILEID='image1'/><fptr FILEID='all.txt'/>",
        )
        .edit(">Free<", ">Domain<");
    site.set("access.copying", "view").shelve(&book, "w");
    let server = site.serve();
    let statuses = ["default.jpg", "text.txt"].map(|name| {
        server
            .get_from(CAMPUS, &format!("/works/w/pages/1/{name}"))
            .status
    });
    assert_eq!(statuses, [200, 403]);
    assert!(codes(&site.status("w")).contains(&"text-undivided"));
}

#[test]
fn blocks_that_name_the_next_are_read_in_that_order() {
    let block = |id: &str, next: &str| {
        let text = line(&format!("l{id}"), id, [1, 1, 9, 9]);
        format!("<TextBlock ID='{id}' IDNEXT='{next}'>{text}</TextBlock>")
    };
    let blocks = [
        block("circle", "circle"),
        block("drei", "elsewhere"),
        block("eins", "zwei"),
        block("zwei", "drei"),
    ];
    let alto = format!(
        "<alto><Page WIDTH='48' HEIGHT='32'>{}</Page></alto>",
        blocks.concat()
    );
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).beside("alto/1.xml", alto));
    assert_eq!(
        server.get("/works/w/pages/1/text.txt").text(),
        "eins\n\nzwei\n\ndrei\n\ncircle\n"
    );
}

#[test]
fn boxes_on_a_mirrored_image_are_mirrored_if_their_words_run_backwards() {
    let alto = |word: &str, first: u32, second: u32| {
        let string = |content: &str, left: u32| {
            format!(
                "<String CONTENT='{content}' HPOS='{left}' VPOS='150' WIDTH='100' HEIGHT='75'/>"
            )
        };
        let words = string(word, first) + &string("more", second);
        format!("<alto><Page WIDTH='600' HEIGHT='900'><TextLine>{words}</TextLine></Page></alto>")
    };
    let book = Book::new("w", "Free", 2)
        .beside("1.png", scan(2))
        .beside("2.png", scan(2))
        .beside("alto/1.xml", alto("stored", 450, 300))
        .beside("alto/2.xml", alto("upright", 50, 200));
    let (_site, server) = Site::serving(&book);
    for word in ["stored", "upright"] {
        assert_eq!(box_of(&server, word), "50,150,100,75", "{word}");
    }
}
