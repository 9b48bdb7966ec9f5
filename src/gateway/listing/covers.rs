//! The works whose pictures stand for collections.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::access::{self, Caller, View};
use crate::delivery::Unavailable;
use crate::gateway::mirror::MirrorEntry;
use crate::gateway::state::Gateway;
use crate::work::RepresentationKind;
use crate::workers::Blocking;

/// A work that stands for a collection.
pub struct Cover {
    pub entry: Arc<MirrorEntry>,
    pub view: View,
}

impl Gateway {
    /// For each of these collections, the first of its works that has pictures and that the caller may open.
    pub fn covers(
        &self,
        blocking: &Blocking,
        names: &[&str],
        caller: Caller,
    ) -> Result<BTreeMap<String, Cover>, Unavailable> {
        let has_pictures = |kind: &RepresentationKind| {
            matches!(
                kind,
                RepresentationKind::Images | RepresentationKind::Screenshot
            )
        };
        let now = self.clock.now();
        let mirror = self.mirror();
        let mut chosen = BTreeMap::new();
        for (number, entry) in mirror.browse_entries() {
            if chosen.len() == names.len() {
                break;
            }
            for name in &entry.facets.collections {
                let is_wanted = !chosen.contains_key(name) && names.contains(&name.as_str());
                if is_wanted
                    && entry.facets.kinds.iter().any(has_pictures)
                    && access::admit(&entry.rule, now, caller)
                        .is_some_and(|admission| admission.passes())
                    && let Some(entry) = mirror.numbered(number)
                {
                    chosen.insert(name.clone(), entry.clone());
                }
            }
        }
        drop(mirror);
        let mut covers = BTreeMap::new();
        for (name, entry) in chosen {
            match self.view_for(blocking, &entry, caller) {
                Ok(Some(view)) => drop(covers.insert(name, Cover { entry, view })),
                // A work that has just changed costs its collection no more than the picture.
                Ok(None) | Err(Unavailable::Outdated) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(covers)
    }
}
