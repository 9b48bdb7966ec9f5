//! Tells a reader how a work or a part is restricted, and what they can do about it.

use chrono::NaiveDate;

use crate::access::{AudienceId, Audiences, Barriers, Caller, Closure, View};
use crate::base::messages::Language;
use crate::config::Translated;
use crate::formats::Record;
use crate::work::Copying;

/// Two sentences for a reader, in their language.
#[derive(Debug, Default)]
pub struct Advice {
    pub why: String,
    /// Empty if there is nothing to do.
    pub remedy: String,
    /// The reader is not signed in, and some who are get more.
    pub offers_sign_in: bool,
    /// The reader may open what they asked for, but not save it.
    pub is_about_copying: bool,
}

/// As much of a caller as the wording depends on.
pub struct Reader<'a> {
    pub language: Language,
    pub caller: Caller,
    /// A login may put them on campus too.
    pub is_on_campus_network: bool,
    /// The most that signing in could make of them, and whether that would open more of the work.
    pub after_signing_in: Caller,
    pub gains_by_signing_in: bool,
    /// The last day of their grant, if they hold one.
    pub granted_until: Option<NaiveDate>,
    pub audience_titles: &'a [Translated],
}

/// `titles` are those of all audiences, in the order of the settings.
pub fn titles_of(audiences: Audiences, titles: &[Translated], language: Language) -> String {
    let named = AudienceId::all()
        .zip(titles)
        .filter(|(id, _)| audiences.contains(*id))
        .map(|(_, title)| title.in_language(language));
    Vec::from_iter(named).join(" + ")
}

impl Reader<'_> {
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
            words.text("advice-earlier-crawls").into()
        } else {
            self.remedy(barriers)
        };
        Advice {
            why: sentences.join(" "),
            remedy,
            offers_sign_in: self.gains_by_signing_in,
            is_about_copying: false,
        }
    }

    pub fn on_part(&self, closure: Closure) -> Advice {
        let mut advice = Advice {
            why: closure.notice(self.language),
            ..Advice::default()
        };
        if let Closure::Behind(barriers) = closure {
            advice.remedy = self.remedy(barriers);
            advice.offers_sign_in =
                !barriers.let_pass(self.caller) && barriers.let_pass(self.after_signing_in);
        }
        advice
    }

    /// What may be saved of a work. It is empty if all may. `saved` is how many pages of their share the reader has used today.
    pub fn on_copying(&self, view: &View, saved: Option<usize>) -> String {
        let words = self.language;
        if !view.passes() || view.copying() == Copying::All {
            return String::new();
        }
        let mut sentences = Vec::new();
        match view.pages_in_share() {
            None => sentences.push(words.text("advice-view-only").into()),
            Some(share) => {
                sentences.push(words.count("advice-share", share));
                let left = saved.map(|saved| share.saturating_sub(saved));
                sentences.extend(left.map(|left| words.count("advice-share-left", left)));
            }
        }
        let free = view.savable_pages().freely;
        if !free.is_empty() {
            sentences.push(words.format("advice-free-pages", [("pages", free.spelt().into())]));
        }
        sentences.join(" ")
    }

    fn remedy(&self, barriers: Barriers) -> String {
        let key = match barriers {
            Barriers { outdated: true, .. } => "advice-find-newest",
            Barriers {
                on_demand: true, ..
            } if self.granted_until.is_none() => "advice-ask",
            Barriers { shut: None, .. } if !barriers.audiences.is_empty() => {
                return self.on_audiences(barriers);
            }
            Barriers {
                campus: true,
                shut: None,
                ..
            }
            | Barriers {
                campus_meanwhile: true,
                ..
            } => self.on_campus(),
            Barriers { shut: Some(_), .. } if barriers.opens().is_some() => "advice-come-back",
            _ => return String::new(),
        };
        self.language.text(key).into()
    }

    fn on_campus(&self) -> &'static str {
        if self.is_on_campus_network {
            "advice-on-campus"
        } else if self.caller.on_campus {
            "advice-member"
        } else if self.after_signing_in.on_campus {
            "advice-members-sign-in"
        } else {
            "advice-off-campus"
        }
    }

    fn on_audiences(&self, barriers: Barriers) -> String {
        let titles = titles_of(barriers.audiences, self.audience_titles, self.language);
        let key = if self.caller.audiences.contains_all(barriers.audiences) {
            "advice-in-audience"
        } else {
            "advice-outside-audience"
        };
        self.language.format(key, [("name", titles.into())])
    }
}
