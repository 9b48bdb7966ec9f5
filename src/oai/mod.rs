//! OAI-PMH 2.0, free of HTTP. Headers come from the mirror and records are copied as they were stored.

mod request;
pub mod token;

use std::sync::{Arc, RwLockReadGuard};

use bytes::Bytes;

pub use request::Arguments;

use self::request::{Fault, Selection, Verb};
use self::token::Position;
use crate::clock;
use crate::effort::{Effort, Trouble};
use crate::formats::Format;
use crate::formats::xml::{DECLARATION, XSI, Xml};
use crate::gateway::{Gateway, Mirror, MirrorEntry};
use crate::limits::MB;
use crate::sync::{EUROPEANA, OPEN, RESTRICTED};

const ROOT: &str = "<OAI-PMH xmlns=\"http://www.openarchives.org/OAI/2.0/\" xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" \
    xsi:schemaLocation=\"http://www.openarchives.org/OAI/2.0/ http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd\">\n";

/// A page of thick books ends early, so that no answer has to be held in memory at any size.
const PAGE_BYTES: usize = 32 * MB as usize;

/// An answer in pieces, so that stored records need not be copied into it.
#[derive(Default)]
struct Answer {
    pieces: Vec<Bytes>,
    xml: Xml,
}

impl Answer {
    fn push(&mut self, stored: Bytes) {
        self.pieces.extend([std::mem::replace(&mut self.xml, Xml::with_capacity(400)).text.into(), stored]);
    }
}

enum Failure {
    Protocol(Fault),
    Trouble(Trouble),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Protocol(fault)
    }
}

impl From<Trouble> for Failure {
    fn from(trouble: Trouble) -> Self {
        Self::Trouble(trouble)
    }
}

struct Responder<'a> {
    gateway: &'a Gateway,
    effort: &'a Effort,
    base_url: &'a str,
}

/// The mirror, with no wall or block left that its records do not show yet.
fn settled<'a>(
    gateway: &'a Gateway,
    must_be_current: bool,
    effort: &Effort,
) -> Result<RwLockReadGuard<'a, Mirror>, Trouble> {
    // Another replica may just have listed a record that this one has yet to hear of.
    if must_be_current || gateway.catalogue.is_shared() {
        effort.blocking()?;
        gateway.refresh()?;
    }
    for _ in 0..3 {
        let mirror = gateway.mirror();
        if mirror.due(gateway.clock.now()).next().is_none() {
            return Ok(mirror);
        }
        drop(mirror);
        effort.blocking()?;
        gateway.settle()?;
    }
    Err(Trouble::Catalogue("replicas with different access settings are undoing each other's records".into()))
}

/// `base_url` is the endpoint as it was called.
pub fn answer(
    gateway: &Gateway,
    arguments: &Arguments,
    base_url: &str,
    effort: &Effort,
) -> Result<Vec<Bytes>, Trouble> {
    let verb = request::parse(arguments);
    let must_be_current = match verb {
        Ok(Verb::GetRecord { .. }) | Err(_) => false,
        // A change comes at the end of a list, so the pages before need not wait for the catalogue.
        Ok(Verb::List { selection: Selection::Token(_), .. }) => effort.blocking().is_ok(),
        Ok(_) => true,
    };
    let mirror = settled(gateway, must_be_current, effort)?;
    let mut head = Xml::with_capacity(1536);
    head.text.extend([
        DECLARATION,
        "<?xml-stylesheet type=\"text/xsl\" href=\"",
        if base_url.ends_with('/') { "../" } else { "" },
        "static/oai.xsl\"?>\n",
        ROOT,
    ]);
    head.leaf("responseDate", &[], &clock::iso(mirror.horizon));
    // After badVerb and badArgument no argument is repeated (section 3.2).
    let echoed =
        arguments.iter().filter(|(name, value)| verb.is_ok() && (name != "identifier" || request::is_plain_uri(value)));
    head.leaf("request", &echoed.map(|(name, value)| (&**name, &**value)).collect::<Vec<_>>(), base_url);

    let mut answer = Answer { pieces: Vec::new(), xml: head };
    let responder = Responder { gateway, effort, base_url };
    match verb.map_err(Failure::from).and_then(|verb| responder.respond(verb, mirror, &mut answer)) {
        Ok(()) => {}
        Err(Failure::Protocol(Fault(code, sentence))) => answer.xml.leaf("error", &[("code", code)], &sentence),
        Err(Failure::Trouble(trouble)) => return Err(trouble),
    }
    answer.xml.close("OAI-PMH");
    answer.pieces.push(answer.xml.text.into());
    Ok(answer.pieces)
}

fn format(prefix: &str) -> Result<Format, Fault> {
    Format::by_prefix(prefix).ok_or(Fault::new(
        "cannotDisseminateFormat",
        "There is no such format. ListMetadataFormats names those there are.",
    ))
}

