//! The site's small routes: built-in files, robots.txt, the sitemap and the resolver.

use actix_web::http::header;

use super::works::XML;
use super::{Audience, Error, Reply, Visit};
use crate::access::Caller;
use crate::config::Asset;
use crate::effort::Lane;
use crate::formats::Format;
use crate::formats::xml::{DECLARATION, Xml};
use crate::links::WorkLinks;
use crate::{clock, work};

const FILES: [(&str, &str, &str); 4] = [
    ("site.css", "text/css; charset=utf-8", include_str!("../../static/site.css")),
    ("reader.js", "text/javascript; charset=utf-8", include_str!("../../static/reader.js")),
    ("oai.xsl", "text/xsl; charset=utf-8", include_str!("../../static/oai.xsl")),
    ("logo.svg", "image/svg+xml", include_str!("../../static/logo.svg")),
];

/// The protocol's limit.
const SITEMAP_SIZE: usize = 50_000;

pub fn asset(visit: &Visit, name: &str) -> Result<Reply, Error> {
    let reply = match (FILES.iter().find(|file| file.0 == name), &visit.gateway.config.stylesheet) {
        (Some((_, media_type, text)), _) => Reply::document(*media_type, *text),
        (None, Some(Asset::Local { bytes, .. })) if name == "custom.css" => Reply::document(FILES[0].1, bytes.clone()),
        _ => return Err(Error::NotFound),
    };
    Ok(reply.to(Audience::Everyone))
}

pub fn logo(visit: &Visit) -> Reply {
    let reply = match &visit.gateway.config.logo {
        Some(Asset::Local { media_type, bytes }) => Reply::document(media_type.clone(), bytes.clone()),
        _ => Reply::document(FILES[3].1, FILES[3].2),
    };
    reply.to(Audience::Everyone).header(header::CONTENT_SECURITY_POLICY, "sandbox")
}

pub fn robots(visit: &Visit) -> Reply {
    let closed = ["/?", "/works/*/files/", "/works/*/contents/", "/works/*/read", "/works/*/view", "/works/*/sru"];
    let lines: String = closed.iter().map(|path| format!("Disallow: {}{path}\n", visit.app.prefix)).collect();
    Reply::document(
        "text/plain; charset=utf-8",
        format!("User-agent: *\n{lines}\nSitemap: {}/sitemap.xml\n", visit.base_url()),
    )
    .to(Audience::Everyone)
}

pub fn sitemap(visit: &Visit) -> Result<Reply, Error> {
    const NAMESPACE: &[(&str, &str)] = &[("xmlns", "http://www.sitemaps.org/schemas/sitemap/0.9")];
    visit.after_first_sync()?;
    visit.effort.heavy(Lane::Search, None)?;
    let public: Vec<_> = visit
        .gateway
        .mirror()
        .all()
        .filter(|entry| entry.admit(visit.now, Caller::PUBLIC).is_some())
        .cloned()
        .collect();
    let mut xml = Xml { text: DECLARATION.into() };
    match visit.request.argument("page").and_then(|page| page.parse::<usize>().ok()) {
        None if public.len() >= SITEMAP_SIZE => xml.parent("sitemapindex", NAMESPACE, |xml| {
            for page in 1..=public.len().div_ceil(SITEMAP_SIZE) {
                xml.parent("sitemap", &[], |xml| {
                    xml.leaf("loc", &[], &format!("{}/sitemap.xml?page={page}", visit.base_url()))
                });
            }
        }),
        page => xml.parent("urlset", NAMESPACE, |xml| {
            let entries = public.chunks(SITEMAP_SIZE).nth(page.unwrap_or(1).saturating_sub(1)).unwrap_or_default();
            if entries.is_empty() {
                xml.parent("url", &[], |xml| xml.leaf("loc", &[], &format!("{}/", visit.base_url())));
            }
            for entry in entries {
                let record = entry.records[Format::METS.position()];
                xml.parent("url", &[], |xml| {
                    xml.leaf("loc", &[], &WorkLinks::new(visit.base_url(), &entry.id).landing);
                    xml.leaves("lastmod", &[], record.exists().then(|| clock::iso(record.datestamp)));
                });
            }
        }),
    }
    Ok(Reply::document(XML, xml.text).to(Audience::Everyone))
}

pub fn resolve(visit: &Visit) -> Result<Reply, Error> {
    let gateway = visit.gateway;
    let wanted = visit.request.argument("id").ok_or(Error::BadRequest("error-no-identifier"))?;
    let wanted = gateway.config.publisher.id_in(wanted.trim()).unwrap_or(wanted.trim());
    visit.effort.blocking()?;
    let numbers = gateway.catalogue.session()?.with_identifier(wanted)?;
    let mirror = gateway.mirror();
    let by_id = [wanted.into(), work::id::from_text(wanted), format!("BSZ{wanted}")].map(|id| mirror.get(&id));
    let found: Vec<_> =
        by_id.into_iter().flatten().chain(numbers.into_iter().filter_map(|number| mirror.numbered(number))).collect();
    match found.iter().find(|entry| entry.admit(visit.now, visit.caller()).is_some()) {
        Some(entry) => {
            let audience = if gateway.config.policy.hide_restricted { Audience::Caller } else { Audience::EveryoneNow };
            Ok(Reply::redirect(WorkLinks::new(visit.base_url(), &entry.id).landing).to(audience))
        }
        None if found.iter().any(|entry| entry.was_public()) => Err(Error::Gone),
        None => Err(visit.after_first_sync().err().unwrap_or(Error::NotFound)),
    }
}
