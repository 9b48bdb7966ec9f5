use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

use crate::support::*;

pub fn premis(act: &str, restriction: &str, term: &str) -> String {
    format!(
        "<rightsStatement xmlns='http://www.loc.gov/premis/v3'><rightsGranted><act>{act}</act><restriction>{restriction}</restriction>{term}</rightsGranted></rightsStatement>"
    )
}

fn typed(kind: &str, text: &str) -> String {
    format!(
        "<mods:mods><mods:accessCondition type='{kind}'>{text}</mods:accessCondition></mods:mods>"
    )
}

fn verdict(site: &Site, tree: &bag::Tree) -> Value {
    let path = bag::write(tree, &site.path("bag"));
    serde_json::from_str::<Value>(&site.run(&["check", "--json", path.to_str().unwrap()]).out)
        .unwrap()[0]
        .take()
}

#[test]
fn every_kind_of_statement_has_its_reading() {
    let mut site = Site::new();
    // With this stand-in, "restricted" can also mean that the package said nothing.
    site.set("access.missing", "on demand");
    site.write(
        "metsgate.toml",
        "[access.terms]\n\"Bib_Network\" = \"domain\"\n\"http://rights.example/known\" = \"free\"\n",
    );
    let href = |uri: &str| {
        format!("<mods:accessCondition type='restriction on access' xlink:href='{uri}'/>")
    };
    let term = |name: &str, start: &str, end: &str| {
        format!("<{name}><startDate>{start}</startDate><endDate>{end}</endDate></{name}>")
    };
    let silent = "restricted on Demand";
    for (rights, expected) in [
        (typed("RestrictionOnAccess", " OPENACCESS "), "open Free"),
        (typed("status", "Open"), "open Free"),
        (typed("", "bib_network"), "restricted Domain"),
        (
            typed("access", "Nur im Lesesaal"),
            "withheld not understood",
        ),
        (
            typed(
                "restriction on access",
                "https://creativecommons.org/licenses/by/4.0/",
            ),
            "withheld not understood",
        ),
        (
            href("http://purl.org/coar/access_right/c_abf2"),
            "open Free",
        ),
        (
            href("http://purl.org/coar/access_right/c_f1cf"),
            "withheld not understood",
        ),
        (
            typed("access", "open").replace(
                "type=",
                "xlink:href='http://purl.org/coar/access_right/c_16ec' type=",
            ),
            "withheld not understood",
        ),
        (
            "<accessRights xmlns='http://purl.org/dc/terms/'>closed</accessRights>".into(),
            "withheld not understood",
        ),
        (typed("embargo", "1. März 2090"), "restricted Moving Wall"),
        (typed("moving wall", "2001"), "open Moving Wall"),
        (typed("use and reproduction", "CC0"), silent),
        (
            typed("", "http://creativecommons.org/licenses/by/3.0/"),
            silent,
        ),
        (
            premis("Disseminate", "ALLOW", &term("termOfGrant", "2000", "OPEN")),
            "open PREMIS term",
        ),
        (
            premis(
                "publish",
                "Allow",
                &term("termOfGrant", "2090-01-01", "open"),
            ),
            "restricted PREMIS term",
        ),
        (
            premis(
                "access",
                "disallow",
                &term("termOfRestriction", "1994", "2094"),
            ),
            "restricted PREMIS term",
        ),
        (premis("access", "Disallow", ""), "withheld PREMIS term"),
        (
            premis("access", "Disallow", "").replace("rightsGranted", "permissionGranted"),
            "withheld PREMIS term",
        ),
        (
            premis("access", "Conditional", ""),
            "withheld not understood",
        ),
        (premis("delete", "Disallow", ""), silent),
        (
            "<terms xmlns='http://rights.example/other' until='2090'/>".into(),
            "withheld not understood",
        ),
        (
            "<terms xmlns='http://rights.example/known' until='2090'/>".into(),
            "open Free",
        ),
    ] {
        let verdict = verdict(
            &site,
            &Bag {
                rights: rights.clone(),
                ..Bag::new("w", "")
            }
            .tree(),
        );
        assert_eq!(
            format!(
                "{} {}",
                verdict["state"].as_str().unwrap(),
                verdict["rule"].as_str().unwrap()
            ),
            expected,
            "{rights}"
        );
    }
}

