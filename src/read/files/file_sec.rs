//! The fileSec: which files a work has, where they are and what they are.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::never_public::{self, is_never_public};
use super::premis::{FileFacts, PremisObjects};
use super::stems::stem;
use crate::archive::bag::Bag;
use crate::archive::{self, Package, paths};
use crate::base::finding::{self, Finding};
use crate::base::{hash, links};
use crate::picture;
use crate::read::document::layout::{Location, PackageLayout};
use crate::read::document::mets::{Mets, dla_kind, file_ids};
use crate::read::document::xml::{self, Element, Node};
use crate::work::{
    ByFile, File, FileIndex, RepresentationKind, Runs, TextFormat, TypedValue, media_type,
};

/// What a METS file says of another file's bytes.
#[derive(Default)]
pub struct StatedFixity {
    pub size: Option<u64>,
    /// Each with its algorithm as the kind.
    pub digests: Vec<TypedValue>,
}

impl StatedFixity {
    fn new(file: Node, facts: &FileFacts) -> Self {
        let own = file
            .attr("CHECKSUM")
            .map(|digest| (file.keyword("CHECKSUMTYPE"), digest.to_owned()));
        let known = facts
            .digests
            .iter()
            .chain(&own)
            .filter(|(algorithm, _)| hash::by_algorithm(algorithm).is_some());
        Self {
            size: facts.size.or_else(|| file.attr("SIZE")?.parse().ok()),
            digests: known
                .map(|(algorithm, digest)| TypedValue::new(Some(algorithm), digest.to_lowercase()))
                .collect(),
        }
    }
}

/// The files of the fileSec, with what the METS says about each.
pub struct FileSec<'a> {
    pub files: ByFile<File>,
    pub stated: ByFile<StatedFixity>,
    /// The element of each file.
    pub nodes: ByFile<Node<'a>>,
    pub objects: PremisObjects<'a>,
    pub newest_crawl: Option<NaiveDateTime>,
    /// The paths of the listed files that are never public, and so are not among `files`.
    pub private_paths: BTreeSet<String>,
    /// The paths that an `mdRef` names.
    referenced: HashSet<String>,
    /// The files that the ID of a file or a group stands for: none, if they are missing.
    by_id: HashMap<&'a str, Vec<FileIndex>>,
    by_node: HashMap<Node<'a>, FileIndex>,
    /// The other listed files that lie where an element's further `FLocat`s lead.
    further_places: HashMap<Node<'a>, Vec<FileIndex>>,
    missing: Option<String>,
    /// By their IDs.
    missing_images: HashSet<&'a str>,
    /// A file that is shorter than the METS says.
    short: Option<String>,
}

/// See [`FileSec::twin_keys`].
#[derive(PartialEq, Eq, Hash)]
pub enum TwinKey<'a> {
    Group(&'a str),
    Stem(&'a str),
}

/// An ISO 8601 date or time as written, whatever its zone.
pub fn timestamp(text: &str) -> Option<NaiveDateTime> {
    let (date, rest) = NaiveDate::parse_and_remainder(text.trim(), "%Y-%m-%d").ok()?;
    let time = rest
        .get(1..)
        .and_then(|time| NaiveTime::parse_and_remainder(time, "%H:%M:%S").ok());
    Some(date.and_time(time.map_or(NaiveTime::MIN, |(time, _)| time)))
}

/// The IDs of the files that a crawl's div points to.
pub(super) fn crawl_ids<'a>(mets: &Mets<'a>) -> HashSet<&'a str> {
    let crawl_divs = mets
        .divs
        .iter()
        .copied()
        .filter(|div| div.keyword("TYPE") == "crawl");
    crawl_divs.flat_map(file_ids).map(|(_, id)| id).collect()
}

