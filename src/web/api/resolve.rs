//! Leads from an identifier or an old link to its work, page or file.

use std::cmp::Reverse;
use std::sync::Arc;

use actix_web::HttpRequest;
use actix_web::http::StatusCode;
use actix_web::web::Data;
use serde::Deserialize;

use crate::access::Caller;
use crate::base::links::{self, WorkLinks};
use crate::gateway::{Gateway, MirrorEntry};
use crate::web::admission::extract::{Arguments, caller_of};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::Reply;
use crate::work::{self, AliasKey, AliasTarget};
use crate::workers::{self, Blocking};

/// Each of them may have to be loaded.
const MOST_WORKS_WITH_A_LINK: usize = 20;

/// A work that a name may mean, and where in it.
type Candidate = (Arc<MirrorEntry>, AliasTarget);

#[derive(Deserialize)]
pub struct Identifier {
    id: Option<String>,
}

fn with_alias(gateway: &Gateway, name: &str) -> Vec<Candidate> {
    let mirror = gateway.mirror();
    let found = mirror.by_alias(AliasKey::of(name));
    found
        .map(|(entry, target)| (entry.clone(), target.clone()))
        .collect()
}

/// In the order in which they count: by ID, by OAI identifier, by alias, and by an identifier in the description.
fn candidates(
    gateway: &Gateway,
    blocking: &Blocking,
    given: &str,
) -> Result<Vec<Candidate>, Error> {
    let wanted = gateway.config.publisher.id_in(given).unwrap_or(given);
    let mut session = gateway.session(blocking)?;
    let mut ids = vec![work::id::from_text(wanted), work::id::of_ppn(wanted)];
    if let Some(id) = session.work_with_oai_identifier(given)? {
        ids.insert(0, id.to_string());
    }
    let numbers = session.with_identifier(wanted)?;
    let by_alias = with_alias(gateway, given);
    let mirror = gateway.mirror();
    let whole = |entry: &Arc<MirrorEntry>| (entry.clone(), AliasTarget::Work);
    let by_id = ids.iter().filter_map(|id| mirror.get(id)).map(whole);
    let by_description = numbers
        .into_iter()
        .filter_map(|number| mirror.numbered(number))
        .map(whole);
    Ok(by_id.chain(by_alias).chain(by_description).collect())
}

/// The first work with this live URL or page that the caller may know of, or else one that they may not.
fn by_link(
    gateway: &Gateway,
    blocking: &Blocking,
    given: &str,
    caller: Caller,
) -> Result<Vec<Candidate>, Error> {
    let numbers = gateway.session(blocking)?.with_link(given)?;
    let now = gateway.clock.now();
    let mirror = gateway.mirror();
    let mut entries: Vec<_> = numbers
        .iter()
        .rev()
        .filter_map(|number| mirror.numbered(*number).cloned())
        .collect();
    // Of several crawls of one site, a reader wants the latest that they may open.
    entries.sort_by_cached_key(|entry| {
        Reverse(
            mirror
                .admit(entry, now, caller)
                .map(|admission| admission.passes()),
        )
    });
    drop(mirror);
    let mut unknown = Vec::new();
    for entry in entries.into_iter().take(MOST_WORKS_WITH_A_LINK) {
        let Some(view) = gateway.view_for(blocking, &entry, caller)? else {
            unknown.push((entry, AliasTarget::Work));
            continue;
        };
        if let Some(target) = view.target_of(given) {
            return Ok(vec![(entry, target)]);
        }
    }
    Ok(unknown)
}

/// To the first that the caller may know of.
fn redirect(
    app: &App,
    blocking: &Blocking,
    found: &[Candidate],
    caller: Caller,
) -> Result<Reply, Error> {
    let now = app.gateway.clock.now();
    let Some((entry, target)) = found
        .iter()
        .find(|(entry, _)| entry.is_known_to(now, caller))
    else {
        let was_public = found.iter().any(|(entry, _)| entry.was_public());
        return Err(if was_public {
            Error::Gone
        } else {
            app.unknown_work()
        });
    };
    let work = WorkLinks::new(app.base_url(), &entry.id);
    let url = match target {
        AliasTarget::Work => work.landing,
        AliasTarget::Page(number) => links::with_argument(&work.to("read"), "page", number),
        AliasTarget::File(path) => match app.gateway.view_for(blocking, entry, caller)? {
            Some(view) if view.file(path).is_some() => work.file(path),
            // The name of a closed file is not the caller's to know.
            _ => work.landing,
        },
    };
    let is_alike_for_all = app
        .gateway
        .mirror()
        .admit(entry, now, Caller::PUBLIC)
        .is_some_and(|admission| admission.is_alike_for_all());
    let depends_on_caller =
        app.config().policy.hide_restricted || (*target != AliasTarget::Work && !is_alike_for_all);
    Ok(Reply::redirect(url).to(Recipients::everyone_if(!depends_on_caller).only_now()))
}

pub async fn resolve(
    app: Data<App>,
    caller: Caller,
    Arguments(given): Arguments<Identifier>,
) -> Result<Reply, Error> {
    let given = given.id.ok_or(Error::BadRequest("error-no-identifier"))?;
    let resolved = workers::run(move |blocking| {
        let gateway = &app.gateway;
        let mut found = candidates(gateway, blocking, given.trim())?;
        if !found
            .iter()
            .any(|(entry, _)| entry.is_known_to(gateway.clock.now(), caller))
        {
            found.extend(by_link(gateway, blocking, given.trim(), caller)?);
        }
        redirect(&app, blocking, &found, caller)
    });
    resolved.await
}

/// The query itself, and then each choice of its arguments down to none. Links gather arguments such as `cHash`.
fn queries_within(query: &str) -> Vec<String> {
    const MOST_ARGUMENTS: usize = 7;
    let mut choices: Vec<Vec<&str>> = vec![Vec::new()];
    for argument in query
        .split('&')
        .filter(|argument| !argument.is_empty())
        .take(MOST_ARGUMENTS)
    {
        for mut choice in choices.clone() {
            choice.push(argument);
            choices.push(choice);
        }
    }
    choices.sort_by_key(|choice| Reverse(choice.len()));
    let shorter = choices.iter().map(|choice| choice.join("&"));
    [query.to_owned()].into_iter().chain(shorter).collect()
}

/// For a path that no route has. The alias with the most of its arguments counts.
pub async fn old_link(request: &HttpRequest) -> Result<Reply, Error> {
    let app = App::of(request);
    let sent = request.path();
    let paths = [
        Some(sent),
        sent.strip_prefix(&app.prefix)
            .filter(|rest| rest.starts_with('/')),
    ];
    let mut names = Vec::new();
    for query in queries_within(request.query_string()) {
        names.extend(paths.iter().flatten().map(|path| format!("{path}?{query}")));
    }
    let look_up = || {
        names
            .iter()
            .map(|name| with_alias(&app.gateway, name))
            .find(|found| !found.is_empty())
    };
    // Most such paths are no alias, and need no word from the catalogue.
    look_up().ok_or(Error::NotFound)?;
    app.gateway.confirm_mirror().await?;
    let found = look_up().ok_or(Error::NotFound)?;
    let caller = caller_of(request);
    let app = app.clone();
    let reply = workers::run(move |blocking| redirect(&app, blocking, &found, caller)).await?;
    Ok(reply.status(StatusCode::MOVED_PERMANENTLY))
}
