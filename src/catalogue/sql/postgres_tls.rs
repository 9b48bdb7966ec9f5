//! libpq's `sslmode` and `sslrootcert`, which the driver does not know.

use std::sync::Arc;

use percent_encoding::percent_decode_str;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};
use rustls_platform_verifier::ConfigVerifierExt;

use crate::base::network;
use crate::catalogue::error::Cause;

/// One way to connect.
#[derive(Clone, Copy, PartialEq)]
pub enum Transport {
    Plain,
    Tls,
}

/// What a URL asks for.
pub struct Security {
    /// In the order in which they are tried.
    pub transports: &'static [Transport],
    checks_name: bool,
    authorities: Authorities,
}

enum Authorities {
    /// A connection that may as well be plain gains nothing from a check.
    Any,
    System,
    File(String),
}

/// The URL without the two arguments, and what they say.
pub fn split(url: &str) -> Result<(String, Security), Cause> {
    use Transport::{Plain, Tls};
    let (bare, query) = url.split_once('?').unwrap_or((url, ""));
    let mut mode = None;
    let mut file = None;
    let mut others = Vec::new();
    for argument in query.split('&').filter(|argument| !argument.is_empty()) {
        match argument.split_once('=') {
            Some(("sslmode", value)) => mode = Some(value),
            Some(("sslrootcert", value)) => {
                file = Some(percent_decode_str(value).decode_utf8_lossy().into_owned())
            }
            _ => others.push(argument),
        }
    }
    let file = file.filter(|file| !file.is_empty());
    let mode = mode.unwrap_or(match file.as_deref() {
        Some("system") => "verify-full",
        Some(_) => "prefer",
        None => "allow",
    });
    let transports: &[_] = match mode {
        "disable" => &[Plain],
        "allow" => &[Plain, Tls],
        "prefer" => &[Tls, Plain],
        "require" | "verify-ca" | "verify-full" => &[Tls],
        _ => {
            return Err(
                "sslmode must be disable, allow, prefer, require, verify-ca or verify-full".into(),
            );
        }
    };
    let authorities = match file {
        Some(file) if file != "system" => Authorities::File(file),
        None if transports.contains(&Plain) => Authorities::Any,
        _ => Authorities::System,
    };
    let url = if others.is_empty() {
        bare.into()
    } else {
        format!("{bare}?{}", others.join("&"))
    };
    Ok((
        url,
        Security {
            transports,
            checks_name: mode == "verify-full",
            authorities,
        },
    ))
}

impl Security {
    pub fn tls(&self) -> Result<ClientConfig, Cause> {
        network::install_tls();
        let trusted = match &self.authorities {
            Authorities::System => return Ok(ClientConfig::with_platform_verifier()?),
            Authorities::Any => None,
            Authorities::File(file) => {
                let read = CertificateDer::pem_file_iter(file)
                    .and_then(Iterator::collect::<Result<Vec<_>, _>>);
                let certificates = read.map_err(|error| format!("sslrootcert: {file}: {error}"))?;
                Some(
                    Some(certificates)
                        .filter(|all| !all.is_empty())
                        .ok_or(format!("sslrootcert: {file} holds no certificate in PEM"))?,
                )
            }
        };
        #[allow(deprecated, reason = "`install_tls` has chosen the provider")]
        let builder = ClientConfig::builder();
        let algorithms = builder.crypto_provider().signature_verification_algorithms;
        let verifier = Arc::new(Verifier {
            trusted,
            checks_name: self.checks_name,
            algorithms,
        });
        Ok(builder
            .dangerous()
            .with_custom_certificate_verifier(verifier)
            .with_no_client_auth())
    }
}

#[derive(Debug)]
struct Verifier {
    /// `None` takes any certificate.
    trusted: Option<Vec<CertificateDer<'static>>>,
    checks_name: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer,
        intermediates: &[CertificateDer],
        name: &ServerName,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let Some(trusted) = &self.trusted else {
            return Ok(ServerCertVerified::assertion());
        };
        let parsed = ParsedCertificate::try_from(own)?;
        // PostgreSQL's manual makes a certificate that is its own authority, which no chain may end in.
        if !trusted.contains(own) {
            let mut roots = RootCertStore::empty();
            roots.add_parsable_certificates(trusted.iter().cloned());
            verify_server_cert_signed_by_trust_anchor(
                &parsed,
                &roots,
                intermediates,
                now,
                self.algorithms.all,
            )?;
        }
        if self.checks_name {
            verify_server_name(&parsed, name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls12_signature(message, own, signed, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls13_signature(message, own, signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