#[test]
fn a_statement_counts_anywhere_in_the_package_unless_it_is_superseded() {
    let site = Site::new();
    let free = Bag::new("w", "Free");
    let closed = premis("access", "Disallow", "");
    let state = |section: &str, extra: &[(&str, &str)]| {
        let mut tree = free.tree();
        tree.insert(
            "metadata.xml".into(),
            free.mets()
                .replace("</mets:amdSec>", &format!("{section}</mets:amdSec>"))
                .into(),
        );
        tree.extend(
            extra
                .iter()
                .map(|(path, text)| (path.to_string(), text.as_bytes().into())),
        );
        verdict(&site, &tree)["state"].as_str().unwrap().to_owned()
    };
    let wrapped = |status: &str| {
        format!(
            "<mets:rightsMD STATUS='{status}'><mets:mdWrap><mets:xmlData>{closed}</mets:xmlData></mets:mdWrap></mets:rightsMD>"
        )
    };
    let referenced =
        "<mets:rightsMD><mets:mdRef MDTYPE='PREMIS' xlink:href='rights.xml'/></mets:rightsMD>";
    assert_eq!(
        [
            state(&wrapped("current"), &[]),
            state(&wrapped("superseded"), &[])
        ],
        ["withheld", "open"]
    );
    assert_eq!(
        [
            state(referenced, &[("rights.xml", &closed)]),
            state(referenced, &[])
        ],
        ["withheld", "withheld"]
    );
    assert_eq!(
        state(
            referenced,
            &[("rights.xml", &premis("access", "Allow", ""))]
        ),
        "open"
    );
    assert_eq!(
        state(
            "",
            &[("data/part/mets.xml", &Bag::new("part", "Domain").mets())]
        ),
        "restricted"
    );

    // A part's statement cannot open a work that has none.
    let mut tree = Bag {
        rights: String::new(),
        ..free.clone()
    }
    .tree();
    tree.insert("data/part/mets.xml".into(), free.mets().into());
    assert_eq!(verdict(&site, &tree)["state"], "withheld");
}

/// The state and rule of each book, by `check`.
#[track_caller]
pub fn expect_verdicts(site: &Site, books: Vec<(Book, &str)>) {
    for (number, (book, _)) in books.iter().enumerate() {
        site.shelve(
            &book
                .clone()
                .edit("OBJID='w'", &format!("OBJID='w{number}'")),
            &format!("{number:03}"),
        );
    }
    let reports: Vec<Value> =
        serde_json::from_str(&site.run(&["check", "--json", "archive"]).out).unwrap();
    assert_eq!(reports.len(), books.len());
    for (report, (book, expected)) in reports.iter().zip(&books) {
        let verdict = format!(
            "{} {}",
            report["state"].as_str().unwrap(),
            report["rule"].as_str().unwrap_or_default()
        );
        assert_eq!(verdict, *expected, "{}\n{}", book.mets, report["findings"]);
    }
}

/// With this stand-in, a silent package can be told from any other.
pub const SILENT: &str = "restricted on Demand";
pub const UNCLEAR: &str = "withheld not understood";

fn with_dmd(xml: &str) -> Book {
    Book::new("w", "", 1)
        .add("sections", &book::wrapped("dmdSec", "more", xml))
        .edit("DMDID='d'", "DMDID='d more'")
}

fn with_rights(xml: &str) -> Book {
    Book::new("w", "", 1).rights("r", xml)
}

fn with_mods(xml: &str) -> Book {
    Book::new("w", "", 1).add("d", xml)
}

