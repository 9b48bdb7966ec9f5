//! What the archivist has decided about one work. It is the only data that cannot be read again from the archive.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Alias, Copying, File, FileVersion, Licence, Page, StatementKey, Work, WorkId, sparse};

sparse! {
    /// The decisions under one ID.
    pub struct Decisions {
        pub rule: Option<DecidedRule>,
        /// Those that were set under its former IDs. They close, and open nothing.
        pub inherited_rules: Vec<InheritedRule>,
        pub copying: Option<DecidedCopying>,
        /// The strictest that was set under its former IDs. It limits, and allows nothing.
        pub inherited_copying: Copying,
        pub title: Option<String>,
        pub licence: Option<Licence>,
        /// ISO 639-2/B codes.
        pub languages: Vec<String>,
        pub oai_identifier: Option<String>,
        pub aliases: Vec<Alias>,
        pub blocks: Vec<PartBlock>,
        /// How often these decisions have changed.
        pub changes: u64,
        /// Its former IDs, each with the `changes` that it had when its decisions were taken over.
        pub taken_over: BTreeMap<WorkId, u64>,
    }
}

/// A rule that stands in for statements about the whole work.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DecidedRule {
    pub wording: String,
    /// The statements that stood when it was set, each as often as it stood. Any other applies beside it.
    pub replaces: Vec<StatementKey>,
}

/// A mode of copying that stands in for that of the settings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct DecidedCopying {
    pub mode: Copying,
    /// The package denied downloads when this was set, and this stands in for that too. A later denial applies beside it.
    pub replaces_denial: bool,
}

/// A rule that was set under another ID.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InheritedRule {
    pub from: WorkId,
    pub wording: String,
}

/// The takedown of one part of a work.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum PartBlock {
    Page {
        /// As readers counted it when it was blocked.
        number: usize,
        files: Vec<KnownFile>,
        /// With a `position`, its own files, such as its text. Without one, the masters that it shared with other pages.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        further: Vec<KnownFile>,
        /// Set if it had no image to itself, as a page of a multi-page TIFF has not.
        position: Option<PositionInFile>,
    },
    File(KnownFile),
    /// The captures whose URL begins so.
    Url(String),
}

/// A file as it was when it was blocked. The catalogue keeps the digest of that version.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct KnownFile {
    pub path: String,
    /// Both are `None` for a file on another server.
    pub size: Option<u64>,
    pub version: Option<FileVersion>,
    /// What the file may be now, if it has been renamed or scanned anew. Either may happen after the other.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub latest: Vec<KnownFile>,
}

/// A block stays the same block, whatever becomes of its files.
impl PartialEq for KnownFile {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.size == other.size && self.version == other.version
    }
}

/// Which of the pages that share a file is meant.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PositionInFile {
    image: usize,
    second: Option<f64>,
}

impl PositionInFile {
    pub fn of(page: &Page) -> Self {
        Self {
            image: page.image,
            second: page.clip.map(|clip| clip.begin),
        }
    }
}

impl KnownFile {
    pub fn of(file: &File, work: &Work) -> Self {
        Self {
            path: file.path.clone(),
            size: file.size(),
            version: file.version(&work.origin),
            latest: Vec::new(),
        }
    }

    /// As it was blocked, and as it was last seen.
    pub fn sightings(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.latest)
    }
}

impl PartBlock {
    /// Each sighting of each of its files.
    pub fn known_files(&self) -> impl Iterator<Item = &KnownFile> {
        let (files, further): (&[_], &[_]) = match self {
            Self::Page { files, further, .. } => (files, further),
            Self::File(file) => (std::slice::from_ref(file), &[]),
            Self::Url(_) => (&[], &[]),
        };
        files.iter().chain(further).flat_map(KnownFile::sightings)
    }
}

impl fmt::Display for PartBlock {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Page { number, files, .. } => {
                let path = files.first().map_or("", |file| &file.path);
                write!(formatter, "page {number} ({path})")
            }
            Self::File(file) => write!(formatter, "the file {}", file.path),
            Self::Url(prefix) => write!(formatter, "the captures below {prefix}"),
        }
    }
}

/// Returns whether the item was new.
fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) -> bool {
    let is_new = !list.contains(&item);
    if is_new {
        list.push(item);
    }
    is_new
}

impl Decisions {
    /// Whether any of them would follow the work to a new ID. A title or a licence does not, since the work that is
    /// taken for this one may be another.
    pub fn follow_the_work(&self) -> bool {
        self.wordings().next().is_some()
            || self.limit_on_copying() != Copying::All
            || !self.aliases.is_empty()
            || !self.blocks.is_empty()
    }

    /// What also binds the work's volumes, and the work under a later ID.
    pub fn limit_on_copying(&self) -> Copying {
        let own = self.copying.map_or(Copying::All, |decided| decided.mode);
        own.stricter(self.inherited_copying)
    }

    /// The rule that was set, and those that were inherited.
    pub fn wordings(&self) -> impl Iterator<Item = &String> {
        let inherited = self.inherited_rules.iter().map(|rule| &rule.wording);
        self.rule.iter().map(|rule| &rule.wording).chain(inherited)
    }

    /// A statement that has gone is not replaced any more, so the same words count as new if they come back.
    pub fn forget_lapsed_statements(&mut self, mut standing: Vec<StatementKey>) {
        let Some(rule) = &mut self.rule else {
            return;
        };
        rule.replaces.retain(|key| {
            let position = standing.iter().position(|other| other == key);
            position.map(|found| standing.swap_remove(found)).is_some()
        });
    }

    pub fn alias(&self, like: &Alias) -> Option<&Alias> {
        self.aliases.iter().find(|alias| alias.key() == like.key())
    }

    /// Adds what follows from a former ID. It happens once, so what the archivist undoes afterwards stays undone.
    pub fn take_over(&mut self, own_id: &WorkId, former_id: &WorkId, former: &Self) {
        if !former.follow_the_work() || self.taken_over.get(former_id) == Some(&former.changes) {
            return;
        }
        self.taken_over.insert(former_id.clone(), former.changes);
        let own_rule = former.rule.iter().map(|rule| InheritedRule {
            from: former_id.clone(),
            wording: rule.wording.clone(),
        });
        let mut has_changed = false;
        for rule in own_rule.chain(former.inherited_rules.iter().cloned()) {
            if rule.from != *own_id {
                has_changed |= add_once(&mut self.inherited_rules, rule);
            }
        }
        let copying = self.inherited_copying.stricter(former.limit_on_copying());
        has_changed |= copying != self.inherited_copying;
        self.inherited_copying = copying;
        for block in &former.blocks {
            has_changed |= add_once(&mut self.blocks, block.clone());
        }
        for alias in &former.aliases {
            if self.alias(alias).is_none() {
                self.aliases.push(alias.clone());
                has_changed = true;
            }
        }
        if has_changed {
            self.changes += 1;
        }
    }
}
