//! The verbs that answer in one page: Identify, ListMetadataFormats and GetRecord.

use std::sync::Arc;

use bytes::Bytes;

use super::answer::OaiResponse;
use super::error::ProtocolError;
use crate::base::clock;

use crate::formats::Format;
use crate::formats::xml::{XSI, Xml};
use crate::gateway::{Gateway, Mirror, MirrorEntry};

pub fn format_by_prefix(gateway: &Gateway, prefix: &str) -> Result<Format, ProtocolError> {
    const SENTENCE: &str = "There is no such format. ListMetadataFormats names those there are.";
    Format::by_prefix(prefix)
        .filter(|format| (format.is_offered)(&gateway.config.publisher))
        .ok_or(ProtocolError::new("cannotDisseminateFormat", SENTENCE))
}

/// A work that was never public is as unknown as one that never existed.
fn item<'m>(
    gateway: &Gateway,
    mirror: &'m Mirror,
    identifier: &str,
) -> Result<&'m Arc<MirrorEntry>, ProtocolError> {
    mirror
        .by_oai_identifier(identifier, &gateway.config.publisher)
        .ok_or(ProtocolError::new(
            "idDoesNotExist",
            "There is no item with this identifier.",
        ))
}

pub fn identify(xml: &mut Xml, gateway: &Gateway, base_url: &str) {
    const NAMESPACE: &str = "http://www.openarchives.org/OAI/2.0/oai-identifier";
    let config = &gateway.config;
    let publisher = &gateway.config.publisher;
    let location = format!("{NAMESPACE} {NAMESPACE}.xsd");
    let namespaces = [
        ("xmlns", NAMESPACE),
        ("xmlns:xsi", XSI),
        ("xsi:schemaLocation", &location),
    ];
    xml.parent("Identify", &[], |xml| {
        xml.leaf(
            "repositoryName",
            &[],
            config
                .repository_name
                .as_deref()
                .unwrap_or("Digital archive"),
        );
        xml.leaf("baseURL", &[], base_url);
        xml.leaf("protocolVersion", &[], "2.0");
        xml.leaf("adminEmail", &[], &publisher.admin_email);
        xml.leaf("earliestDatestamp", &[], &clock::iso(gateway.created()));
        xml.leaf("deletedRecord", &[], "persistent");
        xml.leaf("granularity", &[], "YYYY-MM-DDThh:mm:ssZ");
        xml.leaf("compression", &[], "gzip");
        xml.parent("description", &[], |xml| {
            xml.parent("oai-identifier", &namespaces, |xml| {
                xml.leaf("scheme", &[], "oai");
                xml.leaf(
                    "repositoryIdentifier",
                    &[],
                    &publisher.repository_identifier,
                );
                xml.leaf("delimiter", &[], ":");
                xml.leaf(
                    "sampleIdentifier",
                    &[],
                    &publisher.oai_identifier("BSZ123456789"),
                );
            });
        });
    });
}

pub fn list_metadata_formats(
    xml: &mut Xml,
    gateway: &Gateway,
    mirror: &Mirror,
    identifier: Option<&str>,
) -> Result<(), ProtocolError> {
    let item = identifier
        .map(|identifier| item(gateway, mirror, identifier))
        .transpose()?;
    let has_record = |format: &Format| {
        item.is_none_or(|item| {
            let record = item.records[format.position()];
            let is_withdrawn = item.sets.current.is_empty();
            record.is_live() || (record.exists() && is_withdrawn)
        })
    };
    xml.parent("ListMetadataFormats", &[], |xml| {
        for format in Format::all()
            .filter(|format| (format.is_offered)(&gateway.config.publisher))
            .filter(has_record)
        {
            xml.parent("metadataFormat", &[], |xml| {
                xml.leaf("metadataPrefix", &[], format.prefix);
                xml.leaf("schema", &[], format.schema);
                xml.leaf("metadataNamespace", &[], format.namespace);
            });
        }
    });
    Ok(())
}

/// What GetRecord asks for. The record may be a deleted one.
pub fn find_record<'m>(
    gateway: &Gateway,
    mirror: &'m Mirror,
    identifier: &str,
    prefix: &str,
) -> Result<(&'m Arc<MirrorEntry>, Format), ProtocolError> {
    let format = format_by_prefix(gateway, prefix)?;
    let entry = item(gateway, mirror, identifier)?;
    if !entry.records[format.position()].exists() {
        return Err(ProtocolError::new(
            "cannotDisseminateFormat",
            "This item has no record in that format.",
        ));
    }
    Ok((entry, format))
}

pub fn get_record(
    answer: &mut OaiResponse,
    entry: &MirrorEntry,
    format: Format,
    metadata: Option<Bytes>,
) {
    answer.xml.open("GetRecord", &[]);
    answer.record(entry, format, metadata);
    answer.xml.close("GetRecord");
}
