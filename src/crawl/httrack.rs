//! Mirrors: folders of files as HTTrack or wget saves them. HTTrack's `hts-cache/new.txt` says which URL each was.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Read};

use chrono::{NaiveDateTime, NaiveTime};
use url::Url;

use super::address;
use super::capture::{Block, Capture, Content, MirrorLocation, Role};
use super::http::Head;
use super::httrack_cache::Redirects;
use super::index::CrawlIndexWriter;
use super::synopsis::Synopsis;
use crate::archive::{Span, is_damage, paths};
use crate::base::clock::{DAY, Time};
use crate::base::{limits, links, text};
use crate::work::media_type;

pub const LOGS: [&str; 2] = ["hts-log.txt", "hts-cache/doit.log"];
/// HTTrack puts these beside the hosts' folders.
const FRONT_PAGE: &[&str] = &[
    "index.html",
    "backblue.gif",
    "fade.gif",
    "external.html",
    "external.gif",
];
/// Stands in for the host of a mirror that names none (RFC 6761).
const NO_HOST: &str = "crawl.invalid";

/// A folder of saved files.
pub struct SiteMirror {
    /// By their paths below the folder that holds `hts-cache`.
    pub files: BTreeMap<String, MirrorLocation>,
    /// The text of HTTrack's list, if there is one.
    pub list: Option<String>,
    pub redirects: Redirects,
    pub began: Time,
    /// The crawl's file, in which a packed mirror lies.
    pub container: Span,
}

/// What a mirror holds besides its captures.
pub struct LeftOut {
    /// All that the list names. HTTrack's cache has their answers, even where the mirror has no file.
    pub urls: Vec<String>,
    pub has_other_files: bool,
}

/// From "launched on Fri, 02 Feb 2018 15:27:21". The log names no zone, so it is taken for UTC.
pub fn launch_time(log: &str) -> Option<Time> {
    let after_on = log.split(" on ").skip(1);
    let mut times = after_on
        .filter_map(|rest| NaiveDateTime::parse_and_remainder(rest, "%a, %d %b %Y %H:%M:%S").ok());
    times.next().map(|(time, _)| time.and_utc().timestamp())
}

/// What the list says of one saved file.
struct Entry {
    url: Url,
    status: u16,
    time_of_day: Option<Time>,
    media_type: Option<String>,
    /// Perhaps from the root of the crawler's disk.
    local_path: String,
}

fn entry(line: &str) -> Option<Entry> {
    let [time, _, _, status, _, media_type, _, url, local_path, ..] =
        line.split('\t').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let status = match status.parse().ok()? {
        200 | 206 | 304 => 200,
        redirect @ (301..=303 | 307 | 308) => redirect,
        _ => return None,
    };
    let time_of_day = NaiveTime::parse_from_str(time, "%H:%M:%S").ok();
    Some(Entry {
        url: address::parse(url)?,
        status,
        time_of_day: time_of_day.map(|time| (time - NaiveTime::MIN).num_seconds()),
        media_type: Some(media_type.to_owned()).filter(|stated| stated.contains('/')),
        local_path: address::unescape(local_path).replace('\\', "/"),
    })
}

fn url_in_line(line: &str) -> Option<&str> {
    line.split('\t').nth(7)
}

fn is_page(path: &str) -> bool {
    matches!(paths::extension(path).as_str(), "html" | "htm")
}

/// The crawler's own files may hold passwords and cookies.
fn is_crawlers_own(path: &str) -> bool {
    path.split('/').any(|name| name.starts_with("hts-"))
        || paths::name(path) == "cookies.txt"
        || paths::is_stray(path)
}

/// A path, and then what is left of it without its first folder, without its first two, and so on.
fn endings(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(path.split_once('/')?.1))
}

fn top_folder(path: &str) -> Option<&str> {
    Some(path.split_once('/')?.0)
}

/// The path from the first folder on that is named like a host.
fn from_host(path: &str) -> Option<&str> {
    endings(path).find(|ending| top_folder(ending).is_some_and(|top| top.contains('.')))
}

