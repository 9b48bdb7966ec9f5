//! What SQLite and PostgreSQL have in common. Queries use `$1`, and only integers, text and blobs, never NULL.

use std::fs::File;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::archive::PackageLocation;
use crate::base::clock::Time;
use crate::base::digest::{NeverZero, StoredBits};
use crate::base::position::Position;
use crate::catalogue::error::{Error, Result};
use crate::catalogue::keys::Revision;
use crate::work::{FileIndex, WorkId};

/// An argument of a statement.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Integer(i64),
    Text(&'a str),
    Blob(&'a [u8]),
}

macro_rules! values {
    ($($kind:ty => |$it:ident| $value:expr,)*) => {$(
        impl<'a> From<$kind> for Value<'a> {
            fn from($it: $kind) -> Self { $value }
        }
    )*};
}

values! {
    i64 => |number| Value::Integer(number),
    u64 => |digest| Value::Integer(digest.cast_signed()),
    Revision => |revision| Value::Integer(revision.0),
    usize => |number| Value::Integer(number as i64),
    FileIndex => |index| index.position().into(),
    bool => |flag| Value::Integer(flag.into()),
    &'a str => |text| Value::Text(text),
    &'a String => |text| Value::Text(text),
    &'a PackageLocation => |location| Value::Text(location),
    &'a WorkId => |id| Value::Text(id),
    Option<&'a WorkId> => |id| Value::Text(id.map_or("", WorkId::as_str)),
    &'a [u8] => |bytes| Value::Blob(bytes),
}

impl<T: StoredBits> From<T> for Value<'_> {
    fn from(value: T) -> Self {
        value.bits().into()
    }
}

impl<T: NeverZero> From<Option<T>> for Value<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(0, T::bits).into()
    }
}

macro_rules! args {
    ($($value:expr),* $(,)?) => { &[$($crate::catalogue::sql::connection::Value::from($value)),*] };
}
pub(crate) use args;

/// One value of an answer.
pub enum Cell {
    Integer(i64),
    Text(String),
    Blob(Vec<u8>),
}

/// Asking for a column that is absent, or of another type, is an error.
pub struct Row(pub Vec<Cell>);

impl Row {
    pub fn integer(&self, column: usize) -> Result<i64> {
        match self.0.get(column) {
            Some(Cell::Integer(number)) => Ok(*number),
            _ => Err(Error::Column {
                column,
                expected: "integer",
            }),
        }
    }

    pub fn index(&self, column: usize) -> Result<usize> {
        self.integer(column)?.try_into().map_err(|_| Error::Column {
            column,
            expected: "index",
        })
    }

    pub fn file_index(&self, column: usize) -> Result<FileIndex> {
        self.index(column).map(FileIndex::at)
    }

    pub fn digest<D: From<u64>>(&self, column: usize) -> Result<D> {
        Ok(D::from(self.integer(column)?.cast_unsigned()))
    }

    /// `None` for 0.
    pub fn optional<T: NeverZero>(&self, column: usize) -> Result<Option<T>> {
        self.digest(column).map(T::from_stored)
    }

    pub fn location(&self, column: usize) -> Result<PackageLocation> {
        self.text(column).map(PackageLocation::new)
    }

    pub fn revision(&self, column: usize) -> Result<Revision> {
        self.integer(column).map(Revision)
    }

    pub fn text(&self, column: usize) -> Result<&str> {
        match self.0.get(column) {
            Some(Cell::Text(text)) => Ok(text),
            _ => Err(Error::Column {
                column,
                expected: "text",
            }),
        }
    }

    pub fn work_id(&self, column: usize) -> Result<WorkId> {
        WorkId::parse(self.text(column)?).ok_or(Error::Column {
            column,
            expected: "ID of a work",
        })
    }

    /// A word of a vocabulary.
    pub fn word<T>(&self, column: usize, by_word: fn(&str) -> Option<T>) -> Result<T> {
        by_word(self.text(column)?).ok_or(Error::Column {
            column,
            expected: "known word",
        })
    }

    pub fn take_blob(&mut self, column: usize) -> Result<Vec<u8>> {
        match self.0.get_mut(column) {
            Some(Cell::Blob(bytes)) => Ok(std::mem::take(bytes)),
            _ => Err(Error::Column {
                column,
                expected: "bytes",
            }),
        }
    }