/// Whether a `file` element stands for a crawl, whatever its group is called and whether or not it is there.
pub(super) fn is_crawl(file: Node, in_crawl_divs: &HashSet<&str>) -> bool {
    const CRAWL_WORDS: &[&str] = &["crawl", "warc", "harvest", "httrack", "mirror", "webarchiv"];
    const CRAWL_TYPES: &[&str] = &["warc", "wacz", "internet-archive"];
    let groups: Vec<_> = file.ancestors().map(|node| node.keyword("USE")).collect();
    let is_in_crawl_div = file.attr("ID").is_some_and(|id| in_crawl_divs.contains(id));
    if is_in_crawl_div
        || groups
            .iter()
            .any(|group| dla_kind(group) == Some(RepresentationKind::Crawl))
    {
        return true;
    }
    let path = file
        .child("FLocat")
        .and_then(Element::href)
        .unwrap_or_default();
    let stated_type = file.keyword("MIMETYPE");
    let is_web_archive = media_type::is_of_records(path)
        || paths::extension(path) == "wacz"
        || path.ends_with(media_type::HTTRACK_LIST)
        || CRAWL_TYPES
            .iter()
            .any(|word| stated_type.contains(&xml::keyword(word)));
    let speaks_of_crawl = |name: &String| CRAWL_WORDS.iter().any(|word| name.contains(word));
    let is_called_crawl =
        speaks_of_crawl(&paths::name(path).to_lowercase()) || groups.iter().any(speaks_of_crawl);
    let is_packed =
        media_type::is_of_container(path, &media_type::of(path, file.attr("MIMETYPE"), true));
    is_web_archive || (is_called_crawl && is_packed)
}

pub fn list<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    bag: Option<&Bag>,
    private_paths: BTreeSet<String>,
    findings: &mut Vec<Finding>,
) -> Result<FileSec<'a>, Finding> {
    let objects = PremisObjects::new(mets);
    let mut listed = FileSec {
        files: ByFile::new(),
        stated: ByFile::new(),
        nodes: ByFile::new(),
        objects,
        newest_crawl: None,
        private_paths,
        referenced: never_public::referenced_metadata(mets, layout)?,
        by_id: HashMap::new(),
        by_node: HashMap::new(),
        further_places: HashMap::new(),
        missing: None,
        missing_images: HashSet::new(),
        short: None,
    };
    let mut lister = FileLister {
        mets,
        layout,
        bag,
        crawl_ids: crawl_ids(mets),
        by_path: HashMap::new(),
        findings,
    };
    for &node in &mets.files {
        lister.add(&mut listed, node)?;
    }
    listed.note_nested_files(mets);
    for &node in &mets.files {
        lister.note_further_places(&mut listed, node)?;
    }
    // E-ARK's divs point to the files of metadata by the IDs of their mdRefs.
    for id in mets
        .root
        .find_all("mdRef")
        .filter_map(|reference| reference.attr("ID"))
    {
        listed.by_id.entry(id).or_default();
    }
    Ok(listed)
}

/// Fills a `FileSec` from one `file` element after the other.
struct FileLister<'a, 'r> {
    mets: &'r Mets<'a>,
    layout: &'r PackageLayout<'r>,
    bag: Option<&'r Bag>,
    crawl_ids: HashSet<&'a str>,
    by_path: HashMap<String, FileIndex>,
    findings: &'r mut Vec<Finding>,
}

fn groups_of<'a>(file: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    file.ancestors().filter(|above| above.name() == "fileGrp")
}

/// The USE of the nearest group that has one, or else the file's own.
fn group_of(file: Node) -> String {
    let of_group = groups_of(file).find_map(|group| group.label("USE"));
    of_group.or_else(|| file.label("USE")).unwrap_or_default()
}

pub(super) fn created(file: Node) -> Option<NaiveDateTime> {
    file.attr("CREATED").and_then(timestamp)
}

