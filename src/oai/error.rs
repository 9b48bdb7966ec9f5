//! The errors of OAI-PMH 2.0, section 3.6.

use std::borrow::Cow;

use crate::delivery::Unavailable;

/// An error that the protocol names. It is answered with HTTP 200.
#[derive(Debug)]
pub struct ProtocolError {
    pub code: &'static str,
    pub sentence: Cow<'static, str>,
}

impl ProtocolError {
    pub fn new(code: &'static str, sentence: impl Into<Cow<'static, str>>) -> Self {
        Self {
            code,
            sentence: sentence.into(),
        }
    }
}

/// Why a verb gives no result.
pub enum VerbError {
    Protocol(ProtocolError),
    Unavailable(Unavailable),
}

impl From<ProtocolError> for VerbError {
    fn from(error: ProtocolError) -> Self {
        Self::Protocol(error)
    }
}

impl From<Unavailable> for VerbError {
    fn from(error: Unavailable) -> Self {
        Self::Unavailable(error)
    }
}
