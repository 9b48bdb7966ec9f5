//! The Europeana Data Model. The order of elements is the XSD's.

use super::dc::{self, tag};
use super::definition::Definition;
use super::portals::Reason;
use super::record::Record;
use super::xml::{XSI, Xml};
use crate::access::{Image, View};
use crate::work::{Description, SubjectKind, Years, language};

pub const FORMAT: Definition = Definition {
    prefix: "edm",
    name: "EDM",
    file: "edm.xml",
    namespace: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    schema: "http://www.europeana.eu/schemas/edm/EDM.xsd",
    is_offered: |_| true,
    obstacle: |record| offered(record).err(),
    write,
};

/// A MODS term, with what makes it a complete contextual class for Europeana.
pub(super) struct Concept {
    term: &'static str,
    german: &'static str,
    definition: &'static str,
}

const fn concept(term: &'static str, german: &'static str, definition: &'static str) -> Concept {
    Concept {
        term,
        german,
        definition,
    }
}

const CONCEPTS: &[Concept] = &[
    concept(
        "web site",
        "Website",
        "Linked pages that are published together on the web.",
    ),
    concept("text", "Text", "A resource that is meant to be read."),
    concept(
        "mixed material",
        "Gemischtes Material",
        "A resource that combines several kinds of material.",
    ),
    concept("still image", "Bild", "A picture that does not move."),
    concept("moving image", "Bewegtbild", "A film, video or animation."),
    concept(
        "sound recording",
        "Tonaufnahme",
        "Recorded speech, music or other sound.",
    ),
    concept(
        "software, multimedia",
        "Software, Multimedia",
        "A program or an interactive resource.",
    ),
    concept("cartographic", "Karte", "A map, plan or globe."),
    concept("notated music", "Noten", "Music in written form."),
    concept(
        "monograph",
        "Monografie",
        "A work that is complete in itself.",
    ),
    concept(
        "manuscript",
        "Handschrift",
        "A document that was written by hand.",
    ),
];

fn kinds(view: &View) -> Vec<&str> {
    let description = view.description();
    let mut kinds: Vec<_> = description
        .genres
        .iter()
        .map(|genre| genre.value.as_str())
        .chain(description.resource_type.as_deref())
        .collect();
    if kinds.is_empty() {
        kinds.push(view.kind());
    }
    kinds.dedup();
    kinds
}

pub(super) fn concepts(view: &View) -> Vec<&'static Concept> {
    CONCEPTS
        .iter()
        .filter(|concept| kinds(view).contains(&concept.term))
        .collect()
}

fn edm_type(view: &View) -> Result<&'static str, &'static str> {
    let description = view.description();
    match description.resource_type.as_deref().unwrap_or_default() {
        "still image" | "cartographic" | "three dimensional object" => Ok("IMAGE"),
        "moving image" => Ok("VIDEO"),
        kind if kind.starts_with("sound") => Ok("SOUND"),
        _ if !description.languages.is_empty() => Ok("TEXT"),
        "" if view.pages().any(|leaf| leaf.video.is_some()) => Ok("VIDEO"),
        "" if view.pages().any(|leaf| leaf.audio.is_some()) => Ok("SOUND"),
        _ => Err(
            "Europeana needs a language for a text, and the package names neither a language nor another type of resource",
        ),
    }
}

pub(super) struct Resource {
    url: String,
    service: Option<Service>,
}

/// A IIIF image service.
struct Service {
    url: String,
    /// It is not known for another server's.
    profile: Option<&'static str>,
}

/// What Europeana is to show, the main file first.
pub(super) fn resources(record: &Record, edm_type: &str) -> Vec<Resource> {
    let mut images = Vec::new();
    let mut tracks = Vec::new();
    for leaf in record.view.pages() {
        tracks.extend(leaf.video.iter().chain(&leaf.audio).map(|file| Resource {
            url: record.file_url(file),
            service: None,
        }));
        match &leaf.image {
            Image::Local(file) if file.image_size().is_some() => {
                let url = record.links.image_service(leaf.number);
                let service = Some(Service {
                    url,
                    profile: Some("http://iiif.io/api/image/3/level2.json"),
                });
                images.push(Resource {
                    url: record.links.page(leaf.number, "default"),
                    service,
                });
            }
            Image::Remote { image, large, .. } => {
                let service = large
                    .as_ref()
                    .and_then(|large| large.iiif_service())
                    .map(|url| Service {
                        url: url.into(),
                        profile: None,
                    });
                images.push(Resource {
                    url: image.remote_image("max").0,
                    service,
                });
            }
            _ => {}
        }
    }
    let pdfs = record
        .view
        .downloads(None)
        .into_iter()
        .map(|file| Resource {
            url: record.file_url(&file),
            service: None,
        });
    let (first, second) = if matches!(edm_type, "VIDEO" | "SOUND") {
        (tracks, images)
    } else {
        (images, tracks)
    };
    let mut seen = std::collections::HashSet::new();
    first
        .into_iter()
        .chain(second)
        .chain(pdfs)
        .filter(|resource| seen.insert(resource.url.clone()))
        .collect()
}

