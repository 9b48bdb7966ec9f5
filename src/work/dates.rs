//! Dates as cataloguers write them, and the years that they mean.

use super::sparse;

/// Later numbers are from another calendar, or stand for an open end.
const LATEST_YEAR: i32 = 2199;

sparse! {
    /// One date or the two ends of a span, as written. A span without an end is still running.
    pub struct Dates {
        pub single: Option<String>,
        pub start: Option<String>,
        pub end: Option<String>,
        /// The cataloguer's own text, where the package has one beside an encoded date.
        pub written: Option<String>,
    }
}

/// The years that a date covers. Those before Christ are negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Years {
    pub first: i32,
    /// `None` for an open end.
    pub last: Option<i32>,
}

impl Dates {
    pub fn single(date: impl Into<String>) -> Self {
        Self {
            single: Some(date.into()),
            ..Self::default()
        }
    }

    /// Leaves out an end that only says that there is none yet: `9999`, `uuuu`, or the bare century of `1846-18`.
    pub fn span(start: Option<String>, end: Option<String>) -> Self {
        let is_open =
            |end: &String| end == "9999" || end.chars().filter(char::is_ascii_digit).count() < 3;
        let end = end.filter(|end| {
            start.is_none() || !is_open(end) || years_in(end).is_some_and(|years| years.first < 0)
        });
        Self {
            start,
            end,
            ..Self::default()
        }
    }

    /// For machines, with `/` between the ends.
    pub fn encoded(&self) -> String {
        self.joined("/")
    }

    /// For readers.
    pub fn shown(&self) -> String {
        self.written.clone().unwrap_or_else(|| self.joined("–"))
    }

    fn joined(&self, between: &str) -> String {
        let end = |date: &Option<String>| date.clone().unwrap_or_default();
        self.single
            .clone()
            .unwrap_or_else(|| format!("{}{between}{}", end(&self.start), end(&self.end)))
    }

    /// Whether it names one day, as an issue's date does and its newspaper's does not.
    pub fn is_day(&self) -> bool {
        self.single
            .as_ref()
            .is_some_and(|date| date.chars().filter(char::is_ascii_digit).count() >= 6)
            && self
                .years()
                .is_some_and(|years| years.last == Some(years.first))
    }

    /// An issue's date says more than the years in which its serial appeared, and a day more than its year.
    pub fn says_more_than(&self, other: &Self) -> bool {
        if self.is_day() {
            return !other.is_day();
        }
        let (Some(own), Some(run)) = (self.years(), other.years()) else {
            return false;
        };
        let is_one_year = own.last == Some(own.first);
        let is_within = run.first <= own.first && run.last.is_none_or(|last| own.first <= last);
        // A bare first year is the run's own beginning once more.
        let repeats_start = self.single == Some(run.first.to_string());
        is_one_year && run.last != Some(run.first) && is_within && !repeats_start
    }

    pub fn years(&self) -> Option<Years> {
        let of = |date: &Option<String>| date.as_deref().and_then(years_in);
        let span = match (of(&self.start), of(&self.end)) {
            (Some(start), end) => Some(Years {
                first: start.first,
                last: end.and_then(|end| end.last?.max(start.first).into()),
            }),
            (None, end) => end,
        };
        of(&self.single).or(span).or_else(|| of(&self.written))
    }
}

/// `1899-04-12`, perhaps with a time after it, `18990412` or `12.4.1899`.
pub fn day_in(text: &str) -> Option<chrono::NaiveDate> {
    let read = |pattern: &&str| {
        let (day, rest) = chrono::NaiveDate::parse_and_remainder(text.trim(), pattern).ok()?;
        let is_whole = rest.is_empty() || rest.starts_with(['T', ' ']);
        (is_whole && (1000..=LATEST_YEAR).contains(&chrono::Datelike::year(&day))).then_some(day)
    };
    ["%Y-%m-%d", "%d.%m.%Y"]
        .iter()
        .chain((text.len() == 8).then_some(&"%Y%m%d"))
        .find_map(read)
}

