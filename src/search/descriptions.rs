//! Which words of a description are searched. A query is folded as they are, and has no syntax.

use std::collections::BTreeSet;

use crate::base::folding::{self, Umlauts};
use crate::base::hash;
use crate::work::{Description, Name, Section, Work, WorkNumber, id};

/// Each word's first letter says where it stands.
#[derive(Clone, Copy)]
pub enum Field {
    Anywhere,
    Title,
    /// The titles and names of sections, which not every caller may know.
    Sections,
}

/// Raised whenever the same work would give other words, so that publishing indexes it again.
pub const VERSION: u32 = 5;

/// In bytes. The index has one byte for a length.
const LONGEST_WORD: usize = 60;

const MOST_WORDS: usize = 5000;

const MOST_SECTION_WORDS: usize = 50_000;

const MOST_TERMS: usize = 12;

pub fn marked(field: Field, word: &str) -> [&str; 2] {
    let mark = match field {
        Field::Anywhere => "w",
        Field::Title => "t",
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
    let mut words = BTreeSet::new();
    for form in &forms {
        for umlauts in [Umlauts::Spelt, Umlauts::Bare] {
            let folded = folding::fold(form, umlauts);
            let all = folded.split_ascii_whitespace().flat_map(with_inner_words);
            words.extend(all.take(most).map(str::to_owned));
        }
    }
    words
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

/// The words to index. Those of the description are as public as the work's existence, so the
/// abstracts are left out while it `conceals_a_part`.
pub fn words_of(work: &Work, conceals_a_part: bool) -> String {
    let description = &work.description;
    let titles = titles_of(description).collect::<Vec<_>>().join(" ");
    let mut all = vec![titles.as_str()];
    all.extend(work.id.as_deref());
    all.extend(names_of(description));
    let identifiers = work.aliases.iter().filter(|alias| !work.is_file_url(alias));
    all.extend(
        identifiers
            .chain(&description.live_urls)
            .map(String::as_str),
    );
    all.extend(
        description
            .subjects
            .iter()
            .map(|subject| subject.value.as_str()),
    );
    // A list of contents may name a part that is withheld.
    let summaries = description
        .abstracts
        .iter()
        .filter(|summary| summary.is_summary() && !conceals_a_part);
    all.extend(summaries.map(|summary| summary.value.as_str()));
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

pub fn terms(query: &str) -> Vec<String> {
    let query = query.replace(folding::is_romanisation_mark, "");
    let words = folding::words(&query, Umlauts::Spelt);
    let pieces = words.iter().flat_map(|word| pieces_of(word));
    pieces.take(MOST_TERMS).map(str::to_owned).collect()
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
    /// The words that its description lacks.
    pub lacking: Vec<String>,
}

impl SectionMatch {
    /// Whether it still matches with only these sections.
    pub fn holds_among(&self, sections: &[Section]) -> bool {
        let words = words_of_sections(sections);
        self.lacking.iter().all(|term| {
            words
                .range(term.clone()..)
                .next()
                .is_some_and(|word| word.starts_with(term))
        })
    }
}

/// The works in which every word of a query begins a word, by number.
#[derive(Default)]
pub struct WordMatches {
    pub in_title: Vec<WorkNumber>,
    pub in_description: Vec<WorkNumber>,
    pub with_sections: Vec<SectionMatch>,
}
