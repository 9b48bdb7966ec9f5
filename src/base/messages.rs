//! Every word that a reader sees, from the Fluent files in `locales`.

use std::collections::HashMap;
use std::sync::LazyLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};

/// The tag and the messages of each language. Records are written in the first two only, so a new one goes last
/// and moves no datestamp.
const LOCALES: &[(&str, &str)] = &[
    ("en", include_str!("../../locales/en.ftl")),
    ("de", include_str!("../../locales/de.ftl")),
];

static BUNDLES: LazyLock<Vec<Bundle>> = LazyLock::new(|| {
    LOCALES
        .iter()
        .map(|(tag, source)| Bundle::new(tag, source))
        .collect()
});

struct Bundle {
    fluent: FluentBundle<FluentResource>,
    /// The messages that take no argument, resolved once.
    plain: HashMap<&'static str, String>,
}

/// A message's key stands at the start of a line, and nothing else does that begins with a letter.
fn keys(source: &str) -> impl Iterator<Item = &str> {
    source
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic))
        .filter_map(|line| line.split([' ', '=']).next())
}

impl Bundle {
    fn new(tag: &str, source: &'static str) -> Self {
        let mut fluent = FluentBundle::new_concurrent(Vec::from_iter(tag.parse().ok()));
        // The marks around each value would end up in records.
        fluent.set_use_isolating(false);
        // A test makes sure that nothing is lost here.
        fluent.add_resource_overriding(
            FluentResource::try_new(source.into()).unwrap_or_else(|(sound, _)| sound),
        );
        let mut bundle = Self {
            fluent,
            plain: HashMap::new(),
        };
        bundle.plain = keys(source)
            .filter_map(|key| Some((key, bundle.format(key, None)?)))
            .collect();
        bundle
    }

    fn format(&self, key: &str, arguments: Option<&FluentArgs>) -> Option<String> {
        let mut errors = Vec::new();
        let text = self.fluent.format_pattern(
            self.fluent.get_message(key)?.value()?,
            arguments,
            &mut errors,
        );
        errors.is_empty().then(|| text.into_owned())
    }
}

/// One of the languages that the reading room speaks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Language(usize);

