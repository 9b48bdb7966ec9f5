//! The catalogue in a file.

use std::fs::{self, File, TryLockError};
use std::io;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::types::ValueRef;
use rusqlite::{Params, params_from_iter};

use super::connection::{Cell, Connection, Dialect, Row, SyncLock, Value};
use crate::base::clock::Time;
use crate::catalogue::error::{Cause, Error, Result};

const DIALECT: Dialect = Dialect {
    migrations: &[
        include_str!("../migrations/sqlite-1.sql"),
        include_str!("../migrations/common-2.sql"),
        include_str!("../migrations/common-3.sql"),
    ],
    count_migration_tables: "SELECT count(*) FROM sqlite_master WHERE name = 'migrations'",
    begin: "BEGIN IMMEDIATE",
    begin_snapshot: "BEGIN",
    now: None,
    counters_and_times: None,
    is_listed: "IN (SELECT value FROM json_each('[' || $1 || ']'))",
};

const IN_MEMORY: &str = ":memory:";
/// The folder with a file for each digest of settings. A running server holds a lock on its own.
const SERVERS: &str = "servers";

/// A connection to SQLite.
pub struct Sqlite {
    connection: rusqlite::Connection,
    path: PathBuf,
    /// The locked file by which a server shows itself.
    announcement: Option<File>,
}

fn failure(path: &Path, cause: impl Into<Cause>) -> Error {
    let remedy = "Check that state.dir is writable and has free space; restore a damaged file from a backup.";
    Error::Database {
        place: path.display().to_string(),
        source: cause.into(),
        remedy,
    }
}

impl Sqlite {
    pub fn open(path: &Path) -> Result<Self> {
        let open = || -> std::result::Result<_, Cause> {
            if !path.exists() {
                fs::create_dir_all(path.parent().unwrap_or(path))?;
                // It holds the key that signs tickets, and the descriptions of blocked works.
                File::options()
                    .create(true)
                    .append(true)
                    .mode(0o600)
                    .open(path)?;
            }
            let connection = rusqlite::Connection::open(path)?;
            connection.busy_timeout(Duration::from_secs(30))?;
            connection.set_prepared_statement_cache_capacity(64);
            connection.execute_batch(
                "PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864; PRAGMA wal_autocheckpoint = 2000",
            )?;
            Ok(connection)
        };
        Ok(Self {
            connection: open().map_err(|cause| failure(path, cause))?,
            path: path.into(),
            announcement: None,
        })
    }

    pub fn open_to_read(path: &Path) -> Result<Self> {
        let connection =
            rusqlite::Connection::open_with_flags(path, rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY);
        Ok(Self {
            connection: connection.map_err(|cause| failure(path, cause))?,
            path: path.into(),
            announcement: None,
        })
    }

    pub fn in_memory() -> Result<Self> {
        let path = PathBuf::from(IN_MEMORY);
        Ok(Self {
            connection: rusqlite::Connection::open_in_memory()
                .map_err(|cause| failure(&path, cause))?,
            path,
            announcement: None,
        })
    }

    fn clock_file(&self) -> Option<PathBuf> {
        (self.path != Path::new(IN_MEMORY)).then(|| self.path.with_file_name("clock"))
    }

    fn with<T>(
        &self,
        sql: &str,
        act: impl FnOnce(&mut rusqlite::Statement) -> rusqlite::Result<T>,
    ) -> Result<T> {
        // To SQLite `$2` is a name, and `?2` a position.
        let statement = self.connection.prepare_cached(&sql.replace('$', "?"));
        statement
            .and_then(|mut statement| act(&mut statement))
            .map_err(|cause| failure(&self.path, cause))
    }
}

fn time_in(file: &File) -> Time {
    let mut bytes = [0; size_of::<Time>()];
    file.read_exact_at(&mut bytes, 0)
        .map_or(0, |()| Time::from_le_bytes(bytes))
}

fn bound(values: &[Value]) -> impl Params {
    params_from_iter(values.iter().map(|value| match *value {
        Value::Integer(number) => ValueRef::Integer(number),
        Value::Text(text) => ValueRef::Text(text.as_bytes()),
        Value::Blob(bytes) => ValueRef::Blob(bytes),
    }))
}

