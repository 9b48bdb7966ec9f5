//! Bookmarks (ISO 32000-1, section 12.3.3).

use pdf_writer::{Ref, TextStr};

use super::objects::PdfObjects;

/// A heading of the table of contents.
pub struct Bookmark {
    pub title: String,
    /// Among the pages after the cover, from 0.
    pub leaf: usize,
    pub children: Vec<Bookmark>,
}

/// Returns the first and the last. Those with children begin closed.
fn write_level(
    objects: &mut PdfObjects,
    bookmarks: &[Bookmark],
    parent: Ref,
    leaves: &[Ref],
) -> Option<(Ref, Ref)> {
    let ids: Vec<_> = bookmarks.iter().map(|_| objects.reserve()).collect();
    for (at, bookmark) in bookmarks.iter().enumerate() {
        let children = write_level(objects, &bookmark.children, ids[at], leaves);
        objects.write(ids[at], |chunk, id| {
            let mut item = chunk.outline_item(id);
            item.title(TextStr(&bookmark.title)).parent(parent);
            if let Some(previous) = ids[..at].last() {
                item.prev(*previous);
            }
            if let Some(next) = ids.get(at + 1) {
                item.next(*next);
            }
            if let Some((first, last)) = children {
                item.first(first)
                    .last(last)
                    .count(-(bookmark.children.len() as i32));
            }
            item.dest().page(leaves[bookmark.leaf]).fit();
        });
    }
    ids.first().copied().zip(ids.last().copied())
}

/// `None` if there are none.
pub fn write(objects: &mut PdfObjects, bookmarks: &[Bookmark], leaves: &[Ref]) -> Option<Ref> {
    let root = (!bookmarks.is_empty()).then(|| objects.reserve())?;
    let (first, last) = write_level(objects, bookmarks, root, leaves)?;
    objects.write(root, |chunk, id| {
        chunk
            .outline(id)
            .first(first)
            .last(last)
            .count(bookmarks.len() as i32);
    });
    Some(root)
}
