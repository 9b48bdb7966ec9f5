//! The public routes, described by OpenAPI 3.1. A test holds this against the table of routes.

mod operations;
mod schemas;

use actix_web::web::Data;
use serde_json::{Map, Value, json};

use self::operations::{Answer, OPERATIONS, Operation, Parameter};
use crate::web::app::App;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::Reply;

fn parameter(
    Parameter {
        name,
        meaning,
        is_number,
        values,
    }: &Parameter,
    place: &str,
) -> Value {
    let mut schema = json!({ "type": if *is_number { "integer" } else { "string" } });
    if let Some(values) = values {
        schema["enum"] = json!(values());
    }
    json!({ "name": name, "in": place, "required": place == "path", "description": meaning, "schema": schema })
}

fn responses(operation: &Operation) -> Value {
    let mut responses = match operation.answer {
        Answer::Document(media_type) => {
            json!({ "200": { "description": operation.summary, "content": { media_type: {} } } })
        }
        Answer::SearchResults => {
            let content = json!({ "application/json": { "schema": schemas::search_results() } });
            json!({ "200": { "description": operation.summary, "content": content } })
        }
        Answer::Redirect => json!({ "3XX": { "description": operation.summary } }),
    };
    if operation.path.contains("{id}") {
        responses["403"] = json!({ "description": "The work's rule closes this to the caller." });
        responses["404"] =
            json!({ "description": "There is no such thing, or the caller may not know of it." });
        responses["410"] = json!({ "description": "The work has been withdrawn." });
    }
    responses["429"] =
        json!({ "description": "The caller has too much under way. Heed Retry-After." });
    responses["503"] =
        json!({ "description": "The gateway is starting or busy. Heed Retry-After." });
    responses
}

fn path_item(operation: &Operation) -> Value {
    let in_path = operations::IN_PATHS
        .iter()
        .filter(|known| operation.path.contains(&format!("{{{}}}", known.name)))
        .map(|known| parameter(known, "path"));
    let in_query = operation
        .query
        .iter()
        .map(|known| parameter(known, "query"));
    let described = json!({
        "summary": operation.summary,
        "parameters": Vec::from_iter(in_path.chain(in_query)),
        "responses": responses(operation),
    });
    let methods = operation.methods.iter();
    Value::Object(
        methods
            .map(|method| ((*method).into(), described.clone()))
            .collect(),
    )
}

pub async fn description(app: Data<App>) -> Reply {
    let paths: Map<_, _> = OPERATIONS
        .iter()
        .map(|operation| (operation.path.into(), path_item(operation)))
        .collect();
    let document = json!({
        "openapi": "3.1.0",
        "info": {
            "title": app.config().repository_name.as_deref().unwrap_or("Digital archive"),
            "version": env!("CARGO_PKG_VERSION"),
            "description": "Every answer has only what the works' access rules let the caller see.",
        },
        "servers": [{ "url": app.base_url() }],
        "paths": paths,
    });
    Reply::document("application/json", document.to_string()).to(Recipients::Everyone)
}
