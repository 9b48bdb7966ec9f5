//! Resumption tokens. Each holds the whole query and its position, so any replica can answer it at any time.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::base::clock::Time;
use crate::base::hash;
use crate::catalogue::Revision;
use crate::formats::Format;

/// A list's query, and how far a harvester has got in it.
#[derive(Clone, Debug, PartialEq)]
pub struct ResumptionToken {
    pub format: Format,
    pub set: Option<String>,
    pub from: Time,
    pub until: Time,
    /// The sequence number of the last record that was sent.
    pub after: Revision,
    /// How many were sent, and how many there were when the list began.
    pub cursor: u32,
    pub size: u32,
}

/// Sequence numbers mean nothing in another catalogue, so a token is marked as this one's.
fn mark(secret: &str, fields: &str) -> String {
    format!(
        "{:016x}",
        hash::short(&[b"token", secret.as_bytes(), fields.as_bytes()])
    )
}

impl ResumptionToken {
    pub fn to_token(&self, secret: &str) -> String {
        let bound = |time: Time| {
            if time == Time::MIN || time == Time::MAX {
                String::new()
            } else {
                time.to_string()
            }
        };
        let Self {
            after,
            cursor,
            size,
            ..
        } = self;
        let prefix = self.format.prefix;
        let set = self.set.as_deref().unwrap_or_default();
        let fields = format!(
            "{prefix}|{set}|{}|{}|{after}|{cursor}|{size}",
            bound(self.from),
            bound(self.until)
        );
        URL_SAFE_NO_PAD.encode(format!("{fields}|{}", mark(secret, &fields)))
    }

    pub fn from_token(token: &str, secret: &str) -> Option<Self> {
        let text = String::from_utf8(URL_SAFE_NO_PAD.decode(token).ok()?).ok()?;
        let (fields, _) = text
            .rsplit_once('|')
            .filter(|(fields, given)| mark(secret, fields) == *given)?;
        let [prefix, set, from, until, after, cursor, size] =
            fields.split('|').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        Some(Self {
            format: Format::by_prefix(prefix)?,
            set: Some(set.to_owned()).filter(|set| !set.is_empty()),
            from: from.parse().unwrap_or(Time::MIN),
            until: until.parse().unwrap_or(Time::MAX),
            after: after.parse().ok()?,
            cursor: cursor.parse().ok()?,
            size: size.parse().ok()?,
        })
    }
}
