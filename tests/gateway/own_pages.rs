//! The institution's own pages, links and contact.

use crate::support::*;

fn site_with_settings(settings: &str) -> Site {
    let site = Site::new();
    site.write("metsgate.toml", settings);
    site.shelve(&Book::titled("w", "Tür &amp; Tor", "on Demand", 1), "w");
    site
}

#[test]
fn markdown_pages_are_served_in_the_readers_language_and_linked_from_every_page() {
    let links = "[[site.links]]\nlabel = { de = 'Rückmeldung', en = 'Feedback' }\nurl = 'feedback@archive.example'";
    let site = site_with_settings(&format!("[site]\npages = 'pages'\n{links}"));
    site.write(
        "pages/about.de.md",
        b"# \xdcber uns\r\n\r\nHallo".as_slice(),
    );
    site.write(
        "pages/about.en.md",
        "\u{feff}# About <b>us</b>\n\n<script>alert(1)</script>",
    );
    site.write("pages/home.md", "#\u{a0}Willkommen\n\nDas *Archiv*.");
    site.write("pages/notes.docx", "PK");
    site.write("pages/hall.png", bag::IMAGE);
    let server = site.serve();

    let english = server.get("/pages/about").text();
    assert!(english.contains("<h1>About &#60;b&#62;us") && english.contains("&lt;script&gt;alert"));
    assert!(
        server
            .get("/pages/about?lang=de")
            .text()
            .contains("<h1>Über uns</h1>")
    );
    let home = server.get("/").text();
    assert!(home.contains("<h1>Willkommen</h1>") && home.contains("Das <em>Archiv</em>."));
    for route in ["/", "/works/w", "/nowhere", "/pages/help"] {
        let page = server.get(&format!("{route}?lang=de")).text();
        for link in [
            "/pages/about\">Über uns",
            "/pages/help\">Hilfe",
            "mailto:feedback@archive.example\">Rückmeldung",
        ] {
            assert!(page.contains(link), "{link} in {route}");
        }
        assert!(!page.contains("/pages/home"), "{route}");
    }
    assert_eq!(
        server.statuses(["/pages/notes", "/pages/..%2Fmetsgate.toml"]),
        [404, 404]
    );
    assert_eq!(
        server.get("/pages/hall.png").header("content-type"),
        "image/png"
    );
    assert!(server.log().contains("notes.docx is not served"));
}

#[test]
fn a_missing_folder_or_a_script_link_is_a_fault_of_the_settings() {
    for (settings, cause) in [
        (
            "[site]\npages = 'nowhere'",
            "Name a folder of Markdown files",
        ),
        (
            "[[site.links]]\nlabel = 'a'\nurl = 'javascript:alert(1)'",
            "is not an http or https URL",
        ),
        ("[[site.links]]\nlabel = 'a'", "`url`"),
    ] {
        let ran = site_with_settings(settings).run(&["sync"]);
        assert!(ran.code == 2 && ran.err.contains(cause), "{}", ran.err);
    }
}

#[test]
fn the_contact_names_the_work() {
    for (contact, on_page, in_record) in [
        (
            "ask@archive.example",
            "mailto:ask@archive.example?subject=T%C3%BCr%20%26%20Tor%20%28w%29",
            "mailto:ask@archive.example",
        ),
        (
            "mailto:ask@archive.example?subject={id}",
            "mailto:ask@archive.example?subject=w",
            "mailto:ask@archive.example?subject=w",
        ),
        (
            "https://archive.example/{id}?t={title}",
            "https://archive.example/w?t=T%C3%BCr%20%26%20Tor",
            "https://archive.example/w?t=T%C3%BCr%20%26%20Tor",
        ),
    ] {
        let site = site_with_settings(&format!("[owner]\ncontact = '{contact}'"));
        let server = site.serve();
        for route in ["/works/w", "/works/w/read"] {
            assert!(
                server
                    .get(route)
                    .text()
                    .contains(&format!("href=\"{on_page}\"")),
                "{contact} in {route}"
            );
        }
        assert_eq!(
            select(&server.get("/works/w/mets.xml").text(), "ownerContact"),
            [in_record]
        );
        assert!(!server.get("/nowhere").text().contains("{id}"));
    }
}
