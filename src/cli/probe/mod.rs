//! Checks a deployed gateway from outside: harvests as Europeana's Metis does, and opens works as the DFG-Viewer does.

mod campus;
mod client;
mod compare;
mod harvester;
mod login;
mod logo;
mod replay;

use roxmltree::{Document, Node};

pub use compare::compare;

use self::client::{ProbeClient, ProbeResponse};
use crate::base::links::encode;
use crate::base::text::{count, shorten};
use crate::formats::sets::{OPEN, RESTRICTED};

const LIST_PAGES: usize = 10;
const RECORDS: usize = 25;
const OPEN_WORKS: usize = 10;
const RESTRICTED_WORKS: usize = 100;
const VIEWER: (&str, &str) = ("origin", "https://dfg-viewer.de");

/// One line of the probe's report.
pub struct ProbeResult {
    pub is_fault: bool,
    pub sentence: String,
}

struct Probe {
    client: ProbeClient,
    verdicts: Vec<ProbeResult>,
    /// Each kind of fault is told once.
    told: Vec<&'static str>,
}

/// An error is a fault after which nothing more can be learnt.
type Step<T = ()> = Result<T, String>;

/// Where the computer stands on which the probe runs.
#[derive(Clone, Copy)]
pub enum Standpoint {
    Outside,
    OnCampus,
}

pub fn run(base: &str, standpoint: Standpoint) -> Result<Vec<ProbeResult>, String> {
    let mut probe = Probe {
        client: ProbeClient::new(base)?,
        verdicts: Vec::new(),
        told: Vec::new(),
    };
    let outcome = match standpoint {
        Standpoint::Outside => probe.all(),
        Standpoint::OnCampus => probe.step(Probe::campus),
    };
    if let Err(sentence) = outcome {
        probe.fault("stopped", sentence);
    }
    Ok(probe.verdicts)
}

fn named<'a>(document: &'a Document, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    document
        .descendants()
        .filter(move |node| node.tag_name().name() == name)
}

fn texts(document: &Document, name: &'static str) -> Vec<String> {
    named(document, name)
        .filter_map(|node| node.text())
        .map(|text| text.trim().into())
        .collect()
}

impl Probe {
    fn fault(&mut self, kind: &'static str, sentence: String) {
        if !self.told.contains(&kind) {
            self.told.push(kind);
            self.verdicts.push(ProbeResult {
                is_fault: true,
                sentence: shorten(&sentence, 600).into(),
            });
        }
    }

    /// Runs a step, and reports what it says it did unless it found a fault.
    fn step(&mut self, step: impl FnOnce(&mut Self) -> Step<String>) -> Step {
        let before = self.verdicts.len();
        let sentence = step(self)?;
        if self.verdicts.len() == before {
            self.verdicts.push(ProbeResult {
                is_fault: false,
                sentence,
            });
        }
        Ok(())
    }

    fn all(&mut self) -> Step {
        self.step(Self::identify)?;
        self.step(Self::post)?;
        self.step(Self::harvest)?;
        self.step(Self::open_works)?;
        self.step(Self::logo)?;
        self.step(Self::encoded_slash)?;
        self.step(Self::restricted_works)?;
        self.step(Self::claimed_address)?;
        self.step(Self::login)?;
        self.step(Self::replay)
    }

    /// Asks OAI-PMH and reads the answer. `noRecordsMatch` is no fault.
    fn ask<T>(&self, query: &str, read: impl FnOnce(&Document) -> T) -> Step<T> {
        let answer = self.client.get(&format!("/oai?{query}"), &[])?;
        let url = format!("{}/oai?{query}", self.client.base);
        match answer.status {
            200 => {}
            503 => {
                return Err(format!(
                    "{url} answers 503: the first sync has not ended, or the catalogue is down. Try again when /readyz answers 200."
                ));
            }
            _ if answer.is_redirect() => {
                return Err(format!(
                    "{url} is redirected to {}. Give harvesters, and server.base_url, the final address.",
                    answer.header("location")
                ));
            }
            status => {
                return Err(format!(
                    "{url} answers {status}. Check the URL, and that the proxy passes this path on."
                ));
            }
        }
        let text = answer.text();
        let document = Document::parse(&text)
            .ok()
            .filter(|document| document.root_element().tag_name().name() == "OAI-PMH");
        let document = document.ok_or_else(|| {
            format!(
                "{url} does not answer with OAI-PMH. Something else serves this path, or a proxy alters the answer."
            )
        })?;
        let error = document
            .root_element()
            .children()
            .filter_map(|node| node.attribute("code"))
            .find(|code| *code != "noRecordsMatch");
        error.map_or_else(
            || Ok(read(&document)),
            |code| {
                Err(format!("{url} answers with the error {code}. Check that the proxy passes the query on unchanged."))
            },
        )
    }

    fn wrong_base(&mut self, what: &str, stated: &str) {
        let base = &self.client.base;
        self.fault("base", format!("The base URL is wrong: {what} is {stated}, but the gateway was reached at {base}. Set server.base_url to {base}."));
    }

