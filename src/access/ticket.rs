//! Tickets, with which the viewer's server fetches a campus reader's METS; the secrets of grants; and passes.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};

use crate::base::clock::Time;
use crate::base::hash;

/// The viewer keeps the METS once it has it, so this need only cover a reader's visit.
pub const LIFETIME: Time = 3600;

fn signer(secret: &str, id: &str, expires: Time) -> Hmac<Sha256> {
    let signer =
        Hmac::<Sha256>::new_from_slice(secret.as_bytes()).expect("HMAC takes a key of any length");
    signer.chain_update(format!("ticket\n{id}\n{expires}"))
}

pub fn issue(secret: &str, id: &str, now: Time) -> String {
    issue_until(secret, id, now + LIFETIME)
}

/// When a ticket says that it ends, whether or not it is valid.
pub fn expiry(ticket: &str) -> Option<Time> {
    ticket.split_once('.')?.0.parse().ok()
}

pub fn issue_until(secret: &str, id: &str, expires: Time) -> String {
    format!(
        "{expires}.{}",
        URL_SAFE_NO_PAD.encode(signer(secret, id, expires).finalize().into_bytes())
    )
}

pub fn is_valid(secret: &str, id: &str, ticket: &str, now: Time) -> bool {
    let check = || {
        let (written, signature) = ticket.split_once('.')?;
        let expires = written
            .parse()
            .ok()
            .filter(|expires: &Time| now < *expires && expires.to_string() == written)?;
        signer(secret, id, expires)
            .verify_slice(&URL_SAFE_NO_PAD.decode(signature).ok()?)
            .ok()
    };
    check().is_some()
}

/// Stands for a grant on a work's host. It names the grant by its digest, so it ends when the grant is revoked.
pub struct Pass {
    pub grant: String,
    pub expires: Time,
}

impl Pass {
    fn signer(&self, secret: &str, id: &str) -> Hmac<Sha256> {
        let signer = Hmac::<Sha256>::new_from_slice(secret.as_bytes())
            .expect("HMAC takes a key of any length");
        signer.chain_update(format!("pass\n{id}\n{}\n{}", self.grant, self.expires))
    }

    pub fn sign(&self, secret: &str, id: &str) -> String {
        let signature = URL_SAFE_NO_PAD.encode(self.signer(secret, id).finalize().into_bytes());
        format!("{}.{}.{signature}", self.expires, self.grant)
    }

    /// `None` unless it was signed for this work and is still good.
    pub fn read(secret: &str, id: &str, signed: &str, now: Time) -> Option<Self> {
        let [expires, grant, signature] = signed.split('.').collect::<Vec<_>>()[..] else {
            return None;
        };
        let pass = Self {
            grant: grant.into(),
            expires: expires.parse().ok().filter(|expires| now < *expires)?,
        };
        pass.signer(secret, id)
            .verify_slice(&URL_SAFE_NO_PAD.decode(signature).ok()?)
            .ok()
            .map(|()| pass)
    }
}

/// 244 random bits, as letters and digits.
pub fn new_secret() -> String {
    format!(
        "{}{}",
        uuid::Uuid::new_v4().simple(),
        uuid::Uuid::new_v4().simple()
    )
}

/// What the catalogue keeps of a grant's secret, so that a backup opens nothing.
pub fn grant_digest(secret: &str) -> String {
    hash::hex(&Sha256::digest(secret))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_stands_for_one_grant_of_one_work_for_a_while() {
        let signed = Pass {
            grant: "ab".into(),
            expires: 160,
        }
        .sign("secret", "w");
        let read = |secret, id, signed: &str, now| {
            Pass::read(secret, id, signed, now).map(|pass| pass.grant)
        };
        assert_eq!(read("secret", "w", &signed, 159).unwrap(), "ab");
        assert_eq!(
            read("secret", "w", &signed, 160)
                .or(read("secret", "v", &signed, 0))
                .or(read("other", "w", &signed, 0)),
            None
        );
        assert_eq!(
            read("secret", "w", &signed.replace(".ab.", ".cd."), 0).or(read(
                "secret",
                "w",
                &format!("9{signed}"),
                0
            )),
            None
        );
    }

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