/// Links between a mirror's files go by their paths, whose first folder is a host.
fn local_urls(local_path: &str) -> Vec<Url> {
    let folder = local_path
        .strip_suffix("/index.html")
        .or_else(|| local_path.strip_suffix("/index.htm"));
    let spellings = [
        Some(local_path.to_owned()),
        folder.map(|folder| format!("{folder}/")),
    ];
    spellings
        .into_iter()
        .flatten()
        .filter_map(|path| address::parse(&links::encode_path(&path).to_string()))
        .collect()
}

/// Every URL on `host` that a file may have been saved from. Without a list, nothing says which folder is a host,
/// and wget writes a query into the file's name.
pub fn possible_urls(local_path: &str, host: &str) -> Vec<Url> {
    let path = local_path
        .trim_start_matches(NO_HOST)
        .trim_start_matches('/');
    let spellings =
        endings(path).flat_map(|ending| [ending.to_owned(), format!("{host}/{ending}")]);
    let mut urls = Vec::new();
    for written in spellings {
        urls.extend(local_urls(&written));
        // On Windows, wget writes `@` for `?`. It may also add `.html`.
        if let Some((page, query)) = written.split_once(['?', '@']) {
            let page = links::encode_path(page);
            let queries = [Some(query), query.strip_suffix(".html")];
            for query in queries.into_iter().flatten() {
                urls.extend(address::parse(&format!("{page}?{query}")));
            }
        }
    }
    urls
}

fn redirect(entry: &Entry, time: Time, target: &Url) -> Capture {
    Capture {
        url: entry.url.to_string(),
        time,
        status: entry.status,
        location: Some(target.to_string()),
        content: Content::Resource {
            block: Block::EMPTY,
            media_type: None,
        },
        role: Role::Whole,
        segment: None,
        synopsis: Synopsis::default(),
    }
}