    fn identify(&mut self) -> Step<String> {
        let stated = self.ask("verb=Identify", |answer| texts(answer, "baseURL").concat())?;
        if stated != format!("{}/oai", self.client.base) {
            self.wrong_base("Identify's baseURL", &stated);
        }
        Ok("Identify answers, and names this address as its base URL.".into())
    }

    fn post(&mut self) -> Step<String> {
        let answer = self.client.post("/oai", "verb=Identify")?;
        if answer.is_redirect() {
            self.fault("post", format!("A POST to /oai is redirected to {}, and harvesters lose its arguments on the way. Let the proxy pass it on.", answer.header("location")));
        } else if answer.status != 200 || !answer.text().contains("<Identify>") {
            self.fault(
                "post",
                format!(
                    "A POST to /oai is not answered as a GET is (status {}). Let the proxy pass on POST with its body.",
                    answer.status
                ),
            );
        }
        Ok("POST is answered as GET is.".into())
    }

    /// The live records of a list, as far as the probe follows it.
    fn identifiers(&mut self, arguments: &str) -> Step<Vec<String>> {
        let mut query = arguments.to_owned();
        let mut identifiers = Vec::new();
        let mut tokens = Vec::new();
        for _ in 0..LIST_PAGES {
            let token = self.ask(&format!("verb=ListIdentifiers&{query}"), |page| {
                let live = named(page, "identifier").filter(|node| {
                    node.parent()
                        .is_some_and(|header| header.attribute("status").is_none())
                });
                identifiers.extend(live.filter_map(|node| node.text()).map(str::to_owned));
                texts(page, "resumptionToken").concat()
            })?;
            if token.is_empty() {
                break;
            }
            if tokens.contains(&token) {
                return Err(
                    "A list never ends: each page is the same. A cache in front of the gateway ignores the query."
                        .into(),
                );
            }
            query = format!("resumptionToken={}", encode(&token));
            tokens.push(token);
        }
        Ok(identifiers)
    }

    fn harvest(&mut self) -> Step<String> {
        let formats = self.ask("verb=ListMetadataFormats", |answer| {
            texts(answer, "metadataPrefix")
        })?;
        let mut done = Vec::new();
        for prefix in ["mets", "edm"]
            .into_iter()
            .filter(|prefix| *prefix == "mets" || formats.iter().any(|offered| offered == prefix))
        {
            let identifiers = self.identifiers(&format!(
                "metadataPrefix={prefix}&from=1970-01-01T00%3A00%3A00Z"
            ))?;
            if identifiers.is_empty() && prefix == "mets" {
                self.fault("empty", "The gateway lists no records, and Europeana would delete all that it has. Run `metsgate status` on the server.".into());
            }
            for identifier in identifiers.iter().take(RECORDS) {
                let query = format!(
                    "verb=GetRecord&metadataPrefix={prefix}&identifier={}",
                    encode(identifier)
                );
                if !self.ask(&query, |answer| {
                    texts(answer, "identifier").first() == Some(identifier)
                })? {
                    self.fault("record", format!("GetRecord for {identifier} gives another record. A cache in front of the gateway ignores the query."));
                }
            }
            done.push(format!(
                "{} of {} as {prefix}",
                identifiers.len().min(RECORDS),
                identifiers.len()
            ));
        }
        Ok(format!(
            "Listed records, and fetched them one by one: {}.",
            done.join(", ")
        ))
    }

    /// The routes of the first works in a set.
    fn works_in(&mut self, set: &str, most: usize) -> Step<Vec<String>> {
        let identifiers = self.identifiers(&format!("metadataPrefix=mets&set={set}"))?;
        let mut routes = Vec::new();
        for identifier in identifiers.iter().take(most) {
            // An OAI identifier need not end in its work's ID.
            let answer = self
                .client
                .get(&format!("/resolve?id={}", encode(identifier)), &[])?;
            let location = answer.header("location");
            let id = match location.rsplit_once("/works/") {
                Some((_, id)) => id,
                None => identifier.rsplit(':').next().unwrap_or_default(),
            };
            routes.push(format!("/works/{}", encode(id)));
        }
        Ok(routes)
    }

    /// Fetches as the viewer's page does. `None` if it is not there.
    fn fetch(&mut self, route: &str, range: Option<&str>) -> Step<Option<ProbeResponse>> {
        let headers: Vec<_> = [VIEWER]
            .into_iter()
            .chain(range.map(|range| ("range", range)))
            .collect();
        let answer = self.client.get(route, &headers)?;
        if !matches!(answer.status, 200 | 206) {
            self.fault("link", format!("{route} answers {}, though a public record points to it. Check the proxy's rules, and the gateway's log.", answer.status));
            return Ok(None);
        }
        match answer.header("access-control-allow-origin").as_str() {
            "" => self.fault("cors", format!("{route} has lost its CORS header, so the DFG-Viewer cannot show it. Let the proxy pass on Access-Control-Allow-Origin.")),
            origin if origin == "*" || origin == VIEWER.1 => {}
            origin => self.fault("cors", format!("{route} has the CORS header {origin:?}, which browsers refuse for the DFG-Viewer. The proxy must not add one of its own.")),
        }
        Ok(Some(answer))
    }

