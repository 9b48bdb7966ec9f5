//! What a package says about access, kept as written so that a new configuration can read it anew.

use std::collections::BTreeSet;
use std::fmt;

use chrono::NaiveDateTime;
use serde::{Deserialize, Serialize};

use super::id::Namesake;
use super::{
    ByFile, Direction, File, FileIndex, FileKey, LayoutDigest, Mark, PartKey, Pointer, Scope,
    StatementDigest, WorkId, sparse,
};
use crate::archive::{FileIdentity, PackageLocation, Storage, paths};
use crate::base::digest::{self, StoredBits};

/// A rights language whose dates the gateway reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum RightsLanguage {
    Premis,
    MetsRights,
    LibRml,
}

impl fmt::Display for RightsLanguage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Premis => "PREMIS",
            Self::MetsRights => "METSRights",
            Self::LibRml => "LibRML",
        })
    }
}

/// The content of a statement. A variant that was released keeps its meaning, so that an upgrade opens nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Says {
    /// A rule in words, or a URI.
    Wording(String),
    /// One rule, given both in words and by a URI or code.
    Coded { text: String, code: String },
    /// COAR's or OpenAIRE's "restricted" or "embargoed", which says neither for whom nor until when.
    Label(String),
    /// The text of an element that is typed as a wall or an embargo.
    Embargo(String),
    /// `dcterms:available`
    Available(String),
    /// Access is allowed, or denied, from `start` to `end`. The periods that one language allows add up.
    Period {
        language: RightsLanguage,
        allows: bool,
        start: Option<String>,
        end: Option<String>,
    },
    /// A PREMIS right as format 1 stored it. It adds up with no other.
    Term {
        allows: bool,
        start: Option<String>,
        end: Option<String>,
    },
    /// A PREMIS restriction in words, and the end of its term.
    Restriction { wording: String, end: String },
    /// Rights that are not read: their language's namespace or type.
    Foreign(String),
    /// The same, where it is plain that something is denied.
    Denial(String),
    /// The namespace of a language that is read. It counts only if `[access.terms]` maps it.
    Namespace(String),
    /// Free text from a place that is not meant for access rules.
    Prose(String),
    /// The name of a description that is absent or garbled.
    Unread(String),
    /// LibRML permits reading, and denies or limits downloads.
    NoDownload,
}

impl Says {
    /// Whether a text is that of a [`Says::Label`], as a URI or in words.
    pub fn is_label(text: &str) -> bool {
        const LABELS: &[&str] = &[
            "c16ec",
            "cf1cf",
            "restrictedaccess",
            "embargoedaccess",
            "restricted",
            "embargoed",
        ];
        let text = text.to_lowercase();
        let vocabularies = ["coar/access_right/", "eu-repo/semantics/"];
        let term = vocabularies
            .iter()
            .find_map(|start| Some(text.split_once(start)?.1))
            .unwrap_or(&text);
        LABELS.contains(&term.replace([' ', '_', '-', '/', '.'], "").as_str())
    }

    /// Whether it is meant as a rule, whatever the settings.
    pub fn is_rule(&self) -> bool {
        !matches!(
            self,
            Self::Available(_)
                | Self::Namespace(_)
                | Self::Prose(_)
                | Self::Unread(_)
                | Self::NoDownload
        )
    }
}

impl fmt::Display for Says {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut period = |language: RightsLanguage, allows: bool, dates: [&Option<String>; 2]| {
            let [start, end] = dates.map(|date| date.as_deref().unwrap_or("open"));
            write!(
                f,
                "{language} {} from {start} to {end}",
                if allows { "Allow" } else { "Disallow" }
            )
        };
        match self {
            Self::Period {
                language,
                allows,
                start,
                end,
            } => period(*language, *allows, [start, end]),
            Self::Term { allows, start, end } => {
                period(RightsLanguage::Premis, *allows, [start, end])
            }
            Self::Wording(text) | Self::Label(text) => write!(f, "{text:?}"),
            Self::Coded { text, code } => write!(f, "{text:?} with the code {code:?}"),
            Self::Embargo(text) => write!(f, "the embargo {text:?}"),
            Self::Available(text) => write!(f, "available from {text:?}"),
            Self::Restriction { wording, end } => write!(f, "{wording:?} until {end}"),
            Self::Foreign(language) | Self::Namespace(language) => {
                write!(f, "the rights statement in {language:?}")
            }
            Self::Denial(language) => write!(f, "the denial in {language:?}"),
            Self::Prose(text) => write!(f, "the free text {text:?}"),
            Self::Unread(name) => write!(f, "the description {name:?}"),
            Self::NoDownload => f.write_str("LibRML's limit on downloads"),
        }
    }
}

/// One thing that a package says about access, as it was written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement {
    pub says: Says,
    pub file: String,
    pub line: u32,
    /// What it is about, in words for the archivist. Empty for the work itself.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub subject: String,
    /// Format 1 kept the statements of nested METS files among the work's own, with this mark.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub nested: bool,
    /// A digest of what it says and of the ID of its section. It is `None` if the work's div names that section.
    #[serde(skip)]
    pub digest: Option<StatementDigest>,
    /// The same with the part that it is about. One section may be named by a further part in a new METS.
    #[serde(skip)]
    pub digest_with_part: Option<StatementDigest>,
}

