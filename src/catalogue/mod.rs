//! All SQL: packages as they were read, works as they are published, blocks and grants.

mod blocks;
mod compressed;
mod decisions;
mod departures;
mod error;
mod grants;
mod journal;
mod keys;
mod links;
mod logins;
mod marks;
mod oai_identifiers;
mod packages;
mod part_blocks;
mod places;
mod resolver;
mod saved_pages;
pub mod search;
mod sql;
mod takedowns;
mod ties;
mod time;
mod transfer;
mod upgrade;
mod usage;
mod watch;
mod word_index;
mod word_pages;
mod works;

use std::ops::{Deref, DerefMut};
use std::path::PathBuf;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

pub use blocks::BlockChange;
pub use compressed::Compressed;
pub use error::{Error, Result};
pub use grants::{Grant, GrantNumber};
pub use journal::{Action, FORESEEN_ENTRIES, JournalEntry, Order};
pub use keys::{
    ContentId, Fingerprint, QuestionKey, RecordDigest, Revision, SettingsDigest, StampsDigest,
};
pub use links::ResolvedPointer;
pub use logins::DeskKey;
pub use oai_identifiers::{IdentifierChange, OaiIdentifier};
pub use packages::{LastScan, PackageRow, PackageState, PackageSummary, PackageUpdate};
pub use part_blocks::{Answer, Answers};
pub use resolver::LinkTarget;
pub use saved_pages::Saver;
pub use ties::SharedFile;
pub use transfer::ScratchFolder;
pub use usage::{DailyUsage, Days, UsageCounts};
pub use watch::MetadataStamps;
pub use works::{FileCounts, Publication, RecordHeader, WorkEntry};

use self::sql::connection::{self, Connection, Row, SyncLock, Value, args};
use self::sql::{postgres, sqlite};
use crate::access::ticket;
use crate::archive::PackageLocation;
use crate::base::clock::{Clock, Time};
use crate::base::parallel::lock;
use crate::work::WorkId;

const POOL: usize = 8;
/// A note that a new catalogue has until a server first runs on it.
const UNSERVED: &str = "unserved";
/// How long PostgreSQL may take over a statement that a request or a sync waits for.
pub const REQUEST_PATIENCE: Duration = Duration::from_secs(3);
pub const SYNC_PATIENCE: Duration = Duration::from_secs(120);

/// Which database holds the catalogue.
#[derive(Clone)]
pub enum Address {
    Sqlite(PathBuf),
    Postgres(String),
}

impl Address {
    /// Whether there is anything to open. A database server is taken to be there.
    fn exists(&self) -> bool {
        match self {
            Self::Sqlite(path) => path.exists(),
            Self::Postgres(_) => true,
        }
    }
}

/// An opened and migrated catalogue, which hands out sessions.
pub struct Catalogue {
    address: Address,
    clock: Clock,
    /// Idle sessions, and how many are in use.
    pool: Mutex<(Vec<Session>, usize)>,
    returned: Condvar,
    /// Signs tickets and marks resumption tokens.
    pub secret: String,
    /// No datestamp is earlier.
    pub created: Time,
}

impl Catalogue {
    /// Creates or migrates the catalogue as needed.
    pub fn open(address: Address, clock: Clock) -> Result<Self> {
        let mut catalogue = Self {
            address,
            clock,
            pool: Mutex::default(),
            returned: Condvar::new(),
            secret: String::new(),
            created: 0,
        };
        let mut session = catalogue.connect(SYNC_PATIENCE)?;
        session.migrate()?;
        catalogue.secret = session.note("secret")?.ok_or(Error::Lost("secret"))?;
        catalogue.created = session.note("created")?.unwrap_or_default();
        Ok(catalogue)
    }

    pub fn is_shared(&self) -> bool {
        matches!(self.address, Address::Postgres(_))
    }

    /// A connection of the caller's own.
    pub fn connect(&self, patience: Duration) -> Result<Session> {
        Ok(match &self.address {
            Address::Sqlite(path) => Session::new(sqlite::Sqlite::open(path)?, self.clock.clone()),
            Address::Postgres(url) => Session::new(
                postgres::Postgres::connect(url, patience)?,
                self.clock.clone(),
            ),
        })
    }

    /// A connection from the pool, for a request.
    pub fn session(&self) -> Result<PooledSession<'_>> {
        let waited =
            self.returned
                .wait_timeout_while(lock(&self.pool), REQUEST_PATIENCE, |(_, in_use)| {
                    *in_use >= POOL
                });
        let (mut pool, wait) = waited.unwrap_or_else(PoisonError::into_inner);
        if wait.timed_out() {
            return Err(Error::Busy);
        }
        pool.1 += 1;
        let mut pooled = PooledSession {
            catalogue: self,
            session: pool.0.pop(),
        };
        drop(pool);
        pooled.session.take_if(|session| session.is_broken());
        if pooled.session.is_none() {
            pooled.session = Some(self.connect(REQUEST_PATIENCE)?);
        }
        Ok(pooled)
    }
}

