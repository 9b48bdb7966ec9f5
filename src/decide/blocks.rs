//! `block` and `unblock` for a page, a file or an archived URL.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::effect::{self, carry_out, decisions_of, numbered_view};
use super::report::{Error, OrderReport};
use crate::access::{Policy, View};
use crate::base::position::PageNumber;
use crate::base::text;
use crate::catalogue::{self, Action, Answers, Order, Session, WorkEntry};
use crate::config::Config;
use crate::crawl::address::{self, Prefixes};
use crate::sync::part_blocks::BlockFinder;
use crate::sync::{self, Examination};
use crate::work::{FileIndex, KnownFile, PageIndex, PartBlock, PositionInFile, Runs, Work, WorkId};

/// More than any work has, and few enough to count.
const MOST_PRINTED_NUMBERS: usize = 20;
const MOST_PAGES: usize = 10_000_000;

/// A part of a work, as the archivist names it.
#[derive(Debug)]
pub enum NamedPart {
    Pages(String),
    File(String),
    Url(String),
}

fn arguments(parts: &[NamedPart]) -> Vec<String> {
    let pair = |part: &NamedPart| match part {
        NamedPart::Pages(pages) => ["--pages".into(), pages.clone()],
        NamedPart::File(path) => ["--file".into(), path.clone()],
        NamedPart::Url(prefix) => ["--url".into(), prefix.clone()],
    };
    parts.iter().flat_map(pair).collect()
}

/// A range without an end stops at `open_end`.
fn page_numbers(written: &str, open_end: usize) -> Result<Runs<PageNumber>, Error> {
    let has_open_end = written.trim_end().ends_with(['-', '–']);
    let last = if has_open_end { open_end } else { MOST_PAGES };
    Runs::parse_pages(written, last).ok_or_else(|| {
        Error::refused(format!(
            "--pages {written:?} names no pages. Write them as in 3, 3-5 or 3-5,9."
        ))
    })
}

fn plain_path(typed: &str) -> String {
    text::nfc(typed.trim().trim_start_matches("./")).into()
}

fn url_prefix(typed: &str) -> Result<String, Error> {
    let bare = typed.trim().trim_end_matches('*');
    match address::parse(bare) {
        Some(url) if !bare.starts_with('/') => Ok(url.into()),
        _ => Err(Error::refused(format!(
            "--url {typed:?} is no URL. Give the beginning of the archived one, as in http://www.example.org/guestbook/."
        ))),
    }
}

/// The published content of the work in question.
struct Subject<'a> {
    id: &'a WorkId,
    work: Arc<Work>,
    view: View,
}

impl<'a> Subject<'a> {
    /// A work that has no package has neither pages nor files.
    fn of(session: &mut Session, entry: &'a WorkEntry, policy: &Policy) -> catalogue::Result<Self> {
        let work = Arc::new(session.stored_work(entry.content)?.unwrap_or_default());
        Ok(Self {
            id: &entry.id,
            view: numbered_view(entry, work.clone(), policy),
            work,
        })
    }

    fn blocks_for(&self, part: &NamedPart) -> Result<Vec<PartBlock>, Error> {
        let id = self.id;
        match part {
            NamedPart::Pages(written) => {
                let numbers = page_numbers(written, self.view.page_count())?;
                if numbers.is_empty() {
                    return Err(self.no_such_page(written));
                }
                numbers
                    .iter()
                    .map(|number| self.block_of_page(number))
                    .collect()
            }
            NamedPart::File(typed) => Ok(vec![PartBlock::File(self.known(self.file_at(typed)?))]),
            NamedPart::Url(_) if self.work.crawl_files().is_empty() => Err(Error::refused(
                format!("{id} has no crawl. Name a page with --pages, or a file with --file."),
            )),
            NamedPart::Url(typed) => Ok(vec![PartBlock::Url(url_prefix(typed)?)]),
        }
    }

    fn known(&self, index: FileIndex) -> KnownFile {
        KnownFile::of(&self.work.files[index], &self.work)
    }

    fn no_such_page(&self, number: impl std::fmt::Display) -> Error {
        let pages = text::count(self.view.page_count(), "page");
        Error::refused(format!(
            "{} has {pages}, and no page {number} of its own. Pages count by their position, from 1, and not by their printed numbers.",
            self.id
        ))
    }

