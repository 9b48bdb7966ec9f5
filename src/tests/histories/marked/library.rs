//! Invents an archive: single works, works that share files, and wholes of two and three levels.

use std::fs;
use std::path::Path;

use fastrand::Rng;

use super::inspect::word;
use super::oracle::{Gate, MarkedWork, Oracle, Role, WorkSlot};
use super::package::{MarkedPackage, file_element, file_pointer, title_element};
use crate::base::clock::Time;
use crate::tests::bag;
use crate::tests::histories::model::ModelRule;

/// Every wall falls so long after the start.
pub const WALL_SECONDS: Time = 100;

pub struct Library {
    pub rng: Rng,
    pub oracle: Oracle,
    wall: ModelRule,
    packages: Vec<MarkedPackage>,
    /// Each package's METS as it lies on disk.
    written: Vec<Option<String>>,
}

impl Library {
    pub fn invent(rng: Rng, now: Time) -> Self {
        let wall = ModelRule::Wall(now + WALL_SECONDS);
        let mut library = Self {
            rng,
            oracle: Oracle::default(),
            wall,
            packages: Vec::new(),
            written: Vec::new(),
        };
        let levels = library.rng.usize(1..=2);
        library.add_whole("series".into(), None, levels);
        // Its ID is the name of a volume's folder, and it has nothing to do with that.
        let unrelated = library.add_work(Role::Plain, None);
        library.oracle.works[unrelated].id = "1".into();
        library.fill(unrelated, "unrelated".into());
        let single = library.add_work(Role::Plain, None);
        library.fill(single, "single".into());
        library.written = vec![None; library.packages.len()];
        library
    }

    fn restriction(&mut self) -> ModelRule {
        self.rng
            .choice([
                ModelRule::Domain,
                ModelRule::Domain,
                ModelRule::Audience,
                self.wall,
                ModelRule::OnDemand,
                ModelRule::Blocked,
                ModelRule::Blocked,
                ModelRule::Unclear,
            ])
            .unwrap()
    }

    /// A restriction, in one of so many cases.
    pub fn part_rule(&mut self, one_in: u8) -> Option<ModelRule> {
        let rule = self.restriction();
        (self.rng.u8(..one_in) == 0).then_some(rule)
    }

    /// The dice are thrown either way, so that one choice does not shift all later ones of a seed.
    pub fn part_rule_if(&mut self, may_have_one: bool, one_in: u8) -> Option<ModelRule> {
        let rule = self.part_rule(one_in);
        if may_have_one { rule } else { None }
    }

    fn work_rule(&mut self, key: WorkSlot) -> ModelRule {
        let work = &self.oracle.works[key];
        let may_be_recent = work.role == Role::Whole || !work.sites.is_empty();
        let is_volume = work.whole.is_some();
        match self.rng.u8(..10) {
            0 | 1 => self.restriction(),
            2..=4 if may_be_recent => ModelRule::Recent(0),
            5..=7 if is_volume => ModelRule::Silent,
            _ => ModelRule::Free,
        }
    }

    pub fn change_rule(&mut self, key: WorkSlot) {
        self.oracle.works[key].rule = self.work_rule(key);
    }

    fn add_work(&mut self, role: Role, whole: Option<WorkSlot>) -> WorkSlot {
        let key = self.oracle.works.len();
        self.oracle.works.push(MarkedWork {
            whole,
            ..MarkedWork::new(format!("work{key}"), role, ModelRule::Free)
        });
        key
    }

    /// Describes a work, and returns the marker of its title.
    fn describe(&mut self, package: &mut MarkedPackage) -> usize {
        let key = package.key;
        let described = Gate::Described(key);
        // A whole names a volume that is simply not here.
        let title = self.oracle.mark(
            "a work's title",
            Gate::Any(vec![described.clone(), Gate::Gone(key)]),
        );
        let summary = self.oracle.word("a work's abstract", described.clone());
        package.mods = format!(
            "{}<abstract>{summary}</abstract><language><languageTerm>ger</languageTerm></language>\
             <identifier type='urn'>urn:nbn:de:0000-{}</identifier>",
            title_element(&word(title)),
            self.oracle.word("a work's URN", described.clone())
        );
        if self.oracle.works[key].role != Role::Sharer {
            for route in ["", "/mets.xml", "/marc.xml", "/cite.ris", "/cite.bib"] {
                self.oracle
                    .promise(key, &format!("/works/{{id}}{route}"), title, &described);
            }
        }
        title
    }

    /// One of the ways in which a description names what it contains.
    pub fn naming(&mut self, title: &str) -> String {
        match self.rng.u8(..3) {
            0 => format!("<tableOfContents>{title}</tableOfContents>"),
            1 => format!(
                "<relatedItem type='constituent'>{}</relatedItem>",
                title_element(title)
            ),
            _ => String::new(),
        }
    }

