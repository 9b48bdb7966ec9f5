//! The body of a reply: pieces in memory, or a file that is read as the client takes it.

use std::collections::VecDeque;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use actix_web::body::{BodySize, MessageBody};
use bytes::Bytes;
use tokio::task::JoinHandle;

use crate::archive::Span;

#[derive(Default)]
pub struct Body {
    pub size: u64,
    is_absent: bool,
    pieces: VecDeque<Bytes>,
    file: Option<Span>,
    reading: Option<JoinHandle<io::Result<Bytes>>>,
}

impl Body {
    pub fn of_pieces(pieces: Vec<Bytes>) -> Self {
        Self { size: pieces.iter().map(|piece| piece.len() as u64).sum(), pieces: pieces.into(), ..Self::default() }
    }

    pub fn of_file(file: Span) -> Self {
        Self { size: file.size, file: Some(file), ..Self::default() }
    }

    /// For HEAD, which states a length and sends nothing.
    pub fn omitted(size: u64) -> Self {
        Self { size, ..Self::default() }
    }

    /// For 304, which has no length either.
    pub fn absent() -> Self {
        Self { is_absent: true, ..Self::default() }
    }

    pub fn part(mut self, start: u64, length: u64) -> Self {
        match self.file {
            Some(file) => Self::of_file(file.part(start, length)),
            None if self.pieces.is_empty() => Self::omitted(length),
            None => Self::of_pieces(vec![
                Bytes::from(self.pieces.make_contiguous().concat()).slice(start as usize..(start + length) as usize),
            ]),
        }
    }

    fn read_ahead(&mut self) {
        if let Some(next) = self.file.as_mut().filter(|file| file.size > 0).map(Span::split_front) {
            self.reading = Some(tokio::task::spawn_blocking(move || next.bytes()));
        }
    }
}

impl MessageBody for Body {
    type Error = io::Error;

    fn size(&self) -> BodySize {
        if self.is_absent { BodySize::None } else { BodySize::Sized(self.size) }
    }

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<io::Result<Bytes>>> {
        // An empty piece would end the body.
        if let Some(piece) = std::iter::from_fn(|| self.pieces.pop_front()).find(|piece| !piece.is_empty()) {
            return Poll::Ready(Some(Ok(piece)));
        }
        if self.reading.is_none() {
            self.read_ahead();
        }
        let Some(reading) = &mut self.reading else { return Poll::Ready(None) };
        let piece = ready!(Pin::new(reading).poll(context))?;
        self.reading = None;
        self.read_ahead();
        Poll::Ready(Some(piece))
    }
}
