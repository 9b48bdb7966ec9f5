//! Pages and sections in the shapes that different producers give them, and what the viewer gets of them.

use crate::support::bag::IMAGE;
use crate::support::book::{Book, described};
use crate::support::*;

fn viewer_mets(book: &Book) -> String {
    let site = Site::new();
    site.ok(&["convert", site.shelve(book, "w").to_str().unwrap()])
}

fn count(mets: &str, what: &str, value: &str) -> usize {
    select(mets, what)
        .iter()
        .filter(|found| *found == value)
        .count()
}

/// The ORDER of each page that the div with this label is linked to.
fn pages_of(mets: &str, label: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(mets).unwrap();
    let value = |node: roxmltree::Node, name| {
        Some(
            node.attributes()
                .find(|found| found.name() == name)?
                .value()
                .to_owned(),
        )
    };
    let having = |name, wanted: Option<String>| {
        document
            .descendants()
            .filter(move |node| value(*node, name) == wanted)
    };
    let section = having("LABEL", Some(label.into()))
        .next()
        .unwrap_or_else(|| panic!("{label} in {mets}"));
    let pages =
        having("from", value(section, "ID")).flat_map(|link| having("ID", value(link, "to")));
    pages.filter_map(|page| value(page, "ORDER")).collect()
}

#[test]
fn a_div_that_points_at_an_image_is_a_page_whatever_its_type() {
    let book = Book::new("w", "Free", 3)
        .file("MASTER", "masters/last.png", IMAGE)
        .edit(
            "<fptr FILEID='image3'/>",
            "<fptr FILEID='image3'/><fptr FILEID='masters/last.png'/>",
        )
        .mark("p1", "ORDER='2' ORDERLABEL='ii'")
        .mark("p2", "ORDER='1' ORDERLABEL='i'")
        .mark("p3", "ORDER='3'");
    let clean = viewer_mets(&book);
    assert_eq!(
        (
            count(&clean, "div@TYPE", "page"),
            select(&clean, "div@ORDERLABEL")
        ),
        (3, vec!["i".into(), "ii".into()])
    );
    for kind in [
        "TYPE='normalPage'",
        "TYPE='np:page'",
        "TYPE='CONTENT_PAGE'",
        "TYPE='object'",
        "TYPE='FILE'",
        "",
    ] {
        assert_eq!(
            viewer_mets(&book.clone().edit("TYPE='page'", kind)),
            clean,
            "{kind}"
        );
    }
}

#[test]
fn sibling_divs_with_one_order_are_one_page() {
    let book = Book::new("w", "Free", 2)
        .mark("p1", "ORDER='1'")
        .mark("p2", "ORDER='2'");
    let apart = (1..=2).fold(book.clone().edit("TYPE='page'", ""), |book, n| {
        book.edit(
            &format!("<fptr FILEID='text{n}'/>"),
            &format!("</div><div ORDER='{n}'><fptr FILEID='text{n}'/>"),
        )
    });
    let apart = viewer_mets(&apart);
    let clean = viewer_mets(&book);
    assert_eq!(count(&apart, "div@TYPE", "page"), 2);
    assert_eq!(select(&apart, "FLocat@href"), select(&clean, "FLocat@href"));
}

#[test]
fn link_groups_and_areas_give_sections_their_pages() {
    let group = "<smLinkGrp><smLocatorLink href='#a' label='from'/><smLocatorLink href='#p3' label='to'/>\
                 <smArcLink from='from' to='to'/></smLinkGrp>";
    let areas = "<div TYPE='article' LABEL='By area'><fptr><seq><area FILEID='text1' BETYPE='IDREF' BEGIN='b'/>\
                 <area FILEID='image2' SHAPE='RECT' COORDS='0,0,9,9'/></seq></fptr></div>";
    let book = Book::new("w", "Free", 3)
        .add("work", areas)
        .add("work", "<div ID='a' TYPE='article' LABEL='By group'/>");
    let mets = viewer_mets(&book.add("links", group));
    assert_eq!(
        (pages_of(&mets, "By area"), pages_of(&mets, "By group")),
        (vec!["1".into(), "2".into()], vec!["3".into()])
    );
}

/// A grey TIFF of 20 by 10 pixels for each shade, with this resolution across and down.
fn tiff(shades: &[u8], [across, down]: [u32; 2]) -> Vec<u8> {
    let mut bytes = b"II*\0".to_vec();
    for shade in shades {
        let start = bytes.len() as u32 + 4;
        bytes.extend((start + 216).to_le_bytes());
        bytes.extend([*shade; 200]);
        bytes.extend([across, 1, down, 1].into_iter().flat_map(u32::to_le_bytes));
        let numbers = [
            (256, 20),
            (257, 10),
            (258, 8),
            (259, 1),
            (262, 1),
            (273, start),
            (278, 10),
            (279, 200),
        ];
        let fractions = [(282, start + 200), (283, start + 208)];
        bytes.extend(10u16.to_le_bytes());
        for (kind, (tag, value)) in numbers
            .map(|entry| (4, entry))
            .into_iter()
            .chain(fractions.map(|entry| (5, entry)))
        {
            bytes.extend([tag, kind].into_iter().flat_map(u16::to_le_bytes));
            bytes.extend([1, value].into_iter().flat_map(u32::to_le_bytes));
        }
    }
    bytes.extend([0; 4]);
    bytes
}

