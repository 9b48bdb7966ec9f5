//! `unset`: returns to the package's word.

use std::collections::BTreeSet;

use super::effect::{self, carry_out, decisions_of};
use super::report::{Error, OrderReport};
use super::setting::DecisionField;
use crate::access::Policy;
use crate::catalogue::{Action, Order, Result, Session, WorkEntry};
use crate::work::{AliasKey, Copying, Decisions, WorkId};

fn clear(decisions: &mut Decisions, field: DecisionField) {
    match field {
        DecisionField::Rule => {
            decisions.rule = None;
            decisions.inherited_rules.clear();
        }
        DecisionField::Licence => decisions.licence = None,
        DecisionField::Title => decisions.title = None,
        DecisionField::Language => decisions.languages.clear(),
        DecisionField::Copying => {
            decisions.copying = None;
            decisions.inherited_copying = Copying::All;
        }
        DecisionField::Alias => decisions.aliases.clear(),
        DecisionField::OaiIdentifier => decisions.oai_identifier = None,
    }
}

/// With neither fields nor single aliases, it undoes all that `set` has done. Blocks stay.
pub fn unset(
    session: &mut Session,
    order: &Order,
    entry: &WorkEntry,
    fields: &[DecisionField],
    aliases: &[String],
) -> std::result::Result<OrderReport, Error> {
    let id = &entry.id;
    let fields = if fields.is_empty() && aliases.is_empty() {
        DecisionField::ALL
    } else {
        fields
    };
    let (notes, entries) = session.give_order(order, |session| {
        let before = decisions_of(session, entry)?;
        let mut after = before.clone();
        for name in aliases {
            let key = AliasKey::of(name);
            if before.aliases.iter().all(|alias| alias.key() != key) {
                return Err(Error::refused(format!(
                    "{id} has no alias {name:?}. `metsgate status` lists those that it has."
                )));
            }
            after.aliases.retain(|alias| alias.key() != key);
        }
        let mut arguments = Vec::new();
        for field in fields {
            let with_field = after.clone();
            clear(&mut after, *field);
            if after != with_field {
                arguments.push(field.word().to_owned());
            }
        }
        for name in aliases {
            arguments.extend(["--alias".into(), name.clone()]);
        }
        let mut notes = Vec::new();
        if let (Some(identifier), None) = (&before.oai_identifier, &after.oai_identifier) {
            notes.push(format!(
                "{id} loses the OAI identifier {identifier}. If that was published, harvesters see a deleted record and a new one."
            ));
        }
        if after != before {
            undo(session, order.policy, id, &before, after)?;
            session.log_order(order, Action::Unset, id, arguments)?;
        }
        Ok(notes)
    })?;
    Ok(OrderReport { entries, notes })
}

fn undo(
    session: &mut Session,
    policy: &Policy,
    id: &WorkId,
    before: &Decisions,
    after: Decisions,
) -> Result<()> {
    let mut reached = BTreeSet::from([id.clone()]);
    let ends_inherited = after.inherited_rules != before.inherited_rules
        || after.inherited_copying != before.inherited_copying;
    if ends_inherited || after.aliases != before.aliases {
        reached.extend(effect::release_from_former_ids(session, id, before)?);
    }
    if after.rule != before.rule {
        for heir in session.heirs_of_rule(id)? {
            let mut of_heir = session.decisions(&heir)?;
            of_heir.inherited_rules.retain(|rule| rule.from != *id);
            effect::store(session, &heir, of_heir)?;
            reached.insert(heir);
        }
    }
    if let (Some(identifier), None) = (&before.oai_identifier, &after.oai_identifier) {
        session.release_oai_identifier(identifier, id)?;
    }
    effect::store(session, id, after)?;
    reached.extend(effect::note_blocked_files(session, policy, id)?);
    carry_out(session, policy, &reached)
}