/// What statements can close that are not the work's own. None of them opens it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reach {
    Part(Scope),
    /// A part whose pages and files cannot be told, and so the work.
    UntoldPart,
    /// The work: they are about a host, or stand in a nested METS or a dmdSec that no div names.
    Work,
    /// The work too, but they are a part's, so no decided rule replaces them. That part is a constituent, lends the
    /// work its description, or is one of a nested METS.
    WorkForPart,
    /// The work, unless it has a statement of its own: they are its whole's.
    SilentWork,
}

impl Reach {
    pub fn scope(&self) -> Option<&Scope> {
        if let Self::Part(scope) = self {
            Some(scope)
        } else {
            None
        }
    }
}

/// The statements about one subject, or about several parts that all have the same.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScopedStatements {
    pub reach: Reach,
    pub statements: Vec<Statement>,
}

sparse! {
    /// All that deciding on access needs from one package.
    pub struct Terms {
        pub mets: String,
        /// The folder that the package lies in, from its source's root. It is stored as part of the package's path.
        #[serde(skip)]
        pub folder: String,
        /// Some of the package could not be read, so its silence means nothing.
        pub is_damaged: bool,
        /// The stamps of the files besides the METS in which the work's own statements stand.
        pub carriers: Vec<u64>,
        /// The work's own.
        pub statements: Vec<Statement>,
        pub scoped: Vec<ScopedStatements>,
        /// The digests of the first statements about parts, by which they are known in a METS that is cut off.
        pub about_parts: Vec<StatementDigest>,
        /// Every content file has a statement.
        pub covers_every_file: bool,
        pub layout: LayoutDigest,
        pub pages: usize,
        pub files: usize,
        /// How many files it lists that are never public. Among shared files, their indexes follow the work's.
        pub private_files: usize,
        pub newest_crawl: Option<NaiveDateTime>,
        /// The first live URL in a form that is equal for one site, and then the others.
        pub site: Option<String>,
        pub further_sites: Vec<String>,
        /// Besides its ID, the names by which other packages may point to it.
        pub names: Vec<String>,
        /// Set if it has no identifier.
        pub namesake: Option<Namesake>,
        /// Digests of the locations of the METS files that it lists as its parts.
        pub parts: Vec<PartKey>,
        /// Its pointers to other works: to its wholes, the nearest first, and then to its volumes.
        pub pointers: Vec<(Direction, Pointer)>,
        /// Format 2 kept its pointers here, each as the names that the other work may have.
        pub wholes: Vec<Vec<String>>,
        pub volumes: Vec<Vec<String>>,
        /// It has files in a folder with other packages, which may list them too.
        pub may_share_files: bool,
        /// The locations of the folders that hold the files which it lists in other packages.
        pub foreign_folders: BTreeSet<String>,
        /// By what a block knows the work again: `Work::marks`, and a digest of the METS.
        pub marks: Vec<Mark>,
        /// A digest of its very files, as they lie in a folder. A METS of another name that lists just these has it too.
        pub files_mark: Option<Mark>,
        /// The same for files that have been moved or renamed one by one.
        pub moved_files_mark: Option<Mark>,
        /// By which its ZIP or tar file is known, should that become a file of another package.
        pub container_key: Option<FileKey>,
        /// For choosing between packages with one ID: the date that it states, and that of its files.
        pub made: (Option<NaiveDateTime>, i64),
    }
}

impl Terms {
    /// Whether an index among shared files is that of one of the work's own.
    pub fn serves(&self, index: FileIndex) -> bool {
        index < self.private_indexes().start
    }

    /// Among shared files, the indexes that never-public files may have.
    pub fn private_indexes(&self) -> std::ops::Range<FileIndex> {
        FileIndex::from(self.files)..FileIndex::FIRST_UNSERVED
    }

    pub fn part_digest(location: &PackageLocation) -> PartKey {
        digest::of(&[b"part", location.as_bytes()])
    }

    /// By which the file at this location is known among shared files.
    pub fn file_digest(location: &str) -> FileKey {
        digest::of(&[location.as_bytes()])
    }

    /// The key and the index of each local file of the package at `location`. A file in a container is known by the
    /// place that it had before its folder was packed, since other packages go on naming it so.
    pub fn shareable_files(
        source: &str,
        location: &PackageLocation,
        files: &ByFile<File>,
    ) -> Vec<(FileKey, FileIndex)> {
        let unpacked = paths::without_container_ending(location);
        let mut shareable = Vec::new();
        for (index, file) in files
            .iter_enumerated()
            .filter(|(_, file)| file.member.is_some())
        {
            let place = file
                .location(source)
                .unwrap_or_else(|| paths::join(unpacked, &file.path));
            shareable.push((Self::file_digest(&place), index));
        }
        shareable
    }

