//! ALTO 1 to 4. It is read in one pass and without a tree, because the index reads millions of such files.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::coordinates::coordinate;
use crate::base::finding::{self, Finding};
use crate::fulltext::{Area, Builder, MeasurementUnit, PageText};
use crate::picture::Size;
use crate::read::document::xml::Text;

/// The attributes that matter here, of any element.
#[derive(Default)]
struct Attributes<'a> {
    area: Area,
    content: Cow<'a, str>,
    is_first_half: bool,
    whole: Option<Cow<'a, str>>,
}

impl<'a> Attributes<'a> {
    fn of(tag: &'a BytesStart) -> Result<Self, String> {
        let mut found = Self::default();
        let mut size = Size::new(0, 0);
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let Cow::Borrowed(value) = attribute.value else {
                continue;
            };
            let value = || std::str::from_utf8(value).unwrap_or_default();
            let unescaped = || unescape(value()).map_err(|error| error.to_string());
            match attribute.key.as_ref() {
                b"HPOS" => found.area.left = coordinate(value()),
                b"VPOS" => found.area.top = coordinate(value()),
                b"WIDTH" => size.width = coordinate(value()),
                b"HEIGHT" => size.height = coordinate(value()),
                b"CONTENT" => found.content = unescaped()?,
                b"SUBS_TYPE" => found.is_first_half = value() == "HypPart1",
                b"SUBS_CONTENT" => found.whole = Some(unescaped()?),
                _ => {}
            }
        }
        found.area.right = found.area.left.saturating_add(size.width);
        found.area.bottom = found.area.top.saturating_add(size.height);
        Ok(found)
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.try_get_attribute(name).ok()??;
    Some(String::from_utf8_lossy(&found.value).into_owned())
}

/// The order that ALTO 4.3 may state for blocks and lines.
#[derive(Default)]
struct ReadingOrder {
    ranks: HashMap<String, usize>,
    /// For each block or line that has begun, its rank or else that of the one around it.
    open: Vec<usize>,
    of_lines: Vec<usize>,
}

impl ReadingOrder {
    /// What the order leaves out comes last.
    const UNLISTED: usize = usize::MAX;

    fn list(&mut self, reference: &BytesStart) {
        for id in attribute(reference, "REF")
            .unwrap_or_default()
            .split_whitespace()
        {
            let next = self.ranks.len();
            self.ranks.entry(id.to_owned()).or_insert(next);
        }
    }

    fn current(&self) -> usize {
        self.open.last().copied().unwrap_or(Self::UNLISTED)
    }

    fn enter(&mut self, tag: &BytesStart) {
        let own = if self.ranks.is_empty() {
            None
        } else {
            attribute(tag, "ID").and_then(|id| self.ranks.get(&id).copied())
        };
        self.open.push(own.unwrap_or(self.current()));
    }

    /// `line_count` is the number of lines that the page has by now.
    fn leave(&mut self, line_count: usize) {
        self.of_lines.resize(line_count, self.current());
        self.open.pop();
    }
}

/// The order that earlier versions of ALTO state, in which each block names the next by `IDNEXT`.
#[derive(Default)]
struct BlockChains {
    blocks: Vec<ChainedBlock>,
}

struct ChainedBlock {
    id: Option<String>,
    next: Option<String>,
    first_line: usize,
}

impl BlockChains {
    fn add(&mut self, tag: &BytesStart, first_line: usize) {
        self.blocks.push(ChainedBlock {
            id: attribute(tag, "ID"),
            next: attribute(tag, "IDNEXT"),
            first_line,
        });
    }

    /// A chain stands where its first block does.
    fn ranks_of_lines(&self, line_count: usize) -> Vec<usize> {
        let mut by_id = HashMap::new();
        for (index, block) in self.blocks.iter().enumerate() {
            by_id.extend(block.id.as_deref().map(|id| (id, index)));
        }
        let after = |index: usize| by_id.get(self.blocks[index].next.as_deref()?).copied();
        let all = 0..self.blocks.len();
        let followers: HashSet<_> = all.clone().filter_map(after).collect();
        let heads = all.clone().filter(|index| !followers.contains(index));
        let mut ranks = HashMap::new();
        // Blocks that name each other in a circle have no head, and come last.
        for start in heads.chain(all) {
            let mut current = Some(start);
            while let Some(index) = current
                && !ranks.contains_key(&index)
            {
                ranks.insert(index, ranks.len());
                current = after(index);
            }
        }
        let rank_of_line = |line: usize| {
            let begun = self
                .blocks
                .partition_point(|block| block.first_line <= line);
            begun.checked_sub(1).map_or(0, |index| ranks[&index])
        };
        (0..line_count).map(rank_of_line).collect()
    }
}