#[test]
fn a_multi_page_tiff_is_a_page_for_each_image_with_square_pixels() {
    let book = Book::new("w", "Free", 1)
        .edit("1.png", "1.tif")
        .beside("1.tif", tiff(&[20, 120, 220], [200, 100]));
    let (_site, server) = Site::serving(&book);
    for (page, shade) in [(1, 20), (2, 120), (3, 220)] {
        let image = server
            .get(&format!("/works/w/pages/{page}/default.jpg"))
            .image();
        assert!(
            image.dimensions() == (20, 20) && image.get_pixel(9, 9).0[0].abs_diff(shade) < 5,
            "{page}"
        );
    }
    assert_eq!(server.get("/works/w/pages/4/default.jpg").status, 404);
}

#[test]
fn a_tiff_that_breaks_off_between_its_pages_gets_a_finding() {
    let whole = tiff(&[20, 120, 220], [1, 1]);
    let (site, server) = Site::serving(
        &Book::new("w", "Free", 1)
            .edit("1.png", "1.tif")
            .beside("1.tif", &whole[..whole.len() - 200]),
    );
    assert_eq!(
        server
            .get("/works/w/pages/2/default.jpg")
            .image()
            .dimensions(),
        (20, 10)
    );
    assert_eq!(server.get("/works/w/pages/3/default.jpg").status, 200);
    eventually("the finding", || {
        codes(&site.status("w"))
            .contains(&"image-unreadable")
            .then_some(())
    });
}

#[test]
fn every_image_of_a_restricted_tiff_is_closed() {
    let book = Book::new("w", "Free", 2)
        .edit("1.png", "1.tif")
        .beside("1.tif", tiff(&[20, 120], [1, 1]));
    let mut site = Site::new();
    site.set("access.parts", "separate")
        .shelve(&book.chapter("Plates", "Domain", &[1]), "w");
    let server = site.serve();
    let routes = [
        "pages/1/default.jpg",
        "pages/2/default.jpg",
        "pages/3/default.jpg",
        "files/1.tif",
    ];
    assert_eq!(
        routes.map(|route| server.get(&format!("/works/w/{route}")).status),
        [403, 403, 200, 403]
    );
}

#[test]
fn times_in_a_recording_are_chapters() {
    let chapter = |label, begin| {
        format!(
            "<div TYPE='chapter' LABEL='{label}'><fptr><area FILEID='film.mp4' BETYPE='TIME' BEGIN='{begin}' EXTTYPE='TIME' EXTENT='00:00:10'/></fptr></div>"
        )
    };
    let book = Book::new("w", "Free", 0).file("VIDEO", "film.mp4", "stand-in");
    let (_site, server) = Site::serving(&book.add(
        "work",
        &(chapter("Dawn", "00:00:00") + &chapter("Dusk", "00:01:10")),
    ));
    let mets = server.get("/works/w/mets.xml").text();
    assert!(
        select(&mets, "area@BEGIN")
            .iter()
            .any(|begin| begin.starts_with("00:01:10")),
        "{mets}"
    );
    assert!(select(&mets, "fptr@FILEID").contains(&select(&mets, "area@FILEID")[0]));
    // The title card is the first page.
    assert_eq!(
        (pages_of(&mets, "Dawn"), pages_of(&mets, "Dusk")),
        (vec!["2".into()], vec!["3".into()])
    );
    let manifest = server.get("/iiif/w/manifest.json").text();
    assert!(
        manifest.contains("Dusk") && manifest.contains("t=70,80"),
        "{manifest}"
    );
}

#[test]
fn persistent_links_the_chosen_preview_and_the_direction_are_kept() {
    let book = Book::new("w", "Free", 3)
        .mark("work", "CONTENTIDS='urn:nbn:de:0-1 javascript:alert(1)'")
        .mark("p2", "CONTENTIDS='https://id.example/2'")
        .mark("image3", "USE='banner'")
        .edit(">ger<", ">heb<");
    let (_site, server) = Site::serving(&book);
    let mut links = select(&server.get("/works/w/mets.xml").text(), "div@CONTENTIDS");
    links.dedup();
    assert_eq!(
        links,
        [
            &format!("urn:nbn:de:0-1 {BASE}/works/w"),
            "https://id.example/2"
        ]
    );
    assert!(select(&server.get("/works/w/edm.xml").text(), "object@resource")[0].contains("/3/"));
    assert_eq!(
        server.get("/iiif/w/manifest.json").json()["viewingDirection"],
        "right-to-left"
    );
    assert!(server.get("/works/w/read").text().contains("dir=\"rtl\""));
}

