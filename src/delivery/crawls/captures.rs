//! The payload of one capture, unpacked and perhaps rewritten. A small one is made at once, and a large one in the
//! disk cache, so that it has a length and ranges.

use std::io::{self, BufRead, BufWriter, Read, Write};
use std::sync::Arc;

use bytes::Bytes;

use crate::access::OpenFile;
use crate::archive::{self, Span};
use crate::base::limits::{self, MB};
use crate::base::{finding, parallel};
use crate::crawl::http::Head;
use crate::crawl::{Block, payload};
use crate::delivery::Unavailable;
use crate::delivery::cache::CacheUse;
use crate::delivery::files::{CHECKED_BEFOREHAND, Download};
use crate::delivery::media::{Delivery, Media};
use crate::delivery::sources::ServedSource;
use crate::read;
use crate::read::text::WebText;
use crate::replay::rewrite::{self, PayloadKind, Urls};
use crate::replay::{Memento, PayloadLocation};
use crate::workers::{Blocking, Turn, Unpack};

const SMALL: u64 = 2 * MB;

/// How a page is to be rewritten.
#[derive(Clone)]
pub struct Rewriting {
    pub urls: Urls,
    pub scripts: Vec<String>,
}

/// The bytes of an answer.
#[derive(Clone)]
pub enum Payload {
    Small(Bytes),
    Large(Download),
}

/// A capture as it is sent.
pub struct Replayed {
    pub head: Head,
    /// What it was rewritten as.
    pub kind: Option<PayloadKind>,
    pub payload: Payload,
}

/// All that is needed to make one payload.
#[derive(Clone)]
struct Order {
    key: u128,
    memento: Memento,
    first: Piece,
    continuations: Vec<Piece>,
    rewriting: Option<Rewriting>,
}

/// A record, or one segment of it.
#[derive(Clone)]
struct Piece {
    /// The file or the index, whichever the block lies in.
    holder: Span,
    block: Block,
}

impl Piece {
    fn new(stored: &PayloadLocation, holder: Span) -> Self {
        let block = stored.block.unwrap_or(Block::whole(&holder));
        Self { holder, block }
    }
}

/// Reads the segments of a record as one. Each is opened only when its turn has come.
struct Joined {
    current: Box<dyn BufRead>,
    further: std::vec::IntoIter<Piece>,
}

impl BufRead for Joined {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.current.fill_buf()?.is_empty()
            && let Some(next) = self.further.next()
        {
            self.current = next.block.open(&next.holder)?;
        }
        self.current.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        self.current.consume(length);
    }
}

impl Read for Joined {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

struct Opened {
    head: Head,
    kind: Option<PayloadKind>,
    payload: Box<dyn Read>,
}

impl Order {
    fn stored_length(&self) -> u64 {
        let further = self.continuations.iter().map(|piece| piece.block.length);
        self.first.block.length + further.sum::<u64>()
    }

    /// Reading fails as too large where a coding gives more than `most` bytes.
    fn open(&self, most: u64) -> io::Result<Opened> {
        let mut stored: Box<dyn BufRead> = Box::new(Joined {
            current: self.first.block.open(&self.first.holder)?,
            further: self.continuations.clone().into_iter(),
        });
        let head = match &self.memento.stored.head {
            Some(head) => head.clone(),
            None => Head::read(&mut stored)?.ok_or(io::ErrorKind::InvalidData)?,
        };
        let (start, payload) = payload::peek(payload::open(&head, stored, most)?)?;
        // Rewriting needs an encoding that extends ASCII.
        let is_utf_16 = matches!(
            start[..],
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, b'<', ..] | [b'<', 0, ..]
        );
        let kind = if self.rewriting.is_some() && !is_utf_16 {
            PayloadKind::of(
                head.media_type().as_deref(),
                self.memento.url.path(),
                &start,
            )
        } else {
            None
        };
        Ok(Opened {
            head,
            kind,
            payload,
        })
    }

