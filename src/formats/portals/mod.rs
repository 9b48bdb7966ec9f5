//! Whether the Deutsche Digitale Bibliothek (DDB) and Europeana will take a work's record, and if not, why.

mod codes;
mod ddb;
mod reason;

use serde::Serialize;

use super::edm;
use super::record::Record;
use crate::base::finding::{self, Finding};
use crate::work::sparse;
pub use reason::Reason;

sparse! {
    /// What the portals' own rules make of one work. A portal takes it if it has no reason against it.
    pub struct Verdicts {
        /// The DDB's newspaper portal judges it, which has rules of its own.
        pub is_newspaper_issue: bool,
        pub ddb: Vec<Reason>,
        pub europeana: Vec<Reason>,
    }
}

impl Verdicts {
    /// The newspaper portal refuses an issue that is dated after `this_year`.
    pub fn of(record: &Record, this_year: i32) -> Self {
        let is_newspaper_issue = record.is_newspaper_issue();
        let ddb = if is_newspaper_issue {
            ddb::against_issue(record, this_year)
        } else {
            ddb::against_work(record)
        };
        Self {
            is_newspaper_issue,
            ddb,
            europeana: edm::reasons_against(record),
        }
    }

    /// For a work that has no record to judge.
    pub fn without_record(reason: Reason) -> Self {
        Self {
            is_newspaper_issue: false,
            ddb: vec![reason.clone()],
            europeana: vec![reason],
        }
    }

    /// One for each fact that a portal misses. `mets` is the name of the package's METS file.
    pub fn findings(&self, mets: &str) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (kind, reasons) in [
            (finding::DDB_REFUSES, &self.ddb),
            (finding::EUROPEANA_REFUSES, &self.europeana),
        ] {
            for reason in reasons.iter().filter(|reason| reason.can_be_mended()) {
                findings.push(Finding {
                    remedy: reason.remedy().into(),
                    ..kind.at(mets, reason.cause())
                });
            }
        }
        findings
    }
}

/// One portal's verdict, as `check` and `status` print it.
#[derive(Serialize)]
pub struct Verdict {
    pub accepted: bool,
    pub reasons: Vec<String>,
}

impl Verdict {
    pub fn new(reasons: &[Reason]) -> Self {
        Self {
            accepted: reasons.is_empty(),
            reasons: reasons.iter().map(Reason::to_string).collect(),
        }
    }
}
