//! Which words of a description are searched. A query is folded as they are.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::syntax::{Query, QueryField, QueryTerm};
use crate::base::folding::{self, Umlauts};
use crate::base::hash;
use crate::work::{Dates, Description, Name, Section, Work, WorkNumber, Years, id};

/// Each word's first letter says where it stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Anywhere,
    Title,
    Names,
    Shelfmark,
    /// The titles and names of sections, which not every caller may know.
    Sections,
}

/// Raised whenever the same work would give other words, so that publishing indexes it again.
pub const VERSION: u32 = 7;

/// In bytes. The index has one byte for a length.
const LONGEST_WORD: usize = 60;

const MOST_WORDS: usize = 5000;

const MOST_SECTION_WORDS: usize = 50_000;

const MOST_TERMS: usize = 12;

/// Of a longer span, only the ends are words.
const MOST_YEARS: i32 = 100;

pub fn marked(field: Field, word: &str) -> [&str; 2] {
    let mark = match field {
        Field::Anywhere => "w",
        Field::Title => "t",
        Field::Names => "n",
        Field::Shelfmark => "m",
        Field::Sections => "s",
    };
    [mark, shortened(word)]
}

pub fn alias_word(identifier: &str) -> String {
    format!("i{:032x}", hash::name(&[id::alias(identifier).as_bytes()]))
}

/// For a live URL or one of the CONTENTIDS. A short digest does, since the work's view has the last word.
pub fn link_word(identifier: &str) -> String {
    format!("c{:016x}", hash::short(&[id::link(identifier).as_bytes()]))
}

fn link_words(work: &Work) -> impl Iterator<Item = String> {
    let of_sections = work
        .structure
        .all()
        .flat_map(|section| &section.content_ids);
    let of_pages = work.pages.iter().flat_map(|page| &page.content_ids);
    let all = work
        .description
        .live_urls
        .iter()
        .chain(of_sections)
        .chain(of_pages);
    all.take(MOST_SECTION_WORDS)
        .map(|identifier| link_word(identifier))
}

/// Equal for "Muster, Erna" and "Erna Muster".
pub fn person_word(name: &str) -> String {
    let mut words = folding::words(name, Umlauts::Spelt);
    words.sort_unstable();
    format!("p{:016x}", hash::short(&[words.join(" ").as_bytes()]))
}

fn titles_of(description: &Description) -> impl Iterator<Item = String> {
    [&description.title]
        .into_iter()
        .chain(&description.other_titles)
        .map(|title| title.full())
}

fn names_of(description: &Description) -> impl Iterator<Item = &str> {
    description.names.iter().flat_map(Name::forms)
}

/// With a mark for its end, so that it is the beginning of no longer word. The shelfmarks 12 and 120 are not alike.
fn whole_word(word: &str) -> String {
    format!("{word}.")
}

/// The last part of a URI, since its host and path would match words such as "info".
fn authority_number(uri: &str) -> &str {
    uri.trim_end_matches('/').rsplit('/').next().unwrap_or(uri)
}

/// The names with their numbers in authority files.
fn people_of(description: &Description) -> String {
    let mut all = Vec::from_iter(names_of(description));
    for name in &description.names {
        all.extend(name.gnd.as_deref().map(authority_number));
        all.extend(
            name.identifiers
                .iter()
                .map(|id| authority_number(&id.value)),
        );
    }
    all.join(" ")
}

/// Where, when and in which series the work appeared. Each year of a span is a word.
fn origin_of(description: &Description) -> String {
    let mut all = vec![description.imprint()];
    all.extend(description.series());
    if let Some(Years { first, last }) = description.dates().and_then(Dates::years) {
        let last = last.unwrap_or(first);
        if last - first <= MOST_YEARS {
            all.extend((first..=last).map(|year| year.to_string()));
        }
    }
    all.join(" ")
}

/// A volume's title is left out: the volume is found by itself, unless it is withheld.
fn add_sections(sections: &[Section], all: &mut Vec<String>) {
    for section in sections.iter().filter(|section| section.pointer.is_none()) {
        if section.all().all(|inner| inner.pointer.is_none()) {
            all.extend(section.label.clone());
            if let Some(description) = &section.description {
                all.extend(titles_of(description).chain(names_of(description).map(str::to_owned)));
            }
        }
        add_sections(&section.children, all);
    }
}

