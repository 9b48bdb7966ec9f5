use serde_json::Value;

use crate::support::*;

fn premis(act: &str, restriction: &str, term: &str) -> String {
    format!(
        "<rightsStatement xmlns='http://www.loc.gov/premis/v3'><rightsGranted><act>{act}</act><restriction>{restriction}</restriction>{term}</rightsGranted></rightsStatement>"
    )
}

fn typed(kind: &str, text: &str) -> String {
    format!("<mods:mods><mods:accessCondition type='{kind}'>{text}</mods:accessCondition></mods:mods>")
}

fn verdict(site: &Site, tree: &bag::Tree) -> Value {
    let path = bag::write(tree, &site.path("bag"));
    serde_json::from_str::<Value>(&site.run(&["check", "--json", path.to_str().unwrap()]).out).unwrap()[0].take()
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
    let href = |uri: &str| format!("<mods:accessCondition type='restriction on access' xlink:href='{uri}'/>");
    let term = |name: &str, start: &str, end: &str| {
        format!("<{name}><startDate>{start}</startDate><endDate>{end}</endDate></{name}>")
    };
    let silent = "restricted on Demand";
    for (rights, expected) in [
        (typed("RestrictionOnAccess", " OPENACCESS "), "open Free"),
        (typed("status", "Open"), "open Free"),
        (typed("", "bib_network"), "restricted Domain"),
        (typed("access", "Nur im Lesesaal"), "withheld not understood"),
        (typed("restriction on access", "https://creativecommons.org/licenses/by/4.0/"), "withheld not understood"),
        (href("http://purl.org/coar/access_right/c_abf2"), "open Free"),
        (href("http://purl.org/coar/access_right/c_f1cf"), "withheld not understood"),
        (
            typed("access", "open").replace("type=", "xlink:href='http://purl.org/coar/access_right/c_16ec' type="),
            "withheld not understood",
        ),
        ("<accessRights xmlns='http://purl.org/dc/terms/'>closed</accessRights>".into(), "withheld not understood"),
        (typed("embargo", "1. März 2090"), "restricted Moving Wall"),
        (typed("moving wall", "2001"), "open Moving Wall"),
        (typed("use and reproduction", "CC0"), silent),
        (typed("", "http://creativecommons.org/licenses/by/3.0/"), silent),
        (premis("Disseminate", "ALLOW", &term("termOfGrant", "2000", "OPEN")), "open PREMIS term"),
        (premis("publish", "Allow", &term("termOfGrant", "2090-01-01", "open")), "restricted PREMIS term"),
        (premis("access", "disallow", &term("termOfRestriction", "1994", "2094")), "restricted PREMIS term"),
        (premis("access", "Disallow", ""), "withheld PREMIS term"),
        (premis("access", "Disallow", "").replace("rightsGranted", "permissionGranted"), "withheld PREMIS term"),
        (premis("access", "Conditional", ""), "withheld not understood"),
        (premis("delete", "Disallow", ""), silent),
        ("<terms xmlns='http://rights.example/other' until='2090'/>".into(), "withheld not understood"),
        ("<terms xmlns='http://rights.example/known' until='2090'/>".into(), "open Free"),
    ] {
        let verdict = verdict(&site, &Bag { rights: rights.clone(), ..Bag::new("w", "") }.tree());
        assert_eq!(
            format!("{} {}", verdict["state"].as_str().unwrap(), verdict["rule"].as_str().unwrap()),
            expected,
            "{rights}"
        );
    }
}

#[test]
fn a_statement_counts_anywhere_in_the_package_unless_it_is_superseded() {
    let site = Site::new();
    let (free, closed) = (Bag::new("w", "Free"), premis("access", "Disallow", ""));
    let state = |section: &str, extra: &[(&str, &str)]| {
        let mut tree = free.tree();
        tree.insert(
            "metadata.xml".into(),
            free.mets().replace("</mets:amdSec>", &format!("{section}</mets:amdSec>")).into(),
        );
        tree.extend(extra.iter().map(|(path, text)| (path.to_string(), text.as_bytes().into())));
        verdict(&site, &tree)["state"].as_str().unwrap().to_owned()
    };
    let wrapped = |status: &str| {
        format!(
            "<mets:rightsMD STATUS='{status}'><mets:mdWrap><mets:xmlData>{closed}</mets:xmlData></mets:mdWrap></mets:rightsMD>"
        )
    };
    let referenced = "<mets:rightsMD><mets:mdRef MDTYPE='PREMIS' xlink:href='rights.xml'/></mets:rightsMD>";
    assert_eq!([state(&wrapped("current"), &[]), state(&wrapped("superseded"), &[])], ["withheld", "open"]);
    assert_eq!([state(referenced, &[("rights.xml", &closed)]), state(referenced, &[])], ["withheld", "withheld"]);
    assert_eq!(state(referenced, &[("rights.xml", &premis("access", "Allow", ""))]), "open");
    assert_eq!(state("", &[("data/part/mets.xml", &Bag::new("part", "Domain").mets())]), "restricted");

    // A part's statement cannot open a work that has none.
    let mut tree = Bag { rights: String::new(), ..free.clone() }.tree();
    tree.insert("data/part/mets.xml".into(), free.mets().into());
    assert_eq!(verdict(&site, &tree)["state"], "withheld");
}
