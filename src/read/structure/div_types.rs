//! The types of logical divs: the viewer's words, and other producers' for them.

use crate::base::text;
use crate::read::document::xml::{self, Element, Node};

/// The types that the DFG-Viewer's structure data set and the DDB both allow.
const TYPES: &[&str] = &[
    "act",
    "additional",
    "address",
    "album",
    "annotation",
    "article",
    "atlas",
    "bachelor_thesis",
    "binding",
    "bookplate",
    "cartulary",
    "chapter",
    "collation",
    "colophon",
    "contained_work",
    "contents",
    "corrigenda",
    "cover",
    "cover_back",
    "cover_front",
    "day",
    "dedication",
    "diploma_thesis",
    "doctoral_thesis",
    "document",
    "dossier",
    "edge",
    "endsheet",
    "engraved_titlepage",
    "entry",
    "ephemera",
    "fascicle",
    "file",
    "folder",
    "fragment",
    "ground_plan",
    "habilitation_thesis",
    "illustration",
    "image",
    "imprint",
    "index",
    "initial_decoration",
    "issue",
    "judgement",
    "land_register",
    "leaflet",
    "lecture",
    "letter",
    "magister_thesis",
    "manuscript",
    "map",
    "master_thesis",
    "monograph",
    "month",
    "multivolume_work",
    "musical_notation",
    "newspaper",
    "note",
    "official_notification",
    "ornament",
    "paper",
    "paste_down",
    "periodical",
    "photograph",
    "plan",
    "poster",
    "preface",
    "preprint",
    "printed_archives",
    "printers_mark",
    "privileges",
    "proceeding",
    "provenance",
    "register",
    "report",
    "research_paper",
    "scheme",
    "seal",
    "section",
    "spine",
    "stamp",
    "study",
    "subinventory",
    "inventory",
    "table",
    "text",
    "title_page",
    "verse",
    "volume",
    "year",
];

/// Other producers' words for them.
const SYNONYMS: &[(&[&str], &str)] = &[
    (&["periodicalvolume"], "volume"),
    (&["periodicalissue", "newspaperissue"], "issue"),
    (&["newspaperyear", "newspapervolume"], "year"),
    (&["newspapermonth"], "month"),
    (&["newspaperday"], "day"),
    (
        &[
            "multivolume",
            "multiplemanifestation",
            "multipart",
            "series",
        ],
        "multivolume_work",
    ),
    (&["figure", "picture"], "illustration"),
    (&["singlemap"], "map"),
    (&["tableofcontents", "toc"], "contents"),
    (&["frontcover"], "cover_front"),
    (&["backcover"], "cover_back"),
    (&["errata"], "corrigenda"),
    (&["introduction"], "preface"),
    (&["appendix", "supplement"], "additional"),
    (&["poem"], "verse"),
];

/// The levels between a newspaper and its issues.
pub const CALENDAR: &[&str] = &["year", "month", "day"];

/// Blocks of a page's layout, which are not parts of the work.
const LAYOUT: &[&str] = &[
    "textblock",
    "paragraph",
    "body",
    "bodycontent",
    "heading",
    "title",
    "subtitle",
    "titlesection",
    "headline",
    "content",
    "caption",
    "text",
    "image",
];

/// A prefix, as in `np:issue`, does not count.
pub fn allowed_type(div: Node) -> Option<&'static str> {
    let keyword = xml::keyword(div.attr("TYPE")?.rsplit(':').next()?);
    let same = TYPES.iter().copied().find(|known| {
        known
            .bytes()
            .filter(|byte| *byte != b'_')
            .eq(keyword.bytes())
    });
    same.or_else(|| {
        SYNONYMS
            .iter()
            .find(|(words, _)| text::listed(words, &keyword))
            .map(|(_, kind)| *kind)
    })
}

pub fn is_whole(div: Node) -> bool {
    allowed_type(div).is_some_and(|kind| {
        text::listed(
            &[
                "multivolume_work",
                "periodical",
                "newspaper",
                "year",
                "month",
                "day",
            ],
            kind,
        )
    })
}

/// Whether it has a heading and is a part of the work's text, and not a folder or a file.
pub fn is_titled_section(div: Node) -> bool {
    let has_heading = div.attr("LABEL").is_some() || div.attr("DMDID").is_some();
    has_heading
        && matches!(
            allowed_type(div),
            Some("chapter" | "article" | "section" | "contained_work")
        )
}

/// Whether it only repeats, as docWorks does, the heading of a div above it.
pub fn is_heading_block(div: Node) -> bool {
    let is_of_heading = matches!(
        div.attr("TYPE"),
        Some("HEADING" | "TITLE" | "SUBTITLE" | "OVERLINE")
    );
    let mut around = div
        .ancestors()
        .skip(1)
        .filter(|above| above.attr("TYPE") != Some("HEADING"));
    is_of_heading && div.attr("DMDID").is_none() && around.next().is_some_and(is_titled_section)
}

/// Whether it is a block of a page's layout, or only holds such blocks. docWorks writes their types in capitals,
/// and has new ones for each project, so a div of an unknown type is told by pointing into the pages' files.
pub fn is_layout(div: Node) -> bool {
    let is_in_capitals = div
        .attr("TYPE")
        .is_some_and(|kind| kind == kind.to_uppercase());
    if is_in_capitals && text::listed(LAYOUT, &div.keyword("TYPE")) {
        return true;
    }
    let is_block = |pointer: Node| {
        let has_place =
            |area: Node| area.attr("COORDS").is_some() || area.keyword("BETYPE") == "idref";
        pointer.find_all("area").any(has_place)
    };
    let mut pointers = div.find_all("fptr").peekable();
    allowed_type(div).is_none() && pointers.peek().is_some() && pointers.all(is_block)
}

#[cfg(test)]
mod tests {
    use crate::base::messages::Language;

    #[test]
    fn every_type_of_div_has_a_name_for_readers() {
        for kind in super::TYPES {
            assert_ne!(Language::GERMAN.name_of_div_type(kind), *kind);
        }
    }
}
