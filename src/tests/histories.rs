//! Random histories of an archive, against a model that knows only the table of access rules.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, mpsc};

use actix_web::test::{TestRequest, read_body};
use fastrand::Rng;

use super::bag::{self, Bag};
use crate::access::ticket;
use crate::catalogue::{Catalogue, Grant, SYNC_PATIENCE};
use crate::clock::{self, Clock, Time};
use crate::config::Config;
use crate::gateway::Gateway;
use crate::{sync, web};

const SETS: [&str; 5] = ["", "open_access", "restricted_access", "collection:left", "collection:right"];
const WORKS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rule {
    Free,
    Domain,
    Wall(Time),
    /// With the year of its crawl. All Recent works are of one site.
    Recent(u32),
    OnDemand,
    Blocked,
    Unclear,
}

#[derive(Clone, Debug, PartialEq)]
struct Package {
    /// No two versions of any work have the same.
    title: String,
    rule: Rule,
    path: String,
}

#[derive(Default)]
struct Harvester {
    set: &'static str,
    prefix: &'static str,
    /// Whether it goes on from the responseDate of a harvest's last page, or of its first.
    uses_last_page: bool,
    from: Option<String>,
    next_from: Option<String>,
    token: Option<String>,
    records: BTreeMap<String, String>,
}

struct World {
    folder: tempfile::TempDir,
    time: Arc<AtomicI64>,
    runner: actix_web::rt::SystemRunner,
    gateway: Arc<Gateway>,
    app: Arc<web::App>,
    hidden: bool,
    campus_before_wall: bool,
    on_disk: BTreeMap<usize, Package>,
    synced: BTreeMap<usize, Package>,
    blocked: BTreeSet<usize>,
    /// Each work's secret and when it expires.
    grants: BTreeMap<usize, (String, Time)>,
    versions: usize,
}

fn config(folder: &std::path::Path, hidden: bool, campus_before_wall: bool) -> Config {
    let (metadata, wall) =
        (if hidden { "hidden" } else { "public" }, if campus_before_wall { "campus" } else { "closed" });
    let text = format!(
        "[oai]\npage_size = 2\n[access]\ncampus = ['192.0.2.0/24']\nrestricted_metadata = '{metadata}'\nbefore_wall = '{wall}'"
    );
    std::fs::write(folder.join("m.toml"), text).unwrap();
    Config::load(Some(&folder.join("m.toml")), &[], Vec::new()).unwrap()
}