#[derive(Default)]
struct Reader {
    chains: BlockChains,
    is_dividing: bool,
    earlier_pages: Vec<PageText>,
    builder: Builder,
    order: ReadingOrder,
    unit: MeasurementUnit,
    is_in_unit: bool,
    has_page: bool,
    page: Option<Size>,
    /// How far the print space and the margins reach.
    spaces: Area,
    line: Area,
    /// The last element was a word.
    awaits_space: bool,
    /// It has something that the DFG-Viewer stumbles over.
    needs_mending: bool,
}

/// The size of a page that ends where this area does.
fn reach(area: Area) -> Option<Size> {
    if area.is_empty() {
        None
    } else {
        Some(Size::new(area.right, area.bottom))
    }
}

impl Reader {
    fn begin(&mut self, tag: &BytesStart) -> Result<(), String> {
        match tag.local_name().as_ref() {
            b"String" => {
                let word = Attributes::of(tag)?;
                self.needs_mending |= std::mem::replace(&mut self.awaits_space, true);
                self.builder.words(&word.content, word.area);
                if word.is_first_half {
                    self.builder.breaks_off(word.whole.as_deref());
                }
            }
            b"SP" => self.awaits_space = false,
            b"HYP" => self.builder.breaks_off(None),
            b"TextLine" => {
                self.order.enter(tag);
                self.line = Attributes::of(tag)?.area;
                self.awaits_space = false;
                self.needs_mending |= self.line.is_empty();
            }
            b"TextBlock" => {
                self.order.enter(tag);
                self.chains.add(tag, self.builder.line_count());
            }
            b"ComposedBlock" => self.order.enter(tag),
            b"ElementRef" => self.order.list(tag),
            b"MeasurementUnit" => self.is_in_unit = true,
            b"Page" => {
                if self.is_dividing && self.has_page {
                    self.end_page();
                }
                self.has_page = true;
                self.page = self.page.or(reach(Attributes::of(tag)?.area));
            }
            b"PrintSpace" | b"RightMargin" | b"BottomMargin" => {
                self.spaces = self.spaces.and(Attributes::of(tag)?.area);
            }
            b"alto" => self.needs_mending |= tag.name().prefix().is_some(),
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &[u8]) {
        if self.is_in_unit {
            self.unit = match text.trim_ascii().to_ascii_lowercase().as_slice() {
                b"mm10" => MeasurementUnit::PerInch(254),
                b"inch1200" => MeasurementUnit::PerInch(1200),
                _ => MeasurementUnit::Pixel,
            };
        }
    }

    fn end(&mut self, name: &[u8]) {
        match name {
            b"TextLine" => {
                self.builder.end_line(self.line);
                self.order.leave(self.builder.line_count());
            }
            b"TextBlock" | b"ComposedBlock" => {
                self.builder.end_block();
                self.order.leave(self.builder.line_count());
            }
            b"MeasurementUnit" => self.is_in_unit = false,
            _ => {}
        }
    }

    fn end_page(&mut self) {
        let mut builder = std::mem::take(&mut self.builder);
        builder.end_block();
        let mut ranks = std::mem::take(&mut self.order.of_lines);
        ranks.resize(builder.line_count(), ReadingOrder::UNLISTED);
        let chains = std::mem::take(&mut self.chains);
        if self.order.ranks.is_empty() && chains.blocks.iter().any(|block| block.next.is_some()) {
            ranks = chains.ranks_of_lines(builder.line_count());
        }
        // The viewer shows the text in the order of the file.
        self.needs_mending |= builder.sort_lines(&ranks);
        let stated_size = self.page.take();
        let mut page = builder.finish(stated_size.or(reach(std::mem::take(&mut self.spaces))));
        if stated_size.is_none() {
            page.unit_without_size = Some(self.unit);
        }
        page.suits_viewer = !self.needs_mending && stated_size.is_some();
        self.earlier_pages.push(page);
    }
}

pub fn read(text: &Text, is_dividing: bool) -> Result<Vec<PageText>, Finding> {
    let mut events = quick_xml::Reader::from_str(text.as_str());
    let mut reader = Reader {
        is_dividing,
        needs_mending: is_dividing || !text.is_as_saved(),
        ..Reader::default()
    };
    let mut depth = 0_usize;
    loop {
        let outcome = match events.read_event() {
            Ok(Event::Empty(tag)) => reader
                .begin(&tag)
                .map(|()| reader.end(tag.local_name().as_ref())),
            Ok(Event::Start(tag)) => reader.begin(&tag).map(|()| depth += 1),
            Ok(Event::Text(content)) => {
                reader.text(&content);
                Ok(())
            }
            Ok(Event::End(tag)) => {
                depth = depth.saturating_sub(1);
                reader.end(tag.local_name().as_ref());
                Ok(())
            }
            Ok(Event::Eof) if depth == 0 => break,
            Ok(Event::Eof) => Err("it ends too early".into()),
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        if let Err(cause) = outcome {
            let found =
                finding::XML_MALFORMED.at(text.file(), format!("it is not well-formed: {cause}"));
            return Err(found.on_line(text.line_at(events.buffer_position() as usize)));
        }
    }
    reader.end_page();
    Ok(reader.earlier_pages)
}
