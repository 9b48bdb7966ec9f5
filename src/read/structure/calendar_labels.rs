//! The dates of a newspaper's month and day divs, which the viewer and the calendar need in full.

use chrono::NaiveDate;

use crate::base::folding::{self, Umlauts};
use crate::read::document::xml::{Element, Node};

/// The beginnings of the months' names in German, English and French.
const MONTHS: [&[&str]; 12] = [
    &["jan"],
    &["feb", "fev"],
    &["mar"],
    &["apr", "avr"],
    &["mai", "may"],
    &["jun", "juin"],
    &["jul", "juil"],
    &["aug", "aou"],
    &["sep"],
    &["okt", "oct"],
    &["nov"],
    &["dez", "dec"],
];

fn labels(div: Node) -> impl Iterator<Item = String> {
    ["ORDERLABEL", "LABEL"]
        .into_iter()
        .filter_map(move |name| div.label(name))
}

fn bare_number(label: &str) -> Option<u32> {
    label.trim_end_matches('.').parse().ok()
}

fn month_in(label: &str) -> Option<u32> {
    let name = folding::fold(label, Umlauts::Bare);
    let by_name = MONTHS
        .iter()
        .position(|starts| starts.iter().any(|start| name.starts_with(start)));
    let last_number = label.rsplit('-').next().and_then(bare_number);
    last_number.or(by_name.map(|position| position as u32 + 1))
}

/// As in `1931-01` or `1931-01-06`, for the div of a month or a day whose own label lacks the year.
pub fn in_full(div: Node, kind: &str) -> Option<String> {
    let has_year = div
        .attr("ORDERLABEL")
        .is_some_and(|label| label.bytes().filter(u8::is_ascii_digit).count() >= 4);
    if has_year {
        return None;
    }
    let month_div = match kind {
        "month" => div,
        "day" => div.parent()?,
        _ => return None,
    };
    let year = labels(month_div.parent()?)
        .find_map(|label| bare_number(&label).filter(|year| (1000..3000).contains(year)))?;
    let month = labels(month_div).find_map(|label| month_in(&label))?;
    if kind == "month" {
        let first = NaiveDate::from_ymd_opt(year as i32, month, 1)?;
        return Some(first.format("%Y-%m").to_string());
    }
    let day = labels(div).find_map(|label| bare_number(&label))?;
    NaiveDate::from_ymd_opt(year as i32, month, day).map(|day| day.to_string())
}