    /// Gives a work its content, and returns the marker of its title if it has one of its own.
    fn fill(&mut self, key: WorkSlot, place: String) -> Option<usize> {
        let is_volume = self.oracle.works[key].whole.is_some();
        let sharer = (!is_volume && self.rng.bool()).then(|| self.add_work(Role::Sharer, None));
        let mut package = MarkedPackage::new(key, place, "volume");
        package.has_deed = self.rng.bool();
        let shape = self.rng.u8(..12);
        let borrows_description = shape == 0 && !is_volume;
        let title = (!borrows_description).then(|| self.describe(&mut package));
        let shared = match (shape, title) {
            (6..=9, Some(title)) => self.write_site(&mut package, title, sharer),
            (10 | 11, _) => self.write_documents(&mut package, sharer),
            _ => self.write_book(&mut package, sharer),
        };
        let private = self.write_private(&mut package);
        if let Some(sharer) = sharer {
            self.add_sharer(
                sharer,
                &package.place,
                [Some(shared), private].into_iter().flatten().collect(),
            );
        }
        self.change_rule(key);
        self.packages.push(package);
        title
    }

    fn add_sharer(&mut self, key: WorkSlot, place: &str, paths: Vec<String>) {
        let mut package = MarkedPackage {
            mets_name: "second.xml",
            ..MarkedPackage::new(key, place.into(), "volume")
        };
        self.describe(&mut package);
        // Its own date must not make a crawl any newer.
        let files: String = paths
            .iter()
            .map(|path| file_element(path, "CREATED='2020-01-01T00:00:00'"))
            .collect();
        package.add_group("original", "", &files);
        for path in paths {
            package.logical += &format!("<div TYPE='section'>{}</div>", file_pointer(&path));
            self.oracle.paths.push((key, path));
        }
        self.change_rule(key);
        self.packages.push(package);
    }

    /// A whole with so many levels below it. Returns its key and the marker of its title.
    fn add_whole(
        &mut self,
        place: String,
        whole: Option<WorkSlot>,
        levels: usize,
    ) -> (WorkSlot, Option<usize>) {
        let key = self.add_work(Role::Whole, whole);
        let mut package = MarkedPackage::new(key, place, "multivolume_work");
        let title = self.describe(&mut package);
        let volumes = if levels == 1 { 2 } else { 1 };
        for number in 1..=volumes {
            let folder = format!("{}/{number}", package.place);
            let (volume, title) = if levels > 1 {
                self.add_whole(folder, Some(key), levels - 1)
            } else {
                let volume = self.add_work(Role::Plain, Some(key));
                let ending = if self.rng.u8(..4) == 0 { ".zip" } else { "" };
                (volume, self.fill(volume, format!("{folder}{ending}")))
            };
            self.tie(&mut package, volume, number, &word(title.unwrap()));
        }
        self.change_rule(key);
        self.packages.push(package);
        (key, Some(title))
    }

    /// Ties a volume to its whole from above, from below or both, by a path or by a URL.
    fn tie(&mut self, whole: &mut MarkedPackage, volume: WorkSlot, number: usize, title: &str) {
        let url = |key: WorkSlot| format!("https://library.example/mets/{{id {key}}}.xml");
        let (points_down, points_up) = self
            .rng
            .choice([(true, true), (true, false), (false, true)])
            .unwrap();
        if points_down {
            let href = if self.rng.bool() {
                format!("{number}/mets.xml")
            } else {
                url(volume)
            };
            whole.logical +=
                &format!("<div TYPE='volume' LABEL='{title}'><mptr href='{href}'/></div>");
            let when = Gate::Described(whole.key).and(&Gate::Described(volume));
            let marker = super::inspect::markers_in(title.as_bytes())
                .pop_first()
                .unwrap();
            self.oracle
                .promise(whole.key, "/works/{id}/mets.xml", marker, &when);
        }
        if points_up {
            let href = if self.rng.bool() {
                "../mets.xml".into()
            } else {
                url(whole.key)
            };
            let package = self
                .packages
                .iter_mut()
                .find(|package| package.key == volume)
                .unwrap();
            package.above.push(format!(
                "<div TYPE='multivolume_work'><mptr href='{href}'/>"
            ));
        }
        whole.mods += &self.naming(title);
    }

    /// Brings the packages on disk up to date. A folder's other files are written once.
    pub fn write(&mut self, root: &Path) {
        for (package, written) in self.packages.iter().zip(&mut self.written) {
            let mets = self.oracle.works[package.key]
                .is_present
                .then(|| package.mets(&self.oracle));
            if mets == *written {
                continue;
            }
            let place = root.join(&package.place);
            let mut tree = package.files.clone();
            tree.extend(
                mets.clone()
                    .map(|mets| (package.mets_name.to_owned(), mets.into())),
            );
            if mets.is_none() {
                fs::remove_file(place.join(package.mets_name)).unwrap();
            } else if package.place.ends_with(".zip") {
                bag::write(&tree, &place);
            } else {
                tree.retain(|path, _| path == package.mets_name || written.is_none());
                for (path, bytes) in tree {
                    fs::create_dir_all(place.join(&path).parent().unwrap()).unwrap();
                    fs::write(place.join(path), bytes).unwrap();
                }
            }
            *written = mets;
        }
    }
}
