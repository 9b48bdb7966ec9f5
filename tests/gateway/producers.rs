//! How producers lay out their packages. Each package is invented, in the shape of a real one.

use crate::support::bag::{IMAGE, Tree};
use crate::support::book::{condition, described, wrapped};
use crate::support::*;

fn page_count(server: &Server, id: &str) -> usize {
    let mets = server.get(&format!("/works/{id}/mets.xml")).text();
    select(&mets, "div@TYPE")
        .iter()
        .filter(|kind| *kind == "page")
        .count()
}

#[track_caller]
fn assert_is_sound(site: &Site, server: &Server, id: &str, pages: usize) {
    assert_eq!(codes(&site.status(id)), [""; 0], "{id}");
    assert_eq!(page_count(server, id), pages, "{id}");
    assert_eq!(
        server
            .get(&format!("/works/{id}/pages/{pages}/default.jpg"))
            .image()
            .width(),
        48,
        "{id}"
    );
}

/// A package whose METS lists only those of its two representations. `rights` is named by the second's div.
fn e_ark(id: &str, rights: &str) -> Tree {
    let representation = |ending: &str| {
        let file = |n| format!("<file ID='f{n}'><FLocat href='data/{n}.{ending}'/></file>");
        let page = |n| format!("<div TYPE='page'><fptr FILEID='f{n}'/></div>");
        format!(
            "<mets><fileSec><fileGrp USE='data'>{}{}</fileGrp></fileSec>\
             <structMap TYPE='PHYSICAL'><div>{}{}</div></structMap></mets>",
            file(1),
            file(2),
            page(1),
            page(2)
        )
    };
    let mets = format!(
        "<mets OBJID='{id}'>{}<amdSec>{}</amdSec><structMap TYPE='PHYSICAL' LABEL='CSIP'><div>\
         <div LABEL='Metadata' DMDID='d'/><div><mptr href='representations/a-text/METS.xml'/></div>\
         <div ADMID='r'><mptr href='./representations/scans/METS.xml'/></div></div></structMap></mets>",
        described(
            "d",
            "Talbote",
            &format!(
                "<language><languageTerm>ger</languageTerm></language>{}",
                condition("Free")
            )
        ),
        wrapped("rightsMD", "r", rights),
    );
    let mut tree = Tree::from([("METS.xml".into(), mets.into())]);
    tree.insert(
        "representations/a-text/METS.xml".into(),
        representation("xml").into(),
    );
    tree.insert(
        "representations/scans/METS.xml".into(),
        representation("png").into(),
    );
    for n in 1..=2 {
        tree.insert(format!("representations/scans/data/{n}.png"), IMAGE.into());
        let alto =
            format!("<alto><Page><TextLine><String CONTENT='Seite{n}'/></TextLine></Page></alto>");
        tree.insert(format!("representations/a-text/data/{n}.xml"), alto.into());
    }
    tree
}

#[test]
fn the_representations_of_an_e_ark_package_are_its_pages_and_their_restrictions_close_it() {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    bag::write(&e_ark("folder", ""), &site.path("archive/folder"));
    bag::write(&e_ark("packed", ""), &site.path("archive/packed.zip"));
    bag::write(
        &e_ark("closed", &condition("Blocked")),
        &site.path("archive/closed"),
    );
    let server = site.serve();
    for id in ["folder", "packed"] {
        assert_is_sound(&site, &server, id, 2);
        assert_eq!(
            server.get(&format!("/works/{id}/pages/2/text.txt")).text(),
            "Seite2\n"
        );
    }
    assert_eq!(site.status("closed")["state"], "withheld");
}

#[test]
fn files_are_found_by_a_servers_path_and_in_rosettas_streams() {
    let site = Site::new();
    let shapes = [
        (
            "goobi",
            "a/goobi_mets.xml",
            "file:///opt/export/goobi_media/",
            "a/goobi_media",
        ),
        (
            "princeton",
            "b/book.mets",
            "file:///srv/scans/",
            "b/srv/scans",
        ),
        ("rosetta", "c/content/mets.xml", "", "c/content/streams"),
        ("deposit", "d/content/ie1.xml", "", "d/content/streams"),
    ];
    for (id, mets, prefix, folder) in shapes {
        let book = Book::new(id, "Free", 2).edit("href='", &format!("href='{prefix}"));
        site.write(&format!("archive/{mets}"), &book.mets);
        for (path, bytes) in &book.files {
            site.write(&format!("archive/{folder}/{path}"), bytes);
        }
    }
    let server = site.serve();
    for (id, ..) in shapes {
        assert_is_sound(&site, &server, id, 2);
    }
}