    fn block_of_page(&self, number: PageNumber) -> Result<PartBlock, Error> {
        let index = self
            .view
            .index_of_page(number)
            .ok_or_else(|| self.no_such_page(number))?;
        let page = &self.work.pages[index];
        let is_own = |file: &FileIndex| {
            let mut others = self
                .work
                .pages
                .iter_enumerated()
                .filter(|(other, _)| *other != index);
            others.all(|(_, other)| !other.files.contains(file))
        };
        let is_shown = |file: &FileIndex| self.work.files[*file].is_shown_as_page();
        let (own, shared): (Vec<_>, Vec<_>) = page.files.iter().copied().partition(is_own);
        let shared: Vec<_> = shared.into_iter().filter(is_shown).collect();
        let (files, further, position) = if shared.is_empty() || own.iter().any(is_shown) {
            (own, shared, None)
        } else {
            (shared, own, Some(PositionInFile::of(page)))
        };
        if files.is_empty() {
            return Err(Error::refused(format!(
                "page {number} of {} has no file by which it could be known again. Block a file, or the entire work.",
                self.id
            )));
        }
        Ok(PartBlock::Page {
            number: number.get(),
            files: files.into_iter().map(|file| self.known(file)).collect(),
            further: further.into_iter().map(|file| self.known(file)).collect(),
            position,
        })
    }

    fn file_at(&self, typed: &str) -> Result<FileIndex, Error> {
        let path = plain_path(typed);
        if let Some(index) = self.work.files.position(|file| file.path == path) {
            return Ok(index);
        }
        let likeness =
            |other: &&String| (strsim::normalized_levenshtein(&path, other) * 1000.0) as u32;
        let nearest = self
            .work
            .files
            .iter()
            .map(|file| &file.path)
            .max_by_key(likeness);
        let hint = nearest
            .map(|path| format!(" The nearest is {path:?}."))
            .unwrap_or_default();
        Err(Error::refused(format!(
            "{} serves no file {typed:?}. Give the path that follows /files/ in its address.{hint}",
            self.id
        )))
    }

    fn numbers_of(&self, pages: &Runs<PageIndex>) -> Runs<PageNumber> {
        pages
            .iter()
            .filter_map(|page| self.view.number_of(page))
            .collect()
    }

    /// What stands in the place of a block once `part` is unblocked. `None` if the block is not about that part.
    fn rest_of(
        &self,
        block: &PartBlock,
        part: &NamedPart,
        finder: &BlockFinder,
    ) -> Result<Option<Vec<PartBlock>>, Error> {
        let found = finder.locate(std::slice::from_ref(block));
        let is_meant = match (block, part) {
            (PartBlock::Page { number, .. }, NamedPart::Pages(written)) => {
                let wanted = page_numbers(written, MOST_PAGES)?;
                let present = self.numbers_of(&found.pages.pages);
                // Pages with the very same image closed with the page that was named, and open only with it.
                if let Some(named) = PageNumber::new(*number)
                    && present.contains(named)
                {
                    let alike = finder.locate(&[self.block_of_page(named)?]).pages.pages;
                    if self.numbers_of(&alike) == present {
                        return Ok(wanted.contains(named).then(Vec::new));
                    }
                }
                if present.overlaps(&wanted) {
                    // After a renaming, one block may hold the page of its path and that of its bytes.
                    let others = present.iter().filter(|number| !wanted.contains(*number));
                    return others
                        .map(|number| self.block_of_page(number))
                        .collect::<Result<_, _>>()
                        .map(Some);
                }
                present.is_empty()
                    && PageNumber::new(*number).is_some_and(|number| wanted.contains(number))
            }
            (PartBlock::File(known), NamedPart::File(typed)) => {
                let path = plain_path(typed);
                let named = self.file_at(typed).ok();
                let named = named.filter(|index| finder.is_blocked_file(known, *index));
                if let Some(index) = named
                    && found.files.contains(index)
                {
                    // After a renaming, one block may hold the file of its path and that of its bytes.
                    let freed = finder.locate(&[PartBlock::File(self.known(index))]).files;
                    let others = found.files.iter().filter(|other| !freed.contains(*other));
                    let blocks = others.map(|other| PartBlock::File(self.known(other)));
                    return Ok(Some(blocks.collect()));
                }
                named.is_some() || known.sightings().any(|sighting| sighting.path == path)
            }
            (PartBlock::Url(prefix), NamedPart::Url(typed)) => {
                let typed = url_prefix(typed)?;
                // Without its last slash, a prefix covers more.
                prefix.ends_with('/') == typed.ends_with('/')
                    && Prefixes::of([prefix]).cover_written(&typed)
                    && Prefixes::of([&typed]).cover_written(prefix)
            }
            _ => false,
        };
        Ok(is_meant.then(Vec::new))
    }

