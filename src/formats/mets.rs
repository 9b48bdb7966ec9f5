//! METS after the DFG-Viewer's profile 2.3.

use std::collections::HashMap;

use super::definition::Definition;
use super::mods::{self, Setting};
use super::record::Record;
use super::xml::{XLINK, XSI, Xml, or_empty};
use crate::access::{OpenFile, ViewPage};
use crate::work::{Institution, Section};

pub const FORMAT: Definition = Definition {
    prefix: "mets",
    name: "METS",
    file: "mets.xml",
    namespace: "http://www.loc.gov/METS/",
    schema: "http://www.loc.gov/standards/mets/mets.xsd",
    obstacle: |_| None,
    write,
};

const GROUPS: [&str; 5] = ["DEFAULT", "THUMBS", "FULLTEXT", "AUDIO", "DOWNLOAD"];
const DEFAULT: usize = 0;
const THUMBS: usize = 1;
const FULLTEXT: usize = 2;
const AUDIO: usize = 3;
const DOWNLOAD: usize = 4;

/// The sections that fill up side by side while the structure is walked.
struct Builder<'a> {
    record: &'a Record<'a>,
    descriptions: Xml,
    groups: [Xml; 5],
    links: Xml,
    file_ids: HashMap<(usize, String), String>,
    divs: usize,
}

fn write(record: &Record) -> String {
    let mut builder = Builder {
        record,
        descriptions: Xml::default(),
        groups: Default::default(),
        links: Xml::default(),
        file_ids: HashMap::new(),
        divs: 0,
    };
    let (mut logical, mut physical) = (Xml::default(), Xml::default());
    physical.parent("mets:div", &[("ID", &builder.id("PHYS", 0)), ("TYPE", "physSequence")], |xml| {
        record.view.pages().for_each(|leaf| builder.page(xml, &leaf));
    });
    builder.wholes(&mut logical, record.view.parents());

    let location = format!("{} {}", FORMAT.schema_location(), mods::FORMAT.schema_location());
    let attributes = [
        ("xmlns:mets", FORMAT.namespace),
        ("xmlns:mods", mods::FORMAT.namespace),
        ("xmlns:dv", "http://dfg-viewer.de/"),
        ("xmlns:tei", if record.view.tei_header().is_some() { "http://www.tei-c.org/ns/1.0" } else { "" }),
        ("xmlns:xlink", XLINK),
        ("xmlns:xsi", XSI),
        ("xsi:schemaLocation", &location),
        ("OBJID", record.view.id()),
    ];
    let mut xml = Xml::with_capacity(8192);
    xml.parent("mets:mets", &attributes, |xml| {
        xml.text.push_str(&builder.descriptions.text);
        xml.parent("mets:amdSec", &[("ID", &builder.id("AMD", 0))], |xml| {
            wrap(xml, "mets:rightsMD", &builder.id("RIGHTS", 0), ["OTHER", "DVRIGHTS"], |xml| rights(xml, record));
            wrap(xml, "mets:digiprovMD", &builder.id("LINKS", 0), ["OTHER", "DVLINKS"], |xml| links(xml, record));
        });
        xml.parent("mets:fileSec", &[], |xml| {
            for (name, files) in GROUPS.iter().zip(&builder.groups) {
                xml.parent("mets:fileGrp", &[("USE", name)], |xml| xml.text.push_str(&files.text));
            }
        });
        xml.parent("mets:structMap", &[("TYPE", "LOGICAL")], |xml| xml.text.push_str(&logical.text));
        xml.parent("mets:structMap", &[("TYPE", "PHYSICAL")], |xml| xml.text.push_str(&physical.text));
        xml.parent("mets:structLink", &[], |xml| xml.text.push_str(&builder.links.text));
    });
    xml.text
}

fn wrap(xml: &mut Xml, section: &str, id: &str, [kind, other]: [&str; 2], fill: impl FnOnce(&mut Xml)) {
    xml.parent(section, &[("ID", id)], |xml| {
        xml.parent("mets:mdWrap", &[("MDTYPE", kind), ("OTHERMDTYPE", other)], |xml| {
            xml.parent("mets:xmlData", &[], fill)
        });
    });
}

