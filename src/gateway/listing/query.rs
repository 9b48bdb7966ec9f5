//! What a reader asks of the list of works.

use crate::access::Barriers;
use crate::gateway::mirror::Facets;
use crate::work::RepresentationKind;

/// The kinds of access that readers can filter by.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Access {
    Open,
    Campus,
    Embargo,
    Request,
    Earlier,
}

impl Access {
    pub const ALL: [Self; 5] = [
        Self::Open,
        Self::Campus,
        Self::Embargo,
        Self::Request,
        Self::Earlier,
    ];

    /// The key of its name for readers.
    pub fn message(self) -> &'static str {
        match self {
            Self::Open => "label-open",
            Self::Campus => "label-campus",
            Self::Embargo => "label-embargo",
            Self::Request => "label-request",
            Self::Earlier => "label-earlier",
        }
    }

    /// Its word in URLs.
    pub fn word(self) -> &'static str {
        self.message().rsplit('-').next().unwrap_or_default()
    }

    pub fn of(barriers: Barriers) -> Self {
        match barriers {
            Barriers { outdated: true, .. } => Self::Earlier,
            Barriers { shut: Some(_), .. } => Self::Embargo,
            Barriers {
                on_demand: true, ..
            } => Self::Request,
            Barriers { campus: true, .. } => Self::Campus,
            _ => Self::Open,
        }
    }
}

/// An order that a reader may choose.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Title,
    /// The oldest first, and undated works last.
    Year,
    /// By when the work came, or opened.
    Newest,
}

impl Sort {
    pub const ALL: [Self; 3] = [Self::Title, Self::Year, Self::Newest];

    /// The key of its name for readers.
    pub fn message(self) -> &'static str {
        match self {
            Self::Title => "sort-title",
            Self::Year => "sort-year",
            Self::Newest => "sort-newest",
        }
    }

    /// Its word in URLs.
    pub fn word(self) -> &'static str {
        self.message().rsplit('-').next().unwrap_or_default()
    }
}

/// What a reader searches and filters for.
#[derive(Clone)]
pub struct ListQuery {
    pub words: String,
    /// The words are sought in the text, and not in the descriptions.
    pub in_text: bool,
    pub access: Option<Access>,
    /// The first and the last year. A work matches if any of its years lies between them.
    pub from: Option<i32>,
    pub until: Option<i32>,
    pub language: Option<String>,
    pub kind: Option<RepresentationKind>,
    /// An empty name stands for the works that are in none.
    pub collection: Option<String>,
    pub person: Option<String>,
    /// Only the parts of the work with this ID.
    pub whole: Option<String>,
    /// `None` means by relevance, and parts in their own order.
    pub sort: Option<Sort>,
    /// Volumes and issues stand under their whole.
    pub groups_parts: bool,
    /// From 1.
    pub page: usize,
    pub page_size: usize,
}

impl Default for ListQuery {
    fn default() -> Self {
        Self {
            words: String::new(),
            in_text: false,
            access: None,
            from: None,
            until: None,
            language: None,
            kind: None,
            collection: None,
            person: None,
            whole: None,
            sort: None,
            groups_parts: true,
            page: 1,
            page_size: 24,
        }
    }
}

impl Facets {
    /// As `ListQuery::collection` means it.
    fn is_in(&self, name: &String) -> bool {
        if name.is_empty() {
            self.collections.is_empty()
        } else {
            self.collections.contains(name)
        }
    }
}

impl ListQuery {
    pub fn allows(&self, facets: &Facets, access: Access) -> bool {
        self.access.is_none_or(|wanted| wanted == access)
            && self.from.is_none_or(|from| {
                facets
                    .last_year
                    .or(facets.year)
                    .is_some_and(|last| last >= from)
            })
            && self
                .until
                .is_none_or(|until| facets.year.is_some_and(|year| year <= until))
            && self
                .language
                .as_ref()
                .is_none_or(|language| facets.languages.contains(language))
            && self.kind.is_none_or(|kind| facets.kinds.contains(&kind))
            && self
                .collection
                .as_ref()
                .is_none_or(|name| facets.is_in(name))
            && self
                .whole
                .as_ref()
                .is_none_or(|id| facets.wholes.iter().any(|whole| whole.as_str() == id))
    }
}
