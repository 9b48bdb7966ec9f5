//! Compresses what format 1 stored plain, and gives the room back. It goes in small transactions, and readers take
//! both forms, so the catalogue is whole and in use at every point.

use serde::{Deserialize, Serialize};

use crate::base::parallel;
use crate::catalogue::Session;
use crate::catalogue::compressed::{Compressed, is_compressed};
use crate::catalogue::error::Result;
use crate::catalogue::sql::connection::args;

/// The note that says how far it has got. It is deleted at the end.
const NOTE: &str = "compaction";
const BATCH: usize = 64;

struct Table {
    name: &'static str,
    key: &'static str,
    value: &'static str,
}

const TABLES: &[Table] = &[
    Table {
        name: "contents",
        key: "content",
        value: "work",
    },
    Table {
        name: "records",
        key: "slot",
        value: "body",
    },
];

/// How far the compaction has got.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Compaction {
    /// An index into `TABLES`, or one past its end when only the room is left to give back.
    table: usize,
    next_key: i64,
    /// In rows.
    pub done: usize,
    pub total: usize,
}

impl Session {
    pub fn plan_compaction(&mut self) -> Result<()> {
        let total = self.integer(
            "SELECT (SELECT count(*) FROM contents) + (SELECT count(*) FROM records)",
            &[],
        )?;
        self.set_note(
            NOTE,
            &Compaction {
                table: 0,
                next_key: i64::MIN,
                done: 0,
                total: total as usize,
            },
        )
    }

    /// Takes one step. `None` if there was nothing left to do.
    pub fn compact_further(&mut self) -> Result<Option<Compaction>> {
        let Some(state) = self.note::<Compaction>(NOTE)? else {
            return Ok(None);
        };
        let Some(table) = TABLES.get(state.table) else {
            self.connection.give_back_room()?;
            self.run("DELETE FROM notes WHERE name = $1", args![NOTE])?;
            return Ok(Some(Compaction {
                done: state.total,
                ..state
            }));
        };
        self.transaction(|session| {
            let state = session.compress_batch(table, state)?;
            session.set_note(NOTE, &state)?;
            Ok(Some(state))
        })
    }

    fn compress_batch(
        &mut self,
        Table { name, key, value }: &Table,
        state: Compaction,
    ) -> Result<Compaction> {
        let select = format!(
            "SELECT {key}, {value} FROM {name} WHERE {key} >= $1 ORDER BY {key} LIMIT {BATCH}"
        );
        let rows = self.rows(&select, args![state.next_key])?;
        let rows = rows
            .into_iter()
            .map(|mut row| Ok((row.integer(0)?, row.take_blob(1)?)))
            .collect::<Result<Vec<_>>>()?;
        let plain: Vec<_> = rows
            .iter()
            .filter(|(_, stored)| !is_compressed(stored))
            .collect();
        let compressed = parallel::map(&plain, parallel::cores(), |(key, bytes)| {
            (*key, Compressed::by_zlib(bytes))
        });
        let update = format!("UPDATE {name} SET {value} = $1 WHERE {key} = $2");
        for (key, bytes) in compressed {
            self.run(&update, args![bytes.as_bytes(), key])?;
        }
        let done = (state.done + rows.len()).min(state.total);
        Ok(match rows.last().and_then(|(key, _)| key.checked_add(1)) {
            Some(next_key) => Compaction {
                next_key,
                done,
                ..state
            },
            None => Compaction {
                table: state.table + 1,
                next_key: i64::MIN,
                done,
                ..state
            },
        })
    }
}
