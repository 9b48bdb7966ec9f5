//! PAGE-XML. Its text may stand on words, on lines or on regions, and the finest is taken.

use std::collections::HashMap;

use super::coordinates::coordinate;
use crate::base::finding::Finding;
use crate::fulltext::{Area, Builder, PageText};
use crate::picture::Size;
use crate::read::document::xml::{Element, Node, Text};

/// The box around an outline, which schemas before 2013 give as `Point` elements.
fn area(node: Node) -> Area {
    let Some(outline) = node.child("Coords") else {
        return Area::default();
    };
    let listed = outline
        .ids("points")
        .filter_map(|point| point.split_once(','));
    let elements = outline
        .all("Point")
        .filter_map(|point| point.attr("x").zip(point.attr("y")));
    let corners = listed
        .chain(elements)
        .map(|(x, y)| (coordinate(x), coordinate(y)));
    let start = Area {
        left: u32::MAX,
        top: u32::MAX,
        right: 0,
        bottom: 0,
    };
    let around = corners.fold(start, |area, (x, y)| Area {
        left: area.left.min(x),
        top: area.top.min(y),
        right: area.right.max(x),
        bottom: area.bottom.max(y),
    });
    if around.is_empty() {
        Area::default()
    } else {
        around
    }
}

/// Of several readings, the one with the lowest index is the main one.
fn own_text<'a>(node: Node<'a>) -> Option<&'a str> {
    let main = node
        .all("TextEquiv")
        .min_by_key(|reading| reading.attr("index").map(coordinate))?;
    ["Unicode", "PlainText"].iter().find_map(|name| {
        main.child(name)?
            .text()
            .filter(|text| !text.trim().is_empty())
    })
}

/// Each region's rank in the reading order.
fn ranks<'a>(page: Node<'a>) -> HashMap<&'a str, usize> {
    let mut ranks = HashMap::new();
    let mut waiting = Vec::from_iter(page.child("ReadingOrder"));
    while let Some(entry) = waiting.pop() {
        ranks.extend(entry.attr("regionRef").map(|id| (id, ranks.len())));
        let mut members: Vec<_> = entry.elements().collect();
        members.sort_by_key(|member| member.attr("index").map(coordinate));
        waiting.extend(members.into_iter().rev());
    }
    ranks
}

fn add_region(builder: &mut Builder, region: Node) {
    let has_finer_text = region
        .descendants()
        .skip(1)
        .any(|inner| own_text(inner).is_some());
    if !has_finer_text {
        builder.lines(own_text(region).unwrap_or_default(), area(region));
    }
    for line in region.all("TextLine") {
        let words: Vec<_> = line
            .all("Word")
            .filter_map(|word| Some((own_text(word)?, area(word))))
            .collect();
        if words.is_empty() {
            builder.words(own_text(line).unwrap_or_default(), area(line));
        }
        for (text, area) in words {
            builder.words(text, area);
        }
        builder.end_line(area(line));
    }
    builder.end_block();
}

pub fn read(text: &Text) -> Result<PageText, Finding> {
    let document = text.parse()?;
    let mut builder = Builder::default();
    let page = document.root().child("Page").unwrap_or(document.root());
    let ranks = ranks(page);
    // Transkribus has a `TableCell` where the schema has a `TextRegion`.
    let holds_text = |node: &Node| {
        matches!(node.name(), "TextRegion" | "TableCell") || node.child("TextLine").is_some()
    };
    let mut regions = Vec::from_iter(page.descendants().filter(holds_text));
    // A table's cells are not listed, but the table is.
    let rank = |region: &Node| {
        region
            .ancestors()
            .find_map(|node| ranks.get(node.attr("id")?).copied())
    };
    regions.sort_by_cached_key(|region| rank(region).unwrap_or(usize::MAX));
    for region in regions {
        add_region(&mut builder, region);
    }
    let side = |name| page.attr(name).map_or(0, coordinate);
    Ok(builder.finish(Some(Size::new(side("imageWidth"), side("imageHeight")))))
}