    fn write(&self, opened: &mut Opened, output: &mut dyn Write) -> io::Result<()> {
        match opened.kind.zip(self.rewriting.as_ref()) {
            Some((kind, Rewriting { urls, scripts })) => {
                rewrite::rewrite(kind, urls, scripts, &mut opened.payload, output)
            }
            None => io::copy(&mut opened.payload, output).map(drop),
        }
    }

    /// `None` if it is too much work to do without a turn. `cached` is what such work has left.
    fn at_once(
        &self,
        source: &Arc<ServedSource>,
        cached: impl FnOnce() -> Option<Span>,
    ) -> io::Result<Option<Replayed>> {
        let large = |bytes| {
            Payload::Large(Download {
                bytes,
                source: Some(source.clone()),
            })
        };
        let mut opened = self.open(SMALL)?;
        let is_unchanged = opened.kind.is_none() && payload::is_plain(&opened.head);
        let mut bytes = Vec::new();
        let in_place = if is_unchanged && self.continuations.is_empty() {
            self.first.block.in_place(&self.first.holder)
        } else {
            None
        };
        let payload = match in_place {
            Some(block) if block.size > SMALL => {
                Some(large(block.part(opened.head.length, u64::MAX)))
            }
            _ if self.stored_length() > SMALL => cached().map(large),
            _ => match self.write(&mut opened, &mut bytes) {
                Err(error) if is_too_large(&error) => cached().map(large),
                outcome => outcome.map(|()| Some(Payload::Small(bytes.into())))?,
            },
        };
        Ok(payload.map(|payload| Replayed {
            head: opened.head,
            kind: opened.kind,
            payload,
        }))
    }
}

fn is_too_large(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::FileTooLarge
}

/// `None` unless the capture is a web page or plain text. `holder` is what its block lies in.
pub fn text_of(memento: &Memento, holder: Span) -> io::Result<Option<WebText>> {
    let order = Order {
        key: 0,
        memento: memento.clone(),
        first: Piece::new(&memento.stored, holder),
        continuations: Vec::new(),
        rewriting: None,
    };
    let read = || {
        let Opened { head, payload, .. } = order.open(u64::MAX - 1)?;
        let (start, payload) = payload::peek(payload)?;
        let stated = head.media_type();
        let kind = PayloadKind::of(stated.as_deref(), memento.url.path(), &start);
        let is_for_crawlers =
            memento.url.path() == "/robots.txt" || !memento.url.scheme().starts_with("http");
        let is_plain =
            kind.is_none() && stated.as_deref() == Some("text/plain") && !is_for_crawlers;
        if kind != Some(PayloadKind::Html) && !is_plain {
            return Ok(None);
        }
        let mut bytes = Vec::new();
        payload
            .take(limits::CAPTURE_READ_BYTES)
            .read_to_end(&mut bytes)?;
        Ok(read::text::web_text(
            &bytes,
            head.fields.get("content-type"),
            !is_plain,
        ))
    };
    // The crawl's index has reported the damage.
    match parallel::contained(read).unwrap_or(Ok(None)) {
        Err(error) if archive::is_damage(&error) => Ok(None),
        outcome => outcome,
    }
}

impl Media {
    fn at_once(
        &self,
        blocking: &Blocking,
        order: &Order,
        usage: CacheUse,
    ) -> Result<Option<Replayed>, Unavailable> {
        if self.is_damaged(order.key) {
            return Err(Unavailable::Inflates);
        }
        let source = self.source_of(order.memento.stored.file.origin())?;
        let begins_soundly = |copy: &Span| copy.part(0, CHECKED_BEFOREHAND).bytes().is_ok();
        match order.at_once(source, || {
            self.disk
                .get(blocking, order.key, usage)
                .filter(begins_soundly)
        }) {
            Err(error) if is_too_large(&error) => Ok(None),
            outcome => outcome.map_err(Unavailable::of_storage),
        }
    }
}

impl Delivery {
    /// `key` names the result.
    pub async fn capture(
        &self,
        key: u128,
        memento: &Memento,
        rewriting: Option<Rewriting>,
    ) -> Result<Replayed, Unavailable> {
        self.guarded(&memento.stored.file, || {
            self.make_capture(key, memento, rewriting.clone())
        })
        .await
    }

