//! Invents books: chapters with rules, masters that are placed in five ways, texts, and files that span pages.

use super::inspect::{COMMON_WORD, word};
use super::library::Library;
use super::oracle::{Gate, Limit, Promise, WorkSlot};
use super::package::{
    MarkedPackage, file_element, file_pointer, multipage_tiff, png, title_element,
};
use crate::decide::NamedPart;
use crate::tests::book::{condition, wrapped};
use crate::tests::histories::model::ModelRule;

#[derive(Clone, Copy, PartialEq)]
enum Masters {
    None,
    OnPages,
    ByGroupId,
    /// No div places them, and only their names are like the copies'.
    ByName,
    Unplaced,
    OneForAll,
}

struct Chapter {
    pages: std::ops::Range<usize>,
    rule: Option<ModelRule>,
    /// Its first page is in a section that has no link.
    is_told_in_part: bool,
}

/// What is decided about a book before any file is made, since a file's gate depends on all rules.
struct Plan {
    key: WorkSlot,
    masters: Masters,
    chapters: Vec<Chapter>,
    /// The rule on each page's div or on its image, and all limits of each page.
    page_rules: Vec<Option<ModelRule>>,
    page_limits: Vec<Vec<Limit>>,
    copies_rule: Option<ModelRule>,
    masters_rule: Option<ModelRule>,
    alto_rule: Option<ModelRule>,
    has_alto: bool,
    /// The gate of a file that could hold anything.
    anything: Gate,
}

/// The `file` elements of each group.
#[derive(Default)]
struct Groups {
    copies: String,
    masters: String,
    alto: String,
    text: String,
    downloads: String,
}

fn gate_of(rule: Option<ModelRule>) -> Gate {
    Gate::of_limits(&Vec::from_iter(rule.map(Limit::Stated)))
}

impl Plan {
    fn in_page(&self, page: usize) -> Gate {
        Gate::Content(self.key).and(&Gate::of_limits(&self.page_limits[page]))
    }

    fn copy(&self, page: usize) -> Gate {
        self.in_page(page).and(&gate_of(self.copies_rule))
    }

    fn master(&self, page: usize) -> Gate {
        let placed = match self.masters {
            Masters::None => Gate::NEVER,
            Masters::OnPages | Masters::ByGroupId => self.in_page(page),
            Masters::ByName | Masters::Unplaced => self.anything.clone(),
            Masters::OneForAll => Gate::All(
                (0..self.page_limits.len())
                    .map(|each| self.in_page(each))
                    .collect(),
            ),
        };
        placed.and(&gate_of(self.masters_rule))
    }

    /// A page whose images are all closed takes its text and PDF with it.
    fn page(&self, page: usize) -> Gate {
        Gate::Any(vec![self.copy(page), self.master(page)])
    }
}

impl Library {
    fn plan_chapters(&mut self, pages: usize) -> Vec<Chapter> {
        let mut chapters = Vec::new();
        let mut start = self.rng.usize(..2);
        while start < pages {
            let end = self.rng.usize(start + 1..=pages);
            let is_told_in_part = end - start > 1 && self.rng.u8(..6) == 0;
            chapters.push(Chapter {
                pages: start..end,
                rule: self.part_rule(2),
                is_told_in_part,
            });
            start = end;
        }
        chapters
    }

