//! The envelope of an answer, and the headers and records in it.

use bytes::Bytes;

use super::error::ProtocolError;
use super::request::{self, Request};
use crate::base::clock::{self, Time};
use crate::formats::xml::{DECLARATION, Xml};
use crate::formats::{Format, Publisher};
use crate::gateway::MirrorEntry;

const ROOT: &str = "<OAI-PMH xmlns=\"http://www.openarchives.org/OAI/2.0/\" xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" \
    xsi:schemaLocation=\"http://www.openarchives.org/OAI/2.0/ http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd\">\n";

/// An answer in pieces, so that stored records need not be copied into it.
pub struct OaiResponse<'a> {
    publisher: &'a Publisher,
    pieces: Vec<Bytes>,
    /// The piece that is being written.
    pub xml: Xml,
}

/// Whether the arguments are repeated in the answer. After badVerb and badArgument they are not (section 3.2).
#[derive(Clone, Copy, PartialEq)]
pub enum Echo {
    Arguments,
    Nothing,
}

impl<'a> OaiResponse<'a> {
    pub fn new(
        publisher: &'a Publisher,
        request: &Request,
        response_date: Time,
        echo: Echo,
    ) -> Self {
        let mut xml = Xml::with_capacity(1536);
        xml.text.extend([
            DECLARATION,
            "<?xml-stylesheet type=\"text/xsl\" href=\"",
            if request.base_url.ends_with('/') {
                "../"
            } else {
                ""
            },
            "static/oai.xsl\"?>\n",
            ROOT,
        ]);
        xml.leaf("responseDate", &[], &clock::iso(response_date));
        let arguments = request
            .arguments
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()));
        let is_echoed = |(name, value): &(&str, &str)| {
            echo == Echo::Arguments && (*name != "identifier" || request::is_plain_uri(value))
        };
        xml.leaf(
            "request",
            &arguments.filter(is_echoed).collect::<Vec<_>>(),
            &request.base_url,
        );
        Self {
            publisher,
            pieces: Vec::new(),
            xml,
        }
    }

    /// A part of an answer, without the envelope.
    pub fn part(&self) -> Self {
        Self {
            publisher: self.publisher,
            pieces: Vec::new(),
            xml: Xml::with_capacity(400),
        }
    }

    /// Adds XML that has been written before.
    pub fn append(&mut self, piece: Bytes) {
        let written = std::mem::replace(&mut self.xml, Xml::with_capacity(400));
        self.pieces.extend([written.text.into(), piece]);
    }

    pub fn header(&mut self, entry: &MirrorEntry, format: Format, is_live: bool) {
        let record = entry.records[format.position()];
        let sets = &entry.sets;
        self.xml.parent(
            "header",
            &[("status", if is_live { "" } else { "deleted" })],
            |xml| {
                match entry.oai_identifier() {
                    Some(identifier) => xml.leaf("identifier", &[], identifier),
                    None => xml.leaf("identifier", &[], &self.publisher.oai_identifier(&entry.id)),
                }
                xml.leaf("datestamp", &[], &clock::iso(record.datestamp));
                // A harvester that sorts by setSpec must hear of a deletion in every set that it may have the record in.
                if is_live || !record.is_live() {
                    xml.leaves("setSpec", &[], &sets.current);
                }
                if !is_live {
                    xml.leaves("setSpec", &[], &sets.former);
                }
            },
        );
    }

    /// Without `metadata` the record is a deleted one.
    pub fn record(&mut self, entry: &MirrorEntry, format: Format, metadata: Option<Bytes>) {
        self.xml.open("record", &[]);
        self.header(entry, format, metadata.is_some());
        if let Some(metadata) = metadata {
            self.xml.open("metadata", &[]);
            self.append(metadata);
            self.xml.close("metadata");
        }
        self.xml.close("record");
    }

    pub fn error(&mut self, error: &ProtocolError) {
        self.xml
            .leaf("error", &[("code", error.code)], &error.sentence);
    }

    pub fn finish(mut self) -> Vec<Bytes> {
        self.xml.close("OAI-PMH");
        self.into_pieces()
    }

    pub fn into_pieces(mut self) -> Vec<Bytes> {
        self.pieces.push(self.xml.text.into());
        self.pieces
    }
}