/// A cataloguer puts the true or Gregorian year in brackets, as in `5660 [1900]` and `1791 [i.e. 1792]`.
fn years_in(text: &str) -> Option<Years> {
    let correction = text.split_once('[').filter(|(before, _)| {
        !before.trim().is_empty() && !before.trim_end().ends_with(['-', '–'])
    });
    let in_brackets = correction.and_then(|(_, rest)| plain_years(rest.split(']').next()?));
    // A cataloguer may also supply some digits of a year, as in `[14]86`.
    let without_brackets = || plain_years(&text.replace(['[', ']'], ""));
    if has_bracket_within_number(text) {
        return without_brackets();
    }
    in_brackets.or_else(|| plain_years(text))
}

/// Whether brackets divide the four digits of one year.
fn has_bracket_within_number(text: &str) -> bool {
    let mut numbers =
        text.split(|letter: char| !letter.is_ascii_digit() && letter != '[' && letter != ']');
    numbers.any(|number| {
        let inner = number.trim_matches(['[', ']']);
        inner.contains(['[', ']']) && inner.bytes().filter(u8::is_ascii_digit).count() == 4
    })
}

fn plain_years(text: &str) -> Option<Years> {
    let lower = text.trim().to_lowercase();
    let squeezed = lower.replace(['.', ' '], "");
    let is_before_christ = ["vchr", "bc", "avj-c"]
        .iter()
        .any(|mark| squeezed.contains(mark));
    let is_century = ["jh", "jahrh", "centur", "siècle"]
        .iter()
        .any(|mark| squeezed.contains(mark));
    let mut found = Vec::new();
    let mut rest = lower.as_str();
    while let Some(at) = rest.find(|letter: char| letter.is_ascii_digit()) {
        let (before, from_digits) = rest.split_at(at);
        let (digits, after) = from_digits.split_at(
            from_digits
                .find(|letter: char| !letter.is_ascii_digit())
                .unwrap_or(from_digits.len()),
        );
        let has_minus =
            (rest.len() == lower.len() && before.trim_start_matches('[') == "-") || before == "/-";
        let is_alone = digits.len() == lower.trim_matches(['[', ']', '?', '-']).len();
        let number = if is_century { century(digits) } else { None }
            .or_else(|| meaning(digits, after, is_alone || is_before_christ));
        found.extend(number.map(|(first, last)| {
            if has_minus || is_before_christ {
                (-last, -first)
            } else {
                (first, last)
            }
        }));
        rest = after;
    }
    let (first, last) = found
        .into_iter()
        .reduce(|all, next| (all.0.min(next.0), all.1.max(next.1)))
        .or_else(|| roman(&lower))?;
    let is_open = first == last
        && (lower.ends_with(['-', '–', '/'])
            || ["9999", "uuuu", "/.."]
                .iter()
                .any(|end| lower.ends_with(end)));
    let last = if is_open { None } else { Some(last) };
    Some(Years { first, last })
}

fn century(digits: &str) -> Option<(i32, i32)> {
    let number = digits
        .parse::<i32>()
        .ok()
        .filter(|number| (1..=21).contains(number))?;
    Some((number * 100 - 99, number * 100))
}

/// The first and last year that a number stands for: `1920s` and `192-` a decade, `18uu` a century, `18990412` a day.
/// A short number is a year only if the text leaves no doubt.
fn meaning(digits: &str, after: &str, is_surely_a_year: bool) -> Option<(i32, i32)> {
    let blanks = after
        .chars()
        .take_while(|letter| "-?ux._".contains(*letter))
        .count();
    let is_masked = |count| {
        blanks >= count && !after[count..].starts_with(|letter: char| letter.is_ascii_digit())
    };
    let number = digits[..digits.len().min(4)].parse::<i32>().ok()?;
    let years = match digits.len() {
        4 if number % 10 == 0 && (after.starts_with('s') || after.starts_with("er")) => {
            (number, number + 9)
        }
        4 | 8 => (number, number),
        3 if is_masked(1) && (100..=LATEST_YEAR / 10).contains(&number) => {
            (number * 10, number * 10 + 9)
        }
        2 if is_masked(2) => (number * 100, number * 100 + 99),
        1..=3 if is_surely_a_year => (number, number),
        _ => return None,
    };
    (1..=LATEST_YEAR).contains(&years.0).then_some(years)
}

