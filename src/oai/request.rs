//! The arguments of a request, checked against OAI-PMH 2.0, sections 3.3, 3.6 and 4.

use std::borrow::Cow;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::error::ProtocolError;
use crate::base::clock::{DAY, Time};
use crate::base::text::listed;

/// A request to the OAI-PMH endpoint.
pub struct Request {
    /// As they were given, with any that are repeated or unknown.
    pub arguments: Vec<(String, String)>,
    /// The endpoint as it was called.
    pub base_url: String,
}

fn bad_argument(sentence: impl Into<Cow<'static, str>>) -> ProtocolError {
    ProtocolError::new("badArgument", sentence)
}

/// What a list is made of.
#[derive(Clone, Copy)]
pub enum Items {
    Headers,
    Records,
}

/// Which list is asked for, or which page of one.
pub enum Selection<'a> {
    Token(&'a str),
    New {
        prefix: &'a str,
        set: Option<&'a str>,
        from: Time,
        until: Time,
    },
}

/// A well-formed request.
pub enum Verb<'a> {
    Identify,
    ListMetadataFormats {
        identifier: Option<&'a str>,
    },
    ListSets {
        token: Option<&'a str>,
    },
    GetRecord {
        identifier: &'a str,
        prefix: &'a str,
    },
    List {
        items: Items,
        selection: Selection<'a>,
    },
}

fn is_name(text: &str) -> bool {
    !text.is_empty()
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&byte))
}

/// Whether the schema would take an identifier as `anyURI`. It errs towards no.
pub fn is_plain_uri(text: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.!~*'():/+,;=".contains(&byte);
    let scheme = text.split_once(':').map_or("a", |(scheme, _)| scheme);
    let has_scheme = scheme.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric());
    has_scheme && !text.contains("//") && text.bytes().all(is_plain)
}

/// The value of `from` or `until`.
#[derive(Clone, Copy)]
struct Bound {
    first_second: Time,
    /// It names a day, and no time.
    is_day: bool,
}

impl Bound {
    fn parse(name: &str, text: &str) -> Result<Self, ProtocolError> {
        let is_day = has_shape(text, "0000-00-00");
        let time = if text.starts_with("0000") || text.ends_with(":60Z") {
            None
        } else if is_day {
            let day = text.parse::<NaiveDate>().ok();
            day.map(|day| day.and_time(NaiveTime::MIN))
        } else if has_shape(text, "0000-00-00T00:00:00Z") {
            NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%SZ").ok()
        } else {
            None
        };
        let time = time.ok_or_else(|| {
            bad_argument(format!(
                "The argument {name} must be a date as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ."
            ))
        })?;
        Ok(Self {
            first_second: time.and_utc().timestamp(),
            is_day,
        })
    }

    fn last_second(self) -> Time {
        if self.is_day {
            self.first_second + DAY - 1
        } else {
            self.first_second
        }
    }
}

/// In `pattern`, 0 stands for any digit.
fn has_shape(text: &str, pattern: &str) -> bool {
    let fits = |(byte, wanted): (u8, u8)| match wanted {
        b'0' => byte.is_ascii_digit(),
        _ => byte == wanted,
    };
    text.len() == pattern.len() && text.bytes().zip(pattern.bytes()).all(fits)
}

impl Request {
    pub(super) fn verb(&self) -> Result<Verb<'_>, ProtocolError> {
        let verbs: Vec<_> = self.values("verb").collect();
        let token = self.optional("resumptionToken");
        match verbs[..] {
            ["Identify"] => {
                self.check(&["verb"])?;
                Ok(Verb::Identify)
            }
            ["ListMetadataFormats"] => {
                self.check(&["verb", "identifier"])?;
                let identifier = self.optional("identifier");
                Ok(Verb::ListMetadataFormats { identifier })
            }
            ["ListSets"] => {
                self.check(&["verb", "resumptionToken"])?;
                Ok(Verb::ListSets { token })
            }
            ["GetRecord"] => {
                self.check(&["verb", "identifier", "metadataPrefix"])?;
                Ok(Verb::GetRecord {
                    identifier: self.required("identifier")?,
                    prefix: self.required("metadataPrefix")?,
                })
            }
            ["ListIdentifiers"] => Ok(Verb::List {
                items: Items::Headers,
                selection: self.selection()?,
            }),
            ["ListRecords"] => Ok(Verb::List {
                items: Items::Records,
                selection: self.selection()?,
            }),
            _ => Err(ProtocolError::new(
                "badVerb",
                "Give one verb: Identify, ListMetadataFormats, ListSets, ListIdentifiers, ListRecords or GetRecord.",
            )),
        }
    }

    fn selection(&self) -> Result<Selection<'_>, ProtocolError> {
        if let Some(token) = self.optional("resumptionToken") {
            self.check(&["verb", "resumptionToken"])?;
            return Ok(Selection::Token(token));
        }
        self.check(&["verb", "metadataPrefix", "from", "until", "set"])?;
        let bound = |name| {
            self.optional(name)
                .map(|text| Bound::parse(name, text))
                .transpose()
        };
        let from = bound("from")?;
        let until = bound("until")?;
        if from
            .zip(until)
            .is_some_and(|(from, until)| from.is_day != until.is_day)
        {
            return Err(bad_argument(
                "The arguments from and until must have the same granularity.",
            ));
        }
        let from = from.map_or(Time::MIN, |bound| bound.first_second);
        let until = until.map_or(Time::MAX, Bound::last_second);
        if from > until {
            return Err(bad_argument("The argument from is later than until."));
        }
        Ok(Selection::New {
            prefix: self.required("metadataPrefix")?,
            set: self.optional("set"),
            from,
            until,
        })
    }

    /// Refuses an argument that is not allowed, repeated or malformed.
    fn check(&self, allowed: &[&str]) -> Result<(), ProtocolError> {
        for (position, (name, value)) in self.arguments.iter().enumerate() {
            if !listed(allowed, name) {
                let allowed = allowed.join(", ");
                return Err(bad_argument(format!("This request takes only: {allowed}.")));
            }
            if self.arguments[..position]
                .iter()
                .any(|(earlier, _)| earlier == name)
            {
                return Err(bad_argument(format!("The argument {name} is repeated.")));
            }
            let is_well_formed = match name.as_str() {
                "metadataPrefix" => is_name(value),
                "set" => value.split(':').all(is_name),
                _ => !value.is_empty(),
            };
            if !is_well_formed {
                return Err(bad_argument(format!(
                    "The argument {name} is empty or has illegal characters."
                )));
            }
        }
        Ok(())
    }

    fn values(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.arguments
            .iter()
            .filter(move |(given, _)| given == name)
            .map(|(_, value)| value.as_str())
    }

    fn optional(&self, name: &'static str) -> Option<&str> {
        self.values(name).next()
    }

    fn required(&self, name: &'static str) -> Result<&str, ProtocolError> {
        self.optional(name)
            .ok_or_else(|| bad_argument(format!("The argument {name} is missing.")))
    }
}
