//! ALTO 1 to 4. It is read in one pass and without a tree, because the index reads millions of such files.

use std::borrow::Cow;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::coordinates::coordinate;
use crate::base::finding::{self, Finding};
use crate::fulltext::{Area, Builder, PageText};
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

#[derive(Default)]
struct Reader {
    builder: Builder,
    page: Option<Size>,
    print_space: Option<Size>,
    line: Area,
    /// The last element was a word.
    awaits_space: bool,
    /// It has something that the DFG-Viewer stumbles over.
    needs_mending: bool,
}

impl Reader {
    fn begin(&mut self, tag: &BytesStart) -> Result<(), String> {
        let reach = |area: Area| (!area.is_empty()).then(|| Size::new(area.right, area.bottom));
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
                self.line = Attributes::of(tag)?.area;
                self.awaits_space = false;
                self.needs_mending |= self.line.is_empty();
            }
            b"Page" => self.page = self.page.or(reach(Attributes::of(tag)?.area)),
            b"PrintSpace" => {
                self.print_space = self.print_space.or(reach(Attributes::of(tag)?.area))
            }
            b"alto" => self.needs_mending |= tag.name().prefix().is_some(),
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &[u8]) {
        match name {
            b"TextLine" => self.builder.end_line(self.line),
            b"TextBlock" => self.builder.end_block(),
            _ => {}
        }
    }
}

pub fn read(text: &Text) -> Result<PageText, Finding> {
    let mut events = quick_xml::Reader::from_str(text.as_str());
    let mut reader = Reader::default();
    let mut depth = 0_usize;
    loop {
        let outcome = match events.read_event() {
            Ok(Event::Empty(tag)) => reader.begin(&tag),
            Ok(Event::Start(tag)) => reader.begin(&tag).map(|()| depth += 1),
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
    let suits_viewer = !reader.needs_mending && reader.page.is_some() && text.is_as_saved();
    let mut page = reader.builder.finish(reader.page.or(reader.print_space));
    page.suits_viewer = suits_viewer;
    Ok(page)
}
