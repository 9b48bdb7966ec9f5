//! Finds works by the beginnings of their words. FTS5 and PostgreSQL's GIN visit every match of every word with that
//! beginning. Here a page that lies wholly within the beginning answers with its set of works, so only two pages of
//! a block are ever unpacked, however common the beginning is.

use std::collections::BTreeMap;

use super::Session;
use super::error::Result;
use super::sql::connection::args;
use super::word_pages::{self, BLOCK, BlockOffset, WordPage, WorkBits};
use crate::work::WorkNumber;

impl Session {
    /// Replaces the words of these works, which are given by number. Spaces stand between the words.
    pub(super) fn index_words(&mut self, texts: &BTreeMap<WorkNumber, &str>) -> Result<()> {
        let mut blocks: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for (number, text) in texts {
            blocks
                .entry(number.index() / BLOCK)
                .or_default()
                .push(((number.index() % BLOCK) as BlockOffset, *text));
        }
        for (block, texts) in blocks {
            let rows = self.rows(
                "SELECT postings FROM words WHERE block = $1 ORDER BY first_word",
                args![block],
            )?;
            let old_pages = rows
                .into_iter()
                .map(|mut row| row.take_blob(0))
                .collect::<Result<Vec<_>>>()?;
            self.run("DELETE FROM words WHERE block = $1", args![block])?;
            for WordPage {
                first_word,
                last_word,
                works,
                postings,
            } in word_pages::rewrite(&old_pages, &texts)?
            {
                let values = args![
                    block,
                    &first_word[..],
                    &last_word[..],
                    &works.0[..],
                    &postings[..]
                ];
                self.run("INSERT INTO words VALUES ($1, $2, $3, $4, $5)", values)?;
            }
        }
        Ok(())
    }

    /// The numbers of the works that have a word with each of these beginnings, in order.
    pub(super) fn with_beginnings(&mut self, beginnings: &[String]) -> Result<Vec<WorkNumber>> {
        self.word_lookup()?.with_beginnings(beginnings)
    }

    pub(super) fn word_lookup(&mut self) -> Result<WordLookup<'_>> {
        let last_block = self.integer("SELECT coalesce(max(block), 0) FROM words", &[])? as usize;
        Ok(WordLookup {
            session: self,
            last_block,
        })
    }
}

/// Several looks into the index, which ask for its size only once.
pub(super) struct WordLookup<'s> {
    session: &'s mut Session,
    last_block: usize,
}

impl WordLookup<'_> {
    pub fn with_beginnings(&mut self, beginnings: &[String]) -> Result<Vec<WorkNumber>> {
        let Some((first, others)) = beginnings.split_first() else {
            return Ok(Vec::new());
        };
        let mut found = self.with_beginning(first.as_bytes(), 0..=self.last_block)?;
        for beginning in others {
            let also = self.with_beginning(beginning.as_bytes(), found.keys().copied())?;
            found.retain(|block, works| {
                works.keep_only(also.get(block).unwrap_or(&WorkBits::NONE));
                !works.is_empty()
            });
        }
        let numbers = found.iter().map(|(block, works)| {
            works
                .places()
                .map(move |at| block * BLOCK + usize::from(at))
        });
        Ok(numbers.flatten().filter_map(WorkNumber::at_index).collect())
    }

    fn with_beginning(
        &mut self,
        beginning: &[u8],
        blocks: impl Iterator<Item = usize>,
    ) -> Result<BTreeMap<usize, WorkBits>> {
        const WITHIN: &str = "first_word >= $3 AND last_word < $4";
        let sql = format!(
            "SELECT block, {WITHIN}, CASE WHEN {WITHIN} THEN works ELSE postings END FROM words
            WHERE block {} AND first_word >= $2 AND first_word < $4 AND last_word >= $3",
            self.session.connection.dialect().is_listed
        );
        let blocks: Vec<_> = blocks.map(|block| block.to_string()).collect();
        // UTF-8 never has the byte 0xFF.
        let beyond = [beginning, &[0xff]].concat();
        let mut found = BTreeMap::new();
        for mut row in self.session.rows(
            &sql,
            args![
                &blocks.join(","),
                word_pages::initial(beginning),
                beginning,
                &beyond[..]
            ],
        )? {
            let works = found.entry(row.index(0)?).or_insert(WorkBits::NONE);
            let bytes = row.take_blob(2)?;
            if row.integer(1)? == 1 {
                works.add_all(&bytes);
                continue;
            }
            word_pages::read(&bytes, |word, places| {
                if word.starts_with(beginning) {
                    for place in places.iter() {
                        works.add(BlockOffset::from_le_bytes(*place));
                    }
                }
            })?;
        }
        found.retain(|_, works| !works.is_empty());
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::base::clock::Clock;
    use crate::catalogue::{Address, Catalogue};

    fn word(rng: &mut Rng, most_letters: usize) -> String {
        let letters = (0..rng.usize(1..=most_letters))
            .map(|_| rng.choice(['a', 'b', 'c', 'я', 'ю']).unwrap());
        ['w'].into_iter().chain(letters).collect()
    }

    #[test]
    fn it_finds_what_reading_every_text_finds() {
        let folder = tempfile::tempdir().unwrap();
        let catalogue =
            Catalogue::open(Address::Sqlite(folder.path().join("c")), Clock::system()).unwrap();
        let mut session = catalogue.session().unwrap();
        let mut rng = Rng::with_seed(5);
        let mut model = BTreeMap::new();
        let mut sizes = Vec::new();
        for _ in 0..8 {
            // Around the edges of blocks, with an empty block between.
            let change = |_| {
                let number = rng.choice([BLOCK, 4 * BLOCK]).unwrap() - 80 + rng.usize(..160);
                (
                    WorkNumber::at_index(number).unwrap(),
                    (0..rng.usize(..500))
                        .map(|_| word(&mut rng, 9))
                        .collect::<Vec<_>>()
                        .join(" "),
                )
            };
            let changed: BTreeMap<_, _> = (0..100).map(change).collect();
            let texts = changed
                .iter()
                .map(|(number, text)| (*number, text.as_str()))
                .collect();
            session
                .transaction(|session| session.index_words(&texts))
                .unwrap();
            model.extend(
                changed
                    .into_iter()
                    .map(|(number, text)| (number, format!(" {text}"))),
            );
            for _ in 0..60 {
                let beginnings: Vec<_> = (0..rng.usize(1..=3)).map(|_| word(&mut rng, 6)).collect();
                let has_all = |text: &str| {
                    beginnings
                        .iter()
                        .all(|beginning| text.contains(&format!(" {beginning}")))
                };
                let expected: Vec<_> = model
                    .iter()
                    .filter(|(_, text)| has_all(text))
                    .map(|(at, _)| *at)
                    .collect();
                assert_eq!(
                    session.with_beginnings(&beginnings).unwrap(),
                    expected,
                    "{beginnings:?}"
                );
                sizes.push(expected.len());
            }
        }
        assert!(sizes.contains(&0) && sizes.contains(&1) && sizes.iter().any(|size| *size > 200));
        let most_pages = "SELECT max(pages) FROM (SELECT count(*) AS pages FROM words GROUP BY block, substr(first_word, 1, 2))";
        assert!(session.integer(most_pages, &[]).unwrap() >= 3);
    }
}
