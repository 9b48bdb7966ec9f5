//! Languages and scripts.

/// ISO 639-2/B, 639-2/T, 639-1, English name, German name, and whether it is written in Latin letters.
const LANGUAGES: &[(&str, &str, &str, &str, &str, bool)] = &[
    ("ara", "ara", "ar", "Arabic", "Arabisch", false),
    ("bul", "bul", "bg", "Bulgarian", "Bulgarisch", false),
    ("cat", "cat", "ca", "Catalan", "Katalanisch", true),
    ("chi", "zho", "zh", "Chinese", "Chinesisch", false),
    ("cze", "ces", "cs", "Czech", "Tschechisch", true),
    ("dan", "dan", "da", "Danish", "Dänisch", true),
    ("dut", "nld", "nl", "Dutch", "Niederländisch", true),
    ("eng", "eng", "en", "English", "Englisch", true),
    ("epo", "epo", "eo", "Esperanto", "Esperanto", true),
    ("est", "est", "et", "Estonian", "Estnisch", true),
    ("fin", "fin", "fi", "Finnish", "Finnisch", true),
    ("fre", "fra", "fr", "French", "Französisch", true),
    ("ger", "deu", "de", "German", "Deutsch", true),
    ("gle", "gle", "ga", "Irish", "Irisch", true),
    ("gmh", "gmh", "gmh", "Middle High German", "Mittelhochdeutsch", true),
    ("grc", "grc", "grc", "Ancient Greek", "Altgriechisch", false),
    ("gre", "ell", "el", "Greek", "Griechisch", false),
    ("heb", "heb", "he", "Hebrew", "Hebräisch", false),
    ("hin", "hin", "hi", "Hindi", "Hindi", false),
    ("hrv", "hrv", "hr", "Croatian", "Kroatisch", true),
    ("hun", "hun", "hu", "Hungarian", "Ungarisch", true),
    ("ice", "isl", "is", "Icelandic", "Isländisch", true),
    ("ita", "ita", "it", "Italian", "Italienisch", true),
    ("jpn", "jpn", "ja", "Japanese", "Japanisch", false),
    ("kor", "kor", "ko", "Korean", "Koreanisch", false),
    ("lat", "lat", "la", "Latin", "Latein", true),
    ("lav", "lav", "lv", "Latvian", "Lettisch", true),
    ("lit", "lit", "lt", "Lithuanian", "Litauisch", true),
    ("mlt", "mlt", "mt", "Maltese", "Maltesisch", true),
    ("mul", "mul", "mul", "Several languages", "Mehrere Sprachen", false),
    ("nds", "nds", "nds", "Low German", "Niederdeutsch", true),
    ("nor", "nor", "no", "Norwegian", "Norwegisch", true),
    ("per", "fas", "fa", "Persian", "Persisch", false),
    ("pol", "pol", "pl", "Polish", "Polnisch", true),
    ("por", "por", "pt", "Portuguese", "Portugiesisch", true),
    ("rum", "ron", "ro", "Romanian", "Rumänisch", true),
    ("rus", "rus", "ru", "Russian", "Russisch", false),
    ("slo", "slk", "sk", "Slovak", "Slowakisch", true),
    ("slv", "slv", "sl", "Slovenian", "Slowenisch", true),
    ("spa", "spa", "es", "Spanish", "Spanisch", true),
    ("srp", "srp", "sr", "Serbian", "Serbisch", false),
    ("swe", "swe", "sv", "Swedish", "Schwedisch", true),
    ("tur", "tur", "tr", "Turkish", "Türkisch", true),
    ("ukr", "ukr", "uk", "Ukrainian", "Ukrainisch", false),
    ("yid", "yid", "yi", "Yiddish", "Jiddisch", false),
    ("zxx", "zxx", "zxx", "No language", "Ohne Sprache", false),
];

/// The ISO 639-2/B code for a code, a tag such as `de-AT`, or a name.
pub fn code(text: &str) -> Option<String> {
    let lower = text.trim().to_lowercase();
    let primary = lower.split(['-', '_']).next()?;
    let by_code = LANGUAGES.iter().find(|row| [row.0, row.1, row.2].contains(&primary));
    match by_code
        .or_else(|| LANGUAGES.iter().find(|row| row.3.to_lowercase() == lower || row.4.to_lowercase() == lower))
    {
        Some(row) => Some(row.0.into()),
        None => (primary.len() == 3 && primary.bytes().all(|byte| byte.is_ascii_lowercase())).then(|| primary.into()),
    }
}

/// The tag for `xml:lang` (BCP 47).
pub fn tag(code: &str) -> &str {
    LANGUAGES.iter().find(|row| row.0 == code).map_or(code, |row| row.2)
}

/// The ISO 15924 code that the language or the title's letters show, else "undetermined".
pub fn script(code: &str, title: &str) -> &'static str {
    if LANGUAGES.iter().any(|row| row.0 == code && row.5) {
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
