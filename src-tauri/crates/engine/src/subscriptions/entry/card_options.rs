//! A subscription's pre-authorisation and statement text, where its provider has them.

use duebook_billing::{PreAuthorise, message};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::base::error::Checks;
use crate::{Result, store};

/// As typed. An empty field means the default; in a change, one left out stays as it is.
#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
#[ts(optional_fields)]
pub struct CardOptionsInput {
    /// `no`, `automatic` or `manual`.
    pub pre_authorise: Option<String>,
    pub statement_text: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct CardOptions {
    pub pre_authorise: PreAuthorise,
    /// Shown on the account statement. May be empty.
    pub statement_text: String,
}

impl CardOptionsInput {
    pub(crate) fn check(&self, provider: Provider, checks: &mut Checks) -> Option<CardOptions> {
        let offered = |used: bool| match used && !provider.has_card_options() {
            true => Err(message!("{provider} does not offer this.", provider = provider.title())),
            false => Ok(()),
        };
        let pre_authorise = match self.pre_authorise.as_deref().unwrap_or_default().trim() {
            "" => Ok(PreAuthorise::No),
            text => text.parse(),
        };
        let pre_authorise =
            pre_authorise.and_then(|it| offered(it != PreAuthorise::No).map(|()| it));
        let pre_authorise = checks.at("pre_authorise", pre_authorise);
        let text = self.statement_text.as_deref().unwrap_or_default().trim();
        let fits = offered(!text.is_empty()).and_then(|()| Provider::check_statement(text));
        checks.at("statement_text", fits)?;
        Some(CardOptions { pre_authorise: pre_authorise?, statement_text: text.to_owned() })
    }
}

impl Default for CardOptions {
    fn default() -> Self {
        Self { pre_authorise: PreAuthorise::No, statement_text: String::new() }
    }
}

impl CardOptions {
    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// `None` where the provider has no such options.
    pub(crate) fn of(record: &store::Record) -> Option<Self> {
        record.provider.has_card_options().then(|| Self {
            pre_authorise: record.state.pre_authorise,
            statement_text: record.statement_text.clone(),
        })
    }

    pub(crate) async fn save(&self, write: &mut store::Write, ulid: &str) -> Result<()> {
        store::set_card_options(write, ulid, self.pre_authorise, Some(&self.statement_text)).await
    }
}
