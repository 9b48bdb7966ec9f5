//! `set`: puts the archivist's word in place of a package's, for one work or for thousands.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::effect::{self, carry_out, decisions_of, find_work, numbered_view};
use super::report::{Error, Fault, OrderReport};
use super::setting::{Setting, spelt_keys};
use crate::access::{AccessFacts, Policy, Rule, WorkState};
use crate::base::clock::{Clock, Time};
use crate::base::position::PageNumber;
use crate::base::text;
use crate::catalogue::{Action, OaiIdentifier, Order, Result, Session, WorkEntry};
use crate::config::Config;
use crate::sync::FactFinder;
use crate::work::{
    Alias, AliasKey, AliasTarget, Copying, DecidedCopying, DecidedRule, Decisions, WorkId,
};

/// A row of a spreadsheet, or one of a command's IDs.
pub struct SetRequest {
    pub line: Option<u64>,
    /// As `find_work` takes it.
    pub name: String,
    pub setting: Setting,
    /// In place of the order's own.
    pub reason: Option<String>,
}

/// All requests about one work.
struct Plan {
    entry: WorkEntry,
    first_line: Option<u64>,
    setting: Setting,
    reason: Option<String>,
}

/// Holds requests against the catalogue and against each other.
struct Planner<'a> {
    session: &'a mut Session,
    config: &'a Config,
    plans: BTreeMap<WorkId, Plan>,
    /// Which work each name is about to be given to.
    aliases: HashMap<AliasKey, WorkId>,
    oai_identifiers: HashMap<String, WorkId>,
}

/// Why a request is refused, if it is.
type Objection = Result<Option<String>>;

impl Planner<'_> {
    fn add(&mut self, request: SetRequest) -> Objection {
        let SetRequest {
            line,
            name,
            setting,
            reason,
        } = request;
        let Some(entry) = find_work(self.session, &self.config.publisher, &name)? else {
            return Ok(Some(format!(
                "no work has the ID {name:?}. `metsgate status` lists the IDs; a new package needs `metsgate sync` first."
            )));
        };
        for alias in &setting.aliases {
            if let Some(cause) = self.claim_alias(alias, &entry)? {
                return Ok(Some(cause));
            }
        }
        if let Some(identifier) = &setting.oai_identifier
            && let Some(rival) = self.rival_for(identifier, &entry.id)?
        {
            return Ok(Some(format!(
                "the OAI identifier {identifier:?} belongs to {rival}, and two works never share one. Choose another."
            )));
        }
        let plan = self.plans.entry(entry.id.clone()).or_insert_with(|| Plan {
            entry,
            first_line: line,
            setting: Setting::default(),
            reason: None,
        });
        plan.reason = plan.reason.take().or(reason);
        let Err(field) = plan.setting.join(setting, &self.config.policy) else {
            return Ok(None);
        };
        let first = plan.first_line.unwrap_or_default();
        Ok(Some(format!(
            "it gives {} another {field} than an earlier row does; the first about that work is line {first}. Keep one of the two.",
            plan.entry.id
        )))
    }

    fn rival_for(&mut self, identifier: &str, id: &WorkId) -> Result<Option<WorkId>> {
        let planned = self
            .oai_identifiers
            .entry(identifier.into())
            .or_insert_with(|| id.clone());
        if planned != id {
            return Ok(Some(planned.clone()));
        }
        let identifier = OaiIdentifier::new(identifier.into(), &self.config.publisher);
        if let Some(other) = &identifier.default_of
            && other != id
            && self.session.entry(other)?.is_some()
        {
            return Ok(Some(other.clone()));
        }
        self.session.rival_for(&identifier, id)
    }

    fn claim_alias(&mut self, alias: &Alias, entry: &WorkEntry) -> Objection {
        let name = &alias.name;
        if let Some(other) = find_work(self.session, &self.config.publisher, name)?
            && other.id != entry.id
        {
            return Ok(Some(format!(
                "the alias {name:?} is the ID or OAI identifier of {}, which would always win. Choose another.",
                other.id
            )));
        }
        let bearers = self.session.works_that_resolve(name)?;
        if let Some(other) = bearers.first()
            && !bearers.contains(&entry.id)
        {
            return Ok(Some(format!(
                "the alias {name:?} is an identifier in the package of {other}, and its links would go astray. Choose another."
            )));
        }
        let mut holders = self.session.works_with_alias(alias.key())?;
        // An alias that has followed the work is also its former ID's.
        if holders.contains(&entry.id) {
            holders.clear();
        }
        holders.push(
            self.aliases
                .entry(alias.key())
                .or_insert_with(|| entry.id.clone())
                .clone(),
        );
        if let Some(other) = holders.iter().find(|holder| **holder != entry.id) {
            return Ok(Some(format!(
                "the alias {name:?} leads to {other} already. Choose another, or take it from that work with `metsgate unset`."
            )));
        }
        self.fault_of_target(&alias.target, entry)
    }

    fn fault_of_target(&mut self, target: &AliasTarget, entry: &WorkEntry) -> Objection {
        if *target == AliasTarget::Work {
            return Ok(None);
        }
        let id = &entry.id;
        let work = self.session.stored_work(entry.content)?.unwrap_or_default();
        Ok(match target {
            AliasTarget::File(path)
                if !work
                    .files
                    .iter()
                    .any(|file| file.member.is_some() && file.path == *path) =>
            {
                Some(format!(
                    "{id} has no file {path:?}. Give the path that follows /files/ in its address."
                ))
            }
            AliasTarget::Page(number) => {
                let view = numbered_view(entry, work.into(), &self.config.policy);
                let page = PageNumber::new(*number).and_then(|number| view.page(number));
                let pages = text::count(view.page_count(), "page");
                page.is_none().then(|| {
                    format!("{id} has {pages}, and no page {number}. Pages count by their position, from 1, and not by their printed numbers.")
                })
            }
            _ => None,
        })
    }
}

