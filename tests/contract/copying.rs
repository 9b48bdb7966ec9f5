//! Reading without copying.

use crate::support::*;

fn librml(actions: &str) -> String {
    format!(
        "<libRML xmlns='http://librml.org/schema'><item><action type='read' permission='true'/>{actions}</item></libRML>"
    )
}

const NO_DOWNLOAD: &str = "<action type='download' permission='false'/>";

/// Whether the campus gets the first image file of each of these works.
fn copied<const N: usize>(server: &Server, ids: [&str; N]) -> [bool; N] {
    server.catch_up();
    ids.map(|id| {
        server
            .get_from(CAMPUS, &format!("/works/{id}/files/1.png"))
            .status
            == 200
    })
}

#[test]
fn a_work_for_viewing_has_its_reader_tiles_and_player_and_no_larger_image() {
    let mut site = Site::new();
    let recording = std::fs::read(project("tests/fixtures/recordings/counted.mp3")).unwrap();
    let book = Book::new("w", "Domain", 2)
        .with_noise(1, 2000)
        .file("AUDIO", "tone.mp3", recording.clone())
        .file("MASTER", "spare.bin", recording)
        .edit(
            "<fptr FILEID='image2'/>",
            "<fptr FILEID='image2'/><fptr FILEID='tone.mp3'/>",
        );
    site.shelve(&book, "w");
    let server = site.set("access.copying", "view").serve();
    let get = |route: &str| server.get_from(CAMPUS, route);
    for route in [
        "read",
        "pages/1/text.txt",
        "pages/1/alto.xml",
        "files/tone.mp3",
    ] {
        assert_eq!(get(&format!("/works/w/{route}")).status, 200, "{route}");
    }
    for route in [
        "work.pdf",
        "files/1.png",
        "files/alto/1.xml",
        "files/spare.bin",
    ] {
        let refusal = get(&format!("/works/w/{route}"));
        assert!(
            refusal.status == 403 && refusal.text().contains("may not download"),
            "{route}"
        );
    }
    assert_eq!(get("/iiif/w/1/info.json").json()["maxWidth"], 1600);
    assert_eq!(
        get("/iiif/w/1/full/max/0/default.jpg").image().width(),
        1600
    );
    assert_eq!(
        get("/iiif/w/1/512,0,512,512/512,/0/default.jpg")
            .image()
            .width(),
        512
    );
    for size in ["1601,", "pct:100", "^3000,"] {
        assert_eq!(
            get(&format!("/iiif/w/1/full/{size}/0/default.png")).status,
            403
        );
    }
}

#[test]
fn a_share_of_the_pages_holds_for_each_reader_across_servers_and_restarts() {
    let mut site = Site::new();
    site.with_login().shelve(&Book::new("w", "Domain", 39), "w");
    site.shelve(&Book::new("thin", "Domain", 2), "thin");
    let server = site.set("access.copying", "10%").serve();
    let other_server = site.launch();
    let save = |server: &Server, pages: &str| {
        server
            .get_from(CAMPUS, &format!("/works/w/work.pdf?pages={pages}"))
            .status
    };
    let says = |server: &Server, text: &str| {
        server
            .get_from(CAMPUS, "/works/w/read")
            .text()
            .contains(text)
    };
    assert!(says(&server, "you may save 3 pages a day") && says(&server, "you have 3 pages left"));
    let head = client(CAMPUS).head(format!("{}/works/w/work.pdf?pages=7-9", server.url));
    assert_eq!(send(head).status, 200);
    assert_eq!(
        ["1-", "1-4", "1-2", "2", "3-4"].map(|pages| save(&server, pages)),
        [403, 403, 200, 200, 403]
    );
    assert!(says(&other_server, "you have one page left"));

    let statuses = std::thread::scope(|scope| {
        let asked = [
            (&server, "5"),
            (&other_server, "6"),
            (&server, "7"),
            (&other_server, "8"),
        ];
        let threads = asked.map(|(server, page)| scope.spawn(move || save(server, page)));
        threads.map(|thread| thread.join().unwrap())
    });
    assert_eq!(statuses.iter().filter(|status| **status == 200).count(), 1);
    drop((server, other_server));
    let server = site.serve();
    assert_eq!(["9", "1"].map(|pages| save(&server, pages)), [403, 200]);
    assert_eq!(copied(&server, ["w"]), [false]);
    assert_eq!(
        server
            .get_from(CAMPUS, "/works/thin/work.pdf?pages=2")
            .status,
        200
    );

    let save_as = |user, route| {
        server
            .get_with(&server.sign_in(user, "member"), route)
            .status
    };
    assert_eq!(save_as("one", "/works/w/work.pdf?pages=1-3"), 200);
    assert_eq!(save_as("one", "/works/w/work.pdf?pages=4"), 403);
    assert_eq!(save_as("other", "/works/w/work.pdf?pages=4"), 200);
}

#[test]
fn what_is_open_to_everyone_can_be_copied_beside_a_restricted_part() {
    let mut site = Site::new();
    let book = Book::new("w", "Free", 3).chapter("Letter", "Domain", &[3]);
    site.shelve(&book.file("DOWNLOAD", "all.pdf", "%PDF-1.4"), "w");
    let server = site
        .set("access.copying", "view")
        .set("access.parts", "separate")
        .serve();
    let routes = [
        "files/1.png",
        "work.pdf?pages=1-2",
        "pages/3/default.jpg",
        "files/3.png",
        "files/all.pdf",
        "work.pdf?pages=3",
    ];
    let status = |route| server.get_from(CAMPUS, &format!("/works/w/{route}")).status;
    assert_eq!(routes.map(status), [200, 200, 200, 403, 403, 403]);
    let images_in = |from| {
        server
            .get_from(from, "/works/w/work.pdf")
            .text()
            .matches("/DCTDecode")
            .count()
    };
    assert_eq!([CAMPUS, HOME].map(images_in), [2, 2]);
}

