//! The DFG-Viewer's search within a work: SRU 1.2, with one record for each page that has all the words.

use super::works::{WorkVisit, XML};
use super::{Audience, Error, Reply};
use crate::effort::Lane;
use crate::formats::xml::{DECLARATION, Xml};
use crate::read::PageText;
use crate::text::{self, Umlauts};

const MOST_RECORDS: usize = 100;
const MOST_HITS: usize = 50;

fn matches(folded: &str, term: &str) -> bool {
    folded.split(' ').any(|word| word.starts_with(term))
}

pub fn respond(work: &WorkVisit) -> Result<Reply, Error> {
    let (visit, view) = (work.visit, work.open_view()?);
    // The viewer's server asks, and keeps the answers, so only what is open to all is searched.
    if !view.barriers().is_open() {
        return Err(work.closed(&view));
    }
    let view = work.public_view()?;
    visit.effort.heavy(Lane::Search, None)?;
    let record = work.record(&view);
    if !record.is_searchable() {
        return Err(Error::NotFound);
    }
    let mut terms = text::words(&visit.request.argument("query").unwrap_or_default(), Umlauts::Spelt);
    terms.truncate(12);
    let mut pages = Vec::new();
    for (number, file) in view
        .pages()
        .filter(|_| !terms.is_empty())
        .filter_map(|leaf| Some((leaf.number, leaf.text.filter(|file| file.member.is_some())?)))
    {
        let text = visit.gateway.media.text(&file, &visit.effort)?;
        if terms.iter().all(|term| text.lines.iter().flatten().any(|word| matches(&word.folded, term))) {
            pages.push((number, file));
        }
    }
    let number =
        |name, default: usize| visit.request.argument(name).and_then(|number| number.parse().ok()).unwrap_or(default);
    let (skipped, most) = (number("startRecord", 1).saturating_sub(1), number("maximumRecords", 10).min(MOST_RECORDS));
    let shown = pages
        .iter()
        .skip(skipped)
        .take(most)
        .map(|(number, file)| Ok((*number, visit.gateway.media.text(file, &visit.effort)?)));
    let shown = shown.collect::<Result<Vec<_>, Error>>()?;

    let mut xml = Xml { text: DECLARATION.into() };
    xml.parent(
        "srw:searchRetrieveResponse",
        &[("xmlns:srw", "http://www.loc.gov/zing/srw/"), ("xmlns:dv", "http://dfg-viewer.de/")],
        |xml| {
            xml.leaf("srw:version", &[], "1.2");
            xml.leaf("srw:numberOfRecords", &[], &pages.len().to_string());
            xml.parent("srw:records", &[], |xml| {
                for (number, text) in &shown {
                    xml.parent("srw:record", &[], |xml| {
                        xml.leaf("srw:recordSchema", &[], "dfg-viewer/page");
                        xml.leaf("srw:recordPacking", &[], "xml");
                        xml.parent("srw:recordData", &[], |xml| {
                            page(xml, *number, text, &terms, &record.links.to("mets.xml"))
                        });
                    });
                }
            });
            let next = skipped.saturating_add(shown.len());
            xml.leaves("srw:nextRecordPosition", &[], (next < pages.len()).then(|| (next + 1).to_string()));
            if terms.is_empty() {
                xml.parent("srw:diagnostics", &[], |xml| {
                    xml.parent("diagnostic", &[("xmlns", "http://www.loc.gov/zing/srw/diagnostic/")], |xml| {
                        xml.leaf("uri", &[], "info:srw/diagnostic/1/7");
                        xml.leaf("details", &[], "query");
                    });
                });
            }
        },
    );
    Ok(Reply::document(XML, xml.text).to(Audience::Everyone))
}

fn page(xml: &mut Xml, number: usize, text: &PageText, terms: &[String], mets: &str) {
    xml.parent(
        "dv:page",
        &[("id", &number.to_string()), ("width", &text.width.to_string()), ("height", &text.height.to_string())],
        |xml| {
            xml.empty("dv:parent", &[("url", mets)]);
            let words =
                text.lines.iter().flat_map(|line| line.iter().enumerate().map(move |(at, word)| (line, at, word)));
            for (line, at, word) in
                words.filter(|(_, _, word)| terms.iter().any(|term| matches(&word.folded, term))).take(MOST_HITS)
            {
                let [left, top, right, bottom] = word.corners.map(|corner| corner.to_string());
                xml.parent("dv:fulltexthit", &[("x1", &left), ("y1", &top), ("x2", &right), ("y2", &bottom)], |xml| {
                    xml.leaf(
                        "dv:span",
                        &[],
                        &line[at.saturating_sub(5)..at].iter().map(|word| word.text.clone() + " ").collect::<String>(),
                    );
                    xml.leaf("dv:span", &[("class", "highlight")], &word.text);
                    xml.leaf(
                        "dv:span",
                        &[],
                        &line[at + 1..].iter().take(5).map(|word| " ".to_owned() + &word.text).collect::<String>(),
                    );
                });
            }
        },
    );
}
