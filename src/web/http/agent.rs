//! What a request's headers say of who sends it.

use actix_web::HttpRequest;
use actix_web::http::header;

use super::conditions::text_of;
use crate::web::app::App;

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
        let agent = text_of(request, header::USER_AGENT)
            .unwrap_or_default()
            .to_ascii_lowercase();
        let has_any = |words: &[&str]| words.iter().any(|word| agent.contains(word));
        let is_named = App::of(request)
            .config()
            .robots
            .iter()
            .any(|word| agent.contains(word));
        if is_named || (has_any(ROBOT_WORDS) && !has_any(NO_ROBOT_WORDS)) {
            Self::Robot
        } else if text_of(request, header::ACCEPT)
            .is_some_and(|accepted| accepted.starts_with("image/"))
        {
            Self::ImageElement
        } else {
            Self::Other
        }
    }
}
