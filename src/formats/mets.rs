//! METS after the DFG-Viewer's profile 2.3.

use std::collections::{BTreeMap, HashMap};

use super::definition::Definition;
use super::div_ids::SourceDivIds;
use super::mets_description::{self, MetsProfile};
use super::mods::{self, Imprint};
use super::record::Record;
use super::viewer::{self, Numbering, VolumeTickets};
use super::wholes::ParentDiv;
use super::xml::{XLINK, XSI, Xml, or_empty};
use crate::access::{OpenFile, ViewPage};
use crate::base::links::WorkLinks;
use crate::base::position::PageNumber;
use crate::work::{Clip, Copying, Section};

pub const FORMAT: Definition = Definition {
    prefix: "mets",
    name: "METS",
    file: "mets.xml",
    namespace: "http://www.loc.gov/METS/",
    schema: "http://www.loc.gov/standards/mets/mets.xsd",
    is_offered: |_| true,
    obstacle: |_| None,
    write: |record| write(record, MetsProfile::Harvested, &VolumeTickets::new()),
};

/// The file groups, in the order in which they are written.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Group {
    Default,
    Max,
    Thumbs,
    Teaser,
    Fulltext,
    Audio,
    Download,
}

impl Group {
    fn name(self) -> &'static str {
        match self {
            Self::Default => "DEFAULT",
            Self::Max => "MAX",
            Self::Thumbs => "THUMBS",
            Self::Teaser => "TEASER",
            Self::Fulltext => "FULLTEXT",
            Self::Audio => "AUDIO",
            Self::Download => "DOWNLOAD",
        }
    }
}

/// `hh:mm:ss`, with a fraction if there is one.
fn time_code(seconds: f64) -> String {
    let millis = (seconds * 1000.0).round() as u64;
    let whole = format!(
        "{:02}:{:02}:{:02}",
        millis / 3_600_000,
        millis / 60_000 % 60,
        millis / 1000 % 60
    );
    if millis.is_multiple_of(1000) {
        whole
    } else {
        format!("{whole}.{:03}", millis % 1000)
    }
}

/// The sections that fill up side by side while the structure is walked.
struct Builder<'a> {
    record: &'a Record<'a>,
    descriptions: Xml,
    edition: MetsProfile,
    tickets: &'a VolumeTickets,
    /// It is `None` where the pages keep the gateway's order.
    numbering: Option<Numbering>,
    imprint: Imprint,
    is_newspaper_issue: bool,
    groups: BTreeMap<Group, Xml>,
    links: Xml,
    file_ids: HashMap<(Group, String), String>,
    divs: usize,
    source_ids: SourceDivIds,
}

pub fn write(record: &Record, edition: MetsProfile, tickets: &VolumeTickets) -> String {
    let is_for_viewer = edition == MetsProfile::Viewer;
    let shows_original = is_for_viewer && record.view.description().is_digitised();
    let mut builder = Builder {
        record,
        descriptions: Xml::default(),
        edition,
        tickets,
        numbering: is_for_viewer.then(|| Numbering::of(record.view)),
        imprint: if shows_original {
            Imprint::AlsoInOriginal
        } else {
            Imprint::Once
        },
        is_newspaper_issue: record.is_newspaper_issue(),
        groups: BTreeMap::new(),
        links: Xml::default(),
        file_ids: HashMap::new(),
        divs: 0,
        source_ids: SourceDivIds::of(record),
    };
    let mut physical = Xml::default();
    let top = [
        ("ID", &*builder.physical_id(None)),
        ("TYPE", "physSequence"),
    ];
    physical.parent("mets:div", &top, |xml| builder.page_sequence(xml));
    let mut logical = Xml::default();
    builder.wholes(&mut logical, &record.levels());
    builder.document(&logical, &physical)
}