fn is_in(sets: &[String], wanted: &str) -> bool {
    sets.iter().any(|set| set.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with(':')))
}

impl Responder<'_> {
    /// Writes nothing if it fails. The mirror is let go before the catalogue is asked.
    fn respond(&self, verb: Verb, mirror: RwLockReadGuard<Mirror>, answer: &mut Answer) -> Result<(), Failure> {
        match verb {
            Verb::Identify => self.identify(&mut answer.xml),
            Verb::ListMetadataFormats { identifier } => {
                let item = identifier.map(|identifier| self.item(&mirror, identifier)).transpose()?;
                list_formats(&mut answer.xml, item.as_deref());
            }
            Verb::ListSets { has_token: true } => {
                return Err(Fault::new("badResumptionToken", "ListSets has only one page.").into());
            }
            Verb::ListSets { has_token: false } => list_sets(&mut answer.xml, &mirror),
            Verb::GetRecord { identifier, prefix } => {
                let (format, entry) = (format(prefix)?, self.item(&mirror, identifier)?);
                drop(mirror);
                let record = entry.records[format.position()];
                if !record.exists() {
                    return Err(Fault::new("cannotDisseminateFormat", "This item has no record in that format.").into());
                }
                let body =
                    if record.is_live() { self.gateway.records(&[&entry], format, self.effort)?.pop() } else { None };
                answer.xml.open("GetRecord", &[]);
                self.record(answer, &entry, format, body.as_deref());
                answer.xml.close("GetRecord");
            }
            Verb::List { with_records, selection } => self.list(with_records, selection, mirror, answer)?,
        }
        Ok(())
    }

    /// A work that was never public is as unknown as one that never existed.
    fn item(&self, mirror: &Mirror, identifier: &str) -> Result<Arc<MirrorEntry>, Fault> {
        let entry = self.gateway.config.publisher.id_in(identifier).and_then(|id| mirror.get(id));
        entry
            .filter(|entry| entry.was_public())
            .cloned()
            .ok_or(Fault::new("idDoesNotExist", "There is no item with this identifier."))
    }

    fn identify(&self, xml: &mut Xml) {
        const NAMESPACE: &str = "http://www.openarchives.org/OAI/2.0/oai-identifier";
        let (config, publisher) = (&self.gateway.config, &self.gateway.config.publisher);
        xml.parent("Identify", &[], |xml| {
            xml.leaf("repositoryName", &[], config.repository_name.as_deref().unwrap_or("Digital archive"));
            xml.leaf("baseURL", &[], self.base_url);
            xml.leaf("protocolVersion", &[], "2.0");
            xml.leaf("adminEmail", &[], &publisher.admin_email);
            xml.leaf("earliestDatestamp", &[], &clock::iso(self.gateway.catalogue.created));
            xml.leaf("deletedRecord", &[], "persistent");
            xml.leaf("granularity", &[], "YYYY-MM-DDThh:mm:ssZ");
            xml.leaf("compression", &[], "gzip");
            xml.parent("description", &[], |xml| {
                xml.parent(
                    "oai-identifier",
                    &[
                        ("xmlns", NAMESPACE),
                        ("xmlns:xsi", XSI),
                        ("xsi:schemaLocation", &format!("{NAMESPACE} {NAMESPACE}.xsd")),
                    ],
                    |xml| {
                        xml.leaf("scheme", &[], "oai");
                        xml.leaf("repositoryIdentifier", &[], &publisher.repository_identifier);
                        xml.leaf("delimiter", &[], ":");
                        xml.leaf("sampleIdentifier", &[], &publisher.oai_identifier("BSZ123456789"));
                    },
                );
            });
        });
    }

    fn header(&self, xml: &mut Xml, entry: &MirrorEntry, format: Format, is_live: bool) {
        xml.parent("header", &[("status", if is_live { "" } else { "deleted" })], |xml| {
            xml.leaf("identifier", &[], &self.gateway.config.publisher.oai_identifier(&entry.id));
            xml.leaf("datestamp", &[], &clock::iso(entry.records[format.position()].datestamp));
            // A harvester that sorts by setSpec must hear of a deletion in every set that it may have the record in.
            let sets = &entry.sets;
            xml.leaves(
                "setSpec",
                &[],
                sets.current.iter().filter(|_| is_live || !entry.records[format.position()].is_live()),
            );
            xml.leaves("setSpec", &[], sets.former.iter().filter(|_| !is_live));
        });
    }

    fn record(&self, answer: &mut Answer, entry: &MirrorEntry, format: Format, body: Option<&Bytes>) {
        answer.xml.open("record", &[]);
        self.header(&mut answer.xml, entry, format, body.is_some());
        if let Some(body) = body {
            answer.xml.open("metadata", &[]);
            answer.push(body.clone());
            answer.xml.close("metadata");
        }
        answer.xml.close("record");
    }

    fn list(
        &self,
        with_records: bool,
        selection: Selection,
        mirror: RwLockReadGuard<Mirror>,
        answer: &mut Answer,
    ) -> Result<(), Failure> {
        let (secret, page_size) = (&self.gateway.catalogue.secret, self.gateway.config.page_size);
        let mut position = match selection {
            Selection::Token(token) => Position::from_token(token, secret)
                .ok_or(Fault::new("badResumptionToken", "This is not one of this repository's tokens."))?,
            Selection::New { prefix, set, from, until } => Position {
                format: format(prefix)?,
                set: set.map(str::to_owned),
                from,
                until,
                after: 0,
                cursor: 0,
                size: 0,
            },
        };
        let (format, set) = (position.format, position.set.clone());
        let is_member = |entry: &MirrorEntry| set.as_ref().is_none_or(|set| is_in(&entry.sets.current, set));
        let was_member = |entry: &&Arc<MirrorEntry>| {
            is_member(entry) || set.as_ref().is_some_and(|set| is_in(&entry.sets.former, set))
        };
        let is_live = |entry: &MirrorEntry| entry.records[format.position()].is_live() && is_member(entry);
        let matching = || mirror.changed(format, position.after, position.from, position.until).filter(was_member);
        let mut page: Vec<_> = matching().take(page_size + 1).cloned().collect();
        if page.len() <= page_size {
            // Only a current mirror may say that a list has ended.
            self.effort.blocking()?;
        }
        if page.is_empty() {
            return Err(Fault::new("noRecordsMatch", "No record matches these arguments.").into());
        }
        if position.cursor == 0 {
            position.size = matching().count() as u32;
        }
        drop(mirror);

        let found = page.len();
        page.truncate(page_size);
        let (mut bodies, mut bytes, mut sent) = (Vec::new(), 0, 0);
        for some in page.chunks(25) {
            let live: Vec<_> =
                some.iter().map(|entry| &**entry).filter(|entry| with_records && is_live(entry)).collect();
            let fetched = self.gateway.records(&live, format, self.effort)?;
            (bytes, sent) = (bytes + fetched.iter().map(|body| body.len()).sum::<usize>(), sent + some.len());
            bodies.extend(fetched);
            if bytes > PAGE_BYTES {
                break;
            }
        }
        let name = if with_records { "ListRecords" } else { "ListIdentifiers" };
        answer.xml.open(name, &[]);
        let mut bodies = bodies.iter();
        for entry in &page[..sent] {
            match with_records {
                true => self.record(
                    answer,
                    entry,
                    format,
                    is_live(entry).then(|| bodies.next()).flatten().map(|body| &**body),
                ),
                false => self.header(&mut answer.xml, entry, format, is_live(entry)),
            }
        }
        let (cursor, has_more) = (position.cursor, found > sent);
        (position.after, position.cursor) =
            (page[sent - 1].records[format.position()].sequence, cursor.saturating_add(sent as u32));
        // Records that change during a harvest come again at its end, so the size may grow.
        position.size = if has_more { position.size.max(position.cursor.saturating_add(1)) } else { position.cursor };
        let attributes = [("completeListSize", &*position.size.to_string()), ("cursor", &cursor.to_string())];
        if has_more {
            answer.xml.leaf("resumptionToken", &attributes, &position.to_token(secret));
        } else if cursor > 0 {
            answer.xml.empty("resumptionToken", &attributes);
        }
        answer.xml.close(name);
        Ok(())
    }
}

