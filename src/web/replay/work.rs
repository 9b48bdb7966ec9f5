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
use crate::replay::{Crawls, Hosts};
use crate::web::admission::admitted::OpenedWork;
use crate::web::app::App;
use crate::web::error::{Error, Missing};
use crate::workers;

/// An opened work with at least one crawl that may be replayed for this caller.
pub struct Replayable {
    work: OpenedWork,
    pub files: Vec<OpenFile>,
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
                Ok(Self { work, files })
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
        if self.hosts().share_an_origin() {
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
            let crawls = match self.delivery().indexes(&self.files).await? {
                Indexing::Done(files) => Crawls::new(&self.replayed_view(), files),
                Indexing::Running { percent } => return Err(Error::Indexing { percent }),
            };
            let question = question.clone();
            Ok(workers::run(move |_| question(&crawls))
                .await
                .map_err(Unavailable::of_storage)?)
        };
        self.healing(ask).await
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
        }))
    }
}
