//! Random histories of an archive, against a model that knows only the manual's rules.

mod archive;
mod harvester;
mod marked;
mod model;
mod world;

use std::collections::BTreeMap;

use fastrand::Rng;

use self::harvester::Harvester;
use self::model::{
    Allowed, ModelPackage, Packaging, Settings, Slot, Visitor, WHOLE, random_sender,
};
use self::world::{World, between};
use super::bag;
use super::server::{self, Sender};
use crate::access::Policy;

use crate::base::clock::Time;
use crate::base::links;
use crate::catalogue::Order;
use crate::decide::NamedPart;
use crate::work::WorkId;
use crate::workers::Blocking;

#[derive(Clone)]
struct Link {
    id: String,
    secret: String,
    expires: Time,
}

struct History {
    rng: Rng,
    world: World,
    harvesters: Vec<Harvester>,
    links: BTreeMap<Slot, Link>,
    snippets_seen: usize,
}

/// `HISTORIES` and `FIRST_HISTORY` choose other seeds than the first few.
fn seeds(usual_count: u64) -> std::ops::Range<u64> {
    let count = std::env::var("HISTORIES").map_or(usual_count, |count| count.parse().unwrap());
    let first = std::env::var("FIRST_HISTORY").map_or(0, |seed| seed.parse().unwrap());
    first..first + count
}

fn random_settings(rng: &mut Rng) -> Settings {
    Settings {
        hides_restricted: rng.u8(..4) == 0,
        campus_before_wall: rng.bool(),
        separates_parts: rng.u8(..3) > 0,
        only_views: rng.u8(..3) == 0,
    }
}

/// The routes of a package's content, each with whether the caller may have it.
fn content_routes(
    package: &ModelPackage,
    allowed: Allowed,
    copied: Allowed,
) -> Vec<(String, bool)> {
    let routes: &[_] = match package.shape {
        Packaging::Crawl => &[
            ("files/data/crawl.warc.gz", copied.content),
            ("pages/1/default.jpg", allowed.content),
        ],
        Packaging::Book { .. } => &[
            ("files/alto/1.xml", copied.content),
            ("files/alto/2.xml", copied.chapter),
            ("pages/2/default.jpg", allowed.chapter),
            ("pages/2/text.txt", allowed.chapter),
            ("work.pdf?pages=2", copied.chapter),
            ("read?page=1&q=secret", allowed.content),
        ],
        Packaging::Whole => &[],
    };
    routes
        .iter()
        .map(|(route, opens)| (format!("/works/{}/{route}", package.id), *opens))
        .collect()
}

fn record_route(id: &str, prefix: &str) -> String {
    format!("/oai?verb=GetRecord&metadataPrefix={prefix}&identifier=oai:archive.example.org:{id}")
}

