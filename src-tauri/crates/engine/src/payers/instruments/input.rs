//! A token or alias that a person or a file gives: checking it, and storing it.

use duebook_billing::{BlikModel, InstrumentKind, Message, message};
use duebook_providers::{Provider, Secret};
use serde::Deserialize;
use serde_json::json;
use ts_rs::TS;

use crate::Result;
use crate::base::error::Checks;
use crate::base::text::{self, given};
use crate::store::{self, Columns, Write};

#[derive(Clone, Default, Deserialize, TS)]
#[serde(default)]
pub struct InstrumentInput {
    pub instrument_type: String,
    /// Without one, a new subscription awaits its payer.
    pub instrument: String,
    pub blik_model: String,
    /// One that the payer already has, in place of the three fields above.
    #[ts(optional)]
    pub instrument_id: Option<String>,
}

impl std::fmt::Debug for InstrumentInput {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.instrument_type, Secret::new(&*self.instrument).masked())
    }
}

/// Checked, and taken on trust: the provider has not been asked about it.
#[derive(Clone)]
pub(crate) struct GivenInstrument {
    pub kind: InstrumentKind,
    pub value: Secret,
    pub blik_model: Option<BlikModel>,
}

impl InstrumentInput {
    /// The inner `None` is for no instrument; the outer one for an error, which is in `checks`.
    pub(crate) fn check(
        &self,
        provider: Provider,
        checks: &mut Checks,
    ) -> Option<Option<GivenInstrument>> {
        if given(&self.instrument).is_none() {
            return Some(None);
        }
        let kind = text::required(&self.instrument_type, 64).and_then(|kind| {
            let offered = provider.instrument_kinds();
            let names = || offered.iter().map(|kind| kind.as_str()).collect::<Vec<_>>().join(", ");
            // The value is not echoed: with shifted columns it could be a token.
            kind.parse().ok().filter(|kind| offered.contains(kind)).ok_or_else(|| {
                message!(
                    "{provider} takes only: {choices}.",
                    provider = provider.title(),
                    choices = names()
                )
            })
        });
        let kind = checks.at("instrument_type", kind)?;
        let value = text::one_line(&self.instrument, 255)
            .and_then(|value| provider.check_instrument(kind, value).map(|()| Secret::new(value)));
        let value = checks.at("instrument", value);
        let blik_model = match (kind, given(&self.blik_model)) {
            // Model M asks the payer each time, so it is the safe reading of no model.
            (InstrumentKind::BlikPayid, model) => {
                model.map_or(Ok(BlikModel::M), str::parse).map(Some)
            }
            (_, None) => Ok(None),
            (_, Some(_)) => Err(message!("Only a BLIK alias has a model.")),
        };
        let blik_model = checks.at("blik_model", blik_model);
        Some(Some(GivenInstrument { kind, value: value?, blik_model: blik_model? }))
    }
}

/// Returns the id of each instrument, given with its payer's id, and adds those that are new. An
/// instrument that the account already has is shared, so that its cap and its block hold across
/// subscriptions.
pub(crate) async fn ids(
    write: &mut Write,
    account_id: i64,
    instruments: &[(i64, &GivenInstrument)],
) -> Result<Vec<Result<i64, Message>>> {
    let row = |(payer, it): &(i64, &GivenInstrument)| {
        json!([payer, it.kind, it.value.expose(), it.blik_model])
    };
    // The public ids of one batch begin alike, so that they lie together in their index.
    let query = sqlx::query(
        "INSERT INTO instruments (
             account_id, payer_id, kind, value, blik_model, status, created_at, public_id)
         SELECT ?2, value->>0, value->>1, value->>2, value->>3, 'active', ?3,
                lower((SELECT hex(randomblob(3))) || hex(randomblob(9)))
         FROM jsonb_each(?1) WHERE true ON CONFLICT DO NOTHING;
         SELECT json_group_array(iif(n.blik_model IS r.value->>3, n.id) ORDER BY r.key) AS ids
         FROM jsonb_each(?1) r
         CROSS JOIN instruments n ON (n.account_id, n.kind, n.value) = (?2, r.value->>1, r.value->>2)",
    )
    .bind(store::json(&instruments.iter().map(row).collect::<Vec<_>>())?)
    .bind(account_id)
    .bind(write.now.timestamp());
    let ids: Vec<Option<i64>> = query.fetch_one(&mut **write).await?.json("ids")?;
    let other_model = || message!("The account already has this alias, with another model.");
    Ok(ids.into_iter().map(|id| id.ok_or_else(other_model)).collect())
}
