//! Finds the blocked parts of a work in its package as that is now: by their paths, and by their bytes.

use std::collections::HashMap;

use crate::access::BlockedParts;
use crate::archive::paths;
use crate::base::digest::{self, StoredBits};
use crate::catalogue::{Answer, Answers, PackageRow, QuestionKey, Result, Session};
use crate::crawl::address::Prefixes;
use crate::work::{
    File, FileIndex, FileKey, FileVersion, KnownFile, PartBlock, PositionInFile, Runs, Scope,
    Terms, Work, WorkId, media_type,
};

/// What must be read from a file before a block can be told from the rest of the work.
#[derive(Clone, Copy)]
pub enum Question<'a> {
    Digest,
    /// Which files hold captures below this URL.
    Holders(&'a String),
}

impl Question<'_> {
    pub fn key(self, version: FileVersion) -> QuestionKey {
        let version = version.bits().to_le_bytes();
        match self {
            Self::Digest => digest::of(&[&version]),
            Self::Holders(prefix) => digest::of(&[&version, prefix.as_bytes()]),
        }
    }
}

/// The files that may be a known one under another name. An empty file is like any other.
fn of_same_size<'w>(
    work: &'w Work,
    known: &'w KnownFile,
) -> impl Iterator<Item = (FileIndex, &'w File)> {
    let size = known.size.filter(|size| *size > 0);
    work.files
        .iter_enumerated()
        .filter(move |(_, file)| size.is_some() && file.size() == size)
}

/// A mirror changes with the names of its loose files too, even if its list stays as it is.
fn version_of_crawl(work: &Work, crawl: &File) -> Option<FileVersion> {
    let version = crawl.version(&work.origin)?;
    let Some(root) = crawl.path.strip_suffix(media_type::HTTRACK_LIST) else {
        return Some(version);
    };
    let own = version.bits().to_le_bytes();
    let mut parts = vec![own.as_slice()];
    for file in &work.files {
        if file.member.is_some() && file.path.starts_with(root) {
            parts.push(file.path.as_bytes());
        }
    }
    Some(digest::of(&parts))
}

/// HTTrack's cache and logs lie beside a mirror's files, and may have a copy of any of them.
fn is_in_cache_of_mirror(file: &File, root: &str) -> bool {
    file.path
        .strip_prefix(root)
        .is_some_and(|rest| rest.starts_with("hts-"))
}

/// Without the mirror's list, which has only addresses.
fn caches_of_mirror_with(work: &Work, path: &str) -> Vec<FileIndex> {
    let mut caches = Vec::new();
    for list in &work.files {
        if let Some(root) = list.path.strip_suffix(media_type::HTTRACK_LIST)
            && path.starts_with(root)
        {
            let is_cache =
                |file: &File| is_in_cache_of_mirror(file, root) && file.path != list.path;
            caches.extend(
                work.files
                    .keys()
                    .filter(|index| is_cache(&work.files[*index])),
            );
        }
    }
    caches
}

/// All that these blocks need to know of the work's files, by the key of each question.
pub fn questions<'b>(
    work: &Work,
    blocks: &'b [PartBlock],
) -> HashMap<QuestionKey, (FileIndex, Question<'b>)> {
    let mut questions = HashMap::new();
    let mut ask = |index: FileIndex, question: Question<'b>| {
        let file = &work.files[index];
        let version = match question {
            Question::Digest => file.version(&work.origin),
            Question::Holders(_) => version_of_crawl(work, file),
        };
        if let Some(version) = version {
            questions.insert(question.key(version), (index, question));
        }
    };
    for block in blocks {
        for known in block.known_files() {
            for (index, _) in of_same_size(work, known) {
                ask(index, Question::Digest);
            }
        }
        if let PartBlock::Url(prefix) = block {
            for index in work.crawl_files() {
                ask(index, Question::Holders(prefix));
            }
        }
    }
    questions
}

/// The files that a known one may be now.
#[derive(Default)]
struct Matches {
    by_path: Option<FileIndex>,
    by_bytes: Vec<FileIndex>,
    /// They have its size, and have not been read.
    unread: Vec<FileIndex>,
    /// It went before it could be read, so any other file of its size could be it.
    is_untraceable: bool,
}

