//! Which language a request asks for.

use actix_web::http::header;

use crate::messages::Language;
use crate::web::request::Request;

/// By the switch on the page.
pub fn chosen(request: &Request) -> Option<Language> {
    Language::by_tag(&request.argument("lang")?)
}

pub fn of(request: &Request) -> Language {
    let accepted = || {
        let known = request
            .accepted(header::ACCEPT_LANGUAGE)
            .filter_map(|(tag, weight)| Some((Language::by_tag(tag)?, weight)))
            .filter(|(_, weight)| *weight > 0.0);
        known.min_by(|a, b| b.1.total_cmp(&a.1)).map(|(language, _)| language)
    };
    chosen(request)
        .or_else(|| request.cookies("lang").find_map(Language::by_tag))
        .or_else(accepted)
        .unwrap_or(Language::ENGLISH)
}
