//! Writes invented bags in the DLA's shape.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

pub const IMAGE: &[u8] = include_bytes!("../fixtures/images/rgb.png");
pub const CRAWL: &str = "data/crawl.warc.gz";
pub const FORMS: [&str; 5] = ["", ".zip", ".stored.zip", ".tar", ".tar.gz"];

pub type Tree = BTreeMap<String, Vec<u8>>;

#[derive(Clone)]
pub struct Bag {
    pub id: String,
    pub title: String,
    /// Further MODS elements.
    pub mods: String,
    /// The content of the rightsMD.
    pub rights: String,
    pub made: &'static str,
    /// USE, path, day of CREATED, bytes.
    pub files: Vec<(&'static str, String, String, Vec<u8>)>,
}

pub fn condition(rule: &str) -> String {
    format!(
        "<mods:mods><mods:accessCondition type=\"restriction on access\">{rule}</mods:accessCondition></mods:mods>"
    )
}

impl Bag {
    /// With a screenshot, and a crawl that holds "secret of" and the title.
    pub fn new(id: &str, rule: &str) -> Self {
        Self::titled(id, &format!("Title {id}"), rule)
    }

    pub fn titled(id: &str, title: &str, rule: &str) -> Self {
        let mods =
            "<mods:language><mods:languageTerm>ger</mods:languageTerm></mods:language>".into();
        let bag = Self {
            id: id.into(),
            title: title.into(),
            mods,
            rights: condition(rule),
            made: "2015-01-01T00:00:00",
            files: Vec::new(),
        };
        bag.file("crawl", CRAWL, format!("secret of {title}."))
            .file("screenshot", "data/shot.png", IMAGE)
    }

    pub fn file(self, group: &'static str, path: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.dated(group, path, "2015-06-01", bytes)
    }

    pub fn dated(
        mut self,
        group: &'static str,
        path: &str,
        day: &str,
        bytes: impl Into<Vec<u8>>,
    ) -> Self {
        self.files.retain(|file| file.1 != path);
        self.files
            .push((group, path.into(), day.into(), bytes.into()));
        self
    }

    pub fn mods(self, elements: &str) -> Self {
        Self {
            mods: self.mods + elements,
            ..self
        }
    }

    pub fn live(self, url: &str) -> Self {
        self.mods(&format!(
            "<mods:location><mods:url displayLabel=\"liveweb\">{url}</mods:url></mods:location>"
        ))
    }

    pub fn mets(&self) -> String {
        let Self {
            id,
            title,
            mods,
            rights,
            made,
            ..
        } = self;
        let groups = self.files.iter().enumerate().map(|(number, (group, path, day, _))| {
            format!("<mets:fileGrp USE=\"{group}\"><mets:file ID=\"f{number}\" CREATED=\"{day}\"><mets:FLocat xlink:href=\"{path}\"/></mets:file></mets:fileGrp>\n")
        });
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink" OBJID="{id}">
<mets:metsHdr CREATEDATE="{made}"/>
<mets:dmdSec ID="d"><mets:mdWrap MDTYPE="MODS"><mets:xmlData><mods:mods>
<mods:titleInfo><mods:title>{title}</mods:title></mods:titleInfo>{mods}
</mods:mods></mets:xmlData></mets:mdWrap></mets:dmdSec>
<mets:amdSec><mets:rightsMD ID="r"><mets:mdWrap MDTYPE="MODS"><mets:xmlData>{rights}</mets:xmlData></mets:mdWrap></mets:rightsMD></mets:amdSec>
<mets:fileSec>{}</mets:fileSec>
</mets:mets>
"#,
            groups.collect::<String>()
        )
    }

    pub fn tree(&self) -> Tree {
        let mut tree: Tree = self
            .files
            .iter()
            .map(|file| (file.1.clone(), file.3.clone()))
            .collect();
        let manifest: String = tree
            .iter()
            .map(|(path, bytes)| format!("{}  {path}\n", hex(&Sha256::digest(bytes))))
            .collect();
        let oxum = format!(
            "Payload-Oxum: {}.{}\n",
            tree.values().map(Vec::len).sum::<usize>(),
            tree.len()
        );
        let declaration = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n".into();
        let tags = [
            ("bagit.txt", declaration),
            ("bag-info.txt", oxum),
            ("manifest-sha256.txt", manifest),
            ("metadata.xml", self.mets()),
        ];
        tree.extend(tags.map(|(name, text)| (name.into(), text.into_bytes())));
        tree
    }

    pub fn write(&self, path: &Path) -> PathBuf {
        write(&self.tree(), path)
    }
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn remove(path: &Path) {
    if path.is_dir() {
        fs::remove_dir_all(path).unwrap()
    } else {
        drop(fs::remove_file(path))
    }
}

/// A container's bytes, in the form that its name says.
pub fn pack(tree: &Tree, name: &str) -> Option<Vec<u8>> {
    if name.ends_with(".zip") {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let method = if name.ends_with(".stored.zip") {
            zip::CompressionMethod::Stored
        } else {
            zip::CompressionMethod::Deflated
        };
        for (path, bytes) in tree {
            zip.start_file(
                format!("bag/{path}"),
                zip::write::SimpleFileOptions::default().compression_method(method),
            )
            .unwrap();
            zip.write_all(bytes).unwrap();
        }
        return Some(zip.finish().unwrap().into_inner());
    }
    let mut tar = tar::Builder::new(Vec::new());
    for (path, bytes) in tree.iter().filter(|_| name.contains(".tar")) {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, format!("bag/{path}"), &bytes[..])
            .unwrap();
    }
    let tar = tar.into_inner().unwrap();
    if name.ends_with(".tar.gz") {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packed.write_all(&tar).unwrap();
        return Some(packed.finish().unwrap());
    }
    name.ends_with(".tar").then_some(tar)
}

/// Replaces whatever is at `path` with a folder or container.
pub fn write(tree: &Tree, path: &Path) -> PathBuf {
    remove(path);
    let files: Vec<_> = match pack(tree, path.file_name().unwrap().to_str().unwrap()) {
        Some(bytes) => vec![(path.to_owned(), bytes)],
        None => tree
            .iter()
            .map(|(name, bytes)| (path.join(name), bytes.clone()))
            .collect(),
    };
    for (path, bytes) in files {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    path.into()
}