/// A work, with what is known of its files.
pub struct BlockFinder<'w> {
    work: &'w Work,
    answers: Answers,
}

impl<'w> BlockFinder<'w> {
    pub fn new(session: &mut Session, work: &'w Work, blocks: &[PartBlock]) -> Result<Self> {
        let known = blocks.iter().flat_map(PartBlock::known_files);
        let about_known = known.filter_map(|file| Some(Question::Digest.key(file.version?)));
        let answers = session.answers(questions(work, blocks).into_keys().chain(about_known))?;
        Ok(Self { work, answers })
    }

    pub fn has_answer(&self, key: QuestionKey) -> bool {
        self.answers.contains_key(&key)
    }

    fn answer(&self, question: Question, version: Option<FileVersion>) -> Option<&Answer> {
        self.answers.get(&question.key(version?))
    }

    fn matches(&self, known: &KnownFile) -> Matches {
        let mut matches = Matches {
            by_path: self.work.files.position(|file| file.path == known.path),
            ..Matches::default()
        };
        let known_digest = self.answer(Question::Digest, known.version);
        for (index, file) in of_same_size(self.work, known) {
            let version = file.version(&self.work.origin);
            match (known_digest, self.answer(Question::Digest, version)) {
                _ if version == known.version => matches.by_bytes.push(index),
                (Some(wanted), Some(digest)) if wanted == digest => matches.by_bytes.push(index),
                (Some(_), None) => matches.unread.push(index),
                _ => {}
            }
        }
        if known_digest.is_none() && matches.by_bytes.is_empty() {
            matches.is_untraceable =
                of_same_size(self.work, known).any(|(index, _)| Some(index) != matches.by_path);
        }
        matches
    }

    /// Whether this is the blocked file itself, by its path or its bytes, and not one that closes with it.
    pub fn is_blocked_file(&self, known: &KnownFile, index: FileIndex) -> bool {
        known.sightings().any(|sighting| {
            let matches = self.matches(sighting);
            matches.by_path == Some(index)
                || matches.by_bytes.contains(&index)
                || matches.unread.contains(&index)
        })
    }

    pub fn locate(&self, blocks: &[PartBlock]) -> BlockedParts {
        let mut parts = BlockedParts::default();
        for block in blocks {
            let is_found = match block {
                PartBlock::Page {
                    files,
                    further,
                    position: Some(position),
                    ..
                } => {
                    self.add_page(&mut parts, further);
                    self.add_page_within(&mut parts, files, *position)
                }
                PartBlock::Page {
                    files,
                    further,
                    position: None,
                    ..
                } => {
                    for master in further {
                        let matches = self.matches(master);
                        let found = matches.by_path.into_iter().chain(matches.by_bytes);
                        add(&mut parts.lookalikes, found.chain(matches.unread));
                    }
                    self.add_page(&mut parts, files)
                }
                PartBlock::File(known) => {
                    let mut is_found = false;
                    for sighting in known.sightings() {
                        is_found |= self.add_file(&mut parts, sighting);
                    }
                    is_found
                }
                PartBlock::Url(prefix) => {
                    parts.captures.urls.push(prefix.clone());
                    add(&mut parts.captures.files, self.holders_of(prefix));
                    true
                }
            };
            let is_untraceable = |known| self.matches(known).is_untraceable;
            if !is_found || block.known_files().any(is_untraceable) {
                parts.lost.push(block.to_string());
            }
        }
        parts
    }

    /// Notes where and what the blocked files are now. Returns whether any has been renamed or scanned anew.
    pub fn follow_files(&self, blocks: &mut [PartBlock]) -> bool {
        let mut has_changed = false;
        for block in blocks {
            let files = match block {
                PartBlock::Page {
                    files,
                    position: None,
                    ..
                } => files.as_mut_slice(),
                PartBlock::File(file) => std::slice::from_mut(file),
                // A page within a file is known only by that file's very bytes.
                PartBlock::Page { .. } | PartBlock::Url(_) => continue,
            };
            for known in files {
                has_changed |= self.follow_file(known);
            }
        }
        has_changed
    }