impl History {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let world = World::new(random_settings(&mut rng));
        Self {
            rng,
            world,
            harvesters: Harvester::of_every_kind(),
            links: BTreeMap::new(),
            snippets_seen: 0,
        }
    }

    /// Asks for a work in every way, and checks all that comes back about any work.
    fn visit(&mut self, slot: Slot) {
        let Self {
            rng, world, links, ..
        } = self;
        let model = &world.model;
        let archive = &world.archive;
        let now = world.now();
        let Some(package) = model.synced.get(&slot).or(archive.packages.get(&slot)) else {
            return;
        };
        let id = &package.id;
        let link = links.get(&if rng.bool() { slot } else { rng.usize(..WHOLE) });
        let asker = Visitor {
            sender: random_sender(rng),
            has_grant: link.is_some_and(|link| link.id == *id && now < link.expires),
        };
        let allowed = model.allows(slot, asker, now);
        // Only then do the rules promise no answer.
        let is_in_flux = archive.is_unmounted || archive.touched.contains(&slot) || package.is_torn;

        let descriptions = [
            format!("/works/{id}"),
            format!("/works/{id}/mets.xml"),
            format!("/iiif/{id}/manifest.json"),
        ];
        let descriptions = descriptions.map(|route| (route, allowed.description));
        let lists = [
            "/".into(),
            "/feed.atom".into(),
            "/?whole=whole".into(),
            record_route(id, "mets"),
        ]
        .map(|route| (route, true));
        let content = content_routes(package, allowed, model.allows_copying(slot, asker, now));
        for asked @ (route, opens) in content.iter().chain(&descriptions).chain(&lists) {
            let mark = if route.contains('?') { '&' } else { '?' };
            let query = match link {
                Some(link) if !route.starts_with("/oai") => format!("{mark}grant={}", link.secret),
                _ => String::new(),
            };
            let (status, body) = world.get(&format!("{route}{query}"), asker.sender);
            let context =
                format!("{route} for {asker:?}: {status} for {package:?} with {allowed:?}");
            let is_right = match (opens, allowed.description) {
                (_, true) if status == 503 => {
                    is_in_flux && allowed.content && content.contains(asked)
                }
                (true, _) => status == 200,
                (false, true) => status == 403,
                (false, false) => matches!(status, 404 | 410),
            };
            assert!(is_right, "{context}");
            for rest in body.split("Version").skip(1) {
                let title = format!("Version{}x", rest.split('x').next().unwrap());
                let owner = model
                    .synced
                    .iter()
                    .find(|(_, package)| package.title == title)
                    .map(|(owner, _)| *owner);
                let asker = Visitor {
                    has_grant: asker.has_grant && owner == Some(slot),
                    ..asker
                };
                assert!(
                    owner.is_some_and(|owner| model.allows(owner, asker, now).description),
                    "{title} in {context}"
                );
            }
            assert!(
                allowed.content || !(body.contains("secret ") || body.contains("crawl.warc")),
                "{context}"
            );
            assert!(
                allowed.chapter || !(body.contains("page2") || body.contains("alto/2")),
                "{context}"
            );
        }
    }

    /// The search in all text shows only what this caller may open, and if the index `is_complete` all of that.
    fn search(&mut self, is_complete: bool) {
        let world = &self.world;
        let asker = Visitor {
            sender: random_sender(&mut self.rng),
            has_grant: false,
        };
        let (status, body) = world.get("/?q=secret&in=text", asker.sender);
        let body = body.replace("</mark>", "");
        let mut works = 0;
        let mut snippets = 0;
        for (slot, ModelPackage { title, shape, .. }) in &world.model.synced {
            let allowed = world.model.allows(*slot, asker, world.now());
            let texts = match shape {
                Packaging::Crawl => vec![(format!("secret of {title}"), allowed.content)],
                Packaging::Book { .. } => {
                    vec![
                        (format!("secret {title} page1"), allowed.content),
                        (format!("secret {title} page2"), allowed.chapter),
                    ]
                }
                Packaging::Whole => Vec::new(),
            };
            let is_due =
                is_complete && !world.archive.is_unmounted && !world.model.synced[slot].is_torn;
            for (text, opens) in &texts {
                assert!(
                    if body.contains(text) {
                        *opens
                    } else {
                        !(*opens && is_due)
                    },
                    "{text} for {asker:?}: {body}"
                );
            }
            let shown = texts.iter().filter(|(text, _)| body.contains(text)).count();
            works += shown.min(1);
            snippets += shown;
        }
        assert_eq!(status, 200, "{asker:?}: {body}");
        // Works and volumes are counted apart, as in "2 works, 1 volume".
        let count = body
            .split("id=\"count\"")
            .nth(1)
            .unwrap()
            .split("</span>")
            .next()
            .unwrap();
        let numbers = count
            .split([' ', '>'])
            .filter_map(|word| word.parse::<usize>().ok());
        assert_eq!(numbers.sum::<usize>(), works, "{asker:?}: {body}");
        assert_eq!(
            body.matches("class=\"excerpt\"").count(),
            snippets,
            "{asker:?}: {body}"
        );
        self.snippets_seen += snippets;
    }

    /// Blocks, unblocks, grants or revokes.
    fn give_order(&mut self, slot: Slot) {
        let Some(id) = self
            .world
            .model
            .synced
            .get(&slot)
            .map(|package| package.id.clone())
        else {
            return;
        };
        let mut session = self.world.gateway.session(&Blocking::in_test()).unwrap();
        let blocked = &mut self.world.model.blocked;
        if blocked.remove(&slot) {
            assert!(
                session
                    .set_blocked(&WorkId::of(&id), false, &Order::in_test(&Policy::default()))
                    .unwrap()
                    .is_new,
                "{id} was not blocked"
            );
        } else if self.rng.u8(..3) == 0 {
            assert!(
                session
                    .set_blocked(&WorkId::of(&id), true, &Order::in_test(&Policy::default()))
                    .unwrap()
                    .is_new,
                "{id} was blocked already"
            );
            blocked.insert(slot);
        } else if let Some(link) = self.links.remove(&slot) {
            session
                .revoke(
                    &WorkId::of(&link.id),
                    None,
                    &Order::in_test(&Policy::default()),
                )
                .unwrap();
        } else {
            let expires = self.world.now() + self.rng.i64(1..60);
            let secret = server::grant(&self.world.gateway, &id, expires, false);
            self.links.insert(
                slot,
                Link {
                    id,
                    secret,
                    expires,
                },
            );
        }
        self.world.model.spread_takedown();
    }

    /// A preview opens all of a work in any state. The link is kept, and must open nothing after the next block.
    fn preview_and_block(&mut self, slot: Slot) {
        let world = &self.world;
        let Some(package) = world.model.synced.get(&slot).cloned() else {
            return;
        };
        let id = package.id.clone();
        let secret = server::grant(&world.gateway, &id, i64::MAX / 2, true);
        let is_in_flux =
            world.archive.is_unmounted || world.archive.touched.contains(&slot) || package.is_torn;
        let all = Allowed {
            description: true,
            content: true,
            chapter: true,
        };
        for (route, _) in content_routes(&package, all, all) {
            let (status, _) = world.get(
                &links::with_argument(&route, "grant", &secret),
                Sender::PUBLIC,
            );
            assert!(
                status == 200 || (is_in_flux && status == 503),
                "{route}: {status}"
            );
        }
        self.visit(slot);

        let mut session = self.world.gateway.session(&Blocking::in_test()).unwrap();
        let policy = Policy::default();
        session
            .set_blocked(&WorkId::of(&id), true, &Order::in_test(&policy))
            .unwrap();
        self.world.model.blocked.insert(slot);
        self.world.model.spread_takedown();
        let expires = Time::MIN;
        self.links.insert(
            slot,
            Link {
                id,
                secret,
                expires,
            },
        );
    }

    fn toggle_block_of_file(&mut self, slot: Slot) {
        let model = &mut self.world.model;
        let Some(ModelPackage { id, shape, .. }) = model.synced.get(&slot).cloned() else {
            return;
        };
        let part = NamedPart::File("alto/2.xml".into());
        if model.with_blocked_file.remove(&slot) {
            self.world.set_part_blocked(&id, &part, false);
        } else if matches!(shape, Packaging::Book { .. }) {
            model.with_blocked_file.insert(slot);
            self.world.set_part_blocked(&id, &part, true);
        }
    }

    fn step(&mut self) {
        let Self {
            rng,
            world,
            harvesters,
            ..
        } = self;
        let slot = rng.usize(..=WHOLE);
        let now = world.now();
        let portals = harvesters.len();
        let action = rng.u8(..28);
        println!(
            "{action} on slot {slot}, which is {:?}; blocked: {:?}",
            world.archive.packages.get(&slot),
            world.model.blocked
        );
        match action {
            _ if world.archive.is_unmounted && rng.u8(..3) == 0 => world.archive.toggle_mount(),
            0..=6 => world.archive.put(slot, now, rng),
            7 if slot != WHOLE => drop(world.archive.remove(slot)),
            8..=10 => {
                for slot in (0..WHOLE).filter(|other| other % 2 == slot % 2) {
                    world.archive.tear(slot, rng);
                }
            }
            11..=13 => world.sync(),
            14 | 15 => world.slow_sync(|world| {
                for _ in 0..3 {
                    harvesters[rng.usize(..portals)].harvest(world);
                }
            }),
            // The clock may be set back, too.
            16 => world.wait(rng.i64(-15..35)),
            17 => world.archive.toggle_mount(),
            18 => {
                world.wait(rng.i64(0..10));
                world.restart(random_settings(rng));
            }
            19..=21 => self.toggle_block_of_file(slot),
            22 => self.preview_and_block(slot),
            _ => self.give_order(slot),
        }
        self.world.gateway.refresh(&Blocking::in_test()).unwrap();
        if self.rng.u8(..6) == 0 {
            self.world.index_text();
        }
        self.search(false);
        let other = self.rng.usize(..=WHOLE);
        for slot in [slot, other] {
            self.visit(slot);
        }
        for _ in 0..4 {
            self.harvesters[self.rng.usize(..portals)].fetch_page(&self.world);
        }
    }

    /// The records that a harvester of this set and format should have.
    fn public_records(world: &World, harvester: &Harvester) -> BTreeMap<String, String> {
        let mut public = BTreeMap::new();
        for (slot, package) in &world.model.synced {
            let allowed = world.model.allows(*slot, Visitor::default(), world.now());
            let collection = format!("collection:{}", package.path.split('/').next().unwrap());
            let sets = [
                "",
                if allowed.content {
                    "open_access"
                } else {
                    "restricted_access"
                },
                &collection,
            ];
            if allowed.description && sets.contains(&harvester.set) {
                let (_, answer) =
                    world.get(&record_route(&package.id, harvester.prefix), Sender::PUBLIC);
                let record = between(&answer, "<metadata>", "</metadata>")
                    .unwrap_or_else(|| panic!("{package:?}: {answer}"));
                assert!(record.contains(&package.title), "{package:?}: {record}");
                let names_crawl = record.contains(bag::CRAWL);
                assert!(
                    record.contains("c_abf2") == allowed.content
                        && (allowed.content || !names_crawl),
                    "{package:?}: {record}"
                );
                public.insert(package.id.clone(), record.to_owned());
            }
        }
        public
    }

    /// After one more harvest, each harvester has exactly the public records of its set.
    fn compare(&mut self) {
        self.world.sync();
        self.world.index_text();
        self.search(true);
        for slot in 0..=WHOLE {
            self.visit(slot);
        }
        for harvester in &mut self.harvesters {
            harvester.catch_up(&self.world);
            let has = &harvester.records;
            let public = Self::public_records(&self.world, harvester);
            assert!(
                *has == public,
                "{:?} has {:?}, not {:?}",
                harvester.set,
                has.keys(),
                public.keys()
            );
        }
    }
}

#[test]
fn harvesters_end_with_the_public_state_and_no_caller_gets_a_denied_byte() {
    let mut snippets_seen = 0;
    for seed in seeds(2) {
        println!("seed {seed}");
        let mut history = History::new(seed);
        for _ in 0..4 {
            for _ in 0..20 {
                history.step();
            }
            history.compare();
        }
        snippets_seen += history.snippets_seen;
    }
    assert!(snippets_seen > 0);
}
