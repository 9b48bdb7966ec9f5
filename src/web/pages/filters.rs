//! The filters beside a list. Each choice is a link, so the page has no state that could disagree with its address.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::link::{Link, link};
use super::{listing, wording};
use crate::base::text;
use crate::gateway::listing::browse::Results;
use crate::gateway::listing::counts::Count;
use crate::gateway::listing::query::{ListQuery, Sort};

/// An archive may have thousands of collections, and the page of collections has them all.
const MOST_CHOICES: usize = 20;

/// The values that one filter offers.
pub struct Filter {
    pub label: &'static str,
    pub choices: Vec<Choice>,
}

/// One value of a filter.
pub struct Choice {
    pub label: String,
    pub count: String,
    /// For a value that is chosen, it leads to the list without it.
    pub url: String,
    pub is_chosen: bool,
}

/// Makes the links from one list to others.
pub struct Filters<'a> {
    pub frame: &'a Frame,
    pub query: &'a ListQuery,
    pub results: &'a Results,
}

impl Filters<'_> {
    /// The first page of the list that has this change.
    fn address_with(&self, change: impl FnOnce(&mut ListQuery)) -> String {
        let mut query = self.query.clone();
        query.page = 1;
        change(&mut query);
        listing::address(self.frame.root(), &query)
    }

    fn filter<T: Clone + PartialEq>(
        &self,
        label: &'static str,
        counts: &BTreeMap<T, Count>,
        slot: fn(&mut ListQuery) -> &mut Option<T>,
        name: impl Fn(&T) -> String,
    ) -> Filter {
        let chosen = slot(&mut self.query.clone()).take();
        let mut values = Vec::from_iter(counts);
        values.sort_by_key(|(_, count)| std::cmp::Reverse(count.total()));
        let mut choices = Vec::new();
        for (value, count) in values.into_iter().take(MOST_CHOICES) {
            let is_chosen = chosen.as_ref() == Some(value);
            let after_click = if is_chosen { None } else { Some(value.clone()) };
            choices.push(Choice {
                label: name(value),
                count: wording::count(count, self.frame.language),
                url: self.address_with(|query| *slot(query) = after_click),
                is_chosen,
            });
        }
        choices.sort_by(|a, b| text::natural_order(&a.label, &b.label));
        Filter {
            label: self.frame.t(label),
            choices,
        }
    }

    fn title_of_collection(&self, name: &str) -> String {
        self.frame
            .config()
            .collections
            .title(name, self.frame.language)
            .into()
    }

    pub fn offered(&self) -> Vec<Filter> {
        let frame = self.frame;
        let counts = &self.results.counts;
        let mut collections = counts.collections.clone();
        collections.retain(|name, _| frame.config().collections.is_listed(name));
        let mut filters = vec![
            self.filter(
                "field-access",
                &counts.access,
                |query| &mut query.access,
                |access| frame.t(access.message()).into(),
            ),
            self.filter(
                "field-language",
                &counts.languages,
                |query| &mut query.language,
                |code| frame.language.name_of_language(code).into(),
            ),
            self.filter(
                "field-archived-as",
                &counts.kinds,
                |query| &mut query.kind,
                |kind| frame.t(kind.message()).into(),
            ),
            // This list may be long, so it comes last.
            self.filter(
                "field-collection",
                &collections,
                |query| &mut query.collection,
                |name| self.title_of_collection(name),
            ),
        ];
        filters.retain(|filter| !filter.choices.is_empty());
        filters
    }

    pub fn orders(&self) -> Vec<Choice> {
        let sorts = [None].into_iter().chain(Sort::ALL.map(Some));
        let choice = |sort: Option<Sort>| Choice {
            label: self
                .frame
                .t(sort.map_or("sort-default", Sort::message))
                .into(),
            count: String::new(),
            url: self.address_with(|query| query.sort = sort),
            is_chosen: self.query.sort == sort,
        };
        sorts.map(choice).collect()
    }

    /// Each filter that is in force, as a link to the list without it.
    pub fn in_force(&self) -> Vec<Link> {
        let frame = self.frame;
        let query = self.query;
        let mut links = Vec::new();
        let mut add = |label: &'static str, value: &str, clear: fn(&mut ListQuery)| {
            links.push(link(
                format!("{}: {value}", frame.t(label)),
                self.address_with(clear),
            ));
        };
        if let Some(id) = &query.whole {
            let whole = self.results.whole.as_ref();
            let title = whole.map_or(id.clone(), |whole| whole.description().title.heading());
            add("field-part-of", &title, |query| query.whole = None);
        }
        if let Some(name) = &query.person {
            add("field-person", name, |query| query.person = None);
        }
        if let Some(name) = &query.collection {
            // The title of a collection would tell that it exists.
            let is_known = self.results.counts.collections.contains_key(name);
            let title = if is_known {
                self.title_of_collection(name)
            } else {
                name.clone()
            };
            add("field-collection", &title, |query| query.collection = None);
        }
        if let Some(access) = query.access {
            add("field-access", frame.t(access.message()), |query| {
                query.access = None
            });
        }
        if let Some(code) = &query.language {
            add(
                "field-language",
                frame.language.name_of_language(code),
                |query| query.language = None,
            );
        }
        if let Some(kind) = query.kind {
            add("field-archived-as", frame.t(kind.message()), |query| {
                query.kind = None
            });
        }
        if query.from.is_some() || query.until.is_some() {
            let [from, until] = [query.from, query.until]
                .map(|year| year.map(|year| year.to_string()).unwrap_or_default());
            let span = if from == until {
                from
            } else {
                format!("{from}–{until}")
            };
            add("field-year", &span, |query| {
                query.from = None;
                query.until = None;
            });
        }
        links
    }

    /// What a form must send along to keep the list as it is, apart from its own fields.
    pub fn kept_beside(&self, own: &[&str]) -> Vec<(&'static str, String)> {
        let mut fields = listing::fields(self.query);
        fields.retain(|(name, _)| *name != "page" && !own.contains(name));
        fields
    }
}