/// An imprint's `MDCCLXXXVIII` or `M. DC. X.`
fn roman(lower: &str) -> Option<(i32, i32)> {
    const LETTERS: [(char, i32); 7] = [
        ('m', 1000),
        ('d', 500),
        ('c', 100),
        ('l', 50),
        ('x', 10),
        ('v', 5),
        ('i', 1),
    ];
    let value = |letter| {
        LETTERS
            .iter()
            .find(|(known, _)| *known == letter)
            .map(|(_, value)| *value)
    };
    let letters = lower
        .trim_start_matches("anno")
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .take(30);
    let values: Vec<i32> = letters.map(value).collect::<Option<_>>()?;
    let signed = |(at, value): (usize, &i32)| {
        if values.get(at + 1).is_some_and(|next| next > value) {
            -value
        } else {
            *value
        }
    };
    let year = values.iter().enumerate().map(signed).sum();
    (1400..=LATEST_YEAR).contains(&year).then_some((year, year))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_mean_what_their_cataloguers_meant() {
        for (text, first, last) in [
            ("1899-04-12", 1899, Some(1899)),
            ("18990412", 1899, Some(1899)),
            ("12. April 1899", 1899, Some(1899)),
            ("1914-1918", 1914, Some(1918)),
            ("1914-[1918]", 1914, Some(1918)),
            ("[ca. 1850]", 1850, Some(1850)),
            ("[14]86", 1486, Some(1486)),
            ("18[48]", 1848, Some(1848)),
            ("c1959", 1959, Some(1959)),
            ("[192-]", 1920, Some(1929)),
            ("[192-?]", 1920, Some(1929)),
            ("1920er Jahre", 1920, Some(1929)),
            ("18uu", 1800, Some(1899)),
            ("[18--]", 1800, Some(1899)),
            ("14. Jh.", 1301, Some(1400)),
            ("5660 [1900]", 1900, Some(1900)),
            ("1318 [1900/1901]", 1900, Some(1901)),
            ("1791 [i.e. 1792]", 1792, Some(1792)),
            ("-0044", -44, Some(-44)),
            ("300-250 v. Chr.", -300, Some(-250)),
            ("850", 850, Some(850)),
            ("M.DCC.XLIX.", 1749, Some(1749)),
            ("1901-", 1901, None),
            ("1901-9999", 1901, None),
        ] {
            assert_eq!(
                Dates::single(text).years(),
                Some(Years { first, last }),
                "{text}"
            );
        }
        for text in ["", "o. J.", "s.d.", "5660", "uuuu", "0000", "No. 12", "é-ä"] {
            assert_eq!(Dates::single(text).years(), None, "{text}");
        }
    }

    #[test]
    fn only_a_whole_date_is_a_day() {
        for text in ["1899-04-12", "18990412", "12.4.1899", "1899-04-12T06:00:00"] {
            assert_eq!(
                day_in(text),
                chrono::NaiveDate::from_ymd_opt(1899, 4, 12),
                "{text}"
            );
        }
        for text in [
            "1899",
            "189911",
            "1899-04",
            "1899-02-30",
            "1899-04-12/1899-05-01",
            "12.4.99",
        ] {
            assert_eq!(day_in(text), None, "{text}");
        }
    }

    #[test]
    fn an_end_that_says_nothing_is_open() {
        for end in ["9999", "18", "uuuu"] {
            let dates = Dates::span(Some("1846".into()), Some(end.into()));
            assert_eq!(
                (dates.shown(), dates.years()),
                (
                    "1846–".into(),
                    Some(Years {
                        first: 1846,
                        last: None
                    })
                )
            );
        }
    }
}