fn list_formats(xml: &mut Xml, item: Option<&MirrorEntry>) {
    let is_offered = |format: &Format| {
        item.is_none_or(|item| {
            item.records[format.position()].is_live()
                || (item.records[format.position()].exists() && item.sets.current.is_empty())
        })
    };
    xml.parent("ListMetadataFormats", &[], |xml| {
        for naming in Format::all().filter(is_offered) {
            xml.parent("metadataFormat", &[], |xml| {
                xml.leaf("metadataPrefix", &[], naming.prefix);
                xml.leaf("schema", &[], naming.schema);
                xml.leaf("metadataNamespace", &[], naming.namespace);
            });
        }
    });
}

fn list_sets(xml: &mut Xml, mirror: &Mirror) {
    let fixed = [(OPEN, "Open access"), (RESTRICTED, "Restricted access"), (EUROPEANA, "Open works for Europeana")];
    let parent = (!mirror.collections.is_empty()).then_some(("collection", "Collections"));
    let collections = mirror
        .collections
        .iter()
        .map(|(spec, name)| (spec.as_str(), if name.is_empty() { spec } else { name }.as_str()));
    xml.parent("ListSets", &[], |xml| {
        for (spec, name) in fixed.into_iter().chain(parent).chain(collections) {
            xml.parent("set", &[], |xml| {
                xml.leaf("setSpec", &[], spec);
                xml.leaf("setName", &[], name);
            });
        }
    });
}
