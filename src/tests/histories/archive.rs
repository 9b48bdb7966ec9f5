//! The packages on disk, and all that an archivist or a failing mount does to them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::model::{Package, Rule, Shape, Slot, WHOLE};
use crate::clock::Time;
use crate::tests::bag::{self, Bag, Tree};
use crate::tests::book::Book;
use crate::tests::warc;

pub struct Archive {
    folder: PathBuf,
    pub packages: BTreeMap<Slot, Package>,
    /// Written since the last sync.
    pub touched: BTreeSet<Slot>,
    pub is_unmounted: bool,
    versions: usize,
}

fn tree(slot: Slot, package: &Package) -> Tree {
    let Package { id, title, rule, .. } = package;
    // By this a block knows the work under a new ID.
    let urn = format!("urn:nbn:de:0000-slot{slot}");
    match package.shape {
        Shape::Crawl => {
            let year = if let Rule::Recent(year) = rule { *year } else { 2010 };
            Bag::titled(id, title, &rule.wording())
                .live("http://site.example/")
                .mods(&format!("<mods:identifier type='urn'>{urn}</mods:identifier>"))
                .dated(
                    "crawl",
                    bag::CRAWL,
                    &format!("{year}-01-01"),
                    warc::page("http://site.example/", "20100101000000", format!("secret of {title}")),
                )
                .tree()
        }
        Shape::Book { chapter, is_volume } => {
            let book = Book::titled(id, title, &rule.wording(), 2)
                .add("d", &format!("<identifier type='urn'>{urn}</identifier>"))
                .chapter("Plates", &chapter.wording(), &[2]);
            if is_volume { book.volume_of("whole") } else { book }.tree()
        }
        Shape::Whole => Book::anchor(id, &rule.wording(), &[]).edit("Title whole", title).tree(),
    }
}

impl Archive {
    pub fn new(folder: &Path) -> Self {
        // An empty source would withdraw nothing.
        Bag::new("keeper", "Blocked").write(&folder.join("archive/keeper"));
        let (packages, touched) = Default::default();
        Self { folder: folder.into(), packages, touched, is_unmounted: false, versions: 0 }
    }

    fn root(&self) -> PathBuf {
        self.folder.join(if self.is_unmounted { "unmounted" } else { "archive" })
    }

    pub fn toggle_mount(&mut self) {
        let before = self.root();
        self.is_unmounted = !self.is_unmounted;
        fs::rename(before, self.root()).unwrap();
    }

    pub fn remove(&mut self, slot: Slot) -> Option<Package> {
        self.touched.insert(slot);
        self.packages.remove(&slot).inspect(|old| bag::remove(&self.root().join(&old.path)))
    }

    fn next_title(&mut self) -> String {
        self.versions += 1;
        format!("Version{}x", self.versions)
    }

    fn invent(&mut self, slot: Slot, now: Time, rng: &mut Rng) -> Package {
        let wall = Rule::Wall(now + rng.i64(-5..40));
        let common = [
            Rule::Free,
            Rule::Free,
            Rule::Domain,
            wall,
            wall,
            Rule::OnDemand,
            Rule::OnDemand,
            Rule::Blocked,
            Rule::Unclear,
        ];
        let mut pick = |more: &[Rule]| rng.choice([&common, more].concat()).unwrap();
        let (shape, rule) = match (slot, self.versions % 2) {
            (WHOLE, _) => (Shape::Whole, pick(&[])),
            (_, 0) => (Shape::Crawl, pick(&[2001, 2002, 2002, 2003].map(Rule::Recent))),
            _ => {
                let chapter = pick(&[Rule::Free; 3]);
                let rule = pick(&[Rule::Silent; 7]);
                (Shape::Book { chapter, is_volume: rng.u8(..3) > 0 }, rule)
            }
        };
        let form = if rng.bool() { "" } else { rng.choice(bag::FORMS).unwrap() };
        let path = format!("{}/slot{slot}{form}", rng.choice(["left", "right"]).unwrap());
        let id = if slot == WHOLE { "whole".into() } else { format!("w{slot}v{}", self.versions) };
        Package { id, title: self.next_title(), rule, shape, path, is_torn: false }
    }

    /// Adds, edits, moves or renames a work, or changes its rule.
    pub fn put(&mut self, slot: Slot, now: Time, rng: &mut Rng) {
        let new = self.invent(slot, now, rng);
        let package = match (self.remove(slot).filter(|old| !old.is_torn), rng.u8(..6)) {
            (Some(old), 0) => Package { path: new.path, ..old },
            (Some(old), 1) => Package { title: new.title, ..old },
            (Some(old), 2) => Package { id: new.id, ..old },
            (Some(old), 3) => Package { id: old.id, path: old.path, ..new },
            (Some(old), 4) => Package { id: old.id, ..new },
            _ => new,
        };
        bag::write(&tree(slot, &package), &self.root().join(&package.path));
        self.packages.insert(slot, package);
    }

    /// Begins to copy a Blocked version over a bag that is a folder, and stops: after the payload, or before it.
    pub fn tear(&mut self, slot: Slot, rng: &mut Rng) {
        let is_plain_bag = |old: &Package| {
            old.shape == Shape::Crawl && !old.is_torn && !matches!(old.rule, Rule::Recent(_)) && !old.path.contains('.')
        };
        let Some(old) =
            self.packages.get(&slot).filter(|old| is_plain_bag(old) && !self.touched.contains(&slot)).cloned()
        else {
            return;
        };
        let coming = Package { title: self.next_title(), rule: Rule::Blocked, is_torn: true, ..old.clone() };
        let mut files = tree(slot, &coming);
        let folder = self.root().join(&old.path);
        let payload = files.remove(bag::CRAWL).unwrap();
        if rng.bool() {
            fs::write(folder.join(bag::CRAWL), payload).unwrap();
            self.packages.insert(slot, Package { is_torn: true, ..old });
        } else {
            bag::write(&files, &folder);
            self.packages.insert(slot, coming);
        }
        self.touched.insert(slot);
    }
}
