//! Who gets which pages as a PDF. `tests/interop` has qpdf and poppler read the files.

use std::io::Read;

use crate::support::*;

fn count(pdf: &Answer, mark: &str) -> usize {
    pdf.body
        .windows(mark.len())
        .filter(|bytes| *bytes == mark.as_bytes())
        .count()
}

fn parted() -> (Site, Server) {
    let mut site = Site::new();
    let book = Book::new("w", "Free", 4)
        .chapter("Open", "Free", &[1, 3])
        .chapter("Campus", "Domain", &[2]);
    site.set("access.parts", "separate")
        .shelve(&book.chapter("Never", "Blocked", &[4]), "w");
    let server = site.serve();
    (site, server)
}

#[test]
fn a_pdf_has_only_the_pages_and_bookmarks_that_the_caller_may_open() {
    let (_site, server) = parted();
    let [at_home, on_campus] =
        [HOME, CAMPUS].map(|from| server.get_from(from, "/works/w/work.pdf"));
    assert_eq!(
        [&at_home, &on_campus].map(|pdf| count(pdf, "/DCTDecode")),
        [2, 3]
    );
    assert_eq!(
        ["(Open)", "(Campus)", "(Never)"].map(|title| count(&at_home, title)),
        [1, 0, 0]
    );
    assert_eq!(
        ["(Open)", "(Campus)", "(Never)"].map(|title| count(&on_campus, title)),
        [1, 1, 0]
    );
    assert!(
        at_home.header("cache-control").starts_with("private")
            && at_home.body.ends_with(b"%%EOF\n")
    );
    let status = |pages: &str| {
        server
            .get(&format!("/works/w/work.pdf?pages={pages}"))
            .status
    };
    assert_eq!(
        ["1-2", "2", "2,4", "9", "3-1", "x"].map(status),
        [200, 403, 403, 404, 400, 400]
    );
}

#[test]
fn the_viewer_gets_it_where_the_package_has_no_pdf() {
    let downloads = |server: &Server| {
        let links = select(&server.get("/works/w/mets.xml").text(), "FLocat@href");
        Vec::from_iter(
            links
                .iter()
                .filter(|url| url.contains(".pdf"))
                .map(|url| url.replace(BASE, "")),
        )
    };
    assert_eq!(
        downloads(&parted().1),
        ["/works/w/work.pdf", "/works/w/work.pdf?pages=1,3"]
    );
    let with_own = Book::new("w", "Free", 1)
        .chapter("One", "Free", &[1])
        .file("DOWNLOAD", "all.pdf", "%PDF-");
    assert_eq!(
        downloads(&Site::serving(&with_own).1),
        ["/works/w/files/all.pdf"]
    );
}

#[test]
fn a_download_ends_with_a_takedown_and_when_the_client_leaves() {
    // So large that no buffer on the way holds the whole PDF.
    let (site, server) = Site::serving(&Book::new("w", "Free", 60).with_noise(60, 1200));
    let begin = || {
        let mut download = server.request(HOME, "/works/w/work.pdf").send().unwrap();
        download.read_exact(&mut [0; 100_000]).unwrap();
        download
    };
    drop(begin());
    let mut before = 0;
    eventually("decoding stops", || {
        std::thread::sleep(std::time::Duration::from_secs(1));
        (std::mem::replace(&mut before, server.metric("image_decodes_total")) == before)
            .then_some(())
    });
    assert!(before < 40, "{before}");

    let mut download = begin();
    site.ok(&["block", "w"]);
    server.catch_up();
    assert!(download.read_to_end(&mut Vec::new()).is_err());
}

/// A grey JPEG that states this resolution.
fn scan(width: u32, height: u32, dpi: u16) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
    encoder.set_pixel_density(image::codecs::jpeg::PixelDensity::dpi(dpi));
    encoder
        .encode_image(&image::GrayImage::new(width, height))
        .unwrap();
    bytes
}

#[test]
fn a_page_has_the_size_of_its_original_and_a_large_one_keeps_200_dpi() {
    let book = Book::new("w", "Free", 3)
        .beside("1.png", scan(600, 900, 300))
        .beside("2.png", scan(3600, 300, 300))
        .beside("3.png", scan(100, 200, 72));
    let (_site, server) = Site::serving(&book);
    let pdf = server.get("/works/w/work.pdf");
    for mark in [
        "[0 0 144 216]",
        "[0 0 864 72]",
        "/Width 2400",
        "[0 0 595 1190]",
    ] {
        assert_eq!(count(&pdf, mark), 1, "{mark}");
    }
}

#[test]
fn an_open_image_stays_in_the_pdf_of_a_reader_who_may_only_view_its_text() {
    let book = Book::new("w", "Free", 1)
        .rights("r", &book::condition("Domain"))
        .edit("USE='FULLTEXT'", "USE='FULLTEXT' ADMID='r'");
    let mut site = Site::new();
    site.set("access.parts", "separate")
        .set("access.copying", "view")
        .shelve(&book, "w");
    let server = site.serve();
    assert_eq!(
        server.get_from(CAMPUS, "/works/w/pages/1/text.txt").status,
        200
    );
    let pdf = server.get_from(CAMPUS, "/works/w/work.pdf");
    assert_eq!(pdf.status, 200);
    assert_eq!(count(&pdf, "/DCTDecode"), 1);
}

#[test]
fn a_bmp_states_the_size_of_its_original_too() {
    let mut bmp = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(600, 900)
        .write_to(&mut bmp, image::ImageFormat::Bmp)
        .unwrap();
    let mut bmp = bmp.into_inner();
    let dots_to_the_metre: u32 = 11_811;
    bmp[38..42].copy_from_slice(&dots_to_the_metre.to_le_bytes());
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).beside("1.png", bmp));
    assert_eq!(count(&server.get("/works/w/work.pdf"), "[0 0 144 216]"), 1);
}