    /// Returns whether it has learnt anything.
    fn follow_file(&self, known: &mut KnownFile) -> bool {
        let has_lost_its_bytes = known.sightings().all(|sighting| {
            let matches = self.matches(sighting);
            matches.by_bytes.is_empty() && matches.unread.is_empty()
        });
        let mut latest = Vec::new();
        for sighting in &known.latest {
            latest.push(
                self.successor_of(sighting)
                    .unwrap_or_else(|| sighting.clone()),
            );
        }
        // A new scan may also have gone back to the path under which the file was blocked.
        if (latest.is_empty() || has_lost_its_bytes)
            && let Some(successor) = self.successor_of(known)
            && !latest.contains(&successor)
        {
            latest.push(successor);
        }
        let has_changed = latest != known.latest;
        known.latest = latest;
        has_changed
    }

    /// The one file with the same bytes under another path, or else the one with other bytes under the same path.
    fn successor_of(&self, known: &KnownFile) -> Option<KnownFile> {
        let matches = self.matches(known);
        if !matches.unread.is_empty() || matches.is_untraceable {
            return None;
        }
        let index = match matches.by_bytes[..] {
            [] => matches.by_path?,
            [only] if matches.by_path != Some(only) => only,
            _ => return None,
        };
        Some(KnownFile::of(&self.work.files[index], self.work)).filter(|new| new != known)
    }

    /// Many blank pages have the same text, so such a file does not tell which page is meant. The same image does.
    fn tells_its_page(&self, same_bytes: &[FileIndex]) -> bool {
        same_bytes.len() == 1
            || same_bytes
                .iter()
                .any(|index| self.work.files[*index].is_shown_as_page())
    }

    /// Returns whether the file was found.
    fn add_file(&self, parts: &mut BlockedParts, known: &KnownFile) -> bool {
        let Matches {
            by_path,
            by_bytes,
            unread,
            ..
        } = self.matches(known);
        let is_found = by_path.is_some() || !by_bytes.is_empty();
        for index in by_path.iter().chain(&by_bytes) {
            let path = &self.work.files[*index].path;
            add(
                &mut parts.lookalikes,
                caches_of_mirror_with(self.work, path),
            );
        }
        add(&mut parts.files, by_path.into_iter().chain(unread));
        if self.tells_its_page(&by_bytes) {
            add(&mut parts.files, by_bytes);
        } else {
            add(&mut parts.lookalikes, by_bytes);
        }
        is_found
    }

    /// For a page that had files to itself. Returns whether it was found.
    fn add_page(&self, parts: &mut BlockedParts, files: &[KnownFile]) -> bool {
        let mut telling = Vec::new();
        for known in files.iter().flat_map(KnownFile::sightings) {
            self.add_file(parts, known);
            let matches = self.matches(known);
            telling.extend(matches.by_path);
            if self.tells_its_page(&matches.by_bytes) {
                telling.extend(matches.by_bytes);
            }
        }
        self.add_pages_with(parts, &telling, None);
        !telling.is_empty()
    }

    /// For a page that lies within a file. If the file has changed, nothing says where the page is now.
    fn add_page_within(
        &self,
        parts: &mut BlockedParts,
        files: &[KnownFile],
        position: PositionInFile,
    ) -> bool {
        let mut holders = Vec::new();
        for known in files {
            let matches = self.matches(known);
            holders.extend(matches.by_bytes);
            if known.version.is_none() {
                holders.extend(matches.by_path);
            }
        }
        self.add_pages_with(parts, &holders, Some(position))
    }

    /// Returns whether there was any.
    fn add_pages_with(
        &self,
        parts: &mut BlockedParts,
        files: &[FileIndex],
        position: Option<PositionInFile>,
    ) -> bool {
        let mut has_added = false;
        for (index, page) in self.work.pages.iter_enumerated() {
            let has_position = position.is_none_or(|position| position == PositionInFile::of(page));
            if has_position && page.files.iter().any(|file| files.contains(file)) {
                let scope = Scope {
                    pages: Runs::from_iter([index]),
                    ..Scope::of_files(page.files.iter().copied().collect())
                };
                parts.pages = Scope::union(&[&parts.pages, &scope]);
                has_added = true;
            }
        }
        has_added
    }

