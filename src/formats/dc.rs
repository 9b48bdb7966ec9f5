//! Simple Dublin Core, the format that OAI-PMH requires.

use super::definition::Definition;
use super::record::Record;
use super::xml::{XSI, Xml};
use crate::base::messages::Language;
use crate::work::{Cartographics, Dates, Description, Name, SubjectKind, language};

pub const FORMAT: Definition = Definition {
    prefix: "oai_dc",
    name: "Dublin Core",
    file: "dc.xml",
    namespace: "http://www.openarchives.org/OAI/2.0/oai_dc/",
    schema: "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
    is_offered: |_| true,
    obstacle: |_| None,
    write,
};

pub const NAMESPACE: &str = "http://purl.org/dc/elements/1.1/";

pub fn tag(code: &Option<String>) -> &str {
    code.as_deref().map_or("", language::tag)
}

/// The facts that Dublin Core and EDM have no element of their own for.
pub fn remarks(description: &Description) -> Vec<String> {
    let has_written_date = description
        .dates()
        .is_some_and(|dates| dates.written.is_some());
    let imprint = (description.places_of_origin().next().is_some() || has_written_date)
        .then(|| description.imprint());
    let mut remarks = Vec::from_iter(description.edition().cloned().into_iter().chain(imprint));
    remarks.extend(description.maps.iter().map(Cartographics::shown));
    remarks.extend(description.contents.iter().cloned());
    remarks.extend(description.notes.iter().map(|note| note.value.clone()));
    remarks
}

/// `dc:creator` or `dc:contributor`.
pub fn property_of(name: &Name) -> &'static str {
    if name.is_author() {
        "dc:creator"
    } else {
        "dc:contributor"
    }
}

/// The abstracts, and the remarks after them.
pub fn write_descriptions(xml: &mut Xml, description: &Description) {
    for summary in &description.abstracts {
        let language = [("xml:lang", tag(&summary.language))];
        xml.leaf("dc:description", &language, &summary.value);
    }
    xml.leaves("dc:description", &[], remarks(description));
}

/// The notice on access in both languages, and who holds the rights.
pub fn write_rights_in_words(xml: &mut Xml, record: &Record) {
    for (tag, language) in [("de", Language::GERMAN), ("en", Language::ENGLISH)] {
        xml.leaf("dc:rights", &[("xml:lang", tag)], &record.notice(language));
    }
    for holder in record.view.rights_holders() {
        xml.leaf("dc:rights", &[], &format!("© {holder}"));
    }
}

fn write(record: &Record) -> String {
    let location = FORMAT.schema_location();
    let attributes = [
        ("xmlns:oai_dc", FORMAT.namespace),
        ("xmlns:dc", NAMESPACE),
        ("xmlns:xsi", XSI),
        ("xsi:schemaLocation", &location),
    ];
    let mut xml = Xml::with_capacity(2048);
    xml.parent("oai_dc:dc", &attributes, |xml| {
        write_content(xml, record.view.description());
        write_edition(xml, record);
        let rights = [record.licence().uri.as_str(), record.view.barriers().coar()];
        xml.leaves("dc:rights", &[], rights);
        write_rights_in_words(xml, record);
    });
    xml.text
}

/// What the work is called, who made it and what it is about.
fn write_content(xml: &mut Xml, description: &Description) {
    for title in [&description.title]
        .into_iter()
        .chain(&description.other_titles)
    {
        let language = [("xml:lang", tag(&title.language))];
        xml.leaf("dc:title", &language, &title.full());
    }
    for name in &description.names {
        xml.leaf(property_of(name), &[], &name.display);
    }
    for subject in &description.subjects {
        let property = match subject.kind {
            SubjectKind::Geographic | SubjectKind::Temporal => "dc:coverage",
            SubjectKind::Topic | SubjectKind::Genre => "dc:subject",
        };
        xml.leaf(property, &[], &subject.value);
    }
    write_descriptions(xml, description);
    xml.leaves("dc:coverage", &[], description.places_shown());
}

/// When and in what form the work appeared, and by what it is known.
fn write_edition(xml: &mut Xml, record: &Record) {
    let description = record.view.description();
    xml.leaves("dc:publisher", &[], description.publishers());
    xml.leaves("dc:date", &[], description.dates().map(Dates::encoded));
    if let Some(moment) = record.view.barriers().opens() {
        // This is OpenAIRE's way to state an embargo.
        let embargo = format!("info:eu-repo/date/embargoEnd/{:.10}", moment.iso());
        xml.leaf("dc:date", &[], &embargo);
    }
    let genres = description.genres.iter().map(|genre| &genre.value);
    xml.leaves(
        "dc:type",
        &[],
        description.resource_type.iter().chain(genres),
    );
    xml.leaves("dc:format", &[], &description.extents);
    let identifiers = description
        .identifiers
        .iter()
        .map(|identifier| &identifier.value);
    xml.leaves(
        "dc:identifier",
        &[],
        [&record.links.landing].into_iter().chain(identifiers),
    );
    xml.leaves("dc:source", &[], &description.live_urls);
    let languages = description.languages.iter().map(|code| &code.value);
    xml.leaves("dc:language", &[], languages);
    let related = description
        .related
        .iter()
        .filter_map(|related| related.title.as_ref());
    xml.leaves("dc:relation", &[], related);
}
