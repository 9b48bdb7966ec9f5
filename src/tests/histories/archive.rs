//! The packages on disk, and all that an archivist or a failing mount does to them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::model::{ModelPackage, ModelRule, Packaging, Slot, WHOLE};
use crate::base::clock::Time;
use crate::tests::bag::{self, Bag, Tree};
use crate::tests::book::Book;
use crate::tests::warc;

pub struct Archive {
    folder: PathBuf,
    pub packages: BTreeMap<Slot, ModelPackage>,
    /// Written since the last sync.
    pub touched: BTreeSet<Slot>,
    pub is_unmounted: bool,
    versions: usize,
}

fn tree(slot: Slot, package: &ModelPackage) -> Tree {
    let ModelPackage {
        id, title, rule, ..
    } = package;
    // By this a block knows the work under a new ID.
    let urn = format!("urn:nbn:de:0000-slot{slot}");
    match package.shape {
        Packaging::Crawl => {
            let year = if let ModelRule::Recent(year) = rule {
                *year
            } else {
                2010
            };
            Bag::titled(id, title, &rule.wording())
                .live("http://site.example/")
                .mods(&format!(
                    "<mods:identifier type='urn'>{urn}</mods:identifier>"
                ))
                .dated(
                    "crawl",
                    bag::CRAWL,
                    &format!("{year}-01-01"),
                    warc::page(
                        "http://site.example/",
                        "20100101000000",
                        format!("secret of {title}"),
                    ),
                )
                .tree()
        }
        Packaging::Book { chapter, is_volume } => {
            let book = Book::titled(id, title, &rule.wording(), 2)
                .add("d", &format!("<identifier type='urn'>{urn}</identifier>"))
                .chapter("Plates", &chapter.wording(), &[2]);
            if is_volume {
                book.volume_of("whole")
            } else {
                book
            }
            .tree()
        }
        Packaging::Whole => Book::anchor(id, &rule.wording(), &[])
            .edit("Title whole", title)
            .tree(),
    }
}

impl Archive {
    pub fn new(folder: &Path) -> Self {
        // An empty source would withdraw nothing.
        Bag::new("keeper", "Blocked").write(&folder.join("archive/keeper"));
        let (packages, touched) = Default::default();
        Self {
            folder: folder.into(),
            packages,
            touched,
            is_unmounted: false,
            versions: 0,
        }
    }

    fn root(&self) -> PathBuf {
        self.folder.join(if self.is_unmounted {
            "unmounted"
        } else {
            "archive"
        })
    }

    pub fn toggle_mount(&mut self) {
        let before = self.root();
        self.is_unmounted = !self.is_unmounted;
        fs::rename(before, self.root()).unwrap();
    }

    pub fn remove(&mut self, slot: Slot) -> Option<ModelPackage> {
        self.touched.insert(slot);
        self.packages
            .remove(&slot)
            .inspect(|old| bag::remove(&self.root().join(&old.path)))
    }

    fn next_title(&mut self) -> String {
        self.versions += 1;
        format!("Version{}x", self.versions)
    }

    fn invent(&mut self, slot: Slot, now: Time, rng: &mut Rng) -> ModelPackage {
        let wall = ModelRule::Wall(now + rng.i64(-5..40));
        let common = [
            ModelRule::Free,
            ModelRule::Free,
            ModelRule::Domain,
            ModelRule::Audience,
            wall,
            wall,
            ModelRule::OnDemand,
            ModelRule::OnDemand,
            ModelRule::Blocked,
            ModelRule::Unclear,
        ];
        let mut pick = |more: &[ModelRule]| rng.choice([&common, more].concat()).unwrap();
        let (shape, rule) = match (slot, self.versions % 2) {
            (WHOLE, _) => (Packaging::Whole, pick(&[])),
            (_, 0) => (
                Packaging::Crawl,
                pick(&[2001, 2002, 2002, 2003].map(ModelRule::Recent)),
            ),
            _ => {
                let chapter = pick(&[ModelRule::Free; 3]);
                let rule = pick(&[ModelRule::Silent; 7]);
                (
                    Packaging::Book {
                        chapter,
                        is_volume: rng.u8(..3) > 0,
                    },
                    rule,
                )
            }
        };
        let form = if rng.bool() {
            ""
        } else {
            rng.choice(bag::FORMS).unwrap()
        };
        let path = format!(
            "{}/slot{slot}{form}",
            rng.choice(["left", "right"]).unwrap()
        );
        let id = if slot == WHOLE {
            "whole".into()
        } else {
            format!("w{slot}v{}", self.versions)
        };
        ModelPackage {
            id,
            title: self.next_title(),
            rule,
            shape,
            path,
            is_torn: false,
        }
    }

    /// Adds, edits, moves or renames a work, or changes its rule.
    pub fn put(&mut self, slot: Slot, now: Time, rng: &mut Rng) {
        let new = self.invent(slot, now, rng);
        let package = match (self.remove(slot).filter(|old| !old.is_torn), rng.u8(..6)) {
            (Some(old), 0) => ModelPackage {
                path: new.path,
                ..old
            },
            (Some(old), 1) => ModelPackage {
                title: new.title,
                ..old
            },
            (Some(old), 2) => ModelPackage { id: new.id, ..old },
            (Some(old), 3) => ModelPackage {
                id: old.id,
                path: old.path,
                ..new
            },
            (Some(old), 4) => ModelPackage { id: old.id, ..new },
            _ => new,
        };
        bag::write(&tree(slot, &package), &self.root().join(&package.path));
        self.packages.insert(slot, package);
    }

    /// Begins to copy a Blocked version over a bag that is a folder, and stops: after the payload, or before it.
    pub fn tear(&mut self, slot: Slot, rng: &mut Rng) {
        let is_plain_bag = |old: &ModelPackage| {
            old.shape == Packaging::Crawl
                && !old.is_torn
                && !matches!(old.rule, ModelRule::Recent(_))
                && !old.path.contains('.')
        };
        let Some(old) = self
            .packages
            .get(&slot)
            .filter(|old| is_plain_bag(old) && !self.touched.contains(&slot))
            .cloned()
        else {
            return;
        };
        let coming = ModelPackage {
            title: self.next_title(),
            rule: ModelRule::Blocked,
            is_torn: true,
            ..old.clone()
        };
        let mut files = tree(slot, &coming);
        let folder = self.root().join(&old.path);
        let payload = files.remove(bag::CRAWL).unwrap();
        if rng.bool() {
            fs::write(folder.join(bag::CRAWL), payload).unwrap();
            self.packages.insert(
                slot,
                ModelPackage {
                    is_torn: true,
                    ..old
                },
            );
        } else {
            bag::write(&files, &folder);
            self.packages.insert(slot, coming);
        }
        self.touched.insert(slot);
    }
}
