//! The shape of the JSON that is the gateway's own.

use serde_json::{Value, json};

use crate::gateway::listing::query::Access;

/// An object that always has all of these fields.
fn object(properties: Value) -> Value {
    let names = Vec::from_iter(
        properties
            .as_object()
            .into_iter()
            .flat_map(|fields| fields.keys()),
    );
    json!({ "type": "object", "required": names, "properties": properties })
}

fn hit() -> Value {
    object(json!({
        "page": { "type": ["integer", "null"], "description": "The scan's number, or null for a capture of an archived site." },
        "url": { "type": "string" },
        "text": { "type": "string", "description": "The hit with the words around it." },
    }))
}

fn work() -> Value {
    object(json!({
        "id": { "type": "string" },
        "title": { "type": "string" },
        "url": { "type": "string", "description": "The landing page." },
        "access": { "enum": Access::ALL.map(Access::word), "description": "What stands between the public and the work." },
        "people": { "type": "array", "items": { "type": "string" } },
        "date": { "type": ["string", "null"], "description": "As the catalogue writes it." },
        "year": { "type": ["integer", "null"] },
        "thumbnail": { "type": "string" },
        "hits": { "type": "array", "items": hit(), "description": "Its best pages, in a search of the text." },
    }))
}

pub fn search_results() -> Value {
    let counts = json!({ "type": "object", "additionalProperties": { "type": "integer" } });
    object(json!({
        "total": { "type": "integer", "description": "How many works match. Volumes and issues count by themselves." },
        "page": { "type": "integer" },
        "page_size": { "type": "integer" },
        "next": { "type": ["string", "null"], "description": "The URL of the next page." },
        "understood": { "type": "boolean", "description": "False if the query was searched as plain words." },
        "complete": { "type": "boolean", "description": "False if some text could not be searched yet." },
        "works": { "type": "array", "items": work() },
        "facets": object(json!({ "access": counts, "collection": counts, "kind": counts, "language": counts, "year": counts })),
    }))
}
