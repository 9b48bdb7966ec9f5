//! IIIF Presentation 3 manifests, and the Image API's `info.json`.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::dc::{self, tag};
use super::record::{CARD_SIZE, PAGE_FRAME, Record};
use super::{mets, mods};
use crate::access::{Image, OpenFile, View, ViewPage};
use crate::archive::paths;
use crate::base::limits;
use crate::base::links::WorkLinks;
use crate::base::messages::Language;
use crate::base::position::PageNumber;
use crate::picture::Size;
use crate::work::{Cartographics, Clip, Dates, Part, RepresentationKind, Section};

pub const PRESENTATION_CONTEXT: &str = "http://iiif.io/api/presentation/3/context.json";
pub const IMAGE_CONTEXT: &str = "http://iiif.io/api/image/3/context.json";
pub const SEARCH_CONTEXT: &str = "http://iiif.io/api/search/1/context.json";
const TILE: u32 = 512;

/// The size of a page whose size is not known: a canvas needs one.
const UNMEASURED: Size = Size::new(1000, 1414);

/// Viewers take a value that starts with `<` and ends with `>` for HTML (section 4.5).
pub fn plain(text: &str) -> String {
    if text.contains('<') {
        text.replace('<', "<\u{200b}")
    } else {
        text.into()
    }
}

pub fn words(language: &str, text: &str) -> Value {
    json!({ if language.is_empty() { "none" } else { language }: [plain(text)] })
}

/// A language map in the languages of records.
fn bilingual(write: impl Fn(Language) -> String) -> Value {
    json!({ "en": [write(Language::ENGLISH)], "de": [write(Language::GERMAN)] })
}

fn label(key: &'static str) -> Value {
    bilingual(|language| language.text(key).into())
}

/// Leaves out nulls and empty lists, which the specification forbids.
pub fn pruned(mut object: Value) -> Value {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| {
            !value.is_null() && value.as_array().is_none_or(|items| !items.is_empty())
        });
    }
    object
}

#[derive(Serialize)]
struct Manifest<'a> {
    #[serde(flatten)]
    head: Value,
    /// Written one by one, since a book's canvases are many times larger as trees than as text.
    #[serde(serialize_with = "write_canvases")]
    items: &'a Record<'a>,
}

fn write_canvases<S: Serializer>(record: &Record, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(canvases(record))
}

/// A work without pages shows its title card.
fn canvases(record: &Record) -> impl Iterator<Item = Value> {
    let card = ViewPage::bare(PageNumber::FIRST, Image::Card);
    let mut pages = record.view.pages();
    [pages.next().unwrap_or(card)]
        .into_iter()
        .chain(pages)
        .map(|leaf| canvas(record, &leaf))
}

/// The manifest's `metadata`: each field that has a value, and then the notice on access.
fn metadata(record: &Record) -> Vec<Value> {
    let view = record.view;
    let description = view.description();
    let mut metadata = Vec::new();
    let mut add = |key: &'static str, values: Vec<String>| {
        if !values.is_empty() {
            metadata.push(json!({ "label": label(key), "value": { "none": values } }));
        }
    };
    let contributors = description.names.iter().filter(|name| !name.is_author());
    let host_title = description.host().and_then(|host| host.title.as_ref());
    let languages = description
        .languages
        .iter()
        .map(|code| Language::ENGLISH.name_of_language(&code.value));
    add(
        "field-creator",
        texts(description.authors().map(|name| &name.display)),
    );
    add(
        "field-contributor",
        texts(contributors.map(|name| &name.display)),
    );
    add("field-date", texts(description.dates().map(Dates::shown)));
    add("field-place", texts(description.places_of_origin()));
    add("field-publisher", texts(description.publishers()));
    add("field-edition", texts(description.edition()));
    add("field-part-of", texts(host_title));
    add(
        "field-numbering",
        texts(description.part.iter().map(Part::shown)),
    );
    add("field-series", texts(description.series()));
    add(
        "field-map",
        texts(description.maps.iter().map(Cartographics::shown)),
    );
    add("field-places", texts(description.places_shown()));
    add("field-contents", texts(&description.contents));
    add(
        "field-notes",
        texts(description.notes.iter().map(|note| &note.value)),
    );
    add("field-shelfmark", texts(&description.shelfmark));
    add("field-language", texts(languages));
    add("field-rights-holder", texts(view.rights_holders()));
    add("field-identifier", texts([view.id()]));
    let notice = bilingual(|language| record.notice(language));
    metadata.push(json!({ "label": label("field-access"), "value": notice }));
    metadata
}

fn texts(values: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    values
        .into_iter()
        .map(|value| plain(value.as_ref()))
        .collect()
}

/// A link to a resource outside IIIF.
fn external(url: &str, kind: &str, label: &str, format: &str) -> Value {
    json!({ "id": url, "type": kind, "label": words("", label), "format": format })
}

fn homepage(url: &str, label: &str) -> Value {
    json!([external(url, "Text", label, "text/html")])
}

