//! Leads from an identifier to its work.

use actix_web::web::Data;
use serde::Deserialize;

use crate::access::Caller;
use crate::base::links::WorkLinks;
use crate::web::admission::extract::Arguments;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::audience::Audience;
use crate::web::http::reply::Reply;
use crate::{work, workers};

#[derive(Deserialize)]
pub struct Identifier {
    id: Option<String>,
}

/// Finds a work by its ID, its OAI identifier, its PPN or any identifier in its description.
pub async fn resolve(
    app: Data<App>,
    caller: Caller,
    Arguments(given): Arguments<Identifier>,
) -> Result<Reply, Error> {
    let given = given.id.ok_or(Error::BadRequest("error-no-identifier"))?;
    let resolved = workers::run(move |blocking| {
        let gateway = &app.gateway;
        let wanted = gateway
            .config
            .publisher
            .id_in(given.trim())
            .unwrap_or(given.trim());
        let numbers = gateway.session(blocking)?.with_identifier(wanted)?;
        let now = gateway.clock.now();
        let mirror = gateway.mirror();
        let by_id = [
            wanted.into(),
            work::id::from_text(wanted),
            format!("BSZ{wanted}"),
        ]
        .map(|id| mirror.get(&id));
        let by_description = numbers
            .into_iter()
            .filter_map(|number| mirror.numbered(number));
        let found: Vec<_> = by_id.into_iter().flatten().chain(by_description).collect();
        match found.iter().find(|entry| entry.is_known_to(now, caller)) {
            Some(entry) => {
                let audience =
                    Audience::everyone_if(!gateway.config.policy.hide_restricted).only_now();
                Ok(Reply::redirect(WorkLinks::new(app.base_url(), &entry.id).landing).to(audience))
            }
            None if found.iter().any(|entry| entry.was_public()) => Err(Error::Gone),
            None => Err(app.unknown_work()),
        }
    });
    resolved.await
}
