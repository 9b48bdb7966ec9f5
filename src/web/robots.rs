//! What robots are told, and how a request's headers show who sends it.

use actix_web::HttpRequest;
use actix_web::http::header;
use actix_web::web::Data;

use super::app::App;
use super::audience::Audience;
use super::conditions::text_of;
use super::reply::Reply;

/// A User-Agent with one of these is a robot's.
const ROBOT_WORDS: &[&str] = &[
    "bot",
    "crawl",
    "spider",
    "slurp",
    "scrapy",
    "heritrix",
    "httrack",
    "facebookexternalhit",
    "meta-external",
    "googleother",
    "anthropic-ai",
    "cohere-ai",
];
/// The portals fetch the images that their records name, and Cubot makes telephones.
const NO_ROBOT_WORDS: &[&str] = &["europeana", "deutsche-digitale-bibliothek", "cubot"];

/// All that is costly, endless or a second view of the same. What is left are lists, landing pages and their previews.
const DISALLOWED: &[&str] = &[
    "/?",
    "/collections/*?",
    "/iiif/",
    "/works/*?",
    "/works/*/files/",
    "/works/*/contents/",
    "/works/*/notices/",
    "/works/*/pages/",
    "/works/*/read",
    "/works/*/replay",
    "/works/*/view",
    "/works/*/sru",
    "/works/*/work.pdf",
];
/// The longest matching line counts (RFC 9309, section 2.2.2).
const ALLOWED: &[&str] = &["/works/*/pages/*/thumb.jpg", "/works/*/pages/1/default.jpg"];

/// Who sends a request, by its own word. That decides how soon it is served, and never what it gets.
#[derive(Clone, Copy, PartialEq)]
pub enum AgentKind {
    Robot,
    /// A browser that is loading an image into a page.
    ImageElement,
    Other,
}

impl AgentKind {
    pub fn of(request: &HttpRequest) -> Self {
        let agent = text_of(request, header::USER_AGENT).unwrap_or_default().to_ascii_lowercase();
        let has_any = |words: &[&str]| words.iter().any(|word| agent.contains(word));
        let is_named = App::of(request).config().robots.iter().any(|word| agent.contains(word));
        if is_named || (has_any(ROBOT_WORDS) && !has_any(NO_ROBOT_WORDS)) {
            Self::Robot
        } else if text_of(request, header::ACCEPT).is_some_and(|accepted| accepted.starts_with("image/")) {
            Self::ImageElement
        } else {
            Self::Other
        }
    }
}

fn built_in(app: &App) -> String {
    let mut text = "User-agent: *\n".to_owned();
    for (verb, paths) in [("Allow", ALLOWED), ("Disallow", DISALLOWED)] {
        for path in paths {
            text += &format!("{verb}: {}{path}\n", app.prefix);
        }
    }
    text + &format!("\nSitemap: {}/sitemap.xml\n", app.base_url())
}

pub async fn robots_txt(app: Data<App>) -> Reply {
    let text = app.config().robots_txt.clone().unwrap_or_else(|| built_in(&app));
    Reply::document("text/plain; charset=utf-8", text).to(Audience::Everyone)
}