fn see_also(record: &Record) -> Vec<Value> {
    let mut links = Vec::new();
    for format in [mets::FORMAT, mods::FORMAT, dc::FORMAT] {
        let url = record.links.to(format.file);
        let mut link = external(&url, "Dataset", format.prefix, "application/xml");
        link["profile"] = format.namespace.into();
        links.push(link);
    }
    links
}

/// The downloads. A work without a PDF of its own offers the one that the gateway makes.
fn rendering(record: &Record) -> Vec<Value> {
    let downloads = record.view.downloads(None);
    let has_own_pdf = !downloads.is_empty();
    let mut links = Vec::new();
    for file in downloads.into_iter().chain(record.crawls()) {
        let kind = if file.is_pdf() { "Text" } else { "Dataset" };
        let name = paths::name(&file.path);
        links.push(external(
            &record.file_url(&file),
            kind,
            name,
            &file.media_type,
        ));
    }
    if !has_own_pdf && let Some(url) = record.pdf_url(None) {
        links.push(external(&url, "Text", "PDF", "application/pdf"));
    }
    links
}

/// JSON-LD wants `@context` first, and sorted keys put it there.
pub fn manifest(record: &Record) -> impl Serialize {
    let view = record.view;
    let description = view.description();
    let owner = record.owner();
    let preview = view
        .chosen_preview()
        .map(|leaf| canvas(record, &leaf))
        .or_else(|| canvases(record).next());
    let summary = description
        .abstracts
        .first()
        .map(|summary| words(tag(&summary.language), &summary.value));
    let mut range_count = 0;
    let ranges: Vec<_> = record
        .sections()
        .iter()
        .filter_map(|section| range(record, section, &mut range_count))
        .collect();
    let head = pruned(json!({
        "@context": PRESENTATION_CONTEXT,
        "id": record.links.manifest(),
        "type": "Manifest",
        "label": words(tag(&description.title.language), &description.title.full()),
        "summary": summary,
        "metadata": metadata(record),
        "rights": record.licence().uri,
        "requiredStatement": {
            "label": label("field-provided-by"),
            "value": words("", &owner.name),
        },
        "provider": [{
            "id": owner.site_url,
            "type": "Agent",
            "label": words("", &owner.name),
            "homepage": homepage(&owner.site_url, &owner.name),
            "logo": [{ "id": owner.logo, "type": "Image" }],
        }],
        "homepage": homepage(&record.links.landing, &description.title.heading()),
        "thumbnail": preview.map(|mut canvas| canvas["thumbnail"].take()),
        "behavior": is_book(view).then_some(["paged"]),
        "viewingDirection": view.is_right_to_left().then_some("right-to-left"),
        "service": view.has_text().then(|| search_service(&record.links)),
        "navDate": description.day().map(|day| format!("{day}T00:00:00Z")),
        "partOf": wholes(record),
        "seeAlso": see_also(record),
        "rendering": rendering(record),
        "structures": ranges,
    }));
    Manifest {
        head,
        items: record,
    }
}

/// Whether its pages face each other, so that a viewer may show two at once.
fn is_book(view: &View) -> bool {
    const LOOSE_SHEETS: &[&str] = &[
        "folder",
        "ground_plan",
        "illustration",
        "image",
        "map",
        "photograph",
        "plan",
        "poster",
    ];
    let has_screenshots = view
        .representations()
        .any(|(found, _)| found.kind == RepresentationKind::Screenshot);
    let is_bound = !LOOSE_SHEETS.contains(&view.kind())
        && !view.description().is_on_the_web()
        && !has_screenshots;
    is_bound && view.page_count() > 1 && !view.pages().any(|page| page.is_track())
}

/// A service from before version 3 keeps its own keys (section 3.3, "service").
fn search_service(links: &WorkLinks) -> Value {
    json!([{ "@id": links.search(), "@type": "SearchService1", "profile": "http://iiif.io/api/search/1/search" }])
}

pub fn collection_url(base_url: &str, name: &str) -> String {
    format!(
        "{base_url}/collections/{}/collection.json",
        crate::base::links::encode(name)
    )
}

fn wholes(record: &Record) -> Vec<Value> {
    let held = record
        .view
        .parents()
        .iter()
        .filter_map(|whole| record.held(whole));
    held.map(|id| json!({ "id": WorkLinks::new(&record.publisher.base_url, id).collection(), "type": "Collection" }))
        .collect()
}

pub fn canvas_id(links: &WorkLinks, number: PageNumber) -> String {
    format!("{}/canvas/{number}", links.iiif)
}

pub fn canvas_size(leaf: &ViewPage) -> Size {
    match &leaf.image {
        Image::Remote { .. } => UNMEASURED,
        _ => leaf.image_size().unwrap_or(CARD_SIZE),
    }
}