#[test]
fn a_denied_download_in_librml_holds_under_any_mapping_and_any_rule() {
    let mut site = Site::new();
    site.shelve(
        &Book::new("w", "", 1).rights("r", &librml(NO_DOWNLOAD)),
        "w",
    );
    let server = site.serve();
    assert_eq!(
        server.statuses(["/works/w/read", "/works/w/files/1.png", "/works/w/work.pdf"]),
        [200, 403, 403]
    );
    assert!(!server.record("w", "mets").contains("work.pdf"));
    drop(server);

    let server = site
        .set("access.terms", "{ 'http://librml.org/schema' = 'domain' }")
        .serve();
    assert_eq!(server.get_from(CAMPUS, "/works/w/read").status, 200);
    assert_eq!(copied(&server, ["w"]), [false]);
    site.ok(&["set", "w", "--rule", "Free"]);
    assert_eq!(copied(&server, ["w"]), [false]);
    assert!(!codes(&site.status("w")).contains(&"decision-outdated"));
    site.ok(&["set", "w", "--copying", "all"]);
    assert_eq!(copied(&server, ["w"]), [true]);
    assert!(server.record("w", "mets").contains("work.pdf"));
}

#[test]
fn a_denial_that_comes_after_a_decision_applies_beside_it() {
    let with = |actions| Book::new("w", "", 1).rights("r", &librml(actions));
    let (site, server) = Site::serving(&with(""));
    site.ok(&["set", "w", "--copying", "all"]);
    site.shelve(&with(NO_DOWNLOAD), "w");
    site.ok(&["sync"]);
    assert_eq!(copied(&server, ["w"]), [false]);
}

#[test]
fn collections_and_decisions_stand_in_for_the_setting_and_no_package_frees_itself() {
    let mut site = Site::new();
    site.set("access.copying", "view").write(
        "metsgate.toml",
        "[collections.gifts]\ncopying = 'all'\n[collections.loans]\nfolder = 'gifts/loans'\ncopying = '10%'\n\
         [collections.own]\nclassification = 'Own'\ncopying = 'all'",
    );
    site.shelve(&Book::new("gift", "Domain", 1), "gifts/gift");
    site.shelve(&Book::new("loan", "Domain", 1), "gifts/loans/loan");
    site.shelve(
        &Book::new("own", "Domain", 1).add("d", "<classification>Own</classification>"),
        "own",
    );
    let server = site.serve();
    assert_eq!(
        copied(&server, ["gift", "loan", "own"]),
        [true, false, false]
    );
    site.write("sheet.csv", "id;copying\ngift;10 %\nown;all\n");
    site.ok(&["set", "--from", "sheet.csv"]);
    assert_eq!(copied(&server, ["gift", "own"]), [false, true]);
    assert_eq!(site.status("gift")["decisions"]["copying"], "10%");
    site.ok(&["unset", "gift", "copying"]);
    assert_eq!(copied(&server, ["gift"]), [true]);
}

#[test]
fn a_limit_that_is_set_reaches_volumes_sharers_and_a_new_id() {
    let site = Site::new();
    site.shelve(&Book::anchor("series", "Domain", &["volume"]), "series");
    site.shelve(
        &Book::new("volume", "Domain", 1).volume_of("series"),
        "volume",
    );
    let sharer = Book::new("sharer", "Domain", 1).mets;
    site.shelve(
        &Book::new("shared", "Domain", 1).beside("other.xml", sharer),
        "shared",
    );
    site.shelve(&Book::new("old", "Domain", 1), "renamed");
    let server = site.serve();
    assert_eq!(copied(&server, ["volume", "sharer", "old"]), [true; 3]);
    site.ok(&["set", "series", "shared", "old", "--copying", "view"]);
    assert_eq!(copied(&server, ["volume", "sharer", "old"]), [false; 3]);
    site.shelve(&Book::new("newer", "Domain", 1), "renamed");
    site.ok(&["sync"]);
    assert_eq!(copied(&server, ["newer"]), [false]);
    site.ok(&["unset", "newer", "copying"]);
    assert_eq!(copied(&server, ["newer"]), [true]);
}

#[test]
fn no_file_that_could_hold_limited_content_is_a_way_around_the_limit() {
    let site = Site::new();
    site.write(
        "metsgate.toml",
        "[collections.own]\nclassification = 'Own'\ncopying = 'view'",
    );
    let whole = Book::anchor("series", "Free", &["volume"]).file("DOWNLOAD", "all.pdf", "%PDF-1.4");
    site.shelve(&whole.add("work", "<fptr FILEID='all.pdf'/>"), "series");
    let volume = |actions| {
        Book::new("volume", "", 1)
            .rights("r", &librml(actions))
            .volume_of("series")
    };
    site.shelve(&volume(""), "volume");
    let limited = Book::new("limited", "Domain", 2)
        .add("d", "<classification>Own</classification>")
        .edit("FILEID='text2'", "FILEID='text1'");
    site.shelve(
        &limited.beside("other.xml", Book::new("sharer", "Free", 1).mets),
        "limited",
    );
    let server = site.serve();
    assert_eq!(copied(&server, ["limited", "sharer"]), [false; 2]);
    assert_eq!(
        server
            .get_from(CAMPUS, "/works/limited/pages/1/text.txt")
            .status,
        403
    );

    assert_eq!(server.statuses(["/works/series/files/all.pdf"]), [200]);
    site.shelve(&volume(NO_DOWNLOAD), "volume");
    site.ok(&["sync"]);
    assert_eq!(server.statuses(["/works/series/files/all.pdf"]), [403]);
}
