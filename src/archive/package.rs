//! An opened package: its files by path, whatever holds them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, Read};
use std::sync::{Arc, Mutex};

use bytes::Bytes;

use super::container::{Container, Packed, Storage};
use super::discover::{Candidate, CandidateShape, Extract};
use super::mapped::MappedFiles;
use super::member::{Member, Origin, unpack_each};
use super::source::Source;
use super::store::{FolderEntry, ItemKind, Span, files_below, is_offline, too_large};
use super::{folder, paths};
use crate::base::finding::{self, Finding};
use crate::base::parallel::lock;
use crate::base::{limits, text};
use crate::picture::{self, Measured};
use crate::recording;

/// An opened candidate: its files by path, whether they lie in a folder or a container.
pub struct Package {
    pub source: Source,
    /// The path in the source.
    pub path: String,
    /// The name of the folder, container or loose file, and then of a container's top folder.
    pub names: Vec<String>,
    pub modified: i64,
    /// When the storage last noticed a change to one of its files.
    pub changed: i64,
    /// That of its ZIP or tar file, if it is one.
    pub container_identity: Option<super::FileIdentity>,
    /// It was opened to save what can be read of it, so faults are passed over.
    pub is_salvage: bool,
    /// The METS file, if the package is one that shares its folder.
    pub loose: Option<String>,
    pub links: Vec<String>,
    pub strays: Vec<String>,
    pub findings: Vec<Finding>,
    pub mapped: MappedFiles,
    /// By path from the package's root, in NFC.
    files: BTreeMap<String, Member>,
    container: Option<(Span, u64)>,
    /// Stands in for the loose file.
    extract: Option<Arc<Extract>>,
    /// What was picked up on the one pass through a tar.gz, by offset.
    texts: HashMap<u64, Bytes>,
    sizes: HashMap<u64, Measured>,
    playing_times: HashMap<u64, f64>,
    /// The files that were read as metadata.
    consulted: Mutex<BTreeSet<String>>,
}

impl Package {
    pub fn open(source: &Source, candidate: &Candidate) -> Result<Self, Finding> {
        Self::list(source, candidate, false)
    }

    /// A damaged container has the files that lie before the damage.
    pub fn open_damaged(source: &Source, candidate: &Candidate) -> Result<Self, Finding> {
        Self::list(source, candidate, true)
    }

    fn list(source: &Source, candidate: &Candidate, is_salvage: bool) -> Result<Self, Finding> {
        let location = source.location(&candidate.path);
        let mut package = Self {
            source: source.clone(),
            path: candidate.path.clone(),
            names: vec![folder::readable(paths::name(&location))],
            modified: 0,
            changed: 0,
            container_identity: None,
            is_salvage,
            loose: None,
            links: Vec::new(),
            strays: Vec::new(),
            findings: Vec::new(),
            mapped: MappedFiles::default(),
            files: BTreeMap::new(),
            container: None,
            extract: candidate.extract.clone(),
            texts: HashMap::new(),
            sizes: HashMap::new(),
            playing_times: HashMap::new(),
            consulted: Mutex::default(),
        };
        let listed = match &candidate.shape {
            CandidateShape::Link => {
                return Err(finding::LINK.at(&package.names[0], "links are not followed"));
            }
            CandidateShape::Misnamed => {
                let cause = "it is passed over, because its key has an empty name, a . or .. or a control character";
                return Err(finding::KEY_UNUSABLE.at(&candidate.path, cause));
            }
            CandidateShape::Unreadable(cause) => {
                return Err(finding::UNREADABLE.at(&package.names[0], cause));
            }
            CandidateShape::Folder { .. } => package.list_folder(),
            CandidateShape::Container(item) => package.list_container(item),
            CandidateShape::Loose(item, _) => {
                package.loose = Some(text::nfc(&folder::readable(&item.path)).into());
                package.add_items(paths::parent(&candidate.path), [item]);
                Ok(())
            }
        };
        listed.map_err(|error| package.failure(&package.names[0], &error))?;
        Ok(package)
    }

    /// Lists a loose file's neighbours with these top-level names. Most XML files turn out not to need any.
    pub fn add_neighbours(&mut self, candidate: &Candidate, names: &[String]) {
        let CandidateShape::Loose(_, neighbours) = &candidate.shape else {
            return;
        };
        for name in names {
            self.add_items(
                paths::parent(&candidate.path),
                neighbours.named(name).iter(),
            );
        }
    }

