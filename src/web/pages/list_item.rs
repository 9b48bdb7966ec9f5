//! A work as a list shows it, with its parts or the hits in its text.

use super::frame::Frame;
use super::link::{Badge, Link, link, plain};
use super::preview::Preview;
use super::relatives::link_to_part;
use super::{listing, wording};
use crate::access::View;
use crate::base::links::{self, WorkLinks};
use crate::base::{clock, text};
use crate::crawl;
use crate::formats::{LinkedWorks, Record};
use crate::gateway::listing::browse::ListedWork;
use crate::gateway::listing::query::ListQuery;
use crate::gateway::listing::text_search::{Snippet, SnippetTarget};
use crate::search::Piece;
use crate::search::index::CaptureLabel;

/// What the template needs of one work.
pub struct ListItem {
    pub url: String,
    pub thumbnail: String,
    pub title: String,
    pub subtitle: Option<String>,
    pub byline: String,
    pub summary: Option<String>,
    pub badge: Badge,
    /// It has opened since it came.
    pub has_opened: bool,
    pub excerpts: Vec<Excerpt>,
    pub parts: Vec<Link>,
    /// How many pages have hits or how many parts match, and where they are listed.
    pub more: Option<Link>,
}

/// A snippet with its link.
pub struct Excerpt {
    pub label: String,
    pub url: String,
    pub pieces: Vec<Piece>,
}

fn excerpt(
    frame: &Frame,
    view: &View,
    query: &ListQuery,
    Snippet { target, pieces }: &Snippet,
) -> Excerpt {
    let links = WorkLinks::new(frame.root(), view.id());
    let words = frame.language;
    let (label, url) = match target {
        SnippetTarget::Page(number) => {
            let printed = view.page(*number).map_or(number.to_string(), |page| {
                super::reader::in_page_box(view, &page)
            });
            let url = format!(
                "{}?page={number}&q={}",
                links.to("read"),
                links::encode(&query.words)
            );
            (wording::page(&printed, words), url)
        }
        SnippetTarget::Capture(CaptureLabel { url, time, title }) => {
            let day = words.day(
                clock::utc(*time)
                    .with_timezone(&frame.config().policy.timezone)
                    .date_naive(),
            );
            let label = format!(
                "{} · {day}",
                text::shorten(if title.is_empty() { url } else { title }, 80)
            );
            let is_replayed = !Record::new(view, &frame.config().publisher, &LinkedWorks::new())
                .replayable()
                .is_empty();
            let replay = format!("{}/{}/{url}", links.to("replay"), crawl::digits(*time));
            (label, if is_replayed { replay } else { links.landing })
        }
    };
    Excerpt {
        label,
        url,
        pieces: pieces.clone(),
    }
}

fn all_hits(frame: &Frame, query: &ListQuery, listed: &ListedWork) -> Option<Link> {
    let (pages, is_capped) = listed
        .pages
        .filter(|(pages, _)| *pages > listed.snippets.len())?;
    let label = frame.language.count(
        if is_capped {
            "browse-pages-at-least"
        } else {
            "browse-pages-with-hits"
        },
        pages,
    );
    let reader = WorkLinks::new(frame.root(), listed.view.id()).to("read");
    let has_pages = listed
        .snippets
        .iter()
        .any(|snippet| matches!(snippet.target, SnippetTarget::Page(_)));
    Some(Link {
        url: has_pages.then(|| format!("{reader}?q={}", links::encode(&query.words))),
        ..plain(label)
    })
}

fn all_parts(frame: &Frame, query: &ListQuery, listed: &ListedWork) -> Option<Link> {
    let only_parts = ListQuery {
        whole: Some(listed.view.id().into()),
        page: 1,
        ..query.clone()
    };
    let url = listing::address(frame.root(), &only_parts);
    (listed.part_count > listed.parts.len()).then(|| {
        link(
            frame.language.count("browse-all-parts", listed.part_count),
            url,
        )
    })
}

/// A whole has no pages, so it shows the first page of a part.
fn thumbnail(frame: &Frame, listed: &ListedWork) -> String {
    let url = |view: &View, preview: Preview| {
        preview.thumbnail_url(&WorkLinks::new(frame.root(), view.id()))
    };
    let own = Preview::of(&listed.view, &listed.entry);
    if own == Preview::Card {
        for (entry, part) in &listed.parts {
            if let preview @ Preview::Page(_) = Preview::of(part, entry) {
                return url(part, preview);
            }
        }
    }
    url(&listed.view, own)
}

pub fn item(frame: &Frame, query: &ListQuery, listed: &ListedWork) -> ListItem {
    let ListedWork {
        entry,
        view,
        snippets,
        ..
    } = listed;
    let links = WorkLinks::new(frame.root(), view.id());
    let description = view.description();
    let byline = [
        Some(description.byline()),
        wording::dates_beside_heading(view),
    ];
    let summary = if snippets.is_empty() {
        description.abstracts.first()
    } else {
        None
    };
    ListItem {
        thumbnail: thumbnail(frame, listed),
        url: links.landing,
        title: text::shorten(&wording::heading(view, frame.language), 200).into(),
        subtitle: description
            .title
            .subtitle
            .as_ref()
            .map(|subtitle| text::shorten(subtitle, 160).into()),
        byline: byline
            .into_iter()
            .flatten()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(" · "),
        summary: summary.map(|summary| text::shorten(&summary.value, 180).into()),
        badge: if listed.has_mixed_access {
            Badge {
                label: frame.t("label-mixed").into(),
                is_open: false,
            }
        } else {
            Badge::of(view.barriers(), frame.language)
        },
        has_opened: entry.has_opened,
        excerpts: snippets
            .iter()
            .map(|snippet| excerpt(frame, view, query, snippet))
            .collect(),
        parts: listed
            .parts
            .iter()
            .map(|(_, part)| link_to_part(frame, part))
            .collect(),
        more: all_hits(frame, query, listed).or_else(|| all_parts(frame, query, listed)),
    }
}
