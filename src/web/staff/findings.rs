//! The staff's list of all findings: filtered, in pages, and as CSV.

use actix_web::web::Data;
use askama::Template;
use serde::Deserialize;

use super::desk::Desk;
use super::table;
use crate::base::csv::Separator;
use crate::base::finding::{Finding, Level};
use crate::catalogue::{self, Session};
use crate::sync::status::{self, Status};
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::Frame;
use crate::workers;

const PAGE_SIZE: usize = 100;
const LEVELS: [Level; 3] = [Level::Error, Level::Warning, Level::Note];
const COLUMNS: [&str; 10] = [
    "id", "title", "state", "package", "level", "code", "file", "line", "cause", "remedy",
];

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
#[template(path = "desk_findings.html")]
struct Page<'a> {
    frame: &'a Frame,
    filter: &'a Filter,
    rows: Vec<Row>,
    count: usize,
    page: usize,
    pages: usize,
}

pub async fn list(
    Desk { app, frame, .. }: Desk,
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

pub async fn csv(app: Data<App>, Arguments(filter): Arguments<Filter>) -> Reply {
    table::download("findings.csv", Separator::Comma, move |blocking, table| {
        table.add(&COLUMNS);
        let mut session = app.gateway.own_session(blocking)?;
        filter.each(&app, &mut session, |status, finding| {
            let line = finding.line.map(|line| line.to_string());
            table.add(&[
                &status.id,
                &status.title,
                status.state.word(),
                &status.package,
                &finding.level.to_string(),
                &finding.code,
                &finding.file,
                &line.unwrap_or_default(),
                &finding.cause,
                &finding.remedy,
            ]);
        })
    })
}
