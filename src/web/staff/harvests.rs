//! A note of recent harvests, for the staff page.

use std::collections::VecDeque;
use std::net::IpAddr;
use std::sync::Mutex;

use crate::base::clock::Time;
use crate::base::parallel::lock;
use crate::base::text;
use crate::logging;

const REMEMBERED: usize = 50;

/// The first request of a list.
#[derive(Clone)]
pub struct Harvest {
    pub at: Time,
    pub network: String,
    pub agent: String,
    pub arguments: String,
}

impl Harvest {
    /// `None` for any other request.
    pub fn begun_by(
        arguments: &[(String, String)],
        client: Option<IpAddr>,
        agent: &str,
        at: Time,
    ) -> Option<Self> {
        let is_list = arguments
            .iter()
            .any(|(name, value)| name == "verb" && value.starts_with("List"));
        if !is_list || arguments.iter().all(|(name, _)| name != "metadataPrefix") {
            return None;
        }
        let known = arguments.iter().filter(|(name, _)| {
            text::listed(&["verb", "metadataPrefix", "set", "from", "until"], name)
        });
        let shown: Vec<_> = known
            .take(5)
            .map(|(name, value)| format!("{name}={}", text::shorten(value, 60)))
            .collect();
        Some(Self {
            at,
            network: client
                .map(|address| logging::network_of(address).to_string())
                .unwrap_or_default(),
            agent: text::shorten(agent, 80).into(),
            arguments: text::printable(&shown.join(" ")).into(),
        })
    }
}

/// The latest harvests, newest first.
#[derive(Default)]
pub struct Harvests(Mutex<VecDeque<Harvest>>);

impl Harvests {
    pub fn note(&self, harvest: Harvest) {
        let mut harvests = lock(&self.0);
        harvests.push_front(harvest);
        harvests.truncate(REMEMBERED);
    }

    pub fn all(&self) -> Vec<Harvest> {
        lock(&self.0).iter().cloned().collect()
    }
}
