//! Checks that the works for the campus open there, and that nobody else can claim to be on campus.

use serde::Deserialize;

use super::client::ProbeClient;
use super::{Probe, Step};
use crate::access::Networks;
use crate::base::links::encode;
use crate::base::text::count;

const CAMPUS_WORKS: usize = 10;

/// What the probe reads of `/search.json`.
#[derive(Deserialize)]
struct SearchAnswer {
    works: Vec<FoundWork>,
}

#[derive(Deserialize)]
struct FoundWork {
    id: String,
}

/// Whether the gateway takes a caller's own word for their address. No cache may keep the answer to `route`.
pub(super) fn believes_callers(host: &ProbeClient, route: &str) -> Step<bool> {
    let claim = Networks::PROBE_CLAIM.to_string();
    let answer = host.get(route, &[("x-forwarded-for", &claim)])?;
    Ok(!answer.header(Networks::BELIEVED_HEADER).is_empty())
}

impl Probe {
    pub(super) fn claimed_address(&mut self) -> Step<String> {
        if believes_callers(&self.client, "/works/metsgate-probe")? {
            self.claim_believed(&self.client.base.clone());
        }
        Ok("A caller cannot claim another address.".into())
    }

    pub(super) fn claim_believed(&mut self, base: &str) {
        let sentence = format!(
            "Anyone can claim to be on campus, because {base} believes the X-Forwarded-For that a caller sends. \
             Let the proxy set that header itself, as the shipped configurations do. \
             If you run the probe on a computer in server.trusted_proxies, run it from another."
        );
        self.fault("claimed address", sentence);
    }

    fn campus_works(&self) -> Step<Vec<FoundWork>> {
        let route = "/search.json?access=campus";
        let answer = self.client.get(route, &[])?;
        let Ok(SearchAnswer { mut works }) = serde_json::from_slice(&answer.body) else {
            return Err(format!(
                "{}{route} gives no list of works (status {}). Check the URL, and that the proxy passes this path on.",
                self.client.base, answer.status
            ));
        };
        works.truncate(CAMPUS_WORKS);
        Ok(works)
    }

    /// One open work is proof enough. The others may be for readers who sign in.
    pub(super) fn campus(&mut self) -> Step<String> {
        let works = self.campus_works()?;
        if works.is_empty() {
            return Err(
                "The gateway lists no work for the campus, so there is nothing to try. It needs one with the rule Domain."
                    .into(),
            );
        }
        let mut open = 0;
        for work in &works {
            let route = format!("/works/{}/read", encode(&work.id));
            if self.client.get(&route, &[])?.status == 200 {
                open += 1;
            }
        }
        let asked = format!("Asked for {} for the campus", count(works.len(), "work"));
        if open == 0 {
            return Err(format!(
                "{asked}, and none is open from here. The gateway's log shows as client= which address it took for yours. \
                 If that is the proxy's, add it to server.trusted_proxies. If it is yours, add its network to access.campus. \
                 If the log has no client=, let the proxy set X-Forwarded-For."
            ));
        }
        Ok(format!("{asked}, and opened {open} from here."))
    }
}
