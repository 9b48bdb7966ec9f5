//! The DFG-Viewer's search within a work: SRU 1.2, with one record for each page that has all the words.

use std::sync::Arc;

use serde::Deserialize;

use super::admitted::Opened;
use super::audience::Audience;
use super::error::Error;
use super::extract::{Arguments, if_number};
use super::reply::{Reply, XML};
use crate::access::OpenFile;
use crate::formats::xml::{DECLARATION, Xml};
use crate::media::Delivery;
use crate::read::PageText;
use crate::text::{self, Umlauts};
use crate::unavailable::Unavailable;
use crate::workers;

const MOST_TERMS: usize = 12;
const MOST_RECORDS: usize = 100;
const MOST_HITS: usize = 50;
/// On either side of a hit.
const CONTEXT_WORDS: usize = 5;
/// So a thick book lets other searches in between.
const PAGES_IN_A_TURN: usize = 16;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Search {
    query: Option<String>,
    #[serde(default, deserialize_with = "if_number")]
    start_record: Option<usize>,
    #[serde(default, deserialize_with = "if_number")]
    maximum_records: Option<usize>,
}

#[derive(Default)]
struct Found {
    /// How many pages match.
    total: usize,
    /// The number and text of those that were asked for.
    shown: Vec<(usize, Arc<PageText>)>,
}

pub async fn search(work: Opened, Arguments(search): Arguments<Search>) -> Result<Reply, Error> {
    // The viewer's server asks, and keeps the answers, so only what is open to all is searched.
    if !work.view.barriers().is_open() {
        return Err(work.closed());
    }
    let view = work.view.to_public();
    let record = work.record_of(&view);
    if !record.is_searchable() {
        return Err(Error::NotFound);
    }
    let words = text::words(search.query.as_deref().unwrap_or_default(), Umlauts::Spelt);
    let terms: Arc<[String]> = words.into_iter().take(MOST_TERMS).collect();
    let skipped = search.start_record.unwrap_or(1).saturating_sub(1);
    let wanted = skipped..skipped.saturating_add(search.maximum_records.unwrap_or(10).min(MOST_RECORDS));
    let texts = view.pages().filter_map(|page| Some((page.number, page.text.filter(|file| file.member.is_some())?)));
    let texts: Vec<_> = texts.filter(|_| !terms.is_empty()).collect();
    let found = find(&work.delivery(), &texts, &terms, wanted).await?;
    let mets = record.links.to("mets.xml");
    let xml = workers::run(move |_| response(&found, skipped, &terms, &mets)).await;
    Ok(Reply::document(XML, xml).to(Audience::Everyone))
}

fn matches(folded: &str, term: &str) -> bool {
    folded.split(' ').any(|word| word.starts_with(term))
}

async fn find(
    delivery: &Delivery,
    texts: &[(usize, OpenFile)],
    terms: &Arc<[String]>,
    wanted: std::ops::Range<usize>,
) -> Result<Found, Unavailable> {
    let mut found = Found::default();
    for some in texts.chunks(PAGES_IN_A_TURN) {
        let terms = terms.clone();
        let has_all = move |text: &PageText| {
            terms.iter().all(|term| text.lines.iter().flatten().any(|word| matches(&word.folded, term)))
        };
        let tested = delivery.texts_that(some.iter().map(|(_, file)| file), has_all).await?;
        for hit in some.iter().zip(tested).filter_map(|((number, _), text)| Some((*number, text?))) {
            found.shown.extend(wanted.contains(&found.total).then_some(hit));
            found.total += 1;
        }
    }
    Ok(found)
}

fn response(found: &Found, skipped: usize, terms: &[String], mets: &str) -> String {
    const NAMESPACES: &[(&str, &str)] =
        &[("xmlns:srw", "http://www.loc.gov/zing/srw/"), ("xmlns:dv", "http://dfg-viewer.de/")];
    let mut xml = Xml { text: DECLARATION.into() };
    xml.parent("srw:searchRetrieveResponse", NAMESPACES, |xml| {
        xml.leaf("srw:version", &[], "1.2");
        xml.leaf("srw:numberOfRecords", &[], &found.total.to_string());
        xml.parent("srw:records", &[], |xml| {
            for (number, text) in &found.shown {
                xml.parent("srw:record", &[], |xml| {
                    xml.leaf("srw:recordSchema", &[], "dfg-viewer/page");
                    xml.leaf("srw:recordPacking", &[], "xml");
                    xml.parent("srw:recordData", &[], |xml| page(xml, *number, text, terms, mets));
                });
            }
        });
        let next = skipped.saturating_add(found.shown.len());
        xml.leaves("srw:nextRecordPosition", &[], (next < found.total).then(|| (next + 1).to_string()));
        if terms.is_empty() {
            xml.parent("srw:diagnostics", &[], |xml| {
                xml.parent("diagnostic", &[("xmlns", "http://www.loc.gov/zing/srw/diagnostic/")], |xml| {
                    xml.leaf("uri", &[], "info:srw/diagnostic/1/7");
                    xml.leaf("details", &[], "query");
                });
            });
        }
    });
    xml.text
}

fn page(xml: &mut Xml, number: usize, text: &PageText, terms: &[String], mets: &str) {
    let places = text.lines.iter().flat_map(|line| (0..line.len()).map(move |at| (line, at)));
    let hits = places.filter(|(line, at)| terms.iter().any(|term| matches(&line[*at].folded, term)));
    let (id, width, height) = (number.to_string(), text.width.to_string(), text.height.to_string());
    xml.parent("dv:page", &[("id", &id), ("width", &width), ("height", &height)], |xml| {
        xml.empty("dv:parent", &[("url", mets)]);
        for (line, at) in hits.take(MOST_HITS) {
            let [left, top, right, bottom] = line[at].corners.map(|corner| corner.to_string());
            let before = line[at.saturating_sub(CONTEXT_WORDS)..at].iter().map(|word| word.text.clone() + " ");
            let after = line[at + 1..].iter().take(CONTEXT_WORDS).map(|word| " ".to_owned() + &word.text);
            xml.parent("dv:fulltexthit", &[("x1", &left), ("y1", &top), ("x2", &right), ("y2", &bottom)], |xml| {
                xml.leaf("dv:span", &[], &before.collect::<String>());
                xml.leaf("dv:span", &[("class", "highlight")], &line[at].text);
                xml.leaf("dv:span", &[], &after.collect::<String>());
            });
        }
    });
}
