//! What stands between the public and a work's files, and how to say so.

use chrono::{DateTime, FixedOffset, NaiveTime, Offset, Utc};
use serde::{Deserialize, Serialize};

use super::{Audiences, Caller};
use crate::base::clock::{self, Time};
use crate::base::messages::Language;

/// An instant, with the archive's offset from UTC at that time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment {
    pub time: Time,
    pub offset: i32,
}

impl Moment {
    fn local(self) -> DateTime<FixedOffset> {
        clock::utc(self.time)
            .with_timezone(&FixedOffset::east_opt(self.offset).unwrap_or(Utc.fix()))
    }

    /// The local day, with the time unless it is midnight.
    fn format(self, day_pattern: &str, time_pattern: &str) -> String {
        let local = self.local();
        local
            .format(if local.time() == NaiveTime::MIN {
                day_pattern
            } else {
                time_pattern
            })
            .to_string()
    }

    pub fn iso(self) -> String {
        self.format("%Y-%m-%d", "%Y-%m-%dT%H:%M:%S%:z")
    }

    pub fn plain(self, language: Language) -> String {
        self.format(language.text("day-pattern"), language.text("time-pattern"))
    }
}

/// How long a wall stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Until {
    Date(Moment),
    FurtherNotice,
}

/// The default is an open work. A caller must pass every barrier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Barriers {
    pub campus: bool,
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub audiences: Audiences,
    pub on_demand: bool,
    pub shut: Option<Until>,
    /// The campus passes while it is shut.
    pub campus_meanwhile: bool,
    /// Under Recent, this is not the newest crawl.
    pub outdated: bool,
    /// The work is shown as only the holder of a preview link gets it. No stored record has this.
    #[serde(skip)]
    pub preview: bool,
}

/// Why a part of a work is closed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Closure {
    /// Blocked or not understood.
    Withheld,
    Behind(Barriers),
}

impl Closure {
    /// For a file that is older than the newest crawl.
    pub fn outdated() -> Self {
        Self::Behind(Barriers {
            outdated: true,
            ..Barriers::default()
        })
    }

    /// For what lies in two closed parts.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Behind(own), Self::Behind(other)) => Self::Behind(Barriers {
                campus: own.campus || other.campus,
                audiences: own.audiences.and(other.audiences),
                preview: own.preview || other.preview,
                on_demand: own.on_demand || other.on_demand,
                shut: own.shut.max(other.shut),
                campus_meanwhile: [own, other]
                    .iter()
                    .all(|both| both.campus_meanwhile || both.shut.is_none())
                    && own.shut.max(other.shut).is_some(),
                outdated: own.outdated || other.outdated,
            }),
            _ => Self::Withheld,
        }
    }

    /// A few words for a list.
    pub fn label(self, language: Language) -> String {
        match self {
            Self::Withheld => language.text("label-closed").into(),
            Self::Behind(barriers) => barriers.label(language),
        }
    }

    pub fn notice(self, language: Language) -> String {
        match self {
            Self::Withheld => language.text("notice-withheld-part").into(),
            Self::Behind(barriers) => barriers.sentences(language, "part"),
        }
    }
}

impl Barriers {
    pub fn is_open(self) -> bool {
        self == Self::default()
    }

    pub fn depend_on_caller(self) -> bool {
        self.campus || self.on_demand || self.campus_meanwhile || !self.audiences.is_empty()
    }

    pub fn let_pass(self, caller: Caller) -> bool {
        !self.outdated
            && !self.preview
            && (!self.campus || caller.on_campus)
            && caller.audiences.contains_all(self.audiences)
            && (!self.on_demand || caller.holds_grant)
            && (self.shut.is_none() || (self.campus_meanwhile && caller.on_campus))
    }

    pub fn opens(self) -> Option<Moment> {
        if let Some(Until::Date(moment)) = self.shut {
            Some(moment)
        } else {
            None
        }
    }

    /// The COAR access right: open, embargoed or restricted.
    pub fn coar(self) -> &'static str {
        match self {
            _ if self.is_open() => "http://purl.org/coar/access_right/c_abf2",
            Self {
                shut: Some(_),
                campus: false,
                audiences: Audiences::NONE,
                on_demand: false,
                outdated: false,
                ..
            } => "http://purl.org/coar/access_right/c_f1cf",
            _ => "http://purl.org/coar/access_right/c_16ec",
        }
    }

    /// A few words for a list.
    pub fn label(self, language: Language) -> String {
        let key = match self.shut {
            _ if self.preview => "label-preview",
            _ if self.outdated => "label-earlier",
            Some(Until::Date(moment)) => {
                return language.format(
                    "label-closed-until",
                    [("date", moment.plain(language).into())],
                );
            }
            Some(Until::FurtherNotice) => "label-closed-for-now",
            None if self.on_demand => "label-request",
            None if !self.audiences.is_empty() => "label-audience",
            None if self.campus => "label-campus",
            None => "label-open",
        };
        language.text(key).into()
    }

    /// Whole sentences, for records, cards and pages.
    pub fn notice(self, language: Language) -> String {
        if self.is_open() {
            language.text("notice-open").into()
        } else {
            self.sentences(language, "work")
        }
    }

    /// `subject` selects the wording in the Fluent files.
    fn sentences(self, language: Language, subject: &str) -> String {
        let date = self
            .opens()
            .map(|moment| moment.plain(language))
            .unwrap_or_default();
        let messages = [
            (self.preview, "notice-preview"),
            (self.outdated, "notice-outdated"),
            (self.opens().is_some(), "notice-embargo"),
            (self.shut == Some(Until::FurtherNotice), "notice-open-ended"),
            (
                self.campus_meanwhile && !self.campus && self.audiences.is_empty(),
                "notice-campus-meanwhile",
            ),
            (self.campus, "notice-campus"),
            (!self.audiences.is_empty(), "notice-audience"),
            (self.on_demand, "notice-on-demand"),
        ];
        let keys = messages
            .into_iter()
            .filter_map(|(applies, key)| applies.then_some(key));
        let sentences = keys.map(|key| {
            language.format(
                key,
                [("subject", subject.into()), ("date", date.as_str().into())],
            )
        });
        sentences.collect::<Vec<_>>().join(" ")
    }
}
