use std::fs;

use crate::support::*;

pub fn fixture(name: &str) -> String {
    fs::read_to_string(project("tests/fixtures/mets").join(name)).unwrap()
}

#[test]
fn a_net_work_becomes_viewer_mets() {
    let mut site = Site::new();
    site.set("owner.name", "Archiv")
        .set("sponsor.name", "Fonds")
        .set("links.catalogue", "https://katalog.example/?ppn={ppn}");
    let mets = site.ok(&[
        "convert",
        project("samples/net-literature/BSZ999000001.bag")
            .to_str()
            .unwrap(),
    ]);
    let work = format!("{BASE}/works/BSZ999000001");
    for (what, expected) in [
        (
            "div@TYPE",
            "monograph section section physSequence page page page track",
        ),
        ("fileGrp@USE", "DEFAULT THUMBS DOWNLOAD"),
        (
            "reference",
            &format!(
                "https://katalog.example/?ppn=999000001 http://tidenkalender.example/ {work}/files/data/crawl.warc.gz"
            ),
        ),
        ("presentation", &work),
        ("owner", "Archiv"),
        ("sponsor", "Fonds"),
        ("license", "cc-by"),
        ("namePart", "Musterfrau Marit Platzhalter Paul"),
        ("roleTerm", "aut cre prg"),
        ("dateIssued", "2003"),
        ("scriptTerm", "Latn"),
        ("recordIdentifier", "BSZ999000001"),
    ] {
        assert_eq!(select(&mets, what).join(" "), expected, "{what}");
    }
    assert_eq!(
        select(&mets, "file@MIMETYPE")[3..5],
        ["video/mp4", "image/jpeg"]
    );
}

#[test]
fn a_library_volume_keeps_what_it_has() {
    let site = Site::new();
    site.write("volume.xml", fixture("volume.xml"));
    let ran = site.run(&["convert", "volume.xml"]);
    for (what, expected) in [
        (
            "div@TYPE",
            "multivolume_work volume title_page section physSequence page page track",
        ),
        ("div@ORDERLABEL", "i ii"),
        ("title", "Wege Über Brücken"),
        ("nonSort", "Die "),
        ("name@valueURI", "http://d-nb.info/gnd/000000000"),
        ("roleTerm", "aut"),
        ("languageTerm", "ger"),
        ("fileGrp@USE", "DEFAULT THUMBS FULLTEXT AUDIO DOWNLOAD"),
        (
            "smLink@to",
            "PHYS_0_volume-1 PHYS_1_volume-1 PHYS_2_volume-1",
        ),
        ("mptr@href", "https://library.example/mets?id=set"),
        ("relatedItem@type", "host"),
        ("ownerContact", "mailto:post@library.example"),
        ("reference", "https://library.example/find?id=%5B1%5D"),
        ("license", "cc-by-sa"),
    ] {
        assert_eq!(select(&ran.out, what).join(" "), expected, "{what}");
    }
    assert_eq!(
        select(&ran.out, "FLocat@href")[0],
        "https://library.example/scan%201.jpg"
    );
    assert_eq!(
        ran.err.matches("reference-dangling").count(),
        3,
        "{}",
        ran.err
    );
}

#[test]
fn parts_point_at_each_other_for_as_long_as_both_are_public() {
    let site = Site::new();
    for name in ["anchor.xml", "volume.xml"] {
        drop(site.write(&format!("archive/{name}"), fixture(name)));
    }
    let server = site.serve();
    let pointers = |id: &str| select(&server.record(id, "mets"), "mptr@href");
    assert_eq!(
        pointers("set"),
        [
            format!("{BASE}/works/volume-1/mets.xml"),
            "https://library.example/mets?id=volume-2".into()
        ]
    );
    assert_eq!(pointers("volume-1"), [format!("{BASE}/works/set/mets.xml")]);
    assert!(!server.record("set", "mets").contains("PHYSICAL"));
    site.ok(&["block", "volume-1"]);
    server.catch_up();
    // The whole leads to the blocked volume by a path, so a URL could be a second address of it.
    assert_eq!(pointers("set").len(), 0);
    site.ok(&["unblock", "volume-1"]);
    server.catch_up();
    assert_eq!(pointers("set").len(), 2);
}

