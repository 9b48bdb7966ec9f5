//! Free text that may be meant as a restriction.

use crate::base::folding::{self, Umlauts};

/// Phrases with one of the words below that restrict nothing, or only what is done with a copy.
const HARMLESS: &[&str] = &[
    "no known copyright restriction",
    "no known restriction",
    "no known access restriction",
    "no access restriction",
    "no copyright restriction",
    "no restriction",
    "not restricted",
    "without restriction",
    "without any restriction",
    "free of known restriction",
    "unrestricted",
    "no embargo",
    "keine bekannten einschraenkung",
    "keine bekannten beschraenkung",
    "keine einschraenkung",
    "keine beschraenkung",
    "keine zugangsbeschraenkung",
    "keine zugriffsbeschraenkung",
    "keine sperrfrist",
    "keine schutzfrist",
    "ohne einschraenkung",
    "ohne beschraenkung",
    "uneingeschraenkt",
    "unbeschraenkt",
    "nicht gesperrt",
    "disclosed",
    "enclosed",
    "geheimes staatsarchiv",
    "geheimrat",
    "campus verlag",
    "hippocampus",
];

/// Parts of words, or with spaces whole words, in English, German, French, Italian, Spanish and Dutch.
const RESTRICTING: &[&str] = &[
    "restrict",
    "embargo",
    "closed",
    " blocked",
    "confidential",
    "classified",
    " sealed",
    "withheld",
    "suppressed",
    "reading room",
    "readingroom",
    "campus",
    "on site",
    "onsite",
    "premises",
    "intranet",
    "in house",
    "inhouse",
    "in library",
    "library only",
    " staff ",
    "staffonly",
    " members",
    "affiliate",
    "authorized user",
    "authorised user",
    "registered user",
    "authenticat",
    "login",
    "log in",
    "password",
    "subscri",
    "on request",
    "upon request",
    "by request",
    "on demand",
    "appointment",
    "moving wall",
    "metadata only",
    "metadataonly",
    "no access",
    "noaccess",
    "no public",
    "non public",
    "nonpublic",
    "not public",
    "not for public",
    "not available",
    "unavailable",
    "not accessible",
    "not open",
    "not online",
    "do not publish",
    "do not display",
    "not be published",
    "not be displayed",
    "not be made",
    "limited access",
    "access limited",
    "access is limited",
    "access only",
    "only accessible",
    "accessible only",
    "only available",
    "available only",
    "available from",
    "available after",
    "access denied",
    "internal",
    " until ",
    "c 14cb",
    "c 16ec",
    "c f1cf",
    "sperr",
    "schutzfrist",
    "beschraenk",
    "eingeschraenk",
    "lesesaal",
    "leseplatz",
    "leseplaetz",
    "vor ort",
    "im haus",
    " intern ",
    " interne",
    "hausintern",
    "hochschulnetz",
    "universitaetsnetz",
    "bibliotheksnetz",
    "angehoerige",
    "mitarbeite",
    "mitglieder",
    "vertraulich",
    "geheim",
    "verschluss",
    "unzugaenglich",
    "auf anfrage",
    "auf antrag",
    "anmeldung",
    "passwort",
    "ruecksprache",
    "kein zug",
    "nicht oeffentlich",
    "nichtoeffentlich",
    "nicht zugaenglich",
    "nicht frei",
    "nicht online",
    "nicht einsehbar",
    "nicht veroeffentlich",
    "nicht zur veroeffentlichung",
    "zugang nur",
    "zugriff nur",
    "einsicht",
    "einsehbar",
    "zugaenglich ab",
    "frei ab",
    "nur im ",
    "nur in ",
    "nur innerhalb",
    "nur aus dem",
    "restreint",
    "sur place",
    "acces reserve",
    "non communicable",
    "riservato",
    "in sede",
    "restringid",
    "beperkt",
    "studiezaal",
];

/// Whether a word that begins as "Sperre" does is a surname: by its ending, or because it stands beside a given name
/// and goes on as no term of archives does.
fn is_surname(before: &str, word: &str, after: &str) -> bool {
    const ENDINGS_OF_NAMES: &[&str] = &["l", "le", "er", "ling", "mann"];
    const STARTS_OF_TERMS: &[&str] = &[
        "akt", "bestand", "dat", "e", "frist", "grund", "gut", "hinweis", "jahr", "klausel",
        "list", "status", "ung", "vermerk", "zeit",
    ];
    let Some(rest) = word
        .trim_matches(|letter: char| !letter.is_alphabetic())
        .strip_prefix("Sperr")
    else {
        return false;
    };
    let is_capitalised = |other: &str| other.starts_with(char::is_uppercase);
    let is_inverted = word.ends_with(',') && is_capitalised(after);
    let follows_given_name = is_capitalised(before) && !rest.is_empty();
    let is_term = STARTS_OF_TERMS.iter().any(|start| rest.starts_with(start));
    ENDINGS_OF_NAMES.contains(&rest) || ((is_inverted || follows_given_name) && !is_term)
}

fn without_surnames(written: &str) -> String {
    let words: Vec<_> = [""]
        .into_iter()
        .chain(written.split_whitespace())
        .chain([""])
        .collect();
    let kept = words
        .windows(3)
        .filter(|three| !is_surname(three[0], three[1], three[2]));
    Vec::from_iter(kept.map(|three| three[1])).join(" ")
}

/// Whether a text such as "Zugang nur im Lesesaal" reads like a restriction on access. It errs towards yes.
pub fn reads_like_restriction(written: &str) -> bool {
    let words = folding::words(&without_surnames(written), Umlauts::Spelt);
    let mut rest = format!(" {} ", words.join(" "));
    for phrase in HARMLESS.iter() {
        // Replacing copies the text, even where it finds nothing.
        if rest.contains(phrase) {
            rest = rest.replace(phrase, "|");
        }
    }
    let is_just_private = rest.trim() == "private" || rest.trim() == "privat";
    is_just_private || RESTRICTING.iter().any(|word| rest.contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn restrictions_are_told_from_terms_of_use() {
        for text in [
            "Restricted Access",
            "closedAccess",
            "Nur für Angehörige der Hochschule",
            "Nutzung nur an den Leseplätzen",
            "Gesperrt bis 2090",
            "Available to staff and students",
            "No known restrictions, but not available online",
            "Accès restreint",
            "PRIVATE",
            "Mit Sperrvermerk",
            "Nutzungssperre",
            "Nachlass Sperrbestand",
            "Sperrkennzeichen 2",
        ] {
            assert!(reads_like_restriction(text), "{text}");
        }
        for text in [
            "© 2001 Muster, Märta. All rights reserved.",
            "No known restrictions on publication.",
            "Unrestricted online access",
            "Keine Zugangsbeschränkung",
            "For private study and research",
            "Namensnennung International",
            "Wahrnehmung der Rechte durch die Verwertungsgesellschaft",
            "Open Access",
            "Sperrle, Erna; Stafford, Ada",
            "© 2001 Otto Sperrhake",
            "Sperr, Franz",
            "© Geheimes Staatsarchiv",
        ] {
            assert!(!reads_like_restriction(text), "{text}");
        }
    }
}