impl Language {
    pub const ENGLISH: Self = Self(0);
    pub const GERMAN: Self = Self(1);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..LOCALES.len()).map(Self)
    }

    /// By the first part of a tag, so `de-AT` is German.
    pub fn by_tag(tag: &str) -> Option<Self> {
        let primary = tag.split('-').next()?;
        Self::all().find(|language| primary.eq_ignore_ascii_case(language.tag()))
    }

    pub fn tag(self) -> &'static str {
        LOCALES[self.0].0
    }

    fn find(self, key: &str) -> Option<&'static str> {
        BUNDLES[self.0].plain.get(key).map(String::as_str)
    }

    /// A message without arguments.
    pub fn text(self, key: &'static str) -> &'static str {
        self.find(key).unwrap_or(key)
    }

    pub fn format<const N: usize>(
        self,
        key: &'static str,
        arguments: [(&str, FluentValue); N],
    ) -> String {
        BUNDLES[self.0]
            .format(key, Some(&FluentArgs::from_iter(arguments)))
            .unwrap_or_else(|| key.into())
    }

    /// The name of a language by its ISO 639-2/B code, or else the code.
    pub fn name_of_language(self, code: &str) -> &str {
        self.find(&format!("iso639-{code}")).unwrap_or(code)
    }

    /// The name of a role by its MARC relator code, or else the code.
    pub fn name_of_role(self, code: &str) -> &str {
        self.find(&format!("relator-{code}")).unwrap_or(code)
    }

    /// The name of a section by the type of its div, or else the type.
    pub fn name_of_div_type(self, kind: &str) -> &str {
        self.find(&format!("divtype-{kind}")).unwrap_or(kind)
    }

    /// The name of a type of event in a work's history.
    pub fn name_of_event(self, kind: &str) -> &'static str {
        self.find(&format!("event-{kind}"))
            .unwrap_or(self.text("history-other"))
    }

    /// With thousands marked.
    pub fn number(self, number: usize) -> String {
        let digits = number.to_string();
        let groups: Vec<_> = digits
            .as_bytes()
            .rchunks(3)
            .rev()
            .map(String::from_utf8_lossy)
            .collect();
        groups.join(self.text("thousands-mark"))
    }

    /// For a message that gives a number of things, such as "1,200 files".
    pub fn count(self, key: &'static str, count: usize) -> String {
        self.format(
            key,
            [
                ("count", count.into()),
                ("number", self.number(count).into()),
            ],
        )
    }

    pub fn size(self, bytes: u64) -> String {
        const UNITS: [(f64, &str); 4] = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
        match UNITS.into_iter().find(|(unit, _)| bytes as f64 >= *unit) {
            Some((unit, name)) => format!("{:.1}\u{a0}{name}", bytes as f64 / unit)
                .replace('.', self.text("decimal-mark")),
            None => format!("{bytes}\u{a0}B"),
        }
    }

    pub fn day(self, day: chrono::NaiveDate) -> String {
        day.format(self.text("day-pattern")).to_string()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::path::Path;

    use super::*;

    fn sources(folder: &Path) -> String {
        let read = |path: &Path| {
            if path.is_dir() {
                sources(path)
            } else {
                std::fs::read_to_string(path).unwrap()
            }
        };
        folder
            .read_dir()
            .unwrap()
            .map(|entry| read(&entry.unwrap().path()))
            .collect()
    }

    #[test]
    fn every_language_has_every_message_and_each_can_be_formatted() {
        let names = [
            "count", "number", "date", "subject", "page", "pages", "contact", "counts", "needs",
            "status", "percent", "name",
        ];
        let arguments = FluentArgs::from_iter(names.map(|name| (name, 2)));
        let english: BTreeSet<_> = keys(LOCALES[0].1).collect();
        for ((tag, source), bundle) in LOCALES.iter().zip(&*BUNDLES) {
            assert!(
                FluentResource::try_new(source.to_string()).is_ok(),
                "{tag}.ftl has a syntax error"
            );
            let own = keys(source).collect();
            assert_eq!(
                Vec::from_iter(english.symmetric_difference(&own)),
                [&""; 0],
                "{tag}.ftl"
            );
            for key in own {
                assert!(
                    bundle.format(key, Some(&arguments)).is_some(),
                    "{key} in {tag}.ftl"
                );
            }
            assert!(
                chrono::format::StrftimeItems::new(&bundle.plain["day-pattern"])
                    .parse()
                    .is_ok(),
                "{tag}.ftl"
            );
            assert!(
                chrono::format::StrftimeItems::new(&bundle.plain["time-pattern"])
                    .parse()
                    .is_ok(),
                "{tag}.ftl"
            );
        }
    }

    /// Keys begin with the name of their group, so any text in the code that does is taken for one.
    #[test]
    fn the_code_asks_for_exactly_the_messages_that_exist() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let code = sources(&root.join("src")) + &sources(&root.join("templates"));
        let is_key = |text: &&str| {
            let groups = [
                "site", "label", "notice", "advice", "field", "kind", "browse", "landing",
                "reader", "error", "card", "replay", "desk", "verdict",
            ];
            let has_group = text
                .split_once('-')
                .is_some_and(|(group, _)| groups.contains(&group));
            has_group
                && text
                    .bytes()
                    .all(|byte| byte.is_ascii_lowercase() || byte == b'-')
        };
        // The name of a route.
        let asked: BTreeSet<_> = code
            .split('"')
            .filter(is_key)
            .filter(|text| *text != "card-thumb")
            .collect();
        let existing = keys(LOCALES[0].1).filter(is_key).collect();
        assert_eq!(
            Vec::from_iter(asked.symmetric_difference(&existing)),
            [&""; 0]
        );
    }

    #[test]
    fn numbers_are_written_in_the_readers_way() {
        let written = |language: Language| {
            [
                language.count("landing-file-count", 1200),
                language.size(1_500_000),
            ]
        };
        assert_eq!(written(Language::ENGLISH), ["1,200 files", "1.5\u{a0}MB"]);
        assert_eq!(written(Language::GERMAN), ["1.200 Dateien", "1,5\u{a0}MB"]);
    }
}