    /// By which the very bytes of a file are known, also after their folder has moved. In a bucket a stamp is the same
    /// for all copies of a logo, so there the location counts too.
    pub fn version_digest(source: &str, file: &File) -> Option<FileKey> {
        let Storage::File { path, stamp } = &file.member.as_ref()?.place else {
            return None;
        };
        let location = paths::located(source, path);
        let name = if location.starts_with("s3://") {
            location
        } else {
            paths::name(path).to_owned()
        };
        Some(digest::of(&[
            b"version",
            name.as_bytes(),
            &stamp.to_le_bytes(),
        ]))
    }

    /// By which a file on a disk is known after it has itself been moved or renamed.
    pub fn identity_digest(file: &File) -> Option<FileKey> {
        file.member.as_ref()?.identity.map(Self::key_of_identity)
    }

    pub fn key_of_identity(identity: FileIdentity) -> FileKey {
        digest::of(&[b"identity", &identity.bits().to_le_bytes()])
    }

    /// The keys by which a file is known wherever it goes.
    pub fn lasting_digests(source: &str, file: &File) -> impl Iterator<Item = FileKey> + use<> {
        Self::version_digest(source, file)
            .into_iter()
            .chain(Self::identity_digest(file))
    }

    /// The marks that stand for all its files together.
    pub fn marks_of_files(&self) -> impl Iterator<Item = Mark> {
        self.files_mark.into_iter().chain(self.moved_files_mark)
    }

    /// By which a file is known as one work lists it.
    pub fn listing_digest(work_id: &str, path: &str) -> FileKey {
        digest::of(&[b"listing", work_id.as_bytes(), path.as_bytes()])
    }

    pub fn sites(&self) -> impl Iterator<Item = &String> {
        self.site.iter().chain(&self.further_sites)
    }

    /// Its pointers, in whichever format they were stored.
    pub fn all_pointers(&self) -> Vec<(Direction, Pointer)> {
        let mut all = self.pointers.clone();
        for names in self.wholes.iter().rev() {
            all.push((Direction::ToWhole, Pointer::by_names(names.clone())));
        }
        for names in &self.volumes {
            all.push((Direction::ToVolume, Pointer::by_names(names.clone())));
        }
        all
    }

    /// `linked` has the ID of each work that a pointer's key means, or `None` if that is withheld.
    pub fn points_to_withheld_volume(
        &self,
        linked: &std::collections::BTreeMap<String, Option<WorkId>>,
    ) -> bool {
        let is_withheld = |pointer: &Pointer| {
            pointer
                .keys()
                .iter()
                .any(|key| linked.get(key) == Some(&None))
        };
        self.all_pointers()
            .iter()
            .any(|(direction, pointer)| *direction == Direction::ToVolume && is_withheld(pointer))
    }

    pub fn all_statements(&self) -> impl Iterator<Item = &Statement> {
        self.statements
            .iter()
            .chain(self.scoped.iter().flat_map(|group| &group.statements))
    }

    /// Keeps the first of each statement that is repeated, as one may be for each of ten thousand files.
    pub fn condense(&mut self) {
        for statements in self
            .scoped
            .iter_mut()
            .map(|group| &mut group.statements)
            .chain([&mut self.statements])
        {
            let mut seen = std::collections::HashSet::new();
            statements.retain(|statement| seen.insert(statement.says.clone()));
        }
    }

    /// Takes from a damaged replacement what it says anew, which can close the work but open nothing.
    pub fn add_restrictions_of(&mut self, damaged: Self) {
        self.may_share_files |= damaged.may_share_files;
        self.foreign_folders.extend(damaged.foreign_folders);
        let own = ScopedStatements {
            reach: Reach::Work,
            statements: damaged.statements,
        };
        for ScopedStatements {
            mut reach,
            mut statements,
        } in [own].into_iter().chain(damaged.scoped)
        {
            if reach.scope().is_some() && damaged.layout != self.layout {
                reach = Reach::UntoldPart;
            }
            statements.retain(|statement| !matches!(statement.says, Says::Unread(_)));
            if reach.scope().is_none() {
                // A cut takes the divs that said which part these were about.
                statements.retain(|statement| !self.was_about_a_part(statement));
            }
            if statements
                .iter()
                .any(|statement| !self.already_says(&statement.says, &reach))
            {
                self.scoped.push(ScopedStatements { reach, statements });
            }
        }
        self.condense();
    }

    fn was_about_a_part(&self, statement: &Statement) -> bool {
        statement
            .digest_with_part
            .or(statement.digest)
            .is_some_and(|digest| self.about_parts.contains(&digest))
    }

    /// Whether the same is said of the work, or with the same reach. What is said of a chapter does not close the work.
    fn already_says(&self, says: &Says, reach: &Reach) -> bool {
        let is_among =
            |statements: &[Statement]| statements.iter().any(|statement| statement.says == *says);
        let mut as_far_reaching = self
            .scoped
            .iter()
            .filter(|group| group.reach == Reach::Work || group.reach == *reach);
        is_among(&self.statements) || as_far_reaching.any(|group| is_among(&group.statements))
    }
}