fn rights(xml: &mut Xml, record: &Record) {
    xml.parent("dv:rights", &[], |xml| {
        let owner = record.owner();
        xml.leaf("dv:owner", &[], &owner.name);
        xml.leaf("dv:ownerLogo", &[], &owner.logo);
        xml.leaf("dv:ownerSiteURL", &[], &owner.site_url);
        xml.leaf("dv:ownerContact", &[], &owner.contact);
        let [_, aggregator, sponsor] = record.view.institutions();
        for (role, configured, stated) in
            [("aggregator", &record.publisher.aggregator, aggregator), ("sponsor", &record.publisher.sponsor, sponsor)]
        {
            let body = if *configured == Institution::default() { stated } else { configured };
            xml.leaves(&format!("dv:{role}"), &[], &body.name);
            xml.leaves(&format!("dv:{role}Logo"), &[], &body.logo);
            xml.leaves(&format!("dv:{role}SiteURL"), &[], &body.site_url);
        }
        xml.leaves("dv:license", &[], record.licence().viewer_code());
    });
}

fn links(xml: &mut Xml, record: &Record) {
    // The viewer shows the first three.
    let mut references: Vec<_> = record.catalogue_url().map(|url| ("Katalog", url)).into_iter().collect();
    references.extend(record.view.description().live_urls.first().map(|url| ("Live-Web", url.clone())));
    references.extend(record.crawls().iter().map(|crawl| ("Crawl (WARC)", record.file_url(crawl))));
    references.extend(record.view.references().iter().map(|link| (or_empty(&link.kind), link.value.clone())));
    if references.is_empty() {
        references.push(("Beschreibung", record.links.landing.clone()));
    }
    xml.parent("dv:links", &[], |xml| {
        references.iter().for_each(|(label, url)| xml.leaf("dv:reference", &[("linktext", label)], url));
        xml.leaf("dv:presentation", &[], &record.links.landing);
        xml.leaves("dv:sru", &[], record.is_searchable().then(|| record.links.to("sru")));
    });
}

