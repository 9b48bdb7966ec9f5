//! One page of the list of works: what the searches find, and the views of those that are shown.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::counts::{Count, Counts};
use super::family::order_of_parts;
use super::query::ListQuery;
use super::tally::{Match, Matches, VisibleWorks};
use super::text_search::{IndexingProgress, Snippet, TextSearch};
use crate::access::{Caller, View};
use crate::delivery::Unavailable;
use crate::gateway::mirror::MirrorEntry;
use crate::gateway::state::Gateway;
use crate::search::descriptions::DescriptionQuery;
use crate::search::index::SearchDepth;
use crate::search::syntax::Query;
use crate::workers::{Blocking, Search, Turn};

const PARTS_SHOWN: usize = 3;

/// A work in a list.
pub struct ListedWork {
    pub entry: Arc<MirrorEntry>,
    pub view: View,
    pub snippets: Vec<Snippet>,
    /// On how many pages the text has the words, and whether there may be more.
    pub pages: Option<(usize, bool)>,
    /// The first of its parts that match, and how many do.
    pub parts: Vec<(Arc<MirrorEntry>, View)>,
    pub part_count: usize,
    /// Some of its parts are more or less open than it is.
    pub has_mixed_access: bool,
}

/// One page of works.
#[derive(Default)]
pub struct Results {
    pub counts: Counts,
    pub page: Vec<ListedWork>,
    /// How many items all pages have. A whole with its parts is one.
    pub items: usize,
    /// The whole whose parts were asked for.
    pub whole: Option<View>,
    /// How many works have the words in their text, if that was searched.
    pub total_in_text: Option<Count>,
    pub progress: IndexingProgress,
    /// The search in the text took too long, and ended early.
    pub is_cut_short: bool,
    /// The query's syntax was not understood.
    pub is_taken_as_words: bool,
}

impl Results {
    /// Whether the same query may find more later: text is being indexed, or its search ended early.
    pub fn is_provisional(&self) -> bool {
        self.is_cut_short || self.progress.done < self.progress.total
    }
}

/// A work that is to be shown, with its first parts and their number.
type Chosen = (Arc<MirrorEntry>, Vec<Arc<MirrorEntry>>, usize);

fn matches_in(search: &TextSearch) -> Matches {
    let mut matches = Matches::default();
    for (number, found) in &search.hits.works {
        // Positive floats sort as their bits do.
        matches.set(*number, Match::Text(Reverse(found.relevance().to_bits())));
    }
    matches
}

fn choose(visible: VisibleWorks, query: &ListQuery, matches: &Matches) -> (Results, Vec<Chosen>) {
    let mut tally = visible.tally(query, matches);
    let items = tally.hits.len();
    let chosen = visible
        .page_of(&mut tally.hits, query)
        .iter()
        .filter_map(|hit| {
            let numbers = tally.parts.remove(&hit.number).unwrap_or_default();
            let mut parts: Vec<_> = numbers
                .iter()
                .filter_map(|number| visible.mirror.numbered(*number))
                .collect();
            if parts.len() > PARTS_SHOWN {
                parts.select_nth_unstable_by(PARTS_SHOWN, |a, b| order_of_parts(a, b));
                parts.truncate(PARTS_SHOWN);
            }
            parts.sort_by(|a, b| order_of_parts(a, b));
            Some((
                visible.mirror.numbered(hit.number)?.clone(),
                parts.into_iter().cloned().collect(),
                numbers.len(),
            ))
        });
    let chosen = chosen.collect();
    (
        Results {
            counts: tally.counts,
            items,
            ..Results::default()
        },
        chosen,
    )
}

impl Gateway {
    pub fn browse(
        &self,
        turn: &Turn<Search>,
        query: &ListQuery,
        caller: Caller,
    ) -> Result<Results, Unavailable> {
        self.confirm_mirror_here(turn)?;
        self.read_current(turn, || {
            let Some(id) = &query.whole else {
                return self.list(turn, query, caller);
            };
            let entry = self.mirror().get(id).cloned();
            // Its parts would tell that a hidden whole exists.
            match entry
                .map(|entry| self.view_for(turn, &entry, caller))
                .transpose()?
                .flatten()
            {
                None => Ok(Results::default()),
                whole => Ok(Results {
                    whole,
                    ..self.list(turn, query, caller)?
                }),
            }
        })
    }

    /// Each with the number of its works that the caller may know of.
    pub fn collections(&self, caller: Caller) -> BTreeMap<String, Count> {
        let now = self.clock.now();
        VisibleWorks {
            mirror: &self.mirror(),
            now,
            caller,
        }
        .tally(&ListQuery::default(), &Matches::of_all())
        .counts
        .collections
    }

