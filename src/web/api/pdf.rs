//! A PDF of a work's pages. It is made as the client takes it, and only while the caller may still have it.

use std::collections::VecDeque;
use std::io;
use std::pin::pin;
use std::rc::Rc;

use actix_web::http::{Method, header};
use bytes::Bytes;
use futures_util::future::{Either, select};
use futures_util::{StreamExt, stream};
use serde::Deserialize;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;
use tracing::Instrument;

use crate::access::{Image, OpenFile, View};
use crate::base::position::PageNumber;
use crate::catalogue;
use crate::delivery::{Card, Unavailable};
use crate::formats::{PAGE_FRAME, citation};
use crate::pdf::{Bookmark, Cover, PdfPage, PdfWriter};
use crate::picture::{ScanMeasures, Size};
use crate::web::admission::admitted::OpenedWork;
use crate::web::admission::extract::Arguments;
use crate::web::error::Error;
use crate::web::http::body::Body;
use crate::web::http::permits::HeldResource;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::Reply;
use crate::work::{Runs, Section, language};
use crate::workers::{self, Compose, Turn};

/// So many pages are fetched at once.
const AHEAD: usize = 2;

#[derive(Deserialize)]
pub struct PdfArguments {
    pages: Option<String>,
}

/// The pages that were asked for.
struct Selection {
    included: Runs<PageNumber>,
    /// Those of the included ones that count against the caller's share.
    within_share: Runs<PageNumber>,
    /// The caller may see these, but not save them.
    only_viewed: Runs<PageNumber>,
    closed: Runs<PageNumber>,
    /// Open, but not an image in this archive.
    elsewhere: Runs<PageNumber>,
}

impl Selection {
    fn of(view: &View, asked: &Runs<PageNumber>) -> Self {
        let having = |test: fn(&Image) -> bool| -> Runs<PageNumber> {
            asked
                .iter()
                .filter(|number| view.page(*number).is_some_and(|page| test(&page.image)))
                .collect()
        };
        let savable = view.savable_pages();
        let local = having(|image| matches!(image, Image::Local(_)));
        Self {
            included: local
                .iter()
                .filter(|page| savable.contains(*page))
                .collect(),
            within_share: local
                .iter()
                .filter(|page| savable.within_share.contains(*page))
                .collect(),
            only_viewed: local
                .iter()
                .filter(|page| !savable.contains(*page))
                .collect(),
            closed: having(|image| matches!(image, Image::Closed(_))),
            elsewhere: having(|image| matches!(image, Image::Remote { .. })),
        }
    }
}

fn cover(work: &OpenedWork, selection: &Selection) -> Cover {
    let record = work.record();
    let words = work.language;
    let description = work.view.description();
    let listed = |key, pages: &Runs<PageNumber>| {
        (!pages.is_empty()).then(|| words.format(key, [("pages", pages.spelt().into())]))
    };
    let is_part = selection.included.len() < work.view.page_count();
    let scope = [
        if is_part {
            listed("pdf-pages-included", &selection.included)
        } else {
            None
        },
        listed("pdf-pages-closed", &selection.closed),
        listed("pdf-pages-only-viewed", &selection.only_viewed),
        listed("pdf-pages-elsewhere", &selection.elsewhere),
        work.view
            .recent_from()
            .map(|_| words.text("advice-newest-crawl-only").into()),
    ];
    let holders = work
        .view
        .rights_holders()
        .into_iter()
        .map(|holder| format!("© {holder}"));
    let terms = [record.licence().label.clone()]
        .into_iter()
        .chain(holders)
        .collect::<Vec<_>>()
        .join(" · ");
    let entries = [
        (
            words.text("pdf-scope"),
            Vec::from_iter(scope.into_iter().flatten()).join(" "),
            String::new(),
        ),
        (
            words.text("landing-cite"),
            citation::sentence(&record, None, words),
            record.links.landing.clone(),
        ),
        (
            words.text("field-licence"),
            terms,
            record.licence().uri.clone(),
        ),
        (
            words.text("field-access"),
            record.notice(words),
            String::new(),
        ),
    ];
    Cover {
        owner: record.owner().name,
        title: description.title.heading(),
        subtitle: description.title.subtitle.clone().unwrap_or_default(),
        byline: description.byline(),
        entries: entries
            .into_iter()
            .filter(|(_, text, _)| !text.is_empty())
            .collect(),
        label: words.text("pdf-cover"),
    }
}

