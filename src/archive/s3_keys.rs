//! Takes the keys that cannot be paths out of a bucket's listings. object_store refuses a whole page for one of them.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock};

use async_trait::async_trait;
use object_store::ClientOptions;
use object_store::aws::{AwsAuthorizer, AwsCredentialProvider};
use object_store::client::{
    HttpClient, HttpConnector, HttpError, HttpRequest, HttpResponse, HttpService, ReqwestConnector,
};
use object_store::path::Path;
use percent_encoding::percent_decode_str;
use quick_xml::escape::{escape, unescape};

use crate::base::parallel::lock;

/// So many keys get a finding.
const MOST_REPORTED: usize = 100;

/// The keys that were taken out.
pub type Misnamed = Arc<Mutex<BTreeSet<String>>>;

/// Makes object_store's usual HTTP client, with the filter in front.
#[derive(Clone, Debug)]
pub struct FilteringConnector {
    pub misnamed: Misnamed,
    pub region: String,
    /// Set once the store has been built.
    pub credentials: Arc<OnceLock<AwsCredentialProvider>>,
}

impl HttpConnector for FilteringConnector {
    fn connect(&self, options: &ClientOptions) -> object_store::Result<HttpClient> {
        let inner = ReqwestConnector::default().connect(options)?;
        Ok(HttpClient::new(Filter {
            inner,
            store: self.clone(),
        }))
    }
}

#[derive(Debug)]
struct Filter {
    inner: HttpClient,
    store: FilteringConnector,
}

#[async_trait]
impl HttpService for Filter {
    async fn call(&self, request: HttpRequest) -> Result<HttpResponse, HttpError> {
        let is_listing = request
            .uri()
            .query()
            .is_some_and(|query| query.split('&').any(|pair| pair == "list-type=2"));
        if !is_listing {
            return self.inner.execute(request).await;
        }
        let mut response = self.inner.execute(request.clone()).await?;
        if response.status().is_server_error()
            && let Some(encoded) = self.with_encoded_keys(request).await
        {
            response = self
                .inner
                .execute(encoded)
                .await
                .ok()
                .filter(|second| second.status().is_success())
                .unwrap_or(response);
        }
        if !response.status().is_success() {
            return Ok(response);
        }
        let (head, body) = response.into_parts();
        let listing =
            without_unusable_keys(&String::from_utf8_lossy(&body.bytes().await?), |key| {
                self.report(key)
            });
        Ok(HttpResponse::from_parts(head, listing.into()))
    }
}

impl Filter {
    /// Some stores fail to write a control character into XML, unless they are asked for URL-encoded keys.
    async fn with_encoded_keys(&self, mut request: HttpRequest) -> Option<HttpRequest> {
        *request.uri_mut() = format!("{}&encoding-type=url", request.uri())
            .parse()
            .ok()?;
        if request.headers_mut().remove("authorization").is_some() {
            let credential = self.store.credentials.get()?.get_credential().await.ok()?;
            AwsAuthorizer::new(&credential, "s3", &self.store.region)
                .try_authorize(&mut request, None)
                .ok()?;
        }
        Some(request)
    }

    fn report(&self, key: &str) {
        let mut misnamed = lock(&self.store.misnamed);
        if misnamed.len() < MOST_REPORTED {
            misnamed.insert(key.into());
        }
    }
}

fn is_usable(key: &str) -> bool {
    !key.starts_with('/') && Path::parse(key).is_ok()
}

/// This works on the text, because a key with a control character makes the listing ill-formed XML.
fn without_unusable_keys(listing: &str, mut report: impl FnMut(&str)) -> String {
    let is_encoded = listing.contains("<EncodingType>url<");
    let mut kept = String::with_capacity(listing.len());
    let mut rest = listing;
    while let Some((before, from_entry)) = rest.split_once("<Contents>")
        && let Some((entry, after)) = from_entry.split_once("</Contents>")
        && let Some((head, from_key)) = entry.split_once("<Key>")
        && let Some((written, tail)) = from_key.split_once("</Key>")
    {
        kept.push_str(before);
        let key = match unescape(written) {
            Ok(key) if is_encoded => Some(
                percent_decode_str(&key.replace('+', " "))
                    .decode_utf8_lossy()
                    .into_owned(),
            ),
            key => key.ok().map(String::from),
        };
        match key {
            Some(key) if is_usable(&key) => {
                kept.extend([
                    "<Contents>",
                    head,
                    "<Key>",
                    &escape(&key),
                    "</Key>",
                    tail,
                    "</Contents>",
                ]);
            }
            unusable => report(unusable.as_deref().unwrap_or(written)),
        }
        rest = after;
    }
    kept + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_entries_with_unusable_keys_go() {
        let listing = |keys: &[&str]| {
            let entries: String = keys
                .iter()
                .map(|key| format!("<Contents><Key>{key}</Key></Contents>"))
                .collect();
            format!("<List>{entries}<Next>token</Next></List>")
        };
        let all = [
            "a&amp;b/",
            "a//b",
            "a&#1;",
            "a&#0;",
            "a\u{7}",
            "a/../b",
            "/a",
            "ä/b c.xml",
        ];
        let mut reported = 0;
        assert_eq!(
            without_unusable_keys(&listing(&all), |_| reported += 1),
            listing(&["a&amp;b/", "ä/b c.xml"])
        );
        assert_eq!(reported, 6);
        let encoded = |keys| listing(keys) + "<EncodingType>url</EncodingType>";
        assert_eq!(
            without_unusable_keys(&encoded(&["a+b%2B%26", "a%07"]), |_| {}),
            encoded(&["a b+&amp;"])
        );
    }
}
