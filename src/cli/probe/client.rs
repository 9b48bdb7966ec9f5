//! The probe's requests, which are bounded in size and time. Those to the gateway are never redirected.

use std::io::Read;
use std::time::{Duration, Instant};

use reqwest::blocking::RequestBuilder;
use reqwest::header::HeaderMap;

use crate::base::limits::MB;
use crate::base::{links, network};

const REQUEST_TIME: Duration = Duration::from_secs(30);
/// Older systems take their time over a page of a list.
const HARVEST_REQUEST_TIME: Duration = Duration::from_secs(180);
const TOTAL_TIME: Duration = Duration::from_secs(300);
const MOST_REDIRECTS: usize = 5;
const LARGEST_ANSWER: u64 = 32 * MB;

/// What the probed gateway answered.
pub struct ProbeResponse {
    pub status: u16,
    headers: HeaderMap,
    pub body: Vec<u8>,
}

impl ProbeResponse {
    /// All values of a header, as a browser would join them.
    pub fn header(&self, name: &str) -> String {
        self.headers
            .get_all(name)
            .iter()
            .map(|value| String::from_utf8_lossy(value.as_bytes()))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }

    pub fn is_redirect(&self) -> bool {
        (300..400).contains(&self.status)
    }
}

/// Asks one gateway.
pub struct ProbeClient {
    http: reqwest::blocking::Client,
    pub base: String,
    /// When it gives up. A whole harvest has no such time, though each of its requests has.
    deadline: Option<Instant>,
}

impl ProbeClient {
    pub fn new(base: &str) -> Result<Self, String> {
        network::install_tls();
        let mut builder = reqwest::blocking::Client::builder()
            .no_proxy()
            .redirect(reqwest::redirect::Policy::none());
        if base.starts_with("http:") {
            // Plain HTTP must work on a machine that has no certificates.
            builder = builder.tls_certs_only([]);
        }
        // Browsers take every name below localhost for this machine, and many resolvers do not.
        if let Some(host) = url::Url::parse(base)
            .ok()
            .as_ref()
            .and_then(|url| url.host_str())
            .filter(|host| host.ends_with(".localhost"))
        {
            builder = builder.resolve(host, (std::net::Ipv4Addr::LOCALHOST, 0).into());
        }
        let http = builder
            .user_agent(concat!("metsgate-probe/", env!("CARGO_PKG_VERSION")))
            .build();
        Ok(Self {
            http: http.map_err(|error| network::explain(&error))?,
            base: base.into(),
            deadline: Some(Instant::now() + TOTAL_TIME),
        })
    }

    pub fn for_whole_harvest(base: &str) -> Result<Self, String> {
        Ok(Self {
            deadline: None,
            ..Self::new(base)?
        })
    }

    fn send(&self, request: RequestBuilder) -> Result<ProbeResponse, String> {
        let left = match self.deadline {
            None => HARVEST_REQUEST_TIME,
            Some(deadline) => deadline
                .checked_duration_since(Instant::now())
                .ok_or("The gateway is so slow that the probe gave up after five minutes.")?
                .min(REQUEST_TIME),
        };
        let failure = |cause: String| format!("{} does not answer: {cause}.", self.base);
        let response = request
            .timeout(left)
            .send()
            .map_err(|error| failure(network::explain(&error)))?;
        let mut answer = ProbeResponse {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            body: Vec::new(),
        };
        response
            .take(LARGEST_ANSWER)
            .read_to_end(&mut answer.body)
            .map_err(|error| failure(network::explain(&error)))?;
        Ok(answer)
    }

    /// `route` begins with a slash or a query, so the host is always the base URL's.
    pub fn get(&self, route: &str, headers: &[(&str, &str)]) -> Result<ProbeResponse, String> {
        let request = self.http.get(format!("{}{route}", self.base));
        self.send(headers.iter().fold(request, |request, (name, value)| {
            request.header(*name, *value)
        }))
    }

    /// For the logo that the operator has named on another host. The viewer follows its redirects, and so does this.
    pub fn get_elsewhere(&self, url: &str) -> Result<ProbeResponse, String> {
        let mut url = url::Url::parse(url).map_err(|error| error.to_string())?;
        for _ in 0..MOST_REDIRECTS {
            let other = Self {
                deadline: self.deadline,
                ..Self::new(links::origin(url.as_str()))?
            };
            let answer = other.send(other.http.get(url.clone()))?;
            match url.join(&answer.header("location")) {
                Ok(next) if answer.is_redirect() => url = next,
                _ => return Ok(answer),
            }
        }
        Err("it is redirected again and again.".into())
    }

    pub fn post(&self, route: &str, form: &'static str) -> Result<ProbeResponse, String> {
        self.send(
            self.http
                .post(format!("{}{route}", self.base))
                .header("content-type", "application/x-www-form-urlencoded")
                .body(form),
        )
    }
}
