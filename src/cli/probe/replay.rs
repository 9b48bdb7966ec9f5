//! Checks the hosts on which works are replayed: DNS, certificate, the Host header, and the campus rule there.

use url::Url;

use super::campus::believes_callers;
use super::client::ProbeClient;
use super::{OPEN, OPEN_WORKS, Probe, RESTRICTED, Step};
use crate::base::links;
use crate::base::text::count;
use crate::replay::{Hosts, OWN_FOLDER};

/// No crawl has this, and the gateway's answer does not depend on that.
const CAPTURE: &str = "/2id_/http://probe.invalid/";
const RESTRICTED_WORKS: usize = 10;

fn id_in(work: &str) -> &str {
    work.trim_start_matches("/works/")
}

impl Probe {
    /// The first open work that is replayed, and the base URL that the gateway names for it.
    fn replayed_work(&mut self) -> Step<Option<(String, String)>> {
        for work in self.works_in(OPEN, OPEN_WORKS)? {
            let answer = self.client.get(&format!("{work}/replay{CAPTURE}"), &[])?;
            let base = answer
                .header("location")
                .strip_suffix(CAPTURE)
                .and_then(links::web_url);
            if answer.is_redirect()
                && let Some(base) = base
            {
                return Ok(Some((work, base.trim_end_matches('/').into())));
            }
        }
        Ok(None)
    }

    pub(super) fn replay(&mut self) -> Step<String> {
        if self.told.contains(&"base") {
            return Ok("Replay was not looked at, since its address may be wrong too.".into());
        }
        let Some((work, base)) = self.replayed_work()? else {
            return Ok(
                "None of the first open works is replayed, so no host for replay was asked.".into(),
            );
        };
        let script = ProbeClient::new(&base)?.get(&format!("{OWN_FOLDER}/replay.js"), &[]);
        match script {
            Err(cause) => self.fault("replay", format!("{cause} Replay needs wildcard DNS and a wildcard certificate for replay.base_url.")),
            Ok(answer) if answer.status != 200 => self.fault("replay", format!("{base} answers {} for the gateway's own script. Let the proxy pass all of that host on, with its Host header.", answer.status)),
            Ok(answer) if !answer.header("content-security-policy").contains("default-src 'self'") || answer.header("referrer-policy") != "same-origin" => {
                self.fault("replay", format!("{base} has lost its Content-Security-Policy or Referrer-Policy, so archived sites reach the live web or lose images. The proxy must not replace them."));
            }
            Ok(_) => return self.restricted_replay(&work, &base),
        }
        Ok(String::new())
    }

    /// Until replay is set up, its hosts lie below localhost on the gateway's own port, where only this machine reaches them.
    fn is_without_proxy(&self, replay_base: &str) -> bool {
        let (Ok(replay), Ok(gateway)) = (Url::parse(replay_base), Url::parse(&self.client.base))
        else {
            return false;
        };
        let is_local = replay
            .domain()
            .is_some_and(|host| host.ends_with(".localhost"));
        is_local && replay.port() != gateway.port()
    }

    /// The hosts of works have their own part in a proxy's settings, so the campus rule can fail there alone.
    fn restricted_replay(&mut self, open_work: &str, open_base: &str) -> Step<String> {
        if !self.is_without_proxy(open_base)
            && believes_callers(&ProbeClient::new(open_base)?, CAPTURE)?
        {
            self.claim_believed(open_base);
        }
        let works = self.works_in(RESTRICTED, RESTRICTED_WORKS)?;
        for work in &works {
            let base = Hosts::exchange(open_base, id_in(open_work), id_in(work));
            let is_closed_on_gateway = self.client.get(&format!("{work}/read"), &[])?.status == 403;
            if is_closed_on_gateway && ProbeClient::new(&base)?.get(CAPTURE, &[])?.status != 403 {
                self.fault("leak on replay", format!("{work} is closed from here, but {base} does not refuse it. Let the proxy set X-Forwarded-For for the replay hosts too."));
            }
        }
        Ok(format!(
            "Reached the replay host {open_base}, and was refused at those of {}.",
            count(works.len(), "restricted work")
        ))
    }
}
