//! The reading room: pages for people, in German and English.

mod browse;
mod contents;
mod discovery;
mod landing;
pub mod language;
mod reader;

use actix_web::http::header;
use askama::Template;

pub use browse::browse;
pub use contents::contents;
pub use landing::{explain_access, explain_closure, landing};
pub use reader::reader;

use super::{Reply, Visit};
use crate::access::{Image, View};
use crate::clock::DAY;
use crate::config::{Asset, Config};
use crate::links::{self, WorkLinks};
use crate::messages::Language;

/// What every page has around its content.
pub struct Frame<'a> {
    pub language: Language,
    /// The path under which the site lies.
    pub root: &'a str,
    pub owner: &'a str,
    pub logo: String,
    pub stylesheet: Option<String>,
    pub config: &'a Config,
    /// The address of this page, up to the tag of a language.
    pub switch: String,
    pub is_for_staff: bool,
}

impl<'a> Frame<'a> {
    pub fn new(visit: &Visit<'a>) -> Self {
        let (config, root, language) = (&visit.gateway.config, visit.app.prefix.as_str(), visit.language());
        let address = |asset: &Asset, route: &str| {
            if let Asset::Url(url) = asset { url.clone() } else { format!("{root}/{route}") }
        };
        let mut switch = url::form_urlencoded::Serializer::for_suffix("?".to_owned(), 1);
        switch.extend_pairs(visit.request.arguments().filter(|(name, _)| {
            crate::text::listed(&["q", "access", "year", "language", "kind", "page", "folder", "from", "files"], name)
        }));
        Self {
            language,
            root,
            owner: config
                .publisher
                .owner
                .name
                .as_ref()
                .or(config.repository_name.as_ref())
                .map_or(language.text("site-name"), String::as_str),
            logo: config.logo.as_ref().map_or_else(|| format!("{root}/logo"), |logo| address(logo, "logo")),
            stylesheet: config.stylesheet.as_ref().map(|sheet| address(sheet, "static/custom.css")),
            config,
            switch: switch.append_pair("lang", "").finish(),
            is_for_staff: false,
        }
    }

    /// For a page that must be the same whatever was asked.
    pub fn without_query(self) -> Self {
        Self { switch: "?lang=".into(), ..self }
    }

    pub fn for_staff(self) -> Self {
        Self { language: Language::ENGLISH, is_for_staff: true, ..self }
    }

    /// A message, in the reader's language.
    pub fn t(&self, key: &'static str) -> &'static str {
        self.language.text(key)
    }

    pub fn other_languages(&self) -> impl Iterator<Item = Language> {
        Language::all().filter(|other| *other != self.language)
    }
}

/// Nothing inline, and nothing from another host but the logo and stylesheet that the operator names.
pub fn content_policy(config: &Config) -> String {
    let origin = |asset: &Option<Asset>| {
        if let Some(Asset::Url(url)) = asset { format!(" {}", links::origin(url)) } else { String::new() }
    };
    let (logo, sheet) = (origin(&config.logo), origin(&config.stylesheet));
    format!(
        "default-src 'none'; script-src 'self'; connect-src 'self'; media-src 'self'; img-src 'self'{logo}{sheet}; style-src 'self'{sheet}; \
         font-src 'self'{sheet}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    )
}

pub fn render(visit: &Visit, page: &impl Template) -> Reply {
    let Ok(html) = page.render() else { return Reply::empty(500) };
    let reply = Reply::document("text/html; charset=utf-8", html)
        .header(header::CONTENT_SECURITY_POLICY, visit.app.page_policy.clone())
        .header(header::VARY, "Accept-Language, Cookie");
    match language::chosen(visit.request) {
        Some(language) => reply.header(header::SET_COOKIE, visit.cookie("lang", language.tag(), "/", 365 * DAY)),
        None => reply,
    }
}

/// The first page that the gateway has an image of, or else the card.
fn preview(view: &View, links: &WorkLinks, is_readable: bool, small: bool) -> String {
    match view.pages().take(3).find(|leaf| is_readable && matches!(leaf.image, Image::Local(_))) {
        Some(leaf) => links.page(leaf.number, if small { "thumb" } else { "default" }),
        None => links.to(if small { "card-thumb.jpg" } else { "card.jpg" }),
    }
}
