//! The collections that the settings name: their works, titles, nesting and defaults.

use std::collections::BTreeMap;

use serde::Serialize;

use super::file::CollectionTable;
use super::values::Translated;
use crate::archive::paths;
use crate::base::messages::Language;
use crate::base::text;
use crate::work::{Amendments, Copying, Institution, Licence, Work};

/// Which works a collection has by itself.
#[derive(Clone, Serialize)]
enum Members {
    /// Those whose package lies below this path, in any source.
    Folder(String),
    /// Those with this `mods:classification`, in lower case.
    Classification(String),
}

/// One table of the settings.
#[derive(Clone, Serialize)]
pub struct Collection {
    pub name: String,
    members: Members,
    parent: Option<String>,
    /// No record has these two.
    #[serde(skip)]
    pub title: Option<Translated>,
    #[serde(skip)]
    pub description: Option<Translated>,
    /// Its further names in OAI-PMH.
    pub sets: Vec<String>,
    missing: Option<String>,
    licence: Option<Licence>,
    language: Option<String>,
    sponsor: Option<Institution>,
    #[serde(skip)]
    copying: Option<Copying>,
}

/// All tables, by name. A top folder is a collection too, and needs none. Serialised, it is what records depend on.
#[derive(Clone, Default, Serialize)]
pub struct Collections(BTreeMap<String, Collection>);

fn folder_of(written: &str) -> Result<Members, String> {
    match paths::normalise(&text::nfc(written.trim())) {
        Some(folder) if !folder.is_empty() && !written.starts_with('/') => {
            Ok(Members::Folder(folder))
        }
        _ => Err(format!(
            "the folder {written:?} is no path from a source's root. Write it as in \"estates/schott\"."
        )),
    }
}

impl Collection {
    fn new(name: &str, table: CollectionTable) -> Result<Self, String> {
        if name.is_empty() || name.contains('/') || name.chars().all(|letter| letter == '.') {
            return Err("the name cannot stand in a URL. Choose one without a slash, and give the path as folder.".into());
        }
        let members = match (table.folder, table.classification) {
            (Some(_), Some(_)) => return Err("it has both folder and classification. Keep one, and make a second collection for the other.".into()),
            (None, Some(_)) if table.missing.is_some() => {
                return Err("only a collection by folder may set missing, or a package could open itself by its classification. Remove the key.".into());
            }
            (None, Some(value)) if text::tidy(&value).is_empty() => return Err("its classification is empty. Give the text of the mods:classification.".into()),
            (None, Some(value)) => Members::Classification(text::tidy(&value).to_lowercase()),
            (folder, None) => folder_of(folder.as_deref().unwrap_or(name))?,
        };
        Ok(Self {
            name: name.into(),
            members,
            parent: table.parent.map(|parent| text::tidy(&parent)),
            title: table.title,
            description: table.description,
            sets: table.sets.into_iter().map(|set| set.0).collect(),
            missing: table.missing.map(|rule| rule.0),
            licence: table.licence.map(|rights| rights.0),
            language: table.language.map(|code| code.0),
            sponsor: table.sponsor.map(Institution::from),
            copying: table.copying.map(|mode| mode.0),
        })
    }

    fn folder(&self) -> Option<&str> {
        match &self.members {
            Members::Folder(folder) => Some(folder),
            Members::Classification(_) => None,
        }
    }

    fn has(&self, path: &str, work: &Work) -> bool {
        match &self.members {
            Members::Folder(folder) => paths::below(path, folder).is_some(),
            Members::Classification(wanted) => {
                let mut stated = work.description.classifications.iter();
                stated.any(|classification| classification.value.to_lowercase() == *wanted)
            }
        }
    }
}

