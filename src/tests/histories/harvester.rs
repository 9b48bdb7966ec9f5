//! A portal that harvests incrementally, a page at a time, while the archive changes.

use std::collections::BTreeMap;

use super::world::{World, between};
use crate::tests::server::Sender;

const SETS: [&str; 5] = [
    "",
    "open_access",
    "restricted_access",
    "collection:left",
    "collection:right",
];

#[derive(Default)]
pub struct Harvester {
    pub set: &'static str,
    pub prefix: &'static str,
    /// Whether it goes on from the responseDate of a harvest's last page, or of its first.
    uses_last_page: bool,
    from: Option<String>,
    next_from: Option<String>,
    token: Option<String>,
    pub records: BTreeMap<String, String>,
}

impl Harvester {
    pub fn of_every_kind() -> Vec<Self> {
        let kinds = SETS
            .iter()
            .flat_map(|set| [(set, "mets", false), (set, "oai_dc", true)]);
        kinds
            .map(|(set, prefix, uses_last_page)| Self {
                set,
                prefix,
                uses_last_page,
                ..Self::default()
            })
            .collect()
    }

    pub fn of_format(prefix: &'static str) -> Self {
        Self {
            prefix,
            ..Self::default()
        }
    }

    /// Ends a harvest that is under way, and makes one more.
    pub fn catch_up(&mut self, world: &World) {
        if self.token.is_some() {
            self.harvest(world);
        }
        self.harvest(world);
    }

    pub fn fetch_page(&mut self, world: &World) {
        let optional = |name: &str, value: &str| {
            if value.is_empty() {
                String::new()
            } else {
                format!("&{name}={value}")
            }
        };
        let query = match &self.token {
            Some(token) => format!("resumptionToken={token}"),
            None => format!(
                "metadataPrefix={}{}{}",
                self.prefix,
                optional("set", self.set),
                optional("from", self.from.as_deref().unwrap_or_default())
            ),
        };
        let (status, page) = world.get(&format!("/oai?verb=ListRecords&{query}"), Sender::PUBLIC);
        assert!(
            status == 200 && (!page.contains("<error") || page.contains("noRecordsMatch")),
            "{page}"
        );
        if self.token.is_none() || self.uses_last_page {
            self.next_from = between(&page, "<responseDate>", "<").map(str::to_owned);
        }
        for record in page.split("<record>").skip(1) {
            let id = between(record, "archive.example.org:", "<")
                .unwrap()
                .to_owned();
            match between(record, "<metadata>", "</metadata>") {
                Some(metadata) => self.records.insert(id, metadata.into()),
                None => self.records.remove(&id),
            };
        }
        self.token = between(&page, "<resumptionToken", "</resumptionToken>")
            .map(|token| token.rsplit('>').next().unwrap().into());
        if self.token.is_none() {
            self.from = self.next_from.take();
        }
    }

    pub fn harvest(&mut self, world: &World) {
        self.fetch_page(world);
        while self.token.is_some() {
            self.fetch_page(world);
        }
    }
}
