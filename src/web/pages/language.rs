//! The reader's language, and words and numbers in it.

use actix_web::http::header;

use crate::web::request::Request;
use crate::work::Kind;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    English,
    German,
}

/// Each kind of representation: its word in URLs, and its names.
pub const KINDS: [(Kind, &str, (&str, &str)); 9] = [
    (Kind::Crawl, "crawl", ("Crawl", "Crawl")),
    (Kind::Screenshot, "screenshot", ("Screenshots", "Screenshots")),
    (Kind::Screencast, "screencast", ("Screencast", "Screencast")),
    (Kind::Source, "source", ("Source code", "Quellcode")),
    (Kind::Images, "images", ("Images", "Bilder")),
    (Kind::Text, "text", ("Text and PDF", "Text und PDF")),
    (Kind::Audio, "audio", ("Audio", "Audio")),
    (Kind::Video, "video", ("Video", "Video")),
    (Kind::Files, "files", ("Other files", "Weitere Dateien")),
];

impl Language {
    fn by_tag(tag: &str) -> Option<Self> {
        [Self::English, Self::German]
            .into_iter()
            .find(|language| tag.split('-').next().is_some_and(|primary| primary.eq_ignore_ascii_case(language.code())))
    }

    /// By the switch on the page.
    pub fn chosen(request: &Request) -> Option<Self> {
        Self::by_tag(&request.argument("lang")?)
    }

    pub fn of(request: &Request) -> Self {
        let accepted = || {
            let known = request
                .accepted(header::ACCEPT_LANGUAGE)
                .filter_map(|(tag, weight)| Some((Self::by_tag(tag)?, weight)))
                .filter(|(_, weight)| *weight > 0.0);
            known.min_by(|a, b| b.1.total_cmp(&a.1)).map(|(language, _)| language)
        };
        Self::chosen(request)
            .or_else(|| request.cookies("lang").find_map(Self::by_tag))
            .or_else(accepted)
            .unwrap_or(Self::English)
    }

    pub fn is_german(self) -> bool {
        self == Self::German
    }

    pub fn code(self) -> &'static str {
        self.t("en", "de")
    }

    pub fn t<'a>(self, english: &'a str, german: &'a str) -> &'a str {
        if self.is_german() { german } else { english }
    }

    pub fn pick<'a>(self, (english, german): (&'a str, &'a str)) -> &'a str {
        self.t(english, german)
    }

    pub fn kind(self, kind: Kind) -> &'static str {
        KINDS.iter().find(|row| row.0 == kind).map_or("", |row| self.pick(row.2))
    }

    /// With thousands marked.
    pub fn number(self, number: usize) -> String {
        let digits = number.to_string();
        let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        groups.join(self.t(",", "."))
    }

    pub fn files(self, count: usize) -> String {
        format!(
            "{} {}",
            self.number(count),
            if count == 1 { self.t("file", "Datei") } else { self.t("files", "Dateien") }
        )
    }

    pub fn size(self, bytes: u64) -> String {
        match [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")].into_iter().find(|(unit, _)| bytes as f64 >= *unit)
        {
            Some((unit, name)) => format!("{:.1}\u{a0}{name}", bytes as f64 / unit).replace('.', self.t(".", ",")),
            None => format!("{bytes}\u{a0}B"),
        }
    }
}
