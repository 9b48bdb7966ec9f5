//! IIIF Content Search 1.0, the version that Mirador and the Universal Viewer read.

use std::ops::Range;

use serde::Deserialize;
use serde_json::{Value, json};

use super::iiif::Json;
use crate::base::links;
use crate::delivery::{HitCount, PageHits, SearchResult};
use crate::formats::iiif::{self, SEARCH_CONTEXT, pruned};
use crate::search::{self, TextQuery};
use crate::web::admission::admitted::OpenedWork;
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::workers;

const HITS_IN_AN_ANSWER: usize = 200;

#[derive(Deserialize)]
pub struct ContentSearchArguments {
    #[serde(default)]
    q: String,
    #[serde(default, deserialize_with = "if_number")]
    page: Option<usize>,
    motivation: Option<String>,
    date: Option<String>,
    user: Option<String>,
}

/// How many hits lie on the pages before this one.
fn hits_before(found: &SearchResult, page: &PageHits) -> usize {
    found
        .counts
        .iter()
        .take_while(|(number, _)| *number < page.number)
        .map(|(_, hits)| hits)
        .sum()
}

/// The positions of the pages on which these of all hits lie.
fn pages_with_hits(counts: &[HitCount], hits: Range<usize>) -> Range<usize> {
    let mut pages = 0..0;
    let mut before = 0;
    for (_, count) in counts {
        pages.start += usize::from(before + count <= hits.start);
        pages.end += usize::from(before < hits.end);
        before += count;
    }
    pages
}

pub async fn search(
    work: OpenedWork,
    Arguments(search): Arguments<ContentSearchArguments>,
    json: Json,
) -> Result<Reply, Error> {
    if !work.view.has_text() {
        return Err(work.absent());
    }
    let start = search.page.unwrap_or(1).clamp(1, 1 << 20).saturating_sub(1) * HITS_IN_AN_ANSWER;
    let choose = |counts: &[HitCount]| pages_with_hits(counts, start..start + HITS_IN_AN_ANSWER);
    let found = work
        .delivery()
        .find(&work.view, &TextQuery::parse(&search.q), choose)
        .await?;
    workers::run(move |_| {
        Ok(json
            .reply(&answer(&work, &search, &found, start), SEARCH_CONTEXT)?
            .to(&work.admission))
    })
    .await
}

/// A hit (section 3.4.2), and an annotation for each line that it touches.
fn hit(
    work: &OpenedWork,
    links: &links::WorkLinks,
    page: &PageHits,
    at: usize,
) -> Option<(Value, Vec<Value>)> {
    let leaf = work.view.page(page.number)?;
    let stretch = &page.hits[at];
    let canvas = iiif::canvas_id(links, page.number);
    let areas = page
        .text
        .areas_on(stretch, leaf.image_size(), iiif::canvas_size(&leaf));
    let places = areas.iter().map(|area| {
        format!(
            "{canvas}#xywh={},{},{},{}",
            area.left,
            area.top,
            area.width(),
            area.height()
        )
    });
    let places = if areas.is_empty() {
        vec![canvas.clone()]
    } else {
        places.collect()
    };
    let [before, words, after] = search::around(&page.text.text, stretch);
    let annotation = |(line, place)| {
        json!({
            "@id": format!("{canvas}/text/{}-{}/{line}", stretch.start, stretch.end),
            "@type": "oa:Annotation",
            "motivation": "sc:painting",
            "resource": { "@type": "cnt:ContentAsText", "chars": iiif::plain(&words) },
            "on": place,
        })
    };
    let annotations: Vec<_> = places.into_iter().enumerate().map(annotation).collect();
    let ids: Vec<_> = annotations
        .iter()
        .map(|annotation| &annotation["@id"])
        .collect();
    let [before, words, after] = [&before, &words, &after].map(|text| iiif::plain(text));
    Some((
        json!({ "@type": "search:Hit", "annotations": ids, "before": before, "match": words, "after": after }),
        annotations,
    ))
}

fn answer(
    work: &OpenedWork,
    search: &ContentSearchArguments,
    found: &SearchResult,
    start: usize,
) -> Value {
    let links = work.record().links;
    let skipped = found
        .shown
        .first()
        .map_or(0, |first| start - hits_before(found, first).min(start));
    let all = found
        .shown
        .iter()
        .flat_map(|page| (0..page.hits.len()).map(move |at| (page, at)));
    let shown = all
        .skip(skipped)
        .take(HITS_IN_AN_ANSWER)
        .filter_map(|(page, at)| hit(work, &links, page, at));
    let (hits, annotations): (Vec<_>, Vec<_>) = shown.unzip();

    let total: usize = found.counts.iter().map(|(_, hits)| hits).sum();
    let page = start / HITS_IN_AN_ANSWER + 1;
    let last = total.div_ceil(HITS_IN_AN_ANSWER).max(1);
    let first = links::with_argument(&links.search(), "q", links::encode(&search.q));
    let url = |page: usize| {
        if page == 1 {
            first.clone()
        } else {
            links::with_argument(&first, "page", page)
        }
    };
    let given = [
        ("motivation", &search.motivation),
        ("date", &search.date),
        ("user", &search.user),
    ];
    let ignored: Vec<_> = given
        .iter()
        .filter(|(_, value)| value.is_some())
        .map(|(name, _)| name)
        .collect();
    let mut list = pruned(json!({
        "@context": ["http://iiif.io/api/presentation/2/context.json", SEARCH_CONTEXT],
        "@id": url(page),
        "@type": "sc:AnnotationList",
        "within": pruned(json!({ "@type": "sc:Layer", "total": total, "first": url(1), "last": url(last), "ignored": ignored })),
        "startIndex": start,
        "next": (page < last).then(|| url(page + 1)),
        "prev": (page > 1).then(|| url((page - 1).min(last))),
    }));
    list["resources"] = annotations.concat().into();
    list["hits"] = hits.into();
    list
}
