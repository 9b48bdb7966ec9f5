//! What a landing page tells machines: schema.org and Signposting.

use serde_json::json;

use crate::formats::{Format, Record};
use crate::messages::Language;
use crate::work::{NameKind, language};

/// Safe inside a `script` element.
pub fn json_ld(record: &Record, image: &str) -> String {
    let (view, description) = (record.view, record.view.description());
    let people = |authors: bool| {
        let named = description.names.iter().filter(|name| name.is_author() == authors);
        let each = named.map(|name| {
            let mut person = json!({ "@type": if name.kind == NameKind::Personal { "Person" } else { "Organization" }, "name": name.natural() });
            name.gnd.iter().for_each(|uri| person["sameAs"] = json!(uri));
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
    document.to_string().replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026")
}

/// A typed link for machines (FAIR Signposting).
pub struct Signpost {
    pub relation: &'static str,
    pub url: String,
    pub media_type: Option<String>,
}

pub fn signposts(record: &Record, formats: &[Format]) -> Vec<Signpost> {
    let post = |relation, url: &str, media_type: Option<&str>| Signpost {
        relation,
        url: url.into(),
        media_type: media_type.map(str::to_owned),
    };
    let mut posts = vec![
        post("cite-as", &record.links.landing, None),
        post("type", "https://schema.org/CreativeWork", None),
        post("type", "https://schema.org/AboutPage", None),
        post("license", &record.licence().uri, None),
    ];
    posts.extend(
        formats.iter().map(|format| post("describedby", &record.links.to(format.file), Some("application/xml"))),
    );
    posts.extend(
        record
            .view
            .description()
            .authors()
            .filter_map(|name| name.gnd.as_deref())
            .take(5)
            .map(|uri| post("author", uri, None)),
    );
    posts
        .extend(record.view.files().take(10).map(|file| post("item", &record.file_url(&file), Some(&file.media_type))));
    posts
}

/// As many as fit: proxies refuse an answer with more than 4 kB of headers.
pub fn link_header(posts: &[Signpost]) -> String {
    let mut length = 0;
    let each = posts.iter().map(|Signpost { relation, url, media_type }| {
        format!(
            "<{url}>; rel=\"{relation}\"{}",
            media_type.as_ref().map_or_else(String::new, |media_type| format!("; type=\"{media_type}\""))
        )
    });
    let fitting = each.take_while(|link| {
        length += link.len();
        length < 2000
    });
    fitting.collect::<Vec<_>>().join(", ")
}
