//! A work whose crawls the caller may open, as an extractor for either host.

use std::io;
use std::ops::Deref;

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpRequest};
use futures_util::future::LocalBoxFuture;
use url::Url;

use crate::access::{OpenFile, View};
use crate::crawl::address::Prefixes;
use crate::delivery::{Indexing, Unavailable};
use crate::formats::Replays;
use crate::replay::capture_list::CaptureList;
use crate::replay::{Crawls, Hosts};
use crate::web::admission::admitted::OpenedWork;
use crate::web::app::App;
use crate::web::error::{Error, Missing};

/// An opened work with at least one crawl that may be replayed for this caller.
pub struct Replayable {
    work: OpenedWork,
    /// Whether only that is shown which is open to everyone, whoever the caller is.
    is_as_public: bool,
    pub files: Vec<OpenFile>,
}

/// An emulator is another party's machine, so it gets what is restricted only if the settings say so.
pub fn view_in_emulator(view: &View, with_restricted: bool) -> View {
    if with_restricted {
        view.clone()
    } else {
        view.to_public()
    }
}

impl Deref for Replayable {
    type Target = OpenedWork;

    fn deref(&self) -> &OpenedWork {
        &self.work
    }
}

impl FromRequest for Replayable {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self, Error>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let is_on = App::of(request).config().replay.is_some();
        let opening = OpenedWork::from_request(request, payload);
        Box::pin(async move {
            let work = opening.await?;
            let files = work.record().replayable();
            if !files.is_empty() {
                let is_as_public = work.app.config().publisher.replays == Replays::Open;
                Ok(Self {
                    work,
                    is_as_public,
                    files,
                })
            } else if is_on && !work.view.crawl_files().is_empty() {
                Err(Error::OnlyOpenWorksReplay)
            } else if is_on && work.view.closed().files > 0 {
                Err(work.closed())
            } else {
                Err(Error::NotFound)
            }
        })
    }
}

impl Replayable {
    /// The proxy needs no host for the work, so this may be one that has none.
    pub fn in_emulator(work: OpenedWork, with_restricted: bool) -> Result<Self, Error> {
        let files = view_in_emulator(&work.view, with_restricted).crawl_files();
        if !files.is_empty() {
            Ok(Self {
                work,
                is_as_public: !with_restricted,
                files,
            })
        } else if !work.view.crawl_files().is_empty() {
            Err(Error::Forbidden("error-emulator-only-open"))
        } else if work.view.closed().files > 0 {
            Err(work.closed())
        } else {
            Err(Error::NotFound)
        }
    }

    pub fn hosts(&self) -> &Hosts {
        self.app
            .config()
            .replay
            .as_ref()
            .expect("nothing is replayable without hosts")
    }

    /// The URL of the work's host, without a slash at the end.
    pub fn base(&self) -> String {
        self.hosts().base_of(self.id())
    }

    /// Whether the work's host must be told of the caller's grant or login.
    pub fn has_pass(&self) -> bool {
        self.grant.is_some() || self.login.is_some()
    }

    fn replayed_view(&self) -> View {
        if self.is_as_public {
            self.view.to_public()
        } else {
            self.view.clone()
        }
    }

    /// Asks the indexes, once they are there.
    pub async fn look_up<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Crawls) -> io::Result<T> + Clone + Send + 'static,
    ) -> Result<T, Error> {
        let ask = || async {
            let question = question.clone();
            let view = self.replayed_view();
            let of_files = move |files| question(&Crawls::new(&view, files));
            match self.delivery().ask_indexes(&self.files, of_files).await? {
                Indexing::Done(answer) => Ok(answer.map_err(Unavailable::of_storage)?),
                Indexing::Running { percent } => Err(Error::Indexing { percent }),
            }
        };
        self.healing(ask).await
    }

    /// Asks the list of captures, once it is there.
    pub async fn search_list<T: Send + 'static>(
        &self,
        question: impl FnOnce(CaptureList) -> io::Result<T> + Clone + Send + 'static,
    ) -> Result<T, Error> {
        let ask = || async {
            let delivery = self.delivery();
            match delivery.capture_list(&self.replayed_view()).await? {
                Indexing::Done(list) => Ok(delivery.search_list(list, question.clone()).await?),
                Indexing::Running { percent } => Err(Error::Indexing { percent }),
            }
        };
        self.healing(ask).await
    }

    /// The archivist hears of it, unless the page may lie in what is closed to this caller.
    pub async fn report_lack_of_pages(&self) -> Result<(), Error> {
        if self.admission.opens_everything() && !self.is_as_public {
            let indexes = self.look_up(|crawls| Ok(crawls.files.clone())).await?;
            self.delivery().report_lack_of_pages(&indexes).await;
        }
        Ok(())
    }

    /// Runs `attempt` again if it finds an index damaged, which is then made anew.
    pub async fn healing<T, F: Future<Output = Result<T, Error>>>(
        &self,
        attempt: impl Fn() -> F,
    ) -> Result<T, Error> {
        let is_damage =
            |error: &Error| matches!(error, Error::Unavailable(Unavailable::CacheDamaged));
        self.delivery()
            .healing_indexes(&self.files, is_damage, attempt)
            .await
    }

    /// It is refused whether or not it was captured, so that the answer does not tell.
    pub fn refuse_if_blocked(&self, url: &Url) -> Result<(), Error> {
        if Prefixes::of(self.view.blocked_urls()).cover(url) {
            Err(self.withheld_part())
        } else {
            Ok(())
        }
    }

    /// Without a URL, the crawls have no page to start from.
    pub fn not_captured(&self, url: Option<&Url>) -> Error {
        let screencast = self
            .view
            .pages()
            .find(|page| page.video.is_some())
            .map(|page| page.number);
        Error::NotCaptured(Box::new(Missing {
            id: self.id().into(),
            url: url.map(Url::to_string),
            screencast,
            contact: self.record().contact_link(),
        }))
    }
}
