//! People, bodies and their roles.

use std::collections::HashMap;

use crate::base::{folding, text};
use crate::read::document::xml::{self, Element, Node};
use crate::work::{Name, NameKind, TypedValue};

/// A MARC relator, and the terms by which packages give it.
struct Role {
    code: &'static str,
    english: &'static str,
    german: &'static str,
}

const fn role(code: &'static str, english: &'static str, german: &'static str) -> Role {
    Role {
        code,
        english,
        german,
    }
}

const ROLES: &[Role] = &[
    role("aut", "author", "Verfasser"),
    role("cre", "creator", "Urheber"),
    role("ctb", "contributor", "Mitwirkung"),
    role("anm", "animator", "Animation"),
    role("art", "artist", "Künstler"),
    role("asn", "associated name", "Beteiligt"),
    role("cmp", "composer", "Komponist"),
    role("com", "compiler", "Zusammenstellung"),
    role("cph", "copyright holder", "Rechteinhaber"),
    role("ctg", "cartographer", "Kartograf"),
    role("cur", "curator", "Kurator"),
    role("dgg", "degree granting institution", "Hochschule"),
    role("drt", "director", "Regie"),
    role("dsr", "designer", "Gestaltung"),
    role("dte", "dedicatee", "Widmungsempfänger"),
    role("edt", "editor", "Herausgeber"),
    role("egr", "engraver", "Stecher"),
    role("fmo", "former owner", "Vorbesitzer"),
    role("fnd", "funder", "Förderer"),
    role("his", "host institution", "Gastgebende Institution"),
    role("ill", "illustrator", "Illustrator"),
    role("isb", "issuing body", "Herausgebendes Organ"),
    role("ive", "interviewee", "Interviewt"),
    role("ivr", "interviewer", "Interviewer"),
    role("mus", "musician", "Musiker"),
    role("nrt", "narrator", "Erzähler"),
    role("oth", "other", "Sonstige"),
    role("own", "owner", "Eigentümer"),
    role("pbl", "publisher", "Verlag"),
    role("pht", "photographer", "Fotograf"),
    role("prf", "performer", "Ausführung"),
    role("prg", "programmer", "Programmierung"),
    role("pro", "producer", "Produzent"),
    role("prt", "printer", "Drucker"),
    role("rcp", "addressee", "Adressat"),
    role("scr", "scribe", "Schreiber"),
    role("sds", "sound designer", "Tongestaltung"),
    role("spk", "speaker", "Sprecher"),
    role("spn", "sponsor", "Sponsor"),
    role("ths", "thesis advisor", "Betreuer"),
    role("trl", "translator", "Übersetzer"),
];

pub fn role_code(term: &str, is_code: bool) -> Option<String> {
    let keyword = xml::keyword(term);
    let german = keyword.strip_suffix("in").unwrap_or(&keyword);
    let row = ROLES
        .iter()
        .find(|row| row.code == keyword || row.english.replace(' ', "") == keyword);
    match row.or_else(|| ROLES.iter().find(|row| xml::keyword(row.german) == german)) {
        Some(row) => Some(row.code.into()),
        None if german == "autor" => Some("aut".into()),
        None => {
            (is_code && keyword.len() == 3 && keyword.bytes().all(|byte| byte.is_ascii_lowercase()))
                .then_some(keyword)
        }
    }
}

/// The DDB takes no authority URI for a name but the GND's.
pub fn gnd_uri(uri: &str) -> Option<String> {
    let number = uri.split_once("d-nb.info/gnd/")?.1.trim_end_matches('/');
    let (digits, check) = number.split_at_checked(number.len().checked_sub(1)?)?;
    let digits = digits.strip_suffix('-').unwrap_or(digits);
    let is_valid = !digits.is_empty()
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && "0123456789Xx".contains(check);
    is_valid.then(|| {
        format!(
            "{}://d-nb.info/gnd/{number}",
            if uri.starts_with("https") {
                "https"
            } else {
                "http"
            }
        )
    })
}

