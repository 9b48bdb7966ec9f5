//! The catalogue that replicas share.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use futures_util::{FutureExt, future};
use tokio_postgres::config::SslMode;
use tokio_postgres::tls::MakeTlsConnect;
use tokio_postgres::types::{ToSql, Type};
use tokio_postgres::{Client, Config, NoTls, Socket, Statement};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::connection::{Cell, Connection, Dialect, Row, SyncLock, Value};
use super::postgres_hosts;
use super::postgres_runtime::ConnectionRuntime;
use super::postgres_tls::{self, Security, Transport};
use crate::base::clock::Time;
use crate::base::{hash, network};
use crate::catalogue::error::{Cause, Error, Result};

const DIALECT: Dialect = Dialect {
    migrations: &[
        include_str!("../migrations/postgres-1.sql"),
        concat!(
            include_str!("../migrations/common-2.sql"),
            include_str!("../migrations/postgres-2.sql")
        ),
        include_str!("../migrations/common-3.sql"),
    ],
    count_migration_tables: "SELECT count(*) FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'migrations'",
    begin: "BEGIN; SELECT pg_advisory_xact_lock(hashtext('metsgate write'), hashtext(current_schema()))",
    begin_snapshot: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
    now: Some("SELECT floor(extract(epoch FROM clock_timestamp()))::bigint"),
    counters_and_times: Some(
        "SELECT revision, grants, datestamp, pending, latest, floor(extract(epoch FROM clock_timestamp()))::bigint
        FROM counters, clock",
    ),
    is_listed: "= ANY (string_to_array($1, ',')::bigint[])",
};

/// The server must notice a dead replica, or that replica's locks would stay.
const SESSION: &str =
    "SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
    SET idle_in_transaction_session_timeout = '60s'; SET client_min_messages = warning";

/// The first key of the advisory locks by which servers show themselves. The second is the digest of their settings.
const SERVER_LOCKS: &str = "hashtext('metsgate serve ' || current_schema())";
const REWRITE_PATIENCE: Duration = Duration::from_secs(3600);
const SILENT: &str = "it does not answer";
/// So many statements are sent together at most, which bounds their memory and the wait for their answers.
const MOST_QUEUED: usize = 100;

/// A statement that has not been sent yet.
struct QueuedStatement {
    statement: Statement,
    values: Vec<Box<dyn ToSql + Send + Sync>>,
}

/// A connection to PostgreSQL.
pub struct Postgres {
    client: Client,
    runtime: ConnectionRuntime,
    queued: Vec<QueuedStatement>,
    statements: HashMap<String, Statement>,
    /// The URL without its password.
    place: String,
    patience: Duration,
    timed_out: bool,
}

fn failure(place: &str, source: Cause) -> Error {
    let remedy = match network::explain(&*source).contains("peer certificate") {
        true => {
            "Name the server's authority with sslrootcert=FILE in state.database_url, and use a host name that its certificate has."
        }
        false => "Check that PostgreSQL is running and that state.database_url is right.",
    };
    Error::Database {
        place: place.into(),
        source,
        remedy,
    }
}

/// Sends the queued statements and then the request, all before it awaits an answer. The first failure is returned.
async fn after_queued<T>(
    client: &Client,
    queued: Vec<QueuedStatement>,
    request: impl Future<Output = std::result::Result<T, tokio_postgres::Error>>,
) -> std::result::Result<T, tokio_postgres::Error> {
    let mut answers = Vec::new();
    for QueuedStatement { statement, values } in queued {
        let execution = async move { client.execute_raw(&statement, values).await };
        let mut answer = Box::pin(future::maybe_done(execution));
        // A statement is sent when it is first polled, so this keeps their order.
        answer.as_mut().now_or_never();
        answers.push(answer);
    }
    let all_answered = future::join_all(answers.iter_mut());
    // The request is sent even after a failure, since it may be the ROLLBACK.
    let (_, outcome) = future::join(all_answered, request).await;
    for answer in &mut answers {
        answer.as_mut().take_output().transpose()?;
    }
    outcome
}

fn start<T>(config: &mut Config, tls: T) -> std::result::Result<(Client, ConnectionRuntime), Cause>
where
    T: MakeTlsConnect<Socket, Stream: Send + 'static>,
{
    let runtime = ConnectionRuntime::new()?;
    let connecting = config.application_name("metsgate").connect(tls);
    let (client, driver) = runtime
        .wait(Duration::from_secs(3), connecting)
        .ok_or(SILENT)??;
    runtime.drive(driver);
    Ok((client, runtime))
}