    /// Adds the files that `[archive.locations]` has for these hrefs.
    pub fn add_mapped<'h>(&mut self, hrefs: impl Iterator<Item = &'h str>) -> Result<(), Finding> {
        let found = MappedFiles::find(&self.source, hrefs, &mut self.files);
        self.mapped = found.map_err(|(href, error)| {
            finding::UNREADABLE.at(
                href,
                format!("its place in archive.locations cannot be read: {error}"),
            )
        })?;
        self.changed = self.changed.max(self.mapped.changed);
        Ok(())
    }

    fn list_folder(&mut self) -> io::Result<()> {
        let store = self.source.store.clone();
        let folder = self.path.clone();
        let list = store.lister(&folder)?;
        let items = files_below(&*list, &folder, list(&folder)?)?;
        if items.len() > limits::PACKAGE_FILES {
            return Err(too_large(format!(
                "it holds more than {} files",
                limits::PACKAGE_FILES
            )));
        }
        self.add_items(&folder, &items);
        Ok(())
    }

    fn add_items<'a>(&mut self, folder: &str, items: impl IntoIterator<Item = &'a FolderEntry>) {
        for item in items {
            self.modified = self.modified.max(item.modified);
            self.changed = self.changed.max(item.changed);
            let place = Storage::File {
                path: paths::join(folder, &item.path),
                stamp: item.stamp,
            };
            self.add(
                &folder::readable(&item.path),
                (item.kind == ItemKind::File).then_some(Member {
                    place,
                    size: item.size,
                    identity: item.identity,
                }),
            );
        }
    }

    /// Returns false if the path was taken.
    fn add(&mut self, path: &str, member: Option<Member>) -> bool {
        let path = text::nfc(path).into_owned();
        match member {
            Some(_) if paths::is_stray(&path) => self.strays.push(path),
            Some(member) => return self.files.insert(path, member).is_none(),
            None => self.links.push(path),
        }
        true
    }

    fn list_container(&mut self, item: &FolderEntry) -> io::Result<()> {
        let span = self.source.store.open(&self.path, item.stamp)?;
        self.modified = item.modified;
        self.changed = item.changed;
        self.container_identity = item.identity;
        self.container = Some((span.clone(), item.stamp));
        let mut kept = 0;
        let scanned = Container::by_content(&span)?.scan(
            &span,
            &mut |Packed {
                      name,
                      size,
                      place,
                      stream,
                  }| {
                let Some(path) = paths::normalise(&name) else {
                    self.findings.push(
                        finding::PATH_ESCAPES
                            .at(&self.names[0], format!("the member {name:?} is ignored")),
                    );
                    return Ok(true);
                };
                if let (Some(Storage::TarGz { offset }), Some(stream)) = (&place, stream) {
                    kept += self.pick_up(&path, *offset, size, stream)?;
                }
                if kept > limits::PACKAGE_METADATA_BYTES {
                    return Err(too_large(format!(
                        "it holds more than {} MB of metadata",
                        limits::PACKAGE_METADATA_BYTES >> 20
                    )));
                }
                if !self.add(&path, place.map(|place| Member::packed(place, size))) {
                    return Err(io::Error::new(
                        io::ErrorKind::InvalidData,
                        format!("it holds {path} twice"),
                    ));
                }
                Ok(true)
            },
        );
        if !self.is_salvage {
            scanned?;
        }
        self.enter_top_folder()
    }

    /// Keeps what reading will ask for, and returns its size.
    fn pick_up(
        &mut self,
        path: &str,
        offset: u64,
        size: u64,
        stream: &mut dyn Read,
    ) -> io::Result<u64> {
        let name = paths::name(path);
        let is_tag_file =
            paths::is_bag_marker(name.trim_start_matches("tag")) || name == "fetch.txt";
        if picture::is_image_name(name) {
            self.sizes.insert(offset, picture::measure_stream(stream)?);
        } else if recording::is_recording_name(name) {
            self.playing_times.extend(
                recording::playing_time_of_stream(stream, size)?.map(|seconds| (offset, seconds)),
            );
        } else if (is_tag_file || paths::is_xml(name)) && size <= limits::XML_BYTES {
            let mut bytes = Vec::new();
            stream.take(4096).read_to_end(&mut bytes)?;
            let head = String::from_utf8_lossy(&bytes);
            // Full text is most of a book's XML, and is not needed until someone searches it.
            if is_tag_file || !(head.contains("<alto") || head.contains("PcGts")) {
                stream.read_to_end(&mut bytes)?;
            }
            let kept = bytes.len() as u64;
            self.texts.insert(offset, bytes.into());
            return Ok(kept);
        }
        Ok(0)
    }

    /// Makes paths start at the bag or METS file, however many folders were packed around it.
    fn enter_top_folder(&mut self) -> io::Result<()> {
        let folders_with = |test: fn(&str) -> bool| -> Vec<&str> {
            self.files
                .keys()
                .filter(|path| test(paths::name(path)))
                .map(|path| paths::parent(path))
                .collect()
        };
        let tests: [fn(&str) -> bool; 3] = [paths::is_bag_marker, paths::is_mets_name, |name| {
            paths::is_xml(name)
        }];
        let bags = folders_with(tests[0]);
        let named = folders_with(tests[1]);
        let any = folders_with(tests[2]);
        let marked: Vec<_> = bags.into_iter().chain(named).collect();
        let Some(root) = (if marked.is_empty() { &any } else { &marked })
            .iter()
            .min_by_key(|folder| folder.len())
        else {
            return Ok(());
        };
        if let Some(other) = marked
            .iter()
            .find(|folder| *folder != root && paths::below(folder, root).is_none())
        {
            return Err(io::Error::new(
                io::ErrorKind::AlreadyExists,
                format!("it holds both {root} and {other}"),
            ));
        }
        let root = (*root).to_owned();
        if !root.is_empty() {
            let inside = |path: &String| paths::below(path, &root).map(str::to_owned);
            self.files = std::mem::take(&mut self.files)
                .into_iter()
                .filter_map(|(path, file)| Some((inside(&path)?, file)))
                .collect();
            self.links = self.links.iter().filter_map(inside).collect();
            self.strays = self.strays.iter().filter_map(inside).collect();
            self.names.push(paths::name(&root).into());
        }
        Ok(())
    }

    /// The finding for an error that came while reading `file`.
    pub fn failure(&self, file: &str, error: &io::Error) -> Finding {
        use io::ErrorKind::*;
        let kind = match error.kind() {
            _ if is_offline(error) => finding::FILE_OFFLINE,
            FileTooLarge => finding::TOO_LARGE,
            AlreadyExists => finding::SEVERAL_PACKAGES,
            InvalidData | InvalidInput | UnexpectedEof if self.is_container() => {
                finding::CONTAINER_DAMAGED
            }
            // The tar library gives its own complaints no kind.
            Other
                if self.is_container()
                    && (!self.source.is_remote() || error.to_string().contains("archive")) =>
            {
                finding::CONTAINER_DAMAGED
            }
            _ => finding::UNREADABLE,
        };
        kind.at(file, error)
    }

    pub fn is_container(&self) -> bool {
        self.container.is_some()
    }

    pub fn is_bag(&self) -> bool {
        self.loose.is_none()
            && self
                .files
                .keys()
                .any(|path| !path.contains('/') && paths::is_bag_marker(path))
    }

    pub fn files(&self) -> &BTreeMap<String, Member> {
        &self.files
    }

    /// The stamp of a file that lies by itself.
    pub fn stamp_of(&self, path: &str) -> Option<u64> {
        if let Storage::File { stamp, .. } = self.files.get(path)?.place {
            Some(stamp)
        } else {
            None
        }
    }

    /// The location of a file that lies by itself.
    pub fn location_of(&self, path: &str) -> Option<String> {
        if let Storage::File { path, .. } = &self.files.get(path)?.place {
            Some(self.source.location(path).to_string())
        } else {
            None
        }
    }

    pub fn origin(&self, mets: &str) -> Origin {
        let (path, stamp) = match (
            &self.container,
            self.files.get(mets).map(|member| &member.place),
        ) {
            (None, Some(Storage::File { path, stamp })) => (path.clone(), *stamp),
            (container, _) => (
                self.path.clone(),
                container.as_ref().map_or(0, |(_, stamp)| *stamp),
            ),
        };
        Origin {
            source: self.source.name.clone(),
            path,
            stamp,
        }
    }

    pub(super) fn container_span(&self) -> Span {
        self.container
            .as_ref()
            .map_or_else(|| Span::of_bytes(Bytes::new()), |(span, _)| span.clone())
    }

    fn member(&self, path: &str) -> io::Result<&Member> {
        self.files
            .get(path)
            .ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    /// The first bytes of a file, up to `length`.
    pub fn head(&self, path: &str, length: u64) -> io::Result<Bytes> {
        if let Some(extract) = &self.extract
            && self.loose.as_deref() == Some(path)
        {
            // Findings then name the lines of the whole file.
            let lines_before = "\n".repeat(extract.line as usize - 1);
            return Ok(if length < limits::XML_BYTES {
                extract.text.to_string()
            } else {
                lines_before + &extract.text
            }
            .into());
        }
        let member = self.member(path)?;
        let length = length.min(member.size);
        if let Storage::TarGz { offset } = member.place
            && let Some(text) = self
                .texts
                .get(&offset)
                .filter(|text| text.len() as u64 >= length)
        {
            return Ok(text.slice(..length as usize));
        }
        if let Storage::File { path, stamp } = &member.place {
            return self
                .source
                .store
                .open(path, *stamp)?
                .part(0, length)
                .bytes();
        }
        let mut bytes = Vec::new();
        // One more than the size, so that a whole file is read to its end and its CRC is checked.
        let wanted = if length == member.size {
            length + 1
        } else {
            length
        };
        self.unpack(&[member], &mut |_, stream| {
            stream.take(wanted).read_to_end(&mut bytes).map(drop)
        })?;
        Ok(bytes.into())
    }

    /// The first bytes of a file that the METS names as metadata.
    pub fn peek(&self, path: &str) -> Result<Bytes, Finding> {
        lock(&self.consulted).insert(path.into());
        self.head(path, 1024)
            .map_err(|error| self.failure(path, &error))
    }

    pub fn was_read(&self, path: &str) -> bool {
        lock(&self.consulted).contains(path)
    }

    /// The path in the source and the stamp of the container, of each other file that was read as metadata, and of
    /// the folders of mapped files.
    pub fn consulted(&self) -> Vec<(String, u64)> {
        let container = self
            .container
            .as_ref()
            .map(|(_, stamp)| (self.path.clone(), *stamp));
        let place = |path: &String| match &self.files.get(path)?.place {
            Storage::File { path, stamp } => Some((path.clone(), *stamp)),
            _ => None,
        };
        let metadata: Vec<_> = lock(&self.consulted).iter().filter_map(place).collect();
        container
            .into_iter()
            .chain(metadata)
            .chain(self.mapped.folder_stamps())
            .collect()
    }

    /// A whole metadata file.
    pub fn read(&self, path: &str) -> Result<Bytes, Finding> {
        lock(&self.consulted).insert(path.into());
        let is_too_large = self
            .files
            .get(path)
            .is_some_and(|member| member.size > limits::XML_BYTES);
        if self.is_salvage {
            let length = if is_too_large {
                limits::MENDED_BYTES
            } else {
                limits::XML_BYTES
            };
            return Ok(self.head(path, length).unwrap_or_default());
        }
        if is_too_large {
            return Err(finding::TOO_LARGE.at(
                path,
                format!("it is larger than {} MB", limits::XML_BYTES >> 20),
            ));
        }
        self.head(path, limits::XML_BYTES)
            .map_err(|error| self.failure(path, &error))
    }

    pub fn unpack(
        &self,
        members: &[&Member],
        take: &mut dyn FnMut(usize, &mut dyn Read) -> io::Result<()>,
    ) -> io::Result<()> {
        unpack_each(&self.source, &self.container_span(), members, take)
    }

    pub fn in_place(&self, member: &Member) -> io::Result<Option<Span>> {
        member.in_place(&self.source, &self.container_span())
    }

    pub fn playing_time(&self, member: &Member) -> io::Result<Option<f64>> {
        match (self.in_place(member)?, &member.place) {
            (Some(span), _) => recording::playing_time(span.reader(), member.size),
            (None, Storage::TarGz { offset }) => Ok(self.playing_times.get(offset).copied()),
            (None, _) => recording::playing_time_of_stream(
                &mut member.stream(&self.source, &self.container_span())?,
                member.size,
            ),
        }
    }

    /// The sizes of a file's images, from its headers.
    pub fn measure(&self, member: &Member) -> io::Result<Measured> {
        if let Storage::TarGz { offset } = member.place
            && let Some(size) = self.sizes.get(&offset)
        {
            return Ok(size.clone());
        }
        if let Some(span) = self.in_place(member)? {
            return picture::measure(span.reader());
        }
        let mut size = Err(String::new());
        self.unpack(&[member], &mut |_, stream| {
            picture::measure_stream(stream).map(|measured| size = measured)
        })?;
        Ok(size)
    }
}