fn canvas(record: &Record, leaf: &ViewPage) -> Value {
    let id = canvas_id(&record.links, leaf.number);
    let [image, thumbnail] = record.image_urls(leaf).map(|image| {
        image.map(|(url, format)| json!({ "id": url, "type": "Image", "format": format }))
    });
    let mut body = image.unwrap_or_default();
    let mut size = Some(canvas_size(leaf));
    if !matches!(leaf.image, Image::Remote { .. }) {
        let shown = canvas_size(leaf).within(PAGE_FRAME);
        body["width"] = shown.width.into();
        body["height"] = shown.height.into();
    }
    if leaf.image_size().is_some() {
        body["service"] = json!([{ "id": record.links.image_service(leaf.number), "type": "ImageService3", "profile": "level2" }]);
    }
    if let Image::Remote {
        large: Some(large), ..
    } = &leaf.image
        && let Some(service) = large.iiif_service()
    {
        body["service"] = remote_service(service);
    }
    let track = if leaf.is_track() {
        leaf.video.as_ref().or(leaf.audio.as_ref())
    } else {
        None
    };
    let duration = track.and_then(|file| match leaf.clip {
        Some(clip) => clip
            .end
            .or(file.seconds)
            .map(|end| end - clip.begin)
            .filter(|length| *length > 0.0),
        None => file.seconds,
    });
    if let Some(file) = track {
        let url = record.file_url(file) + &leaf.clip.map(Clip::fragment).unwrap_or_default();
        let kind = if file.is_video() { "Video" } else { "Sound" };
        body = pruned(
            json!({ "id": url, "type": kind, "format": file.media_type, "duration": duration }),
        );
        if !file.is_video() && duration.is_some() {
            size = None;
        }
    }
    let alto = |url| json!([{ "id": url, "type": "Dataset", "label": words("", "ALTO"), "format": "text/xml", "profile": "http://www.loc.gov/standards/alto/" }]);
    pruned(json!({
        "id": id,
        "type": "Canvas",
        "label": words("", leaf.order_label.or(leaf.label).unwrap_or(&leaf.number.to_string())),
        "width": size.map(|size| size.width),
        "height": size.map(|size| size.height),
        "duration": duration,
        "summary": leaf.closure().map(|closure| bilingual(|language| closure.notice(language))),
        "thumbnail": Vec::from_iter(thumbnail),
        "seeAlso": record.alto_url(leaf).map(alto),
        "items": [{
            "id": format!("{id}/page"), "type": "AnnotationPage",
            "items": [{ "id": format!("{id}/painting"), "type": "Annotation", "motivation": "painting", "body": body, "target": id }],
        }],
    }))
}

/// METS does not say which version of the Image API a service has. Servers with both put the number in the path.
fn remote_service(url: &str) -> Value {
    if url.contains("/3/") || url.contains("/v3/") {
        json!([{ "id": url, "type": "ImageService3", "profile": "level1" }])
    } else {
        json!([{ "@id": url, "@type": "ImageService2", "profile": "http://iiif.io/api/image/2/level1.json" }])
    }
}

fn range(record: &Record, section: &Section, count: &mut usize) -> Option<Value> {
    *count += 1;
    let id = format!("{}/range/{count}", record.links.iiif);
    let pages = record.view.pages_of(section)?;
    let mut items: Vec<_> = pages
        .iter()
        .map(|number| json!({ "id": canvas_id(&record.links, *number), "type": "Canvas" }))
        .collect();
    items.extend(
        section
            .children
            .iter()
            .filter_map(|child| range(record, child, count)),
    );
    let label = words(
        "",
        &section
            .title()
            .unwrap_or_else(|| section.kind.replace('_', " ")),
    );
    (!items.is_empty())
        .then(|| json!({ "id": id, "type": "Range", "label": label, "items": items }))
}

/// The frame that each image from a master of this size must fit. Of one that may not be copied, the caller gets the
/// reader's page, and tiles.
pub fn largest_image(master: &OpenFile, size: Size) -> Size {
    if master.may_be_copied() {
        return Size::new(limits::IIIF_SIDE, limits::IIIF_SIDE);
    }
    let page = size.within(PAGE_FRAME);
    Size::new(page.width.max(TILE), page.height.max(TILE))
}

pub fn image_information(record: &Record, number: PageNumber, size: Size, largest: Size) -> Value {
    let factors: Vec<u32> = (0..20)
        .map(|power| 1 << power)
        .take_while(|factor| *factor == 1 || size.width.max(size.height) > TILE * factor / 2)
        .collect();
    let reduced = factors
        .iter()
        .rev()
        .map(|factor| Size::new(size.width.div_ceil(*factor), size.height.div_ceil(*factor)));
    let sizes = reduced.filter(|size| {
        size.pixels() <= limits::IIIF_PIXELS
            && size.width <= largest.width
            && size.height <= largest.height
    });
    json!({
        "@context": IMAGE_CONTEXT,
        "id": record.links.image_service(number),
        "type": "ImageService3",
        "protocol": "http://iiif.io/api/image",
        "profile": "level2",
        "width": size.width,
        "height": size.height,
        "maxWidth": largest.width,
        "maxHeight": largest.height,
        "maxArea": limits::IIIF_PIXELS,
        "sizes": sizes.map(|size| json!({ "width": size.width, "height": size.height })).collect::<Vec<_>>(),
        "tiles": [{ "width": TILE, "height": TILE, "scaleFactors": factors }],
        "extraQualities": ["color", "gray", "bitonal"],
        "extraFeatures": ["mirroring", "sizeUpscaling"],
        "rights": record.licence().uri,
    })
}
