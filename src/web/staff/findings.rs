//! The staff's list of all findings: filtered, in pages, and as CSV.

use actix_web::http::header;
use actix_web::web::Data;
use askama::Template;
use bytes::Bytes;
use futures_util::StreamExt;
use serde::Deserialize;

use crate::base::finding::Finding;
use crate::catalogue::{self, Session};
use crate::sync::status::{self, Status};
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::body::Body;
use crate::web::http::reply::Reply;
use crate::web::pages::Frame;
use crate::workers;

const PAGE_SIZE: usize = 100;
const LEVELS: [&str; 3] = ["error", "warning", "note"];
const COLUMNS: [&str; 10] = [
    "id", "title", "state", "package", "level", "code", "file", "line", "cause", "remedy",
];
const PIECE_BYTES: usize = 64 * 1024;

/// Which findings are wanted. An empty field lets all through.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Filter {
    code: String,
    level: String,
    /// Text in the ID, title, package, file or cause.
    q: String,
    #[serde(deserialize_with = "if_number")]
    page: Option<usize>,
}

impl Filter {
    fn each(
        &self,
        app: &App,
        session: &mut Session,
        mut take: impl FnMut(&Status, &Finding),
    ) -> catalogue::Result<()> {
        let wanted = self.q.trim().to_lowercase();
        status::each(
            session,
            &app.config().policy,
            app.gateway.clock.now(),
            |status| {
                for finding in &status.findings {
                    let texts = [
                        &status.id,
                        &status.title,
                        &status.package,
                        &finding.file,
                        &finding.cause,
                    ];
                    if (self.code.is_empty() || self.code.trim() == finding.code)
                        && (self.level.is_empty() || self.level == finding.level.to_string())
                        && (wanted.is_empty()
                            || texts
                                .iter()
                                .any(|text| text.to_lowercase().contains(&wanted)))
                    {
                        take(&status, finding);
                    }
                }
            },
        )
    }

    fn query(&self) -> String {
        let given = [("code", &self.code), ("level", &self.level), ("q", &self.q)];
        url::form_urlencoded::Serializer::new(String::new())
            .extend_pairs(given)
            .finish()
    }
}

struct Row {
    id: String,
    title: String,
    package: String,
    finding: Finding,
}

#[derive(Template)]
#[template(path = "findings.html")]
struct Page<'a> {
    frame: &'a Frame,
    filter: &'a Filter,
    rows: Vec<Row>,
    count: usize,
    page: usize,
    pages: usize,
}

pub async fn list(
    app: Data<App>,
    frame: Frame,
    Arguments(filter): Arguments<Filter>,
) -> Result<Reply, Error> {
    let listed = workers::run(move |blocking| {
        let page = filter.page.unwrap_or(1).max(1);
        let mut rows = Vec::new();
        let mut count = 0;
        filter.each(
            &app,
            &mut *app.gateway.session(blocking)?,
            |Status {
                 id, title, package, ..
             },
             finding| {
                if count / PAGE_SIZE + 1 == page {
                    rows.push(Row {
                        id: id.clone(),
                        title: title.clone(),
                        package: package.clone(),
                        finding: finding.clone(),
                    });
                }
                count += 1;
            },
        )?;
        let frame = frame.for_staff();
        frame.render(&Page {
            frame: &frame,
            filter: &filter,
            rows,
            count,
            page,
            pages: count.div_ceil(PAGE_SIZE),
        })
    });
    listed.await
}

/// RFC 4180. A spreadsheet runs a cell that begins like a formula, and in German it also begins one at a semicolon.
fn cell(text: &str) -> String {
    let is_formula = |part: &str| {
        part.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"')
            .starts_with(['=', '+', '-', '@'])
    };
    let inert = |part: &str| format!("{}{part}", if is_formula(part) { "'" } else { "" });
    format!(
        "\"{}\"",
        text.split_inclusive([';', '\t', '\n', '\r'])
            .map(inert)
            .collect::<String>()
            .replace('"', "\"\"")
    )
}

fn line(cells: [&str; COLUMNS.len()]) -> String {
    cells.map(cell).join(",") + "\r\n"
}

/// Sent as it is read, since a large archive may have millions of lines.
pub async fn csv(app: Data<App>, Arguments(filter): Arguments<Filter>) -> Reply {
    let (sender, mut receiver) = tokio::sync::mpsc::channel(2);
    workers::run(move |blocking| {
        // Excel takes a file for UTF-8 only by this mark.
        let mut piece = format!("\u{feff}{}", line(COLUMNS));
        let write = |status: &Status, finding: &Finding| {
            let level = finding.level.to_string();
            let number = finding
                .line
                .map(|line| line.to_string())
                .unwrap_or_default();
            let Finding {
                code,
                file,
                cause,
                remedy,
                ..
            } = finding;
            piece += &line([
                &status.id,
                &status.title,
                status.state.word(),
                &status.package,
                &level,
                code,
                file,
                &number,
                cause,
                remedy,
            ]);
            if piece.len() >= PIECE_BYTES {
                let _ = sender.blocking_send(Ok(Bytes::from(std::mem::take(&mut piece))));
            }
        };
        let outcome = app
            .gateway
            .own_session(blocking)
            .and_then(|mut session| filter.each(&app, &mut session, write));
        // An error breaks the download off, so that half a list does not pass for the whole.
        let _ = sender.blocking_send(
            outcome
                .map(|()| piece.into())
                .map_err(std::io::Error::other),
        );
    });
    let body = Body::Stream(
        futures_util::stream::poll_fn(move |context| receiver.poll_recv(context)).boxed(),
    );
    Reply::new("text/csv; charset=utf-8; header=present", body).header(
        header::CONTENT_DISPOSITION,
        "attachment; filename=findings.csv",
    )
}
