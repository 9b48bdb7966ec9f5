//! Times as web archives write them: up to 14 digits, in UTC.

use chrono::{Days, Months, NaiveDate, NaiveDateTime};

use crate::base::clock::{self, Time};

/// The period that some digits name: `2008` is all of that year.
#[derive(Clone, Debug, PartialEq)]
pub struct Timestamp {
    pub written: String,
    first: Time,
    last: Time,
}

/// A field beyond its range is taken for the nearest that exists, so the 99th of February is its last day.
fn clamped(digits: &str) -> Option<NaiveDateTime> {
    let field = |at: usize, least: u32, most: u32| {
        Some(
            digits
                .get(at..at + 2)?
                .parse::<u32>()
                .ok()?
                .clamp(least, most),
        )
    };
    let month = NaiveDate::from_ymd_opt(digits.get(..4)?.parse().ok()?, field(4, 1, 12)?, 1)?;
    let day = (month + Days::new((field(6, 1, 31)? - 1).into()))
        .min((month + Months::new(1)).pred_opt()?);
    day.and_hms_opt(field(8, 0, 23)?, field(10, 0, 59)?, field(12, 0, 59)?)
}

impl Timestamp {
    pub fn parse(written: &str) -> Option<Self> {
        if !(1..=14).contains(&written.len()) || !written.bytes().all(|byte| byte.is_ascii_digit())
        {
            return None;
        }
        let time = |padded: String| Some(clamped(&padded)?.and_utc().timestamp());
        let first = time(format!("{written:0<14}"))?;
        let last = time(format!("{written:9<14}"))?;
        Some(Self {
            written: written.into(),
            first,
            last,
        })
    }

    pub fn at(time: Time) -> Self {
        Self {
            written: digits(time),
            first: time,
            last: time,
        }
    }

    /// Later than any capture.
    pub fn newest() -> Self {
        Self::parse("3").expect("one digit is a timestamp")
    }

    pub fn first(&self) -> Time {
        self.first
    }

    /// In seconds; 0 within the period.
    pub fn distance(&self, time: Time) -> Time {
        (self.first - time).max(time - self.last).max(0)
    }
}

pub fn digits(time: Time) -> String {
    clock::utc(time).format("%Y%m%d%H%M%S").to_string()
}

/// RFC 9110, section 5.6.7.
pub fn http_date(time: Time) -> String {
    clock::utc(time)
        .format("%a, %d %b %Y %H:%M:%S GMT")
        .to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fewer_digits_name_a_longer_period() {
        let period = |written| {
            Timestamp::parse(written).map(|stamp| [stamp.first, stamp.last].map(digits).join(" "))
        };
        assert_eq!(period("199").unwrap(), "19900101000000 19991231235959");
        assert_eq!(period("200802").unwrap(), "20080201000000 20080229235959");
        assert_eq!(
            period("20080430204825").unwrap(),
            "20080430204825 20080430204825"
        );
        assert_eq!(
            ["", "200804302048251", "20a8", "+1"].map(period),
            [None, None, None, None]
        );
    }
}
