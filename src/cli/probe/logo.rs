//! Checks the owner's logo as the DFG-Viewer loads it.

use super::client::ProbeResponse;
use super::{OPEN, Probe, RESTRICTED, Step, texts};
use crate::archive::paths;
use crate::base::links;

/// The viewer names its copy of the logo after the URL, and a browser knows the kind of image by that name.
fn has_image_ending(url: &str) -> bool {
    let ending = paths::extension(url);
    matches!(
        ending.as_str(),
        "svg" | "png" | "jpg" | "jpeg" | "gif" | "webp"
    )
}

fn is_image(answer: &ProbeResponse) -> bool {
    let is_said_to_be =
        answer.header("content-type").starts_with("image/") && !answer.body.is_empty();
    answer.status == 200 && (is_said_to_be || image::guess_format(&answer.body).is_ok())
}

impl Probe {
    /// The logo that the first work's METS names.
    fn logo_in_mets(&mut self) -> Step<Option<String>> {
        let mut works = self.works_in(OPEN, 1)?;
        if works.is_empty() {
            works = self.works_in(RESTRICTED, 1)?;
        }
        let Some(work) = works.first() else {
            return Ok(None);
        };
        let text = self.client.get(&format!("{work}/mets.xml"), &[])?.text();
        let Ok(mets) = roxmltree::Document::parse(&text) else {
            return Ok(None);
        };
        Ok(texts(&mets, "ownerLogo")
            .first()
            .and_then(|url| links::web_url(url)))
    }

    /// Whether the site's own pages show this logo, which they do only if the configuration names it.
    fn is_configured(&self, logo: &str) -> Step<bool> {
        let home = self.client.get("/", &[])?.text();
        let home = home.replace("&#38;", "&").replace("&amp;", "&");
        Ok(home.contains(&format!("<link rel=\"icon\" href=\"{logo}\">")))
    }

    pub(super) fn logo(&mut self) -> Step<String> {
        let Some(url) = self.logo_in_mets()? else {
            return Ok("No work names a logo.".into());
        };
        if !has_image_ending(&url) {
            let remedy = "Set owner.logo to a file, or to a URL that ends in .svg or .png.";
            self.fault(
                "logo-ending",
                format!(
                    "The DFG-Viewer cannot show the logo {url}, since it has no ending. {remedy}"
                ),
            );
        }
        let own_route = url
            .strip_prefix(&self.client.base)
            .filter(|route| route.starts_with('/'));
        let answer = match own_route {
            Some(route) => self.client.get(route, &[]),
            None if self.is_configured(&url)? => self.client.get_elsewhere(&url),
            None => {
                return Ok(format!(
                    "The logo {url} is not one that owner.logo names, so it was not fetched."
                ));
            }
        };
        let cause = match answer {
            Ok(answer) if is_image(&answer) => return Ok("The owner's logo loads.".into()),
            Ok(answer) if answer.is_redirect() => {
                return Ok(format!(
                    "The logo {url} is redirected, and was not followed."
                ));
            }
            Ok(answer) if answer.status == 200 => "it is not an image.".into(),
            Ok(answer) => format!("it answers {}.", answer.status),
            Err(cause) => cause,
        };
        self.fault(
            "logo",
            format!(
                "The logo {url} does not load: {cause} Check owner.logo and the proxy's rules."
            ),
        );
        Ok(String::new())
    }
}