impl SiteMirror {
    /// `None` for a file that is loose, large or damaged. Damage shows when the file is replayed.
    fn bytes_of(
        &self,
        home: &MirrorLocation,
        index: &mut CrawlIndexWriter,
    ) -> io::Result<Option<Vec<u8>>> {
        let MirrorLocation::Packed(block) = home else {
            return Ok(None);
        };
        if block.length > limits::CAPTURE_READ_BYTES {
            return Ok(None);
        }
        let holder = if block.is_copy {
            index.written_from(0)?
        } else {
            self.container.clone()
        };
        let mut bytes = Vec::new();
        match block.open(&holder)?.read_to_end(&mut bytes) {
            Ok(_) => Ok(Some(bytes)),
            Err(error) if is_damage(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn capture_of(
        &self,
        url: &Url,
        time: Time,
        local_path: &str,
        stated_type: Option<String>,
        index: &mut CrawlIndexWriter,
    ) -> io::Result<Capture> {
        let home = &self.files[local_path];
        let head = Head::bare(
            stated_type
                .as_deref()
                .or(media_type::on_the_web(local_path)),
        );
        let mut synopsis = Synopsis::of_head(&head, url, None);
        if let Some(bytes) = self.bytes_of(home, index)? {
            synopsis.complete(&head, bytes, true);
        }
        Ok(Capture {
            url: url.to_string(),
            time,
            status: 200,
            location: None,
            content: Content::Mirrored {
                home: home.clone(),
                local_path: local_path.to_owned(),
                media_type: stated_type,
            },
            role: Role::Whole,
            segment: None,
            synopsis,
        })
    }

    /// Returns what the mirror holds, or may hold, besides its captures.
    pub fn write(mut self, index: &mut CrawlIndexWriter) -> io::Result<LeftOut> {
        let mut left_out = LeftOut {
            has_other_files: self
                .files
                .keys()
                .any(|path| path.starts_with("hts-cache/old.")),
            urls: Vec::new(),
        };
        self.files.retain(|path, _| !is_crawlers_own(path));
        let unlisted_before;
        match self.list.take() {
            Some(list) => {
                left_out.urls = list
                    .lines()
                    .filter_map(url_in_line)
                    .map(str::to_owned)
                    .collect();
                let sites = self.write_listed(&list, index)?;
                self.files.retain(|path, _| !text::listed(FRONT_PAGE, path));
                unlisted_before = self.files.len();
                self.keep_folders_of_sites(&sites);
            }
            None => {
                unlisted_before = self.files.len();
                self.begin_paths_with_hosts();
            }
        }
        left_out.has_other_files |= self.files.len() < unlisted_before;
        let mut rest = Vec::from_iter(self.files.keys());
        rest.sort_by_key(|path| {
            let is_index = paths::name(path).starts_with("index.");
            (path.starts_with(NO_HOST), paths::depth(path), !is_index)
        });
        for local_path in rest {
            let urls = local_urls(local_path);
            if let Some(url) = urls.last() {
                let capture = self.capture_of(url, self.began, local_path, None, index)?;
                index.add(&capture, &urls, None)?;
            }
        }
        Ok(left_out)
    }

    /// Other folders beside the mirror, such as one of screenshots, are no part of the site.
    fn keep_folders_of_sites(&mut self, sites: &HashSet<String>) {
        self.files.retain(|path, _| match top_folder(path) {
            Some(top) if sites.is_empty() => top.contains('.'),
            Some(top) => sites.contains(top),
            None => false,
        });
    }

    /// Takes the files that the list names out of `files`. Returns the folders in which they lay.
    fn write_listed(
        &mut self,
        list: &str,
        index: &mut CrawlIndexWriter,
    ) -> io::Result<HashSet<String>> {
        let mut time = self.began;
        let mut used = Vec::new();
        for entry in list.lines().filter_map(entry) {
            // The list has no days. Its lines are in order, give or take a slow download.
            if let Some(own) = entry.time_of_day {
                time += (own - time + DAY / 24).rem_euclid(DAY) - DAY / 24;
            }
            if entry.status != 200
                && let Some(target) = self.redirects.get(&entry.url)
            {
                let capture = redirect(&entry, time, target);
                index.add(&capture, std::slice::from_ref(&entry.url), None)?;
                continue;
            }
            // For a redirect, HTTrack may have saved a page that leads on.
            let saved = endings(&entry.local_path).find(|ending| self.files.contains_key(*ending));
            let Some(local_path) = saved else {
                continue;
            };
            let capture = self.capture_of(&entry.url, time, local_path, entry.media_type, index)?;
            let mut urls = local_urls(local_path);
            urls.truncate(1);
            urls.push(entry.url);
            index.add(&capture, &urls, None)?;
            used.push(local_path.to_owned());
        }
        for path in &used {
            self.files.remove(path);
        }
        let folders = used.iter().filter_map(|path| top_folder(path));
        Ok(folders.map(str::to_owned).collect())
    }

    /// Drops the folders above the first that is named like a host, such as `backup/www.a.example/index.html`. A script's
    /// folder may be named so too, so most pages must have one. Without any page, the files are no mirror.
    fn begin_paths_with_hosts(&mut self) {
        let files = std::mem::take(&mut self.files);
        let pages = Vec::from_iter(files.keys().filter(|path| is_page(path)));
        if pages.is_empty() {
            return;
        }
        let below_hosts = pages
            .iter()
            .filter(|path| from_host(path).is_some())
            .count();
        let has_front_page = files.contains_key("index.html");
        let elsewhere = pages.len() - below_hosts - usize::from(has_front_page);
        let is_by_hosts = below_hosts > elsewhere;
        for (path, home) in files {
            let renamed = match from_host(&path) {
                Some(below_host) if is_by_hosts => below_host.to_owned(),
                None if is_by_hosts && text::listed(FRONT_PAGE, &path) => continue,
                _ => format!("{NO_HOST}/{path}"),
            };
            self.files.insert(renamed, home);
        }
    }
}