    /// `shared_page` is the page whose copy the work `sharer` lists too.
    fn plan_book(&mut self, key: WorkSlot, shared_page: Option<(usize, WorkSlot)>) -> Plan {
        use Masters::{ByGroupId, ByName, OnPages, OneForAll, Unplaced};
        let pages = self.rng.usize(2..=4);
        let masters = self
            .rng
            .choice([
                Masters::None,
                OnPages,
                ByGroupId,
                ByName,
                Unplaced,
                OneForAll,
            ])
            .unwrap();
        let has_alto = self.rng.u8(..4) > 0;
        // The first page's image has no statement, so that the files never decide for a silent work.
        let page_rules: Vec<_> = (0..pages)
            .map(|page| self.part_rule_if(page > 0, 8))
            .collect();
        let mut page_limits: Vec<Vec<_>> = page_rules
            .iter()
            .map(|rule| Vec::from_iter(rule.map(Limit::Stated)))
            .collect();
        let chapters = self.plan_chapters(pages);
        for chapter in &chapters {
            let Some(limit) = chapter.rule.map(Limit::Stated) else {
                continue;
            };
            for page in chapter.pages.clone() {
                page_limits[page].push(limit);
            }
            if chapter.is_told_in_part {
                self.oracle.works[key].untold.push(limit);
            }
        }
        if let Some((page, sharer)) = shared_page {
            page_limits[page].push(Limit::Of(sharer));
        }
        let blockable = self.rng.usize(..pages);
        page_limits[blockable].push(
            self.oracle
                .blockable(key, NamedPart::Pages((blockable + 1).to_string())),
        );
        let is_volume = self.oracle.works[key].whole.is_some();
        let copies_rule = self.part_rule_if(!is_volume, 8);
        let masters_rule = self.part_rule_if(masters != Masters::None, 3);
        let alto_rule = self.part_rule_if(has_alto, 5);
        let limits = &mut self.oracle.works[key].limits;
        limits.extend(page_limits.concat());
        limits.extend(
            [copies_rule, masters_rule, alto_rule]
                .into_iter()
                .flatten()
                .map(Limit::Stated),
        );
        let anything = Gate::Content(key).and(&Gate::of_limits(limits));
        Plan {
            key,
            masters,
            chapters,
            page_rules,
            page_limits,
            copies_rule,
            masters_rule,
            alto_rule,
            has_alto,
            anything,
        }
    }

    /// Returns the path of the copy that `sharer` is to list.
    pub fn write_book(&mut self, package: &mut MarkedPackage, sharer: Option<WorkSlot>) -> String {
        let shared_page = self.rng.usize(..2);
        let plan = self.plan_book(package.key, sharer.map(|sharer| (shared_page, sharer)));
        let pages = plan.page_limits.len();
        let mut groups = Groups::default();
        let mut of_one_master = Vec::new();
        if plan.masters == Masters::OneForAll {
            of_one_master = (0..pages)
                .map(|page| self.oracle.mark("a multi-page master", plan.master(page)))
                .collect();
            package
                .files
                .insert("all.tif".into(), multipage_tiff(&of_one_master));
            self.oracle.paths.push((plan.key, "all.tif".into()));
            self.oracle.promise(
                plan.key,
                "/works/{id}/files/all.tif",
                of_one_master[0],
                &plan.master(0),
            );
            groups.masters += &file_element("all.tif", "");
        }
        let is_declared = self.rng.u8(..3) > 0;
        let mut divs = String::new();
        let mut copies = Vec::new();
        for page in 0..pages {
            let is_rule_on_div = self.rng.bool();
            let named = package.rights(plan.page_rules[page]);
            let (on_div, on_file) = if is_rule_on_div {
                (named.as_str(), "")
            } else {
                ("", named.as_str())
            };
            let (copy, mut pointers) = self.write_images(
                package,
                &plan,
                &mut groups,
                page,
                on_file,
                of_one_master.get(page).copied(),
            );
            pointers += &self.write_texts(package, &plan, &mut groups, page);
            let kind = if is_declared { "page" } else { "image" };
            let label = self.oracle.word("the label of a page", plan.page(page));
            divs += &format!(
                "<div ID='p{page}' TYPE='{kind}' ORDER='{page}' LABEL='{label}' {on_div}>{pointers}</div>"
            );
            copies.push(copy);
        }
        if plan.masters == Masters::Unplaced {
            let path = self.oracle.name(&plan.master(0), "png");
            self.oracle.add_file(
                package,
                "a spare master",
                &path,
                &plan.master(0),
                |marker| png(marker, 24),
            );
            groups.masters += &file_element(&path, "");
        }
        let sequence = if is_declared { "physSequence" } else { "book" };
        package.physical = format!(
            "<structMap TYPE='PHYSICAL'><div ID='all' TYPE='{sequence}'>{divs}</div></structMap>"
        );
        for (number, chapter) in plan.chapters.iter().enumerate() {
            self.write_chapter(package, &plan, &mut groups, number, chapter);
        }
        if self.rng.u8(..3) == 0 {
            // It has the name of the first page's image, and is the text of all pages.
            let path = copies[0].replace(".png", ".txt");
            self.write_spanning(package, "the whole text", &path, &plan.anything);
            groups.text += &file_element(&path, "");
            package.logical.insert_str(0, &file_pointer(&path));
        }
        for (usage, rule, files) in [
            ("DEFAULT", plan.copies_rule, &groups.copies),
            ("MASTER", plan.masters_rule, &groups.masters),
            ("FULLTEXT", plan.alto_rule, &groups.alto),
            ("TEXT", None, &groups.text),
            ("DOWNLOAD", None, &groups.downloads),
        ] {
            let named = package.rights(rule);
            package.add_group(usage, &named, files);
        }
        self.write_wholes(package, &plan.anything);
        copies.swap_remove(shared_page)
    }

