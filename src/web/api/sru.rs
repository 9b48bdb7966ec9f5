//! The DFG-Viewer's search within a work: SRU 1.2, with one record for each page that has all the words.

use serde::Deserialize;

use crate::access::View;
use crate::delivery::{PageHits, SearchResult};
use crate::formats::viewer::{self, Numbering};
use crate::formats::xml::{DECLARATION, Xml};
use crate::search::{self, TextQuery};
use crate::web::admission::admitted::OpenedWork;
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::error::Error;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::{Reply, XML};
use crate::workers;

const MOST_RECORDS: usize = 100;
const MOST_HITS: usize = 50;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SruArguments {
    query: Option<String>,
    #[serde(default, deserialize_with = "if_number")]
    start_record: Option<usize>,
    #[serde(default, deserialize_with = "if_number")]
    maximum_records: Option<usize>,
}

pub async fn search(
    work: OpenedWork,
    Arguments(search): Arguments<SruArguments>,
) -> Result<Reply, Error> {
    // The viewer's server asks, and keeps the answers, so only what is open to all is searched.
    if !work.view.barriers().is_open() {
        return Err(work.closed());
    }
    let view = work.view.to_public();
    let record = work.record_of(&view);
    if !record.is_searchable() {
        return Err(Error::NotFound);
    }
    let query = TextQuery::of_beginnings(search.query.as_deref().unwrap_or_default());
    let skipped = search.start_record.unwrap_or(1).saturating_sub(1);
    let wanted =
        skipped..skipped.saturating_add(search.maximum_records.unwrap_or(10).min(MOST_RECORDS));
    let found = work
        .delivery()
        .for_page()
        .find(&view, &query, |_| wanted)
        .await?;
    let mets = viewer::mets_url(&record.links, None);
    let xml = workers::run(move |_| response(&view, &found, skipped, &query, &mets)).await;
    Ok(Reply::document(XML, xml).to(Recipients::Everyone))
}

fn response(
    view: &View,
    found: &SearchResult,
    skipped: usize,
    query: &TextQuery,
    mets: &str,
) -> String {
    const NAMESPACES: &[(&str, &str)] = &[
        ("xmlns:srw", "http://www.loc.gov/zing/srw/"),
        ("xmlns:dv", "http://dfg-viewer.de/"),
    ];
    let numbering = Numbering::of(view);
    let mut xml = Xml {
        text: DECLARATION.into(),
    };
    xml.parent("srw:searchRetrieveResponse", NAMESPACES, |xml| {
        xml.leaf("srw:version", &[], "1.2");
        xml.leaf("srw:numberOfRecords", &[], &found.counts.len().to_string());
        xml.parent("srw:records", &[], |xml| {
            for shown in &found.shown {
                xml.parent("srw:record", &[], |xml| {
                    xml.leaf("srw:recordSchema", &[], "dfg-viewer/page");
                    xml.leaf("srw:recordPacking", &[], "xml");
                    xml.parent("srw:recordData", &[], |xml| {
                        page(xml, view, &numbering, shown, mets)
                    });
                });
            }
        });
        let next = skipped.saturating_add(found.shown.len());
        xml.leaves(
            "srw:nextRecordPosition",
            &[],
            (next < found.counts.len()).then(|| (next + 1).to_string()),
        );
        if query.is_empty() {
            xml.parent("srw:diagnostics", &[], |xml| {
                xml.parent(
                    "diagnostic",
                    &[("xmlns", "http://www.loc.gov/zing/srw/diagnostic/")],
                    |xml| {
                        xml.leaf("uri", &[], "info:srw/diagnostic/1/7");
                        xml.leaf("details", &[], "query");
                    },
                );
            });
        }
    });
    xml.text
}

fn page(
    xml: &mut Xml,
    view: &View,
    numbering: &Numbering,
    PageHits { number, text, hits }: &PageHits,
    mets: &str,
) {
    let size = text.size_beside(view.page(*number).and_then(|page| page.image_size()));
    let id = numbering.in_viewer(*number).to_string();
    let width = size.width.to_string();
    let height = size.height.to_string();
    let places = hits
        .iter()
        .flat_map(|hit| text.areas(hit).into_iter().map(move |area| (hit, area)));
    xml.parent(
        "dv:page",
        &[("id", &id), ("width", &width), ("height", &height)],
        |xml| {
            xml.empty("dv:parent", &[("url", mets)]);
            for (hit, area) in places.take(MOST_HITS) {
                let [left, top, right, bottom] =
                    [area.left, area.top, area.right, area.bottom].map(|at| at.to_string());
                let [before, words, after] = search::around(&text.text, hit);
                xml.parent(
                    "dv:fulltexthit",
                    &[("x1", &left), ("y1", &top), ("x2", &right), ("y2", &bottom)],
                    |xml| {
                        xml.leaf("dv:span", &[], &before);
                        xml.leaf("dv:span", &[("class", "highlight")], &words);
                        xml.leaf("dv:span", &[], &after);
                    },
                );
            }
        },
    );
}
