//! How lists name works and count them.

use crate::access::View;
use crate::base::messages::Language;
use crate::formats::citation;
use crate::gateway::listing::counts::Count;
use crate::work::Level;

/// As in "3 works, 40 issues".
pub fn count(count: &Count, words: Language) -> String {
    let mut parts = Vec::new();
    for (level, number) in count.by_level() {
        let key = match level {
            Level::Work => "browse-work-count",
            Level::Volume => "browse-volume-count",
            Level::Year => "browse-year-count",
            Level::Issue => "browse-issue-count",
            Level::Article => "browse-article-count",
        };
        parts.push(words.count(key, number));
    }
    if parts.is_empty() {
        return words.count("browse-work-count", 0);
    }
    parts.join(", ")
}

/// As in "Page 12". A label of several words, such as "Tafel XII", says by itself what it counts.
pub fn page(label: &str, words: Language) -> String {
    if label.contains(' ') {
        return label.into();
    }
    words.format("browse-on-page", [("page", label.into())])
}

/// A work's title. Where volumes or issues all have the same, it goes on with the number, or the day and the edition.
pub fn heading(view: &View, words: Language) -> String {
    let description = view.description();
    let mut heading = description.title.heading();
    if let Some(number) = view.number_of_untitled_volume() {
        return format!("{heading}, {}", citation::volume_in_words(&number, words));
    }
    let Some(day) = view.day_of_issue() else {
        return heading;
    };
    let has_day = [day.to_string(), day.format("%d.%m.%Y").to_string()]
        .iter()
        .any(|spelt| heading.contains(spelt));
    if !has_day {
        heading = format!("{heading}, {}", words.day(day));
    }
    if let Some(edition) = edition_of(view, words).filter(|edition| !heading.contains(edition)) {
        heading = format!("{heading}, {edition}");
    }
    heading
}

/// An issue has its day in its heading already.
pub fn dates_beside_heading(view: &View) -> Option<String> {
    if view.day_of_issue().is_some() {
        return None;
    }
    Some(view.description().dates()?.shown())
}

/// By the description, or else by the label of the issue's div.
fn edition_of(view: &View, words: Language) -> Option<String> {
    let description = view.description();
    let mut numbers = description.part.iter().flat_map(|part| &part.numbers);
    let numbered = numbers.find(|number| number.kind() == Some("edition"));
    // A label often repeats the title or the date.
    let label = view.label().filter(|label| {
        !label.contains(&description.title.main)
            && !label.contains(|letter: char| letter.is_ascii_digit())
    });
    let edition = description
        .edition()
        .map(String::as_str)
        .or(label)
        .or(numbered.map(|number| number.value.as_str()))?;
    if edition.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(words.format("browse-edition", [("name", edition.into())]));
    }
    Some(edition.into())
}
