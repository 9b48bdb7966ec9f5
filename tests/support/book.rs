//! Writes invented digitised books, in the shape that Goobi and Kitodo export.

use super::bag::{IMAGE, Tree};

pub fn condition(rule: &str) -> String {
    format!("<accessCondition type='restriction on access'>{rule}</accessCondition>")
}

pub fn wrapped(section: &str, id: &str, content: &str) -> String {
    format!("<{section} ID='{id}'><mdWrap><xmlData>{content}</xmlData></mdWrap></{section}>")
}

/// A dmdSec in MODS.
pub fn described(id: &str, title: &str, more: &str) -> String {
    wrapped(
        "dmdSec",
        id,
        &format!("<mods><titleInfo><title>{title}</title></titleInfo>{more}</mods>"),
    )
}

/// The work's div is `work`, and its dmdSec `d`. Page `n` is the div `pn`, with the files `imagen` and `textn`.
#[derive(Clone)]
pub struct Book {
    pub mets: String,
    pub files: Tree,
}

impl Book {
    /// An empty `rule` makes a silent book.
    pub fn new(id: &str, rule: &str, pages: usize) -> Self {
        Self::titled(id, &format!("Title {id}"), rule, pages)
    }

    /// The text of each page is "secret", the title, and "page" with its number.
    pub fn titled(id: &str, title: &str, rule: &str, pages: usize) -> Self {
        let each = |write: fn(usize) -> String| (1..=pages).map(write).collect::<String>();
        let images = each(|n| format!("<file ID='image{n}'><FLocat href='{n}.png'/></file>"));
        let texts = each(|n| format!("<file ID='text{n}'><FLocat href='alto/{n}.xml'/></file>"));
        let divs = each(|n| {
            format!(
                "<div ID='p{n}' TYPE='page'><fptr FILEID='image{n}'/><fptr FILEID='text{n}'/></div>"
            )
        });
        let stated = if rule.is_empty() {
            String::new()
        } else {
            condition(rule)
        };
        let own = described(
            "d",
            title,
            &format!("<language><languageTerm>ger</languageTerm></language>{stated}<!--d-->"),
        );
        let mets = format!(
            "<mets OBJID='{id}'>\n{own}<!--sections-->\n\
             <fileSec><fileGrp USE='DEFAULT'>{images}</fileGrp><fileGrp USE='FULLTEXT'>{texts}</fileGrp><!--groups--></fileSec>\n\
             <structMap TYPE='LOGICAL'><div ID='work' TYPE='volume' DMDID='d'><!--work--></div></structMap>\n\
             <structMap TYPE='PHYSICAL'><div ID='all' TYPE='physSequence'>{divs}</div></structMap>\n\
             <structLink><!--links--></structLink></mets>"
        );
        let mut files = Tree::new();
        for n in 1..=pages {
            let words = format!("<String CONTENT='secret {title} page{n}'/>");
            files.insert(format!("{n}.png"), IMAGE.into());
            files.insert(
                format!("alto/{n}.xml"),
                format!("<alto><Page><TextLine>{words}</TextLine></Page></alto>").into(),
            );
        }
        Self { mets, files }
    }

    /// A whole without pages, whose volumes are labelled "Label" and their ID.
    pub fn anchor(id: &str, rule: &str, volumes: &[&str]) -> Self {
        let anchor = Self::new(id, rule, 0).edit("TYPE='volume'", "TYPE='multivolume_work'");
        volumes.iter().fold(anchor, |anchor, volume| {
            let pointer = format!("<mptr href='https://library.example/{volume}.xml'/>");
            anchor.add(
                "work",
                &format!("<div ID='{volume}' TYPE='volume' LABEL='Label {volume}'>{pointer}</div>"),
            )
        })
    }

    #[track_caller]
    pub fn edit(self, old: &str, new: &str) -> Self {
        assert!(self.mets.contains(old), "{old} in {}", self.mets);
        Self {
            mets: self.mets.replace(old, new),
            ..self
        }
    }

    /// Adds XML to the work's MODS (`d`), the metadata `sections`, the file `groups`, the `work`'s div or the `links`.
    pub fn add(self, place: &str, xml: &str) -> Self {
        self.edit(&format!("<!--{place}-->"), &format!("{xml}<!--{place}-->"))
    }

    /// Gives the element with this ID another attribute.
    pub fn mark(self, id: &str, attribute: &str) -> Self {
        self.edit(&format!(" ID='{id}'"), &format!(" ID='{id}' {attribute}"))
    }

    pub fn rights(self, id: &str, content: &str) -> Self {
        self.add(
            "sections",
            &format!("<amdSec>{}</amdSec>", wrapped("rightsMD", id, content)),
        )
    }

    /// A section with a rule of its own, whose title is also the ID of its div.
    pub fn chapter(self, title: &str, rule: &str, pages: &[usize]) -> Self {
        let links: String = pages
            .iter()
            .map(|n| format!("<smLink from='{title}' to='p{n}'/>"))
            .collect();
        self.add(
            "sections",
            &described(&format!("d{title}"), title, &condition(rule)),
        )
        .add(
            "work",
            &format!("<div ID='{title}' TYPE='chapter' DMDID='d{title}'/>"),
        )
        .add("links", &links)
    }

    /// A listed file in a group of its own. Its path is its ID.
    pub fn file(self, group: &str, path: &str, bytes: impl Into<Vec<u8>>) -> Self {
        let file = format!("<file ID='{path}'><FLocat href='{path}'/></file>");
        self.add(
            "groups",
            &format!("<fileGrp ID='{group}' USE='{group}'>{file}</fileGrp>"),
        )
        .beside(path, bytes)
    }

    /// A file that the fileSec does not list.
    pub fn beside(mut self, path: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.insert(path.into(), bytes.into());
        self
    }

    /// A volume of a whole, with a label and an mptr.
    pub fn with_volume(self, label: &str, href: &str) -> Self {
        self.add(
            "work",
            &format!("<div TYPE='volume' LABEL='{label}'><mptr href='{href}'/></div>"),
        )
    }

    pub fn volume_of(self, whole: &str) -> Self {
        self.below(&format!("https://library.example/{whole}.xml"))
    }

    /// Puts a div with this mptr right above the work's, and so below any earlier one.
    pub fn below(self, href: &str) -> Self {
        let above = format!("<div ID='above' TYPE='multivolume_work'><mptr href='{href}'/>");
        self.edit("<div ID='work'", &format!("{above}<div ID='work'"))
            .edit("<!--work--></div>", "<!--work--></div></div>")
    }

    /// Gives the first pages a square image that cannot be compressed.
    pub fn with_noise(self, pages: usize, side: u32) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut noise = std::io::Cursor::new(Vec::new());
        image::GrayImage::from_fn(side, side, |_, _| [rng.u8(..)].into())
            .write_to(&mut noise, image::ImageFormat::Png)
            .unwrap();
        (1..=pages).fold(self, |book, n| {
            book.beside(&format!("{n}.png"), noise.get_ref().clone())
        })
    }

    /// Gives each of the first pages an image of its own. All have the same size in bytes.
    pub fn with_distinct_images(self, pages: usize) -> Self {
        (1..=pages).fold(self, |book, n| {
            let image = [IMAGE, format!("page {n:04}").as_bytes()].concat();
            book.beside(&format!("{n}.png"), image)
        })
    }

    pub fn tree(&self) -> Tree {
        self.clone().beside("mets.xml", self.mets.clone()).files
    }
}
