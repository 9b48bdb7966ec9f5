//! Creative Commons licences and the statements of rightsstatements.org, in their common spellings.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::base::folding::{self, Umlauts};
use crate::base::text;

const CC: &str = "http://creativecommons.org/";
const STATEMENTS_HOME: &str = "http://rightsstatements.org/vocab/";

/// One of rightsstatements.org.
struct RightsStatement {
    code: &'static str,
    name: &'static str,
    german_words: &'static str,
}

const fn rights_statement(
    code: &'static str,
    name: &'static str,
    german_words: &'static str,
) -> RightsStatement {
    RightsStatement {
        code,
        name,
        german_words,
    }
}

const STATEMENTS: &[RightsStatement] = &[
    rights_statement("InC", "In Copyright", "urheberrechtsschutz"),
    rights_statement("InC-EDU", "In Copyright - Educational Use Permitted", ""),
    rights_statement("InC-NC", "In Copyright - Non-Commercial Use Permitted", ""),
    rights_statement(
        "InC-OW-EU",
        "In Copyright - EU Orphan Work",
        "verwaistes werk",
    ),
    rights_statement(
        "InC-RUU",
        "In Copyright - Rights-holder(s) Unlocatable or Unidentifiable",
        "",
    ),
    rights_statement("NoC-CR", "No Copyright - Contractual Restrictions", ""),
    rights_statement("NoC-NC", "No Copyright - Non-Commercial Use Only", ""),
    rights_statement(
        "NoC-OKLR",
        "No Copyright - Other Known Legal Restrictions",
        "",
    ),
    rights_statement("NoC-US", "No Copyright - United States", ""),
    rights_statement(
        "CNE",
        "Copyright Not Evaluated",
        "urheberrechtsschutz nicht bewertet",
    ),
    rights_statement("UND", "Copyright Undetermined", ""),
    rights_statement("NKC", "No Known Copyright", ""),
];

/// A licence or rights statement that the portals accept.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Licence {
    /// With `http://` and a final slash, as Europeana wants it.
    pub uri: String,
    pub label: String,
}

/// The words that a sentence may have which only names a licence.
const LICENCE_WORDS: &[&str] = &[
    "cc",
    "cc0",
    "by",
    "nc",
    "nd",
    "sa",
    "pdm",
    "zero",
    "creative",
    "commons",
    "attribution",
    "noncommercial",
    "non",
    "commercial",
    "sharealike",
    "share",
    "alike",
    "noderivatives",
    "noderivs",
    "no",
    "derivative",
    "derivatives",
    "works",
    "namensnennung",
    "nicht",
    "kommerziell",
    "nichtkommerziell",
    "weitergabe",
    "unter",
    "gleichen",
    "bedingungen",
    "keine",
    "bearbeitung",
    "bearbeitungen",
    "international",
    "unported",
    "generic",
    "universal",
    "universell",
    "deutschland",
    "germany",
    "de",
    "at",
    "ch",
    "us",
    "uk",
    "public",
    "domain",
    "mark",
    "dedication",
    "gemeinfrei",
    "this",
    "work",
    "is",
    "licensed",
    "under",
    "a",
    "the",
    "licence",
    "license",
    "lizenz",
    "dieses",
    "werk",
    "ist",
    "steht",
    "lizenziert",
    "einer",
    "der",
    "all",
    "rights",
    "reserved",
    "alle",
    "rechte",
    "vorbehalten",
];

/// The statements by their codes and names, folded. Of two with one name, the first counts.
static STATEMENTS_BY_NAME: LazyLock<HashMap<String, &RightsStatement>> = LazyLock::new(|| {
    let mut by_name = HashMap::new();
    for row in STATEMENTS.iter() {
        for name in [row.code, row.name, row.german_words] {
            let folded = folding::words(name, Umlauts::Spelt).join(" ");
            by_name.entry(folded).or_insert(row);
        }
    }
    by_name
});

impl Licence {
    pub fn recognise(written: &str) -> Option<Self> {
        let lower = written.to_lowercase();
        let after = |host: &str| {
            Some(
                lower
                    .split_once(host)?
                    .1
                    .split(['/', '?', '#', ' ', ')', '>', '"'])
                    .collect::<Vec<_>>(),
            )
        };
        if let Some(path) = after("creativecommons.org/") {
            return match path[..] {
                ["publicdomain", "mark", ..] => Some(Self::public_domain("mark")),
                ["publicdomain", "zero", ..] => Some(Self::public_domain("zero")),
                ["licenses", terms, version, ref rest @ ..] => Self::creative_commons(
                    &terms.split('-').collect::<Vec<_>>(),
                    version.trim_end_matches(['.', ',']),
                    rest.first().copied(),
                ),
                _ => None,
            };
        }
        if let Some(path) = after("rightsstatements.org/") {
            return STATEMENTS
                .iter()
                .find(|row| {
                    path.get(1)
                        .is_some_and(|code| row.code.eq_ignore_ascii_case(code))
                })
                .map(Self::statement);
        }
        Self::by_name(&lower)
    }