fn dublin_core(fields: &[(&str, &str)]) -> Book {
    with_dmd(
        &fields
            .iter()
            .map(|(name, text)| {
                format!("<{name} xmlns='http://purl.org/dc/terms/'>{text}</{name}>")
            })
            .collect::<String>(),
    )
}

#[test]
fn other_description_formats_state_rules_too() {
    let mut site = Site::new();
    site.set("access.missing", "on demand");
    let condition = |kind: &str, text: &str| {
        with_mods(&format!(
            "<accessCondition type='{kind}'>{text}</accessCondition>"
        ))
    };
    let mycore = |code: &str, text: &str| {
        with_mods(&format!(
            "<classification valueURI='https://repo.example/accesscondition#{code}'>{text}</classification>"
        ))
    };
    let marc = |parts: &str| {
        with_dmd(&format!(
            "<record><datafield tag='506'>{parts}</datafield></record>"
        ))
    };
    let datacite = |uri: &str, text: &str| {
        with_dmd(&format!(
            "<rightsList><rights rightsURI='{uri}'>{text}</rights></rightsList>"
        ))
    };
    let dspace = |fields: &[(&str, &str, &str)]| {
        let field = |(element, qualifier, text): &_| {
            format!("<field element='{element}' qualifier='{qualifier}'>{text}</field>")
        };
        with_dmd(&format!(
            "<dim>{}</dim>",
            fields.iter().map(field).collect::<String>()
        ))
    };
    let embargoed = "info:eu-repo/semantics/embargoedAccess";
    let restricted = "http://purl.org/coar/access_right/c_16ec";
    let deposit = [
        ("date", "accessioned", "2010-01-01T10:00:00Z"),
        ("date", "available", "2010-01-01T10:00:00Z"),
    ];
    expect_verdicts(
        &site,
        vec![
            (condition("", "Lizenz: CC BY 4.0"), SILENT),
            (condition("", "CC BY 4.0, but on campus only"), UNCLEAR),
            (
                condition("SCHUTZFRIST", "bis 31.12.2089"),
                "restricted Moving Wall",
            ),
            (condition("Sperrvermerk", "gesperrt"), "withheld Blocked"),
            (condition("copyrightStatus", "copyrighted"), SILENT),
            (condition("publication status", "unpublished"), SILENT),
            (
                condition(
                    "",
                    "<copyright copyright.status='pd'><name>A</name></copyright>",
                ),
                SILENT,
            ),
            (mycore("openaccess", "Frei im Netz"), "open Free"),
            (mycore("k1", "Domain"), "restricted Domain"),
            (mycore("closedaccess", "Open Access"), UNCLEAR),
            (mycore("intranet", ""), UNCLEAR),
            (
                with_dmd(
                    "<ead><accessrestrict><head>Access</head><p>Open</p></accessrestrict></ead>",
                ),
                "open Free",
            ),
            (
                with_dmd(
                    "<ead><dsc><c01><accessrestrict><p>Open</p></accessrestrict></c01></dsc></ead>",
                ),
                SILENT,
            ),
            (
                with_dmd(
                    "<ead><c><accessrestrict audience='internal'><p>Sealed</p></accessrestrict></c></ead>",
                ),
                "withheld not understood + on Demand",
            ),
            (
                marc(
                    "<subfield code='a'>Open Access</subfield><subfield code='f'>Unrestricted online access</subfield>",
                ),
                "open Free",
            ),
            (
                marc("<subfield code='f'>No online access</subfield>"),
                UNCLEAR,
            ),
            (
                marc("<subfield code='g'>20900101</subfield>"),
                "restricted Moving Wall",
            ),
            (
                marc("<subfield code='3'>Plates</subfield><subfield code='a'>Open</subfield>"),
                SILENT,
            ),
            (
                datacite("info:eu-repo/semantics/openAccess", ""),
                "open Free",
            ),
            (
                datacite("info:eu-repo/semantics/closedAccess", "Open Access"),
                UNCLEAR,
            ),
            (
                datacite("https://opensource.org/licenses/MIT", "MIT License"),
                SILENT,
            ),
            (
                dspace(&[("rights", "access", "Domain")]),
                "restricted Domain",
            ),
            (
                dspace(&[deposit[0], deposit[1], ("rights", "access", embargoed)]),
                UNCLEAR,
            ),
            (
                dspace(&[deposit[0], ("date", "available", "2090-01-01")]),
                "restricted Moving Wall + on Demand",
            ),
            (
                dublin_core(&[
                    ("date", "info:eu-repo/date/embargoEnd/2001-01-01"),
                    ("rights", embargoed),
                ]),
                "open Moving Wall",
            ),
            (
                dublin_core(&[("available", "2001")]),
                "restricted Moving Wall + on Demand",
            ),
            (
                dublin_core(&[("accessRights", restricted), ("accessRights", "Domain")]),
                "restricted Domain",
            ),
            (
                dublin_core(&[("accessRights", restricted), ("accessRights", "Free")]),
                UNCLEAR,
            ),
        ],
    );
}