    async fn piece_at(&self, stored: &PayloadLocation) -> Result<Piece, Unavailable> {
        let holder = match stored.block {
            Some(block) if block.is_copy => {
                self.check(&stored.file).await?;
                self.opened_index(&stored.file).await?
            }
            _ => self.file(&stored.file, self.usage()).await?,
        };
        Ok(Piece::new(stored, holder))
    }

    /// Most captures are one small record in a file that is at hand. `None` for all others.
    async fn in_one_look(
        &self,
        key: u128,
        memento: &Memento,
        rewriting: Option<Rewriting>,
    ) -> Result<Option<Replayed>, Unavailable> {
        let stored = &memento.stored;
        if !stored.continuations.is_empty() || stored.block.is_some_and(|block| block.is_copy) {
            return Ok(None);
        }
        let usage = self.usage();
        let memento = memento.clone();
        let look = move |media: &Media, blocking: &Blocking, file: &OpenFile| {
            let Some(holder) = media.at_hand(blocking, file, usage)? else {
                return Ok(None);
            };
            let order = Order {
                key,
                first: Piece::new(&memento.stored, holder),
                memento,
                continuations: Vec::new(),
                rewriting,
            };
            media.at_once(blocking, &order, usage)
        };
        self.look_at(&stored.file, look).await
    }

    async fn make_capture(
        &self,
        key: u128,
        memento: &Memento,
        rewriting: Option<Rewriting>,
    ) -> Result<Replayed, Unavailable> {
        if let Some(replayed) = self.in_one_look(key, memento, rewriting.clone()).await? {
            return Ok(replayed);
        }
        let stored = &memento.stored;
        let mut continuations = Vec::new();
        for further in &stored.continuations {
            continuations.push(self.piece_at(further).await?);
        }
        let order = Order {
            key,
            memento: memento.clone(),
            first: self.piece_at(stored).await?,
            continuations,
            rewriting,
        };
        let usage = self.usage();
        let own_order = order.clone();
        let quick = move |media: &Media, blocking: &Blocking, _: &OpenFile| {
            media.at_once(blocking, &own_order, usage)
        };
        if let Some(replayed) = self.look_at(&stored.file, quick).await? {
            return Ok(replayed);
        }
        let flight = self.waiter_for(&stored.file)?.single_flight(key).await?;
        let delivery = self.clone();
        let make = move |turn: &Turn<Unpack>| match delivery.media.at_once(
            turn,
            &order,
            CacheUse::Passing,
        )? {
            Some(replayed) => Ok(replayed),
            None => delivery.in_cache(turn, &order),
        };
        flight.in_turn(make).await?
    }

    fn in_cache(&self, turn: &Turn<Unpack>, order: &Order) -> Result<Replayed, Unavailable> {
        let most = order
            .stored_length()
            .saturating_mul(limits::PAYLOAD_RATIO)
            .max(limits::PAYLOAD_RATIO_FROM);
        let mut draft = self.media.disk.draft(turn, order.key)?;
        let written = order.open(most).and_then(|mut opened| {
            let mut output = BufWriter::with_capacity(256 * 1024, &mut draft);
            order
                .write(&mut opened, &mut output)
                .and_then(|()| output.flush())
                .map(|()| opened)
        });
        match written {
            Ok(Opened { head, kind, .. }) => {
                let source = self
                    .media
                    .source_of(order.memento.stored.file.origin())?
                    .clone();
                Ok(Replayed {
                    head,
                    kind,
                    payload: Payload::Large(Download {
                        bytes: draft.finish()?,
                        source: Some(source),
                    }),
                })
            }
            Err(error) if is_too_large(&error) => {
                let cause = format!(
                    "the payload of {} unpacks to more than {most} bytes",
                    order.memento.url
                );
                self.note_damage(
                    turn,
                    order.key,
                    finding::CRAWL_DAMAGED.at(&order.memento.stored.file.path, cause),
                );
                Err(Unavailable::Inflates)
            }
            Err(error) => Err(draft.blame(error)),
        }
    }
}
