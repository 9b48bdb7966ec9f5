//! Walks a source and names what may be a package, without opening any file.

use std::collections::HashMap;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::container::Container;
use super::listing::{Neighbours, fingerprint, has_mets, is_bag};
use super::locations::Locations;
use super::paths;
use super::source::Source;
use super::store::{FolderEntry, FolderLister, ItemKind, files_below};
use super::watch::Watch;
use crate::base::limits;
use crate::base::parallel::{self, lock};

/// What a candidate looks like from outside.
#[derive(Clone)]
pub enum CandidateShape {
    /// A bag, or a folder with a METS file of a usual name.
    Folder {
        fingerprint: u64,
    },
    Container(FolderEntry),
    /// An XML file that may be METS. It shares its folder with other packages.
    Loose(FolderEntry, Arc<Neighbours>),
    Link,
    /// An S3 key that cannot be a path.
    Misnamed,
    /// A folder that cannot be listed. Whatever it held may still be there.
    Unreadable(String),
}

/// Something in a source that may be a package. Only reading it tells.
#[derive(Clone)]
pub struct Candidate {
    pub path: String,
    pub shape: CandidateShape,
    /// Set if it is one of the documents in a loose file. The path then ends in `#` and the document's name.
    pub extract: Option<Arc<Extract>>,
}

/// One of several METS documents in a file, made into a document of its own.
pub struct Extract {
    /// Where it begins in the file.
    pub line: u32,
    pub text: Arc<str>,
}

/// The location or path of the file that a document was extracted from.
pub fn wrapper_of(extract: &str) -> Option<&str> {
    extract
        .rsplit_once('#')
        .map(|(file, _)| file)
        .filter(|file| paths::is_xml(file))
}

/// Whether a candidate is a package of its own, going by the names of the folders that it lies in.
#[derive(Clone, Copy, PartialEq)]
pub enum Nesting {
    Alone,
    /// It lies where a larger package would keep its payload.
    MaybePart,
    /// It lies where nothing but a larger package keeps a METS file.
    Part,
}

impl Candidate {
    /// For the container at this path in a source.
    pub fn of_container(source: &Source, path: &str) -> io::Result<Self> {
        Ok(Self::new(
            path.into(),
            CandidateShape::Container(source.store.item(path)?),
        ))
    }

    fn new(path: String, shape: CandidateShape) -> Self {
        Self {
            path,
            shape,
            extract: None,
        }
    }

    pub fn extracted(&self, name: &str, extract: Extract) -> Self {
        Self {
            path: format!("{}#{name}", self.path),
            shape: self.shape.clone(),
            extract: Some(extract.into()),
        }
    }

    pub fn is_loose(&self) -> bool {
        matches!(self.shape, CandidateShape::Loose(..))
    }

    /// It may be a METS whose export failed, or any other XML.
    pub fn is_empty_file(&self) -> bool {
        matches!(&self.shape, CandidateShape::Loose(item, _) if item.size == 0)
    }

    pub fn standing(&self) -> Nesting {
        let is_folder = matches!(self.shape, CandidateShape::Folder { .. });
        let folders =
            || paths::ancestors(&self.path).chain(is_folder.then_some(self.path.as_str()));
        let holds_parts = |folder: &str| match paths::name(folder) {
            "representations" | "Representations" | "submission" | "submissionDocumentation" => {
                true
            }
            name => name == "data" && folder == self.path,
        };
        if folders().any(|folder| folder.contains('/') && holds_parts(folder)) {
            Nesting::Part
        } else if folders()
            .map(paths::name)
            .any(|name| name == "data" || paths::is_payload_folder(name))
        {
            Nesting::MaybePart
        } else {
            Nesting::Alone
        }
    }

    /// Changes when the package may have. `watched` names the neighbours that a loose METS file uses.
    pub fn fingerprint(&self, watched: &[String]) -> u64 {
        match &self.shape {
            CandidateShape::Folder { fingerprint } => *fingerprint,
            CandidateShape::Container(item) => item.stamp,
            CandidateShape::Loose(item, neighbours) => {
                let used: Vec<_> = watched.iter().map(|name| neighbours.named(name)).collect();
                fingerprint(used.iter().flat_map(|items| items.iter()).chain([item]))
            }
            CandidateShape::Link | CandidateShape::Misnamed | CandidateShape::Unreadable(_) => 1,
        }
    }
}

/// The candidates at a path, and the source that they can be read from.
pub struct Discovery {
    pub source: Source,
    pub candidates: Vec<Candidate>,
}

/// The candidates outside the folders that `watch` lets it pass over.
pub fn discover(source: &Source, watch: &Arc<Watch>) -> io::Result<Vec<Candidate>> {
    // What an earlier listing met may be gone.
    source.store.take_misnamed();
    let list = watch.recording(source, source.store.lister("")?);
    let mut found = Walk { list: &list, watch }.folder("", list("")?, Above::default());
    found.extend(
        source
            .store
            .take_misnamed()
            .into_iter()
            .map(|path| Candidate::new(path, CandidateShape::Misnamed)),
    );
    found.sort_unstable_by(|a, b| a.path.cmp(&b.path));
    Ok(found)
}