/// Of several failures the first is told. A server that is silent is not waited for twice.
fn start_on_host(
    config: &mut Config,
    security: &Security,
) -> std::result::Result<(Client, ConnectionRuntime), Cause> {
    let mut first_failure = None;
    for transport in security.transports {
        let started = match transport {
            Transport::Plain => start(config.ssl_mode(SslMode::Disable), NoTls),
            Transport::Tls => start(
                config.ssl_mode(SslMode::Require),
                MakeRustlsConnect::new(security.tls()?),
            ),
        };
        match started {
            Err(cause) if cause.is::<tokio_postgres::Error>() => {
                first_failure.get_or_insert(cause);
            }
            outcome => return outcome,
        }
    }
    Err(first_failure.unwrap_or_else(|| SILENT.into()))
}

/// Each host of the URL gets a deadline of its own. The one that answered last is tried first.
fn start_as_asked(url: &str) -> std::result::Result<(Client, ConnectionRuntime), Cause> {
    static LAST_GOOD: AtomicUsize = AtomicUsize::new(0);
    let (url, security) = postgres_tls::split(url)?;
    let mut hosts = postgres_hosts::one_by_one(url.parse()?);
    let first = LAST_GOOD.load(Ordering::Relaxed);
    let mut first_failure = None;
    for step in 0..hosts.len() {
        let position = (first + step) % hosts.len();
        match start_on_host(&mut hosts[position], &security) {
            Ok(started) => {
                LAST_GOOD.store(position, Ordering::Relaxed);
                return Ok(started);
            }
            Err(cause) => drop(first_failure.get_or_insert(cause)),
        }
    }
    Err(first_failure.unwrap_or_else(|| SILENT.into()))
}

impl Postgres {
    pub fn connect(url: &str, patience: Duration) -> Result<Self> {
        let bare = url.split('?').next().unwrap_or_default();
        let place = format!(
            "postgres://{}",
            bare.rsplit_once('@')
                .or(bare.split_once("://"))
                .map_or("", |(_, rest)| rest)
        );
        let fail = |cause: Cause| failure(&place, cause);
        let (client, runtime) = start_as_asked(url).map_err(fail)?;
        let mut connection = Self {
            client,
            runtime,
            queued: Vec::new(),
            statements: HashMap::new(),
            place,
            patience,
            timed_out: false,
        };
        connection.script(SESSION)?;
        Ok(connection)
    }

    fn ask<T>(
        &mut self,
        request: impl AsyncFnOnce(&Client) -> std::result::Result<T, tokio_postgres::Error>,
    ) -> Result<T> {
        let queued = std::mem::take(&mut self.queued);
        let all = after_queued(&self.client, queued, request(&self.client));
        let answer = self.runtime.wait(self.patience, all);
        self.settle(answer)
    }

    fn settle<T>(&mut self, answer: Option<std::result::Result<T, Cause>>) -> Result<T> {
        self.timed_out |= answer.is_none();
        answer
            .unwrap_or_else(|| Err(SILENT.into()))
            .map_err(|cause| failure(&self.place, cause))
    }

    fn prepare(&mut self, sql: &str, values: &[Value]) -> Result<Statement> {
        if let Some(statement) = self.statements.get(sql) {
            return Ok(statement.clone());
        }
        let kind = |value: &Value| match value {
            Value::Integer(_) => Type::INT8,
            Value::Text(_) => Type::TEXT,
            Value::Blob(_) => Type::BYTEA,
        };
        let kinds: Vec<_> = values.iter().map(kind).collect();
        let statement = self.ask(async |client| client.prepare_typed(sql, &kinds).await)?;
        self.statements.insert(sql.into(), statement.clone());
        Ok(statement)
    }
}

fn owned(value: &Value) -> Box<dyn ToSql + Send + Sync> {
    match *value {
        Value::Integer(number) => Box::new(number),
        Value::Text(text) => Box::new(text.to_owned()),
        Value::Blob(bytes) => Box::new(bytes.to_vec()),
    }
}

fn parameters<'a>(values: &'a [Value]) -> Vec<&'a (dyn ToSql + Sync)> {
    let each = values.iter().map(|value| -> &(dyn ToSql + Sync) {
        match value {
            Value::Integer(number) => number,
            Value::Text(text) => text,
            Value::Blob(bytes) => bytes,
        }
    });
    each.collect()
}

