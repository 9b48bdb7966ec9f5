//! Signed values that a client keeps for the gateway, until they expire.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::Sha256;

use crate::base::clock::Time;

/// It opens only what was closed with the same secret and the same context.
#[derive(Clone)]
pub struct Seal(Hmac<Sha256>);

impl Seal {
    pub fn new(secret: &str) -> Self {
        let signer = Hmac::new_from_slice(secret.as_bytes());
        Self(signer.expect("HMAC takes a key of any length")).within("seal")
    }

    /// Adds to the context: a purpose, a work's ID, or a setting that the value depends on.
    pub fn within(self, context: &str) -> Self {
        let length = (context.len() as u64).to_le_bytes();
        Self(self.0.chain_update(length).chain_update(context))
    }

    /// The text may stand in a URL or a cookie. The client can read the value, but not change it.
    pub fn close(self, value: &impl Serialize, expires: Time) -> String {
        let json = serde_json::to_vec(&(expires, value)).unwrap_or_default();
        let payload = URL_SAFE_NO_PAD.encode(json);
        let signature = self.within(&payload).0.finalize().into_bytes();
        format!("{payload}.{}", URL_SAFE_NO_PAD.encode(signature))
    }

    pub fn open<T: DeserializeOwned>(self, text: &str, now: Time) -> Option<T> {
        let (payload, signature) = text.split_once('.')?;
        let signature = URL_SAFE_NO_PAD.decode(signature).ok()?;
        self.within(payload).0.verify_slice(&signature).ok()?;
        let json = URL_SAFE_NO_PAD.decode(payload).ok()?;
        let (expires, value): (Time, T) = serde_json::from_slice(&json).ok()?;
        if now < expires { Some(value) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_opens_under_its_own_seal_until_it_expires() {
        let seal = |secret, context| Seal::new(secret).within(context);
        let closed = seal("secret", "a").close(&7, 100);
        assert_eq!(seal("secret", "a").open(&closed, 99), Some(7));
        assert_eq!(seal("secret", "a").open::<u8>(&closed, 100), None);
        assert_eq!(seal("secret", "b").open::<u8>(&closed, 0), None);
        assert_eq!(seal("other", "a").open::<u8>(&closed, 0), None);

        let (_, signature) = closed.split_once('.').unwrap();
        let forged = format!("{}.{signature}", URL_SAFE_NO_PAD.encode("[100,8]"));
        assert_eq!(seal("secret", "a").open::<u8>(&forged, 0), None);
    }
}