/// A name from one string. Only a comma says where a family name ends, so nothing else is split.
pub fn from_text(written: &str, kind: Option<&str>, roles: Vec<String>) -> Name {
    const BODIES: &[&str] = &[
        "archiv",
        "archive",
        "bibliothek",
        "library",
        "museum",
        "universitaet",
        "university",
        "institut",
        "institute",
        "verlag",
        "gmbh",
        "society",
        "verein",
    ];
    let is_body = || {
        folding::words(written, folding::Umlauts::Spelt)
            .iter()
            .any(|word| text::listed(BODIES, word))
    };
    let kind = kind.and_then(NameKind::by_word).unwrap_or_else(|| {
        if is_body() {
            NameKind::Corporate
        } else {
            NameKind::Personal
        }
    });
    let mut name = Name {
        kind,
        display: written.into(),
        roles,
        ..Name::default()
    };
    if kind == NameKind::Personal {
        let mut parts = written
            .splitn(3, ',')
            .map(str::trim)
            .filter(|part| !part.is_empty())
            .map(str::to_owned);
        name.family = parts.next();
        name.given = parts.next();
        name.dates = parts.next();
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

/// The people of a MODS record. Entries with one `altRepGroup` or one authority number are one person.
pub fn all_in_mods(mods: Node) -> Vec<Name> {
    let mut people: Vec<Name> = Vec::new();
    let mut positions: HashMap<String, usize> = HashMap::new();
    for node in mods.all("name") {
        let Some(name) = from_mods(node) else {
            continue;
        };
        let keys = identity_keys(node, &name);
        let position = match keys.iter().find_map(|key| positions.get(key).copied()) {
            Some(position) => {
                people[position].absorb(name);
                position
            }
            None => {
                people.push(name);
                people.len() - 1
            }
        };
        positions.extend(keys.into_iter().map(|key| (key, position)));
    }
    people
}

/// What two entries for one person have in common.
fn identity_keys(node: Node, name: &Name) -> Vec<String> {
    // MARC's link number 00 says that a field has no partner.
    let group = node.attr("altRepGroup").filter(|group| *group != "00");
    let mut keys = Vec::from_iter(group.map(|group| format!("group {group}")));
    let uris = name.gnd.as_deref().into_iter().chain(node.attr("valueURI"));
    for uri in uris {
        // An export may give every name the authority file's address without a number.
        if uri
            .trim_end_matches(['X', 'x', '-'])
            .ends_with(|last: char| last.is_ascii_digit())
        {
            keys.push(uri.replacen("https:", "http:", 1));
        }
    }
    for identifier in &name.identifiers {
        if identifier
            .value
            .contains(|digit| ('1'..='9').contains(&digit))
        {
            keys.push(format!(
                "{} {}",
                identifier.kind().unwrap_or_default(),
                identifier.value
            ));
        }
    }
    keys
}

pub fn from_mods(node: Node) -> Option<Name> {
    let part = |kind: &str| {
        let parts: Vec<_> = node
            .all("namePart")
            .filter(|part| part.keyword("type") == kind)
            .filter_map(Element::value)
            .collect();
        Some(parts.join(if kind.is_empty() { ". " } else { " " })).filter(|part| !part.is_empty())
    };
    let family = part("family");
    let given = part("given");
    let split = Some(
        family
            .iter()
            .chain(&given)
            .cloned()
            .collect::<Vec<_>>()
            .join(", "),
    )
    .filter(|name| !name.is_empty());
    let mut roles = Vec::new();
    for role in node.all("role") {
        let code = |wanted: bool| {
            role.all("roleTerm")
                .filter(|term| (term.keyword("type") == "code") == wanted)
                .find_map(|term| role_code(&term.words(), wanted))
        };
        // The DDB refuses lenders and licensors.
        roles.extend(
            code(true)
                .or_else(|| code(false))
                .filter(|code| !roles.contains(code) && code != "len" && code != "lso"),
        );
    }
    let kind = Some(node.keyword("type"))
        .filter(|kind| !kind.is_empty())
        .or_else(|| split.as_ref().map(|_| "personal".into()));
    let mut name = from_text(
        &part("")
            .or(split)
            .or_else(|| node.value_of("displayForm"))?,
        kind.as_deref(),
        roles,
    );
    if name.kind == NameKind::Personal && family.is_some() {
        name.family = family;
        name.given = given;
    }
    name.dates = part("date").or(name.dates);
    name.terms_of_address = part("termsofaddress");
    let identifier = |node: Node| {
        Some(TypedValue::new(
            node.label("type").as_deref(),
            node.value()?,
        ))
    };
    name.identifiers = node.all("nameIdentifier").filter_map(identifier).collect();
    name.display = node.value_of("displayForm").unwrap_or(name.display);
    for alternative in node.all("alternativeName") {
        let parts = Vec::from_iter(alternative.values("namePart"));
        if !parts.is_empty() {
            name.other_forms.push(parts.join(", "));
        }
    }
    name.gnd = node
        .attr("valueURI")
        .and_then(gnd_uri)
        .or_else(|| node.values("nameIdentifier").find_map(|uri| gnd_uri(&uri)));
    let in_gnd = name.identifiers.iter().filter(|id| {
        id.kind()
            .is_some_and(|kind| kind.eq_ignore_ascii_case("gnd"))
    });
    let mut by_number = in_gnd.map(|id| {
        format!(
            "https://d-nb.info/gnd/{}",
            id.value.trim_start_matches("(DE-588)")
        )
    });
    name.gnd = name
        .gnd
        .take()
        .or_else(|| by_number.find_map(|uri| gnd_uri(&uri)));
    Some(name)
}