/// A session from the pool, which goes back when it is dropped.
pub struct PooledSession<'a> {
    catalogue: &'a Catalogue,
    session: Option<Session>,
}

impl Deref for PooledSession<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        self.session
            .as_ref()
            .expect("only dropping takes the session")
    }
}

impl DerefMut for PooledSession<'_> {
    fn deref_mut(&mut self) -> &mut Session {
        self.session
            .as_mut()
            .expect("only dropping takes the session")
    }
}

impl Drop for PooledSession<'_> {
    fn drop(&mut self) {
        let mut pool = lock(&self.catalogue.pool);
        pool.0.extend(self.session.take());
        pool.1 -= 1;
        self.catalogue.returned.notify_one();
    }
}

/// One connection to the catalogue. Every query is a method of it.
pub struct Session {
    connection: Box<dyn Connection>,
    clock: Clock,
    sync_lock: Option<SyncLock>,
    is_in_transaction: bool,
    /// They are written once, at the commit. PostgreSQL would keep every version of the row until then.
    unwritten_counters: Option<Counters>,
}

/// The one row that orders all writes.
#[derive(Clone, Copy, Default)]
pub struct Counters {
    /// Rises with every change.
    pub revision: Revision,
    /// The revision of the last change to a grant, or the last end of a login.
    pub grants: Revision,
    datestamp: Time,
    /// A writer may be about to commit datestamps from this time on. The table has 0 where none is.
    pending: Option<Time>,
}

impl Counters {
    fn in_row(row: &Row) -> Result<Self> {
        Ok(Self {
            revision: row.revision(0)?,
            grants: row.revision(1)?,
            datestamp: row.integer(2)?,
            pending: Some(row.integer(3)?).filter(|time| *time != 0),
        })
    }
}

impl Session {
    fn new(connection: impl Connection + 'static, clock: Clock) -> Self {
        Self {
            connection: Box::new(connection),
            clock,
            sync_lock: None,
            is_in_transaction: false,
            unwritten_counters: None,
        }
    }

    /// An empty catalogue in memory, for finding out what a sync of some packages would do.
    pub fn scratch(clock: Clock) -> Result<Self> {
        let mut session = Self::new(sqlite::Sqlite::in_memory()?, clock);
        session.apply_migrations()?;
        Ok(session)
    }

    /// Within a transaction, a failure may show only at a later statement, and at the commit at the latest.
    fn run(&mut self, sql: &str, values: &[Value]) -> Result<()> {
        if self.is_in_transaction {
            self.connection.queue(sql, values)
        } else {
            self.connection.run(sql, values).map(drop)
        }
    }

    /// Runs a statement, and returns how many rows it has changed.
    fn changed_rows(&mut self, sql: &str, values: &[Value]) -> Result<u64> {
        self.connection.run(sql, values)
    }

    fn rows(&mut self, sql: &str, values: &[Value]) -> Result<Vec<Row>> {
        self.connection.rows(sql, values)
    }

    fn row(&mut self, sql: &str, values: &[Value]) -> Result<Option<Row>> {
        Ok(self.rows(sql, values)?.pop())
    }

    fn integer(&mut self, sql: &str, values: &[Value]) -> Result<i64> {
        self.row(sql, values)?.unwrap_or(Row(Vec::new())).integer(0)
    }

    /// Rows that have the empty text in place of an ID are left out.
    fn work_ids(&mut self, sql: &str, values: &[Value]) -> Result<Vec<WorkId>> {
        Ok(self
            .texts(sql, values)?
            .iter()
            .filter_map(|text| WorkId::parse(text))
            .collect())
    }

    fn locations(&mut self, sql: &str, values: &[Value]) -> Result<Vec<PackageLocation>> {
        self.rows(sql, values)?
            .iter()
            .map(|row| row.location(0))
            .collect()
    }

    fn texts(&mut self, sql: &str, values: &[Value]) -> Result<Vec<String>> {
        self.rows(sql, values)?
            .iter()
            .map(|row| row.text(0).map(str::to_owned))
            .collect()
    }

    pub fn is_broken(&self) -> bool {
        // A panic has left the transaction open.
        self.is_in_transaction || self.connection.is_broken()
    }

    /// Takes the right to sync, until this session is dropped. False if another process has it.
    pub fn try_lock_sync(&mut self) -> Result<bool> {
        self.sync_lock = self.connection.try_lock_sync()?;
        Ok(self.sync_lock.is_some())
    }

    /// Shows that a server runs under these settings, until this session is dropped.
    pub fn announce_server(&mut self, settings: u32) -> Result<()> {
        self.connection.announce_server(settings)
    }

    pub fn has_server_other_than(&mut self, settings: u32) -> Result<bool> {
        Ok(self
            .connection
            .servers()?
            .iter()
            .any(|other| *other != settings))
    }