#[test]
fn rights_languages_are_read_and_no_mapping_overrides_a_denial() {
    let mut site = Site::new();
    site.set("access.missing", "on demand");
    let mets_rights = |class: &str, dates: &str, inside: &str| {
        let context = format!("<Context CONTEXTCLASS='{class}' {dates}>{inside}</Context>");
        let context = if class.is_empty() {
            "<RightsHolder>A</RightsHolder>"
        } else {
            &context
        };
        with_rights(&format!(
            "<RightsDeclarationMD xmlns='http://rights.example/mets'>{context}</RightsDeclarationMD>"
        ))
    };
    let librml = |actions: &[(&str, &str, &str)]| {
        let action = |(kind, is, limit): &_| {
            format!("<action type='{kind}' permission='{is}'>{limit}</action>")
        };
        let actions: String = actions.iter().map(action).collect();
        with_rights(&format!(
            "<libRML xmlns='http://librml.org/schema'><item>{actions}</item></libRML>"
        ))
    };
    let public = "GENERAL PUBLIC";
    let shown = "<Permissions DISPLAY='true'/>";
    let inside = "<restriction type='location' inside='library'/>";
    let seat = "<restriction type='concurrent' sessions='1'/>";
    let until = |end: &str| {
        format!(
            "<termOfRestriction><startDate>2000</startDate><endDate>{end}</endDate></termOfRestriction>"
        )
    };
    let unchanged_by_mapping = vec![
        (mets_rights(public, "", shown), "open Free"),
        (
            mets_rights(public, "", "<Permissions DISPLAY='0'/>"),
            "withheld METSRights term",
        ),
        (
            mets_rights(public, "start-date='2090-01-01'", shown),
            "restricted METSRights term",
        ),
        (
            mets_rights(public, "end-date='2001-01-01'", shown),
            "withheld METSRights term",
        ),
        (
            mets_rights(public, "in-effect='false'", shown),
            "withheld METSRights term",
        ),
        (
            mets_rights("ACADEMIC USER", "", shown),
            "withheld METSRights term",
        ),
        (mets_rights("", "", ""), SILENT),
        (librml(&[("read", "true", "")]), "open Free"),
        (librml(&[("index", "true", "")]), "withheld LibRML term"),
        (
            librml(&[("read", "true", inside), ("download", "true", inside)]),
            "restricted Domain",
        ),
        (
            librml(&[("read", "true", ""), ("download", "true", inside)]),
            "open Free",
        ),
        (
            librml(&[("read", "true", ""), ("displaymetadata", "false", "")]),
            UNCLEAR,
        ),
        (
            librml(&[(
                "read",
                "true",
                "<restriction type='date' fromdate='2090-01-01'/>",
            )]),
            "restricted Moving Wall",
        ),
        (with_rights(&premis("access", "", "")), "open Free"),
        (
            with_rights(&premis(
                "access",
                "Free",
                "<termOfGrant><startDate>2090-01-01</startDate></termOfGrant>",
            )),
            "restricted PREMIS term",
        ),
        (
            with_rights(&premis("access", "", &until("2090"))),
            "restricted PREMIS term",
        ),
        (
            with_rights(&premis("access", "Conditional", &until("2005"))),
            "open Free",
        ),
        (
            with_rights(&premis("access", "Conditional", &until("2090"))),
            UNCLEAR,
        ),
    ];
    let not_read = [
        librml(&[("read", "true", seat)]),
        mets_rights(
            public,
            "",
            &format!("{shown}<Constraints CONSTRAINTTYPE='PAYMENT'/>"),
        ),
    ];
    for verdict in [UNCLEAR, "open Free"] {
        expect_verdicts(
            &site,
            unchanged_by_mapping
                .iter()
                .cloned()
                .chain(not_read.clone().map(|book| (book, verdict)))
                .collect(),
        );
        site.write(
            "metsgate.toml",
            "[access.terms]\n'http://librml.org/schema' = 'free'\n'http://rights.example/mets' = 'free'",
        );
    }
}

