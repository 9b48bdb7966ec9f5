//! Tells a reader how a work or a part is restricted, and what they can do about it.

use chrono::NaiveDate;

use crate::access::{Barriers, Closure};
use crate::base::messages::Language;
use crate::formats::Record;

/// Two sentences for a reader, in their language.
#[derive(Debug)]
pub struct Advice {
    pub why: String,
    /// Empty if there is nothing to do.
    pub remedy: &'static str,
}

/// As much of a caller as the wording depends on.
pub struct Reader {
    pub language: Language,
    pub on_campus: bool,
    /// The last day of their grant, if they hold one.
    pub granted_until: Option<NaiveDate>,
}

impl Reader {
    pub fn on_work(&self, record: &Record) -> Advice {
        let words = self.language;
        let view = record.view;
        let barriers = view.barriers();
        let state = if barriers.is_open() {
            words.text("advice-open").into()
        } else {
            barriers.notice(words)
        };
        let grant = match self.granted_until {
            Some(day) if view.passes() => {
                Some(words.format("advice-granted-until", [("date", words.day(day).into())]))
            }
            _ => None,
        };
        let sentences: Vec<_> = [Some(state), grant, record.notice_of_parts(words)]
            .into_iter()
            .flatten()
            .collect();
        let lacks_earlier_crawls = view.recent_from().is_some() && view.passes();
        let remedy = if lacks_earlier_crawls {
            words.text("advice-earlier-crawls")
        } else {
            self.remedy(barriers)
        };
        Advice {
            why: sentences.join(" "),
            remedy,
        }
    }

    pub fn on_part(&self, closure: Closure) -> Advice {
        let remedy = if let Closure::Behind(barriers) = closure {
            self.remedy(barriers)
        } else {
            ""
        };
        Advice {
            why: closure.notice(self.language),
            remedy,
        }
    }

    fn remedy(&self, barriers: Barriers) -> &'static str {
        let key = match barriers {
            Barriers { outdated: true, .. } => "advice-find-newest",
            Barriers {
                on_demand: true, ..
            } if self.granted_until.is_none() => "advice-ask",
            Barriers {
                campus: true,
                shut: None,
                ..
            }
            | Barriers {
                campus_meanwhile: true,
                ..
            } => {
                if self.on_campus {
                    "advice-on-campus"
                } else {
                    "advice-off-campus"
                }
            }
            Barriers { shut: Some(_), .. } if barriers.opens().is_some() => "advice-come-back",
            _ => return "",
        };
        self.language.text(key)
    }
}
