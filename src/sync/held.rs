//! Holds back files that have changed while their rule has not: they may be the first bytes of a stricter version.

use std::collections::{BTreeSet, HashMap};

use crate::archive::{Member, Source, Storage, fixity};
use crate::base::finding;
use crate::catalogue::PackageSummary;
use crate::read::StatedFixity;
use crate::work::{ByFile, File, TypedValue, Work};

/// What a package's sizes and digests say of a changed file.
enum Evidence {
    /// They are the bytes that the rule was written for.
    Vouched,
    Disputed(&'static str),
    /// A manifest that agrees proves nothing, as it may be new too.
    None,
}

/// A package that was read before, and has been read again.
pub struct Rereading<'a> {
    pub source: &'a Source,
    pub earlier: &'a Work,
    pub earlier_summary: &'a PackageSummary,
    /// For each file of the new reading.
    pub stated: &'a ByFile<StatedFixity>,
    /// Nothing in the package has changed for `archive.settle_seconds`.
    pub is_still: bool,
}

impl Rereading<'_> {
    /// Puts the earlier entry in the place of each file that must not go out yet. No bytes match that entry.
    pub fn hold_back(&self, work: &mut Work, summary: &mut PackageSummary) {
        let has_old_rule = work.origin == self.earlier.origin
            || summary
                .terms
                .carriers
                .iter()
                .any(|stamp| self.earlier_summary.terms.carriers.contains(stamp));
        if !has_old_rule {
            return;
        }
        let mut before: HashMap<_, _> = self
            .earlier
            .files
            .iter()
            .map(|file| (&file.path, file))
            .collect();
        let mut vanished = self.earlier_summary.vanished.clone();
        let mut findings = Vec::new();
        for (file, stated) in work
            .files
            .iter_mut()
            .zip(self.stated)
            .filter(|(file, _)| lies_alone(file))
        {
            let returned = vanished.remove(&file.path).then(|| placeholder(file));
            let Some(old) = before
                .remove(&file.path)
                .or(returned.as_ref())
                .filter(|old| !has_same_bytes(old, file))
            else {
                continue;
            };
            let finding = match self.evidence(old, file, stated) {
                Evidence::Vouched => continue,
                Evidence::None if self.is_still => continue,
                Evidence::None => {
                    finding::FILE_SETTLING.at(&file.path, "it has changed while the METS has not")
                }
                Evidence::Disputed(what) => finding::FILE_DISPUTED.at(
                    &file.path,
                    format!(
                        "it has changed, and its {what} is not the one that the package states"
                    ),
                ),
            };
            *file = File {
                is_disputed: finding.is(&finding::FILE_DISPUTED),
                placement: file.placement.clone(),
                ..old.clone()
            };
            findings.push(finding);
        }
        let gone = before
            .into_values()
            .filter(|file| lies_alone(file))
            .map(|file| file.path.clone());
        summary.vanished = vanished.into_iter().chain(gone).collect();
        summary.findings.extend(finding::condense(findings));
    }

    fn evidence(&self, old: &File, new: &File, stated: &StatedFixity) -> Evidence {
        // A size that was wrong from the start says nothing.
        if stated.size.is_some() && stated.size == old.size() && stated.size != new.size() {
            return Evidence::Disputed("size");
        }
        let vouching = || old.digest.iter().chain(&stated.digests);
        let algorithms: Vec<_> =
            BTreeSet::from_iter(vouching().chain(&new.digest).filter_map(TypedValue::kind))
                .into_iter()
                .collect();
        let member = if algorithms.is_empty() {
            None
        } else {
            new.member.as_ref()
        };
        let Some(hashed) =
            member.map(|member| fixity::digests_of(self.source, member, &algorithms))
        else {
            return Evidence::None;
        };
        let actual = hashed.unwrap_or_default();
        let agrees = |digest: &TypedValue| actual.contains(&digest.value);
        if vouching().any(agrees) {
            Evidence::Vouched
        } else if stated.digests.is_empty() && new.digest.iter().all(agrees) {
            Evidence::None
        } else {
            Evidence::Disputed("digest")
        }
    }
}

/// The identity is left out: earlier formats have none, and a new mount may give other inodes.
fn has_same_bytes(old: &File, new: &File) -> bool {
    match (&old.member, &new.member) {
        (Some(old), Some(new)) => old.place == new.place && old.size == new.size,
        (old, new) => old.is_none() && new.is_none(),
    }
}

fn lies_alone(file: &File) -> bool {
    matches!(
        file.member,
        Some(Member {
            place: Storage::File { .. },
            ..
        })
    )
}

/// Stands for the earlier entry of a file that was gone for a while.
fn placeholder(file: &File) -> File {
    let mut placeholder = File {
        digest: None,
        ..file.clone()
    };
    if let Some(Member {
        place: Storage::File { stamp, .. },
        ..
    }) = &mut placeholder.member
    {
        *stamp = 0;
    }
    placeholder
}
