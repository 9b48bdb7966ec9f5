//! The host on which a work is replayed. An origin of its own is what keeps one archived site from reading another.

use url::{Host, Url};

use crate::base::{hash, links};

const PLACEHOLDER: &str = "{work}";
/// With the digest a label has 41 letters at most, which leaves room in the 63 of DNS.
const READABLE_LETTERS: usize = 24;

/// `replay.base_url`, understood.
#[derive(Clone, Debug)]
pub struct Hosts {
    template: String,
    form: Form,
}

#[derive(Clone, Debug)]
enum Form {
    /// What stands around the label in the host's name.
    OwnHosts { before: String, after: String },
    /// All works share one origin. `folder` has a slash at both ends.
    OneHost { name: String, folder: String },
}

/// That a request came to a host for replay, and for which work.
#[derive(Clone, Debug, PartialEq)]
pub struct ReplayRequest {
    /// Empty if it names none.
    pub label: String,
    /// The start of the path that is not the work's own: empty on a host of its own.
    pub root: String,
}

/// Tells IDs apart that differ only in case or punctuation. Links in the wild hold it, so the method is fixed.
pub fn label_digest(id: &str) -> u64 {
    hash::short(&[b"host", id.as_bytes()])
}

fn label_of(id: &str) -> String {
    let words = id
        .split(|letter: char| !letter.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let readable: String = words
        .collect::<Vec<_>>()
        .join("-")
        .chars()
        .take(READABLE_LETTERS)
        .collect();
    let label = format!(
        "{}-{:016x}",
        readable.trim_end_matches('-').to_ascii_lowercase(),
        label_digest(id)
    );
    label.trim_start_matches('-').into()
}

fn digest_in(label: &str) -> Option<u64> {
    u64::from_str_radix(
        label
            .rsplit('-')
            .next()
            .filter(|digits| digits.len() == 16)?,
        16,
    )
    .ok()
}

impl ReplayRequest {
    pub fn digest(&self) -> Option<u64> {
        digest_in(&self.label)
    }

    pub fn is_for(&self, id: &str) -> bool {
        self.label == label_of(id)
    }
}

/// A Host header without its port. Cookies know no ports, so only names keep sites apart.
fn name_in(authority: &str) -> &str {
    authority
        .rsplit_once(':')
        .filter(|(_, port)| !port.ends_with(']'))
        .map_or(authority, |(name, _)| name)
}

impl Hosts {
    /// `{work}` stands once: in the host's first label, or at the end of the path.
    pub fn parse(template: &str) -> Option<Self> {
        const MARK: &str = "0work0";
        if !template.contains(PLACEHOLDER) {
            return None;
        }
        let filled = links::web_url(&template.replacen(PLACEHOLDER, MARK, 1))?;
        let filled = filled.trim_end_matches('/');
        if filled.matches(MARK).count() != 1 || filled.contains(['?', '#', '%', ';']) {
            return None;
        }
        let url = Url::parse(filled).ok()?;
        let form = match url.host_str()?.split_once(MARK) {
            Some((before, after))
                if url.path() == "/" && !before.contains('.') && after.contains('.') =>
            {
                Form::OwnHosts {
                    before: before.into(),
                    after: after.into(),
                }
            }
            Some(_) => return None,
            None => {
                let folder = url
                    .path()
                    .strip_suffix(MARK)
                    .filter(|folder| folder.ends_with('/'))?;
                Form::OneHost {
                    name: url.host_str()?.into(),
                    folder: folder.into(),
                }
            }
        };
        Some(Self {
            template: filled.replace(MARK, PLACEHOLDER),
            form,
        })
    }

    /// Browsers take every name below `localhost` for this machine (RFC 6761), so this needs no set-up.
    pub fn on_loopback(base_url: &str, listening_port: u16) -> Option<Self> {
        let url = Url::parse(base_url).ok()?;
        let is_loopback = match url.host()? {
            Host::Domain(name) => name == "localhost" || name.ends_with(".localhost"),
            Host::Ipv4(address) => address.is_loopback(),
            Host::Ipv6(address) => address.is_loopback(),
        };
        if !is_loopback {
            return None;
        }
        // A base URL with TLS or a path is a proxy's, which knows nothing of these hosts.
        let port = match url.port_or_known_default() {
            Some(port) if url.scheme() == "http" && url.path() == "/" => port,
            _ => listening_port,
        };
        Self::parse(&format!("http://{PLACEHOLDER}.replay.localhost:{port}"))
    }

    /// Whether works can read each other, so that only what is open to everyone may be replayed.
    pub fn share_an_origin(&self) -> bool {
        matches!(self.form, Form::OneHost { .. })
    }

    pub fn is_secure(&self) -> bool {
        self.template.starts_with("https:")
    }

    pub fn template(&self) -> &str {
        &self.template
    }

    /// Without a slash at the end.
    pub fn base_of(&self, id: &str) -> String {
        self.template.replace(PLACEHOLDER, &label_of(id))
    }

    /// The same for another work than the one that `url` belongs to, for a caller who does not know the template.
    pub fn exchange(url: &str, from_id: &str, to_id: &str) -> String {
        url.replacen(&label_of(from_id), &label_of(to_id), 1)
    }

    /// `None` for a request to the gateway itself.
    pub fn arrival(&self, authority: &str, path: &str) -> Option<ReplayRequest> {
        let host = name_in(authority).to_ascii_lowercase();
        match &self.form {
            Form::OwnHosts { before, after } => {
                let label = host
                    .trim_end_matches('.')
                    .strip_prefix(before)?
                    .strip_suffix(after)?;
                Some(ReplayRequest {
                    label: label.into(),
                    root: String::new(),
                })
            }
            Form::OneHost { name, folder } => (host.trim_end_matches('.') == name).then(|| {
                let label = path
                    .strip_prefix(folder)
                    .and_then(|rest| rest.split('/').next());
                match label.filter(|label| digest_in(label).is_some()) {
                    Some(label) => ReplayRequest {
                        label: label.into(),
                        root: format!("{folder}{label}"),
                    },
                    None => ReplayRequest {
                        label: String::new(),
                        root: String::new(),
                    },
                }
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_id_gets_a_dns_label_of_its_own() {
        let ids = [
            "BSZ1",
            "bsz1",
            "a.b",
            "a_b",
            "a-b",
            "_",
            "xn--a",
            &"x.".repeat(60),
        ];
        let labels = ids.map(label_of);
        assert_eq!(
            std::collections::HashSet::<&String>::from_iter(&labels).len(),
            ids.len()
        );
        for label in &labels {
            let is_plain = label
                .bytes()
                .all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-');
            assert!(
                is_plain && label.len() <= 41 && !label.starts_with('-') && !label.contains("--"),
                "{label}"
            );
        }
        assert_eq!(labels[0], "bsz1-7730b161684dfa38");
    }

    #[test]
    fn a_request_is_told_by_its_host() {
        let own = Hosts::parse("https://{work}.Replay.example.org/").unwrap();
        assert!(
            own.arrival(&format!("{}.REPLAY.example.org:443", label_of("w")), "/")
                .unwrap()
                .is_for("w")
        );
        assert_eq!(own.arrival("example.org", "/"), None);
        let one = Hosts::parse("https://replay.example.org/net/{work}").unwrap();
        let arrival = one
            .arrival(
                "replay.example.org",
                &format!("/net/{}/2008/x", label_of("w")),
            )
            .unwrap();
        assert!(arrival.is_for("w") && one.base_of("w").ends_with(&arrival.root));
        assert_eq!(
            one.arrival("replay.example.org", "/net/image.gif")
                .unwrap()
                .digest(),
            None
        );
    }

    #[test]
    fn a_template_needs_its_placeholder_in_a_usable_place() {
        let unusable = [
            "https://a.example",
            "https://a.{work}.example",
            "https://{work}",
            "https://a.example/{work}/x",
        ];
        let doubled = [
            "https://{work}.a.example/{work}",
            "https://{work}.a.example/x",
            "https://a.example/?{work}",
        ];
        assert!(
            unusable
                .iter()
                .chain(&doubled)
                .all(|template| Hosts::parse(template).is_none())
        );
    }
}