/// Every bad request is reported, and one is enough to change nothing. `faults` are those that were found before.
pub fn set(
    session: &mut Session,
    config: &Config,
    order: &Order,
    requests: Vec<SetRequest>,
    mut faults: Vec<Fault>,
) -> std::result::Result<OrderReport, Error> {
    let (notes, entries) = session.give_order(order, |session| {
        let mut planner = Planner {
            session,
            config,
            plans: BTreeMap::new(),
            aliases: HashMap::new(),
            oai_identifiers: HashMap::new(),
        };
        for request in requests {
            let line = request.line;
            faults.extend(planner.add(request)?.map(|cause| Fault { line, cause }));
        }
        if !faults.is_empty() {
            faults.sort_by_key(|fault| fault.line);
            return Err(Error::Refused(faults));
        }
        let plans = planner.plans.into_values().collect();
        Ok(apply(session, config, order, plans)?)
    })?;
    Ok(OrderReport { entries, notes })
}

/// Returns the notes.
fn apply(
    session: &mut Session,
    config: &Config,
    order: &Order,
    mut plans: Vec<Plan>,
) -> Result<Vec<String>> {
    // A volume's rule is to replace what this very order sets for its whole, so wholes come first.
    let level = |plan: &Plan| plan.entry.facts.wholes.len();
    plans.sort_by_key(level);
    let mut reached = BTreeSet::new();
    let mut changed = Vec::new();
    for same_level in plans.chunk_by(|one, next| level(one) == level(next)) {
        let mut finder = FactFinder::new(session, &config.policy)?;
        for plan in same_level {
            let id = &plan.entry.id;
            let before = decisions_of(finder.session, &plan.entry)?;
            let after = decided(&mut finder, plan, before.clone())?;
            if after == before {
                continue;
            }
            if after.inherited_rules != before.inherited_rules {
                reached.extend(effect::release_from_former_ids(
                    finder.session,
                    id,
                    &before,
                )?);
            }
            if after.oai_identifier != before.oai_identifier {
                if let Some(old) = &before.oai_identifier {
                    finder.session.release_oai_identifier(old, id)?;
                }
                if let Some(new) = &after.oai_identifier {
                    finder.session.reserve_oai_identifier(new, id)?;
                }
            }
            changed.push((plan, commands(&plan.setting, &after)));
            let has_blocks = !after.blocks.is_empty();
            let follows_the_work = after.follow_the_work();
            effect::store(finder.session, id, after)?;
            if follows_the_work {
                finder.session.let_decisions_follow_departed(id)?;
            }
            if has_blocks {
                reached.extend(effect::note_blocked_files(
                    finder.session,
                    &config.policy,
                    id,
                )?);
            }
            reached.insert(id.clone());
        }
    }
    carry_out(session, &config.policy, &reached)?;
    for (plan, commands) in changed {
        let order = order.because(plan.reason.clone().unwrap_or_else(|| order.reason.clone()));
        for arguments in commands {
            session.log_order(&order, Action::Set, &plan.entry.id, arguments)?;
        }
    }
    let mut notes = Vec::new();
    for plan in &plans {
        notes.extend(note_on(session, config, plan)?);
    }
    let mut aliases = plans.iter().flat_map(|plan| &plan.setting.aliases);
    if let Some(alias) = aliases.find(|alias| alias.name.starts_with("http")) {
        notes.push(format!(
            "An alias such as {:?} is known only to /resolve. For a redirect, give the old link without its host, beginning with the slash.",
            alias.name
        ));
    }
    Ok(notes)
}

