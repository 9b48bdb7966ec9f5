//! Dates as people type them. What could mean two days means none.

use chrono::{
    DateTime, Days, Months, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeDelta, TimeZone,
};
use chrono_tz::Tz;

use super::Moment;
use crate::base::text::listed;

/// The stretch of time that a date names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    pub start: Moment,
    /// The first moment after it.
    pub end: Moment,
    /// A whole month or year.
    pub is_vague: bool,
}

const MONTHS: [&[&str]; 12] = [
    &["jan", "januar", "january", "jänner"],
    &["feb", "februar", "february"],
    &["mar", "mär", "mrz", "märz", "maerz", "march"],
    &["apr", "april"],
    &["mai", "may"],
    &["jun", "juni", "june"],
    &["jul", "juli", "july"],
    &["aug", "august"],
    &["sep", "sept", "september"],
    &["okt", "oct", "oktober", "october"],
    &["nov", "november"],
    &["dez", "dec", "dezember", "december"],
];

const UNREADABLE: &str = "it is not a date";

/// The later reading of a local time that the clocks pass twice or skip.
fn local(time: NaiveDateTime, zone: Tz) -> Option<Moment> {
    let found = (0..=24).find_map(|hours| {
        zone.from_local_datetime(&time.checked_add_signed(TimeDelta::hours(hours))?)
            .latest()
    })?;
    Some(Moment {
        time: found.timestamp(),
        offset: found.offset().fix().local_minus_utc(),
    })
}

fn instant(text: &str, zone: Tz) -> Option<Moment> {
    let text = text
        .to_uppercase()
        .replacen(' ', "T", 1)
        .replace(' ', "")
        .replace(',', ".");
    let round_up =
        |time: NaiveDateTime| time.checked_add_signed(TimeDelta::nanoseconds(999_999_999));
    [
        "%Y-%m-%dT%H:%M:%S%.f",
        "%Y-%m-%dT%H:%M",
        "%Y%m%dT%H%M%S",
        "%d.%m.%YT%H:%M:%S",
        "%d.%m.%YT%H:%M",
    ]
    .iter()
    .find_map(|format| {
        let (time, rest) = NaiveDateTime::parse_and_remainder(&text, format).ok()?;
        // A year of two digits would be read as one in antiquity, and open the wall.
        if chrono::Datelike::year(&time) < 1000 {
            return None;
        }
        if rest.is_empty() {
            return local(round_up(time)?, zone);
        }
        let utc = round_up(
            DateTime::parse_from_str(&text, &format!("{format}%#z"))
                .ok()?
                .naive_utc(),
        )?;
        Some(Moment {
            time: utc.and_utc().timestamp(),
            offset: zone.offset_from_utc_datetime(&utc).fix().local_minus_utc(),
        })
    })
}

struct PartialDate {
    year: i32,
    month: Option<u32>,
    day: Option<u32>,
}

/// Tells the fields apart by their lengths and order, as in `31.08.2030`, `2030-08` or `August 31, 2030`.
fn fields(text: &str) -> Result<PartialDate, &'static str> {
    let spaced: String = text
        .chars()
        .map(|letter| if "./-,".contains(letter) { ' ' } else { letter })
        .collect();
    let mut numbers = Vec::new();
    let mut named = None;
    for word in spaced.split_whitespace().filter(|word| *word != "of") {
        let digits = ["st", "nd", "rd", "th"]
            .iter()
            .find_map(|ending| word.strip_suffix(ending))
            .unwrap_or(word);
        match MONTHS.iter().position(|names| listed(names, word)) {
            Some(month) if named.is_none() => named = Some(month as u32 + 1),
            _ if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                numbers.push((digits.len(), digits.parse::<u32>().map_err(|_| UNREADABLE)?))
            }
            _ => return Err(UNREADABLE),
        }
    }
    let (year, month, day) = match (&numbers[..], named) {
        ([(4, year)], _) => (*year, named, None),
        ([(8, compact)], None) => (
            compact / 10_000,
            Some(compact / 100 % 100),
            Some(compact % 100),
        ),
        ([(1 | 2, day), (4, year)] | [(4, year), (1 | 2, day)], Some(_)) => {
            (*year, named, Some(*day))
        }
        // 2011/12 may be a span of years.
        ([(4, year), (1 | 2, month)], None) if !text.contains('/') => (*year, Some(*month), None),
        ([(1 | 2, month), (4, year)], None) => (*year, Some(*month), None),
        ([(4, year), (1 | 2, month), (1 | 2, day)], None) => (*year, Some(*month), Some(*day)),
        ([(1 | 2, day), (1 | 2, month), (4, year)], None)
            if text.contains('.') || *day > 12 || day == month =>
        {
            (*year, Some(*month), Some(*day))
        }
        ([(1 | 2, month), (2, day), (4, year)], None) if *day > 12 => {
            (*year, Some(*month), Some(*day))
        }
        ([(1 | 2, _), (1 | 2, _), (4, _)], None) => {
            return Err("day and month could be either way round");
        }
        ([(1 | 2, _), (1 | 2, _), (2, _)], None) | ([(1 | 2, _), (2, _)], Some(_)) => {
            return Err("its year has two digits");
        }
        ([], None) => return Err("there is no date"),
        _ => return Err(UNREADABLE),
    };
    if year < 1000 {
        Err(UNREADABLE)
    } else {
        Ok(PartialDate {
            year: year as i32,
            month,
            day,
        })
    }
}

/// The error says why the text is not one definite date.
pub fn parse(text: &str, zone: Tz) -> Result<Period, &'static str> {
    let text = text.trim().to_lowercase();
    if text.contains(':') || instant(&text, zone).is_some() {
        let moment = instant(text.trim_end_matches(" uhr"), zone).ok_or(UNREADABLE)?;
        return Ok(Period {
            start: moment,
            end: moment,
            is_vague: false,
        });
    }
    let PartialDate { year, month, day } = fields(&text)?;
    let first = NaiveDate::from_ymd_opt(year, month.unwrap_or(1), day.unwrap_or(1))
        .ok_or("there is no such day")?;
    let after = match (month, day) {
        (_, Some(_)) => first.checked_add_days(Days::new(1)),
        (Some(_), None) => first.checked_add_months(Months::new(1)),
        (None, None) => first.checked_add_months(Months::new(12)),
    };
    let midnight = |day: Option<NaiveDate>| local(day?.and_time(NaiveTime::MIN), zone);
    let (start, end) = midnight(Some(first))
        .zip(midnight(after))
        .ok_or(UNREADABLE)?;
    Ok(Period {
        start,
        end,
        is_vague: day.is_none(),
    })
}
