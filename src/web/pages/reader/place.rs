//! Which page the reader opens, and what it calls a page. A page has a position among the scans, and may have a printed number.

use serde::Deserialize;

use crate::access::{View, ViewPage};
use crate::base::folding::{self, Umlauts};
use crate::base::position::PageNumber;
use crate::base::text;
use crate::search::TextQuery;
use crate::web::admission::admitted::OpenedWork;
use crate::web::admission::extract::if_number;
use crate::web::error::Error;

#[derive(Deserialize)]
pub struct PlaceArguments {
    page: Option<String>,
    label: Option<String>,
    /// The page from which a form was sent. The reader stays there if the form leads nowhere.
    #[serde(default, deserialize_with = "if_number")]
    near: Option<PageNumber>,
}

/// The page to open.
pub struct Place {
    pub number: PageNumber,
    /// A printed number that was asked for, and that no page has.
    pub unknown_label: Option<String>,
}

/// Among printed numbers, a position stands in brackets, so that the two cannot be confused.
pub fn in_page_box(view: &View, page: &ViewPage) -> String {
    match page.printed_number() {
        Some(printed) => printed.into(),
        None if view.has_printed_numbers() => format!("[{}]", page.number),
        None => page.number.to_string(),
    }
}

/// A page without a printed number may have a name, as a screenshot does.
pub fn label(view: &View, page: &ViewPage) -> String {
    match page.label {
        Some(name) if page.printed_number().is_none() => name.into(),
        _ => in_page_box(view, page),
    }
}

/// Equal for `12`, `012`, `[12]`, `S. 12` and `Seite 12`, for `iv` and `IV`, and for the digits of any script.
fn words_of(label: &str) -> Vec<String> {
    let mut words = folding::words(label, Umlauts::Bare);
    if words.len() > 1 && text::listed(&["s", "p", "seite", "page", "bl", "fol"], &words[0]) {
        words.remove(0);
    }
    for word in &mut words {
        if let Ok(number) = word.parse::<u64>() {
            *word = number.to_string();
        }
    }
    words
}

/// Whether a label is a range such as `14-15` that has the wanted number, or begins with the wanted words.
fn covers(label: &[String], wanted: &[String]) -> bool {
    let number = |word: &String| word.parse::<u64>().ok();
    if let ([first, last], [only]) = (label, wanted)
        && let (Some(first), Some(last), Some(only)) = (number(first), number(last), number(only))
    {
        return (first..=last).contains(&only);
    }
    label.starts_with(wanted)
}

/// A volume may count its pages anew in each part, so of several with one number the nearest is meant.
fn page_with_label(view: &View, wanted: &str, near: PageNumber) -> Option<PageNumber> {
    let nearest = |is_meant: &dyn Fn(&ViewPage) -> bool| {
        let meant = view.pages().filter(is_meant).map(|page| page.number);
        meant.min_by_key(|number| number.get().abs_diff(near.get()))
    };
    let at_position = |digits: &str| Some(view.page(digits.parse().ok()?)?.number);
    if let Some(number) = nearest(&|page| match page.printed_number() {
        Some(printed) => printed == wanted,
        None => format!("[{}]", page.number) == wanted,
    }) {
        return Some(number);
    }
    let in_brackets = wanted
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    if let Some(number) = in_brackets.and_then(at_position) {
        return Some(number);
    }
    if !view.has_printed_numbers()
        && let Some(number) = at_position(wanted)
    {
        return Some(number);
    }
    let wanted = words_of(wanted);
    if wanted.is_empty() {
        return None;
    }
    let written =
        |page: &ViewPage| words_of(page.printed_number().or(page.label).unwrap_or_default());
    nearest(&|page| written(page).concat() == wanted.concat())
        .or_else(|| nearest(&|page| covers(&written(page), &wanted)))
}

/// The card is there for the portals, and a reader wants the screencast behind it.
fn first_page(view: &View) -> Option<PageNumber> {
    let first = view.pages().find(ViewPage::has_content);
    Some(first.or_else(|| view.page(PageNumber::FIRST))?.number)
}

impl Place {
    fn at(number: PageNumber) -> Self {
        Self {
            number,
            unknown_label: None,
        }
    }

    /// Without a page, a search opens at its first hit.
    pub async fn asked_for(
        work: &OpenedWork,
        arguments: &PlaceArguments,
        words: &str,
    ) -> Result<Self, Error> {
        let view = &work.view;
        let near = arguments.near.filter(|number| view.page(*number).is_some());
        let label = text::tidy(&text::shorten(
            arguments.label.as_deref().unwrap_or_default(),
            60,
        ));
        if !label.is_empty() {
            if let Some(number) = page_with_label(view, &label, near.unwrap_or(PageNumber::FIRST)) {
                return Ok(Self::at(number));
            }
            return Ok(Self {
                number: near.ok_or_else(|| work.absent())?,
                unknown_label: Some(label),
            });
        }
        if let Some(number) = &arguments.page {
            return Ok(Self::at(work.page(number)?.number));
        }
        let mut first_hit = None;
        // An empty page box is no new search.
        if arguments.label.is_none() {
            let found = work
                .delivery()
                .find(view, &TextQuery::parse(words), |_| 0..0)
                .await?;
            first_hit = found.counts.first().map(|(number, _)| *number);
        }
        let number = first_hit.or(near).or_else(|| first_page(view));
        number.map(Self::at).ok_or(Error::NotFound)
    }
}
