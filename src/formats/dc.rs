//! Simple Dublin Core, the format that OAI-PMH requires.

use super::definition::Definition;
use super::record::Record;
use super::xml::{XSI, Xml};
use crate::base::messages::Language;
use crate::work::{Cartographics, Description, SubjectKind, language};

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

fn write(record: &Record) -> String {
    let view = record.view;
    let description = record.view.description();
    let location = FORMAT.schema_location();
    let attributes = [
        ("xmlns:oai_dc", FORMAT.namespace),
        ("xmlns:dc", NAMESPACE),
        ("xmlns:xsi", XSI),
        ("xsi:schemaLocation", &location),
    ];
    let mut xml = Xml::with_capacity(2048);
    xml.parent("oai_dc:dc", &attributes, |xml| {
        for title in [&description.title]
            .into_iter()
            .chain(&description.other_titles)
        {
            xml.leaf(
                "dc:title",
                &[("xml:lang", tag(&title.language))],
                &title.full(),
            );
        }
        for name in &description.names {
            xml.leaf(
                if name.is_author() {
                    "dc:creator"
                } else {
                    "dc:contributor"
                },
                &[],
                &name.display,
            );
        }
        for subject in &description.subjects {
            xml.leaf(
                if matches!(
                    subject.kind,
                    SubjectKind::Geographic | SubjectKind::Temporal
                ) {
                    "dc:coverage"
                } else {
                    "dc:subject"
                },
                &[],
                &subject.value,
            );
        }
        for summary in &description.abstracts {
            xml.leaf(
                "dc:description",
                &[("xml:lang", tag(&summary.language))],
                &summary.value,
            );
        }
        xml.leaves("dc:description", &[], remarks(description));
        xml.leaves("dc:coverage", &[], description.places_shown());
        xml.leaves("dc:publisher", &[], description.publishers());
        xml.leaves(
            "dc:date",
            &[],
            description.dates().map(|dates| dates.encoded()),
        );
        // OpenAIRE's way to state an embargo.
        xml.leaves(
            "dc:date",
            &[],
            view.barriers()
                .opens()
                .map(|moment| format!("info:eu-repo/date/embargoEnd/{:.10}", moment.iso())),
        );
        xml.leaves(
            "dc:type",
            &[],
            description
                .resource_type
                .iter()
                .chain(description.genres.iter().map(|genre| &genre.value)),
        );
        xml.leaves("dc:format", &[], &description.extents);
        xml.leaves(
            "dc:identifier",
            &[],
            [&record.links.landing].into_iter().chain(
                description
                    .identifiers
                    .iter()
                    .map(|identifier| &identifier.value),
            ),
        );
        xml.leaves("dc:source", &[], &description.live_urls);
        xml.leaves(
            "dc:language",
            &[],
            description.languages.iter().map(|code| &code.value),
        );
        xml.leaves(
            "dc:relation",
            &[],
            description
                .related
                .iter()
                .filter_map(|related| related.title.as_ref()),
        );
        xml.leaves(
            "dc:rights",
            &[],
            [record.licence().uri.as_str(), view.barriers().coar()],
        );
        xml.leaf(
            "dc:rights",
            &[("xml:lang", "de")],
            &record.notice(Language::GERMAN),
        );
        xml.leaf(
            "dc:rights",
            &[("xml:lang", "en")],
            &record.notice(Language::ENGLISH),
        );
        xml.leaves(
            "dc:rights",
            &[],
            view.rights_holders()
                .iter()
                .map(|holder| format!("© {holder}")),
        );
    });
    xml.text
}