/// The title's language as stated, or else the work's if it has only one.
pub(super) fn title_language(description: &Description) -> &str {
    match (&description.title.language, &description.languages[..]) {
        (None, [only]) if !matches!(only.value.as_str(), "mul" | "und" | "zxx") => {
            language::tag(&only.value)
        }
        (stated, _) => tag(stated),
    }
}

fn fragment(record: &Record, name: &str) -> String {
    format!("{}#{}", record.links.landing, name.replace([' ', ','], "-"))
}

fn link(xml: &mut Xml, name: &str, url: &str) {
    xml.empty(name, &[("rdf:resource", url)]);
}

/// The `edm:type`, or why the work cannot be valid EDM.
pub(super) fn offered(record: &Record) -> Result<&'static str, &'static str> {
    record
        .licence()
        .europeana_cap()
        .ok_or("Europeana does not accept its rights statement")?;
    edm_type(record.view)
}

/// What keeps Europeana from taking the work.
pub fn reasons_against(record: &Record) -> Vec<Reason> {
    let mut reasons = Vec::new();
    if record.licence().europeana_cap().is_none() {
        reasons.push(Reason::Licence(record.licence().label.clone()));
    }
    if edm_type(record.view).is_err() {
        reasons.push(Reason::NoLanguageOrType);
    }
    reasons
}

fn write(record: &Record) -> String {
    let edm_type = offered(record).unwrap_or_default();
    let resources = resources(record, edm_type);
    let location = FORMAT.schema_location();
    let attributes = [
        ("xmlns:rdf", FORMAT.namespace),
        ("xmlns:edm", "http://www.europeana.eu/schemas/edm/"),
        ("xmlns:ore", "http://www.openarchives.org/ore/terms/"),
        ("xmlns:dc", dc::NAMESPACE),
        ("xmlns:dcterms", "http://purl.org/dc/terms/"),
        ("xmlns:skos", "http://www.w3.org/2004/02/skos/core#"),
        ("xmlns:svcs", "http://rdfs.org/sioc/services#"),
        ("xmlns:doap", "http://usefulinc.com/ns/doap#"),
        ("xmlns:xsi", XSI),
        ("xsi:schemaLocation", &location),
    ];
    // Europeana derives its own ID from this, so it must survive a change of the base URL.
    let about = record.oai_identifier();
    let mut xml = Xml::with_capacity(4096);
    xml.parent("rdf:RDF", &attributes, |xml| {
        xml.parent("edm:ProvidedCHO", &[("rdf:about", &about)], |xml| {
            object(xml, record, edm_type)
        });
        for (position, resource) in resources.iter().enumerate() {
            xml.open("edm:WebResource", &[("rdf:about", &resource.url)]);
            if let Some(before) = position.checked_sub(1) {
                link(xml, "edm:isNextInSequence", &resources[before].url);
            }
            if let Some(service) = &resource.service {
                link(xml, "dcterms:isReferencedBy", &record.links.manifest());
                link(xml, "svcs:has_service", &service.url);
            }
            xml.close("edm:WebResource");
        }
        xml.empty("edm:WebResource", &[("rdf:about", &record.links.landing)]);
        context(xml, record);
        xml.parent(
            "ore:Aggregation",
            &[("rdf:about", &fragment(record, "aggregation"))],
            |xml| aggregation(xml, record, &about, &resources),
        );
        for service in resources
            .iter()
            .filter_map(|resource| resource.service.as_ref())
        {
            xml.parent("svcs:Service", &[("rdf:about", &service.url)], |xml| {
                link(xml, "dcterms:conformsTo", "http://iiif.io/api/image");
                if let Some(profile) = &service.profile {
                    link(xml, "doap:implements", profile);
                }
            });
        }
    });
    xml.text
}

fn object(xml: &mut Xml, record: &Record, edm_type: &str) {
    let view = record.view;
    let description = view.description();
    let language = [("xml:lang", title_language(description))];
    xml.leaf("dc:title", &language, &description.title.full());
    for title in &description.other_titles {
        let language = [("xml:lang", tag(&title.language))];
        xml.leaf("dcterms:alternative", &language, &title.full());
    }
    dc::write_descriptions(xml, description);
    for name in &description.names {
        match &name.gnd {
            Some(uri) => link(xml, dc::property_of(name), uri),
            None => xml.leaf(dc::property_of(name), &[], &name.display),
        }
    }
    xml.leaves("dc:publisher", &[], description.publishers());
    types_and_subjects(xml, record);
    xml.leaves("dc:format", &[("xml:lang", "en")], formats(description));
    xml.leaves("dcterms:extent", &[], &description.extents);
    let languages = description
        .languages
        .iter()
        .map(|code| language::tag(&code.value));
    xml.leaves("dc:language", &[], languages);
    let identifiers = description
        .identifiers
        .iter()
        .map(|identifier| identifier.value.as_str());
    xml.leaves(
        "dc:identifier",
        &[],
        [view.id()].into_iter().chain(identifiers),
    );
    dc::write_rights_in_words(xml, record);
    date(xml, record);
    let host_title = description.host().and_then(|host| host.title.as_ref());
    xml.leaves("dcterms:isPartOf", &[], host_title);
    xml.leaves("dcterms:isPartOf", &[], description.series());
    xml.leaf("edm:type", &[], edm_type);
}

