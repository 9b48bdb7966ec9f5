//! Rules in words.

use chrono_tz::Tz;
use unicode_normalization::UnicodeNormalization;

use super::{AudienceId, Moment, date};
use crate::base::text::{self, listed};

/// One of the access rules that the gateway knows by name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wording {
    Free,
    Domain,
    Recent,
    OnDemand,
    Blocked,
    /// Only the settings know these, so `parse` never gives one.
    Audience(AudienceId),
    /// When it falls, and whether only a month or year was given; or why that is not known.
    Wall(Result<(Moment, bool), &'static str>),
}

/// Lower case, single spaces, plain hyphens, and no quotes or full stop around it.
pub fn normalise(written: &str) -> String {
    let plain = |letter| {
        if ('\u{2010}'..='\u{2015}').contains(&letter) || letter == '\u{2212}' {
            '-'
        } else {
            letter
        }
    };
    let folded: String = written
        .nfkc()
        .filter(|letter| *letter != '\u{ad}')
        .map(plain)
        .flat_map(char::to_lowercase)
        .collect();
    text::tidy(&folded)
        .trim_matches([' ', '.', ';', '"', '\'', '„', '“', '”'])
        .into()
}

/// `None` if it is not understood. Nothing is guessed from a part of the text.
pub fn parse(written: &str, zone: Tz) -> Option<Wording> {
    let text = normalise(written);
    if let Some(rest) = text.strip_prefix("moving").and_then(|rest| {
        rest.trim_start_matches([' ', '-', '_'])
            .strip_prefix("wall")
    }) {
        return (!rest.starts_with(char::is_alphabetic)).then(|| wall(rest, zone));
    }
    let address = text
        .trim_start_matches("https://")
        .trim_start_matches("http://")
        .trim_end_matches('/');
    if matches!(
        address,
        "purl.org/coar/access_right/c_abf2"
            | "c_abf2"
            | "info:eu-repo/semantics/openaccess"
            | "purl.org/eprint/accessrights/openaccess"
    ) {
        return Some(Wording::Free);
    }
    Some(match text.replace([' ', '-', '_'], "").as_str() {
        "free" | "frei" | "freizugänglich" | "open" | "openaccess" => Wording::Free,
        "domain" => Wording::Domain,
        "recent" => Wording::Recent,
        "ondemand" => Wording::OnDemand,
        "blocked" | "gesperrt" => Wording::Blocked,
        _ => return None,
    })
}

/// What follows "Moving Wall": words that lead up to a date, and the date.
pub fn wall(written: &str, zone: Tz) -> Wording {
    const FROM: &[&str] = &[
        "frei",
        "freigabe",
        "freigegeben",
        "ab",
        "am",
        "dem",
        "zum",
        "released",
        "release",
        "free",
        "open",
        "opens",
        "from",
        "on",
        "the",
        "as",
        "of",
        "date",
        "embargo",
        "gesperrt",
    ];
    const THROUGH: &[&str] = &[
        "bis",
        "until",
        "till",
        "through",
        "to",
        "nach",
        "after",
        "einschließlich",
    ];
    let text = normalise(written);
    let mut rest = text.trim_end_matches([')', ']']);
    let mut includes_day = false;
    loop {
        rest = rest.trim_start_matches([' ', ':', ',', ';', '-', '=', '(', '[']);
        let word = rest
            .split(|letter: char| !letter.is_alphabetic())
            .next()
            .unwrap_or_default();
        includes_day |= listed(THROUGH, word);
        if !listed(FROM, word) && !listed(THROUGH, word) {
            break;
        }
        rest = &rest[word.len()..];
    }
    let said = |words: &[&str]| {
        text.split(|letter: char| !letter.is_alphabetic())
            .any(|word| listed(words, word))
    };
    // "frei bis" and "gesperrt ab" say the opposite of a wall.
    if (said(&["frei", "free", "open"]) && said(&["bis", "until", "till", "through", "to"]))
        || (said(&["gesperrt", "embargo"])
            && said(&["ab", "from"])
            && !said(&["frei", "free", "released"]))
    {
        return Wording::Wall(Err("it says when access ends, not when it begins"));
    }
    Wording::Wall(date::parse(rest, zone).map(|period| {
        (
            if period.is_vague || includes_day {
                period.end
            } else {
                period.start
            },
            period.is_vague,
        )
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::clock::iso;

    fn falls(text: &str) -> Result<String, &'static str> {
        match parse(text, Tz::Europe__Berlin) {
            Some(Wording::Wall(wall)) => wall.map(|(moment, _)| iso(moment.time)),
            other => panic!("{text} is {other:?}"),
        }
    }

    #[test]
    fn a_wall_falls_at_local_midnight_however_it_is_typed() {
        for text in [
            "Moving Wall frei ab 2030-08-31",
            "moving wall frei ab 31.08.2030",
            " MOVING\u{a0}WALL\n released  from 2030–08–31.",
            "Moving-Wall: 31. 8. 2030",
            "MovingWall (frei ab dem 31. August 2030)",
            "Moving Wall released from August 31st, 2030",
            "Moving Wall 31/08/2030",
            "Moving Wall 20300831",
            "Moving Wall bis 30.08.2030",
            "Moving Wall 2030-08-30T22:00:00Z",
            "Moving Wall 2030-08-30T23:59:59.5",
            "Moving Wall 2030-08-31T01:00+03:00",
        ] {
            assert_eq!(falls(text).as_deref(), Ok("2030-08-30T22:00:00Z"), "{text}");
        }
    }

    #[test]
    fn a_month_or_year_opens_when_it_ends() {
        for text in ["2030", "2030-12", "12.2030", "Dezember 2030"] {
            assert_eq!(
                falls(&format!("Moving Wall frei ab {text}")).as_deref(),
                Ok("2030-12-31T23:00:00Z"),
                "{text}"
            );
        }
    }

    #[test]
    fn a_doubtful_date_is_no_date() {
        for text in [
            "",
            "01/02/2020",
            "31.12.20",
            "31.12.20 10:00",
            "2020-02-30",
            "0020-01-01",
            "2011/12",
            "2020-01-01 oder 2090-01-01",
            "5 Jahre",
            "nicht frei ab 2020-01-01",
            "frei bis 2020-01-01",
            "gesperrt ab 2020-01-01",
            "frei ab 2020-01-01, nur Campus",
        ] {
            assert!(falls(&format!("Moving Wall {text}")).is_err(), "{text}");
        }
    }

    #[test]
    fn only_a_whole_wording_is_understood() {
        for text in [
            "Free",
            " FREE.",
            "open access",
            "OPENACCESS",
            "http://purl.org/coar/access_right/c_abf2",
            "info:eu-repo/semantics/openAccess",
        ] {
            assert_eq!(parse(text, Tz::UTC), Some(Wording::Free), "{text}");
        }
        assert_eq!(parse("On-Demand", Tz::UTC), Some(Wording::OnDemand));
        for text in [
            "",
            "not free",
            "Free?",
            "Free on campus",
            "Freee",
            "http://purl.org/coar/access_right/c_16ec",
            "moving wallpaper",
        ] {
            assert_eq!(parse(text, Tz::UTC), None, "{text}");
        }
    }
}