    fn transaction<T>(&mut self, act: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.is_in_transaction {
            act(self)
        } else {
            self.all_or_nothing(true, act)
        }
    }

    /// A transaction that any further ones within it join. Unless it `is_kept`, it is undone at its end.
    fn all_or_nothing<T, E: From<Error>>(
        &mut self,
        is_kept: bool,
        act: impl FnOnce(&mut Self) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let attempt = |session: &mut Self| {
            session
                .connection
                .script(session.connection.dialect().begin)?;
            let value = act(session)?;
            session.write_counters()?;
            session
                .connection
                .script(if is_kept { "COMMIT" } else { "ROLLBACK" })?;
            Ok(value)
        };
        self.is_in_transaction = true;
        let outcome = attempt(self);
        self.is_in_transaction = false;
        self.unwritten_counters = None;
        if outcome.is_err() {
            // The first error is the one to report, and may have ended the transaction already.
            let _ = self.connection.script("ROLLBACK");
        }
        outcome
    }

    /// A transaction that starts a new revision.
    fn write<T>(&mut self, act: impl FnOnce(&mut Self, &mut Counters) -> Result<T>) -> Result<T> {
        self.transaction(|session| {
            let mut counters = session.counters()?;
            counters.revision.advance();
            let value = act(session, &mut counters)?;
            session.unwritten_counters = Some(counters);
            Ok(value)
        })
    }

    fn write_counters(&mut self) -> Result<()> {
        let Some(counters) = self.unwritten_counters.take() else {
            return Ok(());
        };
        let Counters {
            revision,
            grants,
            datestamp,
            pending,
        } = counters;
        self.run(
            "UPDATE counters SET revision = $1, grants = $2, datestamp = $3, pending = $4",
            args![revision, grants, datestamp, pending.unwrap_or(0)],
        )
    }

    fn counters(&mut self) -> Result<Counters> {
        if let Some(counters) = self.unwritten_counters {
            return Ok(counters);
        }
        let row = self.row(
            "SELECT revision, grants, datestamp, pending FROM counters",
            &[],
        )?;
        Counters::in_row(&row.ok_or(Error::Lost("counters"))?)
    }

    pub fn note<T: serde::de::DeserializeOwned>(&mut self, name: &str) -> Result<Option<T>> {
        self.row("SELECT value FROM notes WHERE name = $1", args![name])?
            .map(|row| row.json(0))
            .transpose()
    }

    pub fn set_note(&mut self, name: &str, value: &impl serde::Serialize) -> Result<()> {
        self.run(
            "INSERT INTO notes VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
            args![name, &connection::json(value)?],
        )
        .map(drop)
    }

    /// Whether no server has ever run on this catalogue, so that nobody can have harvested it.
    pub fn is_unserved(&mut self) -> Result<bool> {
        Ok(self.note::<bool>(UNSERVED)?.is_some())
    }

    pub fn begin_serving(&mut self) -> Result<()> {
        self.transaction(|session| {
            session.run("DELETE FROM notes WHERE name = $1", args![UNSERVED])
        })?;
        Ok(())
    }

    fn format(&mut self) -> Result<usize> {
        let dialect = self.connection.dialect();
        let exists = self.integer(dialect.count_migration_tables, &[])? > 0;
        let found = if exists {
            self.integer("SELECT coalesce(max(version), 0) FROM migrations", &[])?
        } else {
            0
        };
        let known = dialect.migrations.len() as i64;
        if found > known {
            Err(Error::Newer { found, known })
        } else {
            Ok(found as usize)
        }
    }

    fn migrate(&mut self) -> Result<()> {
        let migrations = self.connection.dialect().migrations;
        let found = self.format()?;
        self.connection.make_ready()?;
        if found == migrations.len() {
            Ok(())
        } else {
            self.apply_migrations()
        }
    }

    /// Runs the scripts that lead from one format to another.
    fn create_tables(&mut self, formats: std::ops::Range<usize>) -> Result<()> {
        self.connection
            .script("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)")?;
        for format in formats {
            self.connection
                .script(self.connection.dialect().migrations[format])?;
            self.run("INSERT INTO migrations VALUES ($1)", args![format + 1])?;
        }
        Ok(())
    }

    fn apply_migrations(&mut self) -> Result<()> {
        let migrations = self.connection.dialect().migrations;
        self.transaction(|session| {
            // Another process may have got here first.
            let found = session.format()?;
            session.create_tables(found..migrations.len())?;
            session.upgrade_contents(found)?;
            if found == 0 {
                let now = session.now()?;
                session.run("INSERT INTO counters VALUES (0, 0, $1, 0)", args![now])?;
                session.set_note("created", &now)?;
                session.set_note(UNSERVED, &true)?;
                session.set_note("secret", &ticket::new_secret())?;
            }
            Ok(())
        })
    }
}
