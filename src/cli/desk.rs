//! `desk`, which prints a link that signs the system user in at the desk.

use super::console::{CommandResult, Error, say};
use super::orders::{actor, open_for_order};
use crate::access::ticket;
use crate::base::clock::{Clock, Time};
use crate::catalogue::DeskKey;
use crate::config::Config;

const LINK_MINUTES: Time = 5;

pub fn desk(config: &Config) -> CommandResult {
    let Some(url) = &config.admin_url else {
        return Err(Error::Usage(
            "there is no desk. Set server.admin_listen, as in \"127.0.0.1:8081\", and start the server again.".into(),
        ));
    };
    let secret = ticket::new_secret();
    let actor = actor();
    let expires = Clock::system().now() + LINK_MINUTES * 60;
    open_for_order(config)?.add_desk_key(&DeskKey::of_link(&secret), &actor, expires)?;
    say(format!("{url}/login?key={secret}"));
    eprintln!("This link signs you in as {actor}. It works once, within {LINK_MINUTES} minutes.");
    Ok(())
}