#[test]
fn a_restricted_work_names_no_other_server_even_on_campus() {
    let site = Site::new();
    site.write(
        "archive/volume.xml",
        fixture("volume.xml").replace("Open Access", "Domain"),
    );
    let server = site.serve();
    for route in ["", "/mets.xml", "/edm.xml", "/read", "/pages/1/default.jpg"]
        .map(|route| format!("/works/volume-1{route}"))
        .into_iter()
        .chain(["/iiif/volume-1/manifest.json".into()])
    {
        let answer = server.get_from(CAMPUS, &route);
        assert!(
            answer.status == 200 && !answer.text().contains("https://library.example"),
            "{route}"
        );
    }
}

#[test]
fn a_closed_work_shows_no_contents_tei_header_or_archived_copy() {
    let mut site = Site::new();
    let supplement = r#"<div TYPE="additional"><mptr l:href="https://library.example/more"/></div><div ID="front""#;
    for (rule, is_shown) in [("Free", true), ("Domain", false)] {
        let volume = fixture("volume.xml")
            .replace("Open Access", rule)
            .replace(r#"<div ID="front""#, supplement);
        site.write("volume.xml", volume);
        let kinds = select(&site.ok(&["convert", "volume.xml"]), "div@TYPE");
        assert_eq!(
            ["title_page", "additional"].map(|kind| kinds.contains(&kind.into())),
            [is_shown; 2],
            "{kinds:?}"
        );
    }

    let copy = "<mods><location><url displayLabel='archived'>https://mirror.example/w</url></location></mods>";
    site.write(
        "net.xml",
        format!("<mets><dmdSec ID='d'><mdWrap><xmlData>{copy}</xmlData></mdWrap></dmdSec></mets>"),
    );
    site.write("codex.xml", fixture("tei-header.xml"));
    for (rule, is_shown) in [("free", true), ("domain", false)] {
        site.set("access.missing", rule);
        for (file, mark) in [("codex.xml", "teiHeader"), ("net.xml", "mirror.example")] {
            assert_eq!(
                site.ok(&["convert", file]).contains(mark),
                is_shown,
                "{file} under {rule}"
            );
        }
    }
}

#[test]
fn a_preservation_package_has_pages_and_downloads_and_its_nested_mets_is_no_work() {
    let site = Site::new();
    site.write("archive/aip/METS.xml", fixture("preservation-mets2.xml"));
    site.write(
        "archive/aip/representations/one/METS.xml",
        "<mets OBJID='nested'/>",
    );
    for name in [
        "scan 10.png",
        "scan 9.png",
        "scan 9-0f0e0d0c-0000-4000-8000-000000000001.png",
        "U\u{308}bersicht.pdf",
        "Thumbs.db",
    ] {
        site.write(&format!("archive/aip/objects/{name}"), bag::IMAGE);
    }
    site.write("archive/__MACOSX/._mets.xml", "junk");
    let server = site.serve();
    let id = server.ids("");
    assert!(id.starts_with("hdl_1_2-") && !id.contains(' ') && codes(&site.status(&id)).is_empty());
    let mets = server.record(&id, "mets");
    assert_eq!(
        select(&mets, "div@LABEL"),
        ["Field notes", "scan 9", "scan 10"]
    );
    assert_eq!(
        ["namePart", "typeOfResource", "dateIssued"].map(|what| select(&mets, what).join(" ")),
        ["Sample Sam", "still image", "1999"]
    );
    assert_eq!(
        server
            .get(select(&mets, "FLocat@href").last().unwrap())
            .header("content-type"),
        "application/pdf"
    );
    assert_eq!(
        select(&server.record(&id, "edm"), "type").last().unwrap(),
        "IMAGE"
    );
}

#[test]
fn a_tei_header_is_kept_and_a_missing_title_has_a_stand_in() {
    let mut site = Site::new();
    site.set("access.missing", "free")
        .write("codex.xml", fixture("tei-header.xml"));
    let mets = site.ok(&["convert", "codex.xml"]);
    assert_eq!(
        (
            select(&mets, "title"),
            select(&mets, "mdWrap@MDTYPE")[1].as_str()
        ),
        (vec!["Codex & Co.".into(); 2], "TEIHDR")
    );
    site.write("bare.xml", "<mets/>");
    let ran = site.run(&["convert", "bare.xml", "--format", "oai_dc"]);
    assert!(select(&ran.out, "title") == ["bare"] && ran.err.contains("title-missing"));
}

#[test]
fn profile_2_2_gives_its_facts_environments_and_contents() {
    let site = Site::new();
    let mut tree = Bag::new("", "").file("", "data/source.zip", "PK").tree();
    tree.insert("metadata.xml".into(), fixture("profile-2.2.xml").into());
    let listing = "<fileMap><dir name='source.zip' type='root'><dir name='texte'><file name='eins.txt'><filesize>2500</filesize></file></dir></dir></fileMap>";
    tree.insert("structMD.xml".into(), listing.into());
    bag::write(&tree, &site.path("archive/old.tar.gz"));
    let page = site.serve().get("/works/old-shape").text();
    for fact in [
        "Muster, Märta",
        "Musterarchiv",
        ">ZIP Format",
        "PRONOM/x-fmt/263",
        ">Lesegerät <",
        "Musterwerk",
        ">Rechenknecht 3<",
        "texte/",
        "eins.txt",
        "2.5\u{a0}kB",
    ] {
        assert!(page.contains(fact), "{fact}");
    }
    assert_eq!(
        codes(&site.status("old-shape")),
        ["premis-digest-differs", "europeana-refuses"]
    );
}

#[test]
fn mets_gives_the_same_record_however_it_was_saved() {
    let site = Site::new();
    let clean = fixture("volume.xml");
    let convert = |bytes: &[u8]| {
        site.write("volume.xml", bytes);
        site.ok(&["convert", "volume.xml"])
    };
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let legacy = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let expected = convert(clean.as_bytes());
    for (name, bytes) in [
        ("byte-order mark", format!("\u{feff}{clean}").into_bytes()),
        (
            "UTF-16",
            utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        ),
        (
            "UTF-16 without a mark",
            utf16(&clean.replace("UTF-8", "UTF-16"), u16::to_be_bytes),
        ),
        (
            "declared code page",
            legacy(&clean.replace("UTF-8", "ISO-8859-1")),
        ),
        ("undeclared code page", legacy(&clean)),
        (
            "UTF-8 declared as a code page",
            clean.replace("UTF-8", "windows-1252").into(),
        ),
        ("CRLF", clean.replace('\n', "\r\n").into()),
        (
            "blank lines and padding",
            format!("\n \n{clean}\u{1a}\0").into(),
        ),
        (
            "decomposed",
            clean
                .replace('ä', "a\u{308}")
                .replace('Ü', "U\u{308}")
                .into(),
        ),
        (
            "another prefix",
            clean
                .replace("<m:", "<MODS:")
                .replace("</m:", "</MODS:")
                .replace("xmlns:m=", "xmlns:MODS=")
                .into(),
        ),
        (
            "a harmless DOCTYPE",
            clean
                .replace("<mets ", "<!DOCTYPE mets SYSTEM \"mets.dtd\"><mets ")
                .into(),
        ),
    ] {
        assert!(convert(&bytes) == expected, "{name}");
    }
}

#[test]
fn an_empty_mets_file_is_named_as_empty() {
    let site = Site::new();
    for (file, package) in [
        ("folder/metadata.xml", "folder"),
        ("loose.xml", "loose.xml"),
    ] {
        site.write(file, "");
        let ran = site.run(&["convert", package]);
        assert!(
            ran.code == 1 && ran.err.contains(".xml:1: it is empty"),
            "{}",
            ran.err
        );
    }
}

#[test]
fn the_id_comes_from_the_first_source_that_has_one() {
    let site = Site::new();
    let recorded = Bag::new("object", "Free").mods(
        "<mods:recordInfo><mods:recordIdentifier>record</mods:recordIdentifier></mods:recordInfo>",
    );
    for (bag, name, id) in [
        (&recorded, "BSZ123X.bag.zip", "BSZ123X"),
        (&recorded, "x", "record"),
        (&Bag::new("object", "Free"), "y", "object"),
        (&Bag::new("", "Free"), "name.bag.tar", "name"),
    ] {
        assert_eq!(
            select(
                &site.ok(&["convert", site.put(bag, name).to_str().unwrap()]),
                "mets@OBJID"
            ),
            [id]
        );
    }
}
