//! A CSV file that is sent as it is read, since a large archive may have millions of lines.

use std::io;

use actix_web::http::header;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use tokio::sync::mpsc;

use crate::base::csv::{self, Separator};
use crate::catalogue;
use crate::web::http::body::Body;
use crate::web::http::reply::Reply;
use crate::workers::{self, Blocking};

const PIECE_BYTES: usize = 64 * 1024;

/// The file, as far as it has been written.
pub struct Table {
    separator: Separator,
    unsent: String,
    client: mpsc::Sender<io::Result<Bytes>>,
}

impl Table {
    pub fn add(&mut self, cells: &[&str]) {
        self.unsent += &csv::line(cells, self.separator);
        if self.unsent.len() >= PIECE_BYTES {
            let piece = std::mem::take(&mut self.unsent);
            // The client may have left.
            let _ = self.client.blocking_send(Ok(piece.into()));
        }
    }
}

pub fn download(
    name: &str,
    separator: Separator,
    fill: impl FnOnce(&Blocking, &mut Table) -> catalogue::Result<()> + Send + 'static,
) -> Reply {
    let (client, mut pieces) = mpsc::channel(2);
    workers::run(move |blocking| {
        let mut table = Table {
            separator,
            unsent: csv::BYTE_ORDER_MARK.into(),
            client,
        };
        // An error breaks the download off, so that half a list does not pass for the whole.
        let end = match fill(blocking, &mut table) {
            Ok(()) => Ok(table.unsent.into()),
            Err(error) => Err(io::Error::other(error)),
        };
        let _ = table.client.blocking_send(end);
    });
    let body = Body::Stream(stream::poll_fn(move |context| pieces.poll_recv(context)).boxed());
    Reply::new("text/csv; charset=utf-8; header=present", body).header(
        header::CONTENT_DISPOSITION,
        format!("attachment; filename={name}"),
    )
}