    /// What all blocks of its parts close together.
    fn account(
        &self,
        session: &mut Session,
        blocks: &[PartBlock],
    ) -> catalogue::Result<Vec<String>> {
        let id = self.id;
        if blocks.is_empty() {
            return Ok(vec![format!("No part of {id} is blocked now.")]);
        }
        let finder = BlockFinder::new(session, &self.work, blocks)?;
        let parts = finder.locate(blocks);
        let closed = parts.closed_in(&self.work);
        let mut told = Vec::new();
        let pages = self.numbers_of(&closed.pages);
        if !pages.is_empty() {
            told.push(format!(
                "{} ({})",
                text::count(pages.len(), "page"),
                pages.spelt()
            ));
        }
        told.push(format!(
            "{} of its {}",
            closed.files.len(),
            text::count(self.work.files.len(), "file")
        ));
        told.extend(
            parts
                .captures
                .urls
                .iter()
                .map(|prefix| format!("the captures below {prefix}")),
        );
        let mut notes = vec![format!(
            "With all its blocks, these are closed in {id}: {}.",
            told.join("; ")
        )];
        // A letter that asks for a takedown names the printed number, and the command takes the position.
        let printed = closed
            .pages
            .iter()
            .filter_map(|page| self.work.pages[page].order_label.as_deref());
        let printed = Vec::from_iter(printed.take(MOST_PRINTED_NUMBERS));
        if !printed.is_empty() {
            let further = if closed.pages.len() > MOST_PRINTED_NUMBERS {
                " and more"
            } else {
                ""
            };
            notes.push(format!(
                "Pages count by their position. The closed ones have these printed numbers: {}{further}.",
                printed.join(", ")
            ));
        }
        for block in blocks {
            if let PartBlock::Url(prefix) = block
                && finder
                    .locate(std::slice::from_ref(block))
                    .captures
                    .files
                    .is_empty()
            {
                notes.push(format!("No capture lies below {prefix}. Check the spelling; the block holds for any that comes."));
            }
        }
        for lost in &parts.lost {
            notes.push(format!(
                "{id} is withheld, since {lost} is blocked and cannot be found."
            ));
        }
        Ok(notes)
    }
}

fn examine(
    session: &mut Session,
    config: &Config,
    work: &Work,
    blocks: &[PartBlock],
) -> catalogue::Result<Examination> {
    match config.source(&work.origin.source) {
        Some(source) => sync::examine(session, source, work, blocks),
        None => Ok(Examination {
            answers: Answers::new(),
            failure: Some(format!("{} is not in archive.sources", work.origin.source)),
        }),
    }
}

/// Makes the blocks that a work has now hold, in it and in all that list its files.
fn enforce(
    session: &mut Session,
    policy: &Policy,
    id: &WorkId,
    mut reached: Vec<WorkId>,
) -> catalogue::Result<()> {
    reached.extend(effect::note_blocked_files(session, policy, id)?);
    reached.push(id.clone());
    carry_out(session, policy, &BTreeSet::from_iter(reached))
}

/// The block holds before any file is read, since a crawl may take minutes. Until then, all that could hold it is closed.
pub fn block(
    session: &mut Session,
    config: &Config,
    order: &Order,
    entry: &WorkEntry,
    parts: &[NamedPart],
) -> Result<OrderReport, Error> {
    let id = &entry.id;
    if entry.content.is_none() {
        return Err(Error::refused(format!(
            "no package of {id} is published, so it has no parts. Block the entire work."
        )));
    }
    let subject = Subject::of(session, entry, order.policy)?;
    let mut new = Vec::new();
    for part in parts {
        new.extend(subject.blocks_for(part)?);
    }
    let mut examination = Examination::default();
    if order.is_dry_run {
        examination = examine(session, config, &subject.work, &new)?;
    }
    let (mut notes, entries) = session.give_order(order, |session| {
        let mut decisions = decisions_of(session, entry)?;
        let known = decisions.blocks.len();
        for block in &new {
            if !decisions.blocks.contains(block) {
                decisions.blocks.push(block.clone());
            }
        }
        session.end_previews_around(id)?;
        session.keep_answers(&examination.answers)?;
        let notes = subject.account(session, &decisions.blocks)?;
        if decisions.blocks.len() > known {
            effect::store(session, id, decisions)?;
            enforce(session, order.policy, id, Vec::new())?;
            session.log_order(order, Action::Block, id, arguments(parts))?;
        }
        Ok::<_, Error>(notes)
    })?;
    if !order.is_dry_run {
        examination = examine(session, config, &subject.work, &new)?;
        if !examination.answers.is_empty() {
            (notes, _) = session.give_order(order, |session| {
                narrow(session, order.policy, &subject, entry, &examination.answers)
            })?;
        }
    }
    if let Some(cause) = examination.failure {
        notes.push(format!(
            "The block holds, but a file could not be read ({cause}). The next sync tries again."
        ));
    }
    Ok(OrderReport { entries, notes })
}

