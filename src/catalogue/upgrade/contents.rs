//! Fills the tables of a new format from what an earlier one stored. The earlier formats' JSON is fixed, so it can be searched.

use crate::catalogue::Session;
use crate::catalogue::error::Result;
use crate::catalogue::sql::connection::args;
use crate::work::WorkId;

impl Session {
    /// `found` is the format that the catalogue had. All tables of the current one are there already.
    pub fn upgrade_contents(&mut self, found: usize) -> Result<()> {
        if found == 1 {
            for id in self.ids_with_field("taken_down\":true")? {
                self.remember_block(&id, None)?;
            }
            self.plan_compaction()?;
        }
        if found == 2 {
            self.keep_former_ties()?;
            self.keep_former_takedowns()?;
        }
        Ok(())
    }

    fn ids_with_field(&mut self, start: &str) -> Result<Vec<WorkId>> {
        self.work_ids(
            "SELECT id FROM works WHERE entry LIKE $1",
            args![&format!("%\"{start}%")],
        )
    }

    /// A volume keeps the wholes that it had until both have been read again.
    fn keep_former_ties(&mut self) -> Result<()> {
        for id in self.ids_with_field("wholes\":")? {
            let Some(entry) = self.entry(&id)? else {
                continue;
            };
            for whole in &entry.facts.wholes {
                self.insert_former_tie(&whole.id, &id)?;
            }
        }
        Ok(())
    }

    fn keep_former_takedowns(&mut self) -> Result<()> {
        for field in ["blocked_wholes\":", "taken_down\":true"] {
            for id in self.ids_with_field(field)? {
                if let Some(entry) = self.entry(&id)? {
                    self.keep_takedown(&id, &entry.facts.blocked_wholes)?;
                }
            }
        }
        // Format 2 forgot the takedown of a volume whose package was absent. Its whole may still name it by its ID.
        for whole in self.ids_with_field("taken_down\":true")? {
            let packages = self.packages_of(&whole)?;
            for name in packages
                .iter()
                .flat_map(|package| package.summary.terms.volumes.iter().flatten())
            {
                let Some(volume) = WorkId::parse(name) else {
                    continue;
                };
                if self.entry(&volume)?.is_some() && !self.has_package(&volume)? {
                    self.keep_takedown(&volume, &[whole.clone()].into())?;
                }
            }
        }
        Ok(())
    }
}
