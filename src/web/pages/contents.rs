//! What a container holds, as a folding tree. A page shows a few hundred entries, and links to the rest by folder.

use actix_web::web::Path;
use askama::Template;
use serde::Deserialize;

use super::frame::Frame;
use crate::access::OpenFile;
use crate::archive::paths;
use crate::base::links::{self, WorkLinks};
use crate::base::messages::Language;
use crate::web::admission::admitted::OpenedWork;
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::api::files::FilePath;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::workers;

const ROWS: usize = 1000;
const DEEPEST: usize = 12;

enum Row {
    Open {
        name: String,
        count: String,
    },
    Close,
    File {
        name: String,
        size: String,
    },
    Link {
        name: String,
        count: String,
        url: String,
    },
}

/// A container's entries, as rows of nested lists.
#[derive(Template)]
#[template(path = "tree.html")]
pub struct Tree {
    rows: Vec<Row>,
}

struct Builder {
    url: String,
    language: Language,
    rows: Vec<Row>,
    room: usize,
}

impl Builder {
    /// `entries` are all below `folder`, which is empty or ends in a slash. Sorted paths keep each folder together.
    fn fill(&mut self, entries: &[(String, u64)], folder: &str, from: usize, depth: usize) {
        let mut at = from;
        while let Some((path, size)) = entries.get(at) {
            let link = |folder: &str| format!("{}?folder={}", self.url, links::encode(folder));
            if self.room == 0 {
                let name = self.language.text("landing-more").into();
                let count = self
                    .language
                    .count("landing-file-count", entries.len() - at);
                return self.rows.push(Row::Link {
                    name,
                    count,
                    url: format!("{}&from={at}", link(folder)),
                });
            }
            let Some((name, _)) = path[folder.len()..].split_once('/') else {
                self.rows.push(Row::File {
                    name: path[folder.len()..].into(),
                    size: self.language.size(*size),
                });
                at += 1;
                self.room -= 1;
                continue;
            };
            let inner = format!("{folder}{name}/");
            let inside = &entries
                [at..at + entries[at..].partition_point(|(path, _)| path.starts_with(&inner))];
            let name = name.to_owned();
            let count = self.language.count("landing-file-count", inside.len());
            let url = link(&inner);
            self.room -= 1;
            if inside.len() * 2 <= self.room && depth < DEEPEST {
                self.rows.push(Row::Open { name, count });
                self.fill(inside, &inner, 0, depth + 1);
                self.rows.push(Row::Close);
            } else {
                self.rows.push(Row::Link { name, count, url });
            }
            at += inside.len();
        }
    }
}

impl Tree {
    /// At most about `room` rows, from the entry number `from` in `folder`.
    pub fn new(
        file: &OpenFile,
        links: &WorkLinks,
        language: Language,
        folder: &str,
        from: usize,
        room: usize,
    ) -> Self {
        let below = &file.contents[file
            .contents
            .partition_point(|(path, _)| path.as_str() < folder)..];
        let url = links.to(&format!("contents/{}", links::encode_path(&file.path)));
        let mut builder = Builder {
            url,
            language,
            rows: Vec::new(),
            room,
        };
        builder.fill(
            &below[..below.partition_point(|(path, _)| path.starts_with(folder))],
            folder,
            from,
            0,
        );
        Self { rows: builder.rows }
    }
}

#[derive(Template)]
#[template(path = "contents.html")]
struct Page<'a> {
    frame: &'a Frame,
    landing: String,
    title: String,
    container: &'a str,
    /// Each folder on the way here, and its path.
    trail: Vec<(&'a str, String)>,
    tree: Tree,
}

#[derive(Deserialize)]
pub struct ContentsArguments {
    #[serde(default)]
    folder: String,
    #[serde(default, deserialize_with = "if_number")]
    from: Option<usize>,
}

pub async fn contents(
    work: OpenedWork,
    path: Path<FilePath>,
    frame: Frame,
    Arguments(place): Arguments<ContentsArguments>,
) -> Result<Reply, Error> {
    let file = work.file(&path.path)?;
    let frame = frame.showing(&work.admission);
    workers::run(move |_| render(&work, &file, &frame, &place)).await
}

fn render(
    work: &OpenedWork,
    file: &OpenFile,
    frame: &Frame,
    ContentsArguments { folder, from }: &ContentsArguments,
) -> Result<Reply, Error> {
    let links = work.paths();
    let tree = Tree::new(
        file,
        &links,
        frame.language,
        folder,
        from.unwrap_or(0),
        ROWS,
    );
    if tree.rows.is_empty() {
        return Err(Error::NotFound);
    }
    let trail = folder
        .match_indices('/')
        .map(|(end, _)| {
            (
                paths::name(&folder[..end]),
                links::encode(&folder[..=end]).to_string(),
            )
        })
        .collect();
    let title = work.view.description().title.heading();
    let container = paths::name(&file.path);
    Ok(frame
        .render(&Page {
            frame,
            landing: links.landing,
            title,
            container,
            trail,
            tree,
        })?
        .to(file))
}
