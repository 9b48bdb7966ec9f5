//! Who is asking.

use std::net::{IpAddr, SocketAddr};

use ipnet::IpNet;

/// Who asks, as far as the rules care.
#[derive(Clone, Copy, Debug, Default)]
pub struct Caller {
    pub on_campus: bool,
    /// For the work in question, and unexpired.
    pub holds_grant: bool,
}

impl Caller {
    /// Anyone at all, and so the reader of every public record.
    pub const PUBLIC: Self = Self {
        on_campus: false,
        holds_grant: false,
    };
    /// Whoever passes every barrier that anyone can.
    pub const PRIVILEGED: Self = Self {
        on_campus: true,
        holds_grant: true,
    };
    pub const CAMPUS: Self = Self {
        on_campus: true,
        holds_grant: false,
    };
}

/// The addresses that count as the campus, and the proxies that may name a client.
#[derive(Clone, Debug, Default)]
pub struct Networks {
    pub campus: Vec<IpNet>,
    pub trusted_proxies: Vec<IpNet>,
}

fn within(networks: &[IpNet], address: IpAddr) -> bool {
    networks.iter().any(|network| network.contains(&address))
}

fn parse_address(entry: &str) -> Option<IpAddr> {
    let entry = entry.trim();
    let bare = entry
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
        .unwrap_or(entry);
    Some(
        bare.parse()
            .ok()
            .or_else(|| entry.parse::<SocketAddr>().ok().map(|socket| socket.ip()))?
            .to_canonical(),
    )
}

impl Networks {
    /// The client's address. `forwarded` are the X-Forwarded-For headers in order.
    /// `None` if a trusted proxy names no usable client.
    pub fn client<'a>(
        &self,
        peer: IpAddr,
        forwarded: impl Iterator<Item = &'a [u8]>,
    ) -> Option<IpAddr> {
        let peer = peer.to_canonical();
        if !within(&self.trusted_proxies, peer) {
            return Some(peer);
        }
        let entries: Vec<_> = forwarded
            .flat_map(|header| header.split(|byte| *byte == b','))
            .collect();
        // Everything left of the first untrusted entry is the client's own word, so an unusable entry ends the search.
        let mut addresses = entries
            .iter()
            .rev()
            .map(|entry| parse_address(std::str::from_utf8(entry).ok()?));
        addresses
            .find(|address| address.is_none_or(|address| !within(&self.trusted_proxies, address)))?
    }

    pub fn is_trusted_proxy(&self, peer: IpAddr) -> bool {
        within(&self.trusted_proxies, peer)
    }

    pub fn is_campus(&self, client: Option<IpAddr>) -> bool {
        client.is_some_and(|address| within(&self.campus, address))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_trusted_proxies_speak_for_a_client() {
        let parse = |networks: &[&str]| {
            networks
                .iter()
                .map(|network| network.parse().unwrap())
                .collect()
        };
        let networks = Networks {
            campus: parse(&["192.0.2.0/24", "2001:db8::/32"]),
            trusted_proxies: parse(&["192.0.2.1/32", "::1/128"]),
        };
        let on_campus = |peer: &str, headers: &[&str]| {
            networks.is_campus(networks.client(
                peer.parse().unwrap(),
                headers.iter().map(|header| header.as_bytes()),
            ))
        };
        assert!(on_campus("::ffff:192.0.2.9", &[]));
        assert!(on_campus(
            "::1",
            &["198.51.100.1, [2001:db8::5]:4711", "192.0.2.1"]
        ));
        assert!(on_campus("::ffff:192.0.2.1", &["::ffff:192.0.2.9"]));
        assert!(!on_campus("198.51.100.1", &["192.0.2.9"]));
        assert!(!on_campus("::1", &["192.0.2.9, 198.51.100.1"]));
        assert!(!on_campus("::1", &["192.0.2.9", "unknown"]));
        assert!(!on_campus("::1", &["192.0.2.9,"]));
        assert!(!on_campus("192.0.2.1", &[]));
        assert!(!on_campus("192.0.2.1", &["192.0.2.1"]));
    }
}