#[test]
fn a_placeholder_is_no_identifier() {
    let site = Site::new();
    for (name, placeholder) in [("taufen", "-1"), ("ehen", "-1"), ("tote", "null")] {
        site.shelve(&Book::titled(placeholder, name, "Free", 1), name);
    }
    assert_eq!(site.serve().ids(""), "ehen taufen tote");
}

#[test]
fn previews_and_colour_charts_are_no_pages_and_no_loss() {
    let undeclared = |id| {
        Book::new(id, "Free", 2)
            .edit("TYPE='page'", "TYPE='object'")
            .edit("physSequence", "group")
    };
    let as_thumbnail = "<fileSec><fileGrp USE='thumbnail'><file ID='small'><FLocat href='1.png'/></file></fileGrp>";
    let books = [
        (
            "sobek",
            Book::new("sobek", "Free", 2)
                .file("A", "1thm.png", IMAGE)
                .file("A2", "1.QC.png", IMAGE),
        ),
        (
            "chart",
            undeclared("chart").file("colorProfile", "chart.png", IMAGE),
        ),
        (
            "pdf",
            undeclared("pdf").file("A", "all.thumbnail.png", IMAGE),
        ),
        ("twice", undeclared("twice").edit("<fileSec>", as_thumbnail)),
        (
            "sizes",
            undeclared("sizes")
                .file("web", "web-1.png", IMAGE)
                .edit(
                    "<fptr FILEID='image1'/>",
                    "<fptr FILEID='image1'/><fptr FILEID='web-1.png'/>",
                )
                .edit(
                    "<div ID='p1'",
                    "<div TYPE='medium'><fptr FILEID='web-1.png'/></div><div ID='p1'",
                ),
        ),
    ];
    let site = Site::new();
    for (id, book) in &books {
        site.shelve(book, id);
    }
    let server = site.serve();
    for (id, _) in books {
        assert_is_sound(&site, &server, id, 2);
    }
}

#[test]
fn blocks_of_a_pages_layout_are_no_sections() {
    let block = |kind| {
        format!(
            "<div TYPE='{kind}'><fptr><area FILEID='text1' BETYPE='IDREF' BEGIN='b'/></fptr></div>"
        )
    };
    let divs = format!(
        "<div TYPE='FRONT'>{}</div><div TYPE='MAIN'><div TYPE='CHAPTER' LABEL='Vom Holz'>{}{}</div></div>",
        block("STATEMENT"),
        block("Footnote"),
        block("TITLE' LABEL='Vom Holze")
    );
    let (_site, server) = Site::serving(&Book::new("w", "Free", 1).add("work", &divs));
    let mets = server.get("/works/w/mets.xml").text();
    assert_eq!(
        select(&mets, "div@TYPE"),
        ["volume", "chapter", "physSequence", "page"]
    );
}

#[test]
fn contents_that_stand_only_in_a_file_are_a_finding() {
    let (site, _server) =
        Site::serving(&Book::new("w", "Free", 1).file("toc", "toc/contents.xml", "<TEI.2/>"));
    assert_eq!(codes(&site.status("w")), ["sections-unused"]);
}

#[test]
fn a_damaged_zip_that_a_mets_lists_is_that_works_file_and_is_not_served() {
    let whole = bag::pack(
        &Tree::from([("notes.txt".into(), "Notizen".into())]),
        "a.zip",
    )
    .unwrap();
    let (site, server) = Site::serving(&Book::new("w", "Free", 1).file(
        "DOWNLOAD",
        "all.zip",
        &whole[..whole.len() / 2],
    ));
    assert_eq!(codes(&site.status("w")), ["file-damaged"]);
    let entries: Vec<serde_json::Value> =
        serde_json::from_str(&site.ok(&["status", "--json"])).unwrap();
    assert_eq!(entries.len(), 1, "{entries:?}");
    assert_eq!(
        server.statuses(["/works/w", "/works/w/files/all.zip"]),
        [200, 404]
    );
}

