//! A file that is read as its client takes it.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use tokio::task::JoinHandle;

use crate::delivery::Download;

/// The size of a piece while the memory for reading ahead is all taken.
const SMALL_PIECE: u64 = 64 * 1024;

/// No thread and no place in a queue is held while the client is waited for.
pub struct FileBody {
    rest: Download,
    /// Pieces are as large as suits the storage, and the next is read while one is sent.
    reads_ahead: bool,
    bytes_read: u64,
    reading: Option<JoinHandle<io::Result<Bytes>>>,
}

impl FileBody {
    pub fn new(download: Download) -> Self {
        Self {
            rest: download,
            reads_ahead: false,
            bytes_read: 0,
            reading: None,
        }
    }

    pub fn size(&self) -> u64 {
        self.rest.bytes.size
    }

    pub fn part(self, start: u64, length: u64) -> Self {
        Self::new(self.rest.part(start, length))
    }

    /// A file of one small piece fits the system's buffers, so its client is not waited for.
    pub fn is_small(&self) -> bool {
        self.size() <= SMALL_PIECE
    }

    /// The memory that reading ahead would take.
    pub fn bytes_to_read_ahead(&self) -> u64 {
        self.size().min(2 * self.rest.bytes.stride())
    }

    pub fn read_ahead(&mut self) {
        self.reads_ahead = true;
    }

    /// From a disk, pieces grow with what the client has taken, so one that stalls early holds little.
    fn next_length(&self) -> u64 {
        let largest = self.rest.bytes.stride();
        if !self.reads_ahead {
            SMALL_PIECE
        } else if self.rest.is_remote() {
            largest
        } else {
            (self.bytes_read / 64).min(largest).max(SMALL_PIECE)
        }
    }

    fn start_reading(&mut self) {
        if self.reading.is_some() || self.size() == 0 {
            return;
        }
        let length = self.next_length();
        self.bytes_read += length;
        let piece = self.rest.part(0, length);
        self.rest = self.rest.part(length, u64::MAX);
        self.reading = Some(tokio::spawn(async {
            piece.read().await.map_err(io::Error::other)
        }));
    }

    pub fn poll_next(&mut self, context: &mut Context) -> Poll<Option<io::Result<Bytes>>> {
        self.start_reading();
        let Some(reading) = &mut self.reading else {
            return Poll::Ready(None);
        };
        let piece = ready!(Pin::new(reading).poll(context))
            .unwrap_or_else(|panic| Err(io::Error::other(panic)));
        self.reading = None;
        if self.reads_ahead {
            self.start_reading();
        }
        Poll::Ready(Some(piece))
    }
}