/// The candidates at a path that someone typed: one package, or a folder of them.
pub fn locate(path: &Path, locations: &Arc<Locations>) -> io::Result<Discovery> {
    let path = path.canonicalize()?;
    let parent = if path.is_dir() { None } else { path.parent() };
    let (Some(parent), Some(name)) = (parent, path.file_name()) else {
        let source = Source::folder(&path, locations);
        return Ok(Discovery {
            candidates: discover(&source, &Arc::default())?,
            source,
        });
    };
    let source = Source::folder(parent, locations);
    let name = name.to_string_lossy();
    let item = source.store.item(&name)?;
    let neighbours = Neighbours::new(source.store.lister("")?, "", None);
    let shape = if Container::by_name(&name).is_some() {
        CandidateShape::Container(item)
    } else {
        CandidateShape::Loose(item, neighbours.into())
    };
    Ok(Discovery {
        source,
        candidates: vec![Candidate::new(name.into(), shape)],
    })
}

/// What the folders above one mean for it.
#[derive(Clone, Copy, Default)]
struct Above {
    /// One is a folder package, so XML files here are its payload.
    is_claimed: bool,
    /// One is a package or was, so what an earlier scan made of this folder may no longer hold.
    forbids_passing_over: bool,
}

struct Walk<'a> {
    list: &'a FolderLister,
    watch: &'a Watch,
}

impl Walk<'_> {
    fn folder(&self, folder: &str, mut items: Vec<FolderEntry>, above: Above) -> Vec<Candidate> {
        items.retain(|item| !paths::is_stray(&item.path));
        let is_bag = is_bag(&items);
        let has_mets = has_mets(&items);
        let candidate = |name: &str, shape| Candidate::new(paths::join(folder, name), shape);
        // A folder package's subfolders are needed twice: for its fingerprint, and for the packages within.
        let listed = Mutex::new(HashMap::new());
        let mut found = Vec::new();
        if is_bag || has_mets {
            let remembering = |path: &str| {
                let items = (self.list)(path)?;
                if !is_bag && paths::parent(path) == folder {
                    lock(&listed).insert(path.to_owned(), items.clone());
                }
                Ok(items)
            };
            found.push(match files_below(&remembering, folder, items.clone()) {
                Ok(files) => candidate(
                    "",
                    CandidateShape::Folder {
                        fingerprint: fingerprint(files.iter()),
                    },
                ),
                Err(error) => candidate("", CandidateShape::Unreadable(error.to_string())),
            });
        }
        if is_bag {
            return found;
        }
        // A package within another keeps the METS files beside its own, which may restrict it.
        if !above.is_claimed || has_mets {
            found.extend(self.loose_files(folder, &items));
        }
        let above = Above {
            // A source's own root is a shelf, even if someone left a mets.xml in it.
            is_claimed: above.is_claimed || (has_mets && !folder.is_empty()),
            forbids_passing_over: above.forbids_passing_over
                || has_mets
                || self.watch.was_package(folder),
        };
        let mut folders = Vec::new();
        for item in items.into_iter().filter(|item| !item.path.starts_with('.')) {
            match (item.kind, Container::by_name(&item.path)) {
                (ItemKind::File, Some(_)) => found.push(candidate(
                    &item.path.clone(),
                    CandidateShape::Container(item),
                )),
                (ItemKind::Link, _) if !above.is_claimed => {
                    found.push(candidate(&item.path, CandidateShape::Link))
                }
                (ItemKind::Folder, _) if !(has_mets && paths::is_payload_folder(&item.path)) => {
                    folders.push(paths::join(folder, &item.path));
                }
                _ => {}
            }
        }
        folders.retain(|path| above.forbids_passing_over || !self.watch.pass_over(path));
        let threads = if folders.len() >= 64 {
            parallel::cores()
        } else {
            1
        };
        let inside = parallel::map(&folders, threads, |path| {
            let known = lock(&listed).remove(path);
            self.subfolder(path, known, above)
        });
        found.extend(inside.into_iter().flatten());
        found
    }

    fn subfolder(
        &self,
        path: &str,
        known: Option<Vec<FolderEntry>>,
        above: Above,
    ) -> Vec<Candidate> {
        let unreadable = |cause: String| {
            vec![Candidate::new(
                path.into(),
                CandidateShape::Unreadable(cause),
            )]
        };
        if paths::depth(path) >= limits::FOLDER_DEPTH {
            return unreadable("nested too deep".into());
        }
        match known.map_or_else(|| (self.list)(path), Ok) {
            Ok(items) => self.folder(path, items, above),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            Err(error) => unreadable(error.to_string()),
        }
    }

    fn loose_files(&self, folder: &str, items: &[FolderEntry]) -> Vec<Candidate> {
        let is_loose = |item: &&FolderEntry| {
            item.kind == ItemKind::File
                && paths::is_xml(&item.path)
                && !paths::is_mets_name(&item.path)
        };
        let mut loose: Vec<_> = items.iter().filter(is_loose).collect();
        if loose.is_empty() {
            return Vec::new();
        }
        loose.sort_unstable_by_key(|item| &item.path);
        self.watch
            .note_loose(folder, fingerprint(loose.iter().copied()));
        let neighbours = Arc::new(Neighbours::new(
            self.list.clone(),
            folder,
            Some(items.to_vec()),
        ));
        let candidate = |item: &FolderEntry| {
            Candidate::new(
                paths::join(folder, &item.path),
                CandidateShape::Loose(item.clone(), neighbours.clone()),
            )
        };
        loose.into_iter().map(candidate).collect()
    }
}