impl<'a> FileLister<'a, '_> {
    fn add(&mut self, listed: &mut FileSec<'a>, node: Node<'a>) -> Result<(), Finding> {
        let id = node.attr("ID").unwrap_or_default();
        let is_crawl = is_crawl(node, &self.crawl_ids);
        if is_crawl {
            listed.newest_crawl = listed.newest_crawl.max(created(node));
        }
        let index = self.file_of(listed, node)?;
        if let Some(index) = index {
            listed.by_node.insert(node, index);
            listed.files[index].is_crawl |= is_crawl;
        }
        if listed.by_id.contains_key(id) && !id.is_empty() {
            self.report(
                finding::DUPLICATE_XML_ID,
                node,
                format!("the ID {id:?} is used twice"),
            );
        }
        for id in groups_of(node)
            .filter_map(|group| group.attr("ID"))
            .chain([id])
        {
            listed.by_id.entry(id).or_default().extend(index);
        }
        Ok(())
    }

    /// A file at another's further place has the same bytes, so that one counts as holding it.
    fn note_further_places(&self, listed: &mut FileSec<'a>, node: Node<'a>) -> Result<(), Finding> {
        if node.all("FLocat").nth(1).is_none() {
            return Ok(());
        }
        let Some(own) = listed.index_of(node) else {
            return Ok(());
        };
        let mut others = Vec::new();
        for href in node.all("FLocat").filter_map(Element::href) {
            if let Location::Local(path) | Location::Remote(path) = self.layout.locate(href)? {
                others.extend(self.by_path.get(&path).filter(|index| **index != own));
            }
        }
        let file = &mut listed.files[own];
        file.nested = file.nested.iter().chain(others.iter().copied()).collect();
        listed.further_places.insert(node, others);
        Ok(())
    }

    fn report(&mut self, kind: finding::FindingKind, node: Node, cause: String) {
        self.findings
            .push(self.mets.document.finding(kind, node, cause));
    }

    /// The file that an element stands for, which is added if it is new. `None` if it is missing or never public.
    fn file_of(
        &mut self,
        listed: &mut FileSec<'a>,
        node: Node<'a>,
    ) -> Result<Option<FileIndex>, Finding> {
        let facts = listed.objects.of_file(self.mets, node);
        let Some((path, is_local)) =
            listed.locate(self.mets, self.layout, node, &facts, self.findings)?
        else {
            let href = node
                .child("FLocat")
                .and_then(Element::href)
                .unwrap_or_default();
            let is_image = media_type::of(href, node.attr("MIMETYPE"), true).starts_with("image/");
            if is_image && !is_never_public(node) {
                listed
                    .missing_images
                    .insert(node.attr("ID").unwrap_or_default());
            }
            return Ok(None);
        };
        if is_never_public(node) || listed.private_paths.contains(&path) {
            return Ok(None);
        }
        if let Some(&index) = self.by_path.get(&path) {
            // Of two dates for one file, the one that Recent closes counts.
            let file = &mut listed.files[index];
            file.created = file.created.min(created(node).map(|time| time.date()));
            // A page's image may be listed beforehand as the work's thumbnail.
            if file.is_thumbnail() {
                file.group = group_of(node);
                listed.nodes[index] = node;
            }
            return Ok(Some(index));
        }

        let stated = StatedFixity::new(node, &facts);
        let file = self.describe(node, &path, is_local, facts)?;
        if file
            .size()
            .zip(stated.size)
            .is_some_and(|(actual, stated)| actual < stated)
        {
            listed.short = Some(path.clone());
        }
        let index = listed.files.next_key();
        self.by_path.insert(path, index);
        listed.files.push(file);
        listed.stated.push(stated);
        listed.nodes.push(node);
        Ok(Some(index))
    }

    fn describe(
        &mut self,
        node: Node<'a>,
        path: &str,
        is_local: bool,
        facts: FileFacts,
    ) -> Result<File, Finding> {
        let package = self.layout.package;
        if self.bag.is_some_and(|bag| facts.disagrees_with(bag, path)) {
            let cause = format!("the PREMIS digest of {path} is not the manifest's");
            self.report(finding::PREMIS_DIGEST, node, cause);
        }
        let stated_type = node.attr("MIMETYPE").or(facts.media_type.as_deref());
        let member = if is_local {
            package.files().get(path).cloned()
        } else {
            None
        };

        let urls = node
            .all("FLocat")
            .filter_map(Element::href)
            .filter_map(links::web_url);
        let mut file = File {
            path: path.to_owned(),
            media_type: media_type::of(path, stated_type, is_local),
            member,
            digest: self
                .bag
                .and_then(|bag| bag.digest(path))
                .map(|(algorithm, digest)| TypedValue::new(Some(algorithm), digest)),
            created: created(node).map(|time| time.date()),
            group: group_of(node),
            other_urls: urls.filter(|url| url != path).collect(),
            format: facts.format,
            pronom: facts.pronom,
            ..File::default()
        };
        if package.is_salvage {
            return Ok(file);
        }
        match inspect(&mut file, self.mets, package, self.findings) {
            Ok(()) => {}
            Err(error) if archive::is_offline(&error) => {
                self.findings.push(finding::FILE_OFFLINE.at(path, error))
            }
            Err(error) => return Err(package.failure(path, &error)),
        }
        Ok(file)
    }
}

