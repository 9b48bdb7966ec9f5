//! The institution's own pages and the built-in help, ready to be shown.

mod markdown;

use crate::base::messages::Language;
use crate::config::pages::PageSource;

/// The name of the home page's introduction.
pub const HOME: &str = "home";
pub const HELP: &str = "help";

const BUILT_IN_HELP: [(Language, &str); 2] = [
    (
        Language::ENGLISH,
        include_str!("../../../locales/help.en.md"),
    ),
    (
        Language::GERMAN,
        include_str!("../../../locales/help.de.md"),
    ),
];

/// One page in one language.
pub struct OwnPage {
    pub name: String,
    /// `None` if it is for every language.
    pub language: Option<Language>,
    pub heading: Option<String>,
    pub html: String,
}

impl OwnPage {
    fn new(name: &str, language: Option<Language>, text: &str, root: &str) -> Self {
        let markdown::Rendered { heading, html } = markdown::render(text, root);
        Self {
            name: name.into(),
            language,
            heading,
            html,
        }
    }

    pub fn title(&self) -> &str {
        self.heading.as_deref().unwrap_or(&self.name)
    }
}

/// All of them. The languages of one page stand together.
pub struct OwnPages(Vec<OwnPage>);

impl OwnPages {
    /// `root` is the path under which the site lies. A page named `help` replaces the built-in one.
    pub fn new(sources: &[PageSource], root: &str) -> Self {
        let mut pages = Vec::new();
        for source in sources {
            pages.push(OwnPage::new(
                &source.name,
                source.language,
                &source.markdown,
                root,
            ));
        }
        if pages.iter().all(|page| page.name != HELP) {
            for (language, text) in BUILT_IN_HELP {
                pages.push(OwnPage::new(HELP, Some(language), text, root));
            }
        }
        Self(pages)
    }

    /// Each page in this language, or else for all languages, or else in whichever it has.
    fn in_language(&self, wanted: Language) -> impl Iterator<Item = &OwnPage> {
        let by_name = self.0.chunk_by(|a, b| a.name == b.name);
        by_name.filter_map(move |versions| {
            let with = |language| versions.iter().find(|page| page.language == language);
            with(Some(wanted)).or(with(None)).or(versions.first())
        })
    }

    pub fn get(&self, name: &str, language: Language) -> Option<&OwnPage> {
        self.in_language(language).find(|page| page.name == name)
    }

    /// Those that every page links to.
    pub fn linked(&self, language: Language) -> impl Iterator<Item = &OwnPage> {
        self.in_language(language).filter(|page| page.name != HOME)
    }
}
