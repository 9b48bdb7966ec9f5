//! Tickets, with which the viewer's server fetches a campus reader's METS; the secrets of grants; and passes.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};

use super::{Audiences, Caller, Policy, Seal};
use crate::base::clock::Time;
use crate::base::hash;

/// The viewer keeps the METS once it has it, so this need only cover a reader's visit.
pub const LIFETIME: Time = 3600;

fn signer(secret: &str, id: &str, expires: Time) -> Hmac<Sha256> {
    let signer =
        Hmac::<Sha256>::new_from_slice(secret.as_bytes()).expect("HMAC takes a key of any length");
    signer.chain_update(format!("ticket\n{id}\n{expires}"))
}

/// Lets the viewer's server fetch one work's METS as a reader would get it by their address.
#[derive(Clone, Copy)]
pub struct Ticket {
    pub caller: Caller,
    pub expires: Time,
}

fn seal_for_audiences(secret: &str, id: &str, policy: &Policy) -> Seal {
    let names = policy.audiences.join("\n");
    Seal::new(secret).within("ticket").within(id).within(&names)
}

impl Ticket {
    /// One for the campus alone keeps the form in which it was released.
    pub fn sign(self, secret: &str, id: &str, policy: &Policy) -> String {
        let Self { caller, expires } = self;
        if caller == Caller::CAMPUS {
            let signature = signer(secret, id, expires).finalize().into_bytes();
            return format!("{expires}.{}", URL_SAFE_NO_PAD.encode(signature));
        }
        let value = (caller.on_campus, caller.audiences, expires);
        seal_for_audiences(secret, id, policy).close(&value, expires)
    }

    /// `None` unless it was signed for this work and is still good.
    pub fn read(secret: &str, id: &str, policy: &Policy, signed: &str, now: Time) -> Option<Self> {
        if let Some(ticket) = Self::read_for_campus(secret, id, signed, now) {
            return Some(ticket);
        }
        let (on_campus, audiences, expires): (bool, Audiences, Time) =
            seal_for_audiences(secret, id, policy).open(signed, now)?;
        let caller = Caller {
            on_campus,
            audiences,
            holds_grant: false,
        };
        Some(Self { caller, expires })
    }

    fn read_for_campus(secret: &str, id: &str, signed: &str, now: Time) -> Option<Self> {
        let (written, signature) = signed.split_once('.')?;
        let expires: Time = written.parse().ok()?;
        if now >= expires || expires.to_string() != written {
            return None;
        }
        signer(secret, id, expires)
            .verify_slice(&URL_SAFE_NO_PAD.decode(signature).ok()?)
            .ok()?;
        Some(Self {
            caller: Caller::CAMPUS,
            expires,
        })
    }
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
        let policy = Policy::default();
        let of_audience = Caller {
            audiences: Audiences::ALL,
            ..Caller::PUBLIC
        };
        for caller in [Caller::CAMPUS, of_audience] {
            let expires = 160;
            let signed = Ticket { caller, expires }.sign("secret", "a", &policy);
            let read = |secret, id, signed: &str, now| {
                Ticket::read(secret, id, &policy, signed, now).map(|ticket| ticket.caller)
            };
            assert_eq!(read("secret", "a", &signed, 159), Some(caller));
            assert_eq!(read("secret", "a", &signed, 160), None);
            assert_eq!(read("secret", "b", &signed, 100), None);
            assert_eq!(read("other", "a", &signed, 100), None);
            assert_eq!(read("secret", "a", &format!("9{signed}"), 100), None);
        }
    }
}