fn open(config: Config, time: &Arc<AtomicI64>) -> (Arc<Gateway>, Arc<web::App>) {
    let time = time.clone();
    let gateway = Arc::new(Gateway::open(config, Clock::new(move || time.load(Ordering::SeqCst))).unwrap());
    (gateway.clone(), Arc::new(web::App::new(gateway)))
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

impl World {
    fn new() -> Self {
        let (folder, time) = (tempfile::tempdir().unwrap(), Arc::new(AtomicI64::new(1_800_000_000)));
        // An empty source would withdraw nothing.
        Bag::new("keeper", "Blocked").write(&folder.path().join("archive/keeper"));
        let (gateway, app) = open(config(folder.path(), false, false), &time);
        gateway.sync().unwrap();
        let (on_disk, synced, blocked, grants) = Default::default();
        let runner = actix_web::rt::System::new();
        Self {
            folder,
            time,
            runner,
            gateway,
            app,
            hidden: false,
            campus_before_wall: false,
            on_disk,
            synced,
            blocked,
            grants,
            versions: 0,
        }
    }

    fn now(&self) -> Time {
        self.time.load(Ordering::SeqCst)
    }

    fn get(&self, route: &str, on_campus: bool) -> (u16, String) {
        let peer = if on_campus { "192.0.2.7:1" } else { "198.51.100.7:1" };
        self.runner.block_on(async {
            let response = web::respond(
                self.app.clone(),
                TestRequest::with_uri(route).peer_addr(peer.parse().unwrap()).to_srv_request(),
            )
            .await;
            (response.status().as_u16(), String::from_utf8_lossy(&read_body(response).await).into())
        })
    }

    fn remove(&mut self, work: usize) -> Option<Package> {
        self.on_disk.remove(&work).inspect(|old| bag::remove(&self.folder.path().join("archive").join(&old.path)))
    }

    /// Adds, edits, moves or changes the rule of a work.
    fn put(&mut self, work: usize, rng: &mut Rng) {
        let wall = Rule::Wall(self.now() + rng.i64(-5..40));
        let rules = [
            Rule::Free,
            Rule::Free,
            Rule::Domain,
            wall,
            wall,
            Rule::Recent(rng.u32(2001..2004)),
            Rule::Recent(2002),
            Rule::OnDemand,
            Rule::OnDemand,
            Rule::Blocked,
            Rule::Unclear,
        ];
        self.versions += 1;
        let path = format!("{}/w{work}{}", rng.choice(["left", "right"]).unwrap(), rng.choice(bag::FORMS).unwrap());
        let new = Package { title: format!("Version{}x", self.versions), rule: rng.choice(rules).unwrap(), path };
        let package = match (self.remove(work), rng.u8(..4)) {
            (Some(old), 0) => Package { path: new.path, ..old },
            (Some(old), 1) => Package { title: new.title, ..old },
            (Some(old), 2) => Package { path: old.path, ..new },
            _ => new,
        };
        let (wording, year) = match package.rule {
            Rule::Wall(time) => (format!("Moving Wall frei ab {}", clock::iso(time)), 2010),
            Rule::Recent(year) => ("Recent".into(), year),
            rule => (format!("{rule:?}"), 2010),
        };
        let bag = Bag::titled(&format!("w{work}"), &package.title, &wording).live("http://site.example/");
        bag.dated("crawl", bag::CRAWL, &format!("{year}-01-01"), format!("secret of {}", package.title))
            .write(&self.folder.path().join("archive").join(&package.path));
        self.on_disk.insert(work, package);
    }

    fn sync(&mut self) {
        self.gateway.sync().unwrap().unwrap();
        self.synced = self.on_disk.clone();
    }

    /// A sync by another process that stalls each time it has read the clock, while time passes and harvesters call.
    fn slow_sync(&mut self, harvesters: &mut [Harvester], rng: &mut Rng) {
        let (ask, asked) = mpsc::channel();
        let (answer, answered) = mpsc::channel();
        let (time, answered) = (self.time.clone(), Mutex::new(answered));
        let clock = Clock::new(move || {
            let now = time.load(Ordering::SeqCst);
            ask.send(()).unwrap();
            answered.lock().unwrap().recv().map(|()| now).unwrap()
        });
        let config = config(self.folder.path(), self.hidden, self.campus_before_wall);
        let other = std::thread::spawn(move || {
            let mut session =
                Catalogue::open(config.catalogue(), clock.clone()).unwrap().connect(SYNC_PATIENCE).unwrap();
            sync::run(&mut session, &config, &clock, false, &|_, _, _| {}).unwrap();
        });
        for () in asked {
            self.time.fetch_add(1, Ordering::SeqCst);
            self.gateway.refresh().unwrap();
            // A fallen wall would make the gateway wait for the stalled writer.
            if self.gateway.ledger().due(self.now()).next().is_none() {
                (0..3).for_each(|_| self.harvest(&mut harvesters[rng.usize(..SETS.len() * 2)]));
            }
            answer.send(()).unwrap();
        }
        other.join().unwrap();
        self.gateway.refresh().unwrap();
        self.synced = self.on_disk.clone();
    }

    /// Fetches one page.
    fn harvest_page(&self, harvester: &mut Harvester) {
        let optional =
            |name: &str, value: &str| if value.is_empty() { String::new() } else { format!("&{name}={value}") };
        let query = match &harvester.token {
            Some(token) => format!("resumptionToken={token}"),
            None => format!(
                "metadataPrefix={}{}{}",
                harvester.prefix,
                optional("set", harvester.set),
                optional("from", harvester.from.as_deref().unwrap_or_default())
            ),
        };
        let (status, page) = self.get(&format!("/oai?verb=ListRecords&{query}"), false);
        assert!(status == 200 && (!page.contains("<error") || page.contains("noRecordsMatch")), "{page}");
        if harvester.token.is_none() || harvester.uses_last_page {
            harvester.next_from = between(&page, "<responseDate>", "<").map(str::to_owned);
        }
        for record in page.split("<record>").skip(1) {
            let id = between(record, "archive.example.org:", "<").unwrap().to_owned();
            match between(record, "<metadata>", "</metadata>") {
                Some(metadata) => harvester.records.insert(id, metadata.into()),
                None => harvester.records.remove(&id),
            };
        }
        harvester.token = between(&page, "<resumptionToken", "</resumptionToken>")
            .map(|token| token.rsplit('>').next().unwrap().into());
        if harvester.token.is_none() {
            harvester.from = harvester.next_from.take();
        }
    }

    fn harvest(&self, harvester: &mut Harvester) {
        self.harvest_page(harvester);
        while harvester.token.is_some() {
            self.harvest_page(harvester);
        }
    }

    /// The table of access rules: whether a caller may know of a work, and whether they may open it.
    fn allows(&self, work: usize, on_campus: bool, has_grant: bool) -> (bool, bool) {
        let opens = match self.synced.get(&work).filter(|_| !self.blocked.contains(&work)).map(|package| package.rule) {
            None | Some(Rule::Blocked | Rule::Unclear) => return (false, false),
            Some(Rule::Free) => true,
            Some(Rule::Domain) => on_campus,
            Some(Rule::Wall(time)) => self.now() >= time || (on_campus && self.campus_before_wall),
            Some(Rule::Recent(year)) => {
                self.synced.values().all(|other| !matches!(other.rule, Rule::Recent(later) if later > year))
            }
            Some(Rule::OnDemand) => has_grant,
        };
        (opens || !self.hidden, opens)
    }

    /// Asks for a work in every way, and checks all that comes back about any work.
    fn visit(&self, work: usize, rng: &mut Rng) {
        let on_campus = rng.bool();
        let grant = self.grants.get(&if rng.bool() { work } else { rng.usize(..WORKS) });
        let has_grant = grant.is_some_and(|grant| self.grants.get(&work) == Some(grant) && self.now() < grant.1);
        let (known, opens) = self.allows(work, on_campus, has_grant);
        let record = format!("/oai?verb=GetRecord&metadataPrefix=mets&identifier=oai:archive.example.org:w{work}");
        let files = ["files/data/crawl.warc.gz", "pages/1/default.jpg"].map(|route| format!("/works/w{work}/{route}"));
        let others = [
            format!("/works/w{work}"),
            format!("/works/w{work}/mets.xml"),
            format!("/iiif/w{work}/manifest.json"),
            "/".into(),
        ];
        for route in files.iter().chain(&others).chain([&record]) {
            let query =
                grant.filter(|_| *route != record).map_or_else(String::new, |(secret, _)| format!("?grant={secret}"));
            let (status, body) = self.get(&format!("{route}{query}"), on_campus);
            let context = format!(
                "{route} on campus {on_campus} with grant {has_grant}: {status} for {:?}",
                self.synced.get(&work)
            );
            for title in
                body.split("Version").skip(1).map(|rest| format!("Version{}x", rest.split('x').next().unwrap()))
            {
                let owner = self.synced.iter().find(|(_, package)| package.title == title).map(|(owner, _)| *owner);
                assert!(
                    owner.is_some_and(|owner| self.allows(owner, on_campus, has_grant && owner == work).0),
                    "{title} in {context}"
                );
            }
            assert!(opens || !(body.contains("secret of") || body.contains("crawl.warc")), "{context}");
            if files.contains(route) {
                // A package that was written since the last sync is not served from the archive, whatever it holds.
                assert!(
                    if opens { matches!(status, 200 | 503) } else { status == 403 || !known && status >= 404 },
                    "{context}"
                );
            }
        }
    }

    fn step(&mut self, harvesters: &mut [Harvester], rng: &mut Rng) {
        let work = rng.usize(..WORKS);
        let mut session = self.gateway.catalogue.connect(SYNC_PATIENCE).unwrap();
        match rng.u8(..16) {
            0..=4 => self.put(work, rng),
            5 => drop(self.remove(work)),
            6 | 7 => self.sync(),
            8 | 9 => self.slow_sync(harvesters, rng),
            10 => drop(self.time.fetch_add(rng.i64(1..25), Ordering::SeqCst)),
            11 => {
                let blocks = !self.blocked.contains(&work);
                if session.set_blocked(&format!("w{work}"), blocks, "").unwrap().is_new && !self.blocked.remove(&work) {
                    self.blocked.insert(work);
                }
            }
            12 if self.grants.remove(&work).is_some() => drop(session.revoke(&format!("w{work}"), "").unwrap()),
            12 | 13 => {
                let (secret, expires) = (ticket::new_secret(), self.now() + rng.i64(1..60));
                session
                    .grant(&Grant { digest: ticket::grant_digest(&secret), work_id: format!("w{work}"), expires }, "")
                    .unwrap();
                self.grants.insert(work, (secret, expires));
            }
            14 => {
                (self.hidden, self.campus_before_wall) = (rng.u8(..4) == 0, rng.bool());
                self.time.fetch_add(rng.i64(0..10), Ordering::SeqCst);
                (self.gateway, self.app) =
                    open(config(self.folder.path(), self.hidden, self.campus_before_wall), &self.time);
                self.sync();
            }
            _ => {}
        }
        self.gateway.refresh().unwrap();
        self.visit(work, rng);
        (0..4).for_each(|_| self.harvest_page(&mut harvesters[rng.usize(..SETS.len() * 2)]));
    }

    /// After one more harvest, each harvester has exactly the public records of its set.
    fn compare(&mut self, harvesters: &mut [Harvester]) {
        self.sync();
        for harvester in harvesters {
            if harvester.token.is_some() {
                self.harvest(harvester);
            }
            self.harvest(harvester);
            let mut public = BTreeMap::new();
            for (work, package) in &self.synced {
                let (known, opens) = self.allows(*work, false, false);
                let collection = format!("collection:{}", package.path.split('/').next().unwrap());
                if known
                    && ["", if opens { "open_access" } else { "restricted_access" }, &collection]
                        .contains(&harvester.set)
                {
                    let (_, answer) = self.get(
                        &format!(
                            "/oai?verb=GetRecord&metadataPrefix={}&identifier=oai:archive.example.org:w{work}",
                            harvester.prefix
                        ),
                        false,
                    );
                    let record = between(&answer, "<metadata>", "</metadata>").unwrap().to_owned();
                    assert!(
                        record.contains(&package.title) && record.contains("c_abf2") == opens,
                        "{package:?}: {record}"
                    );
                    assert_eq!(
                        self.get(&format!("/works/w{work}/files/{}", bag::CRAWL), false).0 == 200,
                        opens,
                        "{package:?}"
                    );
                    public.insert(format!("w{work}"), record);
                }
            }
            assert!(
                harvester.records == public,
                "{:?} has {:?}, not {:?}",
                harvester.set,
                harvester.records.keys(),
                public.keys()
            );
        }
    }
}

#[test]
fn harvesters_end_with_the_public_state_and_no_caller_gets_a_denied_byte() {
    let seeds = std::env::var("HISTORIES").map_or(12, |count| count.parse().unwrap());
    for seed in 0..seeds {
        println!("seed {seed}");
        let (mut rng, mut world) = (Rng::with_seed(seed), World::new());
        let kinds = SETS.iter().flat_map(|set| [(set, "mets", false), (set, "oai_dc", true)]);
        let mut harvesters: Vec<_> = kinds
            .map(|(set, prefix, uses_last_page)| Harvester { set, prefix, uses_last_page, ..Harvester::default() })
            .collect();
        for _ in 0..4 {
            (0..15).for_each(|_| world.step(&mut harvesters, &mut rng));
            world.compare(&mut harvesters);
        }
    }
}
