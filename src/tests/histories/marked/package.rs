//! A METS package that is being put together, and the markers that go into it.

use std::io::Cursor;

use super::inspect;
use super::oracle::{Gate, Marker, Oracle, Promise, WorkSlot};
use crate::tests::bag::Tree;
use crate::tests::book::{condition, wrapped};
use crate::tests::histories::model::ModelRule;

/// In its METS, `{rule}` stands for the work's statement and `{id N}` for the ID of the work with the key N.
#[derive(Clone, Default)]
pub struct MarkedPackage {
    pub key: WorkSlot,
    /// A folder or a ZIP, below the library's folder.
    pub place: String,
    pub mets_name: &'static str,
    /// The content of the work's own MODS. Without any, the work's div names no dmdSec.
    /// It is to have submission documentation.
    pub has_deed: bool,
    pub mods: String,
    pub metadata: String,
    pub groups: String,
    /// The start tags of the divs above the work's, each with its mptr.
    pub above: Vec<String>,
    pub kind: &'static str,
    pub logical: String,
    pub physical: String,
    pub links: String,
    pub files: Tree,
}

impl MarkedPackage {
    pub fn new(key: WorkSlot, place: String, kind: &'static str) -> Self {
        Self {
            key,
            place,
            kind,
            mets_name: "mets.xml",
            ..Self::default()
        }
    }

    pub fn mets(&self, oracle: &Oracle) -> String {
        let Self {
            key,
            mods,
            metadata,
            groups,
            above,
            kind,
            logical,
            physical,
            links,
            ..
        } = self;
        let rule = oracle.works[*key].rule;
        let stated = if rule == ModelRule::Silent {
            String::new()
        } else {
            condition(&rule.wording())
        };
        let (own, named) = if mods.is_empty() {
            (
                format!(
                    "<amdSec>{}</amdSec>",
                    wrapped("rightsMD", "own", &format!("<mods>{stated}</mods>"))
                ),
                "ADMID",
            )
        } else {
            (
                wrapped("dmdSec", "own", &format!("<mods>{mods}{stated}</mods>")),
                "DMDID",
            )
        };
        let mut mets = format!(
            "<mets OBJID='{{id {key}}}'>\n{own}\n{metadata}\n<fileSec>{groups}</fileSec>\n<structMap TYPE='LOGICAL'>{}\
             <div ID='work' TYPE='{kind}' {named}='own'>{logical}</div>{}</structMap>\n{physical}\n\
             <structLink>{links}</structLink></mets>",
            above.concat(),
            "</div>".repeat(above.len())
        );
        for (other, work) in oracle.works.iter().enumerate() {
            mets = mets.replace(&format!("{{id {other}}}"), &work.id);
        }
        mets
    }

    /// Adds a rightsMD, and returns the attribute that names it.
    pub fn rights(&mut self, rule: Option<ModelRule>) -> String {
        let Some(rule) = rule else {
            return String::new();
        };
        let id = format!("rights{}", self.metadata.len());
        self.metadata += &format!(
            "<amdSec>{}</amdSec>",
            wrapped("rightsMD", &id, &condition(&rule.wording()))
        );
        format!("ADMID='{id}'")
    }

    pub fn add_group(&mut self, usage: &str, attributes: &str, files: &str) {
        if !files.is_empty() {
            self.groups += &format!("<fileGrp USE='{usage}' {attributes}>{files}</fileGrp>\n");
        }
    }
}

/// A file's ID is its path.
pub fn file_element(path: &str, attributes: &str) -> String {
    format!("<file ID='{path}' {attributes}><FLocat href='{path}'/></file>")
}

pub fn file_pointer(path: &str) -> String {
    format!("<fptr FILEID='{path}'/>")
}

pub fn title_element(title: &str) -> String {
    format!("<titleInfo><title>{title}</title></titleInfo>")
}

pub fn png(marker: usize, side: u32) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let image = image::RgbImage::from_pixel(side, side, inspect::colour(marker).into());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// An uncompressed TIFF with one image for each marker. Its words follow, so that it is known as a download too.
pub fn multipage_tiff(markers: &[usize]) -> Vec<u8> {
    const SIDE: u32 = 24;
    const DIRECTORY_BYTES: u32 = 2 + 8 * 12 + 4;
    const IMAGE_BYTES: u32 = SIDE * SIDE * 3;
    let mut bytes = b"II*\0\x08\0\0\0".to_vec();
    for (position, marker) in markers.iter().enumerate() {
        let pixels_at = bytes.len() as u32 + DIRECTORY_BYTES;
        let fields: [(u16, u32); 8] = [
            (256, SIDE),
            (257, SIDE),
            (258, 8),
            (259, 1),
            (262, 2),
            (273, pixels_at),
            (277, 3),
            (279, IMAGE_BYTES),
        ];
        bytes.extend(8_u16.to_le_bytes());
        for (tag, value) in fields {
            bytes.extend(
                [
                    &tag.to_le_bytes()[..],
                    &[4, 0, 1, 0, 0, 0],
                    &value.to_le_bytes(),
                ]
                .concat(),
            );
        }
        let next = if position + 1 == markers.len() {
            0
        } else {
            pixels_at + IMAGE_BYTES
        };
        bytes.extend(next.to_le_bytes());
        bytes.extend(inspect::colour(*marker).repeat((SIDE * SIDE) as usize));
    }
    bytes.extend(
        markers
            .iter()
            .flat_map(|marker| inspect::word(*marker).into_bytes()),
    );
    bytes
}

impl Oracle {
    pub fn mark(&mut self, kind: &'static str, may_show: Gate) -> usize {
        self.markers.push(Marker { kind, may_show });
        self.markers.len() - 1
    }

    /// A new marker, as a word.
    pub fn word(&mut self, kind: &'static str, may_show: Gate) -> String {
        inspect::word(self.mark(kind, may_show))
    }

    pub fn promise(&mut self, work: WorkSlot, route: &str, marker: usize, when: &Gate) {
        self.promises.push(Promise {
            work,
            route: route.into(),
            markers: vec![marker],
            when: when.clone(),
        });
    }

    /// Puts a file into a package, and promises its download while `gate` is open. `content` makes it from its marker.
    pub fn add_file(
        &mut self,
        package: &mut MarkedPackage,
        kind: &'static str,
        path: &str,
        gate: &Gate,
        content: impl FnOnce(usize) -> Vec<u8>,
    ) -> usize {
        let marker = self.mark(kind, gate.clone());
        package.files.insert(path.into(), content(marker));
        self.paths.push((package.key, path.into()));
        self.promise(
            package.key,
            &format!("/works/{{id}}/files/{path}"),
            marker,
            gate,
        );
        marker
    }

    /// A file name that is a marker itself.
    pub fn name(&mut self, gate: &Gate, ending: &str) -> String {
        format!("{}.{ending}", self.word("the name of a file", gate.clone()))
    }
}