impl Collections {
    pub(super) fn new(tables: BTreeMap<String, CollectionTable>) -> Result<Self, String> {
        let mut all = Self::default();
        for (written, table) in tables {
            let name = text::tidy(&written);
            let collection = Collection::new(&name, table)
                .map_err(|cause| format!("collections.{written}: {cause}"))?;
            all.0.insert(name, collection);
        }
        for (name, collection) in &all.0 {
            let Some(parent) = &collection.parent else {
                continue;
            };
            if !all.0.contains_key(parent) {
                return Err(format!(
                    "collections.{name}: its parent {parent:?} is no collection. Add a table [collections.{parent}]."
                ));
            }
            if all.above(name).any(|above| above.name == *name) {
                return Err(format!(
                    "collections.{name}: its parents lead back to it. Remove one parent."
                ));
            }
        }
        Ok(all)
    }

    /// Each folder that has a rule for silent packages, with that rule.
    pub(super) fn missing_by_folder(&self) -> Vec<(String, String)> {
        let with_rule = |collection: &Collection| {
            Some((collection.folder()?.into(), collection.missing.clone()?))
        };
        self.0.values().filter_map(with_rule).collect()
    }

    /// The strictest mode among these collections, if any has one. A package chooses its own classification, so such a
    /// collection never allows more than `default` does.
    pub fn copying_in(&self, names: &[String], default: Copying) -> Option<Copying> {
        let collections = || names.iter().filter_map(|name| self.get(name));
        let strictest = collections()
            .filter_map(|collection| collection.copying)
            .reduce(Copying::stricter)?;
        if collections().any(|collection| collection.folder().is_none()) {
            Some(strictest.stricter(default))
        } else {
            Some(strictest)
        }
    }

    pub(super) fn strictest_copying(&self, default: Copying) -> Copying {
        let modes = self.0.values().filter_map(|collection| collection.copying);
        modes.fold(default, Copying::stricter)
    }

    pub fn get(&self, name: &str) -> Option<&Collection> {
        self.0.get(name)
    }

    pub fn parent_of(&self, name: &str) -> Option<&str> {
        self.get(name)?.parent.as_deref()
    }

    /// The nearest first.
    pub fn above(&self, name: &str) -> impl Iterator<Item = &Collection> {
        let parent = |name: &str| self.get(self.parent_of(name)?);
        std::iter::successors(parent(name), move |collection| parent(&collection.name))
            .take(self.0.len())
    }

    /// A top folder that a table has under another name keeps its set and its URL, but is not listed beside that.
    pub fn is_listed(&self, name: &str) -> bool {
        self.0.contains_key(name)
            || self
                .0
                .values()
                .all(|collection| collection.folder() != Some(name))
    }

    pub fn title<'a>(&'a self, name: &'a str, language: Language) -> &'a str {
        let title = self
            .get(name)
            .and_then(|collection| collection.title.as_ref());
        title.map_or(name, |title| title.in_language(language))
    }

    pub fn description(&self, name: &str, language: Language) -> Option<&str> {
        Some(self.get(name)?.description.as_ref()?.in_language(language))
    }

    /// The collections of a work whose package has this path in its source, the nearest first: by classification,
    /// by folder from the deepest, and then their parents.
    pub fn of_work(&self, path: &str, work: &Work) -> Vec<&Collection> {
        let path = text::nfc(path);
        let mut found: Vec<_> = self
            .0
            .values()
            .filter(|collection| collection.has(&path, work))
            .collect();
        found.sort_by_key(|collection| {
            std::cmp::Reverse(collection.folder().map_or(usize::MAX, paths::depth))
        });
        for own in found.clone() {
            for above in self.above(&own.name) {
                if found.iter().all(|known| known.name != above.name) {
                    found.push(above);
                }
            }
        }
        found
    }

    /// What the work's collections say where its package is silent. The nearest counts.
    pub fn defaults_for(&self, path: &str, work: &Work) -> Amendments {
        let collections = self.of_work(path, work);
        let mut defaults = Amendments::default();
        if work.licence.is_none() {
            defaults.default_licence = collections
                .iter()
                .find_map(|collection| collection.licence.clone());
        }
        if work.description.languages.is_empty() {
            defaults.default_language = collections
                .iter()
                .find_map(|collection| collection.language.clone());
        }
        defaults.default_sponsor = collections
            .iter()
            .find_map(|collection| collection.sponsor.clone());
        defaults
    }
}
