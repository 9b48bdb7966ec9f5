//! Tickets, with which the viewer's server fetches a campus reader's METS, and the secrets of grants.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};

use crate::clock::Time;
use crate::hash;

/// The viewer keeps the METS once it has it, so this need only cover a reader's visit.
pub const LIFETIME: Time = 3600;

fn signer(secret: &str, id: &str, expires: Time) -> Hmac<Sha256> {
    let signer = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).expect("HMAC takes a key of any length");
    signer.chain_update(format!("ticket\n{id}\n{expires}"))
}

pub fn issue(secret: &str, id: &str, now: Time) -> String {
    let expires = now + LIFETIME;
    format!("{expires}.{}", URL_SAFE_NO_PAD.encode(signer(secret, id, expires).finalize().into_bytes()))
}

pub fn is_valid(secret: &str, id: &str, ticket: &str, now: Time) -> bool {
    let check = || {
        let (written, signature) = ticket.split_once('.')?;
        let expires = written.parse().ok().filter(|expires: &Time| now < *expires && expires.to_string() == written)?;
        signer(secret, id, expires).verify_slice(&URL_SAFE_NO_PAD.decode(signature).ok()?).ok()
    };
    check().is_some()
}

/// 244 random bits, as letters and digits.
pub fn new_secret() -> String {
    format!("{}{}", uuid::Uuid::new_v4().simple(), uuid::Uuid::new_v4().simple())
}

/// What the catalogue keeps of a grant's secret, so that a backup opens nothing.
pub fn grant_digest(secret: &str) -> String {
    hash::hex(&Sha256::digest(secret))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ticket_opens_one_work_for_a_while() {
        let ticket = issue("secret", "a", 100);
        assert!(is_valid("secret", "a", &ticket, 100 + LIFETIME - 1));
        assert!(!is_valid("secret", "a", &ticket, 100 + LIFETIME));
        assert!(!is_valid("secret", "b", &ticket, 100));
        assert!(!is_valid("other", "a", &ticket, 100));
        assert!(!is_valid("secret", "a", &format!("9{ticket}"), 100));
    }
}