impl Builder<'_> {
    /// An `xs:ID` must be unique in a whole ListRecords page. The number comes first, since IDs may end in one.
    fn id(&self, kind: &str, number: usize) -> String {
        format!("{kind}_{number}_{}", self.record.view.id())
    }

    /// Writes an fptr, and lists the file unless it is listed already.
    fn point(&mut self, xml: &mut Xml, group: usize, url: String, media_type: &str) {
        let new_id = self.id("FILE", self.file_ids.len() + 1);
        let id = self.file_ids.entry((group, url)).or_insert_with_key(|(_, url)| {
            self.groups[group].parent("mets:file", &[("ID", &new_id), ("MIMETYPE", media_type)], |xml| {
                xml.empty("mets:FLocat", &[("LOCTYPE", "URL"), ("xlink:href", url)]);
            });
            new_id
        });
        xml.empty("mets:fptr", &[("FILEID", id)]);
    }

    fn point_at<'f>(&mut self, xml: &mut Xml, group: usize, files: impl IntoIterator<Item = &'f OpenFile>) {
        for file in files {
            self.point(
                xml,
                group,
                self.record.file_url(file),
                if group == FULLTEXT { "text/xml" } else { &file.media_type },
            );
        }
    }

    fn page(&mut self, xml: &mut Xml, leaf: &ViewPage) {
        let (id, order) = (self.id("PHYS", leaf.number), leaf.number.to_string());
        let kind = if leaf.is_track() { "track" } else { "page" };
        let labels = [leaf.order_label, leaf.label].map(Option::unwrap_or_default);
        xml.parent(
            "mets:div",
            &[("ID", &id), ("TYPE", kind), ("ORDER", &order), ("ORDERLABEL", labels[0]), ("LABEL", labels[1])],
            |xml| {
                self.point_at(xml, DEFAULT, &leaf.video);
                self.point_at(xml, AUDIO, &leaf.audio);
                self.point_at(xml, FULLTEXT, &leaf.text);
                self.point_at(xml, DOWNLOAD, &leaf.pdf);
                let [image, thumbnail] = self.record.image_urls(leaf);
                // A viewer without a player shows a track's last file, so that is the poster.
                for (group, image) in [(THUMBS, thumbnail), (DEFAULT, image)] {
                    if let Some((url, media_type)) = image {
                        self.point(xml, group, url, media_type);
                    }
                }
            },
        );
    }

    fn next_div(&mut self) -> (String, String) {
        self.divs += 1;
        (self.id("LOG", self.divs), self.id("DMD", self.divs))
    }

    fn link(&mut self, div: &str, page: usize) {
        if self.record.view.page_count() > 0 {
            self.links.empty("mets:smLink", &[("xlink:from", div), ("xlink:to", &self.id("PHYS", page))]);
        }
    }

    /// The wholes above the work, each with its mptr (section 2.1.3), and then the work.
    fn wholes(&mut self, xml: &mut Xml, above: &[Section]) {
        let Some((whole, rest)) = above.split_first() else { return self.work(xml) };
        let Some(url) = self.record.pointer_url(whole) else { return self.wholes(xml, rest) };
        let attributes = [
            ("ID", &*self.next_div().0),
            ("TYPE", &whole.kind),
            ("LABEL", or_empty(&whole.label)),
            ("ORDERLABEL", or_empty(&whole.order_label)),
        ];
        xml.parent("mets:div", &attributes, |xml| {
            xml.empty("mets:mptr", &[("LOCTYPE", "URL"), ("xlink:href", &url)]);
            self.wholes(xml, rest);
        });
    }

    fn work(&mut self, xml: &mut Xml) {
        let (record, view) = (self.record, self.record.view);
        let points_to_whole = view.parents().iter().any(|whole| record.pointer_url(whole).is_some());
        let setting = if points_to_whole { Setting::BelowWhole } else { Setting::InMets };
        let (id, mut described) = self.next_div();
        wrap(&mut self.descriptions, "mets:dmdSec", &described, ["MODS", ""], |xml| {
            xml.parent("mods:mods", &[("version", "3.7")], |xml| mods::of_work(xml, record, setting));
        });
        if let Some(header) = view.tei_header() {
            let id = self.id("TEI", 0);
            wrap(&mut self.descriptions, "mets:dmdSec", &id, ["TEIHDR", ""], |xml| xml.text.push_str(header));
            described = format!("{described} {id}");
        }
        self.link(&id, 0);
        let attributes = [
            ("ID", id.as_str()),
            ("TYPE", view.kind()),
            ("LABEL", &view.description().title.heading()),
            ("ORDERLABEL", view.order_label().unwrap_or_default()),
            ("DMDID", &described),
            ("ADMID", &self.id("AMD", 0)),
            ("CONTENTIDS", &record.links.landing),
        ];
        xml.open("mets:div", &attributes);
        self.point_at(xml, DOWNLOAD, &view.downloads(None));
        record.sections().iter().for_each(|section| self.section(xml, section));
        xml.close("mets:div");
    }

    fn section(&mut self, xml: &mut Xml, section: &Section) {
        let record = self.record;
        let Some(pages) = record.view.pages_of(section) else { return };
        let (id, mut described) = self.next_div();
        match &section.description {
            Some(description) => wrap(&mut self.descriptions, "mets:dmdSec", &described, ["MODS", ""], |xml| {
                xml.parent("mods:mods", &[], |xml| mods::of_part(xml, record, description, Setting::InMets));
            }),
            None => described.clear(),
        }
        pages.iter().for_each(|page| self.link(&id, *page));
        // The DDB drops a described part that leads to no image.
        if pages.is_empty() && section.description.is_some() {
            self.link(&id, 0);
        }
        let labels = [&section.label, &section.order_label].map(or_empty);
        xml.open(
            "mets:div",
            &[
                ("ID", &id),
                ("TYPE", &section.kind),
                ("LABEL", labels[0]),
                ("ORDERLABEL", labels[1]),
                ("DMDID", &described),
            ],
        );
        if let Some(url) = record.pointer_url(section) {
            xml.empty("mets:mptr", &[("LOCTYPE", "URL"), ("xlink:href", &url)]);
        }
        self.point_at(xml, DOWNLOAD, &record.view.downloads(Some(section)));
        section.children.iter().for_each(|child| self.section(xml, child));
        xml.close("mets:div");
    }
}
