//! The state that all handlers share.

use std::sync::Arc;

use actix_web::HttpRequest;
use actix_web::web::Data;

use super::error::Error;
use super::http::downloads::Downloads;
use super::replay::policy;
use super::staff::harvests::Harvests;
use super::staff::metrics::Metrics;
use crate::base::links;
use crate::config::{Asset, Config};
use crate::gateway::Gateway;

/// The gateway, and what only its web server needs. Handlers take it as `Data<App>`.
pub struct App {
    pub gateway: Arc<Gateway>,
    pub downloads: Downloads,
    pub metrics: Metrics,
    pub harvests: Harvests,
    /// The path of the base URL: empty, or with a slash in front.
    pub prefix: String,
    /// The Content-Security-Policy of every page.
    pub page_policy: String,
    /// The same for all that a work's host sends.
    pub replay_policy: String,
}

impl App {
    pub fn new(gateway: Arc<Gateway>) -> Self {
        let base = &gateway.config.publisher.base_url;
        Self {
            prefix: base[links::origin(base).len()..].into(),
            page_policy: page_policy(&gateway.config),
            replay_policy: policy::content_policy(base),
            gateway,
            downloads: Downloads::new(),
            metrics: Metrics::new(),
            harvests: Harvests::default(),
        }
    }

    pub fn of(request: &HttpRequest) -> &Data<Self> {
        request
            .app_data()
            .expect("every host is built with its App")
    }

    pub fn config(&self) -> &Config {
        &self.gateway.config
    }

    pub fn base_url(&self) -> &str {
        &self.config().publisher.base_url
    }

    /// Before that, a list would be short and "unknown" might be false.
    pub fn after_first_sync(&self) -> Result<(), Error> {
        if self.gateway.has_synced() {
            Ok(())
        } else {
            Err(Error::Starting)
        }
    }

    /// For a work that does not exist, or that the caller may not know of.
    pub fn unknown_work(&self) -> Error {
        self.after_first_sync().err().unwrap_or(Error::NotFound)
    }
}

/// Nothing inline, and nothing from another host but the logo, the stylesheet and the images that the operator names.
fn page_policy(config: &Config) -> String {
    let origin = |asset: &Option<Asset>| {
        if let Some(Asset::Url(url)) = asset {
            format!(" {}", links::origin(url))
        } else {
            String::new()
        }
    };
    let logo = origin(&config.logo);
    let sheet = origin(&config.stylesheet);
    let images: String = config
        .image_hosts
        .iter()
        .map(|host| format!(" {host}"))
        .collect();
    format!(
        "default-src 'none'; script-src 'self'; connect-src 'self'; media-src 'self'; img-src 'self'{logo}{sheet}{images}; style-src 'self'{sheet}; \
         font-src 'self'{sheet}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    )
}
