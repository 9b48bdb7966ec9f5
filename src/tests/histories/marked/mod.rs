//! Random histories of archives of random shape, with a marker of its own in every file, title and note.
//!
//! After each step every route is asked, and the answers are searched for markers. A closed marker that comes out
//! fails the test, and so does an open one that does not. `oracle` knows the rules, and shares no code with `access`.

mod books;
mod holdings;
mod inspect;
mod library;
mod oracle;
mod package;
mod sweep;

use std::collections::BTreeSet;

use fastrand::Rng;

use self::library::Library;
use self::oracle::{Role, WorkSlot};
use self::sweep::{MarkerFault, Sweep};
use super::harvester::Harvester;
use super::model::{Settings, Visitor, random_sender};
use super::world::World;
use crate::access::Policy;
use crate::catalogue::Order;
use crate::tests::server::{self, Sender};
use crate::work::WorkId;
use crate::workers::Blocking;

const STEPS: usize = 7;

struct History {
    rng: Rng,
    world: World,
    library: Library,
    harvester: Harvester,
    faults: Vec<MarkerFault>,
    /// How many markers were looked for and found, and how many had to stay away.
    shown: usize,
    kept: usize,
}

fn random_settings(rng: &mut Rng) -> Settings {
    Settings {
        hides_restricted: rng.u8(..5) == 0,
        campus_before_wall: rng.bool(),
        separates_parts: rng.u8(..6) > 0,
        only_views: rng.u8(..4) == 0,
    }
}

