//! `set` and `unset`, and what the orders about parts print.

use std::path::{Path, PathBuf};

use super::console::{CommandResult, Error, say};
use super::journal::{change_of, options_of};
use super::orders::{entry_named, open_for_order, order_of};
use crate::base::text::{count, printable};
use crate::catalogue::Action;
use crate::config::Config;
use crate::decide::{
    self, Checks, DecisionField, Fault, OrderReport, SetRequest, Setting, spreadsheet,
};
use crate::web;
use crate::work::AliasTarget;

/// A wrong column may spoil ten thousand rows.
const FAULTS_SHOWN: usize = 20;

/// What every order that changes access takes.
#[derive(clap::Args)]
pub struct ChangeArguments {
    /// Kept in the journal
    #[arg(long, value_name = "TEXT")]
    pub reason: Option<String>,
    /// Change nothing, and say what would change
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(clap::Args)]
#[group(id = "values", multiple = true, conflicts_with = "from")]
struct Values {
    /// The access rule, in any wording that the gateway understands
    #[arg(long, value_name = "RULE")]
    rule: Option<String>,
    /// A Creative Commons or rightsstatements.org URI
    #[arg(long, alias = "license", value_name = "URI")]
    licence: Option<String>,
    /// In place of the title with its subtitle and its part
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// An ISO 639 code, or several with commas
    #[arg(long, value_name = "CODE")]
    language: Option<String>,
    /// What a reader may save of restricted content: all, view, or a share of the pages such as 10%
    #[arg(long, value_name = "MODE")]
    copying: Option<String>,
    /// A further name for /resolve, or an old link that begins with a slash; may be repeated
    #[arg(long, value_name = "NAME")]
    alias: Vec<String>,
    /// Let the alias lead to this page
    #[arg(long, value_name = "N", requires = "alias")]
    alias_page: Option<usize>,
    /// Let the alias lead to this file
    #[arg(
        long,
        value_name = "PATH",
        requires = "alias",
        conflicts_with = "alias_page"
    )]
    alias_file: Option<String>,
    /// The identifier for harvesters. One that was published stays as a deleted record
    #[arg(long, value_name = "ID")]
    oai_identifier: Option<String>,
    /// The statements that the rule replaces, as `journal --script` prints them [default: those that stand now]
    #[arg(long, value_name = "DIGESTS", requires = "rule")]
    replaces: Option<String>,
}

#[derive(clap::Args)]
pub struct SetArguments {
    /// The works' IDs or OAI identifiers
    #[arg(
        value_name = "ID",
        required_unless_present = "from",
        conflicts_with = "from"
    )]
    ids: Vec<String>,
    /// A spreadsheet with a column id, and one for each option
    #[arg(long, value_name = "FILE.csv")]
    from: Option<PathBuf>,
    #[command(flatten)]
    values: Values,
    #[command(flatten)]
    change: ChangeArguments,
}

#[derive(clap::Args)]
pub struct UnsetArguments {
    /// The work's ID or OAI identifier
    id: String,
    /// rule, licence, title, language, copying, alias or oai-identifier [default: all]
    #[arg(value_name = "FIELD", value_parser = field)]
    fields: Vec<DecisionField>,
    /// Remove this alias alone; may be repeated
    #[arg(long, value_name = "NAME")]
    alias: Vec<String>,
    #[command(flatten)]
    change: ChangeArguments,
}

fn field(name: &str) -> Result<DecisionField, String> {
    DecisionField::by_name(name)
        .ok_or_else(|| format!("the fields are {}", DecisionField::all_names()))
}

impl Values {
    fn setting(&self, checks: Checks) -> Result<Setting, Error> {
        let target = match (self.alias_page, &self.alias_file) {
            (Some(number), _) => AliasTarget::Page(number),
            (None, Some(path)) => AliasTarget::File(path.clone()),
            (None, None) => AliasTarget::Work,
        };
        let single = [
            (DecisionField::Rule, &self.rule),
            (DecisionField::Licence, &self.licence),
            (DecisionField::Title, &self.title),
            (DecisionField::Language, &self.language),
            (DecisionField::Copying, &self.copying),
            (DecisionField::OaiIdentifier, &self.oai_identifier),
        ];
        let given = single
            .into_iter()
            .filter_map(|(field, typed)| Some((field, typed.as_ref()?)));
        let mut setting = Setting::default();
        for (field, typed) in
            given.chain(self.alias.iter().map(|name| (DecisionField::Alias, name)))
        {
            let value = Setting::of(field, typed, &target, checks).map_err(Error::Refused)?;
            setting
                .join(value, checks.policy)
                .map_err(|field| Error::Usage(format!("--{field} has two values.")))?;
        }
        if setting == Setting::default() {
            return Err(Error::Usage("there is nothing to set. Give an option such as --rule or --title, or a file with --from.".into()));
        }
        if let Some(digests) = &self.replaces {
            let usage = || {
                Error::Usage(format!(
                    "--replaces {digests:?} is not as `metsgate journal --script` prints it."
                ))
            };
            setting.replaces = Some(decide::statement_keys(digests).ok_or_else(usage)?);
        }
        Ok(setting)
    }
}

