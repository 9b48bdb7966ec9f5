//! A large answer that waits in memory for its client. It can be broken off to make room for another.

use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex, Weak};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use actix_web::body::MessageBody;
use bytes::Bytes;

use super::body::Body;
use super::permits::{DownloadPermit, HeldResource};
use crate::base::parallel::lock;

/// While memory is short, an answer is broken off if its client has taken no piece for this long.
const PATIENCE: Duration = Duration::from_secs(5);
const PIECE_BYTES: usize = 256 * 1024;

struct Unsent {
    body: Body,
    /// What is left of a piece that was too long.
    rest_of_piece: Bytes,
    last_taken: Instant,
    slot: DownloadPermit,
}

/// It is `None` once the answer has been broken off.
type Shared = Mutex<Option<Unsent>>;

/// One answer on its way.
pub struct HeldAnswer(Arc<Shared>);

/// All answers that are held.
#[derive(Default)]
pub struct HeldAnswers(Mutex<Vec<Weak<Shared>>>);

impl HeldAnswers {
    pub fn hold(&self, body: Body, slot: DownloadPermit) -> HeldAnswer {
        let unsent = Unsent {
            body,
            rest_of_piece: Bytes::new(),
            last_taken: Instant::now(),
            slot,
        };
        let shared = Arc::new(Mutex::new(Some(unsent)));
        let mut all = lock(&self.0);
        all.retain(|answer| answer.strong_count() > 0);
        all.push(Arc::downgrade(&shared));
        HeldAnswer(shared)
    }

    /// Frees the memory and the slots of those of one kind whose clients have stalled.
    pub fn break_off_stalled(&self, holding: HeldResource) {
        let all: Vec<_> = lock(&self.0).iter().filter_map(Weak::upgrade).collect();
        for answer in all {
            lock(&answer).take_if(|unsent| {
                unsent.slot.holding == holding && unsent.last_taken.elapsed() >= PATIENCE
            });
        }
    }
}

impl HeldAnswer {
    pub fn poll_next(&self, context: &mut Context) -> Poll<Option<io::Result<Bytes>>> {
        let mut shared = lock(&self.0);
        let Some(unsent) = shared.as_mut() else {
            return Poll::Ready(Some(Err(io::ErrorKind::TimedOut.into())));
        };
        unsent.last_taken = Instant::now();
        if unsent.rest_of_piece.is_empty() {
            match ready!(Pin::new(&mut unsent.body).poll_next(context)) {
                Some(Ok(piece)) if piece.len() > 2 * PIECE_BYTES => unsent.rest_of_piece = piece,
                short_piece_or_end => return Poll::Ready(short_piece_or_end),
            }
        }
        // A slice would keep the whole answer in memory while the server holds it.
        let length = unsent.rest_of_piece.len().min(PIECE_BYTES);
        Poll::Ready(Some(Ok(Bytes::copy_from_slice(
            &unsent.rest_of_piece.split_to(length),
        ))))
    }
}