impl History {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let world = World::new(random_settings(&mut rng));
        let library = Library::invent(rng.fork(), world.now());
        let harvester = Harvester::of_format("mets");
        let mut history = Self {
            rng,
            world,
            library,
            harvester,
            faults: Vec::new(),
            shown: 0,
            kept: 0,
        };
        history.sync();
        history
    }

    fn sync(&mut self) {
        self.library.write(&self.world.path("archive/marked"));
        self.world.sync();
        self.library.oracle.spread_takedowns();
        for work in self
            .library
            .oracle
            .works
            .iter_mut()
            .filter(|work| work.grant.is_none())
        {
            work.grant = Some(server::grant(
                &self.world.gateway,
                &work.id,
                i64::MAX / 2,
                false,
            ));
        }
    }

    /// Wholes and works that share files are chosen more often, since more hangs on them.
    fn choose(&mut self, is_fit: impl Fn(&oracle::MarkedWork) -> bool) -> Option<WorkSlot> {
        let mut keys = Vec::new();
        for (key, work) in self
            .library
            .oracle
            .works
            .iter()
            .enumerate()
            .filter(|(_, work)| is_fit(work))
        {
            let weight = if work.role == Role::Plain { 1 } else { 3 };
            keys.extend(std::iter::repeat_n(key, weight));
        }
        self.rng.choice(keys)
    }

    fn toggle_block(&mut self) {
        let Some(key) = self.choose(|work| work.is_present || work.is_blocked) else {
            return;
        };
        let work = &self.library.oracle.works[key];
        let blocks = !work.is_blocked;
        println!("{} {}", if blocks { "block" } else { "unblock" }, work.id);
        self.world
            .gateway
            .session(&Blocking::in_test())
            .unwrap()
            .set_blocked(
                &WorkId::of(&work.id),
                blocks,
                &Order::in_test(&Policy::default()),
            )
            .unwrap();
        self.library.oracle.set_blocked(key, blocks);
    }

    fn toggle_block_of_part(&mut self) {
        let oracle = &mut self.library.oracle;
        let chosen = self.rng.usize(..oracle.part_blocks.len());
        let block = &mut oracle.part_blocks[chosen];
        let id = &oracle.works[block.work].id;
        block.is_blocked = !block.is_blocked;
        println!("{:?} of {id} is blocked: {}", block.part, block.is_blocked);
        self.world
            .set_part_blocked(id, &block.part, block.is_blocked);
    }

    fn toggle_package(&mut self) {
        let blocked =
            self.choose(|work| work.role != Role::Plain && work.is_present && work.is_down());
        let Some(key) = blocked.or_else(|| self.choose(|work| work.role != Role::Plain)) else {
            return;
        };
        let work = &mut self.library.oracle.works[key];
        work.is_present = !work.is_present;
        println!(
            "{} {}",
            if work.is_present { "restore" } else { "remove" },
            work.id
        );
    }

    fn rename(&mut self) {
        let blocked = self.choose(|work| work.role == Role::Plain && work.is_down());
        let Some(key) = blocked.or_else(|| self.choose(|work| work.role == Role::Plain)) else {
            return;
        };
        let work = &mut self.library.oracle.works[key];
        println!("rename {}", work.id);
        work.id.push('n');
        work.grant = None;
    }

    fn step(&mut self) {
        match self.rng.u8(..16) {
            // A block must hold before any sync.
            0..=3 => return self.toggle_block(),
            12.. => return self.toggle_block_of_part(),
            4..=6 => self.toggle_package(),
            7 => self.rename(),
            8 | 9 => {
                let key = self.choose(|work| work.is_present).unwrap();
                self.library.change_rule(key);
                println!(
                    "{} becomes {:?}",
                    self.library.oracle.works[key].id, self.library.oracle.works[key].rule
                );
            }
            10 => self.world.wait(library::WALL_SECONDS),
            11 => self.world.restart(random_settings(&mut self.rng)),
        }
        self.sync();
    }

    fn sweep(&mut self, askers: &[Visitor]) {
        self.world.gateway.refresh(&Blocking::in_test()).unwrap();
        // A harvest makes the gateway render what a block or a wall has made due.
        self.harvester.catch_up(&self.world);
        self.world.index_text();
        for &asker in askers {
            let mut sweep = Sweep::new(&self.world, &self.library.oracle, asker, self.rng.fork());
            sweep.ask_every_route();
            for (id, record) in &self.harvester.records {
                sweep.examine_public(&format!("the harvested record of {id}"), record.as_bytes());
            }
            self.shown += sweep.shown;
            self.kept += sweep.kept;
            self.faults.append(&mut sweep.faults);
        }
    }

    fn random_asker(&mut self) -> Visitor {
        Visitor {
            sender: random_sender(&mut self.rng),
            has_grant: self.rng.bool(),
        }
    }

    /// A sweep with a preview of one work, which fills the caches too, and then one as the public.
    fn preview(&mut self) {
        let key = self.choose(|work| work.is_present).unwrap();
        let id = &self.library.oracle.works[key].id;
        println!("preview {id}");
        let secret = server::grant(&self.world.gateway, id, i64::MAX / 2, true);
        let public = Visitor::default();
        let mut sweep = Sweep::new(&self.world, &self.library.oracle, public, self.rng.fork());
        sweep.preview = Some((key, secret));
        sweep.ask_every_route();
        self.faults.append(&mut sweep.faults);
        self.sweep(&[public]);
    }

    fn run(&mut self) {
        // Those who may have more go first, so that the caches hold what the others must not get.
        let with_all = Visitor {
            sender: Sender {
                on_campus: true,
                in_audience: true,
                is_signed_in: self.rng.bool(),
            },
            has_grant: true,
        };
        let askers = [
            with_all,
            self.random_asker(),
            self.random_asker(),
            Visitor::default(),
        ];
        self.sweep(&askers);
        for _ in 0..STEPS {
            self.step();
            let asker = self.random_asker();
            self.sweep(&[asker]);
        }
        self.preview();
    }
}

#[test]
fn every_open_marker_comes_out_and_no_closed_one_does() {
    let mut causes = BTreeSet::new();
    let mut shown = 0;
    let mut kept = 0;
    for seed in super::seeds(2) {
        println!("seed {seed}");
        let mut history = History::new(seed);
        history.run();
        for MarkerFault { cause, detail } in history.faults {
            if causes.insert(cause.clone()) {
                println!("FAULT in seed {seed}: {cause}: {detail}");
            }
        }
        shown += history.shown;
        kept += history.kept;
    }
    println!("{shown} markers came out, and {kept} were kept back");
    assert!(causes.is_empty(), "{causes:#?}");
    assert!(shown > 0 && kept > 0);
}
