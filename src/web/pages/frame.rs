//! What every page has around its content.

use actix_web::HttpRequest;
use actix_web::http::header;
use actix_web::web::Data;
use askama::Template;

use crate::base::clock::DAY;
use crate::base::messages::Language;
use crate::base::text;
use crate::config::{Asset, Config};
use crate::web::admission::extract::{self, extractor};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::cookies;
use crate::web::http::reply::Reply;

/// The arguments that a change of language keeps. A grant is not among them.
const KEPT_ARGUMENTS: &[&str] = &[
    "q",
    "in",
    "view",
    "text",
    "collection",
    "person",
    "whole",
    "sort",
    "until",
    "access",
    "year",
    "language",
    "kind",
    "page",
    "folder",
    "from",
    "files",
];

/// The masthead, the footer and the language of a page. It is an extractor.
pub struct Frame {
    app: Data<App>,
    pub language: Language,
    /// By the switch on the page, just now.
    chosen: Option<Language>,
    /// The address of this page, up to the tag of a language.
    pub switch: String,
    pub is_for_staff: bool,
}

extractor!(Frame, Frame::of);

impl Frame {
    pub fn of(request: &HttpRequest) -> Self {
        let arguments = extract::pairs(request.query_string());
        let mut switch = url::form_urlencoded::Serializer::for_suffix("?".to_owned(), 1);
        switch.extend_pairs(
            arguments
                .iter()
                .filter(|(name, _)| text::listed(KEPT_ARGUMENTS, name)),
        );
        Self {
            app: App::of(request).clone(),
            language: extract::language_of(request),
            chosen: extract::chosen_language(request),
            switch: switch.append_pair("lang", "").finish(),
            is_for_staff: false,
        }
    }

    /// For a page whose query is that of an archived URL.
    pub fn ignoring_query(request: &HttpRequest) -> Self {
        Self {
            language: extract::usual_language(request),
            chosen: None,
            ..Self::of(request).without_query()
        }
    }

    /// For a page that must be the same whatever was asked.
    pub fn without_query(self) -> Self {
        Self {
            switch: "?lang=".into(),
            ..self
        }
    }

    pub fn for_staff(self) -> Self {
        Self {
            language: Language::ENGLISH,
            is_for_staff: true,
            ..self
        }
    }

    pub fn config(&self) -> &Config {
        self.app.config()
    }

    /// The path under which the site lies.
    pub fn root(&self) -> &str {
        &self.app.prefix
    }

    pub fn owner(&self) -> &str {
        let config = self.config();
        config
            .publisher
            .owner
            .name
            .as_deref()
            .or(config.repository_name.as_deref())
            .unwrap_or(self.t("site-name"))
    }

    pub fn logo(&self) -> String {
        if let Some(Asset::Url(url)) = &self.config().logo {
            url.clone()
        } else {
            format!("{}/logo", self.root())
        }
    }

    pub fn stylesheet(&self) -> Option<String> {
        self.config().stylesheet.as_ref().map(|sheet| match sheet {
            Asset::Url(url) => url.clone(),
            Asset::Local { .. } => format!("{}/static/custom.css", self.root()),
        })
    }

    /// A message, in the reader's language.
    pub fn t(&self, key: &'static str) -> &'static str {
        self.language.text(key)
    }

    pub fn other_languages(&self) -> impl Iterator<Item = Language> {
        Language::all().filter(|other| *other != self.language)
    }

    pub fn render(&self, page: &impl Template) -> Result<Reply, Error> {
        self.render_under(page, self.app.page_policy.clone())
    }

    /// For a page with a frame, which may show that origin and cannot be sent to any other.
    pub fn render_around(&self, page: &impl Template, origin: &str) -> Result<Reply, Error> {
        self.render_under(
            page,
            format!("{}; frame-src {origin}", self.app.page_policy),
        )
    }

    fn render_under(&self, page: &impl Template, policy: String) -> Result<Reply, Error> {
        let reply = Reply::document(
            "text/html; charset=utf-8",
            page.render().map_err(Error::internal)?,
        )
        .header(header::CONTENT_SECURITY_POLICY, policy)
        .header(header::VARY, "Accept-Language, Cookie");
        Ok(match self.chosen {
            Some(language) => {
                let cookie = cookies::build(&self.app, "lang", language.tag(), "/", 365 * DAY);
                reply.header(header::SET_COOKIE, cookie.to_string())
            }
            None => reply,
        })
    }
}
