//! People, bodies and their roles.

use super::xml::{self, Element, Node};
use crate::text;
use crate::work::Name;

/// MARC relator code, and the English and German terms by which packages give it.
const ROLES: &[(&str, &str, &str)] = &[
    ("aut", "author", "Verfasser"),
    ("cre", "creator", "Urheber"),
    ("ctb", "contributor", "Mitwirkung"),
    ("anm", "animator", "Animation"),
    ("art", "artist", "Künstler"),
    ("asn", "associated name", "Beteiligt"),
    ("cmp", "composer", "Komponist"),
    ("com", "compiler", "Zusammenstellung"),
    ("cph", "copyright holder", "Rechteinhaber"),
    ("ctg", "cartographer", "Kartograf"),
    ("cur", "curator", "Kurator"),
    ("dgg", "degree granting institution", "Hochschule"),
    ("drt", "director", "Regie"),
    ("dsr", "designer", "Gestaltung"),
    ("dte", "dedicatee", "Widmungsempfänger"),
    ("edt", "editor", "Herausgeber"),
    ("egr", "engraver", "Stecher"),
    ("fmo", "former owner", "Vorbesitzer"),
    ("fnd", "funder", "Förderer"),
    ("his", "host institution", "Gastgebende Institution"),
    ("ill", "illustrator", "Illustrator"),
    ("isb", "issuing body", "Herausgebendes Organ"),
    ("ive", "interviewee", "Interviewt"),
    ("ivr", "interviewer", "Interviewer"),
    ("mus", "musician", "Musiker"),
    ("nrt", "narrator", "Erzähler"),
    ("oth", "other", "Sonstige"),
    ("pbl", "publisher", "Verlag"),
    ("pht", "photographer", "Fotograf"),
    ("prf", "performer", "Ausführung"),
    ("prg", "programmer", "Programmierung"),
    ("pro", "producer", "Produzent"),
    ("prt", "printer", "Drucker"),
    ("rcp", "addressee", "Adressat"),
    ("scr", "scribe", "Schreiber"),
    ("sds", "sound designer", "Tongestaltung"),
    ("spk", "speaker", "Sprecher"),
    ("spn", "sponsor", "Sponsor"),
    ("ths", "thesis advisor", "Betreuer"),
    ("trl", "translator", "Übersetzer"),
];

fn role_code(term: &str, is_code: bool) -> Option<String> {
    let keyword = xml::keyword(term);
    let german = keyword.strip_suffix("in").unwrap_or(&keyword);
    let row = ROLES.iter().find(|row| row.0 == keyword || row.1.replace(' ', "") == keyword);
    match row.or_else(|| ROLES.iter().find(|row| xml::keyword(row.2) == german)) {
        Some(row) => Some(row.0.into()),
        None if german == "autor" => Some("aut".into()),
        None => {
            (is_code && keyword.len() == 3 && keyword.bytes().all(|byte| byte.is_ascii_lowercase())).then_some(keyword)
        }
    }
}

/// The DDB takes no authority URI for a name but the GND's.
pub fn gnd_uri(uri: &str) -> Option<String> {
    let number = uri.split_once("d-nb.info/gnd/")?.1.trim_end_matches('/');
    let (digits, check) = number.split_at_checked(number.len().checked_sub(1)?)?;
    let digits = digits.strip_suffix('-').unwrap_or(digits);
    let is_valid =
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) && "0123456789Xx".contains(check);
    is_valid.then(|| format!("{}://d-nb.info/gnd/{number}", if uri.starts_with("https") { "https" } else { "http" }))
}

/// A name from one string. Only a comma says where a family name ends, so nothing else is split.
pub fn from_text(written: &str, kind: Option<&str>, roles: Vec<String>) -> Name {
    const BODIES: &str = "archiv archive bibliothek library museum universitaet university institut institute verlag gmbh society verein";
    let is_body = || text::words(written, text::Umlauts::Spelt).iter().any(|word| text::listed(BODIES, word));
    let kind = kind
        .filter(|kind| text::listed("personal corporate conference family", kind))
        .unwrap_or_else(|| if is_body() { "corporate" } else { "personal" });
    let mut name = Name { kind: kind.into(), display: written.into(), roles, ..Name::default() };
    if kind == "personal" {
        let mut parts = written.splitn(3, ',').map(str::trim).filter(|part| !part.is_empty()).map(str::to_owned);
        (name.family, name.given, name.dates) = (parts.next(), parts.next(), parts.next());
        let is_date = |part: &mut String| part.starts_with(|letter: char| letter.is_ascii_digit());
        name.dates = name.given.take_if(is_date).or(name.dates.take_if(is_date));
    }
    // The viewer shows only `aut` as the author.
    if name.roles.iter().any(|role| role == "cre") && !name.roles.iter().any(|role| role == "aut") {
        name.roles.insert(0, "aut".into());
    }
    if name.roles.is_empty() {
        name.roles.push("asn".into());
    }
    name
}

pub fn from_mods(node: Node) -> Option<Name> {
    let part = |kind: &str| {
        let parts: Vec<_> =
            node.all("namePart").filter(|part| part.keyword("type") == kind).filter_map(Element::value).collect();
        Some(parts.join(if kind.is_empty() { ". " } else { " " })).filter(|part| !part.is_empty())
    };
    let (family, given) = (part("family"), part("given"));
    let split =
        Some(family.iter().chain(&given).cloned().collect::<Vec<_>>().join(", ")).filter(|name| !name.is_empty());
    let mut roles = Vec::new();
    for role in node.all("role") {
        let code = |wanted: bool| {
            role.all("roleTerm")
                .filter(|term| (term.keyword("type") == "code") == wanted)
                .find_map(|term| role_code(&term.words(), wanted))
        };
        // The DDB refuses lenders and licensors.
        roles.extend(
            code(true).or_else(|| code(false)).filter(|code| !roles.contains(code) && code != "len" && code != "lso"),
        );
    }
    let kind = Some(node.keyword("type"))
        .filter(|kind| !kind.is_empty())
        .or_else(|| split.as_ref().map(|_| "personal".into()));
    let mut name = from_text(&part("").or(split).or_else(|| node.value_of("displayForm"))?, kind.as_deref(), roles);
    if name.kind == "personal" && family.is_some() {
        (name.family, name.given) = (family, given);
    }
    name.dates = part("date").or(name.dates);
    name.display = node.value_of("displayForm").unwrap_or(name.display);
    name.gnd =
        node.attr("valueURI").and_then(gnd_uri).or_else(|| node.values("nameIdentifier").find_map(|uri| gnd_uri(&uri)));
    Some(name)
}