    fn open_works(&mut self) -> Step<String> {
        let works = self.works_in(OPEN, OPEN_WORKS)?;
        let mut opened = 0;
        for work in &works {
            let Some(answer) = self.fetch(&format!("{work}/mets.xml"), None)? else {
                continue;
            };
            let text = answer.text();
            let mets = Document::parse(&text).map_err(|error| {
                format!("{work}/mets.xml is not XML ({error}). A proxy alters the answer.")
            })?;
            let files = named(&mets, "FLocat").filter_map(|node| {
                Some((
                    node.attribute((crate::formats::xml::XLINK, "href"))?,
                    node.parent()?.attribute("MIMETYPE")?,
                ))
            });
            let downloads = named(&mets, "url")
                .filter(|node| node.attribute("access") == Some("raw object"))
                .filter_map(|node| Some((node.text()?, "")));
            let mut kinds = Vec::new();
            // One of each kind of file. Those on other servers are not ours to fetch.
            for (url, kind, route) in files.chain(downloads).filter_map(|(url, kind)| {
                Some((url, kind, &url[url.rfind(&format!("{work}/"))?..]))
            }) {
                // The gateway's own PDF is made as it is sent, and so has no ranges.
                let is_made = route.starts_with(&format!("{work}/work.pdf"));
                if !is_made && !kinds.contains(&kind) && kinds.len() < 5 {
                    kinds.push(kind);
                    self.open_file(url, route, kind)?;
                }
            }
            opened += kinds.len();
        }
        Ok(format!(
            "Opened the METS of {} and {} in them, with CORS and ranges.",
            count(works.len(), "open work"),
            count(opened, "file")
        ))
    }

    fn open_file(&mut self, url: &str, route: &str, media_type: &str) -> Step {
        if url.strip_prefix(&self.client.base) != Some(route) {
            self.wrong_base("a link in a record", url);
        }
        if media_type == "image/jpeg"
            && self
                .fetch(route, None)?
                .is_some_and(|image| !image.body.starts_with(&[0xff, 0xd8]))
        {
            self.fault(
                "image",
                format!("{route} is not a JPEG image. A proxy alters or replaces the answer."),
            );
        }
        let is_lost = |part: ProbeResponse| {
            part.status != 206
                || part.body.len() != 1
                || !part.header("content-range").starts_with("bytes 0-0/")
        };
        if self.fetch(route, Some("bytes=0-0"))?.is_some_and(is_lost) {
            self.fault("range", format!("{route} ignores a range request, so screencasts cannot seek and outside players cannot read crawls. Let the proxy pass on Range and Content-Range."));
        }
        Ok(())
    }

    /// Apache refuses such a path unless it is told otherwise. The gateway answers as for any work that it does not have.
    fn encoded_slash(&mut self) -> Step<String> {
        let plain = self.client.get("/works/metsgate-probe/files/a/b", &[])?;
        let encoded = self.client.get("/works/metsgate-probe/files/a%2Fb", &[])?;
        let sign =
            |answer: &ProbeResponse| (answer.status, answer.header("content-security-policy"));
        if sign(&plain) != sign(&encoded) {
            let cause = format!(
                "The proxy refuses a path with an encoded slash, %2F (status {}).",
                encoded.status
            );
            let effect = "Links to files and to archived pages can have one.";
            let remedy =
                "In Apache, set AllowEncodedSlashes NoDecode, and nocanon on the ProxyPass.";
            self.fault("slash", format!("{cause} {effect} {remedy}"));
        }
        Ok("A path with an encoded slash reaches the gateway.".into())
    }

    fn restricted_works(&mut self) -> Step<String> {
        let works = self.works_in(RESTRICTED, RESTRICTED_WORKS)?;
        for route in works
            .iter()
            .map(|work| format!("{work}/pages/1/default.jpg"))
        {
            let answer = self.client.get(&route, &[VIEWER])?;
            if answer.status == 200 {
                let advice = "That is right only if you are on campus; there, use --on-campus. If not, list the proxy in server.trusted_proxies and check access.campus.";
                self.fault(
                    "leak",
                    format!("A restricted file is open from here: {route}. {advice}"),
                );
            }
            let caching = answer.header("cache-control");
            if matches!(answer.status, 200 | 403)
                && !caching.contains("private")
                && !caching.contains("no-store")
            {
                self.fault("caching", format!("{route} is restricted but not marked private, so a shared cache may give it to anyone. The proxy must not replace Cache-Control."));
            }
        }
        Ok(format!(
            "Asked for {}, and none is open from here.",
            count(works.len(), "restricted work")
        ))
    }
}