/// `included` has the numbers of the pages in the file.
fn bookmarks(work: &OpenedWork, sections: &[Section], included: &[PageNumber]) -> Vec<Bookmark> {
    let of_section = |section: &Section| {
        let children = bookmarks(work, &section.children, included);
        let pages = work.view.pages_of(section).unwrap_or_default();
        let own = pages
            .iter()
            .find_map(|number| included.binary_search(number).ok());
        let title = section
            .title()
            .unwrap_or_else(|| work.language.name_of_div_type(&section.kind).into());
        Some(Bookmark {
            title,
            leaf: own.or(children.first().map(|child| child.leaf))?,
            children,
        })
    };
    sections.iter().filter_map(of_section).collect()
}

fn master_of(view: &View, number: PageNumber) -> Option<OpenFile> {
    if let Image::Local(file) = view.page(number)?.image {
        Some(file)
    } else {
        None
    }
}

/// The reader's image serves for a book. The small print of a newspaper or a map needs more pixels.
fn frame_for(master: &OpenFile) -> Size {
    const DOTS_TO_THE_INCH: f64 = 200.0;
    const LARGEST: Size = Size::new(5000, 7000);
    let scan = master.scan(master.image());
    match scan.and_then(ScanMeasures::inches) {
        // Who may save only a share of the pages gets no larger image than in the reader.
        Some([width, _]) if master.may_be_copied() => {
            let needed = (width * DOTS_TO_THE_INCH).ceil() as u32;
            if needed <= PAGE_FRAME.width {
                PAGE_FRAME
            } else {
                Size::new(needed.min(LARGEST.width), LARGEST.height)
            }
        }
        _ => PAGE_FRAME,
    }
}

async fn leaf(work: &OpenedWork, number: PageNumber) -> Result<PdfPage, Error> {
    let (page, master) = work
        .view
        .page(number)
        .zip(master_of(&work.view, number))
        .ok_or(Error::NotFound)?;
    let delivery = work.delivery().in_bulk();
    let image = match delivery.page(&master, frame_for(&master)).await {
        Err(Unavailable::Damaged) => delivery.card(Card::placeholder(), PAGE_FRAME).await?,
        image => image?,
    };
    let text = match page.local_text() {
        Some(file) if work.view.copies_text_with(&master, file) => Some(delivery.text(file).await?),
        _ => None,
    };
    let label = page
        .order_label
        .map_or_else(|| number.to_string(), str::to_owned);
    Ok(PdfPage {
        label,
        jpeg: image.bytes,
        master: master.scan(master.image()),
        text,
    })
}

/// A page that is being fetched on a task of its own. So it gets to its end, and gives back its places in the queues,
/// whether or not the client goes on reading.
struct Fetching(JoinHandle<Result<PdfPage, Error>>);

impl Fetching {
    fn start(work: &Rc<OpenedWork>, number: PageNumber) -> Self {
        let work = work.clone();
        Self(actix_web::rt::spawn(
            async move { leaf(&work, number).await }.in_current_span(),
        ))
    }

    async fn finish(mut self) -> Result<PdfPage, Error> {
        (&mut self.0).await.map_err(Error::internal)?
    }
}

