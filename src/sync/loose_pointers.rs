//! Which of a whole's pointers that tie nothing could be meant for a withheld volume, and so must not be shown.

use std::collections::{BTreeSet, HashMap};

use super::facts::FactFinder;
use crate::base::clock::Time;
use crate::base::links;
use crate::catalogue::{LinkTarget, PackageRow, ResolvedPointer, Result};
use crate::work::{Direction, Pointer, WorkId};

/// What sets the addresses of one system apart from another's. Within one, two addresses mean two works.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum AddressKind {
    Path,
    /// A URL on this server.
    Server(String),
    /// An identifier of this scheme, such as `urn`.
    Scheme(String),
}

impl AddressKind {
    fn of(pointer: &Pointer) -> Self {
        let href = pointer.shown().to_lowercase();
        match links::origin(&href).split_once(':') {
            None | Some(("file", _)) => Self::Path,
            Some((scheme, rest)) => match rest.strip_prefix("//") {
                Some(server) => Self::Server(server.into()),
                None => Self::Scheme(scheme.into()),
            },
        }
    }
}

/// For each withheld volume, the kinds of address by which its whole's table of contents leads to it.
#[derive(Default)]
pub(super) struct WithheldAddresses(Vec<BTreeSet<AddressKind>>);

impl WithheldAddresses {
    /// A pointer is known to mean another work only if each withheld volume has an address of the same kind.
    pub fn could_include(&self, loose: &Pointer) -> bool {
        let kind = AddressKind::of(loose);
        self.0.iter().any(|kinds| !kinds.contains(&kind))
    }
}

fn target_of(link: &ResolvedPointer) -> Option<&WorkId> {
    link.answer.as_ref().and_then(LinkTarget::work_id)
}

impl FactFinder<'_> {
    /// It is empty if no pointer is loose, since nothing then depends on it.
    pub(super) fn withheld_addresses(
        &mut self,
        package: &PackageRow,
        links: &[ResolvedPointer],
        now: Time,
    ) -> Result<WithheldAddresses> {
        let mut withheld = WithheldAddresses::default();
        let is_loose = |link: &ResolvedPointer| {
            link.direction == Direction::ToVolume && target_of(link).is_none()
        };
        // An earlier format's pointers have no answers, and its record has said which of them are withheld.
        if package.was_read_in_earlier_format() || !links.iter().any(is_loose) {
            return Ok(withheld);
        }
        let mut kinds_by_volume: HashMap<&WorkId, BTreeSet<AddressKind>> = HashMap::new();
        for link in links {
            let is_in_contents = !link.is_by_place && !link.pointer.is_in_other_map;
            if is_in_contents && let Some(volume) = target_of(link) {
                let kinds = kinds_by_volume.entry(volume).or_default();
                kinds.insert(AddressKind::of(&link.pointer));
            }
        }
        // A whole may list the volumes of its volumes too.
        let whole = BTreeSet::from_iter(package.work_id.clone());
        for volume in self.session.volumes_below(&whole)? {
            if self.is_withheld(&volume, now)? {
                let kinds = kinds_by_volume.get(&volume).cloned();
                withheld.0.push(kinds.unwrap_or_default());
            }
        }
        Ok(withheld)
    }
}