/// Makes use of what reading the files has shown, and returns the account.
fn narrow(
    session: &mut Session,
    policy: &Policy,
    subject: &Subject,
    entry: &WorkEntry,
    answers: &Answers,
) -> catalogue::Result<Vec<String>> {
    let decisions = decisions_of(session, entry)?;
    let blocks = &decisions.blocks;
    let before = BlockFinder::new(session, &subject.work, blocks)?.locate(blocks);
    session.keep_answers(answers)?;
    if BlockFinder::new(session, &subject.work, blocks)?.locate(blocks) != before {
        let listers = effect::forget_blocked_files(session, &entry.id, &decisions)?;
        enforce(session, policy, &entry.id, listers)?;
    }
    subject.account(session, blocks)
}

/// A block that has followed the work is lifted under its former ID too, as that of a whole work is. Each heir gets
/// the `remainders`, since a lifted block may have left some of its pages closed.
fn lift_in_later_ids(
    session: &mut Session,
    policy: &Policy,
    id: &WorkId,
    lifted: &[PartBlock],
    remainders: &[PartBlock],
) -> catalogue::Result<()> {
    for heir in session.works_with_blocked_parts()? {
        let mut decisions = session.decisions(&heir)?;
        let has_lifted_block = decisions.blocks.iter().any(|block| lifted.contains(block));
        if !has_lifted_block || !decisions.taken_over.contains_key(id) {
            continue;
        }
        decisions
            .blocks
            .retain(|block| !lifted.contains(block) && !remainders.contains(block));
        decisions.blocks.extend_from_slice(remainders);
        let listers = effect::forget_blocked_files(session, &heir, &decisions)?;
        effect::store(session, &heir, decisions)?;
        lift_in_later_ids(session, policy, &heir, lifted, remainders)?;
        enforce(session, policy, &heir, listers)?;
    }
    Ok(())
}

pub fn unblock(
    session: &mut Session,
    order: &Order,
    entry: &WorkEntry,
    parts: &[NamedPart],
) -> Result<OrderReport, Error> {
    let id = &entry.id;
    let subject = Subject::of(session, entry, order.policy)?;
    let (notes, entries) = session.give_order(order, |session| {
        let mut decisions = decisions_of(session, entry)?;
        let before = decisions.blocks.clone();
        let finder = BlockFinder::new(session, &subject.work, &before)?;
        for part in parts {
            let mut kept = Vec::new();
            for block in decisions.blocks {
                kept.extend(
                    subject
                        .rest_of(&block, part, &finder)?
                        .unwrap_or_else(|| vec![block]),
                );
            }
            decisions.blocks = kept;
        }
        let notes = subject.account(session, &decisions.blocks)?;
        if decisions.blocks == before {
            return Ok(notes);
        }
        let mut reached = effect::release_from_former_ids(session, id, &decisions)?;
        reached.extend(effect::release_files_from_former_ids(
            session, id, &decisions,
        )?);
        reached.extend(effect::forget_blocked_files(session, id, &decisions)?);
        let mut lifted = before;
        lifted.retain(|block| !decisions.blocks.contains(block));
        let remainders = decisions.blocks.clone();
        effect::store(session, id, decisions)?;
        lift_in_later_ids(session, order.policy, id, &lifted, &remainders)?;
        enforce(session, order.policy, id, reached)?;
        session.log_order(order, Action::Unblock, id, arguments(parts))?;
        Ok::<_, Error>(notes)
    })?;
    Ok(OrderReport { entries, notes })
}
