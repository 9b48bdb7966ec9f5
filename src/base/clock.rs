//! The time, as a value that is passed in.

use std::sync::Arc;

use chrono::{DateTime, SecondsFormat, Utc};

/// Whole seconds since 1970 in UTC, the granularity of OAI-PMH.
pub type Time = i64;

pub const DAY: Time = 86_400;

/// The source of the time, which tests replace.
#[derive(Clone)]
pub struct Clock(Arc<dyn Fn() -> Time + Send + Sync>);

impl Clock {
    pub fn new(now: impl Fn() -> Time + Send + Sync + 'static) -> Self {
        Self(Arc::new(now))
    }

    pub fn system() -> Self {
        Self::new(|| Utc::now().timestamp())
    }

    pub fn now(&self) -> Time {
        (self.0)()
    }
}

pub fn utc(time: Time) -> DateTime<Utc> {
    DateTime::from_timestamp(time, 0).unwrap_or_default()
}

/// `2020-08-31T12:00:00Z`
pub fn iso(time: Time) -> String {
    utc(time).to_rfc3339_opts(SecondsFormat::Secs, true)
}

/// The day that it is in a zone at some time.
pub fn local_day(time: Time, zone: chrono_tz::Tz) -> chrono::NaiveDate {
    utc(time).with_timezone(&zone).date_naive()
}
