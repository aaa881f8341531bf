//! Refusals, in the shape of Tpay's error body.

use axum::Json;
use axum::http::header::{RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use duebook_billing::{Message, message};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Error, ErrorCode, FieldError};

pub(super) struct Failure {
    status: StatusCode,
    /// Each with the field at fault, if there is one.
    causes: Vec<(Option<String>, Message)>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Errors {
    #[schemars(extend("const" = "failed"))]
    result: &'static str,
    errors: Vec<Cause>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Cause {
    error_code: &'static str,
    /// For people. Its wording may change.
    error_message: String,
    /// A path such as `schedule.amount`.
    field_name: Option<String>,
}

impl Failure {
    pub fn new(status: StatusCode, why: Message) -> Self {
        Self { status, causes: vec![(None, why)] }
    }

    pub fn not_found() -> Self {
        Self::new(StatusCode::NOT_FOUND, message!("The account has no subscription with this id."))
    }

    /// Answers with `status` what the billing rules do not allow now.
    pub fn refusing(status: StatusCode, error: Error) -> Self {
        match error.code {
            ErrorCode::Refused => Self::new(status, error.message),
            _ => error.into(),
        }
    }
}

/// Where a field of the engine's own forms is in a request.
fn path_of(field: &str) -> &str {
    match field {
        "reference" => "id",
        "name" => "payer.name",
        "email" => "payer.email",
        "amount" => "schedule.amount",
        "currency" => "schedule.currency",
        "every" => "schedule.interval",
        "first_charge" | "next_charge" | "end_date" => "schedule.firstChargeDate",
        "count" => "schedule.chargeCount",
        "retry_intervals" => "schedule.retryIntervals",
        "instrument_type" => "paymentInstrument.paymentType",
        "instrument" => "paymentInstrument.value",
        "blik_model" => "paymentInstrument.blik.model",
        path => path,
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if error.code == ErrorCode::Invalid {
            let cause = |it: FieldError| (Some(path_of(&it.field).to_owned()), it.message);
            let causes = error.fields.into_iter().map(cause).collect();
            return Self { status: StatusCode::BAD_REQUEST, causes };
        }
        // The cause may name this computer's files, so it goes only to the log.
        tracing::error!(%error, "the engine API cannot answer");
        let why = message!("Duebook cannot use its database. Its log says why. Try again later.");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, why)
    }
}

impl From<sqlx::Error> for Failure {
    fn from(error: sqlx::Error) -> Self {
        Error::from(error).into()
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let error_code = match self.status {
            StatusCode::BAD_REQUEST => "not_valid",
            StatusCode::UNAUTHORIZED => "unauthorized",
            StatusCode::FORBIDDEN => "switched_off",
            StatusCode::NOT_FOUND => "not_found",
            StatusCode::NOT_ACCEPTABLE => "not_allowed",
            StatusCode::CONFLICT => "conflict",
            StatusCode::TOO_MANY_REQUESTS => "too_many_requests",
            _ => "general",
        };
        let cause = |(field_name, why): (_, Message)| Cause {
            error_code,
            error_message: why.to_string(),
            field_name,
        };
        let errors = self.causes.into_iter().map(cause).collect();
        let mut response = (self.status, Json(Errors { result: "failed", errors })).into_response();
        if self.status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        if self.status == StatusCode::TOO_MANY_REQUESTS {
            response.headers_mut().insert(RETRY_AFTER, HeaderValue::from(1));
        }
        response
    }
}