/// The different words of a text, each in both spellings of its umlauts, and with its apostrophes and without.
fn spellings(text: &str, most: usize) -> BTreeSet<String> {
    let mut forms = vec![text.to_owned()];
    if text.contains(folding::is_apostrophe) {
        forms.push(text.replace(folding::is_apostrophe, ""));
    }
    let mut folded = Vec::new();
    for form in &forms {
        folded.extend([Umlauts::Spelt, Umlauts::Bare].map(|umlauts| folding::fold(form, umlauts)));
    }
    folded.dedup();
    let mut words = Vec::new();
    for form in &folded {
        let all = form.split_ascii_whitespace().flat_map(with_inner_words);
        words.extend(all.take(most));
    }
    words.sort_unstable();
    words.dedup();
    words.into_iter().map(str::to_owned).collect()
}

/// A query matches the beginnings of words, and in a run of Thai a word may begin at any letter.
fn with_inner_words(run: &str) -> impl Iterator<Item = &str> {
    let may_begin_word = |(at, letter): &(usize, char)| {
        let follows_spaceless = || run[..*at].ends_with(folding::is_spaceless);
        *at == 0
            || (!folding::is_mark(*letter)
                && (folding::is_spaceless(*letter) || follows_spaceless()))
    };
    run.char_indices()
        .filter(may_begin_word)
        .map(|(at, _)| shortened(&run[at..]))
}

fn shortened(word: &str) -> &str {
    &word[..word.floor_char_boundary(LONGEST_WORD)]
}

fn words_of_sections(sections: &[Section]) -> BTreeSet<String> {
    let mut all = Vec::new();
    add_sections(sections, &mut all);
    spellings(&all.join(" "), MOST_SECTION_WORDS)
}

/// Which abstracts a work's record shows. The search must find no others.
#[derive(Clone, Copy)]
pub enum ShownAbstracts {
    All,
    /// A part is closed, and any other abstract may be a list that names it.
    Summaries,
    /// A part is concealed, and any running text may name it.
    None,
}

/// The words to index. Those of the description are as public as the work's existence.
pub fn words_of(work: &Work, shown: ShownAbstracts) -> String {
    let description = &work.description;
    let titles = titles_of(description).collect::<Vec<_>>().join(" ");
    let names = people_of(description);
    let origin = origin_of(description);
    let shelfmark = description.shelfmark.as_deref().unwrap_or_default();
    let mut all = vec![titles.as_str(), &names, &origin, shelfmark];
    all.extend(work.id.as_deref());
    let identifiers = work.aliases.iter().filter(|alias| !work.is_file_url(alias));
    all.extend(
        identifiers
            .chain(&description.live_urls)
            .map(String::as_str),
    );
    for subject in &description.subjects {
        all.push(&subject.value);
        all.extend(subject.uri.as_deref().map(authority_number));
    }
    let abstracts = description.abstracts.iter().filter(|text| match shown {
        ShownAbstracts::All => true,
        ShownAbstracts::Summaries => text.is_summary(),
        ShownAbstracts::None => false,
    });
    all.extend(abstracts.map(|text| text.value.as_str()));
    let aliases: Vec<_> = work
        .aliases
        .iter()
        .map(String::as_str)
        .chain(work.id.as_deref())
        .take(MOST_WORDS)
        .map(alias_word)
        .collect();
    let people = description
        .names
        .iter()
        .take(MOST_WORDS)
        .map(|name| person_word(&name.display));
    let mut indexed =
        Vec::from_iter(aliases.into_iter().chain(people).chain(link_words(work))).join(" ");
    for (field, words) in [
        (Field::Title, spellings(&titles, MOST_WORDS)),
        (Field::Names, spellings(&names, MOST_WORDS)),
        (
            Field::Shelfmark,
            spellings(shelfmark, MOST_WORDS)
                .iter()
                .map(|word| whole_word(word))
                .collect(),
        ),
        (Field::Anywhere, spellings(&all.join(" "), MOST_WORDS)),
        (Field::Sections, words_of_sections(&work.structure.children)),
    ] {
        for word in &words {
            indexed.push(' ');
            indexed.extend(marked(field, word));
        }
    }
    indexed
}

/// Beginnings of words, all of which a work must have in one field.
#[derive(Clone)]
pub struct FieldWords {
    pub field: Field,
    pub beginnings: Vec<String>,
}

