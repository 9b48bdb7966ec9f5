//! Finds the records of a WARC (ISO 28500) or ARC file. Damage costs the record that has it.

use std::io::{self, BufRead, Read};

use super::address::{self, latin_1_unless_utf_8};
use super::capture::Packing;
use super::http::{Head, HeaderFields};
use super::stream::{RecordStream, StreamPosition};
use super::timestamp::Timestamp;
use crate::archive::is_damage;
use crate::base::limits;

const WARC_START: &[u8] = b"WARC/";
/// A length that is too short by this much is a miscount. With more, what follows is something else.
const MISCOUNT: u64 = 16;

/// A record, with an ARC's line given as the fields of a WARC.
pub struct WarcRecord {
    pub fields: HeaderFields,
    /// `None` if it is too long.
    pub head: Option<Head>,
    pub block: StreamPosition,
    pub length: u64,
    /// The first bytes of the block. A page, or a payload without a digest, is here in full unless it is too large.
    pub start: Vec<u8>,
}

impl WarcRecord {
    /// In lower case.
    pub fn kind(&self) -> String {
        let stated = self.fields.get("warc-type");
        stated.unwrap_or_default().to_ascii_lowercase()
    }

    pub fn target(&self) -> &str {
        let stated = self.fields.get("warc-target-uri");
        stated.unwrap_or_default().trim_start_matches('<')
    }

    fn is_wanted_in_full(&self) -> bool {
        let has_payload = matches!(self.kind().as_str(), "response" | "resource");
        if !has_payload || self.length > limits::CAPTURE_READ_BYTES {
            return false;
        }
        let media_type = match &self.head {
            Some(head) if head.length > 0 => head.fields.get("content-type"),
            _ => self.fields.get("content-type"),
        };
        let may_be_page = media_type.is_none_or(|name| name.to_ascii_lowercase().contains("html"));
        may_be_page || self.fields.get("warc-payload-digest").is_none()
    }
}

/// What the scan comes upon next.
pub enum ScanEvent {
    Record(WarcRecord),
    Damage(String),
    /// The file is compressed as a whole, so that from here no record can be reached by itself.
    Solid(StreamPosition),
    End,
}

/// The line with which a record begins.
enum Opening {
    Warc,
    Arc(HeaderFields),
}

/// `URL address date type … length`, where the URL may have spaces.
fn arc_fields(line: &[u8]) -> Option<HeaderFields> {
    line.trim_ascii_end()
        .last()
        .filter(|last| last.is_ascii_digit())?;
    let line = latin_1_unless_utf_8(line.into());
    let words: Vec<_> = line.split_ascii_whitespace().collect();
    let is_date = |word: &&str| word.len() >= 12 && Timestamp::parse(word).is_some();
    let date = 2 + words
        .get(2..words.len().checked_sub(2)?)?
        .iter()
        .position(is_date)?;
    let url = words[..date - 1].join(" ");
    let is_url =
        address::has_scheme(&url) || url.starts_with("filedesc:") || url.starts_with("dns:");
    let mut fields = HeaderFields::default();
    fields.add("warc-type", Some("response"));
    fields.add("warc-target-uri", Some(&url));
    fields.add("warc-date", Some(words[date]));
    fields.add("arc-content-type", Some(words[date + 1]));
    fields.add("content-length", words.last().copied());
    is_url.then_some(fields)
}

/// Reads a file's records one by one.
pub struct Records<'a> {
    pub stream: RecordStream<'a>,
    is_arc: bool,
    /// It has been read already, in looking for the end of the record before.
    opening: Option<Opening>,
    /// A record to hand out after the damage that was found in it.
    held: Option<WarcRecord>,
    /// Damage has been reported, and no record has come since.
    is_lost: bool,
    has_ended: bool,
}

impl<'a> Records<'a> {
    pub fn new(stream: RecordStream<'a>, is_arc: bool) -> Self {
        Self {
            stream,
            is_arc,
            opening: None,
            held: None,
            is_lost: false,
            has_ended: false,
        }
    }

    pub fn next(&mut self) -> io::Result<ScanEvent> {
        loop {
            if let Some(record) = self.held.take() {
                return Ok(ScanEvent::Record(record));
            }
            if self.has_ended {
                return Ok(ScanEvent::End);
            }
            let at = self.stream.position();
            let cause = match self.read() {
                Ok(ScanEvent::Damage(cause)) => cause,
                Err(error) if is_damage(&error) && self.stream.packing == Packing::Gzip => {
                    self.has_ended = !self.stream.find_next_member()?;
                    self.opening = None;
                    format!("a record cannot be unpacked ({error})")
                }
                other => return other.inspect(|_| self.is_lost = false),
            };
            // The rest of a damaged record is no new damage.
            if !std::mem::replace(&mut self.is_lost, self.held.is_none()) || self.held.is_some() {
                let offset = if self.stream.packing == Packing::Plain {
                    at.skip
                } else {
                    at.member
                };
                return Ok(ScanEvent::Damage(format!("after byte {offset}, {cause}")));
            }
        }
    }

    fn is_deep_in_member(&self) -> bool {
        self.stream.packing == Packing::Gzip
            && self.stream.position().skip > limits::CRAWL_SKIP_BYTES
    }

