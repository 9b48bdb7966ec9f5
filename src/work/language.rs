//! Languages and scripts.

/// A language: its codes in ISO 639-2/B, 639-2/T and 639-1, the names by which packages give it, and its script.
struct Known {
    code: &'static str,
    terminology_code: &'static str,
    tag: &'static str,
    english: &'static str,
    german: &'static str,
    is_latin: bool,
}

const fn known(
    code: &'static str,
    terminology_code: &'static str,
    tag: &'static str,
    english: &'static str,
    german: &'static str,
    is_latin: bool,
) -> Known {
    Known {
        code,
        terminology_code,
        tag,
        english,
        german,
        is_latin,
    }
}

const LANGUAGES: &[Known] = &[
    known("ara", "ara", "ar", "Arabic", "Arabisch", false),
    known("bul", "bul", "bg", "Bulgarian", "Bulgarisch", false),
    known("cat", "cat", "ca", "Catalan", "Katalanisch", true),
    known("chi", "zho", "zh", "Chinese", "Chinesisch", false),
    known("cze", "ces", "cs", "Czech", "Tschechisch", true),
    known("dan", "dan", "da", "Danish", "Dänisch", true),
    known("dut", "nld", "nl", "Dutch", "Niederländisch", true),
    known("eng", "eng", "en", "English", "Englisch", true),
    known("epo", "epo", "eo", "Esperanto", "Esperanto", true),
    known("est", "est", "et", "Estonian", "Estnisch", true),
    known("fin", "fin", "fi", "Finnish", "Finnisch", true),
    known("fre", "fra", "fr", "French", "Französisch", true),
    known("ger", "deu", "de", "German", "Deutsch", true),
    known("gle", "gle", "ga", "Irish", "Irisch", true),
    known(
        "gmh",
        "gmh",
        "gmh",
        "Middle High German",
        "Mittelhochdeutsch",
        true,
    ),
    known("grc", "grc", "grc", "Ancient Greek", "Altgriechisch", false),
    known("gre", "ell", "el", "Greek", "Griechisch", false),
    known("heb", "heb", "he", "Hebrew", "Hebräisch", false),
    known("hin", "hin", "hi", "Hindi", "Hindi", false),
    known("hrv", "hrv", "hr", "Croatian", "Kroatisch", true),
    known("hun", "hun", "hu", "Hungarian", "Ungarisch", true),
    known("ice", "isl", "is", "Icelandic", "Isländisch", true),
    known("ita", "ita", "it", "Italian", "Italienisch", true),
    known("jpn", "jpn", "ja", "Japanese", "Japanisch", false),
    known("kor", "kor", "ko", "Korean", "Koreanisch", false),
    known("lat", "lat", "la", "Latin", "Latein", true),
    known("lav", "lav", "lv", "Latvian", "Lettisch", true),
    known("lit", "lit", "lt", "Lithuanian", "Litauisch", true),
    known("mlt", "mlt", "mt", "Maltese", "Maltesisch", true),
    known(
        "mul",
        "mul",
        "mul",
        "Several languages",
        "Mehrere Sprachen",
        false,
    ),
    known("nds", "nds", "nds", "Low German", "Niederdeutsch", true),
    known("nor", "nor", "no", "Norwegian", "Norwegisch", true),
    known("per", "fas", "fa", "Persian", "Persisch", false),
    known("pol", "pol", "pl", "Polish", "Polnisch", true),
    known("por", "por", "pt", "Portuguese", "Portugiesisch", true),
    known("rum", "ron", "ro", "Romanian", "Rumänisch", true),
    known("rus", "rus", "ru", "Russian", "Russisch", false),
    known("slo", "slk", "sk", "Slovak", "Slowakisch", true),
    known("slv", "slv", "sl", "Slovenian", "Slowenisch", true),
    known("spa", "spa", "es", "Spanish", "Spanisch", true),
    known("srp", "srp", "sr", "Serbian", "Serbisch", false),
    known("swe", "swe", "sv", "Swedish", "Schwedisch", true),
    known("tur", "tur", "tr", "Turkish", "Türkisch", true),
    known("ukr", "ukr", "uk", "Ukrainian", "Ukrainisch", false),
    known("yid", "yid", "yi", "Yiddish", "Jiddisch", false),
    known("zxx", "zxx", "zxx", "No language", "Ohne Sprache", false),
];

/// The ISO 639-2/B code for a code, a tag such as `de-AT`, or a name.
pub fn code(text: &str) -> Option<String> {
    let lower = text.trim().to_lowercase();
    let primary = lower.split(['-', '_']).next()?;
    let by_code = LANGUAGES
        .iter()
        .find(|row| [row.code, row.terminology_code, row.tag].contains(&primary));
    match by_code.or_else(|| {
        LANGUAGES
            .iter()
            .find(|row| row.english.to_lowercase() == lower || row.german.to_lowercase() == lower)
    }) {
        Some(row) => Some(row.code.into()),
        None => (primary.len() == 3 && primary.bytes().all(|byte| byte.is_ascii_lowercase()))
            .then(|| primary.into()),
    }
}

/// The tag for `xml:lang` (BCP 47).
pub fn tag(code: &str) -> &str {
    LANGUAGES
        .iter()
        .find(|row| row.code == code)
        .map_or(code, |row| row.tag)
}

/// The ISO 15924 code that the language or the title's letters show, else "undetermined".
pub fn script(code: &str, title: &str) -> &'static str {
    if LANGUAGES.iter().any(|row| row.code == code && row.is_latin) {
        return "Latn";
    }
    let of_letter = |letter: char| match letter {
        '\u{370}'..='\u{3ff}' => Some("Grek"),
        '\u{400}'..='\u{4ff}' => Some("Cyrl"),
        '\u{590}'..='\u{5ff}' => Some("Hebr"),
        '\u{600}'..='\u{6ff}' => Some("Arab"),
        '\u{3040}'..='\u{9fff}' => Some(if code == "jpn" { "Jpan" } else { "Hani" }),
        _ => None,
    };
    title.chars().find_map(of_letter).unwrap_or("Zyyy")
}

/// `script` is the ISO 15924 code that the package states, if any.
pub fn is_right_to_left(code: &str, script: Option<&str>) -> bool {
    match script {
        Some(script) => {
            ["arab", "hebr", "syrc", "thaa", "samr"].contains(&script.to_ascii_lowercase().as_str())
        }
        None => [
            "ara", "arc", "heb", "jrb", "ota", "per", "pus", "syc", "syr", "urd", "yid",
        ]
        .contains(&code),
    }
}