impl FieldWords {
    /// Words beyond `words_left` are passed over.
    fn of(term: &QueryTerm, words_left: &mut usize) -> Option<Self> {
        let text = match term.text.split_once("d-nb.info/gnd/") {
            Some((_, number)) => number,
            None => &term.text,
        };
        let words = folding::words(
            &text.replace(folding::is_romanisation_mark, ""),
            Umlauts::Spelt,
        );
        let pieces = words.iter().flat_map(|word| pieces_of(word));
        let is_exact = term.field == Some(QueryField::Shelfmark) && !text.ends_with('*');
        let spelt = |word: &str| {
            if is_exact {
                whole_word(word)
            } else {
                word.into()
            }
        };
        let beginnings = Vec::from_iter(pieces.take(*words_left).map(spelt));
        if beginnings.is_empty() {
            return None;
        }
        *words_left -= beginnings.len();
        let field = match term.field {
            None => Field::Anywhere,
            Some(QueryField::Title) => Field::Title,
            Some(QueryField::Person) => Field::Names,
            Some(QueryField::Shelfmark) => Field::Shelfmark,
        };
        Some(Self { field, beginnings })
    }

    /// As the index has them. `unless_named` is where to look if the query names no field.
    pub fn marked(&self, unless_named: Field) -> Vec<String> {
        let field = match self.field {
            Field::Anywhere => unless_named,
            named => named,
        };
        let each = self.beginnings.iter();
        each.map(|word| marked(field, word).concat()).collect()
    }
}

/// What `OR` joins. A work must have one of them.
pub type Alternatives = Vec<FieldWords>;

/// A query in the words of the index.
pub struct DescriptionQuery {
    pub required: Vec<Alternatives>,
    pub excluded: Vec<FieldWords>,
}

impl DescriptionQuery {
    pub fn new(query: &Query) -> Self {
        let mut words_left = MOST_TERMS;
        let mut words_of = |terms: &[QueryTerm]| {
            Vec::from_iter(
                terms
                    .iter()
                    .filter_map(|term| FieldWords::of(term, &mut words_left)),
            )
        };
        let mut required = Vec::new();
        for terms in &query.required {
            let alternatives = words_of(terms);
            match &alternatives[..] {
                [] => {}
                // Each word stands by itself, since one may be the work's and the next a section's.
                [only] => required.extend(only.beginnings.iter().map(|word| {
                    vec![FieldWords {
                        field: only.field,
                        beginnings: vec![word.clone()],
                    }]
                })),
                _ => required.push(alternatives),
            }
        }
        Self {
            required,
            excluded: words_of(&query.excluded),
        }
    }
}

/// A run of Thai that is longer than the index's words is looked for in pieces.
fn pieces_of(run: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = run;
    while rest.len() > LONGEST_WORD {
        pieces.push(shortened(rest));
        let starts = rest
            .char_indices()
            .take_while(|(at, _)| *at <= LONGEST_WORD);
        let of_letters = starts
            .filter(|(_, letter)| folding::is_spaceless(*letter) && !folding::is_mark(*letter));
        match of_letters.last() {
            Some((at @ 1.., _)) => rest = &rest[at..],
            _ => return pieces,
        }
    }
    pieces.push(rest);
    pieces
}

/// A work that has all words of a query only with those of its sections.
pub struct SectionMatch {
    pub number: WorkNumber,
    /// What its description lacks.
    pub lacking: Vec<Arc<Alternatives>>,
}

impl SectionMatch {
    /// Whether it still matches with only these sections.
    pub fn holds_among(&self, sections: &[Section]) -> bool {
        let words = words_of_sections(sections);
        let begins_word = |beginning: &String| {
            let mut from_there = words.range(beginning.clone()..);
            from_there
                .next()
                .is_some_and(|word| word.starts_with(beginning))
        };
        let is_there = |wanted: &FieldWords| {
            wanted.field == Field::Anywhere && wanted.beginnings.iter().all(begins_word)
        };
        self.lacking
            .iter()
            .all(|alternatives| alternatives.iter().any(is_there))
    }
}

/// The works that have what a query requires, by number.
#[derive(Default)]
pub struct WordMatches {
    pub in_title: Vec<WorkNumber>,
    pub in_description: Vec<WorkNumber>,
    pub with_sections: Vec<SectionMatch>,
    /// Those whose description has something that the query excludes. Some of them may be among the others.
    pub excluded: Vec<WorkNumber>,
}