fn convert(row: &tokio_postgres::Row) -> std::result::Result<Row, tokio_postgres::Error> {
    let cells = row
        .columns()
        .iter()
        .enumerate()
        .map(|(at, column)| match *column.type_() {
            Type::INT8 => row.try_get(at).map(Cell::Integer),
            Type::BOOL => row.try_get(at).map(|flag: bool| Cell::Integer(flag.into())),
            Type::BYTEA => row.try_get(at).map(Cell::Blob),
            _ => row.try_get(at).map(Cell::Text),
        });
    cells.collect::<std::result::Result<_, _>>().map(Row)
}

impl Connection for Postgres {
    fn dialect(&self) -> &'static Dialect {
        &DIALECT
    }

    fn script(&mut self, sql: &str) -> Result<()> {
        self.ask(async |client| client.batch_execute(sql).await)
    }

    fn run(&mut self, sql: &str, values: &[Value]) -> Result<u64> {
        let statement = self.prepare(sql, values)?;
        self.ask(async |client| client.execute(&statement, &parameters(values)).await)
    }

    fn queue(&mut self, sql: &str, values: &[Value]) -> Result<()> {
        if self.queued.len() >= MOST_QUEUED {
            return self.run(sql, values).map(drop);
        }
        let statement = self.prepare(sql, values)?;
        let values = values.iter().map(owned).collect();
        self.queued.push(QueuedStatement { statement, values });
        Ok(())
    }

    fn rows(&mut self, sql: &str, values: &[Value]) -> Result<Vec<Row>> {
        let statement = self.prepare(sql, values)?;
        self.ask(async |client| {
            let rows = client.query(&statement, &parameters(values)).await?;
            rows.iter().map(convert).collect()
        })
    }

    fn each_row(&mut self, sql: &str, take: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        // A prepared FETCH remembers its cursor's columns, so each query has a cursor of its own name.
        let cursor = format!("rows_{:x}", hash::short(&[sql.as_bytes()]));
        self.script(&format!("DECLARE {cursor} CURSOR FOR {sql}"))?;
        loop {
            let rows = self.rows(&format!("FETCH 200 FROM {cursor}"), &[])?;
            if rows.is_empty() {
                return self.script(&format!("CLOSE {cursor}"));
            }
            for row in rows {
                take(row)?;
            }
        }
    }

    fn give_back_room(&mut self) -> Result<()> {
        let answer = self.runtime.wait(
            REWRITE_PATIENCE,
            self.client.batch_execute("VACUUM FULL contents, records"),
        );
        self.settle(answer)
    }

    fn latest_time(&mut self) -> Result<Time> {
        self.rows("SELECT latest FROM clock", &[])?
            .first()
            .ok_or(Error::Lost("clock"))?
            .integer(0)
    }

    fn keep_time(&mut self, time: Time) -> Result<()> {
        self.run(
            "UPDATE clock SET latest = $1 WHERE latest < $1",
            &[time.into()],
        )
        .map(drop)
    }

    fn announce_server(&mut self, settings: u32) -> Result<()> {
        let sql = format!("SELECT pg_try_advisory_lock_shared({SERVER_LOCKS}, $1::integer)");
        self.rows(&sql, &[i64::from(settings.cast_signed()).into()])
            .map(drop)
    }

    fn servers(&mut self) -> Result<Vec<u32>> {
        let sql = format!(
            "SELECT objid::bigint FROM pg_locks WHERE locktype = 'advisory' AND objsubid = 2 AND classid = {SERVER_LOCKS}::oid \
             AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
        );
        self.rows(&sql, &[])?
            .iter()
            .map(|row| Ok(row.integer(0)? as u32))
            .collect()
    }

    fn try_lock_sync(&mut self) -> Result<Option<SyncLock>> {
        let rows = self.rows(
            "SELECT pg_try_advisory_lock(hashtext('metsgate sync'), hashtext(current_schema()))",
            &[],
        )?;
        let is_taken = rows.first().map(|row| row.integer(0)).transpose()? == Some(1);
        Ok(is_taken.then_some(SyncLock::Connection))
    }

    fn is_broken(&self) -> bool {
        self.runtime.catch_up();
        self.timed_out || self.client.is_closed()
    }
}