#[test]
fn a_context_without_permissions_is_not_understood_until_it_is_mapped() {
    const NAMESPACE: &str = "http://cosimo.stanford.edu/sdr/metsrights/";
    let book = |id, permissions| {
        let context = format!("<Context CONTEXTCLASS='OTHER'>{permissions}</Context>");
        Book::new(id, "", 1).rights(
            "r",
            &format!("<RightsDeclarationMD xmlns='{NAMESPACE}'>{context}</RightsDeclarationMD>"),
        )
    };
    let site = Site::new();
    site.shelve(&book("policy", ""), "policy");
    site.shelve(&book("others", "<Permissions DISPLAY='true'/>"), "others");
    assert_eq!(site.states(["policy", "others"]), ["withheld"; 2]);
    site.write(
        "metsgate.toml",
        format!("[access.terms]\n'{NAMESPACE}' = 'free'"),
    );
    assert_eq!(site.states(["policy", "others"]), ["open", "withheld"]);
}

#[test]
fn a_package_that_is_cut_off_keeps_its_rule_although_another_lists_it() {
    let site = Site::new();
    site.shelve(&Book::new("x", "Free", 1), "old");
    let lister = Book::new("lister", "Free", 1).add(
        "groups",
        "<fileGrp><file ID='z'><FLocat href='x.zip'/></file></fileGrp>",
    );
    site.shelve(&lister, "shelf");
    let packed = site.shelve(&Book::new("x", "Blocked", 1), "shelf/x.zip");
    assert_eq!(site.states(["x"]), ["withheld"]);
    let whole = std::fs::read(&packed).unwrap();
    std::fs::write(&packed, &whole[..whole.len() / 2]).unwrap();
    assert_eq!(site.run(&["sync"]).code, 1);
    assert_eq!(
        site.serve().statuses(["/works/x", "/works/x/files/1.png"]),
        [404, 404]
    );
}

/// A free E-ARK package. Each representation has a METS whose only div points to the group of these files.
fn with_representations(representations: &[(&str, &[&str])]) -> Tree {
    let mut tree = Tree::new();
    let mut divs = String::new();
    for (name, paths) in representations {
        let mut files = String::new();
        for path in *paths {
            files.push_str(&format!(
                "<file ID='f{path}'><FLocat href='data/{path}'/></file>"
            ));
            // A block would also find another file of the same bytes.
            tree.insert(
                format!("representations/{name}/data/{path}"),
                [IMAGE, path.as_bytes()].concat(),
            );
        }
        let mets = format!(
            "<mets><!--sections--><fileSec><fileGrp ID='g'>{files}</fileGrp></fileSec>\
             <structMap TYPE='PHYSICAL'><div><div LABEL='Data'><fptr FILEID='g'/></div></div></structMap></mets>"
        );
        tree.insert(format!("representations/{name}/METS.xml"), mets.into());
        divs.push_str(&format!(
            "<div><mptr href='representations/{name}/METS.xml'/></div>"
        ));
    }
    let mets = format!(
        "<mets OBJID='w'>{}<structMap TYPE='PHYSICAL'><div><div LABEL='Metadata' DMDID='d'/>{divs}</div></structMap></mets>",
        described("d", "Talbote", &condition("Free"))
    );
    tree.insert("METS.xml".into(), mets.into());
    tree
}

#[test]
fn a_blocked_page_is_closed_in_every_representation() {
    let site = Site::new();
    let tree = with_representations(&[
        ("a", &["s_1_m.png", "s_2_m.png"]),
        ("b", &["s_1_u.jpg", "s_2_u.jpg"]),
        ("c", &["book.pdf"]),
    ]);
    bag::write(&tree, &site.path("archive/w"));
    site.ok(&["sync"]);
    site.ok(&["block", "w", "--pages", "2"]);
    let server = site.serve();
    assert_eq!(page_count(&server, "w"), 2);
    let status = |path: &str| {
        server
            .get(&format!("/works/w/files/representations/{path}"))
            .status
    };
    let files = [
        "a/data/s_1_m.png",
        "a/data/s_2_m.png",
        "b/data/s_2_u.jpg",
        "c/data/book.pdf",
    ];
    assert_eq!(files.map(status), [200, 403, 403, 403]);
}

