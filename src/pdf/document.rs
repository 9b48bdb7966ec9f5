//! A PDF that is being written.

use std::sync::Arc;

use bytes::Bytes;
use pdf_writer::types::{ActionType, AnnotationType, Direction, PageMode};
use pdf_writer::writers::{Catalog, DocumentInfo};
use pdf_writer::{Content, Filter, Name, Rect, Ref, Str, TextStr};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;

use super::cover::{self, Cover};
use super::font::{FONT, Font};
use super::layer;
use super::objects::PdfObjects;
use super::outline::{self, Bookmark};
use crate::fulltext::PageText;
use crate::picture::ScanMeasures;

const IMAGE: Name = Name(b"I");
const POINTS_IN_AN_INCH: f32 = 72.0;
/// In points. A page whose master states no resolution has A4's shorter side.
const SHORT_SIDE: f32 = 595.0;
/// Readers show no more (ISO 32000-1, annex C.2).
const LONGEST_SIDE: f32 = 14_400.0;

/// A page of the work.
pub struct PdfPage {
    pub label: String,
    /// Grey or RGB. It goes into the file as it is.
    pub jpeg: Bytes,
    pub master: Option<ScanMeasures>,
    pub text: Option<Arc<PageText>>,
}

/// Each step leaves bytes to `take`.
pub struct PdfWriter {
    objects: PdfObjects,
    font: Font,
    font_id: Ref,
    tree: Ref,
    information: Ref,
    /// Each page, the cover first, and its label.
    pages: Vec<(Ref, String)>,
}

impl PdfWriter {
    pub fn begin(cover: &Cover) -> Self {
        let mut objects = PdfObjects::new();
        let mut font = Font::default();
        let information = objects.add(|chunk, id| {
            let mut information = chunk.indirect(id).start::<DocumentInfo>();
            information
                .title(TextStr(&cover.title))
                .author(TextStr(&cover.byline))
                .producer(TextStr("metsgate"));
        });
        let (content, links) = cover.draw(&mut font);
        let link = |(area, url): (Rect, &str)| {
            objects.add(|chunk, id| {
                let mut link = chunk.annotation(id);
                link.subtype(AnnotationType::Link)
                    .rect(area)
                    .border(0.0, 0.0, 0.0, None);
                link.action()
                    .action_type(ActionType::Uri)
                    .uri(Str(url.as_bytes()));
            })
        };
        let links: Vec<_> = links.into_iter().map(link).collect();
        let font_id = objects.reserve();
        let tree = objects.reserve();
        let mut document = Self {
            objects,
            font,
            font_id,
            tree,
            information,
            pages: Vec::new(),
        };
        document.add_page(cover.label.into(), cover::SHEET, content, None, &links);
        document
    }

    fn add_page(
        &mut self,
        label: String,
        [width, height]: [f32; 2],
        content: Content,
        image: Option<Ref>,
        links: &[Ref],
    ) {
        let content = self.objects.add_stream(&content.finish());
        let id = self.objects.add(|chunk, id| {
            let mut page = chunk.page(id);
            page.parent(self.tree)
                .media_box(Rect::new(0.0, 0.0, width, height))
                .contents(content);
            if !links.is_empty() {
                page.annotations(links.iter().copied());
            }
            let mut resources = page.resources();
            resources.fonts().pair(FONT, self.font_id);
            resources
                .x_objects()
                .pairs(image.map(|image| (IMAGE, image)));
        });
        self.pages.push((id, label));
    }

    pub fn add(
        &mut self,
        PdfPage {
            label,
            jpeg,
            master,
            text,
        }: PdfPage,
    ) -> Result<(), String> {
        let mut decoder = JpegDecoder::new(ZCursor::new(&jpeg[..]));
        decoder
            .decode_headers()
            .map_err(|error| error.to_string())?;
        let head = decoder.info().ok_or("a page image has no header")?;
        let image = self.objects.add(|chunk, id| {
            let mut image = chunk.image_xobject(id, &jpeg);
            image
                .width(head.width.into())
                .height(head.height.into())
                .bits_per_component(8)
                .filter(Filter::DctDecode);
            image.color_space_name(Name(if head.components == 1 {
                b"DeviceGray"
            } else {
                b"DeviceRGB"
            }));
        });
        let [across, down] = [head.width, head.height].map(f32::from);
        let sheet = match master.and_then(ScanMeasures::inches) {
            Some(inches) => inches.map(|side| side as f32 * POINTS_IN_AN_INCH),
            None => [across, down].map(|side| side * SHORT_SIDE / across.min(down)),
        };
        let reduction = (LONGEST_SIDE / sheet[0].max(sheet[1])).min(1.0);
        let sheet = sheet.map(|side| side * reduction);
        let mut content = Content::new();
        content
            .save_state()
            .transform([sheet[0], 0.0, 0.0, sheet[1], 0.0, 0.0])
            .x_object(IMAGE)
            .restore_state();
        if let Some(text) = text {
            let image = master.map(|scan| scan.size);
            layer::write(&mut content, &mut self.font, &text, image, sheet);
        }
        self.add_page(label, sheet, content, Some(image), &[]);
        Ok(())
    }

    pub fn take(&mut self) -> Bytes {
        self.objects.take().into()
    }

    /// `language` is the text's tag, or empty.
    pub fn finish(
        mut self,
        bookmarks: &[Bookmark],
        language: &str,
        is_right_to_left: bool,
    ) -> Result<Bytes, String> {
        let objects = &mut self.objects;
        self.font.write(objects, self.font_id)?;
        let ids: Vec<_> = self.pages.iter().map(|(id, _)| *id).collect();
        objects.write(self.tree, |chunk, id| {
            chunk
                .pages(id)
                .kids(ids.iter().copied())
                .count(ids.len() as i32);
        });
        let outline = outline::write(objects, bookmarks, &ids[1..]);
        let catalogue = objects.add(|chunk, id| {
            let mut catalogue = chunk.indirect(id).start::<Catalog>();
            catalogue.pages(self.tree).lang(TextStr(language));
            catalogue
                .viewer_preferences()
                .direction(if is_right_to_left {
                    Direction::R2L
                } else {
                    Direction::L2R
                });
            if let Some(outline) = outline {
                catalogue.outlines(outline).page_mode(PageMode::UseOutlines);
            }
            let mut tree = catalogue.insert(Name(b"PageLabels")).dict();
            let mut labels = tree.insert(Name(b"Nums")).array();
            for ((_, label), index) in self.pages.iter().zip(0..) {
                labels
                    .item::<i32>(index)
                    .push()
                    .dict()
                    .pair(Name(b"P"), TextStr(label));
            }
        });
        Ok(self.objects.finish(catalogue, self.information).into())
    }
}
