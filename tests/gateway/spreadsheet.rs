//! `set --from`, with files as spreadsheets really save them.

use serde_json::{Value, json};

use crate::support::*;

const CLEAN: &str = "id,rule,title\r\na,Moving Wall frei ab 31.12.2090,\"Türen, Tore; „Pforten“\"\r\nb,,\r\nb,frei,\r\n";

fn site() -> Site {
    let site = Site::new();
    for id in ["a", "b"] {
        site.shelve(&Book::new(id, "Blocked", 1), id);
    }
    site.ok(&["sync"]);
    site
}

fn decisions(site: &Site) -> [Value; 2] {
    ["a", "b"].map(|id| site.status(id)["decisions"].clone())
}

#[test]
fn a_sheet_reads_the_same_however_it_was_saved() {
    let site = site();
    let semicolons =
        "ID;Rule;Title\na;Moving Wall frei ab 31.12.2090;\"Türen, Tore; „Pforten“\"\nb;frei\n";
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let forms: [Vec<u8>; 8] = [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}").into(),
        CLEAN.replace("\r\n", "\r").into(),
        encoding_rs::WINDOWS_1252.encode(semicolons).0.into(),
        utf16(&semicolons.replace(';', "\t").replace("Tore\t", "Tore;")),
        format!("sep=;\n{semicolons};;\n\n").into(),
        format!("Freigaben, Stand 1.12.;;\n;;\n{semicolons}").into(),
        " Title | id |RULE||\nTüren, Tore; „Pforten“|=\"a\"| Moving Wall frei ab 31.12.2090 ||\n|b\u{a0}|frei||\n\u{1a}".into(),
    ];
    let expected = [
        json!({ "rule": "Moving Wall frei ab 31.12.2090", "title": "Türen, Tore; „Pforten“" }),
        json!({ "rule": "frei" }),
    ];
    for bytes in forms {
        site.write("d.csv", &bytes);
        site.ok(&["set", "--from", "d.csv", "--dry-run"]);
        assert_eq!(decisions(&site), [json!({}), json!({})]);
        site.ok(&["set", "--from", "d.csv"]);
        assert_eq!(
            decisions(&site),
            expected,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
        site.ok(&["unset", "a"]);
        site.ok(&["unset", "b"]);
    }
}

#[test]
fn one_bad_row_is_named_by_its_line_and_changes_nothing_at_all() {
    let site = site();
    for (text, expected) in [
        (
            "id,rule\na,Free\n\n\nc,Free\n",
            "d.csv, line 5: no work has the ID \"c\"",
        ),
        (
            "A title\r\n\r\nid,rule\r\na,Free\r\nb,gratis\r\n",
            "d.csv, line 5: the rule \"gratis\"",
        ),
        (
            "\nid,rule,colour\na,Free,red\n",
            "d.csv, line 2: the column \"colour\" is not known",
        ),
        (
            "id,rule,rule\na,Free,Free\n",
            "line 1: the column \"rule\" is there twice",
        ),
        (
            "id,rule\na,Free\nb,Free\na,Domain\n",
            "line 4: it gives a another rule",
        ),
        (
            "id,title\na,\"Two\nlines\"\nb,One, two\n",
            "line 4: \"two\" stands in a column that has no name",
        ),
        ("id,title\na,\"Open\nb,Closed\n", "line 2: a cell runs on"),
        (
            "id,title\na,Fine\n,Lost\n",
            "line 3: it has values, but no id",
        ),
        (
            "id,alias\na,same\nb,SAME\n",
            "line 3: the alias \"SAME\" leads to a",
        ),
        (
            "id,title\na,#NV\n",
            "line 2: a cell has the error of a formula",
        ),
        (
            "a,Free\nid,rule\nb,Free\n",
            "line 1: the row of \"a\" stands above the header",
        ),
        ("a,Free\n", "d.csv: it has no header"),
        ("id,rule\n", "no row below its header"),
        ("PK\u{3}\u{4}", "Save the sheet as CSV"),
    ] {
        site.write("d.csv", text);
        let ran = site.run(&["set", "--from", "d.csv"]);
        assert!(
            ran.code == 1 && ran.err.contains(expected),
            "{text:?}: {}",
            ran.err
        );
        assert_eq!(decisions(&site), [json!({}), json!({})]);
    }
    assert_eq!(site.ok(&["journal"]), "");
}

#[test]
fn rows_about_one_work_add_up_and_each_may_have_its_own_reason() {
    let site = site();
    site.write(
        "d.csv",
        "id,alias,rule,reason\na,first,Free,the heir agrees\na,second,frei,\nb,,Domain,\n",
    );
    site.ok(&["set", "--from", "d.csv", "--reason", "the list of May"]);
    assert_eq!(
        decisions(&site)[0]["aliases"],
        json!([{ "name": "first" }, { "name": "second" }])
    );
    assert!(
        site.ok(&["history", "a"]).contains("the heir agrees")
            && site.ok(&["history", "b"]).contains("the list of May")
    );
    site.ok(&["unset", "a", "--alias", "first"]);
    assert_eq!(
        decisions(&site)[0],
        json!({ "rule": "Free", "aliases": [{ "name": "second" }] })
    );
}

#[test]
fn a_failure_in_the_middle_of_a_sheet_leaves_none_of_it() {
    let site = site();
    crate::execute(
        &site,
        "CREATE TRIGGER crash BEFORE INSERT ON journal WHEN NEW.work_id = 'b' BEGIN SELECT RAISE(FAIL, 'the disk broke'); END",
    );
    site.write("d.csv", CLEAN);
    let ran = site.run(&["set", "--from", "d.csv"]);
    assert!(
        ran.code == 1 && ran.err.contains("the disk broke"),
        "{}",
        ran.err
    );
    assert_eq!(decisions(&site), [json!({}), json!({})]);
    assert_eq!(site.states(["a", "b"]), ["withheld", "withheld"]);
}
