//! ListIdentifiers and ListRecords.

use std::sync::Arc;

use bytes::Bytes;

use super::answer::OaiResponse;
use super::error::ProtocolError;
use super::request::{Items, Selection};
use super::token::ResumptionToken;
use super::verbs::format_by_prefix;
use crate::base::hash;
use crate::base::limits::MB;
use crate::base::memory_cache::CacheKey;
use crate::catalogue::Revision;
use crate::formats::Format;
use crate::formats::xml::Xml;
use crate::gateway::{Gateway, Mirror, MirrorEntry};

/// A page of thick books ends early, so that no answer has to be held in memory at any size.
const PAGE_BYTES: usize = 32 * MB as usize;
/// A page up to this size is kept in memory in one piece, which the socket takes without another copy.
const KEPT_PAGE_BYTES: usize = 4 * MB as usize;
const RECORDS_IN_A_QUERY: usize = 25;

/// One page of a list.
pub struct ListPage {
    /// Where it begins.
    position: ResumptionToken,
    entries: Vec<Arc<MirrorEntry>>,
    pub has_more: bool,
    /// That of the mirror from which the entries were taken.
    generation: u64,
}

/// A set holds the members of the sets below it: `collection` those of `collection:maps`.
fn is_in(sets: &[String], wanted: &str) -> bool {
    sets.iter().any(|set| {
        set.strip_prefix(wanted)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
    })
}

impl ListPage {
    pub fn select(
        gateway: &Gateway,
        mirror: &Mirror,
        selection: Selection,
    ) -> Result<Self, ProtocolError> {
        let mut position = match selection {
            Selection::Token(token) => {
                ResumptionToken::from_token(token, gateway.secret()).ok_or(ProtocolError::new(
                    "badResumptionToken",
                    "This is not one of this repository's tokens.",
                ))?
            }
            Selection::New {
                prefix,
                set,
                from,
                until,
            } => {
                let format = format_by_prefix(gateway, prefix)?;
                let set = set.map(str::to_owned);
                ResumptionToken {
                    format,
                    set,
                    from,
                    until,
                    after: Revision::START,
                    cursor: 0,
                    size: 0,
                }
            }
        };
        let was_ever_member = |entry: &&Arc<MirrorEntry>| {
            position
                .set
                .as_ref()
                .is_none_or(|set| is_in(&entry.sets.current, set) || is_in(&entry.sets.former, set))
        };
        let matching = || {
            mirror
                .changed(
                    position.format,
                    position.after,
                    position.from,
                    position.until,
                )
                .filter(was_ever_member)
        };
        let mut remaining = matching();
        let entries: Vec<_> = remaining
            .by_ref()
            .take(gateway.config.page_size)
            .cloned()
            .collect();
        let has_more = remaining.next().is_some();
        drop(remaining);
        if entries.is_empty() {
            return Err(ProtocolError::new(
                "noRecordsMatch",
                "No record matches these arguments.",
            ));
        }
        if position.cursor == 0 {
            position.size = matching().count() as u32;
        }
        Ok(Self {
            position,
            entries,
            has_more,
            generation: mirror.generation,
        })
    }

    /// To a harvester of one set, a record that has left it is a deleted one.
    fn is_live(&self, entry: &MirrorEntry) -> bool {
        let is_member = self
            .position
            .set
            .as_ref()
            .is_none_or(|set| is_in(&entry.sets.current, set));
        is_member && entry.records[self.position.format.position()].is_live()
    }

    /// The metadata of the live entries. Cuts the page short where it grows too large.
    fn fetch<E>(
        &mut self,
        records: impl Fn(&[&MirrorEntry], Format) -> Result<Vec<Bytes>, E>,
    ) -> Result<Vec<Bytes>, E> {
        let mut metadata = Vec::new();
        let mut kept = 0;
        for some in self.entries.chunks(RECORDS_IN_A_QUERY) {
            let live: Vec<_> = some
                .iter()
                .map(|entry| &**entry)
                .filter(|entry| self.is_live(entry))
                .collect();
            metadata.extend(records(&live, self.position.format)?);
            kept += some.len();
            if metadata.iter().map(Bytes::len).sum::<usize>() > PAGE_BYTES {
                break;
            }
        }
        self.has_more |= kept < self.entries.len();
        self.entries.truncate(kept);
        Ok(metadata)
    }

    /// `records` gives the stored bytes of live entries. Nothing is written if it fails.
    pub fn write<E>(
        self,
        answer: &mut OaiResponse,
        items: Items,
        gateway: &Gateway,
        records: impl Fn(&[&MirrorEntry], Format) -> Result<Vec<Bytes>, E>,
    ) -> Result<(), E> {
        let key = self.cache_key(items, gateway.secret());
        if let Some(page) = gateway.memory.get::<Bytes>(key) {
            answer.append(Bytes::clone(&page));
            return Ok(());
        }
        let mut page = answer.part();
        self.write_items(&mut page, items, gateway.secret(), records)?;
        let mut pieces = page.into_pieces();
        let size: usize = pieces.iter().map(Bytes::len).sum();
        if size <= KEPT_PAGE_BYTES {
            let joined = Bytes::from(pieces.concat());
            gateway.memory.keep(key, joined.clone(), size);
            pieces = vec![joined];
        }
        for piece in pieces {
            answer.append(piece);
        }
        Ok(())
    }

    /// Any change to any work makes a new generation, so no page outlasts a change.
    fn cache_key(&self, items: Items, secret: &str) -> CacheKey {
        CacheKey::ListPage(hash::name(&[
            &self.generation.to_le_bytes(),
            &[items as u8],
            self.position.to_token(secret).as_bytes(),
        ]))
    }

    fn write_items<E>(
        mut self,
        answer: &mut OaiResponse,
        items: Items,
        secret: &str,
        records: impl Fn(&[&MirrorEntry], Format) -> Result<Vec<Bytes>, E>,
    ) -> Result<(), E> {
        let (name, metadata) = match items {
            Items::Headers => ("ListIdentifiers", Vec::new()),
            Items::Records => ("ListRecords", self.fetch(records)?),
        };
        let format = self.position.format;
        let mut metadata = metadata.into_iter();
        answer.xml.open(name, &[]);
        for entry in &self.entries {
            let is_live = self.is_live(entry);
            match items {
                Items::Headers => answer.header(entry, format, is_live),
                Items::Records => {
                    answer.record(entry, format, if is_live { metadata.next() } else { None })
                }
            }
        }
        self.write_token(&mut answer.xml, secret);
        answer.xml.close(name);
        Ok(())
    }

    fn write_token(self, xml: &mut Xml, secret: &str) {
        let Self {
            position,
            entries,
            has_more,
            ..
        } = self;
        let cursor = position.cursor;
        let sent = cursor.saturating_add(entries.len() as u32);
        // Records that change during a harvest come again at its end, so the size may grow.
        let size = if has_more {
            position.size.max(sent.saturating_add(1))
        } else {
            sent
        };
        let attributes = [
            ("completeListSize", &*size.to_string()),
            ("cursor", &cursor.to_string()),
        ];
        if has_more && let Some(last) = entries.last() {
            let after = last.records[position.format.position()].sequence;
            xml.leaf(
                "resumptionToken",
                &attributes,
                &ResumptionToken {
                    after,
                    cursor: sent,
                    size,
                    ..position
                }
                .to_token(secret),
            );
        } else if cursor > 0 {
            xml.empty("resumptionToken", &attributes);
        }
    }
}
