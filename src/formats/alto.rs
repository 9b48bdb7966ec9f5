//! ALTO 3 as the DFG-Viewer needs it: with a page size, geometry on every line, and spaces between words.

use super::xml::{DECLARATION, Xml};
use crate::base::position::PageNumber;
use crate::fulltext::{Area, Line, PageText, Word};
use crate::picture::Size;

fn open_placed(xml: &mut Xml, name: &str, area: Area, more: &[(&str, &str)], is_empty: bool) {
    let [left, top, width, height] = [
        area.left,
        area.top,
        area.width().max(1),
        area.height().max(1),
    ]
    .map(|number| number.to_string());
    let attributes = [
        more,
        &[
            ("HPOS", &left),
            ("VPOS", &top),
            ("WIDTH", &width),
            ("HEIGHT", &height),
        ],
    ]
    .concat();
    if is_empty {
        xml.empty(name, &attributes)
    } else {
        xml.open(name, &attributes)
    }
}

fn write_word(xml: &mut Xml, page: &PageText, index: usize) {
    let word = &page.words[index];
    let is_same = |other: Option<&Word>| other.is_some_and(|other| other.place == word.place);
    let half = match (
        is_same(page.words[..index].last()),
        is_same(page.words.get(index + 1)),
    ) {
        (false, true) => "HypPart1",
        (true, false) => "HypPart2",
        _ => "",
    };
    let whole = if half.is_empty() {
        ""
    } else {
        &page.text[word.place.clone()]
    };
    let attributes = [
        ("CONTENT", page.printed(word)),
        ("SUBS_TYPE", half),
        ("SUBS_CONTENT", whole),
    ];
    open_placed(xml, "String", word.area, &attributes, true);
}

fn write_block(xml: &mut Xml, page: &PageText, lines: &[Line], number: usize) {
    let area = lines
        .iter()
        .fold(Area::default(), |all, line| all.and(line.area));
    open_placed(
        xml,
        "TextBlock",
        area,
        &[("ID", &format!("block{number}"))],
        false,
    );
    for line in lines {
        open_placed(
            xml,
            "TextLine",
            line.area,
            &[("ID", &format!("line{}", line.words.start))],
            false,
        );
        for index in line.words.clone() {
            if index > line.words.start {
                xml.empty("SP", &[]);
            }
            write_word(xml, page, index);
        }
        xml.close("TextLine");
    }
    xml.close("TextBlock");
}

/// `image` is the size of the page's image, and `number` its number.
pub fn write(page: &PageText, image: Option<Size>, number: PageNumber) -> String {
    let size = page.size_beside(image);
    let mut xml = Xml {
        text: DECLARATION.into(),
    };
    let number = number.to_string();
    let width = size.width.to_string();
    let height = size.height.to_string();
    xml.parent(
        "alto",
        &[("xmlns", "http://www.loc.gov/standards/alto/ns-v3#")],
        |xml| {
            xml.parent("Description", &[], |xml| {
                xml.leaf("MeasurementUnit", &[], "pixel")
            });
            xml.open("Layout", &[]);
            xml.open(
                "Page",
                &[
                    ("ID", "page"),
                    ("PHYSICAL_IMG_NR", &number),
                    ("WIDTH", &width),
                    ("HEIGHT", &height),
                ],
            );
            open_placed(
                xml,
                "PrintSpace",
                Area {
                    right: size.width,
                    bottom: size.height,
                    ..Area::default()
                },
                &[],
                false,
            );
            for (number, lines) in page
                .lines
                .chunk_by(|_, next| !next.begins_block)
                .enumerate()
            {
                write_block(xml, page, lines, number);
            }
            for name in ["PrintSpace", "Page", "Layout"] {
                xml.close(name);
            }
        },
    );
    xml.text
}
