//! The key by which lists are sorted by title.

use crate::base::folding::{self, Umlauts};
use crate::work::Work;

/// In letters. Every server keeps every work's key in memory.
const LONGEST_TITLE: usize = 48;
const LONGEST_REST: usize = 24;

/// Each number begins with its count of digits, so that 2 sorts before 10.
fn with_sortable_numbers(word: &str) -> String {
    let letters = Vec::from_iter(word.chars());
    let mut sortable = String::new();
    for run in letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let run = String::from_iter(run);
        if run.starts_with(|first: char| first.is_ascii_digit()) {
            let digits = run.trim_start_matches('0');
            sortable.push_str(&format!("{}{digits}", digits.len().min(9)));
        } else {
            sortable.push_str(&run);
        }
    }
    sortable
}

fn sortable_words(text: &str) -> Vec<String> {
    let words = folding::words(text, Umlauts::Bare);
    words
        .iter()
        .map(|word| with_sortable_numbers(word))
        .collect()
}

/// The beginning of the title, and then whatever tells the volumes of one title apart.
pub fn of(work: &Work) -> String {
    let title = &work.description.title;
    let mut key = String::new();
    let mut rest = Vec::new();
    for word in sortable_words(&title.main) {
        if key.chars().count() < LONGEST_TITLE {
            key.extend(word.chars().take(LONGEST_TITLE).chain([' ']));
        } else if word.starts_with(|first: char| first.is_ascii_digit()) {
            rest.push(word);
        }
    }
    // Issues go by their day, since their numbers begin anew each year.
    if work.day_of_issue().is_none() {
        let number = work.number_in_whole().map(|number| number.to_string());
        for part in [&number, &title.part_number, &title.part_name]
            .into_iter()
            .flatten()
        {
            rest.extend(sortable_words(part));
        }
    }
    key.extend(rest.join(" ").chars().take(LONGEST_REST));
    key.trim_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::work::Title;

    #[test]
    fn numbers_sort_by_their_value_also_at_the_end_of_a_long_title() {
        let long = "Ausführliche und wahrhaftige Beschreibung aller Wehre und Mühlen, Band";
        for beginning in ["Band", long] {
            let keys = ["1", "02", "10", "10a", "11"].map(|number| {
                let mut work = Work::default();
                work.description.title = Title::plain(format!("{beginning} {number}"));
                of(&work)
            });
            assert!(keys.is_sorted_by(|a, b| a < b), "{keys:?}");
        }
    }
}