    /// Returns the path of the page's copy, and the pointers of its div.
    fn write_images(
        &mut self,
        package: &mut MarkedPackage,
        plan: &Plan,
        groups: &mut Groups,
        page: usize,
        on_copy: &str,
        of_one_master: Option<usize>,
    ) -> (String, String) {
        let name_gate = if plan.masters == Masters::ByName {
            plan.page(page)
        } else {
            plan.copy(page)
        };
        let copy = self.oracle.name(&name_gate, "png");
        let group_id = if plan.masters == Masters::ByGroupId {
            format!("GROUPID='g{page}'")
        } else {
            String::new()
        };
        let mut colours =
            vec![
                self.oracle
                    .add_file(package, "a page's copy", &copy, &plan.copy(page), |it| {
                        png(it, 16)
                    }),
            ];
        groups.copies += &file_element(&copy, &format!("{group_id} {on_copy}"));
        let mut pointers = file_pointer(&copy);
        let master = match plan.masters {
            Masters::None | Masters::OneForAll => None,
            Masters::ByName => Some((
                "a master that only a name places",
                format!("masters/{copy}"),
            )),
            Masters::Unplaced => Some((
                "a master that no div places",
                self.oracle.name(&plan.master(page), "png"),
            )),
            Masters::OnPages | Masters::ByGroupId => Some((
                "a page's master",
                self.oracle.name(&plan.master(page), "png"),
            )),
        };
        if let Some((kind, path)) = master {
            colours.push(self.oracle.add_file(
                package,
                kind,
                &path,
                &plan.master(page),
                |marker| png(marker, 24),
            ));
            groups.masters += &file_element(&path, &group_id);
            if plan.masters == Masters::OnPages {
                pointers += &file_pointer(&path);
            }
        }
        if let Some(marker) = of_one_master {
            colours.push(marker);
            pointers += &file_pointer("all.tif");
        }
        let number = page + 1;
        for route in [
            format!("/works/{{id}}/pages/{number}/default.jpg"),
            format!("/iiif/{{id}}/{number}/full/max/0/default.jpg"),
            "/works/{id}/work.pdf".into(),
        ] {
            self.oracle.promises.push(Promise {
                work: plan.key,
                route,
                markers: colours.clone(),
                when: plan.page(page),
            });
        }
        (copy, pointers)
    }

    /// Returns the pointers of the page's div to its ALTO, plain text and PDF.
    fn write_texts(
        &mut self,
        package: &mut MarkedPackage,
        plan: &Plan,
        groups: &mut Groups,
        page: usize,
    ) -> String {
        let of_page = plan.page(page);
        let mut pointers = String::new();
        let mut texts = Vec::new();
        if plan.has_alto {
            let gate = of_page.and(&gate_of(plan.alto_rule));
            let path = format!("alto/{}", self.oracle.name(&gate, "xml"));
            let marker = self
                .oracle
                .add_file(package, "a page's ALTO", &path, &gate, |marker| {
                    let strings = format!(
                        "<String CONTENT='{COMMON_WORD}'/><String CONTENT='{}'/>",
                        word(marker)
                    );
                    format!("<alto><Page><TextLine>{strings}</TextLine></Page></alto>").into()
                });
            groups.alto += &file_element(&path, "");
            pointers += &file_pointer(&path);
            texts.push((marker, gate));
        }
        if self.rng.bool() {
            let path = format!("text/{}", self.oracle.name(&of_page, "txt"));
            let content = |marker| format!("{COMMON_WORD} {}", word(marker)).into();
            let marker =
                self.oracle
                    .add_file(package, "a page's plain text", &path, &of_page, content);
            groups.text += &file_element(&path, "");
            pointers += &file_pointer(&path);
            texts.push((marker, of_page.clone()));
        }
        self.promise_text(plan.key, page + 1, &texts);
        if self.rng.u8(..3) == 0 {
            let path = self.oracle.name(&of_page, "pdf");
            self.oracle
                .add_file(package, "a page's PDF", &path, &of_page, |marker| {
                    word(marker).into()
                });
            groups.downloads += &file_element(&path, "");
            pointers += &file_pointer(&path);
        }
        pointers
    }