impl Drop for Fetching {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// Ends early, and without an error, when the client has left.
async fn send_pages(
    work: &Rc<OpenedWork>,
    mut document: PdfWriter,
    numbers: &[PageNumber],
    client: &mpsc::Sender<io::Result<Bytes>>,
) -> Result<(), Error> {
    let waiter = work.waiter().in_bulk();
    let mut unstarted = numbers.iter();
    let mut fetching = VecDeque::new();
    loop {
        let Ok(room) = client.reserve().await else {
            return Ok(());
        };
        work.confirm().await?;
        room.send(Ok(document.take()));
        fetching.extend(
            unstarted
                .by_ref()
                .take(AHEAD - fetching.len())
                .map(|number| Fetching::start(work, *number)),
        );
        let Some(next) = fetching.pop_front() else {
            break;
        };
        let leaf = next.finish().await?;
        let added = waiter
            .in_turn(move |_: &Turn<Compose>| document.add(leaf).map(|()| document))
            .await?;
        document = added.map_err(Error::internal)?;
    }
    let marks = bookmarks(work, &work.record().sections(), numbers);
    let is_right_to_left = work.view.is_right_to_left();
    let tag = work
        .view
        .description()
        .languages
        .first()
        .map_or("", |code| language::tag(&code.value))
        .to_owned();
    let end = waiter
        .in_turn(move |_: &Turn<Compose>| document.finish(&marks, &tag, is_right_to_left))
        .await?;
    drop(client.send(Ok(end.map_err(Error::internal)?)).await);
    Ok(())
}

/// Counts pages against the caller's share, or refuses all of them. A request for the head alone saves nothing.
async fn take_from_share(
    work: &OpenedWork,
    pages: Runs<PageNumber>,
    method: &Method,
) -> Result<(), Error> {
    let share = work.view.pages_in_share().unwrap_or(0);
    let saver = work.saver();
    let id = work.entry.id.clone();
    let gateway = work.app.gateway.clone();
    let is_saving = method == Method::GET;
    let outcome = workers::run(move |blocking| -> catalogue::Result<_> {
        let mut session = gateway.session(blocking)?;
        let saved = session.saved_pages(saver, &id)?;
        let after = Runs::union([&saved, &pages]).len();
        let is_allowed = if after == saved.len() {
            true
        } else if is_saving && after <= share {
            session.save_pages(saver, &id, &pages, share)?
        } else {
            after <= share
        };
        Ok((is_allowed, saved.len()))
    });
    let (is_allowed, saved) = outcome.await?;
    if is_allowed {
        return Ok(());
    }
    Err(work.refusal_to_copy(work.reader().on_copying(&work.view, Some(saved))))
}

pub async fn download(
    work: OpenedWork,
    method: Method,
    Arguments(arguments): Arguments<PdfArguments>,
) -> Result<Reply, Error> {
    let asked = Runs::parse_pages(
        arguments.pages.as_deref().unwrap_or("1-"),
        work.view.page_count(),
    );
    let selection = Selection::of(
        &work.view,
        &asked.ok_or(Error::BadRequest("error-page-range"))?,
    );
    let numbers: Vec<_> = selection.included.iter().collect();
    let Some(first) = numbers
        .first()
        .and_then(|number| master_of(&work.view, *number))
    else {
        if !selection.only_viewed.is_empty() {
            return Err(work.not_to_be_copied());
        }
        let refusal = selection
            .closed
            .iter()
            .find_map(|number| work.open_page(&number.to_string()).err());
        return Err(refusal.unwrap_or_else(|| work.absent()));
    };
    // What can go wrong at once gets a page that says so, and not half a file.
    match work.delivery().check(&first).await {
        Ok(_) | Err(Unavailable::Damaged) => {}
        Err(error) => return Err(error.into()),
    }
    let cover = cover(&work, &selection);
    let slot = work
        .app
        .downloads
        .admit(HeldResource::Pdf, work.account(), 1)?;
    let document = work
        .waiter()
        .in_bulk()
        .in_turn(move |_: &Turn<Compose>| PdfWriter::begin(&cover))
        .await?;

    // This comes last, so that a request that is refused for another reason does not count.
    let mut recipients = Recipients::from(&work.admission);
    if !selection.within_share.is_empty() {
        take_from_share(&work, selection.within_share, &method).await?;
        recipients = Recipients::Caller;
    }

    let part = arguments
        .pages
        .map(|_| format!("_{}-{}", numbers[0], numbers[numbers.len() - 1]))
        .unwrap_or_default();
    let (client, mut pieces) = mpsc::channel(1);
    let reply = Reply::new(
        "application/pdf",
        Body::Stream(stream::poll_fn(move |context| pieces.poll_recv(context)).boxed()),
    )
    .holding(slot)
    .to(recipients)
    .header(header::VARY, "Accept-Language, Cookie")
    .header(
        header::CONTENT_DISPOSITION,
        format!("inline; filename=\"{}{part}.pdf\"", work.id()),
    );
    let work = Rc::new(work);
    let send = async move {
        // A client that leaves while its PDF waits in a queue leaves that queue too.
        let sending = pin!(send_pages(&work, document, &numbers, &client));
        if let Either::Left((Err(error), _)) = select(sending, pin!(client.closed())).await {
            tracing::warn!(
                "the PDF of {} was broken off: {}",
                work.id(),
                crate::base::text::printable(&error.to_string())
            );
            // An error cuts the connection, so that nobody takes the file for whole.
            drop(client.send(Err(io::ErrorKind::Interrupted.into())).await);
        }
    };
    actix_web::rt::spawn(send.in_current_span());
    Ok(reply)
}
