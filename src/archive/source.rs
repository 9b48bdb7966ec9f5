//! A folder or bucket that packages lie in.

use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use super::liveness::{Liveness, Watched};
use super::locations::{Locations, Routed};
use super::root::Root;

/// One entry of `archive.sources`. Its store notes whether it answers, and also opens its packages' mapped files.
#[derive(Clone)]
pub struct Source {
    root: Root,
    pub liveness: Arc<Liveness>,
    pub locations: Arc<Locations>,
}

impl Deref for Source {
    type Target = Root;

    fn deref(&self) -> &Root {
        &self.root
    }
}

impl Source {
    pub fn new(root: Root, locations: Arc<Locations>) -> Self {
        let liveness = Arc::new(Liveness::default());
        let store = Watched {
            store: Routed {
                own: root.store,
                locations: locations.clone(),
            },
            liveness: liveness.clone(),
        };
        Self {
            root: Root {
                name: root.name,
                store: Arc::new(store),
            },
            liveness,
            locations,
        }
    }

    pub fn folder(path: &Path, locations: &Arc<Locations>) -> Self {
        Self::new(Root::folder(path), locations.clone())
    }
}
