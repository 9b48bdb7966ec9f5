//! The settings that decide who gets what: rules, networks, audiences and the login.

use std::collections::BTreeMap;

use super::collections::Collections;
use super::file::{self, BeforeWall, File, RestrictedMetadata};
use super::values::{Network, RuleText, Translated};
use crate::access::wording::{self, Wording};
use crate::access::{AudienceId, Groups, LoginSettings, Networks, Policy};
use crate::base::clock::Time;
use crate::work::Copying;

const HOUR: Time = 3600;
/// A shorter `login.proxy_secret` could be guessed.
const SAFE_SECRET_BYTES: usize = 16;

fn audience_names(access: &file::Access) -> Result<Vec<String>, String> {
    if access.audiences.len() > AudienceId::MOST {
        return Err(format!(
            "access.audiences has more than {} tables. Join some of them.",
            AudienceId::MOST
        ));
    }
    let mut names: Vec<String> = Vec::new();
    for name in access.audiences.keys() {
        let plain = wording::normalise(name);
        let is_taken = wording::parse(name, chrono_tz::UTC).is_some()
            || names.iter().any(|other| wording::normalise(other) == plain);
        if plain.is_empty() || is_taken {
            return Err(format!(
                "access.audiences: {name:?} cannot be the name of a further rule. Choose another."
            ));
        }
        names.push(name.clone());
    }
    Ok(names)
}

fn check_rule(key: &str, text: &str, policy: &Policy) -> Result<(), String> {
    match policy.rule_named(text) {
        None | Some(Wording::Wall(Err(_))) => Err(format!(
            "{key}: {text:?} is not a rule; write free, domain, recent, on demand, blocked, moving wall with a date, or the name of an audience."
        )),
        Some(_) => Ok(()),
    }
}

fn check_terms(terms: &BTreeMap<String, RuleText>, policy: &Policy) -> Result<(), String> {
    for (term, rule) in terms {
        check_rule(&format!("access.terms.{term:?}"), &rule.0, policy)?;
        // An entry that agrees is harmless, and may be from before the gateway learnt the word.
        let contradicts = match policy.rule_named(term) {
            _ if wording::normalise(term).is_empty() => true,
            None | Some(Wording::Free) => false,
            known => known != policy.rule_named(&rule.0),
        };
        if contradicts {
            return Err(format!(
                "access.terms: {term:?} already closes works, and cannot be given another meaning. Remove the entry."
            ));
        }
    }
    Ok(())
}

pub fn policy(access: &file::Access, collections: &Collections) -> Result<Policy, String> {
    let copying = access.copying.as_ref().map_or(Copying::All, |mode| mode.0);
    let policy = Policy {
        timezone: access
            .timezone
            .as_ref()
            .map_or(chrono_tz::Europe::Berlin, |zone| zone.0),
        missing: access
            .missing
            .as_ref()
            .map_or_else(|| "blocked".into(), |rule| rule.0.clone()),
        missing_by_folder: collections.missing_by_folder(),
        campus_before_wall: access.before_wall == BeforeWall::Campus,
        hide_restricted: access.restricted_metadata == RestrictedMetadata::Hidden,
        separates_parts: access.parts == file::Parts::Separate,
        terms: access
            .terms
            .iter()
            .map(|(term, rule)| (wording::normalise(term), rule.0.clone()))
            .collect(),
        audiences: audience_names(access)?,
        copying,
        strictest_copying: collections.strictest_copying(copying),
    };
    check_rule("access.missing", &policy.missing, &policy)?;
    for (folder, wording) in &policy.missing_by_folder {
        let key = format!("collections: missing, for the folder {folder:?}");
        check_rule(&key, wording, &policy)?;
    }
    check_terms(&access.terms, &policy)?;
    Ok(policy)
}

pub fn networks(file: &File) -> Networks {
    let plain = |networks: &[Network]| networks.iter().map(|network| network.0).collect();
    let audiences = file.access.audiences.values();
    Networks {
        campus: plain(&file.access.campus),
        audiences: audiences
            .map(|audience| plain(&audience.networks))
            .collect(),
        trusted_proxies: plain(&file.server.trusted_proxies),
    }
}

/// What readers are told of each audience, in the order of their `AudienceId`s.
pub fn audience_titles(access: &file::Access) -> Vec<Translated> {
    let title = |(name, audience): (&String, &file::AudienceTable)| {
        let by_name = || Translated(BTreeMap::from([(String::new(), name.clone())]));
        audience.title.clone().unwrap_or_else(by_name)
    };
    access.audiences.iter().map(title).collect()
}

fn groups(file: &File) -> Groups {
    let plain = |groups: &[super::values::GroupName]| -> Vec<String> {
        groups.iter().map(|group| group.0.clone()).collect()
    };
    let audiences = file.access.audiences.iter();
    Groups {
        campus: plain(&file.access.campus_logins),
        audiences: audiences
            .map(|(name, audience)| (name.clone(), plain(&audience.logins)))
            .collect(),
        staff: plain(&file.login.staff),
    }
}

/// `None` unless `login.proxy_secret` is set.
pub fn login(file: &File, warnings: &mut Vec<String>) -> Result<Option<LoginSettings>, String> {
    let login = &file.login;
    let groups = groups(file);
    let secret = login.proxy_secret.as_deref().unwrap_or_default().trim();
    if secret.is_empty() {
        let of_audiences = groups.audiences.iter().flat_map(|(_, groups)| groups);
        let mut named = groups
            .campus
            .iter()
            .chain(&groups.staff)
            .chain(of_audiences);
        warnings.extend(named.next().map(|group| {
            format!("nobody can sign in as {group:?}, because login.proxy_secret is not set.")
        }));
        return Ok(None);
    }
    if secret.len() < SAFE_SECRET_BYTES {
        warnings.push(
            "login.proxy_secret is short. Make one with `openssl rand -hex 32`, and give it to the proxy too.".into(),
        );
    }
    if file.server.trusted_proxies.is_empty() {
        warnings.push("nobody can sign in, because server.trusted_proxies is empty.".into());
    }
    let separator = login.separator.clone().unwrap_or_else(|| ";".into());
    if separator.is_empty() || separator.contains('\\') {
        return Err("login.separator must be the sign that stands between groups, such as \";\", and no backslash.".into());
    }
    let header = |name: &Option<super::values::HeaderName>, default: &str| {
        name.as_ref().map_or(default, |name| &name.0).to_lowercase()
    };
    Ok(Some(LoginSettings {
        proxy_secret: secret.into(),
        user_header: header(&login.user_header, "Remote-User"),
        groups_header: header(&login.groups_header, "Remote-Groups"),
        separator,
        groups,
        seconds: login.hours.map_or(8, |hours| hours.0) as Time * HOUR,
        logout_url: login.logout_url.as_ref().map(|url| url.0.clone()),
    }))
}