    /// A crawl that has not been read, or cannot be, counts as holding the captures.
    fn holders_of(&self, prefix: &String) -> Vec<FileIndex> {
        let work = self.work;
        let crawls = work.crawl_files();
        let is_unreadable_crawl = |index: &FileIndex| {
            work.files[*index].is_crawl && !crawls.contains(index) && is_opaque(&work.files[*index])
        };
        let mut holders: Vec<_> = work.files.keys().filter(is_unreadable_crawl).collect();
        for &index in &crawls {
            let crawl = &work.files[index];
            let mirror = crawl.path.strip_suffix(media_type::HTTRACK_LIST);
            let answer = self.answer(Question::Holders(prefix), version_of_crawl(work, crawl));
            let holds = |file: &File| match answer {
                Some(Answer::Holders(paths)) => {
                    let is_in_cache = mirror.is_some_and(|root| is_in_cache_of_mirror(file, root));
                    paths.binary_search(&file.path).is_ok() || (is_in_cache && !paths.is_empty())
                }
                _ => {
                    file.path == crawl.path
                        || mirror.is_some_and(|root| file.path.starts_with(root))
                }
            };
            holders.extend(work.files.keys().filter(|index| holds(&work.files[*index])));
        }
        // An earlier run, or a crawler that keeps no list, leaves pages that no index knows.
        let blocked = Prefixes::of([prefix]);
        let paths = crawls.iter().map(|index| &work.files[*index].path);
        let roots =
            Vec::from_iter(paths.filter_map(|path| path.strip_suffix(media_type::HTTRACK_LIST)));
        for (index, file) in work.files.iter_enumerated() {
            let is_below = |root: &&str| !root.is_empty() && file.path.starts_with(root);
            let is_saved = (file.is_crawl || roots.iter().any(is_below)) && !is_opaque(file);
            if is_saved && blocked.cover_saved_file(&file.path) {
                holders.push(index);
            }
        }
        holders
    }
}

fn is_opaque(file: &File) -> bool {
    file.is_container() || file.is_web_archive()
}

fn add(runs: &mut Runs<FileIndex>, more: impl IntoIterator<Item = FileIndex>) {
    *runs = Runs::union([&*runs, &more.into_iter().collect()]);
}

/// The keys by which other works know the files of a package: by their places, and by their very bytes.
pub fn file_keys(package: &PackageRow, work: &Work) -> Vec<(FileKey, FileIndex)> {
    let mut keys = Terms::shareable_files(&package.source, &package.location, &work.files);
    for (index, file) in work.files.iter_enumerated() {
        keys.extend(Terms::lasting_digests(&package.source, file).map(|key| (key, index)));
    }
    keys
}

/// The files of a package by every key under which another work's block may have closed them.
pub fn files_by_key(
    id: &WorkId,
    package: &PackageRow,
    work: &Work,
) -> HashMap<FileKey, Vec<FileIndex>> {
    let mut keys = file_keys(package, work);
    let folder = paths::without_container_ending(&package.location);
    for (index, file) in work.files.iter_enumerated() {
        keys.push((Terms::listing_digest(id, &file.path), index));
        // Making a bag of a folder moves its files into `data`, and undoing that moves them back.
        let former_path = match file.path.strip_prefix("data/") {
            Some(unbagged) => unbagged.to_owned(),
            None => format!("data/{}", file.path),
        };
        keys.push((Terms::listing_digest(id, &former_path), index));
        keys.push((
            Terms::file_digest(&paths::join(folder, &former_path)),
            index,
        ));
    }
    let mut files: HashMap<_, Vec<_>> = HashMap::new();
    for (key, index) in keys {
        files.entry(key).or_default().push(index);
    }
    files
}

/// Those of the files that the work's own blocks close, and of the container that holds them.
pub fn closed_file_keys(package: &PackageRow, work: &Work, parts: &BlockedParts) -> Vec<FileKey> {
    let closed = parts.closed_in(work).files;
    if closed.is_empty() {
        return Vec::new();
    }
    let mut keys = package.keys_as_file();
    for (key, index) in file_keys(package, work) {
        if closed.contains(index) {
            keys.push(key);
        }
    }
    keys
}
