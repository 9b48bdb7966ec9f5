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

impl Request {
    pub(super) fn verb(&self) -> Result<Verb<'_>, ProtocolError> {
        parse(&self.arguments)
    }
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

/// The first second of a date, and whether it was only a day.
fn date(name: &str, text: &str) -> Result<(Time, bool), ProtocolError> {
    let fits = |pattern: &str| {
        text.len() == pattern.len()
            && text.bytes().zip(pattern.bytes()).all(|(byte, wanted)| {
                if wanted == b'0' {
                    byte.is_ascii_digit()
                } else {
                    byte == wanted
                }
            })
    };
    let time = match () {
        _ if text.starts_with("0000") || text.ends_with(":60Z") => None,
        _ if fits("0000-00-00") => text
            .parse::<NaiveDate>()
            .ok()
            .map(|day| day.and_time(NaiveTime::MIN)),
        _ if fits("0000-00-00T00:00:00Z") => {
            NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%SZ").ok()
        }
        _ => None,
    };
    let time = time.ok_or_else(|| {
        bad_argument(format!(
            "The argument {name} must be a date as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ."
        ))
    })?;
    Ok((time.and_utc().timestamp(), text.len() == 10))
}

fn parse(arguments: &[(String, String)]) -> Result<Verb<'_>, ProtocolError> {
    let values = |name: &'static str| {
        arguments
            .iter()
            .filter(move |(given, _)| given == name)
            .map(|(_, value)| &**value)
    };
    let verb = match values("verb").collect::<Vec<_>>()[..] {
        [only] => only,
        _ => "",
    };
    let allowed: &[&str] = match verb {
        "Identify" => &["verb"],
        "ListMetadataFormats" => &["verb", "identifier"],
        "ListSets" => &["verb", "resumptionToken"],
        "GetRecord" => &["verb", "identifier", "metadataPrefix"],
        "ListIdentifiers" | "ListRecords" if values("resumptionToken").next().is_some() => {
            &["verb", "resumptionToken"]
        }
        "ListIdentifiers" | "ListRecords" => &["verb", "metadataPrefix", "from", "until", "set"],
        _ => {
            return Err(ProtocolError::new(
                "badVerb",
                "Give one verb: Identify, ListMetadataFormats, ListSets, ListIdentifiers, ListRecords or GetRecord.",
            ));
        }
    };
    for (position, (name, value)) in arguments.iter().enumerate() {
        if !listed(allowed, name) {
            return Err(bad_argument(format!(
                "This request takes only: {}.",
                allowed.join(", ")
            )));
        }
        if arguments[..position]
            .iter()
            .any(|(earlier, _)| earlier == name)
        {
            return Err(bad_argument(format!("The argument {name} is repeated.")));
        }
        let is_well_formed = match &**name {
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
    let optional = |name| values(name).next();
    let required = |name| {
        optional(name).ok_or_else(|| bad_argument(format!("The argument {name} is missing.")))
    };
    let items = if verb == "ListRecords" {
        Items::Records
    } else {
        Items::Headers
    };
    Ok(match (verb, optional("resumptionToken")) {
        ("Identify", _) => Verb::Identify,
        ("ListMetadataFormats", _) => Verb::ListMetadataFormats {
            identifier: optional("identifier"),
        },
        ("ListSets", token) => Verb::ListSets { token },
        ("GetRecord", _) => Verb::GetRecord {
            identifier: required("identifier")?,
            prefix: required("metadataPrefix")?,
        },
        (_, Some(token)) => Verb::List {
            items,
            selection: Selection::Token(token),
        },
        (_, None) => {
            let bound = |name| optional(name).map(|text| date(name, text)).transpose();
            let from = bound("from")?;
            let until = bound("until")?;
            if from
                .zip(until)
                .is_some_and(|(from, until)| from.1 != until.1)
            {
                return Err(bad_argument(
                    "The arguments from and until must have the same granularity.",
                ));
            }
            let from = from.map_or(Time::MIN, |(time, _)| time);
            let until = until.map_or(
                Time::MAX,
                |(time, is_day)| if is_day { time + DAY - 1 } else { time },
            );
            if from > until {
                return Err(bad_argument("The argument from is later than until."));
            }
            Verb::List {
                items,
                selection: Selection::New {
                    prefix: required("metadataPrefix")?,
                    set: optional("set"),
                    from,
                    until,
                },
            }
        }
    })
}