impl Builder<'_> {
    /// What stands within the top div of the physical map.
    fn page_sequence(&mut self, xml: &mut Xml) {
        let record = self.record;
        if let Some(chosen) = record.view.chosen_preview()
            && let [_, Some((url, media_type))] = record.image_urls(&chosen)
        {
            self.point(xml, Group::Teaser, url, media_type);
        }
        self.point_at_cut_films(xml);
        let pages = if self.edition == MetsProfile::Viewer {
            viewer::pages(record.view)
        } else {
            record.view.pages().collect()
        };
        for page in &pages {
            self.page(xml, page);
        }
    }

    /// Puts the sections together, once both maps have been walked.
    fn document(&self, logical: &Xml, physical: &Xml) -> String {
        let view = self.record.view;
        let location = format!(
            "{} {}",
            FORMAT.schema_location(),
            mods::FORMAT.schema_location()
        );
        // An empty attribute is not written.
        let tei_namespace = match view.tei_header() {
            Some(_) => "http://www.tei-c.org/ns/1.0",
            None => "",
        };
        let attributes = [
            ("xmlns:mets", FORMAT.namespace),
            ("xmlns:mods", mods::FORMAT.namespace),
            ("xmlns:dv", "http://dfg-viewer.de/"),
            ("xmlns:tei", tei_namespace),
            ("xmlns:xlink", XLINK),
            ("xmlns:xsi", XSI),
            ("xsi:schemaLocation", &location),
            ("OBJID", view.id()),
        ];
        let mut xml = Xml::with_capacity(8192);
        xml.parent("mets:mets", &attributes, |xml| {
            xml.text.push_str(&self.descriptions.text);
            self.administrative_section(xml);
            xml.parent("mets:fileSec", &[], |xml| {
                for (group, files) in &self.groups {
                    enclose(xml, "mets:fileGrp", &[("USE", group.name())], files);
                }
            });
            enclose(xml, "mets:structMap", &[("TYPE", "LOGICAL")], logical);
            enclose(xml, "mets:structMap", &[("TYPE", "PHYSICAL")], physical);
            enclose(xml, "mets:structLink", &[], &self.links);
        });
        xml.text
    }

    fn administrative_section(&self, xml: &mut Xml) {
        let record = self.record;
        xml.parent("mets:amdSec", &[("ID", &self.id("AMD", 0))], |xml| {
            wrap(
                xml,
                "mets:rightsMD",
                &self.id("RIGHTS", 0),
                ["OTHER", "DVRIGHTS"],
                |xml| rights(xml, record),
            );
            wrap(
                xml,
                "mets:digiprovMD",
                &self.id("LINKS", 0),
                ["OTHER", "DVLINKS"],
                |xml| links(xml, record, self.edition),
            );
        });
    }
}

/// Writes an element around what has been written elsewhere.
fn enclose(xml: &mut Xml, name: &str, attributes: &[(&str, &str)], content: &Xml) {
    xml.parent(name, attributes, |xml| xml.text.push_str(&content.text));
}

fn wrap(
    xml: &mut Xml,
    section: &str,
    id: &str,
    [kind, other]: [&str; 2],
    fill: impl FnOnce(&mut Xml),
) {
    xml.parent(section, &[("ID", id)], |xml| {
        xml.parent(
            "mets:mdWrap",
            &[("MDTYPE", kind), ("OTHERMDTYPE", other)],
            |xml| xml.parent("mets:xmlData", &[], fill),
        );
    });
}

fn rights(xml: &mut Xml, record: &Record) {
    xml.parent("dv:rights", &[], |xml| {
        let owner = record.owner();
        xml.leaf("dv:owner", &[], &owner.name);
        xml.leaf("dv:ownerLogo", &[], &owner.logo);
        xml.leaf("dv:ownerSiteURL", &[], &owner.site_url);
        xml.leaf("dv:ownerContact", &[], &record.contact());
        for (role, body) in [
            ("aggregator", record.aggregator()),
            ("sponsor", record.sponsor()),
        ] {
            xml.leaves(&format!("dv:{role}"), &[], &body.name);
            xml.leaves(&format!("dv:{role}Logo"), &[], &body.logo);
            xml.leaves(&format!("dv:{role}SiteURL"), &[], &body.site_url);
        }
        xml.leaves("dv:license", &[], record.licence().viewer_code());
    });
}

