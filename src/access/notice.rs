//! What stands between the public and a work's files, and how to say so.

use chrono::{DateTime, FixedOffset, NaiveTime, Offset, Utc};
use serde::{Deserialize, Serialize};

use crate::clock::{self, Time};

/// An instant, with the archive's offset from UTC at that time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment {
    pub time: Time,
    pub offset: i32,
}

impl Moment {
    fn local(self) -> DateTime<FixedOffset> {
        clock::utc(self.time).with_timezone(&FixedOffset::east_opt(self.offset).unwrap_or(Utc.fix()))
    }

    fn format(self, day: &str, time: &str) -> String {
        let local = self.local();
        local.format(&format!("{day}{}", if local.time() == NaiveTime::MIN { "" } else { time })).to_string()
    }

    /// The local day, with the time unless it is midnight.
    pub fn iso(self) -> String {
        self.format("%Y-%m-%d", "T%H:%M:%S%:z")
    }

    fn plain(self, german: bool) -> String {
        if german { self.format("%d.%m.%Y", ", %H:%M Uhr") } else { self.format("%Y-%m-%d", " at %H:%M") }
    }
}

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
    pub on_demand: bool,
    pub shut: Option<Until>,
    /// The campus passes while it is shut.
    pub campus_meanwhile: bool,
    /// Under Recent, this is not the newest crawl.
    pub outdated: bool,
}

/// Why a part of a work is closed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Closure {
    /// Blocked or not understood.
    Withheld,
    Behind(Barriers),
}

impl Closure {
    /// For what lies in two closed parts.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Behind(own), Self::Behind(other)) => Self::Behind(Barriers {
                campus: own.campus || other.campus,
                on_demand: own.on_demand || other.on_demand,
                shut: own.shut.max(other.shut),
                campus_meanwhile: [own, other].iter().all(|both| both.campus_meanwhile || both.shut.is_none())
                    && own.shut.max(other.shut).is_some(),
                outdated: own.outdated || other.outdated,
            }),
            _ => Self::Withheld,
        }
    }

    /// A few words for a list.
    pub fn label(self, german: bool) -> String {
        match self {
            Self::Withheld => if german { "Gesperrt" } else { "Closed" }.into(),
            Self::Behind(barriers) => barriers.label(german),
        }
    }

    pub fn notice(self, german: bool) -> String {
        let say = |english: &str, deutsch: &str| if german { deutsch } else { english }.to_owned();
        let Self::Behind(barriers) = self else {
            return say("The archive does not show this part.", "Das Archiv zeigt diesen Teil nicht.");
        };
        let of_a_part = [
            ("this work", "this part"),
            ("This work", "This part"),
            ("für dieses Werk", "für diesen Teil"),
            ("dieses Werks", "dieses Teils"),
            ("macht dieses Werk", "macht diesen Teil"),
            ("Dieses Werk", "Dieser Teil"),
            ("dahin ist es", "dahin ist er"),
        ];
        of_a_part.iter().fold(barriers.notice(german), |notice, (work, part)| notice.replace(work, part))
    }
}

impl Barriers {
    pub fn is_open(self) -> bool {
        self == Self::default()
    }

    pub fn depend_on_caller(self) -> bool {
        self.campus || self.on_demand || self.campus_meanwhile
    }

    pub fn opens(self) -> Option<Moment> {
        if let Some(Until::Date(moment)) = self.shut { Some(moment) } else { None }
    }

    /// The COAR access right: open, embargoed or restricted.
    pub fn coar(self) -> &'static str {
        match self {
            _ if self.is_open() => "http://purl.org/coar/access_right/c_abf2",
            Self { shut: Some(_), campus: false, on_demand: false, outdated: false, .. } => {
                "http://purl.org/coar/access_right/c_f1cf"
            }
            _ => "http://purl.org/coar/access_right/c_16ec",
        }
    }

    /// A few words for a list.
    pub fn label(self, german: bool) -> String {
        let say = |english: &str, deutsch: &str| if german { deutsch } else { english }.to_owned();
        match self.shut {
            _ if self.outdated => say("Earlier version", "Frühere Fassung"),
            Some(Until::Date(moment)) => format!("{} {}", say("Closed until", "Gesperrt bis"), moment.plain(german)),
            Some(Until::FurtherNotice) => say("Closed for now", "Vorerst gesperrt"),
            None if self.on_demand => say("On request", "Auf Anfrage"),
            None if self.campus => say("Campus only", "Nur im Haus"),
            None => say("Open access", "Frei zugänglich"),
        }
    }

    /// Whole sentences, for records, cards and pages.
    pub fn notice(self, german: bool) -> String {
        let say = |english: &str, deutsch: &str| if german { deutsch } else { english }.to_owned();
        let date = self.opens().map(|moment| moment.plain(german)).unwrap_or_default();
        let sentences = [
            (self.is_open(), say("Open access.", "Frei zugänglich.")),
            (
                self.outdated,
                say(
                    "Only the newest crawl of this work may be shown, and this is not it.",
                    "Nur der jüngste Crawl dieses Werks darf gezeigt werden; dies ist er nicht.",
                ),
            ),
            (
                self.opens().is_some(),
                say(
                    &format!("The embargo on this work ends on {date}."),
                    &format!("Die Sperrfrist für dieses Werk endet am {date}."),
                ),
            ),
            (
                self.shut == Some(Until::FurtherNotice),
                say("This work is under embargo until further notice.", "Dieses Werk ist bis auf Weiteres gesperrt."),
            ),
            (
                self.campus_meanwhile && !self.campus,
                say(
                    "Until then it opens on the archive’s campus only.",
                    "Bis dahin ist es nur im Netz des Archivs zugänglich.",
                ),
            ),
            (
                self.campus,
                say(
                    "This work opens on the archive’s campus only.",
                    "Dieses Werk ist nur im Netz des Archivs zugänglich.",
                ),
            ),
            (
                self.on_demand,
                say("The archive opens this work on request.", "Das Archiv macht dieses Werk auf Anfrage zugänglich."),
            ),
        ];
        sentences
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, sentence)| sentence)
            .collect::<Vec<_>>()
            .join(" ")
    }
}
