//! Copies a catalogue whole, from SQLite into PostgreSQL.

use super::Session;
use super::error::{Error, Result};
use super::sql::args;

const TABLES: &[&str] = &[
    "counters",
    "notes",
    "packages",
    "contents",
    "incidents",
    "dirty",
    "works",
    "records",
    "pointers",
    "words",
    "grants",
    "journal",
    "block_marks",
    "ties",
    "listed_files",
    "folders",
    "vitals",
];

impl Session {
    /// Fills this catalogue, which must be unused, in one transaction. Returns the number of works.
    pub fn copy_from(&mut self, from: &mut Session) -> Result<usize> {
        // The source's transaction keeps writers out meanwhile, and changes nothing.
        from.transaction(|from| {
            self.transaction(|to| {
                if to.integer("SELECT (SELECT count(*) FROM works) + (SELECT count(*) FROM packages)", &[])? > 0 {
                    return Err(Error::InUse);
                }
                TABLES.iter().try_for_each(|table| to.copy_table(from, table))?;
                Ok(to.integer("SELECT count(*) FROM works", &[])? as usize)
            })
        })
    }

    fn copy_table(&mut self, from: &mut Session, table: &str) -> Result<()> {
        self.run(&format!("DELETE FROM {table}"), &[])?;
        let mut next = Some(i64::MIN);
        while let Some(first) = next {
            let rows = from.rows(
                &format!("SELECT rowid, * FROM {table} WHERE rowid >= $1 ORDER BY rowid LIMIT 200"),
                args![first],
            )?;
            next = rows.last().map(|row| row.integer(0)).transpose()?.and_then(|last| last.checked_add(1));
            for row in &rows {
                let values = &row.values()[1..];
                let places: Vec<_> = (1..=values.len()).map(|position| format!("${position}")).collect();
                self.run(&format!("INSERT INTO {table} VALUES ({})", places.join(", ")), values)?;
            }
        }
        Ok(())
    }
}