fn links(xml: &mut Xml, record: &Record, edition: MetsProfile) {
    // The viewer shows the first three.
    let mut references: Vec<_> = record
        .catalogue_url()
        .map(|url| ("Katalog", url))
        .into_iter()
        .collect();
    if !record.replayable().is_empty() {
        references.push(("Archivierte Website", record.links.to("replay")));
    }
    references.extend(
        record
            .view
            .description()
            .live_urls
            .first()
            .map(|url| ("Live-Web", url.clone())),
    );
    references.extend(
        record
            .crawls()
            .iter()
            .map(|crawl| ("Crawl (WARC)", record.file_url(crawl))),
    );
    references.extend(
        record
            .view
            .references()
            .iter()
            .map(|link| (or_empty(&link.kind), link.value.clone())),
    );
    // The viewer's server searches only what is open to all. The gateway's own reader knows the campus.
    if edition == MetsProfile::Viewer && record.view.has_text() && !record.is_searchable() {
        references.insert(0, ("Im Text suchen", record.links.to("read")));
    }
    if references.is_empty() {
        references.push(("Beschreibung", record.links.landing.clone()));
    }
    xml.parent("dv:links", &[], |xml| {
        for (label, url) in references.iter() {
            xml.leaf("dv:reference", &[("linktext", label)], url);
        }
        xml.leaf("dv:presentation", &[], &record.links.landing);
        xml.leaves(
            "dv:sru",
            &[],
            record.is_searchable().then(|| record.links.to("sru")),
        );
    });
}

