//! Access tokens. Every credential is `sandbox`.

use std::collections::HashMap;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::call::Call;
use crate::{Provider, Time};

pub const CREDENTIAL: &str = "sandbox";

#[derive(Default, Serialize, Deserialize)]
pub struct Logins(HashMap<String, Login>);

#[derive(Serialize, Deserialize)]
struct Login {
    provider: Provider,
    expires_at: Time,
}

impl Logins {
    /// A new token, if the call's form has the right `client_id` and `client_secret`.
    pub fn open(&mut self, call: &Call, lifetime: TimeDelta) -> Option<String> {
        let right = |name| call.form_field(name).is_some_and(|value| value == CREDENTIAL);
        if call.conditions.wrong_credentials || !right("client_id") || !right("client_secret") {
            return None;
        }
        Some(self.issue(call, lifetime))
    }

    pub fn issue(&mut self, call: &Call, lifetime: TimeDelta) -> String {
        self.0.retain(|_, login| login.expires_at > call.now);
        let token = format!("{:032x}", fastrand::u128(..));
        let login = Login { provider: call.provider, expires_at: call.now + lifetime };
        self.0.insert(token.clone(), login);
        token
    }

    pub fn admit(&self, call: &Call) -> bool {
        let token = call.header("authorization").and_then(|value| value.strip_prefix("Bearer "));
        self.admit_token(call, token)
    }

    pub fn admit_token(&self, call: &Call, token: Option<&str>) -> bool {
        let login = token.and_then(|token| self.0.get(token));
        !call.conditions.wrong_credentials
            && !call.conditions.tokens_refused
            && login.is_some_and(|it| it.provider == call.provider && call.now < it.expires_at)
    }

    pub fn revoke(&mut self, provider: Provider) {
        self.0.retain(|_, login| login.provider != provider);
    }
}
