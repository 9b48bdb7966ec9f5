//! The body of a reply.

use std::collections::VecDeque;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use actix_web::body::{BodySize, MessageBody};
use bytes::Bytes;
use futures_util::StreamExt;
use futures_util::stream::BoxStream;

use super::file_body::FileBody;
use crate::base::limits::MB;
use crate::delivery::Download;

/// actix sends a piece of at least this length as it is, and copies shorter ones together until they reach it.
pub const WRITE_BUFFER_BYTES: usize = 32 * 1024;
const JOINED_BYTES: usize = 256 * 1024;
/// A smaller answer goes into the system's buffers at once, and is then no longer held here.
pub const LARGE_ANSWER: u64 = MB;

/// What a reply sends, and how much of it is known beforehand.
pub enum Body {
    /// In memory, sent one after the other.
    Pieces(VecDeque<Bytes>),
    File(FileBody),
    /// Of unknown length. It is polled only as the client takes it, and dropped when the client leaves.
    Stream(BoxStream<'static, io::Result<Bytes>>),
    /// Nothing is sent: HEAD states a length, and 304 has none.
    Omitted(BodySize),
}

impl Default for Body {
    fn default() -> Self {
        Self::Pieces(VecDeque::new())
    }
}

impl From<Bytes> for Body {
    fn from(bytes: Bytes) -> Self {
        vec![bytes].into()
    }
}

impl From<Vec<Bytes>> for Body {
    fn from(pieces: Vec<Bytes>) -> Self {
        Self::Pieces(pieces.into())
    }
}

impl From<Download> for Body {
    fn from(download: Download) -> Self {
        Self::File(FileBody::new(download))
    }
}

impl Body {
    /// A range of a body whose length is known.
    pub fn part(self, start: u64, length: u64) -> Self {
        match self {
            Self::Pieces(mut pieces) => Bytes::from(pieces.make_contiguous().concat())
                .slice(start as usize..(start + length) as usize)
                .into(),
            Self::File(file) => Self::File(file.part(start, length)),
            Self::Stream(_) | Self::Omitted(_) => Self::Omitted(BodySize::Sized(length)),
        }
    }
}

/// The next piece, or many short ones as one: a page of a harvest would otherwise take a write for every few records.
fn join_next(pieces: &mut VecDeque<Bytes>) -> Option<Bytes> {
    let mut count = 0;
    let mut length = 0;
    while let Some(piece) = pieces
        .get(count)
        .filter(|piece| piece.len() < WRITE_BUFFER_BYTES && length < JOINED_BYTES)
    {
        count += 1;
        length += piece.len();
    }
    if length < WRITE_BUFFER_BYTES {
        return pieces.pop_front();
    }
    let mut joined = Vec::with_capacity(length);
    for piece in pieces.drain(..count) {
        joined.extend_from_slice(&piece);
    }
    Some(joined.into())
}

impl MessageBody for Body {
    type Error = io::Error;

    fn size(&self) -> BodySize {
        match self {
            Self::Pieces(pieces) => {
                BodySize::Sized(pieces.iter().map(|piece| piece.len() as u64).sum())
            }
            Self::File(file) => BodySize::Sized(file.size()),
            Self::Stream(_) => BodySize::Stream,
            Self::Omitted(size) => *size,
        }
    }

    /// Passes over empty pieces, since one would end the body.
    fn poll_next(self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<io::Result<Bytes>>> {
        let this = self.get_mut();
        loop {
            let next = match this {
                Self::Pieces(pieces) => join_next(pieces).map(Ok),
                Self::File(file) => ready!(file.poll_next(context)),
                Self::Stream(stream) => ready!(stream.poll_next_unpin(context)),
                Self::Omitted(_) => None,
            };
            if !matches!(&next, Some(Ok(piece)) if piece.is_empty()) {
                return Poll::Ready(next);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_pieces_are_joined_in_order_and_long_ones_are_left_alone() {
        let lengths = [[10_000; 30].as_slice(), &[WRITE_BUFFER_BYTES, 400, 9_000]].concat();
        let mut pieces: VecDeque<Bytes> = (0..)
            .zip(lengths)
            .map(|(byte, length)| vec![byte; length].into())
            .collect();
        let whole = pieces.make_contiguous().concat();
        let sent: Vec<_> = std::iter::from_fn(|| join_next(&mut pieces)).collect();
        assert_eq!(sent.concat(), whole);
        let lengths: Vec<_> = sent.iter().map(Bytes::len).collect();
        assert_eq!(
            lengths,
            [
                270_000,
                10_000,
                10_000,
                10_000,
                WRITE_BUFFER_BYTES,
                400,
                9_000
            ]
        );
    }
}
