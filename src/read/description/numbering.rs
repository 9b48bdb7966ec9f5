//! An article's place in its journal, where a description gives it as one text.

use crate::work::{Dates, Part, TypedValue};

/// What a text such as "Vol. 12, no. 3 (1931), p. 45-67" says.
pub struct PlaceInJournal {
    pub part: Part,
    pub year: Option<Dates>,
}

enum Counted {
    Volume,
    Issue,
    Pages,
    Year,
}

fn counted_by(label: &str) -> Option<Counted> {
    Some(match label.to_lowercase().as_str() {
        "vol" | "volume" | "v" | "bd" | "band" | "jg" | "jahrg" | "jahrgang" | "t" | "tome" => {
            Counted::Volume
        }
        "no" | "nº" | "núm" | "nr" | "n" | "number" | "nummer" | "issue" | "h" | "heft"
        | "fasc" => Counted::Issue,
        "p" | "pp" | "page" | "pages" | "s" | "seite" | "seiten" => Counted::Pages,
        "year" | "jahr" => Counted::Year,
        _ => return None,
    })
}

/// The first and the last page in `45-67`, or the only one.
pub fn pages_in(list: &str) -> [Option<String>; 2] {
    match list.split_once(['-', '–']) {
        Some((first, last)) if !list.contains(',') => {
            [first, last].map(|page| Some(page.trim().into()))
        }
        _ => [Some(list.into()), None],
    }
}

/// Numbers without a label are the volume and then the issue. A text with other words in it stays as it is written.
pub fn read(text: &str) -> PlaceInJournal {
    let mut part = Part::default();
    let mut year = None;
    let mut label = None;
    let mut is_understood = true;
    let is_gap = |letter: char| !letter.is_alphanumeric() && !"-–/".contains(letter);
    for word in text.split(is_gap).filter(|word| !word.is_empty()) {
        // docWorks writes this for a number that the issue does not have.
        if word == "unknown" {
            label = None;
            continue;
        }
        if !word.starts_with(|first: char| first.is_ascii_digit()) {
            label = counted_by(word);
            is_understood &= label.is_some();
            continue;
        }
        let is_year = word.len() >= 4
            && Dates::single(word)
                .years()
                .is_some_and(|years| years.first >= 1450);
        let unlabelled = match part.numbers.len() {
            _ if is_year => Counted::Year,
            0 => Counted::Volume,
            1 if !word.contains(['-', '–']) => Counted::Issue,
            _ => Counted::Pages,
        };
        match label.take().unwrap_or(unlabelled) {
            Counted::Volume => part.numbers.push(TypedValue::new(Some("volume"), word)),
            Counted::Issue => part.numbers.push(TypedValue::new(Some("issue"), word)),
            Counted::Pages => [part.first_page, part.last_page] = pages_in(word),
            Counted::Year => year = Some(Dates::single(word)),
        }
    }
    if !is_understood || part == Part::default() {
        part = Part {
            numbers: vec![TypedValue::new(None, text)],
            ..Part::default()
        };
    }
    PlaceInJournal { part, year }
}

/// The numbers in the `partNumber` of an issue's title. One number without a label is the issue's own.
pub fn of_issue(text: &str) -> Part {
    let mut part = read(text).part;
    if let [only] = &mut part.numbers[..]
        && only.value == text
    {
        *only = TypedValue::new(Some("issue"), text);
    }
    part
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_of_citing_gives_the_same_numbers() {
        for text in [
            "Vol. 12, no. 3 (1931), p. 45-67",
            "12 (1931), 3, S. 45-67",
            "volume:12 year:1931 number:3 pages:45-67",
        ] {
            let PlaceInJournal { part, year } = read(text);
            assert_eq!(part.shown(), "12, 3: 45–67", "{text}");
            assert_eq!(part.issue(), Some("3"), "{text}");
            assert_eq!(year, Some(Dates::single("1931")), "{text}");
        }
        assert_eq!(read("Neue Folge 2").part.shown(), "Neue Folge 2");
    }
}