/// Looks at the first bytes of images and of what may be text.
fn inspect(
    file: &mut File,
    mets: &Mets,
    package: &Package,
    findings: &mut Vec<Finding>,
) -> io::Result<()> {
    // Repositories store files under numbers.
    let is_nameless = file.media_type == media_type::UNKNOWN
        && paths::extension(paths::name(&file.path)).is_empty();
    if is_nameless
        && file.member.is_some()
        && !mets.is_dla
        && let Some(found) = picture::media_type_of(&package.head(&file.path, 256)?)
    {
        file.media_type = found.into();
    }
    let group = xml::keyword(&file.group);
    let is_xml = file.media_type.ends_with("xml") && !file.media_type.starts_with("image/");
    match &file.member {
        None => {
            file.text = (is_xml && (group == "fulltext" || group.contains("alto")))
                .then_some(TextFormat::Alto)
        }
        Some(member)
            if file.is_image()
                && dla_kind(&group).is_none_or(|kind| kind == RepresentationKind::Screenshot) =>
        {
            match package.measure(member)? {
                Ok(scans) => {
                    if let Some(first) = scans.first() {
                        file.pixels = Some(first.size);
                        file.dpi = first.dpi;
                        file.rotation = first.rotation;
                    }
                    file.further_images = scans.iter().skip(1).map(|scan| scan.size).collect();
                }
                Err(cause) => findings.push(finding::IMAGE_UNREADABLE.at(&file.path, cause)),
            }
        }
        Some(member) if file.is_audio() || file.is_video() => {
            file.seconds = package.playing_time(member)?;
        }
        Some(_) if mets.is_dla => {}
        Some(_) if crate::read::text::may_be_marked_up(file) => {
            file.text = crate::read::text::format_of(file, package, findings)?
        }
        Some(_) if crate::read::text::may_be_plain(file) => file.text = Some(TextFormat::Plain),
        Some(_) => {}
    }
    Ok(())
}

impl<'a> FileSec<'a> {
    /// The elements of the other files that lie at this one's further places.
    pub fn at_further_places(&self, file: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let indexes = self.further_places.get(&file).into_iter().flatten();
        indexes.map(|index| self.nodes[*index])
    }

    /// A file's path or URL, and whether it is in the package. A local copy wins.
    fn locate(
        &mut self,
        mets: &Mets,
        layout: &PackageLayout,
        node: Node,
        facts: &FileFacts,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<(String, bool)>, Finding> {
        let mut hrefs: Vec<_> = node.all("FLocat").filter_map(Element::href).collect();
        if hrefs.is_empty() {
            hrefs.extend(facts.location.as_deref());
        }
        let mut remote = None;
        let mut fault = None;
        for href in hrefs {
            match layout.locate(href)? {
                Location::Local(path) => return Ok(Some((path, true))),
                Location::Remote(url) => remote = remote.or(Some((url, false))),
                Location::Outside => {
                    fault = Some((
                        finding::PATH_ESCAPES,
                        href,
                        "leads out of the package, through a link or into another package",
                    ))
                }
                Location::Offline => {
                    fault = Some((
                        finding::FILE_OFFLINE,
                        href,
                        "lies in a cold storage class, and may be another package",
                    ))
                }
                Location::Damaged => {
                    fault = Some((
                        finding::FILE_DAMAGED,
                        href,
                        "is a container that is damaged or cut off",
                    ))
                }
                Location::Missing => {
                    fault = Some((finding::FILE_MISSING, href, "is not in the package"))
                }
                Location::Unusable => {
                    fault = Some((
                        finding::VALUE_DROPPED,
                        href,
                        "is neither a path nor a public http URL",
                    ))
                }
            }
        }
        if remote.is_none()
            && let Some((kind, href, cause)) = fault
        {
            if kind.code == finding::FILE_MISSING.code {
                self.missing.get_or_insert_with(|| href.into());
            }
            findings.push(
                mets.document
                    .finding(kind, node, format!("the file {href:?} {cause}")),
            );
        }
        Ok(remote)
    }

    /// The files that a div points to, each once.
    pub fn of_div(&self, div: Node<'a>) -> Vec<FileIndex> {
        let mut seen = HashSet::new();
        file_ids(div)
            .filter_map(|(_, id)| self.by_id.get(id))
            .flatten()
            .copied()
            .filter(|index| seen.insert(*index))
            .collect()
    }

    /// The file that a `file` element stands for, unless it is missing.
    pub fn index_of(&self, file: Node<'a>) -> Option<FileIndex> {
        self.by_node.get(&file).copied()
    }

    /// The files that the ID of a file or a group stands for.
    pub fn by_id(&self, id: &str) -> &[FileIndex] {
        self.by_id.get(id).map_or(&[], Vec::as_slice)
    }

    /// Whether a `file` element stands for an image that the package does not have.
    pub fn lacks_image(&self, file: Node<'a>) -> bool {
        file.attr("ID")
            .is_some_and(|id| self.missing_images.contains(id))
    }

    /// Whether a div points at an image that the package lists but does not have.
    pub fn is_missing_image(&self, div: Node<'a>) -> bool {
        file_ids(div).any(|(_, id)| self.missing_images.contains(id))
    }

    /// What a file has in common with the other files of its page: a GROUPID, or its name without the ending.
    pub fn twin_keys(&self, index: FileIndex) -> impl Iterator<Item = TwinKey<'_>> {
        let group = self.nodes[index].attr("GROUPID").map(TwinKey::Group);
        let file = &self.files[index];
        // The last part of a URL is often the same for all files, as IIIF's `default.jpg` is.
        let stem = if file.member.is_some() {
            paths::name(stem(&file.path))
        } else {
            &file.path
        };
        group.into_iter().chain([TwinKey::Stem(stem)])
    }

