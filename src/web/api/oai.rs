//! OAI-PMH over HTTP.

use std::io::{self, Write};

use actix_web::http::Method;
use actix_web::http::header::{self, AcceptEncoding, Encoding, Quality};
use actix_web::web::{Data, Payload};
use actix_web::{HttpMessage, HttpRequest};
use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use futures_util::{StreamExt, stream};

use crate::base::limits;
use crate::oai;
use crate::web::admission::extract::{self, Client};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::body::{Body, LARGE_ANSWER};
use crate::web::http::permits::HeldResource;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::Reply;
use crate::web::staff::harvests::Harvest;
use crate::workers::{self, Account};

const MEDIA_TYPE: &str = "text/xml; charset=UTF-8";
/// Larger answers are compressed on workers, a step at a time, as the harvester takes them.
const QUICK_TO_COMPRESS: usize = 128 * 1024;
const STEP_BYTES: usize = 1024 * 1024;

pub async fn answer(
    app: Data<App>,
    client: Client,
    request: HttpRequest,
    body: Payload,
) -> Result<Reply, Error> {
    // The protocol has its own errors for repeated and unknown arguments, so all are passed on.
    let mut arguments = extract::pairs(request.query_string());
    if request.method() == Method::POST {
        arguments.extend(extract::read_form(body, limits::REQUEST_BYTES).await?);
    }
    app.after_first_sync()?;
    let agent = request
        .headers()
        .get(header::USER_AGENT)
        .and_then(|agent| agent.to_str().ok())
        .unwrap_or_default();
    if let Some(harvest) =
        Harvest::begun_by(&arguments, client.address, agent, app.gateway.clock.now())
    {
        app.harvests.note(harvest);
    }
    let base_url = [
        app.base_url(),
        if request.path().ends_with('/') {
            "/oai/"
        } else {
            "/oai"
        },
    ]
    .concat();
    let pieces = oai::answer(
        &app.gateway,
        oai::Request {
            arguments,
            base_url,
        },
    )
    .await?;
    let bytes: usize = pieces.iter().map(Bytes::len).sum();
    let mut reply = if takes_gzip(&request) {
        Reply::new(MEDIA_TYPE, compressed(pieces).map_err(Error::internal)?)
            .header(header::CONTENT_ENCODING, "gzip")
    } else {
        Reply::new(MEDIA_TYPE, pieces)
    };
    // A harvester counts by its address even if it calls itself a robot, and competes with no download.
    if bytes as u64 > LARGE_ANSWER {
        reply = reply.holding(app.downloads.admit(
            HeldResource::Harvest,
            Account::of_address(client.address),
            bytes as u64,
        )?);
    }
    Ok(reply
        .to(Recipients::EveryoneNow)
        .header(header::VARY, "Accept-Encoding"))
}

/// `web::Form` would refuse the harvesters that send no Content-Type, and wait for ever for a body.
fn takes_gzip(request: &HttpRequest) -> bool {
    request
        .get_header()
        .is_some_and(|AcceptEncoding(accepted)| {
            accepted.iter().any(|choice| {
                choice.item.item() == Some(&Encoding::gzip()) && choice.quality > Quality::ZERO
            })
        })
}

struct Compressor {
    encoder: GzEncoder<Vec<u8>>,
    pieces: std::vec::IntoIter<Bytes>,
}

impl Compressor {
    /// The next compressed bytes, and the compressor unless those were the last.
    fn step(mut self) -> io::Result<(Bytes, Option<Self>)> {
        let mut taken = 0;
        while taken < STEP_BYTES {
            let Some(piece) = self.pieces.next() else {
                return Ok((self.encoder.finish()?.into(), None));
            };
            self.encoder.write_all(&piece)?;
            taken += piece.len();
        }
        Ok((std::mem::take(self.encoder.get_mut()).into(), Some(self)))
    }
}

fn compressed(pieces: Vec<Bytes>) -> io::Result<Body> {
    let is_small = pieces.iter().map(Bytes::len).sum::<usize>() <= QUICK_TO_COMPRESS;
    let compressor = Compressor {
        encoder: GzEncoder::new(Vec::new(), Compression::fast()),
        pieces: pieces.into_iter(),
    };
    if is_small {
        return Ok(compressor.step()?.0.into());
    }
    let steps = stream::try_unfold(Some(compressor), async |compressor| match compressor {
        Some(compressor) => workers::run(|_| compressor.step()).await.map(Some),
        None => Ok(None),
    });
    Ok(Body::Stream(steps.boxed()))
}