fn decided(finder: &mut FactFinder, plan: &Plan, mut decisions: Decisions) -> Result<Decisions> {
    let Setting {
        rule,
        licence,
        title,
        languages,
        copying,
        oai_identifier,
        aliases,
        replaces,
    } = plan.setting.clone();
    if let Some(wording) = rule {
        let replaces = match replaces {
            Some(keys) => keys,
            None => {
                let work = finder.work_packages(&plan.entry.id)?;
                finder.standing_statements(&work)?
            }
        };
        decisions.rule = Some(DecidedRule { wording, replaces });
        decisions.inherited_rules.clear();
    }
    if let Some(mode) = copying {
        decisions.copying = Some(DecidedCopying {
            mode,
            replaces_denial: plan.entry.facts.denies_copying(),
        });
        decisions.inherited_copying = Copying::All;
    }
    decisions.licence = licence.or(decisions.licence);
    decisions.title = title.or(decisions.title);
    decisions.languages = languages.unwrap_or(decisions.languages);
    decisions.oai_identifier = oai_identifier.or(decisions.oai_identifier);
    for alias in aliases {
        match decisions
            .aliases
            .iter_mut()
            .find(|known| known.key() == alias.key())
        {
            Some(known) => known.target = alias.target,
            None => decisions.aliases.push(alias),
        }
    }
    Ok(decisions)
}

/// The arguments of the commands that set the same. An alias of a page or a file needs a command of its own.
fn commands(setting: &Setting, decisions: &Decisions) -> Vec<Vec<String>> {
    let mut main = Vec::new();
    let mut further = Vec::new();
    for (option, value) in [
        ("--rule", setting.rule.clone()),
        (
            "--licence",
            setting.licence.as_ref().map(|licence| licence.uri.clone()),
        ),
        ("--title", setting.title.clone()),
        (
            "--language",
            setting.languages.as_ref().map(|codes| codes.join(",")),
        ),
        ("--copying", setting.copying.map(|mode| mode.to_string())),
        ("--oai-identifier", setting.oai_identifier.clone()),
    ] {
        if let Some(value) = value {
            main.extend([option.into(), value]);
        }
    }
    for Alias { name, target } in setting.aliases.iter().cloned() {
        let option = "--alias".to_owned();
        match target {
            AliasTarget::Work => main.extend([option, name]),
            AliasTarget::Page(number) => further.push(vec![
                option,
                name,
                "--alias-page".into(),
                number.to_string(),
            ]),
            AliasTarget::File(path) => {
                further.push(vec![option, name, "--alias-file".into(), path])
            }
        }
    }
    if let (Some(_), Some(rule)) = (&setting.rule, &decisions.rule) {
        main.extend(["--replaces".into(), spelt_keys(&rule.replaces)]);
    }
    if !main.is_empty() {
        further.insert(0, main);
    }
    further
}

fn note_on_copying(plan: &Plan, policy: &Policy, now: Time) -> Option<String> {
    let facts = &plan.entry.facts;
    let is_limit = plan.setting.copying? != Copying::All;
    let is_open = Rule::new(facts, policy).state(now) == WorkState::Open;
    if !is_limit || !is_open || facts.denies_copying() {
        return None;
    }
    Some(format!(
        "{} is open to everyone, and what is open can always be copied. The limit holds only for its restricted parts and volumes.",
        plan.entry.id
    ))
}

/// Says so where a decision does less than it seems to.
fn note_on(session: &mut Session, config: &Config, plan: &Plan) -> Result<Option<String>> {
    let id = &plan.entry.id;
    if plan.entry.content.is_none() {
        return Ok(Some(format!(
            "No package of {id} is published now. If the work is here under another ID, set that too."
        )));
    }
    let policy = &config.policy;
    let now = Clock::system().now();
    let Some(wording) = &plan.setting.rule else {
        return Ok(note_on_copying(plan, policy, now));
    };
    let rule_alone = AccessFacts {
        decided_rule: Some(wording.clone()),
        newest_crawl: plan.entry.facts.newest_crawl,
        ..AccessFacts::default()
    };
    let meant = Some(Rule::new(&rule_alone, policy).state(now));
    let entry = session.entry(id)?.unwrap_or_default();
    if let Some(state) = entry
        .state(policy, now)
        .filter(|state| Some(*state) > meant)
    {
        return Ok(Some(format!(
            "{id} is {state} all the same. A rule lifts no block and no restriction of a part; `metsgate status` says what holds it."
        )));
    }
    let mut laxer = Vec::new();
    for volume in session.volumes_below(&BTreeSet::from([id.clone()]))? {
        let state = session
            .entry(&volume)?
            .and_then(|entry| entry.state(policy, now));
        if state.is_some() && state < meant {
            laxer.push(volume);
        }
    }
    if laxer.is_empty() {
        return Ok(None);
    }
    let volumes = text::count(laxer.len(), "volume");
    let names = laxer.join(", ");
    let names = text::shorten(&names, 300);
    Ok(Some(format!(
        "A laxer rule of its own stays with {volumes} of {id} ({names}). Set those too, or take all down with `metsgate block {id}`."
    )))
}