#[test]
fn access_missing_opens_only_a_package_that_is_silent() {
    let mut site = Site::new();
    site.set("access.missing", "free").write(
        "metsgate.toml",
        "[access.terms]\n'Hausgebrauch' = 'domain'\n'Staff pick' = 'free'",
    );
    let rights = |text: &str| dublin_core(&[("rights", text)]);
    let attached = |part: &str| {
        Book::new("w", "", 1)
            .add("sections", &format!("<dmdSec ID='more'>{part}</dmdSec>"))
            .edit("DMDID='d'", "DMDID='d more'")
    };
    let referring = |href: &str| attached(&format!("<mdRef href='{href}'/>"));
    let encoded = |text: &str| {
        attached(&format!(
            "<mdWrap><binData>\n{}\n</binData></mdWrap>",
            STANDARD.encode(text)
        ))
    };
    let domain = book::condition("Domain");
    expect_verdicts(
        &site,
        vec![
            (rights("© 1999 Muster. All rights reserved."), "open Free"),
            (rights("Viewing in the reading room"), UNCLEAR),
            (
                rights("Viewing in the reading room").add("d", &book::condition("Free")),
                "open Free",
            ),
            (rights("Staff pick"), "open Free"),
            (rights("Hausgebrauch"), "restricted Domain"),
            (
                rights("blocked").add("d", &book::condition("Free")),
                "withheld Blocked",
            ),
            (
                with_mods("<accessCondition type='local'>Embargo applies</accessCondition>"),
                UNCLEAR,
            ),
            (
                referring("side").beside("side", domain.clone()),
                "restricted Domain",
            ),
            (
                referring("side").beside("side", "<mods><broken></mods>"),
                UNCLEAR,
            ),
            (
                referring("side.mrc").beside("side.mrc", "00714cam"),
                UNCLEAR,
            ),
            (referring("absent.xml"), UNCLEAR),
            (referring("https://catalogue.example/7"), "open Free"),
            (encoded(&domain), "restricted Domain"),
            (encoded("garbled"), UNCLEAR),
        ],
    );
    let warned = site.ok(&["check", "archive/002"]);
    assert!(
        warned.contains("warning[access-doubtful]")
            && warned.contains("\"Viewing in the reading room\""),
        "{warned}"
    );
}

#[test]
fn a_term_may_repeat_the_meaning_of_a_closing_word_but_not_change_it() {
    let site = Site::with(&[Bag::new("w", "gesperrt")]);
    site.write("metsgate.toml", "[access.terms]\ngesperrt = 'blocked'");
    assert_eq!(site.states(["w"]), ["withheld"]);
    site.write("metsgate.toml", "[access.terms]\ngesperrt = 'domain'");
    assert!(site.run(&["sync"]).err.contains("already closes works"));
}
