//! Who is asking.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use ipnet::IpNet;

use super::audience::{AudienceId, Audiences};

/// Who asks, as far as the rules care.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Caller {
    pub on_campus: bool,
    pub audiences: Audiences,
    /// For the work in question, and unexpired.
    pub holds_grant: bool,
}

impl Caller {
    /// Anyone at all, and so the reader of every public record.
    pub const PUBLIC: Self = Self {
        on_campus: false,
        audiences: Audiences::NONE,
        holds_grant: false,
    };
    /// Whoever passes every barrier that anyone can.
    pub const PRIVILEGED: Self = Self {
        on_campus: true,
        audiences: Audiences::ALL,
        holds_grant: true,
    };
    pub const CAMPUS: Self = Self {
        on_campus: true,
        ..Self::PUBLIC
    };

    /// For someone who is both, such as by their address and by their login.
    pub fn and(self, other: Self) -> Self {
        Self {
            on_campus: self.on_campus || other.on_campus,
            audiences: self.audiences.and(other.audiences),
            holds_grant: self.holds_grant || other.holds_grant,
        }
    }
}

/// The addresses that count as the campus or as an audience, and the proxies that may name a client.
#[derive(Clone, Debug, Default)]
pub struct Networks {
    pub campus: Vec<IpNet>,
    /// Those of each audience, in the order of their `AudienceId`s.
    pub audiences: Vec<Vec<IpNet>>,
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
    /// The address that `probe` claims to have. It is reserved for examples, so no real caller has it.
    pub const PROBE_CLAIM: IpAddr = IpAddr::V4(Ipv4Addr::new(203, 0, 113, 254));
    /// An answer has this header if the gateway has believed that claim.
    pub const BELIEVED_HEADER: &str = "x-metsgate-claim-believed";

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

    /// The caller by address alone.
    pub fn caller_at(&self, client: Option<IpAddr>) -> Caller {
        let Some(address) = client else {
            return Caller::PUBLIC;
        };
        let audiences = AudienceId::all().zip(&self.audiences);
        Caller {
            on_campus: within(&self.campus, address),
            audiences: audiences
                .filter(|(_, networks)| within(networks, address))
                .map(|(id, _)| id)
                .collect(),
            holds_grant: false,
        }
    }

    /// Whether any address gets more than another.
    pub fn favour_any(&self) -> bool {
        !self.campus.is_empty() || self.audiences.iter().any(|networks| !networks.is_empty())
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
            audiences: Vec::new(),
            trusted_proxies: parse(&["192.0.2.1/32", "::1/128"]),
        };
        let on_campus = |peer: &str, headers: &[&str]| {
            let forwarded = headers.iter().map(|header| header.as_bytes());
            let client = networks.client(peer.parse().unwrap(), forwarded);
            networks.caller_at(client).on_campus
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