    pub fn json<T: DeserializeOwned>(&self, column: usize) -> Result<T> {
        Ok(serde_json::from_str(self.text(column)?)?)
    }

    pub fn values(&self) -> Vec<Value<'_>> {
        let values = self.0.iter().map(|cell| match cell {
            Cell::Integer(number) => Value::Integer(*number),
            Cell::Text(text) => Value::Text(text),
            Cell::Blob(bytes) => Value::Blob(bytes),
        });
        values.collect()
    }
}

pub fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(value)?)
}

/// Digests as the value for [`Dialect::is_listed`].
pub fn list(digests: impl IntoIterator<Item = impl StoredBits>) -> String {
    digests
        .into_iter()
        .map(|digest| digest.bits().cast_signed().to_string())
        .collect::<Vec<_>>()
        .join(",")
}

/// The statements that differ between the two.
pub struct Dialect {
    /// Never edit one that was released; add another.
    pub migrations: &'static [&'static str],
    pub count_migration_tables: &'static str,
    /// Begins a transaction that excludes all other writers.
    pub begin: &'static str,
    /// Begins a transaction that only reads, and sees one state throughout.
    pub begin_snapshot: &'static str,
    /// The database's own time, where several machines share it.
    pub now: Option<&'static str>,
    /// The counters, the latest time that was kept, and the clock's, in one round trip.
    pub counters_and_times: Option<&'static str>,
    /// Follows a column: it is among the integers that `$1` lists with commas.
    pub is_listed: &'static str,
}

/// Held by the one process that is scanning the archive.
pub enum SyncLock {
    /// Released when the file is closed.
    File(#[expect(dead_code, reason = "held for its lock")] File),
    /// Released when the connection is closed.
    Connection,
}

/// The little that differs between SQLite and PostgreSQL.
pub trait Connection: Send {
    fn dialect(&self) -> &'static Dialect;
    /// Called once at opening, when the catalogue is known not to be a newer version's.
    fn make_ready(&mut self) -> Result<()> {
        Ok(())
    }
    fn script(&mut self, sql: &str) -> Result<()>;
    /// Returns the number of rows changed.
    fn run(&mut self, sql: &str, values: &[Value]) -> Result<u64>;
    fn rows(&mut self, sql: &str, values: &[Value]) -> Result<Vec<Row>>;
    /// For answers of any size. It must run within a transaction.
    fn each_row(&mut self, sql: &str, take: &mut dyn FnMut(Row) -> Result<()>) -> Result<()>;
    /// Rewrites the stored works and records without their free space, all or nothing.
    fn give_back_room(&mut self) -> Result<()>;
    /// The latest time that was kept, or 0.
    fn latest_time(&mut self) -> Result<Time>;
    /// Keeps a time unless a later one is kept. It must not wait for a writer, since requests wait for it.
    fn keep_time(&mut self, time: Time) -> Result<()>;
    /// Shows, for as long as this connection lasts, that a server runs under settings with this digest.
    fn announce_server(&mut self, settings: u32) -> Result<()>;
    /// The digests of the servers that are running.
    fn servers(&mut self) -> Result<Vec<u32>>;
    /// `None` if another process is syncing.
    fn try_lock_sync(&mut self) -> Result<Option<SyncLock>>;
    /// For a statement within a transaction whose count of rows nobody needs. It may be sent with the next other
    /// statement, which then reports its failure.
    fn queue(&mut self, sql: &str, values: &[Value]) -> Result<()> {
        self.run(sql, values).map(drop)
    }

    fn is_broken(&self) -> bool;
}

#[cfg(test)]
mod tests {
    use crate::base::clock::Clock;
    use crate::catalogue::Session;

    #[test]
    fn a_wrong_column_is_an_error() {
        let mut session = Session::scratch(Clock::system()).unwrap();
        let row = session.row("SELECT 7, 'a'", &[]).unwrap().unwrap();
        assert_eq!((row.integer(0).unwrap(), row.text(1).unwrap()), (7, "a"));
        assert!(row.text(0).is_err() && row.integer(1).is_err() && row.integer(2).is_err());
        assert!(
            session.row("SELECT NULL", &[]).is_err()
                && session.integer("SELECT 1 WHERE 0", &[]).is_err()
        );
    }
}