fn types_and_subjects(xml: &mut Xml, record: &Record) {
    let view = record.view;
    for concept in concepts(view) {
        link(xml, "dc:type", &fragment(record, concept.term));
    }
    let without_concept = kinds(view)
        .into_iter()
        .filter(|kind| CONCEPTS.iter().all(|concept| concept.term != *kind));
    xml.leaves("dc:type", &[], without_concept);
    for subject in &view.description().subjects {
        let property = match subject.kind {
            SubjectKind::Geographic => "dcterms:spatial",
            SubjectKind::Temporal => "dcterms:temporal",
            SubjectKind::Topic | SubjectKind::Genre => "dc:subject",
        };
        xml.leaf(property, &[], &subject.value);
    }
    xml.leaves("dcterms:spatial", &[], view.description().places_shown());
}

fn date(xml: &mut Xml, record: &Record) {
    let description = record.view.description();
    let Some(dates) = description.dates() else {
        return;
    };
    let events = &description.events;
    let is_creation = events
        .iter()
        .any(|event| event.created.as_ref() == Some(dates));
    let is_issue = events
        .iter()
        .any(|event| event.issued.as_ref() == Some(dates));
    let property = if is_creation && !is_issue {
        "dcterms:created"
    } else {
        "dcterms:issued"
    };
    xml.leaf(property, &[], &dates.encoded());
    if dates.years().is_some() {
        link(xml, property, &fragment(record, "time"));
    }
}

/// Terms of MARC and MODS, which are English.
pub(super) fn formats(description: &Description) -> impl Iterator<Item = &String> {
    let forms = description
        .forms
        .iter()
        .filter(|form| form.kind() == Some("marcform"));
    forms
        .map(|form| &form.value)
        .chain(&description.digital_origin)
}

fn context(xml: &mut Xml, record: &Record) {
    let description = record.view.description();
    let agents: std::collections::BTreeMap<_, _> = description
        .names
        .iter()
        .filter_map(|name| Some((name.gnd.as_ref()?, &name.display)))
        .collect();
    for (uri, label) in agents {
        xml.parent("edm:Agent", &[("rdf:about", uri)], |xml| {
            xml.leaf("skos:prefLabel", &[], label)
        });
    }
    if let Some(Years { first, last }) = description.dates().and_then(|dates| dates.years()) {
        let label = match last {
            Some(last) if last == first => first.to_string(),
            _ => format!(
                "{first}–{}",
                last.map(|last| last.to_string()).unwrap_or_default()
            ),
        };
        let iso = |year: i32| format!("{}{:04}", if year < 0 { "-" } else { "" }, year.abs());
        xml.parent(
            "edm:TimeSpan",
            &[("rdf:about", &fragment(record, "time"))],
            |xml| {
                xml.leaf("skos:prefLabel", &[("xml:lang", "zxx")], &label);
                xml.leaf("edm:begin", &[], &format!("{}-01-01", iso(first)));
                xml.leaves(
                    "edm:end",
                    &[],
                    last.map(|last| format!("{}-12-31", iso(last))),
                );
            },
        );
    }
    for Concept {
        term: english,
        german,
        definition: note,
    } in concepts(record.view)
    {
        xml.parent(
            "skos:Concept",
            &[("rdf:about", &fragment(record, english))],
            |xml| {
                xml.leaf("skos:prefLabel", &[("xml:lang", "en")], english);
                xml.leaf("skos:prefLabel", &[("xml:lang", "de")], german);
                xml.leaf("skos:note", &[("xml:lang", "en")], note);
            },
        );
    }
}

fn aggregation(xml: &mut Xml, record: &Record, about: &str, resources: &[Resource]) {
    let publisher = record.publisher;
    let owner = record.owner().name;
    link(xml, "edm:aggregatedCHO", about);
    xml.leaf(
        "edm:dataProvider",
        &[],
        publisher.data_provider.as_ref().unwrap_or(&owner),
    );
    for resource in resources.iter().skip(1) {
        link(xml, "edm:hasView", &resource.url);
    }
    link(xml, "edm:isShownAt", &record.links.landing);
    for resource in resources.iter().take(1) {
        link(xml, "edm:isShownBy", &resource.url);
    }
    let first_open = record
        .view
        .chosen_preview()
        .or_else(|| record.view.pages().find(|leaf| leaf.closure().is_none()));
    let preview =
        first_open.and_then(|leaf| record.image_urls(&leaf)[0].take().map(|(url, _)| url));
    link(
        xml,
        "edm:object",
        &preview.unwrap_or_else(|| record.links.to("card.jpg")),
    );
    xml.leaf(
        "edm:provider",
        &[],
        publisher
            .provider
            .as_ref()
            .or(publisher.aggregator.name.as_ref())
            .unwrap_or(&owner),
    );
    link(xml, "edm:rights", &record.licence().uri);
}