impl Builder<'_> {
    /// An `xs:ID` must be unique in a whole ListRecords page. The number comes first, since IDs may end in one.
    fn id(&self, kind: &str, number: usize) -> String {
        format!("{kind}_{number}_{}", self.record.view.id())
    }

    /// The ID of a file, which is listed unless it is listed already.
    fn file_id(&mut self, group: Group, url: String, media_type: &str) -> String {
        let new_id = self.id("FILE", self.file_ids.len() + 1);
        let id = self
            .file_ids
            .entry((group, url))
            .or_insert_with_key(|(_, url)| {
                self.groups.entry(group).or_default().parent(
                    "mets:file",
                    &[("ID", &new_id), ("MIMETYPE", media_type)],
                    |xml| {
                        xml.empty("mets:FLocat", &[("LOCTYPE", "URL"), ("xlink:href", url)]);
                    },
                );
                new_id
            });
        id.clone()
    }

    fn point(&mut self, xml: &mut Xml, group: Group, url: String, media_type: &str) {
        xml.empty(
            "mets:fptr",
            &[("FILEID", &self.file_id(group, url, media_type))],
        );
    }

    fn point_at<'f>(
        &mut self,
        xml: &mut Xml,
        group: Group,
        files: impl IntoIterator<Item = &'f OpenFile>,
    ) {
        for file in files {
            self.point(xml, group, self.record.file_url(file), &file.media_type);
        }
    }

    /// The package's own PDFs. Where it has none, not even of the whole work, the gateway makes one.
    fn point_at_pdfs(
        &mut self,
        xml: &mut Xml,
        section: Option<&Section>,
        pages: Option<&[PageNumber]>,
    ) {
        let own = self.record.view.downloads(section);
        self.point_at(xml, Group::Download, &own);
        let has_none = own.is_empty() && self.record.view.downloads(None).is_empty();
        if let Some(url) = has_none.then(|| self.record.pdf_url(pages)).flatten() {
            self.point(xml, Group::Download, url, "application/pdf");
        }
    }

    /// The viewer offers a page as a PDF only if the page's own div has one.
    fn point_at_pdf_of_page(&mut self, xml: &mut Xml, page: &ViewPage) {
        self.point_at(xml, Group::Download, &page.pdf);
        let can_be_made =
            self.record.view.copying_of_page(page.number) == Some(Copying::All) && !page.is_track();
        if self.edition == MetsProfile::Viewer && page.pdf.is_none() && can_be_made {
            let url = format!("{}?pages={}", self.record.links.to("work.pdf"), page.number);
            self.point(xml, Group::Download, url, "application/pdf");
        }
    }

    /// A chapter points at its stretch by an area, and then its fptr has no FILEID of its own.
    fn point_at_recording(
        &mut self,
        xml: &mut Xml,
        group: Group,
        file: &OpenFile,
        clip: Option<Clip>,
    ) {
        let Some(Clip { begin, end }) = clip else {
            return self.point_at(xml, group, [file]);
        };
        let id = self.file_id(group, self.record.file_url(file), &file.media_type);
        let (extent, extent_type) = end
            .map(|end| (time_code(end - begin), "TIME"))
            .unwrap_or_default();
        let area = [
            ("FILEID", &*id),
            ("BETYPE", "TIME"),
            ("BEGIN", &time_code(begin)),
            ("EXTTYPE", extent_type),
            ("EXTENT", &extent),
        ];
        xml.parent("mets:fptr", &[], |xml| xml.empty("mets:area", &area));
    }

    /// The DDB wants an fptr with each file's ID, which a chapter's has not.
    fn point_at_cut_films(&mut self, xml: &mut Xml) {
        let chapters = self.record.view.pages().filter(|leaf| leaf.clip.is_some());
        let films: BTreeMap<_, _> = chapters
            .filter_map(|leaf| leaf.video)
            .map(|film| (film.index(), film))
            .collect();
        self.point_at(xml, Group::Default, films.values());
    }

    fn page(&mut self, xml: &mut Xml, leaf: &ViewPage) {
        let order = self
            .numbering
            .as_ref()
            .map_or(leaf.number.get(), |numbering| {
                numbering.in_viewer(leaf.number)
            });
        let attributes = [
            ("ID", &*self.physical_id(Some(leaf.number))),
            ("TYPE", if leaf.is_track() { "track" } else { "page" }),
            ("ORDER", &order.to_string()),
            ("ORDERLABEL", leaf.order_label.unwrap_or_default()),
            ("LABEL", leaf.label.unwrap_or_default()),
            ("CONTENTIDS", &leaf.content_ids.join(" ")),
        ];
        xml.parent("mets:div", &attributes, |xml| {
            if let Some(file) = &leaf.video {
                self.point_at_recording(xml, Group::Default, file, leaf.clip);
            }
            if let Some(file) = &leaf.audio {
                self.point_at_recording(xml, Group::Audio, file, leaf.clip);
            }
            if let Some(url) = self.record.alto_url(leaf) {
                self.point(xml, Group::Fulltext, url, "text/xml");
            }
            self.point_at_pdf_of_page(xml, leaf);
            let [image, thumbnail] = self.record.image_urls(leaf);
            let large = if self.edition == MetsProfile::Harvested {
                None
            } else {
                self.record.zoom_url(leaf)
            };
            // A viewer without a player shows a track's last file, so that is the poster.
            for (group, image) in [
                (Group::Max, large),
                (Group::Thumbs, thumbnail),
                (Group::Default, image),
            ] {
                if let Some((url, media_type)) = image {
                    self.point(xml, group, url, media_type);
                }
            }
        });
    }

    /// Of one page's div, or else of the div around them all.
    fn physical_id(&self, page: Option<PageNumber>) -> String {
        self.source_ids
            .of_page(page)
            .unwrap_or_else(|| self.id("PHYS", page.map_or(0, PageNumber::get)))
    }

    /// The IDs of a logical div and of its dmdSec. `stated` is the one that the div has in the package.
    fn next_div(&mut self, stated: Option<&str>) -> (String, String) {
        self.divs += 1;
        let id = self
            .source_ids
            .take(stated)
            .unwrap_or_else(|| self.id("LOG", self.divs));
        (id, self.id("DMD", self.divs))
    }

    /// Links a logical div to one page, or else to the sequence of all.
    fn link(&mut self, div: &str, page: Option<PageNumber>) {
        if self.record.view.page_count() > 0 {
            let target = self.physical_id(page);
            self.links
                .empty("mets:smLink", &[("xlink:from", div), ("xlink:to", &target)]);
        }
    }

    /// The viewer's METS leads on to the viewer's METS of a work that is published here.
    fn pointer_url(&self, section: &Section) -> Option<String> {
        match self.record.held(section) {
            Some(id) if self.edition == MetsProfile::Viewer => {
                let links = WorkLinks::new(&self.record.publisher.base_url, id);
                Some(viewer::mets_url(
                    &links,
                    self.tickets.get(id).map(String::as_str),
                ))
            }
            _ => self.record.pointer_url(section),
        }
    }

    /// The wholes above the work, each with its mptr (section 2.1.3), and then the work.
    fn wholes(&mut self, xml: &mut Xml, above: &[ParentDiv]) {
        let Some((ParentDiv { section: whole, .. }, rest)) = above.split_first() else {
            return self.work(xml);
        };
        let url = self.pointer_url(whole);
        let attributes = [
            ("ID", &*self.next_div(whole.div_id.as_deref()).0),
            ("TYPE", &whole.kind),
            ("LABEL", or_empty(&whole.label)),
            ("ORDERLABEL", or_empty(&whole.order_label)),
        ];
        xml.parent("mets:div", &attributes, |xml| {
            for url in url.iter() {
                xml.empty("mets:mptr", &[("LOCTYPE", "URL"), ("xlink:href", url)]);
            }
            self.wholes(xml, rest);
        });
    }

    fn work(&mut self, xml: &mut Xml) {
        let record = self.record;
        let view = self.record.view;
        let description = mets_description::of_work(record, self.edition);
        let [own_div, _] = view.div_ids();
        let (id, mut described) = self.next_div(own_div);
        wrap(
            &mut self.descriptions,
            "mets:dmdSec",
            &described,
            ["MODS", ""],
            |xml| {
                xml.parent("mods:mods", &[("version", "3.7")], |xml| {
                    mods::of_work(xml, record, &description, self.imprint)
                });
            },
        );
        if let Some(header) = view.tei_header() {
            let id = self.id("TEI", 0);
            wrap(
                &mut self.descriptions,
                "mets:dmdSec",
                &id,
                ["TEIHDR", ""],
                |xml| xml.text.push_str(header),
            );
            described = format!("{described} {id}");
        }
        self.link(&id, None);
        let attributes = [
            ("ID", id.as_str()),
            ("TYPE", view.kind()),
            ("LABEL", &view.description().title.heading()),
            ("ORDERLABEL", view.order_label().unwrap_or_default()),
            ("DMDID", &described),
            ("ADMID", &self.id("AMD", 0)),
            (
                "CONTENTIDS",
                &[view.content_ids(None), vec![&record.links.landing]]
                    .concat()
                    .join(" "),
            ),
        ];
        xml.open("mets:div", &attributes);
        self.point_at_pdfs(xml, None, None);
        for section in record.sections().iter() {
            self.section(xml, section);
        }
        xml.close("mets:div");
    }

    fn section(&mut self, xml: &mut Xml, section: &Section) {
        let record = self.record;
        let Some(pages) = record.view.pages_of(section) else {
            return;
        };
        let (id, mut described) = self.next_div(section.div_id.as_deref());
        let description =
            mets_description::of_section(record, section, self.edition, self.is_newspaper_issue);
        match &description {
            Some(description) => wrap(
                &mut self.descriptions,
                "mets:dmdSec",
                &described,
                ["MODS", ""],
                |xml| {
                    xml.parent("mods:mods", &[], |xml| {
                        mods::of_part(xml, record, description, self.imprint)
                    });
                },
            ),
            None => described.clear(),
        }
        for page in &pages {
            self.link(&id, Some(*page));
        }
        // The DDB drops a described part that leads to no image, and its newspaper portal refuses any part that does.
        if pages.is_empty() && (description.is_some() || self.is_newspaper_issue) {
            self.link(&id, None);
        }
        let mut label = section.label.clone();
        // The viewer's table of contents reads only the labels.
        if self.edition == MetsProfile::Viewer && label.is_none() {
            label = description.map(|description| description.title.heading());
        }
        xml.open(
            "mets:div",
            &[
                ("ID", &id),
                ("TYPE", &section.kind),
                ("LABEL", or_empty(&label)),
                ("ORDERLABEL", or_empty(&section.order_label)),
                ("DMDID", &described),
                (
                    "CONTENTIDS",
                    &record.view.content_ids(Some(section)).join(" "),
                ),
            ],
        );
        if let Some(url) = self.pointer_url(section) {
            xml.empty("mets:mptr", &[("LOCTYPE", "URL"), ("xlink:href", &url)]);
        }
        self.point_at_pdfs(xml, Some(section), Some(&pages));
        for child in &section.children {
            self.section(xml, child);
        }
        xml.close("mets:div");
    }
}
