//! The OpenAPI document, made from the table of routes and the types that they read and write.

use std::sync::LazyLock;

use schemars::generate::SchemaSettings;
use schemars::{Schema, SchemaGenerator};
use serde_json::{Value, json};

use super::failure::Errors;
use super::health::Health;
use super::login::{Grant, Login};
use super::reads::{DEFAULT_LIMIT, MAX_LIMIT, STATUSES};
use super::requests::ULID_PATTERN;
use super::routes::{Describe, Method, ROUTES, Route};
use crate::accounts::listener::MAX_BODY_BYTES;
use crate::messages::callbacks::wire::Notification;

pub(super) static DOCUMENT: LazyLock<String> = LazyLock::new(|| document().to_string());

const ANY_ROUTE: [(u16, &str); 4] = [
    (401, "No valid token"),
    (403, "The API is switched off in the window"),
    (429, "Too many requests in this second"),
    (500, "The database cannot be used"),
];

/// An optional field may be left out of a request, but is always in a reply.
struct Schemas {
    requests: SchemaGenerator,
    replies: SchemaGenerator,
}

fn content(schema: Schema) -> Value {
    json!({ "application/json": { "schema": schema } })
}

/// The listener's own refusals, which have no body.
fn limit_responses() -> Value {
    json!({
        "408": { "description": "The body came too slowly" },
        "413": { "description": format!("The body is over {MAX_BODY_BYTES} bytes") },
    })
}

fn parameters(route: &Route) -> Vec<Value> {
    let mut parameters = Vec::new();
    if route.path.contains("{id}") {
        let schema = json!({ "type": "string", "pattern": ULID_PATTERN });
        parameters.push(json!({ "name": "id", "in": "path", "required": true, "schema": schema }));
    }
    if route.paged {
        let number = |most: u32, default: u32| json!({ "type": "integer", "minimum": 1, "maximum": most, "default": default });
        let all = [
            ("page", number(u32::MAX, 1)),
            ("limit", number(MAX_LIMIT, DEFAULT_LIMIT)),
            ("status", json!({ "type": "string", "enum": STATUSES })),
        ];
        parameters
            .extend(all.map(|(name, it)| json!({ "name": name, "in": "query", "schema": it })));
    }
    parameters
}

impl Schemas {
    fn responses(&mut self, statuses: &[(u16, &'static str)], reply: Describe) -> Value {
        let mut responses = limit_responses();
        for (status, description) in statuses.iter().chain(&ANY_ROUTE) {
            let schema = match status {
                200..300 => reply(&mut self.replies),
                _ => self.replies.subschema_for::<Errors>(),
            };
            responses[status.to_string()] =
                json!({ "description": description, "content": content(schema) });
        }
        responses
    }

    fn operation(&mut self, route: &Route) -> Value {
        let responses = self.responses(route.statuses, route.reply);
        let mut operation = json!({
            "operationId": route.name,
            "summary": route.summary,
            "parameters": parameters(route),
            "responses": responses,
        });
        if let Some(request) = route.request {
            let content = content(request(&mut self.requests));
            operation["requestBody"] = json!({ "required": true, "content": content });
        }
        operation
    }

    fn login(&mut self) -> Value {
        let schema = self.requests.subschema_for::<Login>();
        let mut forms = content(schema.clone());
        forms["application/x-www-form-urlencoded"] = json!({ "schema": schema });
        let responses =
            self.responses(&[(200, "Logged in")], SchemaGenerator::subschema_for::<Grant>);
        json!({
            "operationId": "logIn",
            "summary": "The OAuth login, which takes a token as the client secret and gives it back",
            "security": [],
            "requestBody": { "required": true, "content": forms },
            "responses": responses,
        })
    }

    fn health(&mut self) -> Value {
        let (mut responses, content) =
            (limit_responses(), content(self.replies.subschema_for::<Health>()));
        responses["200"] = json!({ "description": "Charging", "content": content });
        responses["503"] = json!({ "description": "Not charging", "content": content });
        json!({
            "operationId": "health",
            "summary": "Whether anything is charging from the data folder",
            "security": [],
            "responses": responses,
        })
    }

    fn notification(&mut self) -> Value {
        let header = |name| json!({ "name": name, "in": "header", "required": true, "schema": { "type": "string" } });
        let headers = ["webhook-id", "webhook-timestamp", "webhook-signature"].map(header);
        json!({
            "operationId": "notify",
            "summary": "An attempt's result, posted to callbackUrl and signed as a Standard Webhook",
            "security": [],
            "parameters": headers,
            "requestBody": {
                "required": true,
                "content": content(self.replies.subschema_for::<Notification>()),
            },
            "responses": { "2XX": { "description": "Acknowledged. After anything else it is sent again" } },
        })
    }
}

fn document() -> Value {
    let settings = SchemaSettings::draft2020_12()
        .with(|settings| settings.definitions_path = "/components/schemas".into());
    let mut schemas = Schemas {
        requests: settings.clone().for_deserialize().into_generator(),
        replies: settings.for_serialize().into_generator(),
    };
    let mut paths = json!({ "/health": { "get": schemas.health() } });
    paths["/oauth/auth"]["post"] = schemas.login();
    for route in ROUTES {
        let method = match route.method {
            Method::Get => "get",
            Method::Post => "post",
        };
        paths[route.path][method] = schemas.operation(route);
    }
    let notification = schemas.notification();
    let mut definitions = schemas.requests.take_definitions(true);
    definitions.extend(schemas.replies.take_definitions(true));
    json!({
        "openapi": "3.1.0",
        "info": { "title": "Duebook engine API", "version": env!("CARGO_PKG_VERSION") },
        "security": [{ "token": [] }],
        "paths": paths,
        "webhooks": { "attempt": { "post": notification } },
        "components": {
            "schemas": definitions,
            "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } },
        },
    })
}