#[test]
fn a_iiif_service_gives_an_image() {
    let service =
        "MIMETYPE='application/vnd.kitodo.iiif'><FLocat href='https://images.example/1'/>";
    let (_site, server) = Site::serving(
        &Book::new("w", "Free", 1).edit("><FLocat href='1.png'/>", &format!(" {service}")),
    );
    let edm = server.get("/works/w/edm.xml").text();
    assert!(select(&edm, "isShownBy@resource")[0].starts_with("https://images.example/1/full/"));
    assert_eq!(
        select(&edm, "has_service@resource"),
        ["https://images.example/1"]
    );
}

#[test]
fn a_parents_pdf_is_not_the_volumes_download() {
    let book = Book::new("w", "Free", 1)
        .file("A", "all.pdf", "%PDF")
        .file("B", "own.pdf", "%PDF")
        .volume_of("whole");
    let book = book
        .edit("<div ID='work'", "<fptr FILEID='all.pdf'/><div ID='work'")
        .add("work", "<fptr FILEID='own.pdf'/>");
    let mets = viewer_mets(&book);
    assert!(
        mets.contains("own.pdf") && !mets.contains("all.pdf"),
        "{mets}"
    );
}

#[test]
fn a_year_without_its_newspaper_has_the_whole_calendar() {
    let issue = "<div TYPE='month' ORDERLABEL='1899-04'><div TYPE='day' ORDERLABEL='1899-04-12'>\
                 <div TYPE='issue'><mptr href='https://library.example/issue.xml'/></div></div></div>";
    let year = Book::new("w", "Free", 0)
        .edit(
            "<div ID='work' TYPE='volume'",
            "<div TYPE='newspaper' LABEL='Bote'><mptr href='anchor.xml'/><div TYPE='year'",
        )
        .edit("<!--work--></div>", &format!("{issue}</div></div>"));
    let (_site, server) = Site::serving(&year);
    let kinds = select(&server.get("/works/w/mets.xml").text(), "div@TYPE");
    assert_eq!(kinds[..5], ["newspaper", "year", "month", "day", "issue"]);
    assert!(server.get("/works/w").text().contains("1899"));
}

#[test]
fn an_issue_has_the_calendars_levels_only_if_it_leads_to_its_year() {
    let kinds = |year: &str| {
        let above = format!(
            "<div TYPE='newspaper'><div TYPE='year'><mptr href='{year}'/><div TYPE='month'><div TYPE='day'>"
        );
        let issue = Book::new("w", "Free", 1)
            .edit(
                "<div ID='work' TYPE='volume'",
                &format!("{above}<div TYPE='issue'"),
            )
            .edit("<!--work-->", &"</div>".repeat(4));
        select(&viewer_mets(&issue), "div@TYPE").join(" ")
    };
    assert_eq!(
        kinds("https://library.example/1899.xml"),
        "newspaper year month day issue physSequence page"
    );
    assert_eq!(kinds("1899.xml"), "issue physSequence page");
}

#[test]
fn an_issue_on_the_only_child_dates_the_work() {
    let dated = described(
        "i",
        "Issue",
        "<originInfo><dateIssued>1899-04-12</dateIssued></originInfo>",
    );
    let (_site, server) = Site::serving(
        &Book::new("w", "Free", 1)
            .add("sections", &dated)
            .add("work", "<div TYPE='issue' DMDID='i'/>"),
    );
    assert_eq!(
        select(&server.get("/works/w/dc.xml").text(), "date"),
        ["1899-04-12"]
    );
}

#[test]
fn the_viewer_gets_a_zoomable_image_by_way_of_view_only() {
    let mut wide = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(2000, 20)
        .write_to(&mut wide, image::ImageFormat::Png)
        .unwrap();
    let (_site, server) =
        Site::serving(&Book::new("w", "Free", 1).beside("1.png", wide.into_inner()));
    assert!(
        !select(&server.get("/works/w/mets.xml").text(), "fileGrp@USE").contains(&"MAX".into())
    );
    let viewer = url::Url::parse(server.get("/works/w/view").header("location")).unwrap();
    let given = viewer
        .query_pairs()
        .find(|(_, value)| value.starts_with(BASE))
        .unwrap()
        .1;
    let mets = server.get(&given[BASE.len()..]).text();
    assert!(
        select(&mets, "fileGrp@USE").contains(&"MAX".into()),
        "{mets}"
    );
}

#[test]
fn a_tiff_with_an_image_for_every_page_could_hold_a_closed_page_that_does_not_point_to_it() {
    let book = Book::new("w", "Free", 2).file("MASTER", "all.tif", tiff(&[20, 120], [1, 1]));
    let book = book.edit(
        "<fptr FILEID='image1'/>",
        "<fptr FILEID='image1'/><fptr FILEID='all.tif'/>",
    );
    let mut site = Site::new();
    site.set("access.parts", "separate")
        .shelve(&book.chapter("Plates", "Domain", &[2]), "w");
    let server = site.serve();
    let routes = [
        "pages/1/default.jpg",
        "pages/2/default.jpg",
        "pages/3/default.jpg",
        "files/all.tif",
    ];
    assert_eq!(
        routes.map(|route| server.get(&format!("/works/w/{route}")).status),
        [200, 403, 404, 403]
    );
}