/// `file` is the spreadsheet that the faults are in.
pub fn refusal(error: decide::Error, file: Option<&Path>) -> Error {
    let faults = match error {
        decide::Error::Catalogue(error) => return error.into(),
        decide::Error::Refused(faults) => faults,
    };
    let placed = |Fault { line, cause }: &Fault| match (file, line) {
        (Some(file), Some(line)) => format!("{}, line {line}: {cause}", file.display()),
        (Some(file), None) => format!("{}: {cause}", file.display()),
        (None, _) => cause.clone(),
    };
    let mut lines: Vec<_> = faults.iter().take(FAULTS_SHOWN).map(placed).collect();
    if faults.len() > FAULTS_SHOWN {
        lines.push(format!(
            "There are {} more like these.",
            faults.len() - FAULTS_SHOWN
        ));
    }
    lines.push("Nothing was changed.".into());
    Error::Refused(lines.join("\n"))
}

/// A line for each thing that was done, and then the notes and the sum.
pub fn say_report(report: &OrderReport, is_dry_run: bool) {
    for entry in &report.entries {
        let what = match entry.action {
            Action::Change => "with it".into(),
            action => format!("{action} {}", options_of(entry)),
        };
        say(format!(
            "{}  {}  {}",
            entry.work_id,
            change_of(entry),
            what.trim_end()
        ));
    }
    for note in &report.notes {
        say(printable(note));
    }
    let mut ids: Vec<_> = report.entries.iter().map(|entry| &entry.work_id).collect();
    ids.sort_unstable();
    ids.dedup();
    let works = count(ids.len(), "work");
    say(match (ids.is_empty(), is_dry_run) {
        (true, _) => "All was so already. Nothing was changed.".into(),
        (false, true) => format!("This would change {works}. Nothing was changed."),
        (false, false) => format!("Changed {works}."),
    });
}

fn read_sheet(file: &Path, checks: Checks) -> Result<spreadsheet::Sheet, Error> {
    let name = file.display();
    let bytes = std::fs::read(file)
        .map_err(|error| Error::Refused(format!("{name}: {error}. Name a CSV file.")))?;
    let sheet = spreadsheet::read(&bytes, checks);
    if let Some(encoding) = sheet.guessed_encoding {
        eprintln!(
            "{name} is not UTF-8, and was read as {encoding}. If letters come out wrong, save it as CSV UTF-8."
        );
    }
    if sheet.requests.is_empty() && sheet.faults.is_empty() {
        return Err(Error::Refused(format!(
            "{name} has no row below its header. Nothing was changed."
        )));
    }
    Ok(sheet)
}

pub fn set(config: &Config, arguments: &SetArguments) -> CommandResult {
    let SetArguments {
        ids,
        from,
        values,
        change,
    } = arguments;
    let checks = Checks {
        policy: &config.policy,
        is_route: &|path| web::has_route(config, path),
    };
    let (requests, faults) = if let Some(file) = from {
        let mut sheet = read_sheet(file, checks)?;
        sheet.refuse_works_above_header(&mut open_for_order(config)?, &config.publisher)?;
        (sheet.requests, sheet.faults)
    } else {
        let setting = values.setting(checks)?;
        let request = |name: &String| SetRequest {
            line: None,
            name: name.clone(),
            setting: setting.clone(),
            reason: None,
        };
        (ids.iter().map(request).collect(), Vec::new())
    };
    let order = order_of(config, change.reason.as_deref(), change.dry_run);
    let report = decide::set(
        &mut open_for_order(config)?,
        config,
        &order,
        requests,
        faults,
    );
    say_report(
        &report.map_err(|error| refusal(error, from.as_deref()))?,
        change.dry_run,
    );
    Ok(())
}

pub fn unset(config: &Config, arguments: &UnsetArguments) -> CommandResult {
    let UnsetArguments {
        id,
        fields,
        alias,
        change,
    } = arguments;
    let mut session = open_for_order(config)?;
    let entry = entry_named(config, &mut session, id)?;
    let order = order_of(config, change.reason.as_deref(), change.dry_run);
    let report = decide::unset(&mut session, &order, &entry, fields, alias);
    say_report(
        &report.map_err(|error| refusal(error, None))?,
        change.dry_run,
    );
    Ok(())
}