fn cell(row: &rusqlite::Row, column: usize) -> rusqlite::Result<Cell> {
    match row.get_ref(column)? {
        ValueRef::Integer(number) => Ok(Cell::Integer(number)),
        ValueRef::Text(text) => {
            // The strict check is several times as fast as the lossy one.
            Ok(Cell::Text(str::from_utf8(text).map_or_else(
                |_| String::from_utf8_lossy(text).into(),
                str::to_owned,
            )))
        }
        ValueRef::Blob(bytes) => Ok(Cell::Blob(bytes.into())),
        other => Err(rusqlite::Error::InvalidColumnType(
            column,
            String::new(),
            other.data_type(),
        )),
    }
}

fn convert(row: &rusqlite::Row) -> rusqlite::Result<Row> {
    (0..row.as_ref().column_count())
        .map(|column| cell(row, column))
        .collect::<rusqlite::Result<_>>()
        .map(Row)
}

impl Connection for Sqlite {
    fn dialect(&self) -> &'static Dialect {
        &DIALECT
    }

    /// A new file, or one restored from a backup, has no write-ahead log yet.
    fn make_ready(&mut self) -> Result<()> {
        // Two processes may start at once, and SQLite does not wait for the lock that this needs.
        let guard = File::create(self.path.with_file_name("setup.lock"))
            .and_then(|file| file.lock().map(|()| file));
        let _guard = guard.map_err(|cause| failure(&self.path, cause))?;
        self.script("PRAGMA page_size = 16384; PRAGMA journal_mode = WAL")
    }

    fn script(&mut self, sql: &str) -> Result<()> {
        self.connection
            .execute_batch(sql)
            .map_err(|cause| failure(&self.path, cause))
    }

    fn run(&mut self, sql: &str, values: &[Value]) -> Result<u64> {
        self.with(
            sql,
            |statement| Ok(statement.execute(bound(values))? as u64),
        )
    }

    fn rows(&mut self, sql: &str, values: &[Value]) -> Result<Vec<Row>> {
        self.with(sql, |statement| {
            statement.query_map(bound(values), convert)?.collect()
        })
    }

    fn each_row(&mut self, sql: &str, take: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        self.with(sql, |statement| {
            let mut rows = statement.query_map([], convert)?;
            Ok(rows.try_for_each(|row| take(row.map_err(|cause| failure(&self.path, cause))?)))
        })?
    }

    fn give_back_room(&mut self) -> Result<()> {
        self.script("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)")
    }

    /// SQLite has one lock for all writes, so the time lies in a file beside it. One that is lost or cannot be written
    /// stops nothing: the last datestamp is a floor too.
    fn latest_time(&mut self) -> Result<Time> {
        Ok(self
            .clock_file()
            .and_then(|path| File::open(path).ok())
            .as_ref()
            .map_or(0, time_in))
    }

    fn keep_time(&mut self, time: Time) -> Result<()> {
        let keep = |path| -> io::Result<()> {
            let file = File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(path)?;
            file.lock()?;
            file.write_all_at(&time.max(time_in(&file)).to_le_bytes(), 0)
        };
        if let Some(Err(error)) = self.clock_file().map(keep) {
            tracing::debug!("the time cannot be kept: {error}");
        }
        Ok(())
    }

    /// Nothing depends on it but a warning to `sync`, so a full disk must not stop the server here.
    fn announce_server(&mut self, settings: u32) -> Result<()> {
        let folder = self.path.with_file_name(SERVERS);
        let file = fs::create_dir_all(&folder)
            .and_then(|()| File::create(folder.join(settings.to_string())));
        self.announcement = file.and_then(|file| file.lock_shared().map(|()| file)).ok();
        Ok(())
    }

    fn servers(&mut self) -> Result<Vec<u32>> {
        let is_held = |path| {
            File::open(path)
                .is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)))
        };
        let entries = fs::read_dir(self.path.with_file_name(SERVERS))
            .into_iter()
            .flatten()
            .flatten();
        Ok(entries
            .filter(|entry| is_held(entry.path()))
            .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
            .collect())
    }

    fn try_lock_sync(&mut self) -> Result<Option<SyncLock>> {
        let path = self.path.with_file_name("sync.lock");
        let file = File::create(&path).map_err(|cause| failure(&path, cause))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(SyncLock::File(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(failure(&path, cause)),
        }
    }

    fn is_broken(&self) -> bool {
        !self.connection.is_autocommit()
    }
}