    /// Whichever of a page's texts the caller may have is shown and searched. `texts` has the best first.
    fn promise_text(&mut self, key: WorkSlot, number: usize, texts: &[(usize, Gate)]) {
        let markers: Vec<_> = texts.iter().map(|(marker, _)| *marker).collect();
        let when = Gate::Any(texts.iter().map(|(_, gate)| gate.clone()).collect());
        for route in [
            format!("/works/{{id}}/pages/{number}/text.txt"),
            "/works/{id}/work.pdf".into(),
        ] {
            self.oracle.promises.push(Promise {
                work: key,
                route,
                markers: markers.clone(),
                when: when.clone(),
            });
        }
        let searched = match texts {
            [(marker, gate)] => (*marker, gate.clone()),
            [(_, of_best), (marker, gate)] => {
                (*marker, gate.and(&Gate::Not(of_best.clone().into())))
            }
            _ => return,
        };
        self.oracle.promise(
            key,
            &format!("/?in=text&q={}", word(searched.0)),
            searched.0,
            &searched.1,
        );
    }

    fn write_chapter(
        &mut self,
        package: &mut MarkedPackage,
        plan: &Plan,
        groups: &mut Groups,
        number: usize,
        chapter: &Chapter,
    ) {
        let rule = chapter.rule.unwrap_or(ModelRule::Free);
        let is_lender = number == 0 && package.mods.is_empty();
        let title = self.oracle.mark(
            "a chapter's title",
            Gate::Described(plan.key).and(&Gate::PartDescribed(rule)),
        );
        let mut mods = title_element(&word(title));
        let mut named = String::new();
        if is_lender || self.rng.bool() {
            named = package.rights(chapter.rule);
        } else if let Some(rule) = chapter.rule {
            mods += &condition(&rule.wording());
        }
        package.metadata += &wrapped(
            "dmdSec",
            &format!("d{number}"),
            &format!("<mods>{mods}</mods>"),
        );
        if is_lender {
            let last_page = chapter.pages.end - 1;
            let has_one_page = chapter.pages.len() == 1 || chapter.is_told_in_part;
            let of_only_page = if has_one_page {
                plan.page_rules[last_page]
            } else {
                None
            };
            let rules = [chapter.rule, of_only_page, plan.copies_rule];
            self.oracle.works[plan.key].of_lender = rules.into_iter().flatten().collect();
        } else {
            let when = Gate::Content(plan.key).and(&Gate::PartDescribed(rule));
            self.oracle
                .promise(plan.key, "/works/{id}/read", title, &when);
        }
        if !package.mods.is_empty() {
            package.mods += &self.naming(&word(title));
        }
        let mut inner = String::new();
        if chapter.is_told_in_part {
            inner += &format!(
                "<div ID='c{number}a' TYPE='section'/><div ID='c{number}b' TYPE='section'/>"
            );
            package.links += &format!(
                "<smLink from='c{number}b' to='p{}'/>",
                chapter.pages.end - 1
            );
        } else {
            package.links.extend(
                chapter
                    .pages
                    .clone()
                    .map(|page| format!("<smLink from='c{number}' to='p{page}'/>")),
            );
        }
        if self.rng.u8(..3) == 0 {
            let of_pages = Gate::All(chapter.pages.clone().map(|page| plan.page(page)).collect());
            let gate = if chapter.is_told_in_part {
                plan.anything.clone()
            } else {
                of_pages
            };
            let path = self.oracle.name(&gate, "pdf");
            self.oracle
                .add_file(package, "a chapter's PDF", &path, &gate, |marker| {
                    word(marker).into()
                });
            groups.downloads += &file_element(&path, "");
            inner.insert_str(0, &file_pointer(&path));
        }
        package.logical +=
            &format!("<div ID='c{number}' TYPE='chapter' DMDID='d{number}' {named}>{inner}</div>");
    }
}
