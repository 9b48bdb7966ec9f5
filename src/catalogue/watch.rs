//! What a rescan looks at in place of all files.

use std::collections::HashMap;

use super::Session;
use super::error::Result;
use super::keys::StampsDigest;
use super::sql::connection::{args, json};
use crate::archive::{FolderState, PackageLocation, Source};
use crate::base::limits;

const PAGE: usize = 5000;

/// The files of a package that can change its rule or its records, as they were when it was read.
#[derive(Clone, Default)]
pub struct MetadataStamps {
    /// From the folder that the package lies in.
    pub files: Vec<String>,
    /// It is `None` if the package must be looked at in full.
    pub digest: Option<StampsDigest>,
}

impl Session {
    pub(super) fn insert_stamps(
        &mut self,
        location: &PackageLocation,
        MetadataStamps { files, digest }: &MetadataStamps,
    ) -> Result<()> {
        self.run(
            "INSERT INTO vitals VALUES ($1, $2, $3)",
            args![location, &json(files)?, *digest],
        )
        .map(drop)
    }

    /// Hands out the path and the metadata stamps of each package in a source, a page at a time.
    pub fn each_package_stamps(
        &mut self,
        source: &Source,
        mut take: impl FnMut(&[(&str, MetadataStamps)]),
    ) -> Result<()> {
        let root = source.location("");
        // Sorted by bytes, the locations below a folder stand together, and `0` follows `/`.
        let mut after = format!("{root}/");
        let end = format!("{root}0");
        let select = "SELECT location, files, digest FROM vitals";
        let next = format!(
            "{select} WHERE location > $1 AND location < $2 ORDER BY location LIMIT {PAGE}"
        );
        let mut rows = self.rows(&format!("{select} WHERE location = $1"), args![&root])?;
        loop {
            let page = rows.iter().map(|row| {
                Ok((
                    source.path_of(row.text(0)?),
                    MetadataStamps {
                        files: row.json(1)?,
                        digest: row.optional(2)?,
                    },
                ))
            });
            take(&page.collect::<Result<Vec<_>>>()?);
            rows = self.rows(&next, args![&after, &end])?;
            let Some(last) = rows.last() else {
                return Ok(());
            };
            after = last.text(0)?.into();
        }
    }

    /// By path.
    pub fn folders(&mut self, source: &str) -> Result<HashMap<String, FolderState>> {
        let sql = format!(
            "SELECT path, stamp, is_package, loose FROM folders WHERE source = $1 AND path >= $2 ORDER BY path LIMIT {PAGE}"
        );
        let mut all = HashMap::new();
        let mut from = String::new();
        loop {
            let rows = self.rows(&sql, args![source, &from])?;
            for row in &rows {
                let state = FolderState {
                    stamp: row.digest(1)?,
                    is_package: row.integer(2)? != 0,
                    loose: row.digest(3)?,
                };
                all.insert(row.text(0)?.into(), state);
            }
            let Some(last) = rows.get(PAGE - 1) else {
                return Ok(all);
            };
            from = last.text(0)?.into();
        }
    }

    pub fn forget_folders(&mut self, source: &str, paths: &[String]) -> Result<()> {
        let forget = |session: &mut Self, path: &String| {
            session
                .run(
                    "DELETE FROM folders WHERE source = $1 AND path = $2",
                    args![source, path],
                )
                .map(drop)
        };
        // In one transaction: a folder that is forgotten while the one above it is unchanged would not be reached.
        if paths.is_empty() {
            Ok(())
        } else {
            self.transaction(|session| {
                for path in paths.iter() {
                    forget(session, path)?;
                }
                Ok(())
            })
        }
    }

    /// A folder is kept only once all that lies in it has been stored. Those below go first, for the same reason.
    pub fn keep_folders(
        &mut self,
        source: &str,
        mut folders: Vec<(String, FolderState)>,
    ) -> Result<()> {
        const INSERT: &str =
            "INSERT INTO folders VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING";
        folders.retain(|(path, _)| source.len() + path.len() <= limits::LOCATION_BYTES);
        folders.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        for some in folders.chunks(PAGE) {
            self.transaction(|session| {
                for (
                    path,
                    FolderState {
                        stamp,
                        is_package,
                        loose,
                    },
                ) in some
                {
                    session.run(INSERT, args![source, path, *stamp, *is_package, *loose])?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}
