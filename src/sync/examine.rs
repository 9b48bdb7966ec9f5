//! Reads from the archive what the blocks of parts need to know: digests, and the URLs in crawls.

use std::collections::{BTreeSet, HashMap};
use std::io;

use super::part_blocks::{self, BlockFinder, Question};
use super::work_packages::WorkPackages;
use crate::archive::scratch::{nameless_file, spooled};
use crate::archive::{Source, Span, fixity, unpack_each};
use crate::base::parallel;
use crate::catalogue::{Answer, Answers, QuestionKey, Result, Session};
use crate::crawl::address::Prefixes;
use crate::crawl::{self, Content, CrawlFile, IndexFile, MirrorLocation, PassedOver};
use crate::work::{File, FileIndex, PartBlock, Work};

/// What has been learnt, and what kept the rest from being read.
#[derive(Default)]
pub struct Examination {
    pub answers: Answers,
    /// With the path of the file.
    pub failure: Option<String>,
}

/// Reads what the catalogue does not know yet. Nothing is stored.
pub fn examine(
    session: &mut Session,
    source: &Source,
    work: &Work,
    blocks: &[PartBlock],
) -> Result<Examination> {
    let finder = BlockFinder::new(session, work, blocks)?;
    let mut by_file: HashMap<FileIndex, Vec<(QuestionKey, Question)>> = HashMap::new();
    for (key, (index, question)) in part_blocks::questions(work, blocks) {
        if !finder.has_answer(key) {
            by_file.entry(index).or_default().push((key, question));
        }
    }
    let mut examination = Examination::default();
    if by_file.is_empty() {
        return Ok(examination);
    }
    let origin = match work.origin.open(source) {
        Ok(origin) => origin,
        Err(error) => {
            examination.failure = Some(format!("{}: {error}", work.origin.path));
            return Ok(examination);
        }
    };
    for (index, questions) in by_file {
        let file = &work.files[index];
        let attempt = || answer(source, &origin, work, file, &questions);
        match parallel::contained(attempt).unwrap_or_else(|| Err(io::ErrorKind::InvalidData.into()))
        {
            Ok(answers) => examination.answers.extend(answers),
            Err(error) => examination.failure = Some(format!("{}: {error}", file.path)),
        }
    }
    Ok(examination)
}

/// For a work with blocked parts whose package may have changed. It stores what it learns, and marks the works that this
/// bears on.
pub(super) fn examine_anew(
    session: &mut Session,
    source: &Source,
    work: &WorkPackages,
    content: &Work,
) -> Result<()> {
    let mut blocks = work.decisions.blocks.clone();
    let mut has_news = learn(session, source, content, &blocks)?;
    let finder = BlockFinder::new(session, content, &blocks)?;
    if finder.follow_files(&mut blocks) {
        has_news = true;
        session.change_decisions(&work.entry, &work.packages, |decisions| {
            finder.follow_files(&mut decisions.blocks);
        })?;
        // The new bytes must be read while they are there.
        learn(session, source, content, &blocks)?;
    }
    if has_news {
        let reached = session.reached_by_decisions(&BTreeSet::from([work.entry.id.clone()]))?;
        session.mark_dirty(&Vec::from_iter(reached))?;
    }
    Ok(())
}

/// Returns whether there was anything new.
fn learn(
    session: &mut Session,
    source: &Source,
    work: &Work,
    blocks: &[PartBlock],
) -> Result<bool> {
    let answers = examine(session, source, work, blocks)?.answers;
    if answers.is_empty() {
        return Ok(false);
    }
    session.keep_answers(&answers)?;
    Ok(true)
}

fn bytes_of(source: &Source, origin: &Span, file: &File) -> io::Result<Span> {
    let member = file.member.as_ref().ok_or(io::ErrorKind::NotFound)?;
    if let Some(span) = member.in_place(source, origin)? {
        return Ok(span);
    }
    let mut copy = None;
    unpack_each(source, origin, &[member], &mut |_, stream| {
        copy = Some(spooled(stream)?);
        Ok(())
    })?;
    copy.ok_or_else(|| io::ErrorKind::NotFound.into())
}

fn answer(
    source: &Source,
    origin: &Span,
    work: &Work,
    file: &File,
    questions: &[(QuestionKey, Question)],
) -> io::Result<Answers> {
    let bytes = bytes_of(source, origin, file)?;
    let mut answers = Answers::new();
    for &(key, question) in questions {
        let answer = match question {
            Question::Digest => {
                let digests =
                    fixity::copy_and_hash(&mut bytes.reader(), &mut io::sink(), &["sha256"])?;
                Answer::Sha256(digests.concat())
            }
            Question::Holders(prefix) => Answer::Holders(holders(work, file, &bytes, prefix)?),
        };
        answers.insert(key, answer);
    }
    Ok(answers)
}

/// Crawlers file a page's text or screenshot under a name such as `urn:text:` and its URL.
fn web_address_in(target: &str) -> &str {
    let start = target.to_ascii_lowercase().find("http").unwrap_or(0);
    &target[start..]
}

/// Sorted. A crawl that is damaged or of an unknown kind may hold more than can be read of it.
fn holders(work: &Work, crawl: &File, bytes: &Span, prefix: &String) -> io::Result<Vec<String>> {
    let blocked = Prefixes::of([prefix]);
    let local_files = work.files.iter().filter(|other| other.member.is_some());
    let neighbours: Vec<_> = local_files.map(|other| other.path.clone()).collect();
    let subject = CrawlFile {
        file: crawl,
        bytes,
        neighbours: &neighbours,
        reached: &0.into(),
    };
    let mut scratch = nameless_file()?;
    let mut holds_more = false;
    let contents = crawl::build_noting(&subject, &mut scratch, &mut |passed_over| {
        holds_more |= match passed_over {
            PassedOver::Record(target) => blocked.cover_written(web_address_in(target)),
            PassedOver::OtherMembers => true,
        };
    })?;
    let index = scratch.contents()?;
    let mut holders = BTreeSet::new();
    if holds_more || contents.summary.captures == 0 || contents.summary.fault_count > 0 {
        holders.insert(crawl.path.clone());
    }
    for slot in contents.all(&index) {
        let capture = slot?.capture(&index)?;
        if !blocked.cover_capture(&capture) {
            continue;
        }
        holders.insert(crawl.path.clone());
        if let Content::Mirrored {
            home: MirrorLocation::Loose(path),
            ..
        } = capture.content
        {
            holders.insert(path);
        }
    }
    Ok(holders.into_iter().collect())
}