#[test]
fn no_decision_lifts_a_representations_own_rule_or_serves_its_superseded_description() {
    let with_sections = |sections: &str| {
        let mut tree = with_representations(&[("a", &["1.png", "old.xml"])]);
        tree.insert("representations/a/data/old.xml".into(), "<mods/>".into());
        let mets = tree.get_mut("representations/a/METS.xml").unwrap();
        *mets = String::from_utf8_lossy(mets)
            .replace("<!--sections-->", sections)
            .into();
        let site = Site::new();
        bag::write(&tree, &site.path("archive/w"));
        site.ok(&["sync"]);
        site
    };
    let blocked = with_sections(&described("own", "Scans", &condition("Blocked")));
    blocked.ok(&["set", "w", "--rule", "Free"]);
    assert_eq!(blocked.states(["w"]), ["withheld"]);

    let superseded =
        with_sections("<dmdSec ID='o' STATUS='SUPERSEDED'><mdRef href='data/old.xml'/></dmdSec>");
    let files = [
        "/works/w/files/representations/a/data/1.png",
        "/works/w/files/representations/a/data/old.xml",
    ];
    assert_eq!(superseded.serve().statuses(files), [200, 404]);
}

#[test]
fn the_preview_of_a_blocked_file_is_closed_with_it() {
    let site = Site::new();
    let book = Book::new("w", "Free", 0)
        .file("A", "photo.png", IMAGE)
        .file("B", "deed.pdf", "%PDF-")
        .file("C", "deed_preview.png", IMAGE)
        .add(
            "work",
            "<div><fptr FILEID='deed.pdf'/><fptr FILEID='deed_preview.png'/></div>",
        );
    site.shelve(&book, "w");
    site.ok(&["sync"]);
    site.ok(&["block", "w", "--file", "deed.pdf"]);
    assert_eq!(
        site.serve().get("/works/w/files/deed_preview.png").status,
        403
    );
}

#[test]
fn a_page_shows_the_image_that_its_div_names_with_or_without_an_ending() {
    let larger = Book::new("plate", "Free", 1).with_noise(1, 100).files["1.png"].clone();
    let book = Book::new("w", "Free", 2)
        .file("PLATES", "plates/1.png", larger)
        .edit("href='2.png'", "href='FL2'")
        .beside("FL2", IMAGE);
    let (_site, server) = Site::serving(&book);
    for page in [1, 2] {
        assert_eq!(
            server
                .get(&format!("/works/w/pages/{page}/default.jpg"))
                .image()
                .width(),
            48
        );
    }
}

#[test]
fn a_rosetta_deposit_is_read_in_a_zip() {
    let book = Book::new("w", "Free", 1).edit("href='", "href='file://localhost/storage/");
    let mut tree = Tree::from([
        ("dc.xml".into(), "<record/>".into()),
        ("content/ie1.xml".into(), book.mets.into()),
    ]);
    for (path, bytes) in book.files {
        tree.insert(format!("content/streams/{path}"), bytes);
    }
    let site = Site::new();
    bag::write(&tree, &site.path("archive/deposit.zip"));
    assert_is_sound(&site, &site.serve(), "w", 1);
}

#[test]
fn an_empty_mets_of_a_representation_fails_its_package() {
    let mut tree = with_representations(&[("a", &["1.png"])]);
    tree.insert("representations/a/METS.xml".into(), Vec::new());
    let site = Site::new();
    bag::write(&tree, &site.path("archive/w"));
    let checked = site.run(&["check", "archive"]);
    assert_eq!(checked.code, 1);
    assert!(
        checked
            .out
            .contains("representations/a/METS.xml:1: it is empty"),
        "{}",
        checked.out
    );
}

#[test]
fn a_reel_and_a_validated_copy_are_called_by_products() {
    let site = Site::new();
    let mets = |id: &str| Book::new(id, "Free", 0).mets;
    let validated = |id: &str| mets(id).replacen('\n', "<metsHdr RECORDSTATUS='Validated'/>", 1);
    let reel = mets("reel").replace("<mets ", "<mets TYPE='urn:ndnp:mets:microfilmReel' ");
    site.write("archive/batch/issue.xml", mets("issue"));
    site.write("archive/batch/issue_1.xml", validated("copy"));
    site.write("archive/batch/alone_1.xml", validated("alone"));
    site.write("archive/batch/reel.xml", reel);
    site.ok(&["sync"]);
    let is_by_product = |id| codes(&site.status(id)).contains(&"by-product");
    assert_eq!(
        ["issue", "copy", "alone", "reel"].map(is_by_product),
        [false, true, false, true]
    );
}

#[test]
fn an_unfilled_label_is_no_title() {
    let untitled =
        Book::titled("w", "", "Free", 1).mark("work", "LABEL='DOCUMENT_TITLE_PLACEHOLDER'");
    let site = Site::new();
    site.shelve(&untitled, "w");
    site.ok(&["sync"]);
    assert_eq!(site.status("w")["title"], "w");
}
