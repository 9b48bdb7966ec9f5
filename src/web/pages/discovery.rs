//! What a landing page tells machines: schema.org and Signposting.

use serde_json::json;

use crate::base::links;
use crate::base::messages::Language;
use crate::formats::{Format, Record};
use crate::work::{NameKind, language};

/// Safe inside a `script` element.
pub fn json_ld(record: &Record, image: &str) -> String {
    let view = record.view;
    let description = record.view.description();
    let people = |authors: bool| {
        let named = description
            .names
            .iter()
            .filter(|name| name.is_author() == authors);
        let each = named.map(|name| {
            let mut person = json!({ "@type": if name.kind == NameKind::Personal { "Person" } else { "Organization" }, "name": name.natural() });
            if let Some(uri) = &name.gnd { person["sameAs"] = json!(uri); }
            person
        });
        each.collect::<Vec<_>>()
    };
    let document = crate::formats::iiif::pruned(json!({
        "@context": "https://schema.org",
        "@type": "CreativeWork",
        "@id": record.links.landing,
        "url": record.links.landing,
        "identifier": view.id(),
        "name": description.title.full(),
        "author": people(true),
        "contributor": people(false),
        "dateCreated": description.year().map(|year| year.to_string()),
        "abstract": description.abstracts.first().map(|summary| &summary.value),
        "inLanguage": description.languages.iter().map(|code| language::tag(&code.value)).collect::<Vec<_>>(),
        "image": image,
        "license": record.licence().uri,
        "isAccessibleForFree": view.barriers().is_open(),
        "conditionsOfAccess": record.notice(Language::ENGLISH),
        "provider": { "@type": "Organization", "name": record.owner().name },
    }));
    document
        .to_string()
        .replace('<', "\\u003c")
        .replace('>', "\\u003e")
        .replace('&', "\\u0026")
}

/// A typed link for machines (FAIR Signposting).
pub struct Signpost {
    pub relation: &'static str,
    pub url: String,
    pub media_type: Option<String>,
}

/// The work's DOI or else its URN, each at its resolver. Without either it is the landing page.
fn persistent_url(record: &Record) -> String {
    let stated = record
        .view
        .description()
        .identifiers
        .iter()
        .map(|identifier| identifier.value.as_str());
    let identifiers: Vec<_> = stated.chain(record.view.content_ids(None)).collect();
    let by_doi = identifiers
        .iter()
        .find_map(|identifier| doi_url(identifier));
    let by_urn = identifiers
        .iter()
        .find_map(|identifier| urn_url(identifier));
    by_doi
        .or(by_urn)
        .unwrap_or_else(|| record.links.landing.clone())
}

fn doi_url(identifier: &str) -> Option<String> {
    let (before, doi) = identifier.split_at(identifier.find("10.")?);
    let before = before.trim().to_lowercase();
    let (registrant, name) = doi["10.".len()..].split_once('/')?;
    let is_registrant = registrant.len() >= 4
        && registrant
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.');
    if !is_registrant || name.is_empty() {
        None
    } else if before.ends_with("doi.org/") {
        links::web_url(&format!("https://doi.org/{doi}"))
    } else if matches!(before.as_str(), "" | "doi:" | "info:doi/") {
        Some(format!("https://doi.org/{}", links::encode_path(doi)))
    } else {
        None
    }
}

/// Only the URNs of national libraries have a resolver.
fn urn_url(identifier: &str) -> Option<String> {
    let urn = &identifier[identifier.to_ascii_lowercase().find("urn:nbn:")?..];
    if urn.contains([' ', '?', '&']) {
        None
    } else {
        links::web_url(&format!("https://nbn-resolving.org/{urn}"))
    }
}

pub fn signposts(record: &Record, formats: &[Format]) -> Vec<Signpost> {
    let post = |relation, url: &str, media_type: Option<&str>| Signpost {
        relation,
        url: url.into(),
        media_type: media_type.map(str::to_owned),
    };
    let mut posts = vec![
        post("cite-as", &persistent_url(record), None),
        post("type", "https://schema.org/CreativeWork", None),
        post("type", "https://schema.org/AboutPage", None),
        post("license", &record.licence().uri, None),
    ];
    posts.extend(formats.iter().map(|format| {
        post(
            "describedby",
            &record.links.to(format.file),
            Some("application/xml"),
        )
    }));
    posts.extend(
        record
            .view
            .description()
            .authors()
            .filter_map(|name| name.gnd.as_deref())
            .take(5)
            .map(|uri| post("author", uri, None)),
    );
    posts.extend(
        record
            .view
            .files()
            .take(10)
            .map(|file| post("item", &record.file_url(&file), Some(&file.media_type))),
    );
    posts
}

/// As many as fit: proxies refuse an answer with more than 4 kB of headers.
pub fn link_header(posts: &[Signpost]) -> String {
    let mut length = 0;
    let each = posts.iter().map(
        |Signpost {
             relation,
             url,
             media_type,
         }| {
            format!(
                "<{url}>; rel=\"{relation}\"{}",
                media_type
                    .as_ref()
                    .map_or_else(String::new, |media_type| format!("; type=\"{media_type}\""))
            )
        },
    );
    let fitting = each.take_while(|link| {
        length += link.len();
        length < 2000
    });
    fitting.collect::<Vec<_>>().join(", ")
}