    /// Whether a licence is all that a text says. "Licensed under CC BY 4.0" is; "On campus only. CC BY 4.0" is not.
    /// `link` is a URI that goes with the text.
    pub fn is_all_of(written: &str, link: Option<&str>) -> bool {
        let is_uri = |word: &&str| word.contains(".org/") && Self::recognise(word).is_some();
        let words = folding::words(
            &written
                .split(' ')
                .filter(|word| !is_uri(word))
                .collect::<Vec<_>>()
                .join(" "),
            Umlauts::Spelt,
        );
        let spelt = words.join(" ");
        let names_one = [Some(written), link]
            .into_iter()
            .flatten()
            .filter_map(Self::recognise)
            .any(|licence| {
                let name = folding::words(&licence.label, Umlauts::Spelt);
                let is_of_it = |word: &String| {
                    word.parse::<u8>().is_ok()
                        || name.contains(word)
                        || text::listed(LICENCE_WORDS, word)
                };
                // "Domain" without "public" is a rule.
                words.iter().all(is_of_it)
                    && spelt.matches("domain").count() == spelt.matches("public domain").count()
            });
        let is_statement = |named: Self| STATEMENTS.iter().any(|row| named == Self::statement(row));
        names_one || Self::by_name(&spelt).is_some_and(is_statement)
    }

    /// The words of `dv:license`, where a licence without a version means 4.0 (profile 2.3, section 2.7.2.11).
    pub fn from_viewer_code(code: &str) -> Option<Self> {
        Self::recognise(code).or_else(|| Self::by_name(&format!("{} 4.0", code.to_lowercase())))
    }

    fn by_name(lower: &str) -> Option<Self> {
        let spelt = folding::words(lower, Umlauts::Spelt).join(" ");
        let name = spelt.strip_suffix(" 1 0").unwrap_or(&spelt);
        match name {
            "" => return None,
            "pdm" | "public domain" | "public domain mark" | "gemeinfrei" | "cc pdm" => {
                return Some(Self::public_domain("mark"));
            }
            "reserved" | "all rights reserved" | "alle rechte vorbehalten" => {
                return Some(Self::statement(&STATEMENTS[0]));
            }
            _ if [
                "cc0",
                "cc 0",
                "cc zero",
                "creative commons zero",
                "creative commons cc0",
            ]
            .iter()
            .any(|start| name.starts_with(start)) =>
            {
                return Some(Self::public_domain("zero"));
            }
            _ => {}
        }
        if let Some(row) = STATEMENTS_BY_NAME.get(name) {
            return Some(Self::statement(row));
        }
        let shortened = [
            ("attribution", "by"),
            ("namensnennung", "by"),
            ("noncommercial", "nc"),
            ("non commercial", "nc"),
            ("nicht kommerziell", "nc"),
            ("nichtkommerziell", "nc"),
            ("sharealike", "sa"),
            ("share alike", "sa"),
            ("weitergabe unter gleichen bedingungen", "sa"),
            ("noderivatives", "nd"),
            ("noderivs", "nd"),
            ("no derivatives", "nd"),
            ("no derivative works", "nd"),
            ("keine bearbeitungen", "nd"),
            ("keine bearbeitung", "nd"),
            ("creative commons", "cc"),
            ("deutschland", "de"),
            ("germany", "de"),
        ]
        .iter()
        .fold(spelt.clone(), |name, (long, short)| {
            name.replace(long, short)
        });
        let words: Vec<_> = shortened.split(' ').collect();
        let by = words
            .iter()
            .position(|word| *word == "by")
            .filter(|by| *by == 0 || words[..*by].contains(&"cc"))?;
        let terms = words[by..]
            .iter()
            .take_while(|word| ["by", "nc", "nd", "sa"].contains(word))
            .count();
        let [major, minor, ref rest @ ..] = words[by + terms..] else {
            return None;
        };
        Self::creative_commons(
            &words[by..by + terms],
            &format!("{major}.{minor}"),
            rest.first().copied(),
        )
    }

    fn creative_commons(terms: &[&str], version: &str, country: Option<&str>) -> Option<Self> {
        let ordered: Vec<_> = ["by", "nc", "sa", "nd"]
            .into_iter()
            .filter(|term| terms.contains(term))
            .collect();
        let code = ordered.join("-");
        if ordered.len() != terms.len()
            || !code.starts_with("by")
            || code.ends_with("sa-nd")
            || !text::listed(&["1.0", "2.0", "2.5", "3.0", "4.0"], version)
        {
            return None;
        }
        let is_country = |word: &&str| {
            word.len() == 2 && *word != "cc" && word.bytes().all(|byte| byte.is_ascii_lowercase())
        };
        let country = if version == "4.0" {
            None
        } else {
            country.filter(is_country)
        };
        let with_country = |between: &str| {
            [version]
                .into_iter()
                .chain(country)
                .collect::<Vec<_>>()
                .join(between)
        };
        Some(Self {
            uri: format!("{CC}licenses/{code}/{}/", with_country("/")),
            label: format!("CC {code} {}", with_country(" ")).to_uppercase(),
        })
    }

