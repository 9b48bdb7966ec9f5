//! Collections from the settings.

use crate::support::*;

const SETTINGS: &str = r#"
[collections.holdings]
title = "Holdings"
licence = "http://creativecommons.org/publicdomain/mark/1.0/"
missing = "free"

[collections.estates]
folder = "nachlaesse"
parent = "holdings"
title = { de = "Nachlässe", en = "Estates & <papers>" }
description = { de = "Von Autoren", en = "Of writers" }
sets = ["old:estates"]
missing = "domain"
language = "fre"
sponsor = { name = "Example Foundation" }

[collections.letters]
folder = "nachlaesse/briefe"
missing = "free"

[collections.schott]
classification = "Schott-Archiv"
parent = "holdings"

[collections.secret]
title = "Secret files"
"#;

fn library() -> Site {
    let site = Site::new();
    site.write("metsgate.toml", SETTINGS);
    let classified = |book: Book| book.add("d", "<classification>schott-archiv</classification>");
    let without_language = Book::new("estate", "Free", 1)
        .edit("<language><languageTerm>ger</languageTerm></language>", "");
    site.shelve(&without_language, "nachlaesse/estate");
    site.shelve(&Book::new("letter", "", 1), "nachlaesse/briefe/letter");
    site.shelve(&Book::new("held", "", 1), "holdings/held");
    site.shelve(&classified(Book::new("score", "Free", 1)), "musik/score");
    site.shelve(&classified(Book::new("silent", "", 1)), "musik/silent");
    site.shelve(&Book::new("hidden", "Blocked", 1), "secret/hidden");
    site
}

#[test]
fn the_stricter_rule_of_a_silent_packages_folders_counts_and_none_comes_through_a_parent() {
    let site = library();
    assert_eq!(
        site.states(["letter", "held", "silent"]),
        ["restricted", "open", "withheld"]
    );
    let checked = site.ok(&["check", "archive/nachlaesse/briefe/letter"]);
    assert!(
        checked.contains(
            "restricted (Domain). It has no statement, so that of its collection applies"
        ),
        "{checked}"
    );

    site.write(
        "metsgate.toml",
        SETTINGS.replace("\"domain\"", "\"blocked\""),
    );
    assert_eq!(site.status("letter")["state"], "withheld");
}

#[test]
fn defaults_stand_in_only_where_a_package_is_silent() {
    let site = library();
    let server = site.serve();
    let [estate, letter] = ["estate", "letter"].map(|id| server.record(id, "mets"));
    assert_eq!(
        [
            select(&estate, "languageTerm"),
            select(&letter, "languageTerm")
        ],
        [["fre"], ["ger"]]
    );
    assert_eq!(select(&estate, "sponsor"), ["Example Foundation"]);
    assert!(
        estate.contains("publicdomain/mark")
            && server
                .get("/works/estate")
                .text()
                .contains("publicdomain/mark")
    );
    assert!(select(&server.record("score", "mets"), "sponsor").is_empty());
}

#[test]
fn a_collection_is_a_set_under_each_of_its_names_and_a_top_folder_keeps_its_own() {
    let site = library();
    let server = site.serve();
    for set in [
        "collection:estates",
        "collection:nachlaesse",
        "old:estates",
        "old",
    ] {
        assert_eq!(server.ids(&format!("&set={set}")), "estate letter", "{set}");
    }
    assert_eq!(
        server.ids("&set=collection:holdings"),
        "estate held letter score"
    );
    let sets = server.oai("verb=ListSets");
    let names: Vec<_> = select(&sets, "setSpec")
        .into_iter()
        .zip(select(&sets, "setName"))
        .collect();
    assert!(
        names.contains(&(
            "old:estates".into(),
            "Nachlässe / Estates & <papers>".into()
        )),
        "{names:?}"
    );
    assert!(select(&sets, "description").contains(&"Of writers".into()) && !sets.contains("ecret"));

    let before = server.list("");
    drop(server);
    next_second();
    site.write(
        "metsgate.toml",
        SETTINGS
            .replace("sets = [\"old:estates\"]", "")
            .replace("Holdings", "All"),
    );
    let server = site.serve();
    assert_eq!(server.ids("&set=old:estates"), "-estate -letter");
    let moved: Vec<_> = server
        .list("")
        .into_iter()
        .filter(|header| !before.contains(header))
        .map(|header| header.id)
        .collect();
    assert_eq!(moved, ["estate", "letter"]);
}

#[test]
fn the_site_and_iiif_show_titles_descriptions_and_nesting() {
    let site = library();
    let server = site.serve();
    let estates = server.get("/collections/estates?lang=de").text();
    for expected in [
        "<h1>Nachlässe</h1>",
        "Von Autoren",
        ">Holdings</a>",
        "/works/letter",
    ] {
        assert!(estates.contains(expected), "{expected} in {estates}");
    }
    let all = server.get("/collections?lang=en").text();
    assert!(
        all.contains("Estates &")
            && !all.contains("<papers>")
            && !all.contains("nachlaesse")
            && !all.contains("ecret"),
        "{all}"
    );
    assert!(
        server
            .get("/works/score")
            .text()
            .contains("/collections/schott\"")
    );
    assert_eq!(
        server.statuses(["/collections/nachlaesse", "/collections/secret"]),
        [200, 404]
    );

    let ids = |route: &str| {
        let items = server.get(route).json()["items"]
            .as_array()
            .unwrap()
            .clone();
        let within = items
            .into_iter()
            .filter(|item| item["type"] == "Collection");
        Vec::from_iter(within.map(|item| {
            item["id"]
                .as_str()
                .unwrap()
                .rsplit('/')
                .nth(1)
                .unwrap()
                .to_owned()
        }))
    };
    assert_eq!(
        ids("/iiif/collection.json"),
        ["holdings", "letters", "musik"]
    );
    assert_eq!(
        ids("/collections/holdings/collection.json"),
        ["estates", "schott"]
    );
    let collection = server.get("/collections/estates/collection.json").json();
    assert_eq!(collection["label"]["de"][0], "Nachlässe");
    assert_eq!(collection["summary"]["en"][0], "Of writers");
}

#[test]
fn a_table_that_contradicts_itself_is_refused() {
    let site = Site::new();
    for (table, cause) in [
        (
            "folder = 'x'\nclassification = 'y'",
            "both folder and classification",
        ),
        (
            "classification = 'y'\nmissing = 'free'",
            "only a collection by folder",
        ),
        ("parent = 'absent'", "is no collection"),
        ("parent = 'b'\n[collections.b]\nparent = 'a'", "lead back"),
        ("sets = ['open_access']", "gateway's own sets"),
        ("sets = ['collection:b']", "gateway's own sets"),
        ("folder = '../x'", "no path from a source's root"),
        ("title = 7", "one for each language"),
    ] {
        site.write("metsgate.toml", format!("[collections.a]\n{table}"));
        let ran = site.run(&["sync"]);
        assert!(
            ran.code == 2 && ran.err.contains(cause),
            "{table}: {}",
            ran.err
        );
    }
}

#[test]
fn a_rule_for_a_folder_that_has_no_package_is_warned_of() {
    let site = Site::new();
    site.shelve(&Book::new("w", "", 1), "drucke/w");
    let tables =
        "[collections.drucke]\nmissing = 'free'\n[collections.Drucke]\nmissing = 'blocked'\n";
    site.write("metsgate.toml", tables);
    let log = site.run(&["sync"]).err;
    assert_eq!(log.matches("No package lies below").count(), 1, "{log}");
    assert!(log.contains("Drucke"), "{log}");
}