    fn list(
        &self,
        blocking: &Blocking,
        query: &ListQuery,
        caller: Caller,
    ) -> Result<Results, Unavailable> {
        let has_words = !query.words.is_empty();
        let depth = if query.in_text {
            SearchDepth::Pages
        } else {
            SearchDepth::Works
        };
        let searches_text = has_words && self.config.searches_text;
        // Before the search, so that it claims nothing that came too late for it.
        let progress = if searches_text {
            self.indexing_progress(Some(caller))
        } else {
            IndexingProgress::default()
        };
        let text = if searches_text {
            Some(self.search_text(blocking, &query.words, depth, caller)?)
        } else {
            None
        };
        let parsed = Query::parse(&query.words);
        let mut in_text = text.as_ref().map(matches_in);
        if let Some(in_text) = &mut in_text {
            let (of_fields, _) = parsed.split_off_fields();
            if !of_fields.is_empty() {
                in_text.narrow_to(&self.matches(blocking, &of_fields, caller)?);
            }
        }
        let mut listed = match &in_text {
            Some(in_text) if query.in_text => in_text.clone(),
            _ if has_words => self.matches(blocking, &parsed, caller)?,
            _ => Matches::of_all(),
        };
        if let Some(name) = &query.person {
            let of_person = Matches::of(&self.session(blocking)?.with_person(name)?);
            self.refresh(blocking)?;
            listed.narrow_to(&of_person);
            if let Some(in_text) = &mut in_text {
                in_text.narrow_to(&of_person);
            }
        }
        self.confirm_mirror_here(blocking)?;

        let now = self.clock.now();
        let mirror = self.mirror();
        let visible = VisibleWorks {
            mirror: &mirror,
            now,
            caller,
        };
        let (mut results, chosen) = choose(visible, query, &listed);
        results.is_taken_as_words = parsed.is_taken_as_words;
        results.total_in_text = in_text
            .as_ref()
            .map(|matches| visible.tally(query, matches).counts.all);
        results.is_cut_short = text.as_ref().is_some_and(|text| text.hits.is_cut_short);
        drop(mirror);
        let quoted = if query.in_text { text.as_ref() } else { None };
        for chosen in chosen {
            results
                .page
                .push(self.listed(blocking, chosen, quoted, caller)?);
        }
        Ok(Results {
            progress,
            ..results
        })
    }

    fn listed(
        &self,
        blocking: &Blocking,
        (entry, parts, part_count): Chosen,
        text: Option<&TextSearch>,
        caller: Caller,
    ) -> Result<ListedWork, Unavailable> {
        let view_of = |entry: &Arc<MirrorEntry>| {
            self.view_for(blocking, entry, caller)?
                .ok_or(Unavailable::Outdated)
        };
        let view = view_of(&entry)?;
        let parts = parts
            .into_iter()
            .map(|part| view_of(&part).map(|view| (part, view)))
            .collect::<Result<_, _>>()?;
        let snippets = text
            .map(|text| self.snippets(text, &entry, &view))
            .transpose()?
            .unwrap_or_default();
        let found = text.and_then(|text| text.hits.works.get(&entry.number));
        // Its rule has changed during the search.
        if found.is_some_and(|found| snippets.len() < found.best.len()) {
            return Err(Unavailable::Outdated);
        }
        Ok(ListedWork {
            pages: found.map(|found| (found.pages, found.is_capped)),
            has_mixed_access: self.has_parts_of_other_access(&view, caller),
            entry,
            view,
            snippets,
            parts,
            part_count,
        })
    }

    /// In the descriptions, and in the sections that the caller may see.
    fn matches(
        &self,
        blocking: &Blocking,
        query: &Query,
        caller: Caller,
    ) -> Result<Matches, Unavailable> {
        let query = DescriptionQuery::new(query);
        let found = self.session(blocking)?.search(&query)?;
        let only_excludes = query.required.is_empty() && !query.excluded.is_empty();
        let mut matches = if only_excludes {
            Matches::of_all()
        } else {
            Matches::default()
        };
        // The index may have the words of a version whose rule the mirror has yet to hear of.
        self.refresh(blocking)?;
        for number in found.in_description {
            matches.set(number, Match::Elsewhere);
        }
        for number in found.in_title {
            matches.set(number, Match::Title);
        }
        let now = self.clock.now();
        for candidate in found.with_sections {
            let Some(entry) = self.mirror().numbered(candidate.number).cloned() else {
                continue;
            };
            let admission = self.mirror().admit(&entry, now, caller);
            let Some(admission) = admission.filter(|admission| admission.passes()) else {
                continue;
            };
            if admission.opens_everything()
                || candidate.holds_among(self.view(blocking, &entry, &admission)?.sections())
            {
                matches.set(candidate.number, Match::Sections);
            }
        }
        for number in found.excluded {
            matches.remove(number);
        }
        Ok(matches)
    }
}
