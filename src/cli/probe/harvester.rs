//! Harvests the identifiers and sets of any OAI-PMH server.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::time::Duration;

use roxmltree::{Document, Node, ParsingOptions};

use super::client::{ProbeClient, ProbeResponse};
use crate::base::links::encode;
use crate::base::{hash, text};

const MOST_PAGES: usize = 1_000_000;
/// A server may ask a harvester to wait, and does so while it starts.
const MOST_WAITS: usize = 5;
const LONGEST_WAIT: u64 = 60;

/// What a server has that is not deleted.
#[derive(Default)]
pub struct Inventory {
    pub sets: BTreeSet<String>,
    /// Each identifier with the sets in its header.
    pub records: BTreeMap<String, Vec<String>>,
}

/// One server.
pub struct OaiClient {
    client: ProbeClient,
}

fn children<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children()
        .filter(move |child| child.tag_name().name() == name)
}

fn texts(node: Node, name: &'static str) -> Vec<String> {
    let all = children(node, name).filter_map(|child| child.text());
    all.map(|text| text.trim().to_owned())
        .filter(|text| !text.is_empty())
        .collect()
}

impl OaiClient {
    /// `url` is the base URL of OAI-PMH.
    pub fn new(url: &str) -> Result<Self, String> {
        Ok(Self {
            client: ProbeClient::for_whole_harvest(url)?,
        })
    }

    /// `progress` hears how many records there are so far.
    pub fn inventory(&self, progress: &dyn Fn(usize)) -> Result<Inventory, String> {
        let mut inventory = Inventory::default();
        self.list("ListSets", "", |list| {
            for set in children(list, "set") {
                inventory.sets.extend(texts(set, "setSpec"));
            }
        })?;
        // Every server has this format, and has all its records in it.
        self.list("ListIdentifiers", "&metadataPrefix=oai_dc", |list| {
            for header in children(list, "header") {
                let Some(identifier) = texts(header, "identifier").pop() else {
                    continue;
                };
                if header.attribute("status") == Some("deleted") {
                    inventory.records.remove(&identifier);
                } else {
                    inventory
                        .records
                        .insert(identifier, texts(header, "setSpec"));
                }
            }
            progress(inventory.records.len());
        })?;
        if inventory.records.values().all(Vec::is_empty) {
            self.ask_for_members(&mut inventory)?;
        }
        Ok(inventory)
    }

    /// For a server that has sets, and does not name them in its headers.
    fn ask_for_members(&self, inventory: &mut Inventory) -> Result<(), String> {
        let Inventory { sets, records } = inventory;
        for set in sets.iter() {
            let arguments = format!("&metadataPrefix=oai_dc&set={}", encode(set));
            self.list("ListIdentifiers", &arguments, |list| {
                let headers =
                    children(list, "header").filter(|header| !header.has_attribute("status"));
                for identifier in headers.flat_map(|header| texts(header, "identifier")) {
                    records.entry(identifier).or_default().push(set.clone());
                }
            })?;
        }
        Ok(())
    }

    /// Hands each page of a list to `take`.
    fn list(
        &self,
        verb: &'static str,
        arguments: &str,
        mut take: impl FnMut(Node),
    ) -> Result<(), String> {
        let url = &self.client.base;
        let mut query = format!("verb={verb}{arguments}");
        let mut pages = HashSet::new();
        while pages.len() < MOST_PAGES {
            let answer = self.ask(&query)?;
            let decoded = text::decode(&answer.body, None).text;
            let text = decoded.trim_start();
            let options = ParsingOptions {
                allow_dtd: true,
                ..ParsingOptions::default()
            };
            let document = Document::parse_with_options(text, options).map_err(|error| {
                format!("{url} does not answer {query} with XML ({error}). Give the base URL of its OAI-PMH.")
            })?;
            let root = document.root_element();
            match children(root, "error").find_map(|error| error.attribute("code")) {
                Some("noRecordsMatch" | "noSetHierarchy") => return Ok(()),
                Some(code) => {
                    return Err(format!(
                        "{url} answers {query} with the error {code}, so its list is not whole. Try again."
                    ));
                }
                None => {}
            }
            let list = children(root, verb).next().ok_or_else(|| {
                format!(
                    "{url} does not answer {query} with OAI-PMH. Give the base URL of its OAI-PMH."
                )
            })?;
            take(list);
            let Some(token) = texts(list, "resumptionToken").pop() else {
                return Ok(());
            };
            query = format!("verb={verb}&resumptionToken={}", encode(&token));
            // Some servers keep their place themselves, and give the same token with every page.
            if !pages.insert(hash::short(&[text[list.range()].as_bytes()])) {
                break;
            }
        }
        Err(format!(
            "{url} never ends its answer to {verb}. Check that no cache in front of it ignores the query."
        ))
    }

    fn ask(&self, query: &str) -> Result<ProbeResponse, String> {
        let url = &self.client.base;
        let route = format!("{}{query}", if url.contains('?') { '&' } else { '?' });
        let mut answer = self.client.get(&route, &[])?;
        for _ in 0..MOST_WAITS {
            let (429 | 503, Ok(seconds)) =
                (answer.status, answer.header("retry-after").parse::<u64>())
            else {
                break;
            };
            std::thread::sleep(Duration::from_secs(seconds.min(LONGEST_WAIT)));
            answer = self.client.get(&route, &[])?;
        }
        match answer.status {
            200 => Ok(answer),
            _ if answer.is_redirect() => Err(format!(
                "{url} is redirected to {}, and the probe asks only the addresses that it is given. Give the final one.",
                answer.header("location")
            )),
            status => Err(format!(
                "{url} answers {query} with the status {status}. Check the URL, or try again later."
            )),
        }
    }
}