    fn note_nested_files(&mut self, mets: &Mets<'a>) {
        for outer in mets
            .files
            .iter()
            .filter(|file| file.child("file").is_some())
        {
            let Some(index) = self.index_of(*outer) else {
                continue;
            };
            let inner: Runs<FileIndex> = outer
                .find_all("file")
                .skip(1)
                .filter_map(|file| self.index_of(file))
                .collect();
            self.files[index].nested = Runs::union([&self.files[index].nested, &inner]);
        }
    }

    /// Whether the METS says that a file is about the work or its parts, by an `mdRef` or by its group.
    pub fn is_metadata(&self, index: FileIndex) -> bool {
        let is_metadata_group = |node: Node| {
            let group = node.keyword("USE");
            group.contains("metadat") || group == "documentation"
        };
        self.referenced.contains(&self.files[index].path)
            || self.nodes[index].ancestors().any(is_metadata_group)
    }

    pub fn knows(&self, id: &str) -> bool {
        self.by_id.contains_key(id)
    }

    /// Why a folder looks half-copied. A container that reads to its end was copied whole.
    pub fn shortfall(&self, mets: &Mets, package: &Package, bag: Option<&Bag>) -> Option<Finding> {
        if package.is_container() || package.loose.is_some() {
            return None;
        }
        let short = || {
            self.short
                .as_ref()
                .map(|path| format!("{path} is shorter than the METS says"))
        };
        let missing = || {
            self.missing
                .as_ref()
                .map(|href| format!("{href} has not arrived"))
        };
        let cause = match bag {
            // A METS file in `data` may have arrived before its bag's tag files.
            None if mets.is_dla || package.names[0] == "data" => missing().or_else(short),
            None => None,
            Some(_) if !package.files().contains_key("bagit.txt") => {
                Some("bagit.txt has not arrived".into())
            }
            Some(bag) if bag.manifests.is_empty() => missing().or_else(short),
            Some(bag) => match (first_absent_payload(bag), bag.oxum(package)) {
                (Some(path), _) => Some(format!("{path} has not arrived")),
                (None, Some(((stated, _), (actual, _)))) if bag.fetched.is_empty() => (actual
                    < stated)
                    .then(|| format!("only {actual} of {stated} bytes have arrived")),
                (None, _) => short(),
            },
        };
        cause.map(|cause| finding::INCOMPLETE.at(&package.names[0], cause))
    }
}

/// Files that `fetch.txt` lists are absent by design.
fn first_absent_payload(bag: &Bag) -> Option<&String> {
    let absent = bag
        .findings
        .iter()
        .filter(|found| found.is(&finding::BAG_FILE_ABSENT));
    absent
        .map(|found| &found.file)
        .find(|path| path.starts_with("data/") && !bag.fetched.contains(*path))
}
