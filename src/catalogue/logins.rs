//! What all replicas must know of sign-ins: which readers have signed out, and who is signed in at the desk.

use std::collections::HashSet;

use super::Session;
use super::error::Result;
use super::sql::connection::args;
use crate::access::{Login, LoginId, LoginSettings, ticket};
use crate::base::clock::Time;

/// The digest of a secret that opens the desk. A backup has only this, and so opens nothing.
pub struct DeskKey(String);

impl DeskKey {
    pub fn of_link(secret: &str) -> Self {
        Self(ticket::grant_digest(&format!("link {secret}")))
    }

    /// With another proxy secret or other staff, all sign in anew.
    pub fn of_cookie(secret: &str, login: Option<&LoginSettings>) -> Self {
        let settings = login.map(|login| (&login.proxy_secret, &login.groups.staff));
        let all = serde_json::json!([settings, secret]);
        Self(ticket::grant_digest(&format!("cookie {all}")))
    }
}

impl Session {
    pub fn end_login(&mut self, login: &Login) -> Result<()> {
        self.write(|session, counters| {
            counters.grants = counters.revision;
            let now = session.clock.now();
            session.run("DELETE FROM ended_logins WHERE expires <= $1", args![now])?;
            session.run(
                "INSERT INTO ended_logins VALUES ($1, $2) ON CONFLICT DO NOTHING",
                args![&login.id.0, login.expires],
            )
        })
    }

    pub fn ended_logins(&mut self) -> Result<HashSet<LoginId>> {
        let ids = self.texts("SELECT id FROM ended_logins", &[])?;
        Ok(ids.into_iter().map(LoginId).collect())
    }

    pub fn add_desk_key(&mut self, key: &DeskKey, actor: &str, expires: Time) -> Result<()> {
        let now = self.clock.now();
        self.run("DELETE FROM desk_keys WHERE expires <= $1", args![now])?;
        self.run(
            "INSERT INTO desk_keys VALUES ($1, $2, $3)",
            args![&key.0, actor, expires],
        )
    }

    /// Whose key it is, unless it has expired.
    pub fn holder_of_desk_key(&mut self, key: &DeskKey) -> Result<Option<String>> {
        let sql = "SELECT actor FROM desk_keys WHERE digest = $1 AND expires > $2";
        Ok(self.texts(sql, args![&key.0, self.clock.now()])?.pop())
    }

    /// The same, and the key opens nothing afterwards. Of two who ask at once, one gets the answer.
    pub fn take_desk_key(&mut self, key: &DeskKey) -> Result<Option<String>> {
        let holder = self.holder_of_desk_key(key)?;
        if holder.is_none() {
            return Ok(None);
        }
        let taken = self.changed_rows("DELETE FROM desk_keys WHERE digest = $1", args![&key.0])?;
        Ok(if taken > 0 { holder } else { None })
    }
}
