//! What SQLite and PostgreSQL have in common. Queries use `$1`, and only integers, text and blobs, never NULL.

use std::fs::File;

use serde::Serialize;
use serde::de::DeserializeOwned;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the catalogue at {place} cannot be used: {cause}. {remedy}")]
    Database { place: String, cause: String, remedy: &'static str },
    #[error(
        "the catalogue has format {found}, but this version of metsgate knows only up to {known}. It was left untouched; run the newer version."
    )]
    Newer { found: i64, known: i64 },
    #[error("the catalogue holds a damaged entry: {0}. Restore it from a backup.")]
    Damaged(#[from] serde_json::Error),
    #[error("{0}")]
    Refused(String),
}

pub type Result<T> = std::result::Result<T, Error>;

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
    usize => |number| Value::Integer(number as i64),
    bool => |flag| Value::Integer(flag.into()),
    &'a str => |text| Value::Text(text),
    &'a String => |text| Value::Text(text),
    &'a [u8] => |bytes| Value::Blob(bytes),
}

macro_rules! args {
    ($($value:expr),* $(,)?) => { &[$($crate::catalogue::sql::Value::from($value)),*] };
}
pub(super) use args;

pub enum Cell {
    Integer(i64),
    Text(String),
    Blob(Vec<u8>),
}

pub struct Row(pub Vec<Cell>);

impl Row {
    pub fn integer(&self, column: usize) -> i64 {
        if let Some(Cell::Integer(number)) = self.0.get(column) { *number } else { 0 }
    }

    pub fn digest(&self, column: usize) -> u64 {
        self.integer(column).cast_unsigned()
    }

    pub fn text(&self, column: usize) -> &str {
        if let Some(Cell::Text(text)) = self.0.get(column) { text } else { "" }
    }

    pub fn take_blob(&mut self, column: usize) -> Vec<u8> {
        if let Some(Cell::Blob(bytes)) = self.0.get_mut(column) { std::mem::take(bytes) } else { Vec::new() }
    }

    pub fn json<T: DeserializeOwned>(&self, column: usize) -> Result<T> {
        Ok(serde_json::from_str(self.text(column))?)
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
pub fn list(digests: impl IntoIterator<Item = u64>) -> String {
    digests.into_iter().map(|digest| digest.cast_signed().to_string()).collect::<Vec<_>>().join(",")
}

/// The statements that differ between the two.
pub struct Dialect {
    /// Never edit one that was released; add another.
    pub migrations: &'static [&'static str],
    pub count_migration_tables: &'static str,
    /// Begins a transaction that excludes all other writers.
    pub begin: &'static str,
    /// The database's own time, where several machines share it.
    pub now: Option<&'static str>,
    /// Follows a column: it is among the integers that `$1` lists with commas.
    pub is_listed: &'static str,
}

pub enum SyncLock {
    /// Released when the file is closed.
    File(#[expect(dead_code, reason = "held for its lock")] File),
    /// Released when the connection is closed.
    Connection,
}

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
    /// `None` if another process is syncing.
    fn try_lock_sync(&mut self) -> Result<Option<SyncLock>>;
    fn is_broken(&self) -> bool;
}
