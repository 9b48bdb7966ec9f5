//! A body on its way to the client, and what it holds until then.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::body::{BodySize, MessageBody};
use bytes::Bytes;

use super::body::{Body, LARGE_ANSWER};
use super::downloads::Downloads;
use super::held_answer::HeldAnswer;
use super::permits::{DownloadPermit, HeldResource};
use crate::workers::{Account, Overload};

/// A body on its way, with the slots that it holds until it has been sent.
pub enum Outgoing {
    Direct {
        body: Body,
        _slots: Vec<DownloadPermit>,
    },
    Held {
        answer: HeldAnswer,
        size: BodySize,
    },
}

impl Outgoing {
    /// Counts what the body holds while its client is waited for. `slots` are those that its handler has taken.
    pub fn admit(
        mut body: Body,
        mut slots: Vec<DownloadPermit>,
        downloads: &Downloads,
        account: impl Fn() -> Account,
    ) -> Result<Self, Overload> {
        let size = body.size();
        match (&mut body, size) {
            (Body::File(file), _) if !file.is_small() => {
                slots.push(downloads.admit(HeldResource::File, account(), 1)?);
                if let Ok(slot) = downloads.admit(
                    HeldResource::ReadAhead,
                    account(),
                    file.bytes_to_read_ahead(),
                ) {
                    slots.push(slot);
                    file.read_ahead();
                }
            }
            (Body::Pieces(_), BodySize::Sized(bytes))
                if bytes > LARGE_ANSWER && slots.is_empty() =>
            {
                slots.push(downloads.admit(HeldResource::Answer, account(), bytes)?);
            }
            _ => {}
        }
        match slots.pop_if(|slot| slot.holding.is_of_answer_in_memory()) {
            Some(slot) => Ok(Self::Held {
                answer: downloads.answers.hold(body, slot),
                size,
            }),
            None => Ok(Self::Direct {
                body,
                _slots: slots,
            }),
        }
    }
}

impl MessageBody for Outgoing {
    type Error = io::Error;

    fn size(&self) -> BodySize {
        match self {
            Self::Direct { body, .. } => body.size(),
            Self::Held { size, .. } => *size,
        }
    }

    fn poll_next(self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<io::Result<Bytes>>> {
        match self.get_mut() {
            Self::Direct { body, .. } => Pin::new(body).poll_next(context),
            Self::Held { answer, .. } => answer.poll_next(context),
        }
    }
}
