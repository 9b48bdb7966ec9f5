use std::fs;
use std::io::Cursor;

use image::RgbImage;

use crate::support::*;

const COLOURS: [[u8; 3]; 4] = [[200, 40, 40], [40, 160, 60], [20, 30, 120], [255, 255, 255]];

/// Whether the four quarters have these colours, in reading order.
fn has_quarters(image: &RgbImage, colours: [[u8; 3]; 4]) -> bool {
    colours
        .iter()
        .zip([(1, 1), (3, 1), (1, 3), (3, 3)])
        .all(|(colour, (x, y))| {
            image
                .get_pixel(image.width() * x / 4, image.height() * y / 4)
                .0
                .iter()
                .zip(colour)
                .all(|(found, wanted)| found.abs_diff(*wanted) <= 8)
        })
}

fn master(width: u32, height: u32) -> Vec<u8> {
    let image = RgbImage::from_fn(width, height, |x, y| {
        COLOURS[(y * 2 / height * 2 + x * 2 / width) as usize].into()
    });
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn with_image(id: &str, name: &str, bytes: Vec<u8>) -> Bag {
    Bag {
        files: Vec::new(),
        ..Bag::new(id, "Free")
    }
    .file("screenshot", &format!("data/{name}"), bytes)
}

#[test]
fn every_flavour_of_master_gives_the_same_upright_picture() {
    let site = Site::new();
    let names: Vec<_> = fs::read_dir(project("tests/fixtures/images"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    for (number, name) in names.iter().enumerate() {
        let bytes = fs::read(project("tests/fixtures/images").join(name)).unwrap();
        site.put(
            &with_image(name, name, bytes),
            &format!("{number}{}", FORMS[number % FORMS.len()]),
        );
    }
    let server = site.serve();
    assert!(names.len() >= 20);
    for name in &names {
        let image = server
            .get(&format!("/works/{name}/pages/1/default.jpg"))
            .image();
        let colours = if name.starts_with("bilevel") {
            [[0; 3], [0; 3], [0; 3], [255; 3]]
        } else {
            COLOURS
        };
        assert!(
            image.dimensions() == (48, 32) && has_quarters(&image, colours),
            "{name}"
        );
    }
}

#[test]
fn an_image_that_cannot_be_decoded_gives_a_placeholder_and_a_finding() {
    let cut = |name: &str| {
        let bytes = fs::read(project("tests/fixtures/images").join(name)).unwrap();
        with_image(name, name, bytes[..bytes.len() * 3 / 4].into())
    };
    let mut huge = fs::read(project("tests/fixtures/images/rgb-progressive.jpg")).unwrap();
    let frame = huge
        .windows(2)
        .position(|marker| marker == [0xff, 0xc2])
        .unwrap();
    huge[frame + 5..frame + 9].fill(0xfe);
    let bags = [
        cut("rgb-progressive.jpg"),
        cut("rgb.jp2"),
        cut("rgb.png"),
        cut("rgb-odd-predictor.tif"),
        with_image("text", "a.tif", b"no image".into()),
        with_image("huge", "a.jpg", huge),
    ];
    let site = Site::with(&bags);
    let server = site.serve();
    for Bag { id, .. } in &bags {
        assert!(
            server
                .get(&format!("/works/{id}/pages/1/thumb.jpg"))
                .image()
                .width()
                <= 150
        );
        assert_eq!(codes(&site.status(id)), ["image-unreadable"], "{id}");
    }
    assert!(
        site.status("huge")["findings"]
            .to_string()
            .contains("250 million")
    );
}

#[test]
fn a_master_is_decoded_once_however_many_ask_for_pages_or_tiles() {
    let site = Site::with(&[with_image("w", "a.png", master(1700, 400))]);
    let server = site.serve();
    let at_once = |route: &(dyn Fn(u32) -> String + Sync)| {
        std::thread::scope(|scope| {
            let server = &server;
            let asking: Vec<_> = (0..12)
                .map(|number| scope.spawn(move || server.get(&route(number)).image().dimensions()))
                .collect();
            asking
                .into_iter()
                .map(|answer| answer.join().unwrap())
                .collect::<Vec<_>>()
        })
    };
    let sizes = at_once(&|number| {
        format!(
            "/works/w/pages/1/{}.jpg",
            if number % 2 == 0 { "default" } else { "thumb" }
        )
    });
    assert_eq!(sizes, [(1600, 376), (150, 35)].repeat(6));
    assert!(
        server
            .staff("/metrics")
            .contains("metsgate_image_decodes_total 1\n")
    );
    assert_eq!(
        at_once(&|number| format!("/iiif/w/1/{},0,128,128/64,/0/default.jpg", number * 128)),
        [(64, 64); 12]
    );
    assert!(
        server
            .staff("/metrics")
            .contains("metsgate_image_decodes_total 2\n")
    );
}

#[test]
fn iiif_cuts_scales_turns_and_refuses_as_level_2_says() {
    let site = Site::with(&[with_image("w", "a.png", master(600, 400))]);
    let server = site.serve();
    let [red, green, blue, white] = COLOURS;
    for (request, size, colours) in [
        ("full/max/0/default.jpg", (600, 400), COLOURS),
        ("square/100,/0/color.png", (100, 100), COLOURS),
        ("300,0,9999,200/,50/0/default.jpg", (75, 50), [green; 4]),
        (
            "pct:0,50,100,50/pct:10/0/default.png",
            (60, 20),
            [blue, white, blue, white],
        ),
        (
            "full/!90,90/90/default.jpg",
            (60, 90),
            [blue, red, white, green],
        ),
        (
            "full/60,60/!0/default.jpg",
            (60, 60),
            [green, red, white, blue],
        ),
        (
            "290,190,20,20/%5E80,/180/default.png",
            (80, 80),
            [white, blue, green, red],
        ),
        (
            "full/60,/0/bitonal.png",
            (60, 40),
            [[0; 3], [0; 3], [0; 3], white],
        ),
    ] {
        let image = server.get(&format!("/iiif/w/1/{request}")).image();
        assert!(
            image.dimensions() == size && has_quarters(&image, colours),
            "{request}"
        );
    }
    for request in [
        "full/601,/0/default.jpg",
        "full/pct:101/0/default.jpg",
        "full/%5E9000,9000/0/default.jpg",
        "600,0,1,1/max/0/default.jpg",
        "full/0,/0/default.jpg",
        "full/full/0/default.jpg",
        "full/max/45/default.jpg",
        "full/max/0/native.jpg",
        "full/max/0/default.tif",
    ] {
        assert_eq!(
            server.get(&format!("/iiif/w/1/{request}")).status,
            400,
            "{request}"
        );
    }
    let information = server
        .get(server.get("/iiif/w/1").header("location"))
        .json();
    assert_eq!(
        (
            &information["id"],
            &information["width"],
            &information["tiles"][0]["scaleFactors"]
        ),
        (
            &format!("{BASE}/iiif/w/1").into(),
            &600.into(),
            &[1, 2].into()
        )
    );
}

#[test]
fn the_samples_manifest_and_full_text_search_have_their_parts() {
    let mut site = Site::new();
    let server = site
        .set("archive.sources", project("samples").to_str().unwrap())
        .serve();
    let manifest = server.get("/iiif/BSZ999000001/manifest.json").json();
    let film = &manifest["items"][3];
    assert_eq!(
        (
            &film["duration"],
            &film["items"][0]["items"][0]["body"]["type"]
        ),
        (&6.2.into(), &"Video".into())
    );
    assert_eq!(
        (
            &manifest["rights"],
            &manifest["structures"][1]["items"][0]["id"]
        ),
        (
            &"http://creativecommons.org/licenses/by/4.0/".into(),
            &film["id"]
        )
    );
    assert!(
        manifest["rendering"][0]["id"]
            .as_str()
            .unwrap()
            .ends_with("crawl.warc.gz")
            && manifest["seeAlso"].as_array().unwrap().len() == 3
    );

    let address = select(&server.get("/works/fibel-1911/mets.xml").text(), "sru").remove(0);
    let search = |query: &str| {
        server
            .get(&format!("{address}?operation=searchRetrieve&version=1.2&recordSchema=dfg-viewer/page&{query}"))
            .text()
    };
    let answer = search("query=tueren");
    assert_eq!(
        (
            select(&answer, "page@id"),
            select(&answer, "span")[..2].concat()
        ),
        (
            vec!["2".into()],
            "Der Nebel kommt zu Fuß. Er klopft an keine Türen".into()
        )
    );
    assert!(
        answer.contains("<srw:numberOfRecords>1<")
            && select(&answer, "fulltexthit@x1")[0] < select(&answer, "fulltexthit@x2")[0]
    );
    assert_eq!(
        select(
            &search("query=Nebel&startRecord=2&maximumRecords=1"),
            "page@id"
        ),
        ["2"]
    );
    assert_eq!(
        select(&search("query=%3Cnothing"), "numberOfRecords"),
        ["0"]
    );
}

#[test]
fn restricted_text_is_not_searchable_even_on_campus() {
    let site = Site::new();
    let sample = |path: &str| fs::read(project("samples/books/fibel").join(path)).unwrap();
    site.write(
        "archive/book/mets.xml",
        String::from_utf8(sample("mets.xml"))
            .unwrap()
            .replace(">open access<", ">Domain<"),
    );
    for path in ["data/alto/2.xml", "data/images/2.png"] {
        drop(site.write(&format!("archive/book/{path}"), sample(path)));
    }
    let server = site.serve();
    assert_eq!(
        [HOME, CAMPUS].map(|from| server
            .get_from(from, "/works/fibel-1911/sru?query=Nebel")
            .status),
        [403, 403]
    );
    assert_eq!(
        [HOME, CAMPUS].map(|from| server
            .get_from(from, "/works/fibel-1911/files/data/alto/2.xml")
            .status),
        [403, 200]
    );
    let mets = server.get("/works/fibel-1911/mets.xml").text();
    assert!(
        !mets.contains("dv:sru")
            && !mets.contains("Lektion")
            && server.get("/?q=klopft").text().contains("0 works")
    );
}

#[test]
fn a_kept_manifest_serves_only_callers_who_may_have_the_same() {
    let mut site = Site::new();
    site.set("access.parts", "separate").shelve(
        &Book::new("w", "Free", 2).chapter("Plates", "Domain", &[2]),
        "w",
    );
    let server = site.serve();
    let shows_plates = |from| {
        server
            .get_from(from, "/iiif/w/manifest.json")
            .text()
            .contains("pages/2/default.jpg")
    };
    assert_eq!(
        [CAMPUS, HOME, CAMPUS, HOME].map(shows_plates),
        [true, false, true, false]
    );
    site.ok(&["block", "w"]);
    server.catch_up();
    assert_eq!(server.get("/iiif/w/manifest.json").status, 410);
}

#[test]
fn every_region_of_a_high_throughput_jpeg_2000_has_its_pixels() {
    let site = Site::new();
    let names = ["one-tile.j2c", "tiles.j2c"];
    for name in names {
        let bytes = fs::read(project("tests/fixtures/htj2k").join(name)).unwrap();
        site.put(&with_image(name, name, bytes), name);
    }
    let server = site.serve();
    for name in names {
        for size in ["max", "50,"] {
            let middle = server.get(&format!(
                "/iiif/{name}/1/500,300,200,200/{size}/0/default.jpg"
            ));
            assert!(has_quarters(&middle.image(), COLOURS), "{name} at {size}");
        }
    }
}
