//! Who publishes the records, and where.

use super::identifier::{self, IdentifierValues};
use crate::base::{links, text};
use crate::work::{Institution, Licence};

/// The settings that records depend on.
#[derive(Debug)]
pub struct Publisher {
    /// Without a final slash.
    pub base_url: String,
    pub owner: Institution,
    /// The ending of the logo's file, if the configuration names one that the gateway serves.
    pub logo_ending: Option<String>,
    /// The owner's code in the register of libraries and archives.
    pub isil: Option<String>,
    pub aggregator: Institution,
    pub sponsor: Institution,
    pub catalogue: Option<String>,
    pub default_licence: Licence,
    pub repository_identifier: String,
    /// For the OAI identifiers of works that have none yet.
    pub identifier_template: String,
    pub admin_email: String,
    pub provider: Option<String>,
    pub data_provider: Option<String>,
    pub replays: Replays,
    pub offers_epicur: bool,
    /// Records have the package's own `mods:recordIdentifier`, and the IDs of its divs.
    pub keeps_record_identifiers: bool,
    pub keeps_div_ids: bool,
}

/// Which crawls the gateway itself replays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Replays {
    None,
    /// Those that are open to everyone, because all works share an origin.
    Open,
    All,
}

impl Publisher {
    /// All its values in a fixed form, for a digest. A new field does not compile until it is added here.
    pub fn values(&self) -> serde_json::Value {
        let Self {
            base_url,
            owner,
            logo_ending,
            isil,
            aggregator,
            sponsor,
            catalogue,
            default_licence,
            repository_identifier,
            identifier_template,
            admin_email,
            provider,
            data_provider,
            replays,
            offers_epicur,
            keeps_record_identifiers,
            keeps_div_ids,
        } = self;
        let replays = match replays {
            Replays::None => "none",
            Replays::Open => "open",
            Replays::All => "all",
        };
        let institutions = serde_json::json!([owner, logo_ending, isil, aggregator, sponsor]);
        let portals =
            serde_json::json!([repository_identifier, admin_email, provider, data_provider]);
        serde_json::json!([
            base_url,
            institutions,
            portals,
            catalogue,
            default_licence,
            replays,
            offers_epicur,
            identifier_template,
            keeps_record_identifiers,
            keeps_div_ids
        ])
    }

    /// A work that lacks what the template needs gets its default identifier.
    pub fn identifier_by_template(&self, values: &IdentifierValues) -> String {
        identifier::fill(
            &self.identifier_template,
            &self.repository_identifier,
            values,
        )
        .unwrap_or_else(|| self.oai_identifier(values.id))
    }

    /// A work's default OAI identifier.
    pub fn oai_identifier(&self, id: &str) -> String {
        ["oai:", &self.repository_identifier, ":", id].concat()
    }

    pub fn id_in<'a>(&self, oai_identifier: &'a str) -> Option<&'a str> {
        oai_identifier
            .strip_prefix("oai:")?
            .strip_prefix(self.repository_identifier.as_str())?
            .strip_prefix(':')
    }

    /// The name of the logo that the gateway serves. The viewer names its copy after the URL, and needs the ending.
    pub fn logo_name(&self) -> String {
        format!("logo.{}", self.logo_ending.as_deref().unwrap_or("svg"))
    }

    /// What stands for this archive in MARC's control numbers.
    pub fn organisation_code(&self) -> &str {
        self.isil.as_deref().unwrap_or(&self.repository_identifier)
    }

    /// The configured details, filled up from a package's and then with placeholders.
    pub fn owner(&self, stated: &Institution) -> Owner {
        let unstated = Institution::default();
        // One body's logo must not appear under another's name.
        let stated = if self.owner.name.is_none() || self.owner.name == stated.name {
            stated
        } else {
            &unstated
        };
        let pick = |field: fn(&Institution) -> &Option<String>| {
            field(&self.owner)
                .as_ref()
                .or(field(stated).as_ref())
                .cloned()
        };
        let logo_elsewhere = if self.logo_ending.is_none() {
            pick(|body| &body.logo)
        } else {
            None
        };
        Owner {
            name: pick(|body| &body.name).unwrap_or_else(|| "Archive".into()),
            logo: logo_elsewhere
                .unwrap_or_else(|| format!("{}/{}", self.base_url, self.logo_name())),
            site_url: pick(|body| &body.site_url).unwrap_or_else(|| format!("{}/", self.base_url)),
            contact: pick(|body| &body.contact)
                .unwrap_or_else(|| format!("mailto:{}", self.admin_email)),
        }
    }
}

/// The institution that a record names as its owner, with no detail missing.
pub struct Owner {
    pub name: String,
    pub logo: String,
    pub site_url: String,
    /// It may have the placeholders `{id}` and `{title}`.
    contact: String,
}

impl Owner {
    /// Where to ask about a work.
    pub fn contact_about(&self, id: &str, title: &str) -> String {
        self.contact
            .replace("{id}", &links::encode(id).to_string())
            .replace(
                "{title}",
                &links::encode(&text::shorten(title, 120)).to_string(),
            )
    }

    /// The same for a link on a page, where a mail names the work in its subject.
    pub fn contact_link(&self, id: &str, title: &str) -> String {
        let url = self.contact_about(id, title);
        if !url.starts_with("mailto:") || url.to_lowercase().contains("subject=") {
            return url;
        }
        let subject = format!("{} ({id})", text::shorten(title, 120));
        links::with_argument(&url, "subject", links::encode(&subject))
    }

    /// Where to ask about no work in particular.
    pub fn general_contact(&self) -> String {
        self.contact_about("", "")
    }
}
