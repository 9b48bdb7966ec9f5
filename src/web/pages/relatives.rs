//! What a landing page shows of other works: a whole's parts and calendar, and a volume's neighbours.

use std::collections::HashSet;
use std::sync::Arc;

use chrono::Datelike;

use super::calendar::Calendar;
use super::description;
use super::frame::Frame;
use super::link::{Badge, Link, link};
use super::preview::Preview;
use super::wording;
use crate::access::{Caller, View};
use crate::base::links::WorkLinks;
use crate::delivery::Unavailable;
use crate::gateway::MirrorEntry;
use crate::web::admission::admitted::DescribedWork;
use crate::work::WorkId;
use crate::workers::Blocking;

/// Each must be read from the catalogue for its title. The list of works has the rest.
const MOST_LOOKED_UP: usize = 50;
const PARTS_TRIED_FOR_PICTURE: usize = 3;

/// Links to the works below and beside one.
pub struct Relatives {
    /// Those in its table of contents, and then those that only name it as their whole.
    pub parts: Vec<Link>,
    /// The list of all parts that the archive has.
    pub all_parts: Option<Link>,
    pub calendar: Option<Calendar>,
    pub undated: Vec<Link>,
    /// Some of its parts are more or less open than it is.
    pub has_mixed_access: bool,
    /// The first page of one of its first parts, which stands for a whole that has no pages.
    pub picture: Option<String>,
    pub previous: Option<Link>,
    pub next: Option<Link>,
}

/// A part's title, with its day or number where the title does not have it.
pub fn link_to_part(frame: &Frame, view: &View) -> Link {
    let url = WorkLinks::new(frame.root(), view.id()).landing;
    let title = wording::heading(view, frame.language);
    let number = number_beside_heading(frame, view);
    let date = wording::dates_beside_heading(view);
    let note = Vec::from_iter(
        number
            .into_iter()
            .chain(date.filter(|date| !title.contains(date))),
    )
    .join(" · ");
    Link {
        note: Some(note).filter(|note| !note.is_empty()),
        badge: Some(Badge::of(view.barriers(), frame.language)),
        ..link(title, url)
    }
}

impl Relatives {
    pub fn of(
        blocking: &Blocking,
        work: &DescribedWork,
        frame: &Frame,
        year: Option<i32>,
    ) -> Result<Self, Unavailable> {
        let gateway = &work.app.gateway;
        let caller = work.caller_elsewhere();
        let links =
            |entries: &mut dyn Iterator<Item = &Arc<MirrorEntry>>| -> Result<Vec<_>, Unavailable> {
                let views = entries
                    .take(MOST_LOOKED_UP)
                    .filter_map(|entry| gateway.view_for(blocking, entry, caller).transpose());
                views.map(|view| Ok(link_to_part(frame, &view?))).collect()
            };
        let mut family = gateway.family(blocking, &work.entry, caller)?;
        let year = Calendar::year_to_show(&family.parts, year);
        let mut order = gateway.edition_order(blocking, caller);
        for editions in family.parts.chunk_by_mut(|a, b| a.day == b.day) {
            if editions[0].day.is_some_and(|day| Some(day.year()) == year) {
                order.sort(editions)?;
            }
        }
        let calendar =
            year.and_then(|year| Calendar::of(frame, work.view.kind(), &family.parts, year));
        let mut parts = description::parts(&work.record(), frame, caller);
        if calendar.is_none() && !family.parts.is_empty() {
            let listed: HashSet<_> = work.parts.values().flatten().map(WorkId::as_str).collect();
            let volumes = gateway.volumes(blocking, &work.entry, caller)?;
            parts.extend(links(
                &mut volumes
                    .iter()
                    .filter(|volume| !listed.contains(&*volume.id)),
            )?);
        }
        let all_parts = (!family.parts.is_empty()).then(|| {
            link(
                frame.language.format(
                    "landing-list-parts",
                    [(
                        "counts",
                        wording::count(&gateway.count_of(&family.parts), frame.language).into(),
                    )],
                ),
                format!("{}/?whole={}", frame.root(), work.id()),
            )
        });
        let mut picture = None;
        let with_files = family
            .parts
            .iter()
            .filter(|part| !part.facets.kinds.is_empty());
        for part in with_files.take(PARTS_TRIED_FOR_PICTURE) {
            if let Some(view) = gateway.view_for(blocking, part, Caller::PUBLIC)?
                && let preview @ Preview::Page(_) = Preview::of(&view, part)
            {
                picture = Some(preview.url(&WorkLinks::new(frame.root(), view.id())));
                break;
            }
        }
        let undated = links(&mut calendar.iter().flat_map(|calendar| &calendar.undated))?;
        let [previous, next] = family.neighbours.map(|view| {
            view.map(|view| Link {
                badge: None,
                ..link_to_part(frame, &view)
            })
        });
        Ok(Self {
            parts,
            all_parts,
            calendar,
            has_mixed_access: gateway.has_parts_of_other_access(&work.view, caller),
            undated,
            picture,
            previous,
            next,
        })
    }
}

/// A part's numbers, unless its heading has them.
fn number_beside_heading(frame: &Frame, view: &View) -> Option<String> {
    let description = view.description();
    let part = description.part.as_ref()?;
    let numbers = part.joined();
    if description.title.heading().contains(&numbers) || view.number_of_untitled_volume().is_some()
    {
        return None;
    }
    Some(match part.issue() {
        Some(issue) if part.numbers.len() == 1 => frame
            .language
            .format("browse-number", [("name", issue.into())]),
        _ => numbers,
    })
}