    fn line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        self.stream
            .by_ref()
            .take(limits::CRAWL_HEAD_BYTES)
            .read_until(b'\n', &mut line)
            .map(|_| line)
    }

    /// The opening, and where in the line it starts: a record that was cut off may end without a line break.
    fn opening_in(&self, line: &[u8]) -> Option<(Opening, usize)> {
        if self.is_arc {
            return arc_fields(line).map(|fields| (Opening::Arc(fields), 0));
        }
        let line = line.trim_ascii_end();
        let version = [&b"WARC/1.0"[..], b"WARC/1.1", b"WARC/0.17", b"WARC/0.18"]
            .into_iter()
            .find(|v| line.ends_with(v))?;
        Some((Opening::Warc, line.len() - version.len()))
    }

    fn read(&mut self) -> io::Result<ScanEvent> {
        let fields = loop {
            match self.opening.take() {
                Some(Opening::Arc(fields)) => break Some(fields),
                Some(Opening::Warc) => break HeaderFields::read(&mut self.stream)?,
                None => {}
            }
            if self.stream.fill_buf()?.is_empty() {
                return Ok(ScanEvent::End);
            }
            let position = self.stream.position();
            if self.is_deep_in_member() && !self.is_lost {
                return Ok(ScanEvent::Solid(position));
            }
            let line = self.line()?;
            let (opening, start) = self.opening_in(&line).unzip();
            self.opening = opening;
            if !line[..start.unwrap_or(line.len())].trim_ascii().is_empty() {
                return Ok(ScanEvent::Damage(
                    "there is something that is no record".into(),
                ));
            }
        };
        let Some(fields) = fields else {
            return Ok(ScanEvent::Damage("a record's head is too long".into()));
        };
        match fields
            .get("content-length")
            .and_then(|length| length.parse().ok())
        {
            Some(length) => self.read_block(fields, length),
            None => Ok(ScanEvent::Damage("a record has no length".into())),
        }
    }

    /// Reads the head, keeps what is wanted, and passes over the rest. `passed` counts all of that.
    fn pass_block(&mut self, record: &mut WarcRecord, passed: &mut u64) -> io::Result<()> {
        let head_bytes = record.length.min(limits::CRAWL_HEAD_BYTES);
        let mut outcome = self
            .stream
            .gather(head_bytes, WARC_START, &mut record.start);
        record.head = Head::read(&mut record.start.as_slice())?;
        if outcome.is_ok() && record.is_wanted_in_full() {
            outcome = self
                .stream
                .gather(record.length, WARC_START, &mut record.start);
        }
        *passed = record.start.len() as u64;
        outcome?;
        self.stream.pass(record.length, WARC_START, passed)
    }

    fn read_block(&mut self, fields: HeaderFields, length: u64) -> io::Result<ScanEvent> {
        let mut record = WarcRecord {
            fields,
            head: None,
            block: self.stream.position(),
            length,
            start: Vec::new(),
        };
        let mut passed = 0;
        let is_whole = match self.pass_block(&mut record, &mut passed) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.has_ended = !self.stream.find_next_member()?;
                record.length = passed;
                return Ok(self.hold(record, "is cut off"));
            }
            outcome => outcome.map(|()| passed == length)?,
        };
        if is_whole && self.is_at_end_of_record()? {
            return Ok(ScanEvent::Record(record));
        }
        self.stream.return_to(record.block)?;
        let (found, is_last) = self.length_up_to_next_record()?;
        if found <= length + MISCOUNT {
            record.length = if is_last && found < length {
                passed
            } else {
                found
            };
        }
        // The format's own first record is counted differently by different crawlers.
        let is_usual = record
            .fields
            .get("warc-target-uri")
            .is_some_and(|url| url.starts_with("filedesc:"));
        Ok(if is_usual {
            ScanEvent::Record(record)
        } else if found < length && is_last {
            self.hold(record, "is cut off")
        } else {
            self.hold(record, "does not end where its length says")
        })
    }

    /// What there is of the record is kept.
    fn hold(&mut self, record: WarcRecord, fault: &str) -> ScanEvent {
        let cause = format!(
            "the record of {} {fault}",
            record.fields.get("warc-target-uri").unwrap_or("no URL")
        );
        self.held = Some(record);
        ScanEvent::Damage(cause)
    }

    /// Only line breaks may stand before the next record, or before the end of the member.
    fn is_at_end_of_record(&mut self) -> io::Result<bool> {
        loop {
            let at_hand = self.stream.fill_member()?;
            match (
                at_hand.len(),
                at_hand
                    .iter()
                    .take_while(|byte| b"\r\n".contains(byte))
                    .count(),
            ) {
                (0, _) => return Ok(true),
                (_, 0) => break,
                (_, breaks) => self.stream.consume(breaks),
            }
        }
        if self.is_deep_in_member()
            && self
                .stream
                .fill_member()?
                .starts_with(if self.is_arc { b"h" } else { b"W" })
        {
            // `read` will find the file solid, and must find the opening unread.
            return Ok(true);
        }
        let line = self.line()?;
        self.opening = self
            .opening_in(&line)
            .filter(|(_, at)| *at == 0)
            .map(|(opening, _)| opening);
        Ok(self.opening.is_some())
    }

    /// Without the line breaks that end a record, and whether the file ended first.
    fn length_up_to_next_record(&mut self) -> io::Result<(u64, bool)> {
        let separator = if self.is_arc { 1 } else { 4 };
        let mut length = 0_u64;
        loop {
            let line = self.line()?;
            match self.opening_in(&line) {
                Some((opening, at)) => {
                    self.opening = Some(opening);
                    return Ok((
                        if at == 0 {
                            length.saturating_sub(separator)
                        } else {
                            length + at as u64
                        },
                        false,
                    ));
                }
                None if line.is_empty() => return Ok((length.saturating_sub(separator), true)),
                None => length += line.len() as u64,
            }
        }
    }
}
