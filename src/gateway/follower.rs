//! Reads what has changed in the catalogue into the mirror.

use std::sync::{Arc, PoisonError, RwLock};

use super::mirror::{Interner, LoadPhase, Mirror};
use crate::base::clock::{Clock, Time};
use crate::base::parallel;
use crate::catalogue::{self, Catalogue, Counters, REQUEST_PATIENCE, Session};
use crate::config::Config;

/// What only the one thread that is refreshing the mirror needs.
pub struct Follower {
    config: Arc<Config>,
    clock: Clock,
    session: Option<Session>,
    interner: Interner,
    /// How far the mirror has got.
    counters: Counters,
    last_time: Time,
}

impl Follower {
    pub fn new(config: Arc<Config>, clock: Clock) -> Self {
        let interner = Interner::new(&config);
        Self {
            config,
            clock,
            session: None,
            interner,
            counters: Counters::default(),
            last_time: Time::MIN,
        }
    }

    /// This connection lasts as long as the server, so it is the one that shows `sync` the server's settings.
    fn connect(&self, catalogue: &Catalogue) -> catalogue::Result<Session> {
        let mut session = catalogue.connect(REQUEST_PATIENCE)?;
        session.announce_server(self.config.sync_digest())?;
        Ok(session)
    }

    /// The mirror is locked only once all has been read.
    pub fn follow(
        &mut self,
        catalogue: &Catalogue,
        mirror: &RwLock<Mirror>,
    ) -> catalogue::Result<()> {
        let reusable = self.session.take().filter(|session| !session.is_broken());
        let mut session = reusable.map_or_else(|| self.connect(catalogue), Ok)?;
        let (mut counters, horizon) = session.horizon()?;
        // A revision that goes back means that a backup was restored, and a clock that does may put walls up again.
        let now = self.clock.now();
        let starts_over = counters.revision < self.counters.revision || now < self.last_time;
        let known = if starts_over {
            Counters::default()
        } else {
            self.counters
        };
        let mut entries = Vec::new();
        let mut revision = known.revision;
        let reading = if self.last_time == Time::MIN {
            LoadPhase::AtStart
        } else {
            LoadPhase::Later
        };
        if counters.revision > revision {
            let pages = std::iter::from_fn(|| {
                let page = session.entries_after(revision);
                if let Ok(page) = &page {
                    revision = page.last()?.revision;
                }
                Some(page)
            });
            // One page is compiled while the next is fetched.
            parallel::ahead(pages, |page| -> catalogue::Result<()> {
                for changed in page? {
                    let entry = self.interner.compile(changed.parse()?, now, reading);
                    entries.extend(entry.map(Arc::new));
                }
                Ok(())
            })?;
        }
        counters.revision = counters.revision.max(revision);
        let grants_and_logins = if counters.grants == known.grants {
            None
        } else {
            Some((session.grants()?, session.ended_logins()?))
        };

        let mut mirror = mirror.write().unwrap_or_else(PoisonError::into_inner);
        if starts_over {
            let generation = mirror.generation + 1;
            *mirror = Mirror::default();
            mirror.generation = generation;
        }
        if mirror.collections.len() != self.interner.collections.len() {
            mirror.collections.clone_from(&self.interner.collections);
        }
        mirror.apply(entries);
        if let Some((grants, ended_logins)) = grants_and_logins {
            mirror.set_grants(grants);
            mirror.set_ended_logins(ended_logins);
        }
        mirror.horizon = horizon;
        self.session = Some(session);
        self.counters = counters;
        self.last_time = now;
        Ok(())
    }
}