    fn public_domain(tool: &str) -> Self {
        Self {
            uri: format!("{CC}publicdomain/{tool}/1.0/"),
            label: if tool == "mark" {
                "Public Domain Mark 1.0"
            } else {
                "CC0 1.0"
            }
            .into(),
        }
    }

    fn statement(row: &RightsStatement) -> Self {
        Self {
            uri: format!("{STATEMENTS_HOME}{}/1.0/", row.code),
            label: row.name.into(),
        }
    }

    /// The value for `dv:license`, which the DDB reads as version 4.0.
    pub fn viewer_code(&self) -> Option<String> {
        match self.uri.strip_prefix(CC)? {
            "publicdomain/mark/1.0/" => Some("pdm".into()),
            "publicdomain/zero/1.0/" => Some("cc0".into()),
            path => Some(format!(
                "cc-{}",
                path.strip_prefix("licenses/")?.strip_suffix("/4.0/")?
            )),
        }
    }

    /// The highest content tier that Europeana gives under this licence, if it accepts the licence at all.
    pub fn europeana_cap(&self) -> Option<u8> {
        match self
            .uri
            .strip_prefix(STATEMENTS_HOME)
            .and_then(|path| path.strip_suffix("/1.0/"))
        {
            Some("InC" | "InC-OW-EU" | "CNE") => Some(2),
            Some("InC-EDU" | "NoC-NC" | "NoC-OKLR") => Some(3),
            _ if !self.uri.starts_with(CC) => None,
            _ => Some(if self.uri.contains("-nc") || self.uri.contains("-nd") {
                3
            } else {
                4
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_licence_beside_other_words_is_not_all_of_the_text() {
        for (written, is_all) in [
            (
                "Licensed under CC BY-NC 4.0 (https://creativecommons.org/licenses/by-nc/4.0/)",
                true,
            ),
            ("Alle Rechte vorbehalten.", true),
            ("Urheberrechtsschutz 1.0", true),
            (
                "In Copyright http://rightsstatements.org/vocab/InC/1.0/",
                true,
            ),
            ("CC0 from 2090", false),
            ("CC BY 4.0, reading room only", false),
            (
                "Gesperrt; https://creativecommons.org/licenses/by/4.0/",
                false,
            ),
            ("Domain", false),
        ] {
            assert_eq!(Licence::is_all_of(written, None), is_all, "{written}");
        }
        assert!(!Licence::is_all_of(
            "Domain",
            Some("https://creativecommons.org/licenses/by/4.0/")
        ));
    }

    #[test]
    fn common_spellings_give_one_uri() {
        for (written, ending) in [
            (
                "https://creativecommons.org/licenses/by-nc-nd/4.0/deed.de",
                "licenses/by-nc-nd/4.0/",
            ),
            (
                "http://www.creativecommons.org/licenses/by/4.0",
                "licenses/by/4.0/",
            ),
            (
                "https://creativecommons.org/licenses/by-sa/3.0/de/legalcode",
                "licenses/by-sa/3.0/de/",
            ),
            ("\"CC-BY-SA 3.0 DE\"", "licenses/by-sa/3.0/de/"),
            ("cc by-nc-sa 4.0 International", "licenses/by-nc-sa/4.0/"),
            (
                "Attribution 4.0 International (CC BY 4.0)",
                "licenses/by/4.0/",
            ),
            (
                "Creative Commons Namensnennung – Nicht kommerziell 4.0",
                "licenses/by-nc/4.0/",
            ),
            ("Public Domain Mark 1.0", "publicdomain/mark/1.0/"),
            ("CC0 1.0 Universal", "publicdomain/zero/1.0/"),
            (
                "https://rightsstatements.org/page/inc-edu/1.0/?language=de",
                "vocab/InC-EDU/1.0/",
            ),
            ("Urheberrechtsschutz 1.0", "vocab/InC/1.0/"),
        ] {
            assert!(
                Licence::recognise(written).is_some_and(|licence| licence.uri.ends_with(ending)),
                "{written}"
            );
        }
        for written in [
            "",
            "UNKNOWN",
            "$copyright_link",
            "Beispiel, Berta",
            "CC BY",
            "made by 2.0 people",
            "not public domain",
        ] {
            assert_eq!(Licence::recognise(written), None, "{written}");
        }
    }
}
