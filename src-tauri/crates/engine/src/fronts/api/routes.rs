//! The one table of routes, from which both the router and the OpenAPI document are made.

use axum::routing::{MethodFilter, MethodRouter, on};
use schemars::{Schema, SchemaGenerator};

use super::replies::{Recurring, RecurringPage, Transactions};
use super::requests::{NewRecurring, Replacement};
use super::{actions, create, reads};

pub(super) type Describe = fn(&mut SchemaGenerator) -> Schema;

#[derive(Clone, Copy)]
pub(super) enum Method {
    Get,
    Post,
}

pub(super) struct Route {
    pub name: &'static str,
    pub method: Method,
    pub path: &'static str,
    pub summary: &'static str,
    pub paged: bool,
    pub request: Option<Describe>,
    pub reply: Describe,
    /// Besides those that every route can give.
    pub statuses: &'static [(u16, &'static str)],
    pub handler: fn(MethodFilter) -> MethodRouter,
}

const UNKNOWN: (u16, &str) = (404, "The token's account has no such subscription");

pub(super) const ROUTES: &[Route] = &[
    Route {
        name: "createRecurring",
        method: Method::Post,
        path: "/recurring",
        summary: "Create a subscription. Safe to repeat",
        paged: false,
        request: Some(SchemaGenerator::subschema_for::<NewRecurring>),
        reply: SchemaGenerator::subschema_for::<Recurring>,
        statuses: &[
            (201, "Created"),
            (200, "It exists, and was created with the same data"),
            (400, "A field is wrong"),
            (404, "The id belongs to another account"),
            (409, "It exists, with other data"),
        ],
        handler: |method| on(method, create::create),
    },
    Route {
        name: "listRecurring",
        method: Method::Get,
        path: "/recurring",
        summary: "List the subscriptions that Duebook runs for the account",
        paged: true,
        request: None,
        reply: SchemaGenerator::subschema_for::<RecurringPage>,
        statuses: &[(200, "One page"), (400, "A parameter is wrong")],
        handler: |method| on(method, reads::list),
    },
    Route {
        name: "getRecurring",
        method: Method::Get,
        path: "/recurring/{id}",
        summary: "Read a subscription",
        paged: false,
        request: None,
        reply: SchemaGenerator::subschema_for::<Recurring>,
        statuses: &[(200, "The subscription"), UNKNOWN],
        handler: |method| on(method, reads::show),
    },
    Route {
        name: "listTransactions",
        method: Method::Get,
        path: "/recurring/{id}/transactions",
        summary: "List a subscription's attempts",
        paged: false,
        request: None,
        reply: SchemaGenerator::subschema_for::<Transactions>,
        statuses: &[(200, "All its attempts"), UNKNOWN],
        handler: |method| on(method, reads::transactions),
    },
    Route {
        name: "retryRecurring",
        method: Method::Post,
        path: "/recurring/{id}/retry",
        summary: "Ask for one more attempt after a failed one",
        paged: false,
        request: None,
        reply: SchemaGenerator::subschema_for::<Recurring>,
        statuses: &[(201, "Queued"), UNKNOWN, (406, "The billing rules allow no retry now")],
        handler: |method| on(method, actions::retry),
    },
    Route {
        name: "cancelRecurring",
        method: Method::Post,
        path: "/recurring/{id}/cancel",
        summary: "Stop all later attempts. Safe to repeat",
        paged: false,
        request: None,
        reply: SchemaGenerator::subschema_for::<Recurring>,
        statuses: &[(200, "Canceled, or it had ended already"), UNKNOWN],
        handler: |method| on(method, actions::cancel),
    },
    Route {
        name: "replacePaymentInstrument",
        method: Method::Post,
        path: "/recurring/{id}/payment_instrument",
        summary: "Use another card or BLIK alias from the next attempt. Safe to repeat",
        paged: false,
        request: Some(SchemaGenerator::subschema_for::<Replacement>),
        reply: SchemaGenerator::subschema_for::<Recurring>,
        statuses: &[
            (201, "Replaced"),
            (400, "A field is wrong, or the subscription has ended"),
            UNKNOWN,
        ],
        handler: |method| on(method, actions::replace_instrument),
    },
];
