//! Whether the proxy keeps readers from signing themselves in.

use super::{Probe, Step};

/// A gateway with login names its headers in this one, and tells which of them have reached it.
const REPORT: &str = "x-metsgate-login-headers";

fn field<'r>(report: &'r str, name: &str) -> &'r str {
    let mut fields = report.split("; ").filter_map(|field| field.split_once('='));
    fields.find(|(key, _)| *key == name).unwrap_or_default().1
}

impl Probe {
    pub(super) fn login(&mut self) -> Step<String> {
        let report = self.client.get("/readyz", &[])?.header(REPORT);
        if report.is_empty() {
            return Ok("Login is off, or /readyz does not tell of it.".into());
        }
        let added = field(&report, "arrived");
        if !added.is_empty() {
            let sentence = format!(
                "The proxy adds {added} to requests that have not signed in. Let it set the login's headers only on /login, as the shipped configurations do."
            );
            self.fault("login headers", sentence);
        }
        let forged = [
            (field(&report, "user"), "metsgate-probe"),
            (field(&report, "groups"), "metsgate-probe"),
            ("x-metsgate-login", "metsgate-probe"),
        ];
        let second_report = self.client.get("/readyz", &forged)?.header(REPORT);
        let passed = field(&second_report, "arrived");
        if !passed.is_empty() {
            let sentence = format!(
                "The proxy passes on {passed} as a client sends it. Let it remove the login's three headers from every request, as the shipped configurations do."
            );
            self.fault("login headers", sentence);
        }
        let answer = self.client.get("/login", &forged)?;
        if answer.header("set-cookie").contains("metsgate-login=") {
            let sentence = "/login signs in a caller who has given no password. Let the proxy demand a sign-in there.";
            self.fault("login unguarded", sentence.into());
        }
        Ok("The proxy removes the login's headers, and /login signs nobody in by them.".into())
    }
}
